//! Replaces a file's content all at once, by renaming a finished copy over it.

use std::{
    fs::{self, OpenOptions},
    io::{self, Write},
    path::Path,
};

use super::signals::uninterrupted;
use crate::failure::Failure;

/// Makes a new file, or replaces one.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let written = if path.exists() { replace(path, bytes) } else { fs::write(path, bytes) };
    written.map_err(|error| Failure::cannot("write", &path.to_string_lossy(), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = path.canonicalize()?;
    let metadata = target.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    // A rename asks only the folder's leave.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    OpenOptions::new().write(true).open(&target)?;

    uninterrupted(|| {
        let folder = target.parent().unwrap_or(&target);
        let mut copy = tempfile::Builder::new().prefix(".tl-").tempfile_in(folder)?;
        copy.as_file_mut().write_all(bytes)?;
        keep_owner(copy.as_file(), &metadata);
        copy.as_file().set_permissions(metadata.permissions())?;
        copy.as_file().sync_all()?;
        copy.persist(&target).map(drop).map_err(|failure| failure.error)
    })
}

/// Only root may give a file away, but its group can often be kept.
#[cfg(unix)]
fn keep_owner(copy: &fs::File, original: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};

    let group = Some(original.gid());
    let _ = fchown(copy, Some(original.uid()), group).or_else(|_| fchown(copy, None, group));
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &fs::Metadata) {}
