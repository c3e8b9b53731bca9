//! TL's expressions as FEEL.

use std::rc::Rc;

use tl_program::ir::{
    Argument, Arithmetic, Builtin, Call, Expr, ExprKind, IterationKind, Logic, SetOperator,
    VariableId,
};
use tl_program::{Tuple, Type, Value};

use super::statements::{Outcome, State, Unsupported, unsupported};
use super::{Target, embedded, names, records};

/// Variables are replaced by their values, so a few lines can make an endless formula.
const LONGEST: usize = 8_000;

/// How tightly a term holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

#[derive(Clone)]
pub(super) struct Term {
    pub text: Rc<str>,
    level: Level,
    pub constant: Option<Value>,
    /// The items of a list that is written out.
    pub items: Option<Rc<[Term]>>,
    /// The parts of a record or a tuple.
    pub parts: Option<Rc<[Term]>>,
}

impl Term {
    pub fn new(text: impl Into<Rc<str>>, level: Level) -> Self {
        Self { text: text.into(), level, constant: None, items: None, parts: None }
    }

    pub fn list(items: Vec<Self>) -> Self {
        let text = format!("[{}]", joined(&items));
        Self { items: Some(items.into()), ..Self::new(text, Level::Atom) }
    }

    /// A context, or for a tuple a list.
    pub fn record<T>(shape: &Tuple<T>, parts: Vec<Self>) -> Self {
        let text = match shape.names() {
            Some(names) => {
                let entry =
                    |(name, part): (&str, &Self)| format!("{}: {}", string(name), part.text);
                format!("{{{}}}", Vec::from_iter(names.iter().zip(&parts).map(entry)).join(", "))
            }
            None => format!("[{}]", joined(&parts)),
        };
        Self { parts: Some(parts.into()), ..Self::new(text, Level::Atom) }
    }

    /// Its part at `index`, if it is of a type of this shape.
    pub fn part(&self, shape: &Tuple<Type>, index: usize) -> Option<Self> {
        match &self.parts {
            Some(parts) => parts.get(index).cloned(),
            None => Some(self.field(&names::plain(shape.name(index)?))),
        }
    }

    /// The term itself, or each field of a record of this type.
    pub fn fields(self, ty: &Type) -> Outcome<Vec<Self>> {
        let Type::Tuple(shape) = ty else { return Ok(vec![self]) };
        let fields = shape.iter().enumerate().map(|(index, ty)| match self.part(shape, index) {
            Some(part) => part.fields(ty),
            None => unsupported("this use of a tuple"),
        });
        Ok(fields.collect::<Outcome<Vec<_>>>()?.concat())
    }

    /// `None` for a value that FEEL has no literal for.
    pub fn of(value: &Value) -> Option<Self> {
        let text = match value {
            Value::Null | Value::Bool(_) | Value::Int(_) | Value::Decimal(_) => value.to_string(),
            Value::Char(_) | Value::Text(_) => string(&value.plain_text()),
            Value::Date(_) => format!("date(\"{}\")", value.plain_text()),
            Value::Time(_) => format!("time(\"{}\")", value.plain_text()),
            Value::DateTime(_) => format!("date and time(\"{}\")", value.plain_text()),
            Value::Set(items) => {
                return Some(Self::list(items.iter().map(Self::of).collect::<Option<_>>()?));
            }
            Value::Any(any) => {
                let kinds = [Type::Bool, Type::Decimal, Type::Text, Type::Date];
                return Self::of(&kinds.iter().find_map(|ty| any.to_value(ty))?);
            }
            Value::Tuple(parts) => {
                return Some(Self::record(
                    parts,
                    parts.iter().map(Self::of).collect::<Option<_>>()?,
                ));
            }
        };
        let level = if text.starts_with('-') { Level::Sum } else { Level::Atom };
        Some(Self { constant: Some(value.clone()), ..Self::new(text, level) })
    }

    /// The text, in brackets if it holds together less tightly than `level`.
    pub fn within(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.to_string() }
    }

    pub fn choice(condition: &Self, then: &Self, otherwise: &Self) -> Self {
        let parts = then.parts.as_ref().zip(otherwise.parts.as_ref()).map(|(then, otherwise)| {
            let pairs = then.iter().zip(otherwise.iter());
            pairs
                .map(
                    |(a, b)| {
                        if a.text == b.text { a.clone() } else { Self::choice(condition, a, b) }
                    },
                )
                .collect()
        });
        let (condition, then) = (condition.within(Level::Or), then.within(Level::Or));
        let text = format!("if {condition} then {then} else {}", otherwise.text);
        Self { parts, ..Self::new(text, Level::Choice) }
    }

    pub fn binary(left: &Self, operator: &str, right: &Self, level: Level) -> Self {
        let (left_level, right_level) = match level {
            Level::Sum => (Level::Sum, Level::Product),
            Level::Product => (Level::Product, Level::Atom),
            Level::Comparison => (Level::Sum, Level::Sum),
            _ => (level, level),
        };
        Self::new(
            format!("{} {operator} {}", left.within(left_level), right.within(right_level)),
            level,
        )
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        Self::new(format!("{function}({})", joined(arguments)), Level::Atom)
    }

    fn field(&self, name: &str) -> Self {
        Self::new(format!("{}.{name}", self.within(Level::Atom)), Level::Atom)
    }
}

fn joined(terms: &[Term]) -> String {
    terms.iter().map(|term| &*term.text).collect::<Vec<_>>().join(", ")
}

/// Anything invisible is escaped, since XML cannot hold it and a sheet's reader tidies it.
fn string(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal.push_str("\\n"),
            _ if c.is_control()
                || c.is_whitespace() && c != ' '
                || matches!(c, '\u{FFFE}' | '\u{FFFF}') =>
            {
                literal.push_str(&format!("\\u{:04X}", u32::from(c)));
            }
            _ => literal.push(c),
        }
    }
    literal + "\""
}

impl State<'_> {
    pub(super) fn term(&self, expr: &Expr) -> Outcome<Term> {
        let term = self
            .unchecked_term(expr)
            .map_err(|it| Unsupported { span: it.span.or(Some(expr.span)), ..it })?;
        if term.text.len() > LONGEST && term.constant.is_none() {
            return Err(Unsupported {
                what: "a formula that is too long for a cell".into(),
                span: Some(expr.span),
            });
        }
        Ok(term)
    }

    fn terms<'ir>(&self, exprs: impl IntoIterator<Item = &'ir Expr>) -> Outcome<Vec<Term>> {
        exprs.into_iter().map(|expr| self.term(expr)).collect()
    }

    fn unchecked_term(&self, expr: &Expr) -> Outcome<Term> {
        let pair = |left, right| Ok::<_, Unsupported>([self.term(left)?, self.term(right)?]);
        Ok(match &expr.kind {
            ExprKind::Constant(value) => {
                Term::of(value).map_or_else(|| unsupported("this constant"), Ok)?
            }
            ExprKind::Variable(VariableId::Local(local)) => self.value_of(*local)?,
            ExprKind::Variable(VariableId::Global(_)) => {
                return unsupported("a variable that tables share");
            }
            ExprKind::Set(items) if expr.ty != Type::Text => Term::list(self.terms(items)?),
            ExprKind::Component(whole, index) => match whole.ty.required() {
                Type::Tuple(shape) if let Some(part) = self.term(whole)?.part(shape, *index) => {
                    part
                }
                _ => return unsupported("this use of a tuple"),
            },
            ExprKind::Tuple(parts) if let Type::Tuple(shape) = expr.ty.required() => {
                Term::record(shape, self.terms(parts.iter())?)
            }
            ExprKind::Element(set, index) if set.ty != Type::Text => Term::new(
                format!("{}[{}]", self.term(set)?.within(Level::Atom), self.term(index)?.text),
                Level::Atom,
            ),
            ExprKind::Convert(inner)
                if *inner.ty.required() == Type::Bool && expr.ty.required().is_number() =>
            {
                Term::choice(
                    &self.term(inner)?,
                    &Term::new("1", Level::Atom),
                    &Term::new("0", Level::Atom),
                )
            }
            ExprKind::Convert(inner) => self.term(inner)?,
            ExprKind::Negate(inner) => {
                Term::new(format!("-{}", self.term(inner)?.within(Level::Atom)), Level::Sum)
            }
            ExprKind::Arithmetic(operator, left, right) => {
                arithmetic(*operator, pair(left, right)?, [&left.ty, &right.ty])?
            }
            ExprKind::Not(inner) => Term::call("not", &[self.term(inner)?]),
            ExprKind::Logic(operator, left, right) => {
                let [left, right] = pair(left, right)?;
                match operator {
                    Logic::And => Term::binary(&left, "and", &right, Level::And),
                    Logic::Or => Term::binary(&left, "or", &right, Level::Or),
                    Logic::Implies => {
                        Term::binary(&Term::call("not", &[left]), "or", &right, Level::Or)
                    }
                    Logic::Iff => Term::binary(&left, "=", &right, Level::Comparison),
                }
            }
            ExprKind::Compare(comparison, left, right) => {
                let compared = Term::binary(
                    &self.term(left)?,
                    comparison.spelling(),
                    &self.term(right)?,
                    Level::Comparison,
                );
                // In FEEL an order with `null` is `null`, and in TL false.
                let mut nullable = [left, right].into_iter().filter(|side| {
                    comparison.is_order() && side.ty.holds_null() && !is_widened(side)
                });
                nullable.try_fold(compared, |test, side| {
                    Ok::<_, Unsupported>(self.unless_null(&self.term(side)?, &test))
                })?
            }
            ExprKind::Passes(subject, test) => {
                self.condition(&self.term(subject)?, subject.ty.holds_null(), test)?
            }
            ExprKind::Sets(SetOperator::Union, left, right) => match pair(left, right)? {
                [left, right] if expr.ty == Type::Text => {
                    Term::binary(&left, "+", &right, Level::Sum)
                }
                [Term { items: Some(left), .. }, Term { items: Some(right), .. }] => {
                    Term::list([&left[..], &right[..]].concat())
                }
                lists => Term::call("concatenate", &lists),
            },
            ExprKind::Builtin(builtin, arguments) => {
                built_in(*builtin, self.terms(arguments)?, arguments)?
            }
            ExprKind::Coalesce(left, right) => {
                let [left, right] = pair(left, right)?;
                Term::choice(
                    &Term::binary(&left, "=", &Term::new("null", Level::Atom), Level::Comparison),
                    &right,
                    &left,
                )
            }
            ExprKind::Iterate(iteration)
                if iteration.filter.is_none() && iteration.set.ty != Type::Text =>
            {
                let inner = Self { depth: self.depth + 1, ..self.clone() };
                let (set, body) =
                    (self.term(&iteration.set)?.within(Level::Atom), inner.term(&iteration.body)?);
                let (start, link) = match iteration.kind {
                    IterationKind::Collect => ("for", "return"),
                    IterationKind::Some => ("some", "satisfies"),
                    IterationKind::Every => ("every", "satisfies"),
                };
                Term::new(
                    format!("{start} each_{} in {set} {link} {}", self.depth, body.text),
                    Level::Choice,
                )
            }
            ExprKind::Current(depth) => Term::new(format!("each_{depth}"), Level::Atom),
            ExprKind::Feel(code, arguments) => embedded::term(code, &self.terms(arguments)?)?,
            ExprKind::Call(call) => self.result_of(call, self.call(call)?),
            ExprKind::Try(tried) => match &tried.kind {
                ExprKind::Call(call) if self.target != Target::Dmn => {
                    self.result_of(call, Term::call("try", &[self.call(call)?]))
                }
                _ if self.target == Target::Dmn => self.term(tried)?,
                _ => Term::call("try", &[self.term(tried)?]),
            },
            ExprKind::Block(statements, value) => {
                let mut inner = self.clone();
                inner.run(statements)?;
                if inner.changes_visible(self) {
                    return unsupported("an assignment within an expression");
                }
                inner.term(value)?
            }
            ExprKind::Undefined(words) => {
                return unsupported(format!("the undefined words `{words}`"));
            }
            ExprKind::Tuple(_) => return unsupported("this use of a tuple"),
            ExprKind::Set(_) | ExprKind::Element(..) | ExprKind::EqualOrEnd(..) => {
                return unsupported("the chars of a text, or the ends of a set");
            }
            ExprKind::Sets(..) | ExprKind::Iterate(_) => {
                return unsupported("this operation on sets");
            }
            ExprKind::Broken => return unsupported("an error"),
        })
    }

    pub(super) fn unless_null(&self, subject: &Term, test: &Term) -> Term {
        let is_given =
            Term::binary(subject, "!=", &Term::new("null", Level::Atom), Level::Comparison);
        Term::binary(&is_given, "and", test, Level::And)
    }

    fn field_name(&self, name: &str) -> String {
        if self.target == Target::Dmn { names::plain(name) } else { names::backticked(name) }
    }

    fn call(&self, call: &Call) -> Outcome<Term> {
        if call.entry.is_some() {
            return unsupported("a call that enters at a label");
        }
        let name = self.calls.table_name(call.routine);
        if !self.calls.is_function(call.routine) {
            return Ok(Term::new(name, Level::Atom));
        }
        let value = |argument: &Argument| match argument {
            Argument::Value(value) => self.term(value)?.fields(&value.ty),
            Argument::InOut(_) => unsupported("a call that changes its argument"),
        };
        Ok(Term::call(
            name,
            &call.arguments.iter().map(value).collect::<Outcome<Vec<_>>>()?.concat(),
        ))
    }

    /// What a call gives, with the callee's outputs as its parts.
    fn result_of(&self, call: &Call, whole: Term) -> Term {
        let callee = self.program.routine(call.routine);
        let outputs = records::output_fields(callee);
        let mut fields = outputs.iter().map(|output| match outputs.len() {
            1 => whole.clone(),
            _ => whole.field(&self.field_name(&output.name)),
        });
        let rebuilt = records::joined(&callee.result_type(), &mut fields, &Term::record);
        Term { parts: rebuilt.and_then(|it| it.parts), ..whole.clone() }
    }
}

/// Whether it is optional only by its type, and never `null`.
fn is_widened(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Convert(inner) if !inner.ty.holds_null())
        || expr.constant().is_some_and(|value| *value != Value::Null)
}

fn arithmetic(
    operator: Arithmetic,
    [left, mut right]: [Term; 2],
    types: [&Type; 2],
) -> Outcome<Term> {
    if types[0].is_calendar() {
        let (unit, one) = if *types[0] == Type::Date {
            ("D", "duration(\"P1D\")")
        } else {
            ("S", "duration(\"PT1S\")")
        };
        let one = Term::new(one, Level::Atom);
        if types[1].is_calendar() {
            return Ok(Term::binary(
                &Term::binary(&left, "-", &right, Level::Sum),
                "/",
                &one,
                Level::Product,
            ));
        }
        right = match right.constant {
            Some(Value::Int(count @ 0..)) => Term::new(
                format!("duration(\"P{}{count}{unit}\")", if unit == "S" { "T" } else { "" }),
                Level::Atom,
            ),
            _ => Term::binary(&right, "*", &one, Level::Product),
        };
    }
    Ok(match operator {
        Arithmetic::Add => Term::binary(&left, "+", &right, Level::Sum),
        Arithmetic::Subtract => Term::binary(&left, "-", &right, Level::Sum),
        Arithmetic::Multiply => Term::binary(&left, "*", &right, Level::Product),
        // Ints divide toward zero.
        Arithmetic::Divide if *types[0] == Type::Int => {
            let quotient = [Term::binary(&left, "/", &right, Level::Product)];
            let is_negative =
                Term::binary(&quotient[0], "<", &Term::new("0", Level::Atom), Level::Comparison);
            Term::choice(
                &is_negative,
                &Term::call("ceiling", &quotient),
                &Term::call("floor", &quotient),
            )
        }
        Arithmetic::Divide => Term::binary(&left, "/", &right, Level::Product),
        Arithmetic::Modulo => Term::call("modulo", &[left, right]),
        Arithmetic::Power => Term::new(
            format!("{} ** {}", left.within(Level::Atom), right.within(Level::Atom)),
            Level::Sum,
        ),
    })
}

fn built_in(builtin: Builtin, terms: Vec<Term>, arguments: &[Expr]) -> Outcome<Term> {
    use Builtin::*;
    let function = match builtin {
        Abs | Min | Max | Floor | Least | Greatest | Substring | Date | MakeDate | DateOf
        | ParseTime | TimeOf | MakeTime => builtin.name(),
        Ceil => "ceiling",
        Round => "round half up",
        RoundEven => "decimal",
        Card if arguments[0].ty == Type::Text => "string length",
        Card => "count",
        Upper => "upper case",
        Lower => "lower case",
        Text => "string",
        ParseDateTime | MakeDateTime => "date and time",
        Year | Month | Day | Weekday | Hour | Minute | Second => {
            return Ok(terms[0].field(builtin.name()));
        }
        // FEEL's sum of nothing is `null`.
        Sum => {
            return Ok(Term::call(
                "sum",
                &[Term::call("append", &[terms[0].clone(), Term::new("0", Level::Atom)])],
            ));
        }
        YearsBetween => return Ok(Term::call("years and months duration", &terms).field("years")),
        RoundDown | RoundUp | ParseDecimal | Tail | Range | Sort | Repeat | Subscript | Trim
        | AddSeconds | AddMonths | MonthsBetween => {
            return unsupported(format!("this use of `{}`", builtin.name()));
        }
    };
    Ok(Term::call(function, &terms))
}
