//! Thresholds: one column whose every value holds up to the next, among the rules that agree in
//! the other inputs.
//!
//! Under `Weight (and above)`, the values 0, 3 and 8 are `[0..3)`, `[3..8)` and `>= 8`. Under
//! `Weight up to`, they are `<= 0`, `(0..3]` and `(3..8]`.

use tl_program::ir::Comparison::{self, *};

use super::bands::End;
use super::refinement::interval;
use super::{Arrangement, Line, RawTable, Refinement, Subject};
use crate::finding::{ImportFinding, excerpt};
use crate::import::Layout;
use crate::import::sheet::cell::comparison;
use crate::import::sheet::source::{ColumnRole, SheetTable};
use crate::import::sheet::words::{self, before};

/// Words that end a band, but as often name a plain input: `start`, `high risk`.
const WEAK: &[&str] = &[
    "low", "lower", "high", "upper", "start", "begin", "end", "fin", "début", "de", "du", "à",
    "au", "van", "von", "tot", "開始", "終了",
];

impl Refinement<'_> {
    /// Tells whether the table has such a column.
    pub(super) fn chain_thresholds(
        &self,
        table: &mut RawTable,
        source: &mut SheetTable,
        findings: &mut Vec<ImportFinding>,
    ) -> Result<bool, ImportFinding> {
        let is_free = |line: &Line| line.subject == Subject::Guess;
        let mut headed: Vec<_> = (table.inputs.iter().enumerate())
            .filter(|(_, line)| is_free(line) && !has_partner(line, table))
            .filter_map(|(at, line)| Some((at, threshold(&line.heading.text)?)))
            .collect();
        if headed.is_empty() && self.layout == Some(Layout::Thresholds) {
            let is_ordered = |line: &Line| {
                matches!(self.values(&Vec::from_iter(&line.cells), false), Ok(Some(_)))
            };
            let down = table.inputs.len() - usize::from(table.arrangement == Arrangement::Cross);
            let last = table.inputs[..down].iter().rposition(is_ordered);
            headed.extend(last.map(|at| (at, (GreaterOrEqual, table.inputs[at].name()))));
        }
        let mut chained = Vec::new();
        for (at, (test, name)) in headed {
            chained
                .extend(self.chain(table, at, test, &name, findings)?.map(|line| (at, test, line)));
        }
        let is_found = !chained.is_empty();
        for (at, test, line) in chained {
            let role = if matches!(test, Greater | GreaterOrEqual) {
                ColumnRole::From
            } else {
                ColumnRole::To
            };
            source.set_role(&line.heading.origin, role);
            table.inputs[at] = line;
        }
        Ok(is_found)
    }

    fn chain(
        &self,
        table: &RawTable,
        at: usize,
        test: Comparison,
        name: &str,
        findings: &mut Vec<ImportFinding>,
    ) -> Result<Option<Line>, ImportFinding> {
        let old = &table.inputs[at];
        let Some((kind, values)) = self.values(&Vec::from_iter(&old.cells), false)? else {
            return Ok(None);
        };
        let is_rising = matches!(test, Greater | GreaterOrEqual);
        let is_taken = table.outputs.iter().any(|line| line.is_named(name));
        let heading = if name.is_empty() || is_taken {
            old.heading.clone()
        } else {
            old.heading.reworded(name)
        };
        let mut line = Line { subject: Subject::Name, ..Line::new(heading, old.cells.clone()) };
        for rules in self.groups(table, &[at]) {
            let mut steps: Vec<_> =
                rules.iter().filter_map(|&rule| values[rule].as_ref()).collect();
            steps.sort_unstable();
            steps.dedup();
            for &rule in &rules {
                let own = values[rule].as_ref();
                // A blank is the step beyond all the others.
                let neighbour =
                    match (own.and_then(|own| steps.binary_search(&own).ok()), is_rising) {
                        (Some(index), true) => steps.get(index + 1),
                        (Some(index), false) => steps.get(index.wrapping_sub(1)),
                        (None, true) => steps.first(),
                        (None, false) => steps.last(),
                    };
                // Under a policy that gathers rules, every threshold that is passed counts.
                let neighbour = neighbour.copied().filter(|_| self.hit.is_single());
                let mut ends = [(test, own), (test.opposite(), neighbour)];
                ends.rotate_left(usize::from(!is_rising));
                line.cells[rule] = interval(&old.cells[rule], kind, ends);
            }
        }
        let floor = (test == GreaterOrEqual).then(|| self.floor(&mut line, &values)).flatten();
        let start = floor.map(|floor| format!(", which start at {floor}")).unwrap_or_default();
        let reach = match self.hit {
            hit if hit.is_single() && is_rising => "each holds up to the next",
            hit if hit.is_single() => "each holds from the one before",
            _ => "each that is passed counts",
        };
        let message =
            format!("{} is read as thresholds{start}: {reach}", excerpt(&old.heading.text));
        let help = if table.arrangement == Arrangement::Rows {
            "to read them as exact values, give `--layout rows`"
        } else {
            "for exact values, reword the heading"
        };
        findings.push(ImportFinding::note(old.heading.origin.clone(), message).with_help(help));
        Ok(Some(line))
    }
}

/// The test that a heading makes of each value, and the name that is left.
fn threshold(heading: &str) -> Option<(Comparison, String)> {
    let plain = heading.trim_end_matches([')', '）']);
    let name = |rest: &str| rest.trim_end_matches(['(', '（', ' ', '_']).to_owned();
    let signed = plain.rsplit_once('(').and_then(|(rest, sign)| Some((rest, comparison(sign)?)));
    if let Some((rest, (test, ""))) = signed.filter(|(_, (test, _))| test.is_order()) {
        return Some((test, name(rest)));
    }
    let mut trailing =
        words::BOUNDS_AFTER.iter().filter_map(|&(test, list)| Some((test, before(plain, list)?)));
    let stated = trailing
        .find(|(_, rest)| !rest.contains(char::is_numeric))
        .map(|(test, rest)| (test, name(rest)));
    let named = before(plain, &["threshold", "schwelle", "seuil", "umbral", "drempel"])
        .map(|rest| (GreaterOrEqual, name(rest)));
    stated.or(named).or_else(|| {
        let End { test, name, word } = End::of(heading)?;
        // `wait (min)` is in minutes, and `from zone` is where a journey starts.
        let is_minutes = word == "min" && !heading.to_lowercase().starts_with("min");
        let is_place = ["from", "to"].contains(&&*word)
            && !name.is_empty()
            && heading.to_lowercase().starts_with(&word)
            && words::is_among(&name, &["zone", "region", "station", "area"]);
        (!WEAK.contains(&&*word) && !is_minutes && !is_place).then_some((test, name))
    })
}

/// Whether another column is the other end, though the two were not read as bands.
fn has_partner(line: &Line, table: &RawTable) -> bool {
    let mut others = table.inputs.iter().chain(&table.outputs).map(|other| &other.heading);
    End::of(&line.heading.text).is_some()
        && others.any(|other| {
            super::bands::are_ends(&line.heading, other)
                || super::bands::are_ends(other, &line.heading)
        })
}
