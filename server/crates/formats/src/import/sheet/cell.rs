//! One cell, read on the assumption that its column is of a certain kind.

mod bounds;
mod formula;
mod text;

pub(super) use text::unquoted;
use tl_program::ir::Comparison::{self, *};
use tl_program::{Limits, Type, Value};

use self::text::{inside, is_numeric_range, listed, split};
use super::date::{DateOrder, iso_time};
use super::layout::Glossary;
use super::number::{Ambiguity, Marks};
use super::page::{Cell, Stored};
use super::words::{self, is_among};
use crate::import::feel::{Expr, Names, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    Number,
    Date,
    Time,
    DateTime,
    Text,
}

/// What the rest of a table and its file tell about its cells.
pub(super) struct Context<'file> {
    pub marks: Marks,
    pub order: DateOrder,
    /// The table's inputs, and the glossary's terms.
    pub names: Names,
    pub glossary: &'file Glossary,
    pub limits: &'file Limits,
    /// Whether some cell is `YES`, so that `NO` is no country.
    pub has_capital_yes: bool,
    /// Whether quotes and round brackets hold FEEL, as in the tables that `tl export` writes.
    pub is_exact: bool,
}

/// Each method gives `None` for what is not of this kind.
pub(super) struct CellReader<'table> {
    pub context: &'table Context<'table>,
    pub kind: Kind,
    /// The column's name, which a cell such as `0 <= score < 50` repeats.
    pub heading: &'table str,
    /// Set by a value that is of this kind, but has two readings.
    pub ambiguity: Option<Ambiguity>,
    /// Set by what only this kind explains: a constant or a formula, but no name or `null`.
    pub is_proven: bool,
    /// Set by a cell whose reading may surprise, to what it is read as.
    pub reading: Option<String>,
    /// Set by a number with a superscript, to what it is read as.
    pub superscript: Option<String>,
}

const COMPARISONS: &[(&str, Comparison)] = &[
    ("<=", LessOrEqual),
    ("=<", LessOrEqual),
    ("≤", LessOrEqual),
    ("≦", LessOrEqual),
    ("LE ", LessOrEqual),
    (">=", GreaterOrEqual),
    ("=>", GreaterOrEqual),
    ("≥", GreaterOrEqual),
    ("≧", GreaterOrEqual),
    ("GE ", GreaterOrEqual),
    ("!=", NotEqual),
    ("<>", NotEqual),
    ("≠", NotEqual),
    ("<", Less),
    ("＜", Less),
    ("LT ", Less),
    (">", Greater),
    ("＞", Greater),
    ("GT ", Greater),
    ("==", Equal),
    ("=", Equal),
];

/// A heading with one of these is a condition or a formula, and no name.
pub(super) const SIGNS: [char; 8] = ['<', '>', '=', '≤', '≥', '≠', '*', '+'];

pub(super) fn is_dash(text: &str) -> bool {
    matches!(text, "" | "-" | "--" | "–" | "—" | "−" | "‐" | "－" | "ー")
}

pub(super) fn is_any(text: &str) -> bool {
    is_dash(text)
        || text == "*"
        || text.starts_with(char::is_alphabetic) && is_among(text, words::ANY)
}

pub(super) fn comparison(text: &str) -> Option<(Comparison, &str)> {
    COMPARISONS
        .iter()
        .find_map(|&(spelling, c)| Some((c, text.strip_prefix(spelling)?.trim_start())))
}

/// Whether a test bounds its subject, where another only names values.
pub(super) fn is_bound(test: &Test) -> bool {
    matches!(test, Test::Range(_)) || matches!(test, Test::Compare(c, _) if c.is_order())
}

/// The words and marks for yes and no.
pub fn boolean(text: &str) -> Option<bool> {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let yes = is_among(text, words::YES) || words::TICKS.contains(&text);
    (yes || is_among(text, words::NO) || words::CROSSES.contains(&text)).then_some(yes)
}

/// Whether a column of texts reads this one as itself, without quotes around it.
pub(crate) fn is_bare_text(text: &str) -> bool {
    let is_word = |word: &str| {
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-/".contains(c))
    };
    // A spreadsheet that opens the file would turn `true` and `May 1` into other things.
    text.starts_with(char::is_alphabetic)
        && text.split(' ').all(is_word)
        && !(text.contains([' ', '-', '/']) && text.contains(char::is_numeric))
        && !is_any(text)
        && comparison(text).is_none()
        && !is_among(text, &["null", "else", "true", "false"])
        && !text.starts_with("if ")
}

impl Kind {
    pub fn of(ty: &Type) -> Self {
        match ty.required() {
            Type::Bool => Self::Bool,
            Type::Int | Type::Decimal => Self::Number,
            Type::Date => Self::Date,
            Type::Time => Self::Time,
            Type::DateTime => Self::DateTime,
            _ => Self::Text,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Bool => "yes or no",
            Self::Number => "number",
            Self::Date => "date",
            Self::Time => "time",
            Self::DateTime => "date with a time",
            Self::Text => "text",
        }
    }

    fn has_clock(self) -> bool {
        matches!(self, Self::Time | Self::DateTime)
    }
}

impl<'table> CellReader<'table> {
    pub fn new(context: &'table Context<'table>, kind: Kind) -> Self {
        let (ambiguity, reading, superscript) = (None, None, None);
        Self { context, kind, heading: "", ambiguity, is_proven: false, reading, superscript }
    }

    pub fn condition(&mut self, cell: &Cell) -> Option<Vec<Test>> {
        match &cell.stored {
            Stored::Text => {}
            Stored::Tests(kind, tests) => {
                self.is_proven = true;
                return (*kind == self.kind).then(|| tests.to_vec());
            }
            _ => return Some(vec![Test::equal(self.result(cell)?)]),
        }
        let text = &*cell.text;
        if is_any(text) || self.kind != Kind::Text && is_among(text, words::ALL) {
            return Some(Vec::new());
        }
        if let Some(tests) = self.exact_tests(text) {
            return Some(tests);
        }
        if let Some(negated) = self.negated(text) {
            return Some(vec![Test::Not(self.alternatives(negated)?)]);
        }
        let tests = self.alternatives(listed(text).or(inside(text, '{', '}')).unwrap_or(text))?;
        // `09:00` alone may be a text. A bound makes it a time.
        self.is_proven |= self.kind.has_clock() && tests.iter().any(is_bound);
        Some(tests)
    }

    /// What `not(a, b)`, `not in (a, b)` or `not "a", "b"` denies. `not known` is a text.
    fn negated<'text>(&self, text: &'text str) -> Option<&'text str> {
        let rest = words::after(text, &["not", "nicht", "niet"])?;
        let is_marked = rest.starts_with(['"', '“', '„']) || self.kind != Kind::Text;
        let bare =
            Some(rest).filter(|rest| is_marked && !rest.is_empty() && words::bound(text).is_none());
        inside(rest, '(', ')').or_else(|| listed(rest)).or(bare)
    }

    pub fn result(&mut self, cell: &Cell) -> Option<Expr> {
        match (&cell.stored, self.kind) {
            (Stored::Number(number), Kind::Number) => self.proven(Expr::number(*number)),
            (Stored::Date(date), Kind::Date) => self.proven(Expr::Constant(Value::Date(*date))),
            (Stored::Clock | Stored::Date(_), Kind::Time | Kind::DateTime) => {
                let moment = self.constant(&cell.text)?;
                self.proven(moment)
            }
            (Stored::Code | Stored::Tests(..), Kind::Text) => self.proven(Expr::text(&cell.text)),
            (Stored::Text, _) if is_dash(&cell.text) => Some(Expr::NULL),
            (Stored::Text, _) if &*cell.text == "?" => Some(Expr::Unfinished),
            (Stored::Text, _) | (_, Kind::Text) => {
                self.exact_value(&cell.text).or_else(|| self.value(&cell.text, false))
            }
            _ => None,
        }
    }

    fn proven(&mut self, expr: Expr) -> Option<Expr> {
        self.is_proven = true;
        Some(expr)
    }

    fn alternatives(&mut self, text: &str) -> Option<Vec<Test>> {
        if !text.contains([',', ';', '、']) {
            return self.test(text).map(|test| vec![test]);
        }
        let marks = self.context.marks;
        let is_number = self.kind == Kind::Number;
        let is_tight = |at: usize| text[at + 1..].starts_with(|c: char| c.is_ascii_digit());
        // `< 1,5` and `1,234` are read whole; `1,5` only where the comma is the decimal mark.
        let may_be_one = match self.kind {
            Kind::Number => {
                let is_grouped = text
                    .split(',')
                    .skip(1)
                    .all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
                marks.has_decimal_comma() || is_grouped
            }
            Kind::Date | Kind::DateTime => true,
            Kind::Bool | Kind::Time | Kind::Text => false,
        };
        if may_be_one && let Some(test) = self.test(text) {
            self.ambiguity = self.ambiguity.take().or_else(|| marks.doubt_of_list(text));
            return Some(vec![test]);
        }
        let is_spaced = is_number && may_be_one && (text.contains(", ") || text.contains(';'));
        let parts = split(text, |at, c| match c {
            ',' => !(is_spaced && is_tight(at)),
            ';' | '、' => self.kind != Kind::Text,
            _ => false,
        });
        if parts.len() > 1 && parts.contains(&"") {
            return self.test(text).map(|test| vec![test]);
        }
        let tests = parts.into_iter().map(|part| self.test(part)).collect::<Option<Vec<_>>>()?;
        Some(self.as_one(&tests).map_or(tests, |test| vec![test]))
    }

    /// `>= 5, < 10` and `<> 1, 2` would hold for any value, so they cannot be alternatives.
    fn as_one(&mut self, tests: &[Test]) -> Option<Test> {
        let (test, reading) = match tests {
            [Test::Compare(NotEqual, _), _, ..] => {
                let excluded = tests.iter().map(|test| match test {
                    Test::Compare(Equal | NotEqual, value) => Some(Test::equal(value.clone())),
                    _ => None,
                });
                (Test::Not(excluded.collect::<Option<_>>()?), "none of these values")
            }
            [first, second] => {
                let range = Test::between(first, second)?;
                let [low, high] = Test::operands(std::slice::from_ref(&range))[..] else {
                    return None;
                };
                let is_rising = Test::Compare(Less, high.clone()).accepts(low.constant()?);
                (is_rising.then_some(range)?, "a range, in which both tests hold")
            }
            _ => return None,
        };
        let besides = self.reading.take().map(|other| format!(", and as {other}"));
        self.reading = Some(format!("{reading}{}", besides.unwrap_or_default()));
        Some(test)
    }

    fn test(&mut self, text: &str) -> Option<Test> {
        let is_ordered = !matches!(self.kind, Kind::Bool | Kind::Text);
        if let Some(constant) = self.constant(text) {
            return Some(Test::equal(constant));
        }
        if let Some((comparison, operand)) = comparison(text) {
            if is_ordered && let Some(constant) = self.constant(operand) {
                return Some(Test::Compare(comparison, constant));
            }
            if is_ordered && let Some(test) = self.two_bounds(text) {
                return Some(test);
            }
            // FEEL would take `>= a and < b` for one comparison, where these bounds are of another kind.
            if is_ordered && [" and <", " and >"].iter().any(|second| operand.contains(second)) {
                return None;
            }
            let is_text_test = !comparison.is_order() || unquoted(operand).is_some();
            if is_ordered || is_text_test && !operand.is_empty() {
                return Some(Test::Compare(comparison, self.value(operand, true)?));
            }
            // `<none>` is a text, but `< 5` has strayed from a column of numbers.
            if operand.starts_with(|c: char| c.is_ascii_digit() || "-.$€£".contains(c))
                && !text.starts_with(char::is_alphabetic)
            {
                return None;
            }
        }
        let range = self.range(text);
        if range.is_some() || !is_ordered && is_numeric_range(text) {
            return range;
        }
        let everyday = if is_ordered { self.everyday_test(text) } else { None };
        everyday
            .or_else(|| self.whole_condition(text))
            .or_else(|| self.value(text, false).map(Test::equal))
    }

    /// `1..5`, with or without brackets.
    fn range(&mut self, text: &str) -> Option<Test> {
        let (low, high) = text.split_once("..").or_else(|| text.split_once('…'))?;
        let opened = low.strip_prefix(['[', '(', ']']).zip(high.strip_suffix([']', ')', '[']));
        let (from, to) = opened.unwrap_or((low, high));
        let ends = [from.trim(), to.trim()];
        if self.kind == Kind::Bool
            || self.kind == Kind::Text && ends.iter().any(|end| unquoted(end).is_none())
        {
            return None;
        }
        let included =
            [opened.is_none() || low.starts_with('['), opened.is_none() || high.ends_with(']')];
        Some(Test::range(
            (self.value(ends[0], true)?, included[0]),
            (self.value(ends[1], true)?, included[1]),
        ))
    }

    /// An `is_operand` follows a comparison, so that a word there is surely a name.
    fn value(&mut self, text: &str, is_operand: bool) -> Option<Expr> {
        if text.eq_ignore_ascii_case("null") {
            return Some(Expr::NULL);
        }
        if let Some(constant) = self.constant(text) {
            return Some(constant);
        }
        let formula = self.formula(text, is_operand);
        formula.or_else(|| (self.kind == Kind::Text).then(|| Expr::text(text)))
    }

    fn constant(&mut self, text: &str) -> Option<Expr> {
        let Context { marks, order, .. } = self.context;
        let moment = |ty: Type, iso: String| ty.parse(&iso).map_or(Expr::NULL, Expr::Constant);
        let called = |name: &str| text.strip_prefix(name).and_then(|rest| inside(rest, '(', ')'));
        let literal = |name| called(name).and_then(|quoted| inside(quoted, '"', '"'));
        let read = match self.kind {
            Kind::Bool => Ok(Expr::Constant(Value::Bool(boolean(text)?))),
            Kind::Number => {
                marks.number(text).or_else(|| self.raised_number(text))?.map(Expr::number)
            }
            Kind::Date => order.date(text)?.map(|date| Expr::Constant(Value::Date(date))),
            Kind::Time => Ok(moment(Type::Time, iso_time(literal("time").unwrap_or(text))?)),
            Kind::DateTime => {
                let iso = order.iso_datetime(literal("date and time").unwrap_or(text))?;
                iso.map(|iso| moment(Type::DateTime, iso))
            }
            Kind::Text => Ok(Expr::text(&unquoted(text)?)),
        };
        let expr = read.unwrap_or_else(|ambiguity| {
            self.ambiguity = Some(ambiguity);
            Expr::NULL
        });
        self.is_proven |= !self.kind.has_clock() || text.ends_with(')');
        Some(expr)
    }
}
