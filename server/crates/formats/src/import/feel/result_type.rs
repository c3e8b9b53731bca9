//! The types that expressions give whatever their names are.

use tl_program::{Type, Value};

use super::{Expr, Operator};

/// What a built-in function gives unless it gives `null`, or `any` if that depends on its arguments.
pub(in crate::import) fn result_type(function: &str) -> Type {
    match function {
        "not" | "contains" | "starts with" | "ends with" | "matches" | "list contains" | "all"
        | "any" | "odd" | "even" | "is" | "is defined" | "is blank" | "is empty" | "before"
        | "after" | "meets" | "met by" | "overlaps" | "overlaps before" | "overlaps after"
        | "finishes" | "finished by" | "includes" | "during" | "starts" | "started by"
        | "coincides" => Type::Bool,
        "number" | "string length" | "count" | "sum" | "mean" | "product" | "median" | "stddev"
        | "decimal" | "floor" | "ceiling" | "round up" | "round down" | "round half up"
        | "round half down" | "modulo" | "sqrt" | "log" | "exp" | "day of year"
        | "week of year" => Type::Decimal,
        "string" | "substring" | "upper case" | "lower case" | "substring before"
        | "substring after" | "replace" | "string join" | "trim" | "day of week"
        | "month of year" => Type::Text,
        "date" | "today" => Type::Date,
        _ => Type::Any,
    }
}

impl Expr {
    /// Whether it is no constant, and gives a Boolean or `null`.
    pub fn is_condition(&self) -> bool {
        match self {
            Self::Binary(Operator::And | Operator::Or | Operator::Compare(_), _) => true,
            Self::Passes(..) => true,
            Self::Call(name, _) => result_type(name) == Type::Bool,
            Self::Feel(opaque) => opaque.ty == Type::Bool,
            Self::If(operands) => operands[1..].iter().all(|branch| {
                branch.is_condition() || matches!(branch.constant(), Some(Value::Bool(_)))
            }),
            _ => false,
        }
    }
}
