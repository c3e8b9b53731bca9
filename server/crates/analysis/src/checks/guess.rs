//! Other values to try where the solver's do not give a finding's outcome.
//!
//! The solver can ask for `x * y > 10` or `key in keys` without knowing how to get there. Small
//! values, and those that the conditions name, mostly do.

use std::collections::BTreeSet;

use tl_program::{
    Type, Value,
    ir::{Node, VariableId},
};

use super::entry::Selection;
use crate::{sample::Sampler, solve::Point};

/// How many of the grid's tests are searched for constants.
const TESTS_READ: usize = 64;

pub(super) struct Guesser<'g> {
    solved: &'g [Value],
    /// The variables to vary, each with its position in a witness.
    open: Vec<(usize, &'g Type)>,
    sampler: Sampler,
}

impl<'g> Guesser<'g> {
    pub fn new(selection: &'g Selection<'_>, point: &Point, solved: &'g [Value]) -> Self {
        let space = selection.subject.space;
        let (mut fixed, mut unknown) = (BTreeSet::new(), BTreeSet::<VariableId>::new());
        for &dim in point.keys() {
            let is_variable = space.is_variable(dim);
            (if is_variable { &mut fixed } else { &mut unknown }).extend(space.reads(dim));
        }
        let variables = selection.variables().iter().enumerate();
        let open = variables.filter(|(_, id)| unknown.contains(id) || !fixed.contains(*id));
        let mut named: BTreeSet<_> = point.values().chain(solved).cloned().collect();
        for test in selection.tests().take(TESTS_READ) {
            test.walk(&mut |node| {
                if let Node::Expr(expr) = node {
                    named.extend(expr.constant().cloned());
                }
            });
        }
        let letters = named.iter().filter_map(|value| {
            if let Value::Text(text) = value { text.chars().next() } else { None }
        });
        let letters: Vec<_> = letters.map(Value::Char).collect();
        Self {
            solved,
            open: open.map(|(index, id)| (index, &space.variable(*id).ty)).collect(),
            sampler: Sampler::new(named.into_iter().chain(letters).collect(), 0),
        }
    }

    pub fn guess(&mut self) -> Vec<Value> {
        self.sampler.grow_bolder();
        let mut values = self.solved.to_vec();
        for (index, ty) in self.open.clone() {
            if self.open.len() == 1 || self.sampler.random.u8(..4) > 0 {
                values[index] = self.sampler.value(ty);
            }
        }
        values
    }
}
