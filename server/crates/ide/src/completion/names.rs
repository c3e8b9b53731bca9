//! Completions from the symbols in scope.

use tl_program::{HeadPart, Location, Program, Symbol, SymbolKind, Type};
use tl_syntax::{Token, TokenKind, quote_name};

use super::{Completion, CompletionKind, Piece, described};
use crate::{cursor::Cursor, markdown, scope, signature, vocabulary};

fn of_kinds(cursor: Cursor<'_>, is_wanted: impl Fn(SymbolKind) -> bool) -> Vec<Completion> {
    let program = cursor.placed.program;
    let visible = scope::visible(program, Some(cursor)).into_iter();
    let wanted = visible.filter(|(_, symbol)| is_wanted(symbol.kind));
    wanted.map(|(target, symbol)| of_symbol(program, target, symbol)).collect()
}

fn of_symbol(program: &Program, target: Location, symbol: &Symbol) -> Completion {
    let insertion = match symbol.kind {
        SymbolKind::Phrase | SymbolKind::Form if !symbol.head.is_empty() => snippet(&symbol.head),
        SymbolKind::Label => vec![Piece::Text(program.text(target).into())],
        _ => vec![Piece::Text(quote_name(&symbol.name).into())],
    };
    Completion {
        label: symbol.name.to_string(),
        kind: CompletionKind::Symbol(symbol.kind),
        detail: Some(tl_program::clip(&symbol.declaration, 200)),
        documentation: scope::documentation(program, target).map(|text| markdown::prose(&text)),
        insertion,
    }
}

fn snippet(head: &[HeadPart]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut starts_line = false;
    for (gap, part) in signature::spaced(head) {
        let (gap, piece) = match part {
            HeadPart::Word(word, _) if starts_line => ("", Piece::Text(word.to_string())),
            HeadPart::Word(word, _) => (gap, Piece::Text(word.to_string())),
            HeadPart::Parameter { name, .. } => {
                (if starts_line { "  " } else { gap }, Piece::Placeholder(name.to_string()))
            }
            HeadPart::LineEnd => ("", Piece::Text("\n".into())),
        };
        pieces.extend([Piece::Text(gap.into()), piece]);
        starts_line = *part == HeadPart::LineEnd;
    }
    pieces
}

pub(super) fn in_expression(cursor: Cursor<'_>) -> Vec<Completion> {
    let mut items = of_kinds(cursor, |kind| !matches!(kind, SymbolKind::Label | SymbolKind::Part));
    if follows_operand(cursor) {
        items.iter_mut().for_each(drop_first_parameter);
    }
    items.sort_by_key(|item| item.kind == CompletionKind::Symbol(SymbolKind::Type));
    items.extend(vocabulary::functions().map(|function| Completion {
        detail: Some(signature::of_function(function).label),
        documentation: Some(function.meaning.into()),
        ..Completion::new(CompletionKind::Symbol(SymbolKind::Procedure), function.name)
    }));
    items.extend(described(CompletionKind::Symbol(SymbolKind::Type), vocabulary::TYPES));
    items
}

fn follows_operand(cursor: Cursor<'_>) -> bool {
    let mut before = cursor.statement_before(cursor.offset);
    before.pop_if(|typed| typed.is_name() && typed.span.end == cursor.offset);
    let is_operator = |kind| matches!(kind, TokenKind::Symbol(_) | TokenKind::Open { .. });
    before.last().is_some_and(|last| !is_operator(last.kind))
}

/// After `age `, the phrase `A is between L and H` has its `A` already.
fn drop_first_parameter(item: &mut Completion) {
    if let [Piece::Text(_), Piece::Placeholder(_), Piece::Text(_), _, ..] = item.insertion[..] {
        item.insertion.drain(..3);
    }
}

pub(super) fn labels(cursor: Cursor<'_>) -> Vec<Completion> {
    of_kinds(cursor, |kind| kind == SymbolKind::Label)
}

/// The labels at which `routine` can be called.
pub(super) fn entries(cursor: Cursor<'_>, routine: &str) -> Vec<Completion> {
    let program = cursor.placed.program;
    let Some(id) = program.routine_named(routine) else { return Vec::new() };
    let labels = program.routine(id).labels.iter().filter(|label| !label.is_hidden);
    let targets = labels.map(|label| id.item.at(label.span));
    targets.filter_map(|it| Some(of_symbol(program, it, program.symbol(it)?))).collect()
}

/// The fields of the record that the name before the dot stands for.
fn fields(cursor: Cursor<'_>, before: &[Token]) -> Option<Vec<Completion>> {
    let [.., name, _] = before else { return None };
    let text = cursor.placed.slice(name.span).trim_matches('`');
    // A line that ends in a dot is not lowered, so its names may have no references.
    let visible = || {
        scope::visible(cursor.placed.program, Some(cursor))
            .into_iter()
            .find(|it| *it.1.name == *text)
    };
    let referred = Cursor { offset: name.span.start, ..cursor }.symbol().map(|it| it.1);
    let Type::Tuple(parts) = referred.or_else(|| Some(visible()?.1))?.ty.as_ref()?.required()
    else {
        return None;
    };
    let field = |(index, ty): (usize, &Type)| {
        let name = parts.name(index)?;
        let item = Completion::new(CompletionKind::Symbol(SymbolKind::Part), name);
        Some(item.with_detail(ty.to_string()).inserting(quote_name(name)))
    };
    parts.iter().enumerate().map(field).collect()
}

/// A record's fields, or else all the parts that types and declaration forms have.
pub(super) fn parts(cursor: Cursor<'_>, before: &[Token]) -> Vec<Completion> {
    if let Some(fields) = fields(cursor, before) {
        return fields;
    }
    let program = cursor.placed.program;
    let mut items = Vec::new();
    for unit in program.all_units() {
        let parts = unit.index.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Part);
        items.extend(parts.map(|part| of_symbol(program, unit.id.at(part.span), part)));
    }
    items
}

pub(super) fn types(cursor: Cursor<'_>) -> Vec<Completion> {
    let mut items = of_kinds(cursor, |kind| kind == SymbolKind::Type);
    items.extend(described(CompletionKind::Symbol(SymbolKind::Type), vocabulary::TYPES));
    items
}
