//! Files that are held in memory, for hosts without a disk.

use std::{
    collections::BTreeMap,
    hash::BuildHasher,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxBuildHasher;

use crate::{Content, Entry, EntryKind, FileSystem, Revision, Skip};

/// A tree of files. Cheap to clone.
#[derive(Clone)]
pub struct MemoryFiles {
    working_folder: PathBuf,
    /// By their real paths.
    files: BTreeMap<PathBuf, (Revision, Arc<[u8]>)>,
    links: BTreeMap<PathBuf, PathBuf>,
}

/// The working folder is `/`.
impl Default for MemoryFiles {
    fn default() -> Self {
        Self::in_folder("/".into())
    }
}

impl MemoryFiles {
    pub fn in_folder(working_folder: PathBuf) -> Self {
        Self { working_folder, files: BTreeMap::new(), links: BTreeMap::new() }
    }

    /// Makes `path` another way to the file at `target`.
    pub fn link(&mut self, path: &Path, target: PathBuf) {
        self.links.insert(self.absolute(path), target);
    }

    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files.iter().map(|(path, (_, bytes))| (path.as_path(), &**bytes))
    }

    pub fn links(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.links.iter().map(|(path, target)| (path.as_path(), target.as_path()))
    }

    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let (path, bytes) = (self.real_path(path.as_ref()), bytes.as_ref());
        self.files.insert(path, (Revision(FxBuildHasher.hash_one(bytes)), bytes.into()));
    }

    pub fn remove(&mut self, path: impl AsRef<Path>) {
        self.files.remove(&self.real_path(path.as_ref()));
    }

    fn get(&self, path: &Path) -> io::Result<&(Revision, Arc<[u8]>)> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        self.files.get(&self.real_path(path)).ok_or_else(missing)
    }

    /// The files below the folder, relative to it.
    fn below(&self, folder: &Path) -> impl Iterator<Item = &Path> + use<'_> {
        let folder = self.absolute(folder);
        let paths = self.files.keys().chain(self.links.keys());
        let paths = paths.filter_map(move |path| path.strip_prefix(&folder).ok());
        paths.filter(|path| *path != Path::new(""))
    }
}

impl<P: AsRef<Path>, B: AsRef<[u8]>> FromIterator<(P, B)> for MemoryFiles {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        let mut all = Self::default();
        files.into_iter().for_each(|(path, bytes)| all.insert(path, bytes));
        all
    }
}

impl FileSystem for MemoryFiles {
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        Ok(self.get(path)?.0)
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        match &self.get(path)?.1 {
            bytes if bytes.len() > most_bytes => Err(io::ErrorKind::FileTooLarge.into()),
            bytes => Ok(Content::Bytes(bytes.to_vec())),
        }
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.below(path).next().is_some()
    }

    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_> {
        let (files, folder) = (self.below(folder), folder.to_owned());
        let paths = files.map(move |path| folder.join(path)).filter(move |path| !skip(path, false));
        Box::new(paths.map(|path| Entry { path, kind: EntryKind::File }))
    }

    fn working_folder(&self) -> &Path {
        &self.working_folder
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        let path = self.absolute(path);
        self.links.get(&path).cloned().unwrap_or(path)
    }
}
