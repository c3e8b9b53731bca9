//! FEEL, DMN's expression language, as far as TL can say it. Spreadsheet cells read to it too.

mod names;
mod parser;
mod scanner;

pub(super) use names::Names;
pub(super) use parser::Parser;
use tl_program::ir::Comparison;
use tl_program::{Code, Value};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Constant(Value),
    /// A name, then the fields taken from it.
    Path(Vec<String>),
    /// `?`: the value that a cell tests.
    Subject,
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Passes(Box<Expr>, Vec<Test>),
    If(Box<[Expr; 3]>),
    List(Vec<Expr>),
    Call(String, Vec<Argument>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Or,
    And,
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Argument {
    pub name: Option<String>,
    pub value: Expr,
}

/// One of a cell's alternatives. A cell without any holds for every value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Test {
    Compare(Comparison, Expr),
    Range(Box<[Bound; 2]>),
    Not(Vec<Test>),
    /// A whole condition about [`Expr::Subject`].
    Holds(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bound {
    pub value: Expr,
    pub included: bool,
}

/// Why something cannot be said in TL.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Unsupported {
    pub code: Code,
    pub why: String,
}

pub(super) fn unsupported<T>(why: impl Into<String>) -> Result<T, Unsupported> {
    Err(Unsupported { code: Code::NotImported, why: why.into() })
}

impl Expr {
    pub const NULL: Self = Self::Constant(Value::Null);

    pub fn name(name: impl Into<String>) -> Self {
        Self::Path(vec![name.into()])
    }

    pub fn text(text: &str) -> Self {
        Self::Constant(Value::Text(text.into()))
    }

    /// An int where it is written as one.
    pub fn number(number: rust_decimal::Decimal) -> Self {
        let whole = i64::try_from(number).ok().filter(|_| number.scale() == 0);
        Self::Constant(whole.map_or(Value::Decimal(number), Value::Int))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    /// The text in a call such as `duration("P1D")`.
    pub fn text_given_to(&self, function: &str) -> Option<&str> {
        let Self::Call(name, arguments) = self else { return None };
        match &arguments[..] {
            [Argument { value: Self::Constant(Value::Text(text)), .. }] if name == function => {
                Some(text)
            }
            _ => None,
        }
    }

    /// The paths that the expression reads.
    pub fn names(&self) -> Vec<&[String]> {
        match self {
            Self::Constant(_) | Self::Subject => Vec::new(),
            Self::Path(path) => vec![path],
            Self::Negate(operand) => operand.names(),
            Self::Binary(_, operands) => operands.iter().flat_map(Self::names).collect(),
            Self::If(operands) => operands.iter().flat_map(Self::names).collect(),
            Self::List(items) => items.iter().flat_map(Self::names).collect(),
            Self::Call(_, arguments) => arguments.iter().flat_map(|a| a.value.names()).collect(),
            Self::Passes(subject, tests) => {
                let operands = Test::operands(tests).into_iter();
                operands.chain([&**subject]).flat_map(Self::names).collect()
            }
        }
    }
}

impl Test {
    pub fn equal(value: Expr) -> Self {
        Self::Compare(Comparison::Equal, value)
    }

    pub fn range(low: (Expr, bool), high: (Expr, bool)) -> Self {
        Self::Range(Box::new([low, high].map(|(value, included)| Bound { value, included })))
    }

    /// The range that lies between a lower and an upper bound, given in either order.
    pub fn between(first: &Self, second: &Self) -> Option<Self> {
        use Comparison::*;
        [(first, second), (second, first)].into_iter().find_map(|bounds| match bounds {
            (
                Self::Compare(from @ (Greater | GreaterOrEqual), low),
                Self::Compare(to @ (Less | LessOrEqual), high),
            ) => Some(Self::range(
                (low.clone(), *from == GreaterOrEqual),
                (high.clone(), *to == LessOrEqual),
            )),
            _ => None,
        })
    }

    /// Everything that the tests compare their subject with.
    pub fn operands(tests: &[Self]) -> Vec<&Expr> {
        let mut operands = Vec::new();
        for test in tests {
            match test {
                Self::Compare(_, operand) => operands.push(operand),
                Self::Range(bounds) => operands.extend(bounds.iter().map(|bound| &bound.value)),
                Self::Not(inner) => operands.extend(Self::operands(inner)),
                Self::Holds(_) => {}
            }
        }
        operands
    }

    /// Whether a constant passes a test of constants.
    pub fn accepts(&self, subject: &Value) -> bool {
        let holds = |comparison: Comparison, operand: &Expr| {
            let widened = |value: &Value| match value {
                Value::Int(number) => Value::Decimal((*number).into()),
                other => other.clone(),
            };
            operand.constant().is_some_and(|v| comparison.holds(&widened(subject), &widened(v)))
        };
        match self {
            Self::Compare(comparison, operand) => holds(*comparison, operand),
            Self::Range(bounds) => {
                let [low, high] = &**bounds;
                let within = |bound: &Bound, side| {
                    holds(side, &bound.value)
                        || bound.included && holds(Comparison::Equal, &bound.value)
                };
                within(low, Comparison::Greater) && within(high, Comparison::Less)
            }
            Self::Not(tests) => !tests.iter().any(|test| test.accepts(subject)),
            Self::Holds(_) => false,
        }
    }
}
