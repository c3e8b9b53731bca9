//! Findings and exceptions, whose classes are written in Python.

use pyo3::{prelude::*, sync::PyOnceLock, types::PyDict};
use tl_program::Value;
use tl_workspace::{Diagnostic, Error, call::CallError};

use crate::values;

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let module =
        MODULE.get_or_try_init(py, || py.import("tl_tables._errors").map(Bound::unbind))?;
    module.bind(py).getattr(name)
}

pub fn raised(exception: PyResult<Bound<'_, PyAny>>) -> PyErr {
    exception.map_or_else(|error| error, PyErr::from_value)
}

fn named_values<'py>(py: Python<'py>, named: &[(String, Value)]) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    named
        .iter()
        .try_for_each(|(name, value)| dict.set_item(name, values::to_python(py, value)?))?;
    Ok(dict)
}

pub fn findings<'py>(py: Python<'py>, found: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let make = class(py, "finding_from_json")?;
    let finding = |diagnostic: &Diagnostic| {
        let json = serde_json::to_string(diagnostic).map_err(std::io::Error::from)?;
        let witness = diagnostic.detail.as_ref().and_then(|detail| detail.witness.as_deref());
        make.call1((json, witness.map(|named| named_values(py, named)).transpose()?))
    };
    found.iter().map(finding).collect()
}

/// One exception for all the files that could not be used.
pub fn load_error(py: Python<'_>, errors: &[Error]) -> PyErr {
    let (mut lines, mut found) = (Vec::new(), Vec::new());
    for error in errors {
        lines.push(error.to_string());
        if let Error::Refused(diagnostics) = error {
            found.extend_from_slice(diagnostics);
        }
    }
    let make = |found| class(py, "LoadError")?.call1((lines.join("\n"), found));
    raised(findings(py, &found).and_then(make))
}

/// `index` is that of the record, among many.
pub fn call_error<'py>(
    py: Python<'py>,
    error: &CallError,
    index: Option<usize>,
) -> PyResult<Bound<'py, PyAny>> {
    let fields = PyDict::new(py);
    fields.set_item("table", &error.table)?;
    fields.set_item("entry", &error.entry)?;
    fields.set_item("rules", &error.rules)?;
    fields.set_item("values", named_values(py, &error.values)?)?;
    fields.set_item("index", index)?;
    if let Some(place) = &error.place {
        fields.set_item("file", &*place.file)?;
        fields.set_item("line", place.start.line)?;
        fields.set_item("column", place.start.column)?;
    }
    let name = if error.place.is_some() { "RunError" } else { "InputError" };
    class(py, name)?.call((error.code.name(), &error.message), Some(&fields))
}
