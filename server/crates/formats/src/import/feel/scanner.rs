//! The words, numbers and texts of FEEL. What a word is depends on the names, so there are no tokens.

use rust_decimal::Decimal;

use super::names::is_word_part;
use super::{Names, Unsupported, unsupported};
use crate::naming::tidy_name;

/// The words that end a name which nothing declares.
const KEYWORDS: &[&str] =
    &["and", "or", "in", "between", "then", "else", "instance", "satisfies", "return"];

/// Built-in names that hold a keyword.
const BUILT_IN: &[&str] = &["date and time", "years and months duration", "days and time duration"];

#[derive(Clone, Copy)]
pub(super) struct Scanner<'text> {
    pub rest: &'text str,
}

impl<'text> Scanner<'text> {
    pub fn new(text: &'text str) -> Self {
        let mut scanner = Self { rest: text };
        scanner.advance(0);
        scanner
    }

    /// Moves past `length` bytes, then past any space and comments.
    fn advance(&mut self, length: usize) -> &'text str {
        let (taken, mut rest) = self.rest.split_at(length);
        loop {
            rest = rest.trim_start();
            rest = if rest.starts_with("//") {
                rest.find(['\r', '\n']).map_or("", |end| &rest[end..])
            } else if let Some(comment) = rest.strip_prefix("/*") {
                comment.split_once("*/").map_or("", |(_, after)| after)
            } else {
                self.rest = rest;
                return taken;
            };
        }
    }

    pub fn sees(&self, spelling: &str) -> bool {
        self.rest.strip_prefix(spelling).is_some_and(|after| {
            !(spelling.ends_with(is_word_part) && after.starts_with(is_word_part))
        })
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let seen = self.sees(spelling);
        if seen {
            self.advance(spelling.len());
        }
        seen
    }

    /// What goes with the first of these spellings that comes next.
    pub fn eat_any<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(spelling, _)| self.eat(spelling)).map(|&(_, meaning)| meaning)
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), Unsupported> {
        if self.eat(spelling) { Ok(()) } else { self.unexpected() }
    }

    pub fn unexpected<T>(&self) -> Result<T, Unsupported> {
        match self.rest.split_whitespace().next() {
            None => unsupported("it ends too early"),
            Some(word) => unsupported(format!("reading stopped at `{word:.20}`")),
        }
    }

    pub fn name(&mut self, names: &Names) -> Option<String> {
        if let Some((name, _)) = self.rest.strip_prefix('`').and_then(|rest| rest.split_once('`')) {
            self.advance(name.len() + 2);
            return Some(tidy_name(name)).filter(|name| !name.is_empty());
        }
        let built_in = BUILT_IN.iter().find(|name| self.sees(name)).map(|name| name.len());
        let starts_name = self.rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let first_word = starts_name.then(|| word_length(self.rest));
        let mut length = names.longest_at(self.rest).max(built_in).or(first_word)?;
        loop {
            let after = self.rest[length..].trim_start();
            let word = &after[..word_length(after)];
            if word.is_empty() || KEYWORDS.contains(&word) {
                return Some(tidy_name(self.advance(length)));
            }
            length = self.rest.len() - after.len() + word.len();
        }
    }

    pub fn number(&mut self) -> Option<Result<Decimal, Unsupported>> {
        let bytes = self.rest.as_bytes();
        let digits =
            |from: usize| bytes.iter().skip(from).take_while(|b| b.is_ascii_digit()).count();
        let mut length = digits(0);
        if bytes.get(length) == Some(&b'.') && digits(length + 1) > 0 {
            length += 1 + digits(length + 1);
        }
        if length == 0 {
            return None;
        }
        let exponent = length + 1 + usize::from(matches!(bytes.get(length + 1), Some(b'+' | b'-')));
        let number = if matches!(bytes.get(length), Some(b'e' | b'E')) && digits(exponent) > 0 {
            Decimal::from_scientific(self.advance(exponent + digits(exponent)))
        } else {
            Decimal::from_str_exact(self.advance(length))
        };
        Some(number.or_else(|_| unsupported("a `decimal` holds 28 digits")))
    }

    /// A text in double quotes, or in the single ones of Camunda's other languages.
    pub fn text(&mut self) -> Option<Result<String, Unsupported>> {
        let quote = self.rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        // Escapes may spell the two halves of a character.
        let mut units: Vec<u16> = Vec::new();
        let mut rest = &self.rest[1..];
        while let Some(c) = rest.chars().next() {
            if c == quote {
                self.advance(self.rest.len() - rest.len() + 1);
                let text = String::from_utf16(&units);
                return Some(text.or_else(|_| unsupported("it escapes half a character")));
            }
            let hex = |digits: usize| u32::from_str_radix(rest.get(2..2 + digits)?, 16).ok();
            let (code, length) = match rest.as_bytes() {
                [b'\\', b'n', ..] => (10, 2),
                [b'\\', b'r', ..] => (13, 2),
                [b'\\', b't', ..] => (9, 2),
                [b'\\', plain @ (b'"' | b'\'' | b'\\'), ..] => (u32::from(*plain), 2),
                [b'\\', b'u', ..] => hex(4).map_or((c.into(), 1), |code| (code, 6)),
                [b'\\', b'U', ..] => hex(6).map_or((c.into(), 1), |code| (code, 8)),
                _ => (c.into(), c.len_utf8()),
            };
            match char::from_u32(code) {
                Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                None => units.push(u16::try_from(code).unwrap_or(0xD800)),
            }
            rest = &rest[length..];
        }
        Some(unsupported("a text has no closing quote"))
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_part(c)).unwrap_or(text.len())
}
