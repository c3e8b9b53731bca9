//! A FORTRAN expression as TL, with its FORTRAN type, and its value if it is constant.

use std::ops::Neg;

use rust_decimal::Decimal;
use tl_program::{Type, Value};

use crate::writer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FortranType {
    Integer,
    Real(Precision),
    Complex(Precision),
    Logical,
    Character,
}

/// The wider kinds count as double.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precision {
    #[default]
    Single,
    Double,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Constant {
    Integer(i64),
    /// Already rounded to its precision: the single `0.1` is 0.10000000149011612.
    Real(f64, Precision),
    Logical(bool),
    Character(String),
}

/// A variable, or something that TL cannot compute and takes for one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Input {
    /// As a TL name.
    pub name: String,
    pub ty: FortranType,
    /// What is known of its values, as a TL test that zero passes.
    pub domain: Option<&'static str>,
    /// An array element or a call, which any action may change.
    pub is_opaque: bool,
}

/// How tightly TL binds an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    Equivalence,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Operand,
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub text: String,
    pub priority: Priority,
    pub ty: FortranType,
    pub constant: Option<Constant>,
    pub inputs: Vec<Input>,
    /// The widest precision of anything in it.
    pub widest: Precision,
    /// Whether it is a double that holds a single, as `DBLE(X)` does.
    pub is_widened: bool,
}

impl Precision {
    /// By gfortran's numbers. A kind from another file is most often the double one.
    pub fn of_kind(kind: Option<i64>) -> Self {
        if kind == Some(4) { Self::Single } else { Self::Double }
    }

    pub fn round(self, value: f64) -> f64 {
        if self == Self::Single { f64::from(value as f32) } else { value }
    }
}

impl FortranType {
    pub const SINGLE: Self = Self::Real(Precision::Single);
    pub const DOUBLE: Self = Self::Real(Precision::Double);

    pub fn precision(self) -> Option<Precision> {
        match self {
            Self::Real(precision) | Self::Complex(precision) => Some(precision),
            Self::Integer | Self::Logical | Self::Character => None,
        }
    }

    pub fn in_precision(self, precision: Precision) -> Self {
        match self {
            Self::Real(_) => Self::Real(precision),
            Self::Complex(_) => Self::Complex(precision),
            Self::Integer | Self::Logical | Self::Character => self,
        }
    }

    pub fn is_number(self) -> bool {
        !matches!(self, Self::Logical | Self::Character)
    }

    pub fn is_complex(self) -> bool {
        matches!(self, Self::Complex(_))
    }

    /// The type in which FORTRAN adds, compares or raises two numbers.
    pub fn promoted(self, other: Self) -> Option<Self> {
        (self.is_number() && other.is_number()).then(|| {
            match self.precision().max(other.precision()) {
                None => Self::Integer,
                Some(widest) if self.is_complex() || other.is_complex() => Self::Complex(widest),
                Some(widest) => Self::Real(widest),
            }
        })
    }

    /// Complex numbers are only ever tested for equality, for which any number will do.
    pub fn in_tl(self) -> Type {
        match self {
            Self::Integer => Type::Int,
            Self::Real(_) | Self::Complex(_) => Type::Decimal,
            Self::Logical => Type::Bool,
            Self::Character => Type::Text,
        }
    }
}

impl Constant {
    pub fn ty(&self) -> FortranType {
        match self {
            Self::Integer(_) => FortranType::Integer,
            Self::Real(_, precision) => FortranType::Real(*precision),
            Self::Logical(_) => FortranType::Logical,
            Self::Character(_) => FortranType::Character,
        }
    }

    pub fn real(value: f64, precision: Precision) -> Option<Self> {
        Some(precision.round(value)).filter(|it| it.is_finite()).map(|it| Self::Real(it, precision))
    }

    /// As an assignment converts it.
    pub fn converted(&self, ty: FortranType) -> Option<Self> {
        match (self, ty) {
            _ if self.ty() == ty => Some(self.clone()),
            (&Self::Integer(value), FortranType::Real(to)) => Self::real(value as f64, to),
            (&Self::Real(value, _), FortranType::Real(to)) => Self::real(value, to),
            (&Self::Real(value, _), FortranType::Integer) if value.abs() < i64::MAX as f64 => {
                Some(Self::Integer(value as i64))
            }
            _ => None,
        }
    }

    /// A real number gets the fewest digits that tell it from all others of the precision `scale`.
    /// `None` if a TL decimal cannot hold it.
    fn spelled(&self, scale: Precision) -> Option<String> {
        Some(match *self {
            Self::Integer(value) => value.checked_abs().map(|_| value.to_string())?,
            Self::Logical(value) => value.to_string(),
            // FORTRAN compares texts as if filled with blanks.
            Self::Character(ref text) => Value::Text(text.trim_end_matches(' ').into()).to_string(),
            Self::Real(value, precision) => {
                let digits = match scale.max(precision) {
                    // These are exact, and so compare rightly with whole numbers.
                    _ if value.fract() == 0.0 => format!("{:.0}", value + 0.0),
                    Precision::Single => (value as f32).to_string(),
                    Precision::Double => value.to_string(),
                };
                let number: Decimal = digits.parse().ok()?;
                let point = if number.scale() == 0 { ".0" } else { "" };
                let fits = number.is_zero() == (value == 0.0) && value.abs() < 1e27;
                fits.then(|| format!("{number}{point}"))?
            }
        })
    }
}

impl Neg for Constant {
    type Output = Option<Self>;

    fn neg(self) -> Option<Self> {
        match self {
            Self::Integer(value) => value.checked_neg().map(Self::Integer),
            Self::Real(value, precision) => Some(Self::Real(-value, precision)),
            Self::Logical(_) | Self::Character(_) => None,
        }
    }
}

impl Term {
    pub fn constant(constant: Constant, scale: Precision) -> Self {
        let ty = constant.ty();
        let term = match (constant.spelled(scale), &constant) {
            (Some(text), _) => {
                let priority =
                    if text.starts_with('-') { Priority::Sum } else { Priority::Operand };
                Self::of_parts(text, priority, ty, [])
            }
            (None, Constant::Real(value, _)) => Self::variable(&format!("{value:E}"), ty),
            (None, _) => Self::variable(&i64::MIN.to_string(), ty),
        };
        Self { constant: Some(constant), ..term }
    }

    pub fn variable(name: &str, ty: FortranType) -> Self {
        Self::input(Input { name: writer::name(name), ty, domain: None, is_opaque: false })
    }

    /// An unknown value, which is the same wherever `source` is written.
    pub fn opaque(source: &str, ty: FortranType, domain: Option<&'static str>) -> Self {
        Self::input(Input { name: writer::name(source), ty, domain, is_opaque: true })
    }

    fn input(input: Input) -> Self {
        let term = Self::of_parts(input.name.clone(), Priority::Operand, input.ty, []);
        Self { inputs: vec![input], ..term }
    }

    /// `text` is made of the texts of `parts`.
    pub fn of_parts(
        text: String,
        priority: Priority,
        ty: FortranType,
        parts: impl IntoIterator<Item = Self>,
    ) -> Self {
        let widest = ty.precision().unwrap_or_default();
        let mut term = Self {
            text,
            priority,
            ty,
            constant: None,
            inputs: Vec::new(),
            widest,
            is_widened: false,
        };
        for part in parts {
            term.inputs.extend(part.inputs);
            term.widest = term.widest.max(part.widest);
        }
        term
    }

    pub fn infix(left: Self, word: &str, priority: Priority, right: Self, ty: FortranType) -> Self {
        let groups_left = left.priority == priority && priority != Priority::Relation;
        let start = if groups_left { left.text.clone() } else { left.operand_of(priority) };
        let text = format!("{start} {word} {}", right.operand_of(priority));
        Self::of_parts(text, priority, ty, [left, right])
    }

    /// Its text, in brackets unless it binds tighter than an operator of this priority.
    pub fn operand_of(&self, priority: Priority) -> String {
        if self.priority > priority { self.text.clone() } else { format!("({})", self.text) }
    }

    pub fn integer(&self) -> Option<i64> {
        if let Some(Constant::Integer(value)) = self.constant { Some(value) } else { None }
    }

    /// A constant in the type `ty`, and anything else as it is.
    pub fn in_type(self, ty: FortranType, scale: Precision) -> Self {
        let converted = self.constant.as_ref().and_then(|constant| constant.converted(ty));
        converted.map_or(self, |constant| Self::constant(constant, scale))
    }
}
