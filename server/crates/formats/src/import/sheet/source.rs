//! A table as it stands in its file, for those who show or edit it there.

use std::sync::Arc;

use super::layout::{Arrangement, Line, RawTable};
use super::page::Cell;
use crate::import::{HitPolicy, Origin};

/// A table that was found, even if one of its cells then cannot be read.
#[derive(Clone, Debug)]
pub struct SheetTable {
    /// As the TL table is called.
    pub name: String,
    pub origin: Origin,
    pub hit: HitPolicy,
    /// The corner or the title that states the policy.
    pub hit_cell: Option<SheetCell>,
    /// What parts the cells, in a CSV or TSV file.
    pub separator: Option<u8>,
    pub decimal_comma: bool,
    pub columns: Vec<SheetColumn>,
    /// As in TL, but in the file's order. The else rule is `else`.
    pub rule_names: Vec<String>,
    /// Whether each rule is one row or column, whose cells stand for themselves. The tables of
    /// Drools and cross tables are not: their cells here are as read, not as written.
    pub is_editable: bool,
}

/// A column, or a row where rules are columns.
#[derive(Clone, Debug)]
pub struct SheetColumn {
    pub role: ColumnRole,
    pub heading: SheetCell,
    /// One for each rule. In a cross table, several rules share a cell.
    pub cells: Vec<SheetCell>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Name,
    Input,
    /// The lower end of a band or a threshold: a plain value, in whose place no test can stand.
    From,
    /// The upper end, likewise.
    To,
    Output,
    Note,
}

/// In a text file its origin is the whole field, with any quotes of CSV. That of a blank cell is
/// empty, and lies in its field, or at the end of a row that is too short to have one.
#[derive(Clone, Debug)]
pub struct SheetCell {
    pub text: Arc<str>,
    pub origin: Origin,
}

impl SheetTable {
    pub(super) fn of(table: &RawTable, hit: HitPolicy, decimal_comma: bool) -> Self {
        let column = |role, line: &Line| SheetColumn {
            role,
            heading: SheetCell::of(&line.heading),
            cells: line.cells.iter().map(SheetCell::of).collect(),
        };
        let roles = [
            (ColumnRole::Name, table.names.as_slice()),
            (ColumnRole::Input, &table.inputs),
            (ColumnRole::Output, &table.outputs),
            (ColumnRole::Note, &table.notes),
        ];
        let lines =
            roles.into_iter().flat_map(|(role, lines)| lines.iter().map(move |l| (role, l)));
        Self {
            name: table.name.clone(),
            origin: table.origin.clone(),
            hit,
            hit_cell: table.hit_cell.as_ref().map(SheetCell::of),
            separator: table.separator,
            decimal_comma,
            columns: lines.map(|(role, line)| column(role, line)).collect(),
            rule_names: Vec::new(),
            is_editable: !matches!(table.arrangement, Arrangement::Cross | Arrangement::Drools),
        }
    }

    /// Gives the column under the heading at `origin` another role.
    pub(super) fn set_role(&mut self, origin: &Origin, role: ColumnRole) {
        let column = self.columns.iter_mut().find(|column| column.heading.origin == *origin);
        column.into_iter().for_each(|column| column.role = role);
    }
}

impl SheetCell {
    fn of(cell: &Cell) -> Self {
        Self { text: cell.text.clone(), origin: cell.origin.clone() }
    }
}
