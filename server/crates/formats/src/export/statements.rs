//! Statements, run symbolically: each variable holds the formula that computes it.
//!
//! After `var net = price - cut` and `fee = net * 2`, `fee` holds `(price - cut) * 2`.

use tl_program::ir::{Place, Projection, Routine, Stmt, StmtKind, VariableId};
use tl_program::{LocalId, Program, RoutineId, Type};
use tl_syntax::Span;

use super::calls::Calls;
use super::feel::{Level, Term};
use super::{Request, Target, records};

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
    pub program: &'program Program,
    pub routine: &'program Routine,
    pub calls: &'program Calls,
    pub target: Target,
    /// How many iterations are around the expression.
    pub depth: usize,
    /// For each local that has been assigned: its formula, and where that stands.
    pub assigned: Vec<Option<(Term, Span)>>,
}

impl<'program> State<'program> {
    pub fn new(request: &Request<'program>, id: RoutineId, calls: &'program Calls) -> Self {
        let (program, routine) = (request.program, request.program.routine(id));
        let assigned = vec![None; routine.locals.len()];
        Self { program, routine, calls, target: request.target, depth: 0, assigned }
    }

    pub fn value_of(&self, local: LocalId) -> Outcome<Term> {
        let variable = self.routine.local(local);
        match &self.assigned[local.0 as usize] {
            Some((term, _)) => Ok(term.clone()),
            None if (local.0 as usize) < self.routine.parameter_count => {
                let fields = records::fields(&variable.name, &variable.ty, None);
                let name = |it: &records::Field<'_>| {
                    Term::new(self.calls.input_name(&it.name), Level::Atom)
                };
                records::joined(&variable.ty, &mut fields.iter().map(name), &Term::record)
                    .map_or_else(|| unsupported("an empty record"), Ok)
            }
            None => Term::of(&variable.ty.zero()).map_or_else(|| unsupported("this constant"), Ok),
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
            StmtKind::Assign(Place { variable: VariableId::Local(local), path, .. }, value) => {
                let mut value = self.term(value)?;
                if !path.is_empty() {
                    value = replaced(
                        self.value_of(*local)?,
                        &self.routine.local(*local).ty,
                        path,
                        value,
                    )?;
                }
                self.assigned[local.0 as usize] = Some((value, statement.span));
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
            StmtKind::Insert { .. } | StmtKind::Delete { .. } => {
                return unsupported("a change to a part of a set");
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

/// `whole`, with `value` for its part at `path`.
fn replaced(whole: Term, ty: &Type, path: &[Projection], value: Term) -> Outcome<Term> {
    match (path, ty, whole.parts) {
        ([], ..) => Ok(value),
        (&[Projection::Component(index), ref rest @ ..], Type::Tuple(shape), Some(parts)) => {
            let mut parts = parts.to_vec();
            parts[index] = replaced(parts[index].clone(), &shape[index], rest, value)?;
            Ok(Term::record(shape, parts))
        }
        _ => unsupported("a change to a part of a set, or of an optional record"),
    }
}
