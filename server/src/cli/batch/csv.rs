//! CSV: read as people save it, and written in its one standard form.

mod header;
mod spelling;
mod write;

use std::{borrow::Cow, io};

use tl_program::{Type, Value};
use tl_workspace::{
    call::{Refusal, Runner},
    records::{Conventions, Sample, cells},
};

pub use self::spelling::Spelling;
use self::{
    header::Header,
    write::{write_cells, write_headings, write_text},
};
use super::{
    pipeline::Dialect,
    plan::Plan,
    split::{Record, Splitter},
};
use crate::failure::Failure;

/// How many of the first records may show what a comma or a date means.
const SAMPLE_RECORDS: usize = 1_000;

pub struct Csv<'command> {
    plan: &'command Plan<'command>,
    header: Header,
    conventions: Conventions,
    output_types: Vec<Type>,
    /// The most cells that a record may have, if those past the header's are empty.
    padded_width: usize,
}

impl<'command> Csv<'command> {
    /// Reads the header.
    pub fn new(
        plan: &'command Plan,
        name: &str,
        splitter: &mut Splitter,
        spelling: &Spelling,
    ) -> Result<Self, Failure> {
        let header = Header::read(plan, name, splitter)?;
        let start = splitter.start()?;
        // A line that has no end yet may be cut short.
        let lines = start.split_inclusive(['\n', '\r']).filter(|line| line.ends_with(['\n', '\r']));
        let rows = lines.filter_map(|line| cells(line, header.delimiter));
        let rows = rows.filter(|row| row.iter().any(|cell| !cell.is_empty()));
        let rows = Vec::from_iter(rows.take(SAMPLE_RECORDS));
        let padded_width = padded_width(&header, &rows);
        let samples = rows.iter().filter(|row| fits(row, header.width, padded_width)).map(|row| {
            let cell = |column: &Option<usize>| row.get((*column)?).map(|cell| &**cell);
            Sample::from_iter(
                header.inputs.iter().map(cell).zip(header.columns.wanted.iter().map(|it| &it.ty)),
            )
        });
        let conventions = Conventions::new(
            spelling.marks(),
            spelling.date_order(),
            header.delimiter,
            &Vec::from_iter(samples),
        );
        Ok(Self { plan, header, conventions, output_types: plan.output_types(), padded_width })
    }

    /// The first line of the results.
    pub fn header(&self) -> Vec<u8> {
        let mut line = Vec::new();
        self.plan.keep.iter().for_each(|name| write_headings(name, &Type::Text, &mut line));
        for (name, ty) in self.plan.outputs.iter().zip(&self.output_types) {
            write_headings(name, ty, &mut line);
        }
        if self.plan.lists_rules {
            line.extend_from_slice(b"rules,");
        }
        line.extend_from_slice(b"error\n");
        line
    }

    fn read_arguments(
        &self,
        row: &[Cow<'_, str>],
        arguments: &mut Vec<Value>,
    ) -> Result<(), Refusal> {
        let (found, wanted) = (row.len(), self.header.width);
        if !fits(row, wanted, self.padded_width) {
            let delimiter = char::from(self.header.delimiter).escape_default();
            return Err(Refusal::bad_input(format!(
                "the record has {found} cells, but the header {wanted}; put quotes around a cell that holds `{delimiter}`"
            )));
        }
        self.plan.weigh(&self.header.near_misses)?;
        let cell = |wanted: usize| row.get(self.header.inputs[wanted]?).map(|cell| &**cell);
        self.header.columns.read(&cell, &self.conventions, arguments).map_err(Refusal::bad_input)
    }
}

fn fits(row: &[Cow<'_, str>], width: usize, padded_width: usize) -> bool {
    row.len() <= padded_width && row.iter().skip(width).all(|cell| cell.is_empty())
}

/// Some programs end every record with a delimiter, though not the header. But under
/// `id,age,note`, the record `1,1,500,` is an age of 1,500 that has pushed an empty note out.
fn padded_width(header: &Header, rows: &[Vec<Cow<'_, str>>]) -> usize {
    // No sound record ends in an empty cell then, so none can have been pushed out.
    let last_is_filled =
        header.columns.wanted.iter().zip(&header.inputs).any(|(input, &column)| {
            column == header.width.checked_sub(1)
                && matches!(input.ty, Type::Int | Type::Decimal | Type::Bool | Type::Date)
        });
    if last_is_filled {
        return usize::MAX;
    }
    let mut widths = Vec::from_iter(rows.iter().map(Vec::len));
    widths.sort_unstable();
    let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
    let is_padded = |row: &&Vec<_>| row.len() == usual && fits(row, header.width, usual);
    let padded = Vec::from_iter(rows.iter().filter(is_padded));
    let is_habit = padded.len() > 1
        && 2 * padded.len() > rows.len()
        && !padded.iter().all(|row| row.windows(2).any(|pair| may_be_one(pair, header.delimiter)));
    if is_habit { usual.max(header.width) } else { header.width }
}

/// Whether two cells may be the halves of a number such as `1,500`.
fn may_be_one(pair: &[Cow<'_, str>], delimiter: u8) -> bool {
    let digits = |cell: &str| cell.bytes().take_while(u8::is_ascii_digit).count();
    delimiter == b',' && pair[0].ends_with(|c: char| c.is_ascii_digit()) && digits(&pair[1]) == 3
}

impl Dialect for Csv<'_> {
    type Scratch = Vec<Value>;

    fn answer(
        &self,
        text: Result<&str, Refusal>,
        record: &Record,
        runner: &mut Runner,
        arguments: &mut Vec<Value>,
        out: &mut Vec<u8>,
    ) -> io::Result<bool> {
        let unclosed = || Refusal::bad_input("a quote is not closed where its cell ends");
        let row = text.and_then(|text| cells(text, self.header.delimiter).ok_or_else(unclosed));
        for &column in &self.header.kept {
            write_text(
                row.as_ref().ok().and_then(|row| row.get(column)).map_or("", |cell| cell),
                out,
            );
            out.push(b',');
        }
        let read = row.and_then(|row| self.read_arguments(&row, arguments));
        let has_run = read.is_ok();
        let outputs = read.and_then(|()| self.plan.run(runner, arguments));
        for (index, ty) in self.output_types.iter().enumerate() {
            write_cells(outputs.as_ref().map_or(&Value::Null, |outputs| &outputs[index]), ty, out)?;
        }
        let refusal = outputs.err();
        if self.plan.lists_rules {
            let rules = if has_run { runner.rules() } else { &[] };
            write_text(&rules.join("; "), out);
            out.push(b',');
        }
        if let Some(refusal) = &refusal {
            let (code, message) = refusal.code_and_message();
            let Record { number, line, .. } = record;
            write_text(&format!("{code}: record {number} (line {line}): {message}"), out);
        }
        out.push(b'\n');
        Ok(refusal.is_none())
    }
}
