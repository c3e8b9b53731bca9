//! The machine's own files, as the command line and the server both see them.

use std::{
    fs::{File, Metadata},
    io::{self, Read},
    path::{Path, PathBuf},
};

use ignore::WalkBuilder;
use tl_workspace::{Entry, EntryKind, Skip, cause_of, tidy};

/// Fails for what is no regular file, such as a folder or a pipe.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    let metadata = Some(path.metadata()?).filter(Metadata::is_file);
    metadata.ok_or_else(|| io::Error::other("it is not a file"))
}

pub fn read(path: &Path, most_bytes: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    match usize::try_from(file.metadata()?.len()) {
        Ok(size) if size <= most_bytes => read_into(Vec::with_capacity(size), file, most_bytes),
        _ => Err(io::ErrorKind::FileTooLarge.into()),
    }
}

/// A pipe or a device does not tell its size.
pub fn read_into(mut bytes: Vec<u8>, from: impl Read, most_bytes: usize) -> io::Result<Vec<u8>> {
    from.take((most_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() > most_bytes { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

/// The path without symbolic links. The file need not exist: a document may not be saved yet.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| in_real_folder(path))
}

/// The path without symbolic links among its folders.
pub fn in_real_folder(path: &Path) -> PathBuf {
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolved().unwrap_or_else(|| tidy(path))
}

/// Heeds `.gitignore`: in a repository only up to its root, as Git does.
pub fn walk(folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry>> {
    let has_repository = |folder: PathBuf| folder.ancestors().any(|it| it.join(".git").exists());
    let is_folder = |entry: &ignore::DirEntry| entry.file_type().is_some_and(|kind| kind.is_dir());
    let entries = WalkBuilder::new(folder)
        .require_git(folder.canonicalize().is_ok_and(has_repository))
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| !skip(entry.path(), is_folder(entry)))
        .build();
    let folder = folder.to_owned();
    Box::new(entries.filter_map(move |entry| match entry {
        Ok(entry) => Some(Entry { kind: kind_of(&entry)?, path: entry.into_path() }),
        Err(error) => {
            let kind = EntryKind::Unreadable(io::Error::other(cause_of(error.io_error()?)));
            let path = if let ignore::Error::WithPath { path, .. } = error {
                path
            } else {
                folder.clone()
            };
            Some(Entry { path, kind })
        }
    }))
}

fn kind_of(entry: &ignore::DirEntry) -> Option<EntryKind> {
    if !entry.path_is_symlink() {
        return entry.file_type()?.is_file().then_some(EntryKind::File);
    }
    match entry.path().metadata() {
        Ok(target) => target.is_file().then_some(EntryKind::File),
        Err(_) => Some(EntryKind::DanglingLink),
    }
}
