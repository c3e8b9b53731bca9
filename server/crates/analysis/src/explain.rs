//! What each code means.
//!
//! The texts are Markdown, one file for each chapter. A code's section has a summary, then an
//! example and its fix as two fenced blocks. Tests run both, and compare the manual's page.

use std::fmt::Write;

use tl_program::Code;

const INTRODUCTION: &str = include_str!("explain/introduction.md");
const CHAPTERS: [&str; 6] = [
    include_str!("explain/tables.md"),
    include_str!("explain/mistakes.md"),
    include_str!("explain/errors.md"),
    include_str!("explain/importing.md"),
    include_str!("explain/spreadsheets.md"),
    include_str!("explain/running.md"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub code: &'static str,
    /// One sentence.
    pub summary: &'static str,
    /// Markdown, with the example and the fix.
    pub text: &'static str,
}

/// Of every finding and every run-time error, in the manual's order.
pub fn all() -> impl Iterator<Item = Explanation> {
    let sections = CHAPTERS.iter().flat_map(|chapter| chapter.split("\n### ").skip(1));
    sections.filter_map(|section| {
        let (code, rest) = section.split_once('\n')?;
        let (summary, text) = rest.trim_start().split_once('\n')?;
        Some(Explanation { code: code.trim(), summary: summary.trim(), text: text.trim() })
    })
}

pub fn of(code: &str) -> Option<Explanation> {
    all().find(|explanation| explanation.code == code)
}

/// The code whose spelling is nearest.
pub fn nearest(misspelt: &str) -> Option<&'static str> {
    let likeness = |code: &&str| (strsim::jaro_winkler(code, misspelt) * 1000.0) as u32;
    all()
        .map(|explanation| explanation.code)
        .filter(|code| likeness(code) > 700)
        .max_by_key(likeness)
}

/// The manual's page.
pub fn page() -> String {
    let mut page = format!("{INTRODUCTION}\n| Code | Kind | Meaning |\n|---|---|---|\n");
    for explanation @ Explanation { code, summary, .. } in all() {
        let _ = writeln!(page, "| [`{code}`](#{code}) | {} | {summary} |", explanation.kind());
    }
    CHAPTERS.iter().fold(page, |page, chapter| page + "\n" + chapter)
}

impl Explanation {
    /// The severity, or `run-time error` for a code that only a run can give.
    pub fn kind(&self) -> &'static str {
        Code::from_name(self.code).map_or("run-time error", |code| code.severity().name())
    }
}
