//! A stream in any encoding, as UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};
use tl_formats::text;

use crate::{output, report::printable};

const BLOCK_BYTES: usize = 256 << 10;

pub struct Decoding {
    bytes: Box<dyn Read + Send>,
    name: String,
    block: Box<[u8]>,
    charset: Charset,
    is_at_start: bool,
}

enum Charset {
    /// All has been ASCII so far, which every code page reads alike.
    Unknown,
    Utf8,
    Other(Decoder),
}

impl Decoding {
    pub fn new(bytes: Box<dyn Read + Send>, name: &str) -> Self {
        let block = vec![0; BLOCK_BYTES].into();
        Self { bytes, name: name.to_owned(), block, charset: Charset::Unknown, is_at_start: true }
    }

    /// Adds what one read brings to `text`, and says whether the stream goes on. Bytes that are
    /// wrong in a UTF-8 stream stay as they are, and fail their record alone.
    pub fn read_into(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let count = loop {
            match self.bytes.read(&mut self.block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let mut block = &self.block[..count];
        let is_at_start = std::mem::take(&mut self.is_at_start);
        if let Some((encoding, length)) =
            Encoding::for_bom(block).filter(|_| is_at_start && !block.starts_with(b"\xFF\xFE\0\0"))
        {
            (self.charset, block) = (Charset::of(encoding), &block[length..]);
        } else if matches!(self.charset, Charset::Unknown)
            && (!block.is_ascii() || is_at_start && block.contains(&0))
        {
            self.charset = Charset::of(self.detect(block, is_at_start)?);
        }
        let Charset::Other(decoder) = &mut self.charset else {
            text.extend_from_slice(block);
            return Ok(count > 0);
        };
        let mut decoded =
            String::with_capacity(decoder.max_utf8_buffer_length(block.len()).unwrap_or(0));
        _ = decoder.decode_to_string(block, &mut decoded, count == 0);
        text.extend_from_slice(decoded.as_bytes());
        Ok(count > 0)
    }

    fn detect(&self, block: &[u8], is_at_start: bool) -> io::Result<&'static Encoding> {
        let is_utf8 = str::from_utf8(block).err().is_none_or(|error| error.error_len().is_none());
        if is_utf8 && !block.contains(&0) {
            return Ok(UTF_8);
        }
        // The block may end in the middle of a character.
        let samples = (0..4).filter_map(|cut| block.get(..block.len().checked_sub(cut)?));
        let found = samples.filter_map(|sample| text::decode(sample).ok()).next();
        match (found, text::decode(block)) {
            (Some(text::Decoded { encoding, .. }), _) if is_at_start || encoding.is_legacy() => {
                if encoding.is_legacy() {
                    let (name, encoding) = (printable(&self.name), encoding.name());
                    output::message(format_args!(
                        "note: `{name}` is not UTF-8, and is read as {encoding}"
                    ));
                }
                Ok(Encoding::for_label(encoding.name().as_bytes()).unwrap_or(UTF_8))
            }
            (None, Err(error @ (text::TextError::Binary | text::TextError::Utf32)))
                if is_at_start =>
            {
                Err(io::Error::other(error))
            }
            _ => Ok(UTF_8),
        }
    }
}

impl Charset {
    fn of(encoding: &'static Encoding) -> Self {
        if encoding == UTF_8 {
            Self::Utf8
        } else {
            Self::Other(encoding.new_decoder_without_bom_handling())
        }
    }
}
