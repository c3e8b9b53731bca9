//! Finds the rules, conditions and actions among a grid's rows.

use crate::{Cell, Row, RowKind, Span, SyntaxError};

/// Indices of rows and columns. The first row is the header, and the first column its counterpart.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// One rule a row, one stub a column.
    pub turned: bool,
    pub rules: Vec<usize>,
    pub conditions: Vec<usize>,
    pub actions: Vec<usize>,
    /// The rows with content where none can stand, in order.
    pub ragged_rows: Vec<usize>,
}

impl Layout {
    pub(crate) fn find(rows: &[Row], text: &str, syntax_errors: &mut Vec<SyntaxError>) -> Self {
        let header = &rows[0];
        if header.kind != RowKind::Cells {
            let message = "the first row of a grid must name its rules";
            syntax_errors.push(SyntaxError::grid(
                header.span,
                message,
                "add `| | R1 | R2 |` above it",
            ));
            return Self::default();
        }
        let second = rows[1..].iter().find(|row| row.kind != RowKind::Comment);
        if second.is_none_or(|row| row.kind != RowKind::Dashes) {
            let message = "a row of dashes must follow the first row of a grid";
            let help = "add `|---|---|` below it; a blank line above it would start a new grid";
            syntax_errors.push(SyntaxError::grid(header.span, message, help));
            return Self::default();
        }

        let named: Vec<usize> =
            (1..header.cells.len()).filter(|&column| !header.cells[column].is_blank()).collect();
        let leading = named.iter().zip(1..).take_while(|&(&column, place)| column == place).count();
        let corner = &text[header.cell(0).span.range()];
        // `Rule` may head the stubs of a plain grid, unless an empty column tells otherwise.
        let turned =
            corner == "rule" || corner.eq_ignore_ascii_case("rule") && leading < named.len();

        let mut layout = Self { turned, ..Self::default() };
        let mut dashes_seen = 0;
        for (index, row) in rows.iter().enumerate().skip(1) {
            dashes_seen += usize::from(row.kind == RowKind::Dashes);
            let problem = match row.kind {
                RowKind::Dashes => text_among_dashes(row, text),
                _ => cell_without_heading(header, row, turned),
            };
            if let Some(problem) = problem {
                syntax_errors.push(problem);
                layout.ragged_rows.push(index);
            }
            if row.kind != RowKind::Cells || row.cells.iter().all(|cell| cell.is_blank()) {
                continue;
            }
            match (turned, dashes_seen) {
                (true, _) => layout.rules.push(index),
                (false, 1) => layout.conditions.push(index),
                (false, _) => layout.actions.push(index),
            }
        }
        if turned {
            layout.conditions = named[..leading].to_vec();
            layout.actions = named[leading..].to_vec();
        } else {
            layout.rules = named;
        }
        layout
    }
}

fn text_among_dashes(row: &Row, text: &str) -> Option<SyntaxError> {
    let has_text = |cell: &&Cell| text[cell.span.range()].contains(char::is_alphanumeric);
    let cell = row.cells.iter().find(has_text)?;
    let message = "this row starts as a row of dashes, so this cell would be ignored";
    let help = "for a rule, write its name in the first cell; for a remark, use `//`";
    Some(SyntaxError::grid(cell.span, message, help))
}

fn cell_without_heading(header: &Row, row: &Row, turned: bool) -> Option<SyntaxError> {
    let is_loose = |(column, cell): &(usize, &Cell)| {
        *column > 0 && !cell.is_blank() && header.cell(*column).is_blank()
    };
    let (column, cell) = row.cells.iter().enumerate().find(is_loose)?;
    let heading = if turned { "stub" } else { "rule name" };
    Some(if column >= header.cells.len() {
        let span = Span { start: cell.span.start, end: row.span.end };
        let (found, expected) = (row.cells.len(), header.cells.len());
        let message = format!("this row has {found} cells, but the first row has {expected}");
        SyntaxError::grid(
            span,
            message,
            format!("remove a `|`, or add a {heading} to the first row"),
        )
    } else {
        let message = format!("this cell has no {heading} above it");
        SyntaxError::grid(cell.span, message, format!("add or remove a `|`, or add the {heading}"))
    })
}
