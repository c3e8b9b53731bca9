//! The relation's columns as the table's arguments, and its outputs as columns.
//!
//! The types of the columns are not known here. A column of the usual type is taken as it is, which
//! the database decides once. Any other goes by its text, so that `'old'` or `1.5` for an int is
//! `bad-input` for that row, where a cast would fail the query or round.

use tl_program::{
    ErrorCode, Type,
    ir::{Routine, Variable},
};

use super::{
    SqlDialect, Unsupported,
    calls::Outcome,
    graph::{Graph, Kind, Operator, Term},
    integers::INT_RANGE,
    symbolic::Symbolic,
};

const ERROR: &str = "tl_error";

/// A number as databases print it. The bounds keep a cast from failing.
const NUMBER: &str = "[+-]?([0-9]{1,200}([.][0-9]{0,200})?|[.][0-9]{1,200})([eE][+-]?[0-9]{1,3})?";

/// The arguments, and the condition that one cannot be read.
pub(super) fn read(
    graph: &mut Graph,
    inputs: &[Variable],
) -> Result<(Vec<Symbolic>, Term), Unsupported> {
    let inputs = inputs.iter().map(|input| graph.input(&input.name, &input.ty));
    let inputs = inputs.collect::<Result<Vec<_>, _>>()?;
    let is_bad = graph.or(&Vec::from_iter(inputs.iter().map(|input| input.is_bad)));
    Ok((inputs.into_iter().map(|input| input.value).collect(), is_bad))
}

/// The columns that follow the relation's own, each with its name.
pub(super) fn results(
    graph: &mut Graph,
    table: &Routine,
    is_unreadable: Term,
    outcome: &Outcome,
) -> Result<Vec<(String, Term)>, Unsupported> {
    let bad_input = graph.text(ErrorCode::BadInput.name());
    let error = graph.case(&[(is_unreadable, bad_input)], outcome.error);
    graph.names.insert(error, "error".into());
    let (succeeds, mut columns) = (graph.is_null(error), Vec::new());
    for (&id, value) in table.outputs.iter().zip(outcome.outputs(table)) {
        graph.output(&table.local(id).name, value, &table.local(id).ty, succeeds, &mut columns)?;
    }
    // DuckDB and Spark take no heed of the case of a name.
    let inputs = table.parameters().iter().map(|input| input.name.to_lowercase());
    let mut taken = Vec::from_iter(inputs.chain([ERROR.to_owned()]));
    for (name, _) in &mut columns {
        while taken.contains(&name.to_lowercase()) {
            name.push('_');
        }
        taken.push(name.to_lowercase());
    }
    columns.push((ERROR.to_owned(), error));
    Ok(columns)
}

struct Input {
    value: Symbolic,
    /// Whether all its columns are `NULL`.
    is_absent: Term,
    is_bad: Term,
}

impl Graph {
    fn input(&mut self, name: &str, ty: &Type) -> Result<Input, Unsupported> {
        let (value, is_absent, is_bad) = match ty.required() {
            Type::Tuple(types) if let Some(names) = types.names() => {
                let fields = names.iter().zip(types.iter());
                let fields = fields.map(|(field, ty)| self.input(&format!("{name}.{field}"), ty));
                let fields = fields.collect::<Result<Vec<_>, _>>()?;
                let is_absent = self.and(&Vec::from_iter(fields.iter().map(|it| it.is_absent)));
                let is_bad = self.or(&Vec::from_iter(fields.iter().map(|it| it.is_bad)));
                let is_null = if ty.holds_null() { is_absent } else { Term::FALSE };
                (
                    Symbolic::tuple(fields.into_iter().map(|it| it.value)).with_null(is_null),
                    is_absent,
                    is_bad,
                )
            }
            scalar => {
                let column = self.add(Operator::Column(name.into()), &[]);
                let Some(value) = self.read_scalar(column, scalar) else {
                    return Unsupported::because(format!("has the input `{name}` of type `{ty}`"));
                };
                self.names.insert(value, name.into());
                (Symbolic::Scalar(value), self.is_null(column), self.is_null(value))
            }
        };
        let counts = if ty.holds_null() { self.not(is_absent) } else { Term::TRUE };
        Ok(Input { value, is_absent, is_bad: self.and(&[counts, is_bad]) })
    }

    /// `NULL` where the column holds no such value. `None` if no column can.
    fn read_scalar(&mut self, column: Term, ty: &Type) -> Option<Term> {
        let dialect = self.dialect;
        let text = [
            "(CAST($0 AS TEXT) COLLATE \"binary\")",
            "(CAST($0 AS TEXT) COLLATE \"C\")",
            "CAST($0 AS STRING)",
        ][dialect as usize];
        let (is_number, number) = match dialect {
            SqlDialect::DuckDb => (
                format!("regexp_full_match({text}, '{NUMBER}')"),
                format!("TRY_CAST({text} AS DECIMAL(37, 18))"),
            ),
            SqlDialect::Postgres => {
                (format!("{text} ~ '^({NUMBER})$'"), format!("CAST({text} AS NUMERIC)"))
            }
            SqlDialect::Spark => (
                format!("regexp_like({text}, '^({NUMBER})$')"),
                format!("TRY_CAST({text} AS DECIMAL(37, 18))"),
            ),
        };
        // The first arm of a `CASE`. PostgreSQL refuses some casts outright, but none of a text.
        let if_usual = |types: &str, own_type: &str, native: &str| match dialect {
            SqlDialect::Postgres => {
                format!("WHEN pg_typeof($0) IN ({types}) THEN CAST({text} AS {native})")
            }
            _ => format!(
                "WHEN split_part(lower(typeof($0)), '(', 1) IN ({types}, '{own_type}') THEN TRY_CAST($0 AS {native})"
            ),
        };
        // Each is one template, so that no part of the slow way becomes a column of its own.
        let template = match ty {
            Type::Text => text.to_owned(),
            Type::Char => format!("CASE WHEN length({text}) = 1 THEN {text} END"),
            Type::Bool => format!(
                "CASE lower({text}) WHEN 'true' THEN TRUE WHEN 'false' THEN FALSE WHEN '1' THEN TRUE WHEN '0' THEN FALSE END"
            ),
            Type::Int => format!(
                "CASE {} WHEN NOT ({is_number}) THEN NULL WHEN {number} % 1 = 0 AND {number} BETWEEN {INT_RANGE} THEN CAST({number} AS BIGINT) END",
                if_usual("'bigint', 'integer', 'smallint'", "int", "BIGINT")
            ),
            // A float goes by its text, which is the shortest: 0.1, not 0.100000000000000006.
            Type::Decimal => {
                let usual = if_usual(
                    "'bigint', 'integer', 'numeric'",
                    "decimal",
                    dialect.type_name(Kind::Decimal),
                );
                let number = self
                    .sql(&format!("CASE {usual} WHEN {is_number} THEN {number} END"), &[column]);
                return Some(if dialect == SqlDialect::Postgres {
                    self.fitted(number)
                } else {
                    number
                });
            }
            Type::Date | Type::Time | Type::DateTime => {
                // PostgreSQL's own text of a date depends on a setting; that in JSON does not.
                let iso = self.sql_by_dialect(
                    [text, "((to_json($0) #>> '{}') COLLATE \"C\")", text],
                    &[column],
                );
                return Some(self.parse_calendar(iso, ty, true));
            }
            _ => return None,
        };
        Some(self.sql(&template, &[column]))
    }

    pub fn parse_decimal(&mut self, text: Term, pattern: &str) -> Term {
        let is_number = self.matches_whole(text, pattern);
        let text = self.only_if(is_number, text, Kind::Text);
        let number = if self.dialect == SqlDialect::Postgres {
            self.cast(text, Kind::Decimal)
        } else {
            text
        };
        self.fitted(number)
    }

    /// Adds its columns, which are `NULL` unless `is_given`.
    fn output(
        &mut self,
        name: &str,
        value: &Symbolic,
        ty: &Type,
        is_given: Term,
        columns: &mut Vec<(String, Term)>,
    ) -> Result<(), Unsupported> {
        let refusal = || Unsupported(format!("has the output `{name}` of type `{ty}`"));
        let is_present =
            if let Symbolic::Scalar(_) = value { Term::TRUE } else { self.not(value.term()) };
        let is_given = self.and(&[is_given, is_present]);
        let column = match ty.required() {
            Type::Tuple(types) => {
                for (index, (part, ty)) in value.parts().iter().zip(types.iter()).enumerate() {
                    let field = types.name(index).map_or((index + 1).to_string(), str::to_owned);
                    self.output(&format!("{name}.{field}"), part, ty, is_given, columns)?;
                }
                return Ok(());
            }
            Type::Set(element) => {
                let array = self.array(value, element).ok_or_else(refusal)?;
                self.sql("CASE WHEN $0 THEN $1 END", &[is_given, array])
            }
            scalar => {
                let value = self.only_if(is_given, value.term(), Kind::of(scalar));
                self.native(value, scalar).ok_or_else(refusal)?
            }
        };
        columns.push((name.to_owned(), column));
        Ok(())
    }

    fn array(&mut self, set: &Symbolic, ty: &Type) -> Option<Term> {
        let null = self.null(Kind::of(ty));
        let mut elements = vec![(Term::FALSE, null)];
        elements
            .extend(set.elements().iter().map(|(is_there, element)| (*is_there, element.term())));
        // A slice of a list of one has the right type, even where it is empty.
        let slices = [
            "list_slice([$1], 1, CAST($0 AS INTEGER))",
            "(ARRAY[$1])[1:CAST($0 AS INTEGER)]",
            "slice(array($1), 1, COALESCE(CAST($0 AS INTEGER), 0))",
        ];
        let lists = elements.into_iter().skip(usize::from(!set.elements().is_empty())).map(
            |(is_there, element)| {
                let element = self.native(element, ty.required())?;
                Some(self.sql_by_dialect(slices, &[is_there, element]))
            },
        );
        let lists = lists.collect::<Option<Vec<_>>>()?;
        self.balanced("$0 || $1", &lists)
    }

    /// A scalar in the type that its column has.
    fn native(&mut self, value: Term, ty: &Type) -> Option<Term> {
        Some(match ty {
            Type::Bool | Type::Int | Type::Char | Type::Text => self.cast(value, Kind::of(ty)),
            Type::Decimal => {
                let fixed = "CAST($0 AS DECIMAL(38, 18))";
                self.sql_by_dialect([fixed, "CAST($0 AS NUMERIC)", fixed], &[value])
            }
            Type::Date => self.native_date(value),
            Type::Time | Type::DateTime => {
                let text = self.calendar_text(value, ty);
                let templates = match ty {
                    Type::Time => ["CAST($0 AS TIME)", "CAST($0 AS TIME)", "CAST($0 AS STRING)"],
                    _ => [
                        "CAST($0 AS TIMESTAMP)",
                        "CAST($0 AS TIMESTAMP)",
                        "CAST($0 AS TIMESTAMP_NTZ)",
                    ],
                };
                self.sql_by_dialect(templates, &[text])
            }
            _ => return None,
        })
    }
}
