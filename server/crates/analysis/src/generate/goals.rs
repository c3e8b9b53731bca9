//! What the tests of a routine should reach.
//!
//! For the cell `18..64` of a rule, the goals are 18 and 64 with the rule chosen, and 17 and 65 with
//! all else as the rule wants it. Any other number in that cell changes the result of one of the four.

use rust_decimal::Decimal;
use tl_program::{
    Type, Value,
    ir::{Cell, Grid, HitPolicy, Stmt, StmtKind},
};

use crate::{
    model::{Dim, End, Meaning, Proposition, Region, Space, Term, ValueSet},
    symbolic::{Execution, Visit},
};

/// Of a longer list of values, only so many are tried.
const MOST_VALUES: usize = 64;

pub(super) struct Goal {
    pub conditions: Vec<Proposition>,
    /// What makes a change of the rule likelier to show in the result.
    pub wishes: Vec<Proposition>,
    /// What the conditions plainly imply.
    pub region: Region,
    priority: Priority,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Rule,
    Inside,
    Outside,
    /// Typical values for a rule that computes: at a boundary, its result may be 0 whatever its factors.
    Interior,
    /// Further values of a list, and values for a cell that is blank.
    Spare,
}

impl Goal {
    /// Whether one test may meet it and others.
    pub fn can_share(&self) -> bool {
        self.priority != Priority::Interior
    }
}

/// A value of a dimension at a boundary.
struct Edge {
    at: Proposition,
    priority: Priority,
}

/// The goals, the most important first, and the most tests that may be spent on them.
pub(super) fn of(space: &mut Space<'_>, run: &Execution) -> (Vec<Goal>, usize) {
    let (mut goals, mut most) = (Vec::new(), 0);
    for grid in space.routine().grids() {
        let cells = grid.conditions.iter().flat_map(|row| &row.cells);
        most +=
            grid.rules.len() + 2 * cells.filter(|cell| matches!(cell.kind, Cell::Test(_))).count();
        for visit in
            run.trace.visits.iter().filter(|visit| visit.is_of(grid) && !visit.path.is_dead)
        {
            add_rules(space, grid, visit, &mut goals);
        }
    }
    if most == 0 {
        let way: Vec<_> = run.trace.required.clone();
        goals.push(goal(space, way.clone(), Vec::new(), Priority::Rule));
        // Without a grid, the conditions of its statements and expressions stand for the cells.
        let cone = space.cone(run.result.dims());
        let guards = cone.iter().filter_map(|&dim| match &space.dimension(dim).meaning {
            Meaning::Choice(arms) => Some(arms.iter().map(|(guard, _)| guard.clone())),
            _ => None,
        });
        let own = if let Term::Truth(holds) = &run.result { Some(holds.clone()) } else { None };
        for guard in guards.flatten().chain(own).take(MOST_VALUES).collect::<Vec<_>>() {
            for (edge, decides) in edges_of(space, &guard) {
                goals.push(goal(space, [&*way, &[edge.at]].concat(), decides, edge.priority));
            }
        }
        most = goals.len();
    }
    goals.sort_by_key(|goal| goal.priority);
    (goals, most)
}

fn goal(
    space: &Space<'_>,
    conditions: Vec<Proposition>,
    wishes: Vec<Proposition>,
    priority: Priority,
) -> Goal {
    Goal { region: plain_region(space, &conditions), conditions, wishes, priority }
}

pub(super) fn plain_region(space: &Space<'_>, conditions: &[Proposition]) -> Region {
    let mut region = Region::all();
    for (dim, values) in conditions.iter().flat_map(|own| own.conjuncts().0) {
        region.restrict(space, dim, values);
    }
    region
}

fn add_rules(space: &Space<'_>, grid: &Grid, visit: &Visit, goals: &mut Vec<Goal>) {
    let way: Vec<_> = visit.path.reach.conditions().cloned().collect();
    let rules: Vec<_> = visit
        .chosen
        .iter()
        .map(|(rule, _)| *rule)
        .filter(|&rule| !grid.rules[rule].is_else)
        .collect();
    let regions: Vec<_> =
        rules.iter().map(|&rule| plain_region(space, &[visit.holds(rule)])).collect();
    let classes = grid.action_classes();
    // What keeps the other rules out of the way, and what makes this rule the one that matters.
    let among_others = |rule: usize, own: Vec<Proposition>, is_chosen: bool, priority| {
        let region = plain_region(space, &own);
        let (mut conditions, mut wishes) = ([way.clone(), own].concat(), Vec::new());
        let rivals = rules
            .iter()
            .zip(&regions)
            .filter(|(other, theirs)| **other != rule && theirs.meets(&region));
        for (&other, _) in rivals {
            let is_alike = classes[other] == classes[rule];
            match grid.hit {
                HitPolicy::First if other < rule => conditions.push(!visit.holds(other)),
                HitPolicy::Unique if is_chosen => conditions.push(!visit.holds(other)),
                HitPolicy::First | HitPolicy::Any if is_alike => wishes.push(!visit.holds(other)),
                // A later rule may overwrite what this one has assigned.
                HitPolicy::All if other > rule => wishes.push(!visit.holds(other)),
                _ => {}
            }
        }
        let otherwise = grid.entries[visit.entry]
            .otherwise
            .filter(|&other| classes[other] == classes[rule] && grid.hit != HitPolicy::All);
        if otherwise.is_some() {
            let others = rules.iter().zip(&regions).filter(|(other, theirs)| {
                classes[**other] != classes[rule] && theirs.meets(&region)
            });
            wishes.push(Proposition::any(others.map(|(&other, _)| visit.holds(other))));
        }
        wishes.retain(|own| *own != Proposition::FALSE);
        wishes.truncate(16);
        goal(space, conditions, wishes, priority)
    };
    for (rule, is_chosen) in &visit.chosen {
        if grid.rules[*rule].is_else {
            goals.push(goal(
                space,
                [&*way, std::slice::from_ref(is_chosen)].concat(),
                Vec::new(),
                Priority::Rule,
            ));
            continue;
        }
        let cells = &visit.cells[*rule];
        let all = || cells.iter().map(|(_, passes)| passes.clone());
        goals.push(among_others(*rule, all().collect(), true, Priority::Rule));
        let is_constant = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Assign(_, value) if value.constant().is_some());
        if !grid.actions_of(*rule, 0).all(is_constant) {
            goals.push(among_others(*rule, all().collect(), true, Priority::Interior));
        }
        for (index, (_, passes)) in cells.iter().enumerate() {
            let others =
                || all().enumerate().filter(|(other, _)| *other != index).map(|(_, own)| own);
            for (Edge { at, priority }, decides) in edges_of(space, passes) {
                let is_inside = !passes.excludes(&at);
                let own = others().chain([at]).chain(decides).collect();
                goals.push(among_others(
                    *rule,
                    own,
                    is_inside && priority == Priority::Inside,
                    priority,
                ));
            }
        }
        for (row, subject) in visit.subjects.iter().enumerate() {
            if let Some(Term::Dim(dim)) =
                subject.as_ref().filter(|_| cells.iter().all(|(own, _)| *own != row))
            {
                for value in extremes(space, *dim) {
                    let own = all().chain([Proposition::In(*dim, ValueSet::of(&value))]).collect();
                    goals.push(among_others(*rule, own, true, Priority::Spare));
                }
            }
        }
    }
}

/// The edges of each set in the proposition, each with what lets that set alone decide.
fn edges_of(space: &Space<'_>, proposition: &Proposition) -> Vec<(Edge, Vec<Proposition>)> {
    let (mut edges, mut pending) = (Vec::new(), vec![(proposition.clone(), Vec::new())]);
    while let Some((part, decides)) = pending.pop().filter(|_| edges.len() < 4 * MOST_VALUES) {
        match part {
            Proposition::In(dim, values) => match &space.dimension(dim).meaning {
                Meaning::Truth(inner) if space.weight(inner) < 100 => {
                    let holds = values.contains(&Value::Bool(true));
                    pending.push((if holds { inner.clone() } else { !inner.clone() }, decides));
                }
                _ => edges.extend(
                    edges_in(space, dim, &values).into_iter().map(|edge| (edge, decides.clone())),
                ),
            },
            Proposition::All(ref parts) | Proposition::Any(ref parts) => {
                let is_all = matches!(part, Proposition::All(_));
                for (index, own) in parts.iter().enumerate().take(MOST_VALUES) {
                    let others = parts.iter().enumerate().filter(|(other, _)| *other != index);
                    let others = others
                        .map(|(_, other)| if is_all { other.clone() } else { !other.clone() });
                    pending.push((own.clone(), decides.iter().cloned().chain(others).collect()));
                }
            }
        }
    }
    edges
}

fn edges_in(space: &Space<'_>, dim: Dim, values: &ValueSet) -> Vec<Edge> {
    let dimension = space.dimension(dim);
    let (ty, inside, outside) = (
        dimension.ty.required(),
        dimension.domain.intersect(values),
        dimension.domain.minus(values),
    );
    let is_ranged = ty.is_number() || ty.is_calendar() || *ty == Type::Char;
    let mut edges = Vec::new();
    for (own, other, priority) in
        [(&inside, &outside, Priority::Inside), (&outside, &inside, Priority::Outside)]
    {
        let present = own.intersect(&ValueSet::not_null());
        let mut points = Vec::new();
        for interval in present.intervals().take(MOST_VALUES) {
            let range = [(&interval.low, 1), (&interval.high, -1)];
            match interval.point() {
                Some(value) => points.push(value.clone()),
                None if is_ranged => points.extend(
                    range
                        .into_iter()
                        .filter_map(|(end, inward)| just_within(end.as_ref()?, inward, own)),
                ),
                None => points.extend(interval.low.filter(|low| low.included).map(|low| low.at)),
            }
        }
        // An end of the domain is no boundary of the cell.
        let is_boundary = |value: &Value| {
            !is_ranged
                || other.intervals().next().is_none()
                || !extremes(space, dim).contains(value)
                || present.members(ty, 2).is_some()
        };
        let (mut points, ends): (Vec<_>, Vec<_>) = points.into_iter().partition(is_boundary);
        points.dedup();
        let is_list = priority == Priority::Outside && !is_ranged;
        let at = |value: &Value| Proposition::In(dim, ValueSet::of(value));
        edges.extend(points.iter().enumerate().map(|(index, value)| Edge {
            at: at(value),
            priority: if is_list && index > 0 { Priority::Spare } else { priority },
        }));
        edges.extend(ends.iter().map(|value| Edge { at: at(value), priority: Priority::Spare }));
        // Such as any text but those of a list.
        if !present.is_empty()
            && (points.is_empty() || !is_ranged && present.members(ty, MOST_VALUES).is_none())
        {
            let rest =
                points.iter().fold(present.clone(), |rest, value| rest.minus(&ValueSet::of(value)));
            edges.push(Edge { at: Proposition::In(dim, rest), priority });
        }
        if own.contains(&Value::Null) {
            let is_named = present.is_empty() || priority == Priority::Inside;
            edges.push(Edge {
                at: at(&Value::Null),
                priority: if is_named { priority } else { Priority::Spare },
            });
        }
    }
    edges
}

/// The end itself, or the nearest value inside that people would write.
fn just_within(end: &End<Value>, inward: i64, values: &ValueSet) -> Option<Value> {
    match &end.at {
        Value::Decimal(number) if !end.included => {
            let places = (number.scale() + 1).max(2)..=Decimal::MAX_SCALE;
            let near = places.filter_map(|places| number.checked_add(Decimal::new(inward, places)));
            near.map(Value::Decimal).find(|value| values.contains(value))
        }
        value => Some(value.clone()),
    }
}

/// The least and the greatest value of the dimension, where it has such.
fn extremes(space: &Space<'_>, dim: Dim) -> Vec<Value> {
    let dimension = space.dimension(dim);
    if let Some(few) = dimension.domain.members(&dimension.ty, 4) {
        return few;
    }
    let (first, last) = (dimension.domain.intervals().next(), dimension.domain.intervals().last());
    let ends = [first.and_then(|own| own.low), last.and_then(|own| own.high)];
    ends.into_iter().flatten().filter(|end| end.included).map(|end| end.at).collect()
}
