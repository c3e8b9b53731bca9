//! `misleading-indentation`: a line that looks like the block of an `if` or a loop, and is not.

use std::collections::BTreeSet;

use tl_program::{
    Code, Detail, Finding, Unit,
    ir::{Node, Stmt, StmtKind},
};
use tl_syntax::Span;

use crate::access;

pub(super) fn find(unit: &Unit) -> Vec<Finding> {
    let Some(routine) = unit.routines.first() else { return Vec::new() };
    let text = &*unit.syntax.text;
    let uses = unit.index.phrase_uses.iter().map(|used| used.span);
    let mut heads: BTreeSet<_> = uses
        .clone()
        .filter(|span| text.get(span.range()).is_some_and(|own| own.starts_with("if ")))
        .collect();
    let mut starts: BTreeSet<_> = uses.map(|span| span.start).collect();
    fn visit(body: &[Stmt], found: &mut impl FnMut(&Stmt)) {
        for stmt in body.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Grid(_))) {
            Node::Stmt(stmt).walk(&mut |node| {
                if let Node::Stmt(stmt) = node {
                    found(stmt)
                }
            });
        }
    }
    visit(&routine.body, &mut |stmt| {
        starts.insert(stmt.span.start);
        heads.extend(access::is_loop(Node::Stmt(stmt)).then_some(stmt.span));
    });
    let finding = |head: Span| {
        let line = stray_line(text, head).filter(|line| starts.contains(&line.start))?;
        let what = if text[head.range()].starts_with("if ") { "`if`" } else { "loop" };
        let message = format!(
            "this line is indented like a part of the {what} above, but runs whatever that does"
        );
        let finding = Finding::new(Code::MisleadingIndentation, unit.id.at(line), message)
            .with_related(
                unit.id.at(head),
                format!("the {what} takes one statement, and ends here"),
            )
            .with_help("put the statements in `[` and `]`, or take the indentation away");
        let detail = Detail { table: routine.name.to_string(), ..Detail::default() };
        Some(Finding { detail: Some(detail.into()), ..finding })
    };
    heads.into_iter().filter_map(finding).collect()
}

/// The line after a statement, if it is indented like the statement's body.
fn stray_line(text: &str, head: Span) -> Option<Span> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let (before, own, after) =
        (text.get(..head.start as usize)?, text.get(head.range())?, text.get(head.end as usize..)?);
    let margin = before.rsplit('\n').next().filter(|margin| margin.trim().is_empty())?.len();
    let is_blank = |line: &str| line.trim().is_empty() || line.trim_start().starts_with("//");
    let (rest_of_line, below) = after.split_once('\n')?;
    (is_blank(rest_of_line.trim_start_matches(';'))
        && !own.ends_with(']')
        && !own.ends_with("doend"))
    .then_some(())?;
    let mut start = text.len() - below.len();
    let next = below.split_inclusive('\n').find(|line| {
        start += if is_blank(line) { line.len() } else { 0 };
        !is_blank(line)
    })?;
    let body = own.rsplit_once('\n').map(|(_, last)| indent(last));
    let looks_inside = indent(next) > margin && body.is_none_or(|body| body == indent(next));
    looks_inside.then(|| Span::new(start + indent(next), start + next.trim_end().len()))
}
