//! Keeps a copy of every file that a program was made from, so that it can be pickled and made
//! again on a machine that has none of them.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard},
};

use tl_workspace::{Content, Entry, FileSystem, MemoryFiles, Revision, Skip, lock};

pub struct Recording<Files> {
    files: Files,
    copy: Mutex<MemoryFiles>,
}

impl<Files: FileSystem> Recording<Files> {
    pub fn new(files: Files) -> Self {
        Self { copy: MemoryFiles::in_folder(files.working_folder().into()).into(), files }
    }

    /// The files that were read so far.
    pub fn copy(&self) -> MutexGuard<'_, MemoryFiles> {
        lock(&self.copy)
    }
}

impl<Files: FileSystem> FileSystem for Recording<Files> {
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        self.files.revision(path)
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        let content = self.files.read(path, most_bytes)?;
        let real = self.real_path(path);
        match &content {
            Content::Bytes(bytes) => self.copy().insert(real, bytes),
            Content::Edited(text) => self.copy().insert(real, text.as_bytes()),
        }
        Ok(content)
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
        let real = self.files.real_path(path);
        if real != self.absolute(path) {
            self.copy().link(path, real.clone());
        }
        real
    }
}
