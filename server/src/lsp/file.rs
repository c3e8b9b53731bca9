//! One version of a file, open or on disk, and the work that is kept for the next.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
};

use tl_ide::Analyzer;
use tl_program::{Limits, LoadError, Source};
use tl_syntax::Document;
use tower_lsp_server::ls_types::Uri;

use super::{address, lock, snapshot::Build, text::Text, worker::WorkPermits};

pub(super) struct File {
    pub(super) name: Arc<str>,
    pub(super) uri: Uri,
    /// The client's number for an open document.
    pub(super) version: Option<i32>,
    /// Tells this version from every other, of any file.
    pub(super) serial: u64,
    pub(super) text: Text,
    contents: OnceLock<Arc<str>>,
    /// A `program-bytes` that it is known to fit. A used file is asked for at every request.
    admitted_within: OnceLock<usize>,
    source: OnceLock<Source>,
    real_path: OnceLock<PathBuf>,
    pub(super) kept: Arc<FileCache>,
}

/// What all versions of a file share.
#[derive(Default)]
pub(super) struct FileCache {
    parsed: Mutex<Option<Arc<Document>>>,
    pub(super) build: Mutex<Option<Arc<Build>>>,
    pub(super) analyzer: Analyzer,
    pub(super) permits: WorkPermits,
}

impl File {
    pub(super) fn new(name: Arc<str>, uri: Uri, version: Option<i32>, text: Text) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        let (contents, admitted_within, source, real_path, kept) = Default::default();
        Self {
            name,
            uri,
            version,
            serial,
            text,
            contents,
            admitted_within,
            source,
            real_path,
            kept,
        }
    }

    pub(super) fn next(&self, version: Option<i32>, text: Text) -> Self {
        let kept = Arc::clone(&self.kept);
        Self { kept, ..Self::new(self.name.clone(), self.uri.clone(), version, text) }
    }

    pub(super) fn real_path(&self) -> Option<&Path> {
        let path = address::path_named(&self.name)?;
        Some(self.real_path.get_or_init(|| address::real(path)))
    }

    /// Whether it may be parsed, or the limit that it exceeds.
    pub(super) fn admit(&self, limits: &Limits) -> Result<(), LoadError> {
        if self.text.len() > limits.file_bytes {
            return Err(LoadError::TooLarge(limits.file_bytes));
        }
        if self.admitted_within.get().is_none_or(|&bytes| limits.program_bytes < bytes) {
            limits.admit(self.contents())?;
            self.admitted_within.get_or_init(|| limits.program_bytes);
        }
        Ok(())
    }

    fn contents(&self) -> &Arc<str> {
        self.contents.get_or_init(|| self.text.contents().into())
    }

    /// Parses the text when it is first needed, so that a version nobody reads costs nothing.
    pub(super) fn source(&self) -> &Source {
        self.source.get_or_init(|| {
            let last = lock(&self.kept.parsed).clone();
            let document = Arc::new(match last {
                Some(last) => last.reparse(Arc::clone(self.contents())),
                None => Document::parse_for_editing(Arc::clone(self.contents())),
            });
            *lock(&self.kept.parsed) = Some(Arc::clone(&document));
            Source { name: self.name.clone(), document }
        })
    }
}
