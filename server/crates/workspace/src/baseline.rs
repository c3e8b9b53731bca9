//! The findings that a team has accepted for now, so that a check fails only on new ones.
//!
//! The file has a sorted line for each: its file, its code and its [fingerprint](Fingerprints).
//!
//! ```text
//! rates/parcels.csv | ambiguous-rules | parcels: {weight: <= 1} and {weight: <= 5}
//! ```
//!
//! Equal findings have a line each, so one more of them is new.

mod fingerprint;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_program::{Limits, Severity};
use tl_syntax::LineIndex;

pub(crate) use self::fingerprint::Fingerprints;
use crate::{Diagnostic, Error, Report, Workspace, file_system::relative, printable};

const HEADING: &str = "\
# Known findings: `tl check` fails only on others. Renew this file with `--write-baseline`.
# file | code | what was found
";
const SEPARATOR: &str = " | ";

#[derive(Clone, Debug, Default)]
pub struct Baseline {
    /// Absolute. The paths count from here.
    folder: PathBuf,
    /// By file, how often it has each code and fingerprint.
    files: BTreeMap<String, BTreeMap<String, usize>>,
}

impl Workspace {
    pub fn baseline(&self, path: &Path) -> Result<Arc<Baseline>, Error> {
        let read = |workspace: &Self, _| Baseline::read(workspace, path).map(Arc::new);
        self.cached(path).baseline.get(self, |_| true, read)
    }

    /// The text of a baseline at `path` for a report that has fingerprints. Its errors and warnings
    /// count as known from then on. What the baseline holds about other files is kept.
    pub fn renew_baseline(&self, path: &Path, report: &mut Report) -> Result<String, Error> {
        // Another kind of file, named by mistake, is refused rather than overwritten.
        let mut baseline = match self.files.revision(path) {
            Ok(_) => Baseline::read(self, path)?,
            Err(_) => Baseline::empty(self, path),
        };
        let folder = baseline.folder.clone();
        baseline.files.retain(|file, _| self.files.revision(&folder.join(file)).is_ok());
        for path in &report.checked {
            baseline.files.remove(&baseline.name_of(self, path));
        }
        let mut renewed = Baseline::empty(self, path);
        report.diagnostics.retain(|found| {
            let Some(entry) = entry_of(found).filter(|_| found.severity > Severity::Hint) else {
                return true;
            };
            let file = renewed.name_of(self, Path::new(&*found.place.file));
            *renewed.files.entry(file).or_default().entry(entry).or_default() += 1;
            report.known += 1;
            false
        });
        baseline.files.extend(renewed.files);
        let lines = baseline.files.iter().flat_map(|(file, entries)| {
            entries.iter().flat_map(move |(entry, &count)| {
                std::iter::repeat_n(format!("{file}{SEPARATOR}{entry}\n"), count)
            })
        });
        Ok(HEADING.to_owned() + &String::from_iter(lines))
    }
}

impl Baseline {
    fn empty(workspace: &Workspace, path: &Path) -> Self {
        Self { folder: workspace.files.folder_of(path), files: BTreeMap::new() }
    }

    fn read(workspace: &Workspace, path: &Path) -> Result<Self, Error> {
        let name = workspace.files.shortened(path).display();
        let text = workspace.read_text(path, &Limits::default()).map_err(|cause| {
            Error::unusable(format!("cannot read the baseline `{name}`: {cause}"))
                .with_help("`tl check --write-baseline FILE` makes one")
        })?;
        let mut baseline = Self::empty(workspace, path);
        let lines = LineIndex::new(&text);
        for number in 1..=lines.line_count() {
            let line = text[lines.line_range(number)].trim_end();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let parts = line.split_once(SEPARATOR).filter(|(_, entry)| entry.contains(SEPARATOR));
            let (file, entry) = parts.ok_or_else(|| {
                Error::unusable(format!("{name}:{number}: this is no line of a baseline"))
                    .with_help("a line is `file | code | what was found`; correct it or remove it")
            })?;
            *baseline.files.entry(file.into()).or_default().entry(entry.into()).or_default() += 1;
        }
        Ok(baseline)
    }

    /// Removes the known findings from those of the file at `path`. Gives their number, and that of
    /// the file's entries that are left over.
    pub(crate) fn remove_known(
        &self,
        workspace: &Workspace,
        path: &Path,
        found: &mut Vec<Diagnostic>,
    ) -> (usize, usize) {
        let mut left = BTreeMap::new();
        let entries_of = |path: &Path| self.files.get(&self.name_of(workspace, path)).cloned();
        let own: Arc<str> = path.to_string_lossy().into();
        left.insert(Arc::clone(&own), entries_of(path).unwrap_or_default());
        let before = found.len();
        found.retain(|found| {
            let file = &found.place.file;
            let entries = left.entry(Arc::clone(file));
            let entries =
                entries.or_insert_with(|| entries_of(Path::new(&**file)).unwrap_or_default());
            let count = entry_of(found).and_then(|entry| entries.get_mut(&entry));
            let count = count.filter(|count| **count > 0 && found.severity > Severity::Hint);
            count.map(|count| *count -= 1).is_none()
        });
        (before - found.len(), left[&own].values().sum())
    }

    pub(crate) fn entries_of_missing_files(&self, workspace: &Workspace) -> usize {
        let is_missing = |file| workspace.files.revision(&self.folder.join(file)).is_err();
        let missing = self.files.iter().filter(|(file, _)| is_missing(*file));
        missing.flat_map(|(_, entries)| entries.values()).sum()
    }

    /// A name that can stand first on a line.
    fn name_of(&self, workspace: &Workspace, path: &Path) -> String {
        let name = relative(&self.folder, &workspace.files.absolute(path));
        let name = printable(&name).replace(SEPARATOR, " ¦ ");
        if name.starts_with('#') { format!("./{name}") } else { name }
    }
}

fn entry_of(found: &Diagnostic) -> Option<String> {
    let fingerprint = printable(found.fingerprint.as_ref()?);
    Some(format!("{}{SEPARATOR}{}", found.code, fingerprint.trim_end()))
}
