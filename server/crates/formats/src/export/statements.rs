//! Statements, run symbolically: each variable holds the formula that computes it.
//!
//! After `var net = price - cut` and `fee = net * 2`, `fee` holds `(price - cut) * 2`.

use tl_program::LocalId;
use tl_program::ir::{Place, Routine, Stmt, StmtKind, VariableId};
use tl_syntax::Span;

use super::Target;
use super::calls::Calls;
use super::feel::{Level, Term};

/// What no table of the target can say.
pub(super) struct Unsupported {
    pub what: String,
    /// `None` until the statement or the expression around it adds its own.
    pub span: Option<Span>,
}

pub(super) type Outcome<T> = Result<T, Unsupported>;

pub(super) fn unsupported<T>(what: impl Into<String>) -> Outcome<T> {
    Err(Unsupported { what: what.into(), span: None })
}

#[derive(Clone)]
pub(super) struct State<'program> {
    pub routine: &'program Routine,
    pub calls: &'program Calls,
    pub target: Target,
    /// How many iterations are around the expression.
    pub depth: usize,
    /// For each local that has been assigned: its formula, and where that stands.
    pub assigned: Vec<Option<(Term, Span)>>,
}

impl<'program> State<'program> {
    pub fn new(routine: &'program Routine, calls: &'program Calls, target: Target) -> Self {
        Self { routine, calls, target, depth: 0, assigned: vec![None; routine.locals.len()] }
    }

    pub fn value_of(&self, local: LocalId) -> Outcome<Term> {
        let variable = self.routine.local(local);
        match &self.assigned[local.0 as usize] {
            Some((term, _)) => Ok(term.clone()),
            None if (local.0 as usize) < self.routine.parameter_count => {
                Ok(Term::new(self.calls.input_name(&variable.name), Level::Atom))
            }
            None => {
                Term::of(&variable.ty.zero()).map_or_else(|| unsupported("a tuple or a record"), Ok)
            }
        }
    }

    /// Whether a variable of the user's holds another formula than in `earlier`.
    pub fn changes_visible(&self, earlier: &Self) -> bool {
        let text = |state: &Self, index: usize| {
            state.assigned[index].as_ref().map(|(term, _)| term.text.clone())
        };
        let mut locals = self.routine.locals.iter().enumerate();
        locals.any(|(index, local)| !local.is_hidden && text(self, index) != text(earlier, index))
    }

    pub fn run<'ir>(&mut self, statements: impl IntoIterator<Item = &'ir Stmt>) -> Outcome<()> {
        let step = |statement: &Stmt| {
            self.step(statement)
                .map_err(|it| Unsupported { span: it.span.or(Some(statement.span)), ..it })
        };
        statements.into_iter().try_for_each(step)
    }

    fn step(&mut self, statement: &Stmt) -> Outcome<()> {
        match &statement.kind {
            StmtKind::Assign(Place { variable: VariableId::Local(local), path, .. }, value)
                if path.is_empty() =>
            {
                self.assigned[local.0 as usize] = Some((self.term(value)?, statement.span));
            }
            StmtKind::Reset(local) => self.assigned[local.0 as usize] = None,
            StmtKind::If { condition, then, otherwise } => {
                let (condition, mut taken) = (self.term(condition)?, self.clone());
                taken.run(then)?;
                self.run(otherwise)?;
                for index in 0..self.assigned.len() {
                    if taken.assigned[index].is_some() || self.assigned[index].is_some() {
                        let local = LocalId(index as u32);
                        let (then, otherwise) = (taken.value_of(local)?, self.value_of(local)?);
                        if then.text != otherwise.text {
                            self.assigned[index] =
                                Some((Term::choice(&condition, &then, &otherwise), statement.span));
                        }
                    }
                }
            }
            StmtKind::Expect(_) | StmtKind::Label(_) => {}
            StmtKind::Assign(Place { variable: VariableId::Global(_), .. }, _) => {
                return unsupported("a variable that tables share");
            }
            StmtKind::Assign(..) | StmtKind::Insert { .. } | StmtKind::Delete { .. } => {
                return unsupported("a change to a part of a value");
            }
            StmtKind::Goto(_) | StmtKind::Return | StmtKind::Stop => return unsupported("a jump"),
            StmtKind::Count { .. } | StmtKind::While { .. } => return unsupported("a loop"),
            StmtKind::Read(_) | StmtKind::Write(_) => return unsupported("`read` or `write`"),
            StmtKind::Grid(_) => return unsupported("a second grid, or a grid within a statement"),
            StmtKind::Evaluate(_) => return unsupported("a call that is made for its effects"),
            StmtKind::Require(_) => return unsupported("a `require`"),
            StmtKind::Unfinished => return unsupported("an unfinished cell"),
            StmtKind::Broken => return unsupported("an error"),
        }
        Ok(())
    }
}
