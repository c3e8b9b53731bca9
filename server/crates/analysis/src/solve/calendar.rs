//! Dates of which the year, the month, the day or the weekday is tested.

use tl_program::{
    Date, Type, Value,
    ir::{Builtin, Comparison},
};

use super::{Point, Sets, sums, theory};
use crate::{
    Budget, Exhausted,
    model::{Dim, Meaning, Operator, Space, ValueSet},
};

/// Within so many days, every day of the year falls on every day of the week.
const DAYS_PER_PATTERN: i64 = 41 * 366;
/// How far a date that stands in a sum is moved to give it the right month and day.
const NEARBY_DAYS: i64 = 4 * 366;

/// The sets, with each date kept to the years that are left for it; `None` if it has none.
pub(super) fn narrowed(space: &Space<'_>, sets: &Sets) -> Option<Sets> {
    let mut narrowed = sets.clone();
    for (&dim, years) in sets {
        let Some(date) = space
            .dimension(dim)
            .meaning
            .subject()
            .filter(|_| part(space, dim) == Some(Builtin::Year))
        else {
            continue;
        };
        let from = |year: i64| {
            let first = Builtin::MakeDate.apply(&[year, 1, 1].map(Value::Int), &Type::Date);
            first.map_or_else(
                |_| ValueSet::empty(),
                |first| ValueSet::compare(Comparison::GreaterOrEqual, &first),
            )
        };
        let days = years.intervals().filter_map(|years| {
            Some(from(years.low?.at.ordinal()?).minus(&from(years.high?.at.ordinal()? + 1)))
        });
        let days: Vec<_> = days.chain([ValueSet::of(&Value::Null)]).collect();
        let own = narrowed.get_mut(&date)?;
        *own = own.intersect(&ValueSet::union_of(&days));
        (!own.is_empty()).then_some(())?;
    }
    Some(narrowed)
}

/// Gives each date a value whose parts lie in their sets. False if there is proved to be none.
pub(super) fn solve(
    space: &Space<'_>,
    sets: &Sets,
    point: &mut Point,
    budget: &Budget<'_>,
) -> Result<bool, Exhausted> {
    let mut nearby = sets.clone();
    let mut must_move = false;
    for (date, parts) in theory::subjects(space, sets) {
        if *space.dimension(date).ty.required() != Type::Date || sets[&date].contains(&Value::Null)
        {
            continue;
        }
        let parts: Vec<_> =
            parts.into_iter().filter_map(|dim| Some((dim, part(space, dim)?))).collect();
        let of =
            |part: Builtin, day: &Value| part.apply(std::slice::from_ref(day), &Type::Int).ok();
        let fits = |day: &Value| {
            parts
                .iter()
                .all(|(dim, part)| of(*part, day).is_some_and(|own| sets[dim].contains(&own)))
        };
        let solved = point.get(&date).cloned().or_else(|| sets[&date].pick(&Type::Date));
        let Some(solved) = solved.as_ref().and_then(Value::ordinal) else { continue };
        let day = |days| Date::from_days(days).map(Value::Date);

        let mut found = day(solved).filter(fits);
        for days in sets[&date].intervals() {
            if found.is_some() {
                break;
            }
            let low = days.low.and_then(|end| end.at.ordinal()).unwrap_or(Date::MIN.days());
            let high = days.high.and_then(|end| end.at.ordinal()).unwrap_or(Date::MAX.days());
            let first = solved.min(high - DAYS_PER_PATTERN).max(low);
            let mut tried = 0;
            let window = (first..=high.min(first + DAYS_PER_PATTERN)).inspect(|_| tried += 1);
            found = window.filter_map(day).find(fits);
            budget.spend(20 * tried)?;
        }
        let Some(found) = found else { return Ok(false) };
        let is_in_sum = sets.keys().any(|&dim| {
            matches!(&space.dimension(dim).meaning, Meaning::Sum(sum) if sum.terms.contains_key(&date))
        }) || matches!(space.dimension(date).meaning, Meaning::Sum(_));
        if is_in_sum && found.ordinal() != Some(solved) {
            budget.spend(40 * NEARBY_DAYS as usize)?;
            let days = (solved - NEARBY_DAYS..=solved + NEARBY_DAYS).filter_map(day).filter(fits);
            let days: Vec<_> = days.chain([found.clone()]).map(|day| ValueSet::of(&day)).collect();
            nearby.insert(date, sets[&date].intersect(&ValueSet::union_of(&days)));
            must_move = true;
        }
        point.extend(parts.iter().filter_map(|(dim, part)| Some((*dim, of(*part, &found)?))));
        point.insert(date, found);
    }
    if must_move
        && let Ok(Some(moved)) =
            budget.capped(2_000_000, |budget| sums::solve(space, &nearby, budget))
    {
        point.extend(moved);
    }
    Ok(true)
}

fn part(space: &Space<'_>, dim: Dim) -> Option<Builtin> {
    match space.dimension(dim).meaning {
        Meaning::Apply(Operator::Builtin(part), _) if part != Builtin::Card => Some(part),
        _ => None,
    }
}
