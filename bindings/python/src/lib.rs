//! The module `tl_tables._native`. The Python package beside it gives it its public face.

mod arrow;
mod errors;
mod rules;
mod runners;
mod snapshot;
mod table;
mod threads;
mod values;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `tl` command, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| tl_tables::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_STEPS", tl_workspace::call::DEFAULT_STEPS)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(rules::check, module)?)?;
    module.add_class::<rules::Program>()?;
    module.add_class::<table::Callable>()?;
    module.add_class::<arrow::Batches>()
}
