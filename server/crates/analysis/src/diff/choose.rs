//! Splits a state by what its runs choose next.

use rustc_hash::FxHashMap;
use tl_program::{
    Type, Value,
    ir::{ExprKind, HitPolicy, Stmt, StmtKind},
};

use super::{
    ProofFailure,
    choices::{Choices, Classes},
    code::Code,
    pairing::{NEW, OLD},
    proof::{Proof, State, Strategy},
    run::{End, Run, Where},
    terms::term,
};
use crate::{
    model::Region,
    risk::Risk,
    selection::{Choice, Comparison, Parts, Pick, Selection},
};

/// Beyond this many for each rule, the parts of one choice are left unvisited.
const PARTS_PER_RULE: usize = 8;
const PARTS: usize = 50_000;

impl Proof<'_> {
    pub(super) fn choose(&mut self, state: &mut State) -> Result<(), ProofFailure> {
        let waiting = self.waiting_side(state);
        let mut choices = [None, None];
        for run in state.runs.iter_mut().filter(|run| Some(run.side) != waiting) {
            let side = run.side;
            choices[side] = self.choices(run)?;
        }
        for (run, choices) in state.runs.iter_mut().zip(&choices) {
            for (term, regions) in choices.iter().flat_map(|choices| &choices.risks) {
                run.risks.push((run.hazard(term), regions.clone()));
            }
        }
        self.drop_shared_risks(state);
        let classes =
            self.classes(choices.each_ref().map(|own| own.as_ref().and_then(|own| own.grid)));
        let sides = choices.each_ref().map(Option::as_deref);

        let mut parts = Parts::All;
        if let (Strategy::MergeStates, [Some(old), Some(new)]) = (self.strategy, sides)
            && state.runs[NEW].risks.is_empty()
            && self.choose_alike(state, [old, new], &classes)?
        {
            parts = Parts::Differing;
        }
        let waiting = Selection::of(Pick { rule: 0, class: u32::MAX });
        let [old, new] = [OLD, NEW]
            .map(|side| sides[side].map_or(waiting.clone(), |own| own.selection(&classes[side])));
        let most = PARTS + PARTS_PER_RULE * (old.rules.len() + new.rules.len());
        let mut found = Vec::new();
        let comparison =
            Comparison { space: &self.space, within: &state.region, parts, budget: self.budget };
        let end = comparison.visit([&old, &new], &mut |part, choices| {
            found.push((part.clone(), choices));
            if found.len() < most { Ok(()) } else { Err(ProofFailure::TooLarge) }
        });
        if end.is_err() {
            found.truncate(PARTS / 100);
        }
        for (region, [mut old, new]) in found.into_iter().rev() {
            let mut next = State { region, is_in_step: false, ..state.clone() };
            if let (Choice::Ambiguous(Some(repeated)), Choice::Rules(_) | Choice::NoRule) =
                (&old, &new)
                && next.runs[NEW].at != Where::End(End::Ambiguous)
            {
                (old, next.is_excused) = (Choice::Rules(vec![*repeated]), true);
            }
            for ((run, choices), choice) in next.runs.iter_mut().zip(sides).zip([old, new]) {
                choices.map_or(Ok(()), |choices| self.follow(run, choices, &choice))?;
            }
            self.postpone(next);
        }
        end
    }

    /// A version that has done more waits, since the other may be about to do the same.
    fn waiting_side(&mut self, state: &State) -> Option<usize> {
        let [old, new] = &state.runs;
        let has_ended = state.runs.iter().any(|run| matches!(run.at, Where::End(_)));
        let is_level = has_ended
            || old.work == new.work
            || old.trace.len() == new.trace.len() && self.differing_variables(state).is_some();
        (!is_level).then_some(if old.work > new.work { OLD } else { NEW })
    }

    /// Adds the states in which both choose rules that read alike, wherever that may be. Says
    /// whether it could.
    fn choose_alike(
        &mut self,
        state: &State,
        sides: [&Choices; 2],
        classes: &Classes,
    ) -> Result<bool, ProofFailure> {
        let [old, new] =
            [OLD, NEW].map(|side| self.by_class(&state.region, sides[side], &classes[side]));
        let mut shared: Vec<_> = old
            .into_iter()
            .filter_map(|(class, (rule, region))| Some(([rule, new.get(&class)?.0], region)))
            .collect();
        shared.sort_unstable_by_key(|(rules, _)| std::cmp::Reverse(*rules));
        let in_step = State { is_in_step: true, ..state.clone() };

        // Two runs that fail alike must still have done the same before.
        let mut failed = in_step.clone();
        failed.runs.iter_mut().for_each(|run| run.at = Where::End(End::NoRule));
        self.postpone(failed);

        if sides.iter().any(|side| side.hit == HitPolicy::All) {
            let rules = Vec::from_iter(shared.into_iter().map(|(rules, _)| rules));
            return Ok(self.run_any_of(in_step, sides, &rules).is_some());
        }
        for (rules, region) in shared {
            self.budget.spend(500)?;
            let mut next = State { region: region.intersect(&state.region), ..in_step.clone() };
            for (run, (choices, rule)) in next.runs.iter_mut().zip(sides.into_iter().zip(rules)) {
                self.follow(run, choices, &Choice::Rules(vec![Pick { rule, class: 0 }]))?;
            }
            self.postpone(next);
        }
        Ok(true)
    }

    /// For each class that can be chosen in the region, one of its rules and a box around all.
    fn by_class(
        &self,
        within: &Region,
        choices: &Choices,
        classes: &[u32],
    ) -> FxHashMap<u32, (usize, Region)> {
        let mut found = FxHashMap::default();
        for (rule, region) in choices.rules.iter().filter(|(_, region)| region.meets(within)) {
            found
                .entry(classes[*rule])
                .and_modify(|(_, around)| *around = Region::all())
                .or_insert_with(|| (*rule, region.clone()));
        }
        found.extend(choices.otherwise.map(|rule| (classes[rule], (rule, Region::all()))));
        found
    }

    /// Under `hit all` the same choice of any of these pairs of rules is one piece of code, which
    /// both runs pass.
    fn run_any_of(
        &mut self,
        mut state: State,
        sides: [&Choices; 2],
        rules: &[[usize; 2]],
    ) -> Option<()> {
        for run in &mut state.runs {
            let steps = &self.steps[run.side].grids[sides[run.side].grid?];
            let body = |pair: &[usize; 2]| {
                let then = steps.grid.actions_of(pair[run.side], 0).cloned().collect();
                let condition = term(ExprKind::Constant(Value::Bool(true)), &Type::Bool);
                Stmt::new(StmtKind::If { condition, then, otherwise: Vec::new() }, steps.grid.span)
            };
            let (code, mut touched) =
                Code::of(&self.terms, run.side, rules.iter().map(body).collect()).ok()?;
            touched.has_effects = true;
            self.runner(run.side).run_code(run, code, &touched, &Type::Null, Risk::None);
            run.at = Where::Instruction(*steps.starts.last()?);
            run.work += 1;
            run.idle_at.clear();
        }
        self.postpone(state);
        Some(())
    }

    fn follow(
        &mut self,
        run: &mut Run,
        choices: &Choices,
        choice: &Choice,
    ) -> Result<(), ProofFailure> {
        self.budget.spend(300)?;
        let picks = match choice {
            Choice::Rules(picks) => picks,
            Choice::NoRule | Choice::Ambiguous(_) => {
                run.at = Where::End(if *choice == Choice::NoRule {
                    End::NoRule
                } else {
                    End::Ambiguous
                });
                return Ok(());
            }
        };
        match (run.at.clone(), choices.grid) {
            (Where::Fork(_, then, otherwise), _) => {
                let holds = picks.first().is_some_and(|way| way.rule == 0);
                let next = if holds { Some(then) } else { otherwise };
                run.at = next.map_or(Where::End(End::OutOfDomain), Where::Instruction);
            }
            (Where::Instruction(at), Some(grid)) if run.chosen.is_empty() => {
                let steps = &self.steps[run.side].grids[grid];
                let own = |pick: &Pick| steps.starts[pick.rule]..steps.starts[pick.rule + 1];
                if picks.len() > 1 {
                    run.chosen = picks.iter().rev().map(own).collect();
                }
                run.at = Where::Instruction(
                    steps.starts[picks.first().map_or(steps.grid.rules.len(), |pick| pick.rule)],
                );
                run.last_rule = picks.last().map(|pick| steps.grid.rules[pick.rule].name.clone());
                run.idle_at.push(at);
            }
            // A grid within a cell of a `hit all`.
            _ => return Err(ProofFailure::Construct),
        }
        Ok(())
    }
}
