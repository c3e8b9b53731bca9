//! Code actions: the fixes of findings, and ways to rearrange a grid.

mod brackets;
mod gap;
mod generate_tests;
mod imported;
mod leftover;
mod misspelling;
mod overlap;
mod pasted_rows;
mod rearrange;
mod replacement;
mod requirement;
mod silence;
#[cfg(test)]
mod tests;

use std::{ops::Range, rc::Rc};

pub use rearrange::rearrangements;
pub use replacement::import_fixes;
use tl_formats::edit::{Original, TableEdit};
use tl_program::{Code, Finding, Location, Mark, Program, Severity};
use tl_syntax::{EditableGrid, format::Edit, line_end_of};
use tl_workspace::Build;

use crate::{
    cursor::{Placed, line_at, root_text, touch},
    edit,
    grid::{GridView, Lowered},
};

/// A selection of a long table may hold thousands, and no menu shows so many.
const MOST_FINDINGS: usize = 12;

/// An action's edits are worked out only when they are asked for: a long grid takes time to print.
pub struct Action<'p> {
    pub title: String,
    /// The findings that it is offered for, by their indices.
    pub findings: Vec<usize>,
    /// Whether it is the best fix of one of them.
    pub is_preferred: bool,
    /// Whether it writes a `?` that its user should then fill in.
    pub leaves_unfinished: bool,
    /// Whether its edits take a search to work out.
    pub is_slow: bool,
    edits: Box<dyn Fn() -> Option<Vec<Edit>> + 'p>,
}

impl<'p> Action<'p> {
    /// The edits of the root file, or of its original; `None` if it turns out that the action cannot be done.
    pub fn edits(&self) -> Option<Vec<Edit>> {
        (self.edits)()
    }

    fn new(title: impl Into<String>, edits: impl Fn() -> Option<Vec<Edit>> + 'p) -> Self {
        Self {
            title: title.into(),
            findings: Vec::new(),
            is_preferred: false,
            leaves_unfinished: false,
            is_slow: false,
            edits: Box::new(edits),
        }
    }

    fn unfinished(self) -> Self {
        Self { leaves_unfinished: true, ..self }
    }

    fn editing(title: impl Into<String>, edit: Edit) -> Self {
        Self::new(title, move || Some(vec![edit.clone()]))
    }

    /// Leaves the other rules as they are written.
    fn on_rules(title: impl Into<String>, view: GridView<'p>, edits: Vec<TableEdit>) -> Self {
        Self::new(title, move || edit::tl_grid::edits(view, edits.clone()).ok())
    }

    /// Changes a grid's cells, and prints it aligned.
    fn on_cells(
        title: impl Into<String>,
        view: GridView<'p>,
        change: impl Fn(&mut EditableGrid) + 'p,
    ) -> Self {
        Self::new(title, move || {
            let (item, grid) = (view.placed.item(), view.syntax);
            let mut editable = EditableGrid::read(item, grid)?;
            change(&mut editable);
            let start = view.placed.range(grid.span).start;
            Some(edit::between(start, item.slice(grid.span), &editable.print_over(item, grid)))
        })
    }
}

/// The findings that have a place in `range`, or else those of the grid there.
pub fn findings_at(program: &Program, findings: &[Finding], range: Range<usize>) -> Vec<usize> {
    let at = |range: Range<usize>| -> Vec<usize> {
        let is_there = |location: Location| {
            let (file, bytes) = program.resolve(location);
            file == tl_program::FileId::ROOT && touch(&bytes, &range)
        };
        let is_concerned = |&index: &usize| {
            let Finding { place, related, .. } = &findings[index];
            is_there(place.location) || related.iter().any(|mark| is_there(mark.location))
        };
        (0..findings.len()).filter(is_concerned).collect()
    };
    let grids = Placed::within(program, range.clone()).flat_map(Placed::grids);
    let grid = grids.map(|view| view.placed.range(view.syntax.span)).find(|it| touch(it, &range));
    let is_of_grid =
        |&index: &usize| matches!(findings[index].code, Code::MissingRule | Code::Simplifiable);
    let mut found = at(range);
    if let Some(grid) = grid.filter(|_| found.is_empty()) {
        found.extend(at(grid).into_iter().filter(is_of_grid));
    }
    found
}

/// The fixes of the `chosen` findings. One that several of them share comes once.
pub fn fixes<'p>(
    program: &'p Program,
    findings: &'p [Finding],
    chosen: &[usize],
) -> Vec<Action<'p>> {
    gather(program, findings, chosen, |site| fixes_of(site, findings))
}

/// As [`findings_at`], for bytes of a file of any format.
pub fn findings_in_file(build: &Build, findings: &[Finding], range: Range<usize>) -> Vec<usize> {
    let program = &build.program;
    let Some(original) = crate::original_of(&build.file) else {
        return findings_at(program, findings, range);
    };
    let is_there = |mark: &Mark| {
        program.file_of(mark.location.item) == tl_program::FileId::ROOT
            && touch(&crate::preview::range_in_original(program, original, mark.location), &range)
    };
    let is_concerned =
        |&it: &usize| is_there(&findings[it].place) || findings[it].related.iter().any(is_there);
    (0..findings.len()).filter(is_concerned).collect()
}

/// As [`fixes`], for a file of any format.
pub fn fixes_of_build<'p>(
    build: &'p Build,
    findings: &'p [Finding],
    chosen: &[usize],
) -> Vec<Action<'p>> {
    match crate::original_of(&build.file) {
        Some(original) => fixes_in_original(&build.program, original, findings, chosen),
        None => fixes(&build.program, findings, chosen),
    }
}

fn fixes_in_original<'p>(
    program: &'p Program,
    original: Original<'p>,
    findings: &'p [Finding],
    chosen: &[usize],
) -> Vec<Action<'p>> {
    if chosen.is_empty() {
        return Vec::new();
    }
    let tables: Vec<_> =
        crate::imported::tables(program, original).into_iter().map(Rc::new).collect();
    gather(program, findings, chosen, |site| imported::fixes(site, findings, &tables))
}

fn gather<'p>(
    program: &'p Program,
    findings: &'p [Finding],
    chosen: &[usize],
    fixes_of: impl Fn(Site<'p>) -> Vec<Action<'p>>,
) -> Vec<Action<'p>> {
    let mut fixes: Vec<(Location, Action<'p>)> = Vec::new();
    for &index in chosen.iter().take(MOST_FINDINGS) {
        let Some(site) = findings.get(index).and_then(|it| Site::of(program, it)) else { continue };
        let (place, is_error) =
            (site.finding.place.location, site.finding.code.severity() == Severity::Error);
        // A title says all that an action does to a grid, but not which name it changes.
        let place =
            site.view.filter(|_| !is_error).map_or(place, |it| place.item.at(it.syntax.span));
        for action in fixes_of(site) {
            match fixes.iter_mut().find(|(at, known)| *at == place && known.title == action.title) {
                Some((_, known)) => {
                    known.findings.push(index);
                    known.is_preferred |= action.is_preferred;
                }
                None => fixes.push((place, Action { findings: vec![index], ..action })),
            }
        }
    }
    fixes.into_iter().map(|(_, action)| action).collect()
}

fn fixes_of<'p>(site: Site<'p>, findings: &'p [Finding]) -> Vec<Action<'p>> {
    let code = site.finding.code;
    let mut actions = match code {
        Code::AmbiguousRules => overlap::fixes(site),
        Code::MissingRule => gap::fixes(site, findings),
        Code::Simplifiable => Vec::from_iter(simplify(site)),
        Code::UnclearPrecedence => Vec::from_iter(brackets::fix(site)),
        _ if !site.finding.suggestions.is_empty() => misspelling::fixes(site),
        _ => Vec::from_iter(leftover::fix(site)),
    };
    actions.extend(requirement::fix(site));
    if code.severity() == Severity::Error {
        actions.splice(..0, pasted_rows::fix(site));
    }
    if let Some(best) = actions.first_mut() {
        best.is_preferred = true;
    }
    actions.extend(insert_witness(site));
    actions.extend((code.severity() != Severity::Error).then(|| silence::fix(site)));
    actions
}

/// A finding, and what it stands in.
#[derive(Clone, Copy)]
struct Site<'p> {
    finding: &'p Finding,
    placed: Placed<'p>,
    view: Option<GridView<'p>>,
}

impl<'p> Site<'p> {
    fn of(program: &'p Program, finding: &'p Finding) -> Option<Self> {
        let location = finding.place.location;
        let placed = Placed::all(program).find(|placed| placed.unit.id == location.item)?;
        let view = placed.grids().into_iter().find(|view| view.syntax.span.contains(location.span));
        Some(Self { finding, placed, view })
    }

    /// The finding's grid, if it can be printed again without loss.
    fn grid(self) -> Option<(GridView<'p>, Lowered<'p>)> {
        let view = self.view.filter(|view| view.is_regular())?;
        Some((view, view.lowered()?))
    }

    /// The rules that the finding names.
    fn rules(self, lowered: Lowered<'_>) -> Vec<usize> {
        let names = self.finding.detail.iter().flat_map(|detail| &detail.rules);
        names.filter_map(|name| lowered.rule_named(name)).collect()
    }

    fn entry(self) -> Option<&'p str> {
        self.finding.detail.as_ref()?.entry.as_deref()
    }
}

fn simplify(site: Site<'_>) -> Option<Action<'_>> {
    let (before, after) = site.finding.detail.as_ref()?.rule_counts?;
    let program = site.placed.program;
    Some(Action::new(format!("Simplify from {before} rules to {after}"), move || {
        let rewrite = tl_analysis::simplify::rewrite(program, site.finding.place.location)?;
        let start = program.resolve(rewrite.location).1.start;
        Some(edit::between(start, program.text(rewrite.location), &rewrite.text))
    }))
}

fn insert_witness(site: Site<'_>) -> Option<Action<'_>> {
    let call = site.finding.detail.as_ref()?.replay.as_ref()?;
    let text = root_text(site.placed.program);
    let end = line_at(text, site.placed.extent().end).end;
    let edit = edit::insertion(end, format!("{}eval {call}", line_end_of(text)));
    Some(Action::editing(format!("Insert the witness as `eval {call}`"), edit))
}
