//! A comparison as one JSON object. It is written out by hand, since numbers must stay exact.

use std::io::{self, Write};

use serde_json::json;
use tl_analysis::diff::{
    Change, ChangedRegion, Difference, Ending, Observation, RecordGroup, Verdict,
};
use tl_program::Value;

use super::{Comparison, Replayed};

pub(super) fn write(comparisons: &[Comparison], out: &mut impl Write) -> io::Result<()> {
    let tables = comparisons
        .iter()
        .flat_map(|own| own.changes.iter().map(|change| table(change, own.file.as_deref())));
    let shared =
        std::collections::BTreeSet::from_iter(comparisons.iter().flat_map(|own| &own.shared));
    let replayed: String = comparisons.iter().flat_map(|own| &own.replayed).map(records).collect();
    writeln!(out, r#"{{"tables":[{}],"shared_files":{}{replayed}}}"#, joined(tables), json!(shared))
}

fn joined(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(",")
}

fn table(
    change @ Change { name, verdict, notes, breaks_callers, .. }: &Change,
    file: Option<&str>,
) -> String {
    let (verdict, fields) = match verdict {
        Verdict::Alike { fixed: None } => ("alike", String::new()),
        Verdict::Alike { fixed: Some(found) } => {
            ("alike", format!(r#","mended":{{{}}}"#, difference(found)))
        }
        Verdict::Differs(found) => {
            let (regions, is_all) =
                (joined(change.regions.iter().map(region)), change.has_all_regions);
            (
                "differs",
                format!(r#",{},"regions":[{regions}],"all_regions":{is_all}"#, difference(found)),
            )
        }
        Verdict::Unknown(why) => ("unknown", format!(r#","reason":{}"#, json!(why))),
        Verdict::Added => ("added", String::new()),
        Verdict::Removed => ("removed", String::new()),
    };
    let file = file.map(|file| format!(r#""file":{},"#, json!(file))).unwrap_or_default();
    format!(
        r#"{{{file}"table":{},"verdict":"{verdict}"{fields},"notes":{},"breaks_callers":{breaks_callers}}}"#,
        json!(name),
        json!(notes)
    )
}

fn region(ChangedRegion { conditions, when, old, new, inputs }: &ChangedRegion) -> String {
    let cells = joined(
        conditions.iter().map(|(subject, cell)| format!("{}:{}", json!(subject), json!(cell))),
    );
    let [old, new] = [old, new].map(|ending| match ending {
        Ending::Gives(result) => json!({ "result": result }),
        Ending::Fails(code) => json!({ "error": { "code": code.name() } }),
    });
    format!(
        r#"{{"when":{},"cells":{{{cells}}},"old":{old},"new":{new},"witness":{{{}}}}}"#,
        json!(when),
        witness(inputs)
    )
}

fn records(replayed: &Replayed) -> String {
    let group = |RecordGroup { old_rules, new_rules, count, line, old, new }: &RecordGroup| {
        let example = format!(r#"{{"line":{line},"old":{},"new":{}}}"#, run(old), run(new));
        format!(
            r#"{{"count":{count},"old_rules":{},"new_rules":{},"example":{example}}}"#,
            json!(old_rules),
            json!(new_rules)
        )
    };
    let unreadable = replayed
        .unreadable
        .iter()
        .map(|(line, message)| json!({ "line": line, "message": message }));
    format!(
        r#","records":{{"table":{},"count":{},"changed":{},"groups":[{}],"unreadable":{}}}"#,
        json!(replayed.table),
        replayed.records,
        replayed.changed(),
        joined(replayed.groups.iter().map(group)),
        json!(Vec::from_iter(unreadable)),
    )
}

fn witness(inputs: &[(String, Value)]) -> String {
    joined(inputs.iter().map(|(name, value)| format!("{}:{}", json!(name), value.json())))
}

fn difference(Difference { entry, inputs, old, new }: &Difference) -> String {
    let entry = json!(entry.as_deref().unwrap_or("head"));
    format!(
        r#""entry":{entry},"witness":{{{}}},"old":{},"new":{}"#,
        witness(inputs),
        run(old),
        run(new)
    )
}

fn run(Observation { call, result, rules, output }: &Observation) -> String {
    let result = match result {
        Ok(value) => format!(r#""value":{}"#, value.json()),
        Err(error) => {
            let error = json!({ "code": error.code.name(), "message": error.message, "rules": error.rules });
            format!(r#""error":{error}"#)
        }
    };
    let rules = json!(Vec::from_iter(rules.iter().map(|rule| &**rule)));
    format!(r#"{{"call":{},{result},"rules":{rules},"output":{}}}"#, json!(call), json!(output))
}
