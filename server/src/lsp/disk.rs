//! The revisions of the files that are not open. Each use asks the disk whether a file has changed,
//! so nothing depends on a client that watches files.

use std::{
    collections::HashMap,
    fs::File,
    hash::{DefaultHasher, Hasher},
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    sync::Mutex,
    time::SystemTime,
};

use tl_workspace::Revision;

use super::lock;
use crate::disk;

/// A revision is a hash of the content, so saving the same text again changes nothing.
#[derive(Default)]
pub(super) struct Disk(Mutex<HashMap<PathBuf, (Stamp, Revision)>>);

type Stamp = (Option<SystemTime>, u64);

impl Disk {
    pub(super) fn revision(&self, path: &Path) -> io::Result<Revision> {
        let metadata = disk::metadata(path)?;
        let stamp = (metadata.modified().ok(), metadata.len());
        if let Some(&(_, revision)) = lock(&self.0).get(path).filter(|known| known.0 == stamp) {
            return Ok(revision);
        }
        let revision = hash_of(path, metadata.len())?;
        // A file that was written a moment ago can be written again and keep its time.
        let is_recent = |time: SystemTime| time.elapsed().is_ok_and(|age| age.as_secs() < 2);
        if !stamp.0.is_none_or(is_recent) {
            lock(&self.0).insert(path.to_owned(), (stamp, revision));
        }
        Ok(revision)
    }

    /// For a change that the client reports, which may have kept the file's time and size.
    pub(super) fn distrust(&self, path: &Path) {
        lock(&self.0).remove(path);
    }
}

fn hash_of(path: &Path, size: u64) -> io::Result<Revision> {
    /// No limit admits a larger file.
    const MOST_BYTES: u64 = 1 << 30;
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(size);
    let mut reader =
        BufReader::new(File::open(path)?.take(if size > MOST_BYTES { 0 } else { size }));
    while let bytes @ [_, ..] = reader.fill_buf()? {
        let length = bytes.len();
        hasher.write(bytes);
        reader.consume(length);
    }
    Ok(Revision(hasher.finish()))
}
