//! Turns places in any file into the protocol's.

use std::{cell::RefCell, collections::HashMap, ops::Range, path::Path, sync::Arc};

use tl_formats::import::{Format, Origin};
use tl_ide::Place;
use tl_program::{Limits, Program, Source};
use tl_workspace::{ReadOptions, SourceFile, Workspace};
use tower_lsp_server::ls_types::{Location, Uri};

use super::{address, prelude, snapshot::Snapshot, text::Text};

pub(super) struct Places<'a> {
    snapshot: &'a Snapshot,
    workspace: Workspace,
    known: RefCell<HashMap<Arc<str>, Option<AddressedText>>>,
}

/// A file as its author sees it. The text of a workbook is empty.
#[derive(Clone)]
pub(super) struct AddressedText {
    pub(super) uri: Uri,
    pub(super) version: Option<i32>,
    pub(super) text: Text,
}

impl<'a> Places<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, workspace: snapshot.workspace(), known: RefCell::default() }
    }

    /// The file of a source. If it was imported, its text is not the source's.
    pub(super) fn file(&self, source: &Source) -> Option<AddressedText> {
        let is_tl = Format::of(&source.name).is_none();
        self.named(&source.name, is_tl.then(|| source.document.text()))
    }

    /// Where a place in a program's TL text came from.
    pub(super) fn location(&self, Place { source, range }: &Place) -> Option<Location> {
        let file = self.file(source)?;
        let bytes = match self.imported(&source.name) {
            Some(file) => original_bytes(&file, range.clone()),
            None => range.clone(),
        };
        Some(Location::new(file.uri, file.text.range(bytes)))
    }

    /// `text` saves reading a file that is not open.
    pub(super) fn named(&self, name: &Arc<str>, text: Option<&str>) -> Option<AddressedText> {
        let mut known = self.known.borrow_mut();
        known.entry(Arc::clone(name)).or_insert_with(|| self.address(name, text)).clone()
    }

    fn imported(&self, name: &str) -> Option<Arc<SourceFile>> {
        Format::of(name)?;
        self.workspace.open(Path::new(name), &ReadOptions::default()).ok()
    }

    fn address(&self, name: &str, text: Option<&str>) -> Option<AddressedText> {
        if let Some(open) = self.snapshot.documents.get(name) {
            let text = if Format::of(name).is_some() {
                open.text.as_imported()
            } else {
                open.text.clone()
            };
            return Some(AddressedText { uri: open.uri.clone(), version: open.version, text });
        }
        let text: Arc<str> = match (text, self.imported(name)) {
            (Some(text), _) => text.into(),
            (None, Some(file)) => file.original_text().into(),
            _ if name == Program::PRELUDE => {
                Program::of_text("").files().last()?.source.document.text().into()
            }
            _ => self.workspace.read_text(Path::new(name), &Limits::default()).unwrap_or_default(),
        };
        let uri = if name == Program::PRELUDE {
            prelude::copy_of(&text)
        } else {
            address::uri_named(name)
        };
        let text = Text::new(&text, self.snapshot.client_support.encoding);
        Some(AddressedText { uri: uri?, version: None, text })
    }
}

/// The bytes of the file itself that these bytes of its TL text were made from.
pub(super) fn original_bytes(file: &SourceFile, bytes: Range<usize>) -> Range<usize> {
    match file.import.as_ref().map(|import| import.map.origin(bytes.start)) {
        None => bytes,
        Some(Origin::Text(bytes)) => bytes,
        Some(Origin::Cell(_)) => 0..0,
    }
}
