//! What an item defines and mentions: all that can be known from its text alone.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};
use tl_syntax::{Bracket, Item, ItemKind, Symbol, Token, TokenKind};

use crate::{Finding, ItemId, Limits, ast::Name, head::Head, parse::Parser};

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The table, procedure, formula, type or variables that it defines.
    pub(crate) names: Vec<Name>,
    /// One for each of the item's definitions. It is empty if the item nests too deeply.
    pub(crate) heads: Vec<Head>,
    /// The definitions that stand in no other.
    pub(crate) outermost: Vec<u32>,
    /// An item can depend on another only by mentioning one of that item's keys.
    pub(crate) keys: Vec<Key>,
    pub(crate) mentions: FxHashSet<Key>,
    pub(crate) findings: Vec<Finding>,
}

/// The hash of a name or a word, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn of(word: &str) -> Self {
        let mut hasher = FxHasher::default();
        word.bytes().for_each(|byte| byte.to_ascii_lowercase().hash(&mut hasher));
        Self(hasher.finish())
    }
}

impl Outline {
    pub(crate) fn of(id: ItemId, item: &Item, limits: &Limits) -> Self {
        let mut outline = Self { names: defined_names(item), ..Self::default() };
        if item.deepest.0 <= limits.nesting {
            let mut parser = Parser::new(id, item, limits, None);
            outline.heads = item.definitions.iter().map(|each| parser.head(each)).collect();
            outline.findings = parser.into_findings();
            outline.outermost = definitions_in(&item.tokens);
            for (index, definition) in (0..).zip(&item.definitions) {
                let children = definitions_in(&definition.tokens);
                for &child in &children {
                    outline.heads[child as usize].parent = Some(index);
                }
                outline.heads[index as usize].children = children;
            }
        }
        let exported = outline.exported(item).map(|(_, head)| Key::of(head.first_word()));
        outline.keys =
            outline.names.iter().map(|name| Key::of(&name.text)).chain(exported).collect();
        // Few phrases start with a number or a text, but a large table is made of them.
        let words = item.all_tokens().filter(|token| Head::may_start_with(*token));
        outline.mentions = words.map(|token| Key::of(token.spelling(&item.text))).collect();
        outline
    }

    /// The definition that other items see, if the item is one.
    pub(crate) fn exported(&self, item: &Item) -> impl Iterator<Item = (u32, &Head)> {
        let indices = if item.kind == ItemKind::Definition { &*self.outermost } else { &[] };
        let heads = indices.iter().map(|&index| (index, &self.heads[index as usize]));
        heads.filter(|(_, head)| head.is_usable)
    }
}

fn definitions_in(tokens: &[Token]) -> Vec<u32> {
    let index = |token: &Token| match token.kind {
        TokenKind::Definition(index) => Some(index),
        _ => None,
    };
    tokens.iter().filter_map(index).collect()
}

fn defined_names(item: &Item) -> Vec<Name> {
    let name = |token: &Token| Name { text: token.spelling(&item.text).into(), span: token.span };
    let tokens = match (item.kind, &*item.tokens) {
        (ItemKind::Define, [open, rest @ ..]) if open.opens(Bracket::Round) => rest,
        (ItemKind::Var, tokens) => {
            let before_type = tokens.iter().take_while(|token| !token.is(Symbol::Colon));
            return before_type.filter(|token| token.is_name()).map(name).collect();
        }
        (
            ItemKind::Table { .. }
            | ItemKind::Type
            | ItemKind::Formula
            | ItemKind::Const
            | ItemKind::Property,
            tokens,
        ) => tokens,
        _ => &[],
    };
    tokens.first().filter(|token| token.is_name()).map(name).into_iter().collect()
}
