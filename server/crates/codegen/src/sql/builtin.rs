//! The built-in functions.

use tl_program::{
    ErrorCode, Type,
    ir::{Arithmetic, Builtin, Expr},
    numbers::Rounding,
};

use super::{
    SqlDialect,
    frame::{Frame, Result},
    graph::{Kind, Term},
    symbolic::Symbolic,
};

impl Frame<'_> {
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        call: &Expr,
    ) -> Result<Symbolic> {
        let (values, ty, span) = (self.all(arguments)?, &call.ty, call.span);
        let terms = Vec::from_iter(values.iter().map(Symbolic::term));
        let [a, b, c] = [0, 1, 2].map(|index| terms.get(index).copied().unwrap_or(Term::FALSE));
        let first_type = arguments.first().map_or(&Type::Unknown, |first| &first.ty);
        let is_text = *first_type == Type::Text;
        let graph = &mut *self.graph;
        let result = match builtin {
            Builtin::Abs if *ty == Type::Decimal => {
                return Ok(Symbolic::Scalar(graph.sql("abs($0)", &[a])));
            }
            Builtin::Abs => graph
                .sql("abs(CASE WHEN $0 >= -9223372036854775807 THEN CAST($0 AS BIGINT) END)", &[a]),
            Builtin::Min | Builtin::Max => self.extreme(builtin == Builtin::Min, &terms, ty),
            Builtin::Floor => graph.decimal_to_int("floor", a),
            Builtin::Ceil => graph.decimal_to_int("ceil", a),
            Builtin::RoundDown => graph.rounded(a, b, Rounding::Down),
            Builtin::RoundUp => graph.rounded(a, b, Rounding::Up),
            Builtin::Round => graph.rounded(a, b, Rounding::HalfAwayFromZero),
            Builtin::RoundEven => graph.rounded(a, b, Rounding::HalfToEven),
            Builtin::ParseDecimal => graph.parse_decimal(a, "[+-]?[0-9]{1,200}([.][0-9]{1,28})?"),
            Builtin::Card => self.count(&values[0]),
            Builtin::Tail if is_text => graph.sql("substr($0, 2)", &[a]),
            Builtin::Sum => {
                let zero = graph.symbolic(&ty.zero(), ty).term();
                let mut sum = zero;
                for (is_there, element) in values[0].elements() {
                    let addend = self.graph.case(&[(*is_there, element.term())], zero);
                    sum = self.arithmetic(Arithmetic::Add, sum, addend, ty, span)?;
                }
                return Ok(Symbolic::Scalar(sum));
            }
            Builtin::Least | Builtin::Greatest if !is_text => {
                // `LEAST` and `GREATEST` pass over `NULL`.
                let there = |(is_there, element): &(Term, Symbolic)| {
                    graph.only_if(*is_there, element.term(), Kind::of(ty))
                };
                let elements = Vec::from_iter(values[0].elements().iter().map(there));
                self.extreme(builtin == Builtin::Least, &elements, ty)
            }
            Builtin::Subscript => {
                let is_within = graph.sql("$0 BETWEEN $1 AND $2", &[a, b, c]);
                self.fail_unless(is_within, ErrorCode::IndexOutOfRange);
                let (offset, one) =
                    (self.int_arithmetic(Arithmetic::Subtract, a, b), self.graph.int(1));
                return Ok(Symbolic::Scalar(self.int_arithmetic(Arithmetic::Add, offset, one)));
            }
            Builtin::Upper => graph.upper(a),
            Builtin::Lower => graph.lower(a),
            Builtin::Trim => graph.trimmed(a),
            Builtin::Substring => graph.substring(a, b, c),
            Builtin::Text => match first_type {
                Type::Bool | Type::Int | Type::Char | Type::Text => graph.cast(a, Kind::Text),
                Type::Date | Type::Time | Type::DateTime => graph.calendar_text(a, first_type),
                // SQL does not keep a decimal's trailing zeros as TL does.
                _ => return self.refuse(span, format!("uses `text` of a `{first_type}`")),
            },
            Builtin::Date | Builtin::ParseTime | Builtin::ParseDateTime => {
                graph.parse_calendar(a, ty, false)
            }
            Builtin::MakeDate => graph.make_date([a, b, c]),
            Builtin::MakeTime => graph.make_time([a, b, c]),
            Builtin::MakeDateTime => graph.moment(a, b),
            Builtin::DateOf => graph.date_of(a, first_type),
            Builtin::TimeOf => graph.time_of(a),
            Builtin::Year | Builtin::Month | Builtin::Day => {
                let date = graph.date_of(a, first_type);
                graph.date_part(&builtin.name().to_uppercase(), date)
            }
            Builtin::Weekday => {
                // The first of January 1970 was a Thursday.
                let date = graph.date_of(a, first_type);
                graph.sql("($0 % 7 + 10) % 7 + 1", &[date])
            }
            Builtin::Hour => graph.clock_part(a, 3600, 24),
            Builtin::Minute => graph.clock_part(a, 60, 60),
            Builtin::Second => graph.clock_part(a, 1, 60),
            Builtin::AddSeconds => {
                let later = graph.time_of(b);
                let sum = graph.sql("$0 + $1", &[a, later]);
                graph.time_of(sum)
            }
            Builtin::AddMonths => graph.add_months(a, b),
            Builtin::MonthsBetween => graph.months_between(a, b),
            Builtin::YearsBetween => {
                let (months, twelve) = (graph.months_between(a, b), graph.int(12));
                graph.quotient(months, twelve)
            }
            Builtin::Range => return self.refuse(span, "has a loop over a range"),
            Builtin::Tail
            | Builtin::Least
            | Builtin::Greatest
            | Builtin::Sort
            | Builtin::Repeat => {
                return self.refuse(span, format!("uses `{}` of a `{first_type}`", builtin.name()));
            }
        };
        Ok(Symbolic::Scalar(builtin.failure().map_or(result, |code| self.checked(result, code))))
    }

    fn extreme(&mut self, is_least: bool, terms: &[Term], ty: &Type) -> Term {
        let kind = Kind::of(ty);
        let is_collated = kind == Kind::Text && self.graph.dialect == SqlDialect::Postgres;
        let collation = if is_collated { " COLLATE \"C\"" } else { "" };
        let template =
            format!("{}($0{collation}, $1)", if is_least { "LEAST" } else { "GREATEST" });
        self.graph.balanced(&template, terms).unwrap_or_else(|| self.graph.null(kind))
    }
}
