//! Keeps the diagnostics of the open documents current.
//!
//! Each document has a task of its own, which starts a check as soon as the last has stopped:
//! nothing waits for a pause in the typing. All tasks run on the thread that applies edits, so no
//! edit can come between finding a version to be the latest and sending its list.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use tl_program::{Code, Severity};
use tokio::sync::Notify;
use tower_lsp_server::{
    Client,
    jsonrpc::{ErrorCode, Result},
    ls_types::{Diagnostic, MessageType},
};

use super::{
    diagnostics,
    file::File,
    lock,
    snapshot::{Build, Snapshot},
    view::View,
    worker::{self, Cancel},
};

pub(super) struct Publisher {
    client: Client,
    workspace: Arc<Mutex<Snapshot>>,
    tasks: Mutex<HashMap<Arc<str>, Arc<Task>>>,
    sweep: Notify,
}

#[derive(Default)]
struct Task {
    wake: Notify,
    running: Mutex<Cancel>,
    /// What the last list was made from; `None` while a check runs.
    published: Mutex<Option<Arc<Build>>>,
}

impl Publisher {
    pub(super) fn new(client: Client, workspace: Arc<Mutex<Snapshot>>) -> Arc<Self> {
        Arc::new(Self { client, workspace, tasks: Mutex::default(), sweep: Notify::new() })
    }

    /// The document was opened or edited.
    pub(super) fn changed(self: &Arc<Self>, name: &Arc<str>) {
        let mut tasks = lock(&self.tasks);
        let task = tasks.entry(name.clone()).or_insert_with(|| {
            let task = Arc::default();
            tokio::spawn(Arc::clone(self).follow(name.clone(), Arc::clone(&task)));
            task
        });
        task.restart();
        // The files that use this one need not wait for its analysis.
        if tasks.len() > 1 {
            self.look_for_changes();
        }
    }

    pub(super) async fn closed(&self, file: &File) {
        if let Some(task) = lock(&self.tasks).remove(&file.name) {
            task.restart();
        }
        self.look_for_changes();
        self.client.publish_diagnostics(file.uri.clone(), Vec::new(), None).await;
    }

    /// Something that a document was built from may have changed.
    pub(super) fn look_for_changes(&self) {
        self.sweep.notify_one();
    }

    /// Wakes the documents whose used files or settings have changed, when asked and twice a second.
    pub(super) async fn watch(self: Arc<Self>) {
        loop {
            let _ = tokio::time::timeout(Duration::from_millis(500), self.sweep.notified()).await;
            let (snapshot, tasks) = (lock(&self.workspace).clone(), lock(&self.tasks).clone());
            let complaints = worker::run(Cancel::default(), move |_| {
                for (name, task) in tasks {
                    let published = lock(&task.published).clone();
                    if let (Some(build), Some(file)) = (published, snapshot.documents.get(&name))
                        && !snapshot.is_current(&build, file)
                    {
                        task.wake.notify_one();
                    }
                }
                snapshot.disk.forget_unused();
                Ok(snapshot.disk.take_complaints())
            });
            for complaint in complaints.await.unwrap_or_default() {
                self.client.show_message(MessageType::WARNING, complaint).await;
            }
        }
    }

    async fn follow(self: Arc<Self>, name: Arc<str>, task: Arc<Task>) {
        let mut last_serial = None;
        loop {
            task.wake.notified().await;
            let is_open = lock(&self.tasks).get(&name).is_some_and(|it| Arc::ptr_eq(it, &task));
            let snapshot = lock(&self.workspace).clone();
            let Some(file) = snapshot.documents.get(&name).filter(|_| is_open).cloned() else {
                return;
            };
            let published = lock(&task.published).take();
            let cancel = Cancel::default();
            *lock(&task.running) = cancel.clone();
            let (checked, last) = (Arc::clone(&file), published.clone());
            let outcome = worker::run(cancel, move |it| check(&snapshot, &checked, last, it));
            let _outdated = published.map(worker::DropInBackground::new);
            let (build, list) = match outcome.await {
                Ok((build, list)) => (Some(build), list),
                Err(error) if error.code == ErrorCode::RequestCancelled => continue,
                Err(error) => {
                    let (code, message) = (Code::AnalysisIncomplete, error.message.into());
                    (None, Some(vec![diagnostics::on_file(code, Severity::Warning, message)]))
                }
            };
            let latest = lock(&self.workspace).documents.get(&name).map(|latest| latest.serial);
            if latest != Some(file.serial) {
                continue;
            }
            *lock(&task.published) = build;
            if let Some(list) = list {
                self.client.publish_diagnostics(file.uri.clone(), list, file.version).await;
                if last_serial.replace(file.serial) == latest {
                    self.ask_for_refresh();
                }
            }
        }
    }

    /// A client asks again after an edit of its own, but cannot know of a change to a used file.
    /// Its replies are not awaited here: it may be waiting for us.
    fn ask_for_refresh(&self) {
        let (client, can) = (self.client.clone(), lock(&self.workspace).client_support);
        tokio::spawn(async move {
            tokio::join!(
                async { can.refresh_hints && client.inlay_hint_refresh().await.is_ok() },
                async { can.refresh_lenses && client.code_lens_refresh().await.is_ok() },
                async { can.refresh_tokens && client.semantic_tokens_refresh().await.is_ok() },
            )
        });
    }
}

impl Task {
    fn restart(&self) {
        lock(&self.running).set();
        self.wake.notify_one();
    }
}

/// The file's build, and its diagnostics unless they are those already published.
fn check(
    snapshot: &Snapshot,
    file: &File,
    published: Option<Arc<Build>>,
    cancel: &Cancel,
) -> Result<(Arc<Build>, Option<Vec<Diagnostic>>)> {
    if let Some(build) = published.clone().filter(|build| snapshot.is_current(build, file)) {
        return Ok((build, None));
    }
    let build = snapshot.build(file, cancel).map_err(worker::cancelled)?;
    let list = match View::new(snapshot, file, &build, cancel) {
        Ok(view) => {
            let findings = view.findings().map_err(worker::cancelled)?;
            findings.iter().map(|finding| diagnostics::of_finding(&view, finding)).collect()
        }
        Err(limit) => {
            let message = format!("{limit}\nhelp: {}", limit.limit_help().unwrap_or_default());
            vec![diagnostics::on_file(Code::LimitExceeded, Severity::Error, message)]
        }
    };
    Ok((build, Some(list)))
}
