//! What a model names, for an editor's outline and for going to a definition.

use std::ops::Range;

use super::{Element, label};
use crate::import::xml::attribute_range;

/// Something that a DMN file names. Ranges are bytes of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelSymbol {
    pub name: String,
    pub id: Option<String>,
    pub kind: ModelSymbolKind,
    pub name_range: Range<usize>,
    pub extent: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelSymbolKind {
    Decision,
    /// Input data, or a function's parameter.
    Input,
    /// An output column or a variable, by whose name a result can be read.
    Output,
    KnowledgeModel,
    Service,
    Type,
}

/// In the file's order.
pub(super) fn symbols(root: Element<'_>) -> Vec<ModelSymbol> {
    root.descendants().filter_map(symbol).collect()
}

fn symbol(element: Element<'_>) -> Option<ModelSymbol> {
    let kind = match element.tag_name().name() {
        "decision" => ModelSymbolKind::Decision,
        "inputData" | "formalParameter" => ModelSymbolKind::Input,
        "businessKnowledgeModel" => ModelSymbolKind::KnowledgeModel,
        "decisionService" => ModelSymbolKind::Service,
        "itemDefinition" => ModelSymbolKind::Type,
        "output" => ModelSymbolKind::Output,
        "variable" if label(element, &["name"]) != label(element.parent()?, &["name"]) => {
            ModelSymbolKind::Output
        }
        _ => return None,
    };
    let fallback = if kind == ModelSymbolKind::Output { "label" } else { "id" };
    let (name, name_range) = ["name", fallback]
        .into_iter()
        .find_map(|key| label(element, &[key]).zip(attribute_range(element, key)))?;
    Some(ModelSymbol {
        name,
        id: label(element, &["id"]),
        kind,
        name_range,
        extent: element.range(),
    })
}
