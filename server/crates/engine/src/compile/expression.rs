//! Expressions, for their values.
//!
//! Only an expression's last instruction writes to its target, so that may be a variable it reads.

use tl_program::{
    Type,
    ir::{Argument, Arithmetic, Builtin, Expr, ExprKind, Node, SetOperator},
};

use super::Compiler;
use crate::{
    Word,
    code::{Applied, Index, Op, Operands, Operation, Register, Slot, Source},
    fault::Fault,
    object::{Class, Object},
    operator::{Binary, Unary},
};

/// The value of a constant that fits in an instruction.
pub(super) fn small_constant(expr: &Expr) -> Option<i32> {
    Object::word_of(expr.constant()?)?.try_into().ok()
}

impl Compiler<'_> {
    /// Where the value will be found. A variable is not copied, so use it before anything assigns.
    pub(super) fn operand(&mut self, expr: &Expr) -> Source {
        match &expr.kind {
            ExprKind::Variable(id) if self.overwritten == Some(*id) => Source::Take(self.slot(*id)),
            ExprKind::Variable(id) => Source::Read(self.slot(*id)),
            ExprKind::Constant(value) => self.constant(value, &expr.ty),
            ExprKind::Current(depth) if let Some(&slot) = self.currents.get(*depth) => {
                Source::Read(slot)
            }
            _ => Source::Take(self.in_temporary(expr)),
        }
    }

    /// An operand that will be used only once `later` has been evaluated.
    pub(super) fn operand_before(&mut self, expr: &Expr, later: Node<'_>) -> Source {
        if matches!(expr.kind, ExprKind::Variable(_)) && self.may_assign(later) {
            return Source::Take(self.in_temporary(expr));
        }
        self.operand(expr)
    }

    pub(super) fn operands(&mut self, exprs: &[Expr]) -> Vec<Source> {
        let last_to_assign = exprs.iter().rposition(|expr| self.may_assign(Node::Expr(expr)));
        let operand = |(index, expr)| match last_to_assign {
            Some(last) if index < last => Source::Take(self.in_temporary(expr)),
            _ => self.operand(expr),
        };
        exprs.iter().enumerate().map(operand).collect()
    }

    pub(super) fn in_temporary(&mut self, expr: &Expr) -> Slot {
        let slot = self.temporary(Class::of(&expr.ty));
        self.evaluate(expr, slot);
        slot
    }

    pub(super) fn word(&mut self, expr: &Expr) -> Register {
        let source = match expr.kind {
            ExprKind::Constant(_) => Source::Take(self.in_temporary(expr)),
            _ => self.operand(expr),
        };
        self.in_register(source)
    }

    pub(super) fn word_before(&mut self, expr: &Expr, later: Node<'_>) -> Register {
        if expr.constant().is_some() {
            return self.word(expr);
        }
        let source = self.operand_before(expr, later);
        self.in_register(source)
    }

    /// Whether evaluating the node may change a variable that this routine sees.
    pub(super) fn may_assign(&self, node: Node<'_>) -> bool {
        node.any(|node| match node {
            Node::Stmt(_) => true,
            Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                call.arguments.iter().any(|argument| matches!(argument, Argument::InOut(_)))
                    || !self.program.routine(call.routine).effects.assigned_globals.is_empty()
            }
            _ => false,
        })
    }

    pub(super) fn evaluate(&mut self, expr: &Expr, to: Slot) {
        self.at(expr.span, |this| this.evaluate_here(expr, to));
    }

    fn evaluate_here(&mut self, expr: &Expr, to: Slot) {
        match &expr.kind {
            ExprKind::Constant(value) => self.load_constant(to, value, &expr.ty),
            ExprKind::Variable(_) => {
                let from = self.operand(expr);
                self.copy(to, from);
            }
            ExprKind::Current(depth) => match self.currents.get(*depth) {
                Some(&slot) => self.copy(to, Source::Read(slot)),
                None => self.fail(Fault::broken()),
            },
            ExprKind::Coalesce(left, right) => self.coalesce(left, right, to),
            ExprKind::Iterate(iteration) => self.iterate(iteration, &expr.ty, to),
            ExprKind::Feel(code, arguments) => {
                self.apply(Applied::Feel(code.clone()), arguments, &expr.ty, to)
            }
            ExprKind::Tuple(parts) | ExprKind::Set(parts) => {
                let parts = self.operands(parts).into();
                self.operate(Operation::Collect { to, class: Class::of_parts(&expr.ty), parts });
            }
            ExprKind::Component(..) | ExprKind::Element(..) => self.part(expr, to),
            ExprKind::Convert(operand) => self.convert(operand, &expr.ty, to),
            ExprKind::Negate(operand) => self.unary(Unary::Negate, operand, to),
            ExprKind::Arithmetic(operator, left, right) if expr.ty.is_calendar() => {
                let days = self.word_register();
                self.arithmetic(*operator, left, right, Slot::Word(days));
                let operand = Source::Read(Slot::Word(days));
                self.operate(Operation::Unary {
                    to,
                    operator: Unary::Within(expr.ty.clone()),
                    operand,
                });
            }
            ExprKind::Arithmetic(operator, left, right) => {
                self.arithmetic(*operator, left, right, to)
            }
            ExprKind::Not(_)
            | ExprKind::Logic(..)
            | ExprKind::Compare(..)
            | ExprKind::EqualOrEnd(..)
            | ExprKind::Passes(..) => {
                self.truth(to, |this, target| this.branch(expr, false, target))
            }
            ExprKind::Sets(operator, left, right) => self.sets(*operator, left, right, to),
            ExprKind::Builtin(builtin, arguments) => {
                self.builtin(*builtin, arguments, &expr.ty, to)
            }
            ExprKind::Call(call) => self.call(call, Some(to)),
            ExprKind::Try(call) => self.tried_call(call, to),
            ExprKind::Block(body, value) => {
                self.closed_statements(body);
                self.evaluate(value, to);
            }
            ExprKind::Undefined(words) => {
                self.fail(Fault::bad_input(format!(
                    "`{words}` is not defined yet: the table is a draft"
                )));
            }
            ExprKind::Broken => self.fail(Fault::broken()),
        }
    }

    /// Has `emit` write a word to a register, and from there to `to` if that is another place.
    pub(super) fn through_word(&mut self, to: Slot, emit: impl FnOnce(&mut Self, Register)) {
        let register = if let Slot::Word(register) = to { register } else { self.word_register() };
        emit(self, register);
        self.copy(to, Source::Read(Slot::Word(register)));
    }

    fn unary(&mut self, operator: Unary, operand: &Expr, to: Slot) {
        let operand = self.operand(operand);
        self.operate(Operation::Unary { to, operator, operand });
    }

    fn binary(&mut self, operator: Binary, left: &Expr, right: &Expr, to: Slot) {
        let left = self.operand_before(left, Node::Expr(right));
        let right = self.operand(right);
        self.operate(Operation::Binary { to, operator, left, right });
    }

    fn convert(&mut self, operand: &Expr, ty: &Type, to: Slot) {
        let may_fail = Class::of(&operand.ty) == Class::Object && !matches!(ty, Type::Optional(_));
        let keeps_form = operand.ty.required() == ty.required()
            || *ty.required() == Type::Int && operand.ty != Type::Any;
        if keeps_form && !may_fail {
            return self.evaluate(operand, to);
        }
        self.unary(Unary::Convert { from: operand.ty.clone(), to: ty.clone() }, operand, to);
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Expr, right: &Expr, to: Slot) {
        type Forms = (fn(Operands<Register>) -> Op, fn(Operands<i32>) -> Op);
        let (with_register, with_constant): Forms = match operator {
            _ if Class::of(&left.ty) == Class::Object => {
                return self.binary(Binary::Arithmetic(operator), left, right, to);
            }
            Arithmetic::Power => return self.binary(Binary::Arithmetic(operator), left, right, to),
            Arithmetic::Add => (Op::Add, Op::AddConstant),
            Arithmetic::Subtract => (Op::Subtract, Op::SubtractConstant),
            Arithmetic::Multiply => (Op::Multiply, Op::MultiplyConstant),
            Arithmetic::Divide => (Op::Divide, Op::DivideConstant),
            Arithmetic::Modulo => (Op::Modulo, Op::ModuloConstant),
        };
        let commutes = matches!(operator, Arithmetic::Add | Arithmetic::Multiply);
        let (left, right) =
            if commutes && left.constant().is_some() { (right, left) } else { (left, right) };
        self.through_word(to, |this, to| {
            let left = this.word_before(left, Node::Expr(right));
            let op = match small_constant(right) {
                Some(right) => with_constant(Operands { to, left, right }),
                None => with_register(Operands { to, left, right: this.word(right) }),
            };
            this.emit(op);
        });
    }

    fn sets(&mut self, operator: SetOperator, left: &Expr, right: &Expr, to: Slot) {
        let class = Class::of_parts(&left.ty);
        match (operator, &left.kind, &right.kind) {
            (SetOperator::Union, _, ExprKind::Set(one)) if one.len() == 1 => {
                self.binary(Binary::Append(class), left, &one[0], to);
            }
            (SetOperator::Union, ExprKind::Set(one), _) if one.len() == 1 => {
                self.binary(Binary::Prepend(class), &one[0], right, to);
            }
            _ => self.binary(Binary::Sets(operator), left, right, to),
        }
    }

    fn apply(&mut self, function: Applied, arguments: &[Expr], ty: &Type, to: Slot) {
        let types = arguments.iter().map(|argument| argument.ty.clone());
        let arguments = self.operands(arguments).into_iter().zip(types).collect();
        self.operate(Operation::Apply { to, function, arguments, ty: ty.clone() });
    }

    /// Those that loops spend their time on, or that may take much memory, work on objects.
    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], ty: &Type, to: Slot) {
        match (builtin, arguments) {
            (Builtin::Abs, [number]) => self.unary(Unary::Abs, number, to),
            (Builtin::Floor, [number]) => self.unary(Unary::Floor, number, to),
            (Builtin::Ceil, [number]) => self.unary(Unary::Ceil, number, to),
            (Builtin::Range, [low, high]) => self.binary(Binary::Range, low, high, to),
            (Builtin::Tail, [set]) => self.unary(Unary::Tail, set, to),
            (Builtin::Card, [set]) => {
                let operand = self.operand(set);
                match operand.object_register() {
                    Some(set) => self.through_word(to, |this, to| this.emit(Op::Card { to, set })),
                    None => self.operate(Operation::Unary { to, operator: Unary::Card, operand }),
                }
            }
            (Builtin::Min, [a, b]) => self.binary(Binary::Min, a, b, to),
            (Builtin::Max, [a, b]) => self.binary(Binary::Max, a, b, to),
            (Builtin::Round, [number, places]) => self.binary(Binary::Round, number, places, to),
            (Builtin::Repeat, [element, count]) => {
                self.binary(Binary::Repeat(Class::of(&element.ty)), element, count, to);
            }
            (Builtin::Subscript, [_, _, _]) => {
                self.through_word(to, |this, to| this.subscript(arguments, to));
            }
            _ => self.apply(Applied::Builtin(builtin), arguments, ty, to),
        }
    }

    /// From `index`, `low` and `high`.
    fn subscript(&mut self, arguments: &[Expr], to: Register) {
        let operands = self.operands(arguments);
        let (index, low, high) = (self.in_register(operands[0]), operands[1], operands[2]);
        let bounds = small_constant(&arguments[1]).zip(small_constant(&arguments[2]));
        if let Some((low, high)) = bounds {
            self.emit(Op::SkipIfWithin { value: index, low, high });
        }
        self.operate(Operation::CheckBounds { index, low: low.kept(), high });
        match bounds.and_then(|(low, _)| (1 - Word::from(low)).try_into().ok()) {
            Some(right) => self.emit(Op::AddConstant(Operands { to, left: index, right })),
            None => {
                let (offset, right) = (self.word_register(), self.in_register(low));
                self.emit(Op::Subtract(Operands { to: offset, left: index, right }));
                self.emit(Op::AddConstant(Operands { to, left: offset, right: 1 }));
            }
        }
    }

    /// Reads `U[i](2)` in one go, with no copy of `U[i]` in between.
    fn part(&mut self, expr: &Expr, to: Slot) {
        let (mut whole, mut steps) = (expr, Vec::new());
        let mut later = None;
        while let ExprKind::Component(inner, _) | ExprKind::Element(inner, _) = &whole.kind {
            steps.push(&whole.kind);
            let step = std::mem::replace(&mut whole, inner);
            if let ExprKind::Element(_, index) = &step.kind
                && self.may_assign(Node::Expr(index))
            {
                later = Some(Node::Expr(index));
                break;
            }
        }
        // The last index goes into what the expression's own operand is.
        let (ExprKind::Component(holder, _) | ExprKind::Element(holder, _)) = &expr.kind else {
            return;
        };
        let holds_words = Class::of_parts(&holder.ty) == Class::Word;
        let whole = match later {
            Some(later) => self.operand_before(whole, later),
            None => self.operand(whole),
        };
        let index = |step: &&ExprKind| match step {
            ExprKind::Element(_, index) => self.index(index),
            ExprKind::Component(_, offset) => Index::Fixed(*offset as u32 + 1),
            _ => Index::Fixed(0),
        };
        let indices: Box<[_]> = steps.iter().rev().map(index).collect();
        match (whole.object_register().filter(|_| holds_words), &*indices) {
            (Some(set), &[Index::Register(index)]) => {
                self.through_word(to, |this, to| this.emit(Op::Element { to, set, index }));
            }
            (Some(set), &[Index::Fixed(index)]) => {
                self.through_word(to, |this, to| this.emit(Op::Component { to, set, index }));
            }
            (Some(set), &[Index::Register(outer), inner]) if self.top.words < u16::MAX.into() => {
                self.through_word(to, |this, to| {
                    let to = to as u16;
                    this.emit(match inner {
                        Index::Register(index) => Op::ElementOfElement { to, set, outer, index },
                        Index::Fixed(index) => Op::ComponentOfElement { to, set, outer, index },
                    });
                });
            }
            _ => self.operate(Operation::Load { to, whole, indices }),
        }
    }

    fn index(&mut self, index: &Expr) -> Index {
        match small_constant(index).and_then(|index| index.try_into().ok()) {
            Some(index) => Index::Fixed(index),
            None => Index::Register(self.word(index)),
        }
    }
}
