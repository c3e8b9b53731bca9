//! The names and phrases that each file sees.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tl_syntax::{DefinitionKind, Item, ItemKind};

use crate::{
    GlobalId, ItemId, Location, ast::DefinitionId, head::Head, module::Module, outline::Outline,
    suggest::Dictionary,
};

/// An item, before it is parsed.
#[derive(Clone, Debug)]
pub(crate) struct OutlinedItem {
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

/// The items of one file, what they define, and the files that it sees.
pub(crate) struct Namespace {
    pub(crate) key: u32,
    /// The ids of its items, in the order of the text.
    pub(crate) order: Vec<ItemId>,
    /// By the index of an id.
    pub(crate) items: Vec<Option<OutlinedItem>>,
    pub(crate) meanings: FxHashMap<Arc<str>, Vec<Meaning>>,
    /// The modules that it uses, however indirectly, and then the prelude.
    pub(crate) seen: Vec<Arc<Module>>,
}

/// The file that is being lowered, and those that it sees. A phrase of another file is read with
/// that file's names.
pub(crate) struct Scope<'a> {
    own: &'a Namespace,
    /// By their keys.
    pub(crate) others: FxHashMap<u32, &'a Module>,
    /// For each file and each [`ExpectedWord`], made at the first misspelling.
    dictionaries: FxHashMap<u32, [OnceLock<Dictionary<'a>>; 3]>,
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

impl Namespace {
    pub(crate) const PRELUDE: u32 = 0;

    pub(crate) fn new(
        key: u32,
        items: impl Iterator<Item = (ItemId, OutlinedItem)>,
        seen: Vec<Arc<Module>>,
    ) -> Self {
        let mut namespace = Self {
            key,
            order: Vec::new(),
            items: Vec::new(),
            meanings: FxHashMap::default(),
            seen,
        };
        items.for_each(|(id, item)| namespace.add(id, item));
        namespace
    }

    fn add(&mut self, item: ItemId, outlined: OutlinedItem) {
        let OutlinedItem { syntax, outline } = &outlined;
        let names = (0..).zip(&outline.names).map(|(index, name)| {
            let meaning = match syntax.kind {
                ItemKind::Type => Meaning::Type(item),
                ItemKind::Const => Meaning::Constant(item),
                ItemKind::Var => Meaning::Global(GlobalId { item, index }),
                _ => Meaning::Routine(item),
            };
            (Arc::clone(&name.text), meaning)
        });
        let definitions = outline.exported(syntax).map(|(index, head)| {
            (head.first_word().into(), Meaning::Definition(DefinitionId { item, index }))
        });
        for (name, meaning) in names.chain(definitions) {
            self.meanings.entry(name).or_default().push(meaning);
        }
        self.order.push(item);
        self.items.resize(self.items.len().max(item.index as usize + 1), None);
        self.items[item.index as usize] = Some(outlined);
    }

    /// Itself, and then those that it sees.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.seen.iter().map(|module| &module.namespace))
    }

    /// Every name that the file itself defines more than once, with its meanings.
    pub(crate) fn repeated(&self) -> impl Iterator<Item = (&str, &[Meaning])> {
        self.meanings.iter().filter(|(_, all)| all.len() > 1).map(|(name, all)| (&**name, &**all))
    }
}

impl<'a> Scope<'a> {
    pub(crate) fn new(own: &'a Namespace) -> Self {
        let others = own.seen.iter().map(|module| (module.key(), &**module)).collect();
        let dictionaries = own.visible().map(|it| (it.key, Default::default())).collect();
        Self { own, others, dictionaries }
    }

    /// The module of an item of another file.
    pub(crate) fn module(&self, item: ItemId) -> Option<&'a Module> {
        (item.module != self.own.key).then(|| self.others.get(&item.module).copied())?
    }

    fn namespace(&self, item: ItemId) -> &'a Namespace {
        self.module(item).map_or(self.own, |module| &module.namespace)
    }

    #[expect(clippy::expect_used, reason = "ids come from the files that the scope was made of")]
    pub(crate) fn item(&self, id: ItemId) -> &'a OutlinedItem {
        self.namespace(id).items[id.index as usize]
            .as_ref()
            .expect("the item belongs to this scope")
    }

    pub(crate) fn head(&self, id: DefinitionId) -> &'a Head {
        &self.item(id.item).outline.heads[id.index as usize]
    }

    pub(crate) fn is_prelude(&self, item: ItemId) -> bool {
        item.module == Namespace::PRELUDE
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
        let namespaces = self.namespace(item).visible();
        namespaces.filter_map(move |namespace| namespace.meanings.get(name)).flatten().copied()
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
        let defined = self.namespace(item).visible().flat_map(|namespace| &namespace.meanings);
        let names =
            defined.filter(|(_, all)| all.iter().copied().any(is_sought)).map(|(name, _)| &**name);
        let dictionary = &self.dictionaries[&item.module][sought as usize];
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
