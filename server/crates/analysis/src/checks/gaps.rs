//! `missing-rule`: inputs for which no rule holds.

use tl_program::{Code, Detail, Finding, ir::HitPolicy};

use super::{MOST_FINDINGS, confirm::Prover, entry::Selection, prose, subject::Incompleteness};
use crate::{Budget, model::Region, search::Gaps};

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
    if selection.boxes().fill_the_space(budget) {
        return;
    }
    let Gaps { mut regions, end } = selection.boxes().gaps(MOST_FINDINGS + 1, budget);
    let incompleteness = if regions.len() > MOST_FINDINGS {
        Some(Incompleteness::TooMany)
    } else {
        end.err().map(Into::into)
    };
    regions.truncate(MOST_FINDINGS);
    findings.extend(regions.iter().filter_map(|gap| finding(selection, gap, prover)));
    findings.extend(incompleteness.map(|why| subject.incomplete(Some(entry), "gaps", why)));
}

fn finding(selection: &Selection<'_>, gap: &Region, prover: &mut Prover<'_>) -> Option<Finding> {
    let Selection { subject, entry, .. } = selection;
    let grid = subject.grid();
    let reach = selection.reach(gap);
    let witness = prover.witness(selection, &reach.region, <[usize]>::is_empty)?;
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
