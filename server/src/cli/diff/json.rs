//! A comparison as one JSON object. It is written out by hand, since numbers must stay exact.

use std::io::{self, Write};

use serde_json::json;
use tl_analysis::diff::{Change, Difference, Observation, Verdict};

pub fn write(changes: &[Change], out: &mut impl Write) -> io::Result<()> {
    let tables: Vec<_> = changes.iter().map(table).collect();
    writeln!(out, r#"{{"tables":[{}]}}"#, tables.join(","))
}

fn table(Change { name, verdict, notes }: &Change) -> String {
    let (verdict, fields) = match verdict {
        Verdict::Alike { fixed: None } => ("alike", String::new()),
        Verdict::Alike { fixed: Some(found) } => {
            ("alike", format!(r#","mended":{{{}}}"#, difference(found)))
        }
        Verdict::Differs(found) => ("differs", format!(",{}", difference(found))),
        Verdict::Unknown(why) => ("unknown", format!(r#","reason":{}"#, json!(why))),
        Verdict::Added => ("added", String::new()),
        Verdict::Removed => ("removed", String::new()),
    };
    format!(r#"{{"table":{},"verdict":"{verdict}"{fields},"notes":{}}}"#, json!(name), json!(notes))
}

fn difference(Difference { entry, inputs, old, new }: &Difference) -> String {
    let inputs = Vec::from_iter(
        inputs.iter().map(|(name, value)| format!("{}:{}", json!(name), value.json())),
    );
    let entry = json!(entry.as_deref().unwrap_or("head"));
    format!(
        r#""entry":{entry},"witness":{{{}}},"old":{},"new":{}"#,
        inputs.join(","),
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
