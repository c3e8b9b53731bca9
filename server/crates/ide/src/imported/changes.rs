//! Carries a change of the imported TL grid back to the original.
//!
//! The change becomes table edits, with each new cell in the file's notation. The edited file is
//! then imported again, and the change stands only if the grid comes back as it was meant.

use rustc_hash::FxHashMap;
use tl_analysis::simplify::Rewrite;
use tl_formats::edit::{CellValue, Original, TableEdit};
use tl_formats::import::HitPolicy;
use tl_program::Program;
use tl_syntax::format::{self, Edit};
use tl_syntax::{Document, EditableGrid, EditableRule, Item, Section};

use super::{ImportedTable, Link};
use crate::edit;
use crate::grid::Line;

/// In terms of the TL grid: its rules, its conditions and its cells.
#[derive(Clone, Debug)]
pub(crate) enum Change {
    SetCondition {
        rule: usize,
        row: usize,
        cell: String,
    },
    /// The conditions of each.
    AddRules(Vec<Vec<String>>),
    DeleteRule(usize),
    /// A grid that decides alike.
    Simplify(EditableGrid),
    SetHitPolicy(HitPolicy),
    Allow {
        code: &'static str,
        rule: Option<usize>,
    },
}

impl ImportedTable<'_> {
    /// The edits of the original's text. `None` if its format or its layout cannot express the change.
    pub(crate) fn text_edits(&self, change: &Change) -> Option<Vec<Edit>> {
        let link = self.link.as_ref()?;
        let edited =
            self.original.edited(self.index, &self.source, &self.table_edits(change)?).ok()?;
        let is_cells = !matches!(change, Change::SetHitPolicy(_) | Change::Allow { .. });
        (!is_cells || self.reads_as_meant(link, change, &edited)?)
            .then(|| edit::between(0, &self.original.import.original, &edited))
    }

    pub(crate) fn table_edits(&self, change: &Change) -> Option<Vec<TableEdit>> {
        let link = self.link.as_ref()?;
        Some(match change {
            Change::SetCondition { rule, row, cell } => {
                self.set_cell(link, *rule, Line::Condition(*row), cell)?
            }
            Change::AddRules(rules) => {
                let before =
                    self.source.rules.iter().rposition(|rule| !rule.is_else).map_or(0, |it| it + 1);
                let add = |conditions: &Vec<String>| {
                    Some(TableEdit::AddRule { before, cells: self.rule_testing(conditions)? })
                };
                rules.iter().map(add).collect::<Option<_>>()?
            }
            Change::DeleteRule(rule) => vec![TableEdit::DeleteRule { rule: link.rules[*rule]? }],
            Change::Simplify(grid) => self.simplification(link, grid)?,
            Change::SetHitPolicy(policy) => vec![TableEdit::SetHitPolicy(*policy)],
            Change::Allow { code, rule } => {
                vec![TableEdit::Allow { code, rule: rule.and_then(|rule| link.rules[rule]) }]
            }
        })
    }

    /// The cells of a new rule with these conditions of TL.
    pub(crate) fn rule_testing(&self, conditions: &[String]) -> Option<Vec<String>> {
        let (link, mut cells) = (self.link.as_ref()?, self.blank_rule());
        for (row, cell) in conditions.iter().enumerate() {
            for (column, text) in self.spell(link, Line::Condition(row), cell)? {
                cells[column] = text;
            }
        }
        Some(cells)
    }

    /// A cell of TL, as the text of each column that it takes in the original.
    pub(crate) fn spell(
        &self,
        link: &Link<'_>,
        line: Line,
        cell: &str,
    ) -> Option<Vec<(usize, String)>> {
        let columns = link.columns_of(line);
        let value = CellValue::of_tl(cell)
            .filter(|_| !cell.is_empty() || matches!(line, Line::Condition(_)));
        if columns.is_empty() {
            return value?.is_any().then(Vec::new);
        }
        let spell = |column: usize| {
            // What is no constant can only be copied from a rule that has it.
            let copy = || {
                let own = (0..link.rules.len())
                    .find(|&it| link.view.text(link.view.cell(line, it)) == cell)?;
                Some(self.source.rules[link.rules[own]?].cells[column].text.to_string())
            };
            let spelt =
                value.as_ref().map_or_else(copy, |value| self.notation(column).spell(value));
            Some((column, spelt?))
        };
        columns.map(spell).collect()
    }

    fn set_cell(
        &self,
        link: &Link<'_>,
        rule: usize,
        line: Line,
        cell: &str,
    ) -> Option<Vec<TableEdit>> {
        if Meaning::of(link.view.text(link.view.cell(line, rule))) == Meaning::of(cell) {
            return Some(Vec::new());
        }
        let rule = link.rules[rule]?;
        let cells = self.spell(link, line, cell)?.into_iter();
        Some(cells.map(|(column, text)| TableEdit::SetCell { rule, column, text }).collect())
    }

    /// Each rule that stays keeps its place and its note, if the names show which those are.
    fn simplification(&self, link: &Link<'_>, new: &EditableGrid) -> Option<Vec<TableEdit>> {
        let old = EditableGrid::read(link.view.placed.item(), link.view.syntax)?;
        let new = with_stubs_of(&old, new)?;
        let by_name: FxHashMap<&str, usize> =
            old.rules.iter().map(|it| &*it.name).zip(0..).collect();
        let named: Option<Vec<usize>> =
            new.rules.iter().map(|it| by_name.get(&*it.name).copied()).collect();
        let in_turn = |(index, rule): (usize, &EditableRule)| match by_name.get(&*rule.name) {
            Some(&own) if link.view.is_else(own) => own,
            _ => index,
        };
        let kept = named.filter(|kept| kept.is_sorted());
        let kept = kept.unwrap_or_else(|| new.rules.iter().enumerate().map(in_turn).collect());

        let mut edits = Vec::new();
        for (&own, rule) in kept.iter().zip(&new.rules) {
            for line in link.view.lines() {
                let (section, row) = line.section_and_row();
                edits.extend(self.set_cell(link, own, line, rule.cell(section, row))?);
            }
        }
        for gone in (0..old.rules.len()).filter(|own| kept.binary_search(own).is_err()) {
            edits.push(TableEdit::DeleteRule { rule: link.rules[gone]? });
        }
        Some(edits)
    }

    fn reads_as_meant(&self, link: &Link<'_>, change: &Change, edited: &str) -> Option<bool> {
        let placed = link.view.placed;
        let mut meant = EditableGrid::read(placed.item(), link.view.syntax)?;
        match change {
            Change::SetCondition { rule, row, cell } => {
                meant.rules[*rule].set_cell(Section::Conditions, *row, cell);
            }
            Change::AddRules(rules) => {
                meant
                    .rules
                    .extend(rules.iter().map(|it| EditableRule::new("", it.clone(), Vec::new())));
            }
            Change::DeleteRule(rule) => drop(meant.rules.remove(*rule)),
            Change::Simplify(grid) => meant = with_stubs_of(&meant, grid)?,
            Change::SetHitPolicy(_) | Change::Allow { .. } => {}
        }
        let document =
            Document::parse(self.original.import_again(edited, placed.program.limits()).text);
        let name_of = |item: &Item| Some(item.slice(item.tokens.first()?.span).to_owned());
        let mut items = document.items().iter().map(|placed| &*placed.item);
        let item =
            items.find(|item| !item.grids.is_empty() && name_of(item) == name_of(placed.item()))?;
        let read = EditableGrid::read(item, item.grids.get(link.view.index)?)?;

        let cells = |grid: &EditableGrid, section: Section| -> Vec<Vec<Meaning>> {
            let rows = 0..grid.stubs(section).len();
            let rule = |rule: &EditableRule| {
                rows.clone().map(|row| Meaning::of(rule.cell(section, row))).collect()
            };
            grid.rules.iter().map(rule).collect()
        };
        let stubs =
            |grid: &EditableGrid| Vec::from_iter(grid.conditions.iter().map(|it| it.text.clone()));
        let [meant_tests, read_tests] =
            [&meant, &read].map(|grid| cells(grid, Section::Conditions));
        if let Change::Simplify(_) = change {
            // The types of a sheet follow from its cells, and a simplification must not change them.
            let around = |item: &Item| {
                let grid = item.grids[link.view.index].span.range();
                [&item.text[item.span.start as usize..grid.start], &item.text[grid.end..]].concat()
            };
            let [meant_actions, read_actions] =
                [&meant, &read].map(|grid| cells(grid, Section::Actions));
            let are_alike = meant_tests == read_tests && meant_actions == read_actions;
            return Some(
                are_alike && stubs(&meant) == stubs(&read) && around(item) == around(placed.item()),
            );
        }
        // An else stays last, and PRIORITY has an order of its own.
        Some(counted(meant_tests) == counted(read_tests) && stubs(&meant) == stubs(&read))
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    Constants(CellValue),
    Other(String),
}

impl Meaning {
    fn of(cell: &str) -> Self {
        CellValue::of_tl(cell).map_or_else(|| Self::Other(cell.to_owned()), Self::Constants)
    }
}

fn counted(rules: Vec<Vec<Meaning>>) -> FxHashMap<Vec<Meaning>, usize> {
    let mut counts = FxHashMap::default();
    rules.into_iter().for_each(|rule| *counts.entry(rule).or_default() += 1);
    counts
}

/// `new` with a blank row for each stub of `old` that it has lost. `None` if it has others.
fn with_stubs_of(old: &EditableGrid, new: &EditableGrid) -> Option<EditableGrid> {
    let mut filled = new.clone();
    for section in [Section::Conditions, Section::Actions] {
        for (row, stub) in old.stubs(section).iter().enumerate() {
            if filled.stubs(section).get(row).is_none_or(|own| own.text != stub.text) {
                filled.insert_row(section, row, &stub.text);
            }
        }
        (filled.stubs(section).len() == old.stubs(section).len()).then_some(())?;
    }
    Some(filled)
}

impl Change {
    pub(crate) fn of_rewrite(rewrite: &Rewrite) -> Option<Self> {
        let document = Document::parse(format!("table T()\n{}\nend", rewrite.text));
        let item = &document.items().first()?.item;
        EditableGrid::read(item, item.grids.first()?).map(Self::Simplify)
    }
}

/// The original's text with those of the rewrites that it can express, and for each whether it can.
pub fn simplified_original(
    program: &Program,
    original: Original<'_>,
    rewrites: &[Rewrite],
) -> (String, Vec<bool>) {
    let tables = super::tables(program, original);
    let edits_of = |rewrite: &Rewrite| {
        let is_its = |table: &&ImportedTable<'_>| {
            table.link.as_ref().is_some_and(|it| it.holds(rewrite.location))
        };
        tables.iter().find(is_its)?.text_edits(&Change::of_rewrite(rewrite)?)
    };
    let (mut edits, mut are_made) = (Vec::<Edit>::new(), Vec::new());
    for own in rewrites.iter().map(edits_of) {
        // Tables that lie side by side share their lines.
        let is_apart =
            |new: &Edit| edits.iter().all(|old| !crate::cursor::touch(&old.range, &new.range));
        let own = own.filter(|own| own.iter().all(is_apart));
        are_made.push(own.is_some());
        edits.extend(own.into_iter().flatten());
    }
    edits.sort_by_key(|edit| edit.range.start);
    (format::apply(&original.import.original, &edits), are_made)
}
