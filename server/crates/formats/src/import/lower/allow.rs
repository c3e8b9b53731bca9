//! `tl: allow(code)` in a comment of the original.

use tl_program::Severity;

use crate::import::model::{Decision, Logic, Model, Rule, allowed_codes};
use crate::import::{ImportFinding, Origin};

/// Drops the importer's own findings where they are allowed. The analysis drops its own.
pub(super) fn silence(model: &Model, findings: &mut Vec<ImportFinding>) {
    let mut drop = |comments: &[String], is_inside: &dyn Fn(&Origin) -> bool| {
        for code in comments.iter().flat_map(|text| allowed_codes(text)) {
            findings.retain(|finding| {
                finding.code.name() != code
                    || finding.code.severity() == Severity::Error
                    || !is_inside(&finding.origin)
            });
        }
    };
    for decision in &model.decisions {
        drop(&decision.comments, &|at| is_in_decision(at, decision));
        if let Logic::Table(table) = &decision.logic {
            for rule in table.rules.iter().chain(&table.default) {
                drop(&rule.notes, &|at| is_in_rule(at, rule));
            }
        }
    }
}

fn is_in_decision(at: &Origin, decision: &Decision) -> bool {
    decision.origin.contains(at)
        || match &decision.logic {
            Logic::Values(values) => values.iter().any(|(_, entry)| entry.origin.contains(at)),
            Logic::Table(table) => {
                table.inputs.iter().any(|input| input.subject.origin.contains(at))
                    || table.outputs.iter().any(|output| output.origin.contains(at))
                    || table.rules.iter().chain(&table.default).any(|rule| is_in_rule(at, rule))
            }
        }
}

fn is_in_rule(at: &Origin, rule: &Rule) -> bool {
    let conditions = rule.conditions.iter().map(|cell| &cell.origin);
    let results = rule.results.iter().map(|cell| &cell.origin);
    conditions.chain(results).chain([&rule.origin]).any(|place| place.contains(at))
}
