//! One Python module that needs only the standard library.

mod dialect;
mod flow;
mod function;
mod literal;
mod names;
mod pattern;

use std::collections::{BTreeMap, BTreeSet};

use tl_program::{
    FileId, GlobalId, Program, RoutineId, Type,
    ir::{ExprKind, Node, Routine},
};

use super::{
    Compiled,
    lower::Function,
    names::{comment, identifiers_in},
    outline::Outline,
    runtime::Runtime,
    support::{Obstacle, supported},
};
use tl_syntax::Namer;

const RUNTIME: Runtime = Runtime {
    files: &[
        include_str!("python/runtime.py"),
        include_str!("python/functions.py"),
        include_str!("python/literals.py"),
    ],
    prefix: "_",
};

/// What the runtime may need: each name, and the line that imports it.
const IMPORTS: [(&str, &str); 12] = [
    ("bisect", "import bisect"),
    ("_builtins", "import builtins as _builtins"),
    ("datetime", "import datetime"),
    ("decimal", "import decimal"),
    ("functools", "import functools"),
    ("json", "import json"),
    ("re", "import re"),
    ("sys", "import sys"),
    ("threading", "import threading"),
    ("Callable", "from collections.abc import Callable, Sequence"),
    ("Decimal", "from decimal import Decimal"),
    ("Any", "from typing import Any, NoReturn"),
];

struct Python {
    /// The private names of the module. Each starts with `_`, as no user's name does.
    private: Namer,
    bodies: BTreeMap<RoutineId, String>,
    globals: BTreeMap<GlobalId, String>,
    recursive: BTreeSet<RoutineId>,
    /// The definitions of the data that the next function needs.
    data: Vec<String>,

    lists: crate::dialect::Lists,
}

pub(super) fn module(program: &Program, wanted: &[RoutineId]) -> Compiled {
    let (outline, public, refusals) = supported(program, wanted, "Python", obstacle);
    if public.is_empty() && !refusals.is_empty() {
        return Compiled { text: String::new(), refusals };
    }
    let mut python = Python::new(&outline);
    let wanted =
        public.iter().map(|&id| &*program.routine(id).name).map(|n| (n, names::function(n)));
    let public_names = Namer::default().fresh_for_all(&Vec::from_iter(wanted));

    let mut parts = vec![function::fresh_state(&python, &outline)];
    for (index, &id) in outline.routines.iter().enumerate() {
        let mut function = Function::lower(&outline, &mut python, id);
        parts.extend(
            public_names
                .get(index)
                .map(|name| function::public(&python, &outline, &function, name)),
        );
        let body = function::body(&python, &outline, &mut function);
        parts.push(body);
        if !python.data.is_empty() {
            parts.push(std::mem::take(&mut python.data).join("\n"));
        }
    }
    let runtime = RUNTIME.needed_by(parts.iter().flat_map(|part| identifiers_in(part)));
    let head = head(program, &public_names, &runtime, &parts);
    let sections =
        [&*head].into_iter().chain(runtime).chain(parts.iter().map(|part| part.trim_end()));
    Compiled { text: Vec::from_iter(sections).join("\n\n\n") + "\n", refusals }
}

/// A module holds no FEEL engine, and so has no values of the type `any`.
fn obstacle(_: &Program, routine: &Routine) -> Option<Obstacle> {
    fn holds_any(ty: &Type) -> bool {
        match ty.required() {
            Type::Tuple(parts) => parts.iter().any(holds_any),
            ty => *ty == Type::Any || ty.element().is_some_and(holds_any),
        }
    }
    let (mut code, mut value) =
        (None, routine.locals.iter().find(|local| holds_any(&local.ty)).map(|local| local.span));
    routine.walk(&mut |node| match node {
        Node::Expr(expr) if matches!(expr.kind, ExprKind::Feel(..)) => {
            code = code.or(Some(expr.span))
        }
        Node::Expr(expr) if holds_any(&expr.ty) => value = value.or(Some(expr.span)),
        _ => {}
    });
    let code = code.map(|span| (span, "evaluates FEEL that has no equal in TL".to_owned()));
    code.or_else(|| Some((value?, "uses the type `any`".to_owned())))
}

impl Python {
    fn new(outline: &Outline<'_>) -> Self {
        let program = outline.program;
        let own =
            ["_state", "_State", "_start", "_depth", "_builtins", "_MOST_CALLS", "_MOST_ELEMENTS"];
        let mut private = Namer::reserving(RUNTIME.names().chain(own));
        let body = |&id: &RoutineId| {
            (id, private.fresh(&format!("_{}", names::plain(&program.routine(id).name))))
        };
        let bodies = outline.routines.iter().map(body).collect();
        let mut fields = Namer::default();
        let field = |&id: &GlobalId| (id, fields.fresh(&names::local(&program.global(id).name)));
        let globals = outline.globals.iter().map(field).collect();
        Self {
            private,
            bodies,
            globals,
            recursive: outline.recursive.clone(),
            data: Vec::new(),
            lists: Default::default(),
        }
    }
}

fn head(program: &Program, public: &[String], runtime: &[&str], parts: &[String]) -> String {
    let source = &program.file(FileId::ROOT).source.name;
    let source = comment(source.rsplit(['/', '\\']).next().unwrap_or(source));
    let code = runtime.iter().copied().chain(parts.iter().map(String::as_str));
    let used: rustc_hash::FxHashSet<&str> = code.flat_map(identifiers_in).collect();
    let imports = IMPORTS.iter().filter(|(name, _)| used.contains(name)).map(|(_, line)| *line);
    let exported =
        ["TLError"].into_iter().chain(public.iter().map(String::as_str)).map(literal::text);
    let limits = program.limits();
    format!(
        "\"\"\"Decision tables, compiled by `tl compile`. Change the source, not this file.\n\n\
         In a rule mask, the lowest bit stands for a grid's first rule.\n\"\"\"\n\n\
         # Source: {source}\n\n\
         from __future__ import annotations\n\n{}\n\n__all__ = [{}]\n\n\
         _MOST_CALLS = {}\n_MOST_ELEMENTS = {}\n\n\n{}",
        Vec::from_iter(imports).join("\n"),
        Vec::from_iter(exported).join(", "),
        limits.call_depth,
        limits.value_bytes / size_of::<u64>(),
        include_str!("python/error.py").trim_end(),
    )
}
