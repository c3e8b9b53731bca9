//! Answers `textDocument/codeLens`.

use tl_ide::Lens;
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::*,
};

use crate::lsp::{view::View, worker};

/// Shows its one argument as a message. The server runs it, so a lens works in any client.
pub const SHOW_SUMMARY: &str = "tl.showSummary";

pub fn handle(view: &View<'_>, _: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let lens = |Lens { range, title, summary }| CodeLens {
        range: view.text.range(range),
        command: Some(Command::new(title, SHOW_SUMMARY.into(), Some(vec![summary.into()]))),
        data: None,
    };
    let findings = view.findings().map_err(worker::cancelled)?;
    Ok(Some(tl_ide::lenses(view.program, findings).into_iter().map(lens).collect()))
}

/// The message of a [`SHOW_SUMMARY`] command.
pub fn summary(params: &ExecuteCommandParams) -> Result<String> {
    match (params.command.as_str(), params.arguments.as_slice()) {
        // Editors make a link, even to a command, of brackets in a message.
        (SHOW_SUMMARY, [LSPAny::String(summary)]) => Ok(summary.replace("](", "] (")),
        _ => Err(Error::invalid_params(format!(
            "`{}` is no command, or has other arguments",
            params.command
        ))),
    }
}
