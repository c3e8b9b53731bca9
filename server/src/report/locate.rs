use std::{cell::OnceCell, ops::Range, sync::Arc};

use tl_formats::import::{Import, Origin};
use tl_program::{FileId, Finding, Location, Mark, Program, Severity};
use tl_syntax::{LineIndex, Position};

use super::{Diagnostic, Place, excerpt::Line};

/// Finds a program's locations in its files; those of an imported root, in the foreign file.
pub struct Locator<'program> {
    program: &'program Program,
    import: Option<&'program Import>,
    lines: Vec<OnceCell<LineIndex<'program>>>,
}

impl<'program> Locator<'program> {
    pub fn new(program: &'program Program, import: Option<&'program Import>) -> Self {
        Self { program, import, lines: program.files().iter().map(|_| OnceCell::new()).collect() }
    }

    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let place =
            |mark: &Mark| Place { label: mark.message.clone(), ..self.place(mark.location) };
        Diagnostic {
            code: finding.code.name(),
            severity: finding.severity,
            message: finding.message.clone(),
            place: place(&finding.place),
            related: finding.related.iter().map(place).collect(),
            help: self.imported_help(finding).map(str::to_owned).or_else(|| finding.help.clone()),
            detail: finding.detail.clone(),
            command: None,
        }
    }

    /// An error that is no finding, such as one at run time. Its code may be empty.
    pub fn error(&self, code: &'static str, location: Location, message: String) -> Diagnostic {
        Diagnostic::at(code, Severity::Error, self.place(location), message)
    }

    /// What the import has to say of the foreign file itself.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let Some(import) = self.import else { return Vec::new() };
        let diagnostics = import.findings.iter().map(|finding| {
            let (code, place) = (finding.code, self.in_original(import, finding.origin.clone()));
            let plain =
                Diagnostic::at(code.name(), code.severity(), place, finding.message.clone());
            Diagnostic { help: finding.help.clone(), ..plain }
        });
        diagnostics.collect()
    }

    pub fn place(&self, location: Location) -> Place {
        let (file, bytes) = self.program.resolve(location);
        match self.import {
            Some(import) if file == FileId::ROOT => {
                self.in_original(import, import.map.origin(bytes.start))
            }
            _ => self.in_text(file, self.program.file(file).source.document.text(), bytes),
        }
    }

    fn imported_help(&self, finding: &Finding) -> Option<&'static str> {
        self.import?.help_for(finding, self.program.resolve(finding.place.location).1.start)
    }

    fn name(&self, file: FileId) -> Arc<str> {
        Arc::clone(&self.program.file(file).source.name)
    }

    fn in_original(&self, import: &'program Import, origin: Origin) -> Place {
        let whole = Place::start_of(self.name(FileId::ROOT));
        match origin {
            Origin::Text(_) if origin == Origin::START => whole,
            Origin::Text(bytes) => self.in_text(FileId::ROOT, &import.original, bytes),
            Origin::Cell(cell) => {
                let start = Position { line: cell.row, column: cell.column };
                Place { start, end: start, cell: Some(cell), ..whole }
            }
        }
    }

    fn in_text(&self, file: FileId, text: &'program str, bytes: Range<usize>) -> Place {
        let lines = self.lines[file.0 as usize].get_or_init(|| LineIndex::new(text));
        Place::in_text(self.name(file), text, lines, bytes)
    }
}

impl Place {
    /// These bytes of a text that has these lines.
    pub fn in_text(file: Arc<str>, text: &str, lines: &LineIndex<'_>, bytes: Range<usize>) -> Self {
        let bytes = text.floor_char_boundary(bytes.start)..text.floor_char_boundary(bytes.end);
        let (start, end) = (lines.position(bytes.start), lines.position(bytes.end));
        let line = Line::around(text, lines.line_range(start.line), bytes);
        Self { start, end, line: Some(line), ..Self::start_of(file) }
    }
}
