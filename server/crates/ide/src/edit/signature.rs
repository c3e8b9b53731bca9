//! Edits of a table's signature.

use tl_formats::edit::Role;
use tl_syntax::{Bracket, ItemKind, Span, Token, format::Edit};

use crate::cursor::Placed;

/// The tokens of a table's first statement. A pair of brackets is its first token and its last.
fn tokens_of(placed: Placed<'_>) -> Option<Vec<[Token; 2]>> {
    let item = placed.item();
    let mut signature: Vec<[Token; 2]> = Vec::new();
    let mut rest = &item.tokens[..];
    while let Some(first) = rest.first() {
        let goes_on =
            signature.last().is_some_and(|[_, last]| last.continues_line(None, &item.text));
        if first.is_separator() && !goes_on {
            break;
        }
        signature.push([*first, *rest.get(first.width() - 1)?]);
        rest = &rest[first.width()..];
    }
    matches!(item.kind, ItemKind::Table { .. }).then_some(signature)
}

/// The offset of its end, if the item is a table.
pub(crate) fn end_of(placed: Placed<'_>) -> Option<usize> {
    Some(placed.range(tokens_of(placed)?.last()?[1].span).end)
}

/// `None` if TL has no policy of this name, or the item is no table.
pub(crate) fn set_policy(placed: Placed<'_>, name: &str) -> Option<Edit> {
    crate::vocabulary::HIT_POLICIES.iter().find(|(known, _)| *known == name)?;
    let (span, text) = match tokens_of(placed)?[..] {
        [_, .., [hit, _], [old, _]] if placed.slice(hit.span) == "hit" => {
            (old.span, name.to_owned())
        }
        [.., [_, last]] => (Span::empty_at(last.span.end), format!(" hit {name}")),
        [] => return None,
    };
    Some(Edit { range: placed.range(span), text })
}

/// Adds a last input or output.
pub(super) fn declare(placed: Placed<'_>, role: Role, declaration: &str) -> Option<Edit> {
    let mut lists = tokens_of(placed)?.into_iter().filter(|[open, _]| open.opens(Bracket::Round));
    let (inputs, outputs) = (lists.next()?, lists.next());
    let insertion = |at: u32, text| Edit { range: placed.range(Span::empty_at(at)), text };
    let Some([open, close]) = (if role == Role::Input { Some(inputs) } else { outputs }) else {
        return Some(insertion(inputs[1].span.end, format!(" -> ({declaration})")));
    };
    let listed = placed.slice(Span { start: open.span.end, end: close.span.start }).trim_end();
    let comma = if listed.is_empty() {
        ""
    } else if listed.ends_with(',') {
        " "
    } else {
        ", "
    };
    Some(insertion(open.span.end + listed.len() as u32, format!("{comma}{declaration}")))
}
