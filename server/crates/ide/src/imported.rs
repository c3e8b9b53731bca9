//! The tables of a DMN file or a sheet, each linked to the TL grid that it became.
//!
//! The analysis speaks of the TL: its rules may be in another order, and a cell that is no plain
//! test has a column of its own there. A link tells which rule and column of the original is meant.

mod changes;

use std::ops::Range;

use rustc_hash::FxHashMap;
use tl_formats::edit::{BandEnd, Notation, Original, Role, SourceTable};
use tl_formats::import::{Format, Origin};
use tl_program::{Location, Program};
use tl_syntax::Span;
use tl_workspace::SourceFile;

pub(crate) use self::changes::Change;
pub use self::changes::simplified_original;
use crate::cursor::Placed;
use crate::grid::{GridView, Line, Lowered};

pub(crate) struct ImportedTable<'p> {
    pub(crate) original: Original<'p>,
    /// Among the original's tables.
    pub(crate) index: usize,
    pub(crate) source: SourceTable,
    /// A table with a cell that cannot be read has no TL.
    pub(crate) link: Option<Link<'p>>,
}

pub(crate) struct Link<'p> {
    pub(crate) view: GridView<'p>,
    pub(crate) lowered: Lowered<'p>,
    /// For each rule of the TL, that of the original.
    pub(crate) rules: Vec<Option<usize>>,
    /// For each condition and then each action of the TL, the original's columns. A band has two.
    columns: Vec<Range<usize>>,
}

/// `None` for a file of TL.
pub fn original_of(file: &SourceFile) -> Option<Original<'_>> {
    let (format, import) = file.format.zip(file.import.as_ref())?;
    Some(Original { name: file.name(), format, options: &file.options, import })
}

pub(crate) fn tables<'p>(program: &'p Program, original: Original<'p>) -> Vec<ImportedTable<'p>> {
    let unlinked = |(index, source)| ImportedTable { original, index, source, link: None };
    let mut tables: Vec<_> = original.tables().into_iter().enumerate().map(unlinked).collect();
    for view in Placed::all(program).flat_map(Placed::grids) {
        let (Some(lowered), Some(line)) = (view.lowered(), view.lines().next()) else { continue };
        let stub = origin_of(original, view.placed, view.syntax.stub(view.position(line)).span);
        let is_source = |table: &&mut ImportedTable<'p>| {
            let is_named =
                original.format != Format::Dmn && *table.source.name == *lowered.routine.name;
            table.link.is_none() && (is_named || table.source.origin.contains(&stub))
        };
        if let Some(table) = tables.iter_mut().find(is_source) {
            table.link = Some(Link::new(original, &table.source, view, lowered));
        }
    }
    tables
}

pub(crate) fn origin_of(original: Original<'_>, placed: Placed<'_>, span: Span) -> Origin {
    original.import.map.origin(placed.range(span).start)
}

impl<'p> Link<'p> {
    fn new(
        original: Original<'_>,
        source: &SourceTable,
        view: GridView<'p>,
        lowered: Lowered<'p>,
    ) -> Self {
        let origin = |span| origin_of(original, view.placed, span);
        let by_name: FxHashMap<&str, usize> =
            source.rules.iter().map(|it| &*it.name).zip(0..).collect();
        let written = source.rules.iter().take_while(|rule| !rule.is_else).count();
        let rule = |rule: &tl_program::ir::Rule| match origin(rule.span) {
            _ if rule.is_else => source.rules.iter().position(|rule| rule.is_else),
            Origin::Text(at) if original.format == Format::Dmn => {
                let is_before =
                    |origin: &Origin| matches!(origin, Origin::Text(it) if it.end <= at.start);
                Some(source.rules[..written].partition_point(|it| is_before(&it.origin)))
                    .filter(|&it| it < written)
            }
            _ => by_name.get(&*rule.name).copied(),
        };
        let columns = |line: Line| {
            let stub = origin(view.syntax.stub(view.position(line)).span);
            let role = if matches!(line, Line::Condition(_)) { Role::Input } else { Role::Output };
            let found = source
                .columns
                .iter()
                .position(|it| it.role == role && it.heading.origin.contains(&stub));
            let end = |column: usize| source.columns.get(column).and_then(|it| it.band_end);
            let is_band = |from: usize| {
                end(from) == Some(BandEnd::From) && end(from + 1) == Some(BandEnd::To)
            };
            match found {
                Some(from) if is_band(from) => from..from + 2,
                Some(to) if to > 0 && is_band(to - 1) => to - 1..to + 1,
                Some(column) => column..column + 1,
                None => 0..0,
            }
        };
        let rules = lowered.grid.rules.iter().map(rule).collect();
        Self { view, lowered, rules, columns: view.lines().map(columns).collect() }
    }

    pub(crate) fn columns_of(&self, line: Line) -> Range<usize> {
        self.columns[self.view.column_of(line)].clone()
    }

    pub(crate) fn line_of(&self, column: usize) -> Option<Line> {
        self.view.lines().find(|&line| self.columns_of(line).contains(&column))
    }

    pub(crate) fn holds(&self, location: Location) -> bool {
        location.item == self.view.placed.unit.id
    }
}

impl ImportedTable<'_> {
    pub(crate) fn notation(&self, column: usize) -> Notation<'_> {
        let linked = self.link.as_ref().and_then(|link| Some((link, link.line_of(column)?)));
        let cells = linked.into_iter().flat_map(|(link, line)| {
            let cell = move |(own, rule): (usize, &Option<usize>)| {
                Some(((*rule)?, link.view.text(link.view.cell(line, own))))
            };
            link.rules.iter().enumerate().filter_map(cell)
        });
        Notation::of(self.original.format, &self.source, column, cells)
    }

    /// The cells of a rule that tests nothing, and whose outputs are still to be written.
    pub(crate) fn blank_rule(&self) -> Vec<String> {
        let cell = |(index, column): (usize, &tl_formats::edit::SourceColumn)| match column.role {
            Role::Input => self.notation(index).any().to_owned(),
            Role::Output => crate::edit::UNFINISHED.to_owned(),
            Role::Note => String::new(),
        };
        self.source.columns.iter().enumerate().map(cell).collect()
    }
}
