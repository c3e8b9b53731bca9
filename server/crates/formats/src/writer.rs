//! TL text, written together with its source map.

use std::borrow::Cow;
use std::iter::once;
use std::ops::Range;
use std::rc::Rc;

use tl_syntax::{Columns, quote_name};

use crate::import::HitPolicy;
use crate::import::allowed_codes;
use crate::import::sentence::Sentences;
use crate::naming::{in_backticks, tidy_name};
use crate::origin::{Origin, SourceMap};

#[derive(Default)]
pub(crate) struct Writer {
    pub text: String,
    pub map: SourceMap,
    /// The bytes of each table, with the policy that it had in the original.
    pub policies: Vec<(Range<usize>, HitPolicy)>,
    pub sentences: Sentences,
}

/// A piece of TL, and the place that it was made from.
pub(crate) type Placed = (String, Origin);
/// The same for a rule's cell, whose text many rules may share.
pub(crate) type PlacedCell = (Rc<str>, Origin);

/// A grid with one rule a line.
#[derive(Default)]
pub(crate) struct PlacedGrid {
    pub conditions: Vec<Placed>,
    pub actions: Vec<Placed>,
    pub rules: Vec<PlacedRule>,
}

/// It has a cell for each stub.
pub(crate) struct PlacedRule {
    pub name: Placed,
    pub conditions: Vec<PlacedCell>,
    pub actions: Vec<PlacedCell>,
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
        let header = || row(("rule", origin), &grid.conditions, &grid.actions);
        let mut columns = Columns::default();
        columns.fit(header().map(|(text, _)| text));
        grid.rules.iter().for_each(|rule| columns.fit(rule.cells().map(|(text, _)| text)));
        columns.close(1 + grid.conditions.len());

        self.cells(&columns, header());
        self.text.push('\n');
        columns.write_dashes(usize::MAX, &mut self.text);
        self.text.push('\n');
        for rule in &grid.rules {
            if let Some(directive) = directive(&rule.notes) {
                self.line(&format!("// {directive}"), &rule.name.1);
            }
            self.cells(&columns, rule.cells());
            let notes = prose(&rule.notes).collect::<Vec<_>>().join("; ");
            let notes = if notes.is_empty() { notes } else { comment(&notes) };
            if !notes.is_empty() {
                self.text.push_str(if notes.starts_with('/') { " //" } else { " // " });
                self.text.push_str(&notes);
            }
            self.text.push('\n');
        }
    }

    /// A cell's place starts at its bar, so that a blank cell and a whole row have one too.
    fn cells<'cell>(
        &mut self,
        columns: &Columns,
        cells: impl Iterator<Item = (&'cell str, Option<&'cell Origin>)>,
    ) {
        self.text.push('|');
        for (column, (text, origin)) in cells.enumerate() {
            if let Some(origin) = origin {
                self.map.mark(self.text.len() - 1, origin.clone());
            }
            columns.write_cell(column, text, &mut self.text);
        }
    }

    /// Adds an item, after an empty line if it is not the first.
    pub fn append(&mut self, item: Self) {
        if self.text.is_empty() {
            (self.text, self.map, self.policies) = (item.text, item.map, item.policies);
            return;
        }
        self.text.push('\n');
        let start = self.text.len();
        self.map.append(start, item.map);
        let policies = item.policies.iter();
        self.policies.extend(policies.map(|(own, hit)| (start + own.start..start + own.end, *hit)));
        self.text.push_str(&item.text);
    }
}

impl PlacedRule {
    fn cells(&self) -> impl Iterator<Item = (&str, Option<&Origin>)> {
        row((&self.name.0, &self.name.1), &self.conditions, &self.actions)
    }
}

/// The cells of one line, with the empty column before the actions.
fn row<'cell, Text: AsRef<str>>(
    (first, origin): (&'cell str, &'cell Origin),
    conditions: &'cell [(Text, Origin)],
    actions: &'cell [(Text, Origin)],
) -> impl Iterator<Item = (&'cell str, Option<&'cell Origin>)> {
    let placed = |(text, origin): &'cell (Text, Origin)| (text.as_ref(), Some(origin));
    let gap = (!actions.is_empty()).then_some(("", None));
    let cells = conditions.iter().map(placed).chain(gap).chain(actions.iter().map(placed));
    once((first, Some(origin))).chain(cells)
}

/// Any words as one TL name.
pub(crate) fn name(words: &str) -> String {
    let name = tidy_name(words);
    match quote_name(&name) {
        _ if name.is_empty() => "_".to_owned(),
        Cow::Owned(quoted) => quoted,
        Cow::Borrowed(_) => name,
    }
}

/// Any words as a name that only a draft accepts, since nothing defines it.
pub(crate) fn undefined(words: &str) -> String {
    in_backticks(words)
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
