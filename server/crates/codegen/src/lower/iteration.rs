//! The expressions that evaluate an operand only sometimes, or many times. C has none of them.

use tl_program::{
    Type, Value,
    ir::{Argument, Comparison, Expr, ExprKind, Iteration, IterationKind},
};

use super::Lowering;
use crate::{
    code::{Code, Form},
    dialect::Dialect,
    steps::Step,
};

impl<D: Dialect> Lowering<'_, '_, D> {
    pub(super) fn coalesce(&mut self, left: &Expr, right: &Expr) -> Code {
        let (first, value) = (self.expr(left), Code::fixed(self.temporary("value", &left.ty)));
        self.push(Step::Assign(value.text.clone(), first.text));
        let (mut steps, second) = self.apart(|this| this.expr(right));
        steps.push(Step::Assign(value.text.clone(), second.text));
        let is_null = D::compare(Comparison::Equal, &value, &D::constant(&Value::Null), &left.ty);
        self.push(Step::If(is_null.text, steps, Vec::new()));
        Code { is_shared: first.is_shared || second.is_shared, ..value }
    }

    pub(super) fn iterate(&mut self, iteration: &Iteration, ty: &Type) -> Code {
        let Iteration { kind, set, filter, body } = iteration;
        let elements = self.expr(set);
        let elements = self.hold(D::owned(elements, &set.ty), "elements", &set.ty);
        let [index, current, result] =
            [("index", &Type::Int), ("each", set.ty.element().unwrap_or(ty)), ("result", ty)]
                .map(|(name, ty)| Code::fixed(self.temporary(name, ty)));
        let has_more =
            Code::infix(&index, "<", &Code::call("len", std::slice::from_ref(&elements)));
        let (first, goes_on) = match kind {
            IterationKind::Collect => (Value::Set([].into()), has_more),
            IterationKind::Some => {
                (Value::Bool(false), Code::joined(&[has_more, D::not(&result)], D::AND))
            }
            IterationKind::Every => {
                (Value::Bool(true), Code::joined(&[has_more, result.clone()], D::AND))
            }
        };
        self.push(Step::Assign(result.text.clone(), D::constant(&first).text));
        self.push(Step::Assign(index.text.clone(), "0".into()));

        self.currents.push(Code { is_shared: true, ..current.clone() });
        let (round, ()) = self.apart(|this| {
            this.push(Step::Assign(
                current.text,
                format!("{}[{}]", elements.operand(), index.text),
            ));
            this.push(Step::Do(format!("{} += 1", index.text)));
            let is_kept = filter.as_ref().map(|filter| this.condition(filter, true));
            let (mut steps, value) = this.apart(|this| this.expr(body));
            steps.push(match kind {
                IterationKind::Collect => {
                    Step::Do(format!("{}.append({})", result.text, D::owned(value, &body.ty).text))
                }
                IterationKind::Some | IterationKind::Every => {
                    Step::Assign(result.text.clone(), value.text)
                }
            });
            match is_kept {
                Some(is_kept) => this.push(Step::If(is_kept.text, steps, Vec::new())),
                None => this.extend(steps),
            }
        });
        self.currents.pop();
        self.push(Step::While(goes_on.text, round));
        if *ty == Type::Text { Code::call("\"\".join", &[result]) } else { result }
    }

    /// The arguments are evaluated first, since `try` does not cover their failures.
    pub(super) fn tried_call(&mut self, tried: &Expr, ty: &Type) -> Code {
        let ExprKind::Call(call) = &tried.kind else { return self.expr(tried) };
        let values = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Value(value) => Some(value),
            Argument::InOut(_) => None,
        });
        let values = Vec::from_iter(values);
        let codes = self.operands(&values).into_iter().zip(values);
        let arguments =
            Vec::from_iter(codes.map(|(code, value)| self.hold(code, "argument", &value.ty)));
        let entry =
            call.entry.map(|label| &*self.outline.program.routine(call.routine).label(label).name);
        let call = self.dialect.call(call.routine, &arguments, entry);
        let later = Code::of(format!("lambda: {}", call.text), Form::Loose, &[]);
        self.hold(D::helper("tried", &[later]), "result", ty)
    }
}
