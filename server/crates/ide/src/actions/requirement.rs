//! The fix of a possible failure: a `require` line that refuses the inputs which cause it.

use tl_syntax::line_end_of;

use super::{Action, Site};
use crate::{
    cursor::{line_at, root_text},
    edit,
};

pub(super) fn fix(site: Site<'_>) -> Option<Action<'_>> {
    let condition = site.finding.detail.as_ref()?.requirement.as_ref()?;
    let text = root_text(site.placed.program);
    let end = line_at(text, edit::signature::end_of(site.placed)?).end;
    let body = text[end..].trim_start_matches(['\r', '\n']);
    let indentation = &body[..body.len() - body.trim_start_matches([' ', '\t']).len()];
    let line = format!("{}{indentation}require {condition}", line_end_of(text));
    Some(Action::editing(format!("Add `require {condition}`"), edit::insertion(end, line)))
}
