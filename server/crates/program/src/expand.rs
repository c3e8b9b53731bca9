//! A program without its phrases, in canonical form, or as the variables that it declares.
//!
//! The first two take in the files that the program uses, so that what they give stands alone.

mod canonical;
mod edit;
mod variables;

use rustc_hash::FxHashMap;
use tl_syntax::{Document, ItemKind, quote_name};

pub use self::{canonical::canonical, variables::variables};
use crate::{
    FileId, Location, Program, RoutineId, SymbolKind, Type, Unit,
    ir::{ExprKind, Node},
    lower::{self, World},
    print::{Names, Printer, identifier, type_with_domain},
    scope::Scope,
};

/// An expansion that TL has no way to write.
#[derive(Debug)]
pub struct Unwritable {
    pub location: Location,
    pub reason: &'static str,
}

/// The program with each phrase replaced by its meaning. It must have no errors.
pub fn expanded(program: &Program) -> Result<String, Unwritable> {
    let recursions = recursion_names(program);
    let mentions = |unit: &Unit, kinds: &[SymbolKind]| {
        unit.index.references.iter().any(|reference| kinds.contains(&reference.kind))
    };
    // A form gives names to parts, and any item may pick a part by its name.
    let has_forms = own_files(program)
        .flat_map(|file| program.units(file))
        .any(|unit| unit.index.symbols.iter().any(|symbol| symbol.kind == SymbolKind::Form));
    let mut refusal = None;
    let text = rewritten(program, |unit| {
        let is_root = program.file_of(unit.id) == FileId::ROOT;
        let is_plain = !has_forms
            && !mentions(unit, &[SymbolKind::Phrase, SymbolKind::Form, SymbolKind::Class]);
        match unit.syntax.kind {
            ItemKind::Definition if unit.routines.is_empty() || !is_root => return None,
            _ if is_plain || unit.examples.is_some() => {
                return Some(unit.syntax.slice(unit.syntax.span).to_owned());
            }
            ItemKind::Const => return Some(unit.index.symbols.first()?.declaration.clone()),
            ItemKind::Type => {
                let symbol = unit.index.symbols.first()?;
                let ty = type_with_domain(symbol.ty.as_ref()?, symbol.domain.as_deref());
                return Some(format!("type {} = {ty}", quote_name(&symbol.name)));
            }
            _ => {}
        }
        let outline = &program.slot(unit.id).outline;
        let preamble = outline.heads.last().map_or("", |head| unit.syntax.slice(head.preamble));
        let mut parts = Vec::new();
        if unit.routines.is_empty() {
            parts.push(Printer::new(program, (&[], &[]), &[], &recursions).globals(unit));
        }
        for (id, routine) in unit.routines() {
            let mut printer = Printer::of_routine(program, routine, &recursions);
            parts.push(if id.index == 0 && !unit.globals.is_empty() {
                printer.globals(unit)
            } else {
                printer.routine(id, routine, preamble)
            });
            refusal = refusal.take().or(printer
                .refusal
                .map(|(span, reason)| Unwritable { location: unit.id.at(span), reason }));
        }
        Some(parts.join("\n\n"))
    });
    refusal.map_or(Ok(text), Err)
}

fn own_files(program: &Program) -> impl Iterator<Item = FileId> {
    program.file(FileId::ROOT).sees.iter().copied().filter(|&file| file != program.prelude)
}

/// The text of the root and of the files that it uses, with each item as `rewrite` gives it.
/// `None` drops an item, and the comments above it.
fn rewritten(program: &Program, mut rewrite: impl FnMut(&Unit) -> Option<String>) -> String {
    let mut text = String::new();
    for file in own_files(program) {
        let (document, mut copied_to) = (&program.file(file).source.document, 0);
        for (unit, placed) in program.units(file).zip(document.items()) {
            text += &document.text()[copied_to..placed.start];
            copied_to = placed.start + unit.syntax.text.len();
            let is_run = matches!(unit.syntax.kind, ItemKind::Eval | ItemKind::Test);
            let is_kept = unit.syntax.kind != ItemKind::Use && (file == FileId::ROOT || !is_run);
            match is_kept.then(|| rewrite(unit)).flatten() {
                Some(item) => {
                    text.extend([&unit.syntax.text[..unit.syntax.span.start as usize], &item])
                }
                None => text.truncate(text.trim_end().len()),
            }
        }
        text = format!("{}\n\n", (text + &document.text()[copied_to..]).trim());
    }
    tl_syntax::format::format(&Document::parse(format!("{}\n", text.trim().replace("\r\n", "\n"))))
}

/// A name that no item of the program defines is free for a routine.
fn free_names(program: &Program) -> Names {
    let mut names = Names::default();
    let symbols = program.all_units().flat_map(|unit| &unit.index.symbols);
    symbols.for_each(|symbol| _ = names.reserve(&symbol.name));
    names
}

fn recursion_names(program: &Program) -> FxHashMap<RoutineId, String> {
    let mut names = free_names(program);
    let recursions = program.all_units().flat_map(|unit| unit.routines().skip(1));
    recursions
        .map(|(id, routine)| (id, names.fresh(&identifier(&routine.name, "phrase"))))
        .collect()
}

/// The expansion is not kept with the unit, so the item is lowered once more to catch it.
pub(crate) fn expansion_of(program: &Program, location: Location) -> Option<String> {
    let module = program.module(location.item.module)?;
    let slots = module.slots.iter().map(|slot| slot.as_ref().map(|slot| slot.parsed.clone()));
    let parsed = Vec::from_iter(slots.map(Option::unwrap_or_default));
    let scope = Scope::new(&module.namespace);
    let caught = lower::expansion_at(&World::new(&scope, &parsed, &module.limits), location)?;
    let recursions = FxHashMap::default();
    let mut printer = Printer::new(
        program,
        (&caught.locals, &caught.labels),
        &[Node::Expr(&caught.value)],
        &recursions,
    );
    match (&caught.value.kind, &caught.value.ty) {
        (ExprKind::Broken, _) => None,
        (ExprKind::Block(statements, _), Type::Null) => {
            Some(printer.statements(statements).join("\n"))
        }
        _ => Some(printer.expr(&caught.value)),
    }
}
