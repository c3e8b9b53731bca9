//! CSV: read as people save it, and written in its one standard form.

mod header;
mod spelling;
mod write;

use std::{borrow::Cow, io};

use tl_program::{Type, Value};
use tl_workspace::{
    RowWidth,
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
    width: RowWidth,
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
        let last_type = header
            .columns
            .wanted
            .iter()
            .zip(&header.inputs)
            .find_map(|(input, &column)| (column? + 1 == header.width).then_some(&input.ty));
        let width = RowWidth::new(header.width, header.delimiter, last_type, &rows);
        let samples = rows.iter().filter(|row| width.fits(row)).map(|row| {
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
        Ok(Self { plan, header, conventions, output_types: plan.output_types(), width })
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
        self.width.check(row).map_err(Refusal::bad_input)?;
        self.plan.check_spelling(&self.header.near_misses)?;
        let cell = |wanted: usize| row.get(self.header.inputs[wanted]?).map(|cell| &**cell);
        self.header.columns.read(&cell, &self.conventions, arguments).map_err(Refusal::bad_input)
    }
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
