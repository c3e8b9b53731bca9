//! A formula's way through the precedence pass, for `tl truth`.

use tl_syntax::{Document, Span, Symbol};

use crate::{
    Code, ItemId, Limits, Severity, Value,
    ast::{Expr, ExprKind, Unary},
    parse::Parser,
};

/// One thing that the translator did. Played in order on a stack, the moves rebuild its table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    /// Pushed a name, without its backticks.
    Variable(String),
    /// Pushed a number, `true` or `false`, as written.
    Constant(String),
    /// Pushed an operator. `operands` is 1 for `¬` and for the sign `-`, and otherwise 2.
    Operator { symbol: Symbol, operands: usize },
    /// Pushed `(`.
    Open,
    /// Met `)`, and took away the `(` below the top operand.
    Close,
    /// Replaced the top operator and its operands by their result, because it met `next`, which
    /// binds no tighter; `None` stands for `)` or the end.
    Reduce { next: Option<Symbol> },
}

/// The moves that translate a formula of names, constants, brackets and built-in operators. A
/// full stop may end it. An error's span counts bytes in `formula`.
pub fn translate(formula: &str, limits: &Limits) -> Result<Vec<Move>, TranslationError> {
    const KEYWORD: &str = "eval ";
    let error = |code, span: Span, message: String, help| {
        let [start, end] =
            [span.start, span.end].map(|at| (at as usize).saturating_sub(KEYWORD.len()));
        TranslationError { code, span: Span::new(start, end.min(formula.len())), message, help }
    };
    let not_allowed = |span: Span| {
        let help = "a formula is made of names, constants, brackets and operators".to_owned();
        error(Code::SyntaxError, span, "this cannot stand in a formula".to_owned(), Some(help))
    };
    let document = Document::parse(format!("{KEYWORD}{}", formula.replace(['\r', '\n'], " ")));
    let item = match document.items() {
        [only] => &only.item,
        items => {
            return Err(not_allowed(Span::new(
                items.get(1).map_or(0, |second| second.start),
                document.text().len(),
            )));
        }
    };
    let mut parser = Parser::new(ItemId { module: 0, index: 0 }, item, limits, None);
    let translated = parser.translate();
    let mut errors =
        parser.into_findings().into_iter().filter(|finding| finding.severity == Severity::Error);
    match (errors.next(), translated) {
        (Some(first), _) => {
            Err(error(first.code, first.place.location.span, first.message, first.help))
        }
        (None, Some((expr, moves))) => {
            foreign_part(&expr).map_or(Ok(moves), |span| Err(not_allowed(span)))
        }
        (None, None) => Err(not_allowed(item.span)),
    }
}

fn foreign_part(expr: &Expr) -> Option<Span> {
    match &expr.kind {
        ExprKind::Name(_)
        | ExprKind::Literal(Value::Bool(_) | Value::Int(_) | Value::Decimal(_)) => None,
        ExprKind::Group(operand) | ExprKind::Unary(Unary::Not | Unary::Negate, operand) => {
            foreign_part(operand)
        }
        // The canonical `+(A, B)` starts before its left operand, and makes no moves.
        ExprKind::Binary(_, operands) if operands[0].span.start == expr.span.start => {
            operands.iter().find_map(foreign_part)
        }
        _ => Some(expr.span),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TranslationError {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}
