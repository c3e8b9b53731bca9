//! A diagnostic as JSON.

use serde::{Serialize, Serializer, ser::Error};
use serde_json::value::RawValue;
use tl_program::{Detail, Value};

use super::{Diagnostic, Place};

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Finding::of(self).serialize(serializer)
    }
}

#[derive(Serialize)]
struct Finding<'found> {
    #[serde(flatten)]
    place: Location<'found>,
    severity: &'static str,
    code: &'static str,
    message: &'found str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'found str>,
    #[serde(flatten)]
    rules: Option<Rules<'found>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related<'found>>,
}

#[derive(Serialize)]
struct Location<'found> {
    file: &'found str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<&'found str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<String>,
}

#[derive(Serialize)]
struct Related<'found> {
    #[serde(flatten)]
    place: Location<'found>,
    message: &'found str,
}

#[derive(Serialize)]
struct Rules<'found> {
    table: &'found str,
    #[serde(skip_serializing_if = "Option::is_none")]
    entry: Option<&'found str>,
    rules: &'found [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    certain: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness<'found>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<&'found str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing_cells: Option<&'found [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules_before: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules_after: Option<usize>,
}

/// Its numbers are written exactly, never by way of floating point.
struct Witness<'found>(&'found [(String, Value)]);

impl Serialize for Witness<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let exact = |value: &Value| RawValue::from_string(value.json().to_string());
        let values = self.0.iter().map(|(name, value)| exact(value).map(|value| (name, value)));
        serializer.collect_map(values.collect::<Result<Vec<_>, _>>().map_err(S::Error::custom)?)
    }
}

impl<'found> Finding<'found> {
    fn of(diagnostic: &'found Diagnostic) -> Self {
        let related = |place| Related { place: Location::of(place), message: &place.label };
        Self {
            place: Location::of(&diagnostic.place),
            severity: diagnostic.severity.name(),
            code: diagnostic.code,
            message: &diagnostic.message,
            help: diagnostic.help.as_deref(),
            rules: diagnostic.detail.as_deref().map(Rules::of),
            related: diagnostic.related.iter().map(related).collect(),
        }
    }
}

impl<'found> Location<'found> {
    fn of(place: &'found Place) -> Self {
        Self {
            file: &place.file,
            line: place.start.line,
            column: place.start.column,
            end_line: place.end.line,
            end_column: place.end.column,
            sheet: place.cell.as_ref().map(|cell| &*cell.sheet),
            cell: place.cell.as_ref().map(|cell| cell.cell()),
        }
    }
}

impl<'found> Rules<'found> {
    fn of(detail: &'found Detail) -> Self {
        Self {
            table: &detail.table,
            entry: detail.entry.as_deref(),
            rules: &detail.rules,
            certain: detail.certain,
            witness: detail.witness.as_deref().map(Witness),
            replay: detail.replay.as_deref(),
            missing_cells: detail.missing_cells.as_deref(),
            rules_before: detail.rule_counts.map(|(before, _)| before),
            rules_after: detail.rule_counts.map(|(_, after)| after),
        }
    }
}
