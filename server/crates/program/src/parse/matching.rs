//! Fits the heads of phrases to tokens, one part at a time.

use std::{
    hash::{BuildHasher, BuildHasherDefault},
    ops::Range,
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use tl_syntax::{DefinitionKind, Symbol, Token, TokenKind};

use super::{Parser, Tokens, reading::Reading};
use crate::{
    ast::{Argument, DefinitionId, Expr, ExprKind, PhraseUse},
    head::{Class, Head, Parameter, Part, Role},
};

/// What the search has found at each position. It makes the search polynomial.
#[derive(Default)]
pub(super) struct Memo<'a> {
    pub(super) expression_ends: FxHashMap<usize, Rc<[usize]>>,
    pub(super) readings: FxHashMap<usize, Rc<[Reading<'a>]>>,
    pub(super) last_word_after_value: Option<usize>,
    value_phrases: FxHashMap<(usize, bool), Rc<[Rc<Match<'a>>]>>,
}

/// A phrase, fitted. The outer operands of one that gives a value are left to precedence.
pub(super) struct Match<'a> {
    pub(super) candidates: Vec<DefinitionId>,
    pub(super) head: &'a Head,
    pub(super) rank: usize,
    /// The tokens of each part that was fitted.
    pub(super) parts: Vec<Tokens>,
    pub(super) end: usize,
}

/// The ways in which the first parts of a head fit, each with the tokens of those parts.
pub(super) type Fits = Vec<(usize, Vec<Tokens>)>;

impl Match<'_> {
    /// The longest phrase wins, also against two short ones; then the innermost.
    pub(super) fn weight(&self) -> usize {
        self.head.words().count().pow(2) * 1024 + self.rank * 2
    }

    pub(super) fn fingerprint(&self) -> u64 {
        BuildHasherDefault::<FxHasher>::default().hash_one(self.candidates[0])
    }
}

impl<'a> Parser<'a> {
    /// The phrases whose first word stands at `at`, with their ranks.
    pub(super) fn phrases_at(&self, at: usize) -> Vec<(DefinitionId, &'a Head, usize)> {
        self.token(at).map(|token| self.phrases_starting_with(token)).unwrap_or_default()
    }

    pub(super) fn phrases_starting_with(
        &self,
        token: Token,
    ) -> Vec<(DefinitionId, &'a Head, usize)> {
        let Some(scope) = self.scope.filter(|_| Head::may_start_with(token)) else {
            return Vec::new();
        };
        let found = scope.definitions(self.viewpoint, DefinitionKind::Phrase, self.word_of(token));
        let found = found.map(|(id, rank)| (id, scope.head(id), rank));
        let mut phrases: Vec<_> = found.filter(|(_, head, _)| !head.is_name()).collect();
        phrases.sort_by_key(|&(_, head, _)| &head.text);
        phrases
    }

    /// The phrases with a value that fit at `at`, where an operand or else an operator is due.
    pub(super) fn value_phrases(&mut self, at: usize, wants_operand: bool) -> Rc<[Rc<Match<'a>>]> {
        let mut phrases = self.phrases_at(at);
        phrases
            .retain(|(_, head, _)| !head.is_statement && head.leading().is_none() == wants_operand);
        if phrases.is_empty() {
            return Rc::default();
        }
        if let Some(found) = self.memo.value_phrases.get(&(at, wants_operand)) {
            return Rc::clone(found);
        }
        let found: Rc<[_]> = self.matches(&phrases, at, None).into();
        self.memo.value_phrases.insert((at, wants_operand), Rc::clone(&found));
        found
    }

    /// Every way in which the phrases fit from their first word, which stands at `at`.
    pub(super) fn matches(
        &mut self,
        phrases: &[(DefinitionId, &'a Head, usize)],
        at: usize,
        leading: Option<Tokens>,
    ) -> Vec<Rc<Match<'a>>> {
        let mut found = Vec::new();
        for (index, &(_, head, rank)) in phrases.iter().enumerate() {
            let is_twin =
                |other: &&(DefinitionId, &Head, usize)| other.2 == rank && other.1.looks_like(head);
            let parts = core_of(head);
            let (fitted, fits) = self.fit(head, parts.clone(), at);
            // Many phrases may share a first word, and few of them fit, so twins are sought last.
            if fitted != parts.end
                || !self.spend(phrases.len() / 8)
                || phrases[..index].iter().any(|other| is_twin(&other))
            {
                continue;
            }
            for (end, mut tokens) in fits {
                tokens.splice(0..0, leading.clone());
                let candidates = phrases.iter().filter(is_twin).map(|&(id, ..)| id).collect();
                found.push(Rc::new(Match { candidates, head, rank, parts: tokens, end }));
            }
        }
        found
    }

    /// Fits as many of the parts as it can. Gives the first that does not fit, and the ways there.
    pub(super) fn fit(&mut self, head: &Head, parts: Range<usize>, start: usize) -> (usize, Fits) {
        let mut fits: Fits = vec![(start, Vec::new())];
        for index in parts.clone() {
            let (mut longer, mut seen) = (Fits::new(), FxHashSet::default());
            // What follows would fit after any way, so the argument before it takes all that it can.
            let part = &head.parts[index];
            if matches!(part, Part::LineEnd) || head.role_of(part) == Some(Role::Statements) {
                fits = Vec::from_iter(fits.into_iter().max_by_key(|&(end, _)| end));
            }
            let next_word = head.parts.get(index + 1).and_then(Part::word);
            for (at, tokens) in &fits {
                let mut ways = self.fit_part(head, index, *at);
                if !self.spend(ways.len()) {
                    return (index, fits);
                }
                // Keeping only the ways that can go on spares most of the copying.
                let goes_on = |way: &Tokens| {
                    next_word
                        .is_none_or(|word| self.word(self.skip_separators(way.end)) == &*word.text)
                };
                if ways.iter().any(goes_on) {
                    ways.retain(goes_on);
                } else {
                    ways.drain(..ways.len().saturating_sub(1));
                }
                for way in ways.into_iter().filter(|way| seen.insert(way.end)) {
                    longer.push((way.end, tokens.iter().cloned().chain([way]).collect()));
                }
            }
            if longer.is_empty() {
                return (index, fits);
            }
            fits = longer;
        }
        (parts.end, fits)
    }

    fn fit_part(&mut self, head: &Head, index: usize, at: usize) -> Vec<Tokens> {
        let holds_statements = |index: usize| {
            let role = head.parts.get(index).and_then(|part| head.role_of(part));
            matches!(role, Some(Role::Statement | Role::Statements))
        };
        let may_break = self.current.soft.contains(&at)
            || holds_statements(index)
            || holds_statements(index.wrapping_sub(1));
        let breaks = index > 0 && may_break && self.kind(at) == Some(TokenKind::LineEnd);
        let start = at + usize::from(breaks);
        let ends = match &head.parts[index] {
            Part::LineEnd => vec![self.skip_separators(start)],
            Part::Word(word) => {
                Vec::from_iter((self.word(start) == &*word.text).then_some(start + 1))
            }
            Part::Parameter(parameter) => match head.parameters[*parameter].role {
                Role::Value if self.takes_symbols(&head.parameters[*parameter]) => {
                    let run = self.outer(start..usize::MAX).take_while(|&at| !self.is_boundary(at));
                    run.map(|at| self.after(at)).collect()
                }
                Role::Value => self.expression_ends(start).to_vec(),
                Role::List => self.list_ends(start),
                Role::Statement => self.inner_statement_ends(start),
                Role::Statements => {
                    let closer = head.parts[index..].iter().find_map(Part::word);
                    vec![self.statements_end(start, closer.map(|word| &*word.text))]
                }
            },
        };
        ends.into_iter().map(|end| start..end).collect()
    }

    /// Whether the parameter's class is one of symbol strings, which need not be expressions.
    fn takes_symbols(&self, parameter: &Parameter) -> bool {
        let (Some(class @ Class::Term(term)), Some(scope)) = (&parameter.class, self.scope) else {
            return false;
        };
        let name = match &term.kind {
            ExprKind::Index(..) => return true,
            ExprKind::Apply(name, _) => name.name(),
            _ => term.name(),
        };
        let is_defined =
            |name| scope.definitions(self.viewpoint, DefinitionKind::Class, name).next().is_some();
        ["a0star", "astar", "bstar"].iter().any(|known| class.is(known))
            || name.is_some_and(is_defined)
    }

    /// An expression if the tokens are one, and else just their symbols.
    pub(super) fn symbols(&mut self, range: Tokens) -> Expr {
        let span = self.span(range.clone());
        let is_value = self.expression_ends(range.start).contains(&range.end);
        if is_value { self.expression(range) } else { Expr::new(ExprKind::Symbols, span) }
    }

    fn list_ends(&mut self, mut start: usize) -> Vec<usize> {
        let mut ends = Vec::new();
        loop {
            let found = self.expression_ends(start);
            ends.extend(found.iter());
            match found.iter().find(|&&end| self.is(end, Symbol::Comma)) {
                Some(comma) => start = comma + 1,
                None => return ends,
            }
        }
    }

    /// Builds the arguments of a match. `left` and `right` are its outer operands.
    pub(super) fn phrase_use(
        &mut self,
        found: &Match<'a>,
        left: Option<Expr>,
        right: Option<Expr>,
    ) -> Box<PhraseUse> {
        let parts = &found.head.parts[usize::from(left.is_some())..];
        let mut span = self.span(found.parts[0].start..found.end);
        span = [&left, &right].into_iter().flatten().fold(span, |span, e| span.cover(e.span));
        let (mut arguments, mut words) = (Vec::from_iter(left.map(Argument::Value)), Vec::new());
        for (part, tokens) in parts.iter().zip(found.parts.iter().cloned()) {
            let span = self.span(tokens.clone());
            match found.head.role_of(part) {
                None => words.extend(part.word().map(|_| span)),
                Some(Role::Value) if matches!(part, Part::Parameter(at) if self.takes_symbols(&found.head.parameters[*at])) =>
                {
                    arguments.push(Argument::Value(self.symbols(tokens)));
                }
                Some(Role::Value) => arguments.push(Argument::Value(self.expression(tokens))),
                Some(Role::List) => arguments.push(Argument::List(self.list(tokens), span)),
                Some(Role::Statement | Role::Statements) => {
                    arguments.push(Argument::Statements(self.statements(tokens), span));
                }
            }
        }
        arguments.extend(right.map(Argument::Value));
        Box::new(PhraseUse { candidates: found.candidates.clone(), arguments, words, span })
    }
}

/// The parts that are fitted: from the first word, and without a right operand.
pub(super) fn core_of(head: &Head) -> Range<usize> {
    usize::from(head.leading().is_some())
        ..head.parts.len() - usize::from(head.takes_right_operand())
}
