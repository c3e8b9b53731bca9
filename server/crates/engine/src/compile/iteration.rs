//! The expressions that evaluate an operand only sometimes, or many times.

use tl_program::{
    Type, Value,
    ir::{Comparison, Expr, Iteration, IterationKind},
};

use super::Compiler;
use crate::{
    code::{Branch, Index, Op, Operands, Operation, Path, Slot, Source},
    object::Class,
    operator::Binary,
};

impl Compiler<'_> {
    pub(super) fn coalesce(&mut self, left: &Expr, right: &Expr, to: Slot) {
        let (left, is_null, end) = (self.in_temporary(left), self.mark(), self.mark());
        let (operator, null) =
            (Binary::Compare(Comparison::Equal), self.constant(&Value::Null, &Type::Null));
        self.branch_on_operation(true, is_null, |to| Operation::Binary {
            to,
            operator,
            left: Source::Read(left),
            right: null,
        });
        self.copy(to, Source::Take(left));
        self.emit(Op::Jump(end));
        self.bind(is_null);
        self.evaluate(right, to);
        self.bind(end);
    }

    pub(super) fn iterate(
        &mut self,
        Iteration { kind, set, filter, body }: &Iteration,
        ty: &Type,
        to: Slot,
    ) {
        // A variable that the text reads once is read in every round.
        let overwritten = self.overwritten.take();
        let (elements, result) = (self.object_register(), self.temporary(Class::of(ty)));
        let (index, count) = (self.word_register(), self.word_register());
        let current = self.temporary(Class::of_parts(&set.ty));
        self.evaluate(set, Slot::Object(elements));
        match kind {
            IterationKind::Collect => self.reset(result, ty),
            _ => self.load_constant(result, &Value::Bool(*kind == IterationKind::Every), ty),
        }
        self.emit(Op::Constant { to: index, value: 0 });
        self.emit(Op::Card { to: count, set: elements });

        let (round, next, end) = (self.mark(), self.mark(), self.mark());
        self.bind(round);
        self.emit(Op::JumpIfEqual(Branch { left: index, right: count, target: end }));
        self.emit(Op::AddConstant(Operands { to: index, left: index, right: 1 }));
        match current {
            Slot::Word(to) => self.emit(Op::Element { to, set: elements, index }),
            to => {
                let whole = Source::Read(Slot::Object(elements));
                self.operate(Operation::Load {
                    to,
                    whole,
                    indices: [Index::Register(index)].into(),
                });
            }
        }
        self.currents.push(current);
        if let Some(filter) = filter {
            self.branch(filter, false, next);
        }
        if *kind == IterationKind::Collect {
            let (value, set) = (self.operand(body), Path { variable: result, indices: [].into() });
            self.operate(Operation::Insert { set, index: None, value, class: Class::of_parts(ty) });
        } else {
            let deciding = *kind == IterationKind::Some;
            self.branch(body, !deciding, next);
            self.load_constant(result, &Value::Bool(deciding), ty);
            self.emit(Op::Jump(end));
        }
        self.currents.pop();
        self.bind(next);
        self.emit(Op::Loop(round));

        self.bind(end);
        self.discard(Source::Take(Slot::Object(elements)));
        self.discard(Source::Take(current));
        self.copy(to, Source::Take(result));
        self.overwritten = overwritten;
    }
}
