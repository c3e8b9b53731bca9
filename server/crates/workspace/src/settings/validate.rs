//! Finds the lines of a `tl.toml` that are well formed, and yet have no effect.

use std::path::{Path, PathBuf};

use tl_formats::import::Format;
use tl_program::{Code, Severity};

use super::{Settings, tables::Pattern};
use crate::{BaselineChoice, Diagnostic, EntryKind, Error, Workspace, file_system::has_extension};

impl Workspace {
    /// Whether the `tl.toml` at this absolute path applies.
    pub fn has_valid_settings(&self, path: &Path) -> bool {
        self.settings_at(path).is_ok()
    }

    /// The findings of the `tl.toml` at this absolute path. An error means that none of it applies.
    pub fn check_settings(&self, path: &Path) -> Vec<Diagnostic> {
        self.settings_findings(path, &BaselineChoice::OfSettings)
    }

    pub(crate) fn settings_findings(
        &self,
        path: &Path,
        baseline: &BaselineChoice,
    ) -> Vec<Diagnostic> {
        let reads_baseline = matches!(baseline, BaselineChoice::OfSettings);
        let code = Code::BadSetting;
        let settings = match self.settings_at(path) {
            Ok(settings) => settings,
            Err(error) => {
                let (place, message) = (error.place.clone(), error.message.clone());
                let diagnostic = Diagnostic::at(code.name(), Severity::Error, place, message);
                return vec![Diagnostic { help: error.help.clone(), ..diagnostic }];
            }
        };
        let patterns = settings.tables.iter().flat_map(|entry| &entry.patterns);
        let unmatched =
            patterns.filter_map(|it| Some((it.text.span(), self.why_unmatched(&settings, it)?)));
        let baseline =
            settings.baseline.as_ref().zip(settings.baseline()).filter(|_| reads_baseline);
        let baseline =
            baseline.and_then(|(line, path)| Some((line.span(), self.baseline(&path).err()?)));
        let diagnostics = baseline.into_iter().chain(unmatched).filter_map(|(bytes, error)| {
            let Error::Unusable { message, help } = error else { return None };
            let (severity, place) =
                (settings.severity(code, code.severity())?, settings.place(bytes)?);
            Some(Diagnostic { help, ..Diagnostic::at(code.name(), severity, place, message) })
        });
        diagnostics.collect()
    }

    fn why_unmatched(&self, settings: &Settings, pattern: &Pattern) -> Option<Error> {
        let (folder, text) = (settings.folder()?, &pattern.text);
        let entries = self.files.walk(&folder.join(pattern.fixed_folder()), Box::new(|_, _| false));
        let files =
            entries.filter(|it| !matches!(it.kind, EntryKind::Unreadable(_))).map(|it| it.path);
        // A walk passes over an ignored file, which a `use` or a command may still name.
        let itself = Some(folder.join(text.as_ref())).filter(|it| self.files.revision(it).is_ok());
        let matches = |path: &PathBuf| settings.inside(path).is_some_and(|it| pattern.matches(it));
        let (mut unreadable, mut nearer_settings) = (None, None);
        for path in itself.into_iter().chain(files.filter(matches)) {
            let format = Format::of(&path.to_string_lossy());
            let nearest = self.find_settings(&path);
            if !has_extension(&path, "tl") && !format.is_some_and(Format::is_readable) {
                unreadable = Some(path);
            } else if nearest.as_deref().and_then(Path::parent) != Some(folder) {
                nearer_settings = nearest;
            } else {
                return None;
            }
        }
        Some(match (nearer_settings, unreadable) {
            (Some(nearer), _) => {
                let nearer = settings.inside(&nearer).unwrap_or(&nearer).display();
                Error::unusable(format!("the files that `{text}` matches take `{nearer}`"))
                    .with_help("move this entry there: settings are never merged")
            }
            (None, Some(_)) => Error::unusable(format!("`{text}` matches no file that TL reads"))
                .with_help("a table is read from .dmn, .csv, .tsv, .md and workbook files"),
            (None, None) => Error::unusable(format!("`{text}` matches no file")).with_help(
                "paths count from this file's folder; `*` stays in a folder, and `**/` goes below it",
            ),
        })
    }
}
