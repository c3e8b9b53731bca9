//! Table edits on a file of any format, as edits of its text.

use tl_formats::edit::{Original, Refusal, TableEdit};
use tl_program::Program;
use tl_syntax::format::Edit;

use super::tl_grid;
use crate::{imported, preview};

/// A grid of a file's preview.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GridId {
    pub table: usize,
    pub grid: usize,
}

/// The edits of the root file's text, or else of the `original` that it was imported from. A new
/// rule's cell that is left out or empty gets its default: any value for an input, `?` for an output.
pub fn edit_table(
    program: &Program,
    original: Option<Original<'_>>,
    id: GridId,
    mut edits: Vec<TableEdit>,
) -> Result<Vec<Edit>, Refusal> {
    const UNKNOWN: &str = "there is no grid here that can be edited";
    let Some(original) = original else {
        let view = preview::grid_view(program, id).ok_or(UNKNOWN)?;
        fill_new_rules(&mut edits, &tl_grid::blank_rule(view));
        return tl_grid::edits(view, edits);
    };
    let table = imported::tables(program, original).into_iter().nth(id.table).ok_or(UNKNOWN)?;
    fill_new_rules(&mut edits, &table.blank_rule());
    let edited = original.edited(table.index, &table.source, &edits)?;
    Ok(super::between(0, &original.import.original, &edited))
}

fn fill_new_rules(edits: &mut [TableEdit], blank: &[String]) {
    for edit in edits {
        if let TableEdit::AddRule { cells, .. } = edit {
            cells.resize(blank.len().max(cells.len()), String::new());
            let left_out = cells.iter_mut().zip(blank).filter(|(cell, _)| cell.is_empty());
            left_out.for_each(|(cell, default)| cell.clone_from(default));
        }
    }
}
