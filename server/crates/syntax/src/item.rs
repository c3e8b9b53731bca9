use crate::{Grid, Span, Token};

/// One top-level part of a file, complete in itself.
#[derive(Debug, PartialEq, Eq)]
pub struct Item {
    pub kind: ItemKind,
    /// The item, with the comment lines directly above it. Every span counts from its start.
    pub text: Box<str>,
    /// The item without the comments above it.
    pub span: Span,
    /// What stands between the item's keyword and its `end`, if it has one.
    pub tokens: Vec<Token>,
    /// The grids at any depth, in the order of the text.
    pub grids: Vec<Grid>,
    /// The `λ`, `ξ` and `μ` definitions at any depth, inner ones before the one around them.
    pub definitions: Vec<Definition>,
    pub comments: Vec<Span>,
    /// How deep brackets and definitions nest, and where they first reach that depth.
    pub deepest: (usize, Span),
    pub syntax_errors: Vec<SyntaxError>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Use,
    Type,
    Const,
    Var,
    Formula,
    Property,
    Eval,
    Test,
    Table {
        draft: bool,
    },
    Define,
    /// Its one token is the definition.
    Definition,
    /// A line that starts no item.
    Stray,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Definition {
    pub kind: DefinitionKind,
    pub span: Span,
    /// What stands between its brackets.
    pub tokens: Vec<Token>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// `λ`
    Phrase,
    /// `ξ`
    Form,
    /// `μ`
    Class,
}

/// A fault in the structure of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub span: Span,
    pub message: String,
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Syntax,
    Grid,
}

impl SyntaxError {
    pub(crate) fn syntax(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { kind: SyntaxErrorKind::Syntax, span, message: message.into(), help: help.into() }
    }

    pub(crate) fn grid(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { kind: SyntaxErrorKind::Grid, ..Self::syntax(span, message, help) }
    }
}

impl Item {
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// Every token outside grids and inside them, in no particular order.
    pub fn all_tokens(&self) -> impl Iterator<Item = Token> {
        let in_definitions = self.definitions.iter().flat_map(|definition| &definition.tokens);
        let in_grids = self.grids.iter().flat_map(|grid| &grid.tokens);
        self.tokens.iter().chain(in_definitions).chain(in_grids).copied()
    }
}
