//! Arithmetic on decimals, which is `NULL` where it overflows.
//!
//! PostgreSQL's numbers have any length, so each result is rounded to TL's 28 digits. DuckDB and
//! Spark have 38 digits in all and a fixed point. Their own `*` overflows or drops places, and their
//! `/` gives a float or six places. So a product is put together from whole parts and fractions, and
//! a quotient is estimated in floating point and then corrected by its exact remainder.

use rust_decimal::{Decimal, prelude::ToPrimitive};
use tl_program::{
    ErrorCode, Value,
    ir::{Arithmetic, Comparison},
    numbers::{self, Rounding},
};

use super::{
    SqlDialect,
    dialect::{PLACES, WHOLE_DIGITS},
    frame::Frame,
    graph::{Graph, Kind, Term},
    integers::INT_RANGE,
};

/// As many places as fit beside the whole digits in TL's 96 bits.
const FIT_TO_TL: &str = "CASE WHEN scale($0) <= 9 AND abs($0) < 1e19 THEN $0 \
    WHEN abs($0) <= 79228162514264337593543950335 THEN trim_scale(round($0, \
    28 - length(ltrim(CAST(div(abs($0), 7.9228162514264337593543950336) AS TEXT), '0')))) END";

impl Frame<'_> {
    /// Of any operator but a power.
    pub fn decimal_arithmetic(&mut self, operator: Arithmetic, a: Term, b: Term) -> Term {
        let constants = self.graph.decimal_value(a).zip(self.graph.decimal_value(b));
        if let Some(Ok(result)) = constants.map(|(a, b)| numbers::decimal(operator, a, b)) {
            return self.graph.decimal(result);
        }
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) {
            let zero = self.graph.decimal(Decimal::ZERO);
            let is_zero = self.graph.compare(Comparison::Equal, b, zero, Kind::Decimal);
            self.fail_if(is_zero, ErrorCode::DivisionByZero);
        }
        let result = match operator {
            Arithmetic::Add => self.graph.decimal_sum(a, "+", b),
            Arithmetic::Subtract => self.graph.decimal_sum(a, "-", b),
            Arithmetic::Multiply | Arithmetic::Power => self.graph.product(a, b),
            Arithmetic::Divide => self.graph.decimal_quotient(a, b),
            Arithmetic::Modulo => return self.graph.modulo(a, b, Kind::Decimal),
        };
        self.checked_over(result, &[a, b], ErrorCode::Overflow)
    }
}

impl Graph {
    pub fn decimal(&mut self, number: Decimal) -> Term {
        self.constant(Value::Decimal(number), Kind::Decimal)
    }

    fn decimal_value(&self, term: Term) -> Option<Decimal> {
        if let Some(&Value::Decimal(number)) = self.value(term) { Some(number) } else { None }
    }

    pub fn int_to_decimal(&mut self, whole: Term) -> Term {
        if let Some(number) = self.int_value(whole) {
            return self.decimal(number.into());
        }
        let decimal = self.cast(whole, Kind::Decimal);
        self.wholes.insert(decimal, whole);
        decimal
    }

    /// `floor` or `ceil`.
    pub fn decimal_to_int(&mut self, function: &str, number: Term) -> Term {
        let whole = self.sql(&format!("{function}($0)"), &[number]);
        self.sql(&format!("CASE WHEN $0 BETWEEN {INT_RANGE} THEN CAST($0 AS BIGINT) END"), &[whole])
    }

    /// Any exact number as a decimal of this dialect.
    pub fn fitted(&mut self, number: Term) -> Term {
        let fixed = "TRY_CAST($0 AS DECIMAL(37, 18))";
        self.sql_by_dialect([fixed, FIT_TO_TL, fixed], &[number])
    }

    fn decimal_sum(&mut self, a: Term, sign: &str, b: Term) -> Term {
        let ty = self.dialect.type_name(Kind::Decimal);
        let sum = self.sql(&format!("CAST($0 AS {ty}) {sign} $1"), &[a, b]);
        self.fitted(sum)
    }

    fn product(&mut self, a: Term, b: Term) -> Term {
        if self.dialect == SqlDialect::Postgres {
            let product = self.sql("$0 * $1", &[a, b]);
            return self.fitted(product);
        }
        let (a, b, mut sum) = (self.whole_and_fraction(a), self.whole_and_fraction(b), None);
        for (x, y) in a.iter().flat_map(|&x| b.iter().map(move |&y| (x, y))) {
            let piece = self.sql("$0 * $1", &[x, y]);
            let piece = self.fitted(piece);
            sum = Some(sum.map_or(piece, |sum| self.decimal_sum(sum, "+", piece)));
        }
        sum.unwrap_or(a[0])
    }

    /// Those of the two that may be other than zero. Any two multiply within 38 digits.
    fn whole_and_fraction(&mut self, number: Term) -> Vec<Term> {
        let (whole, fraction) = match (self.decimal_value(number), self.wholes.get(&number)) {
            (Some(it), _) => (
                (it.abs() >= Decimal::ONE || it.is_zero()).then(|| self.decimal(it.trunc())),
                (!it.is_integer()).then(|| self.decimal(it.fract())),
            ),
            (None, Some(&whole)) => (Some(whole), None),
            (None, None) => {
                let fraction = self.sql("CAST($0 AS DECIMAL(37, 18)) % 1", &[number]);
                (Some(self.sql("$0 - $1", &[number, fraction])), Some(fraction))
            }
        };
        let whole = whole.map(|it| self.sql("CAST($0 AS DECIMAL(19, 0))", &[it]));
        let fraction = fraction.map(|it| self.sql("CAST($0 AS DECIMAL(18, 18))", &[it]));
        whole.into_iter().chain(fraction).collect()
    }

    fn decimal_quotient(&mut self, a: Term, b: Term) -> Term {
        if self.dialect == SqlDialect::Postgres {
            // A quotient has as many places as its dividend.
            let quotient = self.sql("round($0, 40) / NULLIF($1, 0)", &[a, b]);
            return self.fitted(quotient);
        }
        let constant = self.decimal_value(b).filter(Decimal::is_integer).and_then(|it| it.to_i64());
        if let Some(divisor) = constant.map(|it| self.int(it)).or(self.wholes.get(&b).copied()) {
            return self.quotient_by_int(a, divisor);
        }
        let (whole, rest) = (self.whole_quotient(a, b), self.remainder(a, b, Kind::Decimal));
        // With a divisor of 1 or more, the rounding of the product below cannot reach the last place.
        let is_small = self.sql("abs($0) < 1", &[b]);
        let factor = self.decimal(10_i64.pow(PLACES).into());
        let [rest, b] = [rest, b].map(|number| {
            let scaled = self.product(number, factor);
            self.case(&[(is_small, scaled)], number)
        });
        let estimated = |graph: &mut Self, dividend| {
            let template =
                "TRY_CAST(CAST($0 AS DOUBLE) / NULLIF(CAST($1 AS DOUBLE), 0) AS DECIMAL(37, 18))";
            graph.sql(template, &[dividend, b])
        };
        let estimate = estimated(self, rest);
        let product = self.product(estimate, b);
        let error = self.decimal_sum(rest, "-", product);
        let correction = estimated(self, error);
        let fraction = self.decimal_sum(estimate, "+", correction);
        self.decimal_sum(whole, "+", fraction)
    }

    fn quotient_by_int(&mut self, a: Term, divisor: Term) -> Term {
        let quotient = if self.dialect == SqlDialect::Spark {
            self.sql(
                "CAST($0 AS DECIMAL(37, 18)) / NULLIF(CAST($1 AS DECIMAL(19, 0)), 0)",
                &[a, divisor],
            )
        } else {
            // Twice the quotient, moved one away from zero and halved, is the quotient rounded.
            let units = self.units(a);
            let twice = self.sql("$0 * 2 // NULLIF($1, 0)", &[units, divisor]);
            self.sql(
                "CAST(($0 + sign($0)) // 2 AS DECIMAL(38, 0)) * 0.000000000000000001",
                &[twice],
            )
        };
        self.fitted(quotient)
    }

    /// The quotient without its fraction.
    fn whole_quotient(&mut self, a: Term, b: Term) -> Term {
        let whole = if self.dialect == SqlDialect::Spark {
            let template = "CAST($0 AS DECIMAL(37, 18)) div CASE WHEN abs(CAST($0 AS DOUBLE)) < 9e18 * abs(CAST($1 AS DOUBLE)) \
                THEN CAST($1 AS DECIMAL(37, 18)) END";
            self.sql(template, &[a, b])
        } else {
            let units = [self.units(a), self.units(b)];
            self.sql("$0 // NULLIF($1, 0)", &units)
        };
        self.fitted(whole)
    }

    /// In DuckDB, the number in units of its last place.
    fn units(&mut self, number: Term) -> Term {
        let fraction = self.sql("CAST($0 AS DECIMAL(37, 18)) % 1", &[number]);
        let template = "CAST($0 - $1 AS HUGEINT) * 1000000000000000000 + CAST($1 * 1000000000000000000 AS HUGEINT)";
        self.sql(template, &[number, fraction])
    }

    /// `NULL` where the result, or the unit that it is rounded to, does not fit.
    pub fn rounded(&mut self, number: Term, places: Term, rounding: Rounding) -> Term {
        let (least, most) = match self.dialect {
            SqlDialect::Postgres => (-28, 28),
            _ => (1 - i64::from(WHOLE_DIGITS), PLACES.into()),
        };
        if let (Some(places @ 0..), Rounding::HalfAwayFromZero) = (self.int_value(places), rounding)
        {
            let ty = self.dialect.type_name(Kind::Decimal);
            let rounded =
                self.sql(&format!("round(CAST($0 AS {ty}), {})", places.min(most)), &[number]);
            return self.fitted(rounded);
        }
        let unit_of = |places: i64| match u32::try_from(places) {
            Ok(places) => Decimal::new(1, places),
            Err(_) => Decimal::from_i128_with_scale(10_i128.pow(places.unsigned_abs() as u32), 0),
        };
        let units = Vec::from_iter((least..=most).map(|it| {
            let comparison =
                if it == most { Comparison::GreaterOrEqual } else { Comparison::Equal };
            (self.compare_int(places, comparison, it), self.decimal(unit_of(it)))
        }));
        let (null, zero) = (self.null(Kind::Decimal), self.decimal(Decimal::ZERO));
        let unit = self.case(&units, null);
        let rest = self.modulo(number, unit, Kind::Decimal);
        let (below, lack) =
            (self.decimal_sum(number, "-", rest), self.decimal_sum(unit, "-", rest));
        let goes_up = match rounding {
            Rounding::Down => return below,
            Rounding::Up => self.sql("$0 > 0", &[rest]),
            Rounding::HalfAwayFromZero => {
                self.sql("($0 > $1 OR $0 = $1 AND $2 > 0)", &[rest, lack, number])
            }
            Rounding::HalfToEven => {
                let two_units = self.decimal_sum(unit, "+", unit);
                let odd = self.remainder(below, two_units, Kind::Decimal);
                self.sql("($0 > $1 OR $0 = $1 AND $2 <> 0)", &[rest, lack, odd])
            }
        };
        let step = self.case(&[(goes_up, unit)], zero);
        self.decimal_sum(below, "+", step)
    }
}
