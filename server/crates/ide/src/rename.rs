//! Renames a symbol, or one word of a phrase, if the program then means what it meant.

use std::ops::Range;

use tl_program::{
    FileId, LoadError, Loader, Program, Severity, Source, SymbolKind, vocabulary::is_else_name,
};
use tl_syntax::{
    format::{self, Edit},
    quote_name,
};

use crate::{
    FileEdit, Place, Workspace,
    cursor::{Cursor, Placed},
    names,
    references::Target,
    scope::{self, Namespace},
};

/// The name that a rename at `offset` would change, if there is one; or why it cannot change.
pub fn prepare_rename(program: &Program, offset: usize) -> Result<Option<Range<usize>>, String> {
    let Some(cursor) = Cursor::at(program, offset) else { return Ok(None) };
    let Some(reference) = cursor.reference() else { return Ok(None) };
    let name = cursor.placed.slice(reference.span);
    if scope::is_built_in(program, reference.target) {
        return Err(format!("`{name}` belongs to the prelude, which cannot be changed"));
    }
    // The head of a phrase has marks and brackets among its words.
    let is_name = name.contains(|c: char| c.is_alphanumeric() || matches!(c, '_' | '`'));
    Ok(is_name.then(|| name_in(name, cursor.placed.range(reference.span))))
}

pub fn rename(
    program: &Program,
    offset: usize,
    new_name: &str,
    workspace: &(impl Workspace + Loader),
) -> Result<Vec<FileEdit>, String> {
    let source = program.file(FileId::ROOT).source.clone();
    let found = prepare_rename(program, offset)?.zip(Target::at(program, offset));
    let (range, target) = found.ok_or("there is no name here that can be renamed")?;
    let under_cursor = Place { source, range };
    let (old, new) = (bare(under_cursor.text()), bare(new_name.trim()));
    let spelling = spell(new, target.kind)?;
    if target.kind == SymbolKind::Rule && is_else_name(old) != is_else_name(new) {
        return Err("a rule named `else` has a meaning of its own, which this would change".into());
    }
    if old != new && is_taken(program, offset, new) {
        return Err(format!("`{new}` is already defined there"));
    }

    let programs = target.programs(program, workspace);
    let edits_in = |program: &Program| {
        let places = target.occurrences(program).into_iter().map(|each| each.place);
        // A phrase has several words, and only the one under the cursor changes.
        let is_phrase = scope::namespace(target.kind) == Namespace::Phrases;
        let places = places.filter(|place| !is_phrase || bare(place.text()) == old);
        let edits = places.map(|place| Edit {
            range: name_in(place.text(), place.range.clone()),
            text: spelling.clone(),
        });
        FileEdit { source: program.file(FileId::ROOT).source.clone(), edits: edits.collect() }
    };
    let files: Vec<_> = programs.iter().map(edits_in).filter(|it| !it.edits.is_empty()).collect();
    let edited = Edited::new(&files, workspace);
    match programs.iter().find_map(|program| edited.harm_to(program)) {
        Some(harm) => Err(format!("`{old}` cannot be named `{new}`: {harm}")),
        None => Ok(files.into_iter().map(aligned).collect()),
    }
}

fn aligned(FileEdit { source, edits }: FileEdit) -> FileEdit {
    FileEdit { edits: crate::edit::with_padding(&source.document, edits), source }
}

/// A part may be named inside a text, as in `cat[P, ".X"]`.
fn name_in(text: &str, range: Range<usize>) -> Range<usize> {
    if text.starts_with("\".") { range.start + 2..range.end - 1 } else { range }
}

fn bare(name: &str) -> &str {
    name.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(name)
}

fn spell(name: &str, kind: SymbolKind) -> Result<String, String> {
    if name.is_empty() || name.contains(|c: char| c == '`' || c.is_control()) {
        return Err("a name cannot be empty, or hold a backtick or a line end".into());
    }
    let may_be_number = matches!(kind, SymbolKind::Label | SymbolKind::Rule);
    let is_number = may_be_number && name.bytes().all(|byte| byte.is_ascii_digit());
    Ok(if is_number { name.into() } else { quote_name(name).into() })
}

/// Whether the symbol at `offset` has a sibling called `name` in its own scope.
fn is_taken(program: &Program, offset: usize, name: &str) -> bool {
    let Some((reference, symbol)) = Cursor::at(program, offset).and_then(Cursor::symbol) else {
        return false;
    };
    program.unit(reference.target.item).index.symbols.iter().any(|other| {
        let is_alike = scope::namespace(other.kind) == scope::namespace(symbol.kind);
        is_alike && other.scope == symbol.scope && *other.name == *name
    })
}

/// The workspace as it would be after some edits.
struct Edited<'a> {
    sources: Vec<Source>,
    loader: &'a dyn Loader,
}

impl<'a> Edited<'a> {
    fn new(files: &[FileEdit], loader: &'a dyn Loader) -> Self {
        let edited = |FileEdit { source, edits }: &FileEdit| Source {
            name: source.name.clone(),
            document: source.document.reparse(format::apply(source.document.text(), edits)).into(),
        };
        Self { sources: files.iter().map(edited).collect(), loader }
    }

    fn version_of(&self, source: Source) -> Source {
        self.sources.iter().find(|edited| edited.name == source.name).cloned().unwrap_or(source)
    }

    /// A new error in `before`, or a name in its root that would stand for something else.
    fn harm_to(&self, before: &Program) -> Option<String> {
        let root = self.version_of(before.file(FileId::ROOT).source.clone());
        let after = Program::build(root, self, before.limits(), Some(before));
        let errors = |program: &Program| -> Vec<String> {
            let errors = program.findings().filter(|finding| finding.severity == Severity::Error);
            errors.map(|finding| finding.message.clone()).collect()
        };
        let (old_errors, new_errors) = (errors(before), errors(&after));
        if new_errors.len() > old_errors.len() {
            let count = |all: &[String], error| all.iter().filter(|&other| other == error).count();
            let is_added = |&error: &_| count(&new_errors, error) > count(&old_errors, error);
            return new_errors.iter().find(is_added).cloned();
        }
        (bindings(before) != bindings(&after))
            .then(|| "some name would then stand for something else".to_owned())
    }
}

impl Loader for Edited<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        self.loader.load(from, path).map(|source| self.version_of(source))
    }
}

/// What each name of the root stands for, in terms that no rename changes: the file, the item's
/// number there, and the symbol's number in the item.
fn bindings(program: &Program) -> Vec<(FileId, usize, usize)> {
    let references = Placed::all(program).flat_map(|placed| names::references(placed).into_owned());
    let binding = references.map(|reference| {
        let target = reference.target;
        let (file, range) = program.resolve(target);
        let items = program.file(file).source.document.items();
        let symbols = &program.unit(target.item).index.symbols;
        let item = items.partition_point(|item| item.start <= range.start);
        (file, item, symbols.partition_point(|symbol| symbol.span < target.span))
    });
    binding.collect()
}

#[cfg(test)]
mod tests;
