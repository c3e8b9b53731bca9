//! Statements, and the start and the end of a routine.

use tl_program::{
    ErrorCode, LabelId, Type,
    ir::{Expr, Stmt, StmtKind, VariableId},
};

use super::{Cause, Run, Start, path::Slot};
use crate::{
    access,
    model::{Proposition, Term},
};

impl Run<'_, '_> {
    pub(super) fn prologue(&mut self) {
        self.statements(&self.routine.prologue);
    }

    /// Runs the body to its end, and gives the routine's result.
    pub(super) fn body(&mut self, entry: Option<LabelId>) -> Term {
        let routine = self.routine;
        if let Some(label) = entry {
            self.go_to(label);
        }
        self.statements(&routine.body);
        let mut ends = std::mem::take(&mut self.returned);
        ends.push(self.leave());
        self.path = self.merged(ends);

        let mut outputs = Vec::new();
        for &output in &routine.outputs {
            let (id, variable) = (VariableId::Local(output), routine.local(output));
            let value = self.read(id);
            if let Some(domain) =
                variable.domain.as_ref().filter(|own| !own.contains(&variable.ty.zero()))
            {
                let is_outside = match variable.ty {
                    Type::Tuple(_) => !self.space.within(&value, &variable.ty, domain),
                    _ => !self.path.is_assigned(id),
                };
                self.fails_if(
                    is_outside,
                    ErrorCode::OutOfDomain,
                    Cause::Output(output),
                    variable.span,
                );
            }
            outputs.push(value);
        }
        match <[_; 1]>::try_from(outputs) {
            Ok([only]) => only,
            Err(outputs) if outputs.is_empty() => Term::NULL,
            Err(outputs) => Term::tuple_of(outputs, &routine.result_type()),
        }
    }

    pub(super) fn statements(&mut self, body: &[Stmt]) {
        let mut loops = self.loops_among(body).into_iter().peekable();
        for (index, stmt) in body.iter().enumerate() {
            if let Some(extent) = loops.next_if(|extent| extent.start == index) {
                self.enter_loop(&body[extent]);
            }
            if !self.path.is_dead || !self.jumps.is_empty() {
                self.statement(stmt);
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Label(label) => self.arrive(*label),
            StmtKind::Grid(grid) => self.grid(grid),
            StmtKind::If { condition, then, otherwise } => {
                let condition = self.condition(condition);
                self.branch(condition, |run, truth| {
                    run.statements(if truth { then } else { otherwise })
                });
            }
            _ if self.path.is_dead => {}
            StmtKind::Assign(place, value) => self.assign(place, stmt.span, |run| run.value(value)),
            StmtKind::Reset(id) => {
                let value = Term::Constant(self.routine.local(*id).ty.zero());
                self.path
                    .put(VariableId::Local(*id), Slot { value, is_assigned: Proposition::FALSE });
            }
            StmtKind::Insert { set, position, value } => {
                self.insert(set, position.as_ref(), value, stmt.span)
            }
            StmtKind::Delete { set, position } => self.delete(set, position, stmt.span),
            StmtKind::Evaluate(expr) => drop(self.value(expr)),
            StmtKind::Write(values) => drop(self.values(values)),
            StmtKind::Read(places) => {
                places.iter().for_each(|place| self.receive(place, None, stmt.span))
            }
            StmtKind::Count { variable, from, to, body } => {
                self.count(variable, from, to.as_ref(), body, stmt)
            }
            StmtKind::While { condition, body } => self.repeat(condition, body, stmt),
            StmtKind::Require(condition) => {
                let holds = self.condition(condition);
                self.trace.required.push(self.path.condition().implies(holds.clone()));
                self.assume(holds);
            }
            StmtKind::Expect(condition) if self.start == Start::Outside => self.expect(condition),
            StmtKind::Goto(label) => self.go_to(*label),
            StmtKind::Return => {
                let path = self.leave();
                self.returned.push(path);
            }
            StmtKind::Stop => drop(self.leave()),
            StmtKind::Unfinished => {
                self.fails_if(
                    Proposition::TRUE,
                    ErrorCode::UnfinishedCell,
                    Cause::Elsewhere,
                    stmt.span,
                );
            }
            StmtKind::Expect(_) | StmtKind::Broken => {}
        }
    }

    /// An expectation is never evaluated, so it neither fails nor limits the path.
    fn expect(&mut self, condition: &Expr) {
        let (before, hazards) = (self.path.clone(), self.trace.hazards.len());
        let holds = self.condition(condition);
        self.path = before;
        self.trace.hazards.truncate(hazards);
        self.trace.expected.push((holds, access::rules_out_null(condition)));
    }

    /// A jump back ends the path: the loop's head has been passed with every value that it can bring.
    pub(super) fn go_to(&mut self, label: LabelId) {
        let path = self.leave();
        if !path.is_dead && !self.passed.contains(&label) {
            self.jumps.entry(label).or_default().push(path);
        }
    }

    pub(super) fn arrive(&mut self, label: LabelId) {
        if self.loop_heads.contains(&label) {
            self.passed.insert(label);
        }
        if let Some(mut paths) = self.jumps.remove(&label) {
            paths.push(self.leave());
            self.path = self.merged(paths);
        }
    }
}
