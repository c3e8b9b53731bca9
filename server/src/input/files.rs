//! The disk and standard input, for the length of one command.

use std::{
    env, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_workspace::{Audience, Content, Entry, FileSystem, Revision, Skip, Workspace};

use crate::disk;

pub(super) struct CommandFiles {
    working_folder: PathBuf,
    /// The file whose settings standard input takes, and beside which its `use` looks.
    stdin_neighbour: PathBuf,
}

/// The disk, as a command sees it.
pub fn files() -> impl FileSystem {
    CommandFiles::new(Path::new(Workspace::STDIN))
}

impl CommandFiles {
    fn new(stdin_neighbour: &Path) -> Self {
        let working_folder = env::current_dir().unwrap_or_default();
        Self { working_folder, stdin_neighbour: stdin_neighbour.to_owned() }
    }

    pub(super) fn workspace(stdin_neighbour: &Path) -> Workspace {
        Workspace::new(Arc::new(Self::new(stdin_neighbour)), Audience::Command)
    }
}

impl FileSystem for CommandFiles {
    /// A command reads each file once, whatever happens to it meanwhile.
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        disk::metadata(path).map(|_| Revision::default())
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        let bytes = match path.to_str() {
            Some(Workspace::STDIN) => disk::read_into(Vec::new(), io::stdin(), most_bytes),
            _ => disk::read(path, most_bytes),
        };
        bytes.map(Content::Bytes)
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_> {
        disk::walk(folder, skip)
    }

    fn working_folder(&self) -> &Path {
        &self.working_folder
    }

    fn locate(&self, path: &Path) -> PathBuf {
        if path == Workspace::STDIN { &self.stdin_neighbour } else { path }.to_owned()
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        disk::real_path(path)
    }
}
