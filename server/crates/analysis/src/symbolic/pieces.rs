//! What a run does, as a flat list of cases over its inputs.
//!
//! The solver gives an input that no case has yet. Following that input through the choices of the
//! run gives the conditions under which all goes the same way, and they are the next case. However
//! many tables a chain has, its cases speak only of its inputs.

use rustc_hash::FxHashMap;
use tl_program::{ErrorCode, Value};

use super::call::Outcome;
use crate::{
    Budget,
    model::{Dim, Meaning, Proposition, Region, Replace, Space, Substitution, Term},
    solve::Point,
    trials::usual_day,
};

/// Inputs on which each of some runs goes one way.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// Its dimensions are the inputs, and what is computed from them without a choice.
    pub region: Region,
    /// One for each run.
    pub endings: Vec<Result<Term, ErrorCode>>,
    /// An input of it, perhaps followed by the value of `today()`.
    pub arguments: Vec<Value>,
}

/// Why pieces may not hold every input that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shortfall {
    /// Some depend on values that are not known exactly.
    Inexact,
    TooMany,
    OutOfBudget,
}

impl From<crate::Exhausted> for Shortfall {
    fn from(_: crate::Exhausted) -> Self {
        Self::OutOfBudget
    }
}

/// Follows one input, and notes the conditions that it relies on.
struct Follower<'f> {
    values: Substitution,
    /// What the solver took unknown values to be.
    point: &'f Point,
    region: Region,
    resolved: FxHashMap<Dim, Term>,
    /// Each has a part with this truth. It is picked last, when most is known.
    alternatives: Vec<(Vec<Proposition>, bool)>,
    /// Whether it met a value that it could not work out.
    is_lost: bool,
}

impl Space<'_> {
    /// Cuts the inputs for which the `wanted` all hold into at most `most` pieces that do not meet.
    /// They are given twice: plainly, and in the form that suits the solver.
    pub(crate) fn pieces(
        &mut self,
        inputs: &[Dim],
        wanted: [&[Proposition]; 2],
        runs: &[&Outcome],
        most: usize,
        budget: &Budget<'_>,
    ) -> (Vec<Piece>, Option<Shortfall>) {
        let mut list = Vec::<Piece>::new();
        loop {
            let new = list.iter().map(|own| !Proposition::All(own.region.propositions()));
            let new: Vec<_> = new.collect();
            match self.next_piece(inputs, wanted.map(|own| [own, &new].concat()), runs, budget) {
                Ok(Some(_)) if list.len() >= most => return (list, Some(Shortfall::TooMany)),
                Ok(Some(piece)) => self.join(&mut list, piece),
                end => return (list, end.err()),
            }
        }
    }

    fn next_piece(
        &mut self,
        inputs: &[Dim],
        [question, for_solver]: [Vec<Proposition>; 2],
        runs: &[&Outcome],
        budget: &Budget<'_>,
    ) -> Result<Option<Piece>, Shortfall> {
        let Some(model) = self.example(&for_solver, budget)? else { return Ok(None) };
        let arguments = self.arguments_at(&model.point, inputs);
        let given = arguments.iter().cloned().chain([usual_day()]).map(Term::Constant);
        let values = Substitution::new(inputs.iter().copied().chain(self.today()).zip(given));
        let (region, resolved, alternatives) = Default::default();
        let mut follower = Follower {
            values,
            point: &model.point,
            region,
            resolved,
            alternatives,
            is_lost: false,
        };
        let endings: Option<Vec<_>> = runs.iter().map(|run| follower.ending(self, run)).collect();
        let holds = question.iter().all(|own| follower.truth(self, own) == Proposition::TRUE);
        follower.pick_alternatives(self);
        budget.spend(200 * follower.resolved.len())?;
        let endings = endings.filter(|_| holds && !follower.is_lost).ok_or(Shortfall::Inexact)?;
        Ok(Some(Piece {
            region: self.without_implied(follower.region, budget),
            endings,
            arguments,
        }))
    }

    /// The same inputs, without the conditions on computed values that the others imply.
    fn without_implied(&self, mut region: Region, budget: &Budget<'_>) -> Region {
        let mut dims =
            Vec::from_iter(region.iter().map(|(dim, _)| dim).filter(|&dim| !self.is_free(dim)));
        dims.sort_by_key(|&dim| std::cmp::Reverse(self.dimension(dim).weight));
        for dim in dims.into_iter().filter(|&dim| self.dimension(dim).weight > 1).take(40) {
            let mut rest = region.clone();
            rest.retain(|other| other != dim);
            let denial = Proposition::In(dim, region.values(self, dim).complement());
            let question = [rest.propositions(), vec![denial]].concat();
            if matches!(budget.capped(300_000, |budget| self.satisfy(&question, budget)), Ok(None))
            {
                region = rest;
            }
        }
        region
    }

    /// Adds the piece to the list, joined with any that end alike and differ from it in one dimension.
    pub(crate) fn join(&self, list: &mut Vec<Piece>, mut piece: Piece) {
        let is_beside = |own: &Piece, other: &Piece| {
            let dims = own.region.iter().chain(other.region.iter()).map(|(dim, _)| dim);
            let mut differing = dims.filter(|&dim| own.region.get(dim) != other.region.get(dim));
            own.endings == other.endings
                && differing.next().is_none_or(|first| differing.all(|dim| dim == first))
        };
        while let Some(index) = list.iter().rposition(|other| is_beside(&piece, other)) {
            let other = list.remove(index);
            piece = Piece {
                region: piece.region.hull(self, &other.region),
                arguments: piece.arguments.min(other.arguments),
                endings: other.endings,
            };
        }
        list.push(piece);
    }
}

impl Follower<'_> {
    fn ending(&mut self, space: &mut Space<'_>, run: &Outcome) -> Option<Result<Term, ErrorCode>> {
        if self.holds(space, &run.returns) {
            self.rely_on(space, &run.returns, true);
            return Some(Ok(self.term(space, &run.result)));
        }
        let (code, fails) =
            run.failures.as_ref()?.iter().find(|(_, fails)| self.holds(space, fails))?;
        self.rely_on(space, fails, true);
        Some(Err(*code))
    }

    fn holds(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> bool {
        match proposition {
            Proposition::All(parts) => parts.iter().all(|part| self.holds(space, part)),
            Proposition::Any(parts) => parts.iter().any(|part| self.holds(space, part)),
            Proposition::In(dim, values) => {
                self.values.truth(space, proposition).as_constant().unwrap_or_else(|| {
                    if let Meaning::Truth(inner) = space.dimension(*dim).meaning.clone() {
                        return values.contains(&Value::Bool(self.holds(space, &inner)));
                    }
                    self.is_lost |= !self.point.contains_key(dim);
                    self.point.get(dim).is_some_and(|value| values.contains(value))
                })
            }
        }
    }

    /// Notes conditions under which the proposition has the truth that it has for this input.
    fn rely_on(&mut self, space: &mut Space<'_>, proposition: &Proposition, truth: bool) {
        match (proposition, truth) {
            (Proposition::In(dim, values), _) => {
                let values = if truth { values.clone() } else { values.complement() };
                match self.dim(space, *dim) {
                    Term::Dim(same) if same == *dim => self.region.restrict(space, *dim, &values),
                    Term::Constant(_) => {}
                    term => {
                        let simpler =
                            space.member(&term, &space.dimension(*dim).ty.clone(), &values);
                        if simpler == Proposition::In(*dim, values.clone()) {
                            self.region.restrict(space, *dim, &values);
                        } else {
                            self.rely_on(space, &simpler, true);
                        }
                    }
                }
            }
            (Proposition::All(parts), true) | (Proposition::Any(parts), false) => {
                parts.iter().for_each(|part| self.rely_on(space, part, truth));
            }
            (Proposition::All(parts) | Proposition::Any(parts), _) => {
                self.alternatives.push((parts.clone(), truth))
            }
        }
    }

    fn pick_alternatives(&mut self, space: &mut Space<'_>) {
        while !self.alternatives.is_empty() {
            // One with a single way is no choice, and what it adds may settle the others.
            let mut waiting = std::mem::take(&mut self.alternatives);
            waiting
                .iter_mut()
                .for_each(|(parts, truth)| parts.retain(|part| self.holds(space, part) == *truth));
            let (forced, open): (Vec<_>, Vec<_>) =
                waiting.into_iter().partition(|(parts, _)| parts.len() <= 1);
            let picked = if forced.is_empty() {
                open
            } else {
                self.alternatives = open;
                forced
            };
            for (parts, truth) in picked {
                let is_known = |part: &&Proposition| match part {
                    Proposition::In(dim, _)
                        if matches!(self.resolved.get(dim), Some(Term::Constant(_))) =>
                    {
                        true
                    }
                    Proposition::In(dim, values) if truth => {
                        self.region.values(space, *dim).is_subset(values)
                    }
                    Proposition::In(dim, values) => !self.region.values(space, *dim).meets(values),
                    _ => false,
                };
                match parts.iter().find(is_known).or(parts.first()) {
                    Some(part) => self.rely_on(space, part, truth),
                    None => self.is_lost = true,
                }
            }
        }
    }
}

/// Replaces each choice by the arm that the input takes, and each truth by its value.
impl Replace for Follower<'_> {
    fn dim(&mut self, space: &mut Space<'_>, dim: Dim) -> Term {
        if let Some(known) = self.resolved.get(&dim) {
            return known.clone();
        }
        let term = match space.dimension(dim).meaning.clone() {
            Meaning::Choice(arms) => {
                match arms.iter().find(|(guard, _)| self.holds(space, guard)) {
                    Some((guard, value)) => {
                        self.rely_on(space, guard, true);
                        self.term(space, value)
                    }
                    // Nothing that counts depends on it, but why no arm is taken must stay so.
                    None => {
                        arms.iter().for_each(|(guard, _)| self.rely_on(space, guard, false));
                        Term::Constant(space.dimension(dim).ty.zero())
                    }
                }
            }
            // Simpler operands may make new choices, as `abs(x)` is one.
            Meaning::Apply(..) => match self.rebuilt(space, dim) {
                Term::Dim(same) if same == dim => Term::Dim(dim),
                term => self.term(space, &term),
            },
            _ => self.rebuilt(space, dim),
        };
        self.resolved.insert(dim, term.clone());
        term
    }

    fn truth(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> Proposition {
        let truth = self.holds(space, proposition);
        self.rely_on(space, proposition, truth);
        Proposition::constant(truth)
    }
}
