//! `ambiguous-rules`: two rules that can hold together.

use rustc_hash::FxHashMap;
use tl_program::{
    Code, Finding,
    ir::{Cell, HitPolicy, Node, RoutineKind},
};
use tl_syntax::Span;

use super::{
    MOST_FINDINGS,
    confirm::Prover,
    entry::Selection,
    narrow::{self, Change},
    prose,
    subject::Incompleteness,
};
use crate::{Budget, access, model::Region};

pub(super) fn find(
    selection: &Selection<'_>,
    prover: &mut Prover<'_>,
    budget: &Budget<'_>,
    findings: &mut Vec<Finding>,
) {
    if matches!(selection.subject.grid().hit, HitPolicy::First | HitPolicy::All) {
        return;
    }
    let mut pairs = Vec::new();
    let has_disagreements = !selection.subject.context.disagreements.is_empty();
    let classes =
        if has_disagreements { selection.subject.grid().action_classes() } else { Vec::new() };
    let end = search(selection, &classes, budget, &mut pairs);
    pairs.sort_unstable();
    findings
        .extend(pairs.into_iter().filter_map(|pair| finding(selection, pair, &classes, prover)));
    let incomplete = |why| selection.subject.incomplete(Some(selection.entry), "overlaps", why);
    findings.extend(end.err().map(incomplete));
}

/// Where two rules hold, and that is a fault. `classes` are those of the grid's actions, if they matter.
fn clash(selection: &Selection<'_>, slots: [usize; 2], classes: &[u32]) -> Region {
    let context = selection.subject.context;
    let mut pair =
        slots.map(|slot| classes.get(selection.rules[slot]).copied().unwrap_or_default());
    pair.sort_unstable();
    let both = slots.iter().map(|&slot| &selection.regions[slot]);
    Region::intersection_of(both.chain([&context.present]).chain(context.disagreements.get(&pair)))
}

fn search(
    selection: &Selection<'_>,
    classes: &[u32],
    budget: &Budget<'_>,
    pairs: &mut Vec<[usize; 2]>,
) -> Result<(), Incompleteness> {
    let Selection { subject, regions, .. } = selection;
    let outcomes = (subject.grid().hit == HitPolicy::Any).then(|| outcomes(selection));
    for slot in
        (0..regions.len()).filter(|&slot| selection.is_possible[slot] && !selection.is_broken[slot])
    {
        let differs = |other: usize| {
            outcomes
                .as_ref()
                .is_none_or(|known| known[slot].zip(known[other]).is_some_and(|(a, b)| a != b))
        };
        for other in selection.earlier_near(slot, differs, budget)? {
            budget.spend(30 * (1 + regions[slot].iter().len()))?;
            if subject.space.is_possible(&clash(selection, [other, slot], classes), budget) {
                if pairs.len() == MOST_FINDINGS {
                    return Err(Incompleteness::TooMany);
                }
                pairs.push([other, slot]);
            }
        }
    }
    Ok(())
}

/// By slot, a number that is the same for rules with the same actions; `None` if one is broken.
fn outcomes(selection: &Selection<'_>) -> Vec<Option<usize>> {
    let grid = selection.subject.grid();
    let mut numbers = FxHashMap::default();
    let number = |&rule: &usize| {
        let cells: Vec<_> = grid.actions.iter().map(|row| row.cells[rule].first_alike).collect();
        let is_broken = |stmt| access::is_broken(Node::Stmt(stmt));
        (!grid.actions_of(rule, 0).any(is_broken)).then(|| *numbers.entry(cells).or_insert(rule))
    };
    selection.rules.iter().map(number).collect()
}

fn finding(
    selection: &Selection<'_>,
    slots: [usize; 2],
    classes: &[u32],
    prover: &mut Prover<'_>,
) -> Option<Finding> {
    let Selection { subject, entry, .. } = selection;
    let rules = slots.map(|slot| selection.rules[slot]);
    let overlap = selection.regions[slots[0]].intersect(&selection.regions[slots[1]]);
    let reach = selection.reach(&clash(selection, slots, classes));
    let both_hold = |held: &[usize]| rules.iter().all(|rule| held.contains(rule));
    let witness = prover.witness(selection, &reach.region, both_hold)?;

    let [first, second] = rules.map(|rule| subject.rule(rule));
    let (verb, when) = match witness.shown(selection, &overlap) {
        values if witness.is_sound && !values.is_empty() => {
            ("both hold", format!(" when {values}"))
        }
        _ if witness.is_sound => ("both hold", subject.when_in(entry.row, &overlap)),
        _ => ("may both hold", subject.when_in(entry.row, &overlap)),
    };
    let message = format!("rules {first} and {second} {verb}{}{when}", subject.at_entry(entry));
    let change =
        narrow::changes(subject.space, subject.conditions, entry, rules).into_iter().next();
    let spans = marks(selection, rules, change.as_ref().map(|change| change.row));
    let help = help(selection, rules, change.as_ref());
    let help = witness.qualify(selection, help);
    let mut finding = subject.finding(
        Code::AmbiguousRules,
        spans[0],
        message,
        selection.detail(&rules, &witness),
    );
    finding.place.message = first;
    Some(reach.weigh(finding.with_related(subject.at(spans[1]), second).with_help(help)))
}

/// The cells of a row that both rules test, best the one that would part them; or each one's first.
fn marks(selection: &Selection<'_>, rules: [usize; 2], best_row: Option<usize>) -> [Span; 2] {
    let grid = selection.subject.grid();
    let tests =
        |row: usize, rule: usize| matches!(grid.conditions[row].cells[rule].kind, Cell::Test(_));
    let rows = selection.entry.row..grid.conditions.len();
    let shared = best_row
        .into_iter()
        .chain(rows.clone())
        .find(|&row| rules.iter().all(|&rule| tests(row, rule)));
    rules.map(|rule| {
        let row = shared.or_else(|| rows.clone().find(|&row| tests(row, rule)));
        row.map_or(grid.rules[rule].span, |row| grid.conditions[row].cells[rule].span)
    })
}

fn help(selection: &Selection<'_>, [first, second]: [usize; 2], change: Option<&Change>) -> String {
    let (subject, grid) = (selection.subject, selection.subject.grid());
    let fix = match change {
        Some(Change { rule, row, text, .. }) => {
            let row = &grid.conditions[*row];
            let is_plain = grid.conditions.len() == 1;
            let place = if is_plain {
                String::new()
            } else {
                format!(" under `{}`", row.stub.trim_matches('`'))
            };
            format!("write `{}` for {}{place}", prose::shortened(text), subject.rule(*rule))
        }
        None => "remove one of the two or add a condition that parts them".to_owned(),
    };
    let policy = if grid.same_actions(first, second) { HitPolicy::Any } else { HitPolicy::First };
    let has_policy = matches!(subject.routine().kind, RoutineKind::Table { .. });
    if has_policy { format!("{fix}, or use `hit {}`", policy.name()) } else { fix }
}
