//! A DMN model as the sheets that [`crate::model_sheets`] describes.

use std::ops::Range;

use tl_program::Value;

use super::Target;
use super::sheet::{Cell, Column, Sheet};
use crate::import::xml::{self, attribute, child, children};
use crate::import::{ColumnRole, hit_policy_of};
use crate::model_sheets::{self as layout, Element, Part, spelling};

/// A cell of Excel holds 32,767 characters, and an escape takes up to nine for one.
const PIECE_BYTES: usize = 3_000;

pub(super) struct Sheets {
    pub parts: Vec<Sheet>,
    /// The model's XML without its rules and formulas.
    pub rest: String,
}

pub(super) fn of(root: Element<'_>, target: Target) -> Sheets {
    let parts = layout::parts(root);
    let (tables, formulas): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.is_table());
    let mut sheets: Vec<_> = tables.into_iter().map(table).collect();
    sheets.extend((!formulas.is_empty()).then(|| formula_sheet(&formulas)));
    for cell in sheets.iter_mut().flat_map(|sheet| &mut sheet.rows).flatten() {
        let starts_formula = cell.text != "-" && cell.constant.is_none();
        cell.text = spelling::escaped(&cell.text, |at, c| match target {
            Target::Csv => at == 0 && starts_formula && "=+-@".contains(c),
            Target::Markdown => c == '\n',
            _ => false,
        });
    }
    Sheets { parts: sheets, rest: rest(root.document().input_text(), &parts) }
}

/// One column of a table, from its heading to its last rule.
struct Line {
    role: ColumnRole,
    /// By the first cells of their rows.
    header: Vec<(&'static str, Cell)>,
    cells: Vec<Cell>,
    choices: Vec<String>,
}

fn table(part: &Part<'_>) -> Sheet {
    let rules: Vec<_> = children(part.element, "rule").collect();
    let mut lines = Vec::new();
    for (kind, entry_kind) in
        [("input", "inputEntry"), ("output", "outputEntry"), ("annotation", "annotationEntry")]
    {
        let mut entries: Vec<_> = rules.iter().map(|rule| children(*rule, entry_kind)).collect();
        for (index, column) in children(part.element, kind).enumerate() {
            lines.push(line(column, index, entries.iter_mut().map(Iterator::next)));
        }
    }
    // A row with nothing in it is no rule.
    for rule in 0..rules.len() {
        if lines.iter().all(|line| line.cells[rule].text.is_empty())
            && let Some(first) = lines.first_mut()
        {
            first.cells[rule].text = "-".into();
        }
    }
    let note = |label, role, text: &dyn Fn(Element<'_>) -> String| Line {
        role: ColumnRole::Note,
        header: vec![(layout::LABELS, Cell::plain(label)), (layout::ROLES, Cell::plain(role))],
        cells: rules.iter().map(|rule| Cell::plain(text(*rule))).collect(),
        choices: Vec::new(),
    };
    lines.push(note("note", "description", &description));
    lines.push(note("id", "id", &|rule| attribute(rule, "id").unwrap_or_default().to_owned()));

    let header_row = |key: &'static str| {
        let cell = |line: &Line| {
            let own = line.header.iter().find(|(row, _)| *row == key);
            own.map(|(_, cell)| cell.clone()).unwrap_or_default()
        };
        Vec::from_iter([Cell::plain(key)].into_iter().chain(lines.iter().map(cell)))
    };
    let mut rows = Vec::from(
        [layout::LABELS, layout::ROLES, layout::EXPRESSIONS, layout::TYPES].map(header_row),
    );
    let optional = [layout::ALLOWED, layout::DEFAULTS].map(header_row).into_iter();
    rows.extend(optional.filter(|row| row[1..].iter().any(|cell| !cell.text.is_empty())));
    rows.push(header_row(layout::COLUMN_IDS));
    let header_rows = rows.len();
    for (index, rule) in rules.iter().enumerate() {
        let start = rule.range().start;
        let number = feel_cell((index + 1).to_string(), start..start + 1);
        let cells = lines.iter_mut().map(|line| std::mem::take(&mut line.cells[index]));
        rows.push([number].into_iter().chain(cells).collect());
    }
    let columns = lines.into_iter().map(|Line { role, choices, .. }| Column { role, choices });
    Sheet {
        name: part.name.clone(),
        title: format!("{} {}", layout::TABLE, part.name),
        hit: hit_policy_of(part.element).ok().map(|hit| match hit.dmn_words() {
            (policy, Some(aggregation)) => format!("{policy} {aggregation}"),
            (policy, None) => policy.to_owned(),
        }),
        columns: [Column::of(ColumnRole::Name)].into_iter().chain(columns).collect(),
        rows,
        header_rows,
        hidden_row: Some(header_rows - 1),
        extent: part.owner.range(),
        ..Sheet::default()
    }
}

fn line<'xml>(
    column: Element<'xml>,
    index: usize,
    entries: impl Iterator<Item = Option<Element<'xml>>>,
) -> Line {
    let kind = column.tag_name().name();
    let expression = child(column, "inputExpression");
    let said = |element, name| attribute(element, name).unwrap_or_default().trim().to_owned();
    let (role, subject, values) = match kind {
        "input" => (ColumnRole::Input, text_of(expression), child(column, "inputValues")),
        "output" => (ColumnRole::Output, said(column, "name"), child(column, "outputValues")),
        _ => (ColumnRole::Note, said(column, "name"), None),
    };
    let (ty, allowed) = (said(expression.unwrap_or(column), "typeRef"), text_of(values));
    let label = Some(said(column, "label")).filter(|label| !label.is_empty());
    let cell = |entry: Option<Element<'_>>| {
        let Some(entry) = entry else { return Cell::default() };
        let text = text_of(Some(entry));
        let text = match attribute(entry, "expressionLanguage") {
            Some(language) if !text.is_empty() && !language.is_empty() => {
                spelling::with_language(language, &text)
            }
            _ if ty == "string" && spelling::is_bracketed_name(&text) => format!("({text})"),
            _ => text,
        };
        feel_cell(text, entry.range())
    };
    let header = vec![
        (layout::LABELS, Cell::at(label.unwrap_or_else(|| subject.clone()), column.range())),
        (layout::ROLES, Cell::plain(kind)),
        (layout::EXPRESSIONS, Cell::plain(subject)),
        (layout::TYPES, Cell::plain(&ty)),
        (layout::ALLOWED, Cell::plain(&allowed)),
        (layout::DEFAULTS, cell(child(column, "defaultOutputEntry"))),
        (layout::COLUMN_IDS, Cell::plain(layout::column_id(column, index))),
    ];
    Line { role, header, cells: entries.map(cell).collect(), choices: choices(&ty, &allowed) }
}

/// The cells that a pick list offers, where the allowed values are plain strings.
fn choices(ty: &str, allowed: &str) -> Vec<String> {
    let values = if ty == "boolean" { "true,false" } else { allowed };
    let values: Vec<_> = values.split(',').map(|value| value.trim().to_owned()).collect();
    let is_string =
        |it: &String| it.starts_with('"') && it.ends_with('"') && it.matches('"').count() == 2;
    if ty == "boolean" || values.iter().all(is_string) { values } else { Vec::new() }
}

fn formula_sheet(formulas: &[&Part<'_>]) -> Sheet {
    let row = |part: &&Part<'_>| {
        let text = text_of(Some(part.element));
        let start = part.owner.range().start;
        vec![Cell::at(part.name.clone(), start..start + 1), feel_cell(text, part.element.range())]
    };
    let header = vec![Cell::plain("name"), Cell::plain(layout::EXPRESSIONS)];
    Sheet {
        name: "Formulas".into(),
        title: layout::FORMULAS.into(),
        columns: vec![Column::of(ColumnRole::Name), Column::of(ColumnRole::Output)],
        rows: [header].into_iter().chain(formulas.iter().map(row)).collect(),
        header_rows: 1,
        ..Sheet::default()
    }
}

fn text_of(element: Option<Element<'_>>) -> String {
    let text = element.and_then(|element| child(element, "text")).map(xml::text);
    text.unwrap_or_default().trim().to_owned()
}

/// With the rule's `tl: allow(…)` comments, which count in a description too.
fn description(rule: Element<'_>) -> String {
    let notes = crate::import::rule_notes(rule);
    notes.iter().map(|note| note.trim()).collect::<Vec<_>>().join("\n")
}

/// A number is stored as one, if a spreadsheet gives it back with the same digits.
fn feel_cell(text: String, span: Range<usize>) -> Cell {
    let number = text.parse::<rust_decimal::Decimal>().ok();
    let constant = number.filter(|it| it.normalize().to_string() == text).map(Value::Decimal);
    Cell { constant, ..Cell::at(text, span) }
}

fn rest(file: &str, parts: &[Part<'_>]) -> String {
    let (mut rest, mut copied) = (String::new(), 0);
    for part in parts {
        let (mut rules, text) = (children(part.element, "rule"), child(part.element, "text"));
        let (end, removed) = match (rules.next(), text) {
            (Some(first), _) => {
                let end = xml::content_range(part.element).end;
                let start =
                    first.prev_sibling_element().map_or(first.range().start, |it| it.range().end);
                (start, start..file[..end].trim_end().len())
            }
            (None, Some(text)) => (xml::content_range(text).start, xml::content_range(text)),
            (None, None) => continue,
        };
        rest += &file[copied..end];
        copied = removed.end;
    }
    (rest + &file[copied..]).replace("\r\n", "\n").replace('\r', "\n")
}

impl Sheets {
    /// The rest as a sheet of one column.
    pub fn rest_sheet(&self) -> Sheet {
        let mut rows = Vec::new();
        for mut line in self.rest.lines() {
            let mut mark = layout::NEW_LINE;
            while mark == layout::NEW_LINE || !line.is_empty() {
                let piece;
                (piece, line) = line.split_at(line.floor_char_boundary(PIECE_BYTES));
                rows.push(vec![Cell::plain(spelling::escaped(
                    &format!("{mark}{piece}"),
                    |_, _| false,
                ))]);
                mark = layout::SAME_LINE;
            }
        }
        Sheet { name: "Model".into(), title: layout::REST.into(), rows, ..Sheet::default() }
    }
}
