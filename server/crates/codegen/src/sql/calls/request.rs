//! The caller's side of a call: it asks for a run of the routine, and goes on with pending terms.

use std::rc::Rc;

use tl_program::{
    ErrorCode, LocalId, Type, Value,
    ir::{Argument, Call, Expr, ExprKind, Variable},
};
use tl_syntax::Span;

use super::{Outcome, Request, Site, terms_of};
use crate::sql::{
    frame::{Frame, Result},
    graph::{Graph, Kind, Term},
    symbolic::Symbolic,
};

impl Frame<'_> {
    /// The call's value and its error.
    pub fn call(&mut self, call: &Call, span: Span) -> Result<(Symbolic, Term)> {
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            arguments.push(match argument {
                Argument::Value(value) => self.expr(value)?,
                Argument::InOut(place) => self.load(place, span)?,
            });
        }
        let outcome = self.request(call, arguments, span)?;
        for (argument, value) in call.arguments.iter().zip(&outcome.locals) {
            if let (Argument::InOut(place), Some(value)) = (argument, value) {
                // The callee's failure comes before any of the copy.
                let fails = self.graph.is_not_null(outcome.error);
                self.fail_with(fails, outcome.error);
                self.assign(place, value.clone(), span)?;
            }
        }
        let outputs = Vec::from_iter(outcome.outputs(self.program.routine(call.routine)).cloned());
        let value = match &outputs[..] {
            [] => Symbolic::Scalar(self.graph.null(Kind::Text)),
            [only] => only.clone(),
            _ => Symbolic::tuple(outputs),
        };
        Ok((value, outcome.error))
    }

    /// `try(T(…))`.
    pub fn attempt(&mut self, operand: &Expr, ty: &Type) -> Result<Symbolic> {
        let ExprKind::Call(call) = &operand.kind else {
            return self.refuse(operand.span, "has an error");
        };
        let (value, error) = self.call(call, operand.span)?;
        let refusals = ErrorCode::expectable().filter(|code| code.is_refusal());
        let refusals = Vec::from_iter(refusals.map(|code| self.graph.text(code.name())));
        let (has_failed, is_refusal) =
            (self.graph.is_not_null(error), self.graph.is_among(error, &refusals, Kind::Text));
        let is_other = self.graph.not(is_refusal);
        let fails = self.graph.and(&[has_failed, is_other]);
        self.fail_with(fails, error);
        let null = self.graph.symbolic(&Value::Null, ty);
        Ok(self.graph.select_either(has_failed, &null, &value))
    }

    /// What the call will give, once its routine has been run.
    fn request(&mut self, call: &Call, arguments: Vec<Symbolic>, span: Span) -> Result<Outcome> {
        let (callee, calls) = (self.program.routine(call.routine), &mut *self.calls);
        let requests = calls.waiting.entry(call.routine).or_default();
        let key = (call.routine, call.entry, arguments);
        let index = match calls.known.get(&key) {
            Some(&index) => index,
            None => {
                let inputs = terms_of(&key.2);
                let local = |(id, local): (u32, &Variable)| {
                    let is_changed = callee.outputs.contains(&LocalId(id))
                        || callee.effects.assigned_parameters.contains(&LocalId(id));
                    if is_changed {
                        pending(self.graph, &local.ty, &inputs).map(Some)
                    } else {
                        Some(None)
                    }
                };
                let Some(locals) = (0..).zip(&callee.locals).map(local).collect() else {
                    return self
                        .refuse(span, format!("calls `{}`, which gives a set", callee.name));
                };
                let outcome = Outcome { locals, error: self.graph.pending(&inputs) };
                requests.push(Request {
                    entry: call.entry,
                    arguments: key.2.clone(),
                    sites: Vec::new(),
                    outcome,
                });
                *calls.known.entry(key).or_insert(requests.len() - 1)
            }
        };
        calls.sites += 1;
        requests[index].sites.push(Rc::new(Site {
            id: calls.sites,
            instance: self.instance,
            path: self.state.path,
            guard: self.graph.and(&[calls.instances[self.instance].guard, self.state.path]),
            choices: self.state.choices.clone(),
        }));
        Ok(requests[index].outcome.clone())
    }
}

/// `None` for a set, whose elements are not known before the routine has been run.
fn pending(graph: &mut Graph, ty: &Type, inputs: &[Term]) -> Option<Symbolic> {
    match ty.required() {
        Type::Set(_) => None,
        Type::Tuple(types) => {
            let parts = types.iter().map(|ty| pending(graph, ty, inputs)).collect::<Option<_>>()?;
            let is_null = if ty.holds_null() { graph.pending(inputs) } else { Term::FALSE };
            Some(Symbolic::Tuple { is_null, parts })
        }
        _ => Some(Symbolic::Scalar(graph.pending(inputs))),
    }
}
