//! The fixes of a word that means nothing, or of an expression that misleads: what its finding
//! suggests instead.

use tl_program::Severity;
use tl_syntax::{TokenKind, format::Edit};

use super::{Action, Site};
use crate::cursor::Cursor;

pub(super) fn fixes(site: Site<'_>) -> Vec<Action<'_>> {
    let span = site.finding.place.location.span;
    // An error inside an expansion stands on the whole use, which is not the misspelled name.
    let is_name = Cursor { placed: site.placed, offset: span.start }.token().is_some_and(|token| {
        token.span == span && (token.is_name() || token.kind == TokenKind::Number)
    });
    let change = |text: &String| {
        let edit = Edit { range: site.placed.range(span), text: text.clone() };
        Action::editing(format!("Change to `{}`", text.trim_matches('`')), edit)
    };
    let is_whole_place = is_name || site.finding.code.severity() != Severity::Error;
    site.finding.suggestions.iter().filter(|_| is_whole_place).map(change).collect()
}
