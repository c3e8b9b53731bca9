//! The head of a `λ`, a `ξ` or a `μ`: its words and parameters, with their classes.

use std::sync::Arc;

use tl_syntax::{DefinitionKind, Span, Token, TokenKind};

use crate::ast::{Expr, Name, TypeExpr};

#[derive(Debug)]
pub(crate) struct Head {
    pub(crate) kind: DefinitionKind,
    /// The head on one line.
    pub(crate) text: Arc<str>,
    pub(crate) span: Span,
    pub(crate) parts: Vec<Part>,
    pub(crate) parameters: Vec<Parameter>,
    /// Of a phrase's value.
    pub(crate) class: Option<Class>,
    pub(crate) priority: f64,
    pub(crate) is_statement: bool,
    /// Of a form, the parameter that stands for the declared variable.
    pub(crate) variable: Option<usize>,
    /// False if the head has a fault that leaves no way to use it.
    pub(crate) is_usable: bool,
    /// What its writer may have meant instead, for a use that does not fit.
    pub(crate) advice: Option<String>,
    /// Where the body starts among the definition's tokens, and where the text before it ends.
    pub(crate) body_start: usize,
    pub(crate) preamble: Span,
    pub(crate) parent: Option<u32>,
    pub(crate) children: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Word(Name),
    Parameter(usize),
    LineEnd,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    pub(crate) class: Option<Class>,
    pub(crate) role: Role,
}

#[derive(Debug)]
pub(crate) enum Class {
    Term(Expr),
    /// A type that is more than a name, such as `{int}`.
    Type(TypeExpr),
}

/// What the parser must find for a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Value,
    List,
    Statement,
    Statements,
}

impl Head {
    /// Whether it is a phrase that is more than a name.
    pub(crate) fn is_worded_phrase(&self) -> bool {
        self.kind == DefinitionKind::Phrase && !self.is_name()
    }

    /// Whether the token can be the first word of a head.
    pub(crate) fn may_start_with(token: Token) -> bool {
        use TokenKind::*;
        matches!(token.kind, Name | QuotedName | Symbol(_) | Stray)
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = &Name> {
        self.parts.iter().filter_map(Part::word)
    }

    pub(crate) fn first_word(&self) -> &str {
        self.words().next().map_or("", |word| &word.text)
    }

    /// One name and nothing else. Such a phrase is found as a variable is.
    pub(crate) fn is_name(&self) -> bool {
        let is_name = |word: &Name| word.text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        matches!(&*self.parts, [Part::Word(word)] if is_name(word))
    }

    /// The role of the parameter before the first word.
    pub(crate) fn leading(&self) -> Option<Role> {
        self.role_of(self.parts.first()?)
    }

    /// Whether the phrase gives a value and ends with an operand, as a prefix or an infix does.
    pub(crate) fn takes_right_operand(&self) -> bool {
        let last = self.parts.last().and_then(|part| self.role_of(part));
        !self.is_statement && last == Some(Role::Value)
    }

    pub(crate) fn role_of(&self, part: &Part) -> Option<Role> {
        if let Part::Parameter(index) = part { Some(self.parameters[*index].role) } else { None }
    }

    /// Whether both are used with the same words in the same places.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        let same = |(a, b): (&Part, &Part)| {
            a.word().map(|word| &word.text) == b.word().map(|word| &word.text)
                && self.role_of(a) == other.role_of(b)
        };
        self.parts.len() == other.parts.len() && self.parts.iter().zip(&other.parts).all(same)
    }
}

impl Part {
    pub(crate) fn word(&self) -> Option<&Name> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }
}

impl Class {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Term(term) => term.span,
            Self::Type(ty) => ty.span,
        }
    }

    /// Whether it is the known class of this name, which may be written in any letter case.
    pub(crate) fn is(&self, known: &str) -> bool {
        matches!(self, Self::Term(term) if term.name().is_some_and(|n| n.eq_ignore_ascii_case(known)))
    }
}
