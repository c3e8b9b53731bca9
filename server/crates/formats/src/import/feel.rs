//! The expressions of the table model: FEEL, as DMN writes it and as spreadsheet cells read.
//!
//! `tl_feel` parses the text. The forms that may have an equal in TL become the nodes of [`Expr`],
//! with their constants as TL's values. Any other form is kept whole, as [`Opaque`] text. In
//! `count(items[price > 5]) > 2`, the comparison and the call are nodes, and the filter is opaque.

mod literals;
mod names;
mod parser;
mod print;
mod reads;
mod result_type;

use std::rc::Rc;

pub(super) use names::Names;
pub(super) use parser::{Misread, Parser};
pub(super) use print::cell_text;
pub(super) use reads::{GIVE_DATES, Purpose, Read, Reads, replaced};
pub(super) use result_type::result_type;
use tl_program::ir::Comparison;
use tl_program::{Code, Type, Value};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Constant(Value),
    /// A name, then the fields taken from it.
    Path(Vec<String>),
    /// A field of what is no name, such as the result of a call.
    Field(Box<Expr>, String),
    /// `?`: the value that a cell tests.
    Subject,
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    Passes(Box<Expr>, Vec<Test>),
    If(Box<[Expr; 3]>),
    List(Vec<Expr>),
    /// The name of an imported function has dots.
    Call(String, Vec<Argument>),
    Feel(Rc<Opaque>),
    /// The output cell `?`, which someone has yet to fill in.
    Unfinished,
}

/// FEEL that has no equal in TL.
#[derive(Debug, PartialEq)]
pub(super) struct Opaque {
    /// As `tl_feel` prints it, so that texts which differ only in layout are equal.
    pub text: String,
    pub reads: Vec<Read>,
    /// What it gives unless it gives `null`, or `any` if its form does not tell.
    pub ty: Type,
}

/// A name that an expression reads or calls.
pub(super) struct Mention {
    pub path: Vec<String>,
    pub is_called: bool,
    /// In a filter, it may be a field of the list's items.
    pub in_filter: bool,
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

    /// Visits this expression and then each one inside it.
    pub fn walk<'expr>(&'expr self, visit: &mut impl FnMut(&'expr Self)) {
        visit(self);
        match self {
            Self::Constant(_) | Self::Path(_) | Self::Subject => {}
            Self::Feel(_) | Self::Unfinished => {}
            Self::Negate(operand) | Self::Field(operand, _) => operand.walk(visit),
            Self::Binary(_, operands) => operands.iter().for_each(|it| it.walk(visit)),
            Self::If(operands) => operands.iter().for_each(|it| it.walk(visit)),
            Self::List(items) => items.iter().for_each(|it| it.walk(visit)),
            Self::Call(_, arguments) => arguments.iter().for_each(|it| it.value.walk(visit)),
            Self::Passes(subject, tests) => {
                subject.walk(visit);
                Test::expressions(tests).into_iter().for_each(|it| it.walk(visit));
            }
        }
    }

    /// The paths whose values the expression surely reads.
    pub fn names(&self) -> Vec<&[String]> {
        let mut names: Vec<&[String]> = Vec::new();
        self.walk(&mut |expr| match expr {
            Self::Path(path) => names.push(path),
            Self::Feel(opaque) => {
                let reads = opaque.reads.iter().filter(|read| !read.is_called && !read.in_filter);
                names.extend(reads.map(|read| &read.path[..]));
            }
            _ => {}
        });
        names
    }

    /// Every name in the expression that it does not define itself, functions too.
    pub fn mentions(&self) -> Vec<Mention> {
        let mut mentions = Vec::new();
        let mut add =
            |path, is_called, in_filter| mentions.push(Mention { path, is_called, in_filter });
        self.walk(&mut |expr| match expr {
            Self::Path(path) => add(path.clone(), false, false),
            Self::Call(name, _) => add(vec![name.clone()], true, false),
            Self::Feel(opaque) => {
                opaque
                    .reads
                    .iter()
                    .for_each(|read| add(read.path.clone(), read.is_called, read.in_filter));
            }
            _ => {}
        });
        mentions
    }

    /// The arguments of a call of this function, if they are given in order.
    pub fn arguments_of(&self, function: &str) -> Option<Vec<&Self>> {
        let Self::Call(name, arguments) = self else { return None };
        let is_wanted = name == function && arguments.iter().all(|it| it.name.is_none());
        is_wanted.then(|| arguments.iter().map(|argument| &argument.value).collect())
    }

    pub fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        let arguments = arguments.into_iter().map(|value| Argument { name: None, value });
        Self::Call(function.to_owned(), arguments.collect())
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

    /// The operands and the whole conditions.
    pub fn expressions(tests: &[Self]) -> Vec<&Expr> {
        let mut expressions = Vec::new();
        for test in tests {
            match test {
                Self::Holds(condition) => expressions.push(condition),
                Self::Not(inner) => expressions.extend(Self::expressions(inner)),
                _ => expressions.extend(Self::operands(std::slice::from_ref(test))),
            }
        }
        expressions
    }

    /// Whether the test compares with nothing but constants.
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Compare(_, operand) => operand.constant().is_some(),
            Self::Range(bounds) => bounds.iter().all(|bound| bound.value.constant().is_some()),
            Self::Not(tests) => tests.iter().all(Self::is_constant),
            Self::Holds(_) => false,
        }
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
