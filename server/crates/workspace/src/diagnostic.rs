//! Findings with their places in the user's own files.

pub mod excerpt;
mod json;
mod locate;

use std::{cmp::Ordering, ops::Range, sync::Arc};

pub use locate::Locator;
use tl_formats::import::CellAddress;
use tl_program::{Code, Detail, Severity};
use tl_syntax::Position;

use crate::printable;

/// A finding or a run-time error that no longer needs its program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: &'static str,
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    pub related: Vec<Place>,
    pub help: Option<String>,
    pub detail: Option<Box<Detail>>,
    /// A shell command that shows the fault.
    pub command: Option<String>,
    /// Tells it from the file's other findings of its code, and stays the same when lines move or an
    /// output changes. Present only if a check was asked for it.
    pub fingerprint: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<str>,
    /// In a workbook, the row and the column.
    pub start: Position,
    pub end: Position,
    /// In the decoded text of the file itself, not of its import. Empty in a workbook.
    pub bytes: Range<usize>,
    pub cell: Option<CellAddress>,
    /// What to say of this place. It may be empty.
    pub label: String,
    pub line: Option<excerpt::Line>,
}

impl Diagnostic {
    /// About a file as a whole.
    pub fn on_file(code: Code, file: &str, message: String) -> Self {
        Self::at(code.name(), code.severity(), Place::start_of(file.into()), message)
    }

    pub fn at(code: &'static str, severity: Severity, place: Place, message: String) -> Self {
        Self {
            code,
            severity,
            message,
            place,
            related: Vec::new(),
            help: None,
            detail: None,
            command: None,
            fingerprint: None,
        }
    }

    /// The message, then the help on a line of its own.
    pub fn message_and_help(&self) -> String {
        let help = self.help.as_ref().map(|help| format!("\nhelp: {}", printable(help)));
        format!("{}{}", printable(&self.message), help.unwrap_or_default())
    }

    pub fn by_place(a: &Self, b: &Self) -> Ordering {
        a.place.key().cmp(&b.place.key())
    }
}

impl Place {
    pub fn start_of(file: Arc<str>) -> Self {
        let start = Position { line: 1, column: 1 };
        Self { file, start, end: start, bytes: 0..0, cell: None, label: String::new(), line: None }
    }

    fn key(&self) -> (&str, Option<&str>, Position) {
        (&self.file, self.cell.as_ref().map(|cell| &*cell.sheet), self.start)
    }
}

/// `fare.tl:4:19`, or `fare.xlsx:Prices!B2`.
impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.cell {
            Some(cell) => write!(f, "{}:{cell}", self.file),
            None => write!(f, "{}:{}:{}", self.file, self.start.line, self.start.column),
        }
    }
}
