//! One cell of a page: what it shows, and what its file knows besides.

use std::rc::Rc;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;
use tl_program::Date;

use crate::import::Origin;
use crate::import::feel::Test;
use crate::import::sheet::cell::Kind;
use crate::import::sheet::words;

#[derive(Clone, Debug)]
pub(in crate::import::sheet) struct Cell {
    /// What the cell shows, trimmed and with plain spaces.
    pub text: Arc<str>,
    pub stored: Stored,
    pub marking: Marking,
    pub origin: Origin,
    /// Whether it only repeats the cell that it is merged with.
    pub is_copy: bool,
}

/// What is known of a cell besides its text.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::import::sheet) enum Stored {
    Text,
    /// A text that its number format makes, such as a postcode: never a number or a range.
    Code,
    Number(Decimal),
    Date(Date),
    /// A time, or a date with a time. The text has it in ISO form.
    Clock,
    /// A condition that a number format or a layout has worked out, such as a band.
    Tests(Kind, Rc<Vec<Test>>),
    /// Why no table can use it.
    Unusable(&'static str),
}

/// How a cell's look may mislead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::import::sheet) enum Marking {
    #[default]
    Plain,
    Struck,
    /// The struck part is not in the text.
    PartlyStruck,
    /// A superscript follows a word, and is in the text as plain characters.
    Raised,
    /// The format shows a percent sign without scaling: 15 shows as `15%`.
    UnscaledPercent,
    /// Digits that the workbook keeps as a text, though it keeps other numbers as numbers.
    DigitsAsText,
}

impl Cell {
    pub fn new(text: &str, origin: Origin) -> Self {
        let is_invisible = |c| matches!(c, '\u{200B}' | '\u{FEFF}' | '\u{FE0F}');
        let text = text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c));
        let text: Arc<str> = if text.is_ascii() {
            text.into()
        } else {
            text.replace(['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'], " ").into()
        };
        let stored = if words::is_error_value(&text) { Stored::ERROR } else { Stored::Text };
        Self::holding(text, stored, origin)
    }

    pub fn holding(text: Arc<str>, stored: Stored, origin: Origin) -> Self {
        Self { text, stored, marking: Marking::Plain, origin, is_copy: false }
    }

    /// A cell in the same place with other words.
    pub fn reworded(&self, text: &str) -> Self {
        Self { marking: self.marking, ..Self::new(text, self.origin.clone()) }
    }

    /// A cell in the same place that holds these tests, and is quoted as `text`.
    pub fn with_tests(&self, text: &str, kind: Kind, tests: Vec<Test>) -> Self {
        Self { stored: Stored::Tests(kind, Rc::new(tests)), ..self.reworded(text) }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_any_of(&self, words: &[&str]) -> bool {
        words::is_among(self.text.trim_end_matches([':', '.', '：']).trim_end(), words)
    }
}

/// These cells, less those that share their text with an earlier one.
pub(in crate::import::sheet) fn distinct<'cell>(
    cells: impl IntoIterator<Item = &'cell Cell>,
) -> impl Iterator<Item = &'cell Cell> {
    let mut seen = FxHashSet::default();
    cells.into_iter().filter(move |cell| seen.insert(cell.text.as_ptr()))
}

impl Stored {
    pub const ERROR: Self = Self::Unusable("it holds an error; fix the formula that gives it");
    pub const UNCOMPUTED: Self = Self::Unusable(
        "the formula has no saved result; recalculate the file in a spreadsheet, and save it",
    );
}

/// A text made of runs, some of which may be struck through or raised.
#[derive(Clone, Debug, Default)]
pub(in crate::import::sheet) struct RichText {
    kept: String,
    whole: String,
    has_struck: bool,
    has_raised_word: bool,
}

impl RichText {
    pub fn plain(text: &str) -> Self {
        let mut rich = Self::default();
        rich.push(text, false, false);
        rich
    }

    /// A raised figure after a number keeps its height, so that `10³` does not become 103.
    pub fn push(&mut self, run: &str, is_struck: bool, is_raised: bool) {
        let is_visible = !run.trim().is_empty();
        let follows_number = self.whole.ends_with(|c: char| c.is_numeric() || c == '%');
        let lifted: String;
        let run = if is_raised && follows_number {
            lifted = run.chars().map(words::raised).collect();
            &lifted
        } else {
            self.has_raised_word |= is_raised && is_visible;
            run
        };
        self.whole.push_str(run);
        self.has_struck |= is_struck && is_visible;
        if !is_struck {
            self.kept.push_str(run);
        }
    }

    pub fn cell(&self, origin: Origin) -> Cell {
        let (text, marking) = match self.has_struck {
            true if self.kept.trim().is_empty() => (&self.whole, Marking::Struck),
            true => (&self.kept, Marking::PartlyStruck),
            false if self.has_raised_word => (&self.whole, Marking::Raised),
            false => (&self.whole, Marking::Plain),
        };
        Cell { marking, ..Cell::new(text, origin) }
    }
}
