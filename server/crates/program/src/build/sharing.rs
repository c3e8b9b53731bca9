//! The items of a file share one allowance, in their order.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{
    ItemId, Limits, Unit,
    allowance::{Allowance, Growth},
    ast::Parsed,
    lower::{World, lower},
    parse::parse,
    scope::Scope,
};

/// Fills in `parsed`, which is indexed by item.
pub(super) fn parse_all<'a>(
    items: &[ItemId],
    scope: &'a Scope<'a>,
    limits: &'a Limits,
    mut left: Allowance,
    parsed: &mut [Arc<Parsed>],
) {
    for &item in items {
        let own = parse(item, scope, limits, left);
        left = left.after(Growth::of_findings(own.findings.len()));
        parsed[item.index as usize] = own.into();
    }
}

pub(super) fn lower_all<'a>(
    items: &[ItemId],
    world: &'a World<'a>,
    mut left: Allowance,
) -> FxHashMap<ItemId, Unit> {
    let lower = |&item| {
        let unit = lower(world, item, left);
        left = left.after(unit.growth);
        (item, unit)
    };
    items.iter().map(lower).collect()
}

pub(super) fn is_outgrown<'a>(units: impl Iterator<Item = &'a Unit>, allowance: Allowance) -> bool {
    units.map(|unit| unit.growth.bytes()).fold(0, usize::saturating_add) > allowance.0
}
