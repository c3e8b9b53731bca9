//! A comparison for people: a line for each table, and below it what shows the verdict.

use std::io::{self, Write};

use tl_analysis::diff::{Change, Difference, Observation, Verdict};
use tl_syntax::quote_name;

use crate::report::printable;

/// How many of a run's rules are shown.
const RULES: usize = 8;

pub fn write(changes: &[Change], out: &mut impl Write) -> io::Result<()> {
    if changes.is_empty() {
        return writeln!(out, "neither file has a table, and all else is alike");
    }
    changes.iter().flat_map(lines_of).try_for_each(|line| writeln!(out, "{}", printable(&line)))
}

fn lines_of(Change { name, verdict, notes }: &Change) -> Vec<String> {
    let (verdict, details) = match verdict {
        Verdict::Alike { fixed: None } => ("decides alike".into(), Vec::new()),
        Verdict::Alike { fixed: Some(difference) } => {
            let note = format!("note: it no longer fails{}", place(difference));
            ("decides alike".into(), [vec![note], runs(difference)].concat())
        }
        Verdict::Differs(difference) => (format!("differs{}", place(difference)), runs(difference)),
        Verdict::Unknown(why) => (format!("cannot tell: {why}"), Vec::new()),
        Verdict::Added => ("added".into(), Vec::new()),
        Verdict::Removed => ("removed".into(), Vec::new()),
    };
    let details = details.into_iter().chain(notes.iter().map(|note| format!("note: {note}")));
    [format!("{name}: {verdict}")]
        .into_iter()
        .chain(details.map(|line| format!("  {line}")))
        .collect()
}

/// ` at entry `2` when age = 18`, or as much of that as there is.
fn place(Difference { entry, inputs, .. }: &Difference) -> String {
    let entry = entry.as_ref().map(|entry| format!(" at entry `{entry}`")).unwrap_or_default();
    let inputs = Vec::from_iter(
        inputs.iter().map(|(name, value)| format!("{} = {value}", quote_name(name))),
    );
    if inputs.is_empty() { entry } else { format!("{entry} when {}", inputs.join(", ")) }
}

fn runs(Difference { old, new, .. }: &Difference) -> Vec<String> {
    let mut lines = vec![format!("old: {}", run(old)), format!("new: {}", run(new))];
    if old.output != new.output {
        let first = old.output.iter().zip(&new.output).take_while(|(old, new)| old == new).count();
        let [old, new] = [old, new]
            .map(|run| run.output.get(first).map_or("nothing".into(), |line| format!("`{line}`")));
        lines.push(format!("line {} of what it writes was {old}, and is now {new}", first + 1));
    }
    lines
}

fn run(Observation { call, result, rules, .. }: &Observation) -> String {
    let mut path: Vec<_> = rules.iter().take(RULES).map(|rule| format!("`{rule}`")).collect();
    path.extend((rules.len() > RULES).then(|| "…".to_owned()));
    let after = |word| {
        if path.is_empty() { String::new() } else { format!(", {word} {}", path.join(" → ")) }
    };
    match result {
        Ok(value) => format!("{call} = {value}{}", after("by")),
        Err(error) if error.rules.len() > 1 => {
            format!(
                "{call} fails with {} (`{}`){}",
                error.code,
                error.rules.join("`, `"),
                after("after")
            )
        }
        Err(error) => format!("{call} fails with {}{}", error.code, after("after")),
    }
}
