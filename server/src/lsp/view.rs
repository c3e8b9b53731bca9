//! What a request about one file works with.

use std::{cell::RefCell, collections::HashMap, sync::Arc};

use tl_ide::{Analyzer, Cancelled, Place, Workspace};
use tl_program::{FileId, Finding, LoadError, Loader, Program, Source};
use tower_lsp_server::ls_types::{Location, Position, Uri};

use super::{
    address,
    capabilities::ClientSupport,
    file::File,
    loader::SnapshotLoader,
    prelude,
    snapshot::{Build, Snapshot},
    text::Text,
    worker::Cancel,
};

pub(super) struct View<'a> {
    pub(super) file: &'a File,
    pub(super) text: &'a Text,
    pub(super) program: &'a Program,
    pub(super) analyzer: &'a Analyzer,
    pub(super) client_support: ClientSupport,
    pub(super) cancel: &'a Cancel,
    pub(super) places: Places<'a>,
    snapshot: &'a Snapshot,
    build: &'a Build,
}

impl<'a> View<'a> {
    /// Fails for a file that is too large to have a program.
    pub(super) fn new(
        snapshot: &'a Snapshot,
        file: &'a File,
        build: &'a Build,
        cancel: &'a Cancel,
    ) -> Result<Self, &'a LoadError> {
        Ok(Self {
            file,
            text: &file.text,
            program: build.program.as_ref()?,
            analyzer: &file.kept.analyzer,
            client_support: snapshot.client_support,
            cancel,
            places: Places::new(snapshot),
            snapshot,
            build,
        })
    }

    pub(super) fn offset(&self, position: Position) -> usize {
        self.text.offset(position)
    }

    pub(super) fn source(&self) -> &'a Source {
        &self.program.file(FileId::ROOT).source
    }

    /// The file's findings, as `tl.toml` has them.
    pub(super) fn findings(&self) -> Result<&'a [Finding], Cancelled> {
        if let Some(findings) = self.build.findings.get() {
            return Ok(findings);
        }
        let (settings, name) = (&self.build.settings, &self.file.name);
        let is_excluded = address::path_named(name).is_some_and(|it| settings.excludes(it, false));
        if is_excluded || prelude::is_copy(name) {
            return Ok(&[]);
        }
        let with_severity = |finding: Finding| {
            Some(Finding {
                severity: settings.severity(finding.code, finding.severity)?,
                ..finding
            })
        };
        let found = self.analyzer.findings(self.program, self.cancel.flag())?;
        Ok(self
            .build
            .findings
            .get_or_init(|| found.into_iter().filter_map(with_severity).collect()))
    }
}

impl Workspace for View<'_> {
    fn programs_seeing(&self, name: &str) -> Vec<Program> {
        self.snapshot.programs_seeing(name, self.cancel)
    }
}

impl Loader for View<'_> {
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError> {
        SnapshotLoader::new(self.snapshot, self.program.limits(), self.file).load(from, path)
    }
}

/// Turns places in any file into the protocol's.
pub(super) struct Places<'a> {
    snapshot: &'a Snapshot,
    known: RefCell<HashMap<Arc<str>, Option<AddressedText>>>,
}

#[derive(Clone)]
pub(super) struct AddressedText {
    pub(super) uri: Uri,
    pub(super) version: Option<i32>,
    pub(super) text: Text,
}

impl<'a> Places<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, known: RefCell::default() }
    }

    pub(super) fn file(&self, source: &Source) -> Option<AddressedText> {
        let mut known = self.known.borrow_mut();
        known.entry(source.name.clone()).or_insert_with(|| self.address(source)).clone()
    }

    pub(super) fn location(&self, place: &Place) -> Option<Location> {
        let file = self.file(&place.source)?;
        Some(Location::new(file.uri, file.text.range(place.range.clone())))
    }

    fn address(&self, source: &Source) -> Option<AddressedText> {
        if let Some(open) = self.snapshot.documents.get(&source.name) {
            let (uri, text) = (open.uri.clone(), open.text.clone());
            return Some(AddressedText { uri, version: open.version, text });
        }
        let text = source.document.text();
        let uri = match &*source.name {
            Program::PRELUDE => prelude::copy_of(text),
            name => address::uri_named(name),
        };
        Some(AddressedText {
            uri: uri?,
            version: None,
            text: Text::new(text, self.snapshot.client_support.encoding),
        })
    }
}
