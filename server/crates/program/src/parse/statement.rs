//! Builds statements from their best readings.

use std::cmp::Ordering;

use tl_syntax::{Symbol, TokenKind};

use super::{
    Parser, Tokens,
    reading::{Form, Reading},
};
use crate::ast::{Stmt, StmtKind};

impl<'a> Parser<'a> {
    pub(super) fn statements(&mut self, range: Tokens) -> Vec<Stmt> {
        // Most lists hold one, and a table keeps a list for each cell.
        let mut statements = Vec::with_capacity(1);
        let mut at = self.skip_separators(range.start);
        while at < range.end {
            let end = match self.best_reading(at..range.end) {
                Some(reading) => self.build(at, reading, &mut statements),
                None => {
                    let end = self.next_boundary(at).clamp(at + 1, range.end);
                    self.report_statement(at..end);
                    statements.push(Stmt { kind: StmtKind::Broken, span: self.span(at..end) });
                    end
                }
            };
            at = self.skip_separators(end);
        }
        statements
    }

    /// The best reading of the first statement of the range.
    pub(super) fn best_reading(&mut self, range: Tokens) -> Option<Reading<'a>> {
        if self.is_label(range.start) && self.is(range.start + 1, Symbol::Colon) {
            return Some(Reading { form: Form::Labelled, end: range.start + 2 });
        }
        if let Some(form) = self.plain_assignment(range.clone()) {
            return Some(Reading { form, end: range.end });
        }
        let readings = self.readings(range.start);
        let is_whole = |end| {
            let is_closed = matches!(self.kind(end - 1), Some(TokenKind::Definition(_)));
            end == range.end || end < range.end && (self.is_separator(end) || is_closed)
        };
        let whole: Vec<_> = readings.iter().filter(|reading| is_whole(reading.end)).collect();
        let best = *whole.iter().rev().max_by(|a, b| preference(a, b))?;
        for rival in whole.iter().filter(|other| preference(best, other).is_eq()) {
            if let (Form::Phrase(first), Form::Phrase(second)) = (&best.form, &rival.form)
                && first.candidates != second.candidates
            {
                self.report_ambiguity(range.start..best.end, first, second);
                break;
            }
        }
        Some(best.clone())
    }

    /// `name = operand`, as most action cells are, where no phrase could read it otherwise.
    fn plain_assignment(&self, range: Tokens) -> Option<Form<'a>> {
        let (edit, target, value) = self.assignment(range.start)?;
        let is_plain = self.is_lone_operand(value..range.end)
            && (range.start..value).all(|at| self.phrases_at(at).is_empty());
        is_plain.then_some(Form::Assign(edit, target, value))
    }

    /// Adds the statement, and gives its end.
    fn build(
        &mut self,
        at: usize,
        Reading { form, end }: Reading<'a>,
        all: &mut Vec<Stmt>,
    ) -> usize {
        let kind = match form {
            Form::Nothing => return end,
            Form::Labelled => {
                self.body.labels.push(self.name(at));
                StmtKind::Label(self.name(at))
            }
            Form::Goto(label) => StmtKind::Goto(self.name(label).into()),
            Form::Return => StmtKind::Return,
            Form::Stop => StmtKind::Stop,
            Form::Grid(index) => self.grid(index),
            Form::Brackets => self.brackets(at),
            Form::Loop(body) => self.repetition(at, body..end),
            Form::Assign(edit, target, value) => StmtKind::Assign(
                edit,
                Box::new([target, value..end].map(|side| self.expression(side))),
            ),
            Form::Call => StmtKind::Evaluate(self.expression(at..end)),
            Form::Require if self.word(at) == "expect" => {
                StmtKind::Expect(self.expression(at + 1..end))
            }
            Form::Require => StmtKind::Require(self.expression(at + 1..end)),
            Form::Var => self.variables(at + 1..end),
            Form::Declaration => self.declaration(at..end),
            Form::Phrase(found) => StmtKind::Phrase(self.phrase_use(&found, None, None)),
        };
        all.push(Stmt { kind, span: self.span(at..end) });
        end
    }

    /// `[S1; S2]` or `[B1 ⇒ S1, B2 ⇒ S2, ⇒ S3]`.
    fn brackets(&mut self, open: usize) -> StmtKind {
        self.check_closer(open);
        let inside = self.inside(open);
        // Each arm starts after the last comma or separator before its arrow.
        let (mut arms, mut start) = (Vec::new(), Some(inside.start));
        for at in self.outer(inside.clone()) {
            if self.is(at, Symbol::Then) {
                arms.push((start.take().unwrap_or(at), at));
            } else if !arms.is_empty() && (self.is(at, Symbol::Comma) || self.is_separator(at)) {
                start = Some(at + 1);
            }
        }
        if arms.is_empty() {
            return StmtKind::Compound(self.statements(inside));
        }
        let mut built = Vec::new();
        for (index, &(start, arrow)) in arms.iter().enumerate() {
            let next = arms.get(index + 1).map_or(inside.end, |&(start, _)| start);
            let end = next - usize::from(next > arrow + 1 && self.is(next - 1, Symbol::Comma));
            if start == arrow && index + 1 < arms.len() {
                let message = "an arm without a condition must be the last";
                self.error(self.span(arrow..arrow + 1), message, "give it a condition, or move it");
            }
            let condition = (start < arrow).then(|| self.expression(start..arrow));
            built.push((condition, self.statements(arrow + 1..end)));
        }
        StmtKind::Conditional(built)
    }

    /// `(I = A, B) S` or `(E ∈ Q) S`.
    fn repetition(&mut self, open: usize, body: Tokens) -> StmtKind {
        self.check_closer(open);
        let (variable, rest) = (self.name(open + 1).into(), open + 3..self.inside(open).end);
        if self.is(open + 2, Symbol::In) {
            return StmtKind::Each(
                Box::new([variable, self.expression(rest)]),
                self.statements(body),
            );
        }
        let Ok([from, to]) = <[Tokens; 2]>::try_from(self.split_at_commas(rest)) else {
            let span = self.span(open..self.after(open));
            self.error(
                span,
                "a counted loop needs two bounds",
                "write `(I = 1, 10)` or `(I = 1, inf)`",
            );
            return StmtKind::Broken;
        };
        let header = [variable, self.expression(from), self.expression(to)];
        StmtKind::Count(Box::new(header), self.statements(body))
    }
}

/// The reading that goes furthest is better; then the phrase that binds loosest; then the longest.
fn preference(a: &Reading<'_>, b: &Reading<'_>) -> Ordering {
    a.end.cmp(&b.end).then(match (&a.form, &b.form) {
        (Form::Phrase(a), Form::Phrase(b)) => {
            let nests = a.head.leading().is_some() != b.head.leading().is_some();
            let looser = b.head.priority.total_cmp(&a.head.priority);
            if nests { looser } else { Ordering::Equal }.then(a.weight().cmp(&b.weight()))
        }
        (Form::Phrase(_), _) => Ordering::Greater,
        (_, Form::Phrase(_)) => Ordering::Less,
        _ => Ordering::Equal,
    })
}
