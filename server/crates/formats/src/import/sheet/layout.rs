//! Where the tables are on a page, and which of their rows and columns mean what.

mod blocks;
mod boxed;
mod cell_kind;
mod everyday;
mod glossary;
mod non_rule_rows;
mod policy;
mod roles;

pub(super) use glossary::Glossary;
use tl_program::Limits;

use super::cell::is_any;
use super::page::{Budget, Cell, Page};
use crate::finding::check_size;
use crate::import::{HitPolicy, ImportFinding, Options, Origin};
use crate::naming::tidy_name;

/// A table, whichever way round it lay. Its cells are not read yet.
pub(super) struct Layout {
    pub name: String,
    pub origin: Origin,
    pub comments: Vec<String>,
    pub hit: Option<HitPolicy>,
    pub separator: Option<u8>,
    pub inputs: Vec<Line>,
    pub outputs: Vec<Line>,
    pub rules: Vec<RuleHead>,
}

/// An input or an output, with one cell for each rule.
pub(super) struct Line {
    pub heading: Cell,
    pub allowed: Option<Cell>,
    pub cells: Vec<Cell>,
}

pub(super) struct RuleHead {
    pub name: Option<String>,
    pub origin: Origin,
    pub notes: Vec<String>,
}

/// A table with one rule a row, before its columns have their roles.
struct Frame<'page> {
    page: &'page Page,
    name: String,
    /// The column of the rules' names.
    names: Option<usize>,
    /// The other columns, each with its heading.
    columns: Vec<(usize, Cell)>,
    /// The row of words such as `Inputs` and `Outputs` above the header.
    groups: Option<usize>,
    header: usize,
    /// The row of allowed values.
    allowed: Option<usize>,
    rules: Vec<usize>,
}

/// What a search for tables needs, and where it says what it assumed.
struct Search<'run> {
    options: &'run Options,
    limits: &'run Limits,
    findings: &'run mut Vec<ImportFinding>,
}

pub(super) fn find(
    page: &Page,
    options: &Options,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Vec<Result<Layout, ImportFinding>> {
    let mut search = Search { options, limits, findings };
    let tables = search.boxed_tables(page);
    if tables.is_empty() { search.everyday_tables(page) } else { tables }
}

impl Search<'_> {
    fn layout(&mut self, mut frame: Frame<'_>) -> Result<Layout, ImportFinding> {
        let page = frame.page;
        let first = frame
            .names
            .into_iter()
            .chain(frame.columns.first().map(|(c, _)| *c))
            .next()
            .unwrap_or(1);
        let origin = page.cell((frame.header, first)).origin;
        // Half the columns may be outputs and notes, which have no limit of their own.
        let too_many =
            Some(frame.columns.len()).filter(|&count| count / 2 > self.limits.conditions);
        check_size(frame.rules.len(), too_many.map_or(0, |count| count - 1), &origin, self.limits)?;
        if frame.rules.len().saturating_mul(frame.columns.len())
            > self.limits.file_bytes / Budget::CELL_BYTES
        {
            let what = "with its blanks, this table has too many bytes";
            return Err(ImportFinding::limit(origin, what, self.limits.file_bytes, "file-bytes"));
        }
        let [inputs, outputs, notes] = self.roles(&mut frame)?;
        check_size(0, inputs.len(), &origin, self.limits)?;

        let line = |(column, heading): (usize, Cell)| Line {
            heading,
            allowed: frame
                .allowed
                .and_then(|row| page.get((row, column)).filter(|c| !c.is_copy).cloned()),
            cells: frame.rules.iter().map(|&row| page.cell((row, column))).collect(),
        };
        let head = |&row: &usize| {
            let name = frame.names.and_then(|column| page.get((row, column)));
            let notes = notes.iter().filter_map(|(column, _)| page.get((row, *column)));
            RuleHead {
                name: name
                    .map(|cell| tidy_name(cell.text.trim_matches('"')))
                    .filter(|n| !n.is_empty()),
                origin: page.cell((row, first)).origin,
                notes: notes.map(|note| note.text.to_string()).collect(),
            }
        };
        Ok(Layout {
            rules: frame.rules.iter().map(head).collect(),
            inputs: inputs.into_iter().map(line).collect(),
            outputs: outputs.into_iter().map(line).collect(),
            name: frame.name,
            origin,
            comments: Vec::new(),
            hit: None,
            separator: page.separator,
        })
    }
}

impl Layout {
    /// A last rule that tests nothing, and whose name says that it is for all other inputs.
    pub fn fallback_rule(&self) -> Option<usize> {
        const WORDS: &[&str] = &["default", "fallback", "invalid", "other", "others", "unknown"];
        let last = self.rules.len().checked_sub(1).filter(|&last| last > 0)?;
        let name = self.rules[last].name.as_deref()?.to_lowercase();
        let is_named = name.split(' ').next().is_some_and(|word| WORDS.contains(&word));
        (is_named && self.inputs.iter().all(|line| is_any(&line.cells[last].text))).then_some(last)
    }

    /// The last rule that tests nothing, and has `else` for its name or in a cell.
    pub fn else_rule(&self) -> Option<usize> {
        let is_else = |cell: &Cell| cell.is_any_of(&["else", "otherwise"]);
        (0..self.rules.len()).rfind(|&rule| {
            let mut cells = self.inputs.iter().map(|line| &line.cells[rule]);
            let name = self.rules[rule].name.as_deref().unwrap_or_default().to_lowercase();
            let is_named = matches!(name.as_str(), "else" | "otherwise");
            (is_named || cells.clone().any(is_else))
                && cells.all(|cell| {
                    is_any(&cell.text) || is_else(cell) || is_named && cell.is_any_of(&["x"])
                })
        })
    }
}

impl Line {
    pub fn name(&self) -> String {
        name_in(&self.heading)
    }

    pub fn is_named(&self, name: &str) -> bool {
        is_named(&self.heading, name)
    }
}

fn name_in(heading: &Cell) -> String {
    let quoted = heading.text.strip_prefix('`').and_then(|text| text.strip_suffix('`'));
    tidy_name(quoted.unwrap_or(heading.text.trim_end_matches([':', '：'])))
}

fn is_named(heading: &Cell, name: &str) -> bool {
    name_in(heading).trim_end_matches(['=', ' ']).to_lowercase() == tidy_name(name).to_lowercase()
}
