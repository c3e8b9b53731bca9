//! The names of a DMN model: its outline, and where a name or a reference leads.

use std::ops::Range;

use tl_formats::import::{Import, ModelSymbol, ModelSymbolKind, Origin};
use tl_program::{Program, SymbolKind};

use crate::Outline;

/// The outline of an imported file, in bytes of the original: what a model names, or else the
/// tables of a sheet.
pub fn outline_of_import(program: &Program, import: &Import) -> Vec<Outline> {
    if import.symbols.is_empty() {
        let tables = crate::outline(program).into_iter().filter(|it| it.kind == SymbolKind::Table);
        return tables.map(|table| in_original(table, import)).collect();
    }
    let mut roots: Vec<Outline> = Vec::new();
    for symbol in &import.symbols {
        let mut siblings = &mut roots;
        while siblings.last().is_some_and(|last| last.extent.contains(&symbol.extent.start)) {
            let last = siblings.len() - 1;
            siblings = &mut siblings[last].children;
        }
        siblings.push(leaf(symbol));
    }
    roots
}

/// The symbol that the name or the `href="#id"` at `offset` stands for, and the bytes of that name.
///
/// A name may hold spaces, so the longest one that is spelt there wins: in `Risk score > 3`, that is
/// `Risk score` and not `Risk`.
pub fn model_definition(import: &Import, offset: usize) -> Option<(Range<usize>, &ModelSymbol)> {
    let text = &import.original;
    let spelt = import.symbols.iter().flat_map(|symbol| {
        let by_id = symbol.id.iter().filter_map(|id| occurrence(text, id, offset));
        let escaped = symbol.name.replace('&', "&amp;").replace('<', "&lt;");
        let by_name = [&symbol.name, &escaped].map(|name| occurrence(text, name, offset));
        by_id.chain(by_name.into_iter().flatten()).map(move |range| (range, symbol))
    });
    spelt.max_by_key(|(range, symbol)| {
        // A parameter hides what the model calls so, and an output column is hidden by all.
        let is_seen_here = |outer: &ModelSymbol| {
            outer.extent.contains(&symbol.extent.start) && outer.extent.contains(&offset)
        };
        let mut outers = import.symbols.iter().filter(|outer| outer.extent != symbol.extent);
        let is_nested = outers.clone().any(|outer| outer.extent.contains(&symbol.extent.start));
        let is_own_parameter = symbol.kind == ModelSymbolKind::Input && outers.any(is_seen_here);
        (range.len(), is_own_parameter, !is_nested, symbol.kind != ModelSymbolKind::Type)
    })
}

/// The bytes of `word` as a whole word that touches `offset`.
fn occurrence(text: &str, word: &str, offset: usize) -> Option<Range<usize>> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let mut ranges =
        (offset.saturating_sub(word.len())..=offset).map(|start| start..start + word.len());
    ranges.find(|range| {
        text.get(range.clone()) == Some(word)
            && !word.is_empty()
            && !text[..range.start].ends_with(is_part)
            && !text[range.end..].starts_with(is_part)
            // The name of an element or of an attribute is no reference.
            && !text[..range.start].ends_with(['<', '/'])
            && !text[range.end..].starts_with("=\"")
    })
}

fn leaf(symbol: &ModelSymbol) -> Outline {
    let (kind, declaration) = match symbol.kind {
        ModelSymbolKind::Decision => (SymbolKind::Table, "decision"),
        ModelSymbolKind::Input => (SymbolKind::Parameter, "input"),
        ModelSymbolKind::Output => (SymbolKind::Output, "output"),
        ModelSymbolKind::KnowledgeModel => (SymbolKind::Procedure, "knowledge model"),
        ModelSymbolKind::Service => (SymbolKind::Procedure, "decision service"),
        ModelSymbolKind::Type => (SymbolKind::Type, "type"),
    };
    Outline {
        name: symbol.name.as_str().into(),
        kind,
        declaration: declaration.into(),
        name_range: symbol.name_range.clone(),
        extent: symbol.extent.clone(),
        children: Vec::new(),
    }
}

/// A table reaches from the first to the last of the cells that it was made from.
fn in_original(table: Outline, import: &Import) -> Outline {
    let marks = import.map.marks().iter().filter(|(start, _)| table.extent.contains(start));
    let cells = marks.filter_map(|(_, origin)| match origin {
        Origin::Text(bytes) if !bytes.is_empty() => Some(bytes.clone()),
        _ => None,
    });
    let first = cells.clone().min_by_key(|cell| (cell.start, cell.end)).unwrap_or_default();
    let extent = first.start..cells.map(|cell| cell.end).max().unwrap_or_default();
    Outline { name_range: first, extent, children: Vec::new(), ..table }
}
