//! The preview as docs/protocol.md describes it, which is what the page in `web/` draws.

use std::ops::Range;

use serde_json::{Value, json};
use tl_analysis::graph::{Edge, Flowchart, Node, NodeKind};
use tl_program::Finding;
use tl_workspace::Build;

use super::{Grid, PlacedFinding, Rule, Stub, Table, Variable};

/// A line and a character, both counted from 0.
pub type Position = (u32, u32);

/// The preview of a file, but for its version. `position` places an offset of its text.
pub fn to_json(build: &Build, findings: &[Finding], position: &dyn Fn(usize) -> Position) -> Value {
    let (tables, printer) = (super::tables_of(build, findings), Printer { position });
    let others = each(&super::findings_without_table(build, &tables), |it| printer.finding(it));
    with(json!({ "findings": others }), "tables", each(&tables, |table| printer.table(table)))
}

pub(super) fn named_values(values: &[(impl AsRef<str>, tl_program::Value)]) -> Value {
    each(values, |(name, value)| json!({ "name": name.as_ref(), "value": value.to_string() }))
}

fn each<T>(items: &[T], to_json: impl Fn(&T) -> Value) -> Value {
    items.iter().map(to_json).collect()
}

/// `json!` would copy a field's value, and that of a long grid is large.
fn with(mut object: Value, field: &str, value: Value) -> Value {
    object[field] = value;
    object
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    position: &'a dyn Fn(usize) -> Position,
}

impl Printer<'_> {
    fn range(self, bytes: &Range<usize>) -> Value {
        let [start, end] = [bytes.start, bytes.end].map(|offset| {
            let (line, character) = (self.position)(offset);
            json!({ "line": line, "character": character })
        });
        json!({ "start": start, "end": end })
    }

    fn table(self, table: &Table<'_>) -> Value {
        let no_flow = || json!({ "nodes": [], "edges": [] });
        let head = json!({
            "name": *table.name,
            "range": self.range(&table.range),
            "draft": table.is_draft,
            "runnable": table.can_run,
            "hit": table.hit,
            "policy": table.policy,
            "policies": table.policies,
            "inputs": each(&table.inputs, variable),
            "outputs": each(&table.outputs, variable),
            "labels": each(&table.labels, |label| json!(**label)),
            "calls": each(&table.calls, |name| json!(**name)),
            "findings": each(&table.findings, |it| self.finding(it)),
            "flow": table.flow.as_ref().map_or_else(no_flow, |flow| self.flow(flow, table.start)),
        });
        with(head, "grids", each(&table.grids, |it| self.grid(it)))
    }

    fn flow(self, flow: &Flowchart, start: usize) -> Value {
        let edge = |edge: &Edge| {
            let (text, grid) =
                (Some(&edge.text).filter(|it| !it.is_empty()), flow.nodes[edge.from].grid);
            json!({ "from": edge.from, "to": edge.to, "text": text, "grid": grid, "rules": edge.rules })
        };
        let node = |node: &Node| {
            let kind = match node.kind {
                NodeKind::Start => "start",
                NodeKind::Entry => "entry",
                NodeKind::Rule => "rule",
                NodeKind::Statements => "statements",
                NodeKind::Branch => "branch",
                NodeKind::End => "end",
            };
            json!({
                "kind": kind,
                "text": node.title,
                "lines": node.lines,
                "range": node.span.map(|span| self.range(&span.offset_by(start))),
                "grid": node.grid,
                "rules": node.rules,
            })
        };
        json!({ "nodes": each(&flow.nodes, node), "edges": each(&flow.edges, edge) })
    }

    fn grid(self, grid: &Grid<'_>) -> Value {
        let stub = |stub: &Stub<'_>| {
            json!({
                "text": stub.text,
                "label": stub.label,
                "caption": stub.caption,
                "range": self.range(&stub.range),
                "type": stub.type_name,
                "choices": stub.choices,
            })
        };
        let head = json!({
            "range": self.range(&grid.range),
            "turned": grid.is_turned,
            "editable": grid.is_editable,
            "named": grid.has_names,
            "conditions": each(&grid.conditions, stub),
            "actions": each(&grid.actions, stub),
            "notes": each(&grid.notes, stub),
            "findings": each(&grid.findings, |it| self.finding(it)),
        });
        let count = grid.conditions.len() + grid.actions.len();
        with(head, "rules", each(&grid.rules, |it| self.rule(it, count)))
    }

    /// The first `count` cells are no notes.
    fn rule(self, rule: &Rule<'_>, count: usize) -> Value {
        let (cells, notes) = rule.cells.split_at(count);
        let places = cells.iter().flat_map(|(_, bytes)| {
            let [(line, start), (last_line, end)] = [bytes.start, bytes.end].map(self.position);
            [line, start, if last_line == line { end } else { start }]
        });
        json!({
            "name": rule.name,
            "isElse": rule.is_else,
            "range": self.range(&rule.range),
            "cells": cells.iter().map(|(text, _)| text).collect::<Vec<_>>(),
            "notes": notes.iter().map(|(text, _)| text).collect::<Vec<_>>(),
            "places": places.collect::<Vec<_>>(),
        })
    }

    fn finding(self, finding: &PlacedFinding<'_>) -> Value {
        json!({
            "code": finding.code.name(),
            "severity": finding.severity.name(),
            "message": finding.message,
            "help": finding.help,
            "range": self.range(&finding.range),
            "entry": finding.detail.and_then(|detail| detail.entry.as_ref()),
            "rules": finding.rules,
            "cells": finding.cells,
            "witness": finding.detail.and_then(|detail| detail.witness.as_deref()).map(named_values),
            "missingCells": finding.missing_cells,
        })
    }
}

fn variable(variable: &Variable) -> Value {
    json!({
        "name": *variable.name,
        "type": variable.ty.to_string(),
        "domain": variable.domain,
        "choices": variable.choices.as_ref().map(|all| each(all, |it| it.to_string().into())),
        "example": variable.example.as_ref().map(ToString::to_string),
    })
}
