//! Finds the header below any title, its delimiter, and the column of each wanted field.

use std::borrow::Cow;

use tl_program::Type;

use super::cells::cells;
use crate::{
    cli::batch::{
        near_miss::{self, loose},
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
    /// The column of each input. An optional one may have none.
    pub inputs: Vec<Option<usize>>,
    pub kept: Vec<usize>,
    /// Each input without a column, with the heading that probably misspells it.
    pub near_misses: Vec<(usize, String)>,
}

impl Header {
    pub fn read(plan: &Plan, file: &str, splitter: &mut Splitter) -> Result<Self, Failure> {
        let wanted = plan.inputs().iter().map(|input| &*input.name);
        let wanted = Vec::from_iter(wanted.chain(plan.keep.iter().map(String::as_str)));
        let is_optional = |field: usize| {
            plan.inputs().get(field).is_some_and(|input| matches!(input.ty, Type::Optional(_)))
        };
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
                .filter_map(|&delimiter| Reading::of(&line, delimiter, &wanted));
            let Some(reading) = readings.max_by_key(Reading::merit) else { continue };
            let is_complete = reading
                .columns
                .iter()
                .enumerate()
                .all(|(field, columns)| !columns.is_empty() || is_optional(field));
            if is_complete && (reading.merit().0 > 0 || wanted.is_empty()) {
                splitter.start_rows(reading.delimiter, reading.headings.len());
                return reading.into_header(&wanted, plan.inputs().len(), file);
            }
            if closest.as_ref().is_none_or(|closest| reading.merit().0 > closest.merit().0) {
                closest = Some(reading);
            }
        }
        let lacks = |field: &usize| {
            closest.as_ref().is_none_or(|closest| closest.columns[*field].is_empty())
        };
        let missing = (0..wanted.len()).filter(lacks).min_by_key(|&field| is_optional(field));
        let failure = Failure::usage(format!(
            "`{file}` has no column `{}`",
            missing.map_or("", |field| wanted[field])
        ));
        Err(match closest {
            Some(closest) => {
                failure.with_help(format!("its columns are `{}`", closest.headings.join("`, `")))
            }
            None => failure,
        })
    }
}

/// A line taken for the header, with one delimiter.
struct Reading {
    delimiter: u8,
    headings: Vec<String>,
    /// The columns that may be each wanted field.
    columns: Vec<Vec<usize>>,
}

impl Reading {
    fn of(line: &str, delimiter: u8, wanted: &[&str]) -> Option<Self> {
        let headings = Vec::from_iter(cells(line, delimiter)?.into_iter().map(Cow::into_owned));
        let loose_headings = Vec::from_iter(headings.iter().map(|heading| loose(heading)));
        let positions = |headings: &[String], name: &str| {
            Vec::from_iter((0..headings.len()).filter(|&column| headings[column] == name))
        };
        let columns = wanted.iter().map(|name| match positions(&headings, name) {
            exact if !exact.is_empty() => exact,
            _ => {
                let mut alike = positions(&loose_headings, &loose(name));
                alike.retain(|&column| !wanted.contains(&&*headings[column]));
                alike
            }
        });
        Some(Self { delimiter, columns: columns.collect(), headings })
    }

    /// The fields found, and then the cells.
    fn merit(&self) -> (usize, usize) {
        (self.columns.iter().filter(|columns| !columns.is_empty()).count(), self.headings.len())
    }

    /// A heading that no field has taken, and that is almost `name`.
    fn near_miss(&self, name: &str) -> Option<&String> {
        let is_free = |column: &usize| !self.columns.iter().flatten().any(|taken| taken == column);
        let mut free =
            (0..self.headings.len()).filter(is_free).map(|column| &self.headings[column]);
        free.find(|heading| near_miss::intended(heading, [name].into_iter()).is_some())
    }

    fn into_header(
        self,
        wanted: &[&str],
        input_count: usize,
        file: &str,
    ) -> Result<Header, Failure> {
        let mut near_misses = Vec::new();
        for (field, (name, columns)) in wanted.iter().zip(&self.columns).enumerate() {
            match columns[..] {
                [] => match self.near_miss(name) {
                    Some(heading) => near_misses.push((field, heading.clone())),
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
        let mut inputs =
            Vec::from_iter(self.columns.iter().map(|columns| columns.first().copied()));
        let kept = inputs.split_off(input_count).into_iter().flatten().collect();
        Ok(Header {
            delimiter: self.delimiter,
            width: self.headings.len(),
            inputs,
            kept,
            near_misses,
        })
    }
}
