//! One cell, read on the assumption that its column is of a certain kind.

use tl_program::ir::Comparison::{self, *};
use tl_program::{Limits, Value};

use super::date::DateOrder;
use super::layout::Glossary;
use super::number::{Ambiguity, Marks};
use super::page::{Cell, Stored};
use crate::import::feel::{Expr, Names, Parser, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    Number,
    Date,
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
}

/// Each method gives `None` for what is not of this kind.
pub(super) struct CellReader<'table> {
    pub context: &'table Context<'table>,
    pub kind: Kind,
    /// Set by a value that is of this kind, but has two readings.
    pub ambiguity: Option<Ambiguity>,
    /// Set by what only this kind explains: a constant or a formula, but no name or `null`.
    pub is_proven: bool,
    /// Set by a cell whose reading may surprise, to what it is read as.
    pub reading: Option<String>,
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
    is_dash(text) || text == "*" || text.eq_ignore_ascii_case("any")
}

pub(super) fn comparison(text: &str) -> Option<(Comparison, &str)> {
    COMPARISONS
        .iter()
        .find_map(|&(spelling, c)| Some((c, text.strip_prefix(spelling)?.trim_start())))
}

/// The words for yes and no.
pub fn boolean(text: &str) -> Option<bool> {
    let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let (yes, no) =
        (is(&["y", "yes", "t", "true", "wahr"]), is(&["n", "no", "f", "false", "falsch"]));
    (yes || no).then_some(yes)
}

impl<'table> CellReader<'table> {
    pub fn new(context: &'table Context<'table>, kind: Kind) -> Self {
        Self { context, kind, ambiguity: None, is_proven: false, reading: None }
    }

    pub fn condition(&mut self, cell: &Cell) -> Option<Vec<Test>> {
        if cell.stored != Stored::Text {
            return Some(vec![Test::equal(self.result(cell)?)]);
        }
        let text = &*cell.text;
        if is_any(text) {
            return Some(Vec::new());
        }
        let after_not = text.get(..3).filter(|word| word.eq_ignore_ascii_case("not"));
        match after_not.and_then(|_| inside(text[3..].trim_start(), '(', ')')) {
            Some(negated) => Some(vec![Test::Not(self.alternatives(negated)?)]),
            None => self.alternatives(inside(text, '{', '}').unwrap_or(text)),
        }
    }

    pub fn result(&mut self, cell: &Cell) -> Option<Expr> {
        match (&cell.stored, self.kind) {
            (Stored::Number(number), Kind::Number) => self.proven(Expr::number(*number)),
            (Stored::Date(date), Kind::Date) => self.proven(Expr::Constant(Value::Date(*date))),
            (Stored::Text, _) if is_dash(&cell.text) => Some(Expr::NULL),
            (Stored::Text, _) | (_, Kind::Text) => self.value(&cell.text, false),
            _ => None,
        }
    }

    fn proven(&mut self, expr: Expr) -> Option<Expr> {
        self.is_proven = true;
        Some(expr)
    }

    fn alternatives(&mut self, text: &str) -> Option<Vec<Test>> {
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
            Kind::Date => true,
            Kind::Bool | Kind::Text => false,
        };
        if may_be_one && let Some(test) = self.test(text) {
            self.ambiguity = self.ambiguity.take().or_else(|| marks.doubt_of_list(text));
            return Some(vec![test]);
        }
        let is_spaced = is_number && may_be_one && (text.contains(", ") || text.contains(';'));
        let parts = split(text, |at, c| match c {
            ',' => !(is_spaced && is_tight(at)),
            ';' => self.kind != Kind::Text,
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
        let is_ordered = matches!(self.kind, Kind::Number | Kind::Date);
        if let Some((comparison, operand)) = comparison(text) {
            if is_ordered && let Some(test) = self.two_bounds(text) {
                return Some(test);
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
        let everyday = if is_ordered { self.everyday_range(text) } else { None };
        everyday.or_else(|| self.value(text, false).map(Test::equal))
    }

    /// `>= 10 and < 20`.
    fn two_bounds(&mut self, text: &str) -> Option<Test> {
        let (first, second) =
            [" and ", " AND ", "&&", "&"].iter().find_map(|and| text.split_once(and))?;
        let [first, second] = [first, second].map(|bound| {
            let (comparison, operand) = comparison(bound.trim())?;
            Some(Test::Compare(comparison, self.value(operand, true)?))
        });
        Test::between(&first?, &second?)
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

    /// `18-64`, `18 to 64` or `65+`.
    fn everyday_range(&mut self, text: &str) -> Option<Test> {
        if let Some(low) = text.strip_suffix('+') {
            return Some(Test::Compare(GreaterOrEqual, self.constant(low.trim_end())?));
        }
        let hyphen = if self.kind == Kind::Number { "-" } else { " - " };
        let sign = text.chars().next()?.len_utf8();
        let (at, mark) = [" to ", "–", "—", "〜", "～", hyphen]
            .into_iter()
            .find_map(|m| Some((sign + text[sign..].find(m)?, m)))?;
        let mut trial = Self::new(self.context, self.kind);
        let (low, high) = (text[..at].trim(), text[at + mark.len()..].trim());
        // In `5-10%`, the sign is that of both ends.
        let percent = if high.ends_with('%') && !low.ends_with('%') { "%" } else { "" };
        let (low, high) = (trial.constant(&format!("{low}{percent}"))?, trial.constant(high)?);
        if !Test::Compare(Less, high.clone()).accepts(low.constant()?) && trial.ambiguity.is_none()
        {
            return None;
        }
        self.is_proven = true;
        self.ambiguity = self.ambiguity.take().or(trial.ambiguity);
        Some(Test::range((low, true), (high, true)))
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
        let read = match self.kind {
            Kind::Bool => Ok(Expr::Constant(Value::Bool(boolean(text)?))),
            Kind::Number => marks.number(text)?.map(Expr::number),
            Kind::Date => order.date(text)?.map(|date| Expr::Constant(Value::Date(date))),
            Kind::Text => Ok(Expr::text(&unquoted(text)?)),
        };
        let expr = read.unwrap_or_else(|ambiguity| {
            self.ambiguity = Some(ambiguity);
            Expr::NULL
        });
        self.proven(expr)
    }

    fn formula(&mut self, text: &str, is_operand: bool) -> Option<Expr> {
        let Context { marks, names, glossary, limits, .. } = self.context;
        // Among texts, only a quote tells a formula from words.
        if !text.contains(char::is_alphabetic) || self.kind == Kind::Text && !text.contains('"') {
            return None;
        }
        let code = glossary.spelled_out(text.strip_prefix('=').unwrap_or(text));
        // `gold` alone is a text, even beside a heading `Gold`, unless it stands among numbers.
        let ignores_case =
            is_operand || self.kind == Kind::Number || names.in_any_case(&code).is_none();
        let expr =
            Parser::new(&code, names, limits).ignoring_case(ignores_case).expression().ok()?;
        let read: Vec<_> = expr.names().iter().map(|path| path.join(".")).collect();
        let is_name = matches!(expr, Expr::Path(_));
        match read.iter().find(|name| !names.contains(name)) {
            None if read.is_empty() => return None,
            None if self.kind == Kind::Number || self.kind == Kind::Text => {
                self.is_proven |= !is_name || is_operand || glossary.has(&read[0]);
            }
            None if is_name || self.kind == Kind::Date => {}
            Some(name)
                if self.kind == Kind::Number
                    && (is_operand || text.contains('*') || text.contains(" / ")) =>
            {
                self.is_proven |= is_operand && !text.starts_with(char::is_uppercase);
                self.reading = Some(format!("a formula, with `{name}` as an input"));
            }
            _ => return None,
        }
        self.ambiguity = self.ambiguity.take().or_else(|| marks.doubt_of_formula(text));
        Some(expr)
    }
}

fn inside(text: &str, open: char, close: char) -> Option<&str> {
    Some(text.strip_prefix(open)?.strip_suffix(close)?.trim())
}

fn is_numeric_range(text: &str) -> bool {
    let is_number = |end: &str| {
        end.trim_matches(['[', ']', '(', ')', ' ']).parse::<rust_decimal::Decimal>().is_ok()
    };
    text.split_once("..").is_some_and(|(low, high)| is_number(low) && is_number(high))
}

/// The text inside straight or curly quotes, or behind the marks that keep it a text in Excel.
fn unquoted(text: &str) -> Option<String> {
    if let Some(code) = text
        .strip_prefix('\'')
        .filter(|code| !code.is_empty() && code.bytes().all(|b| b.is_ascii_digit()))
    {
        return Some(code.to_owned());
    }
    let text = text.strip_prefix('=').unwrap_or(text);
    let inner = text.strip_prefix(['"', '“', '„'])?.strip_suffix(['"', '”', '“'])?;
    let is_one = !inner.replace("\\\"", "").contains(['"', '“', '”']);
    is_one.then(|| inner.replace("\\\"", "\""))
}

/// The parts between those marks that stand outside quotes and round brackets.
fn split(text: &str, is_mark: impl Fn(usize, char) -> bool) -> Vec<&str> {
    let (mut parts, mut start, mut quoted, mut depth) = (Vec::new(), 0, false, 0usize);
    for (at, c) in text.char_indices() {
        match c {
            '"' | '“' | '”' | '„' if !text[..at].ends_with('\\') => quoted = !quoted,
            _ if quoted => {}
            // A bracket after a word opens a call or an aside. Any other may open a range.
            '(' if depth > 0 || text[..at].trim_end().ends_with(char::is_alphabetic) => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_mark(at, c) => {
                parts.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}
