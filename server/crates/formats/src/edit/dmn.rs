//! The decision tables of a DMN file, as they stand in its XML.

mod markup;
mod write;

use roxmltree::{Document, Node};

pub(super) use self::markup::escape;
pub(super) use self::write::edited;
use super::{Role, SourceCell, SourceColumn, SourceRule, SourceTable};
use crate::import::xml::{self, attribute, child, children};
use crate::import::{HitPolicy, Options, Origin};

type Element<'xml> = Node<'xml, 'xml>;

/// A column's element, and which of a rule's elements holds its cell.
#[derive(Clone, Copy)]
struct Column<'xml> {
    role: Role,
    /// The rules' descriptions are a column without an element.
    element: Option<Element<'xml>>,
    entry: &'static str,
    /// Among the entries of that name.
    index: usize,
}

impl Column<'_> {
    fn cell_of<'xml>(self, rule: Element<'xml>) -> Option<Element<'xml>> {
        children(rule, self.entry).nth(self.index)
    }
}

const KINDS: [(Role, &str, &str); 3] = [
    (Role::Input, "input", "inputEntry"),
    (Role::Output, "output", "outputEntry"),
    (Role::Note, "annotation", "annotationEntry"),
];

fn elements<'xml>(document: &'xml Document<'xml>) -> impl Iterator<Item = Element<'xml>> {
    document.descendants().filter(|node| node.tag_name().name() == "decisionTable")
}

/// Camunda keeps a rule's note in its description, and Drools in annotations.
fn columns_of(table: Element<'_>) -> Vec<Column<'_>> {
    let of_kind = |(role, name, entry)| {
        let column = move |(index, element)| Column { role, element: Some(element), entry, index };
        children(table, name).enumerate().map(column)
    };
    let mut columns: Vec<_> = KINDS.into_iter().flat_map(of_kind).collect();
    let is_described = children(table, "rule").any(|rule| child(rule, "description").is_some());
    if is_described || child(table, "annotation").is_none() {
        columns.push(Column { role: Role::Note, element: None, entry: "description", index: 0 });
    }
    columns
}

pub(super) fn tables(text: &str, options: &Options) -> Vec<SourceTable> {
    let Ok(document) = xml::parse(text) else { return Vec::new() };
    elements(&document).map(|element| table(element, options)).collect()
}

fn table(table: Element<'_>, options: &Options) -> SourceTable {
    let columns = columns_of(table);
    let rule = |(index, rule): (usize, Element<'_>)| SourceRule {
        name: format!("R{}", index + 1),
        origin: Origin::Text(rule.range()),
        is_else: false,
        cells: columns.iter().map(|column| cell(column.cell_of(rule), rule)).collect(),
    };
    let mut rules: Vec<_> = children(table, "rule").enumerate().map(rule).collect();
    rules.extend(default_rule(table, &columns));
    let name = name_of(table);
    SourceTable {
        origin: Origin::Text(table.range()),
        hit: options.hit.unwrap_or_else(|| hit_policy(table)),
        is_editable: true,
        has_names: false,
        has_decimal_comma: false,
        columns: columns.iter().map(|&it| column(it, table, &name)).collect(),
        rules,
        name,
    }
}

fn name_of(table: Element<'_>) -> String {
    let own =
        |owner| attribute(owner, "name").or_else(|| attribute(child(owner, "variable")?, "name"));
    table.ancestors().find_map(own).unwrap_or("table").to_owned()
}

/// The element that holds a cell's text: a `text` within it, or a description itself.
fn holder_of(cell: Element<'_>) -> Option<Element<'_>> {
    if cell.tag_name().name() == "description" { Some(cell) } else { child(cell, "text") }
}

/// It lies at its text. Without an element, it lies at the start of `owner`.
fn cell(element: Option<Element<'_>>, owner: Element<'_>) -> SourceCell {
    let (holder, start) = (element.and_then(holder_of), element.unwrap_or(owner).range().start);
    SourceCell {
        text: holder.map(xml::text).unwrap_or_default().trim().into(),
        origin: Origin::Text(holder.and_then(markup::content_of).unwrap_or(start..start)),
    }
}

fn column(column: Column<'_>, table: Element<'_>, table_name: &str) -> SourceColumn {
    let typed = column.element.map(|it| child(it, "inputExpression").unwrap_or(it));
    let named = |name| attribute(column.element?, name).filter(|it| !it.trim().is_empty());
    let expression = cell(typed, table).text;
    let text = match column.role {
        Role::Input if !expression.is_empty() => &*expression,
        Role::Input => named("label").unwrap_or_default(),
        Role::Output => named("name").or_else(|| named("label")).unwrap_or(table_name),
        Role::Note => named("name").unwrap_or("description"),
    };
    SourceColumn {
        role: column.role,
        heading: SourceCell {
            text: text.into(),
            origin: column.element.map_or(cell(None, table).origin, |it| Origin::Text(it.range())),
        },
        caption: named("label").filter(|label| *label != text).map(str::to_owned),
        type_name: typed.and_then(|it| attribute(it, "typeRef")).map(str::to_owned),
        band_end: None,
    }
}

fn default_of(column: Column<'_>) -> Option<Element<'_>> {
    child(column.element?, "defaultOutputEntry")
}

/// The outputs' defaults, as a last rule.
fn default_rule(table: Element<'_>, columns: &[Column<'_>]) -> Option<SourceRule> {
    let cells: Vec<_> = columns.iter().map(|&column| cell(default_of(column), table)).collect();
    let origin = cells.iter().find(|cell| !cell.text.is_empty())?.origin.clone();
    Some(SourceRule { name: "else".into(), origin, is_else: true, cells })
}

fn hit_policy(table: Element<'_>) -> HitPolicy {
    let policy = attribute(table, "hitPolicy").unwrap_or_default();
    let aggregation =
        attribute(table, "aggregation").filter(|_| policy.eq_ignore_ascii_case("collect"));
    aggregation
        .and_then(|word| word.parse().ok())
        .or_else(|| policy.parse().ok())
        .unwrap_or_default()
}
