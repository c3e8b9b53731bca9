//! A comparison for a pull request: each changed table with its regions as rules.

use std::io::{self, Write};

use tl_analysis::diff::{Change, Verdict};

use super::{Comparison, Replayed, text};
use crate::report::{counted, printable};

/// A comment on a pull request has a limited size. JSON has all the rows.
const MOST_ROWS: usize = 100;

pub(super) fn write(comparisons: &[Comparison], out: &mut impl Write) -> io::Result<()> {
    let mut blocks = Vec::new();
    let mut alike = 0;
    for Comparison { file, changes, shared, replayed } in comparisons {
        let is_quiet = |change: &&Change| {
            change.verdict == Verdict::Alike { fixed: None } && change.notes.is_empty()
        };
        let (quiet, others): (Vec<_>, Vec<_>) = changes.iter().partition(is_quiet);
        alike += quiet.len();
        blocks.extend(others.into_iter().flat_map(|change| table(change, file.as_deref())));
        blocks.extend(replayed.iter().flat_map(records));
        blocks.extend(shared.iter().map(|name| {
            format!("Both versions use the same copy of {}, so no change in it shows.", code(name))
        }));
    }
    blocks.push(match (alike, blocks.is_empty()) {
        (_, true) => format!("No decision changes, in {}.", counted(alike, "table")),
        (0, false) => String::new(),
        (_, false) => format!("Unchanged: {}.", counted(alike, "table")),
    });
    writeln!(out, "{}", blocks.join("\n\n").trim_end())
}

fn table(change: &Change, file: Option<&str>) -> Vec<String> {
    let verdict = match &change.verdict {
        Verdict::Alike { .. } => "decides alike",
        Verdict::Differs(_) => "differs",
        Verdict::Unknown(_) => "may differ",
        Verdict::Added => "is added",
        Verdict::Removed => "is removed",
    };
    let place = file.map(|file| format!(" in {}", code(file))).unwrap_or_default();
    let mut blocks = vec![format!("### {}{place} {verdict}", code(&change.name))];
    let mut subjects = Vec::new();
    for (subject, _) in change.regions.iter().take(MOST_ROWS).flat_map(|region| &region.conditions)
    {
        if !subjects.contains(&subject) {
            subjects.push(subject);
        }
    }
    let rows = change.regions.iter().map(|region| {
        let cell = |subject: &&String| {
            region
                .conditions
                .iter()
                .find(|own| own.0 == **subject)
                .map_or_else(String::new, |own| code(&own.1))
        };
        subjects
            .iter()
            .map(cell)
            .chain([&region.old, &region.new].map(|own| code(&text::ending(own))))
            .collect()
    });
    match &change.verdict {
        Verdict::Differs(_) if !change.regions.is_empty() => {
            blocks.push(grid(
                subjects.iter().map(|own| code(own)).chain(["Old".into(), "New".into()]).collect(),
                rows,
            ));
        }
        Verdict::Differs(found) | Verdict::Alike { fixed: Some(found) } => {
            blocks.push(list(text::runs(found)))
        }
        Verdict::Unknown(why) => blocks.push(list(vec![why.clone()])),
        Verdict::Alike { fixed: None } | Verdict::Added | Verdict::Removed => {}
    }
    let may_lack_inputs = matches!(change.verdict, Verdict::Differs(_)) && !change.has_all_regions;
    blocks.extend(may_lack_inputs.then(|| "Other inputs may differ too.".to_owned()));
    blocks.extend((!change.notes.is_empty()).then(|| list(change.notes.clone())));
    blocks
}

fn records(replayed: &Replayed) -> Vec<String> {
    let (changed, all) = (replayed.changed(), counted(replayed.records, "record"));
    let mut blocks = vec![format!("### {changed} of {all} change in {}", code(&replayed.table))];
    let rows = replayed.groups.iter().map(|group| {
        let [old, new] =
            [&group.old_rules, &group.new_rules].map(|rules| code(&text::rules(rules)));
        vec![group.count.to_string(), old, new, code(&text::example(group))]
    });
    if changed > 0 {
        blocks.push(grid(
            ["Records", "Old rules", "New rules", "For example"].map(String::from).into(),
            rows,
        ));
    }
    blocks.extend(text::unreadable(replayed).map(|line| list(vec![line])));
    blocks
}

fn grid(heading: Vec<String>, rows: impl ExactSizeIterator<Item = Vec<String>>) -> String {
    let more = rows.len().saturating_sub(MOST_ROWS);
    let rule = vec!["---".to_owned(); heading.len()];
    let line = |cells: Vec<String>| {
        format!(
            "| {} |",
            Vec::from_iter(cells.iter().map(|cell| cell.replace('|', "\\|"))).join(" | ")
        )
    };
    let lines: Vec<_> = [heading, rule].into_iter().chain(rows.take(MOST_ROWS)).map(line).collect();
    lines.join("\n") + &if more > 0 { format!("\n\nAnd {more} more.") } else { String::new() }
}

fn list(items: Vec<String>) -> String {
    Vec::from_iter(items.iter().map(|item| format!("- {}", code(item)))).join("\n")
}

/// A code span, within which a user's text is never taken for markup.
fn code(text: &str) -> String {
    let text = printable(text);
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) =
        ("`".repeat(longest + 1), if longest > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{space}{text}{space}{fence}")
}
