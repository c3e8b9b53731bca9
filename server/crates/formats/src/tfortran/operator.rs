//! FORTRAN's operators with two operands.

use tl_program::ir::Comparison;

use super::expression::Translator;
use super::term::{Constant, FortranType, Precision, Priority, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Equivalent,
    Different,
    Or,
    And,
    Compare(Comparison),
    Join,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// A comparison of some subject, as TL is to make it.
pub(super) enum Compared {
    With(Comparison, Term),
    /// It holds for every value of the subject, or for none.
    Always(bool),
}

impl Operator {
    /// How tightly FORTRAN binds it.
    pub fn level(self) -> u8 {
        match self {
            Self::Equivalent | Self::Different => 0,
            Self::Or => 1,
            Self::And => 2,
            Self::Compare(_) => 3,
            Self::Join => 4,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide => 6,
            Self::Power => 7,
        }
    }
}

impl Translator<'_> {
    /// `source` is the whole operation as written. `None` if FORTRAN does not allow the types.
    pub fn apply(self, operator: Operator, left: Term, right: Term, source: &str) -> Option<Term> {
        let (word, priority) = match operator {
            Operator::Compare(comparison) => return self.relation(left, comparison, right),
            Operator::Join => return Some(Term::opaque(source, FortranType::Character, None)),
            Operator::Equivalent => ("iff", Priority::Equivalence),
            Operator::Different => ("!=", Priority::Relation),
            Operator::Or => ("or", Priority::Or),
            Operator::And => ("and", Priority::And),
            Operator::Add => ("+", Priority::Sum),
            Operator::Subtract => ("-", Priority::Sum),
            Operator::Multiply => ("*", Priority::Product),
            Operator::Divide | Operator::Power => ("/", Priority::Product),
        };
        if priority <= Priority::Relation {
            let ty = FortranType::Logical;
            let [left, right] = [left, right].map(|operand| self.used_as(operand, ty));
            return ([left.ty, right.ty] == [ty; 2])
                .then(|| Term::infix(left, word, priority, right, ty));
        }
        let ty = left.ty.promoted(right.ty)?;
        let is_square = right.integer().is_some_and(|power| power % 2 == 0) && !ty.is_complex();
        let [left, right] = [left, right].map(|operand| operand.in_type(ty, self.scale));
        let operands = left.constant.as_ref().zip(right.constant.as_ref());
        Some(match operands.and_then(|(left, right)| computed(operator, left, right)) {
            Some(constant) => self.constant(constant),
            None if operator == Operator::Power => {
                Term::opaque(source, ty, is_square.then_some(">= 0"))
            }
            None if ty.is_complex() => Term::opaque(source, ty, None),
            None => Term::infix(left, word, priority, right, ty),
        })
    }

    fn relation(self, left: Term, comparison: Comparison, right: Term) -> Option<Term> {
        if left.constant.is_some() && right.constant.is_none() {
            return self.relation(right, comparison.mirrored(), left);
        }
        let left = self.used_as(left, right.ty);
        let right = self.used_as(right, left.ty);
        if left.ty != right.ty {
            left.ty.promoted(right.ty)?;
        }
        Some(match self.compared(&left, comparison, right) {
            Compared::Always(holds) => self.constant(Constant::Logical(holds)),
            Compared::With(comparison, right) => {
                let word = comparison.spelling();
                Term::infix(left, word, Priority::Relation, right, FortranType::Logical)
            }
        })
    }

    /// No single-precision number lies between `0.1D0` and `0.1`, though many decimals do. So a
    /// bound between two such numbers is moved to the nearer one, and leaves no false gap.
    pub fn compared(self, subject: &Term, comparison: Comparison, operand: Term) -> Compared {
        let operand = match (subject.ty, operand.integer()) {
            (FortranType::Real(precision), Some(whole))
                if precision.round(whole as f64) as i64 != whole =>
            {
                operand.in_type(subject.ty, self.scale)
            }
            _ => operand,
        };
        let is_single = subject.ty == FortranType::SINGLE || subject.is_widened;
        let (true, Some(Constant::Real(bound, Precision::Double))) = (is_single, &operand.constant)
        else {
            return Compared::With(comparison, operand);
        };
        let nearest = Precision::Single.round(*bound);
        let comparison = match (comparison, nearest < *bound) {
            _ if nearest == *bound || !nearest.is_finite() => {
                return Compared::With(comparison, operand);
            }
            (Comparison::Equal, _) => return Compared::Always(false),
            (Comparison::NotEqual, _) => return Compared::Always(true),
            (Comparison::Less | Comparison::LessOrEqual, true) => Comparison::LessOrEqual,
            (Comparison::Less | Comparison::LessOrEqual, false) => Comparison::Less,
            (Comparison::Greater | Comparison::GreaterOrEqual, true) => Comparison::Greater,
            (Comparison::Greater | Comparison::GreaterOrEqual, false) => Comparison::GreaterOrEqual,
        };
        Compared::With(comparison, self.constant(Constant::Real(nearest, Precision::Single)))
    }
}

/// Arithmetic on two constants of one type.
fn computed(operator: Operator, left: &Constant, right: &Constant) -> Option<Constant> {
    match (left, right) {
        (&Constant::Integer(a), &Constant::Integer(b)) => match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Divide => a.checked_div(b),
            // A negative power is one over the positive one, cut to a whole number.
            _ if b < 0 && a.unsigned_abs() > 1 => Some(0),
            _ if b < 0 && a == 0 => None,
            _ => a.checked_pow(b.unsigned_abs().try_into().ok()?),
        }
        .map(Constant::Integer),
        (&Constant::Real(a, precision), &Constant::Real(b, _)) => {
            let value = match operator {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                Operator::Multiply => a * b,
                Operator::Divide => a / b,
                _ => a.powf(b),
            };
            Constant::real(value, precision)
        }
        _ => None,
    }
}
