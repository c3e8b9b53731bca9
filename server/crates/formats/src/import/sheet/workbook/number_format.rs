//! What a number format makes of the stored number.
//!
//! Most formats only dress a number: `#,##0.00 "kg"` shows 5 as `5.00 kg`, which is still 5. Some
//! change what a reader sees: `000\-0000` makes a postcode, `"<= "0` a test, `0"%"` a hundredth,
//! and `"yes";;"no"` a word.

use std::rc::Rc;

use rust_decimal::Decimal;
use tl_program::ir::Comparison;

use crate::import::sheet::{cell::comparison, words};

/// Excel's own limit.
const LONGEST: usize = 255;

/// Its sections: for positive numbers, then perhaps for negative ones, and for zero.
#[derive(Clone, Debug, Default)]
pub(super) struct NumberFormat(Rc<[Section]>);

#[derive(Debug, Default)]
struct Section {
    pieces: Vec<Piece>,
    /// The letters and signs outside quotes, in lower case.
    symbols: String,
    /// As in `[<=9999]`.
    condition: Option<(Comparison, Decimal)>,
    is_elapsed: bool,
    is_for_texts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Piece {
    Literal(char),
    /// `0`, which always shows a digit.
    Zero,
    /// `#`, `?` or `General`.
    Digit,
}

#[derive(Debug, PartialEq)]
pub(super) enum Meaning {
    Number(Decimal),
    UnscaledPercent(Decimal),
    Bound(Comparison, Decimal),
    Code(String),
    Words(String),
    /// With a time, if the number has a fraction.
    Date,
    Time,
    Duration,
}

impl NumberFormat {
    /// The formats that have only a number. Those from 27 on are East Asian or Thai.
    pub fn built_in(id: usize) -> Self {
        Self::of(match id {
            14..=17 | 22 | 27..=31 | 36 | 50..=58 | 71..=74 | 77 | 81 => "d",
            18..=21 | 32..=35 | 45 | 47 | 75 | 76 | 78 | 80 => "h",
            46 | 79 => "[h]",
            _ => return Self::default(),
        })
    }

    pub fn of(code: &str) -> Self {
        let mut code = code[..code.floor_char_boundary(4 * LONGEST)].to_owned();
        for general in ["General", "GENERAL", "general", "Standard", "G/標準"] {
            code = code.replace(general, "#");
        }
        let (mut sections, mut section) = (Vec::new(), Section::default());
        let mut chars = code.chars();
        while let Some(c) = chars.next() {
            match c {
                '"' => section
                    .pieces
                    .extend(chars.by_ref().take_while(|&c| c != '"').map(Piece::Literal)),
                '\\' => section.pieces.extend(chars.next().map(Piece::Literal)),
                '_' | '*' => drop(chars.next()),
                '[' => {
                    section.bracket(&String::from_iter(chars.by_ref().take_while(|&c| c != ']')))
                }
                ';' => sections.push(std::mem::take(&mut section)),
                '0' => section.pieces.push(Piece::Zero),
                '#' | '?' => section.pieces.push(Piece::Digit),
                '@' => section.is_for_texts = true,
                '.' | ',' | '%' | '/' | 'a'..='z' | 'A'..='Z' => {
                    section.symbols.push(c.to_ascii_lowercase());
                }
                _ => section.pieces.push(Piece::Literal(c)),
            }
        }
        sections.push(section);
        sections.retain(|section| !section.is_for_texts);
        Self(sections.into())
    }

    pub fn meaning(&self, number: Decimal) -> Meaning {
        let Some(first) = self.0.first() else { return Meaning::Number(number) };
        let section = if first.condition.is_some() {
            let holds = |(test, bound): (Comparison, Decimal)| test.accepts(number.cmp(&bound));
            self.0.iter().find(|section| section.condition.is_none_or(holds))
        } else if number.is_zero() {
            self.0.get(2)
        } else {
            self.0.get(1).filter(|_| number.is_sign_negative())
        };
        let section = section.unwrap_or(first);
        // A zero that shows as `-` or `free` among amounts is still zero.
        if section.has_digits() || !self.0.iter().take(3).any(Section::has_digits) {
            section.meaning(number)
        } else {
            Meaning::Number(number)
        }
    }
}

impl Section {
    fn bracket(&mut self, inside: &str) {
        let is_unit = |c: char| "hmsHMS".contains(c);
        self.is_elapsed |= !inside.is_empty() && inside.chars().all(is_unit);
        let condition = comparison(inside).and_then(|(test, n)| Some((test, n.parse().ok()?)));
        self.condition = condition.or(self.condition);
    }

    fn has_digits(&self) -> bool {
        self.pieces.iter().any(Piece::is_digit)
    }

    fn meaning(&self, number: Decimal) -> Meaning {
        let symbols = self.symbols.replace("am/pm", "h").replace("a/p", "h");
        let has_clock = symbols.contains(['h', 's']);
        // Letters beside digits are a unit that was typed without quotes, or an exponent.
        let may_be_date = !self.has_digits() || symbols.contains("s.");
        if self.is_elapsed {
            return Meaning::Duration;
        } else if may_be_date && !symbols.is_empty() {
            let has_day = symbols.contains(['y', 'd', 'e', 'g', 'b']) || symbols.contains("mmm");
            if has_day || symbols.contains('m') && !has_clock {
                return Meaning::Date;
            } else if has_clock {
                return Meaning::Time;
            }
        }
        let first = self.pieces.iter().position(Piece::is_digit);
        let Some((first, last)) = first.zip(self.pieces.iter().rposition(Piece::is_digit)) else {
            let words = literals(&self.pieces);
            let is_word = words.contains(|c: char| !c.is_whitespace() && c != '-');
            return if is_word { Meaning::Words(words) } else { Meaning::Number(number) };
        };
        let [before, inner, after] =
            [&self.pieces[..first], &self.pieces[first..=last], &self.pieces[last + 1..]];
        let (prefix, suffix) = (literals(before), literals(after));
        let is_unscaled = suffix.trim_start().starts_with('%') && !symbols.contains('%');
        let value = if is_unscaled { (number / Decimal::ONE_HUNDRED).normalize() } else { number };
        if let Some(test) = bound(&prefix, &suffix) {
            return Meaning::Bound(test, value);
        } else if is_unscaled {
            return Meaning::UnscaledPercent(value);
        }
        // Two zeros only align amounts, hours or months, and a space only groups thousands.
        let zeros = inner.iter().filter(|piece| **piece == Piece::Zero).count();
        let is_parted = literals(inner).contains(['-', '/', ')']);
        let is_padded = zeros >= 3 && !inner.contains(&Piece::Digit);
        let is_whole = number.scale() == 0 && number.is_sign_positive();
        if symbols.is_empty() && is_whole && (is_parted || is_padded) {
            return Meaning::Code(format!("{prefix}{}{suffix}", filled(inner, number)));
        }
        Meaning::Number(number)
    }
}

impl Piece {
    fn is_digit(&self) -> bool {
        !matches!(self, Self::Literal(_))
    }
}

fn literals(pieces: &[Piece]) -> String {
    pieces.iter().filter_map(|it| if let Piece::Literal(c) = it { Some(c) } else { None }).collect()
}

/// The test that the words around a number make of it, with or without a unit.
fn bound(prefix: &str, suffix: &str) -> Option<Comparison> {
    let unit_end = suffix.trim_start().split_once(' ').map_or("", |(_, rest)| rest);
    let shown = [format!("{prefix}1"), format!("1{suffix}"), format!("1 {unit_end}")];
    let test = |text: &str| Some(comparison(text).or_else(|| words::bound(text))?.0);
    shown.iter().find_map(|text| test(text.trim())).filter(|test| *test != Comparison::Equal)
}

/// The digits in their places, from the right. The first place takes all that are left.
fn filled(places: &[Piece], number: Decimal) -> String {
    let mut digits: Vec<char> = number.to_string().chars().collect();
    let mut reversed = Vec::new();
    for place in places.iter().rev() {
        reversed.extend(match place {
            Piece::Literal(c) => Some(*c),
            Piece::Zero => digits.pop().or(Some('0')),
            Piece::Digit => digits.pop(),
        });
    }
    digits.into_iter().chain(reversed.into_iter().rev()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meaning(code: &str, number: i64) -> Meaning {
        NumberFormat::of(code).meaning(number.into())
    }

    #[test]
    fn most_formats_leave_a_number_as_it_is() {
        let accounting = r#"_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)"#;
        for code in [
            "General",
            "0",
            "00",
            "0.000",
            "# ##0",
            "0%",
            "0.00E+00",
            "# ?/?",
            "@",
            ";;;",
            r#"0 "days""#,
            "0 d",
            "+0;-0",
            r#"[$€-407] 0;[Red]-0;"free""#,
            accounting,
        ] {
            for number in [-5, 0, 5] {
                assert_eq!(meaning(code, number), Meaning::Number(number.into()), "{code}");
            }
        }
    }

    #[test]
    fn some_formats_change_what_is_seen() {
        let code = |text: &str| Meaning::Code(text.into());
        for (format, number, expected) in [
            (r"000\-0000", 600_001, code("060-0001")),
            ("00000", 501, code("00501")),
            (r#""A"000"#, 7, code("A007")),
            (r"[<=99999]00000;00000\-0000", 123_456_789, code("12345-6789")),
            (r#""<= "0"#, 5, Meaning::Bound(Comparison::LessOrEqual, 5.into())),
            (r#""bis "0" kg""#, 5, Meaning::Bound(Comparison::LessOrEqual, 5.into())),
            (r#"0" kg and over""#, 5, Meaning::Bound(Comparison::GreaterOrEqual, 5.into())),
            (r#"0"%""#, 15, Meaning::UnscaledPercent(Decimal::new(15, 2))),
            (r#""yes";;"no""#, 0, Meaning::Words("no".into())),
            ("mm/yyyy;@", 1, Meaning::Date),
            (r#"[$-411]ggge"年"m"月""#, 1, Meaning::Date),
            (r#"m"月""#, 1, Meaning::Date),
            ("h AM/PM", 0, Meaning::Time),
            ("mm:ss.0", 0, Meaning::Time),
            ("[h]:mm", 2, Meaning::Duration),
        ] {
            assert_eq!(meaning(format, number), expected, "{format}");
        }
    }
}
