//! Builds a program from its files, a [`Module`] at a time. What has not changed since the last
//! build is kept.

mod duplicates;
mod effects;
mod files;
pub(crate) mod initializers;
mod purity;
mod sharing;
mod stale;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::Item;

pub(crate) use self::files::{Use, program, with_expression};
use self::{effects::Finished, sharing::is_outgrown};
use crate::{
    ItemId, Limits, Source,
    allowance::Allowance,
    ast::Parsed,
    lower::World,
    module::{Module, Slot},
    outline::Outline,
    scope::{Namespace, OutlinedItem, Scope},
};

/// All that a module is made from.
struct Plan {
    key: u32,
    source: Source,
    limits: Limits,
    uses: Vec<Use>,
    /// The modules that it uses, however indirectly, and then the prelude.
    seen: Vec<Arc<Module>>,
}

fn link(plan: Plan, previous: Option<&Module>) -> Module {
    let (limits, whole) = (&plan.limits, Allowance(plan.limits.program_bytes));
    let previous = previous.filter(|previous| {
        (previous.key(), &previous.limits) == (plan.key, limits)
            && !is_outgrown(previous.units().map(|unit| &**unit), whole)
    });
    let namespace = identify(&plan, previous);
    let (scope, all) = (Scope::new(&namespace), &namespace.order);
    let stale = previous.map_or_else(|| all.clone(), |old| stale::items(&namespace, &scope, old));
    let is_stale: FxHashSet<_> = stale.iter().copied().collect();
    let kept = |item: ItemId| previous.filter(|_| !is_stale.contains(&item))?.slot(item);

    let unparsed = Arc::new(Parsed::default());
    let (mut parsed, mut left) = (vec![unparsed; namespace.items.len()], whole);
    for slot in all.iter().filter_map(|&item| kept(item)) {
        parsed[slot.unit.id.index as usize] = Arc::clone(&slot.parsed);
        left = left.after(slot.unit.growth);
    }
    sharing::parse_all(&stale, &scope, limits, left, &mut parsed);
    let world = World::new(&scope, &parsed, limits);
    let mut units = sharing::lower_all(&stale, &world, left);
    // Which items are refused must not depend on which were kept.
    if previous.is_some() && is_outgrown(units.values(), left) {
        drop(units);
        return link(plan, None);
    }
    let finished = Finished { used: &scope.others, previous };
    effects::settle(&mut units, finished);
    purity::check(&mut units, finished);

    let mut slots = vec![None; namespace.items.len()];
    for (&item, placed) in all.iter().zip(plan.source.document.items()) {
        let unit =
            units.remove(&item).map(Arc::new).or_else(|| Some(Arc::clone(&kept(item)?.unit)));
        let outline = Arc::clone(&scope.item(item).outline);
        let parsed = Arc::clone(&parsed[item.index as usize]);
        slots[item.index as usize] =
            unit.map(|unit| Slot { start: placed.start, unit, outline, parsed });
    }
    let faults = plan.uses.iter().filter_map(|it| it.finding(all[it.item], &scope));
    let link_findings =
        faults.chain(duplicates::findings(&namespace, &plan.uses, &scope)).collect();
    let Plan { source, limits, uses, .. } = plan;
    let mut module = Module { source, limits, uses, namespace, slots, link_findings };
    module.link_findings.extend(initializers::cycles(&module));
    module
}

/// Gives each item its id and its outline: those that it had before, if its text is the same.
fn identify(plan: &Plan, previous: Option<&Module>) -> Namespace {
    let old_slots = previous.map_or(&[][..], |previous| &previous.slots);
    let mut free =
        (0..old_slots.len()).filter(|&id| old_slots[id].is_none()).chain(old_slots.len()..);
    // By length first, so that no text is hashed; an item that only moved is equal at a glance.
    let mut known: FxHashMap<usize, Vec<&Slot>> = FxHashMap::default();
    for previous in previous.iter() {
        for slot in previous.namespace.order.iter().rev().filter_map(|&id| previous.slot(id)) {
            known.entry(slot.unit.syntax.text.len()).or_default().push(slot);
        }
    }
    let items = plan.source.document.items().iter().map(|placed| {
        let slots = known.entry(placed.item.text.len()).or_default();
        let found = slots.iter().rposition(|slot| is_same(&slot.unit.syntax, &placed.item));
        let (id, syntax, outline) = match found.map(|at| slots.remove(at)) {
            Some(slot) => (slot.unit.id, &slot.unit.syntax, Arc::clone(&slot.outline)),
            None => {
                let id = ItemId { module: plan.key, index: free.next().unwrap_or_default() as u32 };
                (id, &placed.item, Outline::of(id, &placed.item, &plan.limits).into())
            }
        };
        (id, OutlinedItem { syntax: Arc::clone(syntax), outline })
    });
    Namespace::new(plan.key, items, plan.seen.clone())
}

fn is_same(a: &Arc<Item>, b: &Arc<Item>) -> bool {
    Arc::ptr_eq(a, b) || a.text == b.text
}
