//! What a run can choose between where it stands, as boxes over terms.

use std::{rc::Rc, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    Type, Value,
    ir::{Cell, Condition, Expr, ExprKind, Grid, HitPolicy, Node, NodeMut, Test},
};
use tl_syntax::Span;

use super::{
    ProofFailure,
    pairing::{NEW, OLD, in_turn},
    proof::Proof,
    run::{Run, Where},
    steps::Instruction,
    terms::{Terms, term},
};
use crate::{
    access,
    model::{Conditions, Region},
    risk::Risk,
    selection::{Pick, Selection},
};

pub(super) struct Choices {
    pub hit: HitPolicy,
    /// The grid, unless they are the two ways on from a fork: rule 0 where its term holds, and 1.
    pub grid: Option<usize>,
    pub rules: Vec<(usize, Region)>,
    pub otherwise: Option<usize>,
    /// The terms that may fail, and where choosing evaluates them.
    pub risks: Vec<(Expr, Vec<Region>)>,
}

/// For each side, the class of each rule. Classes of the two are paired if they read alike.
pub(super) type Classes = [Vec<u32>; 2];

impl Choices {
    pub fn selection(&self, classes: &[u32]) -> Selection<'_> {
        let pick = |rule: usize| Pick { rule, class: classes[rule] };
        let rules = self.rules.iter().map(|(rule, region)| (pick(*rule), region)).collect();
        Selection { hit: self.hit, rules, otherwise: self.otherwise.map(pick) }
    }
}

impl Proof<'_> {
    /// `None` for a run that has ended.
    pub(super) fn choices(&mut self, run: &mut Run) -> Result<Option<Rc<Choices>>, ProofFailure> {
        self.runner(run.side).reach_fork(run)?;
        let at = match &run.at {
            Where::End(_) => return Ok(None),
            Where::Instruction(at) => *at,
            Where::Fork(condition, ..) => {
                let rules = [true, false].map(|truth| self.region_where(condition, truth));
                let rules = rules
                    .into_iter()
                    .enumerate()
                    .filter_map(|(way, region)| Some((way, region?)))
                    .collect();
                let (hit, risks) = (HitPolicy::Unique, Vec::new());
                return Ok(Some(Choices { hit, grid: None, rules, otherwise: None, risks }.into()));
            }
        };
        let Instruction::Select { grid: number, entry } = self.steps[run.side].list[at] else {
            return Err(ProofFailure::Construct);
        };
        let grid = self.steps[run.side].grids[number].grid;
        let program = self.terms.pair.programs[run.side];
        let reads = self.reads.entry((run.side, number)).or_insert_with(|| {
            grid.conditions
                .iter()
                .flat_map(nodes_of)
                .flat_map(|node| access::reads(program, node))
                .collect()
        });
        let terms = reads.iter().map(|&id| self.terms.read(run.side, &run.store, id)).collect();
        let key = (run.side, at, terms);
        if let Some(known) = self.known_choices.get(&key) {
            return Ok(Some(known.clone()));
        }
        let choices = Rc::new(self.choices_at(run, number, entry)?);
        self.known_choices.insert(key, choices.clone());
        Ok(Some(choices))
    }

    fn choices_at(
        &mut self,
        run: &Run,
        number: usize,
        entry: usize,
    ) -> Result<Choices, ProofFailure> {
        let grid = self.steps[run.side].grids[number].grid;
        let entry = &grid.entries[entry];
        let rows = &grid.conditions[entry.row..];
        self.budget.spend(30 * grid.rules.len() * (rows.len() + 1))?;
        let conditions =
            rows.iter().map(|row| self.row_over_terms(run, row)).collect::<Result<_, _>>()?;
        let (rules, actions, entries) = (Vec::new(), Vec::new(), Vec::new());
        let over_terms = Grid { conditions, rules, actions, entries, ..*grid };
        let conditions = Conditions::of(&mut self.space, &over_terms);

        let live: Vec<_> =
            (0..grid.rules.len()).filter(|&rule| grid.is_live(entry, rule)).collect();
        let may_fail = |terms: &Terms<'_>, node| terms.risks[run.side].of(node) == Risk::Failure;
        let mut risks = FxHashMap::<Expr, FxHashSet<Region>>::default();
        for (index, (written, row)) in rows.iter().zip(&over_terms.conditions).enumerate() {
            let subject = written
                .subject
                .as_ref()
                .filter(|subject| may_fail(&self.terms, Node::Expr(subject)));
            let subject =
                subject.map(|subject| self.terms.of(run.side, &run.store, subject)).transpose()?;
            for &rule in &live {
                let (Cell::Test(written), Cell::Test(test)) =
                    (&written.cells[rule].kind, &row.cells[rule].kind)
                else {
                    continue;
                };
                let own = may_fail(&self.terms, Node::Test(written)).then(|| {
                    let nothing = term(ExprKind::Tuple(Vec::new()), &Type::Unknown);
                    term(ExprKind::Passes(nothing.into(), (**test).clone().into()), &Type::Bool)
                });
                for risk in subject.iter().cloned().chain(own) {
                    let running =
                        Region::intersection_of((0..index).map(|row| conditions.cell(row, rule)));
                    risks.entry(risk).or_default().insert(running);
                }
            }
        }
        Ok(Choices {
            hit: grid.hit,
            grid: Some(number),
            rules: live.into_iter().map(|rule| (rule, conditions.rule(rule, 0))).collect(),
            otherwise: entry.otherwise,
            risks: risks
                .into_iter()
                .map(|(risk, regions)| (risk, Vec::from_iter(regions)))
                .collect(),
        })
    }

    fn row_over_terms(&mut self, run: &Run, row: &Condition) -> Result<Condition, ProofFailure> {
        let mut row = row.clone();
        if let Some(subject) = &mut row.subject {
            *subject = self.terms.of(run.side, &run.store, subject)?;
        }
        // The model takes a subject for a quantity, so one that is known goes into the cells.
        let known = row.subject.take_if(|subject| subject.constant().is_some());
        for cell in &mut row.cells {
            let Cell::Test(test) = &mut cell.kind else { continue };
            if Node::Test(test)
                .any(|node| matches!(node, Node::Expr(expr) if expr.constant().is_none()))
            {
                self.terms.substitute(run.side, &run.store, NodeMut::Test(Arc::make_mut(test)))?;
            }
            if let Some(subject) = &known {
                let passes = ExprKind::Passes(subject.clone().into(), (**test).clone().into());
                *test = Test::Holds(term(passes, &Type::Bool)).into();
            }
        }
        Ok(row)
    }

    /// `None` where a constant says otherwise.
    pub(super) fn region_where(&mut self, condition: &Expr, truth: bool) -> Option<Region> {
        match condition.constant() {
            Some(value) => (*value == Value::Bool(truth)).then(Region::all),
            None => Some(self.space.region_where(condition, truth)),
        }
    }

    /// Pairing classes only says what to compare first: each pair's actions are still run.
    pub(super) fn classes(&mut self, grids: [Option<usize>; 2]) -> Rc<Classes> {
        let (steps, pair) = (self.steps, self.terms.pair);
        let classes = self.known_classes.entry(grids).or_insert_with(|| {
            let grids = [OLD, NEW].map(|side| grids[side].map(|grid| steps[side].grids[grid].grid));
            let [old, mut new] = grids.map(|grid| grid.map_or(vec![0, 1], Grid::action_classes));
            let leaders = |classes: &[u32]| {
                Vec::from_iter((0..classes.len()).filter(|&r| classes[r] as usize == r))
            };
            let (old_leaders, new_leaders) = (leaders(&old), leaders(&new));
            let words = |side: usize, rule: usize| {
                let item = &pair.programs[side].unit(pair.ids[side].item).syntax;
                let rows = grids[side]
                    .map(|grid| grid.actions.iter().filter(|row| row.cells[rule].body.is_some()));
                let cell = |span: Span| item.text.get(span.range());
                rows.map(|rows| {
                    Vec::from_iter(rows.map(|row| (&row.stub, cell(row.cells[rule].span))))
                })
                .ok_or(rule)
            };
            let partners = in_turn(
                old_leaders.iter().map(|&rule| words(OLD, rule)),
                new_leaders.iter().map(|&rule| words(NEW, rule)),
            );
            let mut paired = vec![0; new.len()];
            for (leader, partner) in new_leaders.into_iter().zip(partners) {
                paired[leader] =
                    partner.map_or(old.len() + leader, |index| old_leaders[index]) as u32;
            }
            new.iter_mut().for_each(|class| *class = paired[*class as usize]);
            Rc::new([old, new])
        });
        classes.clone()
    }
}

fn nodes_of(row: &Condition) -> impl Iterator<Item = Node<'_>> {
    let tests = row.cells.iter().filter_map(|cell| match &cell.kind {
        Cell::Test(test) => Some(Node::Test(test)),
        _ => None,
    });
    row.subject.iter().map(Node::Expr).chain(tests)
}
