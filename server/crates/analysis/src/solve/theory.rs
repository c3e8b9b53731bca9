//! Whether sets of values agree with what their dimensions mean.

use std::collections::BTreeMap;

use tl_program::Value;

use super::{Point, Sets, calendar, sums, texts};
use crate::{
    Budget, Exhausted,
    model::{Dim, Linear, Meaning, Space, ValueSet},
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
    let equalities = equalities(space, sets);
    let sets = shared(sets.clone(), &equalities).and_then(|sets| calendar::narrowed(space, &sets));
    let Some(sets) = sets.and_then(|sets| shared(sets, &equalities)) else { return Ok(None) };
    let Some(mut point) = sums::solve(space, &sets, budget)? else { return Ok(None) };
    if !calendar::solve(space, &sets, &mut point, budget)? {
        return Ok(None);
    }
    let before = point.clone();
    if !texts::solve(space, &sets, &equalities, &mut point, budget)? {
        return Ok(None);
    }
    // The text that was found for a variable is also that of what it was assigned from.
    let changed: Vec<_> =
        point.iter().filter(|(dim, value)| before.get(dim) != Some(value)).collect();
    let copies = changed.into_iter().flat_map(|(&dim, value)| {
        equals(dim, &equalities).into_iter().map(move |own| (own, value.clone()))
    });
    point.extend(copies.collect::<Vec<_>>());
    Ok(Some(point))
}

/// The dimension, and those that a chain of equalities leads to.
pub(super) fn equals(dim: Dim, equalities: &[[Dim; 2]]) -> Vec<Dim> {
    let mut equals = vec![dim];
    while let Some(pair) = equalities.iter().find(|[a, b]| equals.contains(a) != equals.contains(b))
    {
        equals.push(pair[usize::from(equals.contains(&pair[0]))]);
    }
    equals
}

/// The pairs of dimensions of one type that the sets make equal.
fn equalities(space: &Space<'_>, sets: &Sets) -> Vec<[Dim; 2]> {
    let equality = |(dim, values): (&Dim, &ValueSet)| {
        let dimension = space.dimension(*dim);
        let Meaning::Sum(sum) = &dimension.meaning else { return None };
        let [a, b] = <[Dim; 2]>::try_from(Vec::from_iter(sum.terms.keys().copied())).ok()?;
        let is_present = |dim| sets.get(&dim).is_some_and(|own| !own.contains(&Value::Null));
        let is_equality = *values == ValueSet::of(&dimension.ty.zero())
            && *sum == Linear::of(a).minus(Linear::of(b));
        let is_comparable = space.dimension(a).ty.required() == space.dimension(b).ty.required();
        (is_equality && is_comparable && is_present(a) && is_present(b)).then_some([a, b])
    };
    sets.iter().filter_map(equality).collect()
}

/// The sets, where equal dimensions have the same; `None` if that leaves one empty.
fn shared(mut sets: Sets, equalities: &[[Dim; 2]]) -> Option<Sets> {
    while let Some([a, b]) = equalities.iter().find(|[a, b]| sets[a] != sets[b]) {
        let both = Some(sets[a].intersect(&sets[b])).filter(|own| !own.is_empty())?;
        sets.extend([(*a, both.clone()), (*b, both)]);
    }
    Some(sets)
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
