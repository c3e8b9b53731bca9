//! Runs a table on Arrow data, which comes and goes by Arrow's C stream interface.
//!
//! The rows are cut into parts, which threads run. Only then are the columns built, because a column
//! of decimals has one scale, and that is the greatest among its values.

mod read;
mod write;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use arrow_array::{
    ArrayRef, RecordBatch, RecordBatchIterator, RecordBatchReader, StringArray,
    ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader},
};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use pyo3::{exceptions::PyValueError, prelude::*, types::PyCapsule};
use tl_engine::ErrorCode;
use tl_program::Value;
use tl_workspace::call::{Arguments, Refusal, Runner, Table};

use self::{read::Column, write::Shape};
use crate::{runners::Prepared, threads};

const ROWS_OF_A_PART: usize = 16_384;
const CAPSULE_NAME: &std::ffi::CStr = c"arrow_array_stream";

/// The columns that say why a row has no result.
const ERROR_COLUMNS: [&str; 2] = ["tl_error", "tl_message"];

pub struct Options {
    /// The columns to copy into the result; `None` for all.
    pub keep: Option<Vec<String>>,
    /// The digits after the point of every decimal; `None` for as many as its column needs.
    pub scale: Option<u8>,
    pub jobs: Option<usize>,
}

/// A result, for any library that reads Arrow streams.
#[pyclass(frozen, module = "tl_tables._native")]
pub struct Batches {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

#[pymethods]
impl Batches {
    /// The protocol lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let batches = self.batches.clone().into_iter().map(Ok);
        let reader = RecordBatchIterator::new(batches, Arc::clone(&self.schema));
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), CAPSULE_NAME)
    }
}

/// What came of some rows.
struct Part {
    rows: RecordBatch,
    /// One column for each of the table's results.
    results: Vec<Vec<Value>>,
    failures: Vec<Option<Box<(ErrorCode, String)>>>,
}

/// `capsule` is what `__arrow_c_stream__` gave. A refusal is of all the rows alike.
pub fn run(
    capsule: &Bound<'_, PyAny>,
    prepared: &Prepared,
    options: &Options,
) -> PyResult<Result<Batches, Refusal>> {
    let stream = capsule.cast::<PyCapsule>()?.pointer_checked(Some(CAPSULE_NAME))?;
    // SAFETY: a capsule of this name holds a stream, which its consumer may move out of it.
    let reader = unsafe { RecordBatchStreamReader::from_raw(stream.cast().as_ptr()) };
    let reader = reader.map_err(unreadable)?;
    let schema = reader.schema();
    let names = Vec::from_iter(schema.fields().iter().map(|field| field.name().as_str()));
    if let Err(refusal) = prepared.table.check_columns(&names) {
        return Ok(Err(refusal));
    }
    let kept: Vec<usize> = match &options.keep {
        None => (0..names.len()).collect(),
        Some(keep) => keep
            .iter()
            .map(|it| schema.index_of(it).map_err(unreadable))
            .collect::<PyResult<_>>()?,
    };
    let batches = capsule.py().detach(|| reader.collect::<Result<Vec<_>, _>>());
    let (batches, now) = (batches.map_err(unreadable)?, prepared.now());
    let results = threads::interruptible(capsule.py(), |cancel| {
        let rows = batches.iter().flat_map(|batch| {
            let (count, starts) = (batch.num_rows(), (0..batch.num_rows()).step_by(ROWS_OF_A_PART));
            starts.map(move |start| batch.slice(start, ROWS_OF_A_PART.min(count - start)))
        });
        let parts = threads::map(rows.collect(), options.jobs, |it| {
            Part::run(it, &prepared.table, prepared.runner(now, cancel), cancel)
        });
        assemble(parts, &schema, &kept, &prepared.table, options)
    })?;
    results.map(Ok).map_err(|error| PyValueError::new_err(error.to_string()))
}

fn unreadable(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("cannot read the Arrow table: {error}"))
}

impl Part {
    fn run(rows: RecordBatch, table: &Table, mut runner: Runner<'_>, cancel: &AtomicBool) -> Self {
        let count = rows.num_rows();
        let mut results = Vec::from_iter(table.results.iter().map(|_| Vec::with_capacity(count)));
        let mut failures = Vec::with_capacity(count);
        let named = rows.schema_ref().fields().iter().map(|it| it.name()).zip(rows.columns());
        let columns = Vec::from_iter(named.filter_map(|(name, array)| {
            Some((name.as_str(), table.field(name)?, Column::of(array.as_ref())))
        }));
        let mut arguments = Arguments::new(table);
        for row in (0..count).take_while(|_| !cancel.load(Ordering::Relaxed)) {
            arguments.clear();
            let mut cells = columns.iter();
            let set =
                cells.try_for_each(|(name, field, it)| arguments.set(name, *field, it.at(row)));
            match set.and_then(|()| runner.run(arguments.finish(Vec::new)?)) {
                Ok(values) => {
                    results.iter_mut().zip(values).for_each(|(all, it)| all.push(it.clone()));
                    failures.push(None);
                }
                Err(refusal) => {
                    results.iter_mut().for_each(|column| column.push(Value::Null));
                    let (code, message) = refusal.code_and_message();
                    failures.push(Some(Box::new((code, message.into_owned()))));
                }
            }
        }
        drop(columns);
        Self { rows, results, failures }
    }

    /// Fails each row with a decimal that is too large for the scale that was asked for.
    fn fail_overflows(&mut self, shapes: &[Shape], table: &Table) {
        for (index, shape) in shapes.iter().enumerate().filter(|it| it.1.may_overflow()) {
            for row in 0..self.failures.len() {
                if let Some(number) = shape.overflow_in(&self.results[index][row]) {
                    let name = &table.results[index].name;
                    let message =
                        format!("{number}, in `{name}`, has too many digits for its column");
                    self.failures[row] = Some(Box::new((ErrorCode::Overflow, message)));
                    self.results.iter_mut().for_each(|column| column[row] = Value::Null);
                }
            }
        }
    }

    fn columns(&self, kept: &[usize], shapes: &[Shape]) -> Result<Vec<ArrayRef>, ArrowError> {
        let mut columns = Vec::from_iter(kept.iter().map(|&it| Arc::clone(self.rows.column(it))));
        for (shape, values) in shapes.iter().zip(&self.results) {
            columns.push(shape.array(values)?);
        }
        let failures = || self.failures.iter().map(Option::as_deref);
        columns.push(Arc::new(StringArray::from_iter(failures().map(|it| Some(it?.0.name())))));
        columns.push(Arc::new(StringArray::from_iter(failures().map(|it| Some(&it?.1)))));
        Ok(columns)
    }
}

/// The kept columns, the results, and the errors. A name that is taken gets `_` after it.
fn assemble(
    parts: Vec<Part>,
    given: &Schema,
    kept: &[usize],
    table: &Table,
    options: &Options,
) -> Result<Batches, ArrowError> {
    let shapes = Vec::from_iter(table.results.iter().zip(0..).map(|(result, index)| {
        let mut shape = Shape::of(&result.ty, options.scale);
        parts.iter().for_each(|part| shape.make_room_for(&part.results[index]));
        shape
    }));
    let mut fields = Vec::from_iter(kept.iter().map(|&index| given.field(index).clone()));
    let results =
        table.results.iter().zip(&shapes).map(|(it, shape)| (&*it.name, shape.data_type()));
    for (name, data_type) in results.chain(ERROR_COLUMNS.map(|name| (name, DataType::Utf8))) {
        let mut name = name.to_owned();
        while fields.iter().any(|field| *field.name() == name) {
            name.push('_');
        }
        fields.push(Field::new(name, data_type, true));
    }
    let schema = Arc::new(Schema::new(fields));
    let batches = threads::map(parts, options.jobs, |mut part| {
        part.fail_overflows(&shapes, table);
        RecordBatch::try_new(Arc::clone(&schema), part.columns(kept, &shapes)?)
    });
    Ok(Batches { batches: batches.into_iter().collect::<Result<_, _>>()?, schema })
}
