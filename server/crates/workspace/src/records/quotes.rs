//! Where a CSV record ends, when its cells have quotes.
//!
//! A quoted cell may hold line ends, so two stray quotes make one sound record of all the lines
//! between them:
//!
//! ```text
//! 1,30,"
//! 2,40,none
//! 3,50,"
//! ```
//!
//! Only the lines themselves tell that from an address: each has the cells of a whole record.

use memchr::{memchr, memchr3};

/// What a record of several lines most likely is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    OneRecord,
    /// Each has the right number of cells, but they hold only text, as prose with commas does.
    Doubtful,
    SeveralRecords,
}

/// The first line end outside quotes; or where a quote opens that `text` does not close.
pub fn record_end(text: &[u8], delimiter: u8) -> Result<Option<usize>, usize> {
    let mut position = 0;
    while let Some(offset) = memchr3(b'"', b'\n', b'\r', &text[position..]) {
        let at = position + offset;
        if text[at] != b'"' {
            return Ok(Some(at));
        }
        position = at + 1;
        // A quote in the middle of a cell, as in `5" nail`, is only a character.
        if text[..at].iter().rfind(|&&byte| byte != b' ').is_none_or(|&byte| byte == delimiter) {
            let end = position + closing_quote(&text[position..]).ok_or(at)? + 1;
            // If no cell ends there, that quote opens a later cell, and this one was a typo.
            if ends_cell(&text[end..], delimiter) {
                position = end;
            }
        }
    }
    Ok(None)
}

fn ends_cell(rest: &[u8], delimiter: u8) -> bool {
    let next = rest.iter().find(|&&byte| byte == delimiter || !b" \t".contains(&byte));
    next.is_none_or(|&byte| [delimiter, b'\n', b'\r', 0x1A].contains(&byte))
}

/// The first quote that is not doubled.
pub fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut position = 0;
    loop {
        position += memchr(b'"', &text[position..])?;
        if text.get(position + 1) != Some(&b'"') {
            return Some(position);
        }
        position += 2;
    }
}

/// Judges a record that has line ends within quotes. The header has `width` cells.
pub fn judge_lines(record: &[u8], delimiter: u8, width: usize) -> Lines {
    /// So many lines are evidence enough.
    const MOST_JUDGED: usize = 100;
    let lines = record.split(|byte| b"\n\r".contains(byte)).filter(|line| !line.is_empty());
    let rows = Vec::from_iter(lines.take(MOST_JUDGED).map(|line| loose_cells(line, delimiter)));
    let [first, middle @ .., last] = &rows[..] else { return Lines::OneRecord };
    let is_whole = |row: &Vec<&[u8]>| row.len() == width;
    let whole_in_middle = middle.iter().filter(|row| is_whole(row)).count();
    let ends_are_whole = is_whole(first) && is_whole(last);
    if 2 * whole_in_middle + usize::from(ends_are_whole) <= middle.len() {
        return Lines::OneRecord;
    }
    let is_number = |cell: &[u8]| {
        cell.iter().any(u8::is_ascii_digit) && !cell.iter().any(u8::is_ascii_alphabetic)
    };
    let whole_rows = Vec::from_iter(rows.iter().filter(|row| is_whole(row)));
    let have_number_column = whole_rows
        .windows(2)
        .any(|pair| pair[0].iter().zip(pair[1]).any(|(a, b)| is_number(a) && is_number(b)));
    let is_lone_quote = ends_are_whole && first.contains(&&b"\""[..]);
    match width {
        _ if have_number_column || is_lone_quote => Lines::SeveralRecords,
        1 => Lines::OneRecord,
        _ => Lines::Doubtful,
    }
}

/// The cells of one line, in which a quote that the line does not close is only a character.
fn loose_cells(mut line: &[u8], delimiter: u8) -> Vec<&[u8]> {
    let mut cells = Vec::new();
    loop {
        let start = line.iter().take_while(|&&byte| byte == b' ').count();
        let quoted = line[start..]
            .strip_prefix(b"\"")
            .and_then(closing_quote)
            .map(|length| start + length + 2)
            .filter(|&end| ends_cell(&line[end..], delimiter))
            .unwrap_or(0);
        let end = memchr(delimiter, &line[quoted..]).map(|offset| quoted + offset);
        cells.push(line[..end.unwrap_or(line.len())].trim_ascii());
        match end {
            Some(end) => line = &line[end + 1..],
            None => return cells,
        }
    }
}
