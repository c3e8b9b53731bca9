//! Cells that FEEL computes from constants alone, replaced by their values.
//!
//! Models keep their codes in one context, and write `court.LEEDS` in a thousand cells. As unknown
//! values, any two of those might be equal. As constants, the table is checked exactly.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tl_feel::syntax::{Scope, parse_program};
use tl_feel::{Budget, Machine, Program};
use tl_program::any::{self, Any};
use tl_program::{Type, Value};

use crate::import::feel::{Expr, Reads, Test};
use crate::import::model::{Binding, Entry, Logic, Model};

/// What takes longer is left to the run.
const MOST_STEPS: u64 = 20_000;
const LONGEST_CHAIN: usize = 32;

pub(super) fn fold(model: &mut Model) {
    let mut known = FxHashMap::default();
    for index in 0..model.decisions.len() {
        let Logic::Table(table) = &mut model.decisions[index].logic else { continue };
        let mut rules = std::mem::take(&mut table.rules);
        let mut folder = Folder { model, known: &mut known, depth: 0 };
        for rule in &mut rules {
            let cells = rule.conditions.iter_mut().flat_map(|cell| &mut cell.read);
            let tests = cells.filter(|it| !it.iter().all(Test::is_constant)).flat_map(Rc::make_mut);
            tests.for_each(|test| folder.test(index, test));
            // Arithmetic stays, since TL and FEEL keep different trailing zeros.
            let results = rule.results.iter_mut().flat_map(|cell| &mut cell.read);
            results
                .filter(|it| matches!(it, Expr::Path(_)))
                .for_each(|it| folder.operand(index, it));
        }
        if let Logic::Table(table) = &mut model.decisions[index].logic {
            table.rules = rules;
        }
    }
}

/// Whether an expression of the decision at `index` is `null` whatever the inputs are.
pub(super) fn is_null(model: &Model, index: usize, expr: &Expr) -> bool {
    let mut folder = Folder { model, known: &mut FxHashMap::default(), depth: 0 };
    folder.value(index, expr).is_some_and(|value| value.is_null())
}

struct Folder<'model> {
    model: &'model Model,
    /// The value of each decision that was asked for, if it is constant.
    known: &'model mut FxHashMap<usize, Option<tl_feel::Value>>,
    depth: usize,
}

impl Folder<'_> {
    fn test(&mut self, index: usize, test: &mut Test) {
        match test {
            Test::Compare(_, operand) => self.operand(index, operand),
            Test::Range(bounds) => {
                bounds.iter_mut().for_each(|it| self.operand(index, &mut it.value))
            }
            Test::Not(tests) => tests.iter_mut().for_each(|test| self.test(index, test)),
            Test::Holds(_) => {}
        }
    }

    fn operand(&mut self, index: usize, expr: &mut Expr) {
        let is_plain = match expr {
            Expr::Path(path) => path.len() == 1,
            _ => matches!(expr, Expr::Constant(_)) || expr.is_condition(),
        };
        if !is_plain && let Some(constant) = self.value(index, expr).and_then(scalar) {
            *expr = constant;
        }
    }

    fn value(&mut self, index: usize, expr: &Expr) -> Option<tl_feel::Value> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for mention in expr.mentions() {
            let name = mention.path.into_iter().next()?;
            match self.model.binding(index, &name) {
                None if mention.is_called && tl_feel::is_builtin(&name) => {}
                _ if names.contains(&name) => {}
                Some(&(Binding::Decision(decision, None) | Binding::Entry(decision))) => {
                    values.push(self.decision(decision)?);
                    names.push(name);
                }
                _ => return None,
            }
        }
        let mode = if self.model.is_camunda() { "$camunda; " } else { "" };
        let tree = parse_program(&format!("{mode}{expr}"), &Scope::default()).ok()?;
        let reads = Reads::of(&tree);
        if !reads.subjects.is_empty() || !reads.types.is_empty() {
            return None;
        }
        let budget = Budget { steps: MOST_STEPS, bytes: 1 << 20, depth: 64, cancel: None };
        Machine::new(budget, None).evaluate(&Program::compile(&tree, &names), values).ok()
    }

    fn decision(&mut self, index: usize) -> Option<tl_feel::Value> {
        if let Some(known) = self.known.get(&index) {
            return known.clone();
        }
        // A cycle finds this.
        self.known.insert(index, None);
        let decision = &self.model.decisions[index];
        let Logic::Values(entries) = &decision.logic else { return None };
        let [(_, Entry { read: Ok(expr), .. })] = &entries[..] else { return None };
        let is_converted = decision.result.says_anything() && !self.model.is_camunda();
        if decision.is_function || decision.is_context || is_converted || self.depth > LONGEST_CHAIN
        {
            return None;
        }
        self.depth += 1;
        let value = self.value(index, expr);
        self.depth -= 1;
        self.known.insert(index, value.clone());
        value
    }
}

/// The value as a constant of TL, if one is exactly equal.
fn scalar(value: tl_feel::Value) -> Option<Expr> {
    let Value::Any(wrapped) = Any::of_feel(value.clone()) else { return None };
    let ty = match value {
        tl_feel::Value::Boolean(_) => Type::Bool,
        tl_feel::Value::Number(_) => Type::Decimal,
        tl_feel::Value::String(_) => Type::Text,
        tl_feel::Value::Date(_) => Type::Date,
        _ => return None,
    };
    Some(
        match wrapped.to_value(&ty).filter(|it| any::to_feel(it).equals(&value) == Some(true))? {
            Value::Decimal(number) => Expr::number(number),
            other => Expr::Constant(other),
        },
    )
}
