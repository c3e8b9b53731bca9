//! Writes tests that reach every rule of a table.

use tl_analysis::generate;
use tl_engine::Engine;
use tl_program::{Program, RoutineId};
use tl_syntax::line_end_of;

use super::Action;
use crate::{
    cursor::{Cursor, line_at, root_text},
    edit,
};

/// Offered on the first line of a table.
pub(super) fn action(program: &Program, offset: usize) -> Option<Action<'_>> {
    let (placed, text) = (Cursor::at(program, offset)?.placed, root_text(program));
    let is_on_first_line = line_at(text, offset).contains(&placed.range(placed.item().span).start);
    let routine =
        placed.unit.routines.first().filter(|it| is_on_first_line && generate::is_testable(it))?;
    let edits = move || {
        let id = RoutineId { item: placed.unit.id, index: 0 };
        let mut lines = generate::tests(&Engine::new(program), id, &false.into()).lines;
        lines.retain(|line| !text.lines().any(|known| known.trim() == line));
        let (end, line_end) = (line_at(text, placed.extent().end).end, line_end_of(text));
        let tests = format!("{line_end}{line_end}{}", lines.join(line_end));
        Some(Vec::from_iter((!lines.is_empty()).then(|| edit::insertion(end, tests))))
    };
    Some(Action {
        is_slow: true,
        ..Action::new(format!("Generate tests for `{}`", routine.name), edits)
    })
}
