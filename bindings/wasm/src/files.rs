//! Where a program's files come from: with the request, or from the disk of Node.js.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::Deserialize;
use serde_json::json;
use tl_workspace::{
    Audience, Content, Entry, EntryKind, Error, FileSystem, MemoryFiles, ReadOptions, Revision,
    Skip, Workspace,
};

use crate::{memory::ask_host, unusable};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    pub path: PathBuf,
    /// The keys and values of `tl`'s options for reading tables.
    options: Vec<(String, String)>,
    /// The paths of the files that came with the request.
    files: Vec<PathBuf>,
    /// If there is one, the files are on the host's disk.
    working_folder: Option<PathBuf>,
}

impl Source {
    pub fn workspace(&self, contents: Vec<Vec<u8>>) -> Workspace {
        let files: Arc<dyn FileSystem> = match &self.working_folder {
            Some(folder) => Arc::new(HostFiles { working_folder: folder.clone() }),
            None => Arc::new(MemoryFiles::from_iter(self.files.iter().zip(contents))),
        };
        Workspace::new(files, Audience::Command)
    }

    pub fn options(&self) -> Result<ReadOptions, Error> {
        let mut options = ReadOptions::default();
        for (key, value) in &self.options {
            options.import.set(key, value).map_err(unusable)?;
        }
        Ok(options)
    }
}

struct HostFiles {
    working_folder: PathBuf,
}

/// What the host knows of a path.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Status {
    File { size: u64, real: PathBuf },
    Folder,
    Unreadable(String),
}

impl HostFiles {
    fn ask(&self, question: &str, path: &Path) -> io::Result<Vec<u8>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "there is no such file");
        ask_host(&json!([question, self.working_folder.join(path)])).ok_or_else(missing)
    }

    fn status(&self, path: &Path) -> io::Result<Status> {
        Ok(serde_json::from_slice(&self.ask("status", path)?)?)
    }

    fn size(&self, path: &Path) -> io::Result<u64> {
        match self.status(path)? {
            Status::File { size, .. } => Ok(size),
            Status::Folder => Err(io::Error::other("it is not a file")),
            Status::Unreadable(cause) => Err(io::Error::other(cause)),
        }
    }
}

impl FileSystem for HostFiles {
    /// The host reads each file once.
    fn revision(&self, path: &Path) -> io::Result<Revision> {
        self.size(path).map(|_| Revision::default())
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content> {
        if self.size(path)? > most_bytes as u64 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.ask("read", path).map(Content::Bytes)
    }

    fn is_folder(&self, path: &Path) -> bool {
        matches!(self.status(path), Ok(Status::Folder))
    }

    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_> {
        let listed = self.ask("list", folder).ok();
        let below: Option<Vec<PathBuf>> = listed.and_then(|it| serde_json::from_slice(&it).ok());
        let folder = folder.to_owned();
        let paths = below.into_iter().flatten().map(move |path| folder.join(path));
        let paths = paths.filter(move |path| !skip(path, false));
        Box::new(paths.map(|path| Entry { path, kind: EntryKind::File }))
    }

    fn working_folder(&self) -> &Path {
        &self.working_folder
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        match self.status(path) {
            Ok(Status::File { real, .. }) => real,
            _ => self.absolute(path),
        }
    }
}
