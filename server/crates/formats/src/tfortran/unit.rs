//! A file as program units, each a list of lines, tables and grids.

use std::rc::Rc;

use tl_program::{Code, Limits};
use tl_syntax::LineIndex;

use super::declarations::Declarations;
use super::grid::Grid;
use super::line::{Directive, Label, Line, Piece, Transfer, squeezed};
use super::names::Names;
use crate::finding::{ImportFinding, check_size};

/// A main program, a subroutine or a function. Labels and tables are local to it.
#[derive(Default)]
pub(super) struct Unit<'text> {
    pub parts: Vec<Part<'text>>,
    pub names: Names,
}

pub(super) enum Part<'text> {
    /// FORTRAN or a comment, which passes through.
    Plain(Line<'text>),
    /// A statement with `@ DO` or `@ GO TO`.
    Transfer(Option<Label>, Piece),
    /// A label before a directive.
    Label(Label, Piece),
    TableStart(String, Piece),
    TableEnd(String),
    Grid(Grid),
}

#[derive(Default)]
struct Reader<'text> {
    units: Vec<Unit<'text>>,
    parts: Vec<Part<'text>>,
    table: Option<(String, Piece)>,
    grid: Option<Grid>,
    in_actions: bool,
    /// How many errors there were when the grid started.
    earlier_errors: usize,
    errors: Vec<ImportFinding>,
    warnings: Vec<ImportFinding>,
    /// The declarations of the unit whose `CONTAINS` is being read.
    host: Option<Rc<Declarations>>,
}

pub(super) fn read<'text>(
    text: &'text str,
    limits: &Limits,
    errors: &mut Vec<ImportFinding>,
    warnings: &mut Vec<ImportFinding>,
) -> Vec<Unit<'text>> {
    let index = LineIndex::new(text);
    let mut reader = Reader::default();
    for bytes in (1..=index.line_count())
        .map(|line| index.line_range(line))
        .filter(|line| line.start < text.len())
    {
        reader.line(Line { text: &text[bytes.clone()], start: bytes.start }, limits);
    }
    reader.end_unit(limits);
    errors.append(&mut reader.errors);
    warnings.append(&mut reader.warnings);
    reader.units
}

impl<'text> Reader<'text> {
    fn line(&mut self, line: Line<'text>, limits: &Limits) {
        if line.is_comment() {
            return self.parts.push(Part::Plain(line));
        }
        let statement = line.statement();
        if let Some(directive) = line.directive() {
            return self.directive(directive, line, limits);
        }
        let ends_unit = !line.is_continuation() && is_unit_end(&statement.text);
        match &mut self.grid {
            Some(grid) if !ends_unit => {
                self.warnings.extend(grid.hidden_entry(line));
                self.errors.extend(grid.add_row(line, self.in_actions).err())
            }
            _ if Transfer::of(&statement.text).is_none() => {
                self.parts.push(Part::Plain(line));
                if ends_unit {
                    self.end_unit(limits);
                }
            }
            _ if line.is_continuation() => {
                self.error(
                    &statement,
                    "a statement with `@` must fit on one line",
                    "it may be longer than 72 columns",
                );
            }
            _ => self.parts.push(Part::Transfer(line.label().0, statement)),
        }
    }

    fn directive(&mut self, directive: Directive, line: Line<'text>, limits: &Limits) {
        let statement = line.statement();
        let in_grid = self.grid.is_some();
        if !matches!(directive, Directive::Action | Directive::Unknown) {
            self.end_grid(limits);
        }
        self.parts.extend(line.label().0.map(|label| Part::Label(label, statement.clone())));
        match (directive, &self.table) {
            (Directive::Table(name), _) => {
                self.end_table(false);
                self.parts.push(Part::TableStart(name.clone(), statement.clone()));
                self.table = Some((name, statement));
            }
            (Directive::Unknown, _) => {
                let help = "write @ TABLE name, @ CONDITION /, @ ACTION, @ END ACTION, @ END, @ DO name or @ GO TO name";
                self.error(&statement, "this is no statement of TFORTRAN", help);
            }
            (_, None) => self.error(
                &statement,
                "this stands outside any table",
                "start one with `@ TABLE name`",
            ),
            (Directive::Condition, Some((name, _))) => {
                self.earlier_errors = self.errors.len();
                self.grid = Some(Grid::new(name.clone(), line, &mut self.errors));
            }
            (Directive::Action, _) if in_grid && !self.in_actions => self.in_actions = true,
            (Directive::EndAction, _) if in_grid => {}
            (Directive::End, _) => self.end_table(true),
            (Directive::Action | Directive::EndAction, _) => {
                self.error(
                    &statement,
                    "this follows no conditions",
                    "start a grid with `@ CONDITION / R1 R2`",
                );
            }
        }
    }

    fn end_grid(&mut self, limits: &Limits) {
        self.in_actions = false;
        let Some(grid) = self.grid.take() else { return };
        let rows = grid.conditions.len().max(grid.actions.len());
        self.errors.extend(check_size(grid.rules.len(), rows, &grid.origin, limits).err());
        if self.errors.len() == self.earlier_errors {
            grid.check(&mut self.errors);
        }
        if self.errors.len() == self.earlier_errors {
            self.parts.push(Part::Grid(grid));
        }
    }

    fn end_table(&mut self, is_written: bool) {
        let Some((name, start)) = self.table.take() else { return };
        if !is_written {
            self.error(&start, &format!("the table `{name}` has no end"), "end it with `@ END`");
        }
        self.parts.push(Part::TableEnd(name));
    }

    fn end_unit(&mut self, limits: &Limits) {
        self.end_grid(limits);
        self.end_table(false);
        let parts = std::mem::take(&mut self.parts);
        // After a broken row, labels and tables would seem to be missing.
        let mut errors = Vec::new();
        let names = Names::of(&parts, self.host.clone(), &mut errors);
        match &names.statements[..] {
            [.., (_, last)] if last == "CONTAINS" && self.host.is_none() => {
                self.host = Some(names.declarations.clone());
            }
            // Only the host's own `END` stands alone.
            [_] => self.host = None,
            _ => {}
        }
        if self.errors.is_empty() {
            self.errors = errors;
        }
        self.units.push(Unit { parts, names });
    }

    fn error(&mut self, at: &Piece, message: &str, help: &str) {
        self.errors.push(
            ImportFinding::new(Code::SyntaxError, at.origin.clone(), message).with_help(help),
        );
    }
}

fn is_unit_end(statement: &str) -> bool {
    // Columns 73 to 80 may hold a card's number.
    let words = squeezed(&statement[..statement.floor_char_boundary(66)]);
    let kinds = ["ENDPROGRAM", "ENDSUBROUTINE", "ENDFUNCTION", "ENDMODULE", "ENDBLOCKDATA"];
    words == "END"
        || words == "CONTAINS"
        || !words.contains('=') && kinds.iter().any(|kind| words.starts_with(kind))
}
