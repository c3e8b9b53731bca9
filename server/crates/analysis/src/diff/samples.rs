//! Inputs to try where the solver has none: the constants of both versions, and their neighbours.

use std::collections::BTreeSet;

use tl_program::{
    Type, Value,
    ir::{Cell, Expr, ExprKind, Node, Routine, Variable, VariableId},
};

use super::{
    pairing::{Input, Pair},
    probe::takes,
};
use crate::sample::{Sampler, around, edges_in};

/// How many constants of the routines each input draws from.
const NAMED: usize = 100;
const DRAWS: usize = 12;

pub(super) struct Samples<'a> {
    pair: &'a Pair<'a>,
    /// For each input, the values at the edges of its domains and types.
    edges: Vec<Vec<Value>>,
    samplers: Vec<Sampler>,
}

impl<'a> Samples<'a> {
    /// `callees` are the routines of either version that the pair calls.
    pub fn new(pair: &'a Pair<'a>, callees: &[&Routine]) -> Self {
        let routines = || pair.routines.iter().chain(callees);
        let mut anywhere = BTreeSet::new();
        routines().for_each(|routine| routine.walk(&mut |node| anywhere.extend(constant(node))));
        let edges: Vec<_> = pair.inputs.iter().map(edges_of).collect();
        let sampler = |(index, (input, edges)): (usize, (&Input<'_>, &Vec<Value>))| {
            let mut tested = BTreeSet::new();
            for (routine, (_, variable)) in
                routines().flat_map(|own| input.iter().flatten().map(move |v| (own, v)))
            {
                add_tested(routine, variable, &mut tested);
            }
            let named = if tested.is_empty() { &anywhere } else { &tested };
            let named = named.iter().step_by(named.len().div_ceil(NAMED).max(1));
            Sampler::new(named.chain(edges.iter().take(NAMED)).cloned().collect(), index as u64)
        };
        let samplers = pair.inputs.iter().zip(&edges).enumerate().map(sampler).collect();
        Self { pair, edges, samplers }
    }

    /// A value for each input, within both versions' domains if that is easily done.
    pub fn draw(&mut self) -> Vec<Value> {
        let draw = |((input, sampler), edges): ((&Input<'_>, &mut Sampler), &Vec<Value>)| {
            let is_taken = |value: &Value| input.iter().all(|&own| takes(own, value));
            let ty = input.iter().flatten().next().map_or(&Type::Null, |(_, own)| &own.ty);
            sampler.grow_bolder();
            let drawn = (0..DRAWS).map(|_| sampler.value(ty)).find(is_taken);
            drawn
                .or_else(|| edges.iter().find(|value| is_taken(value)).cloned())
                .unwrap_or_else(|| ty.zero())
        };
        self.pair.inputs.iter().zip(&mut self.samplers).zip(&self.edges).map(draw).collect()
    }

    /// Each value at an edge that only one version takes, with its input's place.
    pub fn disputed(&self) -> Vec<(usize, Value)> {
        let inputs = self.pair.inputs.iter().zip(&self.edges).enumerate();
        let values = inputs.flat_map(|(place, (input, edges))| {
            edges.iter().map(move |value| (place, input, value))
        });
        let disputed =
            values.filter(|(_, [old, new], value)| takes(*old, value) != takes(*new, value));
        disputed.map(|(place, _, value)| (place, value.clone())).take(NAMED).collect()
    }
}

fn constant(node: Node<'_>) -> Option<Value> {
    if let Node::Expr(expr) = node { expr.constant().cloned() } else { None }
}

/// Adds the constants that a grid of the routine tests a variable of this name against.
fn add_tested(routine: &Routine, variable: &Variable, constants: &mut BTreeSet<Value>) {
    let is_it = |node: Node<'_>| {
        matches!(node, Node::Expr(Expr { kind: ExprKind::Variable(VariableId::Local(id)), .. })
            if routine.local(*id).name == variable.name)
    };
    for row in routine.grids().into_iter().flat_map(|grid| &grid.conditions) {
        let Some(subject) =
            row.subject.as_ref().map(Node::Expr).filter(|subject| subject.any(is_it))
        else {
            continue;
        };
        let tests = row.cells.iter().filter_map(|cell| match &cell.kind {
            Cell::Test(test) => Some(Node::Test(test)),
            _ => None,
        });
        tests
            .chain([subject])
            .for_each(|node| node.walk(&mut |node| constants.extend(constant(node))));
    }
}

fn edges_of(input: &Input<'_>) -> Vec<Value> {
    let mut edges = Vec::new();
    for (_, variable) in input.iter().flatten() {
        edges.extend(variable.domain.iter().flat_map(|domain| edges_in(domain, &variable.ty)));
        edges.extend(around(&variable.ty.required().zero()));
        edges.extend(Value::Null.widen(&variable.ty));
    }
    edges
}
