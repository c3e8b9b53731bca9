//! Finds the items that must be lowered again after an edit.
//!
//! An item depends on another only by mentioning a name or a first word that the other defines.
//! So the stale items are the new ones, and in turn all that mention what a stale or a removed
//! item defines.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::ItemKind;

use crate::{
    Code, ItemId,
    module::{Module, Slot},
    outline::Key,
    scope::{Namespace, Scope},
};

pub(super) fn items(namespace: &Namespace, scope: &Scope<'_>, previous: &Module) -> Vec<ItemId> {
    let (all, old_slot) = (|| namespace.order.iter().copied(), |item| previous.slot(item));
    let (seen, old_seen) = (&namespace.seen, &previous.namespace.seen);
    if !seen.iter().map(|it| it.key()).eq(old_seen.iter().map(|it| it.key())) {
        return all().collect();
    }
    let changed =
        Vec::from_iter(seen.iter().zip(old_seen).filter(|(new, old)| !Arc::ptr_eq(new, old)));
    let current: FxHashSet<_> = all().collect();
    let removed: Vec<_> =
        previous.slots.iter().flatten().filter(|slot| !current.contains(&slot.unit.id)).collect();
    let mut stale: Vec<_> = all().filter(|&item| old_slot(item).is_none()).collect();

    // A hint such as "did you mean" may name anything in sight.
    let lost = removed.iter().flat_map(|slot| &slot.outline.names).map(|name| &name.text);
    let gained =
        stale.iter().flat_map(|&item| &scope.item(item).outline.names).map(|name| &name.text);
    let kinds = removed
        .iter()
        .map(|slot| slot.unit.syntax.kind)
        .chain(stale.iter().map(|&item| scope.item(item).syntax.kind));
    let has_new_names = !changed.is_empty()
        || !lost.eq(gained)
        || kinds.into_iter().any(|kind| matches!(kind, ItemKind::Definition | ItemKind::Type));
    let has_hints = |item: &ItemId| {
        let mut codes = old_slot(*item)
            .into_iter()
            .flat_map(|slot| &slot.unit.findings)
            .map(|finding| finding.code);
        codes.any(|code| matches!(code, Code::UndefinedName | Code::SyntaxError))
    };
    stale.extend(all().filter(|_| has_new_names).filter(has_hints));

    // Which of two meanings counts depends on their order, which no text shows.
    let repeated = namespace.repeated().filter(|(_, meanings)| {
        !meanings.iter().map(|meaning| Some(old_slot(meaning.item())?.start)).is_sorted()
    });
    let repeated = repeated.chain(changed.iter().flat_map(|(new, _)| new.namespace.repeated()));
    let mut keys: Vec<Key> = repeated.map(|(name, _)| Key::of(name)).collect();
    let elsewhere =
        changed.iter().flat_map(|(new, old)| only_in(new, old).chain(only_in(old, new)));
    keys.extend(removed.into_iter().chain(elsewhere).flat_map(|slot| &slot.outline.keys));
    spread(stale, keys, &namespace.order, scope)
}

/// The items of one version of a file whose units another version does not share.
fn only_in<'a>(version: &'a Module, other: &'a Module) -> impl Iterator<Item = &'a Slot> {
    let is_shared =
        |slot: &Slot| other.slot(slot.unit.id).is_some_and(|it| Arc::ptr_eq(&it.unit, &slot.unit));
    version.slots.iter().flatten().filter(move |slot| !is_shared(slot))
}

fn spread(
    mut waiting: Vec<ItemId>,
    mut keys: Vec<Key>,
    all: &[ItemId],
    scope: &Scope<'_>,
) -> Vec<ItemId> {
    const SCANS: usize = 8;
    let (mut stale, mut seen_keys) = (FxHashSet::default(), FxHashSet::default());
    // A keystroke changes a name or two, and a scan for each costs less than an index of all.
    let mut index: Option<FxHashMap<Key, Vec<ItemId>>> = None;
    loop {
        for item in waiting.drain(..).filter(|&item| stale.insert(item)) {
            keys.extend(&scope.item(item).outline.keys);
        }
        let Some(key) = keys.pop() else { break };
        if !seen_keys.insert(key) {
            continue;
        } else if seen_keys.len() <= SCANS {
            waiting.extend(
                all.iter().filter(|&&item| scope.item(item).outline.mentions.contains(&key)),
            );
        } else {
            let index = index.get_or_insert_with(|| mentioners(all, scope));
            waiting.extend(index.get(&key).into_iter().flatten());
        }
    }
    all.iter().copied().filter(|item| stale.contains(item)).collect()
}

fn mentioners(all: &[ItemId], scope: &Scope<'_>) -> FxHashMap<Key, Vec<ItemId>> {
    let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for &item in all {
        scope
            .item(item)
            .outline
            .mentions
            .iter()
            .for_each(|&key| index.entry(key).or_default().push(item));
    }
    index
}
