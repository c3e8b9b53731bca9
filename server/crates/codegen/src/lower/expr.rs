//! Expressions as code, with the steps that must run before them.

use tl_program::{
    Type, Value,
    ir::{Argument, Call, Comparison, Expr, ExprKind, Logic, Node, Variable, VariableId},
};

use super::Lowering;
use crate::{
    code::{Code, EvaluationKind},
    dialect::Dialect,
    steps::Step,
};

/// A deeper expression is cut up with temporaries.
const DEEPEST: usize = 20;

/// An operand that was lowered apart from those before it.
pub(super) struct Operand {
    pub steps: Vec<Step>,
    pub code: Code,
    pub ty: Type,
}

impl<'program, D: Dialect> Lowering<'_, 'program, D> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Code {
        let code = match &expr.kind {
            ExprKind::Constant(value) => D::constant(value),
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Not(_)
            | ExprKind::Logic(..)
            | ExprKind::Compare(..)
            | ExprKind::Passes(..) => self.condition(expr, true),
            ExprKind::EqualOrEnd(left, right) => {
                let operands = [left, right].map(|operand| self.element_or_end(operand));
                let codes = self.in_order(operands.into());
                Code::infix(&codes[0], "==", &codes[1])
            }
            ExprKind::Call(call) => self.call(call, Some(&expr.ty)),
            ExprKind::Try(call) => self.tried_call(call, &expr.ty),
            ExprKind::Coalesce(left, right) => self.coalesce(left, right),
            ExprKind::Iterate(iteration) => self.iterate(iteration, &expr.ty),
            ExprKind::Current(depth) if let Some(current) = self.currents.get(*depth) => {
                current.clone()
            }
            ExprKind::Block(body, value) => {
                self.closed(body);
                self.expr(value)
            }
            ExprKind::Undefined(words) => {
                self.failing("bad-input", &format!("`{words}` is not defined"), expr)
            }
            ExprKind::Broken => self.failing("broken-code", "this code has an error", expr),
            _ => {
                let mut operands = Vec::new();
                Node::Expr(expr).for_each_child(&mut |child| {
                    if let Node::Expr(operand) = child {
                        operands.push(operand);
                    }
                });
                D::operation(expr, &self.operands(&operands))
            }
        };
        self.shallow(code, &expr.ty)
    }

    fn shallow(&mut self, code: Code, ty: &Type) -> Code {
        if code.depth > DEEPEST { self.hold(code, "value", ty) } else { code }
    }

    fn failing(&mut self, code: &str, message: &str, expr: &Expr) -> Code {
        self.push(Self::failure(code, message));
        D::constant(&expr.ty.zero())
    }

    pub(super) fn declaration(&self, variable: VariableId) -> &'program Variable {
        match variable {
            VariableId::Local(local) => self.function.routine.local(local),
            VariableId::Global(global) => self.outline.program.global(global),
        }
    }

    pub(super) fn variable(&self, variable: VariableId) -> Code {
        let name = match variable {
            VariableId::Local(local) => self.function.locals[local.0 as usize].clone(),
            VariableId::Global(global) => self.dialect.global(global),
        };
        Code { is_shared: true, ..Code::atom(name, EvaluationKind::Variable) }
    }

    /// Whether the Boolean `expr` is `wanted`.
    pub(super) fn condition(&mut self, expr: &Expr, wanted: bool) -> Code {
        let code = match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand, !wanted),
            ExprKind::Logic(Logic::Iff, left, right) => {
                let codes = self.operands(&[left, right]);
                self.compare(Comparison::Equal, wanted, &codes[0], &codes[1], &Type::Bool)
            }
            ExprKind::Logic(logic, left, right) => {
                let sides = [(left, wanted != (*logic == Logic::Implies)), (right, wanted)];
                let sides =
                    sides.map(|(side, wanted)| self.apart(|this| this.condition(side, wanted)));
                self.lazily(sides.into(), wanted == (*logic == Logic::And))
            }
            ExprKind::Compare(comparison, left, right) => {
                let codes = self.operands(&[left, right]);
                self.compare(*comparison, wanted, &codes[0], &codes[1], &left.ty)
            }
            ExprKind::Passes(subject, test) => {
                let code = self.expr(subject);
                let code = self.subject(code, &subject.ty, std::iter::once(&**test));
                self.test(&code, &subject.ty, test, wanted)
            }
            _ if wanted => self.expr(expr),
            _ => D::not(&self.expr(expr)),
        };
        self.shallow(code, &Type::Bool)
    }

    /// Whether all or any of the conditions hold. Each runs only if those before did not decide.
    pub(super) fn lazily(&mut self, parts: Vec<(Vec<Step>, Code)>, all: bool) -> Code {
        let is_plain = parts.iter().skip(1).all(|(steps, _)| steps.is_empty());
        let mut parts = parts.into_iter();
        let Some((steps, first)) = parts.next() else { return D::constant(&Value::Bool(all)) };
        self.extend(steps);
        if is_plain {
            let codes = Vec::from_iter(std::iter::once(first).chain(parts.map(|(_, code)| code)));
            return Code::joined(&codes, if all { D::AND } else { D::OR });
        }
        let holds = Code::fixed(self.temporary("holds", &Type::Bool));
        self.push(Step::Assign(holds.text.clone(), first.text));
        for (mut steps, code) in parts {
            steps.push(Step::Assign(holds.text.clone(), code.text));
            let is_open = if all { holds.clone() } else { D::not(&holds) };
            self.push(Step::If(is_open.text, steps, Vec::new()));
        }
        holds
    }

    pub(super) fn operand(&mut self, expr: &Expr) -> Operand {
        let (steps, code) = self.apart(|this| this.expr(expr));
        Operand { steps, code, ty: expr.ty.clone() }
    }

    pub(super) fn operands(&mut self, exprs: &[&Expr]) -> Vec<Code> {
        let operands = exprs.iter().map(|expr| self.operand(expr)).collect();
        self.in_order(operands)
    }

    /// Codes that give what evaluating the operands from left to right gives.
    pub(super) fn in_order(&mut self, operands: Vec<Operand>) -> Vec<Code> {
        let last_with_steps = operands.iter().rposition(|operand| !operand.steps.is_empty());
        let last_fallible = operands
            .iter()
            .rposition(|operand| operand.code.evaluation == EvaluationKind::Fallible);
        let mut codes = Vec::new();
        for (index, Operand { steps, code, ty }) in operands.into_iter().enumerate() {
            self.extend(steps);
            let may_fail_late =
                code.evaluation == EvaluationKind::Fallible && Some(index) < last_fallible;
            codes.push(if Some(index) < last_with_steps {
                self.hold(D::owned(code, &ty), "value", &ty)
            } else if may_fail_late && !D::KEEPS_ORDER {
                self.hold(code, "value", &ty)
            } else {
                code
            });
        }
        codes
    }

    fn element_or_end(&mut self, expr: &Expr) -> Operand {
        let ExprKind::Element(set, index) = &expr.kind else { return self.operand(expr) };
        let (steps, codes) = self.apart(|this| this.operands(&[set, index]));
        Operand { steps, code: D::helper("element_or_end", &codes), ty: expr.ty.clone() }
    }

    /// `result` is the type of the value, if that is used.
    pub(super) fn call(&mut self, call: &Call, result: Option<&Type>) -> Code {
        let callee = self.outline.program.routine(call.routine);
        let mut paths = Vec::new();
        let mut operands = Vec::new();
        for argument in &call.arguments {
            let (operand, path) = match argument {
                Argument::Value(value) => (self.operand(value), None),
                Argument::InOut(place) => {
                    let (steps, (code, path)) = self.apart(|this| this.fetch(place));
                    (Operand { steps, code, ty: place.ty.clone() }, Some((place, path)))
                }
            };
            operands.push(operand);
            paths.push(path);
        }
        let arguments = self.in_order(operands);
        let entry = call.entry.map(|label| &*callee.label(label).name);
        let copied_back = self.outline.copied_back(call.routine);
        let has_effects = callee.effects.act_outside();
        let result = result.filter(|_| !callee.outputs.is_empty());
        if result.is_some() && !has_effects && copied_back.is_empty() {
            return Code { is_shared: false, ..self.dialect.call(call.routine, &arguments, entry) };
        }

        let result = result.map(|ty| self.temporary("result", ty));
        let last_value = |&index: &usize| self.temporary("back", &callee.locals[index].ty);
        let values = Vec::from_iter(copied_back.iter().map(last_value));
        self.push(self.dialect.call_into(
            call.routine,
            &arguments,
            entry,
            result.as_deref(),
            &values,
        ));
        for (&index, value) in copied_back.iter().zip(values) {
            if let Some((place, path)) = &paths[index] {
                self.store(place, path, Code::fixed(value));
            }
        }
        result.map_or_else(|| D::constant(&Value::Null), Code::fixed)
    }
}
