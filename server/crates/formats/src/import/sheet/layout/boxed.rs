//! DMN's spreadsheet layout: a hit policy in the corner, and double borders between the parts.

use std::cell::LazyCell;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::cell_kind::are_rule_names;
use super::{Arrangement, Found, Frame, Search};
use crate::finding::excerpt;
use crate::import::sheet::page::{At, Cell, Page};
use crate::import::{HitPolicy, ImportFinding};
use crate::naming::tidy_name;

/// The empty rows that may part one rule from the next.
const WIDEST_GAP: usize = 3;

/// A table on a page that is turned so that its rules are rows.
struct Boxed<'page> {
    frame: Frame<'page>,
    hit: HitPolicy,
    /// Whether a double border bears out the corner.
    is_ruled: bool,
    rows: RangeInclusive<usize>,
    columns: RangeInclusive<usize>,
}

/// The policy of a letter such as `U` or `C+`.
fn policy(cell: &Cell) -> Option<HitPolicy> {
    let is_letter = cell.text.trim_end_matches(['+', '<', '>', '#', ' ']).len() == 1;
    (is_letter && cell.text.starts_with(char::is_alphabetic) && !cell.is_copy)
        .then(|| cell.text.parse().ok())?
}

impl Search<'_> {
    pub(super) fn boxed_tables(&mut self, page: &Page) -> Found {
        let transposed = LazyCell::new(|| page.transposed(&page.rows()));
        let (mut tables, mut taken) = (Vec::new(), FxHashSet::default());
        for ((row, column), cell) in page.cells() {
            if policy(cell).is_none()
                || page.get((row, column - 1)).is_some()
                || taken.contains(&(row, column))
            {
                continue;
            }
            // Where rules are columns, the corner is at the foot of the headings, or at their top.
            let ends_headings =
                [row - 1, row + 1].iter().any(|&next| page.get((next, column)).is_none());
            let turned =
                |leftward| ends_headings.then(|| boxed(&transposed, (column, row), leftward))?;
            let found = boxed(page, (row, column), false)
                .or_else(|| turned(true))
                .or_else(|| turned(false));
            let Some(Boxed { frame, hit, is_ruled, rows, columns }) = found else { continue };
            if !is_ruled {
                let message =
                    format!("{} is read as the hit policy, not as an input", excerpt(&cell.text));
                let help = "if it names an input, give that a longer name";
                self.findings
                    .push(ImportFinding::note(cell.origin.clone(), message).with_help(help));
            }
            for row in rows {
                let covered = frame.page.row_part(row, &columns).map(|(at, _)| at);
                taken.extend(
                    covered.map(|at| if frame.page.is_transposed { (at, row) } else { (row, at) }),
                );
            }
            tables
                .push(self.table(frame).map(|table| table.with_policy(Some((hit, cell.clone())))));
        }
        if !tables.is_empty() {
            let is_left = |(at, cell): &(At, &Cell)| !taken.contains(at) && !cell.is_copy;
            self.findings.extend(left_out(&page.cells().filter(is_left).collect::<Vec<_>>()));
        }
        tables
    }
}

/// Lone cells beside a table are remarks. Cells side by side may be a table that was missed.
fn left_out(cells: &[(At, &Cell)]) -> Option<ImportFinding> {
    let neighbours = cells.windows(2).find(|pair| pair[1].0 == (pair[0].0.0, pair[0].0.1 + 1));
    let (_, cell) = neighbours.unwrap_or(cells).first()?;
    let others =
        if cells.len() > 1 { format!(", like {} more", cells.len() - 1) } else { String::new() };
    let message = format!("{} is in no table and is left out{others}", excerpt(&cell.text));
    Some(match neighbours {
        Some(_) => ImportFinding::warning(cell.origin.clone(), message)
            .with_help("on this sheet a table needs a hit policy in its corner, such as `U`"),
        None => ImportFinding::note(cell.origin.clone(), message),
    })
}

/// The table whose headings run from `corner` to the right, or to the left.
fn boxed(page: &Page, corner @ (header, names): At, leftward: bool) -> Option<Boxed<'_>> {
    let hit = policy(page.get(corner)?)?;
    let heading = |distance: usize| {
        let at = if leftward { names.checked_sub(distance)? } else { names + distance };
        Some((at, page.get((header, at))?.clone()))
    };
    let mut columns: Vec<_> = (1..).map_while(heading).collect();
    columns.sort_by_key(|(at, _)| *at);
    let span = names.min(columns.first()?.0)..=names.max(columns.last()?.0);
    let mut above = page.row_part(header - 1, &span).map(|(_, cell)| cell);
    let mut title = above.next().cloned();
    let is_word = |(_, heading): &(usize, Cell)| heading.text.contains(char::is_alphabetic);
    if above.any(|cell| !cell.is_copy) || !columns.iter().all(is_word) {
        return None;
    }

    let mut rules = body(page, corner, &span);
    let last = *rules.last().unwrap_or(&header);
    // On a transposed page, a title that lay above the table lies beside it.
    let mut first = *span.start();
    if leftward && !page.has_written(&rules, first) {
        title = Some(columns.remove(0).1);
    } else if page.is_transposed && !leftward {
        first -= 1;
        title = page.get((header, first)).cloned();
    }
    let is_unnamed = |row: usize| page.get((row, names)).is_none_or(|name| name.is_copy);
    let mut under_header =
        || rules.first().is_some_and(|&row| is_unnamed(row)).then(|| rules.remove(0));
    // Several outputs may stand under one merged label.
    if columns.iter().any(|(_, heading)| heading.is_copy)
        && let Some(row) = under_header()
    {
        for (at, heading) in &mut columns {
            *heading = page.get((row, *at)).unwrap_or(heading).clone();
        }
    }
    let allowed = under_header();

    // A column named `A` or `P` is no corner: borders must bear it out, or numbered rules.
    let inner = columns.split_last()?.1;
    let is_ruled = inner.iter().any(|(at, _)| page.ruled_right.contains(&(header, *at)));
    let is_numbered = are_rule_names(rules.iter().filter_map(|&row| page.get((row, names))));
    let has_long_names =
        !inner.is_empty() && inner.iter().all(|(_, heading)| heading.text.len() > 1);
    let is_capital = page.get(corner)?.text.starts_with(char::is_uppercase);
    (is_ruled || is_capital && is_numbered && has_long_names).then(|| {
        let name = title.map_or_else(|| page.name.clone(), |title| tidy_name(&title.text));
        let frame = Frame {
            names: Some(names),
            columns,
            allowed,
            ..Frame::new(page, name, Arrangement::Dmn, header, rules)
        };
        Boxed { frame, hit, is_ruled, rows: header - 1..=last, columns: first..=*span.end() }
    })
}

/// The rows below the header, as far as the table reaches.
fn body(page: &Page, (header, names): At, span: &RangeInclusive<usize>) -> Vec<usize> {
    let (mut rows, mut last) = (Vec::new(), header);
    let is_filled = |&row: &usize| page.row_part(row, span).next().is_some();
    while let Some(row) = (last + 1..=last + 1 + WIDEST_GAP).find(is_filled) {
        let written = page.row_part(row, span).filter(|(_, cell)| !cell.is_copy);
        let is_named = page.get((row, names)).is_some_and(|name| policy(name).is_none());
        if row > last + 1 && (page.is_transposed || !is_named || written.count() < 2) {
            break;
        }
        rows.push(row);
        last = row;
    }
    rows
}
