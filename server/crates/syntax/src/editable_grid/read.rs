use super::{Comments, EditableGrid, EditableRule, Stub};
use crate::{Cell, Grid, Item, RowKind, Span};

impl EditableGrid {
    /// The cells of one of the item's grids; `None` if it is malformed, and so would lose some.
    pub fn read(item: &Item, grid: &Grid) -> Option<Self> {
        let layout = &grid.layout;
        let mut kinds = grid.rows.iter().map(|row| row.kind).filter(|&k| k != RowKind::Comment);
        let has_header =
            [kinds.next(), kinds.next()] == [RowKind::Cells, RowKind::Dashes].map(Some);
        if !has_header || !layout.ragged_rows.is_empty() {
            return None;
        }
        let text = |cell: Cell| if cell.is_blank() { "" } else { item.slice(cell.span) }.to_owned();
        let stubs =
            |lines: &[usize]| lines.iter().map(|&l| Stub::new(text(grid.stub(l)))).collect();
        let rule = |rule| {
            let cells = |lines: &[usize]| lines.iter().map(|&l| text(grid.cell(l, rule))).collect();
            let name = text(grid.rule_name(rule));
            EditableRule::new(name, cells(&layout.conditions), cells(&layout.actions))
        };
        let mut editable = Self {
            turned: layout.turned,
            corner: if layout.turned { String::new() } else { text(grid.rows[0].cell(0)) },
            comments: Comments::default(),
            conditions: stubs(&layout.conditions),
            actions: stubs(&layout.actions),
            rules: (0..grid.rule_count()).map(rule).collect(),
        };
        editable.read_comments(item, grid);
        Some(editable)
    }

    /// A comment belongs to its own line, or else to the next that holds a rule or a stub.
    fn read_comments(&mut self, item: &Item, grid: &Grid) {
        let text = |span: Span| {
            let text = &item.slice(span)["//".len()..];
            text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned()
        };
        let layout = &grid.layout;
        let owners: Vec<(&usize, &mut Comments)> = if self.turned {
            layout.rules.iter().zip(self.rules.iter_mut().map(|rule| &mut rule.comments)).collect()
        } else {
            let stubs = self.conditions.iter_mut().chain(&mut self.actions);
            let lines = layout.conditions.iter().chain(&layout.actions);
            lines.zip(stubs.map(|stub| &mut stub.comments)).collect()
        };
        let comments_of = |rows: &[crate::Row]| -> Vec<String> {
            rows.iter().filter_map(|row| row.comment).map(text).collect()
        };
        let mut next = 1;
        for (&line, comments) in owners {
            comments.above = comments_of(&grid.rows[next..line]);
            comments.beside = grid.rows[line].comment.map(text);
            next = line + 1;
        }
        self.comments.above = comments_of(&grid.rows[next..]);
        self.comments.beside = grid.rows[0].comment.map(text);
    }
}
