//! A grid's condition rows.

use rustc_hash::FxHashMap;
use tl_syntax::{Span, Symbol};

use super::{
    Lowerer, Mode,
    convert::widen,
    draft::settle,
    test::{Subject, finish},
};
use crate::{
    Finding, Type,
    ast::{self, Cell as Written, ExprKind as Syntax},
    ir::{Cell, Condition, ConditionCell, Expr, ExprKind, LabelKind, Test},
};

impl<'a> Lowerer<'a> {
    pub(super) fn condition_row(&mut self, row: &'a ast::Condition) -> Condition {
        let stub = row.stub.span;
        let value = row
            .subject
            .as_ref()
            .map(|source| self.drafted([stub, Span::default()], |lowerer| lowerer.expr(source)));
        let is_undefined =
            value.as_ref().is_some_and(|value| matches!(value.kind, ExprKind::Undefined(_)));
        let ty = value.as_ref().map_or(&Type::Unknown, |value| &value.ty);
        let are_marks_capital = self.are_marks_capital(&row.tests);
        let mut subject =
            Subject { in_cell: true, is_undefined, are_marks_capital, ..Subject::of(ty) };

        let mut tests: Vec<Option<Test>> = Vec::with_capacity(row.tests.len());
        let mut faults = FxHashMap::default();
        for &(cell, span) in &row.cells {
            let (Written::Test(index) | Written::Whole(index)) = cell else { continue };
            if (index as usize) < tests.len() {
                self.repeat_fault(faults.get(&index), span);
                continue;
            }
            let checkpoint = self.checkpoint();
            let (source, value) = (
                &row.tests[index as usize],
                value.as_ref().filter(|_| cell == Written::Test(index)),
            );
            tests.push(self.in_cell(span, |lowerer| {
                lowerer.cell_test(source, [stub, span], value, &mut subject)
            }));
            faults
                .extend(self.findings.get(checkpoint.findings).map(|fault| (index, fault.clone())));
        }

        let beside = if subject.joined == Type::Unknown { &Type::Bool } else { &subject.joined };
        let value = value.map(|value| settle(value, beside));
        let ty = value
            .as_ref()
            .and_then(|value| value.ty.join(&subject.joined).filter(|_| value.ty != Type::Unknown));
        let value = value.map(|value| widen(value, ty.as_ref().unwrap_or(&Type::Unknown)));
        let has_subject = !tests.iter().any(|test| matches!(test, Some(Test::Holds(_))));
        let finished = |test: Option<Test>| match (test?, &value, &ty) {
            (test @ Test::Holds(_), ..) => Some(test),
            (test, _, Some(ty)) if has_subject => Some(finish(test, ty)),
            (test, Some(value), Some(ty)) => {
                let passes = ExprKind::Passes(value.clone().into(), finish(test, ty).into());
                Some(Test::Holds(Expr::new(passes, Type::Bool, value.span)))
            }
            _ => None,
        };
        let tests: Vec<_> = tests
            .into_iter()
            .map(finished)
            .map(|test| test.map_or(Cell::Broken, |test| Cell::Test(test.into())))
            .collect();
        // Tests are numbered in the order of their first cells.
        let mut unseen = 0;
        let cell = |&(cell, span): &(Written, Span)| ConditionCell {
            is_repeat: match cell {
                Written::Test(index) | Written::Whole(index) => {
                    let is_new = index >= unseen;
                    unseen = unseen.max(index + 1);
                    !is_new && (has_subject || cell == Written::Whole(index))
                }
                _ => false,
            },
            kind: match cell {
                Written::Blank | Written::Serves => Cell::Blank,
                Written::Dash => Cell::Dash,
                Written::Test(index) | Written::Whole(index)
                    if has_subject || cell == Written::Whole(index) =>
                {
                    tests[index as usize].clone()
                }
                // Such a test holds the subject, so it is no constant that cells may share.
                Written::Test(index) | Written::Whole(index) => match &tests[index as usize] {
                    Cell::Test(test) => Cell::Test(Test::clone(test).into()),
                    other => other.clone(),
                },
                Written::Broken => Cell::Broken,
            },
            span: self.span(span),
        };
        let cells = row.cells.iter().map(cell).collect();
        Condition {
            label: self.row_label(&row.stub, LabelKind::Condition),
            stub: self.text(stub).into(),
            span: self.span(stub),
            subject: value.filter(|_| has_subject),
            cells,
        }
    }

    /// Cells that share a test share its fault, and each shows it.
    fn repeat_fault(&mut self, fault: Option<&Finding>, cell: Span) {
        if let Some(mut fault) = fault.filter(|_| self.here().is_routine).cloned() {
            fault.place.location.span = cell;
            self.findings.push(fault);
        }
    }

    /// A test of `value`; without one, `source` is the stub and the cell as one condition.
    fn cell_test(
        &mut self,
        source: &'a ast::Expr,
        text: [Span; 2],
        value: Option<&Expr>,
        subject: &mut Subject,
    ) -> Option<Test> {
        let whole = match (value, &source.kind) {
            (None, _) => self.drafted(text, |lowerer| lowerer.condition(source)),
            (Some(value), Syntax::Test(symbol @ (Symbol::Subset | Symbol::NotSubset), set)) => self
                .drafted(text, |lowerer| {
                    let set = lowerer.expr(set);
                    lowerer.operate(*symbol, value.clone(), set, source.span)
                }),
            (Some(_), _) => {
                let (checkpoint, undefined_before) = (self.checkpoint(), self.undefined_count);
                let mode = Mode { allows_undefined: self.is_draft(), ..self.mode };
                let test = self.in_mode(mode, |lowerer| lowerer.test(source, subject));
                if test.is_some() || self.undefined_count == undefined_before {
                    return test;
                }
                self.undo(checkpoint);
                self.undefined_value(
                    text.map(|span| self.text(span)).join(" ").into(),
                    self.span(source.span),
                )
            }
        };
        (whole.kind != ExprKind::Broken).then(|| Test::Holds(widen(whole, &Type::Bool)))
    }
}
