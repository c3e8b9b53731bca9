//! What can stand in a cell, by its stub.

use tl_program::{Symbol, SymbolKind, Type, ir::Domain};
use tl_syntax::{Symbol as Mark, Token, TokenKind};

use super::{Completion, CompletionKind, names};
use crate::{
    cursor::Cursor,
    domain,
    grid::{GridCursor, GridView, Line},
};

/// `None` outside the cells of rules. `before` is what the cell holds ahead of the word being typed.
pub(super) fn completions(
    cursor: Cursor<'_>,
    at: GridCursor<'_>,
    before: &[Token],
) -> Option<Vec<Completion>> {
    let mut items = values(cursor, at)?;
    // No `-`, `Y` or neighbour's test can stand after an operator or inside brackets.
    if !before.is_empty() {
        items.retain(|item| item.detail.as_deref() == Some(IN_DOMAIN) || item.label == "null");
    }
    if before.is_empty() && items.first().is_some_and(|it| matches!(&*it.label, "X" | "Y")) {
        return Some(items);
    }
    if before.is_empty() && tests_text(cursor, at) {
        let tests = ["starts with", "ends with", "contains", "matches"];
        items.extend(tests.map(|test| Completion::new(CompletionKind::Keyword, test)));
    }
    let is_operator = |kind| matches!(kind, TokenKind::Symbol(_) | TokenKind::Open { .. });
    let follows_operand = before.last().is_some_and(|last| !is_operator(last.kind));
    if follows_operand {
        items.clear();
    }
    items.extend(names::in_expression(cursor).into_iter().filter(|item| match item.kind {
        CompletionKind::Symbol(SymbolKind::Phrase) => !before.is_empty(),
        CompletionKind::Symbol(SymbolKind::Type | SymbolKind::Form | SymbolKind::Rule) => false,
        _ => !follows_operand,
    }));
    Some(items)
}

fn tests_text(cursor: Cursor<'_>, at: GridCursor<'_>) -> bool {
    let condition = at.line().filter(|line| matches!(line, Line::Condition(_)));
    let variable = condition.and_then(|line| variable_of(cursor, at.view, line));
    variable.and_then(|it| it.ty.as_ref()).is_some_and(|ty| *ty.required() == Type::Text)
}

const IN_DOMAIN: &str = "in the domain";

/// The whole cells that suit the stub. `None` outside the cells of rules.
pub(super) fn values(cursor: Cursor<'_>, at: GridCursor<'_>) -> Option<Vec<Completion>> {
    let (view, line, rule) = (at.view, at.line()?, at.rule()?);
    let value =
        |text: &str, detail: &str| Completion::new(CompletionKind::Value, text).with_detail(detail);
    let variable = variable_of(cursor, view, line);
    let mut ty = variable.and_then(|variable| variable.ty.clone());
    let mut items = Vec::new();
    match line {
        Line::Condition(_) if view.is_else(rule) => {
            return Some(vec![value("X", "the else of this entry")]);
        }
        Line::Condition(row) => {
            let subject = view.lowered().and_then(|it| it.grid.conditions[row].subject.as_ref());
            ty = ty.or(subject.map(|subject| subject.ty.clone()));
            if ty.as_ref().is_some_and(|ty| matches!(ty.required(), Type::Bool | Type::Unknown)) {
                items.extend([value("Y", "holds"), value("N", "does not hold")]);
            }
        }
        Line::Action(_) if view.is_whole_statement(line) => items.push(value("X", "runs it")),
        Line::Action(_) if ty.as_ref().is_some_and(|ty| *ty.required() == Type::Bool) => {
            items.extend([value("true", "bool"), value("false", "bool")]);
        }
        Line::Action(_) => {}
    }
    let domain: Option<&Domain> = variable.and_then(|variable| variable.domain.as_deref());
    let choices = domain.and_then(domain::choices).unwrap_or_default();
    items.extend(choices.iter().map(|choice| value(&choice.to_string(), IN_DOMAIN)));
    if matches!(ty, Some(Type::Optional(_))) {
        items.push(value("null", "no value"));
    }
    if matches!(line, Line::Condition(_)) {
        items.push(value("-", "don't care, at an entry too"));
    }
    // A long table has too many values to list, and those of the nearest rules are the likeliest.
    let nearby = rule.saturating_sub(25)..view.syntax.rule_count().min(rule + 25);
    let others = nearby.filter(|&other| other != rule && !view.is_else(other));
    let written = others.map(|other| view.text(view.cell(line, other)));
    items
        .extend(written.filter(|text| !text.is_empty()).map(|text| value(text, "in another rule")));
    Some(items)
}

/// The variable of a stub such as `tier`, `order.tier`, `tier !=` or `fee =`.
fn variable_of<'p>(cursor: Cursor<'p>, view: GridView<'p>, line: Line) -> Option<&'p Symbol> {
    let path = match view.stub(line) {
        [path @ .., mark] if [Mark::Equal, Mark::NotEqual].iter().any(|&it| mark.is(it)) => path,
        path => path,
    };
    let is_path = path.iter().skip(1).step_by(2).all(|token| token.is(Mark::Dot));
    let name = path.last().filter(|_| is_path)?;
    let (_, symbol) = Cursor { offset: name.span.start, ..cursor }.symbol()?;
    // Under `member =`, a cell is the rest of an expression, where `Y` means nothing.
    let is_rest = view.stub(line).len() > path.len() && matches!(line, Line::Condition(_));
    Some(symbol).filter(|symbol| !is_rest || symbol.ty != Some(Type::Bool))
}
