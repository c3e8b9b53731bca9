//! TL text, written together with its source map.

use std::ops::Range;

use tl_syntax::{EditableGrid, EditableRule, Section, Stub, quote_name};

use crate::import::HitPolicy;
use crate::import::allowed_codes;
use crate::import::sentence::Sentences;
use crate::naming::tidy_name;
use crate::origin::{Origin, SourceMap};

#[derive(Default)]
pub(crate) struct Writer {
    pub text: String,
    pub map: SourceMap,
    /// The bytes of each table, with the policy that it had in the original.
    pub policies: Vec<(Range<usize>, HitPolicy)>,
    pub sentences: Sentences,
}

/// A cell of TL, and the place that it was made from.
pub(crate) type Placed = (String, Origin);

/// A grid with one rule a line.
#[derive(Default)]
pub(crate) struct PlacedGrid {
    pub conditions: Vec<Placed>,
    pub actions: Vec<Placed>,
    pub rules: Vec<PlacedRule>,
}

/// Cells that are left out at the end are blank.
pub(crate) struct PlacedRule {
    pub name: Placed,
    pub conditions: Vec<Placed>,
    pub actions: Vec<Placed>,
    pub notes: Vec<String>,
}

impl Writer {
    pub fn write(&mut self, text: &str, origin: &Origin) {
        self.map.mark(self.text.len(), origin.clone());
        self.text.push_str(text);
    }

    pub fn line(&mut self, text: &str, origin: &Origin) {
        self.write(text, origin);
        self.text.push('\n');
    }

    pub fn comment(&mut self, text: &str, origin: &Origin) {
        for line in text.lines().map(comment).filter(|line| !line.is_empty()) {
            self.line(&format!("// {line}"), origin);
        }
    }

    /// The comments above an item. What they allow is allowed in all of it.
    pub fn comments(&mut self, comments: &[String], origin: &Origin) {
        prose(comments).for_each(|text| self.comment(text, origin));
        if let Some(directive) = directive(comments) {
            self.line(&format!("// {directive}"), origin);
        }
    }

    pub fn grid(&mut self, grid: &PlacedGrid, origin: &Origin) {
        let texts = |cells: &[Placed]| cells.iter().map(|(text, _)| text.clone()).collect();
        let stubs = |cells: &[Placed]| cells.iter().map(|(text, _)| Stub::new(text)).collect();
        let (conditions, actions) = (stubs(&grid.conditions), stubs(&grid.actions));
        let mut sheet =
            EditableGrid { turned: true, conditions, actions, ..EditableGrid::default() };
        for rule in &grid.rules {
            let mut row =
                EditableRule::new(&rule.name.0, texts(&rule.conditions), texts(&rule.actions));
            let notes = prose(&rule.notes).collect::<Vec<_>>().join("; ");
            row.comments.beside = Some(comment(&notes)).filter(|notes| !notes.is_empty());
            row.comments.above.extend(directive(&rule.notes));
            sheet.rules.push(row);
        }
        let (text, places) = sheet.print_with_places("", "\n");

        let start = self.text.len();
        self.line(&text, origin);
        // A cell's place starts at its bar, so that a blank cell and a whole row have one too.
        let mut mark = |cell: Range<usize>, origin: &Origin| {
            self.map.mark(start + text[..cell.start].rfind('|').unwrap_or(0), origin.clone());
        };
        let sections = [Section::Conditions, Section::Actions];
        for (section, stubs) in sections.into_iter().zip([&grid.conditions, &grid.actions]) {
            stubs.iter().enumerate().for_each(|(row, (_, at))| mark(places.stub(section, row), at));
        }
        for (index, rule) in grid.rules.iter().enumerate() {
            mark(places.rule_name(index), &rule.name.1);
            for (section, cells) in sections.into_iter().zip([&rule.conditions, &rule.actions]) {
                for (row, (_, at)) in cells.iter().enumerate() {
                    mark(places.cell(section, row, index), at);
                }
            }
        }
    }

    /// Adds an item, after an empty line if it is not the first.
    pub fn append(&mut self, item: Self) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        let start = self.text.len();
        self.map.append(start, item.map);
        let policies = item.policies.iter();
        self.policies.extend(policies.map(|(own, hit)| (start + own.start..start + own.end, *hit)));
        self.text.push_str(&item.text);
    }
}

/// Any words as one TL name.
pub(crate) fn name(words: &str) -> String {
    let name = tidy_name(words);
    if name.is_empty() { "_".to_owned() } else { quote_name(&name).into_owned() }
}

/// Any words as a name that only a draft accepts, since nothing defines it.
pub(crate) fn undefined(words: &str) -> String {
    format!("`{}`", tidy_name(words))
}

/// One directive for all that these comments allow.
fn directive(comments: &[String]) -> Option<String> {
    let mut codes: Vec<_> = comments.iter().flat_map(|text| allowed_codes(text)).collect();
    codes.sort_unstable();
    codes.dedup();
    (!codes.is_empty()).then(|| format!("tl: allow({})", codes.join(", ")))
}

/// The comments that are more than a directive.
fn prose(comments: &[String]) -> impl Iterator<Item = &str> {
    comments.iter().map(|text| text.trim()).filter(|text| {
        !(text.starts_with("tl:") && text.ends_with(')')) || allowed_codes(text).next().is_none()
    })
}

/// Someone's words on one line, and never taken for a directive.
fn comment(text: &str) -> String {
    let words: Vec<_> = text.split(|c: char| c.is_whitespace() || c.is_control()).collect();
    let line = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    if line.trim_start_matches(['/', ' ']).starts_with("tl:") {
        format!("\"{line}\"")
    } else {
        line
    }
}
