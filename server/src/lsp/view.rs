//! What a request about one file works with.

use std::{ops, sync::Arc};

use tl_formats::edit::Original;
use tl_ide::Workspace;
use tl_program::{Finding, LoadError, Loader, Program, Source};
use tl_workspace::{Analyzer, Build, Cancelled, Locator};
use tower_lsp_server::ls_types::{Position, Range};

use super::{
    capabilities::ClientSupport,
    places::{AddressedText, Places, original_bytes},
    prelude,
    snapshot::Snapshot,
    text::Text,
    worker::Cancel,
};

pub(super) struct View<'a> {
    pub(super) build: &'a Build,
    pub(super) program: &'a Program,
    pub(super) analyzer: &'a Analyzer,
    pub(super) locator: Locator<'a>,
    pub(super) file: &'a AddressedText,
    /// As its author sees it: of an imported file, the original and not the program's TL.
    pub(super) text: &'a Text,
    pub(super) client_support: ClientSupport,
    pub(super) cancel: &'a Cancel,
    pub(super) places: Places<'a>,
    snapshot: &'a Snapshot,
}

impl<'a> View<'a> {
    /// Lets `answer` see the file of this name, if it holds rules and has a program.
    pub(super) fn with<T>(
        snapshot: &Snapshot,
        name: &Arc<str>,
        cancel: &Cancel,
        answer: impl FnOnce(&View<'_>) -> T,
    ) -> Option<T> {
        let (build, places) = (snapshot.build(name)?, Places::new(snapshot));
        let file = places.file(&build.file.source)?;
        Some(answer(&View {
            build: &build,
            program: &build.program,
            analyzer: &build.analyzer,
            locator: build.locator(),
            file: &file,
            text: &file.text,
            client_support: snapshot.client_support,
            cancel,
            places,
            snapshot,
        }))
    }

    /// In [`Self::text`].
    pub(super) fn offset(&self, position: Position) -> usize {
        self.text.offset(position)
    }

    /// Where these bytes of the program's TL text stand in the file.
    pub(super) fn range_of(&self, bytes: ops::Range<usize>) -> Range {
        self.text.range(original_bytes(&self.build.file, bytes))
    }

    /// `None` for a file of TL.
    pub(super) fn original(&self) -> Option<Original<'a>> {
        tl_ide::original_of(&self.build.file)
    }

    pub(super) fn source(&self) -> &'a Source {
        &self.build.file.source
    }

    /// The file's findings, as `tl.toml` has them.
    pub(super) fn findings(&self) -> Result<&'a [Finding], Cancelled> {
        if prelude::is_copy(self.build.file.name()) {
            return Ok(&[]);
        }
        self.build.findings(self.cancel.flag())
    }
}

impl Workspace for View<'_> {
    fn programs_seeing(&self, name: &str) -> Vec<Program> {
        self.snapshot.programs_seeing(name, self.cancel)
    }
}

impl Loader for View<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        self.snapshot.workspace().loader(&self.build.file).load(from, path)
    }
}
