//! The rows of a page, sorted into titles, remarks and the rows of its tables.

use super::cell_kind::{are_names, are_rule_names, has_no_words, is_name};
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;

/// One table's rows, in order.
#[derive(Default)]
pub(super) struct Block {
    /// Titles above the table, and lone lines of words in it and below it.
    pub remarks: Vec<usize>,
    pub rows: Vec<usize>,
    /// The rows of dashes below the first rule, which in TL's grid start the actions.
    pub dashes: Vec<usize>,
}

pub(super) fn blocks(page: &Page) -> Vec<Block> {
    let rows = page.rows();
    let (mut finished, mut block) = (Vec::new(), Block::default());
    for (index, &row) in rows.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| rows[index]);
        let follows_remark = before.is_some() && block.remarks.last() == before.as_ref();
        let stands_apart = follows_remark || before.is_some_and(|before| before + 1 < row);
        let is_dashes =
            |cell: &Cell| cell.text.len() > 1 && cell.text.chars().all(|c| "-=:".contains(c));
        let Some(&header) = block.rows.first() else {
            let is_title = is_comment(page, row) || is_title(page, row, &rows[index + 1..]);
            if is_title { &mut block.remarks } else { &mut block.rows }.push(row);
            continue;
        };
        let repeats_header =
            page.written(row).map(|c| &c.text).eq(page.written(header).map(|c| &c.text));
        if page.row(row).all(|(_, cell)| is_dashes(cell)) {
            block.dashes.extend((block.rows.len() > 1).then_some(row));
        } else if is_comment(page, row) || is_remark(page, row, stands_apart) {
            block.remarks.push(row);
        } else if repeats_header && follows_remark
            || !repeats_header && stands_apart && starts_table(page, row, &block)
        {
            let title = block.remarks.pop_if(|_| follows_remark);
            let next =
                Block { remarks: title.into_iter().collect(), rows: vec![row], dashes: vec![] };
            finished.push(std::mem::replace(&mut block, next));
        } else if !repeats_header {
            block.rows.push(row);
        }
    }
    finished.push(block);
    finished
}

/// Whether a row holds only headings such as `Inputs` and `Outputs`, above one of names.
pub(super) fn is_group_row(page: &Page, row: usize, next: usize) -> bool {
    // `if,then` is as likely a header, with a rule of words below it.
    let is_plural = page.written(row).any(|cell| {
        cell.is_any_of(&[
            "inputs",
            "conditions",
            "eingaben",
            "bedingungen",
            "entrées",
            "entradas",
            "条件",
        ])
    });
    has_only_group_words(page, row)
        && are_names(page.written(next))
        && (!may_be_header(page, row, next) || is_plural || heads_values(page, next))
}

pub(super) fn has_only_group_words(page: &Page, row: usize) -> bool {
    let all = [words::INPUTS, words::OUTPUTS, words::NOTES, words::RULES, words::AND].concat();
    page.written(row).all(|cell| cell.is_any_of(&all))
        && page.written(row).any(|cell| cell.is_any_of(words::OUTPUTS))
}

/// Whether a row has a name for each cell of the row `next`.
pub(super) fn may_be_header(page: &Page, row: usize, next: usize) -> bool {
    let columns = |row| page.row(row).map(|(column, _)| column);
    columns(row).eq(columns(next)) && are_names(page.row(row).map(|(_, cell)| cell))
}

/// Whether some cell of a row stands above numbers, or yes and no, and so is no value itself.
pub(super) fn heads_values(page: &Page, row: usize) -> bool {
    let below = |column| (row + 1..row + 17).filter_map(move |row| page.get((row, column)));
    page.row(row).any(|(column, _)| has_no_words(below(column)))
}

/// A title or a remark as one line, without the marks of a comment.
pub(super) fn words_of(page: &Page, row: usize) -> String {
    let cells: Vec<_> = page.written(row).map(|cell| &*cell.text).collect();
    cells.join(" ").trim_start_matches(['/', '#', ' ']).to_owned()
}

fn is_comment(page: &Page, row: usize) -> bool {
    let is_alone = page.written(row).nth(1).is_none();
    page.written(row).next().is_some_and(|first| {
        let starts_with = |mark| first.text.starts_with(mark);
        starts_with("//") || is_alone && (starts_with("# ") || starts_with("```"))
    })
}

/// A lone cell; a pair such as `Version:` and `3`; or a few headings over a row of names.
fn is_title(page: &Page, row: usize, later: &[usize]) -> bool {
    if later.first().is_some_and(|&next| is_group_row(page, row, next)) {
        return false;
    }
    let width = |&row: &usize| page.written(row).count();
    let first_column = |row| page.row(row).next().map(|(column, _)| column);
    let is_spanned = |&next: &usize| {
        first_column(row) == first_column(next)
            && width(&row) + 2 <= width(&next)
            && [row, next].iter().all(|&row| are_names(page.written(row)))
    };
    if later.first().is_some_and(is_spanned) {
        return true;
    }
    let header = later.iter().take(8).position(|later| width(later) > 2);
    let is_header = |index: usize| {
        let has_gap_above = later[index] > row + index + 1;
        has_gap_above && are_names(page.written(later[index]).skip(1))
    };
    match width(&row) {
        0 | 1 => true,
        2 => {
            let is_label =
                |cell: &Cell| cell.text.ends_with(':') || cell.is_any_of(&["hit policy"]);
            let has_label = page.written(row).map(is_label).eq([true, false]);
            let is_above_header =
                |&next: &usize| are_names(page.written(next)) && heads_values(page, next);
            // `age:,fee:` is a header, unless a likelier one follows.
            has_label
                || page.written(row).any(is_label) && later.first().is_some_and(is_above_header)
                || header.is_some_and(is_header)
        }
        _ => false,
    }
}

/// Words alone in their row: merged across the table, or below an empty row.
fn is_remark(page: &Page, row: usize, stands_apart: bool) -> bool {
    let may_be_alone = page.written(row).nth(1).is_none();
    let mut cells = page.row(row).map(|(_, cell)| cell);
    let Some(first) = cells.next().filter(|first| may_be_alone && !first.is_copy && is_name(first))
    else {
        return false;
    };
    let is_section = first.is_any_of(words::INPUTS) || first.is_any_of(words::OUTPUTS);
    let is_merged = cells.clone().next().is_some();
    !is_section
        && cells.all(|cell| cell.is_copy && cell.text == first.text)
        && (is_merged || stands_apart)
}

/// Whether a row of names stands where the table above has only numbers, or yes and no.
fn starts_table(page: &Page, row: usize, above: &Block) -> bool {
    let header = above.rows[0];
    let breaks_column = |(column, _): (usize, &Cell)| {
        let cells =
            above.rows[1..].iter().rev().take(16).filter_map(|&rule| page.get((rule, column)));
        has_no_words(cells)
    };
    // In a grid whose rules are columns, an empty row only starts the actions.
    let is_grid = are_rule_names(page.written(header).skip(1))
        || page
            .row(row)
            .next()
            .is_some_and(|(at, stub)| stub.text.ends_with('=') || page.get((header, at)).is_none());
    !is_grid
        && [row, header]
            .iter()
            .all(|&row| page.written(row).count() > 1 && are_names(page.written(row)))
        && page.row(row).any(breaks_column)
        && page.row(row + 1).next().is_some()
}
