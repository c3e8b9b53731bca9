//! A table as rows of cells, which the writers of workbooks, CSV and Markdown lay out.

use std::ops::Range;

use tl_program::{ItemId, Value};

use crate::import::ColumnRole;

#[derive(Default)]
pub(super) struct Sheet {
    /// What its tab is called.
    pub name: String,
    pub title: String,
    pub hit: Option<String>,
    pub comments: Vec<String>,
    /// None for lines that are no table.
    pub columns: Vec<Column>,
    /// The header, and then the rules.
    pub rows: Vec<Vec<Cell>>,
    pub header_rows: usize,
    /// A row of the header that a workbook need not show.
    pub hidden_row: Option<usize>,
    /// The item of TL whose bytes the spans count; `None` if they are those of a DMN model.
    pub item: Option<ItemId>,
    /// The span of the whole table.
    pub extent: Range<usize>,
}

pub(super) struct Column {
    pub role: ColumnRole,
    /// The cells that a pick list offers.
    pub choices: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct Cell {
    pub text: String,
    pub constant: Option<Value>,
    pub span: Option<Range<usize>>,
}

impl Sheet {
    /// The line below the title.
    pub fn policy_line(&self) -> Option<String> {
        self.hit.as_ref().map(|hit| format!("Hit policy: {hit}"))
    }
}

impl Column {
    pub fn of(role: ColumnRole) -> Self {
        Self { role, choices: Vec::new() }
    }
}

impl Cell {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn at(text: String, span: Range<usize>) -> Self {
        Self { text, constant: None, span: Some(span) }
    }
}
