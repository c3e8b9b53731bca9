//! Simplified grids as edits of the text.

use std::ops::Range;

use tl_program::{
    FileId, ItemId, LoadError, Loader, Location, Program, RoutineId, Source, Unit, Value,
};
use tl_syntax::{EditableGrid, format};

use super::plan::Effort;
use crate::{checks::for_each_task, diff};

/// A grid is read back and simplified again until nothing changes, but not more often than this.
const ROUNDS: usize = 8;

/// The text to put in the place of one grid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite {
    pub table: String,
    /// The whole grid.
    pub location: Location,
    pub text: String,
    /// Else rules included.
    pub rules_before: usize,
    pub rules_after: usize,
}

/// The simplification of the root file's grid that `location` lies in, if it has one.
pub fn rewrite(program: &Program, location: Location) -> Option<Rewrite> {
    let unit = program.units(FileId::ROOT).find(|unit| unit.id == location.item)?;
    let grid = unit.syntax.grids.iter().position(|grid| grid.span.contains(location.span))?;
    settled(program, drafts(program, unit, |other| other == grid)).pop()
}

/// The simplification of each grid of the root file that has one, in the order of the text.
pub fn rewrites(program: &Program) -> Vec<Rewrite> {
    let drafts = program.units(FileId::ROOT).flat_map(|unit| drafts(program, unit, |_| true));
    settled(program, drafts.collect())
}

impl Rewrite {
    /// The root file's text with these rewrites of it, which are in the order of the text.
    pub fn apply_all<'r>(
        program: &Program,
        rewrites: impl IntoIterator<Item = &'r Self>,
    ) -> String {
        let range = |rewrite: &Self| -> Range<usize> { program.resolve(rewrite.location).1 };
        let edit =
            |rewrite: &Self| format::Edit { range: range(rewrite), text: rewrite.text.clone() };
        let text = program.file(FileId::ROOT).source.document.text();
        format::apply(text, &Vec::from_iter(rewrites.into_iter().map(edit)))
    }
}

/// A rewrite that has not been read back yet.
#[derive(Clone)]
struct Draft {
    rewrite: Rewrite,
    /// The item's place in the file, and the grid's in the item. No rewrite changes them.
    item: usize,
    grid: usize,
}

fn drafts(program: &Program, unit: &Unit, is_wanted: impl Fn(usize) -> bool) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for_each_task(program, unit, &is_wanted, &mut |task, grid| {
        drafts.extend(task.with_plan(Effort::Rewrite, |plan| {
            let written = &unit.syntax.grids[grid];
            let rewrite = Rewrite {
                table: task.space.routine().name.to_string(),
                location: unit.id.at(written.span),
                text: plan
                    .editable(EditableGrid::read(&unit.syntax, written)?)?
                    .print_over(&unit.syntax, written),
                rules_before: written.rule_count(),
                rules_after: plan.rule_count(),
            };
            let item = program.file(FileId::ROOT).items.iter().position(|&id| id == unit.id)?;
            Some(Draft { rewrite, item, grid })
        }));
    });
    drafts.sort_by_key(|draft| draft.grid);
    drafts
}

/// Those of the drafts that read back rightly, each simplified until it no longer changes.
fn settled(program: &Program, mut drafts: Vec<Draft>) -> Vec<Rewrite> {
    let mut sound: Vec<Draft> = Vec::new();
    let mut has_changed = vec![true; drafts.len()];
    for _ in 0..ROUNDS {
        if !has_changed.contains(&true) {
            break;
        }
        let rewritten =
            with_text(program, Rewrite::apply_all(program, drafts.iter().map(|own| &own.rewrite)));
        let comparer = diff::Rewritten::new(program, &rewritten);
        let units = |draft: &Draft| {
            [program, &rewritten].map(|own| own.units(FileId::ROOT).nth(draft.item))
        };
        let mut next = Vec::new();
        for (draft, has_changed) in drafts.into_iter().zip(has_changed) {
            let [Some(old), Some(new)] = units(&draft) else { continue };
            let earlier =
                sound.iter().position(|own| (own.item, own.grid) == (draft.item, draft.grid));
            let own_routine = |unit: &Unit| RoutineId { item: unit.id, index: 0 };
            if !has_changed {
                next.push((draft, false));
            } else if comparer.finds_no_fault([old, new].map(|unit| own_routine(unit))) {
                earlier.map(|earlier| sound.remove(earlier));
                sound.push(draft.clone());
                next.push(further(&rewritten, new, draft));
            } else {
                next.extend(earlier.map(|earlier| (sound[earlier].clone(), false)));
            }
        }
        (drafts, has_changed) = next.into_iter().unzip();
    }
    sound.sort_by_key(|draft| (draft.item, draft.grid));
    sound.into_iter().map(|draft| draft.rewrite).collect()
}

/// The draft with what its own grid, as read back, can still save; and whether that is anything.
fn further(rewritten: &Program, unit: &Unit, mut draft: Draft) -> (Draft, bool) {
    let Some(further) = drafts(rewritten, unit, |grid| grid == draft.grid).pop() else {
        return (draft, false);
    };
    let Rewrite { text, rules_after, .. } = further.rewrite;
    draft.rewrite = Rewrite { text, rules_after, ..draft.rewrite };
    (draft, true)
}

/// The program with another text for its root file.
fn with_text(program: &Program, text: String) -> Program {
    let root = &program.file(FileId::ROOT).source;
    let source = Source { name: root.name.clone(), document: root.document.reparse(text).into() };
    Program::build(source, &SameFiles(program), program.limits(), Some(program))
}

/// Gives each `use` the file that it had in an earlier build.
struct SameFiles<'p>(&'p Program);

impl Loader for SameFiles<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        let file = self.0.files().iter().find(|file| *file.source.name == *from);
        let names_it = |item: ItemId| {
            let item = &self.0.unit(item).syntax;
            let written = item.tokens.first().map(|token| item.slice(token.span));
            written == Some(&Value::Text(path.into()).to_string())
        };
        let used = file.into_iter().flat_map(|file| &file.uses).find(|(item, _)| names_it(*item));
        used.map(|(_, file)| self.0.file(*file).source.clone()).ok_or(LoadError::Missing)
    }
}
