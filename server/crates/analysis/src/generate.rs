//! Tests that pin down what a table does today.
//!
//! Each rule, and each side of each boundary in its cells, is a [goal](goals): a condition on the
//! inputs. One test meets as many goals as can hold together, and the engine gives its result.

mod goals;

use std::{collections::BTreeSet, sync::atomic::AtomicBool};

use tl_engine::{Engine, ErrorCode};
use tl_program::{
    RoutineId, Type, Value,
    ir::{Builtin, Comparison, Routine, RoutineKind},
};

use self::goals::Goal;
use crate::{
    Budget,
    model::{Dim, Meaning, Operator, Proposition, Region, Space, ValueSet},
    symbolic::{Execution, Version, assigned_globals},
    trials::Trials,
};

/// What one question to the solver may cost, and all of one routine beyond so much for each goal.
const QUESTION_STEPS: u64 = 5_000_000;
const ROUTINE_STEPS: u64 = 200_000_000;
const STEPS_PER_GOAL: u64 = 300_000;
/// How many of the open goals are looked at for one test, and how many may turn out not to fit.
const LOOKED_AT: usize = 4_000;
const MISFITS: usize = 12;
/// A longer line is left out.
const LONGEST_TEST: usize = 4_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tests {
    /// Such as `test Fare(17, true) = 1.50`, in the order of the rules that they reach.
    pub lines: Vec<String>,
    /// The rules for which no input was found.
    pub unreached: Vec<String>,
}

/// Whether [`tests`] applies: a table or a procedure that gives a result, and reads no input.
pub fn is_testable(routine: &Routine) -> bool {
    let decides = routine.kind == RoutineKind::Table { draft: false }
        || routine.kind == RoutineKind::Procedure && !routine.grids().is_empty();
    decides && !routine.outputs.is_empty() && !routine.effects.reads_input
}

/// At most one test for each of the routine's rules, and two for each cell that tests something.
pub fn tests(engine: &Engine, id: RoutineId, cancel: &AtomicBool) -> Tests {
    let (program, routine) = (engine.program(), engine.program().routine(id));
    if !is_testable(routine) {
        return Tests::default();
    }
    let mut space =
        Space::of(Version::new(program, assigned_globals(program).into()).thorough(), id);
    let run = space.execute(None);
    let (goals, most) = goals::of(&mut space, &run);
    let budget = Budget::cancellable(ROUTINE_STEPS + STEPS_PER_GOAL * goals.len() as u64, cancel);
    let typical = [false, true].map(|are_large| typical_values(&space, are_large));
    let packer = Packer { space: &space, run: &run, typical: &typical, budget: &budget };

    let mut suite = Suite {
        trials: Trials::new(engine, id, None, cancel),
        id,
        tests: Vec::new(),
        seen: BTreeSet::new(),
        steps: BTreeSet::new(),
    };
    let mut open: Vec<_> = goals.iter().map(Some).collect();
    for first in 0..open.len() {
        if suite.tests.len() < most
            && let Some(goal) = open[first].take()
            && let Some(arguments) = packer.pack(goal, &mut open[first + 1..])
        {
            suite.add(arguments, false);
        }
    }
    let rules = || {
        routine
            .grids()
            .into_iter()
            .enumerate()
            .flat_map(|(grid, own)| (0..own.rules.len()).map(move |rule| (grid, rule, own)))
    };
    // The solver knows little of loops and sets, so their rules are sought by guessing.
    if run.trace.has_loops || rules().count() > suite.reached().len() {
        for arguments in suite.trials.guesses() {
            if suite.tests.len() < most {
                suite.add(arguments, true);
            }
        }
    }
    let reached = suite.reached();
    let unreached = rules().filter(|(grid, rule, _)| !reached.contains(&(*grid, *rule)));
    let unreached = unreached.map(|(_, rule, grid)| grid.rules[rule].name.to_string()).collect();
    suite.tests.sort();
    Tests { lines: suite.tests.into_iter().map(|(.., line)| line).collect(), unreached }
}

/// The number of a grid, and of a rule in it.
type RuleId = (usize, usize);

struct Suite<'e> {
    trials: Trials<'e>,
    id: RoutineId,
    /// Each with the first rule that it reaches, and its arguments.
    tests: Vec<(Option<RuleId>, Vec<Value>, String)>,
    seen: BTreeSet<Vec<Value>>,
    /// The rules that a test chooses one after the other. `None` is the start or the end of its run.
    steps: BTreeSet<[Option<RuleId>; 2]>,
}

impl Suite<'_> {
    fn reached(&self) -> BTreeSet<RuleId> {
        self.steps.iter().filter_map(|[_, rule]| *rule).collect()
    }

    fn add(&mut self, arguments: Vec<Value>, only_for_a_new_step: bool) {
        if !self.seen.insert(arguments.clone()) {
            return;
        }
        let Some((result, path)) = self.trials.watch(&arguments) else { return };
        let own = path.iter().filter(|choice| choice.grid.routine == self.id);
        let rules: Vec<_> = own.map(|choice| (choice.grid.index, choice.rule)).collect();
        let expectation = match result {
            Ok(value) => format!("= {value}"),
            Err(error)
                if error.code == ErrorCode::LimitExceeded || self.trials.is_refusal(&error) =>
            {
                return;
            }
            Err(error) if ErrorCode::expectable().any(|code| code == error.code) => {
                format!("fails with {}", error.code)
            }
            Err(_) => return,
        };
        let line = format!("test {} {expectation}", self.trials.call(&arguments));
        let way =
            Vec::from_iter([None].into_iter().chain(rules.iter().copied().map(Some)).chain([None]));
        let steps = Vec::from_iter(way.windows(2).map(|pair| [pair[0], pair[1]]));
        let is_new = steps.iter().any(|step| !self.steps.contains(step));
        if line.len() <= LONGEST_TEST && (is_new || !only_for_a_new_step) {
            self.tests.push((rules.first().copied(), arguments, line));
            self.steps.extend(steps);
        }
    }
}

struct Packer<'s> {
    space: &'s Space<'s>,
    run: &'s Execution,
    /// The small values, and the large ones for a rule that computes.
    typical: &'s [Vec<(Dim, Vec<ValueSet>)>; 2],
    budget: &'s Budget<'s>,
}

/// What one test is to meet.
struct Plan {
    conditions: Vec<Proposition>,
    /// What they plainly imply, which rules out most goals without the solver.
    region: Region,
}

impl Packer<'_> {
    /// Inputs that meet the goal, and as many of the open ones as fit with it. Those are taken out.
    fn pack(&self, goal: &Goal, open: &mut [Option<&Goal>]) -> Option<Vec<Value>> {
        let mut plan = Plan { conditions: Vec::new(), region: Region::all() };
        self.add(&mut plan, &goal.conditions).then_some(())?;
        for wish in goal.wishes.iter().chain(self.run.trace.expected.iter().map(|(holds, _)| holds))
        {
            self.add(&mut plan, std::slice::from_ref(wish));
        }
        let mut misfits = 0;
        for slot in open
            .iter_mut()
            .filter(|slot| slot.is_some_and(|other| goal.can_share() && other.can_share()))
            .take(LOOKED_AT)
        {
            let Some(other) = slot.filter(|other| other.region.meets(&plan.region)) else {
                continue;
            };
            // A goal that can only be met without its wishes is better off in a test of its own.
            if self.add(&mut plan, &[&*other.conditions, &other.wishes].concat()) {
                *slot = None;
            } else if misfits == MISFITS {
                break;
            } else {
                misfits += 1;
            }
        }
        for (dim, choices) in &self.typical[usize::from(!goal.can_share())] {
            choices
                .iter()
                .any(|values| self.add(&mut plan, &[Proposition::In(*dim, values.clone())]));
        }
        let returns = self.run.end.condition();
        if self.space.cone_up_to(returns.dims(), 300).is_some() {
            self.add(&mut plan, &[returns]);
        }
        let model = self
            .budget
            .capped(QUESTION_STEPS, |budget| self.space.example(&plan.conditions, budget))
            .ok()??;
        Some(self.space.arguments_at(&model.point, &self.run.inputs))
    }

    /// Adds the conditions, if they can hold with those of the plan.
    fn add(&self, plan: &mut Plan, conditions: &[Proposition]) -> bool {
        let region = plan.region.intersect(&goals::plain_region(self.space, conditions));
        let is_implied = |own: &Proposition| match own {
            Proposition::In(dim, values) => plan.region.values(self.space, *dim).is_subset(values),
            _ => plan.conditions.contains(own),
        };
        let news: Vec<_> = conditions.iter().filter(|own| !is_implied(own)).cloned().collect();
        if news.is_empty() || region.is_empty() {
            return news.is_empty();
        }
        let all = [&*plan.conditions, &news].concat();
        let fits = matches!(
            self.budget.capped(QUESTION_STEPS, |budget| self.space.satisfy(&all, budget)),
            Ok(Some(_))
        );
        if fits {
            *plan = Plan { conditions: all, region };
        }
        fits
    }
}

/// For each number among the inputs, values to try in turn. With 0, 1 or two equal inputs, a wrong
/// factor or a wrong name would give the right result. Large values show one through rounding.
fn typical_values(space: &Space<'_>, are_large: bool) -> Vec<(Dim, Vec<ValueSet>)> {
    let choices = |(index, dim): (i64, Dim)| {
        let dimension = space.dimension(dim);
        let numbers = match &dimension.meaning {
            Meaning::Apply(Operator::Builtin(Builtin::Card), _) => vec![2, 1],
            _ if space.is_variable(dim) && dimension.ty.required().is_number() => {
                let (small, large) =
                    ([37 + 4 * index, 7 + index, 3, 2, 73 + index], 1237 + 100 * index);
                let first = are_large.then_some(large).into_iter();
                first.chain(small).chain([large, 23_457, 123_457]).collect()
            }
            _ => return None,
        };
        let value =
            |number| Value::Int(number).widen(dimension.ty.required()).unwrap_or(Type::Int.zero());
        let exact = numbers.into_iter().map(|number| ValueSet::of(&value(number)));
        let loose = [
            (Comparison::GreaterOrEqual, 2),
            (Comparison::LessOrEqual, -2),
            (Comparison::Greater, 0),
        ];
        Some((
            dim,
            exact
                .chain(loose.map(|(how, number)| ValueSet::compare(how, &value(number))))
                .collect(),
        ))
    };
    let candidates = space.dims().filter(|&dim| {
        space.is_variable(dim)
            || space.dimension(dim).meaning.subject().is_some_and(|own| space.is_variable(own))
    });
    (0..).zip(candidates).filter_map(choices).collect()
}
