//! A comparison for people: a line for each table, and below it what shows the verdict.

use std::io::{self, Write};

use tl_analysis::diff::{
    Change, ChangedRegion, Difference, Ending, Observation, RecordGroup, Verdict,
};
use tl_syntax::quote_name;

use super::{Comparison, Replayed};
use crate::report::{counted, printable};

/// How many of a run's rules are shown.
const RULES: usize = 8;

pub(super) fn write(comparisons: &[Comparison], out: &mut impl Write) -> io::Result<()> {
    let mut lines = Vec::new();
    if comparisons.iter().all(|own| own.changes.is_empty()) {
        lines.push("neither file has a table, and all else is alike".to_owned());
    }
    for Comparison { file, changes, shared, replayed } in comparisons {
        let notes = shared.iter().map(|name| {
            format!("note: both versions use the same copy of `{name}`, so no change in it shows")
        });
        let own =
            changes.iter().flat_map(lines_of).chain(notes).chain(replayed.iter().flat_map(records));
        match file.as_ref().filter(|_| !changes.is_empty()) {
            Some(file) => {
                lines.extend([file.clone()].into_iter().chain(own.map(|line| format!("  {line}"))))
            }
            None => lines.extend(own),
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

fn lines_of(change @ Change { name, verdict, notes, .. }: &Change) -> Vec<String> {
    let (verdict, details) = match verdict {
        Verdict::Alike { fixed: None } => ("decides alike".into(), Vec::new()),
        Verdict::Alike { fixed: Some(difference) } => {
            let note = format!("note: it no longer fails{}", place(difference));
            ("decides alike".into(), [vec![note], runs(difference)].concat())
        }
        Verdict::Differs(difference) => {
            (format!("differs{}", place(difference)), [runs(difference), regions(change)].concat())
        }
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

fn regions(Change { regions, has_all_regions, .. }: &Change) -> Vec<String> {
    let heading = match (has_all_regions, &**regions) {
        (true, _) => "every change:",
        (false, []) => "other inputs may differ too",
        (false, _) => "changes, of which there may be more:",
    };
    let line = |ChangedRegion { when, old, new, .. }: &ChangedRegion| {
        let when =
            if when.is_empty() { "for any input".to_owned() } else { format!("when {when}") };
        format!("  {when}: {} → {}", ending(old), ending(new))
    };
    [heading.to_owned()].into_iter().chain(regions.iter().map(line)).collect()
}

pub(super) fn ending(ending: &Ending) -> String {
    match ending {
        Ending::Gives(result) => result.clone(),
        Ending::Fails(code) => format!("fails with {code}"),
    }
}

fn records(replayed: &Replayed) -> Vec<String> {
    let heading = format!(
        "{}: {} of {} change",
        replayed.table,
        replayed.changed(),
        counted(replayed.records, "record")
    );
    let width = replayed.groups.first().map_or(0, |largest| largest.count.to_string().len());
    let line = |group: &RecordGroup| {
        let [old, new] = [&group.old_rules, &group.new_rules].map(|own| rules(own));
        let has_rules = !group.old_rules.is_empty() || !group.new_rules.is_empty();
        let way =
            if has_rules { format!("{old} → {new}") } else { "outside any rule".to_owned() };
        format!("  {:>width$}  {way}, such as {}", group.count, example(group))
    };
    let unreadable = unreadable(replayed).map(|line| format!("  {line}"));
    [heading].into_iter().chain(replayed.groups.iter().map(line)).chain(unreadable).collect()
}

pub(super) fn rules(rules: &[String]) -> String {
    match rules.len() {
        0 => "no rule".to_owned(),
        count => rules[..count.min(RULES)].join(", ") + if count > RULES { ", …" } else { "" },
    }
}

pub(super) fn example(RecordGroup { line, old, new, .. }: &RecordGroup) -> String {
    let [old, new] = [old, new].map(|run| match &run.result {
        Ok(value) => tl_program::clip(&value.to_string(), 80),
        Err(error) => format!("fails with {}", error.code),
    });
    format!("line {line}: {old} → {new}")
}

pub(super) fn unreadable(Replayed { unreadable, .. }: &Replayed) -> Option<String> {
    let (line, why) = unreadable.first()?;
    Some(format!(
        "{} could not be read, the first on line {line}: {why}",
        counted(unreadable.len(), "more record")
    ))
}

pub(super) fn runs(Difference { old, new, .. }: &Difference) -> Vec<String> {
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
