//! A stream in any encoding, as UTF-8.
//!
//! A byte-order mark or `--encoding` settles the whole stream. Otherwise each line is judged on
//! its own, because files of records are often joined from several sources.

mod code_page;

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};
use memchr::memrchr2;
use tl_formats::text::{self, TextError};

use self::code_page::{CodePage, lines};
use crate::{output, report::printable};

const BLOCK_BYTES: usize = 256 << 10;

pub struct Decoding {
    bytes: Box<dyn Read + Send>,
    name: String,
    /// `None` until the first bytes have come.
    charset: Option<Charset>,
    given: Option<&'static Encoding>,
    block: Box<[u8]>,
    /// The start of a line whose end has not come yet.
    pending: Vec<u8>,
    longest_line: usize,
    noted: Option<&'static Encoding>,
}

enum Charset {
    Utf8,
    Other(Decoder),
    /// UTF-8, but for the lines that are not.
    ByLine(CodePage),
}

impl Decoding {
    pub fn new(
        bytes: Box<dyn Read + Send>,
        name: &str,
        given: Option<&'static Encoding>,
        longest_line: usize,
    ) -> Self {
        Self {
            bytes,
            name: name.to_owned(),
            charset: None,
            given,
            block: vec![0; BLOCK_BYTES].into(),
            pending: Vec::new(),
            longest_line,
            noted: None,
        }
    }

    /// Adds what one read brings to `text`, and says whether the stream goes on. A line that
    /// cannot be decoded stays as it is, and fails its record alone.
    pub fn read_into(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let count = loop {
            match self.bytes.read(&mut self.block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let mut block = &self.block[..count];
        let charset = match &mut self.charset {
            Some(charset) => charset,
            unknown => unknown.insert(Charset::at_start(&mut block, self.given)?),
        };
        match charset {
            Charset::Utf8 => text.extend_from_slice(block),
            Charset::Other(decoder) => {
                let room = decoder.max_utf8_buffer_length(block.len()).unwrap_or(0);
                let mut decoded = String::with_capacity(room);
                _ = decoder.decode_to_string(block, &mut decoded, count == 0);
                text.extend_from_slice(decoded.as_bytes());
            }
            Charset::ByLine(code_page) => {
                let whole = match memrchr2(b'\n', b'\r', block) {
                    Some(end) => end + 1,
                    None if count == 0 || self.pending.len() > self.longest_line => block.len(),
                    None => {
                        self.pending.extend_from_slice(block);
                        return Ok(true);
                    }
                };
                self.pending.extend_from_slice(&block[..whole]);
                let used = code_page.decode(&self.pending, text);
                self.pending.clear();
                self.pending.extend_from_slice(&block[whole..]);
                if let Some(used) = used.filter(|&used| self.noted.replace(used) != Some(used)) {
                    output::message(format_args!(
                        "note: the lines of `{}` that are not UTF-8 are read as {}; `--encoding` names another",
                        printable(&self.name),
                        used.name()
                    ));
                }
            }
        }
        Ok(count > 0)
    }
}

impl Charset {
    /// Takes any byte-order mark off `block`.
    fn at_start(block: &mut &[u8], given: Option<&'static Encoding>) -> io::Result<Self> {
        if let Some((encoding, length)) =
            Encoding::for_bom(block).filter(|_| !block.starts_with(b"\xFF\xFE\0\0"))
        {
            *block = &block[length..];
            return Ok(Self::of(encoding));
        }
        if let Some(encoding) = given {
            return Ok(Self::of(encoding));
        }
        if !block.contains(&0) {
            return Ok(Self::ByLine(CodePage::default()));
        }
        // The block may end in the middle of a character.
        let mut samples = (0..4).filter_map(|cut| block.get(..block.len().checked_sub(cut)?));
        let found = samples.find_map(|sample| text::decode(sample).ok());
        let encoding = found.and_then(|text| Encoding::for_label(text.encoding.name().as_bytes()));
        match (encoding, text::decode(block)) {
            (_, Err(error @ TextError::Utf32)) => Err(io::Error::other(error)),
            (Some(utf16), _) if !utf16.is_ascii_compatible() => Ok(Self::of(utf16)),
            (_, Err(error @ TextError::Binary)) if is_binary(block) => Err(io::Error::other(error)),
            _ => Ok(Self::ByLine(CodePage::default())),
        }
    }

    fn of(encoding: &'static Encoding) -> Self {
        if encoding == UTF_8 {
            Self::Utf8
        } else {
            Self::Other(encoding.new_decoder_without_bom_handling())
        }
    }
}

/// Control characters in a few lines are damage to those records; in most, the file is no text.
fn is_binary(block: &[u8]) -> bool {
    let has_control = |line: &&[u8]| line.iter().any(|byte| matches!(byte, ..0x09 | 0x0E..0x20));
    let filled = || lines(block).filter(|line| line.len() > 1);
    filled().filter(has_control).count() * 2 > filled().count()
}

/// Reads the value of `--encoding`.
pub fn encoding_named(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("write a name such as utf-8, windows-1252, windows-1250 or shift_jis")
}
