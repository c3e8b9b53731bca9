//! Which routines C can express without allocating.

use tl_program::{
    Program, Type, Value,
    ir::{Builtin, Domain, Expr, ExprKind, Node, Routine, Stmt, StmtKind, Test, TextTest},
};
use tl_syntax::Span;

use crate::{outline::globals_of, pieces::elements, support::Obstacle};

/// The tests of the domains that were found to hold no obstacle. Many routines may share a long one.
pub(super) type SimpleDomains = rustc_hash::FxHashSet<*const Test>;

pub(super) fn obstacle(
    program: &Program,
    routine: &Routine,
    simple: &mut SimpleDomains,
) -> Option<Obstacle> {
    let globals = globals_of(routine).into_iter().map(|id| (program.global(id), routine.span));
    for (variable, span) in routine.locals.iter().map(|local| (local, local.span)).chain(globals) {
        if !is_simple(&variable.ty) {
            return Some((span, uses(&variable.ty)));
        }
        let reason = match variable.domain.as_deref() {
            Some(Domain::Test(test)) if simple.contains(&std::ptr::from_ref(&**test)) => None,
            Some(Domain::Test(test)) => {
                let reason = within(Node::Test(test), span).map(|(_, reason)| reason);
                simple.extend(reason.is_none().then_some(std::ptr::from_ref(&**test)));
                reason
            }
            Some(_) => Some(TEXT.into()),
            None => None,
        };
        if let Some(reason) = reason {
            return Some((span, reason));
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
        Node::Stmt(Stmt { kind: StmtKind::Expect(_), .. }) => return None,
        Node::Test(Test::Text(TextTest::Matches, pattern)) => {
            (pattern.span, Some("uses `matches`".into()))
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
        ExprKind::Builtin(builtin, _) if builtin.is_called() => {
            let inner = below(Node::Expr(expr), expr.span).map(|(_, reason)| reason);
            inner.or(Some(format!("calls `{}`", builtin.name())))
        }
        ExprKind::Iterate(_) => Some("goes through the elements of a set".into()),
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
