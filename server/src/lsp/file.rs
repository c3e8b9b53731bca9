//! One version of a document.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
};

use tower_lsp_server::ls_types::Uri;

use super::{address, text::Text, worker::WorkPermits};
use crate::disk;

pub(super) struct File {
    pub(super) name: Arc<str>,
    pub(super) uri: Uri,
    /// The client's number for an open document.
    pub(super) version: Option<i32>,
    /// Tells this version from every other, of any file.
    pub(super) serial: u64,
    pub(super) text: Text,
    /// Shared by all versions.
    pub(super) permits: Arc<WorkPermits>,
    real_path: OnceLock<PathBuf>,
}

impl File {
    pub(super) fn new(name: Arc<str>, uri: Uri, version: Option<i32>, text: Text) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        let (permits, real_path) = Default::default();
        Self { name, uri, version, serial, text, permits, real_path }
    }

    pub(super) fn next(&self, version: Option<i32>, text: Text) -> Self {
        let permits = Arc::clone(&self.permits);
        Self { permits, ..Self::new(self.name.clone(), self.uri.clone(), version, text) }
    }

    pub(super) fn real_path(&self) -> Option<&Path> {
        let path = address::path_named(&self.name)?;
        Some(self.real_path.get_or_init(|| disk::real_path(path)))
    }
}
