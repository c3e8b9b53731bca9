//! Dates, times and datetimes. Within the query they are ordinals, as they are in the engine.

use tl_program::Type;

use super::graph::{Graph, Kind, Term};

const DAY: i64 = 24 * 60 * 60;

/// The days that exist, but for the year 0. Databases fail on the others, or move them.
const DATE: &str = "([0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)\
    |([0-9]{2}(0[48]|[2468][048]|[13579][26])|(0[48]|[2468][048]|[13579][26])00)-02-29)";
const TIME: &str = "([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.]0+)?)?";
const MIDNIGHT: &str = "([T ]00:00(:00([.]0+)?)?)?";

impl Graph {
    /// `NULL` unless the type has this ordinal.
    pub fn within_calendar(&mut self, ordinal: Term, ty: &Type) -> Term {
        let (first, last) = ty.ordinals().map_or((0, 0), |range| range.into_inner());
        self.sql(&format!("CASE WHEN $0 BETWEEN {first} AND {last} THEN $0 END"), &[ordinal])
    }

    /// The database's own date.
    pub fn native_date(&mut self, days: Term) -> Term {
        let sum = "DATE '1970-01-01' + CAST($0 AS INTEGER)";
        self.sql_by_dialect([sum, sum, "date_from_unix_date(CAST($0 AS INTEGER))"], &[days])
    }

    pub fn days_of(&mut self, native: Term) -> Term {
        let difference = "$0 - DATE '1970-01-01'";
        self.sql_by_dialect([difference, difference, "unix_date($0)"], &[native])
    }

    /// `YEAR`, `MONTH` or `DAY`.
    pub fn date_part(&mut self, part: &str, days: Term) -> Term {
        let date = self.native_date(days);
        self.sql(&format!("CAST(EXTRACT({part} FROM ($0)) AS BIGINT)"), &[date])
    }

    /// The date of a date or a datetime.
    pub fn date_of(&mut self, moment: Term, ty: &Type) -> Term {
        if *ty == Type::DateTime { self.floor_quotient(moment, DAY) } else { moment }
    }

    /// The time of day of a time or a datetime.
    pub fn time_of(&mut self, moment: Term) -> Term {
        self.modulo_by(moment, DAY)
    }

    /// How many whole `unit`s of seconds a time shows, of the `count` that go round.
    pub fn clock_part(&mut self, moment: Term, unit: i64, count: i64) -> Term {
        let (time, unit) = (self.time_of(moment), self.int(unit));
        let whole = self.quotient(time, unit);
        self.sql(&format!("$0 % {count}"), &[whole])
    }

    pub fn moment(&mut self, date: Term, time: Term) -> Term {
        self.sql(&format!("CAST($0 AS BIGINT) * {DAY} + $1"), &[date, time])
    }

    pub fn make_date(&mut self, [year, month, day]: [Term; 3]) -> Term {
        let template = "$0 BETWEEN 1 AND 9999 AND $1 BETWEEN 1 AND 12 AND $2 BETWEEN 1 AND 31";
        let is_plausible = self.sql(template, &[year, month, day]);
        let [year, month, day] =
            [year, month, day].map(|it| self.only_if(is_plausible, it, Kind::Int));
        let first =
            self.sql("make_date(CAST($0 AS INTEGER), CAST($1 AS INTEGER), 1)", &[year, month]);
        let first = self.days_of(first);
        let date = self.sql("$0 + $1 - 1", &[first, day]);
        let shown = self.date_part("DAY", date);
        self.sql("CASE WHEN $0 = $1 THEN $2 END", &[shown, day, date])
    }

    pub fn make_time(&mut self, parts: [Term; 3]) -> Term {
        let template = "$0 BETWEEN 0 AND 23 AND $1 BETWEEN 0 AND 59 AND $2 BETWEEN 0 AND 59";
        let exists = self.sql(template, &parts);
        let parts = parts.map(|it| self.only_if(exists, it, Kind::Int));
        self.sql("$0 * 3600 + $1 * 60 + $2", &parts)
    }

    /// Months since the year 0.
    fn month_number(&mut self, date: Term) -> Term {
        let parts = ["YEAR", "MONTH"].map(|part| self.date_part(part, date));
        self.sql("$0 * 12 + $1 - 1", &parts)
    }

    pub fn add_months(&mut self, date: Term, months: Term) -> Term {
        let (number, native) = (self.month_number(date), self.native_date(date));
        let months =
            self.sql("CASE WHEN $1 BETWEEN 12 - $0 AND 119999 - $0 THEN $1 END", &[number, months]);
        let templates = [
            "CAST($0 + to_months(CAST($1 AS INTEGER)) AS DATE)",
            "CAST($0 + make_interval(months => CAST($1 AS INTEGER)) AS DATE)",
            "add_months($0, CAST($1 AS INTEGER))",
        ];
        let later = self.sql_by_dialect(templates, &[native, months]);
        self.days_of(later)
    }

    /// A month is whole once its day comes round.
    pub fn months_between(&mut self, from: Term, to: Term) -> Term {
        let [from, to] = [from, to].map(|date| {
            let parts = [self.month_number(date), self.date_part("DAY", date)];
            self.sql("$0 * 100 + $1", &parts)
        });
        let (difference, hundred) = (self.sql("$0 - $1", &[to, from]), self.int(100));
        self.quotient(difference, hundred)
    }

    /// A text in ISO form as a `ty`, or `NULL`. With `allows_midnight`, a date may be followed by it.
    pub fn parse_calendar(&mut self, text: Term, ty: &Type, allows_midnight: bool) -> Term {
        let pattern = match ty {
            Type::Date => format!("{DATE}{}", if allows_midnight { MIDNIGHT } else { "" }),
            Type::Time => TIME.to_owned(),
            _ => format!("{DATE}([T ]{TIME})?"),
        };
        let is_sound = self.matches_whole(text, &pattern);
        let text =
            self.sql("CASE WHEN $0 AND substr($1, 1, 4) <> '0000' THEN $1 END", &[is_sound, text]);
        let clock = |graph: &mut Self, start: usize| {
            let parts = [0, 3, 6].map(|offset| {
                graph.sql(
                    &format!("CAST('0' || substr($0, {}, 2) AS INTEGER)", start + offset),
                    &[text],
                )
            });
            graph.sql("$0 * 3600 + $1 * 60 + $2", &parts)
        };
        if *ty == Type::Time {
            return clock(self, 1);
        }
        let date = self.sql("CAST(substr($0, 1, 10) AS DATE)", &[text]);
        let date = self.days_of(date);
        if *ty == Type::Date {
            return date;
        }
        let time = clock(self, 12);
        self.moment(date, time)
    }

    /// In ISO form.
    pub fn calendar_text(&mut self, ordinal: Term, ty: &Type) -> Term {
        let padded = format!("lpad(CAST($0 AS {}), $1, '0')", self.dialect.type_name(Kind::Text));
        let date = self.date_of(ordinal, ty);
        let date = [("YEAR", 4), ("MONTH", 2), ("DAY", 2)].map(|(part, digits)| {
            let parts = [self.date_part(part, date), self.int(digits)];
            self.sql(&padded, &parts)
        });
        let time = [(3600, 24), (60, 60), (1, 60)].map(|(unit, count)| {
            let parts = [self.clock_part(ordinal, unit, count), self.int(2)];
            self.sql(&padded, &parts)
        });
        let date = self.sql("$0 || '-' || $1 || '-' || $2", &date);
        let time = self.sql("$0 || ':' || $1 || ':' || $2", &time);
        match ty {
            Type::Date => date,
            Type::Time => time,
            _ => self.sql("$0 || 'T' || $1", &[date, time]),
        }
    }
}
