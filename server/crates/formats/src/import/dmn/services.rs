//! Decision services: functions whose parameters stand in for input data and for decisions.
//!
//! A decision that depends on one of those decisions is read a second time, as
//! `Service.Decision`, in a scope where that name is an input. The others are called as they are.

use rustc_hash::FxHashSet;
use tl_feel::syntax::quote_name;

use super::boxed::{logic_of, single, unread};
use super::inline::{bound, context};
use super::requirements::{address, requirements};
use super::{Element, Elements, Reader, kind, name, origin, spellings};
use crate::import::ImportFinding;
use crate::import::feel::Expr;
use crate::import::model::{Base, Binding, Logic, Role};
use crate::import::xml::children;

impl Reader<'_> {
    pub(super) fn service<'xml>(&mut self, service: Element<'xml>, all: &Elements<'xml>) -> usize {
        let own_name = self.table_names.fresh(&format!("{}{}", self.file.prefix, name(service)));
        let [inputs, given, outputs] = ["inputData", "inputDecision", "outputDecision"]
            .map(|part| self.parts(service, part, all));
        let scope = self.scope_in(self.file.scope);
        let mut visible = all.clone();
        let mut parameters = Vec::new();
        for &(id, element) in inputs.iter().chain(&given) {
            let declaration = self.variable(element);
            let binding = Binding::Input(declaration.clone());
            self.model.scopes[scope].names.insert(name(element), binding.clone());
            visible.insert(id, (element, binding));
            parameters.push((name(element), declaration));
        }

        let inside = evaluation_order(&outputs, &visible);
        let mut changed: FxHashSet<_> = given.iter().map(|&(id, _)| id).collect();
        let (role, findings) = (self.file.role.clone(), self.findings.len());
        if role == Role::Own {
            self.file.role = Role::Helper;
        }
        let mut steps = Vec::new();
        for (id, element) in inside {
            if requirements(element).any(|required| changed.contains(address(required).1)) {
                let inner = self.scope_in(scope);
                let copy =
                    self.element(&format!("{}.{}", name(service), name(element)), element, inner);
                self.bind_requirements(element, inner, &visible);
                visible.insert(id, (element, Binding::Decision(copy, None)));
                changed.insert(id);
            }
            let value = self.inline_as(logic_of(element), &self.variable(element), &mut Vec::new());
            let mut names: Vec<_> = spellings(element).collect();
            names.dedup();
            let first = quote_name(&names[0]).into_owned();
            steps.extend(names.into_iter().zip([value, first]));
        }
        self.file.role = role;
        self.findings.truncate(findings);
        self.mentions = Default::default();

        let mut values = Vec::new();
        for &(id, output) in &outputs {
            self.model.scopes[scope].names.insert(name(output), visible[id].1.clone());
            values
                .push((name(output), unread(&name(output), service, Ok(Expr::name(name(output))))));
        }
        let result = match self.model.resolve(&self.variable(service), &[]).base {
            Base::Function(result) => (*result).clone(),
            _ => Default::default(),
        };
        let quoted = values.iter().map(|(key, _)| (key.as_str(), quote_name(key).into_owned()));
        let (is_context, body, logic) = match &values[..] {
            [] => (
                false,
                "null".into(),
                single(&own_name, unread(&own_name, service, Ok(Expr::NULL))),
            ),
            [(key, only)] => (false, quote_name(key).into(), single(&own_name, only.clone())),
            _ => (true, context(quoted), Logic::Values(values)),
        };
        let mut decision = self.new_decision(own_name, service, logic);
        decision.parameters = parameters.iter().map(|(name, _)| name.clone()).collect();
        let body = self.conformed(&bound(steps, &body), &result);
        let text = format!("{} {body}", self.function_head(parameters));
        decision.value_form =
            Some(self.value_form(&decision.name, service, &text, self.file.scope));
        (decision.is_function, decision.is_context, decision.result) = (true, is_context, result);
        self.add(decision, service, scope)
    }

    /// The elements that the service lists under this name, with their ids.
    fn parts<'xml>(
        &mut self,
        service: Element<'xml>,
        part: &'static str,
        all: &Elements<'xml>,
    ) -> Vec<(&'xml str, Element<'xml>)> {
        let found = children(service, part).filter_map(|reference| {
            let id = address(reference).1;
            let element = all.get(id).map(|(element, _)| (id, *element));
            if element.is_none() {
                let message =
                    format!("`{}` lists `{id}`, which is not in this file", name(service));
                self.findings.push(ImportFinding::warning(origin(reference), message));
            }
            element
        });
        found.collect()
    }
}

/// The decisions that `outputs` need, each after those that it requires.
fn evaluation_order<'xml>(
    outputs: &[(&'xml str, Element<'xml>)],
    visible: &Elements<'xml>,
) -> Vec<(&'xml str, Element<'xml>)> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<_> = outputs.iter().rev().map(|&(id, _)| (id, false)).collect();
    while let Some((id, is_ready)) = stack.pop() {
        let Some(&(element, Binding::Decision(..))) = visible.get(id) else { continue };
        if is_ready {
            order.push((id, element));
        } else if kind(element) == "decision" && seen.insert(id) {
            stack.push((id, true));
            stack.extend(requirements(element).map(|required| (address(required).1, false)));
        }
    }
    order
}
