//! Whether sets of values agree with what their dimensions mean.

use std::collections::BTreeMap;

use tl_program::Value;

use super::{Point, Sets, calendar, sums, texts};
use crate::{
    Budget, Exhausted,
    model::{Dim, Meaning, Space, ValueSet},
};

/// Some of the sets, which cannot hold together.
pub(super) type Conflict = Sets;

/// The dimensions that must have a set too, if this one has.
pub(super) fn links(space: &Space<'_>, dim: Dim) -> Vec<Dim> {
    match &space.dimension(dim).meaning {
        Meaning::Sum(sum) => sum.terms.keys().copied().collect(),
        meaning => Vec::from_iter(meaning.subject()),
    }
}

pub(super) fn solve(
    space: &Space<'_>,
    sets: &Sets,
    budget: &Budget<'_>,
) -> Result<Result<Point, Conflict>, Exhausted> {
    let mut point = Point::new();
    for (&dim, values) in sets {
        let dimension = space.dimension(dim);
        if !matches!(dimension.meaning, Meaning::Sum(_) | Meaning::Truth(_)) {
            point.extend(values.pick(dimension.ty.required()).map(|value| (dim, value)));
        }
    }
    for group in groups(space, sets) {
        match solve_group(space, &group, budget)? {
            Some(values) => point.extend(values),
            None => return Ok(Err(group)),
        }
    }
    Ok(Ok(point))
}

/// The conflict with as much as possible left out, so that it rules out more.
pub(super) fn minimized(
    space: &Space<'_>,
    mut conflict: Conflict,
    budget: &Budget<'_>,
) -> Result<Conflict, Exhausted> {
    for dim in Vec::from_iter(conflict.keys().rev().copied()) {
        let Some(values) = conflict.get(&dim) else { continue };
        let (dimension, mut looser) = (space.dimension(dim), conflict.clone());
        if conflict.keys().any(|&other| links(space, other).contains(&dim)) {
            // Whether it is `null` decides whether it counts at all.
            let is_present = !values.contains(&Value::Null);
            let whole = if is_present {
                dimension.domain.intersect(&ValueSet::not_null())
            } else {
                dimension.domain.clone()
            };
            if whole == *values {
                continue;
            }
            looser.insert(dim, whole);
        } else {
            looser.remove(&dim);
        }
        for group in groups(space, &looser) {
            if solve_group(space, &group, budget)?.is_none() {
                conflict = group;
                break;
            }
        }
    }
    Ok(conflict)
}

fn solve_group(
    space: &Space<'_>,
    sets: &Sets,
    budget: &Budget<'_>,
) -> Result<Option<Point>, Exhausted> {
    let Some(sets) = calendar::narrowed(space, sets) else { return Ok(None) };
    let Some(mut point) = sums::solve(space, &sets, budget)? else { return Ok(None) };
    let agrees = calendar::solve(space, &sets, &mut point, budget)?
        && texts::solve(space, &sets, &mut point, budget)?;
    Ok(agrees.then_some(point))
}

/// The sets that are linked to others, in groups that do not depend on each other.
fn groups(space: &Space<'_>, sets: &Sets) -> Vec<Sets> {
    let mut neighbours = BTreeMap::<Dim, Vec<Dim>>::new();
    for &dim in sets.keys() {
        let links = links(space, dim);
        // A sum may have no terms left, and is then a constant to be checked.
        if matches!(space.dimension(dim).meaning, Meaning::Sum(_)) {
            neighbours.entry(dim).or_default();
        }
        for linked in links {
            neighbours.entry(dim).or_default().push(linked);
            neighbours.entry(linked).or_default().push(dim);
        }
    }
    let mut groups = Vec::new();
    while let Some(&first) = neighbours.keys().next() {
        let (mut group, mut pending) = (Sets::new(), vec![first]);
        while let Some(dim) = pending.pop() {
            if let Some(others) = neighbours.remove(&dim) {
                group.insert(dim, sets.get(&dim).unwrap_or(&space.dimension(dim).domain).clone());
                pending.extend(others);
            }
        }
        groups.push(group);
    }
    groups
}

/// For each dimension that others say something of, those others.
pub(super) fn subjects(space: &Space<'_>, sets: &Sets) -> BTreeMap<Dim, Vec<Dim>> {
    let mut subjects = BTreeMap::<Dim, Vec<Dim>>::new();
    for &dim in sets.keys() {
        if let Some(subject) = space.dimension(dim).meaning.subject() {
            subjects.entry(subject).or_default().push(dim);
        }
    }
    subjects
}
