//! The tables of CSV, TSV and Markdown files, and edits to them.

mod lines;
mod names;

use std::ops::Range;

use tl_program::Limits;
use tl_syntax::format::{Edit, apply};
use tl_syntax::line_end_of;

use self::lines::{field_table, lines_around};
use self::names::{fresh_names, renumbered};
use super::*;
use crate::import::{ColumnRole, SheetCell, SheetColumn, SheetTable};

fn role_of(column: &SheetColumn) -> Option<Role> {
    match column.role {
        ColumnRole::Name => None,
        ColumnRole::Input | ColumnRole::From | ColumnRole::To => Some(Role::Input),
        ColumnRole::Output => Some(Role::Output),
        ColumnRole::Note => Some(Role::Note),
    }
}

fn columns_of(sheet: &SheetTable) -> Vec<(Role, &SheetColumn)> {
    let mut columns: Vec<_> =
        sheet.columns.iter().filter_map(|column| Some((role_of(column)?, column))).collect();
    columns.sort_by_key(|(role, _)| *role);
    columns
}

fn bytes_of(origin: &Origin) -> Option<Range<usize>> {
    match origin {
        Origin::Text(bytes) => Some(bytes.clone()),
        Origin::Cell(_) => None,
    }
}

/// In a text file, the bytes from the first of these cells to the last.
fn cover<'a>(cells: impl Iterator<Item = &'a SheetCell>) -> Option<Range<usize>> {
    let all = cells.filter_map(|cell| bytes_of(&cell.origin));
    all.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}

fn extent(sheet: &SheetTable) -> Option<Range<usize>> {
    cover(sheet.columns.iter().flat_map(|column| column.cells.iter().chain([&column.heading])))
}

pub(super) fn table(sheet: &SheetTable) -> SourceTable {
    let columns = columns_of(sheet);
    let cell =
        |cell: &SheetCell| SourceCell { text: cell.text.clone(), origin: cell.origin.clone() };
    let column = |&(role, column): &(Role, &SheetColumn)| SourceColumn {
        role,
        heading: cell(&column.heading),
        caption: None,
        type_name: None,
        band_end: match column.role {
            ColumnRole::From => Some(BandEnd::From),
            ColumnRole::To => Some(BandEnd::To),
            _ => None,
        },
    };
    let rule = |(index, name): (usize, &String)| {
        let own = |column: &SheetColumn| match column.cells.get(index) {
            Some(found) => cell(found),
            None => SourceCell { text: "".into(), origin: sheet.origin.clone() },
        };
        SourceRule {
            name: name.clone(),
            origin: sheet.columns.first().map_or(Origin::START, |first| own(first).origin),
            is_else: name == "else",
            cells: columns.iter().map(|(_, column)| own(column)).collect(),
        }
    };
    SourceTable {
        name: sheet.name.clone(),
        origin: extent(sheet).map_or_else(|| sheet.origin.clone(), Origin::Text),
        hit: sheet.hit,
        is_editable: sheet.is_editable && extent(sheet).is_some(),
        has_names: sheet.columns.iter().any(|column| column.role == ColumnRole::Name),
        has_decimal_comma: sheet.decimal_comma,
        columns: columns.iter().map(column).collect(),
        rules: sheet.rule_names.iter().enumerate().map(rule).collect(),
    }
}

pub(super) fn edited(
    original: Original<'_>,
    index: usize,
    table: &SourceTable,
    edits: &[TableEdit],
) -> Result<String, Refusal> {
    let (text, sheet) = (&*original.import.original, &original.import.sheet_tables[index]);
    let syntax = sheet.separator.map_or(FieldSyntax::Markdown, FieldSyntax::Delimited);
    let lines = lines_around(text, syntax, extent(sheet).unwrap_or_default());
    let above = |words: String| line_above(text, syntax, &lines, &words);
    // A sheet declares nothing, so a new row or heading may change how all of it is read.
    let read_back = |edited: String| {
        if edits.iter().all(|edit| matches!(edit, TableEdit::SetCell { .. })) {
            return Ok(edited);
        }
        let import = original.import_again(&edited, &Limits::default());
        let read = import.sheet_tables.get(index).map(self::table);
        check_shape(table, edits, read.as_ref()).map(|()| edited)
    };
    let note = table.columns.iter().position(|column| column.role == Role::Note);
    let edited = match (edits, note) {
        (&[TableEdit::SetHitPolicy(policy)], _) => {
            let stated = sheet.hit_cell.as_ref().and_then(|cell| bytes_of(&cell.origin));
            match stated {
                Some(range) => {
                    let text_of_cell = restated(&text[range.clone()], policy);
                    apply(text, &[Edit { range, text: text_of_cell }])
                }
                None if syntax == FieldSyntax::Markdown => {
                    above(format!("Hit policy: {}{}", policy.name(), line_end_of(text)))
                }
                None => above(format!("# hit policy: {}", policy.name())),
            }
        }
        (&[TableEdit::Allow { code, rule: Some(rule) }], Some(column)) => {
            let note = format!("{} tl: allow({code})", table.rules[rule].cells[column].text);
            return edited(
                original,
                index,
                table,
                &[TableEdit::SetCell { rule, column, text: note }],
            );
        }
        (&[TableEdit::Allow { code, .. }], _) => above(match syntax {
            FieldSyntax::Markdown => format!("<!-- tl: allow({code}) -->"),
            _ => format!("# tl: allow({code})"),
        }),
        _ if edits
            .iter()
            .any(|it| matches!(it, TableEdit::SetHitPolicy(_) | TableEdit::Allow { .. })) =>
        {
            return Err("the hit policy and silencing are changed in a step of their own".into());
        }
        _ => {
            let fields = field_table(text, syntax, lines, sheet);
            let fields = fields.ok_or("a table in this layout is changed in the text")?;
            let with = |edits: &[TableEdit], names: &mut dyn Iterator<Item = String>| {
                let fresh_name = || names.next().unwrap_or_default();
                read_back(fields.edited(text, edits, any_mark(table), fresh_name)?)
            };
            return with(edits, &mut fresh_names(sheet)).or_else(|refusal| {
                let (edits, names) = renumbered(sheet, edits).ok_or(refusal)?;
                with(&edits, &mut names.into_iter())
            });
        }
    };
    read_back(edited)
}

fn check_shape(
    old: &SourceTable,
    edits: &[TableEdit],
    new: Option<&SourceTable>,
) -> Result<(), Refusal> {
    let roles_of = |table: &SourceTable| Vec::from_iter(table.columns.iter().map(|it| it.role));
    let (mut rule_count, mut roles, mut hit) = (old.rules.len(), roles_of(old), old.hit);
    for edit in edits {
        match *edit {
            TableEdit::AddRule { .. } => rule_count += 1,
            TableEdit::DeleteRule { .. } => rule_count = rule_count.saturating_sub(1),
            TableEdit::AddColumn { role, before, .. } => roles.insert(before, role),
            TableEdit::DeleteColumn { column } => drop(roles.remove(column)),
            TableEdit::SetHitPolicy(policy) => hit = policy,
            _ => {}
        }
    }
    match new {
        Some(new) if new.rules.len() == rule_count && roles_of(new) != roles => Err(Refusal::from(
            "the outputs would then be taken for other columns: list them under `outputs` in tl.toml",
        )),
        Some(new) if new.rules.len() == rule_count && new.hit == hit => Ok(()),
        _ => {
            Err("the table would then be read in another way: make this change in the text".into())
        }
    }
}

/// How the table says that an input may have any value.
pub(super) fn any_mark(table: &SourceTable) -> &str {
    let inputs = table.count(Role::Input);
    let rules = table.rules.iter().filter(|rule| !rule.is_else);
    let mut cells = rules.flat_map(|rule| &rule.cells[..inputs]).map(|cell| &*cell.text);
    cells.find(|text| ["", "-", "*", "–", "—", "any", "Any", "ANY"].contains(text)).unwrap_or("-")
}

/// A corner such as `U`, or a title such as `Fees (hit policy: first)`, with another policy.
fn restated(written: &str, policy: HitPolicy) -> String {
    let lower = written.to_ascii_lowercase();
    let stated_from = ["hit policy", "hit"].iter().find_map(|it| Some(lower.rfind(it)? + it.len()));
    let from = stated_from.unwrap_or(0);
    let words = lower[from..].trim_start_matches([':', '=', ' ', '*', '`', '"']);
    let words = words.strip_prefix("is ").unwrap_or(words);
    let start = lower.len() - words.len();
    let is_policy =
        |&end: &usize| !words[..end].ends_with(' ') && words[..end].parse::<HitPolicy>().is_ok();
    let ends = (1..=words.len().min(16)).filter(|&end| words.is_char_boundary(end));
    let length = ends.rev().find(is_policy).unwrap_or(0);
    let is_letter = length <= 2 && stated_from.is_none();
    let word = if is_letter { letter_of(policy) } else { policy.name() };
    format!("{}{word}{}", &written[..start], &written[start + length..])
}

fn letter_of(policy: HitPolicy) -> &'static str {
    match policy {
        HitPolicy::Unique => "U",
        HitPolicy::First => "F",
        HitPolicy::Any => "A",
        HitPolicy::Priority => "P",
        HitPolicy::All => "C",
        HitPolicy::RuleOrder => "R",
        HitPolicy::OutputOrder => "O",
        HitPolicy::Sum => "C+",
        HitPolicy::Min => "C<",
        HitPolicy::Max => "C>",
        HitPolicy::Count => "C#",
    }
}

/// The text with a line of these words above the table. In CSV it is as wide as the table.
fn line_above(text: &str, syntax: FieldSyntax, lines: &[FieldLine], words: &str) -> String {
    let Some(first) = lines.first() else { return text.to_owned() };
    let (at, line_end) = (first.extent.start, line_end_of(text));
    let line = match syntax {
        FieldSyntax::Delimited(separator) => {
            let blanks = char::from(separator).to_string().repeat(first.fields.len() - 1);
            format!("{}{blanks}{line_end}", syntax.content(words, ""))
        }
        _ => {
            let indentation = &text[at..first.fields[0].start].trim_end_matches('|');
            let lines = words.split(line_end);
            lines
                .map(|line| format!("{indentation}{line}").trim_end().to_owned() + line_end)
                .collect()
        }
    };
    apply(text, &[Edit { range: at..at, text: line }])
}
