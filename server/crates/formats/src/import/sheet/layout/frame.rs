//! A table with one rule a row, on its way from a page to a [`RawTable`].

use super::{Arrangement, Line, RawTable, RuleHead, Search};
use crate::finding::check_size;
use crate::import::sheet::page::{Budget, Cell, Page};
use crate::import::sheet::words;
use crate::import::{ImportFinding, Origin};
use crate::naming::tidy_name;

/// Columns, each with its heading.
pub(super) type Columns = Vec<(usize, Cell)>;

pub(super) struct Frame<'page> {
    pub page: &'page Page,
    pub name: String,
    pub arrangement: Arrangement,
    /// The column of the rules' names.
    pub names: Option<usize>,
    /// The other columns.
    pub columns: Columns,
    /// The row of words such as `Inputs` and `Outputs` above the header.
    pub groups: Option<usize>,
    pub header: usize,
    /// The rows of types and of allowed values.
    pub types: Option<usize>,
    pub allowed: Option<usize>,
    pub rules: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Roles {
    pub inputs: Columns,
    pub outputs: Columns,
    pub notes: Columns,
    pub is_guessed: bool,
}

impl<'page> Frame<'page> {
    pub fn new(
        page: &'page Page,
        name: String,
        arrangement: Arrangement,
        header: usize,
        rules: Vec<usize>,
    ) -> Self {
        let (names, groups, types, allowed) = (None, None, None, None);
        Self {
            page,
            name,
            arrangement,
            names,
            columns: Vec::new(),
            groups,
            header,
            types,
            allowed,
            rules,
        }
    }
}

impl Search<'_> {
    /// The table, with the roles that its headings and borders suggest.
    pub(super) fn table(&mut self, mut frame: Frame<'_>) -> Result<RawTable, ImportFinding> {
        self.check_area(frame.rules.len(), frame.columns.len(), &frame.origin())?;
        let first = frame.first_column();
        let roles = self.roles(&mut frame)?;
        self.assemble(frame, first, roles)
    }

    /// The table, where its layout states the roles.
    pub(super) fn table_with(
        &mut self,
        frame: Frame<'_>,
        roles: Roles,
    ) -> Result<RawTable, ImportFinding> {
        let width = roles.inputs.len() + roles.outputs.len() + roles.notes.len();
        self.check_area(frame.rules.len(), width, &frame.origin())?;
        let first = frame.names.or(roles.inputs.first().map(|(at, _)| *at)).unwrap_or(1);
        self.assemble(frame, first, roles)
    }

    pub(super) fn check_area(
        &self,
        rules: usize,
        columns: usize,
        origin: &Origin,
    ) -> Result<(), ImportFinding> {
        // Half the columns may be outputs and notes, which have no limit of their own.
        let too_many = Some(columns).filter(|&count| count / 2 > self.limits.conditions);
        check_size(rules, too_many.map_or(0, |count| count - 1), origin, self.limits)?;
        if rules.saturating_mul(columns) > self.limits.file_bytes / Budget::CELL_BYTES {
            let what = "with its blanks, this table has too many bytes";
            return Err(ImportFinding::limit(
                origin.clone(),
                what,
                self.limits.file_bytes,
                "file-bytes",
            ));
        }
        Ok(())
    }

    fn assemble(
        &self,
        frame: Frame<'_>,
        first: usize,
        roles: Roles,
    ) -> Result<RawTable, ImportFinding> {
        let page = frame.page;
        let origin = page.cell((frame.header, first)).origin;
        check_size(0, roles.inputs.len(), &origin, self.limits)?;
        let line = |((column, heading), cells): ((usize, Cell), _)| {
            let under = |row: Option<usize>| page.get((row?, column)).filter(|cell| !cell.is_copy);
            Line {
                declared: under(frame.types).and_then(|cell| words::declared_type(&cell.text)),
                expects_value: under(frame.types)
                    .is_some_and(|cell| cell.text.ends_with(words::OR_EMPTY)),
                allowed: under(frame.allowed).cloned(),
                ..Line::new(heading, cells)
            }
        };
        let lines = |columns: Columns| {
            let numbers: Vec<_> = columns.iter().map(|(at, _)| *at).collect();
            let cells = page.cells_by_column(&frame.rules, &numbers);
            columns.into_iter().zip(cells).map(line).collect::<Vec<_>>()
        };
        let names = frame.names.map(|column| (column, page.cell((frame.header, column))));
        let names = lines(names.into_iter().collect()).pop();
        let notes = lines(roles.notes);
        let head = |(index, &row): (usize, &usize)| {
            let name = names
                .as_ref()
                .map(|names| tidy_name(names.cells[index].text.trim_matches(['"', '`'])));
            let notes = notes.iter().map(|line| &line.cells[index]).filter(|note| !note.is_blank());
            RuleHead {
                name: name.filter(|name| !name.is_empty()),
                origin: page.cell((row, first)).origin,
                notes: notes.map(|note| note.text.to_string()).collect(),
            }
        };
        Ok(RawTable {
            rules: frame.rules.iter().enumerate().map(head).collect(),
            inputs: lines(roles.inputs),
            outputs: lines(roles.outputs),
            has_guessed_output: roles.is_guessed,
            names,
            notes,
            ..RawTable::new(frame.name.clone(), origin, frame.arrangement, page)
        })
    }
}

impl Frame<'_> {
    fn first_column(&self) -> usize {
        self.names.into_iter().chain(self.columns.first().map(|(at, _)| *at)).min().unwrap_or(1)
    }

    fn origin(&self) -> Origin {
        self.page.cell((self.header, self.first_column())).origin
    }
}
