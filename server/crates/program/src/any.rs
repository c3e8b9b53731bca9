//! The type `any`, whose values carry their own types, and the FEEL code that gives them.

use std::{fmt, sync::Arc};

use rust_decimal::prelude::ToPrimitive;

use crate::{Type, Value};

/// A value of the type `any`, other than `null`, which is [`Value::Null`] there too.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Any(Arc<Value>);

/// The text of `feel("…", a, b)`, and the name by which it reads each argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FeelCode(Arc<(Arc<str>, Vec<Arc<str>>)>);

impl Any {
    /// The value as one of the type `any`.
    pub fn wrap(value: &Value) -> Value {
        match value {
            Value::Null | Value::Any(_) => value.clone(),
            Value::Int(number) => Self::wrap(&Value::Decimal((*number).into())),
            _ => Value::Any(Self(value.clone().into())),
        }
    }

    /// The value as a `ty`, if it is one. `ty` is not `any`.
    pub fn to_value(&self, ty: &Type) -> Option<Value> {
        match (&*self.0, ty.required()) {
            (Value::Decimal(number), Type::Int) if number.is_integer() => {
                number.to_i64().map(Value::Int)
            }
            (value, _) => value.widen(ty),
        }
    }

    pub fn json(&self) -> String {
        self.0.json().to_string()
    }
}

/// As a TL expression that converts to this value.
impl fmt::Display for Any {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FeelCode {
    pub fn new(source: Arc<str>, names: Vec<Arc<str>>) -> Self {
        Self(Arc::new((source, names)))
    }

    pub fn source(&self) -> &str {
        &self.0.0
    }

    pub fn names(&self) -> &[Arc<str>] {
        &self.0.1
    }
}
