//! Where the tables are on a page, and which of their rows and columns mean what.
//!
//! Each layout has a file, which recognises it and gives a [`RawTable`]. Those that a tool has
//! laid down are tried first: Drools', TL's own, Camunda's and DMN's. What is left is an everyday
//! table or a cross table. Bands, thresholds and lookup tables are told by the values of an
//! everyday table, so they come last, as a [`Refinement`].

mod bands;
mod blocks;
mod boxed;
mod camunda;
mod cell_kind;
mod cross;
mod data;
mod drools;
mod everyday;
mod frame;
mod glossary;
mod header;
mod lookup;
mod non_rule_rows;
mod policy;
mod refinement;
mod roles;
mod shorthand;
mod side_by_side;
mod thresholds;
mod typed;

pub(super) use glossary::Glossary;
pub(super) use refinement::Refinement;
use tl_program::{Limits, Type};

use self::frame::Frame;
use super::cell::is_any;
use super::page::{Cell, Page};
use super::words;
use crate::import::{HitPolicy, ImportFinding, Layout, Options, Origin};
use crate::naming::tidy_name;

/// A table, whichever way round it lay. Its cells are not read yet.
pub(super) struct RawTable {
    pub name: String,
    pub origin: Origin,
    pub arrangement: Arrangement,
    /// What else the summary says of it, such as "with bands".
    pub features: Vec<&'static str>,
    pub comments: Vec<String>,
    pub hit: Option<HitPolicy>,
    pub hit_cell: Option<Cell>,
    pub separator: Option<u8>,
    /// Whether nothing marked the outputs.
    pub has_guessed_output: bool,
    pub names: Option<Line>,
    pub inputs: Vec<Line>,
    pub outputs: Vec<Line>,
    pub notes: Vec<Line>,
    pub rules: Vec<RuleHead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrangement {
    Rows,
    Columns,
    Cross,
    Dmn,
    Camunda,
    Drools,
    Typed,
}

/// An input or an output, with one cell for each rule.
#[derive(Clone)]
pub(super) struct Line {
    pub heading: Cell,
    pub subject: Subject,
    pub declared: Option<Type>,
    /// Whether it may be `null` without any rule being due for that.
    pub expects_value: bool,
    pub allowed: Option<Cell>,
    pub cells: Vec<Cell>,
}

/// What the heading of an input is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    /// A name, unless it looks like a condition or a formula.
    Guess,
    Name,
    Formula,
    /// Code that TL cannot run, for this reason.
    Unknown(&'static str),
}

pub(super) struct RuleHead {
    pub name: Option<String>,
    pub origin: Origin,
    pub notes: Vec<String>,
}

/// What a search for tables needs, and where it says what it assumed.
struct Search<'run> {
    options: &'run Options,
    limits: &'run Limits,
    findings: &'run mut Vec<ImportFinding>,
}

/// The tables of one layout on a page: none, if the page does not have that layout.
type Found = Vec<Result<RawTable, ImportFinding>>;

pub(super) fn find(
    pages: &[&Page],
    options: &Options,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Vec<RawTable> {
    let mut search = Search { options, limits, findings };
    let found = if search.allows(Layout::Drools) && pages.iter().any(|page| drools::is_marked(page))
    {
        search.drools_tables(pages)
    } else {
        pages.iter().flat_map(|page| search.tables(page)).collect()
    };
    if let Some(layout) = options.layout.filter(|_| found.is_empty()) {
        let start = pages.iter().find_map(|page| page.start()).unwrap_or(Origin::START);
        findings.push(lacking(layout, start));
    }
    found.into_iter().filter_map(|table| table.map_err(|error| findings.push(error)).ok()).collect()
}

/// The error for a layout that the user has named, and the file does not have.
fn lacking(layout: Layout, origin: Origin) -> ImportFinding {
    let needs = match layout {
        Layout::Bands => "two columns of plain values, headed like `weight from` and `weight to`",
        Layout::Thresholds => "an input whose cells are plain numbers or dates",
        Layout::Lookup => "an input whose cells are words",
        Layout::Cross => "values of one input down the left, and of another along the top",
        Layout::Dmn => "a hit policy such as `U` in its corner",
        Layout::Camunda => "a row of `Input` and `Output`, and below it a row of types",
        Layout::Drools => "a cell `RuleTable`, above a row of `CONDITION` and `ACTION`",
        Layout::Rows | Layout::Columns => "names, and at least one rule",
    };
    ImportFinding::error(origin, format!("there is no table in the layout `{layout}` here"))
        .with_help(format!("such a table has {needs}"))
        .blaming("layout", &layout.to_string())
}

impl Search<'_> {
    fn allows(&self, layout: Layout) -> bool {
        self.options.layout.is_none_or(|named| named == layout)
    }

    fn tables(&mut self, page: &Page) -> Found {
        let mut found =
            if self.allows(Layout::Rows) { self.typed_tables(page) } else { Vec::new() };
        if found.is_empty() && self.allows(Layout::Camunda) {
            found.extend(self.camunda_table(page));
        }
        if found.is_empty() && self.allows(Layout::Dmn) {
            found = self.boxed_tables(page);
        }
        let is_of_a_tool =
            matches!(self.options.layout, Some(Layout::Dmn | Layout::Camunda | Layout::Drools));
        if found.is_empty() && !is_of_a_tool {
            found = match side_by_side::parts(page) {
                Some(parts) => {
                    parts.iter().flat_map(|part| self.everyday_tables(part, false)).collect()
                }
                None => self.everyday_tables(page, true),
            };
        }
        for table in found.iter_mut().flatten() {
            table.comments.extend(page.captions.directives.iter().cloned());
        }
        found
    }
}

impl Arrangement {
    /// Whether people lay it out as they please, so that headings and marks need interpreting.
    pub fn is_guessed(self) -> bool {
        matches!(self, Self::Rows | Self::Columns | Self::Cross | Self::Dmn)
    }
}

impl RawTable {
    fn new(name: String, origin: Origin, arrangement: Arrangement, page: &Page) -> Self {
        Self {
            name,
            origin,
            arrangement,
            features: Vec::new(),
            comments: Vec::new(),
            hit: None,
            hit_cell: None,
            separator: page.separator,
            has_guessed_output: false,
            names: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            notes: Vec::new(),
            rules: Vec::new(),
        }
    }

    fn with_policy(self, stated: Option<(HitPolicy, Cell)>) -> Self {
        let (hit, hit_cell) = stated.unzip();
        Self { hit, hit_cell, ..self }
    }

    /// A last rule that tests nothing, and whose name says that it is for all other inputs.
    pub fn fallback_rule(&self) -> Option<usize> {
        const WORDS: &[&str] = &["default", "fallback", "invalid", "other", "others", "unknown"];
        let last = self
            .rules
            .len()
            .checked_sub(1)
            .filter(|&last| last > 0 && self.arrangement.is_guessed())?;
        let name = self.rules[last].name.as_deref()?.to_lowercase();
        let is_named = name.split(' ').next().is_some_and(|word| WORDS.contains(&word));
        (is_named && self.inputs.iter().all(|line| is_any(&line.cells[last].text))).then_some(last)
    }

    /// The last rule that tests nothing, and has `else` for its name or in a cell.
    pub fn else_rule(&self) -> Option<usize> {
        let spellings = if self.arrangement.is_guessed() { words::ELSE } else { &["else"] };
        let is_else = |cell: &Cell| cell.is_any_of(spellings);
        (0..self.rules.len()).rfind(|&rule| {
            let mut cells = self.inputs.iter().map(|line| &line.cells[rule]);
            let is_named =
                self.rules[rule].name.as_ref().is_some_and(|name| words::is_among(name, spellings));
            cells.clone().all(|cell| {
                is_any(&cell.text) || is_else(cell) || is_named && cell.is_any_of(&["x"])
            }) && (is_named || cells.any(is_else))
        })
    }
}

impl Line {
    fn new(heading: Cell, cells: Vec<Cell>) -> Self {
        Self {
            heading,
            subject: Subject::Guess,
            declared: None,
            expects_value: false,
            allowed: None,
            cells,
        }
    }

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
