//! Values and styles, from any kind of workbook, as pages of what the cells show.

use rust_decimal::Decimal;
use tl_program::{Date, Limits};

use super::number_format::{Meaning, NumberFormat};
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Test};
use crate::import::sheet::cell::Kind;
use crate::import::sheet::page::{At, Budget, Cell, Marking, Page, RichText, Stored};
use crate::import::sheet::words;

/// As in Excel and LibreOffice.
pub(super) const MOST_ROWS: usize = 1 << 20;
pub(super) const MOST_COLUMNS: usize = 1 << 14;

const SECONDS_A_DAY: i64 = 86_400;

#[derive(Clone, Default)]
pub(super) struct Style {
    pub format: NumberFormat,
    /// Whether the border is double on the left, right, top and bottom.
    pub doubled: [bool; 4],
    pub is_struck: bool,
}

pub(super) enum Content {
    Blank,
    Text(RichText),
    Number(f64),
    Bool(bool),
    /// A date, a time, or both.
    Iso(String),
    /// What the cell shows, and a [`Stored::Unusable`].
    Unusable(String, Stored),
}

/// The sheets so far. Cells go to the last.
pub(super) struct Pages<'run> {
    pub counts_from_1904: bool,
    finished: Vec<Page>,
    pub page: Page,
    /// The one sheet that the user has asked for.
    wanted: Option<&'run str>,
    budget: Budget<'run>,
    findings: &'run mut Vec<ImportFinding>,
}

impl<'run> Pages<'run> {
    pub fn new(
        wanted: Option<&'run str>,
        limits: &'run Limits,
        findings: &'run mut Vec<ImportFinding>,
    ) -> Self {
        let (finished, page, budget) = (Vec::new(), Page::default(), Budget::new(limits));
        Self { counts_from_1904: false, finished, page, wanted, budget, findings }
    }

    /// Starts a sheet, and tells whether to read it. One that is not read stays as an empty page.
    pub fn start(&mut self, name: &str, is_hidden: bool) -> bool {
        self.end_page();
        self.page = Page::named(name);
        self.page.sheet = Some(name.into());
        if let Some(wanted) = self.wanted {
            return words::is_among(name.trim(), &[wanted]);
        }
        if is_hidden {
            let message = format!("the hidden sheet `{name}` is left out");
            let note = ImportFinding::note(self.page.origin((1, 1)), message);
            self.findings.push(note.with_help("to read it, name it with `--sheet`"));
        }
        !is_hidden
    }

    pub fn report_missing(&mut self) {
        let message = format!("the sheet `{}` is missing", self.page.name);
        self.findings.push(ImportFinding::error(self.page.origin((1, 1)), message));
    }

    pub fn finish(mut self) -> Vec<Page> {
        self.end_page();
        self.finished
    }

    /// Where a sheet has stored numbers, digits in a text were kept from being one on purpose.
    fn end_page(&mut self) {
        let mut page = std::mem::take(&mut self.page);
        if page.cells().any(|(_, cell)| matches!(cell.stored, Stored::Number(_))) {
            let is_digits = |cell: &&mut Cell| {
                (&cell.stored, cell.marking) == (&Stored::Text, Marking::Plain)
                    && cell.text.bytes().all(|byte| byte.is_ascii_digit())
            };
            page.cells_mut().filter(is_digits).for_each(|it| it.marking = Marking::DigitsAsText);
        }
        self.finished.extend(page.sheet.is_some().then_some(page));
    }

    pub fn put(&mut self, at: At, content: &Content, style: &Style) -> Result<(), ImportFinding> {
        let [left, right, top, bottom] = style.doubled;
        let Page { ruled_right, ruled_below, .. } = &mut self.page;
        ruled_right.extend(left.then_some((at.0, at.1 - 1)).into_iter().chain(right.then_some(at)));
        ruled_below.extend(top.then_some((at.0 - 1, at.1)).into_iter().chain(bottom.then_some(at)));

        let origin = self.page.origin(at);
        let stored = |text: &str, stored| Cell { stored, ..Cell::new(text, origin.clone()) };
        let mut cell = match content {
            Content::Blank => return Ok(()),
            Content::Text(text) => text.cell(origin),
            Content::Bool(flag) => Cell::new(&flag.to_string(), origin),
            Content::Unusable(text, why) => stored(text, why.clone()),
            Content::Iso(text) => {
                let day = text.trim_end_matches('Z').trim_end_matches("T00:00:00");
                stored(day, Date::parse(day).map_or(Stored::Clock, Stored::Date))
            }
            Content::Number(number) => self
                .shown(*number, &style.format, stored)
                .unwrap_or_else(|why| stored(&number.to_string(), Stored::Unusable(why))),
        };
        if style.is_struck && cell.marking != Marking::PartlyStruck {
            cell.marking = Marking::Struck;
        }
        self.page.put(at, cell, &mut self.budget)
    }

    /// Repeats the first cell in all the others.
    pub fn merge(&mut self, first: At, last: At) -> Result<(), ImportFinding> {
        let Some(cell) = self.page.get(first).cloned().filter(|_| first.1 <= last.1) else {
            return Ok(());
        };
        let covered =
            (first.0..=last.0).flat_map(|row| (first.1..=last.1).map(move |column| (row, column)));
        for at in covered.skip(1) {
            let copy = Cell { origin: self.page.origin(at), is_copy: true, ..cell.clone() };
            self.page.put(at, copy, &mut self.budget)?;
        }
        Ok(())
    }

    fn shown(
        &self,
        float: f64,
        format: &NumberFormat,
        cell: impl Fn(&str, Stored) -> Cell,
    ) -> Result<Cell, &'static str> {
        // A spreadsheet keeps 15 digits. Any more are what binary fractions leave behind.
        let shortest = format!("{float:.14e}").parse::<f64>().map(|float| float.to_string());
        let number = shortest.ok().and_then(|digits| Decimal::from_str_exact(&digits).ok());
        let number = number.ok_or("a `decimal` holds 28 digits")?.normalize();
        let seconds = (float * SECONDS_A_DAY as f64).round() as i64;
        let (days, clock) = (seconds.div_euclid(SECONDS_A_DAY), seconds.rem_euclid(SECONDS_A_DAY));
        let time = format!("{:02}:{:02}:{:02}", clock / 3600, clock / 60 % 60, clock % 60);
        Ok(match format.meaning(number) {
            Meaning::Number(number) => cell(&number.to_string(), Stored::Number(number)),
            Meaning::UnscaledPercent(share) => {
                let shown = cell(&format!("{number}%"), Stored::Number(share));
                Cell { marking: Marking::UnscaledPercent, ..shown }
            }
            Meaning::Bound(comparison, number) => {
                let text = format!("{} {number}", comparison.spelling());
                let test = Test::Compare(comparison, Expr::number(number));
                cell(&text, Stored::Tests(Kind::Number, vec![test].into()))
            }
            Meaning::Code(code) => cell(&code, Stored::Code),
            Meaning::Words(words) => cell(&words, Stored::Text),
            Meaning::Time if days == 0 => cell(&time, Stored::Clock),
            Meaning::Duration if days == 0 => cell(&time, Stored::Clock),
            Meaning::Time | Meaning::Duration if days <= 1 && clock == 0 => {
                return Err("a day ends at 23:59:59; write that, or leave a band's end blank");
            }
            Meaning::Duration => return Err("it is a length of time; write it as a number"),
            Meaning::Date if clock == 0 => {
                let date = self.date(days)?;
                cell(&date.to_string(), Stored::Date(date))
            }
            Meaning::Date | Meaning::Time => {
                cell(&format!("{}T{time}", self.date(days)?), Stored::Clock)
            }
        })
    }

    fn date(&self, serial: i64) -> Result<Date, &'static str> {
        // The 1900 system counts a 29 February 1900, which never was.
        let unix_epoch =
            if self.counts_from_1904 { 24_107 } else { 25_569 - i64::from(serial < 60) };
        Date::from_days(serial.saturating_sub(unix_epoch)).ok_or("it is no date")
    }
}
