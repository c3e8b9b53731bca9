//! The names and phrases that each file sees.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tl_syntax::{DefinitionKind, Item, ItemKind};

use crate::{
    File, FileId, GlobalId, ItemId, Location, ast::DefinitionId, head::Head, outline::Outline,
    suggest::Dictionary,
};

/// An item, before it is parsed.
#[derive(Clone, Debug)]
pub(crate) struct OutlinedItem {
    pub(crate) file: FileId,
    pub(crate) syntax: Arc<Item>,
    pub(crate) outline: Arc<Outline>,
}

/// What a top-level name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Routine(ItemId),
    Global(GlobalId),
    Type(ItemId),
    Constant(ItemId),
    /// By its first word.
    Definition(DefinitionId),
}

pub(crate) struct Scope<'a> {
    files: &'a [File],
    prelude: FileId,
    items: &'a [Option<OutlinedItem>],
    meanings: FxHashMap<&'a str, Vec<Meaning>>,
    /// For each file and each [`ExpectedWord`], made at the first misspelling.
    dictionaries: Vec<[OnceLock<Dictionary<'a>>; 3]>,
}

/// What a misspelled word should have been.
#[derive(Clone, Copy)]
pub(crate) enum ExpectedWord {
    Name,
    Type,
    /// The first word of a phrase that is more than a name.
    Phrase,
}

/// A place in the text, as far as it decides which definitions are seen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewpoint {
    pub(crate) item: ItemId,
    /// The innermost definition around it.
    pub(crate) within: Option<u32>,
}

impl Meaning {
    pub(crate) fn item(self) -> ItemId {
        match self {
            Self::Routine(item) | Self::Type(item) | Self::Constant(item) => item,
            Self::Global(global) => global.item,
            Self::Definition(definition) => definition.item,
        }
    }
}

impl<'a> Scope<'a> {
    pub(crate) fn new(
        files: &'a [File],
        prelude: FileId,
        items: &'a [Option<OutlinedItem>],
    ) -> Self {
        let dictionaries = files.iter().map(|_| Default::default()).collect();
        let mut scope =
            Self { files, prelude, items, meanings: FxHashMap::default(), dictionaries };
        for &item in files.iter().flat_map(|file| &file.items) {
            let OutlinedItem { syntax, outline, .. } = scope.item(item);
            let names = (0..).zip(&outline.names).map(|(index, name)| match syntax.kind {
                ItemKind::Type => (&*name.text, Meaning::Type(item)),
                ItemKind::Const => (&*name.text, Meaning::Constant(item)),
                ItemKind::Var => (&*name.text, Meaning::Global(GlobalId { item, index })),
                _ => (&*name.text, Meaning::Routine(item)),
            });
            let definitions = outline.exported(syntax).map(|(index, head)| {
                (head.first_word(), Meaning::Definition(DefinitionId { item, index }))
            });
            for (name, meaning) in names.chain(definitions) {
                scope.meanings.entry(name).or_default().push(meaning);
            }
        }
        scope
    }

    #[expect(clippy::expect_used, reason = "ids come from the files that the scope was made of")]
    pub(crate) fn item(&self, id: ItemId) -> &'a OutlinedItem {
        self.items[id.0 as usize].as_ref().expect("the item belongs to this scope")
    }

    pub(crate) fn head(&self, id: DefinitionId) -> &'a Head {
        &self.item(id.item).outline.heads[id.index as usize]
    }

    pub(crate) fn is_prelude(&self, item: ItemId) -> bool {
        self.item(item).file == self.prelude
    }

    /// The defining name, or the head.
    pub(crate) fn location(&self, meaning: Meaning) -> Location {
        let names = &self.item(meaning.item()).outline.names;
        meaning.item().at(match meaning {
            Meaning::Routine(_) | Meaning::Type(_) | Meaning::Constant(_) => names[0].span,
            Meaning::Global(global) => names[global.index as usize].span,
            Meaning::Definition(definition) => self.head(definition).span,
        })
    }

    /// The top-level meanings of `name` that `item` sees, the prelude's last.
    pub(crate) fn meanings(&self, item: ItemId, name: &str) -> impl Iterator<Item = Meaning> {
        let sees = &self.files[self.item(item).file.0 as usize].sees;
        let all = self.meanings.get(name).into_iter().flatten().copied();
        all.filter(move |meaning| sees.contains(&self.item(meaning.item()).file))
    }

    /// Every name that is defined more than once, with all its meanings.
    pub(crate) fn repeated(&self) -> impl Iterator<Item = (&'a str, &[Meaning])> {
        self.meanings.iter().filter(|(_, all)| all.len() > 1).map(|(name, all)| (*name, &**all))
    }

    /// The top-level name or first word that is closest to `word`, of those that `item` sees.
    pub(crate) fn closest(
        &self,
        item: ItemId,
        word: &str,
        sought: ExpectedWord,
    ) -> Option<&'a str> {
        let is_sought = |meaning| match (sought, meaning) {
            (ExpectedWord::Name, _) | (ExpectedWord::Type, Meaning::Type(_)) => true,
            (ExpectedWord::Phrase, Meaning::Definition(id)) => self.head(id).is_worded_phrase(),
            _ => false,
        };
        let names = self.meanings.keys().copied();
        let names = names.filter(|name| self.meanings(item, name).any(is_sought));
        let dictionary = &self.dictionaries[self.item(item).file.0 as usize][sought as usize];
        dictionary.get_or_init(|| Dictionary::of(names)).closest(word)
    }

    /// The definitions inside the item that are seen from `from`, innermost first, each with a
    /// rank that is higher the further in it stands.
    pub(crate) fn nested(&self, from: Viewpoint) -> impl Iterator<Item = (DefinitionId, usize)> {
        const INNERMOST: usize = 500;
        let OutlinedItem { syntax, outline, .. } = self.item(from.item);
        let around = std::iter::successors(from.within, |&at| outline.heads[at as usize].parent);
        let in_routine = (syntax.kind != ItemKind::Definition).then_some(&outline.outermost);
        let levels = around.map(|at| &outline.heads[at as usize].children).chain(in_routine);
        let ranked = levels.enumerate().flat_map(move |(distance, indices)| {
            let rank = INNERMOST.saturating_sub(distance).max(2);
            indices.iter().map(move |&index| (DefinitionId { item: from.item, index }, rank))
        });
        ranked.filter(|&(id, _)| self.head(id).is_usable)
    }

    /// The definitions of a kind that start with `word`, highest rank first.
    pub(crate) fn definitions(
        &self,
        from: Viewpoint,
        kind: DefinitionKind,
        word: &str,
    ) -> impl Iterator<Item = (DefinitionId, usize)> {
        let nested = self.nested(from).filter(move |&(id, _)| self.head(id).first_word() == word);
        let outer = self.meanings(from.item, word).filter_map(|meaning| match meaning {
            Meaning::Definition(id) => Some((id, usize::from(!self.is_prelude(id.item)))),
            _ => None,
        });
        nested.chain(outer).filter(move |&(id, _)| self.head(id).kind == kind)
    }

    /// The form of this name. The prelude's may be written in any letter case.
    pub(crate) fn form(&self, from: Viewpoint, name: &str) -> Option<DefinitionId> {
        let first = |name: &str| Some(self.definitions(from, DefinitionKind::Form, name).next()?.0);
        first(name).or_else(|| {
            let is_shouted = !name.chars().any(char::is_lowercase);
            let folded = is_shouted.then(|| first(&name.to_ascii_lowercase()))?;
            folded.filter(|form| self.is_prelude(form.item))
        })
    }

    pub(crate) fn named_type(&self, item: ItemId, name: &str) -> Option<ItemId> {
        self.meanings(item, name)
            .find(|meaning| matches!(meaning, Meaning::Type(_)))
            .map(Meaning::item)
    }
}
