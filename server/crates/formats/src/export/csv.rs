//! Tables as CSV, one below the other.

use super::grid::{Grid, policy_line};
use super::model::Table;

pub(super) fn write(tables: &[Table]) -> String {
    let mut rows = Vec::<Vec<String>>::new();
    for table in tables {
        rows.extend((!rows.is_empty()).then(Vec::new));
        rows.extend([vec![format!("Table: {}", table.name)], vec![policy_line(table)]]);
        rows.extend(table.comments.iter().map(|comment| vec![format!("// {comment}")]));
        rows.extend(
            Grid::of(table)
                .rows
                .into_iter()
                .map(|row| row.into_iter().map(|cell| cell.text).collect()),
        );
    }
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let fields: Vec<_> =
            (0..width).map(|at| row.get(at).map_or_else(String::new, |text| field(text))).collect();
        fields.join(",") + "\n"
    };
    let text: String = rows.iter().map(line).collect();
    // Without the mark, Excel reads UTF-8 in the system's code page.
    if text.is_ascii() { text } else { format!("\u{FEFF}{text}") }
}

/// A spreadsheet may part cells at semicolons or tabs, and would then find a formula after one.
fn field(text: &str) -> String {
    if text.contains([',', ';', '|', '\t', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}
