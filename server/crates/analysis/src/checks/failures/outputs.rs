//! `unassigned-output`: a rule, or a way through the statements, that gives an output no value.

use tl_program::{
    Code, Detail, Finding, LocalId, Severity, Type, Value,
    ir::{Grid, HitPolicy, Node, Variable, VariableId},
};
use tl_syntax::Span;

use super::{Search, Verdict};
use crate::{access, model::Proposition, symbolic::Hazard};

/// How many rules are named for one output.
const MOST_RULES: usize = 20;

/// A rule that leaves out an output which other rules of its grid assign.
struct Omission<'g> {
    grid: &'g Grid,
    rule: usize,
    /// Its blank cell.
    span: Span,
    is_chosen: Proposition,
}

/// Whether the value that an output starts with is unlikely to be meant. `null` and `{}` often are.
pub(super) fn needs_a_value(output: &Variable) -> bool {
    let is_refused =
        output.domain.as_ref().is_some_and(|domain| !domain.contains(&output.ty.zero()));
    is_refused || !matches!(output.ty, Type::Optional(_) | Type::Set(_) | Type::Any | Type::Unknown)
}

impl<'s> Search<'s> {
    /// The warnings for an output that `arguments` leave outside its domain.
    pub(super) fn refused_output(
        &mut self,
        hazard: &Hazard,
        output: LocalId,
        arguments: &[Value],
    ) -> Vec<Finding> {
        let variable = self.space.routine().local(output);
        let so = format!("and the run then fails, as {} is outside its domain", variable.ty.zero());
        let mut findings = Vec::new();
        for omission in self.omissions(output) {
            if let Verdict::Fails(arguments, _) = self.judge(hazard, omission.is_chosen.clone()) {
                findings.push(self.omitted(
                    variable,
                    Some(&omission),
                    &so,
                    self.shown_by(&arguments),
                ));
            }
        }
        if findings.is_empty() {
            findings.push(self.omitted(variable, None, &so, self.shown_by(arguments)));
        }
        findings.into_iter().map(|own| Finding { severity: Severity::Warning, ..own }).collect()
    }

    /// The hints for outputs whose starting value is allowed.
    pub(super) fn unassigned_outputs(&self) -> Vec<Finding> {
        let (routine, end) = (self.space.routine(), &self.run.end);
        let mut findings = Vec::new();
        for &output in routine.outputs.iter().filter(|_| !self.run.trace.has_loops && !end.is_dead)
        {
            let (id, variable) = (VariableId::Local(output), routine.local(output));
            let is_left = !end.is_assigned(id);
            // An output that is added to is meant to start at zero, as is one under `hit all`.
            let is_summed = || {
                let mut body = routine.body.iter();
                body.any(|stmt| access::reads(self.space.program, Node::Stmt(stmt)).contains(&id))
                    || routine.grids().iter().any(|grid| grid.hit == HitPolicy::All)
            };
            if is_left == Proposition::FALSE || !needs_a_value(variable) || is_summed() {
                continue;
            }
            let example = |also: Proposition| {
                let arguments =
                    self.inputs_for(vec![end.condition(), is_left.clone(), also]).ok()??;
                Some(Detail { witness: Some(self.trials.named(&arguments)), ..Detail::default() })
            };
            let so = format!("so it stays {}", variable.ty.zero());
            let (omissions, before) = (self.omissions(output), findings.len());
            for omission in &omissions {
                findings.extend(
                    example(omission.is_chosen.clone())
                        .map(|detail| self.omitted(variable, Some(omission), &so, detail)),
                );
            }
            if findings.len() == before {
                findings.extend(
                    example(Proposition::TRUE)
                        .map(|detail| self.omitted(variable, None, &so, detail)),
                );
            }
        }
        findings
    }

    /// The hint for a use of a phrase that can end without `result(…)`.
    pub(super) fn missing_result(&self, hazard: &Hazard) -> Option<Finding> {
        let arguments = self.inputs_for(vec![hazard.happens()]).ok()??;
        let rules = Vec::from_iter(hazard.rule.as_ref().map(|(name, _)| name.to_string()));
        let detail =
            Detail { witness: Some(self.trials.named(&arguments)), rules, ..Detail::default() };
        let message = "this phrase can end without a result, and then gives zero, false or nothing"
            .to_owned();
        let finding = self.finding(Code::UnassignedOutput, hazard.span, message, detail);
        Some(finding.with_help("give every way through its definition a `result(…)`"))
    }

    fn omissions(&self, output: LocalId) -> Vec<Omission<'s>> {
        let assigns = |body: &Option<Vec<_>>| {
            let is_it = |node| matches!(node, Node::Place(place) if place.variable == VariableId::Local(output));
            body.iter().flatten().any(|stmt| Node::Stmt(stmt).any(is_it))
        };
        let goes_on = |node| matches!(node, Node::Stmt(stmt) if matches!(stmt.kind, tl_program::ir::StmtKind::Goto(_)));
        let mut omissions = Vec::new();
        for grid in
            self.space.routine().grids().into_iter().filter(|grid| grid.hit != HitPolicy::All)
        {
            let Some(row) =
                grid.actions.iter().find(|row| row.cells.iter().any(|cell| assigns(&cell.body)))
            else {
                continue;
            };
            for visit in self.run.trace.visits.iter().filter(|visit| visit.is_of(grid)) {
                let omits = |(rule, _): &&(usize, Proposition)| {
                    !grid.actions.iter().any(|row| assigns(&row.cells[*rule].body))
                        && !grid.actions_of(*rule, 0).any(|stmt| Node::Stmt(stmt).any(goes_on))
                };
                omissions.extend(visit.chosen.iter().filter(omits).take(MOST_RULES).map(
                    |(rule, is_chosen)| {
                        let span = Some(row.cells[*rule].span)
                            .filter(|span| span.start < span.end)
                            .unwrap_or(grid.rules[*rule].span);
                        Omission {
                            grid,
                            rule: *rule,
                            span,
                            is_chosen: visit.path.condition().and(is_chosen.clone()),
                        }
                    },
                ));
            }
        }
        omissions
    }

    fn omitted(
        &self,
        output: &Variable,
        omission: Option<&Omission<'_>>,
        so: &str,
        mut detail: Detail,
    ) -> Finding {
        let (name, table) = (&output.name, &self.space.routine().name);
        let (span, who, help) = match omission {
            Some(Omission { grid, rule, span, .. }) => {
                detail.rules = vec![grid.rules[*rule].name.to_string()];
                (
                    *span,
                    format!("rule `{}` of `{table}` gives", detail.rules[0]),
                    "fill in its cell",
                )
            }
            None => (
                output.span,
                format!("for some inputs `{table}` gives"),
                "assign it on every way through, or at the top",
            ),
        };
        let example =
            detail.witness.iter().flatten().map(|(name, value)| format!("{name} = {value}"));
        let example = crate::checks::prose::listed(example.collect(), ", ");
        let mut finding = self.finding(
            Code::UnassignedOutput,
            span,
            format!("{who} `{name}` no value, {so}"),
            detail,
        );
        if !example.is_empty() {
            finding.place.message = format!("for example {example}");
        }
        finding.with_help(help)
    }
}
