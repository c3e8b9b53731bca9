//! The typed form that tables, procedures, phrases and formulas all lower to.
//!
//! - Phrases are expanded, names resolved and conversions explicit.
//! - Every span lies in the routine's own item. What was expanded from another item has the span
//!   of the phrase's use.
//! - Expressions and statements compare and hash without their spans.
//! - Broken code is kept as `Broken` nodes, each with an error among the unit's findings.

mod domain_test;
mod expr;
mod grid;
mod routine;
mod stmt;
mod test;
mod walk;

pub use domain_test::DomainTest;
pub use expr::{
    Argument, Arithmetic, Call, Comparison, Expr, ExprKind, Iteration, IterationKind, Logic,
    SetOperator,
};
pub use grid::{Action, ActionCell, Cell, Condition, ConditionCell, Entry, Grid, HitPolicy, Rule};
pub use routine::{Effects, Label, LabelKind, Routine, RoutineKind, Variable};
pub use stmt::{Place, Projection, Stmt, StmtKind, VariableId};
pub use test::{Bound, Domain, Test};
pub use walk::{Node, NodeMut};

pub use crate::{builtin::Builtin, text::TextTest};

/// Implements equality and hashing by the named fields alone.
macro_rules! compare_by {
    ($type:ty: $($field:ident),+) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                $(self.$field == other.$field)&&+
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                $(self.$field.hash(state);)+
            }
        }
    };
}

compare_by!(Expr: kind, ty);
compare_by!(Stmt: kind);
compare_by!(Rule: name, is_else);
compare_by!(Condition: label, subject, cells);
compare_by!(ConditionCell: kind);
compare_by!(Action: label, cells);
compare_by!(ActionCell: body);
compare_by!(Grid: hit, rules, conditions, actions, entries);
