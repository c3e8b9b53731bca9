//! The second step of parsing: groups an item's flat tokens by phrases and by precedence.
//!
//! A phrase's word may also be a name, so the tokens are first *searched* for the ways in which
//! they can be read (`route`, `matching`, `reading`). Searching reports nothing and is memoised.
//! Then the best reading is *built* (`expr`, `statement`), and only that reports faults.
//!
//! Functions take and give positions among the current tokens; a range never splits a bracket.

mod common_mistakes;
mod declaration;
mod expr;
mod failure;
mod grid;
mod group;
mod head;
mod item;
mod iteration;
mod lines;
mod literal_cell;
mod matching;
mod nearest;
mod other_languages;
mod reading;
mod route;
mod statement;
mod text_test;
mod types;

use std::{mem, ops::Range};

use tl_syntax::{Bracket, Item, Span, Symbol, Token, TokenKind};

pub(crate) use self::item::parse;
use self::{lines::Joined, matching::Memo};
use crate::{
    Code, Finding, Help, ItemId, Limits,
    allowance::{Allowance, Growth},
    ast::{Body, Name},
    scope::{Scope, Viewpoint},
    translation::Move,
};

type Tokens = Range<usize>;

pub(crate) struct Parser<'a> {
    item: &'a Item,
    limits: &'a Limits,
    /// Without one, no phrase is known.
    scope: Option<&'a Scope<'a>>,
    viewpoint: Viewpoint,
    current: Joined,
    memo: Memo<'a>,
    /// Collects the declarations and labels of the body being read.
    body: Body,
    findings: Vec<Finding>,
    allowance: Allowance,
    /// The precedence pass records its work here, if asked to.
    moves: Option<Vec<Move>>,
    depth: usize,
    steps_left: usize,
    /// Set once the search ran out of depth or of steps. It then finds nothing more.
    is_exhausted: bool,
    in_grid: bool,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        id: ItemId,
        item: &'a Item,
        limits: &'a Limits,
        scope: Option<&'a Scope<'a>>,
    ) -> Self {
        Self {
            item,
            limits,
            scope,
            viewpoint: Viewpoint { item: id, within: None },
            current: Joined::default(),
            memo: Memo::default(),
            body: Body::default(),
            findings: Vec::new(),
            allowance: Allowance::UNLIMITED,
            moves: None,
            depth: 0,
            steps_left: limits.expansion_nodes.saturating_add(item.text.len()).saturating_mul(8),
            is_exhausted: false,
            in_grid: false,
        }
    }

    pub(crate) fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    /// Runs `read` on other tokens, all of which it gets as its range.
    fn on<T>(&mut self, tokens: Joined, read: impl FnOnce(&mut Self, Tokens) -> T) -> T {
        let all = 0..tokens.tokens.len();
        let outer = (mem::replace(&mut self.current, tokens), mem::take(&mut self.memo));
        let result = read(self, all);
        (self.current, self.memo) = outer;
        result
    }

    /// Runs `build`, and undoes it if it reported an error: those come back instead.
    fn attempt<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> Result<T, Vec<Finding>> {
        let before = (self.findings.len(), self.body.declarations.len(), self.body.labels.len());
        let result = build(self);
        let is_warning = |finding: &Finding| finding.code == Code::UnclearPrecedence;
        if self.findings[before.0..].iter().all(is_warning) {
            return Ok(result);
        }
        self.body.declarations.truncate(before.1);
        self.body.labels.truncate(before.2);
        Err(self.findings.split_off(before.0))
    }

    /// Runs one level of a recursive search, unless that would go too deep.
    fn deeper<T: Default>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        self.is_exhausted |= self.depth >= self.limits.tree_depth();
        if self.is_exhausted {
            return T::default();
        }
        self.depth += 1;
        let found = search(self);
        self.depth -= 1;
        found
    }

    /// Whether the search may take `steps` more.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.is_exhausted |= self.steps_left == 0;
        !self.is_exhausted
    }

    fn finding(&self, code: Code, span: Span, message: impl Into<String>) -> Finding {
        Finding::new(code, self.viewpoint.item.at(span), message)
    }

    /// Keeps one finding more than the allowance covers, for the lowering to refuse the item by.
    fn report(&mut self, finding: Finding) {
        if self.allowance.covers(Growth::of_findings(self.findings.len())) {
            self.findings.push(finding);
        }
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<Help>) {
        self.report(self.finding(Code::SyntaxError, span, message).with_help(help));
    }

    fn token(&self, at: usize) -> Option<Token> {
        self.current.tokens.get(at).copied()
    }

    fn kind(&self, at: usize) -> Option<TokenKind> {
        Some(self.token(at)?.kind)
    }

    fn is(&self, at: usize, symbol: Symbol) -> bool {
        self.kind(at) == Some(TokenKind::Symbol(symbol))
    }

    fn opens(&self, at: usize, bracket: Bracket) -> bool {
        self.token(at).is_some_and(|token| token.opens(bracket))
    }

    fn is_name(&self, at: usize) -> bool {
        self.token(at).is_some_and(Token::is_name)
    }

    fn is_label(&self, at: usize) -> bool {
        self.is_name(at) || self.kind(at) == Some(TokenKind::Number)
    }

    fn is_separator(&self, at: usize) -> bool {
        self.token(at).is_some_and(Token::is_separator)
    }

    /// Whether no statement can reach past `at`.
    fn is_boundary(&self, at: usize) -> bool {
        self.is_separator(at) || self.is_closed(at)
    }

    /// Whether the tokens, or the bracket around them, end at `at`.
    fn is_closed(&self, at: usize) -> bool {
        matches!(self.kind(at), None | Some(TokenKind::Close(_)))
    }

    fn spelling(&self, at: usize) -> &'a str {
        self.token(at).map_or("", |token| token.spelling(&self.item.text))
    }

    /// The token as a word. A name in backticks is never one.
    fn word(&self, at: usize) -> &'a str {
        self.token(at).map_or("", |token| self.word_of(token))
    }

    fn word_of(&self, token: Token) -> &'a str {
        if token.kind == TokenKind::QuotedName { "" } else { token.spelling(&self.item.text) }
    }

    fn name(&self, at: usize) -> Name {
        Name { text: self.spelling(at).into(), span: self.span(at..at + 1) }
    }

    /// The position after the token at `at`, or after the group that it opens.
    fn after(&self, at: usize) -> usize {
        at + self.token(at).map_or(1, Token::width)
    }

    fn inside(&self, open: usize) -> Tokens {
        open + 1..self.after(open) - 1
    }

    fn span(&self, range: Tokens) -> Span {
        let tokens = &self.current.tokens;
        match tokens.get(range.clone()) {
            Some([first, .., last]) => first.span.cover(last.span),
            Some([only]) => only.span,
            _ => {
                let before = tokens.get(range.start.min(tokens.len()).wrapping_sub(1));
                Span::empty_at(before.map_or(self.item.span.end, |token| token.span.end))
            }
        }
    }

    /// The positions of the range that no bracket inside it holds.
    fn outer(&self, range: Tokens) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&at| Some(self.after(at)))
            .take_while(move |&at| at < range.end)
    }

    fn find(&self, range: Tokens, symbol: Symbol) -> Option<usize> {
        self.outer(range).find(|&at| self.is(at, symbol))
    }

    /// The parts of the range between its commas. An empty range has none.
    fn split_at_commas(&self, range: Tokens) -> Vec<Tokens> {
        let commas = self.outer(range.clone()).filter(|&at| self.is(at, Symbol::Comma));
        let ends = commas.chain((!range.is_empty()).then_some(range.end));
        ends.scan(range.start, |start, end| Some(mem::replace(start, end + 1)..end)).collect()
    }

    /// A list in brackets may end with a comma, and a tuple of one component must.
    fn without_last_comma(&self, range: Tokens) -> Tokens {
        range.start
            ..range.end - usize::from(range.len() > 1 && self.is(range.end - 1, Symbol::Comma))
    }

    fn skip_separators(&self, from: usize) -> usize {
        (from..).find(|&at| !self.is_separator(at)).unwrap_or(from)
    }

    fn next_boundary(&self, from: usize) -> usize {
        self.outer(from..usize::MAX).find(|&at| self.is_boundary(at)).unwrap_or(from)
    }
}
