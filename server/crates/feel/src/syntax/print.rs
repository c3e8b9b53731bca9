//! Prints a tree as one line, which parses to the same tree without a scope.
//!
//! Two texts that differ only in spaces, comments or needless parentheses print alike.

use std::fmt::{self, Display, Formatter, Write};

use super::names::{COMPOUND_FUNCTIONS, COMPOUND_TYPES, quote_name};
use super::precedence::Precedence;
use super::tree::*;

/// The FEEL literal for `text`.
pub fn quote_string(text: &str) -> String {
    let mut quoted = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => quoted.extend(['\\', letter]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            _ if letter.is_control() => _ = write!(quoted, "\\u{:04X}", u32::from(letter)),
            _ => quoted.push(letter),
        }
    }
    quoted + "\""
}

/// The expression, in parentheses if it binds more loosely than `least`.
fn at(least: Precedence, expr: &Expr) -> impl Display {
    fmt::from_fn(
        move |f| if expr.kind.precedence() < least { write!(f, "({expr})") } else { expr.fmt(f) },
    )
}

fn commas<T>(items: &[T], show: impl Fn(&T, &mut Formatter<'_>) -> fmt::Result) -> impl Display {
    fmt::from_fn(move |f| {
        items.iter().enumerate().try_for_each(|(index, item)| {
            f.write_str(if index == 0 { "" } else { ", " })?;
            show(item, f)
        })
    })
}

/// Whether `and` before this operand could be read as part of a name, as in `date and time(…)`.
fn continues_a_name(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Name(_) => false,
        ExprKind::Call { callee, .. } if let ExprKind::Name(name) = &callee.kind => {
            matches!(name.as_str(), "time" | "months duration")
        }
        _ => expr.children().first().is_some_and(|first| with_room(|| continues_a_name(first))),
    }
}

/// The right operand of `and`.
fn conjunct(least: Precedence, expr: &Expr) -> impl Display {
    let needed = continues_a_name(expr);
    fmt::from_fn(move |f| if needed { write!(f, "({expr})") } else { at(least, expr).fmt(f) })
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        with_room(|| self.kind.fmt(f))
    }
}

impl Display for ExprKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use Precedence::*;
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(value) => value.fmt(f),
            Self::Number(digits) => f.write_str(digits),
            Self::String(text) => f.write_str(&quote_string(text)),
            Self::Temporal(text) => write!(f, "@{}", quote_string(text)),
            Self::Name(name) => f.write_str(&quote_name(name)),
            Self::Input => f.write_str("?"),
            Self::Negate(value) => write!(f, "-{}", at(Sign, value)),
            Self::Arithmetic(operator, left, right) => {
                let (own, tighter) = operator.precedences();
                write!(f, "{} {} {}", at(own, left), operator.symbol(), at(tighter, right))
            }
            Self::And(left, right) => {
                write!(f, "{} and {}", at(And, left), conjunct(Comparison, right))
            }
            Self::Or(left, right) => write!(f, "{} or {}", at(Or, left), at(And, right)),
            Self::Compare(comparison, left, right) => {
                write!(f, "{} {} {}", at(Sum, left), comparison.symbol(), at(Sum, right))
            }
            Self::Between { value, low, high } => {
                write!(f, "{} between {} and {}", at(Sum, value), at(Sum, low), conjunct(Sum, high))
            }
            Self::In { value, tests } => match tests.as_slice() {
                [test] => write!(f, "{} in {}", at(Sum, value), at(Atom, test)),
                _ => write!(f, "{} in ({})", at(Sum, value), commas(tests, Expr::fmt)),
            },
            Self::InstanceOf { value, ty } => write!(f, "{} instance of {ty}", at(Sum, value)),
            Self::If { condition, then, otherwise } => {
                write!(f, "if {condition} then {then} else {otherwise}")
            }
            Self::For { iterations, body } => {
                write!(f, "for {} return {body}", commas(iterations, Iteration::fmt))
            }
            Self::Quantified { quantifier, iterations, condition } => {
                let keyword = if *quantifier == Quantifier::Some { "some" } else { "every" };
                write!(f, "{keyword} {} satisfies {condition}", commas(iterations, Iteration::fmt))
            }
            Self::List(items) => write!(f, "[{}]", commas(items, Expr::fmt)),
            Self::Context(entries) => {
                write!(f, "{{{}}}", commas(entries, |it, f| write!(f, "{}: {}", it.key, it.value)))
            }
            Self::Range { start, start_included, end, end_included } => {
                let open = if *start_included { '[' } else { '(' };
                let close = if *end_included { ']' } else { ')' };
                write!(f, "{open}{}..{}{close}", at(Sum, start), at(Sum, end))
            }
            Self::UnaryComparison(comparison, limit) => {
                write!(f, "{} {}", comparison.symbol(), at(Sum, limit))
            }
            Self::Path(value, name) => write!(f, "{}.{name}", at(Atom, value)),
            Self::Filter(list, test) => match test.kind {
                Self::UnaryComparison(..) => write!(f, "{}[({test})]", at(Atom, list)),
                _ => write!(f, "{}[{test}]", at(Atom, list)),
            },
            Self::Call { callee, arguments } => match &callee.kind {
                Self::Name(name) if COMPOUND_FUNCTIONS.contains(&name.as_str()) => {
                    write!(f, "{name}({arguments})")
                }
                _ => write!(f, "{}({arguments})", at(Atom, callee)),
            },
            Self::Function { parameters, external, body } => {
                let external = if *external { "external " } else { "" };
                write!(f, "function({}) {external}{body}", commas(parameters, Parameter::fmt))
            }
            Self::Let { declarations, body } => {
                declarations.iter().try_for_each(|declaration| write!(f, "{declaration}; "))?;
                body.fmt(f)
            }
            Self::Conform { value, ty, input } => {
                write!(f, "${}({value}, {ty})", if *input { "input" } else { "conform" })
            }
            Self::Unsupported(why) => write!(f, "$unsupported({})", quote_string(why)),
            Self::Matches { value, tests } => write!(f, "$matches({value}, {tests})"),
            Self::Table { policy, rules, default, priorities } => {
                let rules = commas(rules, |(test, output), f| write!(f, "[{test}, {output}]"));
                write!(f, "$table(\"{}\", [{rules}], {default}, {priorities})", policy.name())
            }
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&quote_name(&self.text))
    }
}

impl Display for Iteration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.name, self.domain)?;
        self.end.iter().try_for_each(|end| write!(f, "..{end}"))
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)?;
        self.ty.iter().try_for_each(|ty| write!(f, ": {ty}"))
    }
}

impl Display for Arguments {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Positional(values) => commas(values, Expr::fmt).fmt(f),
            Self::Named(pairs) => commas(pairs, |(name, it), f| write!(f, "{name}: {it}")).fmt(f),
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(name, value) => write!(f, "$let {name} = {value}"),
            Self::Type(name, ty) => write!(f, "$type {name} = {ty}"),
            Self::Camunda => f.write_str("$camunda"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) if COMPOUND_TYPES.contains(&name.text.as_str()) => name.text.fmt(f),
            Self::Named(name) => name.fmt(f),
            Self::List(item) => write!(f, "list<{item}>"),
            Self::Range(item) => write!(f, "range<{item}>"),
            Self::Context(fields) => {
                write!(f, "context<{}>", commas(fields, |(name, ty), f| write!(f, "{name}: {ty}")))
            }
            Self::Function(parameters, result) => {
                write!(f, "function<{}> -> {result}", commas(parameters, Self::fmt))
            }
            Self::Constrained(ty, tests) => write!(f, "{ty} $where({tests})"),
        }
    }
}

impl Display for UnaryTests {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("-"),
            Self::Positive(tests) => match tests.as_slice() {
                // A call of the function `not` must not become a negated list of tests.
                [test @ Expr { kind: ExprKind::Call { callee, .. }, .. }] if matches!(&callee.kind, ExprKind::Name(name) if name == "not") =>
                {
                    write!(f, "({test})")
                }
                _ => commas(tests, Expr::fmt).fmt(f),
            },
            Self::Negated(tests) => write!(f, "not({})", commas(tests, Expr::fmt)),
        }
    }
}
