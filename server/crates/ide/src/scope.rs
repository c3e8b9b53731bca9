//! The symbols that can be named at a place.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use tl_program::{FileId, Location, Program, Symbol, SymbolKind};

use crate::cursor::Cursor;

/// What the cursor sees, innermost first and without what an inner name hides.
pub(crate) fn visible<'p>(
    program: &'p Program,
    cursor: Option<Cursor<'p>>,
) -> Vec<(Location, &'p Symbol)> {
    let mut seen = FxHashSet::default();
    let symbols = symbols(program, cursor);
    symbols.filter(|(_, symbol)| seen.insert((&symbol.name, namespace(symbol.kind)))).collect()
}

/// Every symbol whose scope holds the cursor, innermost first.
pub(crate) fn symbols<'p>(
    program: &'p Program,
    cursor: Option<Cursor<'p>>,
) -> impl Iterator<Item = (Location, &'p Symbol)> {
    let units = program.file(FileId::ROOT).sees.iter().flat_map(|&file| program.units(file));
    let shared = units.flat_map(|unit| {
        let symbols = unit.index.symbols.iter().filter(|symbol| symbol.scope.is_none());
        symbols.map(|symbol| (unit.id.at(symbol.span), symbol))
    });
    cursor.map(locals).unwrap_or_default().into_iter().chain(shared)
}

fn locals(cursor: Cursor<'_>) -> Vec<(Location, &Symbol)> {
    let unit = cursor.placed.unit;
    let offset = cursor.offset.min(unit.syntax.span.end);
    // A rule is named nowhere but in its heading.
    let is_seen = |symbol: &&Symbol| {
        symbol.kind != SymbolKind::Rule && symbol.scope.is_some_and(|scope| scope.touches(offset))
    };
    let mut symbols: Vec<&Symbol> = unit.index.symbols.iter().filter(is_seen).collect();
    symbols.sort_by_key(|symbol| Reverse(symbol.scope.map(|scope| scope.start)));
    symbols.into_iter().map(|symbol| (unit.id.at(symbol.span), symbol)).collect()
}

/// Two symbols of one name hide each other, or clash, only within one namespace.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Values,
    Types,
    Labels,
    Rules,
    Parts,
    Phrases,
}

pub(crate) fn namespace(kind: SymbolKind) -> Namespace {
    match kind {
        SymbolKind::Type | SymbolKind::Class => Namespace::Types,
        SymbolKind::Label => Namespace::Labels,
        SymbolKind::Rule => Namespace::Rules,
        SymbolKind::Part => Namespace::Parts,
        SymbolKind::Phrase | SymbolKind::Form => Namespace::Phrases,
        _ => Namespace::Values,
    }
}

pub(crate) fn is_routine(kind: SymbolKind) -> bool {
    matches!(
        kind,
        SymbolKind::Table | SymbolKind::Procedure | SymbolKind::Formula | SymbolKind::Property
    )
}

pub(crate) fn is_built_in(program: &Program, location: Location) -> bool {
    *program.file(program.file_of(location.item)).source.name == *Program::PRELUDE
}

/// The comment lines above a symbol's item, if the symbol is what the item defines.
pub(crate) fn documentation(program: &Program, target: Location) -> Option<String> {
    program.symbol(target).filter(|symbol| symbol.scope.is_none())?;
    let item = &program.unit(target.item).syntax;
    let above = item.comments.iter().filter(|comment| comment.end <= item.span.start);
    let lines = above.map(|&comment| item.slice(comment).trim_start_matches('/').trim());
    let lines: Vec<&str> = lines.filter(|line| !line.starts_with("tl:")).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
