use tl_program::{
    Code, Detail, Finding, Location, Severity, Unit,
    ir::{Entry, Grid, Routine},
};
use tl_syntax::Span;

use super::{MOST_FINDINGS, context::Context};
use crate::{
    flow::Arrivals,
    model::{Conditions, Space},
};

/// A grid under analysis.
pub(super) struct Subject<'s> {
    pub space: &'s Space<'s>,
    pub conditions: &'s Conditions<'s>,
    /// Among the routine's grids.
    pub index: usize,
    pub arrivals: &'s Arrivals<'s>,
    pub context: &'s Context,
}

/// Why a check did not say all that there is to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Incompleteness {
    TooHard,
    TooMany,
}

impl From<crate::Exhausted> for Incompleteness {
    fn from(_: crate::Exhausted) -> Self {
        Self::TooHard
    }
}

impl<'s> Subject<'s> {
    pub fn grid(&self) -> &'s Grid {
        self.conditions.grid
    }

    pub fn routine(&self) -> &'s Routine {
        self.space.routine()
    }

    pub fn at(&self, span: Span) -> Location {
        self.space.routine_id.item.at(span)
    }

    /// Whether an error may have kept rules from being read, so that gaps mean nothing.
    pub fn lacks_rules(&self) -> bool {
        let grid = self.grid();
        grid.rules.is_empty() && self.has_error_in(grid.span) || self.is_cut_short(true)
    }

    /// Whether an error may have kept conditions from being read, so that overlaps mean nothing.
    pub fn lacks_conditions(&self) -> bool {
        self.grid().actions.is_empty() && self.is_cut_short(false)
    }

    /// Whether the grid lies this way round, and the line below it has an error: it may be a row
    /// that lost its first bar.
    fn is_cut_short(&self, turned: bool) -> bool {
        let (grid, item) = (self.grid(), &self.unit().syntax);
        let below = item.text[grid.span.end as usize..].trim_start();
        let line = below.split(['\n', '\r']).next().unwrap_or_default();
        let start = item.text.len() - below.len();
        grid.source.is_some_and(|source| item.grids[source].layout.turned == turned)
            && line.contains(['|', '｜'])
            && self.has_error_in(Span::new(start, start + line.len()))
    }

    fn has_error_in(&self, span: Span) -> bool {
        let mut errors =
            self.unit().findings.iter().filter(|finding| finding.severity == Severity::Error);
        errors.any(|error| span.touches(error.place.location.span.start))
    }

    pub fn unit(&self) -> &'s Unit {
        self.space.program.unit(self.space.routine_id.item)
    }

    /// The rule's name, as messages write it.
    pub fn rule(&self, rule: usize) -> String {
        format!("`{}`", self.grid().rules[rule].name)
    }

    /// Where the entry is shown: the stub of its first condition.
    pub fn entry_span(&self, entry: &Entry) -> Span {
        self.grid().conditions.get(entry.row).map_or(self.grid().span, |row| row.span)
    }

    /// ` at entry `2``, and nothing for a Head without a label.
    pub fn at_entry(&self, entry: &Entry) -> String {
        let name = |_| format!(" at entry `{}`", self.routine().entry_name(entry));
        entry.label.map(name).unwrap_or_default()
    }

    pub fn detail(&self, entry: Option<&Entry>, rules: &[usize]) -> Detail {
        Detail {
            table: self.routine().name.to_string(),
            entry: entry.map(|entry| self.routine().entry_name(entry).to_owned()),
            rules: rules.iter().map(|&rule| self.grid().rules[rule].name.to_string()).collect(),
            ..Detail::default()
        }
    }

    pub fn finding(&self, code: Code, span: Span, message: String, detail: Detail) -> Finding {
        Finding { detail: Some(detail.into()), ..Finding::new(code, self.at(span), message) }
    }

    /// Says that the search for `what`, such as "gaps", stopped early.
    pub fn incomplete(&self, entry: Option<&Entry>, what: &str, why: Incompleteness) -> Finding {
        let place = entry.map(|entry| self.at_entry(entry)).unwrap_or_default();
        let (message, help) = match why {
            Incompleteness::TooHard => (
                format!(
                    "the search for {what}{place} ran out of its budget, so there may be more than were found"
                ),
                "split the grid into smaller ones, each with fewer conditions",
            ),
            Incompleteness::TooMany => (
                format!(
                    "there are more than {MOST_FINDINGS} {what}{place}, and the rest were left out"
                ),
                "fix these and check again; one fault, such as the hit policy, may cause them all",
            ),
        };
        let span = self.entry_span(entry.unwrap_or(&self.grid().entries[0]));
        self.finding(Code::AnalysisIncomplete, span, message, self.detail(entry, &[]))
            .with_help(help)
    }
}
