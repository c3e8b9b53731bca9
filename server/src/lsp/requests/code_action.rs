//! Answers `textDocument/codeAction` and `codeAction/resolve`.

use serde::{Deserialize, Serialize};
use tl_ide::{Action, FileEdit};
use tl_program::Finding;
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::*,
};

use super::{refusal, workspace_edit};
use crate::lsp::{diagnostics, view::View, worker};

/// What finds an action again when the client asks for its edit.
#[derive(Deserialize, Serialize)]
pub struct Origin {
    pub uri: Uri,
    version: Option<i32>,
    range: Range,
    /// An index into the file's findings.
    finding: Option<usize>,
    title: String,
}

impl Origin {
    pub fn of(action: &CodeAction) -> Option<Self> {
        serde_json::from_value(action.data.clone()?).ok()
    }
}

pub fn handle(view: &View<'_>, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (range, context) = (view.text.bytes(params.range), &params.context);
    let (mut actions, mut findings) = (Vec::new(), &[][..]);
    if is_wanted(context, &CodeActionKind::QUICKFIX) {
        findings = view.findings().map_err(worker::cancelled)?;
        let is_given = |&index: &usize| {
            context.diagnostics.iter().any(|it| diagnostics::is_of(view, it, &findings[index]))
        };
        let mut chosen: Vec<usize> = (0..findings.len()).filter(is_given).collect();
        if chosen.is_empty() {
            chosen = tl_ide::findings_at(view.program, findings, range.clone());
        }
        actions = tl_ide::fixes(view.program, findings, &chosen);
    }
    if is_wanted(context, &CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(tl_ide::rearrangements(view.program, range.start));
    }
    let actions = actions.into_iter().take_while(|_| view.cancel.check().is_ok());
    Ok(Some(actions.filter_map(|action| offer(view, action, findings, params.range)).collect()))
}

fn is_wanted(context: &CodeActionContext, kind: &CodeActionKind) -> bool {
    let covers = |only: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(only.as_str());
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || rest == kind.as_str())
    };
    context.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
}

fn offer(
    view: &View<'_>,
    action: Action<'_>,
    findings: &[Finding],
    range: Range,
) -> Option<CodeActionOrCommand> {
    let finding = action.findings.first().copied();
    let (edit, data) = if view.client_support.resolves_edits {
        let (uri, version, title) =
            (view.file.uri.clone(), view.file.version, action.title.clone());
        (None, serde_json::to_value(Origin { uri, version, range, finding, title }).ok())
    } else {
        (Some(edit_of(view, &action)?), None)
    };
    let fixed = action.findings.iter().map(|&it| diagnostics::of_finding(view, &findings[it]));
    Some(CodeActionOrCommand::CodeAction(CodeAction {
        kind: Some(finding.map_or(CodeActionKind::REFACTOR_REWRITE, |_| CodeActionKind::QUICKFIX)),
        diagnostics: finding.map(|_| fixed.collect()),
        is_preferred: action.is_preferred.then_some(true),
        title: action.title,
        edit,
        data,
        ..CodeAction::default()
    }))
}

pub fn resolve(view: &View<'_>, origin: Origin) -> Result<Option<WorkspaceEdit>> {
    if origin.version != view.file.version {
        return Err(Error::content_modified());
    }
    let actions = match origin.finding {
        Some(index) => {
            let findings = view.findings().map_err(worker::cancelled)?;
            tl_ide::fixes(view.program, findings, &[index])
        }
        None => tl_ide::rearrangements(view.program, view.text.bytes(origin.range).start),
    };
    let action =
        actions.iter().find(|it| it.title == origin.title).ok_or_else(Error::content_modified)?;
    edit_of(view, action).map(Some).ok_or_else(|| refusal("this cannot be done here"))
}

fn edit_of(view: &View<'_>, action: &Action<'_>) -> Option<WorkspaceEdit> {
    Some(workspace_edit(view, [FileEdit { source: view.source().clone(), edits: action.edits()? }]))
}
