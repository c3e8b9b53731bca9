//! That two outcomes differ, as a proposition.

use rustc_hash::FxHashMap;
use tl_program::{Type, ir::Comparison};

use crate::{
    model::{Meaning, Proposition, Space, Term},
    symbolic::Outcome,
};

/// A result is taken apart into at most so many arms.
const MOST_ARMS: usize = 2_000;

/// That they end differently, in two forms that mean the same: a plain one, and one that the solver
/// decides faster. `ty` holds both results.
pub(super) fn differ(space: &mut Space<'_>, both: [&Outcome; 2], ty: &Type) -> [Proposition; 2] {
    let mut codes = Vec::from_iter(both.iter().flat_map(|own| own.failure_codes()));
    codes.sort_by_key(|code| code.name());
    codes.dedup();
    let mut fail_differently = Proposition::FALSE;
    for code in codes {
        let [a, b] = both.map(|own| own.fails_with(code));
        if a != b {
            fail_differently = fail_differently.or(!space.agree(a, b));
        }
    }
    let [a, b] = both.map(|own| own.result.clone().widened(ty));
    let both_return = Proposition::all(both.map(|own| own.returns.clone()));
    let unequal = [space.compare(Comparison::NotEqual, &a, &b, ty), by_arms(space, &a, &b, ty)];
    unequal.map(|unequal| both_return.clone().and(unequal).or(fail_differently.clone()))
}

/// That two results differ, said by the guards of their choices. That spares the solver the
/// arithmetic for each pair of rules that give the same.
fn by_arms(space: &mut Space<'_>, a: &Term, b: &Term, ty: &Type) -> Proposition {
    if let Type::Tuple(types) = ty {
        return Proposition::any(types.iter().enumerate().map(|(index, ty)| {
            let [a, b] = [a, b].map(|whole| space.component(whole, index, ty));
            by_arms(space, &a, &b, ty)
        }));
    }
    if a == b {
        return Proposition::FALSE;
    }
    let [own, others] = [a, b].map(|term| arms(space, term, ty));
    let mut guards = FxHashMap::<&Term, [Vec<Proposition>; 2]>::default();
    for (side, arms) in [&own, &others].into_iter().enumerate() {
        arms.iter()
            .for_each(|(guard, value)| guards.entry(value).or_default()[side].push(guard.clone()));
    }
    let is_plain = |value: &&Term| value.constant().is_some_and(|own| own.scalar_type().is_some());
    let are_constants = guards.keys().all(|value| is_plain(value) || **value == Term::NULL);
    let same_arm = guards.into_values().map(|sides| Proposition::all(sides.map(Proposition::any)));
    let other_arms = !Proposition::any(same_arm);
    match are_constants {
        true => other_arms,
        false => other_arms.and(space.compare(Comparison::NotEqual, a, b, ty)),
    }
}

/// The values that the term takes, each with its guard, through nested choices and `2 * choice + 1`.
fn arms(space: &mut Space<'_>, term: &Term, ty: &Type) -> Vec<(Proposition, Term)> {
    let (mut arms, mut pending) = (Vec::new(), vec![(Proposition::TRUE, term.clone())]);
    while let Some((guard, term)) = pending.pop() {
        let inner = match (&term, &*term.dims()) {
            (Term::Dim(_) | Term::Sum(..), &[dim])
                if let Meaning::Choice(inner) = &space.dimension(dim).meaning
                    && arms.len() + pending.len() + inner.len() <= MOST_ARMS =>
            {
                inner.clone()
            }
            _ => {
                arms.push((guard, term.widened(ty)));
                continue;
            }
        };
        for (own, value) in inner {
            let value = match &term {
                Term::Sum(sum, ty) => {
                    let terms = sum.terms.values().map(|by| (value.clone(), by)).collect();
                    space.sum_of(terms, &sum.constant, ty)
                }
                _ => value,
            };
            pending.push((space.named(guard.clone().and(own)), value));
        }
    }
    arms
}
