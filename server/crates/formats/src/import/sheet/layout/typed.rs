//! The layout that `tl export` writes, in which nothing is left to guess.
//!
//! ```text
//! Table: Grade
//! Hit policy: first
//! // A comment
//! rule      score      (score - bonus)   grade =      note
//! type      int        int               text
//! allowed   [0..100]                     pass, fail
//! Fail      < 50       -                 fail         see the tutor
//! ```
//!
//! A heading in round brackets is a formula, and one in backticks a name, whatever it holds. A
//! column without a type holds notes.

use super::frame::Roles;
use super::{Arrangement, Found, Frame, RawTable, Search, Subject};
use crate::import::ImportFinding;
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;
use crate::naming::tidy_name;

impl Search<'_> {
    pub(super) fn typed_tables(&mut self, page: &Page) -> Found {
        let rows = page.rows();
        let headers: Vec<_> =
            (0..rows.len()).filter(|&index| is_header(page, rows[index])).collect();
        // A table starts at its title, and ends where the next one starts.
        let start = |&header: &usize| {
            let preamble =
                rows[..header].iter().rev().take_while(|&&row| page.written(row).count() == 1);
            let title =
                preamble.enumerate().find(|(_, row)| first_text(page, **row).starts_with("Table:"));
            header - title.map_or(0, |(above, _)| above + 1)
        };
        let mut starts: Vec<_> = headers.iter().map(start).chain([rows.len()]).collect();
        starts[0] = 0;
        let parts = headers.iter().zip(starts.windows(2));
        parts
            .map(|(&header, span)| {
                self.typed_table(
                    page,
                    &rows[span[0]..header],
                    &rows[header..span[1].max(header + 2)],
                )
            })
            .collect()
    }

    fn typed_table(
        &mut self,
        page: &Page,
        above: &[usize],
        rows: &[usize],
    ) -> Result<RawTable, ImportFinding> {
        let (header, types) = (rows[0], rows[1]);
        let allowed = rows.get(2).copied().filter(|&row| first_text(page, row) == "allowed");
        let body = rows[2 + usize::from(allowed.is_some())..].iter().copied();
        let (remarks, rules): (Vec<_>, Vec<_>) =
            body.partition(|&row| first_text(page, row).starts_with("//"));
        let columns = page.columns(rows);
        let mut roles = Roles::default();
        for &at in &columns[1..] {
            let heading = page.cell((header, at));
            match (page.get((types, at)), heading.text.strip_suffix('=')) {
                (Some(ty), _) if words::declared_type(&ty.text).is_none() => {
                    let help = "use int, decimal, bool, text, date, time or datetime";
                    return Err(ImportFinding::error(
                        ty.origin.clone(),
                        format!("`{}` is no type", ty.text),
                    )
                    .with_help(help));
                }
                (_, Some(name)) => roles.outputs.push((at, heading.reworded(name))),
                (Some(_), None) => roles.inputs.push((at, heading)),
                (None, None) => {
                    if !heading.is_any_of(words::NOTES) {
                        let message =
                            "this column has no type, so it is read as notes, and tests nothing";
                        self.findings.push(ImportFinding::warning(heading.origin.clone(), message));
                    }
                    roles.notes.push((at, heading));
                }
            }
        }
        let name =
            page.captions.heading.as_ref().map_or(page.name.clone(), |it| tidy_name(&it.text));
        let frame = Frame::new(page, name, Arrangement::Typed, header, rules);
        let mut table = self.table_with(
            Frame { names: Some(columns[0]), types: Some(types), allowed, ..frame },
            roles,
        )?;
        for line in &mut table.inputs {
            line.subject =
                if line.heading.text.starts_with('(') { Subject::Formula } else { Subject::Name };
        }
        // The apostrophe keeps a spreadsheet from taking a note for a formula.
        for note in table.rules.iter_mut().flat_map(|rule| &mut rule.notes) {
            if note
                .strip_prefix('\'')
                .is_some_and(|rest| rest.starts_with(['=', '+', '-', '@', '\'']))
            {
                note.remove(0);
            }
        }
        let lines = above.iter().chain(&remarks).filter_map(|&row| page.written(row).next());
        for cell in page.captions.lines.iter().chain(lines) {
            self.read_line(cell, &mut table);
        }
        Ok(table)
    }

    fn read_line(&mut self, cell: &Cell, table: &mut RawTable) {
        if let Some(name) = cell.text.strip_prefix("Table:") {
            table.name = tidy_name(name);
        } else if cell.text.starts_with("Hit policy:") {
            (table.hit, table.hit_cell) =
                (self.policy_in(&cell.text, &cell.origin), Some(cell.clone()));
        } else {
            table
                .comments
                .push(cell.text.strip_prefix("//").unwrap_or(&cell.text).trim().to_owned());
        }
    }
}

fn first_text(page: &Page, row: usize) -> &str {
    page.written(row).next().map_or("", |cell| &cell.text)
}

fn is_header(page: &Page, row: usize) -> bool {
    first_text(page, row) == "rule"
        && first_text(page, row + 1) == "type"
        && page.written(row).any(|heading| heading.text.ends_with('='))
        && page.written(row + 1).any(|cell| words::declared_type(&cell.text).is_some())
}
