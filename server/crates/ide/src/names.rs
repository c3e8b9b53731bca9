//! What the names of an item stand for.
//!
//! The index has those that lowering has seen. It never sees the stub of a row whose cells are all
//! still blank, nor every class that a definition names. A rename must not leave those behind, so
//! they are looked up here by their scope.

use std::borrow::Cow;

use tl_program::{Reference, SymbolKind, Type};
use tl_syntax::{DefinitionKind, Symbol, Token};

use crate::{
    cursor::{Cursor, Placed},
    scope::{self, Namespace},
};

/// In the order of the text.
pub(crate) fn references(placed: Placed<'_>) -> Cow<'_, [Reference]> {
    let mut all = Cow::Borrowed(&placed.unit.index.references[..]);
    let unindexed = unindexed(placed);
    if !unindexed.is_empty() {
        all.to_mut().extend(unindexed);
        all.to_mut().sort_by_key(|reference| reference.span);
    }
    all
}

pub(crate) fn unindexed(placed: Placed<'_>) -> Vec<Reference> {
    let mut found = Vec::new();
    for view in placed.grids() {
        let rules = || 0..view.syntax.rule_count();
        let is_idle = |line: &_| {
            rules()
                .map(|rule| view.cell(*line, rule))
                .all(|it| it.is_blank() || view.syntax.is_dash(it))
        };
        for stub in view.lines().filter(is_idle).map(|line| view.stub(line)) {
            for (index, &token) in stub.iter().enumerate() {
                let namespace = match stub[..index].last() {
                    Some(before) if placed.slice(before.span) == "goto" => Namespace::Labels,
                    Some(before) if before.is(Symbol::Dot) => {
                        found.extend(field(placed, &stub[..=index], &found));
                        continue;
                    }
                    Some(before) if before.is(Symbol::At) => continue,
                    _ => Namespace::Values,
                };
                found.extend(look_up(placed, token, |kind| scope::namespace(kind) == namespace));
            }
        }
    }
    let definitions = placed.item().definitions.iter();
    for definition in definitions.filter(|definition| definition.kind != DefinitionKind::Phrase) {
        let class = |&token| look_up(placed, token, |kind| kind == SymbolKind::Class);
        found.extend(definition.tokens.iter().filter_map(class));
    }
    found
}

/// The field that ends `order.postcode`. What stands before its dot is among `found`.
fn field(placed: Placed<'_>, path: &[Token], found: &[Reference]) -> Option<Reference> {
    let [.., whole, _, name] = path else { return None };
    let whole = found.last().filter(|last| last.span == whole.span)?;
    let Type::Tuple(types) = placed.program.symbol(whole.target)?.ty.as_ref()?.required() else {
        return None;
    };
    let field = &types.names()?.fields[types.position(name.spelling(&placed.item().text))?];
    Some(Reference {
        span: name.span,
        kind: SymbolKind::Part,
        target: field.declared_at?,
        is_assigned: false,
    })
}

fn look_up(
    placed: Placed<'_>,
    token: Token,
    is_wanted: impl Fn(SymbolKind) -> bool,
) -> Option<Reference> {
    let Token { span, kind } = token;
    let is_indexed =
        placed.unit.index.reference_at(span.start).is_some_and(|it| it.span.contains(span));
    if is_indexed || !token.is_name() && kind != tl_syntax::TokenKind::Number {
        return None;
    }
    let name = token.spelling(&placed.item().text);
    let cursor = Cursor { placed, offset: span.start };
    let (target, symbol) = scope::symbols(placed.program, Some(cursor))
        .find(|(_, symbol)| *symbol.name == *name && is_wanted(symbol.kind))?;
    Some(Reference { span, kind: symbol.kind, target, is_assigned: false })
}
