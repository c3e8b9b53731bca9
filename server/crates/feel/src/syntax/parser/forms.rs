//! The expressions that start with a keyword, and those that start with `$`.

use super::{Parsed, Parser, error, skip_trivia};
use crate::syntax::names;
use crate::syntax::tree::*;

impl Parser<'_> {
    pub(super) fn keyword_or_name(&mut self) -> Parsed<ExprKind> {
        let word = names::word(self.rest());
        let after = skip_trivia(&self.rest()[word.len()..]);
        let form: fn(&mut Self) -> Parsed<ExprKind> = match word {
            "null" => |_| Ok(ExprKind::Null),
            "true" => |_| Ok(ExprKind::Boolean(true)),
            "false" => |_| Ok(ExprKind::Boolean(false)),
            "if" => Self::conditional,
            "for" => Self::for_loop,
            "some" => |parser| parser.quantified(Quantifier::Some),
            "every" => |parser| parser.quantified(Quantifier::Every),
            "function" if after.starts_with('(') => Self::function,
            // Camunda's functions of lists.
            "and" | "or" if self.rest()[word.len()..].starts_with('(') => {
                return Ok(ExprKind::Name(self.take_name(word.to_owned(), word.len()).text));
            }
            _ if self.at("`") => return Ok(ExprKind::Name(self.name()?.text)),
            _ if word.starts_with(names::is_name_start) && !names::is_separator(word) => {
                return Ok(ExprKind::Name(self.name()?.text));
            }
            _ => return Err(self.expected("a value")),
        };
        self.advance(word.len());
        form(self)
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        let condition = self.expression()?.into();
        self.expect_word("then")?;
        let then = self.expression()?.into();
        self.expect_word("else")?;
        Ok(ExprKind::If { condition, then, otherwise: self.expression()?.into() })
    }

    fn for_loop(&mut self) -> Parsed<ExprKind> {
        let iterations = self.iterations("return")?;
        Ok(ExprKind::For { iterations, body: self.expression()?.into() })
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Parsed<ExprKind> {
        let iterations = self.iterations("satisfies")?;
        Ok(ExprKind::Quantified { quantifier, iterations, condition: self.expression()?.into() })
    }

    fn iterations(&mut self, keyword: &str) -> Parsed<Vec<Iteration>> {
        let mut iterations = Vec::new();
        while iterations.is_empty() || self.eat(",") {
            let name = self.name()?;
            self.expect_word("in")?;
            let domain = self.expression()?;
            let end = if self.eat("..") { Some(self.expression()?) } else { None };
            iterations.push(Iteration { name, domain, end });
        }
        self.expect_word(keyword).map(|()| iterations)
    }

    fn function(&mut self) -> Parsed<ExprKind> {
        self.expect("(")?;
        let parameters = self.separated(")", |parser| {
            let name = parser.declared_name()?;
            Ok(Parameter { name, ty: if parser.eat(":") { Some(parser.ty()?) } else { None } })
        })?;
        let body = self.rest().strip_prefix("external").map(skip_trivia);
        let external = body.is_some_and(|body| body.starts_with('{')) && self.eat("external");
        Ok(ExprKind::Function { parameters, external, body: self.expression()?.into() })
    }

    pub(super) fn model_form(&mut self) -> Parsed<ExprKind> {
        let form = names::word(&self.rest()[1..]);
        match form {
            "let" | "type" | "camunda" => return self.declarations(),
            "conform" | "input" | "matches" | "table" | "unsupported" => {
                self.advance(1 + form.len())
            }
            _ => return Err(self.expected("a value")),
        }
        self.expect("(")?;
        let kind = if form == "table" {
            self.table()?
        } else if form == "unsupported" {
            ExprKind::Unsupported(self.string()?)
        } else {
            let value = self.expression()?.into();
            self.expect(",")?;
            match form {
                "matches" => ExprKind::Matches { value, tests: self.unary_tests()? },
                _ => ExprKind::Conform { value, ty: self.ty()?, input: form == "input" },
            }
        };
        self.expect(")").map(|()| kind)
    }

    fn declarations(&mut self) -> Parsed<ExprKind> {
        let mut declarations = Vec::new();
        loop {
            declarations.push(if self.eat_word("$let") {
                let name = self.declared_name()?;
                self.expect("=")?;
                Declaration::Value(name, self.expression()?)
            } else if self.eat_word("$type") {
                let name = self.declared_name()?;
                self.expect("=")?;
                Declaration::Type(name, self.ty()?)
            } else if self.eat_word("$camunda") {
                Declaration::Camunda
            } else {
                return Ok(ExprKind::Let { declarations, body: self.expression()?.into() });
            });
            self.expect(";")?;
        }
    }

    fn table(&mut self) -> Parsed<ExprKind> {
        let start = self.position;
        let name = self.string()?;
        let Some(policy) = HitPolicy::ALL.into_iter().find(|policy| policy.name() == name) else {
            return Err(error(self.span_from(start), format!("`{name}` is not a hit policy")));
        };
        self.expect(",")?;
        self.expect("[")?;
        let rules = self.separated("]", |parser| {
            parser.expect("[")?;
            let condition = parser.expression()?;
            parser.expect(",")?;
            let output = parser.expression()?;
            parser.expect("]").map(|()| (condition, output))
        })?;
        self.expect(",")?;
        let default = self.expression()?.into();
        self.expect(",")?;
        Ok(ExprKind::Table { policy, rules, default, priorities: self.expression()?.into() })
    }
}
