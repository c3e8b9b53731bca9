//! Runs of one routine on the engine: on given inputs, on guesses, or on all inputs if they are few.
//!
//! A list of arguments may end in one value more than the routine takes: the day for `today()`.

use std::{
    cell::{Cell, OnceCell},
    collections::BTreeSet,
    sync::{LazyLock, atomic::AtomicBool},
};

use rustc_hash::FxHashSet;
use tl_engine::{Choice, Engine, ErrorCode, Event, GridId, Host, Machine, RunError};
use tl_program::{
    Date, LabelId, RoutineId, Type, Value,
    any::{self, Moment},
    ir::{Domain, Expr, ExprKind, Node, Routine, StmtKind, Variable},
};
use tl_syntax::quote_name;

use crate::{
    access, feel_texts,
    model::{TODAY, number, values_of},
    sample::{Sampler, around, edges_in},
};

/// A routine with no more inputs than these is run on all of them.
const MOST_INPUTS: usize = 30_000;
/// How many are drawn for any other.
const DRAWN_INPUTS: usize = 600;
/// What one run may spend, and all the runs of one routine.
const RUN_STEPS: u64 = 100_000;
const ALL_STEPS: u64 = 3_000_000;
const RUN_BYTES: usize = 16 << 20;
/// How many constants, from how many routines, the guesses start from.
const CONSTANTS: usize = 200;
const ROUTINES_READ: usize = 12;

pub(crate) struct Trials<'e> {
    engine: &'e Engine,
    machine: Machine<'e>,
    id: RoutineId,
    entry: Option<LabelId>,
    steps_left: u64,
    constants: OnceCell<Vec<Value>>,
    names_clock: OnceCell<bool>,
    survey: Option<Survey>,
    world: World,
}

/// What is around a trial: no input, and a clock that stands still.
#[derive(Default)]
struct World {
    now: Option<Moment>,
    has_read_clock: Cell<bool>,
    /// The rules that run, if they are asked for.
    path: Option<Vec<Choice>>,
}

impl Host for World {
    fn now(&self) -> Option<Moment> {
        self.has_read_clock.set(true);
        self.now
    }

    fn is_watching(&self) -> bool {
        self.path.is_some()
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        if let (Some(path), Event::Chosen { entry, rule }) = (&mut self.path, event) {
            path.push(Choice { grid, entry, rule });
        }
    }
}

/// What the routine did on many inputs.
#[derive(Default)]
pub(crate) struct Survey {
    /// The first inputs for each way to fail.
    pub failures: Vec<(Vec<Value>, RunError)>,
    /// The first inputs for which it gave `false`.
    pub denial: Option<Vec<Value>>,
    pub count: usize,
    /// Whether those were all its inputs, and every run came to its end.
    pub is_exhaustive: bool,
}

impl<'e> Trials<'e> {
    pub fn new(
        engine: &'e Engine,
        id: RoutineId,
        entry: Option<LabelId>,
        cancel: &'e AtomicBool,
    ) -> Self {
        let budget =
            tl_engine::Budget { steps: RUN_STEPS, value_bytes: RUN_BYTES, cancel: Some(cancel) };
        let machine = Machine::new(engine, budget);
        Self {
            engine,
            machine,
            id,
            entry,
            steps_left: ALL_STEPS,
            constants: OnceCell::new(),
            names_clock: OnceCell::new(),
            survey: None,
            world: World::default(),
        }
    }

    /// Limits what all its runs may spend.
    pub fn with_steps(self, steps_left: u64) -> Self {
        Self { steps_left, ..self }
    }

    pub fn has_steps_left(&self) -> bool {
        self.steps_left > 0
    }

    fn routine(&self) -> &'e Routine {
        self.engine.program().routine(self.id)
    }

    pub fn run(&mut self, arguments: &[Value]) -> Result<Value, RunError> {
        let (arguments, day) =
            arguments.split_at(self.routine().parameter_count.min(arguments.len()));
        self.world.now = start_of(day.first());
        self.world.has_read_clock.set(false);
        let result = self.machine.call(self.id, self.entry, arguments, &mut self.world);
        self.steps_left = self.steps_left.saturating_sub(self.machine.spent().steps + 10);
        result
    }

    /// Whether the last run may depend on the time. The engine asks for that before any FEEL text.
    fn depends_on_clock(&self) -> bool {
        let names_clock = || access::names_clock(self.engine.program(), self.id);
        self.world.has_read_clock.get() && *self.names_clock.get_or_init(names_clock)
    }

    /// The arguments of the last run, with its day if it has read the clock.
    fn dated(&self, arguments: &[Value]) -> Vec<Value> {
        let count = self.routine().parameter_count + usize::from(self.depends_on_clock());
        arguments.iter().cloned().chain([usual_day()]).take(count).collect()
    }

    /// A run, and the rules that it went through; `None` if it depends on the time.
    pub fn watch(&mut self, arguments: &[Value]) -> Option<(Result<Value, RunError>, Vec<Choice>)> {
        self.world.path = Some(Vec::new());
        let result = self.run(arguments);
        Some((result, self.world.path.take()?)).filter(|_| !self.depends_on_clock())
    }

    /// Whether the run was refused before it began, for a domain or a `require` of the routine.
    pub fn is_refusal(&self, error: &RunError) -> bool {
        let routine = self.routine();
        let requirements =
            routine.prologue.iter().filter(|own| matches!(own.kind, StmtKind::Require(_)));
        let mut spans =
            requirements.map(|own| own.span).chain(routine.parameters().iter().map(|own| own.span));
        error.code == ErrorCode::OutOfDomain
            && error.related.is_empty()
            && error.location.item == self.id.item
            && spans.any(|span| span.contains(error.location.span))
    }

    /// The expression that repeats a run.
    pub fn call(&self, arguments: &[Value]) -> String {
        call_text(self.routine(), self.entry, arguments)
    }

    pub fn named(&self, arguments: &[Value]) -> Vec<(String, Value)> {
        let names = self.routine().parameters().iter().map(|own| own.name.to_string());
        names.chain([TODAY.to_owned()]).zip(arguments.iter().cloned()).collect()
    }

    /// Tries `first`, and then so many inputs that differ from it in some places.
    pub fn find_near(
        &mut self,
        first: &[Value],
        guesses: usize,
        is_sought: impl Fn(&[Value], &Result<Value, RunError>) -> bool,
    ) -> Option<(Vec<Value>, Result<Value, RunError>)> {
        let result = self.run(first);
        if is_sought(first, &result) {
            return Some((self.dated(first), result));
        }
        let mut samplers = if guesses == 0 { Vec::new() } else { self.samplers(first) };
        for _ in 0..guesses {
            (self.steps_left > 0 && !first.is_empty()).then_some(())?;
            let drawn = self.draw(&mut samplers);
            let keeps = |(sampler, (own, drawn)): (&mut Sampler, (&Value, Value))| {
                if first.len() > 1 && sampler.random.bool() { own.clone() } else { drawn }
            };
            let guess = samplers.iter_mut().zip(first.iter().zip(drawn)).map(keeps);
            let day = first.get(self.routine().parameter_count).cloned();
            let guess: Vec<_> = guess.chain(day).collect();
            let result = self.run(&guess);
            if is_sought(&guess, &result) {
                return Some((self.dated(&guess), result));
            }
        }
        None
    }

    /// Moves each number as near to zero as it will go while the result stays as sought.
    pub fn shrink(
        &mut self,
        arguments: &mut [Value],
        is_sought: impl Fn(&Result<Value, RunError>) -> bool,
    ) {
        for (place, parameter) in self.routine().parameters().iter().enumerate() {
            let allowed = values_of(parameter.domain.as_deref(), &parameter.ty, false);
            let ends = [allowed.pick(&parameter.ty).as_ref(), Some(&arguments[place])]
                .map(|own| number::of_value(own?));
            let ([Some(mut near), Some(mut far)], true) =
                (ends, parameter.ty.required().is_number())
            else {
                continue;
            };
            let mut next = near.clone();
            for _ in 0..64 {
                let Some(value) = number::to_value(&next, &parameter.ty).filter(|_| next != far)
                else {
                    break;
                };
                let before = std::mem::replace(&mut arguments[place], value);
                if allowed.contains(&arguments[place]) && is_sought(&self.run(arguments)) {
                    far = next;
                } else {
                    (arguments[place], near) = (before, next);
                }
                next = ((&near + &far) / number::whole(2)).trunc();
                if next == near || next == far {
                    break;
                }
            }
        }
    }

    pub fn survey(&mut self) -> &Survey {
        let survey = self.survey.take().unwrap_or_else(|| self.take_survey());
        self.survey.insert(survey)
    }

    fn take_survey(&mut self) -> Survey {
        let routine = self.routine();
        let all =
            all_values(routine.parameters().iter().map(|own| (&own.ty, own.domain.as_deref())));
        let mut survey = Survey {
            is_exhaustive: all.is_some() && !routine.effects.reads_input,
            ..Survey::default()
        };
        let inputs = all.unwrap_or_else(|| self.guesses());
        let mut seen = FxHashSet::default();
        for arguments in inputs {
            if self.steps_left == 0 {
                survey.is_exhaustive = false;
                break;
            }
            survey.count += 1;
            let result = self.run(&arguments);
            survey.is_exhaustive &= !self.depends_on_clock();
            let arguments = self.dated(&arguments);
            match result {
                Ok(Value::Bool(false)) => drop(survey.denial.get_or_insert(arguments)),
                Ok(_) => {}
                Err(error)
                    if matches!(
                        error.code,
                        ErrorCode::LimitExceeded | ErrorCode::BrokenCode | ErrorCode::Cancelled
                    ) =>
                {
                    survey.is_exhaustive = false;
                }
                Err(error) if self.is_refusal(&error) => {}
                Err(error) => {
                    let calls: Vec<_> = error.related.iter().map(|mark| mark.location).collect();
                    if seen.insert((error.code, error.location, calls, error.rules.clone())) {
                        survey.failures.push((arguments, error));
                    }
                }
            }
        }
        survey
    }

    /// Some inputs, the simple ones first.
    pub fn guesses(&self) -> Vec<Vec<Value>> {
        let mut samplers = self.samplers(&[]);
        (0..DRAWN_INPUTS).map(|_| self.draw(&mut samplers)).collect()
    }

    fn samplers(&self, near: &[Value]) -> Vec<Sampler> {
        let constants = self.constants.get_or_init(|| self.constants());
        let sampler = |(seed, parameter): (u64, &Variable)| {
            let edges = parameter.domain.iter().flat_map(|domain| edges_in(domain, &parameter.ty));
            Sampler::new(
                edges
                    .chain(near.iter().flat_map(around))
                    .chain(constants.iter().cloned())
                    .collect(),
                seed,
            )
            .with_elements()
        };
        (0..).zip(self.routine().parameters()).map(sampler).collect()
    }

    fn draw(&self, samplers: &mut [Sampler]) -> Vec<Value> {
        let draw = |(sampler, parameter): (&mut Sampler, &Variable)| {
            sampler.grow_bolder();
            sampler.value_within(&parameter.ty, parameter.domain.as_deref())
        };
        samplers.iter_mut().zip(self.routine().parameters()).map(draw).collect()
    }

    /// Some of those that the routine, its globals and the nearest of the routines that it calls name.
    fn constants(&self) -> Vec<Value> {
        let (mut constants, mut routines) = (BTreeSet::new(), vec![self.id]);
        let globals = self.routine().effects.read_globals.iter().take(ROUTINES_READ / 2);
        let units = globals.map(|global| self.engine.program().unit(global.item));
        routines.extend(units.filter_map(|unit| Some(unit.routines().next()?.0)));
        let mut sources = BTreeSet::new();
        for index in 0..ROUTINES_READ {
            let Some(&id) = routines.get(index) else { break };
            self.engine.program().routine(id).walk(&mut |node| match node {
                Node::Expr(Expr { kind: ExprKind::Constant(value), .. })
                    if *value != Value::Null =>
                {
                    constants.insert(value.clone());
                }
                Node::Expr(Expr { kind: ExprKind::Feel(code, _), .. }) => {
                    sources.insert(code.source().to_owned());
                }
                Node::Expr(Expr { kind: ExprKind::Call(call), .. })
                    if routines.len() < ROUTINES_READ && !routines.contains(&call.routine) =>
                {
                    routines.push(call.routine);
                }
                _ => {}
            });
        }
        let whole = |value: &Value| match value {
            Value::Int(number) => Some(*number),
            Value::Decimal(number) => i64::try_from(*number).ok(),
            _ => None,
        };
        let numbers: Vec<_> = constants.iter().filter_map(whole).take(CONSTANTS).collect();
        constants.extend(sources.iter().flat_map(|it| feel_texts::suggested_by(it, &numbers)));
        let step = constants.len().div_ceil(CONSTANTS).max(1);
        constants.into_iter().step_by(step).collect()
    }
}

/// Every list of one value for each of the types, if there are few enough.
fn all_values<'t>(
    parts: impl Iterator<Item = (&'t Type, Option<&'t Domain>)>,
) -> Option<Vec<Vec<Value>>> {
    let values = |(ty, domain): (&Type, Option<&Domain>)| match (ty, domain) {
        (Type::Tuple(types), None | Some(Domain::Components(_))) => {
            let domain = |index: usize| match domain {
                Some(Domain::Components(domains)) => domains.get(index)?.as_deref(),
                _ => None,
            };
            let parts: Vec<_> =
                types.iter().enumerate().map(|(index, ty)| (ty, domain(index))).collect();
            Some(
                all_values(parts.into_iter())?
                    .into_iter()
                    .map(|own| Value::Tuple(types.with_parts(own)))
                    .collect(),
            )
        }
        _ => values_of(domain, ty, false).members(ty, MOST_INPUTS),
    };
    let mut count = 1;
    let counted = |part| {
        values(part).filter(|own: &Vec<_>| {
            count *= own.len();
            count <= MOST_INPUTS
        })
    };
    let each: Vec<Vec<Value>> = parts.map(counted).collect::<Option<_>>()?;
    Some(each.iter().fold(vec![Vec::new()], |lists, values| {
        let longer = |list: &Vec<Value>| {
            values
                .iter()
                .map(|value| [list, std::slice::from_ref(value)].concat())
                .collect::<Vec<_>>()
        };
        lists.iter().flat_map(longer).collect()
    }))
}

/// The day of a run for which no other is asked: 2025-01-01.
pub(crate) fn usual_day() -> Value {
    Date::parse("2025-01-01").map_or(Value::Null, Value::Date)
}

/// The moment that `--now` makes of the day.
pub(crate) fn start_of(day: Option<&Value>) -> Option<Moment> {
    static USUAL: LazyLock<Option<Moment>> = LazyLock::new(|| start_of(Some(&usual_day())));
    day.map_or_else(|| *USUAL, |day| any::parse_moment(&day.plain_text()))
}

/// Such as `Fare(61, true)` or `Parcel@2(3)`.
pub(crate) fn call_text(routine: &Routine, entry: Option<LabelId>, arguments: &[Value]) -> String {
    let label = entry.map(|label| match &*routine.label(label).name {
        name if name.bytes().all(|byte| byte.is_ascii_digit()) => format!("@{name}"),
        name => format!("@{}", quote_name(name)),
    });
    let arguments: Vec<_> =
        arguments.iter().take(routine.parameter_count).map(Value::to_string).collect();
    format!("{}{}({})", quote_name(&routine.name), label.unwrap_or_default(), arguments.join(", "))
}
