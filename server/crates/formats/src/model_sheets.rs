//! A DMN model as sheets, for a round trip through a spreadsheet.
//!
//! Each `decisionTable` gets a sheet, with its columns and its FEEL as they are written. The literal
//! expressions outside the tables share another. A last sheet holds the XML that remains, so the
//! ids, the types, the diagram and the engine's attributes come back too.
//!
//! ```text
//! DMN table: Fee
//! Hit policy: FIRST
//! rule         Age        Fee       note          id
//! role         input      output    description   id
//! expression   age        fee
//! type         integer    number
//! 1            < 18       0         children      Rule_0x2
//! ```
//!
//! `export::model_sheets` writes them. `import::sheet::model` puts the XML together again, and
//! hands it to the reader of DMN. This module has what the two must agree on.

pub(crate) mod spelling;

use roxmltree::Node;

use crate::import::xml::{attribute, child};
use crate::naming::{Namer, tidy_name};

pub(crate) type Element<'xml> = Node<'xml, 'xml>;

/// The titles. That of a table goes on with its name.
pub(crate) const TABLE: &str = "DMN table:";
pub(crate) const FORMULAS: &str = "DMN formulas";
pub(crate) const REST: &str = "DMN model: the rest of the file, which must stay as it is";

/// In Markdown the rest is a block of code in this language.
pub(crate) const REST_LANGUAGE: &str = "xml dmn-model";
/// Elsewhere each cell of it starts with one of these marks: a new line, or more of a long one.
pub(crate) const NEW_LINE: char = ':';
pub(crate) const SAME_LINE: char = '.';

/// The first cells of a table's header rows.
pub(crate) const LABELS: &str = "rule";
pub(crate) const ROLES: &str = "role";
pub(crate) const EXPRESSIONS: &str = "expression";
pub(crate) const TYPES: &str = "type";
pub(crate) const ALLOWED: &str = "allowed";
pub(crate) const DEFAULTS: &str = "default";
pub(crate) const COLUMN_IDS: &str = "column id";

/// A decision table, or a literal expression outside one.
pub(crate) struct Part<'xml> {
    /// Such as `Fee`, or `Applicant.age` for an entry of a context. No two parts share one.
    pub name: String,
    pub element: Element<'xml>,
    /// The decision, the knowledge model or the entry that it is the logic of.
    pub owner: Element<'xml>,
}

impl Part<'_> {
    pub fn is_table(&self) -> bool {
        self.element.has_tag_name("decisionTable")
    }
}

/// In the order of the file.
pub(crate) fn parts(root: Element<'_>) -> Vec<Part<'_>> {
    let (mut parts, mut namer) = (Vec::new(), Namer::default());
    let mut waiting = vec![root];
    while let Some(element) = waiting.pop() {
        match element.tag_name().name() {
            "literalExpression" if child(element, "text").is_none() => {}
            "decisionTable" | "literalExpression" => {
                let owners = element.ancestors().take_while(|it| *it != root);
                let owners: Vec<_> = owners.filter_map(|it| Some((it, name_of(it)?))).collect();
                let path: Vec<_> = owners.iter().rev().map(|(_, name)| name.as_str()).collect();
                let name = if path.is_empty() { "decision".to_owned() } else { path.join(".") };
                let owner = owners.first().map_or(element, |(owner, _)| *owner);
                parts.push(Part { name: namer.fresh(&name), element, owner });
            }
            "extensionElements" => {}
            _ => waiting.extend(element.children().filter(Node::is_element).rev()),
        }
    }
    parts
}

fn name_of(element: Element<'_>) -> Option<String> {
    let name = match element.tag_name().name() {
        "decision" | "businessKnowledgeModel" => {
            attribute(element, "name").or(attribute(element, "id"))
        }
        "contextEntry" => attribute(child(element, "variable")?, "name"),
        "binding" => attribute(child(element, "parameter")?, "name"),
        _ => None,
    };
    name.map(tidy_name).filter(|name| !name.is_empty())
}

/// What ties a column of a sheet to its element: its id, or else its kind and place.
pub(crate) fn column_id(column: Element<'_>, index: usize) -> String {
    let place = || format!("{} {}", column.tag_name().name(), index + 1);
    attribute(column, "id").map_or_else(place, str::to_owned)
}
