//! `tl/preview`, as docs/protocol.md describes it.

use serde::Deserialize;
use serde_json::{Value, json};
use tl_analysis::graph::{Edge, Node, NodeKind};
use tl_ide::preview::{self, Grid, Rule, Stub, Table, Variable};
use tl_program::Finding;
use tower_lsp_server::{jsonrpc::Result, ls_types::TextDocumentIdentifier};

use crate::lsp::{view::View, worker};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
}

pub fn handle(view: &View<'_>, (): ()) -> Result<Option<Value>> {
    let tables = preview::tables(view.program, view.findings().map_err(worker::cancelled)?);
    let tables = each(&tables, |it| table(view, it));
    Ok(Some(with(json!({ "version": view.file.version }), "tables", tables)))
}

fn each<T>(items: &[T], to_json: impl Fn(&T) -> Value) -> Value {
    items.iter().map(to_json).collect()
}

/// `json!` would copy a field's value, and that of a long grid is large.
fn with(mut object: Value, field: &str, value: Value) -> Value {
    object[field] = value;
    object
}

pub(super) fn named_values(values: &[(impl AsRef<str>, tl_program::Value)]) -> Value {
    each(values, |(name, value)| json!({ "name": name.as_ref(), "value": value.to_string() }))
}

fn table(view: &View<'_>, table: &Table<'_>) -> Value {
    let edge = |edge: &Edge| {
        let (text, grid) =
            (Some(&edge.text).filter(|it| !it.is_empty()), table.flow.nodes[edge.from].grid);
        json!({ "from": edge.from, "to": edge.to, "text": text, "grid": grid, "rules": edge.rules })
    };
    let head = json!({
        "name": *table.name,
        "range": view.text.range(table.range.clone()),
        "draft": table.is_draft,
        "hit": table.hit.name(),
        "inputs": each(&table.inputs, variable),
        "outputs": each(&table.outputs, variable),
        "labels": each(&table.labels, |label| json!(**label)),
        "flow": {
            "nodes": each(&table.flow.nodes, |it| node(view, table, it)),
            "edges": each(&table.flow.edges, edge),
        },
    });
    with(head, "grids", each(&table.grids, |it| grid(view, it)))
}

fn node(view: &View<'_>, table: &Table<'_>, node: &Node) -> Value {
    let kind = match node.kind {
        NodeKind::Start => "start",
        NodeKind::Entry => "entry",
        NodeKind::Rule => "rule",
        NodeKind::Statements => "statements",
        NodeKind::Branch => "branch",
        NodeKind::End => "end",
    };
    let range = node.span.map(|span| view.text.range(span.offset_by(table.start)));
    json!({ "kind": kind, "text": node.title, "lines": node.lines, "range": range, "grid": node.grid, "rules": node.rules })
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

fn grid(view: &View<'_>, grid: &Grid<'_>) -> Value {
    let stub = |stub: &Stub<'_>| json!({ "text": stub.text, "label": stub.label, "range": view.text.range(stub.range.clone()) });
    let head = json!({
        "range": view.text.range(grid.range.clone()),
        "turned": grid.is_turned,
        "conditions": each(&grid.conditions, stub),
        "actions": each(&grid.actions, stub),
        "findings": each(&grid.findings, |(it, rules)| finding(view, it, rules)),
    });
    with(head, "rules", each(&grid.rules, |it| rule(view, it)))
}

fn rule(view: &View<'_>, rule: &Rule<'_>) -> Value {
    let places = rule.cells.iter().flat_map(|(text, bytes)| {
        let start = view.text.position(bytes.start);
        let end = match text.len() == bytes.len() {
            true => start.character + view.client_support.encoding.length_of(text),
            false => view.text.position(bytes.end).character,
        };
        [start.line, start.character, end]
    });
    json!({
        "name": rule.name,
        "isElse": rule.is_else,
        "range": view.text.range(rule.range.clone()),
        "cells": rule.cells.iter().map(|(text, _)| text).collect::<Vec<_>>(),
        "places": places.collect::<Vec<_>>(),
    })
}

fn finding(view: &View<'_>, finding: &Finding, rules: &[usize]) -> Value {
    let detail = finding.detail.as_deref();
    json!({
        "code": finding.code.name(),
        "severity": finding.severity.name(),
        "message": finding.message,
        "range": view.text.range(view.program.resolve(finding.place.location).1),
        "entry": detail.and_then(|detail| detail.entry.as_ref()),
        "rules": rules,
        "witness": detail.and_then(|detail| detail.witness.as_deref()).map(named_values),
        "missingCells": detail.and_then(|detail| detail.missing_cells.as_ref()),
    })
}
