//! Bytes as people save them, to text and back.

mod japanese;

use std::fmt;

use chardetng::EncodingDetector;
use encoding_rs::{SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tl_syntax::LineIndex;

/// A file's text, without its byte-order mark and with its line ends as they were.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

/// How a file was saved. The default is UTF-8 without a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
    has_mark: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextError {
    /// The bytes are no text in any encoding.
    Binary,
    Utf32,
    /// The file is in this encoding, but for some bytes on this line.
    Damaged {
        encoding: &'static str,
        line: usize,
    },
    /// The encoding has no way to write this character.
    Unwritable {
        encoding: &'static str,
        character: char,
    },
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or a legacy code page.
pub fn decode(bytes: &[u8]) -> Result<Decoded, TextError> {
    decode_declared(bytes, None)
}

/// As [`decode`], for a file that names its encoding. The name settles only which legacy code
/// page it is, because editors save a file anew without changing what it says of itself.
pub(crate) fn decode_declared(bytes: &[u8], label: Option<&str>) -> Result<Decoded, TextError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(TextError::Utf32);
    }
    if let Some((charset, length)) = encoding_rs::Encoding::for_bom(bytes) {
        return Encoding { charset, has_mark: true }.decode(&bytes[length..]);
    }
    let declared = label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
    let charset = match unmarked_utf16(bytes) {
        Some(charset) => charset,
        None if bytes.contains(&0) && str::from_utf8(bytes).is_err() => {
            return Err(TextError::Binary);
        }
        None if str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) => UTF_8,
        None => declared
            .filter(|charset| charset.output_encoding() != UTF_8)
            .unwrap_or_else(|| code_page(bytes)),
    };
    Encoding { charset, has_mark: false }.decode(bytes)
}

/// Spaces, digits and line ends have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, rest) = bytes.as_chunks::<2>();
    let sample = &units[..units.len().min(4096)];
    let zeros = |side: usize| sample.iter().filter(|unit| unit[side] == 0).count();
    let stands_out =
        |side: usize| zeros(side) * 8 > sample.len() && zeros(side) > zeros(1 - side) * 4;
    match rest {
        [] if stands_out(1) => Some(UTF_16LE),
        [] if stands_out(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// A stray byte in a UTF-8 file is damage: reading it as a code page would garble all the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    bad == 0 || good > bad * 2
}

fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    if japanese::is_likely(bytes) {
        SHIFT_JIS
    } else if has_foreign_words(bytes) {
        let mut detector = EncodingDetector::new();
        detector.feed(bytes, true);
        detector.guess(None, false)
    } else {
        // A few accents are too little for the detector to tell the Latin code pages apart.
        WINDOWS_1252
    }
}

/// Whether whole words lie outside ASCII, as they do in any script but the Latin one.
fn has_foreign_words(bytes: &[u8]) -> bool {
    bytes.windows(4).any(|run| run.iter().all(|&byte| byte > 0xA0) && run[0] != run[1])
}

impl Default for Encoding {
    fn default() -> Self {
        Self { charset: UTF_8, has_mark: false }
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        self.charset.name()
    }

    /// Whether this is a code page, which no file marks, rather than a form of Unicode.
    pub fn is_legacy(self) -> bool {
        self.charset.output_encoding() != UTF_8
    }

    /// The bytes of `text`, saved as the file was.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, TextError> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let units = || mark.encode_utf16().chain(text.encode_utf16());
        if self.charset == UTF_8 {
            Ok([mark, text].concat().into_bytes())
        } else if self.charset == UTF_16LE {
            Ok(units().flat_map(u16::to_le_bytes).collect())
        } else if self.charset == UTF_16BE {
            Ok(units().flat_map(u16::to_be_bytes).collect())
        } else {
            self.encode_exactly(text).ok_or_else(|| {
                let fails = |c: &char| self.encode_exactly(c.encode_utf8(&mut [0; 4])).is_none();
                let character = text.chars().find(fails).unwrap_or(char::REPLACEMENT_CHARACTER);
                TextError::Unwritable { encoding: self.name(), character }
            })
        }
    }

    /// The encoders stand in look-alikes for some characters, so only reading back is proof.
    fn encode_exactly(self, text: &str) -> Option<Vec<u8>> {
        let (bytes, ..) = self.charset.encode(text);
        (self.charset.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into_owned())
    }

    fn decode(self, bytes: &[u8]) -> Result<Decoded, TextError> {
        let (text, damaged) = self.charset.decode_without_bom_handling(bytes);
        if damaged {
            let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            let line = LineIndex::new(&text).line_of(offset);
            return Err(TextError::Damaged { encoding: self.name(), line });
        }
        Ok(Decoded { text: text.into_owned(), encoding: self })
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary => f.write_str("this is not a text file"),
            Self::Utf32 => f.write_str("the file is in UTF-32; save it as UTF-8"),
            Self::Damaged { encoding, line } => write!(
                f,
                "the file is in {encoding}, but line {line} has bytes that are not; \
                 retype them and save it as UTF-8"
            ),
            Self::Unwritable { encoding, character } => {
                write!(f, "the file is in {encoding}, which has no `{character}`; save it as UTF-8")
            }
        }
    }
}

impl std::error::Error for TextError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str, charset: &'static encoding_rs::Encoding, has_mark: bool) {
        let encoding = Encoding { charset, has_mark };
        let bytes = encoding.encode(text).unwrap();
        assert_eq!(decode(&bytes), Ok(Decoded { text: text.to_owned(), encoding }));
    }

    #[test]
    fn unicode_is_read_with_and_without_a_mark() {
        for charset in [UTF_8, UTF_16LE, UTF_16BE] {
            for has_mark in [false, true] {
                check("| 在庫がある | ≥ 5 |\r\n", charset, has_mark);
            }
        }
        assert_eq!(decode(b"\xFF\xFEa\0").unwrap().text, "a");
    }

    #[test]
    fn western_text_is_not_taken_for_japanese() {
        for text in ["Zürich", "£5 – £9", "“gold”", "“a”", "Größe", "créée", "a\u{A0}b", "5 × 3 ¬x"]
        {
            check(text, WINDOWS_1252, false);
        }
    }

    #[test]
    fn japanese_is_read_from_a_word_or_a_symbol() {
        for text in ["在庫", "| 在庫がある | Y |", "a ∧ b", "// テスト", "会員,割引"]
        {
            check(text, SHIFT_JIS, false);
        }
    }

    #[test]
    fn one_japanese_character_is_enough() {
        let words = "男 女 有 無 円 100円 1名 ｱｲ ﾃｽﾄ 表 ソ 可 外 市 中 大 小 A型 ID番号 東京 はい";
        for word in words.split(' ') {
            for (open, close) in [("x = \"", "\"\n"), ("a,", "\r\n"), ("|", "|")] {
                check(&format!("{open}{word}{close}"), SHIFT_JIS, false);
            }
        }
    }

    #[test]
    fn western_text_that_is_sound_shift_jis_is_still_western() {
        let texts = "it’s,Müller,café’s,l’été,€5,5 €,£5–£9,5–€9,a–z,1–n,|–|,|“a”|,|“A B”|,Škoda,œuf,\
            Miloš|,’s-Hertogenbosch,the 90’s,•Item,20°C,m²,±½x,§§ 3,ÄÖ,år,él,¿él?,«à»,word—word,|Brand™|";
        texts.split(',').for_each(|text| check(text, WINDOWS_1252, false));
    }

    #[test]
    fn other_scripts_are_detected() {
        check("город;цена\nМосква;бесплатно\n", encoding_rs::WINDOWS_1251, false);
    }

    #[test]
    fn damage_is_placed() {
        let bytes = ["≥ ≤ ≠\n".as_bytes(), b"Z\xFCrich"].concat();
        assert_eq!(decode(&bytes), Err(TextError::Damaged { encoding: "UTF-8", line: 2 }));
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0"), Err(TextError::Binary));
    }

    #[test]
    fn a_character_that_the_code_page_lacks_is_refused() {
        let encoding = decode(b"Z\xFCrich").unwrap().encoding;
        let error = TextError::Unwritable { encoding: "windows-1252", character: '≥' };
        assert_eq!(encoding.encode("ü ≥ 1"), Err(error));
    }
}
