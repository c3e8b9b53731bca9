//! Runs a file of the DMN TCK's test cases against the model that it names.

use std::{ops::Range, path::Path};

use tl_engine::{Budget, Engine, Machine};
use tl_feel::{Context, Number, Value as Feel};
use tl_formats::{
    import::Origin,
    test_cases::{self, ExpectedResult, TestCase},
};
use tl_program::{
    Code, Limits, Program, Value,
    any::{self, Any, Moment},
    clip,
    ir::Routine,
};
use tl_syntax::LineIndex;

use super::{Coverage, RuleCounts, TestResults};
use crate::{Diagnostic, Error, Place, ReadOptions, Workspace};

impl Workspace {
    /// `None` if the file holds no test cases, or is not text. Each expected result is one test, of so many `steps`.
    pub fn test_cases(
        &self,
        path: &Path,
        steps: u64,
        now: Option<Moment>,
    ) -> Result<Option<TestResults>, Error> {
        let name = path.to_string_lossy();
        let text = self.read_text(path, &Limits::default()).ok();
        let Some(text) = text.filter(|text| test_cases::is_test_cases(text)) else {
            return Ok(None);
        };
        let lines = LineIndex::new(&text);
        let at = |code: Code, bytes: Range<usize>, message| {
            let place = Place::in_text((*name).into(), &text, &lines, bytes);
            Diagnostic::at(code.name(), code.severity(), place, message)
        };
        let file = test_cases::read(&text).map_err(|finding| {
            let bytes = if let Origin::Text(bytes) = finding.origin { bytes } else { 0..0 };
            let diagnostic = at(Code::SyntaxError, bytes, finding.message);
            Error::Refused(vec![Diagnostic { help: finding.help, ..diagnostic }])
        })?;
        let model = path.with_file_name(&file.model);
        if self.files().revision(&model).is_err() {
            let message = format!("there is no model `{}` beside this file", file.model);
            return Err(Error::Refused(vec![at(Code::UndefinedName, file.model_place, message)]));
        }
        let (build, _) = self.build_to_run(&model, &ReadOptions::default())?;
        let (program, locator) = (&build.program, build.locator());
        let engine = Engine::new(program);
        let machine = Machine::new(&engine, Budget::steps(steps));
        let mut runner = Runner { program, machine, host: RuleCounts::new(now) };
        let mut results = TestResults::default();
        for case in &file.cases {
            for expected in &case.results {
                let Err(Mismatch { message, location }) = runner.check(case, expected) else {
                    results.passed += 1;
                    continue;
                };
                let message = format!("test case {}: {message}", case.label);
                let mut failure = at(Code::TestFailed, expected.place.clone(), message);
                failure.related.extend(location.map(|location| locator.place(location)));
                results.failures.push(failure);
            }
        }
        results.coverage = Coverage::of(program, &locator, &runner.host, self.files());
        Ok(Some(results))
    }
}

struct Runner<'model> {
    program: &'model Program,
    machine: Machine<'model>,
    host: RuleCounts,
}

struct Mismatch {
    message: String,
    /// Where in the model the run failed.
    location: Option<tl_program::Location>,
}

impl From<String> for Mismatch {
    fn from(message: String) -> Self {
        Self { message, location: None }
    }
}

impl Runner<'_> {
    fn check(&mut self, case: &TestCase, expected: &ExpectedResult) -> Result<(), Mismatch> {
        let name = case.invocable.as_ref().unwrap_or(&expected.name);
        let id = (self.program.routine_named(name))
            .ok_or_else(|| format!("the model has no decision `{name}`"))?;
        let routine = self.program.routine(id);
        let arguments = match arguments(routine, &case.inputs) {
            // An input of the wrong type is an error in DMN too.
            Err(_) if expected.is_error && expected.value.is_null() => return Ok(()),
            arguments => arguments?,
        };
        let (name, wanted) = (&expected.name, shown(&expected.value));
        match self.machine.call(id, None, &arguments, &mut self.host) {
            Ok(result) if agrees(&outputs(routine, &result), expected) => Ok(()),
            Ok(result) => {
                let outputs = outputs(routine, &result);
                let found = match outputs.values() {
                    [only] => shown(only),
                    _ => shown(&outputs.clone().into()),
                };
                Err(format!("`{name}` is {found}, but {wanted} is expected").into())
            }
            Err(error) if error.code.is_refusal() && expected.value.is_null() => Ok(()),
            Err(error) => Err(Mismatch {
                message: format!(
                    "`{name}` is expected to be {wanted}, but the run ends in `{}`: {}",
                    error.code, error.message
                ),
                location: Some(error.location),
            }),
        }
    }
}

fn shown(value: &Feel) -> String {
    clip(&value.to_string(), 200).to_string()
}

/// An input that the case leaves out is `null`.
fn arguments(routine: &Routine, inputs: &Context) -> Result<Vec<Value>, String> {
    let argument = |name: &str, ty| {
        let given = find(inputs, name).cloned().unwrap_or_default();
        Any::of_feel(given.clone()).widen(ty).ok_or_else(|| {
            format!("the input `{name}` is of type `{ty}`, but {} is not", shown(&given))
        })
    };
    routine.parameters().iter().map(|input| argument(&input.name, &input.ty)).collect()
}

/// The entry of this name, or the field that a name such as `order.total` leads to.
fn find<'a>(context: &'a Context, name: &str) -> Option<&'a Feel> {
    context.get(name).or_else(|| {
        name.match_indices('.').find_map(|(dot, _)| match context.get(&name[..dot])? {
            Feel::Context(inner) => find(inner, &name[dot + 1..]),
            _ => None,
        })
    })
}

/// Each output by its name. Several are what DMN gives as one context, or as a list of contexts.
fn outputs(routine: &Routine, result: &Value) -> Context {
    let values =
        if routine.outputs.len() > 1 { result.parts() } else { std::slice::from_ref(result) };
    let names = routine.outputs.iter().map(|&output| routine.local(output).name.clone());
    names.zip(values.iter().map(any::to_feel)).collect()
}

fn agrees(outputs: &Context, expected: &ExpectedResult) -> bool {
    let whole = match outputs.values() {
        [only] => Some(only),
        _ => outputs.get(&expected.name),
    };
    let names_every_field = |context: &Context| {
        let fields = leaves(context);
        fields.iter().all(|field| outputs.keys().iter().any(|name| covers(name, field)))
    };
    whole.is_some_and(|whole| same(whole, &expected.value))
        || match &expected.value {
            Feel::Null => outputs.values().iter().all(Feel::is_null),
            Feel::Context(fields) => {
                names_every_field(fields)
                    && (outputs.entries())
                        .all(|(name, found)| find(fields, name).is_some_and(|it| same(found, it)))
            }
            Feel::List(rows) => outputs.entries().all(|(name, found)| {
                let cell = |row: &Feel| match row {
                    Feel::Context(row) if names_every_field(row) => find(row, name).cloned(),
                    _ => None,
                };
                let column = rows.iter().map(cell).collect::<Option<Feel>>();
                column.is_some_and(|column| same(found, &column))
            }),
            _ => false,
        }
}

/// The dotted names of all that a context holds, at any depth.
fn leaves(context: &Context) -> Vec<String> {
    let names = context.entries().flat_map(|(key, value)| match value {
        Feel::Context(inner) if !inner.values().is_empty() => {
            leaves(inner).into_iter().map(|leaf| format!("{key}.{leaf}")).collect()
        }
        _ => vec![key.to_string()],
    });
    names.collect()
}

fn covers(name: &str, field: &str) -> bool {
    field.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// As the kit's own runners compare: numbers to eight places.
fn same(found: &Feel, expected: &Feel) -> bool {
    match (found, expected) {
        (Feel::Number(found), Feel::Number(expected)) => {
            (*found - *expected).abs() < Number::new(1, -8)
        }
        (Feel::List(found), Feel::List(expected)) => {
            found.len() == expected.len() && found.iter().zip(&**expected).all(|(a, b)| same(a, b))
        }
        (Feel::Context(found), Feel::Context(expected)) => {
            let agrees = |(key, it): (&_, _)| found.get(key).is_some_and(|found| same(found, it));
            found.values().len() == expected.values().len()
                && expected.entries().map(|(key, it)| (&**key, it)).all(agrees)
        }
        // XML Schema has one type of duration, and so one zero.
        (Feel::Duration(days), Feel::Months(months))
        | (Feel::Months(months), Feel::Duration(days)) => {
            days.nanoseconds() == 0 && months.count() == 0
        }
        _ => found == expected,
    }
}
