//! One file, lowered.
//!
//! A file sees only what it uses, and `use` has no cycles, so a file's meaning never depends on who
//! uses it. A module is therefore built once, under its own limits, and shared by every program that
//! has it: checking a hundred files that use `rates.tl` lowers `rates.tl` once.

use std::{
    fmt,
    sync::{Arc, Mutex},
};

use crate::{
    Finding, ItemId, Limits, Source, Unit, ast::Parsed, build::Use, outline::Outline,
    scope::Namespace,
};

pub(crate) struct Module {
    pub(crate) source: Source,
    pub(crate) limits: Limits,
    pub(crate) uses: Vec<Use>,
    pub(crate) namespace: Namespace,
    /// By the index of an [`ItemId`]. An index that no item has now is `None`.
    pub(crate) slots: Vec<Option<Slot>>,
    /// About `use`, names that several items define, and globals that need each other: what
    /// no one item can know.
    pub(crate) link_findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) start: usize,
    pub(crate) unit: Arc<Unit>,
    pub(crate) outline: Arc<Outline>,
    pub(crate) parsed: Arc<Parsed>,
}

/// The last module that was built of one file. Threads that need it wait for the one that builds it.
#[derive(Default)]
pub struct ModuleCache(pub(crate) Mutex<Option<Arc<Module>>>);

impl Module {
    pub(crate) fn key(&self) -> u32 {
        self.namespace.key
    }

    pub(crate) fn slot(&self, item: ItemId) -> Option<&Slot> {
        self.slots.get(item.index as usize)?.as_ref().filter(|_| item.module == self.key())
    }

    /// In the order of the text.
    pub(crate) fn units(&self) -> impl Iterator<Item = &Arc<Unit>> {
        self.namespace.order.iter().filter_map(|&item| Some(&self.slot(item)?.unit))
    }

    /// Whether the item is its own, or of a file that it uses, however indirectly.
    pub(crate) fn sees(&self, item: ItemId) -> bool {
        self.namespace.visible().any(|namespace| namespace.key == item.module)
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Module").field(&self.source.name).finish()
    }
}
