use tl_program::ir::{Expr, ExprKind, Place, Stmt, StmtKind, VariableId};

use super::Compiler;
use crate::{
    ErrorCode, Word,
    code::{Branch, Op, Operation, Slot, Source},
    fault::{Fault, abridged},
    object::Class,
};

impl Compiler<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.at(statement.span, |this| {
                this.statement(statement);
                this.pay_for_straight_code();
            });
        }
    }

    /// Statements that no jump enters from outside. Their labels get new marks, since the same
    /// statements may stand in several cells.
    pub(super) fn closed_statements(&mut self, statements: &[Stmt]) {
        self.renew_labels(statements);
        self.statements(statements);
    }

    fn renew_labels(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Label(label) => self.labels[label.0 as usize] = self.mark(),
                StmtKind::If { then, otherwise, .. } => {
                    self.renew_labels(then);
                    self.renew_labels(otherwise);
                }
                _ => {}
            }
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Assign(place, value) => self.assign(place, value),
            StmtKind::Reset(local) => {
                let slot = self.slot(VariableId::Local(*local));
                self.reset(slot, &self.routine.local(*local).ty);
            }
            StmtKind::Insert { set, position, value } => self.insert(set, position.as_ref(), value),
            StmtKind::Delete { set, position } => self.delete(set, position),
            StmtKind::Evaluate(Expr { kind: ExprKind::Call(call), .. }) => self.call(call, None),
            StmtKind::Evaluate(expr) => {
                let value = self.operand(expr);
                self.discard(value);
            }
            StmtKind::If { condition, then, otherwise } => {
                self.conditional(condition, then, otherwise)
            }
            StmtKind::Count { variable, from, to, body } => {
                self.count(variable, from, to.as_ref(), body)
            }
            StmtKind::While { condition, body } => {
                let (round, end) = (self.mark(), self.mark());
                self.bind(round);
                self.branch(condition, false, end);
                self.closed_statements(body);
                self.emit(Op::Loop(round));
                self.bind(end);
            }
            StmtKind::Label(label) => self.bind(self.labels[label.0 as usize]),
            StmtKind::Goto(label) => self.emit(Op::Loop(self.labels[label.0 as usize])),
            StmtKind::Grid(grid) => self.grid(grid),
            StmtKind::Read(places) => places.iter().for_each(|place| self.read(place)),
            StmtKind::Write(values) => {
                let types = values.iter().map(|value| value.ty.clone());
                let values = self.operands(values).into_iter().zip(types).collect();
                self.operate(Operation::Write(values));
            }
            StmtKind::Return => self.leave(),
            StmtKind::Stop => self.emit(Op::Stop),
            StmtKind::Require(condition) => {
                let holds = self.mark();
                self.branch(condition, true, holds);
                let written = self
                    .syntax
                    .slice(condition.span)
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ");
                let message = format!("`{}` requires `{}`", self.routine.name, abridged(&written));
                self.fail(Fault::new(ErrorCode::OutOfDomain, message));
                self.bind(holds);
            }
            StmtKind::Expect(_) => {}
            StmtKind::Unfinished => self.fail(Fault::new(
                ErrorCode::UnfinishedCell,
                "the run reached a cell that is still `?`",
            )),
            StmtKind::Broken => self.fail(Fault::broken()),
        }
    }

    fn conditional(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let (is_false, end) = (self.mark(), self.mark());
        self.branch(condition, false, is_false);
        self.statements(then);
        if !otherwise.is_empty() {
            self.emit(Op::Jump(end));
        }
        self.bind(is_false);
        self.statements(otherwise);
        self.bind(end);
    }

    fn count(&mut self, variable: &Place, from: &Expr, to: Option<&Expr>, body: &[Stmt]) {
        let counter = self.word_registers(2);
        let limit = counter + 1;
        self.evaluate(from, Slot::Word(counter));
        match to {
            Some(to) => self.evaluate(to, Slot::Word(limit)),
            None => self.emit(Op::Constant { to: limit, value: Word::MAX }),
        }
        let (round, end) = (self.mark(), self.mark());
        self.emit(Op::JumpIfLess(Branch { left: limit, right: counter, target: end }));
        let has_domain = self.variable(variable.variable).domain.is_some();
        let assigned_by_count = match self.slot(variable.variable) {
            Slot::Word(register) if !has_domain => {
                self.emit(Op::Move { to: register, from: counter });
                self.bind(round);
                register
            }
            _ => {
                self.bind(round);
                let path = self.path(variable, false);
                self.store(variable, &path, Source::Read(Slot::Word(counter)));
                counter
            }
        };
        self.closed_statements(body);
        self.emit(Op::Count { counter, variable: assigned_by_count, target: round });
        if to.is_none() {
            self.fail(Fault::overflow("the loop's next count", "an int"));
        }
        self.bind(end);
    }

    fn read(&mut self, place: &Place) {
        let path = self.path(place, false);
        let to = self.temporary(Class::of(&place.ty));
        self.operate(Operation::Read { to, ty: place.ty.clone() });
        self.store(place, &path, Source::Take(to));
    }
}
