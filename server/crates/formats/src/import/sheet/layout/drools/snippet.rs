//! A column's snippet with a cell in its places: `$param`, `$1`, `$2`, … and `forall(||){… $ …}`.

use super::{Column, Keyword};
use crate::import::ImportFinding;
use crate::import::sheet::cell::unquoted;
use crate::import::sheet::page::Cell;

/// A snippet that ends in one of these is completed by the cell in quotes.
const OPERATORS: &[&str] = &["=", "<", ">", "contains", "matches", "memberOf", "]"];

/// No rule needs more, and a snippet could repeat a cell without end.
const LONGEST: usize = 1 << 16;

pub(super) fn filled(column: &Column, cell: &Cell) -> Result<String, ImportFinding> {
    let template = column.snippet.text.replace(['“', '”'], "\"");
    let value = cell.text.replace(['“', '”'], "\"");
    if template.matches('$').count().saturating_mul(value.len() + template.len()) > LONGEST {
        return Err(ImportFinding::error(
            cell.origin.clone(),
            "with this cell, the snippet is too long",
        ));
    }
    let is_indexed = template
        .match_indices('$')
        .any(|(at, _)| template[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
    Ok(if let Some(repeated) = for_all(&template, &value) {
        repeated
    } else if is_indexed {
        let items = items(&value);
        let places = items.iter().enumerate().rev();
        places.fold(template, |text, (index, item)| text.replace(&format!("${}", index + 1), item))
    } else if template.contains("$param") || column.keyword == Keyword::Action {
        template.replace("$param", &value)
    } else if template.is_empty() && column.object.is_empty() {
        return Err(ImportFinding::error(
            column.snippet.origin.clone(),
            "this condition has no snippet",
        )
        .with_help("write one such as `age < $param`"));
    } else if template.is_empty()
        || template.ends_with('?')
        || column.object.is_empty()
        || is_whole(&template)
    {
        template.trim_end_matches('?').to_owned()
    } else {
        let is_begun =
            OPERATORS.iter().any(|it| template.ends_with(it)) && !template.ends_with("\"]");
        format!(
            "{template} {}\"{}\"",
            if is_begun { "" } else { "== " },
            unquoted(&value).unwrap_or(value)
        )
    })
}

/// Whether a snippet without a place is a condition already, which the cell only turns on.
fn is_whole(template: &str) -> bool {
    template.trim_end_matches(['=', '<', '>', '!', ' ']).contains(['=', '<', '>'])
        || template.starts_with(char::is_uppercase) && template.ends_with(')')
}

/// The parts of a cell between its commas. `\,` is a comma within one.
fn items(value: &str) -> Vec<String> {
    value.replace("\\,", "\0").split(',').map(|item| item.trim().replace('\0', ",")).collect()
}

/// `forall(||){kind == $}` with `1, 2` is `kind == 1 || kind == 2`.
fn for_all(template: &str, value: &str) -> Option<String> {
    let (before, rest) = template.split_once("forall(")?;
    let (separator, rest) = rest.split_once("){")?;
    let (body, after) = rest.split_once('}')?;
    let each: Vec<_> = items(value)
        .iter()
        .take(LONGEST / (body.len() + 1))
        .map(|item| body.replace('$', item))
        .collect();
    let after = for_all(after, value).unwrap_or_else(|| after.to_owned());
    Some(format!("{before}{}{after}", each.join(&format!(" {separator} "))))
}
