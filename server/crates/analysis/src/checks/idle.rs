//! `unused-input` and `unused-value`: parts of a table's heading that its body has no use for.

use tl_program::{
    Code, Detail, Finding, ItemId, LocalId, Type, Value,
    ir::{Domain, Expr, ExprKind, Node, Routine, RoutineKind, Stmt, StmtKind, Test, VariableId},
};

use super::prose;
use crate::{access, model::values_of};

/// A longer list is one of codes, which no one table is meant to exhaust.
const LONGEST_LIST: usize = 24;

pub(super) fn find(item: ItemId, routine: &Routine) -> Vec<Finding> {
    if routine.kind != (RoutineKind::Table { draft: false }) || routine.body.is_empty() {
        return Vec::new();
    }
    let (mut is_read, mut is_unfinished) = (vec![false; routine.locals.len()], false);
    access::walk_varying(routine, &mut |node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(VariableId::Local(id)), .. }) => {
            is_read[id.0 as usize] = true
        }
        Node::Place(place) if let VariableId::Local(id) = place.variable => {
            is_read[id.0 as usize] = true
        }
        Node::Stmt(Stmt { kind: StmtKind::Unfinished, .. }) => is_unfinished = true,
        _ => {}
    });
    if is_unfinished {
        return Vec::new();
    }
    let finding = |code, span, message: String, help: &str| {
        let detail = Detail { table: routine.name.to_string(), ..Detail::default() };
        Finding {
            detail: Some(detail.into()),
            ..Finding::new(code, item.at(span), message).with_help(help)
        }
    };
    let unread = routine
        .parameters()
        .iter()
        .zip(is_read)
        .filter(|(input, is_read)| !is_read && !input.name.starts_with('_'));
    let inputs = unread.map(|(input, _)| {
        let message = format!("nothing in `{}` reads the input `{}`", routine.name, input.name);
        finding(
            Code::UnusedInput,
            input.span,
            message,
            "use it or remove it; a name that starts with `_` is not reported",
        )
    });
    let outputs = routine.outputs.iter().filter_map(|&id| {
        let (output, unused) = (routine.local(id), unused_values(routine, id)?);
        let values = prose::listed(unused.iter().map(Value::to_string).collect(), " or ");
        let message = format!(
            "no rule of `{}` gives {values}, which the domain of `{}` lists",
            routine.name, output.name
        );
        Some(finding(
            Code::UnusedValue,
            output.span,
            message,
            "add the rule that gives it, or take it out of the domain",
        ))
    });
    inputs.chain(outputs).collect()
}

/// The values that the output's domain names one by one, and that nothing assigns.
fn unused_values(routine: &Routine, id: LocalId) -> Option<Vec<Value>> {
    let output = routine.local(id);
    let domain = output
        .domain
        .as_deref()
        .filter(|_| !matches!(output.ty.required(), Type::Tuple(_) | Type::Set(_)))?;
    let Domain::Test(test) = domain else { return None };
    let has_range = Node::Test(test).any(|node| match node {
        Node::Test(Test::Compare(how, _)) => how.is_order(),
        other => matches!(other, Node::Test(Test::Range(_))),
    });
    let mut listed = values_of(Some(domain), &output.ty, false)
        .members(&output.ty, LONGEST_LIST)
        .filter(|_| !has_range)?;
    let given = access::assigned_constants(routine, VariableId::Local(id))?;
    // A value outside the domain is reported as that, and is most likely the missing one, misspelt.
    given.iter().all(|value| domain.contains(value)).then_some(())?;
    listed.retain(|value| {
        *value != Value::Null && *value != output.ty.zero() && !given.contains(&value)
    });
    Some(listed).filter(|own| !own.is_empty())
}
