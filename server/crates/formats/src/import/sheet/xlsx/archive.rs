use std::io::{Cursor, Read};

use roxmltree::Node;
use tl_program::Limits;
use zip::ZipArchive;

use crate::import::{ImportFinding, Origin, xml};

/// A workbook's package, which is measured as unpacked.
pub(super) struct Archive<'bytes> {
    zip: ZipArchive<Cursor<&'bytes [u8]>>,
    limit: usize,
    /// The sizes that a package states may be false, so what comes out is counted too.
    unpacked: usize,
}

const SAVE_AS: &str = "save it as an Excel workbook (.xlsx), without a password";

impl<'bytes> Archive<'bytes> {
    pub fn open(bytes: &'bytes [u8], limits: &Limits) -> Result<Self, ImportFinding> {
        if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(unreadable("it is in the old .xls format, or has a password"));
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes))
            .map_err(|_| unreadable("it is no zip archive, or is cut short"))?;
        let sizes =
            (0..zip.len()).map(|index| zip.by_index_raw(index).map_or(0, |part| part.size()));
        let stated = sizes.fold(0, u64::saturating_add);
        let archive = Self { zip, limit: limits.file_bytes, unpacked: 0 };
        if stated > archive.limit as u64 {
            return Err(archive.too_large());
        }
        if archive.has("content.xml") || archive.has("xl/workbook.bin") {
            return Err(unreadable("it is an OpenDocument or a binary workbook"));
        }
        Ok(archive)
    }

    pub fn has(&self, part: &str) -> bool {
        self.zip.index_for_name(part).is_some()
    }

    /// What `read` makes of the root element of a part.
    pub fn parse<T>(
        &mut self,
        part: &str,
        read: impl for<'xml> FnOnce(Node<'xml, 'xml>) -> Result<T, ImportFinding>,
    ) -> Result<T, ImportFinding> {
        let damaged =
            |why: &dyn std::fmt::Display| unreadable(&format!("in its part {part}, {why}"));
        let mut bytes = Vec::new();
        let room = (self.limit - self.unpacked) as u64;
        let file = self.zip.by_name(part).map_err(|error| damaged(&error))?;
        file.take(room + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        self.unpacked += bytes.len();
        if self.unpacked > self.limit {
            return Err(self.too_large());
        }
        let text = crate::text::decode(&bytes).map_err(|error| damaged(&error))?.text;
        drop(bytes);
        read(xml::parse(&text).map_err(|finding| damaged(&finding.message))?.root_element())
    }

    fn too_large(&self) -> ImportFinding {
        let what = "unpacked, this workbook has too many bytes";
        ImportFinding::limit(Origin::START, what, self.limit, "file-bytes")
    }
}

fn unreadable(why: &str) -> ImportFinding {
    ImportFinding::error(Origin::START, format!("this workbook cannot be read: {why}"))
        .with_help(SAVE_AS)
}
