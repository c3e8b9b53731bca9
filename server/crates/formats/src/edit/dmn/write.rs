//! Table edits as changes to the XML.

use std::ops::Range;

use tl_syntax::format::{Edit, apply};
use tl_syntax::line_end_of;

use super::markup::{self, Ids, extent, source, space_before, tag_beside};
use super::{Column, Element, KINDS, columns_of, default_of, elements, holder_of};
use crate::edit::{Refusal, Role, TableEdit};
use crate::import::xml::{self, attribute, child, children};

const DEFAULTS: &str = "`else` is the outputs' defaults: only a default that is there can change";

pub(in crate::edit) fn edited(
    text: &str,
    index: usize,
    edits: &[TableEdit],
) -> Result<String, Refusal> {
    let document = xml::parse(text).map_err(|finding| Refusal(finding.message))?;
    let table = elements(&document).nth(index).ok_or("the file has no such table")?;
    let mut writer = Writer {
        table,
        columns: columns_of(table),
        rules: children(table, "rule").collect(),
        ids: Ids::of(table),
        changes: Vec::new(),
    };
    edits.iter().try_for_each(|edit| writer.edit(edit))?;
    let mut changes = writer.changes;
    changes.sort_by_key(|change| (change.range.start, change.range.end));
    if !changes.is_sorted_by(|a, b| a.range.end <= b.range.start) {
        return Err("these edits change the same rule twice".into());
    }
    Ok(apply(text, &changes))
}

struct Writer<'xml> {
    table: Element<'xml>,
    columns: Vec<Column<'xml>>,
    rules: Vec<Element<'xml>>,
    ids: Ids<'xml>,
    changes: Vec<Edit>,
}

impl<'xml> Writer<'xml> {
    fn edit(&mut self, edit: &TableEdit) -> Result<(), Refusal> {
        match *edit {
            TableEdit::SetCell { rule, column, ref text } => {
                self.set_cell(rule, self.columns[column], text.trim())?;
            }
            TableEdit::SetHeading { column, ref text } => {
                self.set_heading(self.columns[column], text.trim())?
            }
            TableEdit::SetRuleName { .. } => return Err("DMN numbers its rules".into()),
            TableEdit::AddRule { before, ref cells } => {
                let rule = self.new_rule(before, cells);
                self.insert(self.rule_place(before), rule);
            }
            TableEdit::MoveRule { rule, before } => {
                self.move_to(self.rule(rule)?, self.rule_place(before));
            }
            TableEdit::DeleteRule { rule } => self.delete(extent(self.rule(rule)?)),
            TableEdit::AddColumn { role, before, ref heading } => {
                self.add_column(role, before, heading.trim())?
            }
            TableEdit::MoveColumn { column, before } => {
                let column = self.columns[column];
                let index = self.index_among(column.role, before);
                for element in self.elements_of(column)? {
                    let name = KINDS
                        .iter()
                        .flat_map(|it| [it.1, it.2])
                        .find(|it| *it == element.tag_name().name());
                    if let Some((owner, name)) = element.parent().zip(name) {
                        self.move_to(element, place_among(owner, name, index));
                    }
                }
            }
            TableEdit::DeleteColumn { column } => {
                let elements = self.elements_of(self.columns[column])?;
                elements.into_iter().for_each(|element| self.delete(extent(element)));
            }
            TableEdit::SetHitPolicy(policy) => {
                let (word, aggregation) = policy.dmn_words();
                self.changes.extend(markup::set_attribute(self.table, "hitPolicy", Some(word)));
                self.changes.extend(markup::set_attribute(self.table, "aggregation", aggregation));
            }
            TableEdit::Allow { code, rule } => {
                let subject =
                    rule.and_then(|rule| self.rules.get(rule).copied()).unwrap_or(self.table);
                let comment = format!("<!-- tl: allow({code}) -->{}", space_before(subject));
                self.insert(subject.range().start, comment);
            }
        }
        Ok(())
    }

    fn rule(&self, rule: usize) -> Result<Element<'xml>, Refusal> {
        Ok(*self.rules.get(rule).ok_or(DEFAULTS)?)
    }

    fn rule_place(&self, before: usize) -> usize {
        place_among(self.table, "rule", before)
    }

    fn insert(&mut self, at: usize, text: String) {
        self.changes.push(Edit { range: at..at, text });
    }

    fn delete(&mut self, range: Range<usize>) {
        self.changes.push(Edit { range, text: String::new() });
    }

    fn move_to(&mut self, element: Element<'_>, place: usize) {
        let range = extent(element);
        self.insert(place, element.document().input_text()[range.clone()].to_owned());
        self.delete(range);
    }

    fn set_cell(&mut self, rule: usize, column: Column<'xml>, text: &str) -> Result<(), Refusal> {
        let Some(&rule) = self.rules.get(rule) else {
            self.set_text(default_of(column).ok_or(DEFAULTS)?, text);
            return Ok(());
        };
        match (column.cell_of(rule), rule.first_element_child()) {
            (Some(cell), _) => self.set_text(cell, text),
            (None, _) if text.is_empty() => {}
            (None, Some(first)) if column.element.is_none() => {
                let description = self.new_entry(column.entry, text, None, space_before(first));
                self.insert(extent(first).start, description);
            }
            (None, Some(first)) if children(rule, column.entry).count() == column.index => {
                let entry = self.new_entry(column.entry, text, Some(first), space_before(first));
                self.insert(place_among(rule, column.entry, column.index), entry);
            }
            _ => return Err("this rule lacks entries: add them in the text".into()),
        }
        Ok(())
    }

    fn set_text(&mut self, cell: Element<'_>, text: &str) {
        let line_end = line_end_of(cell.document().input_text());
        let content =
            markup::content(&text.replace("\r\n", "\n").replace('\n', line_end), source(cell));
        let holder = tag_beside(cell, "text");
        match (holder_of(cell), cell.last_element_child()) {
            (Some(holder), _) => self.changes.push(markup::set_content(holder, &content)),
            (None, Some(last)) => {
                self.insert(last.range().end, format!("<{holder}>{content}</{holder}>"))
            }
            (None, None) => {
                self.changes
                    .push(markup::set_content(cell, &format!("<{holder}>{content}</{holder}>")));
            }
        }
    }

    fn set_heading(&mut self, column: Column<'_>, text: &str) -> Result<(), Refusal> {
        let element = column.element.ok_or("the rules' descriptions have no heading")?;
        match child(element, "inputExpression") {
            Some(expression) => self.set_text(expression, text),
            None => self.changes.extend(markup::set_attribute(element, "name", Some(text))),
        }
        Ok(())
    }

    /// An entry after `space`, laid out as `model` is.
    fn new_entry(
        &mut self,
        name: &str,
        text: &str,
        model: Option<Element<'_>>,
        space: &str,
    ) -> String {
        let (tag, holder) = (tag_beside(self.table, name), tag_beside(self.table, "text"));
        let content = markup::content(text, model.map_or("", source));
        let id = match name {
            "description" => return format!("{space}<{tag}>{content}</{tag}>"),
            // The schema gives it no id.
            "annotationEntry" => String::new(),
            "inputEntry" => self.ids.attribute("UnaryTests", model),
            _ => self.ids.attribute("LiteralExpression", model),
        };
        let inner = model.and_then(|model| child(model, "text")).map_or("", space_before);
        let outer = if inner.contains('\n') { space } else { "" };
        format!("{space}<{tag}{id}>{inner}<{holder}>{content}</{holder}>{outer}</{tag}>")
    }

    fn new_rule(&mut self, before: usize, cells: &[String]) -> String {
        let model = self.rules.get(before.saturating_sub(1)).or(self.rules.last()).copied();
        let space = model.or(self.table.last_element_child()).map_or("", space_before);
        let deeper = if space.contains('\n') { format!("{space}  ") } else { String::new() };
        let inner = model.and_then(|it| it.first_element_child()).map_or(&*deeper, space_before);
        let tag = tag_beside(self.table, "rule");
        let mut rule = format!("{space}<{tag}{}>", self.ids.attribute("DecisionRule", model));
        let mut entries: Vec<_> = self.columns.clone().into_iter().zip(cells).collect();
        entries.retain(|(column, text)| column.element.is_some() || !text.is_empty());
        // The description comes first.
        entries.sort_by_key(|(column, _)| column.element.is_some());
        for (column, text) in entries {
            rule += &self.new_entry(
                column.entry,
                text.trim(),
                model.and_then(|it| column.cell_of(it)),
                inner,
            );
        }
        format!("{rule}{}</{tag}>", if inner.contains('\n') { space } else { "" })
    }

    /// How many elements of this role come ahead of the column `before`.
    fn index_among(&self, role: Role, before: usize) -> usize {
        self.columns[..before].iter().filter(|it| it.role == role && it.element.is_some()).count()
    }

    /// The column's own element, and its entry in each rule.
    fn elements_of(&self, column: Column<'xml>) -> Result<Vec<Element<'xml>>, Refusal> {
        let own = column.element.ok_or("the rules' descriptions are no column of their own")?;
        Ok(self.rules.iter().filter_map(|&rule| column.cell_of(rule)).chain([own]).collect())
    }

    fn add_column(&mut self, role: Role, before: usize, heading: &str) -> Result<(), Refusal> {
        let (_, name, entry) = KINDS[role as usize];
        let (table, index) = (self.table, self.index_among(role, before));
        let model = child(table, "output").ok_or("this table lacks an output")?;
        let (space, tag) = (space_before(model), tag_beside(table, name));
        let title = markup::escape_attribute(heading);
        let (element, text) = match role {
            Role::Input => {
                let id = self.ids.attribute("Input", Some(model));
                let like = child(table, "input").and_then(|input| child(input, "inputExpression"));
                let inner = like.map_or("", space_before);
                let expression = self.new_entry("inputExpression", heading, like, inner);
                let outer = if inner.contains('\n') { space } else { "" };
                (format!("{space}<{tag}{id}>{expression}{outer}</{tag}>"), "-")
            }
            Role::Output => {
                // A lone output may go by its decision's name, but one of several needs its own.
                if attribute(model, "name").is_none_or(str::is_empty) {
                    self.changes.extend(markup::set_attribute(
                        model,
                        "name",
                        Some(&super::name_of(table)),
                    ));
                }
                (
                    format!(
                        "{space}<{tag}{} name=\"{title}\" />",
                        self.ids.attribute("Output", Some(model))
                    ),
                    "?",
                )
            }
            // Annotations came with DMN 1.2.
            Role::Note if table.tag_name().namespace().is_some_and(|it| it.contains("/2015")) => {
                return Err(
                    "DMN 1.1 has no columns of notes, only a description for each rule".into()
                );
            }
            Role::Note => (format!("{space}<{tag} name=\"{title}\" />"), ""),
        };
        self.insert(place_among(table, name, index), element);
        for rule in self.rules.clone() {
            let like = child(rule, entry).or_else(|| child(rule, "outputEntry"));
            let new = self.new_entry(entry, text, like, like.map_or("", space_before));
            self.insert(place_among(rule, entry, index), new);
        }
        Ok(())
    }
}

/// Where an element goes that is to be number `index` among `owner`'s children of this name.
fn place_among(owner: Element<'_>, name: &'static str, index: usize) -> usize {
    const ORDER: [&str; 7] =
        ["input", "output", "annotation", "rule", "inputEntry", "outputEntry", "annotationEntry"];
    let rank = |name: &str| ORDER.iter().position(|known| *known == name);
    let is_later = |other: &Element<'_>| rank(other.tag_name().name()) > rank(name);
    match children(owner, name).nth(index).or_else(|| owner.children().find(is_later)) {
        Some(next) => extent(next).start,
        None => owner.last_element_child().map_or(owner.range().end, |last| extent(last).end),
    }
}
