//! Seeded values to try on the engine: small ones, and those near what a program names.

use fastrand::Rng;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use tl_program::{
    Date, Type, Value,
    ir::{Domain, Node},
};

use crate::model::values_of;

const LONGEST_SET: i64 = 64;
const MOST_ELEMENTS: usize = 200;

pub(crate) struct Sampler {
    named: Vec<Value>,
    /// By type, those of the named values that fit it.
    fitting: FxHashMap<Type, Vec<Value>>,
    pub random: Rng,
    /// It grows with each guess, so that simple values come first.
    boldness: i64,
}

impl Sampler {
    pub fn new(named: Vec<Value>, seed: u64) -> Self {
        Self { named, fitting: FxHashMap::default(), random: Rng::with_seed(seed), boldness: 0 }
    }

    /// Counts the elements of the named sets as named too.
    pub fn with_elements(mut self) -> Self {
        let sets = self.named.iter().filter(|own| matches!(own, Value::Set(_)));
        let elements: Vec<_> = sets.flat_map(|set| set.parts().to_vec()).collect();
        self.named.extend(elements.into_iter().take(MOST_ELEMENTS));
        self
    }

    pub fn grow_bolder(&mut self) {
        self.boldness += 1;
    }

    /// A value of the domain, if one is easily found.
    pub fn value_within(&mut self, ty: &Type, domain: Option<&Domain>) -> Value {
        if matches!(ty, Type::Optional(_)) && self.random.u8(..6) == 0 {
            return Value::Null;
        }
        match (ty.required(), domain) {
            (Type::Tuple(types), Some(Domain::Components(domains))) => {
                let parts = types
                    .iter()
                    .zip(domains)
                    .map(|(ty, domain)| self.value_within(ty, domain.as_deref()));
                Value::Tuple(types.with_parts(parts))
            }
            (set, Some(Domain::Elements(domain))) if let Some(element) = set.element() => {
                let length = self.random.usize(0..4);
                Value::set_of(
                    element,
                    (0..length).map(|_| self.value_within(element, Some(domain))),
                )
            }
            _ => {
                let drawn = (0..12)
                    .map(|_| self.value(ty))
                    .find(|own| domain.is_none_or(|domain| domain.contains(own)));
                let value = drawn
                    .or_else(|| values_of(domain, ty, false).pick(ty))
                    .unwrap_or_else(|| ty.zero());
                value.widen(ty).unwrap_or(value)
            }
        }
    }

    pub fn value(&mut self, ty: &Type) -> Value {
        let fitting = self.fitting.entry(ty.clone()).or_insert_with(|| {
            let named = self.named.iter().filter(|value| !matches!(value, Value::Bool(_)));
            named.filter_map(|value| value.widen(ty)).collect()
        });
        let named = self.random.choice(&*fitting).cloned().filter(|_| self.random.bool());
        let small = self.random.i64(-self.boldness / 8..=1 + self.boldness / 4);
        let nudge = self.random.i64(-1..=1);
        match (named, ty) {
            (Some(Value::Int(number)), _) => Value::Int(number.saturating_add(nudge)),
            (Some(Value::Decimal(number)), _) => {
                Value::Decimal(number.saturating_add(nudge.into()))
            }
            (Some(Value::Date(date)), _) => {
                Value::Date(Date::from_days(date.days() + small).unwrap_or(date))
            }
            (Some(value @ (Value::Time(_) | Value::DateTime(_))), _) => {
                value.stepped(nudge).unwrap_or(value)
            }
            (Some(value), _) => value,
            (None, Type::Bool) => Value::Bool(self.random.bool()),
            (None, Type::Int) => Value::Int(small),
            (None, Type::Decimal) => Value::Decimal(small.into()),
            (None, Type::Char) => Value::Char(self.random.uppercase()),
            (None, Type::Date | Type::Time | Type::DateTime) => {
                let (start, length) = match ty {
                    Type::Date => (0, 25_000),
                    Type::Time => (0, 86_400),
                    _ => (946_684_800, 1 << 30),
                };
                ty.value_at(start + self.random.i64(0..length)).unwrap_or_else(|| ty.zero())
            }
            (None, Type::Any) => {
                let ty = [Type::Int, Type::Bool, Type::Text][self.random.usize(..3)].clone();
                self.value(&ty).widen(&Type::Any).unwrap_or(Value::Null)
            }
            (None, Type::Optional(inner)) => self.value(inner),
            (None, Type::Tuple(parts)) => {
                Value::Tuple(parts.iter().map(|ty| self.value(ty)).collect())
            }
            (None, _) => ty.element().map_or_else(|| ty.zero(), |element| self.set(element)),
        }
    }

    fn set(&mut self, element: &Type) -> Value {
        let is_nested = matches!(element.required(), Type::Set(_) | Type::Tuple(_));
        let length = match self.value(&Type::Int) {
            Value::Int(length @ 0..=LONGEST_SET) if !is_nested => length,
            _ => self.random.i64(0..3),
        };
        Value::set_of(element, (0..length).map(|_| self.value(element)))
    }
}

/// The values at the ends of a domain, and just beside them.
pub(crate) fn edges_in(domain: &Domain, ty: &Type) -> Vec<Value> {
    match (domain, ty.required()) {
        (Domain::Test(test), _) => {
            let mut edges = Vec::new();
            Node::Test(test)
                .walk(&mut |node| edges.extend(constant(node).into_iter().flat_map(around)));
            edges
        }
        (Domain::Elements(domain), ty) => {
            let Some(element) = ty.element() else { return Vec::new() };
            edges_in(domain, element)
                .into_iter()
                .map(|value| Value::set_of(element, [value]))
                .collect()
        }
        (Domain::Components(domains), Type::Tuple(types)) => {
            let parts = domains.iter().zip(types.iter()).map(|(domain, ty)| match domain {
                Some(domain) => edges_in(domain, ty),
                None => vec![ty.zero()],
            });
            let parts: Vec<_> = parts.collect();
            let first: Vec<_> = parts.iter().filter_map(|edges| edges.first().cloned()).collect();
            let with = |place: usize, value: &Value| {
                let part = |(index, own): (usize, &Value)| {
                    if index == place { value } else { own }.clone()
                };
                Value::Tuple(first.iter().enumerate().map(part).collect())
            };
            let places = parts.iter().enumerate();
            places
                .flat_map(|(place, edges)| edges.iter().map(move |value| with(place, value)))
                .collect()
        }
        (Domain::Components(_), _) => Vec::new(),
    }
}

/// The value, then some just beside it.
pub(crate) fn around(value: &Value) -> Vec<Value> {
    let beside: Vec<_> = match value {
        Value::Bool(flag) => vec![Value::Bool(!flag)],
        Value::Int(number) => [1, -1, 2].map(|by| Value::Int(number.saturating_add(by))).into(),
        Value::Decimal(number) => {
            let steps = [0, 1, number.scale().min(27) + 1].map(|scale| Decimal::new(1, scale));
            steps
                .iter()
                .flat_map(|&by| [by, -by])
                .map(|by| Value::Decimal(number.saturating_add(by)))
                .collect()
        }
        Value::Date(date) => [1, -1]
            .iter()
            .filter_map(|by| Date::from_days(date.days() + by))
            .map(Value::Date)
            .collect(),
        Value::Char(c) => Vec::from_iter((*c..=char::MAX).nth(1).map(Value::Char)),
        Value::Text(text) => vec![Value::Text(format!("{text}x").into())],
        Value::Set(elements) => elements.iter().flat_map(around).collect(),
        Value::Time(_) | Value::DateTime(_) => {
            [1, -1].iter().filter_map(|&by| value.stepped(by)).collect()
        }
        Value::Null | Value::Tuple(_) | Value::Any(_) => Vec::new(),
    };
    [value.clone()].into_iter().chain(beside).collect()
}

fn constant(node: Node<'_>) -> Option<&Value> {
    if let Node::Expr(expr) = node { expr.constant() } else { None }
}
