//! The records of an `.xls` stream, and the texts that run on from one into the next.

use encoding_rs::Encoding;

use crate::import::sheet::workbook::binary::{Run, number};

const CONTINUE: usize = 0x3C;

#[derive(Clone, Copy)]
pub(super) struct Record<'stream> {
    pub kind: usize,
    pub body: &'stream [u8],
    /// The stream after it.
    rest: &'stream [u8],
}

/// They end where the stream does, or is cut short.
pub(super) fn records(stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::successors(Record::first_of(stream), |record| Record::first_of(record.rest))
}

impl<'stream> Record<'stream> {
    fn first_of(stream: &'stream [u8]) -> Option<Self> {
        let (body, rest) = stream.get(4..)?.split_at_checked(number(stream, 2, 2)?)?;
        Some(Self { kind: number(stream, 0, 2)?, body, rest })
    }

    pub fn reader(self, start: usize) -> Option<Reader<'stream>> {
        Some(Reader(Self { body: self.body.get(start..)?, ..self }))
    }
}

/// Reads a record, and on through those that continue it.
pub(super) struct Reader<'stream>(Record<'stream>);

impl Reader<'_> {
    fn byte(&mut self) -> Option<u8> {
        while self.0.body.is_empty() {
            self.0 = Record::first_of(self.0.rest).filter(|next| next.kind == CONTINUE)?;
        }
        self.0.body.split_off_first().copied()
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        (0..size)
            .try_fold(0, |number, place| Some(number | usize::from(self.byte()?) << (8 * place)))
    }

    pub fn plain_text(
        &mut self,
        length_bytes: usize,
        encoding: Option<&'static Encoding>,
    ) -> Option<String> {
        Some(String::from_utf16_lossy(&self.text(length_bytes, encoding)?.0))
    }

    /// A text in UTF-16, and its runs. One in an `encoding` is only a length and bytes.
    pub fn text(
        &mut self,
        length_bytes: usize,
        encoding: Option<&'static Encoding>,
    ) -> Option<(Vec<u16>, Vec<Run>)> {
        let length = self.number(length_bytes)?;
        if let Some(encoding) = encoding {
            let bytes = (0..length).map(|_| self.byte()).collect::<Option<Vec<_>>>()?;
            let (text, _) = encoding.decode_without_bom_handling(&bytes);
            return Some((text.encode_utf16().collect(), Vec::new()));
        }
        // Some writers end an empty text at its length.
        let flags = self.number(1).or((length == 0).then_some(0))?;
        let runs = self.number(if flags & 8 != 0 { 2 } else { 0 })?;
        let readings = self.number(if flags & 4 != 0 { 4 } else { 0 })?;
        let (mut units, mut size) = (Vec::new(), 1 + flags % 2);
        for _ in 0..length {
            // A text that goes on in the next record states the size of its characters again.
            if self.0.body.is_empty() {
                size = 1 + self.number(1)? % 2;
            }
            units.push(self.number(size)? as u16);
        }
        let runs = (0..runs).map(|_| self.number(2).zip(self.number(2))).collect::<Option<_>>()?;
        (0..readings).try_for_each(|_| self.byte().map(drop))?;
        Some((units, runs))
    }
}

/// The encoding that Windows knows by this number.
pub(super) fn code_page(number: usize) -> &'static Encoding {
    let label = match number {
        932 => "shift_jis".to_owned(),
        936 => "gbk".to_owned(),
        950 => "big5".to_owned(),
        10_000 | 32_768 => "macintosh".to_owned(),
        _ => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(encoding_rs::WINDOWS_1252)
}
