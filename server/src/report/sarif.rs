//! Diagnostics in SARIF 2.1.0, which code scanning services read.

use std::{
    collections::BTreeSet,
    io::{self, Write},
    path::{MAIN_SEPARATOR, Path},
};

use serde_json::{Value, json};
use tl_program::Severity;

use super::{Diagnostic, Place};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// `is_complete` is false if some file could not be read.
pub fn write(
    diagnostics: &[Diagnostic],
    is_complete: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let codes = Vec::from_iter(BTreeSet::from_iter(diagnostics.iter().map(|found| found.code)));
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "tl",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(codes.iter().map(|code| rule(code))),
            }},
            "invocations": [{"executionSuccessful": is_complete}],
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(diagnostics.iter().map(|found| result(found, &codes))),
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn rule(code: &str) -> Value {
    let summary = tl_analysis::explain::of(code).map_or(code, |explanation| explanation.summary);
    json!({
        "id": code,
        "shortDescription": message(summary),
        "help": message(&format!("Run `tl explain {code}` for an example and the fix.")),
    })
}

fn result(diagnostic: &Diagnostic, codes: &[&str]) -> Value {
    let related = diagnostic.related.iter().enumerate().map(|(id, place)| {
        let mut location = location(place);
        location["id"] = id.into();
        location
    });
    let cell = diagnostic.place.cell.as_ref().map(|cell| format!("{cell}: "));
    json!({
        "ruleId": diagnostic.code,
        "ruleIndex": codes.partition_point(|code| *code < diagnostic.code),
        "level": match diagnostic.severity {
            Severity::Hint => "note",
            severity => severity.name(),
        },
        "message": message(&(cell.unwrap_or_default() + &diagnostic.with_help())),
        "locations": [location(&diagnostic.place)],
        "relatedLocations": Value::from_iter(related),
    })
}

fn location(place: &Place) -> Value {
    let mut location = json!({"physicalLocation": {"artifactLocation": {"uri": uri(&place.file)}}});
    match &place.cell {
        Some(cell) => location["logicalLocations"] = json!([{"name": cell.to_string()}]),
        None => {
            location["physicalLocation"]["region"] = json!({
                "startLine": place.start.line,
                "startColumn": place.start.column,
                "endLine": place.end.line,
                "endColumn": place.end.column,
            });
        }
    }
    if !place.label.is_empty() {
        location["message"] = message(&place.label);
    }
    location
}

/// In a message, `{0}` would be a placeholder and `[text](target)` a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({"text": text})
}

fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let mut uri = String::from(match file.starts_with('/') {
        true if is_absolute => "file://",
        _ if is_absolute => "file:///",
        _ => "",
    });
    for byte in file.replace(MAIN_SEPARATOR, "/").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && is_absolute {
            uri.push(byte.into());
        } else {
            uri.push_str(&format!("%{byte:02X}"));
        }
    }
    uri
}
