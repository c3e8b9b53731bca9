//! A routine at the top of a long chain of calls, as one flat table of cases.
//!
//! Running a call runs all the calls below it. But however long the chain, what it does may come to
//! a few cases over its inputs: "1 if `x < 30`, else 2". A caller that uses such a summary costs
//! no more than the caller of a small table, and knows all that a run to the bottom would.
//!
//! A summary is made from those below it and kept with its unit, so a chain costs time in proportion
//! to its length. It belongs to no space: its [`Formula`]s name the inputs by their places.

use tl_program::{
    ErrorCode, RoutineId, Type, Value,
    ir::{Expr, ExprKind, Node, Routine},
};

use super::{Run, Version, call::Outcome};
use crate::{
    Budget,
    model::{Dim, Meaning, Operator, Proposition, Space, Term, ValueSet, number::Number},
};

/// What finding one case may cost, on average.
const STEPS_PER_CASE: u64 = 100_000;
/// A formula may double at each level of a chain, so one with more parts is refused.
const LARGEST_FORMULA: usize = 60;

#[derive(Debug)]
pub(super) struct Summary {
    /// What the cases test.
    subjects: Vec<(Formula, Type)>,
    /// Each input of the routine's domains is in just one.
    cases: Vec<Case>,
}

#[derive(Debug)]
struct Case {
    /// Each the number of a subject, and the values that it must have.
    conditions: Vec<(usize, ValueSet)>,
    ending: Ending,
}

#[derive(Debug)]
enum Ending {
    Gives(Formula),
    Fails(ErrorCode),
    /// By a `require`.
    Refused,
}

/// A [`Term`] without choices.
#[derive(Debug)]
enum Formula {
    Input(usize),
    Constant(Value),
    Sum(Vec<(Formula, Number)>, Number, Type),
    Tuple(Vec<Formula>),
    Set(Vec<Formula>),
    Apply(Operator, Vec<Formula>, Type),
}

impl Summary {
    /// `None` if the routine has more cases than `most`, or they cannot be told exactly.
    pub fn of(version: &Version<'_>, id: RoutineId, most: usize) -> Option<Self> {
        let routine = version.program.routine(id);
        (!version.reads_state(routine)).then_some(())?;
        let mut space = Space::of(version.clone(), id);
        let inputs = space.inputs();
        let run = space.outcome(version, id, inputs.iter().copied().map(Term::Dim).collect());
        (!space.memory.has_skipped_a_call).then_some(())?;

        let mut failures = run.failures.clone()?;
        failures.push((ErrorCode::OutOfDomain, !run.is_allowed.clone()));
        let ends = Outcome { failures: Some(failures), ..Outcome::clone(&run) };
        let is_allowed = Outcome {
            result: Term::of_truth(run.is_allowed.clone()),
            is_allowed: Proposition::TRUE,
            returns: Proposition::TRUE,
            failures: None,
        };
        let (runs, budget) = ([&ends, &is_allowed], Budget::new(STEPS_PER_CASE * most as u64));
        let (pieces, None) = space.pieces(&inputs, [&[]; 2], &runs, most, &budget) else {
            return None;
        };

        let formula = |term: &Term| Formula::of(&space, &inputs, term, &mut { LARGEST_FORMULA });
        let (mut dims, mut cases) = (Vec::new(), Vec::new());
        for piece in pieces {
            let condition = |(dim, values): (Dim, &ValueSet)| {
                let place = dims.iter().position(|&own| own == dim).unwrap_or(dims.len());
                dims.extend((place == dims.len()).then_some(dim));
                (place, values.clone())
            };
            let conditions = piece.region.iter().map(condition).collect();
            let ending = match &piece.endings[0] {
                _ if piece.endings[1] == Ok(Term::Constant(Value::Bool(false))) => Ending::Refused,
                Ok(result) => Ending::Gives(formula(result)?),
                Err(code) => Ending::Fails(*code),
            };
            cases.push(Case { conditions, ending });
        }
        let subject = |dim| Some((formula(&Term::Dim(dim))?, space.dimension(dim).ty.clone()));
        Some(Self { subjects: dims.into_iter().map(subject).collect::<Option<_>>()?, cases })
    }

    pub fn case_count(&self) -> usize {
        self.cases.len()
    }
}

impl Formula {
    /// `None` for a term that takes more than the `room`, or that another space could not rebuild.
    fn of(space: &Space<'_>, inputs: &[Dim], term: &Term, room: &mut usize) -> Option<Self> {
        *room = room.checked_sub(1)?;
        let mut each = |terms: &[Term]| {
            terms.iter().map(|own| Self::of(space, inputs, own, room)).collect::<Option<Vec<_>>>()
        };
        Some(match term {
            Term::Constant(value) => Self::Constant(value.clone()),
            Term::Tuple(parts) => Self::Tuple(each(parts)?),
            Term::Set(parts) => Self::Set(each(parts)?),
            Term::Sum(sum, ty) => {
                let parts = each(&Vec::from_iter(sum.terms.keys().copied().map(Term::Dim)))?;
                let terms = parts.into_iter().zip(sum.terms.values().cloned()).collect();
                Self::Sum(terms, sum.constant.clone(), ty.clone())
            }
            Term::Dim(dim) => {
                let ty = space.dimension(*dim).ty.clone();
                match &space.dimension(*dim).meaning {
                    Meaning::Sum(sum) => each(&[Term::Sum(sum.clone(), ty)])?.pop()?,
                    Meaning::Apply(operator, operands) if can_be_rebuilt(operator) => {
                        Self::Apply(operator.clone(), each(operands)?, ty)
                    }
                    _ => Self::Input(inputs.iter().position(|input| input == dim)?),
                }
            }
            Term::Truth(_) => return None,
        })
    }
}

/// Whether the operator, applied anew, gives all that the run knew of its value.
fn can_be_rebuilt(operator: &Operator) -> bool {
    use Operator::*;
    let is_more_than_a_value = |node| {
        use ExprKind::{Call, Iterate};
        matches!(node, Node::Expr(Expr { kind: Call(_) | Iterate(_), .. }))
    };
    match operator {
        Arithmetic(_) | Builtin(_) | Component(_) | Element | Sets(_) | Member | Text(_) => true,
        Identity | Today | Call(..) | Succeeds => true,
        Code(_, code) => !Node::Expr(code).any(is_more_than_a_value),
        Quotient | Update | Compare(_) | Convert | Fits(_) | Within(_) => false,
    }
}

impl Run<'_, '_> {
    pub(super) fn outcome_by(
        &mut self,
        summary: &Summary,
        callee: &Routine,
        arguments: &[Term],
    ) -> Outcome {
        // Outside the domains, the cases may meet.
        let is_admitted = self.admits(callee, arguments);
        let subject =
            |(formula, ty): &(Formula, Type)| self.term_for(formula, arguments).widened(ty);
        let subjects: Vec<_> = summary.subjects.iter().map(subject).collect();
        let (mut arms, mut failures, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
        for case in &summary.cases {
            let passes = |(place, values): &(usize, ValueSet)| {
                self.space.member(&subjects[*place], &summary.subjects[*place].1, values)
            };
            let guard =
                is_admitted.clone().and(Proposition::all(case.conditions.iter().map(passes)));
            let guard = self.space.named(guard);
            match &case.ending {
                _ if guard == Proposition::FALSE => {}
                Ending::Gives(result) => arms.push((guard, self.term_for(result, arguments))),
                Ending::Fails(code) => failures.push((*code, guard)),
                Ending::Refused => refusals.push(guard),
            }
        }
        let is_allowed = self.space.named(!Proposition::any(refusals));
        let fails = Proposition::any(failures.iter().map(|(_, guard)| guard.clone()));
        let returns = self.space.named(Proposition::all([is_admitted, is_allowed.clone(), !fails]));
        let result = self.space.choice(arms, &callee.result_type());
        Outcome { result, is_allowed, returns, failures: Some(failures) }
    }

    fn term_for(&mut self, formula: &Formula, arguments: &[Term]) -> Term {
        let mut each = |parts: &[Formula]| {
            Vec::from_iter(parts.iter().map(|own| self.term_for(own, arguments)))
        };
        match formula {
            Formula::Input(place) => arguments[*place].clone(),
            Formula::Constant(value) => Term::Constant(value.clone()),
            Formula::Tuple(parts) => Term::tuple_of(each(parts), &Type::Unknown),
            Formula::Set(parts) => Term::set_of_any(each(parts)),
            Formula::Sum(terms, constant, ty) => {
                let terms = terms.iter().map(|(own, by)| (self.term_for(own, arguments), by));
                let terms = terms.collect();
                self.space.sum_of(terms, constant, ty)
            }
            Formula::Apply(Operator::Call(_, id, entry), operands, _) => {
                let operands = each(operands);
                self.outcome(*id, *entry, operands).result.clone()
            }
            Formula::Apply(operator, operands, ty) => {
                let operands = each(operands);
                self.space.reapply(operator.clone(), operands, ty)
            }
        }
    }
}
