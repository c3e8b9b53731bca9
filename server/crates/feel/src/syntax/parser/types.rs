//! Types.

use super::{Parsed, Parser, skip_trivia};
use crate::syntax::names;
use crate::syntax::tree::*;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let ty = self.nested(Self::unconstrained_type)?;
        if !(self.model_forms && self.eat_word("$where")) {
            return Ok(ty);
        }
        self.expect("(")?;
        let tests = self.unary_tests()?;
        self.expect(")").map(|()| Type::Constrained(ty.into(), tests))
    }

    fn unconstrained_type(&mut self) -> Parsed<Type> {
        let word = names::word(self.rest());
        let generic = matches!(word, "list" | "range" | "context" | "function")
            && skip_trivia(&self.rest()[word.len()..]).starts_with('<');
        if !generic {
            return self.type_name().map(Type::Named);
        }
        self.advance(word.len());
        self.advance(1);
        match word {
            "context" => self.separated(">", Self::field).map(Type::Context),
            "function" => {
                let parameters = self.separated(">", Self::ty)?;
                self.expect("->")?;
                Ok(Type::Function(parameters, self.ty()?.into()))
            }
            _ => {
                let item = self.ty()?.into();
                self.expect(">")?;
                Ok(if word == "list" { Type::List(item) } else { Type::Range(item) })
            }
        }
    }

    fn field(&mut self) -> Parsed<(Name, Type)> {
        let name = self.key()?;
        self.expect(":")?;
        Ok((name, self.ty()?))
    }

    fn type_name(&mut self) -> Parsed<Name> {
        for name in names::COMPOUND_TYPES {
            if let Some(length) = names::spelled(name, self.rest()) {
                return Ok(self.take_name(name.to_owned(), length));
            }
        }
        let mut name = self.name()?;
        while !self.at("..") && self.eat(".") {
            let part = self.name()?;
            name.text.push('.');
            name.text.push_str(&part.text);
            name.span.end = part.span.end;
        }
        Ok(name)
    }
}
