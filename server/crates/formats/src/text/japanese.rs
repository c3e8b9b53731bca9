//! Tells Shift-JIS from Windows-1252 where a file has too few words for a detector.

use encoding_rs::SHIFT_JIS;

/// Whether the bytes are sound Shift-JIS, and most of its characters would be odd in Windows-1252.
pub(super) fn is_likely(bytes: &[u8]) -> bool {
    if SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_none() {
        return false;
    }
    // Half-width kana have the bytes that other scripts have for their letters.
    let may_have_kana = !super::has_foreign_words(bytes);
    let (mut odd, mut usual) = (0, 0);
    let (mut rest, mut before) = (bytes, b' ');
    while let Some(&first) = rest.first() {
        let length = match first {
            0x81..=0x9F | 0xE0.. => 2,
            0xA1..=0xDF => rest.iter().take_while(|byte| matches!(byte, 0xA1..=0xDF)).count(),
            _ => 1,
        };
        let (unit, later) = rest.split_at(length.min(rest.len()));
        let around = [before, later.first().copied().unwrap_or(b' ')];
        let is_odd = match *unit {
            // Windows-1252 has no character for these.
            [0x81 | 0x8D | 0x8F | 0x90 | 0x9D, _] => return true,
            [lead @ 0x82..=0x9F, trail] => !is_western_pair(lead, trail, around),
            _ => may_have_kana && is_kana_word(unit) && !around.into_iter().any(is_letter),
        };
        odd += usize::from(is_odd);
        usual += usize::from(!is_odd && !first.is_ascii());
        (rest, before) = (later, if is_odd { b' ' } else { unit[unit.len() - 1] });
    }
    odd > usual
}

/// Whether the two bytes of a kana or a kanji read well in Windows-1252, between their neighbours.
fn is_western_pair(lead: u8, trail: u8, [before, after]: [u8; 2]) -> bool {
    // Where a kanji follows, its first byte may look like `Š` or `Œ`.
    let goes_on = is_letter(after) && !matches!(after, 0x80..=0x9F);
    let is_in_word = is_letter(trail) && (is_letter(before) || goes_on);
    let ends_cell = matches!(trail, b'|' | b']' | b'}');
    let is_currency = matches!(trail, 0x80 | 0xA3 | 0xA5);
    match lead {
        // `Š`, `Œ`, `Ž`, their small letters, and `Ÿ`.
        0x8A | 0x8C | 0x8E | 0x9A | 0x9C | 0x9E | 0x9F => {
            is_in_word || is_letter(before) && (ends_cell || trail == b'_')
        }
        // The opening quotes and the bullet.
        0x84 | 0x91 | 0x93 | 0x95 => is_in_word || is_letter(trail) && after == 0x94,
        // The closing quotes and `™`. In Dutch, `’s`, `’t` and `’n` are words.
        0x92 | 0x94 | 0x99 => {
            is_in_word
                || before.is_ascii_alphanumeric() && ends_cell
                || lead == 0x92 && matches!(trail, b's' | b't' | b'n')
        }
        // The dashes.
        0x96 | 0x97 => {
            is_in_word
                || ends_cell
                || before.is_ascii_digit() && (is_currency || trail.is_ascii_alphabetic())
        }
        _ => false,
    }
}

/// Half-width kana that would be no Western word, nor a row of signs such as `§§`.
fn is_kana_word(run: &[u8]) -> bool {
    // The kana below these are small ones and marks, which start no word.
    matches!(run, [0xB1..=0xDD, ..])
        && run.iter().any(|&byte| byte != run[0])
        && !run.iter().copied().all(is_letter)
}

/// In Windows-1252.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic()
        || matches!(byte, 0x8A | 0x8C | 0x8E | 0x9A | 0x9C | 0x9E | 0x9F)
        || byte >= 0xC0 && byte != 0xD7 && byte != 0xF7
}
