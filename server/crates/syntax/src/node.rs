//! The grammar's node kinds, looked up by number: comparing their names would cost too much.

use std::sync::LazyLock;

use tree_sitter::{Language, Node};

use crate::{Bracket, DefinitionKind, ItemKind, TokenKind};

/// No static, since in WebAssembly a `Language` is not `Sync`.
pub(crate) fn language() -> Language {
    tree_sitter_tl::LANGUAGE.into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Item(ItemKind),
    /// A node that only groups its children.
    Run,
    Keyword,
    End,
    Definition,
    DefinitionOpen(DefinitionKind),
    Grid,
    Bar,
    Open(Bracket),
    Close(Bracket),
    Unclosed,
    Plain(TokenKind),
    /// A name, an operator or a mark: its text tells which token it is.
    Spelled,
    Range,
    Dashes,
    Comment,
    Error,
}

impl Kind {
    pub(crate) fn of(node: Node<'_>) -> Self {
        static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
            let language = language();
            let ids = 0..language.node_kind_count() as u16;
            ids.map(|id| language.node_kind_for_id(id).map_or(Kind::Error, Kind::named)).collect()
        });
        KINDS.get(usize::from(node.kind_id())).copied().unwrap_or(Self::Error)
    }

    fn named(name: &str) -> Self {
        match name {
            "use_item" => Self::Item(ItemKind::Use),
            "type_item" => Self::Item(ItemKind::Type),
            "var_item" => Self::Item(ItemKind::Var),
            "const_item" => Self::Item(ItemKind::Const),
            "property_item" => Self::Item(ItemKind::Property),
            "formula_item" => Self::Item(ItemKind::Formula),
            "eval_item" => Self::Item(ItemKind::Eval),
            "test_item" => Self::Item(ItemKind::Test),
            "table_item" => Self::Item(ItemKind::Table { draft: false }),
            "define_item" => Self::Item(ItemKind::Define),
            "run" | "parentheses" | "brackets" | "braces" => Self::Run,
            "use" | "type" | "var" | "formula" | "eval" | "test" => Self::Keyword,
            "const" | "property" | "draft" | "table" | "define" => Self::Keyword,
            "end" => Self::End,
            "definition" => Self::Definition,
            "λ[" | "lambda[" => Self::DefinitionOpen(DefinitionKind::Phrase),
            "ξ[" | "xi[" => Self::DefinitionOpen(DefinitionKind::Form),
            "μ[" | "mu[" => Self::DefinitionOpen(DefinitionKind::Class),
            "grid" => Self::Grid,
            "|" => Self::Bar,
            "(" => Self::Open(Bracket::Round),
            "[" => Self::Open(Bracket::Square),
            "{" => Self::Open(Bracket::Curly),
            ")" => Self::Close(Bracket::Round),
            "]" => Self::Close(Bracket::Square),
            "}" => Self::Close(Bracket::Curly),
            "unclosed" => Self::Unclosed,
            "quoted_name" => Self::Plain(TokenKind::QuotedName),
            "number" => Self::Plain(TokenKind::Number),
            "text" => Self::Plain(TokenKind::Text),
            "chars" => Self::Plain(TokenKind::Chars),
            ";" => Self::Plain(TokenKind::Semicolon),
            "range" => Self::Range,
            "dashes" => Self::Dashes,
            "comment" => Self::Comment,
            _ => Self::Spelled,
        }
    }
}
