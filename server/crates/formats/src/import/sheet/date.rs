//! Dates as people write them.

use tl_program::Date;

use super::number::{Ambiguity, plain};

/// In English, German, French, Spanish and Dutch.
const MONTHS: [&str; 12] = [
    "january januar janvier enero januari",
    "february februar février febrero februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];

/// What a table's unmistakable dates, such as `31/01/2026`, say of its other ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct DateOrder {
    day_first: bool,
    month_first: bool,
    /// Whether the user has named the order, so that no date is read in the other.
    is_fixed: bool,
}

impl DateOrder {
    pub const DAY_FIRST: Self = Self { day_first: true, month_first: false, is_fixed: true };
    pub const MONTH_FIRST: Self = Self { day_first: false, month_first: true, is_fixed: true };

    pub fn learn(&mut self, cell: &str) {
        if self.is_fixed || cell.len() < "1/1/2026".len() || !has_year(cell) {
            return;
        }
        let ends_run = |c: char| !c.is_ascii_digit() && !"/-.".contains(c);
        for run in cell.split("..").flat_map(|part| part.split(ends_run)).filter(|r| r.len() >= 8) {
            if let Some([first, second, year]) = parts(run).filter(|[.., year]| year.len() == 4) {
                let [day_first, month_first] =
                    [date(year, second, first), date(year, first, second)].map(|d| d.is_some());
                self.day_first |= day_first && !month_first;
                self.month_first |= month_first && !day_first;
            }
        }
    }

    /// The date that `text` is, if it is one.
    pub fn date(self, text: &str) -> Option<Result<Date, Ambiguity>> {
        let text = &*plain(text);
        let call = text.strip_prefix("date(\"").and_then(|text| text.strip_suffix("\")"));
        let midnights = ["T00:00:00", " 00:00:00", "T00:00", " 00:00", " 0:00"];
        let day = call.unwrap_or(text).trim_end_matches('Z').trim_end_matches(".000");
        let day = midnights.iter().find_map(|time| day.strip_suffix(time)).unwrap_or(day);
        let [first, second, third] = parts(day)?;
        if first.len() == 4 && !first.starts_with(char::is_alphabetic) {
            return date(first, second, third).map(Ok);
        }
        let ambiguity =
            |why: String| Some(Err(Ambiguity { why, help: "write it like `2026-01-31`".into() }));
        if third.len() == 2 && !day.contains('.') {
            let year = format!("20{third}");
            date(&year, second, first).or(date(&year, first, second))?;
            return ambiguity(format!("`{text}` is a date without its century"));
        }
        match (date(third, second, first), date(third, first, second)) {
            (day_first, month_first) if self.is_fixed && !day.contains(char::is_alphabetic) => {
                if self.day_first { day_first } else { month_first }.map(Ok)
            }
            (Some(day_first), Some(month_first)) if day_first != month_first => {
                match (self.day_first, self.month_first) {
                    (true, false) => Some(Ok(day_first)),
                    (false, true) => Some(Ok(month_first)),
                    // Few but those who write the day first write it with points.
                    (false, false) if day.contains('.') => Some(Ok(day_first)),
                    _ => {
                        ambiguity(format!("`{text}` may be the date {day_first} or {month_first}"))
                    }
                }
            }
            (day_first, month_first) => day_first.or(month_first).map(Ok),
        }
    }
}

fn has_year(cell: &str) -> bool {
    cell.as_bytes().windows(4).any(|digits| digits.iter().all(u8::is_ascii_digit))
}

fn parts(text: &str) -> Option<[&str; 3]> {
    let has_name = text.contains(|c: char| c.is_ascii_alphabetic());
    let is_mark = |c| "/-.年月日".contains(c) || has_name && (c == ' ' || c == ',');
    let parts = text.split(is_mark).map(str::trim).filter(|part| !matches!(*part, "" | "de"));
    parts.take(4).collect::<Vec<_>>().try_into().ok().filter(|_| !text.contains(".."))
}

fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let name = month.to_lowercase();
    let is_named = |names: &&str| names.split(' ').any(|full| full.starts_with(&name));
    // `jui` starts both `juin` and `juillet`.
    let named = MONTHS.iter().position(is_named).filter(|_| name.len() >= 3 && name != "jui");
    let small = |part: &str| part.parse::<usize>().ok().filter(|_| part.len() <= 2);
    let (month, day) = (named.map(|index| index + 1).or_else(|| small(month))?, small(day)?);
    Date::parse(&format!("{year}-{month:02}-{day:02}"))
}

/// A time of day such as `9:00`, `09:00:30` or `5:30 pm`, as `09:00:00`.
pub(super) fn iso_time(text: &str) -> Option<String> {
    let lower = plain(text).to_ascii_lowercase();
    let lower = lower.trim_end_matches(" uhr");
    let half = [("am", 0), ("pm", 12)].into_iter().find(|(mark, _)| lower.ends_with(mark));
    let clock = lower[..lower.len() - half.map_or(0, |_| 2)].trim_end();
    let parts: Vec<_> = clock.split(':').take(4).collect();
    let number = |part: &str| part.parse::<u8>().ok().filter(|_| part.len() <= 2);
    let (hour, minute, second) = match parts[..] {
        [hour] if half.is_some() => (hour, "00", "00"),
        [hour, minute] => (hour, minute, "00"),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let hour = match half {
        Some((_, added)) => number(hour).filter(|hour| (1..=12).contains(hour))? % 12 + added,
        None => number(hour).filter(|&hour| hour < 24)?,
    };
    let is_sound = |part: &str| part.len() == 2 && number(part).is_some_and(|n| n < 60);
    (is_sound(minute) && is_sound(second)).then(|| format!("{hour:02}:{minute}:{second}"))
}

impl DateOrder {
    /// A date, perhaps with a time after it, as `2026-01-31T09:00:00`.
    pub(super) fn iso_datetime(self, text: &str) -> Option<Result<String, Ambiguity>> {
        let (day, time) = match text.find(':') {
            Some(colon) => {
                let at = text[..colon].rfind([' ', 'T'])?;
                (text[..at].trim_end_matches(','), iso_time(&text[at + 1..])?)
            }
            None => (text, "00:00:00".to_owned()),
        };
        Some(self.date(day)?.map(|date| format!("{date}T{time}")))
    }
}
