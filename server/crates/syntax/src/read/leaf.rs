//! The tokens that one leaf of the tree stands for.

use super::row;
use crate::{Bracket, Span, Symbol, Token, TokenKind, node::Kind};

pub(super) fn push_tokens(kind: Kind, span: Span, item_text: &str, tokens: &mut Vec<Token>) {
    let text = &item_text[span.range()];
    let mut next = span.start;
    let mut push = |kind, length: usize| {
        let start = next;
        next += length as u32;
        tokens.push(Token { kind, span: Span { start, end: next } });
    };
    match kind {
        _ if text.is_empty() => {}
        Kind::Plain(kind) => push(kind, text.len()),
        Kind::Open(bracket) => push(TokenKind::Open { bracket, distance: 0 }, 1),
        Kind::Close(bracket) => push(TokenKind::Close(bracket), 1),
        Kind::Range => range(text, push),
        Kind::Dashes => {
            for mark in text.chars() {
                push(TokenKind::Symbol(if mark == ':' { Symbol::Colon } else { Symbol::Minus }), 1);
            }
        }
        _ => push(spelled(text), text.len()),
    }
}

fn spelled(text: &str) -> TokenKind {
    let is_word = text.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c));
    match Symbol::from_spelling(text) {
        Some(symbol) if !(is_word && symbol.has_free_spelling()) => TokenKind::Symbol(symbol),
        _ if is_word => TokenKind::Name,
        _ => TokenKind::Stray,
    }
}

/// Takes apart a constant range such as `[-1..5)`, which the grammar reads as one token.
fn range(text: &str, mut push: impl FnMut(TokenKind, usize)) {
    let bracket = |mark: u8, square: u8| match mark {
        b'(' | b')' => Bracket::Round,
        _ if mark == square => Bracket::Square,
        _ => Bracket::Outward,
    };
    let bytes = text.as_bytes();
    let signs = bytes.iter().filter(|&&byte| byte == b'-').count() as u32;
    push(TokenKind::Open { bracket: bracket(bytes[0], b'['), distance: 4 + signs }, 1);
    let mut at = 1;
    while at < bytes.len() - 1 {
        let (kind, length) = match row::number(bytes, at) {
            Some(end) => (TokenKind::Number, end - at),
            None if bytes[at] == b'-' => (TokenKind::Symbol(Symbol::Minus), 1),
            None => (TokenKind::Symbol(Symbol::DotDot), 2),
        };
        push(kind, length);
        at += length;
    }
    push(TokenKind::Close(bracket(bytes[bytes.len() - 1], b']')), 1);
}
