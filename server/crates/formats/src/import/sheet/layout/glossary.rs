//! The sheets of a DMN workbook that are about its tables.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::ImportFinding;
use crate::import::sheet::page::Page;
use crate::naming::tidy_name;

/// The terms that a workbook's formulas may use.
#[derive(Default)]
pub(in crate::import::sheet) struct Glossary {
    terms: FxHashSet<String>,
    /// From the other spelling of a term, `Concept.attribute`.
    aliases: FxHashMap<String, String>,
}

impl Glossary {
    /// Whether the page is a glossary or a list of tables to run, and so holds no table.
    pub fn learn(&mut self, page: &Page, findings: &mut Vec<ImportFinding>) -> bool {
        let headed = |left: &str, right: &str| {
            page.cells().take(64).find(|&((row, column), cell)| {
                cell.is_any_of(&[right]) && page.cell((row, column - 1)).is_any_of(&[left])
            })
        };
        let (what, heading) = if let Some((at, heading)) = headed("variable", "business concept") {
            self.read(page, at);
            ("a glossary", heading)
        } else if let Some((_, heading)) = headed("decisions", "execute decision tables") {
            ("the order in which to run tables", heading)
        } else {
            return false;
        };
        let message = format!("`{}` is {what}, and becomes no table", page.name);
        findings.push(ImportFinding::note(heading.origin.clone(), message));
        true
    }

    fn read(&mut self, page: &Page, (header, concepts): (usize, usize)) {
        let mut concept = "";
        for row in page.rows().into_iter().filter(|&row| row > header) {
            let Some(term) = page.get((row, concepts - 1)) else { continue };
            let term = tidy_name(&term.text[..term.text.floor_char_boundary(256)]);
            concept = page.get((row, concepts)).map_or(concept, |cell| &cell.text);
            if let Some(attribute) = page.get((row, concepts + 1)) {
                self.aliases.insert(format!("{concept:.200}.{}", attribute.text), term.clone());
            }
            self.terms.insert(term);
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().map(String::as_str)
    }

    pub fn has(&self, term: &str) -> bool {
        self.terms.contains(term)
    }

    /// The formula with the term in place of each `Concept.attribute`.
    pub fn spelled_out<'text>(&self, formula: &'text str) -> Cow<'text, str> {
        if self.aliases.is_empty() || !formula.contains('.') {
            return formula.into();
        }
        let is_gap = |c: char| !c.is_alphanumeric() && c != '_' && c != '.';
        let (mut spelled, mut quoted) = (String::new(), false);
        for piece in formula.split_inclusive(is_gap) {
            let word = piece.trim_end_matches(is_gap);
            match self.aliases.get(word).filter(|_| !quoted) {
                Some(term) => spelled.extend(["`", term, "`", &piece[word.len()..]]),
                None => spelled.push_str(piece),
            }
            quoted ^= piece.ends_with('"');
        }
        spelled.into()
    }
}
