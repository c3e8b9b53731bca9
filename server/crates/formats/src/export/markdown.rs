//! Tables as Markdown, each under a heading.

use super::sheet::Sheet;
use super::typed_sheet::TITLE;
use crate::import::allowed_codes;
use crate::model_sheets::{REST, REST_LANGUAGE};

/// A longer cell does not widen the others.
const WIDEST: usize = 40;

pub(super) fn write(sheets: &[Sheet]) -> String {
    sheets.iter().map(section).collect::<Vec<_>>().join("\n")
}

/// The XML that a model's tables leave, as a block of code.
pub(super) fn rest_of_model(xml: &str) -> String {
    let longest = xml.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat((longest + 1).max(3));
    format!("\n## {REST}\n\n{fence}{REST_LANGUAGE}\n{}\n{fence}\n", xml.trim_end())
}

fn section(sheet: &Sheet) -> String {
    let heading = sheet.title.strip_prefix(TITLE).unwrap_or(&sheet.title);
    let mut blocks = vec![format!("## {}", escaped(heading).replace('#', "\\#"))];
    blocks.extend(sheet.comments.iter().map(|comment| paragraph(comment)));
    blocks.extend(sheet.policy_line());

    let rows: Vec<Vec<_>> =
        sheet.rows.iter().map(|row| row.iter().map(|cell| escaped(&cell.text)).collect()).collect();
    let width = |at: usize| {
        rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).clamp(3, WIDEST)
    };
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(text, &width)| format!("| {text:width$} "))
            .collect::<String>()
            + "|\n"
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    lines.insert(1, line(&widths.iter().map(|&width| "-".repeat(width)).collect()));
    blocks.push(lines.concat());
    blocks.join("\n\n")
}

fn paragraph(comment: &str) -> String {
    let codes: Vec<_> = allowed_codes(comment)
        .filter(|code| code.chars().all(|c| c.is_alphanumeric() || c == '-'))
        .collect();
    if comment.starts_with("tl:") && !codes.is_empty() {
        return format!("<!-- tl: allow({}) -->", codes.join(", "));
    }
    let is_prose = comment.starts_with(char::is_alphabetic)
        && !comment.starts_with("Table:")
        && !comment.starts_with("Hit policy:");
    format!("{}{}", if is_prose { "" } else { "// " }, escaped(comment))
}

/// Only what Markdown would read as a mark is escaped, so that `< 5` and `a * b` stay readable.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let is_mark = match c {
            '\\' | '`' | '|' | '~' | '$' => true,
            '*' => !(before.ends_with(' ') && after.starts_with(' ')),
            '_' => {
                !(before.ends_with(char::is_alphanumeric)
                    && after.starts_with(char::is_alphanumeric))
            }
            '<' => !after.starts_with([' ', '=']),
            '&' => !after.starts_with(' '),
            ']' => after.starts_with(['(', '[', ':']),
            _ => false,
        };
        safe.extend(is_mark.then_some('\\').into_iter().chain([c]));
    }
    safe
}
