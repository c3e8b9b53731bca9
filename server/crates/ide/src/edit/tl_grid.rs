//! Table edits on a grid of TL.

use std::ops::Range;

use tl_formats::edit::{self, FieldLine, FieldSyntax, FieldTable, Refusal, Role, TableEdit};
use tl_program::FileId;
use tl_syntax::format::{self, Edit};
use tl_syntax::{Document, Row, RowKind, quote_name};

use super::signature;
use crate::cursor::{line_at, root_text};
use crate::grid::{GridView, Line};

/// A longer grid is not aligned again after an edit, which would then change every line of it.
const MOST_RULES_ALIGNED: usize = 500;

fn roles(view: GridView<'_>) -> Vec<Role> {
    let role = |line| if matches!(line, Line::Condition(_)) { Role::Input } else { Role::Output };
    view.lines().map(role).chain(view.syntax.layout.turned.then_some(Role::Note)).collect()
}

/// The edit that adds a rule with these conditions, and with its actions still to be written.
pub(crate) fn new_rule(view: GridView<'_>, before: usize, conditions: &[String]) -> TableEdit {
    let mut cells = blank_rule(view);
    let count = view.syntax.layout.conditions.len();
    cells.splice(..count, (0..count).map(|row| conditions.get(row).cloned().unwrap_or_default()));
    TableEdit::AddRule { before, cells }
}

pub(super) fn blank_rule(view: GridView<'_>) -> Vec<String> {
    let conditions = view.syntax.layout.conditions.iter().map(|_| "-".to_owned());
    conditions
        .chain(view.unfinished_actions())
        .chain(view.syntax.layout.turned.then(String::new))
        .collect()
}

pub(crate) fn edits(view: GridView<'_>, mut edits: Vec<TableEdit>) -> Result<Vec<Edit>, Refusal> {
    let (text, roles) = (root_text(view.placed.program), roles(view));
    if !view.is_regular() {
        return Err("a row of this grid has too many cells: correct it in the text".into());
    }
    edit::check(&edits, view.syntax.rule_count(), &roles)?;
    let mut of_signature = Vec::new();
    for edit in &mut edits {
        check_texts(edit, &roles)?;
        of_signature.extend(complete(view, edit)?);
    }
    let mut number = highest_number(view);
    let fresh_name = || {
        number += 1;
        format!("R{number}")
    };
    let edited = field_table(view, &roles).edited(text, &edits, "-", fresh_name)?;

    let old = &view.placed.program.file(FileId::ROOT).source.document;
    let start = view.placed.range(view.syntax.span).start;
    let new = old.reparse(edited);
    check_shape(view, &edits, &new)?;
    let was_aligned = view.syntax.rule_count() <= MOST_RULES_ALIGNED
        && format::edits_within(old, start..start).is_empty();
    let padding = if was_aligned { format::edits_within(&new, start..start) } else { Vec::new() };
    // The signature stands ahead of the grid, so its offsets still hold.
    of_signature.extend(super::between(0, text, &format::apply(new.text(), &padding)));
    Ok(of_signature)
}

/// Adds what a heading leaves unsaid, and gives the edit of the signature that goes with it.
fn complete(view: GridView<'_>, edit: &mut TableEdit) -> Result<Option<Edit>, Refusal> {
    match edit {
        TableEdit::SetHitPolicy(policy) => {
            let edit = signature::set_policy(view.placed, policy.name());
            Ok(Some(edit.ok_or("this grid cannot have that hit policy")?))
        }
        TableEdit::SetHeading { column, text } => {
            let label = view.lines().nth(*column).and_then(|line| view.label(line));
            if let Some(label) = label {
                *text = format!("{}: {text}", view.placed.slice(label.span));
            }
            Ok(None)
        }
        TableEdit::AddColumn { role, heading, .. } => {
            let is_words =
                |name: &str| name.chars().all(|c| c.is_alphanumeric() || " _".contains(c));
            let (name, ty) = heading
                .split_once(':')
                .map_or((&**heading, None), |(name, ty)| (name, Some(ty.trim())));
            if !is_words(name) {
                return Ok(None);
            }
            let name = quote_name(name.trim()).into_owned();
            let declaration =
                ty.and_then(|ty| signature::declare(view.placed, *role, &format!("{name}: {ty}")));
            *heading = if *role == Role::Output { format!("{name} =") } else { name };
            Ok(declaration)
        }
        _ => Ok(None),
    }
}

/// Refuses a text that would run into the next cell.
fn check_texts(edit: &TableEdit, roles: &[Role]) -> Result<(), Refusal> {
    let texts = match edit {
        TableEdit::SetCell { column, .. } if roles[*column] == Role::Note => &[],
        TableEdit::SetCell { text, .. }
        | TableEdit::SetHeading { text, .. }
        | TableEdit::SetRuleName { text, .. }
        | TableEdit::AddColumn { heading: text, .. } => std::slice::from_ref(text),
        TableEdit::AddRule { cells, .. } => &cells[..roles.partition_point(|&it| it != Role::Note)],
        _ => &[],
    };
    for text in texts {
        let (mut chars, mut open) = (text.chars(), None);
        while let Some(c) = chars.next() {
            match (open, c) {
                (None, '|') => return Err("a cell of TL can hold `|` only between quotes".into()),
                (None, '"' | '`') => open = Some(c),
                (None, '#') | (Some('"'), '\\') => drop(chars.next()),
                _ if open == Some(c) => open = None,
                _ => {}
            }
        }
        if let Some(quote) = open {
            return Err(Refusal(format!("the {quote} in {text} is never closed")));
        }
    }
    Ok(())
}

fn check_shape(view: GridView<'_>, edits: &[TableEdit], new: &Document) -> Result<(), Refusal> {
    let layout = &view.syntax.layout;
    let (mut rules, mut lines) =
        (layout.rules.len(), [layout.conditions.len(), layout.actions.len(), 0]);
    for edit in edits {
        match *edit {
            TableEdit::AddRule { .. } => rules += 1,
            TableEdit::DeleteRule { .. } => rules = rules.saturating_sub(1),
            TableEdit::AddColumn { role, .. } => lines[role as usize] += 1,
            TableEdit::DeleteColumn { column } => {
                lines[usize::from(column >= layout.conditions.len())] -= 1
            }
            _ => {}
        }
    }
    let item = new.item_at(view.placed.start).map(|index| &new.items()[index].item);
    let is_as_meant = item.and_then(|item| item.grids.get(view.index)).is_some_and(|grid| {
        let layout = &grid.layout;
        let found = [layout.conditions.len(), layout.actions.len(), 0];
        layout.rules.len() == rules && found == lines && layout.ragged_rows.is_empty()
    });
    if is_as_meant {
        Ok(())
    } else {
        Err("the grid would then be read in another way: make this change in the text".into())
    }
}

/// Of the count of rules, and the numbers in names such as `R7`.
fn highest_number(view: GridView<'_>) -> u64 {
    let count = view.syntax.rule_count();
    let numbers =
        (0..count).filter_map(|rule| view.rule_name(rule).strip_prefix('R')?.parse::<u32>().ok());
    numbers.map(u64::from).fold(count as u64, u64::max)
}

fn field_table(view: GridView<'_>, roles: &[Role]) -> FieldTable {
    let (text, rows) = (root_text(view.placed.program), &view.syntax.rows);
    let (mut lines, mut line_of_row) = (Vec::new(), Vec::new());
    let mut comments_start = None;
    for (index, row) in rows.iter().enumerate() {
        let own = view.placed.range(row.span);
        let line = line_at(text, own.start);
        let start =
            comments_start.take().unwrap_or(if index == 0 { own.start } else { line.start });
        line_of_row.push(lines.len());
        // A comment belongs to the row below it.
        if row.kind == RowKind::Comment && index + 1 < rows.len() {
            comments_start = Some(start);
            continue;
        }
        let is_dashes = row.kind == RowKind::Dashes;
        let is_short = is_dashes && row.cells.len() < rows[0].cells.len();
        let fields = if is_short { Vec::new() } else { fields_of(view, row) };
        lines.push(FieldLine { extent: start..line.end, fields, is_dashes });
    }
    let layout = &view.syntax.layout;
    let position = |is_row: bool, at: usize| if is_row { line_of_row[at] } else { at };
    let columns = view.lines().map(|line| position(!layout.turned, view.position(line)));
    FieldTable {
        syntax: FieldSyntax::Tl,
        rules_are_lines: layout.turned,
        headings: 0,
        rules: layout.rules.iter().map(|&rule| position(layout.turned, rule)).collect(),
        names: Some(0),
        columns: roles.iter().copied().zip(columns.chain([FieldTable::COMMENT])).collect(),
        lines,
    }
}

/// The room between each two bars.
fn fields_of(view: GridView<'_>, row: &Row) -> Vec<Range<usize>> {
    let (text, own) = (root_text(view.placed.program), view.placed.range(row.span));
    let room = |cell: &tl_syntax::Cell| {
        let content = view.placed.range(cell.span);
        let start = text[..content.start].rfind('|').map_or(content.start, |bar| bar + 1);
        start..text[content.end..own.end].find('|').map_or(content.end, |bar| content.end + bar)
    };
    row.cells.iter().map(room).collect()
}
