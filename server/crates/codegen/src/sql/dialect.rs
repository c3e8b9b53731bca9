//! How each database spells names, types and constants.

use tl_program::Value;

use super::{Unsupported, graph::Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SqlDialect {
    DuckDb,
    Postgres,
    Spark,
}

/// The places of a decimal in DuckDB and Spark. With 19 whole digits it holds every int, and the
/// sum of two still fits in 38 digits, beyond which Spark drops places in silence.
pub(super) const PLACES: u32 = 18;
pub(super) const WHOLE_DIGITS: u32 = 19;

impl SqlDialect {
    pub fn named(name: &str) -> Option<Self> {
        match &*name.to_ascii_lowercase() {
            "duckdb" => Some(Self::DuckDb),
            "postgres" | "postgresql" => Some(Self::Postgres),
            "spark" => Some(Self::Spark),
            _ => None,
        }
    }

    pub fn can_name(self, relation: &str) -> bool {
        self.relation(relation).is_ok()
    }

    pub(super) fn type_name(self, kind: Kind) -> &'static str {
        match (kind, self) {
            (Kind::Bool, _) => "BOOLEAN",
            (Kind::Int, _) => "BIGINT",
            (Kind::Decimal, Self::Postgres) => "NUMERIC",
            (Kind::Decimal, _) => "DECIMAL(37, 18)",
            (Kind::Text, Self::Spark) => "STRING",
            (Kind::Text, _) => "TEXT",
        }
    }

    pub(super) fn identifier(self, name: &str) -> Result<String, Unsupported> {
        // Spark fills in `${…}` before it reads the query, and a name has no escapes.
        if name.is_empty() || name.contains('\0') || self == Self::Spark && name.contains("${") {
            return Unsupported::because(format!(
                "needs the name `{name}`, which cannot be quoted"
            ));
        }
        let quote = if self == Self::Spark { "`" } else { "\"" };
        Ok(format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2))))
    }

    /// A query in brackets and a table function are SQL already. Each part of a name is quoted.
    pub(super) fn relation(self, text: &str) -> Result<String, Unsupported> {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if text.trim_start_matches(is_word).starts_with('(') && text.ends_with(')') {
            return Ok(text.to_owned());
        }
        let (mut parts, mut quote) = (vec![String::new()], None);
        let mut characters = text.chars().peekable();
        while let (Some(c), Some(part)) = (characters.next(), parts.last_mut()) {
            match quote {
                None if c == '.' => parts.push(String::new()),
                None if part.is_empty() && matches!(c, '"' | '`') => quote = Some(c),
                Some(open) if c == open && characters.next_if_eq(&open).is_none() => quote = None,
                _ => part.push(c),
            }
        }
        let parts = parts.iter().map(|part| self.identifier(part));
        Ok(parts.collect::<Result<Vec<_>, _>>()?.join("."))
    }

    pub(super) fn literal(self, value: &Value, kind: Kind) -> Result<String, Unsupported> {
        Ok(match value {
            Value::Bool(flag) => if *flag { "TRUE" } else { "FALSE" }.to_owned(),
            Value::Int(number) => number.to_string(),
            Value::Decimal(number) => {
                let fixed = number.round_dp(PLACES);
                let fits = fixed.is_zero() == number.is_zero()
                    && fixed.abs().trunc().to_string().len() <= WHOLE_DIGITS as usize;
                let number = match self {
                    Self::Postgres => *number,
                    _ if fits => fixed,
                    _ => {
                        return Unsupported::because(format!(
                            "needs the number {number}, beyond {WHOLE_DIGITS} whole digits and {PLACES} places"
                        ));
                    }
                };
                format!("{number}{}", if number.scale() == 0 { ".0" } else { "" })
            }
            Value::Text(text) => self.text(text)?,
            _ => format!("CAST(NULL AS {})", self.type_name(kind)),
        })
    }

    fn text(self, text: &str) -> Result<String, Unsupported> {
        let doubled = || text.replace('\'', "''");
        Ok(match self {
            Self::DuckDb if text.contains('\0') => {
                format!("('{}')", doubled().replace('\0', "' || chr(0) || '"))
            }
            Self::Postgres if text.contains('\0') => {
                return Unsupported::because("needs the character U+0000, which PostgreSQL lacks");
            }
            // This form means the same whatever `standard_conforming_strings` is.
            Self::Postgres if text.contains('\\') => {
                format!("E'{}'", doubled().replace('\\', r"\\"))
            }
            Self::DuckDb | Self::Postgres => format!("'{}'", doubled()),
            Self::Spark => {
                let escaped = text.replace('\\', r"\\").replace('\'', r"\'");
                format!("'{}'", escaped.replace("${", r"\u0024{").replace('\0', r"\u0000"))
            }
        })
    }
}
