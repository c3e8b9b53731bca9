//! Fixes that edit a DMN file or a sheet.

use std::rc::Rc;

use tl_formats::import::HitPolicy;
use tl_program::{Code, Finding, Severity};

use super::{Action, Site, gap};
use crate::grid::Line;
use crate::imported::{Change, ImportedTable, Link};

/// Each fix is tried out by reading the file again. In a larger file that waits until it is chosen.
const MOST_BYTES_TRIED: usize = 64 << 10;

/// The best first.
pub(super) fn fixes<'p>(
    site: Site<'p>,
    findings: &'p [Finding],
    tables: &[Rc<ImportedTable<'p>>],
) -> Vec<Action<'p>> {
    let linked = tables.iter().filter_map(|table| Some((table, table.link.as_ref()?)));
    let location = site.finding.place.location;
    let Some((table, link)) = linked.into_iter().find(|(_, link)| link.holds(location)) else {
        return Vec::new();
    };
    let (code, rules) = (site.finding.code, site.rules(link.lowered));
    let changes = match code {
        Code::AmbiguousRules => for_overlap(site, table, link),
        Code::MissingRule => for_gap(site, findings, table),
        Code::DeadRule | Code::DuplicateRule => {
            let rule = if code == Code::DeadRule { rules.first() } else { rules.iter().max() };
            let kind = if code == Code::DeadRule { "dead" } else { "repeated" };
            let removal = |&rule: &usize| {
                (
                    format!("Remove the {kind} rule `{}`", link.lowered.grid.rules[rule].name),
                    Change::DeleteRule(rule),
                )
            };
            Vec::from_iter(rule.map(removal))
        }
        _ => for_suggestions(site, table, link).unwrap_or_default(),
    };
    let mut actions: Vec<_> =
        changes.into_iter().filter_map(|(title, change)| action(title, table, change)).collect();
    actions.extend(simplify(site, table).filter(|_| code == Code::Simplifiable));
    if let Some(best) = actions.first_mut() {
        best.is_preferred = true;
    }
    if code.severity() != Severity::Error {
        let rule =
            link.view.cell_at(location).map(|(rule, _)| rule).filter(|rule| rules.contains(rule));
        let place = rule
            .map_or("this table".into(), |it| format!("`{}`", link.lowered.grid.rules[it].name));
        let change = Change::Allow { code: code.name(), rule };
        actions.extend(action(format!("Silence `{code}` in {place}"), table, change));
    }
    actions
}

fn is_small(table: &ImportedTable<'_>) -> bool {
    table.original.import.original.len() <= MOST_BYTES_TRIED
}

fn action<'p>(title: String, table: &Rc<ImportedTable<'p>>, change: Change) -> Option<Action<'p>> {
    table.table_edits(&change).filter(|_| table.source.is_editable)?;
    let (table, adds_rules) = (Rc::clone(table), matches!(change, Change::AddRules(_)));
    let action = if is_small(&table) {
        let edits = table.text_edits(&change)?;
        Action::new(title, move || Some(edits.clone()))
    } else {
        Action::new(title, move || table.text_edits(&change))
    };
    Some(Action { leaves_unfinished: adds_rules, ..action })
}

fn simplify<'p>(site: Site<'p>, table: &Rc<ImportedTable<'p>>) -> Option<Action<'p>> {
    let (before, after) = site.finding.detail.as_ref()?.rule_counts?;
    let title = format!("Simplify from {before} rules to {after}");
    let change = move || {
        Change::of_rewrite(&tl_analysis::simplify::rewrite(
            site.placed.program,
            site.finding.place.location,
        )?)
    };
    if is_small(table) {
        return action(title, table, change()?);
    }
    let table = Rc::clone(table);
    table.source.is_editable.then(|| Action::new(title, move || table.text_edits(&change()?)))
}

fn for_overlap(
    site: Site<'_>,
    table: &ImportedTable<'_>,
    link: &Link<'_>,
) -> Vec<(String, Change)> {
    let grid = link.lowered.grid;
    let narrow = |narrowing: tl_analysis::Narrowing| {
        let rule = link.lowered.rule_named(&narrowing.rule)?;
        let row =
            grid.conditions.iter().position(|row| row.cells[rule].span == narrowing.cell.span)?;
        let cells = table.spell(link, Line::Condition(row), &narrowing.text)?;
        let heading = &table.source.columns[cells.first()?.0].heading.text;
        let text = Vec::from_iter(cells.iter().map(|(_, text)| &**text)).join(" to ");
        let caveat = if narrowing.leaves_gap { ", which leaves a gap" } else { "" };
        let title = format!("Narrow `{}` to `{text}` under `{heading}`{caveat}", narrowing.rule);
        Some((title, Change::SetCondition { rule, row, cell: narrowing.text }))
    };
    let narrowings = tl_analysis::narrowings(site.placed.program, site.finding);
    let mut changes: Vec<_> = narrowings.into_iter().take(4).filter_map(narrow).collect();
    if let [first, second] = site.rules(link.lowered)[..] {
        let is_alike = grid.same_actions(first, second);
        if is_alike && grid.conditions.iter().all(|row| row.cells[first] == row.cells[second]) {
            let title = format!(
                "Remove `{}`, which repeats `{}`",
                grid.rules[second].name, grid.rules[first].name
            );
            changes.insert(0, (title, Change::DeleteRule(second)));
        }
        let policy = if is_alike { HitPolicy::Any } else { HitPolicy::First };
        changes.push((
            format!("Use the hit policy `{}`", policy.name()),
            Change::SetHitPolicy(policy),
        ));
    }
    changes
}

fn for_gap(
    site: Site<'_>,
    findings: &[Finding],
    table: &ImportedTable<'_>,
) -> Vec<(String, Change)> {
    let Some(cells) = gap::cells_of(site.finding) else { return Vec::new() };
    let all: Vec<_> = gap::of_same_entry(site, findings).into_iter().cloned().collect();
    let mut changes = Vec::new();
    if all.len() > 1 {
        changes.push((format!("Add the {} missing rules", all.len()), Change::AddRules(all)));
    }
    if let Some(mut shown) = table.rule_testing(cells) {
        shown.truncate(table.source.count(tl_formats::edit::Role::Input));
        changes.push((gap::title_for(&shown), Change::AddRules(vec![cells.clone()])));
    }
    changes
}

/// What a finding suggests in place of a part of a condition's cell.
fn for_suggestions(
    site: Site<'_>,
    table: &ImportedTable<'_>,
    link: &Link<'_>,
) -> Option<Vec<(String, Change)>> {
    let location = site.finding.place.location;
    let (rule, line @ Line::Condition(row)) = link.view.cell_at(location)? else { return None };
    let (text, whole) = (&site.placed.item().text, link.view.cell(line, rule).span.range());
    let change = |suggestion: &String| {
        let part = location.span.range();
        let cell =
            [&text[whole.start..part.start], suggestion, &text[part.end..whole.end]].concat();
        let (_, spelt) = table.spell(link, line, &cell)?.pop()?;
        Some((format!("Change to `{spelt}`"), Change::SetCondition { rule, row, cell }))
    };
    Some(site.finding.suggestions.iter().filter_map(change).collect())
}
