//! Literals, names, and what stands between brackets.

use super::{Parsed, Parser, error, skip_trivia};
use crate::syntax::names;
use crate::syntax::tree::*;

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let kind = match self.rest().as_bytes() {
            _ if self.known_name().is_some() => ExprKind::Name(self.name()?.text),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(),
            [b'"', ..] => ExprKind::String(self.string()?),
            [b'@', ..] => {
                self.advance(1);
                ExprKind::Temporal(self.string()?)
            }
            [b'(', ..] => return self.parenthesized(),
            [b'[', ..] => self.list_or_range()?,
            [b']', ..] => {
                self.advance(1);
                let first = self.sum()?;
                self.range(first, false)?
            }
            [b'{', ..] => {
                self.advance(1);
                ExprKind::Context(self.separated("}", Self::entry)?)
            }
            [b'?', ..] => {
                self.advance(1);
                ExprKind::Input
            }
            [b'$', ..] if self.model_forms => self.model_form()?,
            _ => match self.comparison() {
                Some(comparison) => ExprKind::UnaryComparison(comparison, self.sum()?.into()),
                None => self.keyword_or_name()?,
            },
        };
        self.node(start, kind)
    }

    fn number(&mut self) -> ExprKind {
        let text = self.rest();
        let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
        let mut end = digits(0);
        if text[end..].starts_with('.') && digits(end + 1) > 0 {
            end += 1 + digits(end + 1);
        }
        if text[end..].starts_with(['e', 'E']) {
            let exponent = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
            if digits(exponent) > 0 {
                end = exponent + digits(exponent);
            }
        }
        self.advance(end);
        ExprKind::Number(text[..end].to_owned())
    }

    pub(super) fn string(&mut self) -> Parsed<String> {
        let mut rest = self.rest().strip_prefix('"').ok_or_else(|| self.expected("a string"))?;
        let mut value = String::new();
        while let Some(special) = rest.find(['"', '\\']) {
            value.push_str(&rest[..special]);
            rest = &rest[special..];
            if rest.starts_with('"') {
                self.advance(self.rest().len() - rest.len() + 1);
                return Ok(value);
            }
            // Any other backslash stands for itself, so that "\d+" is a usable pattern.
            let (letter, length) = escape(rest).unwrap_or(('\\', 1));
            value.push(letter);
            rest = &rest[length..];
        }
        let span = Span { start: self.position, end: self.text.trim_end().len() };
        Err(error(span, "this string has no closing `\"`"))
    }

    fn parenthesized(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let holds_tests = self.after_in == Some(start);
        self.advance(1);
        let first = self.expression()?;
        if self.at("..") {
            let range = self.range(first, false)?;
            self.node(start, range)
        } else if holds_tests && self.at(",") {
            let tests = self.more_items(first, ")")?;
            self.node(start, tests)
        } else {
            self.expect(")").map(|()| first)
        }
    }

    fn list_or_range(&mut self) -> Parsed<ExprKind> {
        self.advance(1);
        let opens_range = |rest: &str| rest.starts_with(|next: char| next.is_ascii_digit());
        if !self.rest().strip_prefix(']').is_some_and(opens_range) && self.eat("]") {
            return Ok(ExprKind::List(Vec::new()));
        }
        let first = self.expression()?;
        if self.at("..") { self.range(first, true) } else { self.more_items(first, "]") }
    }

    fn more_items(&mut self, first: Expr, close: &str) -> Parsed<ExprKind> {
        let mut items = vec![first];
        while self.eat(",") {
            items.push(self.expression()?);
        }
        if !self.eat(close) {
            return Err(self.expected(&format!("`,` or `{close}`")));
        }
        Ok(ExprKind::List(items))
    }

    fn range(&mut self, start: Expr, start_included: bool) -> Parsed<ExprKind> {
        self.expect("..")?;
        let end = self.sum()?.into();
        let end_included = self.eat("]");
        if !end_included && !self.eat(")") && !self.eat("[") {
            return Err(self.expected("`]` or `)` to close the range"));
        }
        Ok(ExprKind::Range { start: start.into(), start_included, end, end_included })
    }

    fn entry(&mut self) -> Parsed<Entry> {
        let key = self.key()?;
        self.expect(":")?;
        Ok(Entry { key, value: self.expression()? })
    }

    pub(super) fn key(&mut self) -> Parsed<Name> {
        if !self.at("\"") {
            return self.declared_name();
        }
        let start = self.position;
        let text = self.string()?;
        self.declared.insert(&text);
        Ok(Name { text, span: self.span_from(start) })
    }

    /// The name of the scope that starts here, unless a plain name is longer.
    fn known_name(&self) -> Option<(&str, usize)> {
        let rest = self.rest();
        let functions = names::COMPOUND_FUNCTIONS.into_iter().filter_map(|name| {
            let length = names::spelled(name, rest)?;
            skip_trivia(&rest[length..]).starts_with('(').then_some((name, length))
        });
        let known = functions.chain(self.scope.longest(rest)).chain(self.declared.longest(rest));
        let longest = known.max_by_key(|&(_, length)| length)?;
        (longest.1 >= names::plain_length(rest)).then_some(longest)
    }

    /// The use of a name.
    pub(super) fn name(&mut self) -> Parsed<Name> {
        if self.at("`") {
            return self.quoted_name();
        }
        match self.known_name() {
            Some((text, length)) => Ok(self.take_name(text.to_owned(), length)),
            None => self.name_of_length(names::plain_length(self.rest())),
        }
    }

    /// A name that is being declared. What follows it is known, so it may hold any operator.
    pub(super) fn declared_name(&mut self) -> Parsed<Name> {
        if self.at("`") {
            return self.quoted_name();
        }
        let name = self.name_of_length(self.declared_length())?;
        self.declared.insert(&name.text);
        Ok(name)
    }

    fn declared_length(&self) -> usize {
        let rest = self.rest();
        let known = self.known_name().map_or(0, |(_, length)| length);
        if !rest.starts_with(names::is_name_start) {
            return known;
        }
        let inside = |it| names::is_name_part(it) || names::is_space(it) || "./-+*".contains(it);
        let run = &rest[..rest.find(|letter| !inside(letter)).unwrap_or(rest.len())];
        let comment = run.find("//").into_iter().chain(run.find("/*")).min();
        known.max(run[..comment.unwrap_or(run.len())].trim_end_matches(names::is_space).len())
    }

    pub(super) fn at_argument_name(&self) -> bool {
        let length = quoted_length(self.rest()).unwrap_or_else(|| self.declared_length());
        length > 0 && skip_trivia(&self.rest()[length..]).starts_with(':')
    }

    /// Camunda's `` `any text` ``. A backtick inside is doubled.
    fn quoted_name(&mut self) -> Parsed<Name> {
        let unclosed = || error(self.next_token(), "this name has no closing backtick");
        let length = quoted_length(self.rest()).ok_or_else(unclosed)?;
        Ok(self.take_name(self.rest()[1..length - 1].replace("``", "`"), length))
    }

    fn name_of_length(&mut self, length: usize) -> Parsed<Name> {
        if length == 0 {
            return Err(self.expected("a name"));
        }
        Ok(self.take_name(names::with_single_spaces(&self.rest()[..length]), length))
    }

    pub(super) fn take_name(&mut self, text: String, length: usize) -> Name {
        let start = self.position;
        self.advance(length);
        Name { text, span: self.span_from(start) }
    }
}

fn quoted_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('`') {
        end += text[end + 1..].find('`')? + 2;
    }
    (end > 0).then_some(end)
}

/// The character that `text` escapes at its start, and the length of the escape.
fn escape(text: &str) -> Option<(char, usize)> {
    let hexadecimal = |range| {
        let digits: &str = text.get(range)?;
        u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    Some(match *text.as_bytes().get(1)? {
        b'n' => ('\n', 2),
        b'r' => ('\r', 2),
        b't' => ('\t', 2),
        quoted @ (b'"' | b'\'' | b'\\') => (quoted.into(), 2),
        b'U' => (char::from_u32(hexadecimal(2..8)?)?, 8),
        b'u' => match hexadecimal(2..6)? {
            high @ 0xD800..0xDC00 if text[6..].starts_with("\\u") => {
                let units = [high as u16, hexadecimal(8..12)? as u16];
                (char::decode_utf16(units).next()?.ok()?, 12)
            }
            code => (char::from_u32(code)?, 6),
        },
        _ => return None,
    })
}
