//! A routine at the top of a long chain of calls, as one flat table of cases.
//!
//! Running a call runs all the calls below it. With a summary it costs only as much as the routine
//! has different cases, so a comparison of two chains takes time in proportion to their length.

use std::rc::Rc;

use tl_program::{ErrorCode, RoutineId, Type};

use super::{Version, call::Outcome, pieces::Piece};
use crate::{
    Budget,
    model::{Dim, Proposition, Replace, Space, Substitution, Term},
};

const MOST_CASES: usize = 300;
const STEPS: u64 = 40_000_000;

#[derive(Debug)]
pub(super) struct Summary {
    inputs: Vec<Dim>,
    /// That the inputs lie in their domains. Elsewhere the cases may meet.
    is_admitted: Proposition,
    is_allowed: Proposition,
    cases: Vec<Piece>,
}

impl<'p> Space<'p> {
    /// From now on, calls of the routine use its summary, if it has few enough cases. Says whether it has.
    pub(crate) fn summarize(&mut self, version: &Version<'p>, id: RoutineId) -> bool {
        let routine = version.program.routine(id);
        if version.reads_state(routine) {
            return false;
        }
        let inputs: Vec<_> = routine.parameters().iter().map(|own| self.fresh(&own.ty)).collect();
        let within = inputs.iter().zip(routine.parameters()).filter_map(|(&input, own)| {
            Some(self.within(&Term::Dim(input), &own.ty, own.domain.as_ref()?))
        });
        let is_admitted = Proposition::all(within.collect::<Vec<_>>());
        let outcome = self.outcome(version, id, inputs.iter().copied().map(Term::Dim).collect());
        let wanted = is_admitted.clone().and(outcome.is_allowed.clone());
        let pieces = self.pieces(&inputs, &wanted, &[&outcome], MOST_CASES, &Budget::new(STEPS));
        let is_complete = pieces.is_complete;
        if is_complete {
            let summary = Summary {
                inputs,
                is_admitted,
                is_allowed: outcome.is_allowed.clone(),
                cases: pieces.list,
            };
            self.memory.summaries.insert((version.number, id), Rc::new(summary));
        }
        is_complete
    }
}

impl Summary {
    pub fn outcome(&self, space: &mut Space<'_>, arguments: &[Term], ty: &Type) -> Outcome {
        let mut substitution =
            Substitution::new(self.inputs.iter().copied().zip(arguments.iter().cloned()));
        let [is_admitted, is_allowed] = [&self.is_admitted, &self.is_allowed].map(|own| {
            let own = substitution.truth(space, own);
            space.named(own)
        });
        let (mut arms, mut failures) = (Vec::new(), Vec::<(ErrorCode, Proposition)>::new());
        for case in &self.cases {
            let guard = substitution.truth(space, &Proposition::All(case.region.propositions()));
            let guard =
                space.named(Proposition::all([is_admitted.clone(), is_allowed.clone(), guard]));
            match &case.endings[0] {
                _ if guard == Proposition::FALSE => {}
                Ok(result) => arms.push((guard, substitution.term(space, result))),
                Err(code) => failures.push((*code, guard)),
            }
        }
        let returns = space.named(Proposition::any(arms.iter().map(|(guard, _)| guard.clone())));
        Outcome { result: space.choice(arms, ty), is_allowed, returns, failures: Some(failures) }
    }
}
