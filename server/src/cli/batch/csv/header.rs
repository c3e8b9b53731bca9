//! Finds the header below any title, its delimiter, and the column of each wanted field.

use std::borrow::Cow;

use tl_workspace::records::{Columns, NearMiss, cells, intended, loose};

use crate::{
    cli::batch::{
        plan::Plan,
        split::{Chunk, Splitter},
    },
    failure::Failure,
    output,
    report::printable,
};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many lines may stand above the header, and so are looked at.
const MOST_TITLE_LINES: usize = 20;

pub struct Header {
    pub delimiter: u8,
    /// How many cells it has.
    pub width: usize,
    pub columns: Columns,
    /// Where each of those stands. An optional one may be absent.
    pub inputs: Vec<Option<usize>>,
    pub kept: Vec<usize>,
    pub near_misses: Vec<NearMiss>,
}

impl Header {
    pub fn read(plan: &Plan, file: &str, splitter: &mut Splitter) -> Result<Self, Failure> {
        let (mut chunk, mut closest) = (Chunk::default(), None::<Reading>);
        for _ in 0..=MOST_TITLE_LINES {
            splitter.take(1, &mut chunk)?;
            if chunk.records.is_empty() {
                break;
            }
            let line = String::from_utf8_lossy(&chunk.text);
            let readings = DELIMITERS
                .iter()
                .rev()
                .filter_map(|&delimiter| Reading::of(&line, delimiter, plan));
            let Some(reading) = readings.max_by_key(Reading::merit) else { continue };
            if reading.missing().is_none() && (reading.merit().0 > 0 || reading.wanted.is_empty()) {
                splitter.start_rows(reading.delimiter, reading.headings.len());
                return reading.into_header(file);
            }
            if closest.as_ref().is_none_or(|closest| reading.merit().0 > closest.merit().0) {
                closest = Some(reading);
            }
        }
        let Some(closest) = closest else {
            return Err(Failure::usage(format!("`{file}` has no header")));
        };
        let missing = closest.missing().or(closest.wanted.first()).map_or("", |name| name);
        Err(Failure::usage(format!("`{file}` has no column `{missing}`"))
            .with_help(format!("its columns are `{}`", closest.headings.join("`, `"))))
    }
}

/// A line taken for the header, with one delimiter.
struct Reading {
    delimiter: u8,
    headings: Vec<String>,
    columns: Columns,
    /// The names of those, and then of the kept fields.
    wanted: Vec<String>,
    /// The positions that may be each of them.
    positions: Vec<Vec<usize>>,
}

impl Reading {
    fn of(line: &str, delimiter: u8, plan: &Plan) -> Option<Self> {
        let headings = Vec::from_iter(cells(line, delimiter)?.into_iter().map(Cow::into_owned));
        let columns = Columns::new(plan.inputs(), &headings);
        let wanted = columns.wanted.iter().map(|column| &column.name).chain(plan.keep);
        let wanted = Vec::from_iter(wanted.cloned());
        let loose_headings = Vec::from_iter(headings.iter().map(|heading| loose(heading)));
        let positions = |headings: &[String], name: &str| {
            Vec::from_iter((0..headings.len()).filter(|&column| headings[column] == name))
        };
        let positions = wanted.iter().map(|name| match positions(&headings, name) {
            exact if !exact.is_empty() => exact,
            _ => {
                let mut alike = positions(&loose_headings, &loose(name));
                alike.retain(|&column| !wanted.contains(&headings[column]));
                alike
            }
        });
        Some(Self { delimiter, positions: positions.collect(), headings, columns, wanted })
    }

    /// The first field that must have a column, and has none.
    fn missing(&self) -> Option<&String> {
        let is_optional =
            |field: usize| self.columns.wanted.get(field).is_some_and(|it| it.ty.holds_null());
        let mut fields = 0..self.wanted.len();
        let field = fields.find(|&field| self.positions[field].is_empty() && !is_optional(field));
        field.map(|field| &self.wanted[field])
    }

    /// The fields found, and then the cells.
    fn merit(&self) -> (usize, usize) {
        (self.positions.iter().filter(|found| !found.is_empty()).count(), self.headings.len())
    }

    /// A heading that no field has taken, and that is almost `name`.
    fn near_miss(&self, name: &str) -> Option<&String> {
        let is_free =
            |column: &usize| !self.positions.iter().flatten().any(|taken| taken == column);
        let mut free =
            (0..self.headings.len()).filter(is_free).map(|column| &self.headings[column]);
        free.find(|heading| intended(heading, [name].into_iter()).is_some())
    }

    fn into_header(self, file: &str) -> Result<Header, Failure> {
        let mut near_misses = Vec::new();
        for (name, positions) in self.wanted.iter().zip(&self.positions) {
            match positions[..] {
                [] => match self.near_miss(name) {
                    Some(heading) => near_misses.push(NearMiss::new(heading, name)),
                    None => output::message(printable(&format!(
                        "note: `{file}` has no column `{name}`, so it is null"
                    ))),
                },
                [_] => {}
                [first, second, ..] => {
                    let (first, second) = (first + 1, second + 1);
                    return Err(Failure::usage(format!(
                        "columns {first} and {second} of `{file}` are both `{name}`"
                    ))
                    .with_help("rename or remove one"));
                }
            }
        }
        let mut inputs = Vec::from_iter(self.positions.iter().map(|found| found.first().copied()));
        let kept = inputs.split_off(self.columns.wanted.len()).into_iter().flatten().collect();
        Ok(Header {
            delimiter: self.delimiter,
            width: self.headings.len(),
            columns: self.columns,
            inputs,
            kept,
            near_misses,
        })
    }
}
