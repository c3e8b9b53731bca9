//! Work that is kept for as long as the files that it was made from do not change.
//!
//! Nobody tells the workspace of a change. Each result remembers the revision of every file that
//! was looked for while it was made, and is made again when one differs. So the program of
//! `rates/fare.tl` depends on that file, on those that it uses, and on there being no
//! `rates/tl.toml`.

use std::{
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use rustc_hash::FxHashMap;
use tl_program::ModuleCache;

use crate::{
    Analyzer, Baseline, Build, Content, Entry, Error, FileSystem, Revision, Settings, Skip,
    SourceFile, Workspace, settings::SettingsError, source_file::OpenError,
};

#[derive(Default)]
pub(crate) struct Cache(Mutex<FxHashMap<PathBuf, Arc<CachedFile>>>);

/// All that is kept about one path.
#[derive(Default)]
pub(crate) struct CachedFile {
    pub(crate) settings: Memo<Result<Arc<Settings>, Arc<SettingsError>>>,
    pub(crate) baseline: Memo<Result<Arc<Baseline>, Error>>,
    pub(crate) file: Memo<Result<Arc<SourceFile>, OpenError>>,
    pub(crate) build: Memo<Result<Arc<Build>, OpenError>>,
    pub(crate) module: Arc<ModuleCache>,
    pub(crate) analyzer: Arc<Analyzer>,
    /// Whether another file has named it in a `use`.
    pub(crate) is_used: AtomicBool,
    is_recent: AtomicBool,
}

/// The files that a result was made from, and their revisions; `None` for one that was missing.
#[derive(Clone, Debug, Default)]
pub struct Inputs(BTreeMap<PathBuf, Option<Revision>>);

pub(crate) struct Memo<T>(Mutex<Option<(T, Inputs)>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Clone> Memo<T> {
    /// The kept value, if it `fits` and its inputs are unchanged; or else what `make` makes of it.
    /// Whoever comes first does the work, and other threads wait for the result.
    pub(crate) fn get(
        &self,
        workspace: &Workspace,
        fits: impl FnOnce(&T) -> bool,
        make: impl FnOnce(&Workspace, Option<T>) -> T,
    ) -> T {
        let mut kept = lock(&self.0);
        if let Some((value, inputs)) = &*kept
            && fits(value)
            && workspace.is_unchanged(inputs)
        {
            return value.clone();
        }
        let previous = kept.take().map(|(value, _)| value);
        kept.insert(workspace.tracking(|workspace| make(workspace, previous))).0.clone()
    }
}

impl Workspace {
    /// The result of `work`, and the files that it depends on.
    pub fn tracking<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Inputs) {
        let tracker = Arc::new(Tracker { files: Arc::clone(&self.files), seen: Mutex::default() });
        let result = work(&self.with_files(tracker.clone()));
        (result, std::mem::take(&mut lock(&tracker.seen)))
    }

    pub fn is_unchanged(&self, inputs: &Inputs) -> bool {
        inputs.0.iter().all(|(path, revision)| self.files.revision(path).ok() == *revision)
    }

    /// Frees the work on a file that will not be asked for again soon, unless another uses it.
    pub fn release(&self, path: &Path) {
        let mut files = lock(&self.cache.0);
        let is_used = files.get(path).is_some_and(|it| it.is_used.load(Ordering::Relaxed));
        let released = (!is_used).then(|| files.remove(path));
        // A large program takes a while to free, and other threads need the map.
        drop(files);
        drop(released);
    }

    /// Frees the work on the files that were not asked for since the last call, but for `kept`.
    pub fn forget_unused(&self, kept: &[Inputs]) {
        lock(&self.cache.0).retain(|path, file| {
            file.is_recent.swap(false, Ordering::Relaxed)
                || kept.iter().any(|inputs| inputs.0.contains_key(path))
        });
    }

    pub(crate) fn cached(&self, path: &Path) -> Arc<CachedFile> {
        let file = Arc::clone(lock(&self.cache.0).entry(path.to_owned()).or_default());
        file.is_recent.store(true, Ordering::Relaxed);
        file
    }
}

/// Locks a mutex even after a panic. Ours hold whole values, so a panic leaves nothing half done.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes each revision that is asked for. Validating an inner memo asks for those of its inputs, so
/// they become inputs of the outer one too.
struct Tracker {
    files: Arc<dyn FileSystem>,
    seen: Mutex<Inputs>,
}

impl FileSystem for Tracker {
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        let revision = self.files.revision(path);
        lock(&self.seen).0.entry(path.to_owned()).or_insert(revision.as_ref().ok().copied());
        revision
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        // The revision comes first, so that a change in between makes the result stale.
        let _ = self.revision(path);
        self.files.read(path, most_bytes)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.files.is_folder(path)
    }

    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_> {
        self.files.walk(folder, skip)
    }

    fn working_folder(&self) -> &Path {
        self.files.working_folder()
    }

    fn locate(&self, path: &Path) -> PathBuf {
        self.files.locate(path)
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        self.files.real_path(path)
    }

    fn name_of(&self, path: &Path) -> PathBuf {
        self.files.name_of(path)
    }
}
