//! Expressions as TL text, and FEEL's rules for their types.

use tl_program::{Type, Value};

use crate::import::feel::{Unsupported, unsupported};

/// An expression as TL text.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub text: String,
    pub ty: Type,
    pub tightness: Tightness,
    /// The decision whose several outputs this is.
    pub outputs_of: Option<usize>,
    /// Its value, if it is an int made of constants.
    pub whole: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tightness {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    /// Powers and signs, which TL asks to be bracketed wherever they meet.
    Power,
    Atom,
}

impl Term {
    pub fn new(text: impl Into<String>, ty: Type, tightness: Tightness) -> Self {
        Self { text: text.into(), ty, tightness, outputs_of: None, whole: None }
    }

    pub fn constant(value: &Value) -> Self {
        let mut text = value.to_string();
        if matches!(value, Value::Decimal(_)) && !text.contains('.') {
            text.push_str(".0");
        }
        let tightness = if text.starts_with('-') { Tightness::Power } else { Tightness::Atom };
        let whole = if let Value::Int(number) = value { Some(*number) } else { None };
        Self { whole, ..Self::new(text, type_of(value), tightness) }
    }

    /// The text, in brackets unless it binds at least this tightly.
    pub fn within(&self, tightness: Tightness) -> String {
        if self.tightness >= tightness { self.text.clone() } else { format!("({})", self.text) }
    }

    /// TL divides ints without a remainder, and FEEL has no ints.
    pub fn into_decimal(self) -> Self {
        if *self.ty.required() != Type::Int {
            self
        } else if self.text.parse::<i64>().is_ok() {
            Self::new(self.text + ".0", Type::Decimal, self.tightness)
        } else {
            let text = format!("1.0 * {}", self.within(Tightness::Power));
            Self::new(text, Type::Decimal, Tightness::Product)
        }
    }
}

pub(super) fn type_of(constant: &Value) -> Type {
    constant.scalar_type().filter(|ty| *ty != Type::Char).unwrap_or(Type::Unknown)
}

/// The type that holds both. Unlike TL, FEEL takes no Boolean for a number, nor a text for a list.
pub(super) fn common(a: &Type, b: &Type) -> Result<Type, Unsupported> {
    let is_open = |ty: &Type| matches!(ty, Type::Unknown | Type::Null);
    let fits = is_open(a) || is_open(b) || noun(a) == noun(b);
    match a.join(b).filter(|_| fits) {
        Some(ty) => Ok(ty),
        None => unsupported(format!("it has {} where {} belongs", noun(b), noun(a))),
    }
}

/// Whether values show what the type is. `null` and `{}` do not.
pub(super) fn is_known(ty: &Type) -> bool {
    match ty {
        Type::Unknown | Type::Null => false,
        Type::Set(inner) | Type::Optional(inner) => is_known(inner),
        _ => true,
    }
}

/// The type with `text` for whatever nothing told.
pub(super) fn completed(ty: &Type) -> Type {
    match ty {
        Type::Unknown => Type::Text,
        Type::Null => Type::Text.optional(),
        Type::Set(element) => Type::set_of(completed(element)),
        Type::Optional(inner) => completed(inner).optional(),
        _ => ty.clone(),
    }
}

/// What a name of no declared type is, when it meets a value of this one.
pub(super) fn widest(ty: &Type) -> Type {
    match ty {
        Type::Int => Type::Decimal,
        Type::Set(element) => Type::set_of(widest(element)),
        Type::Optional(inner) => widest(inner).optional(),
        _ => ty.clone(),
    }
}

pub(super) fn noun(ty: &Type) -> &'static str {
    match ty.required() {
        Type::Bool => "a Boolean",
        Type::Int | Type::Decimal => "a number",
        Type::Char | Type::Text => "a text",
        Type::Date => "a date",
        Type::Time => "a time",
        Type::DateTime => "a date and time",
        Type::Any => "any value",
        Type::Set(_) => "a list",
        Type::Tuple(_) => "a structure",
        Type::Optional(_) | Type::Null | Type::Unknown => "null",
    }
}
