//! What the user says of a file that the file does not say itself.
//!
//! Each option is both a flag and a key of `[[tables]]`, and both are made from [`Options::KEYS`].

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::HitPolicy;
use crate::origin::CellAddress;

/// How to read a file. What is left out is found from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The headings of the output columns.
    pub outputs: Vec<String>,
    pub hit: Option<HitPolicy>,
    pub layout: Option<Layout>,
    /// The one sheet to read; in Markdown, the heading above the table.
    pub sheet: Option<String>,
    pub range: Option<CellRange>,
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DayPosition>,
    pub dialect: Option<Dialect>,
    /// DMN's inputs take `null` only where the model says so, and the failure of a required
    /// decision is not caught. Generated code needs it; no key sets it.
    pub strict_nulls: bool,
}

/// An option, as a flag or a settings file offers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OptionKey {
    pub name: &'static str,
    /// What stands for its value in a usage line.
    pub value_name: &'static str,
    pub help: &'static str,
    /// Whether it takes several values, each by its own call of [`Options::set`].
    pub is_list: bool,
}

impl Options {
    pub const KEYS: &[OptionKey] = &[
        OptionKey { is_list: true, ..key("outputs", "A,B", "The headings of the output columns") },
        key(
            "hit",
            "POLICY",
            "The hit policy: unique, first, any, all, priority, output-order, sum, min, max or count",
        ),
        key(
            "layout",
            "LAYOUT",
            "How the table lies: rows, columns, bands, thresholds, lookup, cross, dmn, camunda or drools",
        ),
        key("sheet", "NAME", "The one sheet to read; in Markdown, the heading above the table"),
        key("range", "B2:F40", "The cells to read; B2:F runs to the last row"),
        key("decimal", "MARK", "The decimal mark: point or comma"),
        key("date-order", "ORDER", "How to read 03/04/2026: dmy or mdy"),
        key("dialect", "ENGINE", "Whose DMN it is: standard, camunda7 or camunda8"),
    ];

    /// Sets the option of this name, or adds to it if it is a list. The error is a whole message.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let name = || match value.trim() {
            "" => Err(format!("`{key}` needs a name, and this one is empty")),
            name => Ok(name.to_owned()),
        };
        match key {
            "outputs" => self.outputs.push(name()?),
            "hit" => self.hit = Some(value.parse()?),
            "layout" => self.layout = Some(value.parse()?),
            "sheet" => self.sheet = Some(name()?),
            "range" => self.range = Some(value.parse()?),
            "decimal" => self.decimal = Some(value.parse()?),
            "date-order" => self.date_order = Some(value.parse()?),
            "dialect" => self.dialect = Some(value.parse()?),
            _ => {
                let known = either(Self::KEYS.iter().map(|key| key.name));
                return Err(format!("`{key}` is no option for reading tables; use {known}"));
            }
        }
        Ok(())
    }

    /// These options, and those of `fallback` where these say nothing.
    pub fn or(&self, fallback: &Self) -> Self {
        Self {
            outputs: if self.outputs.is_empty() { fallback } else { self }.outputs.clone(),
            hit: self.hit.or(fallback.hit),
            layout: self.layout.or(fallback.layout),
            sheet: self.sheet.clone().or_else(|| fallback.sheet.clone()),
            range: self.range.clone().or_else(|| fallback.range.clone()),
            decimal: self.decimal.or(fallback.decimal),
            date_order: self.date_order.or(fallback.date_order),
            dialect: self.dialect.or(fallback.dialect),
            strict_nulls: self.strict_nulls || fallback.strict_nulls,
        }
    }

    /// The calls of [`Self::set`] that give these options.
    pub fn given(&self) -> Vec<(&'static str, String)> {
        fn spelled(value: Option<impl ToString>) -> Option<String> {
            value.as_ref().map(ToString::to_string)
        }
        let single = [
            ("hit", spelled(self.hit.map(HitPolicy::name))),
            ("layout", spelled(self.layout)),
            ("sheet", self.sheet.clone()),
            ("range", spelled(self.range.as_ref())),
            ("decimal", spelled(self.decimal)),
            ("date-order", spelled(self.date_order)),
            ("dialect", spelled(self.dialect)),
        ];
        let outputs = self.outputs.iter().map(|name| ("outputs", name.clone()));
        outputs.chain(single.into_iter().filter_map(|(key, value)| Some((key, value?)))).collect()
    }
}

const fn key(name: &'static str, value_name: &'static str, help: &'static str) -> OptionKey {
    OptionKey { name, value_name, help, is_list: false }
}

/// `a, b or c`.
fn either<'word>(words: impl IntoIterator<Item = &'word str>) -> String {
    match &Vec::from_iter(words)[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        only => only.concat(),
    }
}

/// An enum whose variants users name by words. The first word of each is the one that is printed.
macro_rules! choices {
    ($(#[$doc:meta])* $name:ident, $noun:literal:
     $($(#[$variant_doc:meta])* $variant:ident = $word:literal $(| $other:literal)*,)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text.to_lowercase().replace([' ', '-', '_'], "").as_str() {
                    $($word $(| $other)* => Ok(Self::$variant),)+
                    _ => Err(format!("`{text}` is no {}; use {}", $noun, either([$($word),+]))),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $word,)+
                })
            }
        }
    };
}

choices! {
    /// How a table lies on its sheet.
    Layout, "layout":
    /// One rule a row, and each column as it stands.
    Rows = "rows",
    /// One rule a column.
    Columns = "columns",
    /// Two columns hold the ends of a range.
    Bands = "bands",
    /// Each row holds up to the next.
    Thresholds = "thresholds",
    /// The rows list the combinations of words.
    Lookup = "lookup",
    /// One input runs down, and one across.
    Cross = "cross",
    /// A hit policy in the corner, and double borders.
    Dmn = "dmn",
    /// The five header rows of Camunda's converter.
    Camunda = "camunda",
    Drools = "drools",
}

choices! {
    DecimalMark, "decimal mark":
    Point = "point" | "." | "dot",
    Comma = "comma" | ",",
}

choices! {
    /// Where the day stands in a date such as `03/04/2026`.
    DayPosition, "order of dates":
    First = "dmy" | "dayfirst",
    Second = "mdy" | "monthfirst",
}

choices! {
    /// The engine whose reading of DMN applies.
    Dialect, "dialect":
    Standard = "standard",
    Camunda7 = "camunda7",
    Camunda8 = "camunda8" | "camunda",
}

/// A block of cells, counted from 1. One that runs to the last row ends at `usize::MAX`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellRange {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

/// Reads `B2:F40`, `B2:F` and `B:F`, with or without the `$` of a fixed address.
impl FromStr for CellRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.contains('!') {
            return Err(format!("`{text}` names a sheet too; give that as `sheet`"));
        }
        let plain = text.replace(['$', ' '], "").to_ascii_uppercase();
        let corners = plain.split_once(':').and_then(|(from, to)| corner(from).zip(corner(to)));
        let Some(((top, left), (bottom, right))) = corners else {
            return Err(format!("`{text}` is no range of cells; write it like B2:F40"));
        };
        let (rows, columns) = (top.unwrap_or(1)..=bottom.unwrap_or(usize::MAX), left..=right);
        if rows.is_empty() || columns.is_empty() {
            return Err(format!("`{text}` holds no cell; name the top left one first"));
        }
        Ok(Self { rows, columns })
    }
}

/// The row, if there is one, and the column of a name such as `B2`.
pub(super) fn corner(name: &str) -> Option<(Option<usize>, usize)> {
    let end = name.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(name.len());
    let (letters, digits) = Some(name.split_at(end)).filter(|_| (1..=3).contains(&end))?;
    let column = letters.bytes().fold(0, |n, letter| n * 26 + usize::from(letter - b'A') + 1);
    let row = match digits {
        "" => None,
        _ => Some(digits.parse::<u32>().ok().filter(|&row| row > 0)? as usize),
    };
    Some((row, column))
}

impl fmt::Display for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |row, column| CellAddress { sheet: "".into(), row, column }.cell();
        let last = name(*self.rows.end(), *self.columns.end());
        let is_open = *self.rows.end() == usize::MAX;
        let last = last.trim_end_matches(|c: char| is_open && c.is_ascii_digit());
        write!(f, "{}:{last}", name(*self.rows.start(), *self.columns.start()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(pairs: &[(&str, &str)]) -> Result<Options, String> {
        let mut options = Options::default();
        pairs.iter().try_for_each(|(key, value)| options.set(key, value))?;
        Ok(options)
    }

    #[test]
    fn every_key_can_be_set_and_is_spelled_again() {
        let values = ["fee", "output-order", "cross", "Rates", "B2:AF", "comma", "mdy", "camunda7"];
        let pairs: Vec<_> = Options::KEYS.iter().map(|key| key.name).zip(values).collect();
        let all = options(&pairs).unwrap();
        assert_eq!(all.given().len(), Options::KEYS.len());
        assert!(all.given().iter().map(|(key, value)| (*key, value.as_str())).eq(pairs));
        assert_eq!(Options::default().or(&all), all);
        assert_eq!(options(&[("hit", "F")]).unwrap().or(&all).hit, Some(HitPolicy::First));
    }

    #[test]
    fn a_wrong_value_is_answered_with_the_right_ones() {
        for (key, value, words) in [
            ("decimal", ";", "use point or comma"),
            ("range", "B2", "like B2:F40"),
            ("range", "F9:B2", "top left"),
            ("range", "Rates!A1:B2", "as `sheet`"),
            ("outputs", " ", "is empty"),
            ("output", "fee", "use outputs, hit,"),
        ] {
            let message = options(&[(key, value)]).unwrap_err();
            assert!(message.contains(words), "{message}");
        }
    }
}
