//! Finds a program's locations in its files; those of an imported file, in the original.

use std::{cell::OnceCell, ops::Range, sync::Arc};

use rustc_hash::FxHashMap;
use tl_engine::RunError;
use tl_formats::import::{FindingSubject, Import, ImportFinding, Origin};
use tl_program::{FileId, Finding, Location, Mark, Program, Severity};
use tl_syntax::{LineIndex, Position};

use super::{Diagnostic, Place, excerpt::Line};
use crate::SourceFile;

pub struct Locator<'program> {
    program: &'program Program,
    /// By [`FileId`]. The prelude and an expression have no source file.
    files: Vec<(Option<&'program SourceFile>, OnceCell<LineIndex<'program>>)>,
}

impl<'program> Locator<'program> {
    pub fn new(
        program: &'program Program,
        files: impl IntoIterator<Item = &'program SourceFile>,
    ) -> Self {
        let by_name = FxHashMap::from_iter(files.into_iter().map(|file| (file.name(), file)));
        let files = program.files().iter().map(|file| by_name.get(&*file.source.name).copied());
        Self { program, files: files.map(|file| (file, OnceCell::new())).collect() }
    }

    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let (place, message) = (self.labelled(&finding.place), finding.message.clone());
        Diagnostic {
            related: finding.related.iter().map(|mark| self.labelled(mark)).collect(),
            help: self.imported_help(finding).map(str::to_owned).or_else(|| finding.help.clone()),
            detail: finding.detail.clone(),
            ..Diagnostic::at(finding.code.name(), finding.severity, place, message)
        }
    }

    /// An error that is no finding. Its code may be empty.
    pub fn error(&self, code: &'static str, location: Location, message: String) -> Diagnostic {
        Diagnostic::at(code, Severity::Error, self.place(location), message)
    }

    pub fn run_error(&self, error: &RunError) -> Diagnostic {
        Diagnostic {
            related: error.related.iter().map(|mark| self.labelled(mark)).collect(),
            ..self.error(error.code.name(), error.location, error.message.clone())
        }
    }

    /// What the import of one of the program's files found, as that file's settings have it.
    pub fn import_findings(&self, file: &SourceFile) -> Vec<Diagnostic> {
        let findings = file.import.iter().flat_map(|import| &import.findings);
        findings.filter_map(|finding| self.import_finding(file, finding)).collect()
    }

    /// If `[[tables]]` gave the option that is to blame, the finding stands at that line.
    pub fn import_finding(&self, file: &SourceFile, finding: &ImportFinding) -> Option<Diagnostic> {
        let ImportFinding { code, origin, message, help, subject, .. } = finding.clone();
        let (option, table) = match subject.map(|subject| *subject) {
            Some(FindingSubject::Option(key, _)) => (Some(key), None),
            Some(FindingSubject::Table(table)) => (None, Some(table)),
            None => (None, None),
        };
        let severity = file.severity(code, code.severity())?;
        let id = (0..)
            .map(FileId)
            .zip(self.program.files())
            .find(|it| it.1.source.name == file.source.name);
        let place = self.at_origin(id?.0, origin);
        let is_flag = |key| file.given.import.given().iter().any(|(given, _)| *given == key);
        let key = option.filter(|key| !is_flag(*key));
        let line = key.and_then(|key| file.settings.place(file.table.lines.get(key)?.clone()));
        let (place, related, message) = match key.zip(line) {
            None => (place, Vec::new(), message),
            Some((key, line)) => {
                let message = message.replace(&format!("`--{key}"), &format!("`{key}"));
                (line, vec![place], format!("in `{}`, {message}", file.table.relative_path))
            }
        };
        let detail = table.map(|table| tl_program::Detail { table, ..Default::default() }.into());
        let diagnostic = Diagnostic::at(code.name(), severity, place, message);
        Some(Diagnostic { help, related, detail, ..diagnostic })
    }

    pub fn place(&self, location: Location) -> Place {
        let (file, origin) = self.origin(location);
        self.at_origin(file, origin)
    }

    /// As [`Self::place`], without the cost of lines and columns.
    pub fn origin(&self, location: Location) -> (FileId, Origin) {
        let (file, bytes) = self.program.resolve(location);
        (
            file,
            self.import(file).map_or(Origin::Text(bytes.clone()), |it| it.map.origin(bytes.start)),
        )
    }

    pub fn source_file(&self, file: FileId) -> Option<&'program SourceFile> {
        self.files[file.0 as usize].0
    }

    fn import(&self, file: FileId) -> Option<&'program Import> {
        self.source_file(file)?.import.as_ref()
    }

    fn labelled(&self, mark: &Mark) -> Place {
        Place { label: mark.message.clone(), ..self.place(mark.location) }
    }

    fn imported_help(&self, finding: &Finding) -> Option<&'static str> {
        let (file, bytes) = self.program.resolve(finding.place.location);
        self.import(file)?.help_for(finding, bytes.start)
    }

    fn at_origin(&self, file: FileId, origin: Origin) -> Place {
        let source = &self.program.file(file).source;
        let (name, import) = (Arc::clone(&source.name), self.import(file));
        match origin {
            Origin::Text(_) if import.is_some() && origin == Origin::START => Place::start_of(name),
            Origin::Text(bytes) => {
                let text = import.map_or(source.document.text(), |import| &import.original);
                let lines = self.files[file.0 as usize].1.get_or_init(|| LineIndex::new(text));
                Place::in_text(name, text, lines, bytes)
            }
            Origin::Cell(cell) => {
                let start = Position { line: cell.row, column: cell.column };
                Place { start, end: start, cell: Some(cell), ..Place::start_of(name) }
            }
        }
    }
}

impl Place {
    /// These bytes of a text that has these lines.
    pub fn in_text(file: Arc<str>, text: &str, lines: &LineIndex<'_>, bytes: Range<usize>) -> Self {
        let bytes = text.floor_char_boundary(bytes.start)..text.floor_char_boundary(bytes.end);
        let (start, end) = (lines.position(bytes.start), lines.position(bytes.end));
        let line = Line::around(text, lines.line_range(start.line), bytes.clone());
        Self { start, end, bytes, line: Some(line), ..Self::start_of(file) }
    }
}
