//! The text of a `feel("…")`, as FEEL that any engine reads.
//!
//! The importer wraps what it cannot say in TL: `$camunda; $conform(count(lines), number)` is the
//! model's own `count(lines)`, with its dialect and its type.

use tl_program::any::FeelCode;

use super::feel::{Level, Term};
use super::statements::{Outcome, unsupported};

/// The code, with `arguments` for its names.
pub(super) fn term(code: &FeelCode, arguments: &[Term]) -> Outcome<Term> {
    let mut text = unwrapped(code.source()).to_owned();
    if unquoted(&text).any(|(_, c, _)| c == '$') {
        return unsupported("a table or a context within an expression");
    }
    let mut bindings = String::new();
    for (name, argument) in code.names().iter().zip(arguments) {
        let backticked = format!("`{name}`");
        if text.contains(&backticked) {
            text = text.replace(&backticked, &argument.within(Level::Atom));
        } else if **name != *argument.text.trim_matches('`') {
            bindings += &format!("{name}: {}, ", argument.text);
        }
    }
    Ok(match &*bindings {
        "" => Term::new(text, Level::Choice),
        _ => Term::new(format!("{{{bindings}result_: {text}}}.result_"), Level::Atom),
    })
}

fn unwrapped(mut text: &str) -> &str {
    while (text.starts_with("$camunda") || text.starts_with("$type "))
        && let Some((end, ..)) = unquoted(text).find(|&(_, c, _)| c == ';')
    {
        text = text[end + 1..].trim_start();
    }
    while let Some(call) = ["$conform(", "$input("]
        .iter()
        .find_map(|start| text.strip_prefix(start)?.strip_suffix(')'))
        && unquoted(call).all(|(.., depth)| depth >= 0)
        && let Some((comma, ..)) =
            unquoted(call).filter(|&(_, c, depth)| c == ',' && depth == 0).last()
    {
        text = call[..comma].trim();
    }
    text
}

/// Each character outside strings and backticks, with its offset and the brackets open after it.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0);
    text.char_indices().filter_map(move |(at, c)| {
        match quote {
            Some(_) if is_escaped => is_escaped = false,
            Some(end) => (quote, is_escaped) = ((c != end).then_some(end), c == '\\' && end == '"'),
            None if c == '"' || c == '`' => quote = Some(c),
            None => {
                depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
                return Some((at, c, depth));
            }
        }
        None
    })
}
