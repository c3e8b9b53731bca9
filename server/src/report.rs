//! Findings with their places in files, and the forms in which they are printed.

mod excerpt;
pub mod github;
pub mod json;
mod locate;
pub mod sarif;
mod text;

use std::{borrow::Cow, cmp::Ordering, sync::Arc};

pub use locate::Locator;
pub use text::Text;
use tl_formats::import::CellAddress;
pub use tl_program::counted;
use tl_program::{Code, Detail, Severity};
use tl_syntax::Position;

use crate::output;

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
}

#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<str>,
    /// In a workbook, the row and the column.
    pub start: Position,
    pub end: Position,
    pub cell: Option<CellAddress>,
    /// What to say of this place. It may be empty.
    pub label: String,
    line: Option<excerpt::Line>,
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
        }
    }

    /// The message, then the help on a line of its own.
    fn with_help(&self) -> String {
        let help = self.help.as_ref().map(|help| format!("\nhelp: {}", printable(help)));
        format!("{}{}", printable(&self.message), help.unwrap_or_default())
    }

    pub fn by_place(a: &Self, b: &Self) -> Ordering {
        a.place.key().cmp(&b.place.key())
    }
}

impl Place {
    fn start_of(file: Arc<str>) -> Self {
        let start = Position { line: 1, column: 1 };
        Self { file, start, end: start, cell: None, label: String::new(), line: None }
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

/// Prints diagnostics on standard error.
pub fn print(diagnostics: &[Diagnostic]) {
    let text = Text::new(output::messages_are_coloured());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        output::message(format_args!("{gap}{}", text.diagnostic(diagnostic)));
    }
}

/// Prints an error that has no place on standard error.
pub fn print_error(message: &str, help: Option<&str>) {
    output::message(Text::new(output::messages_are_coloured()).error(message, help));
}

/// `text` as one word of a POSIX shell.
pub fn shell_word(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./+,:@".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''")).into()
}

/// `text` with a visible stand-in for each character that could steer a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|c| stand_in(c) == c) {
        return text.into();
    }
    text.chars().map(stand_in).collect()
}

fn stand_in(c: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match c {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or(c),
        // The other controls, and the marks that reorder or break a line.
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}
