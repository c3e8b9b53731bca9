//! Builds a program from its files. What has not changed since the last build is kept.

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

use self::sharing::is_outgrown;
use crate::{
    Code, File, FileId, Finding, ItemId, Limits, Loader, Program, RoutineId, Source,
    allowance::Allowance,
    ast::Parsed,
    lower::World,
    outline::Outline,
    program::Slot,
    scope::{OutlinedItem, Scope},
};

pub(crate) fn program(
    root: Source,
    loader: &dyn Loader,
    limits: &Limits,
    previous: Option<&Program>,
) -> Program {
    link(files::load(root, loader), limits, previous.filter(|previous| previous.limits == *limits))
}

pub(crate) fn with_expression(program: &Program, expression: &str) -> (Program, RoutineId) {
    // Only the first item counts, so a line end must not start a second.
    let source =
        Source::new("expression", format!("eval {}", expression.replace(['\r', '\n'], " ")));
    let mut extended = link(files::with_further(program, source), &program.limits, Some(program));
    let items = extended.files.last().map_or(&[][..], |file| &file.items);
    let routine = RoutineId { item: items[0], index: 0 };
    if let Some(&second) = items.get(1) {
        let place = second.at(extended.unit(second).syntax.span);
        let finding =
            Finding::new(Code::SyntaxError, place, "only one expression can be evaluated");
        extended.link_findings.push(finding.with_help("give each as an argument of its own"));
    }
    // Linking has found the faults of names again, but followed no `use`.
    let is_of_use =
        |finding: &&Finding| !matches!(finding.code, Code::DuplicateName | Code::UndefinedName);
    extended.link_findings.extend(program.link_findings.iter().filter(is_of_use).cloned());
    (extended, routine)
}

fn link(loaded: files::Loaded, limits: &Limits, previous: Option<&Program>) -> Program {
    let whole = Allowance(limits.program_bytes);
    let previous = previous.filter(|previous| {
        !is_outgrown(previous.slots.iter().flatten().map(|it| &*it.unit), whole)
    });
    let (files, items) = identify(&loaded, limits, previous);
    let scope = Scope::new(&files, loaded.prelude, &items);
    let all = || files.iter().flat_map(|file| &file.items).copied();
    let stale =
        previous.map_or_else(|| all().collect(), |previous| stale::items(&files, &scope, previous));
    let is_stale: FxHashSet<_> = stale.iter().copied().collect();
    let kept = |item: ItemId| {
        previous.filter(|_| !is_stale.contains(&item)).map(|previous| previous.slot(item))
    };

    let nothing = Arc::new(Parsed::default());
    let mut parsed = vec![nothing; items.len()];
    let mut left = Allowance(limits.program_bytes);
    for slot in all().filter_map(kept) {
        parsed[slot.unit.id.0 as usize] = Arc::clone(&slot.parsed);
        left = left.after(slot.unit.growth);
    }
    sharing::parse_all(&stale, &scope, limits, left, &mut parsed);
    let world = World::new(&scope, &parsed, limits);
    let mut units = sharing::lower_all(&stale, &world, left);
    // Which items are refused must not depend on which were kept.
    if previous.is_some() && is_outgrown(units.values(), left) {
        drop(units);
        return link(loaded, limits, None);
    }
    effects::settle(&mut units, previous);
    purity::check(&mut units, previous);

    let mut slots = vec![None; items.len()];
    for (index, file) in (0..).zip(&files) {
        for (&item, placed) in file.items.iter().zip(file.source.document.items()) {
            let unit =
                units.remove(&item).map(Arc::new).or_else(|| Some(Arc::clone(&kept(item)?.unit)));
            let (outline, parsed) =
                (Arc::clone(&scope.item(item).outline), Arc::clone(&parsed[item.0 as usize]));
            slots[item.0 as usize] = unit.map(|unit| Slot {
                file: FileId(index),
                start: placed.start,
                unit,
                outline,
                parsed,
            });
        }
    }
    let link_findings =
        loaded.findings(&files).chain(duplicates::findings(&files, &scope)).collect();
    let mut program = Program {
        files: files.clone(),
        prelude: loaded.prelude,
        slots,
        link_findings,
        limits: limits.clone(),
    };
    program.link_findings.extend(initializers::cycles(&program));
    program
}

/// Gives each item its id and its outline: those that it had before, if its text is the same.
fn identify(
    loaded: &files::Loaded,
    limits: &Limits,
    previous: Option<&Program>,
) -> (Vec<File>, Vec<Option<OutlinedItem>>) {
    let old_slots = previous.map_or(&[][..], |previous| &previous.slots);
    let mut items = vec![None; old_slots.len()];
    let mut free =
        (0..old_slots.len()).filter(|&id| old_slots[id].is_none()).chain(old_slots.len()..);
    let mut files = Vec::new();
    for (index, file) in (0..).zip(&loaded.files) {
        let old_file = previous.and_then(|previous| {
            previous.files.iter().find(|old| old.source.name == file.source.name)
        });
        let old_ids = old_file.map_or(&[][..], |old| &old.items).iter().rev();
        // By length first, so that no text is hashed; an item that only moved is equal at a glance.
        let mut known: FxHashMap<usize, Vec<&Slot>> = FxHashMap::default();
        for slot in old_ids.filter_map(|id| old_slots[id.0 as usize].as_ref()) {
            known.entry(slot.unit.syntax.text.len()).or_default().push(slot);
        }
        let mut ids = Vec::new();
        for syntax in file.source.document.items().iter().map(|placed| &placed.item) {
            let slots = known.entry(syntax.text.len()).or_default();
            let found = slots
                .iter()
                .rposition(|slot| is_same(&slot.unit.syntax, syntax))
                .map(|at| slots.remove(at));
            let (id, syntax, outline) = match found {
                Some(slot) => (slot.unit.id, &slot.unit.syntax, Arc::clone(&slot.outline)),
                None => {
                    let id = ItemId(free.next().unwrap_or_default() as u32);
                    (id, syntax, Outline::of(id, syntax, limits).into())
                }
            };
            items.resize(items.len().max(id.0 as usize + 1), None);
            items[id.0 as usize] =
                Some(OutlinedItem { file: FileId(index), syntax: Arc::clone(syntax), outline });
            ids.push(id);
        }
        let uses = file.uses.iter().map(|&(item, used)| (ids[item], used)).collect();
        files.push(File { source: file.source.clone(), items: ids, uses, sees: file.sees.clone() });
    }
    (files, items)
}

fn is_same(a: &Arc<Item>, b: &Arc<Item>) -> bool {
    Arc::ptr_eq(a, b) || a.text == b.text
}
