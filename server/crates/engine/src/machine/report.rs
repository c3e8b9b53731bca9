//! Gives a fault its place, and a failed selection its table, entry, rules and values.

use tl_program::{Mark, Value};
use tl_syntax::Span;

use super::{
    Machine,
    link::Function,
    state::{Frame, Window},
};
use crate::{
    Budget, ErrorCode, Failure, Mask, RunError,
    budget::Meter,
    code::{GridCode, ReadVariable, Site},
    fault::{Fault, abridged},
};

/// How many calls, rules and values an error spells out.
const MOST_LISTED: usize = 8;

/// A larger value is left out of an error.
const VALUE_BUDGET: Budget = Budget { value_bytes: 1 << 20, ..Budget::UNLIMITED };

impl Machine<'_> {
    /// The error of a run that could not start, or whose result could not be given.
    pub(super) fn refuse(&self, function: usize, fault: Fault) -> RunError {
        let function = &self.library.functions[function];
        failure(function, function.routine.span, fault).into()
    }

    /// The error of the instruction that the last frame stopped at.
    pub(super) fn report(&self, fault: Fault) -> RunError {
        let (function, site) = self.site(self.running_frame());
        let mut failure = failure(function, site.span, fault);
        if let Some((grid, rule)) = site.cell {
            let table = &function.routine.name;
            failure.table = Some(table.to_string());
            if let Some(rule) = rule {
                let rule = &function.code.grids[grid as usize].rules[rule as usize].name;
                failure.message += &format!(", in rule `{rule}` of `{table}`");
                failure.rules.push(rule.to_string());
            }
        }
        failure.related.extend(self.calls());
        failure.into()
    }

    pub(super) fn report_selection(&mut self, grid: usize) -> RunError {
        let function = &self.library.functions[self.running_frame().function as usize];
        let (grid, table) = (&function.code.grids[grid], &function.routine.name);
        let window = self.state.window(function);
        let entry = &grid.entries[window.words[grid.entry as usize] as usize];
        let held = Mask(&window.words[grid.running_range()]).rules();
        let held: Vec<_> = held.map(|rule| &grid.rules[rule]).collect();
        let values = window.values_read(grid);

        let at =
            entry.label.as_ref().map(|label| format!(" at entry `{label}`")).unwrap_or_default();
        let when = if values.is_empty() { "" } else { " when " };
        let circumstances = format!("{at}{when}{}", spelled(&values));
        let (span, fault) = match held.first() {
            None => {
                let message = format!("no rule of `{table}` holds{circumstances}");
                (entry.span, Fault::new(ErrorCode::NoRule, message))
            }
            Some(first) => {
                let names = listed(held.iter().map(|rule| format!("`{}`", rule.name)), " and ");
                let hold = if held.len() == 2 { "both hold" } else { "all hold" };
                let message = format!("rules {names} of `{table}` {hold}{circumstances}");
                (first.span, Fault::new(ErrorCode::AmbiguousRules, message))
            }
        };
        let others = held.iter().skip(1).take(MOST_LISTED).map(|rule| Mark {
            location: function.id.item.at(rule.span),
            message: format!("`{}` holds too", rule.name),
        });
        RunError::from(Failure {
            related: others.chain(self.calls()).collect(),
            table: Some(table.to_string()),
            entry: Some(entry.label.as_deref().unwrap_or("head").to_owned()),
            rules: held.iter().map(|rule| rule.name.to_string()).collect(),
            values,
            ..failure(function, span, fault)
        })
    }

    /// The innermost calls that led to the running frame. A recursion is named once.
    fn calls(&self) -> Vec<Mark> {
        let mut calls: Vec<Mark> = Vec::new();
        for pair in self.state.frames.windows(2).skip(1).rev() {
            let (caller, site) = self.site(pair[0]);
            let location = caller.id.item.at(site.span);
            if calls.len() < MOST_LISTED && calls.iter().all(|call| call.location != location) {
                let callee = &self.library.functions[pair[1].function as usize].routine.name;
                calls.push(Mark { location, message: format!("in this call of `{callee}`") });
            }
        }
        calls
    }

    fn running_frame(&self) -> Frame {
        self.state.frames.last().copied().unwrap_or_default()
    }

    fn site(&self, frame: Frame) -> (&Function<'_>, Site) {
        let function = &self.library.functions[frame.function as usize];
        (function, function.code.sites[frame.pc.saturating_sub(1) as usize])
    }
}

impl Window<'_, '_> {
    /// The variables that the conditions read, from the entry that selection started at.
    pub fn values_read(&self, grid: &GridCode) -> Vec<(String, Value)> {
        let entry = &grid.entries[self.words[grid.entry as usize] as usize];
        self.values_of(grid.variables.iter().filter(|variable| variable.last_row >= entry.row))
    }

    pub fn values_of<'v>(
        &self,
        variables: impl Iterator<Item = &'v ReadVariable>,
    ) -> Vec<(String, Value)> {
        let values = variables.filter_map(|variable| {
            let value =
                self.read(variable.slot).to_value(&variable.ty, &mut Meter::new(VALUE_BUDGET));
            Some((variable.name.to_string(), value.ok()?))
        });
        values.collect()
    }
}

fn failure(function: &Function, span: Span, fault: Fault) -> Failure {
    let (code, message) = fault.into_parts();
    Failure {
        code,
        message,
        location: function.id.item.at(span),
        related: Vec::new(),
        table: function.routine.kind.is_named().then(|| function.routine.name.to_string()),
        entry: None,
        rules: Vec::new(),
        values: Vec::new(),
    }
}

pub fn spelled(values: &[(String, Value)]) -> String {
    listed(values.iter().map(|(name, value)| format!("{name} = {}", abridged(value))), ", ")
}

/// The first few items apart by commas, and the last after `last_separator`.
fn listed(items: impl ExactSizeIterator<Item = String>, last_separator: &str) -> String {
    let more = items.len().saturating_sub(MOST_LISTED);
    let mut items: Vec<_> = items.take(MOST_LISTED).collect();
    if more > 0 {
        return format!("{} and {more} more", items.join(", "));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { items.join(", ") + last_separator + &last }
}
