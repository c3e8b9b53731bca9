//! Witnesses, tried on the engine.

use std::sync::atomic::AtomicBool;

use tl_engine::{Engine, ErrorCode, GridId, Machine, RunError};
use tl_program::{
    LocalId, Severity, Value,
    ir::{RoutineKind, StmtKind, VariableId},
};
use tl_syntax::quote_name;

use super::{context, entry::Selection, guess::Guesser, subject::Subject};
use crate::{
    Budget,
    model::{Meaning, Region, TODAY},
    solve::Point,
    trials::{Trials, call_text},
};

/// Where the solver's values do not do it, how many guesses one finding gets, and one grid.
const GUESSES: usize = 250;
const GUESSES_PER_GRID: usize = 4_000;
/// What one selection may cost the engine, beyond a step for each cell.
const RUN_STEPS: u64 = 20_000;
const RUN_BYTES: usize = 16 << 20;
/// What solving for one witness may cost. It is apart from the search's budget, so that what was
/// found before that ran out still gets its values.
const SOLVING_STEPS: u64 = 10_000_000;

pub(super) struct Witness {
    /// One for each of [`Selection::variables`].
    pub values: Vec<Value>,
    /// The day of the run that shows it, if that has read the clock.
    pub today: Option<Value>,
    pub is_certain: bool,
    /// Whether it is certain, or only an error elsewhere in the grid keeps a run from showing it.
    pub is_sound: bool,
    /// The call that meets the fault, if there is one.
    pub replay: Option<String>,
}

pub(super) struct Prover<'p> {
    machine: Machine<'p>,
    /// Of the whole routine, if it can be called and depends on nothing but its arguments.
    trials: Option<Trials<'p>>,
    cancel: &'p AtomicBool,
    guesses_left: usize,
}

impl<'p> Prover<'p> {
    pub fn new(engine: &'p Engine, subject: &Subject<'_>, cancel: &'p AtomicBool) -> Self {
        let cells = subject.grid().rules.len() * subject.grid().conditions.len();
        let budget = tl_engine::Budget {
            steps: RUN_STEPS + cells as u64,
            value_bytes: RUN_BYTES,
            cancel: Some(cancel),
        };
        let (space, routine) = (subject.space, subject.routine());
        let is_callable =
            matches!(routine.kind, RoutineKind::Table { draft: false } | RoutineKind::Procedure);
        let has_errors = subject.unit().findings.iter().any(|own| own.severity == Severity::Error);
        let trials = (is_callable && !has_errors && !space.version.reads_state(routine))
            .then(|| Trials::new(engine, space.routine_id, None, cancel));
        Self {
            machine: Machine::new(engine, budget),
            trials,
            cancel,
            guesses_left: GUESSES_PER_GRID,
        }
    }

    /// Values in the region for which the rules that hold are as `is_fault` wants them. `None` if the
    /// region turns out to be impossible.
    pub fn witness(
        &mut self,
        selection: &Selection<'_>,
        region: &Region,
        is_fault: impl Fn(&[usize]) -> bool,
    ) -> Option<Witness> {
        let Subject { space, context, .. } = *selection.subject;
        let way = context.way.as_ref().map_or(&[][..], |(_, way)| way);
        let question = [&region.propositions(), way].concat();
        let point = match space.example(&question, &Budget::cancellable(SOLVING_STEPS, self.cancel))
        {
            Ok(model) => model?.point,
            Err(_) => Point::new(),
        };
        let mut solved = space.values_at(&point, selection.variables());
        let is_shown =
            |error: &RunError| held_in(selection, error).is_some_and(|rules| is_fault(&rules));
        // A guess may meet another fault than this one. An input that is assigned on the way is not compared.
        let is_inside = |arguments: &[Value], error: &RunError| {
            let seen = Witness::of_run(
                selection,
                space.values_at(&point, selection.variables()),
                arguments,
                error,
            );
            let is_kept = |id: &VariableId| {
                context.way.as_ref().is_none_or(|(inputs, _)| {
                    let VariableId::Local(LocalId(index)) = *id else { return true };
                    inputs.get(index as usize).is_none_or(|&input| space.is_variable(input))
                })
            };
            lies_in(selection, region, &seen.values, is_kept)
        };
        let witness = match (&context.way, &mut self.trials) {
            (Some((inputs, _)), Some(trials)) => {
                let guesses = GUESSES.min(self.guesses_left);
                let arguments = space.arguments_at(&point, inputs);
                solved.splice(..inputs.len(), arguments[..inputs.len()].iter().cloned());
                if let Some((arguments, Err(error))) =
                    trials.find_near(&arguments, guesses, |own, result| {
                        result.as_ref().is_err_and(|error| is_shown(error) && is_inside(own, error))
                    })
                {
                    return Some(Witness::of_run(selection, solved, &arguments, &error));
                }
                self.guesses_left -= guesses;
                Witness::unconfirmed(solved, false)
            }
            _ => self.by_selecting(selection, region, &point, solved, &is_fault),
        };
        // A label may be entered from outside with any values, which no run from the start shows.
        let has_one_way_in = selection.subject.routine().labels.iter().all(|label| label.is_hidden);
        let Some(trials) = self.trials.as_mut().filter(|_| !witness.is_sound && has_one_way_in)
        else {
            return Some(witness);
        };
        let survey = trials.survey();
        let mut shown = survey.failures.iter().filter(|(_, error)| is_shown(error)).peekable();
        let is_refuted = survey.is_exhaustive && shown.peek().is_none();
        match shown.find(|(arguments, error)| is_inside(arguments, error)) {
            Some((arguments, error)) => {
                Some(Witness::of_run(selection, witness.values, arguments, error))
            }
            None => Some(witness).filter(|_| !is_refuted),
        }
    }

    /// Evaluates only the grid's conditions, on the solver's values and then on guesses.
    fn by_selecting(
        &mut self,
        selection: &Selection<'_>,
        region: &Region,
        point: &Point,
        solved: Vec<Value>,
        is_fault: impl Fn(&[usize]) -> bool,
    ) -> Witness {
        let space = selection.subject.space;
        let certain = |values: Vec<Value>| Witness {
            replay: replay(selection, &values),
            values,
            today: None,
            is_certain: true,
            is_sound: true,
        };
        let outcome = self.select(selection, &solved);
        if outcome.as_ref().is_ok_and(|rules| is_fault(rules)) {
            return certain(solved);
        }
        let is_sound = outcome == Err(ErrorCode::BrokenCode)
            && point.keys().all(|&dim| space.is_variable(dim));
        let is_hopeless = |code| {
            matches!(code, ErrorCode::LimitExceeded | ErrorCode::BrokenCode | ErrorCode::Cancelled)
        };
        if self.guesses_left > 0 && !outcome.is_err_and(is_hopeless) {
            let mut guesser = Guesser::new(selection, point, &solved);
            for _ in 0..GUESSES.min(self.guesses_left) {
                self.guesses_left -= 1;
                let values = guesser.guess();
                if lies_in(selection, region, &values, |_| true)
                    && self.select(selection, &values).is_ok_and(|rules| is_fault(&rules))
                {
                    return certain(values);
                }
            }
        }
        Witness::unconfirmed(solved, is_sound)
    }

    fn select(
        &mut self,
        selection: &Selection<'_>,
        values: &[Value],
    ) -> Result<Vec<usize>, ErrorCode> {
        let Subject { space, index, .. } = selection.subject;
        let values: Vec<_> =
            selection.variables().iter().copied().zip(values.iter().cloned()).collect();
        let is_allowed = |(id, value): &(VariableId, Value)| {
            let variable = space.variable(*id);
            variable.domain.as_ref().is_none_or(|domain| domain.contains(value))
                || *value == variable.ty.zero() && !space.is_within_domain(*id)
        };
        let routine = space.routine();
        let has_requirement =
            routine.prologue.iter().any(|stmt| matches!(stmt.kind, StmtKind::Require(_)));
        let is_refused = self.trials.as_mut().filter(|_| has_requirement).is_some_and(|trials| {
            let arguments: Vec<_> = values
                .iter()
                .take(routine.parameter_count)
                .map(|(_, value)| value.clone())
                .collect();
            trials.run(&arguments).is_err_and(|error| trials.is_refusal(&error))
        });
        if is_refused || !values.iter().all(is_allowed) {
            return Err(ErrorCode::OutOfDomain);
        }
        let (id, grid) =
            (GridId { routine: space.routine_id, index: *index }, selection.subject.grid());
        self.machine.select(id, grid, selection.index, &values).map_err(|error| error.code)
    }
}

/// Whether the values of the wanted variables agree with what the region says of just those.
fn lies_in(
    selection: &Selection<'_>,
    region: &Region,
    values: &[Value],
    is_wanted: impl Fn(&VariableId) -> bool,
) -> bool {
    let space = selection.subject.space;
    selection.variables().iter().zip(values).filter(|(id, _)| is_wanted(id)).all(|(id, value)| {
        let dim = space.find(Meaning::Variable(*id), &space.variable(*id).ty);
        dim.and_then(|dim| region.get(dim)).is_none_or(|own| own.contains(value))
    })
}

/// The rules that held, if the error is a failed selection of this grid in the routine that was called.
fn held_in(selection: &Selection<'_>, error: &RunError) -> Option<Vec<usize>> {
    let (subject, grid) = (selection.subject, selection.subject.grid());
    let is_here = matches!(error.code, ErrorCode::NoRule | ErrorCode::AmbiguousRules)
        && error.location.item == subject.space.routine_id.item
        && grid.span.contains(error.location.span);
    let rule = |name: &String| grid.rules.iter().position(|rule| *rule.name == **name);
    is_here.then(|| error.rules.iter().filter_map(rule).collect())
}

impl Witness {
    fn unconfirmed(values: Vec<Value>, is_sound: bool) -> Self {
        Self { values, today: None, is_certain: false, is_sound, replay: None }
    }

    /// `values` stand in for the variables that the error does not name.
    fn of_run(
        selection: &Selection<'_>,
        mut values: Vec<Value>,
        arguments: &[Value],
        error: &RunError,
    ) -> Self {
        let space = selection.subject.space;
        for (id, value) in selection.variables().iter().zip(&mut values) {
            let seen = error.values.iter().find(|(name, _)| **name == *space.variable(*id).name);
            seen.into_iter().for_each(|(_, seen)| *value = seen.clone());
        }
        let (arguments, day) = arguments.split_at(space.routine().parameter_count);
        values.splice(..arguments.len(), arguments.iter().cloned());
        Self {
            values,
            today: day.first().cloned(),
            is_certain: true,
            is_sound: true,
            replay: Some(call_text(space.routine(), None, arguments)),
        }
    }

    pub fn named(&self, selection: &Selection<'_>) -> Vec<(String, Value)> {
        let name = |id: &VariableId| selection.subject.space.variable(*id).name.to_string();
        let named = selection.variables().iter().map(name).zip(self.values.iter().cloned());
        let mut named: Vec<_> = named.collect();
        // An importer keeps a column `today()` in a variable of that name.
        if let Some(day) = self.today.clone().filter(|_| named.iter().all(|own| own.0 != TODAY)) {
            named.push((TODAY.to_owned(), day));
        }
        named
    }

    /// Such as `age = 65, member = false`: the values that the region depends on.
    pub fn shown(&self, selection: &Selection<'_>, region: &Region) -> String {
        let space = selection.subject.space;
        let matters = |id: &VariableId| region.iter().any(|(dim, _)| space.reads(dim).contains(id));
        let pairs = selection.variables().iter().zip(&self.values).filter(|(id, _)| matters(id));
        let pairs =
            pairs.map(|(id, value)| format!("{} = {value}", quote_name(&space.variable(*id).name)));
        let is_named = selection.variables().iter().any(|&id| *space.variable(id).name == *TODAY);
        let today = self.today.iter().filter(|_| !is_named).map(|day| format!("{TODAY} = {day}"));
        super::prose::listed(pairs.chain(today).collect(), ", ")
    }

    /// The help, and why the finding may be out of reach. Nothing in a draft can be run yet.
    pub fn qualify(&self, selection: &Selection<'_>, help: String) -> String {
        let is_draft = selection.subject.routine().kind == RoutineKind::Table { draft: true };
        if self.is_sound || is_draft {
            help
        } else {
            format!("{help}; no run confirms this, as some conditions are beyond the analysis")
        }
    }
}

/// The call that makes the selection at once with these values, if there is one.
fn replay(selection: &Selection<'_>, values: &[Value]) -> Option<String> {
    let (space, routine) = (selection.subject.space, selection.subject.routine());
    let is_table = matches!(routine.kind, RoutineKind::Table { .. });
    let (arguments, others) =
        (&values[..routine.parameter_count], &selection.variables()[routine.parameter_count..]);
    ((is_table || routine.kind == RoutineKind::Procedure) && others.is_empty()).then_some(())?;
    let entry = match selection.entry.label {
        _ if context::opens(routine, selection.subject.grid()) && selection.index == 0 => None,
        Some(label) if is_table && !routine.label(label).is_hidden => Some(label),
        _ => return None,
    };
    Some(call_text(space.routine(), entry, arguments))
}
