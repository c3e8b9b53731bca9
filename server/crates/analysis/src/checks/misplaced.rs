//! An action that was read as a condition, because nothing parts the two in its grid.

use tl_program::{
    Code, Finding,
    ir::{Condition, Expr, ExprKind, VariableId},
};
use tl_syntax::quote_name;

use super::subject::Subject;

/// Puts the likelier fix first in the help of the grid's findings.
pub(super) fn suggest(subject: &Subject<'_>, findings: &mut [Finding]) {
    let Some(fix) = fix(subject) else { return };
    let may_follow =
        |code| matches!(code, Code::MissingRule | Code::AmbiguousRules | Code::DeadRule);
    let helps =
        findings.iter_mut().filter(|own| may_follow(own.code)).flat_map(|own| &mut own.help);
    helps.for_each(|help| *help = format!("{fix}; otherwise {help}"));
}

fn fix(subject: &Subject<'_>) -> Option<String> {
    let (grid, routine) = (subject.grid(), subject.routine());
    let written = &subject.unit().syntax.grids[grid.source.filter(|_| grid.actions.is_empty())?];
    let sets_output = |row: &&Condition| {
        routine.outputs.iter().any(|&output| match &row.subject {
            Some(Expr { kind, .. }) => *kind == ExprKind::Variable(VariableId::Local(output)),
            None => target(row).is_some_and(|name| name == quote_name(&routine.local(output).name)),
        })
    };
    let rows = || grid.conditions.iter();
    let row = rows().find(sets_output).or_else(|| rows().find(|row| target(row).is_some()))?;
    let divider = if written.layout.turned { "`||` before it" } else { "a row of dashes above it" };
    Some(format!("if `{}` is an action, put {divider}", row.stub.trim_matches('`')))
}

/// What the stub would assign to, as an action.
fn target(row: &Condition) -> Option<&str> {
    let before = row.stub.strip_suffix('=')?;
    (!before.ends_with(['<', '>', '!', '='])).then(|| before.trim_end())
}
