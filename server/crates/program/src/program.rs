//! A built program: its files, and the unit of each item.

use std::{
    any::Any,
    ops::Range,
    sync::{Arc, OnceLock},
};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::{Item, Span};

use crate::{
    FileId, Finding, GlobalId, Index, ItemId, Limits, Loader, Location, RoutineId, Severity,
    Source, Symbol,
    allowance::Growth,
    ast::Name,
    build,
    ir::{Routine, RoutineKind, Variable},
    module::{Module, Slot},
    scope::Namespace,
    shape::Shape,
};

/// A file, the files that it uses and the prelude, lowered item by item. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Program {
    files: Arc<[File]>,
    pub(crate) prelude: FileId,
    by_key: Arc<FxHashMap<u32, FileId>>,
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
    pub(crate) module: Arc<Module>,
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
    pub examples: Option<Box<Examples>>,
    /// The errors, `unclear-precedence` and `unfinished-cell`.
    pub findings: Vec<Finding>,
    pub index: Index,
    /// The variables that its text declares, but for parameters and outputs.
    pub(crate) declared: Vec<(Name, Arc<Shape>)>,
    /// The calls, each with the number of an argument, that pass an element of a converted copy of
    /// a set. That is an error if the callee turns out to change it.
    pub(crate) passed_copies: FxHashSet<(Span, usize)>,
    pub(crate) growth: Growth,
    pub(crate) derived: OnceLock<Box<dyn Any + Send + Sync>>,
}

/// `test Fare with "fares.csv"`. Such an item has no routine, since its tests stand in that file.
#[derive(Debug)]
pub struct Examples {
    pub routine: RoutineId,
    /// Relative to the item's file.
    pub path: Arc<str>,
    /// Of the path.
    pub span: Span,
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

    /// The root comes first.
    pub(crate) fn of_modules(modules: Vec<Arc<Module>>) -> Self {
        let by_key = FxHashMap::from_iter(modules.iter().map(|it| it.key()).zip((0..).map(FileId)));
        let file = |module: Arc<Module>| {
            let (id, items) =
                (|module: &Arc<Module>| by_key[&module.key()], &module.namespace.order);
            let uses = module.uses.iter();
            let uses = uses.filter_map(|it| Some((items[it.item], id(it.module.as_ref().ok()?))));
            let mut sees =
                Vec::from_iter([&module].into_iter().chain(&module.namespace.seen).map(id));
            sees[1..].sort_unstable();
            File {
                source: module.source.clone(),
                items: items.clone(),
                uses: uses.collect(),
                sees,
                module,
            }
        };
        let files = modules.into_iter().map(file).collect();
        Self { files, prelude: by_key[&Namespace::PRELUDE], by_key: by_key.into() }
    }

    pub(crate) fn module(&self, key: u32) -> Option<&Arc<Module>> {
        Some(&self.file(*self.by_key.get(&key)?).module)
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
        &self.files[0].module.limits
    }

    /// The root first.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    pub fn file_of(&self, item: ItemId) -> FileId {
        self.by_key[&item.module]
    }

    pub fn unit(&self, item: ItemId) -> &Arc<Unit> {
        &self.slot(item).unit
    }

    pub fn units(&self, file: FileId) -> impl Iterator<Item = &Arc<Unit>> {
        self.file(file).module.units()
    }

    /// The units of every file.
    pub fn all_units(&self) -> impl Iterator<Item = &Arc<Unit>> {
        self.files.iter().flat_map(|file| file.module.units())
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
        let of_links = self.files.iter().flat_map(|file| &file.module.link_findings);
        self.all_units().flat_map(|unit| &unit.findings).chain(of_links)
    }

    pub fn has_errors(&self) -> bool {
        self.findings().any(|finding| finding.severity == Severity::Error)
    }

    /// The file of a location, and its bytes there.
    pub fn resolve(&self, location: Location) -> (FileId, Range<usize>) {
        (self.file_of(location.item), location.span.offset_by(self.slot(location.item).start))
    }

    pub fn text(&self, location: Location) -> &str {
        self.unit(location.item).syntax.slice(location.span)
    }

    /// What the use of a phrase at `location` stands for, as TL.
    pub fn expansion_of(&self, location: Location) -> Option<String> {
        crate::expand::expansion_of(self, location)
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
        self.module(item.module)
            .and_then(|module| module.slot(item))
            .expect("the item belongs to this program")
    }
}

impl Unit {
    /// Room for what the analysis learns of this unit, shared by every program that has it. It holds
    /// one type, and is `None` for any other.
    pub fn derived<T: Any + Default + Send + Sync>(&self) -> Option<&T> {
        self.derived.get_or_init(|| Box::new(T::default())).downcast_ref()
    }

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
