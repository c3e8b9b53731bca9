//! The fix of `unclear-precedence`: brackets that say what the text means already.

use tl_program::clip;
use tl_program::ir::{ExprKind, Node};

use super::{Action, Site};
use crate::edit;

pub(super) fn fix(site: Site<'_>) -> Option<Action<'_>> {
    let whole = site.finding.place.location.span;
    let mut left = None;
    for routine in &site.placed.unit.routines {
        routine.walk(&mut |node| {
            if let Node::Expr(expr) = node
                && let ExprKind::Arithmetic(_, operand, _) | ExprKind::Logic(_, operand, _) =
                    &expr.kind
                && expr.span == whole
                && operand.span.start == whole.start
            {
                left = Some(operand.span);
            }
        });
    }
    let left = left?;
    let (range, text) = (site.placed.range(left), clip(site.placed.slice(left), 40));
    let edits = vec![edit::insertion(range.start, "("), edit::insertion(range.end, ")")];
    Some(Action::new(format!("Put `{text}` in brackets"), move || Some(edits.clone())))
}
