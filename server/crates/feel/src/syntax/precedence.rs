//! How tightly each form binds. The parser and every printer of FEEL go by this one order.

use super::tree::{ExprKind, Operator};

/// From the loosest binding to the tightest. All operators associate to the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Forms such as `if`, which take in all that follows them.
    Open,
    Or,
    And,
    Comparison,
    /// `between` and `in`.
    Relation,
    Sum,
    Product,
    Power,
    Sign,
    Atom,
}

impl Operator {
    /// Its own precedence, and the least that its right operand needs.
    pub fn precedences(self) -> (Precedence, Precedence) {
        match self {
            Self::Add | Self::Subtract => (Precedence::Sum, Precedence::Product),
            Self::Multiply | Self::Divide => (Precedence::Product, Precedence::Power),
            Self::Power => (Precedence::Power, Precedence::Sign),
        }
    }
}

impl ExprKind {
    pub(super) fn precedence(&self) -> Precedence {
        use ExprKind::*;
        match self {
            If { .. } | For { .. } | Quantified { .. } | Function { .. } | Let { .. } => {
                Precedence::Open
            }
            // A type's name could run on into an `and` that follows.
            UnaryComparison(..) | InstanceOf { .. } => Precedence::Open,
            Or(..) => Precedence::Or,
            And(..) => Precedence::And,
            Compare(..) => Precedence::Comparison,
            Between { .. } | In { .. } => Precedence::Relation,
            Arithmetic(operator, ..) => operator.precedences().0,
            Negate(_) => Precedence::Sign,
            _ => Precedence::Atom,
        }
    }
}
