//! The preview of a table of TL.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tl_analysis::graph::Flowchart;
use tl_program::ir::{self, Routine, RoutineKind};
use tl_program::{Finding, Location, Program, RoutineId, SymbolKind, Type};
use tl_syntax::{ItemKind, Span, quote_name};

use super::{Grid, PlacedFinding, Rule, Stub, Table, Variable};
use crate::cursor::Placed;
use crate::edit::GridId;
use crate::grid::{GridView, Line};
use crate::{domain, vocabulary};

pub(super) fn routines(program: &Program) -> impl Iterator<Item = (Placed<'_>, &Routine)> {
    Placed::all(program).filter_map(|placed| {
        let routine = placed.unit.routines.first().filter(|routine| routine.kind.is_named())?;
        let is_shown =
            matches!(routine.kind, RoutineKind::Table { .. }) || !routine.grids().is_empty();
        is_shown.then_some((placed, routine))
    })
}

pub(crate) fn grid_view(program: &Program, id: GridId) -> Option<GridView<'_>> {
    let (placed, routine) = routines(program).nth(id.table)?;
    placed.grids().get(routine.grids().get(id.grid)?.source?).copied()
}

pub(super) fn table<'p>(
    placed: Placed<'p>,
    routine: &'p Routine,
    findings: &'p [Finding],
) -> Table<'p> {
    let grids = routine.grids();
    let findings = findings.iter().filter(|it| it.place.location.item == placed.unit.id);
    let is_in_grid =
        |finding: &&Finding| grids.iter().any(|it| it.span.contains(finding.place.location.span));
    let (in_grids, others): (Vec<_>, Vec<_>) = findings.partition(is_in_grid);
    let is_table = matches!(placed.item().kind, ItemKind::Table { .. });
    Table {
        policies: vocabulary::HIT_POLICIES
            .iter()
            .filter(|_| is_table)
            .map(|(name, _)| *name)
            .collect(),
        grids: grids.iter().map(|lowered| grid(placed, routine, lowered, &in_grids)).collect(),
        findings: others.into_iter().map(|finding| unplaced(placed.program, finding)).collect(),
        flow: Some(Flowchart::of(placed.program, RoutineId { item: placed.unit.id, index: 0 })),
        ..head(placed, routine)
    }
}

/// All but the grids, the findings and the flowchart.
pub(super) fn head<'p>(placed: Placed<'p>, routine: &'p Routine) -> Table<'p> {
    let labels = routine.labels.iter().filter(|label| !label.is_hidden);
    let hit = routine.grids().first().map(|grid| grid.hit).unwrap_or_default().name();
    let called = placed.unit.index.references.iter().filter(|reference| {
        reference.kind == SymbolKind::Table && reference.target.item != placed.unit.id
    });
    let mut calls: Vec<_> =
        called.filter_map(|it| Some(placed.program.symbol(it.target)?.name.clone())).collect();
    calls.sort();
    calls.dedup();
    Table {
        name: routine.name.clone(),
        range: placed.range(placed.item().span),
        start: placed.start,
        is_draft: routine.kind == RoutineKind::Table { draft: true },
        can_run: true,
        hit,
        policy: hit,
        inputs: routine.parameters().iter().map(variable).collect(),
        outputs: routine.outputs.iter().map(|&output| variable(routine.local(output))).collect(),
        labels: labels.map(|label| label.name.clone()).collect(),
        calls,
        ..Table::default()
    }
}

fn variable(variable: &ir::Variable) -> Variable {
    let domain = variable.domain.as_deref();
    Variable {
        name: variable.name.clone(),
        ty: variable.ty.clone(),
        domain: domain.map(ToString::to_string),
        choices: domain.and_then(domain::choices),
        example: domain::example(&variable.ty, domain),
    }
}

pub(super) fn unplaced<'p>(program: &Program, finding: &'p Finding) -> PlacedFinding<'p> {
    let detail = finding.detail.as_deref();
    PlacedFinding {
        code: finding.code,
        severity: finding.severity,
        message: &finding.message,
        help: finding.help.as_deref(),
        range: program.resolve(finding.place.location).1,
        detail,
        rules: Vec::new(),
        cells: Vec::new(),
        missing_cells: detail.and_then(|detail| detail.missing_cells.clone()),
    }
}

/// The findings that lie in `grid`, by its own rules and lines.
pub(super) fn findings_in<'p>(
    placed: Placed<'p>,
    grid: &ir::Grid,
    findings: &[&'p Finding],
) -> Vec<PlacedFinding<'p>> {
    let numbers: FxHashMap<&str, usize> =
        grid.rules.iter().map(|rule| &*rule.name).zip(0..).collect();
    let view = grid.source.and_then(|index| placed.grids().get(index).copied());
    let cell = |location: Location| {
        let (rule, line) = view?.cell_at(location)?;
        Some((rule, view?.column_of(line)))
    };
    let inside = findings.iter().filter(|it| grid.span.contains(it.place.location.span));
    let place = |&finding: &&'p Finding| {
        let names = finding.detail.iter().flat_map(|detail| &detail.rules);
        let marks = [&finding.place].into_iter().chain(&finding.related);
        PlacedFinding {
            rules: names.filter_map(|name| numbers.get(&**name).copied()).collect(),
            cells: marks.filter_map(|mark| cell(mark.location)).collect(),
            ..unplaced(placed.program, finding)
        }
    };
    inside.map(place).collect()
}

/// With the type and the values of the variable that it tests or sets.
pub(super) fn stub<'p>(
    placed: Placed<'p>,
    routine: &'p Routine,
    grid: &'p ir::Grid,
    line: Line,
) -> Stub<'p> {
    let (text, label, span, subject): (&str, _, _, _) = match line {
        Line::Condition(row) => {
            let row = &grid.conditions[row];
            (&row.stub, row.label, row.span, row.subject.as_ref().map(|it| &it.ty))
        }
        Line::Action(row) => {
            let row = &grid.actions[row];
            (&row.stub, row.label.map(|it| it.0), row.span, None)
        }
    };
    let name =
        if matches!(line, Line::Action(_)) { text.trim_end_matches(['=', ' ']) } else { text };
    let outputs = routine.outputs.iter().map(|&output| routine.local(output));
    let variable =
        routine.parameters().iter().chain(outputs).find(|it| quote_name(&it.name) == name);
    let ty = variable.map(|it| &it.ty).or(subject).filter(|ty| **ty != Type::Unknown);
    let values = variable.and_then(|it| domain::choices(it.domain.as_deref()?));
    let choices = match (ty.map(Type::required), line) {
        (Some(Type::Bool), Line::Condition(_)) => vec!["Y".into(), "N".into()],
        (Some(Type::Bool), Line::Action(_)) => vec!["true".into(), "false".into()],
        _ => values.iter().flatten().map(ToString::to_string).collect(),
    };
    Stub {
        text: text.into(),
        label: label.map(|label| &*routine.label(label).name),
        range: placed.range(span),
        caption: None,
        type_name: ty.map(ToString::to_string),
        choices,
    }
}

fn grid<'p>(
    placed: Placed<'p>,
    routine: &'p Routine,
    grid: &'p ir::Grid,
    findings: &[&'p Finding],
) -> Grid<'p> {
    // A grid that a phrase put here has its cells elsewhere, and shows only its names.
    let view = grid.source.and_then(|index| placed.grids().get(index).copied());
    let turned = view.filter(|view| view.syntax.layout.turned);
    let conditions = (0..grid.conditions.len()).map(Line::Condition);
    let actions = (0..grid.actions.len()).map(Line::Action);
    let rule = |(index, rule): (usize, &'p ir::Rule)| {
        let cell = |line| match view.map(|view| (view, view.cell(line, index))) {
            Some((view, cell)) => (view.text(cell).into(), placed.range(cell.span)),
            None => ("".into(), placed.range(grid.span)),
        };
        let note = turned.map(|view| {
            let row = &view.syntax.rows[view.syntax.layout.rules[index]];
            let span = row.comment.unwrap_or(Span::empty_at(row.span.end));
            (Cow::from(placed.slice(span).trim_start_matches('/').trim()), placed.range(span))
        });
        let cells = conditions.clone().chain(actions.clone()).map(cell).chain(note).collect();
        Rule {
            name: (*rule.name).into(),
            is_else: rule.is_else,
            range: placed.range(rule.span),
            cells,
        }
    };
    let rules = grid.rules.iter().enumerate().map(rule).collect();
    let note = Stub {
        text: "note".into(),
        range: placed.range(Span::empty_at(grid.span.start)),
        ..Stub::default()
    };
    Grid {
        range: placed.range(grid.span),
        is_turned: turned.is_some(),
        is_editable: view.is_some(),
        has_names: true,
        conditions: conditions.map(|line| stub(placed, routine, grid, line)).collect(),
        actions: actions.map(|line| stub(placed, routine, grid, line)).collect(),
        notes: Vec::from_iter(turned.map(|_| note)),
        rules,
        findings: findings_in(placed, grid, findings),
    }
}
