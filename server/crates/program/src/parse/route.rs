//! Finds the ways through an expression's tokens, where operands and operators take turns.

use std::{collections::BTreeMap, rc::Rc};

use tl_syntax::{Bracket, Symbol, TokenKind};

use super::{Parser, Tokens, matching::Match};
use crate::{ast::Unary, ir::TextTest};

/// The priority of calls, indices and parts.
pub(super) const SUFFIX: f64 = 6.0;
/// That of `??`: below arithmetic, and above ranges and comparisons.
pub(super) const COALESCE: f64 = 2.7;
pub(super) const COMPARISON: f64 = 2.0;
/// That of `some x in S satisfies`, which takes in all the logic after it.
pub(super) const QUANTIFIER: f64 = 0.5;

#[derive(Clone)]
pub(super) enum Piece<'a> {
    Operand,
    /// `+(A, B)`
    Canonical(Symbol),
    Prefix(Unary),
    Infix(Symbol, f64),
    Suffix,
    /// `20%`
    Percentage,
    Coalesce,
    TextTest(TextTest),
    Quantifier,
    Phrase(Rc<Match<'a>>),
}

/// The best way found to a position.
#[derive(Clone)]
pub(super) struct Stop<'a> {
    pub(super) at: usize,
    pub(super) wants_operand: bool,
    /// The stop before, and what lies between the two.
    pub(super) via: Option<(usize, Piece<'a>)>,
    /// The last phrases of two ways here that are as good as each other.
    pub(super) rivals: Option<[Rc<Match<'a>>; 2]>,
    score: usize,
    /// Equal for two ways that use the same phrases.
    fingerprint: u64,
    last_phrase: Option<Rc<Match<'a>>>,
}

/// The table of operator precedence.
pub(super) fn infix_priority(symbol: Symbol) -> Option<f64> {
    use Symbol::*;
    Some(match symbol {
        Iff => 1.0,
        Implies => 1.2,
        Or => 1.4,
        And => 1.6,
        Equal | DoubleEqual | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => 2.0,
        In | NotIn | Subset | NotSubset => 2.0,
        DotDot => 2.5,
        Plus | Minus | Union => 3.0,
        Times | Slash | Mod | Intersect => 4.0,
        Power => 5.0,
        _ => return None,
    })
}

pub(super) fn prefix_priority(operator: Unary) -> f64 {
    if operator == Unary::Not { 1.8 } else { 5.5 }
}

impl<'a> Parser<'a> {
    /// The positions at which an expression that starts at `start` can end, in order.
    pub(super) fn expression_ends(&mut self, start: usize) -> Rc<[usize]> {
        if let Some(ends) = self.memo.expression_ends.get(&start) {
            return Rc::clone(ends);
        }
        let stops = self.deeper(|parser| parser.explore(start..usize::MAX));
        let ends: Rc<[usize]> =
            stops.iter().filter(|stop| !stop.wants_operand).map(|stop| stop.at).collect();
        self.memo.expression_ends.insert(start, Rc::clone(&ends));
        ends
    }

    /// Whether the range is one operand and nothing else, as most cells are. It needs no search.
    pub(super) fn is_lone_operand(&self, range: Tokens) -> bool {
        self.after(range.start) == range.end
            && self.starts_operand(range.start)
            && self.phrases_at(range.start).is_empty()
    }

    /// Every stop that can be reached within the range, in the order of their positions.
    pub(super) fn explore(&mut self, range: Tokens) -> Vec<Stop<'a>> {
        let mut stops: Vec<Stop<'a>> = Vec::new();
        let mut ahead = Frontier::default();
        let mut next = Some(Stop::start(range.start));
        while let Some(stop) = next {
            let phrases = self.value_phrases(stop.at, stop.wants_operand);
            if !self.spend(1 + phrases.len()) {
                break;
            }
            let quantifier = stop.wants_operand.then(|| self.quantifier_end(stop.at)).flatten();
            let built_in = self.built_in_pieces(stop.at, stop.wants_operand).into_iter().flatten();
            let built_in = built_in.chain(quantifier.map(|end| (Piece::Quantifier, end)));
            let phrases = phrases.iter().map(|found| (Piece::Phrase(Rc::clone(found)), found.end));
            let ways = built_in.chain(phrases).filter(|&(_, end)| end <= range.end);
            next = ahead.next(ways.map(|(piece, end)| stop.followed_by(stops.len(), piece, end)));
            stops.push(stop);
        }
        stops
    }

    /// What the language itself can read at `at`, each with its end.
    fn built_in_pieces(&self, at: usize, wants_operand: bool) -> [Option<(Piece<'a>, usize)>; 2] {
        if !wants_operand {
            let suffix = self.suffix_end(at).map(|end| (Piece::Suffix, end));
            let infix = self.operator(at).and_then(|(symbol, end)| {
                Some((Piece::Infix(symbol, infix_priority(symbol)?), end))
            });
            let infix = infix
                .or_else(|| self.is_coalesce(at).then_some((Piece::Coalesce, at + 2)))
                .or_else(|| self.text_operator(at).map(|(test, end)| (Piece::TextTest(test), end)));
            return [suffix, infix];
        }
        let prefix = |operator| Some((Piece::Prefix(operator), at + 1));
        let operator = match self.kind(at) {
            Some(TokenKind::Symbol(symbol)) if self.is_canonical(at, symbol) => {
                Some((Piece::Canonical(symbol), self.after(at + 1)))
            }
            Some(TokenKind::Number) if self.is_percent_sign(at + 1) => {
                Some((Piece::Percentage, at + 2))
            }
            Some(TokenKind::Symbol(Symbol::Not)) => prefix(Unary::Not),
            Some(TokenKind::Symbol(Symbol::Minus)) => prefix(Unary::Negate),
            Some(TokenKind::Name) if self.starts_operand(at + 1) => match self.word(at) {
                "card" => prefix(Unary::Card),
                "tail" => prefix(Unary::Tail),
                _ => None,
            },
            _ => None,
        };
        [self.starts_operand(at).then(|| (Piece::Operand, self.after(at))), operator]
    }

    /// `??` is two tokens, so that a user's phrase may have them for its words.
    fn is_coalesce(&self, at: usize) -> bool {
        self.is(at, Symbol::Question)
            && self.is(at + 1, Symbol::Question)
            && self.touches_last(at + 1)
    }

    /// In `7 % -2`, whose writer means a remainder, it is none.
    fn is_percent_sign(&self, at: usize) -> bool {
        self.word(at) == "%" && (self.touches_last(at) || !self.is(at + 1, Symbol::Minus))
    }

    pub(super) fn touches_last(&self, at: usize) -> bool {
        self.span(at - 1..at).end == self.span(at..at + 1).start
    }

    /// The symbol at `at` and its end. `not in` and `not subset` are one.
    pub(super) fn operator(&self, at: usize) -> Option<(Symbol, usize)> {
        let symbol = |at| self.token(at)?.symbol(&self.item.text);
        Some(match (symbol(at)?, symbol(at + 1)) {
            (Symbol::Not, Some(Symbol::In)) => (Symbol::NotIn, at + 2),
            (Symbol::Not, Some(Symbol::Subset)) => (Symbol::NotSubset, at + 2),
            (Symbol::DoubleEqual, _) => (Symbol::Equal, at + 1),
            (symbol, _) => (symbol, at + 1),
        })
    }

    pub(super) fn suffix_end(&self, at: usize) -> Option<usize> {
        match self.kind(at)? {
            TokenKind::Open { bracket: Bracket::Round | Bracket::Square, .. } => {
                Some(self.after(at))
            }
            TokenKind::Symbol(Symbol::Dot) if self.is_name(at + 1) => Some(at + 2),
            TokenKind::Symbol(Symbol::At) if self.is_label(at + 1) => Some(at + 2),
            _ => None,
        }
    }

    fn starts_operand(&self, at: usize) -> bool {
        use TokenKind::*;
        match self.kind(at) {
            Some(Name) => !matches!(self.word(at), "goto" | "return" | "stop" | "end"),
            Some(Open { bracket: Bracket::Square, .. }) => {
                self.find(self.inside(at), tl_syntax::Symbol::DotDot).is_some()
            }
            Some(QuotedName | Number | Text | Chars | Open { .. }) => true,
            _ => self.is(at, tl_syntax::Symbol::Infinity),
        }
    }

    fn is_canonical(&self, at: usize, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Plus | Symbol::Minus | Symbol::Times | Symbol::Slash)
            && self.opens(at + 1, Bracket::Round)
            && self.find(self.inside(at + 1), Symbol::Comma).is_some()
    }
}

/// The stops that were reached but not yet left, each by its best way.
#[derive(Default)]
struct Frontier<'a>(BTreeMap<(usize, bool), Stop<'a>>);

impl<'a> Frontier<'a> {
    /// Adds the stops, and takes the nearest of all.
    fn next(&mut self, mut reached: impl Iterator<Item = Stop<'a>>) -> Option<Stop<'a>> {
        let (first, second) = (reached.next(), reached.next());
        if self.0.is_empty() && second.is_none() {
            return first;
        }
        for stop in first.into_iter().chain(second).chain(reached) {
            let key = (stop.at, !stop.wants_operand);
            let best = match self.0.remove(&key) {
                Some(earlier) => stop.or(earlier),
                None => stop,
            };
            self.0.insert(key, best);
        }
        self.0.pop_first().map(|(_, stop)| stop)
    }
}

impl<'a> Stop<'a> {
    fn start(at: usize) -> Self {
        let (via, rivals, last_phrase) = (None, None, None);
        Self { at, wants_operand: true, via, rivals, score: 0, fingerprint: 0, last_phrase }
    }

    fn followed_by(&self, index: usize, piece: Piece<'a>, at: usize) -> Self {
        let (score, fingerprint, last_phrase) =
            (self.score, self.fingerprint, self.last_phrase.clone());
        let mut stop = Self { score, fingerprint, last_phrase, ..Self::start(at) };
        match &piece {
            Piece::Operand | Piece::Percentage | Piece::Canonical(_) | Piece::Suffix => {
                stop.wants_operand = false
            }
            // `card(X)` counts, and is no component of a variable named `card`.
            Piece::Prefix(Unary::Card | Unary::Tail) => stop.score += 1,
            Piece::Prefix(_)
            | Piece::Infix(..)
            | Piece::Coalesce
            | Piece::TextTest(_)
            | Piece::Quantifier => {}
            Piece::Phrase(found) => {
                stop.wants_operand = found.head.takes_right_operand();
                stop.score += found.weight();
                stop.fingerprint = fingerprint.wrapping_add(found.fingerprint());
                stop.last_phrase = Some(Rc::clone(found));
            }
        }
        Self { via: Some((index, piece)), ..stop }
    }

    /// The better of two ways. Between equals the later is kept: its inner arguments are shorter.
    fn or(mut self, earlier: Self) -> Self {
        if earlier.score > self.score {
            return earlier;
        }
        if earlier.score == self.score {
            let differ = earlier.fingerprint != self.fingerprint;
            let phrases = earlier.last_phrase.zip(self.last_phrase.clone()).filter(|_| differ);
            self.rivals = phrases.map(Into::into).or(earlier.rivals);
        }
        self
    }
}
