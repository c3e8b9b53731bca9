//! The syntax that people bring from other languages, and how TL spells the same.
//!
//! These are asked only about tokens that could not be read, so none can change what a program means.

use tl_syntax::{Bracket, Span, Symbol, TokenKind};

use super::{Parser, Tokens};
use crate::{Code, Finding};

/// The place, what is wrong there, and what to write.
type Advice = (Span, String, String);

const COMMENT: &str = "a comment starts with `//`, and runs to the end of its line";

impl Parser<'_> {
    pub(super) fn foreign_statement(&mut self, range: Tokens) -> Option<Finding> {
        if self.has_own_phrase(range.clone()) {
            return None;
        }
        let advice = self.comment_at(range.start).or_else(|| self.statement_advice(range.clone()));
        let advice = advice.or_else(|| self.bare_result(range));
        advice.map(|advice| self.advised(advice))
    }

    /// `stop` is where the expression ceased to be readable.
    pub(super) fn foreign_expression(&self, range: Tokens, stop: usize) -> Option<Finding> {
        if stop >= range.end || self.has_own_phrase(range.clone()) {
            return None;
        }
        let advice = self.comment_at(stop).or_else(|| self.square_list(stop));
        advice.or_else(|| self.expression_advice(range, stop)).map(|advice| self.advised(advice))
    }

    pub(super) fn foreign_item(&self) -> Option<Finding> {
        let instead = |help: &str| {
            Some((self.item.span, format!("`{}` starts no item", self.word(0)), help.to_owned()))
        };
        let advice = self.comment_at(0).or_else(|| match self.word(0) {
            "def" | "function" | "fn" | "func" => instead(
                "write `table Name(input: type) -> (output: type)`, its statements, and `end`",
            ),
            "import" | "include" | "from" => instead("write `use \"file.tl\"`"),
            "struct" | "record" | "class" => {
                instead("write `type Name = (field: type, other: type)`")
            }
            "enum" => instead("write `type Name = text in {\"a\", \"b\"}`"),
            "assert" => instead("write `test condition`"),
            "let" => instead("write `const NAME = value`, or `var name: type = value`"),
            _ if self.is_name(0) && self.is(1, Symbol::Equal) => instead(
                "for a constant, write `const` before it; a statement stands inside a table",
            ),
            _ => None,
        });
        advice.map(|advice| self.advised(advice))
    }

    fn advised(&self, (span, message, help): Advice) -> Finding {
        self.finding(Code::SyntaxError, span, message).with_help(help)
    }

    /// Where a user's phrase is near, the fault is more likely in its use.
    fn has_own_phrase(&self, range: Tokens) -> bool {
        let mut phrases = self.outer(range).flat_map(|at| self.phrases_at(at));
        phrases.any(|(id, ..)| self.scope.is_some_and(|scope| !scope.is_prelude(id.item)))
    }

    fn comment_at(&self, at: usize) -> Option<Advice> {
        let span = self.token(at)?.span;
        let mark = ["#", "/*", "--"]
            .into_iter()
            .find(|mark| self.item.text[span.start as usize..].starts_with(mark))?;
        Some((span, format!("`{mark}` starts no comment"), COMMENT.to_owned()))
    }

    /// `[1, 2]`
    fn square_list(&self, at: usize) -> Option<Advice> {
        self.opens(at, Bracket::Square).then_some(())?;
        let (span, inside) = (self.span(at..self.after(at)), self.inside(at));
        let inner =
            if inside.is_empty() { String::new() } else { self.excerpt(self.span(inside.clone())) };
        let mut help = format!("write a set in braces: `{{{inner}}}`");
        if let [low, high] = &*self.split_at_commas(inside)
            && [low, high]
                .iter()
                .all(|bound| bound.len() == 1 && self.kind(bound.start) == Some(TokenKind::Number))
        {
            help +=
                &format!("; a range is `[{}..{}]`", self.word(low.start), self.word(high.start));
        }
        Some((span, "square brackets make no list".to_owned(), help))
    }

    fn statement_advice(&self, range: Tokens) -> Option<Advice> {
        let (at, span) = (range.start, self.span(range.clone()));
        let word = self.word(at);
        let help = match word {
            "for" | "foreach" => self.loop_advice(range),
            "while" => "write `do while condition`, the statements, and `doend`".to_owned(),
            "elif" | "elseif" | "elsif" => "write `else if`".to_owned(),
            "switch" | "match" | "case" => {
                "write a grid, or `[B1 => S1, B2 => S2, => S3]`".to_owned()
            }
            "const" => {
                "a `const` stands outside tables; inside one, write `var name: type = value`"
                    .to_owned()
            }
            _ => {
                let end = self.chain_ends(at).last()?;
                let operator =
                    Some(self.word(end)).filter(|it| matches!(*it, "+" | "-" | "*" | "/"))?;
                self.is(end + 1, Symbol::Equal).then_some(())?;
                let target = self.excerpt(self.span(at..end));
                return Some((
                    span,
                    format!("TL has no `{operator}=`"),
                    format!("write `{target} = {target} {operator} …`"),
                ));
            }
        };
        Some((span, format!("`{word}` starts no statement"), help))
    }

    fn loop_advice(&self, range: Tokens) -> String {
        let Some(word) = self
            .find(range.clone(), Symbol::In)
            .filter(|&at| self.is_name(at - 1) && at + 1 < range.end)
        else {
            return "declare `var i: int`, and write `(i = 1, n) statement`".to_owned();
        };
        let end = self.chain_ends(word + 1).last().unwrap_or(self.after(word + 1)).min(range.end);
        let (name, set) = (self.spelling(word - 1), self.excerpt(self.span(word + 1..end)));
        if self.is(end, Symbol::DotDot) {
            return format!(
                "declare `var {name}: int`, and write `({name} = {set}, {}) statement`",
                self.spelling(end + 1)
            );
        }
        format!(
            "declare `{name}` with `var`, and write `({name} in {set}) statement`; or use `sum({{… for {name} in {set}}})`"
        )
    }

    /// The body `X * 2`, of a phrase.
    fn bare_result(&mut self, range: Tokens) -> Option<Advice> {
        (self.viewpoint.within.is_some() && self.is_expression(range.clone())).then_some(())?;
        let (span, text) = (self.span(range.clone()), self.excerpt(self.span(range)));
        Some((
            span,
            format!("`{text}` is a value, and no statement"),
            format!("to give the phrase this value, write `result({text})`"),
        ))
    }

    fn expression_advice(&self, range: Tokens, stop: usize) -> Option<Advice> {
        let span = self.span(stop..self.after(stop));
        let found = self.excerpt(span);
        let is_number = |at| self.kind(at) == Some(TokenKind::Number);
        let quantifier = self.outer(range.start..stop + 1).find(|&at| {
            matches!(self.word(at), "some" | "every" | "all" | "any" | "exists" | "forall")
                && self.is_name(at + 1)
                && self.is(at + 2, Symbol::In)
        });
        let help = match (self.word(stop), self.word(stop + 1)) {
            _ if let Some(at) = quantifier => {
                let word = if matches!(self.word(at), "some" | "any" | "exists") {
                    "some"
                } else {
                    "every"
                };
                format!("write `{word} {} in S satisfies condition`", self.spelling(at + 1))
            }
            (":", _) if is_number(stop.wrapping_sub(1)) && is_number(stop + 1) => {
                format!(
                    "write a time of day as `time(\"{:0>2}:{}\")`",
                    self.word(stop - 1),
                    self.word(stop + 1)
                )
            }
            ("?", ".") => "test it with `!= null` first, or give it a default with `??`".to_owned(),
            ("?", _) => {
                "write `if condition then a else b`; a default for `null` is `x ?? 0`".to_owned()
            }
            ("for", _) if self.is(stop + 2, Symbol::In) => {
                "one `for` stands in braces of its own: `{f(x) for x in S}`".to_owned()
            }
            ("where", _) => "write `if`, as in `{x for x in S if x > 0}`".to_owned(),
            ("not", "starts" | "ends" | "contains" | "matches") => {
                "put `not` before the whole test: `not t contains \"A\"`".to_owned()
            }
            ("startswith" | "startsWith" | "starts_with" | "starts" | "like", _) => {
                "write `t starts with \"A\"`, or `t matches \"^A\"`".to_owned()
            }
            ("endswith" | "endsWith" | "ends_with" | "ends", _) => {
                "write `t ends with \"Z\"`".to_owned()
            }
            ("between", _) => "write `x in low..high`".to_owned(),
            ("is", "null" | "None" | "not") => "write `x = null` or `x != null`".to_owned(),
            ("*", _) if self.is(stop.wrapping_sub(1), Symbol::Times) => {
                "a power is `x ^ y`".to_owned()
            }
            _ => return None,
        };
        Some((span, format!("`{found}` cannot stand here"), help))
    }
}
