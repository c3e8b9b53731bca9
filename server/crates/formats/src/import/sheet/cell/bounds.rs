//! Bounds and ranges in everyday words: `18-64`, `bis 100`, `over 5 up to 10`, `0 <= score < 50`.

use rust_decimal::Decimal;
use tl_program::ir::Comparison::{self, *};

use super::{CellReader, Kind, comparison};
use crate::import::feel::Test;
use crate::import::sheet::number::Ambiguity;
use crate::import::sheet::words::{self, is_among};

/// Every cut of a range is tried, so a longer text is none.
const LONGEST: usize = 100;

const SIGNS: [char; 9] = ['<', '>', '=', '≤', '≥', '≦', '≧', '＜', '＞'];

impl CellReader<'_> {
    pub(super) fn everyday_test(&mut self, text: &str) -> Option<Test> {
        if text.len() > LONGEST || !text.contains(char::is_numeric) {
            return None;
        }
        self.attempt(|trial| trial.bound(text, false))
            .or_else(|| self.attempt(|trial| trial.chain(text)))
            .or_else(|| self.two_bounds(text))
    }

    /// Keeps what `read` has noticed only if it gives a test.
    fn attempt(&mut self, read: impl FnOnce(&mut Self) -> Option<Test>) -> Option<Test> {
        let mut trial = Self { heading: self.heading, ..Self::new(self.context, self.kind) };
        let test = read(&mut trial)?;
        self.is_proven |= trial.is_proven;
        self.ambiguity = self.ambiguity.take().or(trial.ambiguity);
        self.reading = self.reading.take().or(trial.reading);
        self.superscript = self.superscript.take().or(trial.superscript);
        Some(test)
    }

    /// `up to 5`, `< 5`, `score < 5` or `5 > score`. After a sign, a formula may be allowed.
    fn bound(&mut self, text: &str, allows_formula: bool) -> Option<Test> {
        let signed =
            text.find(SIGNS).and_then(|at| Some((text[..at].trim(), comparison(&text[at..])?)));
        let (test, operand) = match signed.or_else(|| Some(("", comparison(text)?))) {
            Some((left, (test, right))) if left.is_empty() || self.is_subject(left) => {
                let operand =
                    if allows_formula { self.value(right, true) } else { self.constant(right) };
                return Some(Test::Compare(test, operand?));
            }
            Some((left, (test, right))) if self.is_subject(right) => (test.mirrored(), left),
            _ => words::bound(text)?,
        };
        Some(Test::Compare(test, self.constant(operand)?))
    }

    /// The heading, one of its words, or a letter such as `x` that names no other input.
    fn is_subject(&self, name: &str) -> bool {
        let mut heading_words = self.heading.split(|c: char| !c.is_alphanumeric());
        let is_short = name.len() == 1 || heading_words.any(|word| is_among(name, &[word]));
        let is_free = self.context.names.in_any_case(name).is_none();
        name == "?"
            || name.starts_with(char::is_alphabetic)
                && (is_among(name, &[self.heading]) || is_short && is_free)
    }

    /// `0 <= score < 50`.
    fn chain(&mut self, text: &str) -> Option<Test> {
        let (first, rest) = text.split_at(text.find(SIGNS)?);
        let (left, rest) = comparison(rest)?;
        let (name, rest) = rest.split_at(rest.find(SIGNS)?);
        let ((right, last), name) = (comparison(rest)?, name.trim());
        let is_new_word =
            name.chars().all(char::is_alphabetic) && self.context.names.in_any_case(name).is_none();
        if !self.is_subject(name) && !is_new_word {
            return None;
        }
        let first = Test::Compare(left.mirrored(), self.constant(first.trim())?);
        Test::between(&first, &Test::Compare(right, self.constant(last)?))
    }

    /// A lower and an upper end, in signs or in words, with or without a word between them.
    pub(super) fn two_bounds(&mut self, text: &str) -> Option<Test> {
        let started = words::after(text, words::RANGE_STARTS);
        let text = started.unwrap_or(text);
        let is_cut = |&at: &usize| {
            let (left, right) = text.split_at(at);
            let joins = |is: fn(char) -> bool| left.ends_with(is) && right.starts_with(is);
            !left.ends_with(' ') && !joins(char::is_numeric) && !joins(|c| c.is_ascii_alphabetic())
        };
        let cuts = text.char_indices().map(|(at, _)| at).skip(1).take(LONGEST);
        cuts.filter(is_cut).find_map(|at| {
            let (low, high) = (&text[..at], text[at..].trim_start());
            self.attempt(|trial| trial.ends(low, high, started.is_some()))
        })
    }

    fn ends(&mut self, low: &str, rest: &str, is_started: bool) -> Option<Test> {
        // The hyphens within a date join nothing.
        let has_hyphens = matches!(self.kind, Kind::Date | Kind::DateTime);
        if has_hyphens && rest.starts_with('-') && !rest.starts_with("- ") {
            return None;
        }
        let (joined, conjoined) =
            (words::after(rest, words::RANGE_JOINS), words::after(rest, words::AND));
        let is_plain_allowed = joined.is_some() || conjoined.is_some() && is_started;
        // `bis unter 10` and `tot en met 10` are bounds as a whole.
        let is_worded =
            words::BOUNDS_BEFORE.iter().any(|(_, list)| words::after(rest, list).is_some());
        let high = if is_worded { rest } else { joined.or(conjoined).unwrap_or(rest) };
        let upper = self.end(high, LessOrEqual, is_plain_allowed, conjoined.is_some())?;
        // In `5-10%`, the sign is that of both ends.
        let percent = if high.ends_with('%') && low.ends_with(char::is_numeric) { "%" } else { "" };
        let low = format!("{low}{percent}");
        let lower =
            self.end(&low, GreaterOrEqual, is_plain_allowed || is_worded, conjoined.is_some())?;
        let range = Test::between(&lower, &upper)?;
        let [low, high] = Test::operands(std::slice::from_ref(&range))[..] else { return None };
        let is_rising =
            low.constant().is_some_and(|low| Test::Compare(Less, high.clone()).accepts(low));
        (is_rising || conjoined.is_some() || self.ambiguity.is_some()).then_some(range)
    }

    fn end(
        &mut self,
        text: &str,
        plain: Comparison,
        is_plain_allowed: bool,
        allows_formula: bool,
    ) -> Option<Test> {
        let value = is_plain_allowed.then(|| self.constant(text)).flatten();
        value.map(|value| Test::Compare(plain, value)).or_else(|| self.bound(text, allows_formula))
    }

    /// `10³` and `2 × 10³` are powers. After any other number, a superscript marks a footnote.
    pub(super) fn raised_number(&mut self, text: &str) -> Option<Result<Decimal, Ambiguity>> {
        let base = text.trim_end_matches(|c| words::lowered(c).is_some());
        let exponent: String = text[base.len()..].chars().filter_map(words::lowered).collect();
        let exponent: i8 = exponent.parse().ok()?;
        let (factor, ten) = base.rsplit_once(['×', 'x', '*', '·']).unwrap_or(("1", base));
        let is_power = ten.trim() == "10" && exponent != 1;
        let number = match self.context.marks.number(if is_power { factor } else { base }.trim())? {
            Ok(factor) if is_power => {
                Decimal::from_scientific(&format!("{factor}e{exponent}")).ok()?
            }
            Ok(number) => number,
            ambiguous => return Some(ambiguous),
        };
        let sense = if is_power { "a power" } else { "the mark of a footnote" };
        self.superscript = Some(format!("{sense}, so the number is {number}"));
        Some(Ok(number))
    }
}
