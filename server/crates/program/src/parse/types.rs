//! Types, and lists of names with their types.

use tl_syntax::{Bracket, Symbol};

use super::{Parser, Tokens};
use crate::ast::{Name, TypeExpr, TypeKind, Typed};

impl Parser<'_> {
    /// `TYPE [in TEST]`
    pub(super) fn type_expression(&mut self, range: Tokens) -> TypeExpr {
        let (at, span) = (range.start, self.span(range.clone()));
        let plain = |kind, span| TypeExpr { kind, domain: None, span };
        let mut end = self.after(at);
        let kind = if range.is_empty() {
            None
        } else if self.is_name(at) {
            Some(TypeKind::Named(self.name(at)))
        } else if self.opens(at, Bracket::Curly)
            && self.find(self.inside(at), Symbol::Colon).is_some()
        {
            self.error(span, "braces make a set, and not a record", "write `(a: int, b: text)`");
            Some(TypeKind::Record(self.typed_names(self.inside(at))))
        } else if self.opens(at, Bracket::Curly) {
            Some(TypeKind::Set(self.type_expression(self.inside(at)).into()))
        } else if self.opens(at, Bracket::Round) && !self.inside(at).is_empty() {
            self.check_closer(at);
            let inside = self.inside(at);
            Some(if self.find(inside.clone(), Symbol::Colon).is_some() {
                TypeKind::Record(self.typed_names(inside))
            } else if self.find(inside.clone(), Symbol::Comma).is_some() {
                let parts = self.split_at_commas(self.without_last_comma(inside)).into_iter();
                TypeKind::Tuple(parts.map(|part| self.type_expression(part)).collect())
            } else {
                TypeKind::Group(self.type_expression(inside).into())
            })
        } else {
            None
        };
        let Some(mut kind) = kind else {
            let help = "write a type such as `int`, `text?`, the set `{date}` or the record `(a: int, b: bool)`";
            self.error(span, "a type is expected here", help);
            return plain(TypeKind::Broken, span);
        };
        if end < range.end && self.is(end, Symbol::Question) {
            kind = TypeKind::Optional(plain(kind, self.span(at..end)).into());
            end += 1;
        }
        if end == range.end {
            return plain(kind, span);
        }
        if !self.is(end, Symbol::In) {
            let message =
                format!("`{}` cannot follow a type", self.excerpt(self.span(end..end + 1)));
            let is_list = self.opens(end, Bracket::Square) || self.is(end, Symbol::Less);
            let help = match is_list {
                true => "a list is written in braces, as in `{int}`",
                false => {
                    "a domain follows `in`, as in `int in 0..120`; a comma starts the next name"
                }
            };
            self.error(self.span(end..range.end), message, help);
            return plain(kind, self.span(at..end));
        }
        TypeExpr { kind, domain: Some(self.tests(end + 1..range.end)), span }
    }

    /// `a, b: TYPE, c: TYPE`
    pub(super) fn typed_names(&mut self, range: Tokens) -> Vec<Typed> {
        let (mut all, mut names) = (Vec::new(), Vec::new());
        for part in self.split_at_commas(range.clone()) {
            let at = part.start;
            if at == range.end {
                // A trailing comma.
            } else if !self.is_name(at) {
                let help = "write `name: type`; a domain of several tests goes in braces";
                self.error(self.span(part), "a name is expected here", help);
            } else if self.is(at + 1, Symbol::Colon) {
                names.push(self.new_name(at));
                let ty = self.type_expression(at + 2..part.end);
                all.push(Typed { names: std::mem::take(&mut names), ty });
            } else {
                if part.len() > 1 {
                    let help = "write `name: type`; a name with spaces goes in backticks";
                    self.error(self.span(at + 1..part.end), "`:` is expected here", help);
                }
                names.push(self.new_name(at));
            }
        }
        if let Some(Name { text, span }) = names.last().cloned() {
            self.error(span, format!("`{text}` has no type"), format!("write `{text}: int`, say"));
            all.push(Typed { names, ty: TypeExpr { kind: TypeKind::Broken, domain: None, span } });
        }
        all
    }

    /// A name that is being defined.
    pub(super) fn new_name(&mut self, at: usize) -> Name {
        let (name, word) = (self.name(at), self.word(at));
        if tl_syntax::is_reserved(word) || word == "null" {
            let help = format!("choose another name, or write it in backticks: `` `{word}` ``");
            self.error(name.span, format!("`{word}` is a reserved word"), help);
        }
        name
    }
}
