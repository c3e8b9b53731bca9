//! Watches the editor's process, which may die while a child of its own holds our input open.

use std::time::Duration;

use tokio::sync::mpsc::UnboundedSender;
use tower_lsp_server::jsonrpc::Request;

use super::Event;

/// The process that an `initialize` names, unless it is out of sight, as it is from a container.
pub(super) fn process_of(call: &Request) -> Option<i32> {
    let parameters = call.params().filter(|_| call.method() == "initialize")?;
    i32::try_from(parameters.get("processId")?.as_i64()?)
        .ok()
        .filter(|&process| process > 0 && !has_ended(process))
}

pub(super) async fn watch(process: i32, events: UnboundedSender<Event>) {
    loop {
        tokio::time::sleep(Duration::from_millis(500)).await;
        if has_ended(process) {
            let _ = events.send(Event::End);
            return;
        }
    }
}

#[cfg(unix)]
fn has_ended(process: i32) -> bool {
    // SAFETY: `kill` takes no pointer, and with signal 0 it only asks whether the process exists.
    let is_unknown = unsafe { libc::kill(process, 0) } != 0
        && std::io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH);
    // A process that has ended exists until its parent has asked for its status.
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    is_unknown || status.rsplit_once(") ").is_some_and(|(_, fields)| fields.starts_with('Z'))
}

/// Elsewhere only the end of the input tells.
#[cfg(not(unix))]
fn has_ended(_process: i32) -> bool {
    false
}
