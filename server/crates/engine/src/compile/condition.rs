//! Conditions and tests, as jumps. Each function jumps to `target` if the outcome is `when`.

use tl_program::{
    Type, Value,
    ir::{Comparison, Expr, ExprKind, Logic, Node, RoutineKind, Stmt, StmtKind, Test, TextTest},
    text,
};

use super::{Compiler, expression::small_constant};
use crate::{
    code::{Address, Branch, Op, Operation, Register, Slot, Source},
    fault::Fault,
    filter::Filter,
    line::Line,
    object::Class,
    operator::{Binary, Unary},
};

/// What a test is applied to.
#[derive(Clone, Copy)]
pub(super) struct Subject<'ir> {
    pub value: Source,
    pub ty: &'ir Type,
}

impl Compiler<'_> {
    /// Gives `to` the truth of a condition, from code that jumps where it is false.
    pub(super) fn truth(&mut self, to: Slot, jump_if_false: impl FnOnce(&mut Self, Address)) {
        let (is_false, end) = (self.mark(), self.mark());
        self.through_word(to, |this, to| {
            jump_if_false(this, is_false);
            this.emit(Op::Constant { to, value: 1 });
            this.emit(Op::Jump(end));
            this.bind(is_false);
            this.emit(Op::Constant { to, value: 0 });
            this.bind(end);
        });
    }

    pub(super) fn branch(&mut self, condition: &Expr, when: bool, target: Address) {
        self.at(condition.span, |this| this.branch_here(condition, when, target));
    }

    fn branch_here(&mut self, condition: &Expr, when: bool, target: Address) {
        match &condition.kind {
            ExprKind::Constant(Value::Bool(outcome)) if *outcome == when => {
                self.emit(Op::Jump(target))
            }
            ExprKind::Constant(Value::Bool(_)) => {}
            ExprKind::Not(operand) => self.branch(operand, !when, target),
            ExprKind::Logic(Logic::Iff, left, right) => {
                self.compare(Comparison::Equal, left, right, when, target);
            }
            ExprKind::Logic(logic, left, right) => {
                let (deciding_left, outcome) = (*logic == Logic::Or, *logic != Logic::And);
                let end = self.mark();
                self.branch(left, deciding_left, if outcome == when { target } else { end });
                self.branch(right, when, target);
                self.bind(end);
            }
            ExprKind::Compare(comparison, left, right) => {
                self.compare(*comparison, left, right, when, target);
            }
            ExprKind::EqualOrEnd(left, right) => self.equal_or_end(left, right, when, target),
            ExprKind::Passes(subject, test) => self.passes(subject, test, when, target),
            ExprKind::Block(body, value) => {
                self.closed_statements(body);
                self.branch(value, when, target);
            }
            _ => {
                let flag = self.word(condition);
                self.branch_on(flag, when, target);
            }
        }
    }

    pub(super) fn branch_on(&mut self, flag: Register, when: bool, target: Address) {
        let jump = if when { Op::JumpIfNotEqualConstant } else { Op::JumpIfEqualConstant };
        self.emit(jump(Branch { left: flag, right: 0, target }));
    }

    pub(super) fn branch_on_operation(
        &mut self,
        when: bool,
        target: Address,
        operation: impl FnOnce(Slot) -> Operation,
    ) {
        let flag = self.word_register();
        self.operate(operation(Slot::Word(flag)));
        self.branch_on(flag, when, target);
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        when: bool,
        target: Address,
    ) {
        if left.constant().is_some() && right.constant().is_none() {
            return self.compare(comparison.mirrored(), right, left, when, target);
        }
        let subject = Subject { value: self.operand_before(left, Node::Expr(right)), ty: &left.ty };
        self.compare_subject(comparison, subject, right, when, target);
    }

    fn compare_subject(
        &mut self,
        comparison: Comparison,
        subject: Subject<'_>,
        right: &Expr,
        when: bool,
        target: Address,
    ) {
        if Class::of(subject.ty) == Class::Object {
            let (operator, left, right) =
                (Binary::Compare(comparison), subject.value, self.operand(right));
            return self.branch_on_operation(when, target, |to| Operation::Binary {
                to,
                operator,
                left,
                right,
            });
        }
        let comparison = if when { comparison } else { comparison.opposite() };
        let left = self.in_register(subject.value);
        let with_constant = small_constant(right)
            .and_then(|right| jump_on_constant(comparison, left, right, target));
        let op = with_constant
            .unwrap_or_else(|| jump_on_words(comparison, left, self.word(right), target));
        self.emit(op);
    }

    fn equal_or_end(&mut self, left: &Expr, right: &Expr, when: bool, target: Address) {
        let end = self.mark();
        let unequal = if when { end } else { target };
        let (left_value, left_end) = self.element_or_end(left, Some(right));
        let (right_value, right_end) = self.element_or_end(right, None);
        match (left_end, right_end) {
            (Some(left), Some(right)) => {
                self.emit(Op::JumpIfNotEqual(Branch { left, right, target: unequal }))
            }
            (Some(end), None) | (None, Some(end)) => self.branch_on(end, true, unequal),
            (None, None) => {}
        }
        if right.constant().is_some() {
            let subject = Subject { value: left_value, ty: &left.ty };
            self.compare_subject(Comparison::Equal, subject, right, when, target);
        } else if Class::of(&left.ty) == Class::Word {
            let (left, right) = (self.in_register(left_value), self.in_register(right_value));
            let comparison = if when { Comparison::Equal } else { Comparison::NotEqual };
            self.emit(jump_on_words(comparison, left, right, target));
        } else {
            let (operator, left, right) =
                (Binary::Compare(Comparison::Equal), left_value, right_value);
            self.branch_on_operation(when, target, |to| Operation::Binary {
                to,
                operator,
                left,
                right,
            });
        }
        self.bind(end);
    }

    /// The value and, for an element, the register that says whether it is an end instead.
    fn element_or_end(&mut self, expr: &Expr, later: Option<&Expr>) -> (Source, Option<Register>) {
        let ExprKind::Element(set, index) = &expr.kind else {
            return match later {
                Some(later) => (self.operand_before(expr, Node::Expr(later)), None),
                None => (self.operand(expr), None),
            };
        };
        let (to, end) = (self.temporary(Class::of(&expr.ty)), self.word_register());
        self.at(expr.span, |this| {
            let (set, index) = (this.operand_before(set, Node::Expr(index)), this.word(index));
            if let (Slot::Word(to), Some(set)) = (to, set.object_register()) {
                this.emit(Op::Constant { to: end, value: 0 });
                this.emit(Op::TryElement { to, set, index });
            }
            this.operate(Operation::ElementOrEnd { to, end, set, index });
        });
        (Source::Take(to), Some(end))
    }

    fn passes(&mut self, subject: &Expr, test: &Test, when: bool, target: Address) {
        let value = self.operand_before(subject, Node::Test(test));
        let subject = Subject { value: value.kept(), ty: &subject.ty };
        if !matches!(value, Source::Take(Slot::Object(_))) {
            return self.test(Some(subject), test, when, target);
        }
        let flag = self.word_register();
        self.truth(Slot::Word(flag), |this, target| this.test(Some(subject), test, false, target));
        self.discard(value);
        self.branch_on(flag, when, target);
    }

    pub(super) fn test(
        &mut self,
        subject: Option<Subject<'_>>,
        test: &Test,
        when: bool,
        target: Address,
    ) {
        /// Up to here, one comparison after another is quicker than a search.
        const FEW: usize = 4;
        let end = self.mark();
        let is_long = match test {
            Test::AnyOf(tests) => tests.len() > FEW,
            test => matches!(test, Test::In(_)),
        };
        self.scoped(|this| match (test, subject) {
            (_, Some(Subject { value: operand, ty })) if is_long && Line::decides(ty, test) => {
                let operator = Unary::Passes(Filter::of_test(test, ty));
                this.branch_on_operation(when, target, |to| Operation::Unary {
                    to,
                    operator,
                    operand,
                });
            }
            (Test::Holds(condition), _) => this.branch(condition, when, target),
            (Test::Not(test), _) => this.test(subject, test, !when, target),
            (Test::AnyOf(tests), _) => {
                for test in tests {
                    this.test(subject, test, true, if when { target } else { end });
                }
                if !when {
                    this.emit(Op::Jump(target));
                }
            }
            (Test::Compare(comparison, right), Some(subject)) => {
                this.compare_subject(*comparison, subject, right, when, target);
            }
            (Test::Range(bounds), Some(subject)) => {
                let [low, high] = &**bounds;
                let outside = if when { end } else { target };
                this.compare_subject(low.order().mirrored(), subject, &low.value, false, outside);
                this.compare_subject(high.order(), subject, &high.value, when, target);
            }
            (Test::In(set), Some(Subject { value: left, .. })) => {
                let (operator, right) = (Binary::In, this.operand(set));
                this.branch_on_operation(when, target, |to| Operation::Binary {
                    to,
                    operator,
                    left,
                    right,
                });
            }
            (Test::Text(TextTest::Matches, pattern), Some(Subject { value: operand, .. }))
                if let Some(Value::Text(source)) = pattern.constant()
                    && let Ok(pattern) = text::pattern(source) =>
            {
                let operator = Unary::Matches(pattern);
                this.branch_on_operation(when, target, |to| Operation::Unary {
                    to,
                    operator,
                    operand,
                });
            }
            (Test::Text(test, operand), Some(Subject { value: left, .. })) => {
                let (operator, right) = (Binary::Text(*test), this.operand(operand));
                this.branch_on_operation(when, target, |to| Operation::Binary {
                    to,
                    operator,
                    left,
                    right,
                });
            }
            (_, None) => this.fail(Fault::broken()),
        });
        self.bind(end);
    }

    /// Compiles the body of a `test` that is one comparison, so that a failure keeps both sides.
    pub(super) fn compared_test(&mut self) -> bool {
        let routine = self.routine;
        let (RoutineKind::Test, [Stmt { kind: StmtKind::Assign(output, test), .. }]) =
            (routine.kind, &*routine.body)
        else {
            return false;
        };
        let ExprKind::Compare(comparison, left, right) = &test.kind else { return false };
        let (comparison, ty) = (*comparison, left.ty.clone());
        let left = Source::Read(self.in_temporary(left));
        let right = Source::Read(self.in_temporary(right));
        let (to, passed) = (self.slot(output.variable), self.mark());
        self.operate(Operation::Binary { to, operator: Binary::Compare(comparison), left, right });
        let flag = self.in_register(Source::Read(to));
        self.branch_on(flag, true, passed);
        self.operate(Operation::Mismatch { left, comparison, right, ty });
        self.bind(passed);
        true
    }
}

pub(super) fn jump_on_words(
    comparison: Comparison,
    left: Register,
    right: Register,
    target: Address,
) -> Op {
    let branch = Branch { left, right, target };
    match comparison {
        Comparison::Equal => Op::JumpIfEqual(branch),
        Comparison::NotEqual => Op::JumpIfNotEqual(branch),
        Comparison::Less => Op::JumpIfLess(branch),
        Comparison::LessOrEqual => Op::JumpIfLessOrEqual(branch),
        greater => jump_on_words(greater.mirrored(), right, left, target),
    }
}

pub(super) fn jump_on_constant(
    comparison: Comparison,
    left: Register,
    right: i32,
    target: Address,
) -> Option<Op> {
    let branch = |right| Branch { left, right, target };
    Some(match comparison {
        Comparison::Equal => Op::JumpIfEqualConstant(branch(right)),
        Comparison::NotEqual => Op::JumpIfNotEqualConstant(branch(right)),
        Comparison::Less => Op::JumpIfLessConstant(branch(right)),
        Comparison::LessOrEqual => Op::JumpIfLessConstant(branch(right.checked_add(1)?)),
        Comparison::Greater => Op::JumpIfGreaterConstant(branch(right)),
        Comparison::GreaterOrEqual => Op::JumpIfGreaterConstant(branch(right.checked_sub(1)?)),
    })
}
