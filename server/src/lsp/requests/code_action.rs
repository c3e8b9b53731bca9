//! Answers `textDocument/codeAction` and `codeAction/resolve`, and the two commands of actions.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tl_ide::{Action, FileEdit};
use tl_program::{Code, Finding};
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::*,
};

use super::{refusal, workspace_edit};
use crate::lsp::{diagnostics, view::View, worker};

/// Has the client apply an action's edit. Its one argument is the [`Origin`].
pub const APPLY: &str = "tl.applyAction";
/// Selects the first `?` of the table at an [`Origin`].
pub const SELECT_UNFINISHED: &str = "tl.selectUnfinished";

/// An edit may print a whole grid again. So in a larger file a client that cannot resolve an action
/// is given a command, and one that cannot apply edits either is given this many bytes of them.
const MOST_BYTES: usize = 128 << 10;

/// What finds an action again when the client asks for its edit.
#[derive(Clone, Deserialize, Serialize)]
pub struct Origin {
    pub uri: Uri,
    version: Option<i32>,
    range: Range,
    /// An index into the file's findings.
    finding: Option<usize>,
    title: String,
    /// The line on which the table starts, if the action leaves a `?` there.
    pub unfinished_from: Option<u32>,
}

impl Origin {
    pub fn of(data: Option<&LSPAny>) -> Option<Self> {
        serde_json::from_value(data?.clone()).ok()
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
            chosen = tl_ide::findings_in_file(view.build, findings, range.clone());
        }
        actions = tl_ide::import_fixes(view.build, range.clone());
        actions.extend(tl_ide::fixes_of_build(view.build, findings, &chosen));
    }
    if is_wanted(context, &CodeActionKind::REFACTOR_REWRITE) && view.original().is_none() {
        actions.extend(tl_ide::rearrangements(view.program, range.start));
    }
    let actions = actions.into_iter().take_while(|_| view.cancel.check().is_ok());
    let mut bytes_left = MOST_BYTES;
    let offers = actions.filter_map(|it| offer(view, it, findings, params.range, &mut bytes_left));
    Ok(Some(offers.collect()))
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
    bytes_left: &mut usize,
) -> Option<CodeActionOrCommand> {
    let (client, finding) = (view.client_support, action.findings.first().copied());
    let origin = Origin {
        uri: view.file.uri.clone(),
        version: view.file.version,
        range,
        finding,
        title: action.title.clone(),
        unfinished_from: (action.leaves_unfinished && client.shows_documents)
            .then(|| table_line(view, finding.map(|it| &findings[it]), range)),
    };
    let command =
        |name: &str| Command::new(origin.title.clone(), name.into(), Some(vec![json!(origin)]));
    if !client.action_literals {
        return client.applies_edits.then(|| command(APPLY).into());
    }
    let is_fix = finding.is_some() || view.original().is_some();
    let mut offered = CodeAction {
        title: origin.title.clone(),
        kind: Some(if is_fix {
            CodeActionKind::QUICKFIX
        } else {
            CodeActionKind::REFACTOR_REWRITE
        }),
        is_preferred: (action.is_preferred && client.preferred_actions).then_some(true),
        command: origin.unfinished_from.map(|_| command(SELECT_UNFINISHED)),
        ..CodeAction::default()
    };
    if client.resolves_edits {
        offered.data = Some(json!(origin));
    } else if client.applies_edits && (action.is_slow || view.text.len() > MOST_BYTES) {
        offered.command = Some(command(APPLY));
    } else {
        /// About what the JSON of one edit takes besides its text.
        const BYTES_OF_RANGE: usize = 100;
        let edits = action.edits()?;
        let bytes = edits.iter().map(|edit| edit.text.len() + BYTES_OF_RANGE).sum();
        match bytes_left.checked_sub(bytes) {
            Some(left) => {
                *bytes_left = left;
                offered.edit =
                    Some(workspace_edit(view, [FileEdit { source: view.source().clone(), edits }]));
            }
            None => offered.command = Some(client.applies_edits.then(|| command(APPLY))?),
        }
    }
    let fixed = action.findings.iter().map(|&it| diagnostics::of_finding(view, &findings[it]));
    Some(CodeAction { diagnostics: finding.map(|_| fixed.collect()), ..offered }.into())
}

/// The line of the finding's item, or else of the item at `range`.
fn table_line(view: &View<'_>, finding: Option<&Finding>, range: Range) -> u32 {
    let document = &view.source().document;
    let offset = finding
        .map_or(view.offset(range.start), |it| view.program.resolve(it.place.location).1.start);
    let item = document.item_at(offset).map(|index| &document.items()[index]);
    item.map_or(0, |it| view.range_of(it.item.span.offset_by(it.start)).start.line)
}

pub fn resolve(view: &View<'_>, origin: Origin) -> Result<Option<WorkspaceEdit>> {
    if origin.version != view.file.version {
        return Err(Error::content_modified());
    }
    let actions = match origin.finding {
        Some(index) => tl_ide::fixes_of_build(
            view.build,
            view.findings().map_err(worker::cancelled)?,
            &[index],
        ),
        None if view.original().is_some() => {
            tl_ide::import_fixes(view.build, view.text.bytes(origin.range))
        }
        None => tl_ide::rearrangements(view.program, view.text.bytes(origin.range).start),
    };
    let action =
        actions.iter().find(|it| it.title == origin.title).ok_or_else(Error::content_modified)?;
    let edits = action.edits().ok_or_else(|| refusal("this file cannot express that change"))?;
    Ok(Some(workspace_edit(view, [FileEdit { source: view.source().clone(), edits }])))
}

pub fn first_unfinished(view: &View<'_>, from_line: u32) -> Result<Option<Range>> {
    let findings = view.findings().map_err(worker::cancelled)?.iter();
    let cells = findings.filter(|finding| finding.code == Code::UnfinishedCell);
    let ranges = cells.map(|finding| view.range_of(view.program.resolve(finding.place.location).1));
    Ok(ranges.filter(|range| range.start.line >= from_line).min_by_key(|range| range.start))
}
