//! `dead-rule`: a rule that no entry can choose.

use tl_program::{
    Code, Detail, Finding, Value,
    ir::{Cell, Comparison, Grid, HitPolicy, Test},
};

use super::{
    MOST_FINDINGS,
    entry::Selection,
    prose, spelling,
    subject::{Incompleteness, Subject},
};
use crate::{Budget, Exhausted, model::Region};

/// A cover of up to this many rules is pared down to those that are needed.
const PARED: usize = 12;

/// What the entries seen so far do with each rule.
pub(super) struct RuleReachability {
    reachability: Vec<Reachability>,
    incompleteness: Option<Incompleteness>,
}

#[derive(Clone, PartialEq)]
enum Reachability {
    Neglected,
    /// Its cells from this row down cannot all hold.
    Impossible(usize),
    /// Some of the earlier rules that take all its inputs, and how many there are.
    Covered(Vec<usize>, usize),
    /// It can be chosen, or nothing proves otherwise.
    Alive,
}

impl RuleReachability {
    pub fn new(grid: &Grid) -> Self {
        let mut reachability = vec![Reachability::Neglected; grid.rules.len()];
        let elses = grid.entries.iter().filter_map(|entry| entry.otherwise);
        for rule in elses.chain(grid.actions.iter().filter_map(|row| Some(row.label?.1))) {
            reachability[rule] = Reachability::Alive;
        }
        Self { reachability, incompleteness: None }
    }

    pub fn judge(&mut self, selection: &Selection<'_>, budget: &Budget<'_>) {
        let mut verdicts: Vec<_> = (selection.is_possible.iter())
            .map(|&is_possible| {
                if is_possible {
                    Reachability::Alive
                } else {
                    Reachability::Impossible(selection.entry.row)
                }
            })
            .collect();
        let end = match selection.subject.grid().hit {
            HitPolicy::First => self.find_covered(selection, &mut verdicts, budget),
            _ => Ok(()),
        };
        self.incompleteness =
            self.incompleteness.or(end.and(budget.spend(1).map_err(Into::into)).err());
        for (&rule, verdict) in selection.rules.iter().zip(verdicts) {
            if self.reachability[rule] == Reachability::Neglected || verdict == Reachability::Alive
            {
                self.reachability[rule] = verdict;
            }
        }
    }

    fn find_covered(
        &self,
        selection: &Selection<'_>,
        verdicts: &mut [Reachability],
        budget: &Budget<'_>,
    ) -> Result<(), Incompleteness> {
        let boxes = selection.boxes();
        let is_free = selection.is_free();
        let corners = is_free.then(|| boxes.corners(budget)).transpose()?;
        let mut count = 0;
        for (slot, &rule) in selection.rules.iter().enumerate() {
            let is_judged = verdicts[slot] != Reachability::Alive
                || self.reachability[rule] == Reachability::Alive
                || selection.is_broken[slot];
            if is_judged
                || corners.as_ref().map(|corners| corners.has_free(slot, budget)).transpose()?
                    == Some(true)
            {
                continue;
            }
            let others = selection.earlier_near(
                slot,
                |other| verdicts[other] == Reachability::Alive,
                budget,
            )?;
            if !others.is_empty() && boxes.is_covered(slot, &others, budget)? {
                count += 1;
                if count > MOST_FINDINGS {
                    return Err(Incompleteness::TooMany);
                }
                let cover = pared(selection, slot, others, budget)?;
                let rules = cover.iter().take(PARED).map(|&other| selection.rules[other]);
                verdicts[slot] = Reachability::Covered(rules.collect(), cover.len());
            }
        }
        Ok(())
    }

    /// The rules that no entry chooses, in order.
    pub fn dead(&self) -> Vec<usize> {
        (0..self.reachability.len())
            .filter(|&rule| self.reachability[rule] != Reachability::Alive)
            .collect()
    }

    /// Whether a misspelling seems to have killed a rule, so that no rewrite should drop it.
    pub fn has_misspelling(&self, subject: &Subject<'_>) -> bool {
        self.dead().into_iter().any(|rule| respelling(subject, rule).is_some())
    }

    pub fn findings(self, subject: &Subject<'_>) -> Vec<Finding> {
        let mut dead = self
            .reachability
            .iter()
            .enumerate()
            .filter_map(|(rule, outcome)| finding(subject, rule, outcome));
        let mut findings: Vec<_> = dead.by_ref().take(MOST_FINDINGS).collect();
        let incompleteness = dead.next().map(|_| Incompleteness::TooMany).or(self.incompleteness);
        findings.extend(incompleteness.map(|why| subject.incomplete(None, "dead rules", why)));
        findings
    }
}

fn pared(
    selection: &Selection<'_>,
    slot: usize,
    mut cover: Vec<usize>,
    budget: &Budget<'_>,
) -> Result<Vec<usize>, Exhausted> {
    let regions = &selection.regions;
    if let Some(&alone) = cover.iter().find(|&&other| regions[slot].is_subset(&regions[other])) {
        return Ok(vec![alone]);
    }
    if cover.len() > PARED {
        return Ok(cover);
    }
    for index in (0..cover.len()).rev() {
        let left_out = cover.remove(index);
        if !selection.boxes().is_covered(slot, &cover, budget)? {
            cover.insert(index, left_out);
        }
    }
    Ok(cover)
}

fn finding(subject: &Subject<'_>, rule: usize, outcome: &Reachability) -> Option<Finding> {
    let grid = subject.grid();
    let mut related = Vec::new();
    let (why, help) = match outcome {
        Reachability::Alive => return None,
        Reachability::Neglected
            if subject.conditions.is_broken(rule, 0) || subject.lacks_conditions() =>
        {
            return None;
        }
        Reachability::Neglected if grid.rules[rule].is_else => {
            ("every entry has another else".to_owned(), "remove it, or mark its entry with an `X`")
        }
        Reachability::Neglected => (
            "it is blank in every labelled row, so each entry neglects it".to_owned(),
            "write `-` for it in the row of the entry that should test it",
        ),
        Reachability::Impossible(from_row) => {
            let rows = (*from_row..grid.conditions.len())
                .filter(|&row| matches!(grid.conditions[row].cells[rule].kind, Cell::Test(_)));
            let cell = |row: usize| grid.conditions[row].cells[rule].span;
            match rows.clone().find(|&row| subject.conditions.cell(row, rule).is_empty()) {
                Some(row) => {
                    related.push((cell(row), "this never holds".to_owned()));
                    let why = format!(
                        "no value that `{}` can have passes its cell",
                        grid.conditions[row].stub.trim_matches('`')
                    );
                    (why, "fix the cell or the domain, or remove the rule")
                }
                None if subject.space.is_possible(
                    &subject.conditions.rule(rule, *from_row),
                    &Budget::new(200_000),
                ) && !subject.context.known.is_all() =>
                {
                    (
                        "no run that gets to the grid passes all its cells".to_owned(),
                        "see what a `require`, the statements above and the tables that it calls leave possible",
                    )
                }
                None => {
                    related.extend(
                        contradiction(subject, rule, rows.collect())
                            .into_iter()
                            .map(|row| (cell(row), String::new())),
                    );
                    (
                        "no input passes all its cells".to_owned(),
                        "fix one of the marked cells, or remove the rule",
                    )
                }
            }
        }
        Reachability::Covered(rules, count) => {
            related.extend(
                rules.iter().map(|&other| (grid.rules[other].span, "comes first".to_owned())),
            );
            let names =
                prose::listed(rules.iter().map(|&other| subject.rule(other)).collect(), " and ");
            let why = match count {
                1 => format!("{names} comes first and takes all its inputs"),
                2..=PARED => format!("{names} come first and together take all its inputs"),
                _ => "earlier rules together take all its inputs".to_owned(),
            };
            (why, "move it to an earlier place, or remove it")
        }
    };
    let message = format!("rule {} is never chosen: {why}", subject.rule(rule));
    let is_shadowed = matches!(outcome, Reachability::Covered(..));
    let detail = Detail { is_shadowed, ..subject.detail(None, &[rule]) };
    let finding = subject.finding(Code::DeadRule, grid.rules[rule].span, message, detail);
    let mark = |finding: Finding, (span, message): (_, String)| {
        finding.with_related(subject.at(span), message)
    };
    let help = match respelling(subject, rule) {
        Some(nearest) => format!("did you mean {nearest}?"),
        None => help.to_owned(),
    };
    Some(related.into_iter().fold(finding.with_help(help), mark))
}

/// What a cell that never holds was meant to be, if its subject can have a text that is spelt nearly so.
fn respelling(subject: &Subject<'_>, rule: usize) -> Option<Value> {
    subject.grid().conditions.iter().enumerate().find_map(|(row, condition)| {
        let Cell::Test(test) = &condition.cells[rule].kind else { return None };
        let Test::Compare(Comparison::Equal, operand) = &**test else { return None };
        let (dim, _) = subject.conditions.cell(row, rule).iter().next()?;
        let (possible, written) =
            (subject.context.known.values(subject.space, dim), operand.constant()?);
        spelling::nearest(possible, written).filter(|_| !possible.contains(written))
    })
}

/// Few of the rows, whose cells still cannot all hold.
fn contradiction(subject: &Subject<'_>, rule: usize, mut rows: Vec<usize>) -> Vec<usize> {
    let budget = Budget::new(200_000);
    for index in (0..rows.len().min(4 * PARED)).rev() {
        let left_out = rows.remove(index);
        let rest =
            Region::intersection_of(rows.iter().map(|&row| subject.conditions.cell(row, rule)));
        if subject.space.is_possible(&rest, &budget) {
            rows.insert(index, left_out);
        }
    }
    rows
}
