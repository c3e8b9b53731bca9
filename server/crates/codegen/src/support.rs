//! Leaves out the routines that a target cannot express, and those that need them.

use std::collections::{BTreeMap, BTreeSet};

use tl_program::{Program, RoutineId, ir::Routine};
use tl_syntax::Span;

use crate::{
    Refusal,
    outline::{Outline, calls, globals_of},
};

/// Where a routine goes beyond the target, and how.
pub(super) type Obstacle = (Span, String);

/// The outline of those among `wanted` that can be compiled, the list of them, and the rest.
pub(super) fn supported<'program>(
    program: &'program Program,
    wanted: &[RoutineId],
    target: &str,
    mut obstacle: impl FnMut(&Program, &Routine) -> Option<Obstacle>,
) -> (Outline<'program>, Vec<RoutineId>, Vec<Refusal>) {
    let all = Outline::new(program, wanted, program.initializers());
    let own =
        all.routines.iter().filter_map(|&id| Some((id, obstacle(program, program.routine(id))?)));
    let mut obstacles: BTreeMap<RoutineId, Obstacle> = own.collect();
    if obstacles.is_empty() {
        return (all, wanted.to_vec(), Vec::new());
    }
    let mut dependents: BTreeMap<RoutineId, Vec<(RoutineId, Obstacle)>> = BTreeMap::new();
    for &id in &all.routines {
        for (needed, obstacle) in needs(&all, id, target) {
            dependents.entry(needed).or_default().push((id, obstacle));
        }
    }
    let mut waiting = Vec::from_iter(obstacles.keys().copied());
    while let Some(refused) = waiting.pop() {
        for (id, obstacle) in dependents.remove(&refused).unwrap_or_default() {
            obstacles.entry(id).or_insert(obstacle);
            waiting.push(id);
        }
    }

    let refusal = |&routine: &RoutineId| {
        let (span, reason) = obstacles.get(&routine)?.clone();
        Some(Refusal { routine, location: routine.item.at(span), reason })
    };
    let is_kept = |id: &RoutineId| !obstacles.contains_key(id);
    let public = Vec::from_iter(wanted.iter().copied().filter(is_kept));
    let initializers =
        all.initializers.iter().copied().filter(|id| is_kept(id) && !public.is_empty());
    (
        Outline::new(program, &public, initializers.collect()),
        public,
        wanted.iter().filter_map(refusal).collect(),
    )
}

/// The routines that one cannot do without, each with the obstacle that it would be.
fn needs(all: &Outline<'_>, id: RoutineId, target: &str) -> Vec<(RoutineId, Obstacle)> {
    let (program, routine) = (all.program, all.program.routine(id));
    let callees = calls(routine).into_iter().map(|(call, span)| {
        let name = &program.routine(call.routine).name;
        (call.routine, (span, format!("calls `{name}`, which {target} cannot express")))
    });
    let mut needs = Vec::from_iter(callees);
    let globals = globals_of(routine);
    for &other in all.initializers.iter().filter(|&&other| other != id) {
        let assigned: &BTreeSet<_> = &program.routine(other).effects.assigned_globals;
        if let Some(&global) = assigned.intersection(&globals).next() {
            let name = &program.global(global).name;
            needs.push((
                other,
                (routine.span, format!("uses `{name}`, whose first value {target} cannot compute")),
            ));
        }
    }
    needs
}
