//! Expressions and their operators.

use std::{cmp::Ordering, sync::Arc};

use tl_syntax::Span;

use super::{Builtin, Place, Stmt, Test, VariableId};
use crate::{LabelId, RoutineId, Type, Value, any::FeelCode};

/// Operands are evaluated from left to right.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    /// Literals, their negations and conversions, and tuples and sets of constants.
    Constant(Value),
    Variable(VariableId),
    Tuple(Vec<Expr>),
    /// A text, where the elements are chars.
    Set(Vec<Expr>),
    /// A tuple's component, counted from 0.
    Component(Box<Expr>, usize),
    /// A set's element, counted from 1. Outside `1..=card` it is `index-out-of-range`.
    Element(Box<Expr>, Box<Expr>),
    /// The operand as this expression's type: `bool` to `int` to `decimal`; `T` to `T?`; a tuple
    /// or a set part by part; and `T?` to `T`, which is `bad-input` for `null`.
    /// Every type converts to `any`, and `any` to every type, which is `bad-input` if it is none.
    Convert(Box<Expr>),
    Negate(Box<Expr>),
    /// On two ints or two decimals; also a date or a datetime ± int, and the difference of two
    /// values of the calendar. Those count in ordinals: days or seconds.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    Logic(Logic, Box<Expr>, Box<Expr>),
    /// On two operands of one type. `null` equals itself, and fails every order.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Equality, where an operand that is itself an `Element` may be an end of its set (index 0
    /// or card + 1). An end equals only the same end, of any set.
    EqualOrEnd(Box<Expr>, Box<Expr>),
    /// Whether the operand passes the test: `x in S`, `x in 1..5`.
    Passes(Box<Expr>, Box<Test>),
    /// On two sets of one type.
    Sets(SetOperator, Box<Expr>, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// `a ?? b`. The right side has this expression's type, and the left that type made optional.
    /// The right is evaluated only if the left is `null`.
    Coalesce(Box<Expr>, Box<Expr>),
    Iterate(Box<Iteration>),
    /// The element that an [`Iteration`] around this is at: 0 for the outermost of the routine. It
    /// is no variable, so iterations that are written alike are equal.
    Current(usize),
    /// Of the type `any`. There is one argument, of any type, for each of the code's names.
    Feel(FeelCode, Vec<Expr>),
    Call(Box<Call>),
    /// The value of a call, made optional: `null` where that ends in an error that
    /// [is a refusal](crate::ErrorCode::is_refusal). The operand is a `Call` that copies nothing back.
    Try(Box<Expr>),
    /// Runs the statements, then gives the value. They may assign variables and jump out.
    Block(Vec<Stmt>, Box<Expr>),
    /// Words of a draft table that are not defined yet. Evaluating them is `bad-input`.
    Undefined(Arc<str>),
    Broken,
}

/// Overflow is `overflow`, and a zero divisor `division-by-zero`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// On ints it truncates toward zero.
    Divide,
    /// The result has the sign of the divisor, as in spreadsheets and DMN.
    Modulo,
    /// On ints, a negative exponent is `bad-input`.
    Power,
}

/// `And`, `Or` and `Implies` skip their right side when the left decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOperator {
    /// The left elements, then the right ones.
    Union,
    /// The left elements that occur on the right, in order and with their repeats.
    Intersection,
    /// The left elements that do not occur on the right.
    Difference,
    /// Whether every left element occurs on the right.
    Subset,
}

/// `{body for x in set if filter}`, or `some x in set satisfies body`. The set is evaluated once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Iteration {
    pub kind: IterationKind,
    pub set: Expr,
    pub filter: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IterationKind {
    /// The set of the body's values.
    Collect,
    /// These two stop at the first element that decides.
    Some,
    Every,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub routine: RoutineId,
    /// The label of `Name@label(…)`, among the called routine's labels.
    pub entry: Option<LabelId>,
    /// One for each parameter, of its type.
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Value(Expr),
    /// Copied in, and back when the routine returns. Its indices are evaluated once, before.
    InOut(Place),
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self { kind, ty, span }
    }

    pub fn constant(&self) -> Option<&Value> {
        if let ExprKind::Constant(value) = &self.kind { Some(value) } else { None }
    }
}

impl Comparison {
    pub fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// What holds of `b` and `a` when this holds of `a` and `b`.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    /// What holds when this does not, unless a side is `null`, which fails every order.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }

    /// The comparison on two values of one type.
    pub fn holds(self, left: &Value, right: &Value) -> bool {
        let has_null = *left == Value::Null || *right == Value::Null;
        !(has_null && self.is_order()) && self.accepts(left.cmp(right))
    }

    pub fn spelling(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}
