//! Loads and checks files.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use pyo3::{exceptions::PyValueError, prelude::*, pybacked::PyBackedBytes};
use tl_engine::Engine;
use tl_workspace::{
    Audience, Build, CheckOptions, Diagnostic, Error, FileSystem, MemoryFiles, ReadOptions,
    Workspace, call,
};

use crate::{
    errors,
    snapshot::Recording,
    threads::{self, Deep},
};

/// The keys and values of `tl`'s options for reading tables.
type Options = Vec<(String, String)>;

/// A working folder, files by their paths, and links with their targets.
type Snapshot<Bytes> = (OsString, Vec<(OsString, Bytes)>, Vec<(OsString, OsString)>);

/// A file without errors, and the files that it uses.
#[pyclass(frozen, module = "tl_tables._native")]
pub struct Program {
    pub loaded: Deep<Loaded>,
    path: PathBuf,
    options: ReadOptions,
    files: MemoryFiles,
    warnings: Vec<Diagnostic>,
}

pub struct Loaded {
    pub build: Arc<Build>,
    pub engine: Arc<Engine>,
}

#[pymethods]
impl Program {
    /// Reads from the `snapshot`, or without one from the disk.
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        options: Options,
        snapshot: Option<Snapshot<PyBackedBytes>>,
    ) -> PyResult<Self> {
        let (options, given) = (read_options(options)?, snapshot.map(memory_files));
        let loaded = threads::interruptible(py, |_| match &given {
            Some(files) => Self::load(files.clone(), &path, &options),
            None => Self::load(tl_tables::files(), &path, &options),
        });
        loaded?.map_err(|error| errors::load_error(py, &[error]))
    }

    fn snapshot(&self) -> Snapshot<&[u8]> {
        let files = self.files.files().map(|(path, bytes)| (path.into(), bytes));
        let links = self.files.links().map(|(path, target)| (path.into(), target.into()));
        (self.files.working_folder().into(), files.collect(), links.collect())
    }

    fn tables(&self) -> Vec<String> {
        let program = &self.loaded.build.program;
        call::tables(program).into_iter().map(|id| program.routine(id).name.to_string()).collect()
    }

    /// About what an import left out.
    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        errors::findings(py, &self.warnings)
    }

    fn check<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let paths = std::slice::from_ref(&self.path);
        check_in(py, Arc::new(self.files.clone()), paths, &self.options)
    }
}

impl Program {
    fn load(
        files: impl FileSystem + 'static,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let recording = Arc::new(Recording::new(files));
        let workspace = Workspace::new(recording.clone(), Audience::Command);
        let (build, warnings) = workspace.build_to_run(path, options)?;
        if let Some(baseline) = build.file.settings.baseline() {
            // A later check needs its copy, and reports it if it cannot be read.
            let _ = workspace.read_text(&baseline, &build.file.settings.limits);
        }
        let loaded = Deep::new(Loaded { engine: Engine::new(&build.program).into(), build });
        let files = recording.copy().clone();
        Ok(Self { loaded, path: path.into(), options: options.clone(), files, warnings })
    }
}

/// The findings of `tl check` on these files and folders.
#[pyfunction]
pub fn check(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    options: Options,
) -> PyResult<Vec<Bound<'_, PyAny>>> {
    check_in(py, Arc::new(tl_tables::files()), &paths, &read_options(options)?)
}

fn check_in<'py>(
    py: Python<'py>,
    files: Arc<dyn FileSystem>,
    paths: &[PathBuf],
    read: &ReadOptions,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let options = CheckOptions { read: read.clone(), ..CheckOptions::default() };
    let report = threads::interruptible(py, |cancel: &AtomicBool| {
        let workspace = Workspace::new(Arc::clone(&files), Audience::Command);
        workspace.check(paths, &options, |paths, job| {
            threads::map(paths, None, |path| {
                let is_cancelled = cancel.load(std::sync::atomic::Ordering::Relaxed);
                if is_cancelled { Default::default() } else { job(path) }
            })
        })
    })?;
    if report.failures.is_empty() {
        errors::findings(py, &report.diagnostics)
    } else {
        Err(errors::load_error(py, &report.failures))
    }
}

fn read_options(given: Options) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (key, value) in given {
        options.import.set(&key, &value).map_err(PyValueError::new_err)?;
    }
    Ok(options)
}

fn memory_files((folder, files, links): Snapshot<PyBackedBytes>) -> MemoryFiles {
    let mut memory = MemoryFiles::in_folder(folder.into());
    files.into_iter().for_each(|(path, bytes)| memory.insert(path, bytes));
    links.into_iter().for_each(|(path, target)| memory.link(path.as_ref(), target.into()));
    memory
}
