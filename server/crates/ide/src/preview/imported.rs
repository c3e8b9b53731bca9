//! The preview of a DMN file or a sheet.

use std::borrow::Cow;
use std::ops::Range;

use tl_formats::edit::{CellValue, Original, Role, SourceCell, SourceTable};
use tl_formats::import::{Format, HitPolicy, Origin};
use tl_program::{Finding, Location, Program};
use tl_workspace::{Build, ChosenRules, SourceFile};

use super::{Grid, PlacedFinding, Rule, Stub, Table, native};
use crate::imported::{self, ImportedTable, Link, origin_of};

const POLICIES: [HitPolicy; 11] = {
    use HitPolicy::*;
    [Unique, First, Any, Priority, All, RuleOrder, OutputOrder, Sum, Min, Max, Count]
};

/// A workbook has no text to point into.
fn bytes_of(origin: &Origin) -> Range<usize> {
    match origin {
        Origin::Text(bytes) => bytes.clone(),
        Origin::Cell(_) => 0..0,
    }
}

/// The file's tables, and then its other decisions.
pub(super) fn tables<'p>(
    build: &'p Build,
    original: Original<'p>,
    findings: &'p [Finding],
) -> Vec<Table<'p>> {
    let program = &build.program;
    let imported = imported::tables(program, original);
    let mut tables: Vec<_> = imported.iter().map(|it| table(it, findings)).collect();
    let links = || imported.iter().filter_map(|table| table.link.as_ref());
    for (placed, routine) in native::routines(program) {
        if links().all(|link| link.view.placed.unit.id != placed.unit.id) {
            let own = findings.iter().filter(|it| it.place.location.item == placed.unit.id);
            let place = |it: &'p Finding| PlacedFinding {
                range: range_of(program, original, it.place.location),
                ..native::unplaced(program, it)
            };
            tables.push(Table {
                range: bytes_of(&origin_of(original, placed, placed.item().span)),
                findings: own.map(place).collect(),
                ..native::head(placed, routine)
            });
        }
    }
    for (origin, finding) in own_findings(&build.file) {
        add_finding(&mut tables, &imported, origin, finding);
    }
    tables
}

pub(crate) fn range_of(
    program: &Program,
    original: Original<'_>,
    location: Location,
) -> Range<usize> {
    bytes_of(&original.import.map.origin(program.resolve(location).1.start))
}

fn table<'p>(table: &ImportedTable<'p>, findings: &'p [Finding]) -> Table<'p> {
    let ImportedTable { original, source, link, .. } = table;
    let head = match link {
        Some(link) => native::head(link.view.placed, link.lowered.routine),
        None => Table { name: (*source.name).into(), hit: "unique", ..Table::default() },
    };
    let can_set_policy = source.is_editable && original.options.hit.is_none();
    let stubs = |role: Role| {
        let columns = (0..source.columns.len()).filter(|&it| source.columns[it].role == role);
        columns.map(|column| stub(table, column)).collect()
    };
    let cell = |cell: &SourceCell| (Cow::from(cell.text.to_string()), bytes_of(&cell.origin));
    let mut rules: Vec<_> = (source.rules.iter())
        .map(|rule| Rule {
            name: rule.name.clone().into(),
            is_else: rule.is_else,
            range: bytes_of(&rule.origin),
            cells: rule.cells.iter().map(cell).collect(),
        })
        .collect();
    // Findings call a rule by its name in TL.
    for link in link.iter().filter(|_| original.format == Format::Dmn) {
        for (own, rule) in link.lowered.grid.rules.iter().zip(&link.rules) {
            rule.iter().for_each(|&rule| rules[rule].name = (*own.name).into());
        }
    }
    let grid = Grid {
        range: bytes_of(&source.origin),
        is_turned: true,
        is_editable: source.is_editable,
        has_names: source.has_names,
        conditions: stubs(Role::Input),
        actions: stubs(Role::Output),
        notes: stubs(Role::Note),
        rules,
        findings: link.as_ref().map(|link| findings_of(table, link, findings)).unwrap_or_default(),
    };
    Table {
        range: bytes_of(&source.origin),
        policy: source.hit.name(),
        policies: POLICIES.iter().filter(|_| can_set_policy).map(|policy| policy.name()).collect(),
        grids: vec![grid],
        ..head
    }
}

fn stub<'p>(table: &ImportedTable<'p>, column: usize) -> Stub<'p> {
    let source = &table.source.columns[column];
    let own = table.link.as_ref().and_then(|Link { view, lowered, .. }| {
        let line = table.link.as_ref()?.line_of(column)?;
        Some(native::stub(view.placed, lowered.routine, lowered.grid, line))
    });
    let (own, notation) = (own.unwrap_or_default(), table.notation(column));
    Stub {
        text: source.heading.text.to_string().into(),
        label: None,
        caption: source.caption.clone(),
        range: bytes_of(&source.heading.origin),
        type_name: source.type_name.clone().or(own.type_name),
        choices: own
            .choices
            .iter()
            .filter_map(|it| notation.spell(&CellValue::of_tl(it)?))
            .collect(),
    }
}

fn findings_of<'p>(
    table: &ImportedTable<'p>,
    link: &Link<'p>,
    findings: &'p [Finding],
) -> Vec<PlacedFinding<'p>> {
    let (placed, import) = (link.view.placed, table.original.import);
    let lines: Vec<_> = link.view.lines().collect();
    let place = |finding: &'p Finding| {
        let own = native::findings_in(placed, link.lowered.grid, &[finding]).pop();
        let own = own.unwrap_or_else(|| native::unplaced(placed.program, finding));
        let cells = own.cells.iter().flat_map(|&(rule, line)| {
            link.columns_of(lines[line]).filter_map(move |column| Some((link.rules[rule]?, column)))
        });
        let missing = own.missing_cells.as_ref().and_then(|cells| table.rule_testing(cells));
        PlacedFinding {
            help: import.help_for(finding, own.range.start).or(own.help),
            range: range_of(placed.program, table.original, finding.place.location),
            rules: own.rules.iter().filter_map(|&rule| link.rules[rule]).collect(),
            cells: cells.collect(),
            missing_cells: missing.map(|cells| cells[..table.source.count(Role::Input)].to_vec()),
            ..own
        }
    };
    findings.iter().filter(|it| link.holds(it.place.location)).map(place).collect()
}

/// The importer's findings, as `tl.toml` has them.
pub(super) fn own_findings(
    file: &SourceFile,
) -> impl Iterator<Item = (&Origin, PlacedFinding<'_>)> {
    file.import.iter().flat_map(|import| &import.findings).filter_map(|finding| {
        let placed = PlacedFinding {
            code: finding.code,
            severity: file.severity(finding.code, finding.code.severity())?,
            message: &finding.message,
            help: finding.help.as_deref(),
            range: bytes_of(&finding.origin),
            detail: None,
            rules: Vec::new(),
            cells: Vec::new(),
            missing_cells: None,
        };
        Some((&finding.origin, placed))
    })
}

/// Puts one of the importer's findings at its cell, or else in its table, or else in the first.
fn add_finding<'p>(
    tables: &mut [Table<'p>],
    imported: &[ImportedTable<'p>],
    origin: &Origin,
    finding: PlacedFinding<'p>,
) {
    let cell_in = |source: &SourceTable| {
        let mut rules = source.rules.iter().enumerate();
        rules.find_map(|(index, rule)| {
            Some((index, rule.cells.iter().position(|cell| cell.origin.contains(origin))?))
        })
    };
    let is_near = |table: &&ImportedTable<'p>| {
        table.source.origin.contains(origin) || matches!(origin, Origin::Cell(_))
    };
    let at_cell =
        imported.iter().filter(is_near).find_map(|it| Some((it.index, cell_in(&it.source)?)));
    let index = at_cell.map(|it| it.0).or_else(|| imported.iter().find(is_near).map(|it| it.index));
    let placed = PlacedFinding { cells: Vec::from_iter(at_cell.map(|it| it.1)), ..finding };
    match (index, tables) {
        (Some(index), tables) => tables[index].grids[0].findings.push(placed),
        (None, [first, ..]) => first.findings.push(placed),
        (None, []) => {}
    }
}

/// Makes the steps of a run of `table` count rules as the original does.
pub(super) fn rules_in_original(
    program: &Program,
    original: Original<'_>,
    table: &str,
    steps: &mut Vec<ChosenRules>,
) {
    let mut links = imported::tables(program, original).into_iter().filter_map(|table| table.link);
    let Some(link) = links.find(|link| *link.lowered.routine.name == *table) else {
        return steps.clear();
    };
    for step in steps {
        step.rules = step.rules.iter().filter_map(|&rule| *link.rules.get(rule)?).collect();
    }
}
