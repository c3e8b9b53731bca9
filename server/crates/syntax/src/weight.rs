//! How much memory a text will take as a program, told before it is parsed.
//!
//! Its size says little: a comment takes next to nothing, and `eval 1` 300 times its bytes. The
//! weights are from measured peaks, and a wrong one moves a limit but changes no result.

use crate::depth::quoted_length;

const TEXT_BYTE: usize = 4;
/// A line outside grids: an item or a statement.
const LINE: usize = 1_500;
const COMMENT: usize = 400;
const TOKEN: usize = 300;
/// Rows are flat, and cells that are written alike share their test.
const ROW_TOKEN: usize = 200;
/// A short row has the cells that it leaves out too.
const OMITTED_CELL: usize = 130;

/// Whether the estimate is within so many bytes.
pub fn weighs_at_most(text: &str, bytes: usize) -> bool {
    ceiling(text) <= bytes || weight(text) <= bytes
}

/// What the text would weigh at worst, by the lengths of its lines. That spares most texts the scan.
fn ceiling(text: &str) -> usize {
    let (mut lines, mut longest, mut start) = (0usize, 0, 0);
    for end in memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]) {
        (lines, longest, start) = (lines + 1, longest.max(end - start), end);
    }
    let line = longest.saturating_mul(OMITTED_CELL).saturating_add(LINE);
    lines.saturating_mul(line).saturating_add(text.len().saturating_mul(TEXT_BYTE + TOKEN))
}

fn weight(text: &str) -> usize {
    let (mut weight, mut rest) = (text.len().saturating_mul(TEXT_BYTE), text.as_bytes());
    // The bars of the widest row so far of this grid.
    let mut width = 0;
    while !rest.is_empty() {
        let line = Line::of(rest);
        let own = match line.first {
            None if line.has_comment => COMMENT,
            Some(b'|') => {
                width = line.bars.max(width);
                line.tokens * ROW_TOKEN + (width - line.bars) * OMITTED_CELL
            }
            first => {
                width = 0;
                usize::from(first.is_some()) * LINE + line.tokens * TOKEN
            }
        };
        weight = weight.saturating_add(own);
        rest = &rest[line.length..];
    }
    weight
}

/// The line, counted from 1, at which the first grid with surely more than so many rules starts.
pub fn grid_of_more_rules(text: &str, rules: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    (memchr::memchr_iter(b'|', bytes).count() > rules).then_some(())?;
    // The first line of the grid that is being read, whether its rules are rows, and how many.
    let (mut grid, mut start) = (None, 0);
    for (index, end) in memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]).enumerate() {
        let line = bytes[start..end].trim_ascii_start();
        start = end + 1;
        match (line.first(), &mut grid) {
            (Some(b'|'), None) => {
                let has_rule_rows = memchr::memmem::find(line, b"||").is_some();
                if !has_rule_rows && line.len() > rules && Line::of(line).bars > rules + 2 {
                    return Some(index + 1);
                }
                grid = Some((index + 1, has_rule_rows, 0));
            }
            (Some(b'|'), Some((first, true, count))) => {
                *count += usize::from(line.iter().copied().any(is_of_word));
                if *count > rules {
                    return Some(*first);
                }
            }
            (Some(b'|' | b'/'), _) => {}
            _ => grid = None,
        }
    }
    None
}

#[derive(Default)]
struct Line {
    /// With its line end.
    length: usize,
    /// The first byte of its first token.
    first: Option<u8>,
    tokens: usize,
    bars: usize,
    has_comment: bool,
}

impl Line {
    fn of(bytes: &[u8]) -> Self {
        let (mut line, mut in_word) = (Self::default(), false);
        while let Some(&byte) = bytes.get(line.length) {
            line.length += 1;
            let rest = &bytes[line.length..];
            let is_word = is_of_word(byte);
            match byte {
                b'\r' if rest.first() == Some(&b'\n') => {}
                b'\n' | b'\r' => break,
                _ if line.has_comment || byte.is_ascii_whitespace() || is_word && in_word => {}
                // These only continue a character.
                0x80..0xC0 => continue,
                b'/' if rest.first() == Some(&b'/') => line.has_comment = true,
                _ => {
                    // A non-breaking space or a byte-order mark may stand before a row.
                    line.first = line.first.filter(u8::is_ascii).or(Some(byte));
                    line.tokens += 1;
                    line.bars += usize::from(byte == b'|');
                    match (byte, rest.first()) {
                        (b'"' | b'`', _) => line.length += quoted_length(rest, byte),
                        (b'#', Some(b'"' | b'`' | b'/')) => line.length += 1,
                        _ => {}
                    }
                }
            }
            in_word = is_word;
        }
        line
    }
}

/// A constant range is one token. The signs of logic and sets start with the bytes left out here.
fn is_of_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0xC3..=0xE1 | 0xE3..)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(text: &str, beyond_bytes: usize) {
        assert_eq!(weight(text) - text.len() * TEXT_BYTE, beyond_bytes, "{text}");
        assert!(weight(text) <= ceiling(text), "{text}");
    }

    #[test]
    fn tokens_count_and_their_length_does_not() {
        for text in ["eval 1", "eval \"a, \\\" // b\" // c, d\r\n\r\n", "年齢 größe", "¬¬", "#\" x"]
        {
            check(text, LINE + 2 * TOKEN);
        }
        check(" // a + b\r// c", 2 * COMMENT);
    }

    #[test]
    fn rules_are_counted_as_rows_or_as_columns() {
        let rows = "table T\n| rule | a || b = |\n|-|-||-|\n| A |\n// c\n | B |\r\n| C |";
        let columns = "\n\n| | A | B | C |\n| \"|\" |\n| b |\n| c |\n| d |\n";
        assert_eq!([2, 3].map(|rules| grid_of_more_rules(rows, rules)), [Some(2), None]);
        assert_eq!([2, 3].map(|rules| grid_of_more_rules(columns, rules)), [Some(3), None]);
        assert_eq!(grid_of_more_rules(&[rows; 3].join("\n"), 3), None);
    }

    #[test]
    fn a_short_row_is_as_wide_as_its_grid() {
        let header = 7 * ROW_TOKEN;
        check("| a | 1..5 | c |\r\n// d\r\n|", header + COMMENT + ROW_TOKEN + 3 * OMITTED_CELL);
        check("| a | b | c |\n\n|", header + ROW_TOKEN);
        let (bars, rows) = ("|".repeat(100), "\n|".repeat(100));
        check(&(bars + &rows), 200 * ROW_TOKEN + 100 * 99 * OMITTED_CELL);
    }
}
