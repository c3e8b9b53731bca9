//! A table as it stands in its file, for those who show or edit it there.

use std::sync::Arc;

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

/// In a text file its origin is the whole field, with any quotes of CSV.
#[derive(Clone, Debug)]
pub struct SheetCell {
    pub text: Arc<str>,
    pub origin: Origin,
}
