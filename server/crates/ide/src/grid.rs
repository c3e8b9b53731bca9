//! A grid's text beside its meaning, and the cell at an offset.

use tl_program::Location;
use tl_program::ir::{self, Routine};
use tl_program::vocabulary::is_else_name;
use tl_syntax::{Cell, Grid, Row, RowKind, Section, Span, Token};

use crate::cursor::{Cursor, LINE_ENDS, Placed, root_text};

#[derive(Clone, Copy)]
pub(crate) struct GridView<'p> {
    pub(crate) placed: Placed<'p>,
    /// Among the item's grids.
    pub(crate) index: usize,
    pub(crate) syntax: &'p Grid,
}

/// A grid as lowered, in its routine.
#[derive(Clone, Copy)]
pub(crate) struct Lowered<'p> {
    pub(crate) routine: &'p Routine,
    pub(crate) grid: &'p ir::Grid,
}

/// A stub with its cells, by its number among the conditions or the actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Condition(usize),
    Action(usize),
}

impl Lowered<'_> {
    pub(crate) fn rule_named(self, name: &str) -> Option<usize> {
        self.grid.rules.iter().position(|rule| *rule.name == *name)
    }

    /// A grid needs some rule, and an action's label needs the one that it runs.
    pub(crate) fn can_lose_rule(self, rule: usize) -> bool {
        let mut labels = self.grid.actions.iter().filter_map(|action| action.label);
        self.grid.rules.len() > 1 && labels.all(|(_, runs)| runs != rule)
    }
}

impl Line {
    pub(crate) fn section_and_row(self) -> (Section, usize) {
        match self {
            Self::Condition(row) => (Section::Conditions, row),
            Self::Action(row) => (Section::Actions, row),
        }
    }
}

impl<'p> GridView<'p> {
    pub(crate) fn all(placed: Placed<'p>) -> Vec<Self> {
        let grids = placed.item().grids.iter().enumerate();
        grids.map(|(index, syntax)| Self { placed, index, syntax }).collect()
    }

    /// A grid in a phrase has a meaning only where the phrase is used.
    pub(crate) fn lowered(self) -> Option<Lowered<'p>> {
        self.placed.unit.routines.iter().find_map(|routine| {
            let grid = routine.grids().into_iter().find(|grid| grid.source == Some(self.index))?;
            Some(Lowered { routine, grid })
        })
    }

    /// Whether it has stubs, and every cell stands under a heading.
    pub(crate) fn is_regular(self) -> bool {
        self.lines().next().is_some() && self.syntax.layout.ragged_rows.is_empty()
    }

    /// The conditions, then the actions.
    pub(crate) fn lines(self) -> impl Iterator<Item = Line> {
        let layout = &self.syntax.layout;
        let conditions = (0..layout.conditions.len()).map(Line::Condition);
        conditions.chain((0..layout.actions.len()).map(Line::Action))
    }

    /// The line's number in the syntax.
    pub(crate) fn position(self, line: Line) -> usize {
        match line {
            Line::Condition(index) => self.syntax.layout.conditions[index],
            Line::Action(index) => self.syntax.layout.actions[index],
        }
    }

    /// The line's number among the conditions and then the actions.
    pub(crate) fn column_of(self, line: Line) -> usize {
        match line {
            Line::Condition(index) => index,
            Line::Action(index) => self.syntax.layout.conditions.len() + index,
        }
    }

    /// The rule and the line of the one cell that `location` lies in.
    pub(crate) fn cell_at(self, location: Location) -> Option<(usize, Line)> {
        let Location { item, span } = location;
        let cursor = Cursor { placed: self.placed, offset: span.start };
        let at = (item == self.placed.unit.id).then(|| cursor.in_grid())??;
        (at.view.index == self.index && at.cell().span.contains(span))
            .then_some((at.rule()?, at.line()?))
    }

    /// The actions of a new rule. A label belongs to the one rule that runs its action already.
    pub(crate) fn unfinished_actions(self) -> Vec<String> {
        let cell = |row| {
            if self.label(Line::Action(row)).is_some() { "" } else { crate::edit::UNFINISHED }
        };
        (0..self.syntax.layout.actions.len()).map(|row| cell(row).to_owned()).collect()
    }

    pub(crate) fn cell(self, line: Line, rule: usize) -> Cell {
        self.syntax.cell(self.position(line), rule)
    }

    pub(crate) fn text(self, cell: Cell) -> &'p str {
        if cell.is_blank() { "" } else { self.placed.slice(cell.span) }
    }

    pub(crate) fn label(self, line: Line) -> Option<Token> {
        self.syntax.split_stub(self.position(line)).0
    }

    /// The stub's tokens after its label.
    pub(crate) fn stub(self, line: Line) -> &'p [Token] {
        self.syntax.split_stub(self.position(line)).1
    }

    pub(crate) fn stub_text(self, line: Line) -> &'p str {
        let span = self.stub(line).iter().map(|token| token.span).reduce(Span::cover);
        span.map_or("", |span| self.placed.slice(span))
    }

    /// Whether an action's stub leaves nothing for its cells to add, as far as its end shows.
    pub(crate) fn is_whole_statement(self, line: Line) -> bool {
        let text = &self.placed.item().text;
        let is_open =
            |last: &Token| last.continues_line(None, text) || last.spelling(text) == "goto";
        self.stub(line).last().is_some_and(|last| !is_open(last))
    }

    pub(crate) fn rule_name(self, rule: usize) -> &'p str {
        self.text(self.syntax.rule_name(rule))
    }

    pub(crate) fn is_else(self, rule: usize) -> bool {
        is_else_name(self.rule_name(rule))
    }
}

/// A place between two bars, or after the last.
#[derive(Clone, Copy)]
pub(crate) struct GridCursor<'p> {
    pub(crate) view: GridView<'p>,
    row: usize,
    column: usize,
}

impl<'p> GridCursor<'p> {
    pub(crate) fn at(cursor: Cursor<'p>) -> Option<Self> {
        let Cursor { placed, offset } = cursor;
        let view = *placed.grids().iter().rfind(|view| view.syntax.span.start <= offset)?;
        let rows = &view.syntax.rows;
        let row = rows.partition_point(|row| row.span.start <= offset).checked_sub(1)?;
        let to_cursor =
            placed.start + rows[row].span.start as usize..placed.start + offset as usize;
        if root_text(placed.program).get(to_cursor)?.contains(LINE_ENDS) {
            return None;
        }
        let is_closed_before = |cell: &Cell| {
            let rest = &placed.item().text[cell.span.end as usize..rows[row].span.end as usize];
            rest.find('|').is_some_and(|bar| cell.span.end + (bar as u32) < offset)
        };
        Some(Self { view, row, column: rows[row].cells.partition_point(is_closed_before) })
    }

    pub(crate) fn row(self) -> &'p Row {
        &self.view.syntax.rows[self.row]
    }

    pub(crate) fn cell(self) -> Cell {
        self.row().cell(self.column)
    }

    pub(crate) fn rule(self) -> Option<usize> {
        self.view.syntax.layout.rules.binary_search(&self.coordinates()?.1).ok()
    }

    pub(crate) fn line(self) -> Option<Line> {
        let (layout, (line, _)) = (&self.view.syntax.layout, self.coordinates()?);
        let condition = layout.conditions.binary_search(&line).map(Line::Condition);
        condition.or_else(|_| layout.actions.binary_search(&line).map(Line::Action)).ok()
    }

    /// The line's number in the syntax, then the rule's.
    fn coordinates(self) -> Option<(usize, usize)> {
        let (row, column) = (self.row, self.column);
        let coordinates =
            if self.view.syntax.layout.turned { (column, row) } else { (row, column) };
        (self.row().kind == RowKind::Cells).then_some(coordinates)
    }
}
