//! Arithmetic on ints, which is `NULL` where it overflows.

use tl_program::{
    ErrorCode, Type,
    ir::{Arithmetic, Comparison},
    numbers,
};

use super::{
    SqlDialect,
    frame::Frame,
    graph::{Graph, Kind, Term},
};

/// The values of an int, for `BETWEEN`.
pub(super) const INT_RANGE: &str = "-9223372036854775808 AND 9223372036854775807";

impl Frame<'_> {
    /// Of any operator but a power.
    pub fn int_arithmetic(&mut self, operator: Arithmetic, a: Term, b: Term) -> Term {
        let constants = self.graph.int_value(a).zip(self.graph.int_value(b));
        if let Some(Ok(result)) = constants.map(|(a, b)| numbers::int(operator, a, b)) {
            return self.graph.int(result);
        }
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) {
            let is_zero = self.graph.compare_int(b, Comparison::Equal, 0);
            self.fail_if(is_zero, ErrorCode::DivisionByZero);
        }
        let is_safe_divisor = self.graph.int_value(b).is_some_and(|b| b != 0 && b != -1);
        let result = match operator {
            Arithmetic::Add => self.graph.checked_int("+", "try_add", a, b),
            Arithmetic::Subtract => self.graph.checked_int("-", "try_subtract", a, b),
            Arithmetic::Multiply | Arithmetic::Power => {
                self.graph.checked_int("*", "try_multiply", a, b)
            }
            Arithmetic::Modulo => return self.graph.modulo(a, b, Kind::Int),
            Arithmetic::Divide if is_safe_divisor => return self.graph.quotient(a, b),
            Arithmetic::Divide => {
                let template =
                    "CASE WHEN $1 <> 0 AND ($1 <> -1 OR $0 >= -9223372036854775807) THEN $1 END";
                let divisor = self.graph.sql(template, &[a, b]);
                let quotient = self.graph.quotient(a, divisor);
                return self.checked(quotient, ErrorCode::Overflow);
            }
        };
        self.checked_over(result, &[a, b], ErrorCode::Overflow)
    }
}

impl Graph {
    /// A constant has 32 bits in SQL, so one operand is always cast.
    fn checked_int(&mut self, sign: &str, function: &str, a: Term, b: Term) -> Term {
        let template = match self.dialect {
            SqlDialect::DuckDb => format!("TRY(CAST($0 AS BIGINT) {sign} $1)"),
            SqlDialect::Postgres => format!(
                "CASE WHEN CAST($0 AS NUMERIC) {sign} $1 BETWEEN {INT_RANGE} THEN CAST($0 AS BIGINT) {sign} $1 END"
            ),
            SqlDialect::Spark => format!("{function}(CAST($0 AS BIGINT), $1)"),
        };
        self.sql(&template, &[a, b])
    }

    /// Truncates toward zero. The divisor must be one that cannot fail.
    pub fn quotient(&mut self, a: Term, b: Term) -> Term {
        let templates =
            ["CAST($0 AS BIGINT) // $1", "CAST($0 AS BIGINT) / $1", "CAST($0 AS BIGINT) div $1"];
        self.sql_by_dialect(templates, &[a, b])
    }

    /// Of ints or decimals. It has the sign of the divisor, where SQL's has that of the dividend.
    pub fn modulo(&mut self, a: Term, b: Term, kind: Kind) -> Term {
        let rest = self.remainder(a, b, kind);
        let is_positive =
            self.value(b).is_some_and(|b| b.widen(&Type::Decimal) > Some(Type::Decimal.zero()));
        let has_wrong_sign =
            if is_positive { "$0 < 0" } else { "$0 <> 0 AND ($0 < 0) <> ($1 < 0)" };
        let ty = self.dialect.type_name(kind);
        self.sql(
            &format!("CAST($0 + CASE WHEN {has_wrong_sign} THEN $1 ELSE 0 END AS {ty})"),
            &[rest, b],
        )
    }

    /// SQL's own, which is `NULL` for a zero divisor.
    pub fn remainder(&mut self, a: Term, b: Term, kind: Kind) -> Term {
        let ty = self.dialect.type_name(kind);
        let divisor = match self.int_value(b) {
            Some(1..) => "$1".to_owned(),
            _ => format!("NULLIF(CAST($1 AS {ty}), 0)"),
        };
        self.sql(&format!("CAST($0 AS {ty}) % {divisor}"), &[a, b])
    }

    /// Rounds down, by a positive constant.
    pub fn floor_quotient(&mut self, a: Term, divisor: i64) -> Term {
        let divisor = self.int(divisor);
        let rest = self.modulo(a, divisor, Kind::Int);
        let multiple = self.sql("$0 - $1", &[a, rest]);
        self.quotient(multiple, divisor)
    }

    pub fn modulo_by(&mut self, a: Term, divisor: i64) -> Term {
        let divisor = self.int(divisor);
        self.modulo(a, divisor, Kind::Int)
    }
}
