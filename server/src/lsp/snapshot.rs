//! The editor's files at one moment: an open document hides the file on disk.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_formats::import::Format;
use tl_program::Program;
use tl_syntax::ItemKind;
use tl_workspace::{
    Audience, Build, Content, Entry, FileSystem, MemoryFiles, ReadOptions, Revision, Skip,
    Workspace, tidy,
};

use super::{
    address, capabilities::ClientSupport, disk::Disk, file::File, prelude, worker::Cancel,
};
use crate::{clock, disk};

/// Cheap to clone. Open documents are as they were; other files are read as they are.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub(super) documents: Arc<BTreeMap<Arc<str>, Arc<File>>>,
    pub(super) folders: Arc<Vec<PathBuf>>,
    /// The files of other formats that some TL file uses.
    pub(super) used_tables: Arc<BTreeSet<PathBuf>>,
    pub(super) client_support: ClientSupport,
    pub(super) disk: Arc<Disk>,
    /// Holds the work that all snapshots share.
    shared: Workspace,
}

impl Default for Snapshot {
    fn default() -> Self {
        let (documents, folders, used_tables, client_support, disk) = Default::default();
        let shared = Workspace::new(Arc::new(MemoryFiles::default()), Audience::Editor);
        Self { documents, folders, used_tables, client_support, disk, shared }
    }
}

impl Snapshot {
    pub(super) fn workspace(&self) -> Workspace {
        self.shared.with_files(Arc::new(self.clone())).with_time(clock::now())
    }

    /// `None` for a file that holds no rules, cannot be read, or exceeds a limit.
    pub(super) fn build(&self, name: &str) -> Option<Arc<Build>> {
        let workspace = self.workspace();
        let build = || workspace.build(Path::new(name), &ReadOptions::default()).ok();
        self.holds_rules(&workspace, name).then(build)?
    }

    /// A client sends every CSV, Markdown and XML file, and most of those are not rules.
    pub(super) fn holds_rules(&self, workspace: &Workspace, name: &str) -> bool {
        let is_model = |file: &Arc<File>| file.text.start().contains("omg.org/spec/DMN/");
        let path = Path::new(name);
        match Format::of(name) {
            None => true,
            Some(_) if workspace.is_rule_file(path) || self.used_tables.contains(path) => true,
            Some(Format::Dmn) => self.documents.get(name).is_some_and(is_model),
            // Only a request for its preview can name a workbook.
            Some(format) => format.is_workbook(),
        }
    }

    /// The programs of the workspace's files that are `name` or use it, however indirectly. Every
    /// file sees the prelude. A cancelled search gives what it has.
    pub(super) fn programs_seeing(&self, name: &str, cancel: &Cancel) -> Vec<Program> {
        let workspace = self.workspace();
        let uses_any = |other: &str| {
            let file = Format::of(other)
                .is_none()
                .then(|| workspace.open(other.as_ref(), &ReadOptions::default()));
            let items = file.iter().flatten().flat_map(|file| file.source.document.items());
            items.into_iter().any(|it| it.item.kind == ItemKind::Use)
        };
        let may_see = |other: &str| {
            !prelude::is_copy(other)
                && (name == Program::PRELUDE || other == name || uses_any(other))
        };
        let mut names = self.names(&workspace, name);
        let (mut seen, mut programs) = (names.clone(), Vec::new());
        while let Some(next) = names.pop_first().filter(|_| cancel.check().is_ok()) {
            let Some(build) = may_see(&next).then(|| self.build(&next)).flatten() else { continue };
            let used = || build.files().map(|file| file.source.name.clone());
            // A used file may lie outside the workspace, or be ignored there.
            names.extend(used().filter(|used| seen.insert(used.clone())));
            if name == Program::PRELUDE || used().any(|used| *used == *name) {
                programs.push(build.program.clone());
            }
        }
        programs
    }

    /// The open documents, the rule files of the workspace, and those beside the file `name`.
    fn names(&self, workspace: &Workspace, name: &str) -> BTreeSet<Arc<str>> {
        let beside = address::path_named(name).and_then(Path::parent);
        let beside = beside.map(|folder| disk::walk(folder, Box::new(|_, is_folder| is_folder)));
        let below = self.folders.iter().map(|folder| disk::walk(folder, Box::new(|_, _| false)));
        let entries = below.chain(beside).flatten().filter(|it| workspace.is_rule_file(&it.path));
        entries
            .map(|it| address::name_of_path(&it.path))
            .chain(self.documents.keys().filter(|name| !address::is_copy(name)).cloned())
            .collect()
    }

    /// The document of this name, or one that was opened through another link to the same file.
    fn document(&self, path: &Path) -> Option<&Arc<File>> {
        let by_name = path.to_str().and_then(|name| self.documents.get(name));
        by_name.or_else(|| self.document_at(&path.canonicalize().ok()?))
    }

    fn document_at(&self, real_path: &Path) -> Option<&Arc<File>> {
        self.documents.values().find(|open| open.real_path() == Some(real_path))
    }
}

impl FileSystem for Snapshot {
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        match self.document(path) {
            Some(open) => Ok(Revision(open.serial)),
            None if path.is_absolute() => self.disk.revision(path),
            None => Err(io::Error::other("save this file first, so that it has a folder")),
        }
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        match self.document(path) {
            Some(open) if open.text.len() > most_bytes => Err(io::ErrorKind::FileTooLarge.into()),
            Some(open) => Ok(Content::Edited(open.text.contents().into())),
            None => {
                self.revision(path).and_then(|_| disk::read(path, most_bytes)).map(Content::Bytes)
            }
        }
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_> {
        disk::walk(folder, skip)
    }

    /// Every path is absolute.
    fn working_folder(&self) -> &Path {
        Path::new("")
    }

    /// A document without a path behaves as if it lay in the workspace's first folder.
    fn locate(&self, path: &Path) -> PathBuf {
        match self.folders.first() {
            _ if path.is_absolute() => path.to_owned(),
            folder => folder.map_or_else(PathBuf::new, |folder| folder.join("untitled")),
        }
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        disk::real_path(path)
    }

    /// The name that the editor and a search of the workspace know the file by.
    fn name_of(&self, path: &Path) -> PathBuf {
        let real = disk::real_path(path);
        if let Some(open) = self.document_at(&real) {
            return PathBuf::from(&*open.name);
        }
        // A link to the file itself is kept, because its own `use`s start from where it stands.
        let direct = disk::in_real_folder(path);
        let in_workspace = self.folders.iter().find_map(|folder| {
            Some(folder.join(direct.strip_prefix(disk::real_path(folder)).ok()?))
        });
        // `link/..` is not where the link stands, so the short name must be shown to be right.
        let short = || Some(tidy(path)).filter(|short| disk::real_path(short) == real);
        PathBuf::from(&*address::name_of_path(&in_workspace.or_else(short).unwrap_or(direct)))
    }
}
