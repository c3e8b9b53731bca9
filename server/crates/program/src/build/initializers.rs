//! Orders the first values of globals, and finds those that need themselves.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::ItemKind;

use crate::{
    Code, FileId, Finding, GlobalId, ItemId, Program, RoutineId, Unit,
    ir::RoutineKind,
    module::{Module, Slot},
};

/// The routines that give globals their first values, each after those whose globals it reads.
pub(crate) fn in_order(program: &Program) -> Vec<RoutineId> {
    search(program.all_units(), |item| Some((program.file_of(item), program.slot(item))), |_, _| {})
}

/// One finding for each `var` that a cycle of reads comes back to. No cycle leaves its file.
pub(super) fn cycles(module: &Module) -> Vec<Finding> {
    let (mut findings, mut reported) = (Vec::new(), FxHashSet::default());
    let globals = |item| module.slot(item).map_or(&[][..], |slot| &slot.unit.globals);
    search(
        module.units(),
        |item| Some((FileId::ROOT, module.slot(item)?)),
        |reader, global| {
            if !reported.insert(global.item) {
                return;
            }
            let (read, first) = (&globals(global.item)[global.index as usize], &globals(reader)[0]);
            let message = format!("the first value of `{}` depends on itself", read.name);
            let mut finding = Finding::new(Code::UndefinedName, global.item.at(read.span), message);
            if reader != global.item {
                let message = format!("it needs `{}`, which reads it in turn", first.name);
                finding = finding.with_related(reader.at(first.span), message);
            }
            findings
                .push(finding.with_help("start it with a constant, and assign it in a routine"));
        },
    );
    findings
}

enum Visit {
    Start(ItemId),
    Read { reader: ItemId, global: GlobalId },
    Finish(ItemId),
}

/// `on_cycle` is told of each read of a global whose first value waits for that of the reader.
fn search<'a>(
    units: impl Iterator<Item = &'a Arc<Unit>>,
    slot: impl Fn(ItemId) -> Option<(FileId, &'a Slot)>,
    mut on_cycle: impl FnMut(ItemId, GlobalId),
) -> Vec<RoutineId> {
    let place = |item| slot(item).map(|(file, slot)| (file, slot.start));
    let items = units.filter(|unit| unit.syntax.kind == ItemKind::Var);
    let mut stack: Vec<_> = items.map(|unit| Visit::Start(unit.id)).collect();
    stack.reverse();
    let (mut is_finished, mut order) = (FxHashMap::default(), Vec::new());
    while let Some(step) = stack.pop() {
        match step {
            Visit::Read { reader, global } if is_finished.get(&global.item) == Some(&false) => {
                on_cycle(reader, global);
            }
            Visit::Start(item) | Visit::Read { global: GlobalId { item, .. }, .. } => {
                if !is_finished.contains_key(&item)
                    && let Some(reads) = slot(item).and_then(|(_, slot)| reads(&slot.unit, place))
                {
                    is_finished.insert(item, false);
                    stack.push(Visit::Finish(item));
                    stack.extend(
                        reads.into_iter().map(|global| Visit::Read { reader: item, global }),
                    );
                }
            }
            Visit::Finish(item) => {
                is_finished.insert(item, true);
                order.push(RoutineId { item, index: 0 });
            }
        }
    }
    order
}

/// The globals that the unit's initializer reads, if it has one, from the last in the text to the
/// first: ids depend on the edits that were made, and the order must not.
fn reads<P: Ord>(unit: &Unit, place: impl Fn(ItemId) -> P) -> Option<Vec<GlobalId>> {
    let routine = unit.routines.first().filter(|it| it.kind == RoutineKind::Initializer)?;
    // In `var a, b: int = 1`, each name but the last is read to give the next its value.
    let is_passed_on = |global: &GlobalId| {
        global.item == unit.id && global.index as usize + 1 < unit.globals.len()
    };
    let mut reads: Vec<_> =
        routine.effects.read_globals.iter().copied().filter(|it| !is_passed_on(it)).collect();
    reads.sort_by_key(|global| std::cmp::Reverse((place(global.item), global.index)));
    Some(reads)
}
