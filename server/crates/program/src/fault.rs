//! The errors of a run. Working out a constant can meet them too.

use std::fmt::{self, Display};

use crate::Type;

macro_rules! error_codes {
    ($($(#[$doc:meta])* $code:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum ErrorCode {
            $($(#[$doc])* $code,)*
        }

        impl ErrorCode {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }
        }
    };
}

error_codes! {
    AmbiguousRules "ambiguous-rules",
    NoRule "no-rule",
    OutOfDomain "out-of-domain",
    IndexOutOfRange "index-out-of-range",
    DivisionByZero "division-by-zero",
    Overflow "overflow",
    BadInput "bad-input",
    LimitExceeded "limit-exceeded",
    UnfinishedCell "unfinished-cell",
    /// The run reached code that has a finding of the severity error.
    BrokenCode "broken-code",
    Cancelled "cancelled",
}

impl ErrorCode {
    /// Whether it says that the routine has no value for these inputs. `try` gives `null` for those.
    pub fn is_refusal(self) -> bool {
        matches!(
            self,
            Self::NoRule | Self::AmbiguousRules | Self::OutOfDomain | Self::DivisionByZero
        )
    }

    /// The codes that a test may expect: those that a correct program can end with.
    pub fn expectable() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|code| !matches!(code, Self::BrokenCode | Self::Cancelled))
    }
}

impl Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// An error that does not know its place yet. One pointer wide, to keep results in registers.
#[derive(Clone, Debug)]
pub struct Fault(Box<(ErrorCode, String)>);

pub type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self(Box::new((code, message.into())))
    }

    #[cold]
    pub fn overflow(calculation: impl Display, ty: &str) -> Self {
        Self::new(ErrorCode::Overflow, format!("{calculation} is too large for {ty}"))
    }

    #[cold]
    pub fn division_by_zero(dividend: impl Display) -> Self {
        Self::new(ErrorCode::DivisionByZero, format!("{dividend} is divided by zero"))
    }

    #[cold]
    pub fn index(index: i64, card: usize) -> Self {
        let message = match card {
            0 => format!("there is no element {index}: the set is empty"),
            _ => format!("there is no element {index}: the set's elements are 1..{card}"),
        };
        Self::new(ErrorCode::IndexOutOfRange, message)
    }

    #[cold]
    pub fn bounds(index: i64, low: i64, high: i64) -> Self {
        let message = format!("there is no element {index}: the array's bounds are {low}:{high}");
        Self::new(ErrorCode::IndexOutOfRange, message)
    }

    /// A date or a datetime was moved past the first or the last.
    #[cold]
    pub fn outside(ty: &Type) -> Self {
        let message = format!("the {ty} lies outside {}..{}", crate::Date::MIN, crate::Date::MAX);
        Self::new(ErrorCode::Overflow, message)
    }

    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::BadInput, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::LimitExceeded, message)
    }

    pub fn broken() -> Self {
        Self::new(ErrorCode::BrokenCode, "the run reached code that has an error")
    }

    pub fn code(&self) -> ErrorCode {
        self.0.0
    }

    pub fn into_parts(self) -> (ErrorCode, String) {
        *self.0
    }
}

/// A value or a domain, cut short enough for a message.
pub fn abridged(value: &impl Display) -> String {
    const LONGEST: usize = 80;
    let mut literal = value.to_string();
    if let Some((end, _)) = literal.char_indices().nth(LONGEST) {
        literal.replace_range(end.., "…");
    }
    literal
}
