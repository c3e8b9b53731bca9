//! Finds a sheet's table among the lines and fields of its file.

use std::ops::Range;

use tl_syntax::LineIndex;

use super::{bytes_of, columns_of};
use crate::edit::{FieldLine, FieldSyntax, FieldTable};
use crate::import::sheet::delimited;
use crate::import::{ColumnRole, SheetCell, SheetColumn, SheetTable};

/// The lines that `extent` touches, and in CSV the row above them if it groups the columns.
pub(super) fn lines_around(
    text: &str,
    syntax: FieldSyntax,
    extent: Range<usize>,
) -> Vec<FieldLine> {
    let FieldSyntax::Delimited(separator) = syntax else {
        let index = LineIndex::new(text);
        let numbers = index.line_of(extent.start)..=index.line_of(extent.end);
        return numbers.map(|line| markdown_line(text, index.line_range(line))).collect();
    };
    let (mut lines, mut fields, mut start) = (Vec::<FieldLine>::new(), Vec::new(), 0);
    for field in delimited::fields(text, separator) {
        let rest = &text[field.bytes.end..];
        let end = field.bytes.end + rest.find([separator.into(), '\r', '\n']).unwrap_or(rest.len());
        fields.push(start..end);
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        if field.ends_row {
            let fields = std::mem::take(&mut fields);
            lines.push(FieldLine { extent: fields[0].start..end, fields, is_dashes: false });
            if end >= extent.end {
                break;
            }
        }
    }
    let first = lines.partition_point(|line| line.extent.end < extent.start);
    let is_group_row = first > 0 && filled_fields(text, &lines[first - 1]) > 1;
    lines.split_off(first - usize::from(is_group_row))
}

fn filled_fields(text: &str, line: &FieldLine) -> usize {
    line.fields.iter().filter(|&field| !text[field.clone()].trim().is_empty()).count()
}

fn markdown_line(text: &str, extent: Range<usize>) -> FieldLine {
    let line = &text[extent.clone()];
    let mut start = extent.end - line.trim_start_matches(['>', ' ', '\t']).len();
    let bars = line.match_indices('|').map(|(at, _)| extent.start + at);
    let ends = bars.filter(|&at| !text[..at].ends_with('\\')).chain([extent.end]);
    let mut fields: Vec<_> = ends.map(|end| std::mem::replace(&mut start, end + 1)..end).collect();
    if fields.len() > 1 && fields[0].is_empty() {
        fields.remove(0);
    }
    let count = fields.len();
    fields.pop_if(|last| count > 1 && text[last.clone()].trim().is_empty());
    let is_dashes = line.contains("--") && line.chars().all(|c| "|-:> \t".contains(c))
        || line.contains('-') && line.chars().all(|c| "|-:".contains(c));
    FieldLine { extent, fields, is_dashes }
}

/// `None` unless each rule is one line or one field of each line.
pub(super) fn field_table(
    text: &str,
    syntax: FieldSyntax,
    mut lines: Vec<FieldLine>,
    sheet: &SheetTable,
) -> Option<FieldTable> {
    let place = |cell: &SheetCell| {
        let at = bytes_of(&cell.origin)?.start;
        let line = lines.partition_point(|line| line.extent.end < at);
        Some((line, lines.get(line)?.fields.partition_point(|field| field.end < at)))
    };
    let [first, second, ..] = &sheet.columns[..] else { return None };
    let rules_are_lines = place(&first.heading)?.0 == place(&second.heading)?.0;
    let rule_and_column = |cell: &SheetCell| {
        let (line, field) = place(cell)?;
        Some(if rules_are_lines { (line, field) } else { (field, line) })
    };
    let position = |column: &SheetColumn| Some(rule_and_column(&column.heading)?.1);

    let headings = rule_and_column(&first.heading)?.0;
    let rules: Vec<_> =
        first.cells.iter().map(|cell| Some(rule_and_column(cell)?.0)).collect::<Option<_>>()?;
    // A cell that a short line leaves out has no place of its own.
    let is_regular = |column: &SheetColumn| {
        let mut cells = column.cells.iter().zip(&rules).chain([(&column.heading, &headings)]);
        cells.all(|(cell, &rule)| {
            let wanted = position(column).map(|column| (rule, column));
            cell.text.is_empty() || rule_and_column(cell) == wanted
        })
    };
    if !rules.is_sorted_by(|a, b| a < b) || !sheet.columns.iter().all(is_regular) {
        return None;
    }
    let names = sheet.columns.iter().find(|it| it.role == ColumnRole::Name).and_then(position);
    let columns = columns_of(sheet).into_iter().map(|(role, it)| Some((role, position(it)?)));
    let columns: Vec<_> = columns.collect::<Option<_>>()?;

    let is_own = |line: usize| match rules_are_lines {
        true => line == headings || rules.binary_search(&line).is_ok(),
        false => Some(line) == names || columns.iter().any(|column| column.1 == line),
    };
    for (index, line) in lines.iter_mut().enumerate() {
        let is_title = !line.is_dashes && filled_fields(text, line) <= 1;
        if is_title && !is_own(index) && syntax != FieldSyntax::Markdown {
            line.fields.clear();
        }
    }
    Some(FieldTable { syntax, lines, rules_are_lines, headings, rules, names, columns })
}
