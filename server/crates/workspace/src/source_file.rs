//! From a path to TL text, whatever the file's format.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_formats::{
    import::{self, Format, Import, Neighbours, Options},
    text::{self, Encoding},
};
use tl_program::{Code, Limits, LoadError, Source};
use tl_syntax::Document;

use crate::{
    Content, Diagnostic, EntryKind, Error, Settings, Workspace, cause_of,
    file_system::{has_extension, relative},
    settings::{SettingsError, TableSettings},
};

/// What a caller says of a file. It wins over `[[tables]]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub import: Options,
    /// The format, whatever the file is named.
    pub format: Option<Format>,
}

/// A file as TL text, parsed.
pub struct SourceFile {
    pub path: PathBuf,
    /// Its name is the path.
    pub source: Source,
    /// `None` for TL.
    pub format: Option<Format>,
    /// Where the text came from, if the file is not TL.
    pub import: Option<Import>,
    /// How it was imported: as the caller said, and else as `[[tables]]` says.
    pub options: Options,
    pub settings: Arc<Settings>,
    /// How a TL file was saved.
    pub encoding: Encoding,
    pub(crate) given: ReadOptions,
    pub(crate) table: TableSettings,
}

#[derive(Clone, Debug)]
pub(crate) enum OpenError {
    /// With the system's words for it.
    Missing(String),
    Unreadable(String),
    Limit(LoadError),
    Settings(Arc<SettingsError>),
}

impl SourceFile {
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// As TL.
    pub fn text(&self) -> &str {
        self.source.document.text()
    }

    /// As its author sees it. Empty for a workbook.
    pub fn original_text(&self) -> &str {
        self.import.as_ref().map_or(self.text(), |import| &import.original)
    }
}

impl Workspace {
    /// Reads a TL file, or any file that can be imported.
    pub fn open(&self, path: &Path, options: &ReadOptions) -> Result<Arc<SourceFile>, Error> {
        self.source_file(path, options).map_err(|error| error.about(path))
    }

    pub(crate) fn source_file(
        &self,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Arc<SourceFile>, OpenError> {
        self.cached(path).file.get(
            self,
            |kept| kept.as_ref().map_or(is_plain(options), |file| file.given == *options),
            |workspace, previous| {
                workspace.read_source_file(path, options, previous.and_then(Result::ok))
            },
        )
    }

    fn read_source_file(
        &self,
        path: &Path,
        given: &ReadOptions,
        previous: Option<Arc<SourceFile>>,
    ) -> Result<Arc<SourceFile>, OpenError> {
        let settings = self.settings_in_force(path).map_err(OpenError::Settings)?;
        let (name, limits) = (path.to_string_lossy(), &settings.limits);
        let content =
            self.files.read(path, limits.file_bytes).map_err(|it| open_error(&it, limits))?;
        let table = settings.table(&self.files.absolute(path));
        let (format, options) =
            (given.format.or(Format::of(&name)), given.import.or(&table.options));
        let import = format.map(|format| {
            let neighbours = NeighbouringFiles { workspace: self, file: path, settings: &settings };
            import::import_with(format, &name, content.bytes(), &options, limits, &neighbours)
        });
        let is_edited = matches!(content, Content::Edited(_));
        let (text, encoding) = match &import {
            Some(import) => (import.text.as_str().into(), Encoding::default()),
            None => content.decode().map_err(OpenError::Unreadable)?,
        };
        limits.admit(&text).map_err(OpenError::Limit)?;
        let document = match previous.as_ref().map(|previous| &previous.source.document) {
            Some(previous) if previous.text() == &*text => Arc::clone(previous),
            Some(previous) if is_edited => previous.reparse(text).into(),
            _ if is_edited => Document::parse_for_editing(text).into(),
            _ => Document::parse(text).into(),
        };
        let (source, path, given) =
            (Source { name: name.into(), document }, path.into(), given.clone());
        Ok(SourceFile { path, source, format, import, options, settings, encoding, given, table }
            .into())
    }

    /// The text of a file that the settings or a command name, or why it cannot be read.
    pub fn read_text(&self, path: &Path, limits: &Limits) -> Result<Arc<str>, String> {
        let content = self.read_regular(path, limits).map_err(|it| LoadError::from(it).to_string());
        Ok(content?.decode()?.0)
    }

    /// Opening a pipe or reading a terminal would wait for ever, so only a caller may name one.
    fn read_regular(&self, path: &Path, limits: &Limits) -> Result<Content, OpenError> {
        let content =
            self.files.revision(path).and_then(|_| self.files.read(path, limits.file_bytes));
        content.map_err(|error| open_error(&error, limits))
    }
}

fn is_plain(options: &ReadOptions) -> bool {
    *options == ReadOptions::default()
}

pub(crate) fn open_error(error: &io::Error, limits: &Limits) -> OpenError {
    match error.kind() {
        io::ErrorKind::NotFound => OpenError::Missing(cause_of(error)),
        io::ErrorKind::FileTooLarge => OpenError::Limit(LoadError::TooLarge(limits.file_bytes)),
        _ => OpenError::Unreadable(cause_of(error)),
    }
}

impl Content {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Edited(text) => text.as_bytes(),
        }
    }

    fn decode(self) -> Result<(Arc<str>, Encoding), String> {
        match self {
            Self::Bytes(bytes) => {
                let decoded = text::decode(&bytes).map_err(|error| error.to_string())?;
                Ok((decoded.text.into(), decoded.encoding))
            }
            Self::Edited(text) => Ok((text, Encoding::default())),
        }
    }
}

impl OpenError {
    pub(crate) fn about(self, path: &Path) -> Error {
        let name = path.to_string_lossy();
        match self {
            Self::Missing(cause) | Self::Unreadable(cause) => {
                Error::unusable(format!("cannot read `{name}`: {cause}"))
            }
            Self::Limit(limit) => {
                let refusal = Diagnostic::on_file(Code::LimitExceeded, &name, limit.to_string());
                let help = limit.limit_help().map(str::to_owned);
                Error::Refused(vec![Diagnostic { help, ..refusal }])
            }
            Self::Settings(error) => error.to_error(),
        }
    }
}

impl From<OpenError> for LoadError {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Missing(_) => Self::Missing,
            OpenError::Unreadable(cause) => Self::Other(cause),
            OpenError::Limit(limit) => limit,
            OpenError::Settings(error) => Self::Other(error.to_string()),
        }
    }
}

/// The files that a DMN model may import.
pub(crate) struct NeighbouringFiles<'a> {
    pub workspace: &'a Workspace,
    pub file: &'a Path,
    pub settings: &'a Settings,
}

impl Neighbours for NeighbouringFiles<'_> {
    fn read(&self, relative_path: &str) -> Option<Vec<u8>> {
        let path = self
            .workspace
            .files
            .name_of(&self.workspace.files.folder_of(self.file).join(relative_path));
        let content = self.workspace.read_regular(&path, &self.settings.limits).ok()?;
        Some(content.bytes().to_vec())
    }

    /// Those below the folder of the `tl.toml`, or else below the model's own.
    fn models(&self) -> Vec<String> {
        /// A model may lie in a home folder.
        const MOST_SEARCHED: usize = 20_000;
        let (files, folder) = (self.workspace.files(), self.workspace.files.folder_of(self.file));
        let itself = files.absolute(self.file);
        let top = self.settings.folder().unwrap_or(&folder);
        let entries = files.walk(top, Box::new(|_, _| false)).take(MOST_SEARCHED);
        let models = entries.filter(|entry| {
            matches!(entry.kind, EntryKind::File)
                && has_extension(&entry.path, "dmn")
                && entry.path != itself
        });
        let mut paths = Vec::from_iter(models.map(|entry| relative(&folder, &entry.path)));
        paths.sort_by_key(|path| path.matches('/').count());
        paths
    }
}
