//! Diagnostics in SARIF 2.1.0, which code scanning services read.

use std::{
    collections::{BTreeSet, HashMap},
    io::{self, Write},
    path::Path,
};

use serde_json::{Value, json};
use tl_program::Severity;

use super::{Diagnostic, Place, repository::Repository};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// `is_complete` is false if some file could not be read.
pub fn write(
    diagnostics: &[Diagnostic],
    is_complete: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let codes = Vec::from_iter(BTreeSet::from_iter(diagnostics.iter().map(|found| found.code)));
    let mut results = Results {
        repository: Repository::of_working_folder(),
        codes: &codes,
        occurrences: HashMap::new(),
    };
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
            "results": Value::from_iter(diagnostics.iter().map(|found| results.result(found))),
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn rule(code: &str) -> Value {
    let explanation = tl_analysis::explain::of(code);
    let (summary, text) = explanation.map_or((code, ""), |it| (it.summary, it.text));
    let help = format!("{summary}\n\n{text}");
    json!({
        "id": code,
        "shortDescription": message(summary),
        "fullDescription": message(&full_description(summary, text)),
        "help": {"text": help, "markdown": help},
    })
}

/// The summary, and as many sentences from above the example as GitHub's 1,024 characters hold.
fn full_description(summary: &str, text: &str) -> String {
    const LONGEST: usize = 1_000;
    let prose = text.split("```").next().unwrap_or_default().split_whitespace();
    let description = Vec::from_iter([summary].into_iter().chain(prose)).join(" ") + " ";
    let start = &description[..description.floor_char_boundary(LONGEST)];
    start.rfind(". ").map_or(summary, |end| &start[..=end]).to_owned()
}

struct Results<'log> {
    repository: Repository,
    codes: &'log [&'log str],
    /// How many results so far had each hash.
    occurrences: HashMap<u64, usize>,
}

impl Results<'_> {
    fn result(&mut self, diagnostic: &Diagnostic) -> Value {
        let fingerprint = self.fingerprint(diagnostic);
        let related = diagnostic.related.iter().enumerate().map(|(id, place)| {
            let mut location = self.location(place);
            location["id"] = id.into();
            location
        });
        let cell = diagnostic.place.cell.as_ref().map(|cell| format!("{cell}: "));
        json!({
            "ruleId": diagnostic.code,
            "ruleIndex": self.codes.partition_point(|code| *code < diagnostic.code),
            "level": match diagnostic.severity {
                Severity::Hint => "note",
                severity => severity.name(),
            },
            "message": message(&(cell.unwrap_or_default() + &diagnostic.message_and_help())),
            "locations": [self.location(&diagnostic.place)],
            "relatedLocations": Value::from_iter(related),
            // GitHub reads this key alone. Without it, it hashes the line, which findings share.
            "partialFingerprints": {"primaryLocationLineHash": fingerprint},
        })
    }

    /// Differs from that of every other result, and stays the same when lines move.
    fn fingerprint(&mut self, diagnostic: &Diagnostic) -> String {
        let file = self.repository.path_of(&diagnostic.place.file);
        let key = diagnostic.fingerprint.as_ref().unwrap_or(&diagnostic.message);
        let hash = stable_hash(&[&file, diagnostic.code, key].join("\n"));
        let occurrence = self.occurrences.entry(hash).or_default();
        *occurrence += 1;
        format!("{hash:016x}:{occurrence}")
    }

    /// In a workbook, the region's line is the cell's row, and its column the cell's.
    fn location(&self, place: &Place) -> Value {
        let Place { start, end, .. } = place;
        let end_column =
            if place.cell.is_some() { end.column.max(start.column + 1) } else { end.column };
        let mut location = json!({"physicalLocation": {
            "artifactLocation": {"uri": uri(&self.repository.path_of(&place.file))},
            "region": {
                "startLine": start.line,
                "startColumn": start.column,
                "endLine": end.line,
                "endColumn": end_column,
            },
        }});
        if let Some(cell) = &place.cell {
            location["logicalLocations"] = json!([{"name": cell.to_string()}]);
        }
        if !place.label.is_empty() {
            location["message"] = message(&place.label);
        }
        location
    }
}

/// FNV-1a. The standard library's hash may change from one release to the next.
fn stable_hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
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
    for byte in file.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && is_absolute {
            uri.push(byte.into());
        } else {
            uri.push_str(&format!("%{byte:02X}"));
        }
    }
    uri
}
