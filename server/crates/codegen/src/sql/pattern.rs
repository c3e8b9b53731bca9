//! A regular expression in the syntax of each database.
//!
//! They differ in what `\d`, `\w`, `.`, `$` and `(?i)` match. So the pattern is parsed, and written
//! anew with nothing but code points, classes of them, groups and repeats.

use std::fmt::Write;

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::{SqlDialect, Unsupported};

/// PostgreSQL counts no further.
const MOST_REPEATS: u32 = 255;

pub(super) fn translated(source: &str, dialect: SqlDialect) -> Result<String, Unsupported> {
    let hir =
        regex_syntax::parse(source).or_else(|_| Unsupported::because("has a faulty pattern"))?;
    let mut pattern = String::new();
    write_hir(&hir, dialect, &mut pattern)?;
    Ok(pattern)
}

/// Matches only at the very end. Java's `$` also matches before a last line end.
pub(super) fn end(dialect: SqlDialect) -> &'static str {
    if dialect == SqlDialect::Spark { r"\z" } else { "$" }
}

pub(super) fn class_of(chars: impl Iterator<Item = char>, dialect: SqlDialect) -> String {
    format!("[{}]", String::from_iter(chars.map(|c| escaped(c, dialect))))
}

fn write_hir(hir: &Hir, dialect: SqlDialect, out: &mut String) -> Result<(), Unsupported> {
    match hir.kind() {
        HirKind::Empty => {}
        HirKind::Literal(literal) => {
            out.extend(String::from_utf8_lossy(&literal.0).chars().map(|c| escaped(c, dialect)));
        }
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => Some(class.clone()),
                Class::Bytes(class) => class.to_unicode_class(),
            };
            let Some(class) = class.filter(|class| !class.ranges().is_empty()) else {
                return Unsupported::because("has a pattern with an empty class");
            };
            out.push('[');
            for range in class.ranges() {
                out.push_str(&escaped(range.start(), dialect));
                if range.end() > range.start() {
                    out.extend(["-", &escaped(range.end(), dialect)]);
                }
            }
            out.push(']');
        }
        HirKind::Look(Look::Start) => out.push('^'),
        HirKind::Look(Look::End) => out.push_str(end(dialect)),
        HirKind::Look(_) => {
            return Unsupported::because("has a pattern with a word or line boundary");
        }
        HirKind::Repetition(repeat) => {
            if repeat.max.unwrap_or(repeat.min) > MOST_REPEATS {
                return Unsupported::because(format!(
                    "has a pattern that counts past {MOST_REPEATS}"
                ));
            }
            match repeat.sub.kind() {
                HirKind::Class(_) => write_hir(&repeat.sub, dialect, out)?,
                _ => write_group(std::slice::from_ref(&repeat.sub), dialect, out)?,
            }
            let most = repeat.max.map(|most| most.to_string()).unwrap_or_default();
            _ = write!(out, "{{{},{most}}}", repeat.min);
        }
        HirKind::Capture(capture) => write_hir(&capture.sub, dialect, out)?,
        HirKind::Concat(parts) => {
            parts.iter().try_for_each(|part| write_hir(part, dialect, out))?
        }
        HirKind::Alternation(choices) => write_group(choices, dialect, out)?,
    }
    Ok(())
}

fn write_group(choices: &[Hir], dialect: SqlDialect, out: &mut String) -> Result<(), Unsupported> {
    for (index, choice) in choices.iter().enumerate() {
        out.push_str(if index == 0 { "(?:" } else { "|" });
        write_hir(choice, dialect, out)?;
    }
    out.push(')');
    Ok(())
}

fn escaped(c: char, dialect: SqlDialect) -> String {
    match (u32::from(c), dialect) {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        (code @ ..0x10000, SqlDialect::Postgres) => format!(r"\u{code:04X}"),
        (code, SqlDialect::Postgres) => format!(r"\U{code:08X}"),
        (code, _) => format!(r"\x{{{code:X}}}"),
    }
}
