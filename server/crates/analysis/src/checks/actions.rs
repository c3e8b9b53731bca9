//! `unreachable-action`: an action below its rule's `goto`, `return` or `stop`.

use tl_program::{
    Code, Finding,
    ir::{Node, Stmt, StmtKind},
};

use super::{
    MOST_FINDINGS,
    subject::{Incompleteness, Subject},
};
use crate::access;

pub(super) fn unreachable(subject: &Subject<'_>) -> Vec<Finding> {
    let grid = subject.grid();
    let mut findings = Vec::new();
    for rule in 0..grid.rules.len() {
        let mut jump = None;
        for row in &grid.actions {
            let cell = &row.cells[rule];
            let Some(body) = &cell.body else { continue };
            if row.label.is_some_and(|(_, entered)| entered == rule) {
                jump = None;
            }
            let Some(jump) = jump else {
                jump = leaves(body).then_some(cell.span);
                continue;
            };
            if findings.len() == MOST_FINDINGS {
                findings.push(subject.incomplete(
                    None,
                    "unreachable actions",
                    Incompleteness::TooMany,
                ));
                return findings;
            }
            if !body.iter().any(|stmt| access::is_broken(Node::Stmt(stmt))) {
                let message =
                    format!("rule {} never reaches the action `{}`", subject.rule(rule), row.stub);
                let finding = subject.finding(
                    Code::UnreachableAction,
                    cell.span,
                    message,
                    subject.detail(None, &[rule]),
                );
                let finding = finding.with_related(subject.at(jump), "it leaves here");
                findings
                    .push(finding.with_help("move the action before the jump, or clear this cell"));
            }
        }
    }
    findings
}

/// Whether control never comes out at the end.
fn leaves(body: &[Stmt]) -> bool {
    body.iter().fold(false, |has_left, stmt| match &stmt.kind {
        StmtKind::If { then, otherwise, .. } if leaves(then) && leaves(otherwise) => true,
        _ if access::is_jump(Node::Stmt(stmt)) => true,
        _ => has_left && !Node::Stmt(stmt).any(is_label),
    })
}

fn is_label(node: Node<'_>) -> bool {
    matches!(node, Node::Stmt(Stmt { kind: StmtKind::Label(_), .. }))
}
