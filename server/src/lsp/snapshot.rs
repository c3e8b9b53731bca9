//! The workspace at one moment, and the programs that are built from it.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use tl_ide::Cancelled;
use tl_program::{Finding, Limits, LoadError, Program};
use tl_syntax::ItemKind;

use super::{
    address,
    capabilities::ClientSupport,
    disk::Disk,
    file::File,
    loader::{SnapshotLoader, Use},
    lock, prelude,
    worker::Cancel,
};
use crate::{input, settings::Settings};

/// Cheap to clone. Open documents are as they were; other files are read as they are.
#[derive(Clone, Default)]
pub(super) struct Snapshot {
    pub(super) documents: Arc<BTreeMap<Arc<str>, Arc<File>>>,
    pub(super) folders: Arc<Vec<PathBuf>>,
    pub(super) client_support: ClientSupport,
    pub(super) disk: Arc<Disk>,
}

/// A file's program, and all that it was built from.
pub(super) struct Build {
    /// Or the limit that the file exceeds.
    pub(super) program: Result<Program, LoadError>,
    pub(super) settings: Arc<Settings>,
    pub(super) findings: OnceLock<Vec<Finding>>,
    serial: u64,
    uses: Vec<Use>,
}

impl Snapshot {
    /// An open document hides the file on disk.
    pub(super) fn file(&self, name: &str, limits: &Limits) -> Result<Arc<File>, LoadError> {
        let file = match (self.documents.get(name), address::path_named(name)) {
            (Some(open), _) => Arc::clone(open),
            (None, Some(path)) => self.disk.read(path, limits)?,
            (None, None) => {
                return Err(LoadError::Other(
                    "save this file first, so that it has a folder".into(),
                ));
            }
        };
        file.admit(limits).map(|()| file)
    }

    /// A file under its own settings, to be the root of a program.
    pub(super) fn root(&self, name: &str) -> Option<Arc<File>> {
        let on_disk = || self.file(name, &self.settings(name).limits).ok();
        self.documents.get(name).cloned().or_else(on_disk)
    }

    fn settings(&self, name: &str) -> Arc<Settings> {
        self.disk.settings(&self.path_for(name))
    }

    /// A document without a path behaves as if it lay in the workspace's first folder.
    pub(super) fn path_for(&self, name: &str) -> PathBuf {
        match (address::path_named(name), self.folders.first()) {
            (Some(path), _) => path.to_owned(),
            (None, folder) => folder.map_or_else(PathBuf::new, |folder| folder.join("untitled")),
        }
    }

    pub(super) fn is_current(&self, build: &Build, file: &File) -> bool {
        build.serial == file.serial
            && Arc::ptr_eq(&build.settings, &self.settings(&file.name))
            && SnapshotLoader::new(self, &build.settings.limits, file).repeats(&build.uses)
    }

    /// Whoever comes first builds, and the others share the result.
    pub(super) fn build(&self, file: &File, cancel: &Cancel) -> Result<Arc<Build>, Cancelled> {
        let mut last = lock(&file.kept.build);
        if let Some(last) = last.as_ref().filter(|last| self.is_current(last, file)) {
            return Ok(Arc::clone(last));
        }
        cancel.check()?;
        let settings = self.settings(&file.name);
        let loader = SnapshotLoader::new(self, &settings.limits, file);
        let previous = last.as_ref().and_then(|last| last.program.as_ref().ok());
        let previous = previous.filter(|previous| *previous.limits() == settings.limits);
        let program = file
            .admit(&settings.limits)
            .map(|()| Program::build(file.source().clone(), &loader, &settings.limits, previous));
        let (uses, findings) = (loader.into_uses(), OnceLock::new());
        let build = Build { program, settings, findings, serial: file.serial, uses };
        Ok(Arc::clone(last.insert(Arc::new(build))))
    }

    /// The programs of the workspace's files that are `name` or use it, however indirectly. Every
    /// file sees the prelude. A cancelled search gives what it has.
    pub(super) fn programs_seeing(&self, name: &str, cancel: &Cancel) -> Vec<Program> {
        let mut names = self.names(name);
        let (mut seen, mut programs) = (names.clone(), Vec::new());
        while let Some(next) = names.pop_first().filter(|_| cancel.check().is_ok()) {
            let may_see = |file: &Arc<File>| {
                let uses = || {
                    file.source().document.items().iter().any(|it| it.item.kind == ItemKind::Use)
                };
                !prelude::is_copy(&file.name)
                    && file.admit(&self.settings(&file.name).limits).is_ok()
                    && (name == Program::PRELUDE || *file.name == *name || uses())
            };
            let build =
                self.root(&next).filter(may_see).and_then(|it| self.build(&it, cancel).ok());
            let Some(program) = build.and_then(|build| build.program.clone().ok()) else {
                continue;
            };
            let used = || program.files().iter().map(|file| file.source.name.clone());
            // A used file may lie outside the workspace, or be ignored there.
            names.extend(used().filter(|used| seen.insert(used.clone())));
            if used().any(|used| *used == *name) {
                programs.push(program);
            }
        }
        programs
    }

    /// The open documents, the TL files of the workspace, and those beside the file `name`.
    fn names(&self, name: &str) -> BTreeSet<Arc<str>> {
        let beside =
            address::path_named(name).and_then(Path::parent).map(|folder| (folder, Some(1)));
        let folders = self.folders.iter().map(|folder| (folder.as_path(), None)).chain(beside);
        let walk = |(folder, depth)| input::walk(folder).max_depth(depth).build();
        let is_tl =
            |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("tl"));
        let paths = folders.flat_map(walk).flatten().map(|entry| entry.into_path()).filter(is_tl);
        paths
            .map(|path| address::name_of_path(&path))
            .chain(self.documents.keys().cloned())
            .collect()
    }
}
