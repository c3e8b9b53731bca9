//! A lowered table as text.

use super::Routine;
use super::body::Body;
use super::variable::{Source, Variable};
use crate::import::ImportFinding;
use crate::import::feel::Unsupported;
use crate::import::model::Decision;
use crate::writer::{self, Writer};

/// A longer signature is broken into one line for each name.
const WIDEST_LINE: usize = 100;

impl Routine<'_> {
    pub(super) fn print(&mut self, inputs: &[Variable], body: &Body) -> Writer {
        let Decision { origin, comments, .. } = self.decision();
        let name = self.model.table_name(self.index);
        let mut writer = Writer::default();
        writer.comments(comments, origin);
        let start =
            format!("{}table {}(", if self.is_draft { "draft " } else { "" }, writer::name(name));
        let outputs: Vec<_> = body.outputs.iter().map(|(_, output)| output).collect();
        let width: usize =
            inputs.iter().chain(outputs.iter().copied()).map(|v| v.declaration().len() + 2).sum();
        let is_long = start.len() + width + ") -> ()".len() + body.hit.len() > WIDEST_LINE;
        let named_at = self.model.name_origins.get(&self.index).unwrap_or(origin);
        writer.write(&start, named_at);
        for (variables, end) in [(inputs.iter().collect(), ") -> ("), (outputs, ")")] {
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

        for local in self.variables.clone() {
            let value = match local.source {
                Source::Result(decision) => self.call_decision(decision, &[]).map(|call| call.text),
                Source::Part(decision, part) => {
                    let whole = &self.variables[self.sources[&Source::Result(decision)]];
                    Ok(format!("{}({})", whole.term().text, part + 1))
                }
                Source::Input(_) | Source::Output => continue,
            };
            match value {
                Ok(value) => {
                    writer.line(&format!("  var {} = {value}", local.declaration()), &local.origin)
                }
                Err(Unsupported { why, .. }) => {
                    let message = format!("`{}` cannot be computed: {why}", local.name);
                    self.findings.push(ImportFinding::error(local.origin, message));
                }
            }
        }
        body.before.iter().for_each(|(line, origin)| writer.line(&format!("  {line}"), origin));
        body.grid.iter().for_each(|grid| writer.grid(grid, origin));
        body.after.iter().for_each(|(line, origin)| writer.line(&format!("  {line}"), origin));
        writer.line("end", origin);
        writer
    }
}
