//! A regular expression in the syntax of Python's `re`.
//!
//! The two syntaxes look alike, but differ: Python has no `\p{L}` or `[[:alpha:]]`, and its `$` also
//! matches before a last line end. So the pattern is parsed, and written anew with every class and
//! flag spelled out: `(?i)a$` becomes `[Aa]\Z`.

use std::fmt::Write;

use regex_syntax::hir::{Class, Hir, HirKind, Look};

pub(super) fn translated(pattern: &str) -> Option<String> {
    let mut text = String::new();
    write(&regex_syntax::parse(pattern).ok()?, &mut text);
    Some(text)
}

fn write(pattern: &Hir, text: &mut String) {
    match pattern.kind() {
        HirKind::Empty => {}
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().for_each(|c| escape(c, text))
        }
        HirKind::Class(Class::Unicode(class)) => {
            ranges(class.ranges().iter().map(|range| (range.start(), range.end())), text);
        }
        HirKind::Class(Class::Bytes(class)) => {
            ranges(
                class.ranges().iter().map(|range| (range.start().into(), range.end().into())),
                text,
            );
        }
        HirKind::Look(look) => text.push_str(assertion(*look)),
        HirKind::Repetition(repetition) => {
            let is_one_char =
                matches!(repetition.sub.kind(), HirKind::Class(class) if !class.is_empty());
            text.push_str(if is_one_char { "" } else { "(?:" });
            write(&repetition.sub, text);
            text.push_str(if is_one_char { "" } else { ")" });
            let _ = match (repetition.min, repetition.max) {
                (0, None) => write!(text, "*"),
                (1, None) => write!(text, "+"),
                (least, None) => write!(text, "{{{least},}}"),
                (least, Some(most)) => write!(text, "{{{least},{most}}}"),
            };
        }
        HirKind::Capture(group) => write(&group.sub, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write(part, text)),
        HirKind::Alternation(choices) => {
            for (index, choice) in choices.iter().enumerate() {
                text.push_str(if index == 0 { "(?:" } else { "|" });
                write(choice, text);
            }
            text.push(')');
        }
    }
}

fn ranges(ranges: impl ExactSizeIterator<Item = (char, char)>, text: &mut String) {
    if ranges.len() == 0 {
        return text.push_str("(?!)");
    }
    text.push('[');
    for (first, last) in ranges {
        escape(first, text);
        if first != last {
            text.push('-');
            escape(last, text);
        }
    }
    text.push(']');
}

fn escape(c: char, text: &mut String) {
    let _ = match c {
        ' ' | '0'..='9' | 'A'..='Z' | 'a'..='z' => write!(text, "{c}"),
        '!'..='~' => write!(text, "\\{c}"),
        ..='\u{ffff}' => write!(text, "\\u{:04x}", u32::from(c)),
        _ => write!(text, "\\U{:08x}", u32::from(c)),
    };
}

fn assertion(look: Look) -> &'static str {
    match look {
        Look::Start => r"\A",
        Look::End => r"\Z",
        Look::StartLF => r"(?<![^\n])",
        Look::EndLF => r"(?![^\n])",
        Look::StartCRLF => r"(?<![^\r\n])(?!(?<=\r)\n)",
        Look::EndCRLF => r"(?![^\r\n])(?!(?<=\r)\n)",
        Look::WordAscii => r"(?a:\b)",
        Look::WordUnicode => r"\b",
        // Before Python 3.14, `\B` does not match in an empty text.
        Look::WordAsciiNegate => r"(?!(?a:\b))",
        Look::WordUnicodeNegate => r"(?!\b)",
        Look::WordStartAscii => r"(?a:\b(?=\w))",
        Look::WordEndAscii => r"(?a:\b(?<=\w))",
        Look::WordStartUnicode => r"\b(?=\w)",
        Look::WordEndUnicode => r"\b(?<=\w)",
        Look::WordStartHalfAscii => r"(?a:(?<!\w))",
        Look::WordEndHalfAscii => r"(?a:(?!\w))",
        Look::WordStartHalfUnicode => r"(?<!\w)",
        Look::WordEndHalfUnicode => r"(?!\w)",
    }
}
