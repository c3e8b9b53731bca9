//! Expressions as TL text, and FEEL's rules for their types.
//!
//! FEEL gives `null` where TL would fail, so a term may carry guards. `a + b * 2` over optional
//! inputs is the text `a + b * 2` with guards on `a` and `b`. The guards of operands are merged,
//! and are written once, around the whole: `(if a = null or b = null then null else a + b * 2)`.

use std::rc::Rc;

use tl_program::{Type, Value};

use super::truth::Truth;
use crate::import::feel::Unsupported;

/// An expression as TL text.
#[derive(Clone, Debug)]
pub(super) struct Term {
    /// It may be evaluated only where no guard stops it.
    pub text: String,
    /// Of the text, without what the guards add.
    pub ty: Type,
    pub tightness: Tightness,
    pub guards: Vec<Guard>,
    /// Where a Boolean that may be `null` is true, and where it is false.
    pub truth: Option<Rc<Truth>>,
    /// Its value, if it is an int made of constants.
    pub whole: Option<i64>,
    /// Whether the model itself gives it `null`, or tests or allows that value.
    pub means_null: bool,
}

/// The term is `null` where `operand` has this value.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Guard {
    pub operand: String,
    pub value: &'static str,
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

/// Why an expression is not written in TL's own terms.
pub(super) enum Obstacle {
    /// FEEL must evaluate it. It gives this type or `null`, or else the type is `any`.
    NoEqual(Type),
    Unsupported(Unsupported),
}

pub(super) type Native<T = Term> = Result<T, Obstacle>;

pub(super) fn no_equal<T>(ty: Type) -> Native<T> {
    Err(Obstacle::NoEqual(ty))
}

impl From<Unsupported> for Obstacle {
    fn from(why: Unsupported) -> Self {
        Self::Unsupported(why)
    }
}

impl Term {
    pub fn new(text: impl Into<String>, ty: Type, tightness: Tightness) -> Self {
        let (text, guards) = (text.into(), Vec::new());
        Self { text, ty, tightness, guards, truth: None, whole: None, means_null: false }
    }

    pub fn atom(text: impl Into<String>, ty: Type) -> Self {
        Self::new(text, ty, Tightness::Atom)
    }

    pub fn constant(value: &Value) -> Self {
        let text = constant_text(value);
        let tightness = if text.starts_with('-') { Tightness::Power } else { Tightness::Atom };
        let whole = if let Value::Int(number) = value { Some(*number) } else { None };
        let means_null = *value == Value::Null;
        Self { whole, means_null, ..Self::new(text, type_of(value), tightness) }
    }

    /// The text, in brackets unless it binds at least this tightly.
    pub fn within(&self, tightness: Tightness) -> String {
        if self.tightness >= tightness { self.text.clone() } else { format!("({})", self.text) }
    }

    /// This term, made from `operands`, and so `null` wherever their guards say.
    pub fn made_of<'term>(mut self, operands: impl IntoIterator<Item = &'term Self>) -> Self {
        for operand in operands {
            self.means_null |= operand.means_null;
            operand.guards.iter().for_each(|guard| self.guard(guard.clone()));
        }
        self
    }

    pub fn guard(&mut self, guard: Guard) {
        if !self.guards.contains(&guard) {
            self.guards.push(guard);
        }
    }

    /// The term as an operand of something that takes no `null`.
    pub fn guarded(mut self) -> Self {
        if let Type::Optional(inner) = self.ty.clone() {
            self.guard(Guard { operand: self.within(Tightness::Sum), value: "null" });
            self.ty = (*inner).clone();
        }
        self
    }

    /// The term with its guards written out.
    pub fn closed(self) -> Self {
        if self.guards.is_empty() {
            return self;
        }
        let stops: Vec<_> =
            self.guards.iter().map(|it| format!("{} = {}", it.operand, it.value)).collect();
        let text = format!("(if {} then null else {})", stops.join(" or "), self.text);
        Self {
            truth: self.truth,
            means_null: self.means_null,
            ..Self::atom(text, self.ty.optional())
        }
    }

    /// TL divides ints without a remainder, and FEEL has no ints.
    pub fn into_decimal(self) -> Self {
        let (text, tightness) = match self.text.parse::<i64>() {
            _ if *self.ty.required() != Type::Int => return self,
            Ok(_) => (format!("{}.0", self.text), self.tightness),
            Err(_) => (format!("1.0 * {}", self.within(Tightness::Power)), Tightness::Product),
        };
        Self::new(text, Type::Decimal, tightness).made_of([&self])
    }
}

pub(super) fn constant_text(value: &Value) -> String {
    let mut text = value.to_string();
    if matches!(value, Value::Decimal(_)) && !text.contains('.') {
        text.push_str(".0");
    }
    text
}

pub(super) fn type_of(constant: &Value) -> Type {
    match constant {
        Value::Null => Type::Null,
        _ => constant.scalar_type().unwrap_or(Type::Any),
    }
}

/// The type that holds both, if TL has one other than `any`. Unlike TL, FEEL takes no Boolean for
/// a number, nor a text for a list.
pub(super) fn common(a: &Type, b: &Type) -> Option<Type> {
    let is_open = |ty: &Type| matches!(ty, Type::Unknown | Type::Null);
    let fits = match (a.required(), b.required()) {
        (Type::Any, _) | (_, Type::Any) => false,
        (Type::Set(a), Type::Set(b)) => common(a, b).is_some(),
        _ => is_open(a) || is_open(b) || noun(a) == noun(b),
    };
    a.join(b).filter(|_| fits)
}

/// Whether values show what the type is. `null` and `{}` do not.
pub(super) fn is_known(ty: &Type) -> bool {
    match ty {
        Type::Unknown | Type::Null => false,
        Type::Set(inner) | Type::Optional(inner) => is_known(inner),
        _ => true,
    }
}

/// The type with `fallback` for whatever nothing told.
pub(super) fn completed(ty: &Type, fallback: &Type) -> Type {
    match ty {
        Type::Unknown => fallback.clone(),
        Type::Null => fallback.clone().optional(),
        Type::Set(element) => Type::set_of(completed(element, fallback)),
        Type::Optional(inner) => completed(inner, fallback).optional(),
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
        Type::Set(_) => "a list",
        Type::Tuple(_) => "a structure",
        Type::Any => "any value",
        Type::Optional(_) | Type::Null | Type::Unknown => "null",
    }
}
