//! The model's expressions as FEEL text, which parses without knowing any names.

use std::fmt::{self, Display, Formatter};

use tl_feel::syntax::{self, Precedence, quote_name, quote_string};
use tl_program::Value;
use tl_program::ir::Comparison;

use super::{Expr, Operator, Test};

impl Operator {
    /// Its spelling, its own precedence, and the least that its right operand needs.
    fn syntax(self) -> (&'static str, Precedence, Precedence) {
        let operator = match self {
            Self::Or => return ("or", Precedence::Or, Precedence::And),
            Self::And => return ("and", Precedence::And, Precedence::Comparison),
            Self::Compare(how) => return (how.spelling(), Precedence::Comparison, Precedence::Sum),
            Self::Add => syntax::Operator::Add,
            Self::Subtract => syntax::Operator::Subtract,
            Self::Multiply => syntax::Operator::Multiply,
            Self::Divide => syntax::Operator::Divide,
            Self::Power => syntax::Operator::Power,
        };
        let (own, right) = operator.precedences();
        (operator.symbol(), own, right)
    }
}

/// The expression, in parentheses if it binds more loosely than `least`.
fn at(least: Precedence, expr: &Expr) -> impl Display {
    let level = match expr {
        Expr::If(_) | Expr::Feel(_) => Precedence::Open,
        Expr::Binary(operator, _) => operator.syntax().1,
        Expr::Passes(..) => Precedence::Comparison,
        _ => Precedence::Atom,
    };
    fmt::from_fn(move |f| if level < least { write!(f, "({expr})") } else { expr.fmt(f) })
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A whole condition cell.
pub(in crate::import) fn cell_text(tests: &[Test]) -> String {
    match tests {
        [] => "-".to_owned(),
        [Test::Not(inner)] => format!("not({})", joined(inner, ", ")),
        // Alone in a cell, a call of `not` would read as a list of tests that must fail.
        [only] if only.to_string().starts_with("not(") => format!("({only})"),
        _ => joined(tests, ", "),
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(Value::Text(text)) => f.write_str(&quote_string(text)),
            Self::Constant(value @ (Value::Date(_) | Value::Time(_) | Value::DateTime(_))) => {
                write!(f, "@{}", value.json())
            }
            Self::Constant(value) => value.json().fmt(f),
            Self::Path(path) => f.write_str(&joined(path.iter().map(|it| quote_name(it)), ".")),
            Self::Field(value, name) => {
                write!(f, "{}.{}", at(Precedence::Atom, value), quote_name(name))
            }
            Self::Subject => f.write_str("?"),
            Self::Negate(operand) => write!(f, "-{}", at(Precedence::Atom, operand)),
            Self::Binary(operator, operands) => {
                let ((symbol, own, tighter), [left, right]) = (operator.syntax(), &**operands);
                let own = if own == Precedence::Comparison { tighter } else { own };
                let (left, right) = (at(own, left), at(tighter, right).to_string());
                // `date and time(…)` would be one name.
                match *operator == Operator::And && right.starts_with("time") {
                    true => write!(f, "{left} and ({right})"),
                    false => write!(f, "{left} {symbol} {right}"),
                }
            }
            Self::Passes(subject, tests) => {
                let subject = at(Precedence::Sum, subject);
                match &tests[..] {
                    [Test::Not(inner)] => write!(f, "not({subject} in ({}))", joined(inner, ", ")),
                    _ => write!(f, "{subject} in ({})", joined(tests, ", ")),
                }
            }
            Self::If(operands) => {
                let [condition, chosen, other] = &**operands;
                write!(f, "if {condition} then {chosen} else {other}")
            }
            Self::List(items) => write!(f, "[{}]", joined(items, ", ")),
            Self::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| match &argument.name {
                    Some(name) => format!("{}: {}", quote_name(name), argument.value),
                    None => argument.value.to_string(),
                });
                let name = match tl_feel::is_builtin(name) {
                    true => name.clone(),
                    false => joined(name.split('.').map(quote_name), "."),
                };
                write!(f, "{name}({})", joined(arguments, ", "))
            }
            Self::Feel(opaque) => f.write_str(&opaque.text),
            Self::Unfinished => f.write_str("$unsupported(\"a cell `?` is not filled in yet\")"),
        }
    }
}

/// One of a cell's alternatives. For a whole cell, see [`cell_text`].
impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(Comparison::Equal, value) | Self::Holds(value) => value.fmt(f),
            Self::Compare(comparison, value) => {
                write!(f, "{} {}", comparison.spelling(), at(Precedence::Sum, value))
            }
            Self::Range(bounds) => {
                let [low, high] = &**bounds;
                let open = if low.included { '[' } else { '(' };
                let close = if high.included { ']' } else { ')' };
                let (from, to) =
                    (at(Precedence::Sum, &low.value), at(Precedence::Sum, &high.value));
                write!(f, "{open}{from}..{to}{close}")
            }
            Self::Not(tests) => write!(f, "not(? in ({}))", joined(tests, ", ")),
        }
    }
}
