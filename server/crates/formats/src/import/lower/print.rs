//! A lowered table as text.

use tl_program::{Code, Severity};

use super::Routine;
use super::body::Body;
use super::paths::{Local, Source};
use super::variable::Variable;
use crate::import::model::{Decision, Role};
use crate::writer::{self, Writer};

/// A longer signature is broken into one line for each name.
const WIDEST_LINE: usize = 100;

impl Routine<'_> {
    pub(super) fn print(&self, inputs: &[&Variable], body: &Body) -> Writer {
        let Decision { origin, comments, role, .. } = self.decision();
        let name = self.model.table_name(self.index);
        let mut writer = Writer::default();
        match role {
            Role::Own => writer.comments(comments, origin),
            Role::Helper if body.grid.is_none() => {}
            _ => writer.line(&format!("// tl: allow({})", repeated_codes()), origin),
        }
        let start =
            format!("{}table {}(", if self.is_draft { "draft " } else { "" }, writer::name(name));
        let outputs: Vec<_> = body.outputs.iter().map(|(_, output)| output).collect();
        let width: usize = inputs.iter().chain(&outputs).map(|v| v.declaration().len() + 2).sum();
        let is_long = start.len() + width + ") -> ()".len() + body.hit.len() > WIDEST_LINE;
        let named_at = self.model.name_origins.get(&self.index).unwrap_or(origin);
        writer.write(&start, named_at);
        for (variables, end) in [(inputs.to_vec(), ") -> ("), (outputs, ")")] {
            let breaks = is_long && variables.len() > 1;
            for (index, variable) in variables.iter().enumerate() {
                let comma = if index > 0 { "," } else { "" };
                let space = if breaks { "\n  " } else { &" "[..comma.len()] };
                writer
                    .write(&format!("{comma}{space}{}", variable.declaration()), &variable.origin);
            }
            writer.write(&format!("{}{end}", if breaks { "\n" } else { "" }), origin);
        }
        writer.line(body.hit, origin);

        let sources = self.local_indices.iter().filter(|it| matches!(it.0, Source::Heading(_)));
        let headings: Vec<_> = sources.map(|(_, index)| *index).collect();
        for (index, Local { variable, value }) in self.locals.iter().enumerate() {
            // A heading's allowed values say what callers may pass, as an input's do.
            let is_limited = variable.domain.is_some() && headings.contains(&index);
            let allowance = if is_limited { " // tl: allow(out-of-domain)" } else { "" };
            let line = format!("  var {} = {value}{allowance}", variable.declaration());
            writer.line(&line, &variable.origin);
        }
        body.before.iter().for_each(|(line, origin)| writer.line(&format!("  {line}"), origin));
        body.grid.iter().for_each(|grid| writer.grid(grid, origin));
        body.after.iter().for_each(|(line, origin)| writer.line(&format!("  {line}"), origin));
        writer.line("end", origin);
        writer
    }
}

/// What a helper may not report, since the logic that it repeats is checked where it stands.
fn repeated_codes() -> String {
    let codes = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
    codes.map(|code| code.name()).collect::<Vec<_>>().join(", ")
}
