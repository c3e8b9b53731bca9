//! Tables as CSV, one below the other.

use super::sheet::Sheet;

pub(super) fn write(sheets: &[Sheet]) -> String {
    let mut rows = Vec::<Vec<String>>::new();
    for sheet in sheets {
        rows.extend((!rows.is_empty()).then(Vec::new));
        let comments = sheet.comments.iter().map(|comment| format!("// {comment}"));
        let lines = [sheet.title.clone()].into_iter().chain(sheet.policy_line()).chain(comments);
        rows.extend(lines.map(|line| vec![line]));
        rows.extend(sheet.rows.iter().map(|row| row.iter().map(|it| it.text.clone()).collect()));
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
