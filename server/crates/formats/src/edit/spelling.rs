//! Spells a new cell as its neighbours are spelt.
//!
//! Beside `18-64`, `Yes` or
//! `$1,50`, the cells `[65..70]`, `false` and `2.5` of TL become `65-70`, `No` and `$2,5`. What a
//! sheet makes of a spelling depends on its whole column, so callers read the result back.

use rust_decimal::Decimal;

use super::value::{Constant, Test};
use super::{BandEnd, CellValue, SourceTable, sheet};
use crate::import::Format;

/// Enough neighbours to show a column's habits.
const MOST_NEIGHBOURS: usize = 200;

/// How one column writes its cells.
pub struct Notation<'table> {
    is_feel: bool,
    any: &'table str,
    has_decimal_comma: bool,
    band_end: Option<BandEnd>,
    /// As written, and as read.
    neighbours: Vec<(&'table str, CellValue)>,
}

impl<'table> Notation<'table> {
    /// `tl_cells` gives rules of the table, each with the TL that its cell in `column` became.
    pub fn of<'tl>(
        format: Format,
        table: &'table SourceTable,
        column: usize,
        tl_cells: impl Iterator<Item = (usize, &'tl str)>,
    ) -> Self {
        let neighbour = |(rule, cell): (usize, &str)| {
            let rule = table.rules.get(rule).filter(|rule| !rule.is_else)?;
            Some((&*rule.cells[column].text, CellValue::of_tl(cell).filter(|it| !it.is_any())?))
        };
        Self {
            is_feel: format == Format::Dmn,
            any: sheet::any_mark(table),
            has_decimal_comma: table.has_decimal_comma,
            band_end: table.columns[column].band_end,
            neighbours: tl_cells.filter_map(neighbour).take(MOST_NEIGHBOURS).collect(),
        }
    }

    /// The cell that holds for any value.
    pub fn any(&self) -> &str {
        if self.band_end.is_some() { "" } else { self.any }
    }

    /// `None` if the column cannot hold such a cell.
    pub fn spell(&self, value: &CellValue) -> Option<String> {
        if let Some((written, _)) = self.neighbours.iter().find(|(_, known)| known == value) {
            return Some((*written).to_owned());
        }
        if let Some(end) = self.band_end {
            return self.band_end(end, value);
        }
        let is_alone = value.tests.len() == 1 && !value.is_negated;
        let tests: Vec<_> = value.tests.iter().map(|test| self.test(test, is_alone)).collect();
        let has_commas =
            self.has_decimal_comma && value.constants().any(|it| matches!(it, Constant::Number(_)));
        let is_tight = self.is_feel && self.some(|written| written.contains("\",\""));
        let list = tests.join(if has_commas {
            "; "
        } else if is_tight {
            ","
        } else {
            ", "
        });
        Some(match value {
            _ if value.is_any() => self.any.to_owned(),
            CellValue { is_negated: true, .. } => format!("not({list})"),
            _ => list,
        })
    }

    fn some(&self, is_so: impl Fn(&str) -> bool) -> bool {
        self.neighbours.iter().any(|(written, _)| is_so(written))
    }

    fn band_end(&self, end: BandEnd, value: &CellValue) -> Option<String> {
        let bound = match (&value.tests[..], end) {
            _ if value.is_negated => return None,
            ([], _) => None,
            ([Test::Equal(only)], _) => Some(only),
            ([Test::Range([(low, _), _])], BandEnd::From) => Some(low),
            ([Test::Range([_, (high, _)])], BandEnd::To) => Some(high),
            ([Test::Compare(operator, bound)], _) => {
                (operator.starts_with('>') == (end == BandEnd::From)).then_some(bound)
            }
            _ => return None,
        };
        Some(bound.map(|bound| self.constant(bound)).unwrap_or_default())
    }

    fn test(&self, test: &Test, is_alone: bool) -> String {
        match test {
            Test::Equal(constant) => self.constant(constant),
            Test::Compare(">=", low) if is_alone && self.some(|written| written.ends_with('+')) => {
                format!("{}+", self.constant(low))
            }
            Test::Compare(operator, bound) => {
                let has_signs = self.some(|written| written.contains(['≤', '≥']));
                let operator = match *operator {
                    "<=" if has_signs => "≤",
                    ">=" if has_signs => "≥",
                    plain => plain,
                };
                let signs = ['<', '>', '=', '≤', '≥'];
                let is_tight = self.some(|written| {
                    written.starts_with(signs)
                        && !written.trim_start_matches(signs).starts_with(' ')
                });
                format!("{operator}{}{}", if is_tight { "" } else { " " }, self.constant(bound))
            }
            Test::Range([(low, has_low), (high, has_high)]) => {
                let (low, high) = (self.constant(low), self.constant(high));
                let is_plain = *has_low && *has_high && !low.contains('-') && !high.contains('-');
                match self.range_mark().filter(|_| is_plain) {
                    Some(mark) => format!("{low}{mark}{high}"),
                    None => {
                        let turns_brackets =
                            self.some(|it| it.starts_with(']') || it.ends_with('['));
                        let [open, close] = if turns_brackets { [']', '['] } else { ['(', ')'] };
                        let (open, close) = (
                            if *has_low { '[' } else { open },
                            if *has_high { ']' } else { close },
                        );
                        format!("{open}{low}..{high}{close}")
                    }
                }
            }
        }
    }

    /// What stands between the ends of a range that has no brackets.
    fn range_mark(&self) -> Option<&'static str> {
        let is_range = |(written, value): &&(&str, CellValue)| {
            matches!(value.tests[..], [Test::Range(_)])
                && !written.starts_with(['[', '(', ']', '<', '>', '-'])
        };
        let (written, _) = self.neighbours.iter().find(is_range).filter(|_| !self.is_feel)?;
        ["..", " to ", " – ", "–", " - ", "-"].into_iter().find(|mark| written.contains(mark))
    }

    fn constant(&self, constant: &Constant) -> String {
        match constant {
            Constant::Null => "null".into(),
            Constant::Bool(value) => self.boolean(*value),
            Constant::Number(number) => self.number(*number),
            Constant::Text(text) if self.is_feel || self.needs_quotes(text) => {
                format!("\"{text}\"")
            }
            Constant::Text(text) => text.clone(),
            Constant::Temporal(function, text) if self.is_feel => {
                format!("{}(\"{text}\")", function.replace("datetime", "date and time"))
            }
            Constant::Temporal(_, text) => self.date(text).unwrap_or_else(|| text.clone()),
        }
    }

    fn needs_quotes(&self, text: &str) -> bool {
        let is_words = text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || " _-/".contains(c));
        !is_words
            || ["any", "null", "else"].contains(&&*text.to_lowercase())
            || self.some(|it| it.starts_with('"'))
    }

    fn boolean(&self, value: bool) -> String {
        const PAIRS: [[&str; 2]; 5] =
            [["false", "true"], ["no", "yes"], ["n", "y"], ["f", "t"], ["falsch", "wahr"]];
        let written = self.neighbours.first().map_or("", |(written, _)| written);
        let pair = PAIRS.iter().find(|pair| pair.contains(&&*written.to_lowercase()));
        let word = pair.unwrap_or(&PAIRS[0])[usize::from(value)];
        match pair.map(|_| written.matches(char::is_uppercase).count()) {
            None | Some(0) => word.to_owned(),
            Some(1) => word[..1].to_uppercase() + &word[1..],
            Some(_) => word.to_uppercase(),
        }
    }

    /// With the currency or the percent sign that a neighbour has.
    fn number(&self, number: Decimal) -> String {
        let sign = |signs: &[char]| {
            self.neighbours.iter().find_map(|(written, _)| {
                let (at, sign) = written.match_indices(signs).next().filter(|_| !self.is_feel)?;
                Some((
                    sign,
                    written[..at].trim_end().ends_with(|c: char| c.is_ascii_digit()),
                    written[..at].ends_with(' '),
                ))
            })
        };
        let percents = sign(&['%']).and_then(|_| number.checked_mul(Decimal::ONE_HUNDRED));
        let digits = percents.map_or(number, |it| it.normalize()).to_string();
        let digits = if self.has_decimal_comma { digits.replace('.', ",") } else { digits };
        match sign(&['%', '$', '€', '£', '¥']) {
            Some((sign, true, is_spaced)) => {
                format!("{digits}{}{sign}", if is_spaced { " " } else { "" })
            }
            Some((sign, false, _)) => format!("{sign}{digits}"),
            None => digits,
        }
    }

    /// In the first pattern that gives back every neighbour's dates.
    fn date(&self, iso: &str) -> Option<String> {
        let spell = |iso: &str, (order, mark): ([usize; 3], &str)| {
            let parts: Vec<_> = iso.split('-').collect();
            (parts.len() == 3).then(|| order.map(|part| parts[part]).join(mark))
        };
        let explains = |&pattern: &([usize; 3], &str)| {
            self.neighbours.iter().all(|(written, value)| {
                value.constants().all(|constant| match constant {
                    Constant::Temporal(_, iso) => {
                        spell(iso, pattern).is_some_and(|it| written.contains(&it))
                    }
                    _ => true,
                })
            })
        };
        let patterns = [
            ([0, 1, 2], "-"),
            ([2, 1, 0], "."),
            ([2, 1, 0], "/"),
            ([1, 2, 0], "/"),
            ([0, 1, 2], "/"),
        ];
        spell(iso, patterns.into_iter().find(explains)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `cell` of TL, beside a neighbour that is `written` and was read as `read`.
    #[track_caller]
    fn check(written: &str, read: &str, cell: &str, expected: &str) {
        let notation = Notation {
            is_feel: false,
            any: "*",
            has_decimal_comma: written.contains(",5"),
            band_end: None,
            neighbours: vec![(written, CellValue::of_tl(read).unwrap())],
        };
        assert_eq!(notation.spell(&CellValue::of_tl(cell).unwrap()).unwrap(), expected);
    }

    #[test]
    fn a_new_cell_is_spelt_as_its_neighbour_is() {
        check("18-64", "[18..64]", "65..70", "65-70");
        check("18 to 64", "[18..64]", "(65..70]", "(65..70]");
        check("65+", ">= 65", ">= 70", "70+");
        check("≤5", "<= 5", ">= 7", "≥7");
        check("Yes", "true", "N", "No");
        check("1,5 €", "1.5", "2.5, 3", "2,5 €; 3 €");
        check("<$5", "< 5", "> 7", ">$7");
        check("5%", "0.05", "< 0.125", "< 12.5%");
        check("gold", "\"gold\"", "not(\"a b\", \"1\")", "not(a b, \"1\")");
        check("> 31.01.2026", "> date(\"2026-01-31\")", "< date(\"2025-02-01\")", "< 01.02.2025");
        check("gold", "\"gold\"", "-", "*");
    }

    #[test]
    fn only_constants_are_values() {
        assert_eq!(CellValue::of_tl("1..2.0"), CellValue::of_tl("[1..2]"));
        assert_eq!(CellValue::of_tl("!= \"a\""), CellValue::of_tl("not(\"a\")"));
        for cell in ["< limit", "1 + 2", "\"a", "(1)", "?", "not(1), not(2)"] {
            assert_eq!(CellValue::of_tl(cell), None, "{cell}");
        }
    }
}
