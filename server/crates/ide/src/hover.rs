//! What there is to say about the text under the cursor, in Markdown.

mod formula;
mod label;
mod rule;
mod stub;
#[cfg(test)]
mod tests;

use std::ops::Range;

use tl_program::{
    HeadPart, Location, Program, Reference, Symbol, SymbolKind, Type,
    ir::{Expr, Node},
};
use tl_syntax::{ItemKind, Span, Token, TokenKind};

use crate::{
    cursor::Cursor,
    grid::{GridCursor, Line},
    markdown::{self, block, code},
    scope, signature, vocabulary,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: Range<usize>,
    pub markdown: String,
}

type Section = (Span, String);

pub fn hover(program: &Program, offset: usize) -> Option<Hover> {
    let cursor = Cursor::at(program, offset)?;
    let in_grid = cursor.in_grid().and_then(|at| about_cell(cursor, at));
    let named = match cursor.symbol() {
        Some((reference, symbol)) => about_symbol(cursor, &reference, symbol),
        None => about_built_in(cursor).or_else(|| formula::at(cursor)),
    };
    let sections: Vec<Section> = named.into_iter().chain(in_grid).collect();
    let sections = if sections.is_empty() { vec![about_expression(cursor)?] } else { sections };
    let texts: Vec<&str> = sections.iter().map(|(_, text)| text.as_str()).collect();
    Some(Hover { range: cursor.placed.range(sections[0].0), markdown: texts.join("\n\n---\n\n") })
}

fn about_symbol(cursor: Cursor<'_>, reference: &Reference, symbol: &Symbol) -> Option<Section> {
    let (program, target) = (cursor.placed.program, reference.target);
    let declaration = || block("tl", &symbol.declaration);
    let parts = match symbol.kind {
        SymbolKind::Rule => return None,
        SymbolKind::Label => vec![label::describe(program, target)],
        // Its value may be a long list.
        SymbolKind::Constant => vec![Some(block("tl", &first_lines(symbol.declaration.lines())))],
        SymbolKind::Formula => vec![Some(declaration()), formula::describe(program, target.item)],
        SymbolKind::Phrase | SymbolKind::Form | SymbolKind::Class => {
            let definition = excerpt(program, target.item.at(symbol.extent));
            vec![Some(block("tl", &definition)), expansion(cursor, reference)]
        }
        _ => {
            vec![Some(declaration()), class_of(cursor, target)]
        }
    };
    let mut parts: Vec<String> = parts.into_iter().flatten().collect();
    if let Some(comment) = scope::documentation(program, target) {
        parts.insert(parts.len().min(1), markdown::prose(&comment));
    }
    (!parts.is_empty()).then(|| (reference.span, parts.join("\n\n")))
}

fn class_of(cursor: Cursor<'_>, parameter: Location) -> Option<String> {
    cursor.placed.unit.index.symbols.iter().find_map(|phrase| {
        phrase.head.iter().find_map(|part| match part {
            HeadPart::Parameter { class, span, .. } if *span == parameter.span => {
                let class = Some(class).filter(|class| !class.is_empty());
                let class = class.map(|class| format!(", of the class {}", code(class)));
                Some(format!("A parameter of {}{}.", code(&phrase.name), class.unwrap_or_default()))
            }
            _ => None,
        })
    })
}

fn expansion(cursor: Cursor<'_>, word: &Reference) -> Option<String> {
    let (program, unit) = (cursor.placed.program, cursor.placed.unit);
    let uses = unit.index.phrase_uses.iter().filter(|phrase| phrase.target == word.target);
    let around = uses.filter(|phrase| phrase.span.contains(word.span));
    let innermost = around.min_by_key(|phrase| phrase.span.range().len())?;
    let expansion = program.expansion_of(unit.id.at(innermost.span))?;
    Some(format!("Here it expands to:\n\n{}", block("tl", &first_lines(expansion.lines()))))
}

/// A definition without the indentation of its first line.
fn excerpt(program: &Program, location: Location) -> String {
    let before = &program.unit(location.item).syntax.text[..location.span.start as usize];
    let indentation = &before[before.trim_end_matches([' ', '\t']).len()..];
    let text = program.text(location).replace("\r\n", "\n");
    first_lines(text.split(['\r', '\n']).map(|line| line.strip_prefix(indentation).unwrap_or(line)))
}

fn first_lines<'a>(mut lines: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<_> =
        lines.by_ref().take(40).map(|line| tl_program::clip(line, 400)).collect();
    shown.extend(lines.next().map(|_| "…".to_owned()));
    shown.join("\n")
}

fn about_built_in(cursor: Cursor<'_>) -> Option<Section> {
    let token = cursor.token()?;
    let word = cursor.placed.slice(token.span);
    let rest = &cursor.placed.item().text[token.span.end as usize..];
    let before = cursor.statement_before(token.span.start);
    let follows_hit =
        before.last().is_some_and(|last: &Token| cursor.placed.slice(last.span) == "hit");
    let described = |title: &str, meaning: &str| format!("{}\n\n{meaning}", block("tl", title));
    let ways = vocabulary::overloads(word).filter(|_| rest.starts_with('('));
    let ways: Vec<_> =
        ways.map(|it| described(&signature::of_function(it).label, it.meaning)).collect();
    if !ways.is_empty() {
        return Some((token.span, ways.join("\n\n")));
    }
    let is_lone_mark = token.kind != TokenKind::Name
        && !rest.starts_with('?')
        && !cursor.placed.item().text[..token.span.start as usize].ends_with('?');
    // In a draft, any words may be a stub.
    let is_free_text =
        cursor.placed.item().kind == ItemKind::Table { draft: true } && cursor.in_grid().is_some();
    if let Some((_, form, meaning)) = vocabulary::FORMS.iter().find(|(own, ..)| *own == word) {
        return (!is_lone_mark && !is_free_text).then(|| (token.span, described(form, meaning)));
    }
    let words = if follows_hit { vocabulary::HIT_POLICIES } else { vocabulary::TYPES };
    Some((token.span, described(word, words.iter().find(|(name, _)| *name == word)?.1)))
}

fn about_cell(cursor: Cursor<'_>, at: GridCursor<'_>) -> Option<Section> {
    let lowered = at.view.lowered()?;
    let text = match (at.line(), at.rule()) {
        (Some(line), Some(rule)) => {
            let blank = rule::meaning_of_blank(lowered, line, rule);
            let parts = blank.into_iter().chain([rule::sentence(at.view, lowered, rule)]);
            parts.collect::<Vec<_>>().join("\n\n")
        }
        (None, Some(rule)) => rule::describe(at.view, lowered, rule),
        (Some(line), None)
            if at.view.label(line).is_some_and(|l| l.span.touches(cursor.offset)) =>
        {
            return None;
        }
        (Some(Line::Condition(row)), None) => stub::masks(lowered, row),
        (Some(Line::Action(row)), None) => stub::runners(lowered, row),
        (None, None) => return None,
    };
    Some((at.cell().span, text))
}

/// The type of the smallest expression around the token.
fn about_expression(cursor: Cursor<'_>) -> Option<Section> {
    let token = cursor.token()?;
    let mut smallest: Option<&Expr> = None;
    for routine in &cursor.placed.unit.routines {
        routine.walk(&mut |node| {
            if let Node::Expr(expr) = node
                && expr.span.contains(token.span)
                && smallest.is_none_or(|outer| outer.span.contains(expr.span))
            {
                smallest = Some(expr);
            }
        });
    }
    let expr = smallest.filter(|expr| expr.ty != Type::Unknown)?;
    Some((expr.span, block("tl", &expr.ty.to_string())))
}
