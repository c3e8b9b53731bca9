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

/// A tree of files below `/`, which is also the working folder. Cheap to clone.
#[derive(Clone, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, (Revision, Arc<[u8]>)>);

impl MemoryFiles {
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let (path, bytes) = (self.absolute(path.as_ref()), bytes.as_ref());
        self.0.insert(path, (Revision(FxBuildHasher.hash_one(bytes)), bytes.into()));
    }

    pub fn remove(&mut self, path: impl AsRef<Path>) {
        self.0.remove(&self.absolute(path.as_ref()));
    }

    fn get(&self, path: &Path) -> io::Result<&(Revision, Arc<[u8]>)> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        self.0.get(&self.absolute(path)).ok_or_else(missing)
    }

    /// The files below the folder, relative to it.
    fn below(&self, folder: &Path) -> impl Iterator<Item = &Path> + use<'_> {
        let folder = self.absolute(folder);
        let paths = self.0.keys().filter_map(move |path| path.strip_prefix(&folder).ok());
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
        Path::new("/")
    }
}
