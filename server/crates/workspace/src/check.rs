//! Checks files and folders: the work of `tl check`, and of the server's diagnostics.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, atomic::AtomicBool},
};

use rustc_hash::FxHashSet;
use tl_program::Severity;

use crate::{Baseline, Cancelled, Diagnostic, Error, ReadOptions, Sought, Workspace};

#[derive(Clone, Default)]
pub struct CheckOptions {
    pub read: ReadOptions,
    pub baseline: BaselineChoice,
    /// Whether every diagnostic gets its fingerprint, with or without a baseline.
    pub with_fingerprints: bool,
}

#[derive(Clone, Default)]
pub enum BaselineChoice {
    /// For each file, the one that its `tl.toml` names.
    #[default]
    OfSettings,
    Given(Arc<Baseline>),
    None,
}

/// What came of checking one file.
#[derive(Default)]
pub struct FileReport {
    /// Some may stand in other files: in those that it uses, and in its `tl.toml`.
    pub diagnostics: Vec<Diagnostic>,
    /// The files of other formats that it uses, which should be checked too.
    pub used_tables: Vec<PathBuf>,
    /// Why it could not be checked.
    pub failure: Option<Error>,
    /// How many findings were left out because its baseline has them.
    known: usize,
    /// How many entries the baseline has for it that no finding matches.
    stale: usize,
    baseline: Option<Arc<Baseline>>,
}

/// What came of checking files and folders.
#[derive(Default)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub checked: Vec<PathBuf>,
    pub failures: Vec<Error>,
    /// The links to nothing that could have been folders of rules.
    pub dangling_links: Vec<PathBuf>,
    /// How many findings were left out because a baseline has them.
    pub known: usize,
    /// How many entries of the baselines no longer match a finding.
    pub stale: usize,
}

/// Work on one of many files, which a caller may spread over threads.
type Job<'a> = &'a (dyn Fn(PathBuf) -> FileReport + Sync);

impl Workspace {
    /// Checks the files, the rule files in the folders, and the tables that they use. `run_all`
    /// gives the result of a job on each path, in order.
    pub fn check(
        &self,
        paths: &[PathBuf],
        options: &CheckOptions,
        run_all: impl Fn(Vec<PathBuf>, Job<'_>) -> Vec<FileReport>,
    ) -> Report {
        let found = self.search(paths, Sought::Rules);
        let mut report = Report {
            failures: found.failures,
            dangling_links: found.dangling_links,
            ..Report::default()
        };
        let mut seen = FxHashSet::from_iter(found.files.iter().map(|it| self.files.real_path(it)));
        let (mut waiting, mut options) = (found.files, options.clone());
        let (mut errors_seen, mut baselines) = (FxHashSet::default(), Vec::new());
        while !waiting.is_empty() {
            let (paths, is_only_file) = (std::mem::take(&mut waiting), seen.len() == 1);
            let job = |path: PathBuf| {
                let report = self.check_file(&path, &options, &AtomicBool::new(false));
                // With one file, no other needs the memory, and freeing it would only cost time.
                if !is_only_file {
                    self.release(&path);
                }
                report.unwrap_or_default()
            };
            for (path, mut file) in paths.iter().zip(run_all(paths.clone(), &job)) {
                let used = file.used_tables.drain(..);
                waiting.extend(used.filter(|path| seen.insert(self.files.real_path(path))));
                baselines.extend(file.baseline.take());
                self.drop_repeated_errors(&mut file.diagnostics, &mut errors_seen);
                report.add(path, file);
            }
            // A used file is read as the program reads it, whatever was said of the others.
            options.read = ReadOptions::default();
        }
        baselines.sort_by_key(Arc::as_ptr);
        baselines.dedup_by_key(|baseline| Arc::as_ptr(baseline));
        report.stale += baselines.iter().map(|it| it.entries_of_missing_files(self)).sum::<usize>();
        for path in found.settings {
            match self.settings_at(&path) {
                Ok(_) => {
                    report.diagnostics.extend(self.settings_findings(&path, &options.baseline))
                }
                Err(error) => report.failures.push(error.to_error()),
            }
        }
        report
    }

    pub fn check_file(
        &self,
        path: &Path,
        options: &CheckOptions,
        cancel: &AtomicBool,
    ) -> Result<FileReport, Cancelled> {
        let build = match self.build(path, &options.read) {
            Ok(build) => build,
            Err(Error::Refused(diagnostics)) => {
                return Ok(FileReport { diagnostics, ..FileReport::default() });
            }
            Err(failure) => {
                return Ok(FileReport { failure: Some(failure), ..FileReport::default() });
            }
        };
        let baseline = match &options.baseline {
            BaselineChoice::OfSettings => {
                build.file.settings.baseline().and_then(|path| self.baseline(&path).ok())
            }
            BaselineChoice::Given(baseline) => Some(Arc::clone(baseline)),
            BaselineChoice::None => None,
        };
        let mut diagnostics =
            build.diagnostics(options.with_fingerprints || baseline.is_some(), cancel)?;
        let (known, stale) =
            baseline.as_ref().map_or((0, 0), |it| it.remove_known(self, path, &mut diagnostics));
        let tables = build.used.iter().filter(|file| {
            file.import.is_some()
                && !file.settings.excludes(&self.files.absolute(&file.path), false)
        });
        let used_tables = tables.map(|file| file.path.clone()).collect();
        Ok(FileReport { diagnostics, used_tables, failure: None, known, stale, baseline })
    }

    /// Several files may use one that has an error.
    fn drop_repeated_errors(&self, found: &mut Vec<Diagnostic>, seen: &mut FxHashSet<String>) {
        let key = |Diagnostic { place, message, .. }: &Diagnostic| {
            let file = self.files.absolute(Path::new(&*place.file));
            format!("{file:?} {:?} {:?} {message}", place.cell, place.start)
        };
        let is_error = |found: &Diagnostic| found.severity == Severity::Error;
        found.retain(|found| !is_error(found) || !seen.contains(&key(found)));
        seen.extend(found.iter().filter(|found| is_error(found)).map(key));
    }
}

impl Report {
    fn add(&mut self, path: &Path, file: FileReport) {
        self.checked.extend(file.failure.is_none().then(|| path.to_owned()));
        self.failures.extend(file.failure);
        self.diagnostics.extend(file.diagnostics);
        self.known += file.known;
        self.stale += file.stale;
    }

    /// Whether there is an error or a warning.
    pub fn has_faults(&self) -> bool {
        self.diagnostics.iter().any(|found| found.severity > Severity::Hint)
    }

    /// Whether the analysis could neither show nor rule out some fault.
    pub fn has_doubts(&self) -> bool {
        let mut details = self.diagnostics.iter().filter_map(|found| found.detail.as_ref());
        details.any(|detail| detail.certain == Some(false))
    }
}
