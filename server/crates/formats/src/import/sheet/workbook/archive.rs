//! The zip archive of an `.xlsx`, `.xlsb` or `.ods` workbook.

use std::io::{Cursor, Read};

use roxmltree::Node;
use rustc_hash::FxHashMap;
use tl_program::Limits;
use zip::ZipArchive;

use super::unreadable;
use crate::import::{ImportFinding, Origin, xml};

/// A workbook's package, which is measured as unpacked.
pub(super) struct Archive<'bytes> {
    zip: ZipArchive<Cursor<&'bytes [u8]>>,
    /// The index of each part, by its [`canonical`] name.
    parts: FxHashMap<String, usize>,
    limit: usize,
    /// The sizes that a package states may be false, so what comes out is counted too.
    unpacked: usize,
}

impl<'bytes> Archive<'bytes> {
    pub fn open(bytes: &'bytes [u8], limits: &Limits) -> Result<Self, ImportFinding> {
        let mut zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|_| unreadable("it is no zip archive, or is cut short"))?;
        let (mut parts, mut stated) = (FxHashMap::default(), 0u64);
        for index in 0..zip.len() {
            let Ok(part) = zip.by_index_raw(index) else { continue };
            stated = stated.saturating_add(part.size());
            parts.insert(canonical(&String::from_utf8_lossy(part.name_raw())), index);
        }
        let archive = Self { zip, parts, limit: limits.file_bytes, unpacked: 0 };
        if stated > archive.limit as u64 {
            return Err(archive.too_large());
        }
        Ok(archive)
    }

    pub fn has(&self, part: &str) -> bool {
        self.parts.contains_key(&canonical(part))
    }

    pub fn bytes(&mut self, part: &str) -> Result<Vec<u8>, ImportFinding> {
        let mut bytes = Vec::new();
        let room = (self.limit - self.unpacked) as u64;
        let index = self.parts.get(&canonical(part));
        let index = *index.ok_or_else(|| unreadable(&format!("its part {part} is missing")))?;
        let file = self.zip.by_index(index).map_err(|error| damaged(part, error))?;
        file.take(room + 1).read_to_end(&mut bytes).map_err(|error| damaged(part, error))?;
        self.unpacked += bytes.len();
        if self.unpacked > self.limit { Err(self.too_large()) } else { Ok(bytes) }
    }

    /// What `read` makes of the root element of a part.
    pub fn parse<T>(
        &mut self,
        part: &str,
        read: impl for<'xml> FnOnce(Node<'xml, 'xml>) -> Result<T, ImportFinding>,
    ) -> Result<T, ImportFinding> {
        let text =
            crate::text::decode(&self.bytes(part)?).map_err(|error| damaged(part, error))?.text;
        read(xml::parse(&text).map_err(|finding| damaged(part, finding.message))?.root_element())
    }

    fn too_large(&self) -> ImportFinding {
        let what = "unpacked, this workbook has too many bytes";
        ImportFinding::limit(Origin::START, what, self.limit, "file-bytes")
    }
}

fn damaged(part: &str, why: impl std::fmt::Display) -> ImportFinding {
    unreadable(&format!("in its part {part}, {why}"))
}

/// Writers differ in the case of a part's name, its slashes, its escapes and its `..` steps.
fn canonical(path: &str) -> String {
    let path = path.to_lowercase().replace("%20", " ");
    let mut steps = Vec::new();
    for step in path.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}
