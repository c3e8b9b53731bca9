//! Decodes the lines of a stream that are not UTF-8.
//!
//! One line is too short to tell code pages apart, so the first such lines vote, and a single odd
//! one cannot outvote the rest. A line in UTF-8 stays UTF-8 whatever its neighbours are.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};
use tl_formats::text;

/// How many lines vote, and how many of their bytes are kept for the detector.
const MOST_VOTES: usize = 1_000;
const SAMPLE_BYTES: usize = 32 << 10;

#[derive(Default)]
pub struct CodePage {
    /// `None` until a line is not UTF-8.
    guess: Option<&'static Encoding>,
    /// The lines outside ASCII that are UTF-8, and those that are not.
    utf8_lines: usize,
    legacy_lines: usize,
    western_lines: usize,
    japanese_lines: usize,
    /// The lines in any other script, and their first bytes.
    other_lines: usize,
    other_sample: Vec<u8>,
}

pub fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r')
}

impl CodePage {
    /// Adds whole lines to `text`, and gives the code page if some line needed it.
    pub fn decode(&mut self, bytes: &[u8], text: &mut Vec<u8>) -> Option<&'static Encoding> {
        if bytes.is_ascii() || !self.prevails() && str::from_utf8(bytes).is_ok() {
            self.utf8_lines += usize::from(!bytes.is_ascii());
            text.extend_from_slice(bytes);
            return None;
        }
        if self.legacy_lines < MOST_VOTES {
            lines(bytes).filter(|line| !line.is_ascii()).for_each(|line| self.vote(line));
            self.guess = Some(self.winner());
        }
        let (guess, mut is_used) = (self.guess.unwrap_or(WINDOWS_1252), false);
        for line in lines(bytes) {
            let decoded = self
                .is_in(guess, line)
                .then(|| guess.decode_without_bom_handling_and_without_replacement(line))
                .flatten();
            is_used |= decoded.is_some();
            text.extend_from_slice(decoded.as_ref().map_or(line, |decoded| decoded.as_bytes()));
        }
        is_used.then_some(guess)
    }

    fn vote(&mut self, line: &[u8]) {
        if str::from_utf8(line).is_ok() {
            self.utf8_lines += 1;
            return;
        }
        self.legacy_lines += 1;
        if self.legacy_lines > MOST_VOTES {
            return;
        }
        match code_page_of(line) {
            Some(page) if page == SHIFT_JIS => self.japanese_lines += 1,
            Some(page) if page != WINDOWS_1252 => {
                self.other_lines += 1;
                if self.other_sample.len() < SAMPLE_BYTES {
                    self.other_sample.extend_from_slice(line);
                }
            }
            // Two letters in a row outside ASCII may be a short word of another script.
            Some(_) if !line.windows(2).any(|pair| pair[0] > 0xA0 && pair[1] > 0xA0) => {
                self.western_lines += 1;
            }
            _ => {}
        }
    }

    fn winner(&self) -> &'static Encoding {
        if self.western_lines >= self.japanese_lines.max(self.other_lines) {
            WINDOWS_1252
        } else if self.japanese_lines > self.other_lines {
            SHIFT_JIS
        } else {
            code_page_of(&self.other_sample).unwrap_or(WINDOWS_1252)
        }
    }

    /// Whether so much of the stream is in the code page that a line may be UTF-8 by accident.
    fn prevails(&self) -> bool {
        self.legacy_lines > 2 * self.utf8_lines.max(1)
    }

    /// A line with both UTF-8 and other bytes is in neither: any reading would garble a part.
    fn is_in(&self, page: &'static Encoding, line: &[u8]) -> bool {
        if line.is_ascii() {
            return false;
        }
        match (str::from_utf8(line), page == WINDOWS_1252) {
            (Ok(_), _) if !self.prevails() => false,
            (_, true) => !line.utf8_chunks().any(|chunk| has_deliberate_utf8(chunk.valid())),
            // Pairs of bytes of the East Asian code pages are often sound UTF-8; triples seldom.
            (Ok(text), false) => {
                !page.is_single_byte() && text.chars().all(|c| c.len_utf8() < 3) && !is_latin(text)
            }
            (Err(_), false) => true,
        }
    }
}

fn code_page_of(bytes: &[u8]) -> Option<&'static Encoding> {
    let encoding = text::decode(bytes).ok()?.encoding;
    Encoding::for_label(encoding.name().as_bytes()).filter(|_| encoding.is_legacy())
}

/// Each character with the one before it.
fn pairs(text: &str) -> impl Iterator<Item = (char, char)> {
    [' '].into_iter().chain(text.chars()).zip(text.chars())
}

/// In Windows-1252, the `É’` of `JOSÉ’S` is sound UTF-8 too, but for a letter of another script in
/// the middle of a Latin word.
fn has_deliberate_utf8(text: &str) -> bool {
    pairs(text).any(|(before, c)| {
        let is_accident = before.is_ascii_alphabetic() && ('\u{220}'..'\u{800}').contains(&c);
        !c.is_ascii() && (!is_accident || ('\u{300}'..'\u{370}').contains(&c))
    })
}

/// Whether some letter with an accent stands in a Latin word.
fn is_latin(text: &str) -> bool {
    let is_accented = |c: char| ('\u{C0}'..'\u{180}').contains(&c);
    pairs(text).any(|(a, b)| {
        a.is_ascii_alphabetic() && is_accented(b) || is_accented(a) && b.is_ascii_alphabetic()
    })
}
