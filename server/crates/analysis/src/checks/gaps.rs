//! `missing-rule`: inputs for which no rule holds.

use tl_program::{Code, Detail, Finding, ir::HitPolicy};

use super::{confirm::Prover, entry::Selection, prose, subject::Incompleteness};
use crate::{
    Budget,
    model::Region,
    search::{Boxes, Gaps},
};

/// The widest gaps are chosen from so many times as many.
const CANDIDATES: usize = 4;

pub(super) fn find(
    selection: &Selection<'_>,
    prover: &mut Prover<'_>,
    budget: &Budget<'_>,
    findings: &mut Vec<Finding>,
) {
    let Selection { subject, entry, .. } = selection;
    if entry.otherwise.is_some() || subject.grid().hit == HitPolicy::All || subject.lacks_rules() {
        return;
    }
    let (space, context) = (subject.space, subject.context);
    let own = (context.expected != context.known)
        .then(|| Boxes::within(space, &context.expected, &selection.regions));
    let boxes = own.as_ref().unwrap_or_else(|| selection.boxes());
    if boxes.fill_the_space(budget) {
        return;
    }
    let most = space.program.limits().gaps.max(1);
    let Gaps { regions, volumes, end } = boxes.gaps(most.saturating_mul(CANDIDATES), budget);
    let mut widest = Vec::from_iter(0..regions.len());
    widest.sort_by(|&a, &b| volumes[b].total_cmp(&volumes[a]));
    let mut widest = widest
        .into_iter()
        .filter_map(|index| Some((index, finding(selection, &regions[index], prover)?)));
    let mut shown: Vec<_> = widest.by_ref().take(most).collect();
    let is_cut_short = regions.len() >= most.saturating_mul(CANDIDATES);
    let has_more = !shown.is_empty() && (widest.next().is_some() || is_cut_short);
    if has_more {
        let count = shown.len();
        for (_, finding) in &mut shown {
            let own = finding.help.take().and_then(|help| {
                Some(help.strip_prefix("add a rule")?.replace(", or an `else` rule", ""))
            });
            let own = own.map(|rule| format!(", or a rule{rule}")).unwrap_or_default();
            finding.help = Some(format!(
                "add an `else` rule{own}; there are more gaps than the {count} widest, which are shown"
            ));
        }
        shown[0].1.message += ", and there are more gaps than are shown";
    } else if end.is_err() || is_cut_short {
        findings.push(subject.incomplete(Some(entry), "gaps", Incompleteness::TooHard));
    }
    shown.sort_by_key(|(index, _)| *index);
    findings.extend(shown.into_iter().map(|(_, finding)| finding));
}

/// The gap without what holds of every input anyway, where that is shorter to say.
fn in_own_words(selection: &Selection<'_>, gap: &Region) -> Region {
    let (space, within) = (selection.subject.space, &selection.subject.context.expected);
    let mut own = Region::all();
    for (dim, values) in gap.iter() {
        let wider = within.get(dim).map(|known| values.union(&known.complement()));
        let length =
            |values| space.dimension(dim).cell(values).map_or(usize::MAX, |cell| cell.len());
        own.restrict(
            space,
            dim,
            wider.as_ref().filter(|wider| length(wider) < length(values)).unwrap_or(values),
        );
    }
    own
}

fn finding(selection: &Selection<'_>, gap: &Region, prover: &mut Prover<'_>) -> Option<Finding> {
    let Selection { subject, entry, .. } = selection;
    let grid = subject.grid();
    let reach = selection.reach(gap);
    let witness = prover.witness(selection, &reach.region, <[usize]>::is_empty)?;
    let gap = &in_own_words(selection, gap);
    let (mut cells, unsaid) = subject.conditions.word_rule(subject.space, entry.row, gap);

    let verb = if witness.is_sound { "no rule holds" } else { "perhaps no rule holds" };
    let message = format!("{verb}{}{}", subject.at_entry(entry), subject.when(&cells, &unsaid));
    let tested = || grid.conditions.iter().zip(&cells).filter(|(_, cell)| !cell.is_empty());
    let span = tested().next().map_or_else(|| subject.entry_span(entry), |(row, _)| row.span);
    // A last rule under `hit first` may reach beyond the gap.
    let is_a_rule = unsaid.is_all() || grid.hit == HitPolicy::First;
    let tests = tested().map(|(row, cell)| {
        format!("`{}` for `{}`", prose::shortened(cell), row.stub.trim_matches('`'))
    });
    let help = match prose::listed(tests.collect(), " and ") {
        tests if is_a_rule && !tests.is_empty() => {
            format!("add a rule with {tests}, or an `else` rule")
        }
        _ => "add an `else` rule".to_owned(),
    };
    let help = witness.qualify(selection, help);

    // A blank in the entry's own row would keep the new rule out of the running.
    if entry.label.is_some() && cells[entry.row].is_empty() {
        cells[entry.row].push('-');
    }
    let detail =
        Detail { missing_cells: is_a_rule.then_some(cells), ..selection.detail(&[], &witness) };
    let mut finding = subject.finding(Code::MissingRule, span, message, detail).with_help(help);
    let example = witness.shown(selection, gap);
    if witness.is_sound
        && !example.is_empty()
        && !finding.message.replace(" and ", ", ").ends_with(&example)
    {
        finding.place.message = format!("for example {example}");
    }
    Some(reach.weigh(finding))
}
