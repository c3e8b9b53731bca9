//! Calls a table: once, or on many records.

use std::{
    num::NonZero,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use pyo3::{
    exceptions::{PyKeyError, PyValueError},
    prelude::*,
    types::{PyDict, PyList, PyMapping, PyString, PyTuple},
};
use tl_program::{Value, ir::Variable};
use tl_workspace::{
    Locator,
    call::{self, Arguments, DEFAULT_STEPS, Refusal, Runner, Table},
};

use crate::{
    arrow, errors,
    rules::Program,
    runners::Prepared,
    threads::{self, Deep},
    values,
};

/// A name, a type and a domain.
type Declaration = (String, String, Option<String>);

type Answer = Result<Vec<Value>, Refusal>;

/// The base of the class `Table`, so that a call runs no Python code.
#[pyclass(frozen, subclass, module = "tl_tables._native")]
pub struct Callable {
    prepared: Deep<Arc<Prepared>>,
    /// The names of a result's fields.
    keys: Vec<Py<PyString>>,
    may_use_feel: bool,
}

/// Either stops the reading of a record.
enum Stop {
    Refused(Refusal),
    Raised(PyErr),
}

#[pymethods]
impl Callable {
    #[new]
    fn new(
        py: Python<'_>,
        program: &Program,
        name: &str,
        lists_rules: bool,
        steps: Option<u64>,
        now: Option<&str>,
    ) -> PyResult<Self> {
        let now = now.map(call::moment).transpose();
        let now = now.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let table = Table::named(&program.loaded.build, name, lists_rules)
            .map_err(|error| PyKeyError::new_err(error.to_string()))?;
        let may_use_feel = table.build.files().any(|file| file.text().contains("feel"));
        let keys = table.results.iter().map(|it| PyString::intern(py, &it.name).unbind()).collect();
        let (engine, steps) = (Arc::clone(&program.loaded.engine), steps.unwrap_or(u64::MAX));
        Ok(Self {
            prepared: Deep::new(Arc::new(Prepared { table, engine, steps, now })),
            keys,
            may_use_feel,
        })
    }

    #[pyo3(signature = (*positional, **named))]
    fn __call__<'py>(
        &self,
        positional: &Bound<'py, PyTuple>,
        named: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, mut arguments) = (positional.py(), Arguments::new(&self.prepared.table));
        let answer = match self.read_call(&mut arguments, positional, named) {
            Ok(arguments) => self.run(py, arguments)?,
            Err(Stop::Refused(refusal)) => Err(refusal),
            Err(Stop::Raised(error)) => return Err(error),
        };
        match answer {
            Ok(results) => self.result(py, &results),
            Err(refusal) => Err(self.raised(py, &refusal)),
        }
    }

    /// A result or an exception for each record, which are numbered from `first`.
    #[pyo3(name = "_many")]
    fn many<'py>(
        &self,
        records: &Bound<'py, PyList>,
        first: usize,
        jobs: Option<NonZero<usize>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        const RECORDS_OF_A_JOB: usize = 2_048;
        let (py, prepared) = (records.py(), &**self.prepared);
        let mut arguments = Arguments::new(&prepared.table);
        let calls = records.iter().map(|record| match self.read_record(&mut arguments, &record) {
            Ok(values) => Ok(Ok(values.to_vec())),
            Err(Stop::Refused(refusal)) => Ok(Err(refusal)),
            Err(Stop::Raised(error)) => Err(error),
        });
        let calls: Vec<Answer> = calls.collect::<PyResult<_>>()?;
        let now = prepared.now();
        let answer_all = |calls: &[Answer], cancel: &AtomicBool| {
            let mut runner = prepared.runner(now, cancel);
            let calls = calls.iter().take_while(|_| !cancel.load(Ordering::Relaxed));
            Vec::from_iter(
                calls.map(|call| answer(&mut runner, call.as_ref().map_err(Clone::clone)?)),
            )
        };
        let answers = threads::interruptible(py, |cancel| {
            let parts = calls.chunks(RECORDS_OF_A_JOB).collect();
            threads::map(parts, jobs.map(NonZero::get), |part| answer_all(part, cancel))
        })?;
        let locator = prepared.table.build.locator();
        let answers = answers.into_iter().flatten().zip(first..);
        let objects = answers.map(|(answer, index)| match answer {
            Ok(results) => Ok(self.result(py, &results)?.into_any()),
            Err(refusal) => self.exception(py, &refusal, &locator, Some(index)),
        });
        objects.collect()
    }

    #[pyo3(name = "_arrow")]
    fn arrow(
        &self,
        stream: &Bound<'_, PyAny>,
        keep: Option<Vec<String>>,
        scale: Option<u8>,
        jobs: Option<NonZero<usize>>,
    ) -> PyResult<arrow::Batches> {
        let options = arrow::Options { keep, scale, jobs: jobs.map(NonZero::get) };
        let batches = arrow::run(stream, &self.prepared, &options)?;
        batches.map_err(|refusal| self.raised(stream.py(), &refusal))
    }

    /// The inputs, and the fields of a result.
    #[pyo3(name = "_signature")]
    fn signature(&self) -> PyResult<[Vec<Declaration>; 2]> {
        let table = &self.prepared.table;
        let input = |it: &Variable| {
            (it.name.to_string(), it.ty.to_string(), it.domain.as_ref().map(ToString::to_string))
        };
        Ok(threads::on_large_stack(|| {
            let results = table.results.iter().map(|it| (it.name.clone(), it.ty.to_string(), None));
            [table.inputs().iter().map(input).collect(), results.collect()]
        })?)
    }
}

impl Callable {
    fn read_call<'a>(
        &self,
        arguments: &'a mut Arguments<'_>,
        positional: &Bound<'_, PyTuple>,
        named: Option<&Bound<'_, PyDict>>,
    ) -> Result<&'a [Value], Stop> {
        let table = &self.prepared.table;
        for (index, object) in positional.iter().enumerate() {
            arguments.set_at(index, values::given(&object)?)?;
        }
        for (name, object) in named.into_iter().flatten() {
            let name = name.cast::<PyString>().map_err(PyErr::from)?.to_str()?;
            let field = table.field(name).ok_or_else(|| table.unknown_input(name))?;
            arguments.set(name, field, values::given(&object)?)?;
        }
        Ok(arguments.finish(Vec::new)?)
    }

    /// A record may have fields that the table does not need.
    fn read_record<'a>(
        &self,
        arguments: &'a mut Arguments<'_>,
        record: &Bound<'_, PyAny>,
    ) -> Result<&'a [Value], Stop> {
        let (table, fields) = (&self.prepared.table, fields_of(record)?);
        arguments.clear();
        for (name, object) in &fields {
            let Ok(name) = name.extract::<&str>() else { continue };
            if let Some(field) = table.field(name) {
                arguments.set(name, field, values::given(&object)?)?;
            }
        }
        let names = || fields.keys().into_iter().filter_map(|name| name.extract::<String>().ok());
        Ok(arguments.finish(|| names().filter(|name| table.field(name).is_none()).collect())?)
    }

    fn run(&self, py: Python<'_>, arguments: &[Value]) -> PyResult<Answer> {
        let (prepared, now) = (&*self.prepared, self.prepared.now());
        let attempt = |runner: &mut Runner<'_>| {
            runner.set_now(now);
            let answer = answer(runner, arguments);
            let needs_more = answer.is_err() && runner.has_run_out();
            Some(answer).filter(|_| !needs_more || prepared.steps <= DEFAULT_STEPS)
        };
        let work = || prepared.with_kept_runner(attempt);
        let attempted = py.detach(|| match self.may_use_feel {
            true => Ok(threads::on_stack_for_feel(work)),
            false => threads::on_large_stack(work),
        });
        match attempted? {
            Some(answer) => Ok(answer),
            // A run has no effects, so a long one can start again where Ctrl-C reaches it.
            None => {
                threads::interruptible(py, |it| answer(&mut prepared.runner(now, it), arguments))
            }
        }
    }

    fn result<'py>(&self, py: Python<'py>, results: &[Value]) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(py);
        for (key, value) in self.keys.iter().zip(results) {
            dict.set_item(key, values::to_python(py, value)?)?;
        }
        Ok(dict)
    }

    fn exception<'py>(
        &self,
        py: Python<'py>,
        refusal: &Refusal,
        locator: &Locator<'_>,
        index: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let called = &self.prepared.table.routine().name;
        errors::call_error(py, &refusal.located(called, locator), index)
    }

    fn raised(&self, py: Python<'_>, refusal: &Refusal) -> PyErr {
        errors::raised(self.exception(py, refusal, &self.prepared.table.build.locator(), None))
    }
}

impl Drop for Callable {
    fn drop(&mut self) {
        self.prepared.forget();
    }
}

fn answer(runner: &mut Runner<'_>, arguments: &[Value]) -> Answer {
    runner.run(arguments).map(<[Value]>::to_vec)
}

fn fields_of<'py>(record: &Bound<'py, PyAny>) -> Result<Bound<'py, PyDict>, Stop> {
    if let Ok(dict) = record.cast::<PyDict>() {
        return Ok(dict.clone());
    }
    let Ok(mapping) = values::plain(record)?.cast_into::<PyMapping>() else {
        let name = record.get_type().name()?;
        let message = format!("a record must be a mapping or a dataclass, but this is a `{name}`");
        return Err(Refusal::bad_input(message).into());
    };
    let dict = PyDict::new(record.py());
    dict.update(&mapping)?;
    Ok(dict)
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<PyErr> for Stop {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}
