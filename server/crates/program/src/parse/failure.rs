//! Says why tokens could not be read: a strange character, a phrase that nearly fits, or a gap.

use tl_syntax::{Span, Symbol, TokenKind};

use super::{Parser, Tokens, matching::Match};
use crate::{
    Code, Finding, Help, ast::DefinitionId, head::Head, suggest::closest, wording::excerpt,
};

impl<'a> Parser<'a> {
    pub(super) fn excerpt(&self, span: Span) -> String {
        excerpt(self.item.slice(span))
    }

    pub(super) fn report_expression(&mut self, range: Tokens) {
        let stops = self.explore(range.clone());
        let (at, wants_operand) =
            stops.last().map_or((range.start, true), |stop| (stop.at, stop.wants_operand));
        let finding = self
            .foreign_expression(range.clone(), at)
            .or_else(|| self.nearest_phrase(range.clone(), false))
            .or_else(|| self.strange_character(range.clone()))
            .or_else(|| self.misspelled_number(range.clone(), at))
            .or_else(|| self.unknown_words(range.clone()))
            .unwrap_or_else(|| self.gap(range, at, wants_operand));
        self.report(finding);
    }

    pub(super) fn report_statement(&mut self, range: Tokens) {
        let (at, span) = (range.start, self.span(range.clone()));
        if let Some((_, _, value)) = self.assignment(at) {
            return self.report_expression(value.min(range.end)..range.end);
        }
        let body = self.after(at);
        if self.is_loop(at) && body < range.end {
            return self.report_statement(body..range.end);
        }
        let finding = self
            .foreign_statement(range.clone())
            .or_else(|| self.nearest_phrase(range.clone(), true))
            .or_else(|| self.strange_character(range.clone()))
            .or_else(|| self.unfinished_statement(range.clone()))
            .or_else(|| self.unknown_words(range))
            .unwrap_or_else(|| {
                let message = format!("`{}` is not a statement", self.excerpt(span));
                let help = match self.is(at, Symbol::Equal)
                    && self.is(at.wrapping_sub(1), Symbol::Colon)
                {
                    true => "assign with `=` alone",
                    false => "assign with `name = value`, call with `Name(…)`, or jump with `goto`",
                };
                self.finding(Code::SyntaxError, span, message).with_help(help)
            });
        self.report(finding);
    }

    fn unfinished_statement(&mut self, range: Tokens) -> Option<Finding> {
        let at = range.start;
        let longest = self
            .readings(at)
            .iter()
            .map(|reading| reading.end)
            .filter(|&end| end < range.end)
            .max();
        let (tokens, message, help) = match longest {
            _ if self.word(at) == "goto" => {
                (range, "`goto` needs one label", "write `goto 1` or `goto top`")
            }
            _ if self.is_loop(at) => (range, "this loop has no body", "put a statement after it"),
            _ if self.word(at) == "return" && self.viewpoint.within.is_some() => {
                (range, "`return` takes no value", "give a phrase its value with `result(…)`")
            }
            _ if self.word(at) == "return" => {
                (range, "`return` takes no value", "assign the outputs, then write `return` alone")
            }
            Some(end) if end > at + 1 => (
                end..range.end,
                "the statement should end before this",
                "put `;` or a line end between statements",
            ),
            _ => return None,
        };
        Some(self.finding(Code::SyntaxError, self.span(tokens), message).with_help(help))
    }

    fn gap(&self, range: Tokens, at: usize, wants_operand: bool) -> Finding {
        let span = self.span(at..self.after(at).min(range.end));
        let found = self.excerpt(span);
        let is_joined =
            at > range.start && (self.is(at - 1, Symbol::And) || self.is(at - 1, Symbol::Or));
        let (span, message, help) = match (at < range.end, wants_operand) {
            _ if range.is_empty() => (span, "a value is missing here".to_owned(), "add one"),
            (false, _) => {
                let last = self.span(range.end - 1..range.end);
                (
                    last,
                    format!("a value must follow `{}`", self.excerpt(last)),
                    "add one, or remove this",
                )
            }
            (true, true)
                if found == "=>" || self.is(at.wrapping_sub(1), Symbol::Equal) && found == "<" =>
            {
                (span, "this is no comparison".to_owned(), "write `<=` or `>=`")
            }
            (true, true) if is_joined => (
                span,
                format!("`{found}` has no left side"),
                "in a cell, write a range such as `(1..5)`, or tests apart by commas",
            ),
            (true, true) => {
                (span, format!("a value is expected here, not `{found}`"), "add one before it")
            }
            (true, false) => (
                span,
                format!("an operator is expected here, not `{found}`"),
                "add one before it, or remove it",
            ),
        };
        self.finding(Code::SyntaxError, span, message).with_help(help)
    }

    pub(super) fn strange_character(&self, range: Tokens) -> Option<Finding> {
        let is_comment =
            |at: usize| self.item.text[self.span(at..at + 1).start as usize..].starts_with("//");
        let is_percentage = |at: usize| {
            let is_operand = |at| {
                self.is_name(at)
                    || self.after(at) > at + 1
                    || self.kind(at) == Some(TokenKind::Number)
            };
            self.word(at) == "%"
                && self.kind(at.wrapping_sub(1)) == Some(TokenKind::Number)
                && !(at + 1 < range.end && (is_operand(at + 1) || self.is(at + 1, Symbol::Minus)))
        };
        let is_strange = |at| self.kind(at) == Some(TokenKind::Stray) && !is_percentage(at);
        let at = range.clone().find(|&at| is_strange(at) || is_comment(at))?;
        let span = self.span(at..at + if is_comment(at) { 2 } else { 1 });
        let is_unclosed = self.item.slice(span) == "\"";
        let span = is_unclosed.then(|| self.curly_closer(span)).flatten().unwrap_or(span);
        let character = self.item.slice(span);
        let (what, help) = match character {
            "//" => ("cannot start a comment inside a cell", "put a `|` before the comment"),
            "“" | "”" | "„" | "‘" | "’" | "«" | "»" | "＂" => {
                ("is a curly quote", "write a text in straight quotes, `\"…\"`")
            }
            "｜" | "│" | "¦" | "┃" => {
                ("is a full-width or drawn bar", "write `|` between cells")
            }
            "\"" => ("opens a text that is never closed", "add `\"` before the line ends"),
            "`" => ("opens a name that is never closed", "add a backtick before the line ends"),
            "'" => ("is no quote in TL", "write a text as `\"…\"`, and a char as `#A`"),
            "#" => ("starts no comment", "a comment starts with `//`; a char is written `#A`"),
            "$" | "€" | "£" | "¥" => ("is no part of a number", "write the amount alone"),
            "&" => ("is no operator", "write `and`"),
            "|" => ("is no operator", "write `or`; a row of a grid starts with `|`"),
            "!" => ("is no operator", "write `not`, or `!=`"),
            "%" => (
                "is no operator",
                "write `mod` for a remainder; `%` only follows a number, as in `15%`",
            ),
            "(" | "[" | "{" => ("is never closed", "add its closing bracket"),
            ")" | "]" | "}" => ("closes nothing", "remove it, or add its opening bracket"),
            _ if character.chars().all(|c| ('！'..='～').contains(&c)) => {
                ("is a full-width character", "type it in ASCII")
            }
            _ => ("has no meaning in TL", "remove it, or put it in quotes or backticks"),
        };
        let shown: String = character
            .chars()
            .flat_map(|c| if c.is_control() { c.escape_unicode().collect() } else { vec![c] })
            .collect();
        Some(self.finding(Code::SyntaxError, span, format!("`{shown}` {what}")).with_help(help))
    }

    pub(super) fn naming(&self, finding: Finding, id: DefinitionId, head: &Head) -> Finding {
        match self.scope.is_some_and(|scope| scope.is_prelude(id.item)) {
            true => finding,
            false => finding
                .with_related(id.item.at(head.span), format!("`{}` is defined here", head.text)),
        }
    }

    pub(super) fn report_ambiguity(
        &mut self,
        range: Tokens,
        first: &Match<'a>,
        second: &Match<'a>,
    ) {
        let span = self.span(range);
        let message = format!(
            "`{}` can be read as `{}` or as `{}`",
            self.excerpt(span),
            first.head.text,
            second.head.text
        );
        let finding = self
            .finding(Code::AmbiguousPhrase, span, message)
            .with_help("add brackets around an argument, or reword one of the two");
        let finding = [first, second]
            .iter()
            .fold(finding, |finding, found| self.naming(finding, found.candidates[0], found.head));
        self.report(finding);
    }

    pub(super) fn report_stray_item(&mut self, all: Tokens) {
        const KEYWORDS: [&str; 11] = [
            "table", "draft", "define", "type", "const", "var", "use", "formula", "property",
            "eval", "test",
        ];
        let span = self.item.span;
        if let Some(finding) = self.foreign_item() {
            return self.report(finding);
        }
        let help = match (self.kind(0), self.word(0)) {
            (_, "|") => "a grid stands between `table Name(…)` and `end`".into(),
            (_, "end") => "remove it: nothing is open here".into(),
            (Some(TokenKind::Stray), _) => {
                return self.findings.extend(self.strange_character(all));
            }
            (_, word) => match closest(word, KEYWORDS.into_iter()) {
                Some(keyword) => Help::did_you_mean(keyword),
                None => format!(
                    "an item starts with {}, or `λ[`; statements stand inside a routine",
                    KEYWORDS.join(", ")
                )
                .into(),
            },
        };
        self.error(span, format!("`{}` starts no item", self.excerpt(span)), help);
    }

    /// Once the search has given up, its failures say nothing about the text.
    pub(super) fn report_exhaustion(&mut self) {
        if self.is_exhausted {
            let span =
                self.findings.first().map_or(self.item.span, |first| first.place.location.span);
            let message = "this is nested too deeply, or can be read in too many ways";
            let help =
                "split it or add brackets, or raise `nesting` and `expansion-nodes` in tl.toml";
            self.findings = vec![self.finding(Code::LimitExceeded, span, message).with_help(help)];
        }
    }
}
