//! The tests of cells, and the domains made of them.

use std::{fmt, sync::Arc};

use super::{Comparison, DomainTest, Expr, Node, TextTest};
use crate::{Type, Value, value::write_list};

/// What a condition cell, a domain or the right side of `in` asks of a subject.
///
/// Every operand has the subject's type, and the set of `In` has elements of that type. `Y` is
/// `= true`. Parts are tried in order, and only until one decides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// The subject on the left, the operand on the right.
    Compare(Comparison, Expr),
    Range(Box<[Bound; 2]>),
    In(Expr),
    /// The operand is a `text`. So is the subject, or it is optional, and `null` fails the test.
    Text(TextTest, Expr),
    AnyOf(Vec<Test>),
    Not(Box<Test>),
    /// A whole condition. It stands only in a row without a subject, such as under `age <`.
    Holds(Expr),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub value: Expr,
    pub included: bool,
}

/// The values that a variable may hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Test(DomainTest),
    /// Of a set's elements.
    Elements(Arc<Domain>),
    /// Of a tuple's components.
    Components(Vec<Option<Arc<Domain>>>),
}

impl Test {
    /// Whether `subject` passes; `None` if that depends on an operand that is not constant.
    pub fn accepts(&self, subject: &Value) -> Option<bool> {
        Some(match self {
            Self::Compare(comparison, operand) => comparison.holds(subject, operand.constant()?),
            Self::Range(bounds) => {
                let [low, high] = &**bounds;
                low.order().holds(low.value.constant()?, subject)
                    && high.order().holds(subject, high.value.constant()?)
            }
            Self::In(set) => match (set.constant()?, subject) {
                (Value::Text(text), Value::Char(c)) => text.contains(*c),
                (Value::Set(elements), _) => elements.contains(subject),
                _ => false,
            },
            Self::Text(test, operand) => match (subject, operand.constant()?) {
                (Value::Text(subject), Value::Text(operand)) => {
                    test.holds(subject, operand).ok()?
                }
                _ => false,
            },
            Self::AnyOf(tests) => {
                let mut outcomes = tests.iter().map(|test| test.accepts(subject));
                outcomes.find(|outcome| *outcome != Some(false)).unwrap_or(Some(false))?
            }
            Self::Not(test) => !test.accepts(subject)?,
            Self::Holds(condition) => *condition.constant()? == Value::Bool(true),
        })
    }

    /// The values of an enumeration, with `None` for each part that is another kind of test.
    pub fn listed(&self) -> Box<dyn Iterator<Item = Option<&Value>> + '_> {
        match self {
            Self::Compare(Comparison::Equal, operand) => Box::new([operand.constant()].into_iter()),
            Self::In(set) if let Some(Value::Set(elements)) = set.constant() => {
                Box::new(elements.iter().map(Some))
            }
            Self::AnyOf(tests) => Box::new(tests.iter().flat_map(Self::listed)),
            _ => Box::new([None].into_iter()),
        }
    }

    /// Writes the test as a cell, each operand by `operand`.
    pub fn spelled(&self, operand: &mut dyn FnMut(&Expr) -> String) -> String {
        match self {
            Self::Compare(Comparison::Equal, value) | Self::Holds(value) => operand(value),
            Self::Compare(comparison, value) => {
                format!("{} {}", comparison.spelling(), operand(value))
            }
            Self::Range(bounds) => {
                let [low, high] = &**bounds;
                let range = format!("{}..{}", operand(&low.value), operand(&high.value));
                match (low.included, high.included) {
                    (true, true) => range,
                    (true, false) => format!("[{range})"),
                    (false, true) => format!("({range}]"),
                    (false, false) => format!("({range})"),
                }
            }
            Self::In(set) => format!("in {}", operand(set)),
            Self::Text(test, text) => format!("{} {}", test.spelling(), operand(text)),
            Self::AnyOf(tests) => {
                let tests: Vec<_> = tests.iter().map(|test| test.spelled(operand)).collect();
                format!("{{{}}}", tests.join(", "))
            }
            Self::Not(test) => format!("not({})", test.spelled(operand)),
        }
    }
}

impl Bound {
    /// How the lower of the bound and the subject must compare with the higher.
    pub fn order(&self) -> Comparison {
        if self.included { Comparison::LessOrEqual } else { Comparison::Less }
    }
}

impl Domain {
    /// `wish` if it lies in the domain; or else a `ty` that does, at or beside one of its constants.
    pub fn member(&self, ty: &Type, wish: Value) -> Option<Value> {
        let mut candidates = vec![wish];
        if let Self::Test(test) = self {
            Node::Test(test).walk(&mut |node| {
                if let Node::Expr(operand) = node {
                    candidates.extend(operand.constant().into_iter().flat_map(around));
                }
            });
        }
        candidates.iter().filter_map(|value| value.widen(ty)).find(|value| self.contains(value))
    }

    pub fn contains(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Test(test), _) => test.contains(value),
            (Self::Elements(domain), Value::Set(elements)) => {
                elements.iter().all(|element| domain.contains(element))
            }
            (Self::Elements(domain), Value::Text(text)) => {
                text.chars().all(|c| domain.contains(&Value::Char(c)))
            }
            (Self::Components(domains), Value::Tuple(parts)) => {
                let mut pairs = domains.iter().zip(parts.iter());
                pairs.all(|(domain, part)| domain.as_ref().is_none_or(|d| d.contains(part)))
            }
            _ => true,
        }
    }
}

fn around(constant: &Value) -> Vec<Value> {
    const STEPS: [i64; 3] = [0, 1, -1];
    match constant {
        Value::Int(number) => STEPS.map(|by| Value::Int(number.saturating_add(by))).into(),
        Value::Decimal(number) => {
            STEPS.map(|by| Value::Decimal(number.saturating_add(by.into()))).into()
        }
        _ if constant.scalar_type().is_some_and(|ty| ty.is_calendar()) => {
            STEPS.iter().filter_map(|&by| constant.stepped(by)).collect()
        }
        Value::Set(elements) => elements.iter().chain([constant]).cloned().collect(),
        Value::Text(text) => text.chars().map(Value::Char).chain([constant.clone()]).collect(),
        _ => vec![constant.clone()],
    }
}

impl Domain {
    /// As it is displayed, but with only the start of a long enumeration.
    pub fn abridged(&self) -> impl fmt::Display {
        const SHOWN: usize = 50;
        fmt::from_fn(move |f| match self {
            Self::Test(test) => {
                let start: Option<Vec<_>> = test.listed().take(SHOWN + 1).collect();
                match start.filter(|start| start.len() > SHOWN) {
                    Some(start) => write_list(f, ["{", ", ", ", …}"], start[..SHOWN].iter()),
                    None => write!(f, "{self}"),
                }
            }
            Self::Elements(domain) => write!(f, "sets of {}", domain.abridged()),
            Self::Components(domains) => {
                let part = |d: &Option<Arc<Self>>| {
                    d.as_ref().map_or("-".into(), |d| d.abridged().to_string())
                };
                write_list(f, ["(", ", ", ")"], domains.iter().map(part))
            }
        })
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Test(test) => {
                let mut literal = |e: &Expr| e.constant().map(Value::to_string).unwrap_or_default();
                match &**test {
                    // The set follows the `in` of its declaration.
                    Test::In(set) if matches!(set.constant(), Some(Value::Set(_))) => {
                        f.write_str(&literal(set))
                    }
                    _ => f.write_str(&test.spelled(&mut literal)),
                }
            }
            Self::Elements(domain) => write!(f, "sets of {domain}"),
            Self::Components(domains) => {
                let part = |d: &Option<Arc<Self>>| d.as_ref().map_or("-".into(), |d| d.to_string());
                write_list(f, ["(", ", ", ")"], domains.iter().map(part))
            }
        }
    }
}
