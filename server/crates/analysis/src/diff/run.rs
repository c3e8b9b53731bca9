//! One version's run on terms, from one choice to the next.

use std::{ops::Range, sync::Arc};

use tl_program::{
    LabelId, Type,
    ir::{Domain, Expr, ExprKind, Node, Place, Stmt, StmtKind, VariableId},
};

use super::{
    ProofFailure,
    code::{AccessedVariables, Code, may_act},
    steps::{Instruction, Steps},
    terms::{Meaning, Store, Terms, term},
};
use crate::{Budget, access, model::Region, risk::Risk};

#[derive(Clone)]
pub(super) struct Run {
    pub side: usize,
    pub at: Where,
    pub store: Store,
    /// What it did that others can see, in order.
    pub trace: Vec<(Effect, Vec<Expr>)>,
    /// The terms that may fail, and where it evaluated them.
    pub risks: Vec<(Hazard, Vec<Region>)>,
    /// Those of them that an action evaluated. Unlike a condition's, they may not go unnoticed.
    pub hazards: Vec<Hazard>,
    /// The label that was called.
    pub way: Option<LabelId>,
    /// Under `hit all`: the steps of the rule that is running, then of those that wait.
    pub chosen: Vec<Range<usize>>,
    /// How many statements it has run.
    pub work: usize,
    /// The selections that it has passed since the last of them.
    pub idle_at: Vec<usize>,
    pub last_rule: Option<Arc<str>>,
}

/// The evaluation of a term that may fail.
#[derive(Clone)]
pub(super) struct Hazard {
    term: Expr,
    /// How much of the trace has been seen if it does.
    effects_before: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Where {
    Instruction(usize),
    /// Goes on at the first step where the term holds, and else at the second. Without one, the
    /// term is the check of a domain.
    Fork(Expr, usize, Option<usize>),
    End(End),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum End {
    Return,
    Stop,
    NoRule,
    Ambiguous,
    OutOfDomain,
    Endless,
}

#[derive(Clone, PartialEq)]
pub(super) enum Effect {
    Write,
    Bounds,
    /// A round of the counted loop at this depth.
    Round(usize),
    Code(Code),
}

/// What a run needs beside itself.
pub(super) struct Runner<'r, 'a> {
    pub terms: &'r mut Terms<'a>,
    pub steps: &'r Steps<'a>,
    pub budget: &'r Budget<'r>,
}

impl Run {
    pub fn new(side: usize, way: Option<LabelId>) -> Self {
        Self {
            side,
            at: Where::Instruction(0),
            store: Store { is_fresh: true, ..Store::default() },
            trace: Vec::new(),
            risks: Vec::new(),
            hazards: Vec::new(),
            way,
            chosen: Vec::new(),
            work: 0,
            idle_at: Vec::new(),
            last_rule: None,
        }
    }

    /// The term, evaluated now.
    pub fn hazard(&self, term: &Expr) -> Hazard {
        Hazard { term: term.clone(), effects_before: self.trace.len() }
    }

    fn may_fail_in(&mut self, term: &Expr) {
        self.risks.push((self.hazard(term), vec![Region::all()]));
        self.hazards.push(self.hazard(term));
    }
}

impl Hazard {
    /// Whether this fails wherever the other does, and no later.
    pub fn forestalls(&self, other: &Self) -> bool {
        self.effects_before <= other.effects_before && self.term == other.term
    }
}

impl Runner<'_, '_> {
    /// Runs up to a choice, or to the end.
    pub fn advance(&mut self, run: &mut Run) -> Result<(), ProofFailure> {
        let mut jumps = 0;
        while let Where::Instruction(at) = run.at {
            self.budget.spend(50)?;
            run.at = Where::Instruction(at + 1);
            match self.steps.list[at] {
                Instruction::Select { .. } => {
                    let is_endless = run.idle_at.contains(&at);
                    run.at =
                        if is_endless { Where::End(End::Endless) } else { Where::Instruction(at) };
                    break;
                }
                Instruction::Do(stmt) => self.perform(run, stmt)?,
                Instruction::Enter => {
                    run.way.take().into_iter().try_for_each(|way| self.go_to(run, way))?
                }
                Instruction::Jump(target) => run.at = Where::Instruction(target),
                Instruction::Goto(label) => {
                    // A loop without any choice in it has no end to compare.
                    jumps += 1;
                    if jumps > self.steps.list.len() {
                        return Err(ProofFailure::Construct);
                    }
                    self.go_to(run, label)?;
                }
                Instruction::Unless(..) | Instruction::Round { .. } => {
                    run.at = Where::Instruction(at);
                    break;
                }
                Instruction::Bounds(from, to) => {
                    self.record(run, Effect::Bounds, [from].into_iter().chain(to))?
                }
                Instruction::Count(variable) if variable.path.is_empty() => {
                    let count = self.received(run, 1, &variable.ty);
                    self.assign(run, variable, count);
                }
                Instruction::Count(_) => return Err(ProofFailure::Construct),
                Instruction::EndOfRule { grid } => {
                    let below = self.steps.grids[grid].starts.last().copied().unwrap_or(at + 1);
                    run.chosen.pop();
                    run.at = Where::Instruction(run.chosen.last().map_or(below, |next| next.start));
                }
                Instruction::Return => run.at = Where::End(End::Return),
                Instruction::Stop => run.at = Where::End(End::Stop),
            }
        }
        Ok(())
    }

    /// Evaluates the condition that the run stands before, if it stands before one.
    pub fn reach_fork(&mut self, run: &mut Run) -> Result<(), ProofFailure> {
        let Where::Instruction(at) = run.at else { return Ok(()) };
        let (condition, exit) = match self.steps.list[at] {
            Instruction::Unless(condition, exit) => {
                let hazards = run.hazards.len();
                let condition = self.value(run, condition)?;
                run.hazards.truncate(hazards);
                (condition, exit)
            }
            Instruction::Round { depth, exit } => {
                self.record(run, Effect::Round(depth), [])?;
                (self.received(run, 0, &Type::Bool), exit)
            }
            _ => return Ok(()),
        };
        run.at = Where::Fork(condition, at + 1, Some(exit));
        Ok(())
    }

    fn go_to(&self, run: &mut Run, label: LabelId) -> Result<(), ProofFailure> {
        let target = *self.steps.labels.get(&label).ok_or(ProofFailure::Construct)?;
        // A phrase may jump within its own cell; any other jump ends a `hit all`.
        let is_hidden = self.terms.pair.routines[run.side].label(label).is_hidden;
        if !(is_hidden && run.chosen.last().is_some_and(|running| running.contains(&target))) {
            run.chosen.clear();
        }
        run.at = Where::Instruction(target);
        Ok(())
    }

    fn perform(&mut self, run: &mut Run, stmt: &Stmt) -> Result<(), ProofFailure> {
        run.work += 1;
        run.idle_at.clear();
        match &stmt.kind {
            StmtKind::Assign(place, value) if place.path.is_empty() => {
                let value = self.value(run, value)?;
                self.assign(run, place, value);
            }
            StmtKind::Reset(id) => {
                let ty = &self.terms.pair.routines[run.side].local(*id).ty;
                run.store
                    .assigned
                    .insert(VariableId::Local(*id), term(ExprKind::Constant(ty.zero()), ty));
            }
            StmtKind::Write(values) => self.record(run, Effect::Write, values)?,
            _ => {
                let (code, touched) = Code::of(self.terms, run.side, vec![stmt.clone()])?;
                let risk = self.terms.risks[run.side].of(Node::Stmt(stmt));
                self.run_code(run, code, &touched, &Type::Null, risk);
            }
        }
        Ok(())
    }

    fn assign(&mut self, run: &mut Run, place: &Place, value: Expr) {
        let value = self.terms.kept_small(value);
        let domain = self.terms.pair.variable(run.side, place.variable).domain.as_deref();
        if let (Some(domain), Where::Instruction(next)) = (domain, &run.at) {
            run.at = match (value.constant(), domain) {
                (Some(value), _) if domain.contains(value) => Where::Instruction(*next),
                (Some(_), _) => Where::End(End::OutOfDomain),
                (None, Domain::Test(test)) => {
                    let passes = ExprKind::Passes(value.clone().into(), (**test).clone().into());
                    Where::Fork(term(passes, &Type::Bool), *next, None)
                }
                (None, _) => {
                    let passes = Meaning::Within(value.clone(), domain.clone());
                    Where::Fork(self.terms.symbol(passes, &Type::Bool), *next, None)
                }
            };
        }
        run.store.assigned.insert(place.variable, value);
    }

    fn value(&mut self, run: &mut Run, expr: &Expr) -> Result<Expr, ProofFailure> {
        self.budget.spend(300 + 10 * access::size(expr))?;
        let risk = self.terms.risks[run.side].of(Node::Expr(expr));
        if may_act(self.terms, run.side, expr) {
            let (code, touched) = Code::of_expr(self.terms, run.side, expr)?;
            if touched.has_effects || !touched.assigned.is_empty() {
                run.work += 1;
                run.idle_at.clear();
                return Ok(self.run_code(run, code, &touched, &expr.ty, risk));
            }
        }
        let value = self.terms.of(run.side, &run.store, expr)?;
        if risk == Risk::Failure {
            run.may_fail_in(&value);
        }
        Ok(value)
    }

    fn record<'e>(
        &mut self,
        run: &mut Run,
        effect: Effect,
        operands: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<(), ProofFailure> {
        let operands = operands
            .into_iter()
            .map(|operand| self.value(run, operand))
            .collect::<Result<_, _>>()?;
        run.trace.push((effect, operands));
        run.idle_at.clear();
        Ok(())
    }

    /// Gives each variable that the code assigns a symbol, and gives one for its own value.
    pub fn run_code(
        &mut self,
        run: &mut Run,
        code: Code,
        touched: &AccessedVariables,
        ty: &Type,
        risk: Risk,
    ) -> Expr {
        let operands: Vec<_> =
            touched.read.iter().map(|&id| self.terms.read(run.side, &run.store, id)).collect();
        if touched.has_effects {
            run.trace.push((Effect::Code(code.clone()), operands.clone()));
        }
        let pair = self.terms.pair;
        let mut result = |run: &Run, index: usize, ty: &Type| {
            let meaning = match touched.has_effects {
                true => Meaning::Received(run.trace.len(), index, ty.clone()),
                false => Meaning::Made(code.clone(), operands.clone(), index),
            };
            self.terms.symbol(meaning, ty)
        };
        let value = result(run, 0, ty);
        for (index, &id) in (1..).zip(&touched.assigned) {
            let assigned = result(run, index, &pair.variable(run.side, id).ty);
            run.store.assigned.insert(id, assigned);
        }
        if risk == Risk::Failure && !touched.has_effects {
            run.may_fail_in(&value);
        }
        value
    }

    fn received(&mut self, run: &Run, index: usize, ty: &Type) -> Expr {
        self.terms.symbol(Meaning::Received(run.trace.len(), index, ty.clone()), ty)
    }
}
