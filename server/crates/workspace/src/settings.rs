//! `tl.toml`: which files are tables, severities, excluded paths, limits and the baseline.

mod parse;
mod tables;
mod validate;

use std::{
    collections::BTreeMap,
    fmt,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use ignore::gitignore::Gitignore;
use tl_program::{Code, Limits, Severity};
use tl_syntax::LineIndex;
use toml::Spanned;

pub(crate) use self::tables::TableSettings;
use crate::{Audience, Error, Place, Workspace, tidy};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub limits: Limits,
    /// `None` turns a code off.
    severities: BTreeMap<Code, Option<Severity>>,
    excluded: Option<Gitignore>,
    tables: Vec<tables::Entry>,
    baseline: Option<Spanned<String>>,
    /// `None` for the defaults.
    file: Option<SettingsFile>,
}

#[derive(Clone, Debug)]
struct SettingsFile {
    /// Absolute.
    folder: PathBuf,
    name: Arc<str>,
    text: Arc<str>,
}

#[derive(Clone, Debug)]
pub(crate) struct SettingsError {
    place: Place,
    /// False if the file could not be read at all.
    has_line: bool,
    message: String,
    help: Option<String>,
}

impl Settings {
    pub const FILE_NAME: &str = "tl.toml";

    /// Whether this absolute path, or a folder above it, is excluded.
    pub(crate) fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let inside = self.excluded.as_ref().zip(self.inside(path));
        inside.is_some_and(|(it, path)| it.matched_path_or_any_parents(path, is_folder).is_ignore())
    }

    /// The severity to show for a finding that was made with `found`; `None` to leave it out.
    ///
    /// What the analysis itself lowered to a hint, because it cannot happen, is not raised again.
    pub(crate) fn severity(&self, code: Code, found: Severity) -> Option<Severity> {
        let Some(&wanted) = self.severities.get(&code) else { return Some(found) };
        wanted.map(|wanted| if found < code.severity() { found } else { wanted })
    }

    /// The absolute path of the baseline.
    pub fn baseline(&self) -> Option<PathBuf> {
        Some(tidy(&self.folder()?.join(self.baseline.as_ref()?.as_ref())))
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        Some(&self.file.as_ref()?.folder)
    }

    fn inside<'path>(&self, path: &'path Path) -> Option<&'path Path> {
        path.strip_prefix(self.folder()?).ok()
    }

    /// These bytes of the `tl.toml`.
    pub(crate) fn place(&self, bytes: Range<usize>) -> Option<Place> {
        Some(self.file.as_ref()?.place(bytes))
    }
}

impl SettingsFile {
    fn place(&self, bytes: Range<usize>) -> Place {
        Place::in_text(Arc::clone(&self.name), &self.text, &LineIndex::new(&self.text), bytes)
    }
}

impl Workspace {
    /// The settings for a file, which need not exist.
    pub fn settings(&self, path: &Path) -> Result<Arc<Settings>, Error> {
        self.settings_in_force(path).map_err(|error| error.to_error())
    }

    pub(crate) fn settings_in_force(
        &self,
        path: &Path,
    ) -> Result<Arc<Settings>, Arc<SettingsError>> {
        match self.find_settings(path).map(|path| self.settings_at(&path)) {
            Some(Err(_)) if self.audience == Audience::Editor => Ok(Arc::default()),
            found => found.unwrap_or_else(|| Ok(Arc::default())),
        }
    }

    /// The nearest `tl.toml` in the folder of a file or above it.
    pub fn find_settings(&self, path: &Path) -> Option<PathBuf> {
        let path = self.files.absolute(path);
        let mut candidates =
            path.ancestors().skip(1).map(|folder| folder.join(Settings::FILE_NAME));
        candidates.find(|candidate| self.files.revision(candidate).is_ok())
    }

    /// The settings in the `tl.toml` at this absolute path.
    pub(crate) fn settings_at(&self, path: &Path) -> Result<Arc<Settings>, Arc<SettingsError>> {
        let read =
            |workspace: &Self, _| workspace.read_settings(path).map(Arc::new).map_err(Arc::from);
        self.cached(path).settings.get(self, |_| true, read)
    }

    fn read_settings(&self, path: &Path) -> Result<Settings, Box<SettingsError>> {
        let name: Arc<str> = self.files.shortened(path).to_string_lossy().into();
        let text = self.read_text(path, &Limits::default()).map_err(|cause| SettingsError {
            place: Place::start_of(Arc::clone(&name)),
            has_line: false,
            message: format!("cannot read `{name}`: {cause}"),
            help: None,
        })?;
        let file = SettingsFile { folder: path.parent().unwrap_or(path).to_owned(), name, text };
        match parse::parse(&file.folder, &file.text) {
            Ok(settings) => Ok(Settings { file: Some(file), ..settings }),
            Err(parse::Mistake { bytes, message, help }) => {
                Err(SettingsError { place: file.place(bytes), has_line: true, message, help }
                    .into())
            }
        }
    }
}

impl SettingsError {
    pub(crate) fn to_error(&self) -> Error {
        Error::Unusable { message: self.to_string(), help: self.help.clone() }
    }
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_line {
            write!(f, "{}: ", self.place)?;
        }
        f.write_str(&self.message)
    }
}
