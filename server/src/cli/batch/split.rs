//! Cuts a stream into records, holding only a block of it at a time.

use std::ops::Range;

use memchr::{memchr, memchr2};
use tl_workspace::records::quotes::{self, Lines};

use super::decode::Decoding;
use crate::{failure::Failure, output, report::printable};

pub struct Splitter {
    stream: Decoding,
    name: String,
    /// No record may be longer.
    limit: usize,
    /// With one, line ends may stand between CSV's quotes, and a row of empty cells is blank.
    delimiter: Option<u8>,
    /// How many cells the header has.
    width: usize,
    has_noted_quote: bool,
    text: Vec<u8>,
    position: usize,
    has_more: bool,
    /// The last line ended with a CR, so an LF belongs to it.
    is_after_cr: bool,
    line: usize,
    count: usize,
}

/// Some records in a row.
#[derive(Default)]
pub struct Chunk {
    pub text: Vec<u8>,
    pub records: Vec<Record>,
}

#[derive(Clone, Debug)]
pub struct Record {
    /// `None` if it is longer than the limit.
    pub bytes: Option<Range<usize>>,
    /// Both count from 1.
    pub number: usize,
    pub line: usize,
}

/// A quote that stays open for longer was a typo: it must not swallow the records after it.
const LONGEST_QUOTE: usize = 1 << 20;

impl Splitter {
    pub fn new(stream: Decoding, name: &str, limit: usize) -> Self {
        let (name, text) = (name.to_owned(), Vec::new());
        Self {
            stream,
            name,
            limit,
            delimiter: None,
            width: 0,
            has_noted_quote: false,
            text,
            position: 0,
            has_more: true,
            is_after_cr: false,
            line: 1,
            count: 0,
        }
    }

    /// What is at hand, after waiting for no more than one line with something on it.
    pub fn start(&mut self) -> Result<String, Failure> {
        let has_line = |text: &[u8]| memchr2(b'\n', b'\r', text.trim_ascii_start()).is_some();
        while self.has_more && self.rest().len() < LONGEST_QUOTE && !has_line(self.rest()) {
            self.read()?;
        }
        Ok(String::from_utf8_lossy(self.rest()).into_owned())
    }

    /// What was taken so far was a header with `width` cells, and any title above it.
    pub fn start_rows(&mut self, delimiter: u8, width: usize) {
        (self.delimiter, self.width, self.count) = (Some(delimiter), width, 0);
    }

    /// Fills `chunk` with records of about `wanted` bytes in all; with none only at the end. It
    /// waits only for the first, so whoever sends one record gets its answer.
    pub fn take(&mut self, wanted: usize, chunk: &mut Chunk) -> Result<(), Failure> {
        chunk.text.clear();
        chunk.records.clear();
        while chunk.text.len() < wanted {
            if self.is_after_cr && !self.rest().is_empty() {
                self.position += usize::from(self.rest()[0] == b'\n');
                self.is_after_cr = false;
            }
            match self.record_end() {
                Some((length, lines)) => self.accept(length, lines, chunk),
                None if !chunk.records.is_empty() || !self.has_more => break,
                None if self.rest().len() > self.limit => self.skip_line(chunk)?,
                None => self.read_on()?,
            }
        }
        Ok(())
    }

    fn rest(&self) -> &[u8] {
        &self.text[self.position..]
    }

    /// The length of the next record without its line end, and its lines; if it is all at hand.
    fn record_end(&mut self) -> Option<(usize, usize)> {
        let rest = self.rest();
        let last = || (!self.has_more && !rest.is_empty()).then_some(rest.len());
        let first_line = memchr2(b'\n', b'\r', rest).or_else(last)?;
        let Some(delimiter) =
            self.delimiter.filter(|_| memchr(b'"', &rest[..first_line]).is_some())
        else {
            return Some((first_line, 1));
        };
        let length = match quotes::record_end(rest, delimiter) {
            Ok(Some(length)) => length,
            Ok(None) => last()?,
            Err(open) if self.has_more && rest.len() - open < LONGEST_QUOTE => return None,
            Err(_) => first_line,
        };
        if length == first_line {
            return Some((first_line, 1));
        }
        let lines = 1 + line_ends(&rest[..length]);
        match quotes::judge_lines(&rest[..length], delimiter, self.width) {
            Lines::SeveralRecords => return Some((first_line, 1)),
            Lines::Doubtful if !std::mem::replace(&mut self.has_noted_quote, true) => {
                output::message(format_args!(
                    "note: quotes make one record of lines {} to {} of `{}`, though each looks like a record",
                    self.line,
                    self.line + lines - 1,
                    printable(&self.name)
                ));
            }
            Lines::Doubtful | Lines::OneRecord => {}
        }
        Some((length, lines))
    }

    fn accept(&mut self, length: usize, lines: usize, chunk: &mut Chunk) {
        let record = &self.text[self.position..][..length];
        let is_filler = |&byte: &u8| {
            // DOS ends a file with 0x1A.
            matches!(byte, b' ' | b'\t' | 0x1A)
                || self.delimiter.is_some_and(|it| byte == it || byte == b'"')
        };
        let has_open_quote = || memchr::memchr_iter(b'"', record).count() % 2 == 1;
        if !record.iter().all(is_filler) || has_open_quote() {
            let bytes = (length <= self.limit).then(|| {
                chunk.text.extend_from_slice(record);
                chunk.text.len() - length..chunk.text.len()
            });
            self.count += 1;
            chunk.records.push(Record { bytes, number: self.count, line: self.line });
        }
        self.pass(length, lines);
    }

    /// Moves past so many bytes and the line end after them.
    fn pass(&mut self, length: usize, lines: usize) {
        self.is_after_cr = self.rest().get(length) == Some(&b'\r');
        self.position = (self.position + length + 1).min(self.text.len());
        self.line += lines;
    }

    /// Passes over a line that is too long to hold.
    fn skip_line(&mut self, chunk: &mut Chunk) -> Result<(), Failure> {
        self.count += 1;
        chunk.records.push(Record { bytes: None, number: self.count, line: self.line });
        while self.has_more && memchr2(b'\n', b'\r', self.rest()).is_none() {
            self.position = self.text.len();
            self.read()?;
        }
        self.pass(memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len()), 1);
        Ok(())
    }

    /// Reads until a further line end has come, so a long line is not searched again and again.
    fn read_on(&mut self) -> Result<(), Failure> {
        loop {
            let known = self.rest().len();
            self.read()?;
            let has_line_end = memchr2(b'\n', b'\r', &self.rest()[known..]).is_some();
            if has_line_end || !self.has_more || self.rest().len() > self.limit {
                return Ok(());
            }
        }
    }

    fn read(&mut self) -> Result<(), Failure> {
        self.text.drain(..std::mem::take(&mut self.position));
        let has_more = self.stream.read_into(&mut self.text);
        self.has_more = has_more.map_err(|error| Failure::cannot("read", &self.name, &error))?;
        Ok(())
    }
}

fn line_ends(text: &[u8]) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text);
    ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count()
}
