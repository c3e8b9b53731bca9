//! The one list of built-in functions.
//!
//! A row gives a function's name, signature and documentation. Type checking, the editor and the
//! printer read the row; [`Builtin::apply`] says what it computes, for constants and the machine
//! alike. That and each back end match on [`Builtin`] without a wildcard, so after a new row the
//! compiler lists what is missing.

mod apply;

use crate::{ErrorCode, Type, vocabulary::Function};

/// The type of a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Declared {
    Int,
    Decimal,
    Text,
    Date,
    Time,
    DateTime,
    /// It depends on the arguments, and `lower::builtin` has the rule.
    Varying,
}

struct Row {
    function: Function,
    parameters: &'static [Declared],
    result: Declared,
    failure: Option<ErrorCode>,
}

macro_rules! builtins {
    ($($builtin:ident $name:literal ($($parameter:ident: $ty:ident),*) -> $result:ident
        $(or $failure:ident)? $meaning:literal,)*) => {
        /// Several may have one name. The number and the types of the arguments choose among them.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $(#[doc = $meaning] $builtin,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$builtin,)*];
        }

        static ROWS: &[Row] = &[$(Row {
            function: Function {
                name: $name,
                parameters: &[$(stringify!($parameter)),*],
                meaning: $meaning,
            },
            parameters: &[$(Declared::$ty),*],
            result: Declared::$result,
            failure: [$(ErrorCode::$failure)?].first().copied(),
        },)*];
    };
}

builtins! {
    Abs "abs"(x: Varying) -> Varying or Overflow "The number without its sign.",
    Min "min"(a: Varying, b: Varying) -> Varying "The lesser value.",
    Max "max"(a: Varying, b: Varying) -> Varying "The greater value.",
    Floor "floor"(x: Decimal) -> Int or Overflow "The greatest int that is not above the number.",
    Ceil "ceil"(x: Decimal) -> Int or Overflow "The least int that is not below the number.",
    RoundDown "floor"(x: Decimal, places: Int) -> Decimal or Overflow
        "The number, rounded down to that many places.",
    RoundUp "ceil"(x: Decimal, places: Int) -> Decimal or Overflow
        "The number, rounded up to that many places.",
    Round "round"(x: Decimal, places: Int) -> Decimal or Overflow
        "The number to that many places. Halves go away from zero.",
    RoundEven "round_even"(x: Decimal, places: Int) -> Decimal or Overflow
        "The number to that many places. Halves go to the even digit.",
    ParseDecimal "decimal"(x: Text) -> Decimal or BadInput
        "The number as a decimal, or the one that a text such as `\"4.90\"` spells.",

    Card "card"(set: Varying) -> Int "The number of elements.",
    Tail "tail"(set: Varying) -> Varying "All but the first element, if there is one.",
    Range ".."(low: Int, high: Int) -> Varying "The ints from the one to the other, as a set.",
    Sum "sum"(set: Varying) -> Varying or Overflow "The sum of the elements; 0 if there are none.",
    Least "min"(set: Varying) -> Varying or IndexOutOfRange
        "The least element of a set that is not empty.",
    Greatest "max"(set: Varying) -> Varying or IndexOutOfRange
        "The greatest element of a set that is not empty.",
    Sort "sort"(set: Varying) -> Varying "The elements from the least to the greatest.",
    Repeat "repeated"(element: Varying, count: Int) -> Varying or LimitExceeded
        "A set that holds the element so many times.",
    Subscript "subscript"(index: Int, low: Int, high: Int) -> Int or IndexOutOfRange
        "The place of the index within its bounds, counted from 1.",

    Upper "upper"(text: Text) -> Text "The text in capitals.",
    Lower "lower"(text: Text) -> Text "The text in small letters.",
    Trim "trim"(text: Text) -> Text "The text without the white space at either end.",
    Substring "substring"(text: Text, start: Int, length: Int) -> Text
        "So many chars from `start`, counted from 1, as far as the text has them.",
    Text "text"(x: Varying) -> Text "A number, a bool, a char, a date or a time, written as a text.",

    Date "date"(text: Text) -> Date or BadInput
        "The day that a text such as `\"2026-01-31\"` names.",
    MakeDate "date"(year: Int, month: Int, day: Int) -> Date or BadInput "That day, which must exist.",
    DateOf "date"(moment: DateTime) -> Date "The day of a datetime.",
    ParseTime "time"(text: Text) -> Time or BadInput
        "The time of day that a text such as `\"07:30\"` or `\"07:30:15\"` names.",
    MakeTime "time"(hour: Int, minute: Int, second: Int) -> Time or BadInput
        "That time of day, from 00:00:00 to 23:59:59.",
    TimeOf "time"(moment: DateTime) -> Time "The time of day of a datetime.",
    ParseDateTime "datetime"(text: Text) -> DateTime or BadInput
        "The moment that a text such as `\"2026-01-31T07:30:00\"` names.",
    MakeDateTime "datetime"(date: Date, time: Time) -> DateTime "That time on that day.",
    Year "year"(date: Date) -> Int "The year of a date or a datetime.",
    Month "month"(date: Date) -> Int "The month of a date or a datetime, from 1 to 12.",
    Day "day"(date: Date) -> Int "The day of the month of a date or a datetime, from 1 to 31.",
    Weekday "weekday"(date: Date) -> Int "The day of the week: Monday is 1, and Sunday 7.",
    Hour "hour"(time: Time) -> Int "The hour of a time or a datetime, from 0 to 23.",
    Minute "minute"(time: Time) -> Int "The minute of a time or a datetime, from 0 to 59.",
    Second "second"(time: Time) -> Int "The second of a time or a datetime, from 0 to 59.",
    AddSeconds "+"(time: Time, seconds: Int) -> Time "A later time, which goes round at midnight.",
    AddMonths "add_months"(date: Date, months: Int) -> Date or Overflow
        "The same day so many months later, or the last day of a month that is too short.",
    YearsBetween "years_between"(from: Date, to: Date) -> Int
        "The whole years from the one day to the other, as an age counts them.",
    MonthsBetween "months_between"(from: Date, to: Date) -> Int
        "The whole months from the one day to the other.",
}

impl Builtin {
    pub fn name(self) -> &'static str {
        self.function().name
    }

    pub fn function(self) -> &'static Function {
        &self.row().function
    }

    /// Whether it is written as a call, and not as an operator.
    pub fn is_called(self) -> bool {
        !matches!(self, Self::Card | Self::Tail | Self::Range | Self::AddSeconds)
    }

    /// Those that are called by this name.
    pub fn named(name: &str) -> impl Iterator<Item = Self> + Clone {
        Self::ALL
            .iter()
            .copied()
            .filter(move |builtin| builtin.name() == name && builtin.is_called())
    }

    /// The error that some arguments give. Any that makes a set or a text may also run out of memory.
    pub fn failure(self) -> Option<ErrorCode> {
        self.row().failure
    }

    /// The parameters' types and the result's, unless one of them depends on the arguments.
    pub fn signature(self) -> Option<(Vec<Type>, Type)> {
        let Row { parameters, result, .. } = self.row();
        Some((parameters.iter().map(|it| it.ty()).collect::<Option<_>>()?, result.ty()?))
    }

    /// The last argument, where it may be left out.
    pub(crate) fn default_argument(self) -> Option<i64> {
        match self {
            Self::Round | Self::RoundEven | Self::MakeTime => Some(0),
            Self::Substring => Some(i64::MAX),
            _ => None,
        }
    }

    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }
}

impl Declared {
    fn ty(self) -> Option<Type> {
        Some(match self {
            Self::Int => Type::Int,
            Self::Decimal => Type::Decimal,
            Self::Text => Type::Text,
            Self::Date => Type::Date,
            Self::Time => Type::Time,
            Self::DateTime => Type::DateTime,
            Self::Varying => return None,
        })
    }
}
