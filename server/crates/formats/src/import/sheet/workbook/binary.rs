//! What Excel's two binary formats, `.xls` and `.xlsb`, store alike.

use super::builder::Content;
use super::unreadable;
use crate::import::ImportFinding;
use crate::import::sheet::page::{RichText, Stored};

pub(super) const DOUBLE_BORDER: usize = 6;

#[derive(Clone, Copy, Default)]
pub(super) struct Font {
    pub is_struck: bool,
    pub is_raised: bool,
}

/// Where a run of a text starts, in units of UTF-16, and the index of its font.
pub(super) type Run = (usize, usize);

/// The little-endian number of `size` bytes at `at`.
pub(super) fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    let bytes = bytes.get(at..)?.get(..size)?;
    Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

pub(super) fn float(bytes: &[u8]) -> Option<f64> {
    bytes.first_chunk().copied().map(f64::from_le_bytes)
}

/// An "RK number": 30 bits of an integer or of the start of a float, perhaps in hundredths.
pub(super) fn packed_number(bytes: &[u8]) -> Option<f64> {
    let bits = u32::from_le_bytes(*bytes.first_chunk()?);
    let number = match bits & 2 {
        0 => f64::from_bits(u64::from(bits & !3) << 32),
        _ => f64::from(bits.cast_signed() >> 2),
    };
    Some(if bits & 1 == 0 { number } else { number / 100.0 })
}

pub(super) fn error_value(code: u8) -> Content {
    let shown = match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    };
    Content::Unusable(shown.into(), Stored::ERROR)
}

/// The formula itself is stored as code, which is not read.
pub(super) fn uncomputed() -> Content {
    Content::Unusable("=…".into(), Stored::UNCOMPUTED)
}

pub(super) fn rich_text(units: &[u16], runs: &[Run], fonts: &[Font]) -> RichText {
    let (mut text, mut start, mut font) = (RichText::default(), 0, Font::default());
    for &(end, next) in runs.iter().chain(&[(usize::MAX, 0)]) {
        let end = end.clamp(start, units.len());
        text.push(&String::from_utf16_lossy(&units[start..end]), font.is_struck, font.is_raised);
        (start, font) = (end, fonts.get(next).copied().unwrap_or_default());
    }
    text
}

pub(super) fn damaged() -> ImportFinding {
    unreadable("it is damaged, or cut short")
}
