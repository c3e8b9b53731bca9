//! How a workspace reaches files: on a disk, in an editor, or in memory.

use std::{
    io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

/// Differs whenever the content of its file does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(pub u64);

pub enum Content {
    /// As it was saved, in any encoding.
    Bytes(Vec<u8>),
    /// As an editor holds it. It will change again soon, so it is parsed incrementally.
    Edited(Arc<str>),
}

/// What a walk comes upon.
#[derive(Debug)]
pub struct Entry {
    pub path: PathBuf,
    pub kind: EntryKind,
}

#[derive(Debug)]
pub enum EntryKind {
    File,
    /// A symbolic link to nothing.
    DanglingLink,
    /// A folder that cannot be listed.
    Unreadable(io::Error),
}

/// Says of a path, and whether it is a folder, that a walk should pass over it.
pub type Skip = Box<dyn Fn(&Path, bool) -> bool + Send + Sync>;

pub trait FileSystem: Send + Sync {
    /// Fails unless there is a regular file at the path.
    fn revision(&self, path: &Path) -> io::Result<Revision>;

    /// Fails with [`io::ErrorKind::FileTooLarge`] rather than read more than `most_bytes`.
    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Content>;

    fn is_folder(&self, path: &Path) -> bool;

    /// All below the folder that is neither hidden nor ignored by Git, in the order of the names.
    fn walk(&self, folder: &Path, skip: Skip) -> Box<dyn Iterator<Item = Entry> + '_>;

    /// Where relative paths start.
    fn working_folder(&self) -> &Path;

    /// Where a file counts as standing. That differs from its name if it has no path of its own, as
    /// standard input and an unsaved document have not.
    fn locate(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// The same for all paths that lead to one file.
    fn real_path(&self, path: &Path) -> PathBuf {
        self.absolute(path)
    }

    /// The name by which the user knows a file that another one names.
    fn name_of(&self, path: &Path) -> PathBuf {
        // `link/..` is not where the link stands, so the short name must be shown to be right.
        let short = tidy(path);
        let is_same = short == path || self.real_path(&short) == self.real_path(path);
        if is_same { short } else { path.to_owned() }
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        tidy(&self.working_folder().join(self.locate(path)))
    }
}

impl dyn FileSystem {
    /// The absolute path of the folder that a file stands in.
    pub(crate) fn folder_of(&self, path: &Path) -> PathBuf {
        let mut folder = self.absolute(path);
        folder.pop();
        folder
    }

    /// How a message names a path: from the working folder, if it lies below that.
    pub(crate) fn shortened<'path>(&self, path: &'path Path) -> &'path Path {
        path.strip_prefix(self.working_folder()).unwrap_or(path)
    }
}

/// The path without `.`, and without each `..` that follows a name.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(component),
        }
    }
    tidy
}

/// The way from a folder to a path, with `/` between its parts. Both are absolute and tidy.
pub(crate) fn relative(folder: &Path, path: &Path) -> String {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    Vec::from_iter(up.chain(down)).join("/")
}

pub(crate) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
