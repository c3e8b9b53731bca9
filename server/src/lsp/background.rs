//! Keeps the diagnostics of the files that are not open current: every rule file of the workspace,
//! the tables that those use, and each `tl.toml`.
//!
//! A round searches the folders, checks the files whose inputs have changed, one at a time, and
//! sends the lists that differ from those last sent. A clean file is never mentioned. Rounds follow
//! the client's word of a change, and else a pause that grows with the cost of a search.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use tl_program::Severity;
use tl_workspace::Sought;
use tokio::sync::Notify;
use tower_lsp_server::{
    Client,
    ls_types::{Diagnostic, MessageType},
};

use super::{
    address,
    diagnostics::{self, Checked},
    lock,
    places::Places,
    snapshot::Snapshot,
    worker::{self, Cancel},
};

type Name = Arc<str>;

pub(super) struct Background {
    client: Client,
    state: Arc<Mutex<Snapshot>>,
    /// The last check of each file, open or not.
    checked: Mutex<BTreeMap<Name, Arc<Checked>>>,
    /// The lists that the client shows on our word.
    sent: Mutex<BTreeMap<Name, Vec<Diagnostic>>>,
    wake: Notify,
}

/// What a search found.
#[derive(Default)]
struct Survey {
    files: BTreeSet<Name>,
    stale: Vec<Name>,
    in_settings: Vec<(Name, Diagnostic)>,
    /// About each `tl.toml` that does not apply.
    complaints: BTreeSet<String>,
}

impl Background {
    pub(super) fn new(client: Client, state: Arc<Mutex<Snapshot>>) -> Arc<Self> {
        let (checked, sent, wake) = Default::default();
        Arc::new(Self { client, state, checked, sent, wake })
    }

    pub(super) fn look_for_changes(&self) {
        self.wake.notify_one();
    }

    /// The document was opened or closed, so the client no longer shows what was sent.
    pub(super) fn forget(&self, name: &str) {
        lock(&self.sent).remove(name);
        lock(&self.checked).remove(name);
        self.look_for_changes();
    }

    /// An open document may use tables, and find fault with its settings.
    pub(super) fn record(&self, name: &Name, checked: &Arc<Checked>) {
        let last = lock(&self.checked).insert(Arc::clone(name), Arc::clone(checked));
        let last = last.unwrap_or_default();
        if last.used_tables != checked.used_tables || last.in_settings != checked.in_settings {
            self.look_for_changes();
        }
        drop(worker::DropInBackground::new(last));
    }

    pub(super) async fn run(self: Arc<Self>) {
        const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
        const KEPT_FOR: Duration = Duration::from_secs(300);
        let (mut told, mut last_cleared) = (BTreeSet::new(), Instant::now());
        loop {
            let started = Instant::now();
            let survey = self.survey().await;
            let search_time = started.elapsed();
            for complaint in survey.complaints.difference(&told) {
                self.client.show_message(MessageType::WARNING, complaint).await;
            }
            self.check_stale(&survey).await;
            told = survey.complaints;
            if last_cleared.elapsed() > KEPT_FOR {
                last_cleared = Instant::now();
                self.free_unused_work().await;
            }
            // A storm of changes must not keep a core searching.
            tokio::time::sleep(search_time).await;
            let pause = SHORTEST_PAUSE.max(search_time * 30);
            let _ = tokio::time::timeout(pause, self.wake.notified()).await;
        }
    }

    async fn survey(&self) -> Survey {
        let checked = lock(&self.checked).clone();
        let used = checked.values().flat_map(|checked| checked.used_tables.iter().cloned());
        lock(&self.state).used_tables = Arc::new(used.collect());
        let snapshot = lock(&self.state).clone();
        let search = move |_: &Cancel| Ok(Survey::of(&snapshot, &checked));
        worker::run(Cancel::default(), search).await.unwrap_or_default()
    }

    async fn check_stale(&self, survey: &Survey) {
        const BETWEEN_SENDS: Duration = Duration::from_millis(300);
        let documents = Arc::clone(&lock(&self.state).documents);
        lock(&self.checked).retain(|name, checked| {
            let is_wanted = survey.files.contains(name) || documents.contains_key(name);
            // The tables that it used may no longer be wanted either.
            if !is_wanted && !checked.used_tables.is_empty() {
                self.look_for_changes();
            }
            is_wanted
        });
        let mut last_sent = Instant::now();
        for name in &survey.stale {
            let checked = self.check(name).await;
            if !lock(&self.state).documents.contains_key(name) {
                self.record(name, &Arc::new(checked));
            }
            if last_sent.elapsed() > BETWEEN_SENDS {
                self.send(survey).await;
                last_sent = Instant::now();
            }
        }
        self.send(survey).await;
    }

    async fn check(&self, name: &Name) -> Checked {
        let (snapshot, name) = (lock(&self.state).clone(), Arc::clone(name));
        let (workspace, path) = (snapshot.workspace(), PathBuf::from(&*name));
        let check = move |cancel: &Cancel| {
            let mut checked = Checked::of(&snapshot, &name, cancel).map_err(worker::cancelled)?;
            checked.build = None;
            snapshot.workspace().release(Path::new(&*name));
            Ok(checked)
        };
        worker::run(Cancel::default(), check).await.unwrap_or_else(|error| {
            Checked::failed(
                error.message.into(),
                workspace.tracking(|it| it.files().revision(&path)).1,
            )
        })
    }

    async fn send(&self, survey: &Survey) {
        let checked = lock(&self.checked).clone();
        let mut of_settings = BTreeMap::<&Name, Vec<Diagnostic>>::new();
        let in_settings = checked.values().flat_map(|checked| &checked.in_settings);
        for (name, diagnostic) in survey.in_settings.iter().chain(in_settings) {
            of_settings.entry(name).or_default().push(diagnostic.clone());
        }
        let shown = Vec::from_iter(lock(&self.sent).keys().cloned());
        let mut lists = BTreeMap::from_iter(shown.iter().map(|name| (name, &[][..])));
        lists.extend(checked.iter().map(|(name, checked)| (name, &checked.diagnostics[..])));
        lists.extend(of_settings.iter().map(|(name, list)| (*name, &list[..])));
        for (name, list) in lists {
            // Opening or closing the document may have outdated the list since it was copied.
            let is_ours = !lock(&self.state).documents.contains_key(name)
                && checked.contains_key(name) == lock(&self.checked).contains_key(name);
            let is_new = lock(&self.sent).get(name).map_or(&[][..], Vec::as_slice) != list;
            if let Some(uri) = address::uri_named(name).filter(|_| is_ours && is_new) {
                lock(&self.sent).insert(Arc::clone(name), list.to_vec());
                self.client.publish_diagnostics(uri, list.to_vec(), None).await;
            }
        }
    }

    async fn free_unused_work(&self) {
        let snapshot = lock(&self.state).clone();
        let checked = lock(&self.checked).clone();
        let free = move |_: &Cancel| {
            let open = snapshot.documents.keys().filter_map(|name| checked.get(name));
            snapshot.workspace().forget_unused(&Vec::from_iter(open.map(|it| it.inputs.clone())));
            Ok(())
        };
        let _ = worker::run(Cancel::default(), free).await;
    }
}

impl Survey {
    fn of(snapshot: &Snapshot, checked: &BTreeMap<Name, Arc<Checked>>) -> Self {
        let (workspace, mut survey) = (snapshot.workspace(), Self::default());
        let folders = Vec::from_iter(snapshot.folders.iter().filter(|it| it.is_dir()).cloned());
        let search = (!folders.is_empty()).then(|| workspace.search(&folders, Sought::Rules));
        let mut found = search.unwrap_or_default();
        let files = found.files.iter().chain(&*snapshot.used_tables).chain(&found.missing_files);
        survey.files = files.map(|path| address::name_of_path(path)).collect();
        let is_stale = |name: &&Name| {
            !snapshot.documents.contains_key(*name)
                && !checked.get(*name).is_some_and(|checked| checked.is_current(snapshot, name))
        };
        survey.stale = survey.files.iter().filter(is_stale).cloned().collect();

        let open = snapshot.documents.keys().map(|name| Path::new(&**name));
        found.settings.extend(open.filter_map(|path| workspace.find_settings(path)));
        let places = Places::new(snapshot);
        for path in &found.settings {
            let is_faulty = !workspace.has_valid_settings(path);
            for found in workspace.check_settings(path) {
                if is_faulty && found.severity == Severity::Error {
                    let help =
                        found.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
                    let (file, line, message) =
                        (path.display(), found.place.start.line, &found.message);
                    survey
                        .complaints
                        .insert(format!("{file} is not applied: line {line}: {message}{help}"));
                }
                let name = address::name_of_path(path);
                survey.in_settings.push((name, diagnostics::convert(&places, false, &found)));
            }
        }
        survey
    }
}
