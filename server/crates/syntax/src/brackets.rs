//! Pairs the brackets of a cell, which the grammar leaves flat.

use crate::{Bracket, Symbol, Token, TokenKind};

/// A bracket that finds no partner becomes a stray token.
pub(crate) fn pair(tokens: &mut [Token]) {
    // Most cells have no bracket, or are one range whose brackets are paired already.
    let is_bracket = |it: &Token| matches!(it.kind, TokenKind::Open { .. } | TokenKind::Close(_));
    if !tokens.iter().any(is_bracket) || tokens.len() > 1 && tokens[0].width() == tokens.len() {
        return;
    }
    // Each open bracket, and whether `..` stands directly inside it.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for index in 0..tokens.len() {
        let in_range = open.last().is_some_and(|&(_, in_range)| in_range);
        if tokens[index].opens(Bracket::Square) && in_range && ends_test(tokens.get(index + 1)) {
            tokens[index].kind = TokenKind::Close(Bracket::Outward);
        } else if tokens[index].kind == TokenKind::Close(Bracket::Square)
            && starts_test(index.checked_sub(1).map(|before| &tokens[before]))
        {
            tokens[index].kind = TokenKind::Open { bracket: Bracket::Outward, distance: 0 };
        }
        match tokens[index].kind {
            TokenKind::Open { .. } => open.push((index, false)),
            TokenKind::Close(_) => match open.pop() {
                Some((start, _)) => link(tokens, start, index),
                None => tokens[index].kind = TokenKind::Stray,
            },
            TokenKind::Symbol(Symbol::DotDot) => {
                if let Some((_, in_range)) = open.last_mut() {
                    *in_range = true;
                }
            }
            _ => {}
        }
    }
    for (index, _) in open {
        tokens[index].kind = TokenKind::Stray;
    }
}

pub(crate) fn link(tokens: &mut [Token], open: usize, close: usize) {
    if let TokenKind::Open { distance, .. } = &mut tokens[open].kind {
        *distance = (close - open) as u32;
    }
}

fn starts_test(before: Option<&Token>) -> bool {
    before.is_none_or(|token| {
        let follows_symbol = token.is(Symbol::Comma) || token.is(Symbol::In);
        follows_symbol || token.opens(Bracket::Round) || token.opens(Bracket::Curly)
    })
}

fn ends_test(after: Option<&Token>) -> bool {
    after.is_none_or(|token| token.is(Symbol::Comma) || matches!(token.kind, TokenKind::Close(_)))
}
