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

use tokio::sync::Notify;
use tower_lsp_server::{Client, jsonrpc::ErrorCode};

use super::{
    background::Background,
    diagnostics::Checked,
    file::File,
    lock,
    snapshot::Snapshot,
    worker::{self, Cancel},
};

pub(super) struct Publisher {
    client: Client,
    state: Arc<Mutex<Snapshot>>,
    tasks: Mutex<HashMap<Arc<str>, Arc<Task>>>,
    sweep: Notify,
    pub(super) background: Arc<Background>,
}

#[derive(Default)]
struct Task {
    wake: Notify,
    running: Mutex<Cancel>,
    /// What the last list was made from; `None` while a check runs.
    published: Mutex<Option<Arc<Checked>>>,
}

impl Publisher {
    pub(super) fn new(client: Client, state: Arc<Mutex<Snapshot>>) -> Arc<Self> {
        let background = Background::new(client.clone(), Arc::clone(&state));
        Arc::new(Self { client, state, tasks: Mutex::default(), sweep: Notify::new(), background })
    }

    /// The document was opened or edited.
    pub(super) fn changed(self: &Arc<Self>, name: &Arc<str>) {
        let mut tasks = lock(&self.tasks);
        let task = tasks.entry(name.clone()).or_insert_with(|| {
            self.background.forget(name);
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
        self.background.forget(&file.name);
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
            let (snapshot, tasks) = (lock(&self.state).clone(), lock(&self.tasks).clone());
            let sweep = worker::run(Cancel::default(), move |_| {
                for (name, task) in tasks {
                    let published = lock(&task.published).clone();
                    if published.is_some_and(|checked| !checked.is_current(&snapshot, &name)) {
                        task.wake.notify_one();
                    }
                }
                Ok(())
            });
            let _ = sweep.await;
        }
    }

    async fn follow(self: Arc<Self>, name: Arc<str>, task: Arc<Task>) {
        let mut last_serial = None;
        loop {
            task.wake.notified().await;
            let is_open = lock(&self.tasks).get(&name).is_some_and(|it| Arc::ptr_eq(it, &task));
            let snapshot = lock(&self.state).clone();
            let Some(file) = snapshot.documents.get(&name).filter(|_| is_open).cloned() else {
                return;
            };
            let published = lock(&task.published).take();
            let cancel = Cancel::default();
            *lock(&task.running) = cancel.clone();
            let (checked_name, last) = (Arc::clone(&name), published.clone());
            let outcome = worker::run(cancel, move |cancel| {
                match last.filter(|last| last.is_current(&snapshot, &checked_name)) {
                    Some(last) => Ok(last),
                    None => Checked::of(&snapshot, &checked_name, cancel)
                        .map(Arc::new)
                        .map_err(worker::cancelled),
                }
            });
            let (checked, can_repeat) = match outcome.await {
                Ok(checked) => (checked, true),
                Err(error) if error.code == ErrorCode::RequestCancelled => continue,
                Err(error) => {
                    (Checked::failed(error.message.into(), Default::default()).into(), false)
                }
            };
            let is_new = !published.as_ref().is_some_and(|last| Arc::ptr_eq(last, &checked));
            let _outdated = published.map(worker::DropInBackground::new);
            let latest = lock(&self.state).documents.get(&name).map(|latest| latest.serial);
            if latest != Some(file.serial) {
                continue;
            }
            *lock(&task.published) = can_repeat.then(|| Arc::clone(&checked));
            if is_new {
                self.background.record(&name, &checked);
                let list = checked.diagnostics.clone();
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
        let (client, can) = (self.client.clone(), lock(&self.state).client_support);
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
