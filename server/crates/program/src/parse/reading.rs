//! Finds the ways in which a statement can be read from a position, and where each ends.

use std::{collections::BTreeSet, rc::Rc};

use tl_syntax::{Bracket, Symbol, TokenKind};

use super::{Parser, Tokens, matching::Match};
use crate::{ast::Edit, head::Role, scope::Meaning};

#[derive(Clone)]
pub(super) struct Reading<'a> {
    pub(super) form: Form<'a>,
    pub(super) end: usize,
}

#[derive(Clone)]
pub(super) enum Form<'a> {
    Labelled,
    /// With the position of its label.
    Goto(usize),
    Return,
    Stop,
    /// A comment, or a definition, which is read by itself.
    Nothing,
    Grid(usize),
    Brackets,
    /// With the start of its body.
    Loop(usize),
    /// With the tokens of its left side, and the start of its right.
    Assign(Edit, Tokens, usize),
    Call,
    Var,
    /// Also `expect`.
    Require,
    Declaration,
    Phrase(Rc<Match<'a>>),
}

impl Reading<'_> {
    fn words(&self) -> usize {
        if let Form::Phrase(found) = &self.form { found.head.words().count() } else { 0 }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn readings(&mut self, start: usize) -> Rc<[Reading<'a>]> {
        if let Some(readings) = self.memo.readings.get(&start) {
            return Rc::clone(readings);
        }
        let readings: Rc<[_]> = self.deeper(|parser| parser.find_readings(start)).into();
        self.memo.readings.insert(start, Rc::clone(&readings));
        readings
    }

    /// Where a statement that is a phrase's argument can end. An `else` goes to the nearest `if`.
    pub(super) fn inner_statement_ends(&mut self, start: usize) -> Vec<usize> {
        let readings = self.readings(start);
        let longest = readings.iter().max_by_key(|reading| (reading.words(), reading.end));
        let is_outdone = |reading: &Reading<'_>| {
            longest.is_some_and(|longest| {
                (1..longest.words()).contains(&reading.words()) && reading.end < longest.end
            })
        };
        let ends =
            readings.iter().filter(|reading| !is_outdone(reading)).map(|reading| reading.end);
        ends.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Where a string of statements ends: before the word `closer`, or with all statements.
    pub(super) fn statements_end(&mut self, start: usize, closer: Option<&str>) -> usize {
        let mut end = start;
        loop {
            let at = self.skip_separators(end);
            let is_closer = |parser: &Self, at| closer == Some(parser.word(at));
            let is_assigned = self.is(at + 1, Symbol::Equal);
            if self.is_closed(at) || !self.spend(1) {
                return end;
            } else if is_closer(self, at) && !is_assigned {
                return at;
            }
            let readings = self.readings(at);
            let ends = readings.iter().map(|reading| reading.end);
            let whole = ends.filter(|&end| self.is_boundary(end) || is_closer(self, end)).max();
            // A faulty statement is passed over here, and reported when it is built.
            end = whole.unwrap_or_else(|| self.next_boundary(at));
        }
    }

    fn find_readings(&mut self, start: usize) -> Vec<Reading<'a>> {
        let mut readings = self.built_in_readings(start);
        self.add_phrases(&mut readings, start..start, None);
        if self.scope.is_some() && self.may_open_phrase(start) {
            for &end in self.expression_ends(start).iter() {
                self.add_phrases(&mut readings, start..end, Some(Role::Value));
            }
        }
        // `S unless B` starts with a statement, and may itself be the start of another.
        let (mut index, mut tried) = (0, BTreeSet::new());
        while let Some(end) = readings.get(index).map(|reading| reading.end) {
            if tried.insert(end) {
                self.add_phrases(&mut readings, start..end, Some(Role::Statement));
            }
            index += 1;
        }
        self.spend(readings.len());
        readings
    }

    /// Whether the first word of a statement phrase that opens with a value stands after `start`.
    fn may_open_phrase(&mut self, start: usize) -> bool {
        let follows_value = |&at: &usize| {
            let mut heads = self.phrases_at(at).into_iter().map(|(_, head, _)| head);
            heads.any(|head| head.is_statement && head.leading() == Some(Role::Value))
        };
        let known = self.memo.last_word_after_value;
        let last = known
            .unwrap_or_else(|| (0..self.current.tokens.len()).rfind(follows_value).unwrap_or(0));
        *self.memo.last_word_after_value.insert(last) > start
    }

    fn add_phrases(
        &mut self,
        readings: &mut Vec<Reading<'a>>,
        before: Tokens,
        leading: Option<Role>,
    ) {
        let mut phrases = self.phrases_at(before.end);
        phrases.retain(|(_, head, _)| head.is_statement && head.leading() == leading);
        let found = self.matches(&phrases, before.end, leading.map(|_| before));
        let reading = |found: Rc<Match<'a>>| Reading { end: found.end, form: Form::Phrase(found) };
        readings.extend(found.into_iter().map(reading));
    }

    fn built_in_readings(&mut self, at: usize) -> Vec<Reading<'a>> {
        let only = |form, end| vec![Reading { form, end }];
        if self.is_label(at) && self.is(at + 1, Symbol::Colon) {
            let mut readings = self.followed_by_statement(Form::Labelled, at + 2);
            readings.push(Reading { form: Form::Labelled, end: at + 2 });
            return readings;
        }
        if let Some((label, end)) = self.goto(at) {
            return only(Form::Goto(label), end);
        }
        // `require (a + b) = c` assigns nothing.
        let is_spaced = self.opens(at + 1, Bracket::Round) && !self.touches_last(at + 1);
        if let Some((edit, target, value)) = self.assignment(at)
            && !(is_spaced && !self.declares(at) && self.starts_requirement(at))
        {
            let form = Form::Assign(edit, target, value);
            let ends = self.expression_ends(value);
            return ends.iter().map(|&end| Reading { form: form.clone(), end }).collect();
        }
        match (self.kind(at), self.word(at)) {
            (Some(TokenKind::Grid(index)), _) => only(Form::Grid(index as usize), at + 1),
            (Some(TokenKind::Definition(_)), _) => only(Form::Nothing, at + 1),
            (Some(TokenKind::Open { bracket: Bracket::Square, .. }), _) => {
                only(Form::Brackets, self.after(at))
            }
            _ if self.is_loop(at) => {
                let close = self.after(at);
                let body = close + usize::from(self.kind(close) == Some(TokenKind::LineEnd));
                self.followed_by_statement(Form::Loop(body), body)
            }
            (_, "return") => only(Form::Return, at + 1),
            (_, "stop") => only(Form::Stop, at + 1),
            (_, "comment") => only(Form::Nothing, self.next_boundary(at)),
            (_, "var") if self.is_name(at + 1) => only(Form::Var, self.next_boundary(at)),
            _ if self.starts_declaration(at) => only(Form::Declaration, self.next_boundary(at)),
            _ if self.starts_requirement(at) => self
                .expression_ends(at + 1)
                .iter()
                .map(|&end| Reading { form: Form::Require, end })
                .collect(),
            _ => self.chain_ends(at).map(|end| Reading { form: Form::Call, end }).collect(),
        }
    }

    /// Whether the word at `at` may name a variable: the item has it before a `:` or a `,`, or the
    /// file has a global of that name.
    fn declares(&self, at: usize) -> bool {
        let word = self.word(at);
        matches!(word, "require" | "expect")
            && (self
                .scope
                .is_some_and(|scope| scope.meanings(self.viewpoint.item, word).next().is_some())
                || (0..at).any(|at| {
                    self.word(at) == word
                        && (self.is(at + 1, Symbol::Colon) || self.is(at + 1, Symbol::Comma))
                }))
    }

    /// A routine named `require` or `expect` is called instead, and a draft's stub may start so.
    fn starts_requirement(&mut self, at: usize) -> bool {
        let word = self.word(at);
        let is_called = |parser: &Self| {
            let mut meanings =
                parser.scope.into_iter().flat_map(|it| it.meanings(parser.viewpoint.item, word));
            parser.suffix_end(at + 1).is_some()
                && meanings.any(|it| matches!(it, Meaning::Routine(_) | Meaning::Definition(_)))
        };
        matches!(word, "require" | "expect")
            && !self.in_grid
            && !is_called(self)
            && !self.expression_ends(at + 1).is_empty()
    }

    fn followed_by_statement(&mut self, form: Form<'a>, start: usize) -> Vec<Reading<'a>> {
        let ends: BTreeSet<_> = self.readings(start).iter().map(|reading| reading.end).collect();
        ends.into_iter().map(|end| Reading { form: form.clone(), end }).collect()
    }

    /// The ends of a name, and of each call, index and part that follows it.
    pub(super) fn chain_ends(&self, at: usize) -> impl Iterator<Item = usize> {
        let first = (self.is_name(at) && self.word(at) != "goto").then_some(at + 1);
        std::iter::successors(first, |&end| self.suffix_end(end))
    }

    pub(super) fn is_loop(&self, at: usize) -> bool {
        self.opens(at, Bracket::Round)
            && self.is_name(at + 1)
            && (self.is(at + 2, Symbol::Equal) || self.is(at + 2, Symbol::In))
    }

    /// Where the label of a `goto` stands, and where the statement ends.
    fn goto(&self, at: usize) -> Option<(usize, usize)> {
        let spells = |at, word: &str| self.word(at).eq_ignore_ascii_case(word);
        let words = if spells(at, "go") && spells(at + 1, "to") { 2 } else { 1 };
        let target = Some(at + words).filter(|_| words == 2 || spells(at, "goto"))?;
        let brackets = (target..).take_while(|&at| self.opens(at, Bracket::Round)).count();
        let (label, end) = (target + brackets, self.after(target));
        (self.is_label(label) && end == label + brackets + 1).then_some((label, end))
    }

    /// The kind and the left side of an assignment, and the start of its right side.
    pub(super) fn assignment(&self, at: usize) -> Option<(Edit, Tokens, usize)> {
        let (edit, start) = match self.word(at) {
            "after" if self.is_name(at + 1) => (Edit::InsertAfter, at + 1),
            "before" | "↓" if self.is_name(at + 1) => (Edit::InsertBefore, at + 1),
            _ => (Edit::Replace, at),
        };
        let end = self.chain_ends(start).last()?;
        let (edit, equals) = match edit {
            Edit::Replace if self.is(end, Symbol::Down) => (Edit::InsertAfter, end + 1),
            _ => (edit, end),
        };
        self.is(equals, Symbol::Equal).then_some((edit, start..end, equals + 1))
    }
}
