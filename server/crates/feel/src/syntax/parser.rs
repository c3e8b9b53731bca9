//! A recursive-descent parser. It has no lexer, since what is one name depends on the place.
//!
//! This file holds the entry points and the cursor. The grammar is in the modules below.

mod atoms;
mod forms;
mod operators;
mod types;

use std::fmt;

use super::names::{self, Scope};
use super::tree::*;

/// How deep brackets, signs and forms such as `if` may nest.
const MAX_DEPTH: usize = if cfg!(target_family = "wasm") { 200 } else { 500 };

/// The tallest tree. A chain such as `a + b + c` grows by a level with each term.
const MAX_HEIGHT: usize = if cfg!(target_family = "wasm") { 500 } else { 4096 };

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    /// The text may be valid, but is nested beyond the limit.
    pub too_deep: bool,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

type Parsed<T> = Result<T, SyntaxError>;

pub fn parse_expression(text: &str, scope: &Scope) -> Parsed<Expr> {
    Parser::new(text, scope, false).whole(Parser::expression)
}

pub fn parse_unary_tests(text: &str, scope: &Scope) -> Parsed<UnaryTests> {
    Parser::new(text, scope, false).whole(Parser::unary_tests)
}

pub fn parse_type(text: &str, scope: &Scope) -> Parsed<Type> {
    Parser::new(text, scope, false).whole(Parser::ty)
}

/// Parses an expression that may also hold the forms that start with `$`.
pub fn parse_program(text: &str, scope: &Scope) -> Parsed<Expr> {
    Parser::new(text, scope, true).whole(Parser::expression)
}

struct Parser<'a> {
    text: &'a str,
    /// The start of the next token: spaces and comments are always skipped.
    position: usize,
    /// The end of the last token.
    end: usize,
    scope: &'a Scope,
    /// The names that the text has declared so far.
    declared: Scope,
    model_forms: bool,
    depth: usize,
    /// How many more operands may be read. It bounds the cost of reading `not(…)` twice.
    fuel: usize,
    /// The place just after the last `in`, where parentheses may hold several tests.
    after_in: Option<usize>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: &'a Scope, model_forms: bool) -> Self {
        let (declared, fuel) = (Scope::default(), 16 * text.len() + 64);
        let (position, end, depth, after_in) = (0, 0, 0, None);
        Self { text, position, end, scope, declared, model_forms, depth, fuel, after_in }
    }

    fn whole<T>(mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.advance(0);
        let parsed = parse(&mut self)?;
        if self.rest().is_empty() { Ok(parsed) } else { Err(self.expected("the end")) }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Takes a token of `length` bytes, and the spaces and comments after it.
    fn advance(&mut self, length: usize) {
        self.end = self.position + length;
        self.position = self.text.len() - skip_trivia(&self.text[self.end..]).len();
    }

    fn at(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.at(symbol);
        if found {
            self.advance(symbol.len());
        }
        found
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn at_word(&self, word: &str) -> bool {
        self.rest().strip_prefix(word).is_some_and(|rest| !rest.starts_with(names::is_name_part))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(word)
    }

    fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Items with commas between them, and then `close`.
    fn separated<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn span_from(&self, start: usize) -> Span {
        Span { start, end: self.end.max(start) }
    }

    fn node(&self, start: usize, kind: ExprKind) -> Parsed<Expr> {
        let expr = Expr::new(kind, self.span_from(start));
        if expr.height() > MAX_HEIGHT { Err(too_deep(expr.span)) } else { Ok(expr) }
    }

    /// Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_DEPTH || self.fuel == 0 {
            return Err(too_deep(self.next_token()));
        }
        self.fuel -= 1;
        self.depth += 1;
        let parsed = crate::stack::with_room(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn next_token(&self) -> Span {
        let length = match names::word(self.rest()) {
            "" => self.rest().chars().next().map_or(0, char::len_utf8),
            word => word.len(),
        };
        let start = if length == 0 { self.end } else { self.position };
        Span { start, end: start + length }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let span = self.next_token();
        let message = match (&self.text[span.range()], advice(self.rest())) {
            (_, Some(advice)) => advice.to_owned(),
            ("", None) => format!("expected {what}, but the text ends here"),
            (found, None) => format!("expected {what}, but found `{found}`"),
        };
        error(span, message)
    }
}

/// What to write instead of a habit from another language.
fn advice(rest: &str) -> Option<&'static str> {
    const HABITS: [(&[&str], &str); 11] = [
        (&["=="], "FEEL compares with `=`, not `==`"),
        (&["<>"], "FEEL writes `!=`, not `<>`"),
        (&["=>", "=<"], "FEEL writes `>=` and `<=`, with the `=` last"),
        (&["≤", "≥", "≠"], "FEEL writes `<=`, `>=` and `!=`"),
        (&[".."], "a range needs its brackets, as in `[1..5]`"),
        (&["&"], "FEEL writes `and`, not `&&`"),
        (&["|"], "FEEL writes `or`, not `||`"),
        (&["%"], "FEEL has no `%`: write `modulo(a, b)`, or a fraction for a percentage"),
        (&["'", "‘", "’", "“", "”", "„"], "a string stands between straight double quotes"),
        (&["${", "#{"], "this is a JUEL expression, not FEEL"),
        (&["/*"], "this comment has no closing `*/`"),
    ];
    let habit =
        HABITS.iter().find(|(starts, _)| starts.iter().any(|start| rest.starts_with(start)));
    habit.map(|(_, advice)| *advice)
}

fn skip_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(names::is_space);
        if text.starts_with("//") {
            text = text.trim_start_matches(|letter| !matches!(letter, '\n' | '\r'));
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|it| it.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

fn error(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError { span, message: message.into(), too_deep: false }
}

fn too_deep(span: Span) -> SyntaxError {
    let message = format!(
        "this expression nests more than {MAX_DEPTH} deep, or chains more than {MAX_HEIGHT} terms"
    );
    SyntaxError { span, message, too_deep: true }
}
