//! Which routines C can express without allocating.

use std::collections::{BTreeMap, BTreeSet};

use tl_program::{
    Program, RoutineId, Type, Value,
    ir::{Builtin, Domain, Expr, ExprKind, Node, Routine, Stmt, StmtKind, Test},
};
use tl_syntax::Span;

use crate::{
    Refusal,
    outline::{Outline, calls, globals_of},
    pieces::elements,
};

/// Where a routine goes beyond C, and how.
type Obstacle = (Span, String);

/// The outline of those among `wanted` that can be compiled, the list of them, and the rest.
pub(super) fn supported<'program>(
    program: &'program Program,
    wanted: &[RoutineId],
) -> (Outline<'program>, Vec<RoutineId>, Vec<Refusal>) {
    let all = Outline::new(program, wanted, program.initializers());
    let own =
        all.routines.iter().filter_map(|&id| Some((id, obstacle(program, program.routine(id))?)));
    let mut obstacles: BTreeMap<RoutineId, Obstacle> = own.collect();
    let needs = Vec::from_iter(all.routines.iter().map(|&id| (id, needs(&all, id))));
    let mut known = 0;
    while known < obstacles.len() {
        known = obstacles.len();
        for (id, needed) in &needs {
            if let Some((_, obstacle)) =
                needed.iter().find(|(other, _)| obstacles.contains_key(other))
            {
                obstacles.entry(*id).or_insert_with(|| obstacle.clone());
            }
        }
    }

    let refusal = |&routine: &RoutineId| {
        let (span, reason) = obstacles.get(&routine)?.clone();
        Some(Refusal { routine, location: routine.item.at(span), reason })
    };
    let is_kept = |id: &RoutineId| !obstacles.contains_key(id);
    let public = Vec::from_iter(wanted.iter().copied().filter(is_kept));
    let initializers =
        all.initializers.iter().copied().filter(|id| is_kept(id) && !public.is_empty());
    (
        Outline::new(program, &public, initializers.collect()),
        public,
        wanted.iter().filter_map(refusal).collect(),
    )
}

/// The routines that one cannot do without, each with the obstacle that it would be.
fn needs(all: &Outline<'_>, id: RoutineId) -> Vec<(RoutineId, Obstacle)> {
    let (program, routine) = (all.program, all.program.routine(id));
    let callees = calls(routine).into_iter().map(|(call, span)| {
        let name = &program.routine(call.routine).name;
        (call.routine, (span, format!("calls `{name}`, which C cannot express")))
    });
    let mut needs = Vec::from_iter(callees);
    let globals = globals_of(routine);
    for &other in all.initializers.iter().filter(|&&other| other != id) {
        let assigned: &BTreeSet<_> = &program.routine(other).effects.assigned_globals;
        if let Some(&global) = assigned.intersection(&globals).next() {
            let reason = format!(
                "uses `{}`, whose first value C cannot compute",
                program.global(global).name
            );
            needs.push((other, (routine.span, reason)));
        }
    }
    needs
}

fn obstacle(program: &Program, routine: &Routine) -> Option<Obstacle> {
    let globals = globals_of(routine).into_iter().map(|id| (program.global(id), routine.span));
    for (variable, span) in routine.locals.iter().map(|local| (local, local.span)).chain(globals) {
        if !is_simple(&variable.ty) {
            return Some((span, uses(&variable.ty)));
        }
        if variable.domain.as_deref().is_some_and(|domain| !matches!(domain, Domain::Test(_))) {
            return Some((span, TEXT.into()));
        }
    }
    routine
        .prologue
        .iter()
        .chain(&routine.body)
        .find_map(|stmt| within(Node::Stmt(stmt), stmt.span))
}

const TEXT: &str = "builds a text or takes one apart";

fn is_simple(ty: &Type) -> bool {
    matches!(ty, Type::Bool | Type::Int | Type::Char | Type::Text)
}

fn uses(ty: &Type) -> String {
    format!("uses the type `{ty}`")
}

/// The first obstacle in a node, which lies at or within `span`.
fn within(node: Node<'_>, span: Span) -> Option<Obstacle> {
    let (span, reason) = match node {
        // A call's value is not needed, of whatever type it is.
        Node::Stmt(Stmt {
            kind: StmtKind::Evaluate(call @ Expr { kind: ExprKind::Call(_), .. }),
            ..
        }) => {
            return below(Node::Expr(call), call.span);
        }
        Node::Test(Test::In(set)) if set.constant().is_some() => {
            return elements(set).iter().find_map(of_constant).map(|reason| (set.span, reason));
        }
        Node::Stmt(stmt) => (stmt.span, of_statement(stmt)),
        Node::Expr(expr) => (expr.span, of_expression(expr)),
        Node::Place(place) => (span, (!place.path.is_empty()).then(|| TEXT.into())),
        Node::Test(test) => {
            (span, matches!(test, Test::In(_)).then(|| "looks for an element in a set".into()))
        }
    };
    reason.map(|reason| (span, reason)).or_else(|| below(node, span))
}

fn below(node: Node<'_>, span: Span) -> Option<Obstacle> {
    let mut found = None;
    node.for_each_child(&mut |child| found = found.take().or_else(|| within(child, span)));
    found
}

fn of_statement(stmt: &Stmt) -> Option<String> {
    match stmt.kind {
        StmtKind::Insert { .. } | StmtKind::Delete { .. } => Some(TEXT.into()),
        StmtKind::Read(_) => Some("reads input".into()),
        _ => None,
    }
}

fn of_expression(expr: &Expr) -> Option<String> {
    match &expr.kind {
        _ if !is_simple(&expr.ty) => Some(uses(&expr.ty)),
        ExprKind::Constant(value) => of_constant(value),
        ExprKind::Arithmetic(..) if expr.ty == Type::Text => Some(TEXT.into()),
        ExprKind::Builtin(Builtin::Abs | Builtin::Min | Builtin::Max, _) => None,
        ExprKind::Set(_) | ExprKind::Element(..) | ExprKind::Sets(..) | ExprKind::Builtin(..) => {
            below(Node::Expr(expr), expr.span).map(|(_, reason)| reason).or(Some(TEXT.into()))
        }
        _ => None,
    }
}

fn of_constant(value: &Value) -> Option<String> {
    matches!(value, Value::Text(text) if text.contains('\0'))
        .then(|| "has a text with a NUL in it".into())
}
