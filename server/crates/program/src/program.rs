//! A built program: its files, and the unit of each item.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashSet;
use tl_syntax::{Item, Span};

use crate::{
    FileId, Finding, GlobalId, Index, ItemId, Limits, Loader, Location, RoutineId, Severity,
    Source, Symbol,
    allowance::Growth,
    ast::{Name, Parsed},
    build,
    ir::{Routine, RoutineKind, Variable},
    outline::Outline,
    scope::OutlinedItem,
    shape::Shape,
};

/// A file, the files that it uses and the prelude, lowered item by item. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) files: Vec<File>,
    pub(crate) prelude: FileId,
    /// By [`ItemId`]; an id that no item has now is `None`.
    pub(crate) slots: Vec<Option<Slot>>,
    /// About `use`, names that several items define, and globals that need each other: what
    /// no one item can know.
    pub(crate) link_findings: Vec<Finding>,
    pub(crate) limits: Limits,
}

#[derive(Clone, Debug)]
pub struct File {
    pub source: Source,
    /// One for each of the document's items.
    pub items: Vec<ItemId>,
    /// Each `use` item that could be followed, and its file.
    pub uses: Vec<(ItemId, FileId)>,
    /// The files whose definitions it sees: itself, all that it uses in turn, and the prelude.
    pub sees: Vec<FileId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) file: FileId,
    pub(crate) start: usize,
    pub(crate) unit: Arc<Unit>,
    pub(crate) outline: Arc<Outline>,
    pub(crate) parsed: Arc<Parsed>,
}

/// One item, lowered.
///
/// A later build shares the unit (the same `Arc`) for as long as neither the item nor anything
/// that it depends on, however indirectly, has changed. Work on a unit can be kept by that.
#[derive(Debug)]
pub struct Unit {
    pub id: ItemId,
    pub syntax: Arc<Item>,
    /// The item's own routine, if it has one, then the recursive phrases that it calls.
    pub routines: Vec<Routine>,
    pub globals: Vec<Variable>,
    /// The errors, `unclear-precedence` and `unfinished-cell`.
    pub findings: Vec<Finding>,
    pub index: Index,
    /// The variables that its text declares, but for parameters and outputs.
    pub(crate) declared: Vec<(Name, Arc<Shape>)>,
    /// The calls, each with the number of an argument, that pass an element of a converted copy of
    /// a set. That is an error if the callee turns out to change it.
    pub(crate) passed_copies: FxHashSet<(Span, usize)>,
    pub(crate) growth: Growth,
}

impl Program {
    /// The name of the prelude's source.
    pub const PRELUDE: &str = "prelude.tl (built in)";

    /// Lowers `root` and what it uses. Units of `previous` that are still right are kept.
    pub fn build(
        root: Source,
        loader: &dyn Loader,
        limits: &Limits,
        previous: Option<&Self>,
    ) -> Self {
        build::program(root, loader, limits, previous)
    }

    /// The program of one text that uses no other file.
    pub fn of_text(text: &str) -> Self {
        Self::build(Source::new("main.tl", text), &Vec::new(), &Limits::default(), None)
    }

    /// This program and a further file that sees what the root sees. That file is `eval ` and the
    /// expression; the routine is that `eval`'s.
    pub fn with_expression(&self, expression: &str) -> (Self, RoutineId) {
        build::with_expression(self, expression)
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The root first.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    pub fn file_of(&self, item: ItemId) -> FileId {
        self.slot(item).file
    }

    pub fn unit(&self, item: ItemId) -> &Arc<Unit> {
        &self.slot(item).unit
    }

    pub fn units(&self, file: FileId) -> impl Iterator<Item = &Arc<Unit>> {
        self.file(file).items.iter().map(|&item| self.unit(item))
    }

    /// The units of every file.
    pub fn all_units(&self) -> impl Iterator<Item = &Arc<Unit>> {
        self.files.iter().flat_map(|file| &file.items).map(|&item| self.unit(item))
    }

    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.unit(id.item).routines[id.index as usize]
    }

    pub fn global(&self, id: GlobalId) -> &Variable {
        &self.unit(id.item).globals[id.index as usize]
    }

    /// The routines of a file, in the order of the text.
    pub fn routines(&self, file: FileId) -> impl Iterator<Item = (RoutineId, &Routine)> {
        self.units(file).flat_map(|unit| unit.routines())
    }

    /// The table, procedure, formula or phrase of this name that the root sees.
    pub fn routine_named(&self, name: &str) -> Option<RoutineId> {
        let mut routines =
            self.file(FileId::ROOT).sees.iter().flat_map(|&file| self.routines(file));
        let is_it = |routine: &Routine| routine.kind.is_named() && *routine.name == *name;
        routines.find(|(_, routine)| is_it(routine)).map(|(id, _)| id)
    }

    /// The root's first routine without parameters.
    pub fn main(&self) -> Option<RoutineId> {
        let is_main = |routine: &Routine| {
            let is_program = routine.kind.is_named()
                && !matches!(routine.kind, RoutineKind::Formula | RoutineKind::Property);
            is_program && routine.parameter_count == 0
        };
        self.routines(FileId::ROOT).find(|(_, routine)| is_main(routine)).map(|(id, _)| id)
    }

    /// What makes a fresh state, once every global is zero: these routines, run in this order.
    pub fn initializers(&self) -> Vec<RoutineId> {
        build::initializers::in_order(self)
    }

    /// What lowering found, in every file.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.all_units().flat_map(|unit| &unit.findings).chain(&self.link_findings)
    }

    pub fn has_errors(&self) -> bool {
        self.findings().any(|finding| finding.severity == Severity::Error)
    }

    /// The file of a location, and its bytes there.
    pub fn resolve(&self, location: Location) -> (FileId, Range<usize>) {
        let slot = self.slot(location.item);
        (slot.file, location.span.offset_by(slot.start))
    }

    pub fn text(&self, location: Location) -> &str {
        self.unit(location.item).syntax.slice(location.span)
    }

    /// What the use of a phrase at `location` stands for, as TL.
    pub fn expansion_of(&self, location: Location) -> Option<String> {
        crate::expand::expansion_of(self, location)
    }

    /// What lowering reads of each item, indexed by its id.
    pub(crate) fn syntax_by_item(&self) -> (Vec<Option<OutlinedItem>>, Vec<Arc<Parsed>>) {
        let each = |slot: &Option<Slot>| {
            let outlined = |Slot { file, unit, outline, .. }: &Slot| OutlinedItem {
                file: *file,
                syntax: Arc::clone(&unit.syntax),
                outline: Arc::clone(outline),
            };
            (
                slot.as_ref().map(outlined),
                slot.as_ref().map(|slot| Arc::clone(&slot.parsed)).unwrap_or_default(),
            )
        };
        self.slots.iter().map(each).unzip()
    }

    /// The symbol that a [`Reference`](crate::Reference) has as its target.
    pub fn symbol(&self, target: Location) -> Option<&Symbol> {
        let symbols = &self.unit(target.item).index.symbols;
        let index = symbols.binary_search_by_key(&target.span, |symbol| symbol.span).ok()?;
        Some(&symbols[index])
    }

    #[expect(
        clippy::expect_used,
        reason = "ids come from this program, whose units name only live items"
    )]
    pub(crate) fn slot(&self, item: ItemId) -> &Slot {
        self.slots[item.0 as usize].as_ref().expect("the item belongs to this program")
    }
}

impl Unit {
    pub fn routines(&self) -> impl Iterator<Item = (RoutineId, &Routine)> {
        (0..).map(|index| RoutineId { item: self.id, index }).zip(&self.routines)
    }
}

impl RoutineKind {
    /// Whether users know the routine by its name.
    pub fn is_named(self) -> bool {
        matches!(
            self,
            Self::Table { .. } | Self::Procedure | Self::Phrase | Self::Formula | Self::Property
        )
    }
}
