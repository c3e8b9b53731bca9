//! Statements, and the places that they assign.

use tl_syntax::Span;

use super::{Expr, ExprKind, Grid};
use crate::{GlobalId, LabelId, LocalId, Type};

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// A statement that changes a variable must leave it in its domain, or it is `out-of-domain`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StmtKind {
    /// Evaluates the place's indices, then the value, which has the place's type.
    Assign(Place, Expr),
    /// Sets a variable to its type's zero, whatever its domain: a declaration being passed.
    Reset(LocalId),
    /// Makes `value` the element at `position`, in `1..=card + 1`; without one, the last.
    Insert {
        set: Place,
        position: Option<Expr>,
        value: Expr,
    },
    /// Removes the element at `position`, in `1..=card`.
    Delete {
        set: Place,
        position: Expr,
    },
    /// Evaluates an expression for its effects.
    Evaluate(Expr),
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    /// Reads the bounds once, and counts apart from `variable`, an int that is assigned before
    /// each round. No upper bound is `∞`.
    Count {
        variable: Place,
        from: Expr,
        to: Option<Expr>,
        body: Vec<Stmt>,
    },
    While {
        condition: Expr,
        body: Vec<Stmt>,
    },
    Label(LabelId),
    /// It may enter an `If`, but never a `Count`, a `While`, a block expression or an action cell.
    Goto(LabelId),
    Grid(Box<Grid>),
    /// Reads one literal from the input for each place.
    Read(Vec<Place>),
    /// Writes one line: literals apart by a space, a text at top level without its quotes.
    Write(Vec<Expr>),
    Return,
    /// Ends the whole run, whose value is then `null`.
    Stop,
    /// Fails with `out-of-domain` unless the condition holds. It stands only in a prologue.
    Require(Expr),
    /// Never evaluated. It tells the analysis that the grids below need no rule where it is false.
    Expect(Expr),
    /// The action cell `?`. Reaching it is `unfinished-cell`.
    Unfinished,
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum VariableId {
    Local(LocalId),
    Global(GlobalId),
}

/// A variable or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: VariableId,
    pub path: Vec<Projection>,
    /// The type of the part.
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Projection {
    /// Counted from 0.
    Component(usize),
    /// Counted from 1.
    Element(Expr),
}

impl Place {
    /// The expression that reads the place, whose whole variable has the type `whole`.
    pub fn read(&self, whole: Type, span: Span) -> Expr {
        let variable = Expr::new(ExprKind::Variable(self.variable), whole, span);
        self.path.iter().fold(variable, |base, step| {
            let ty = match (step, &base.ty) {
                (Projection::Component(index), Type::Tuple(parts)) => parts.get(*index),
                (_, set) => set.element(),
            };
            let ty = ty.cloned().unwrap_or(Type::Unknown);
            match step {
                Projection::Component(index) => {
                    Expr::new(ExprKind::Component(base.into(), *index), ty, span)
                }
                Projection::Element(index) => {
                    Expr::new(ExprKind::Element(base.into(), index.clone().into()), ty, span)
                }
            }
        })
    }
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Self {
        Self { kind, span }
    }
}
