//! Texts, which count and compare by code point.

use tl_program::ir::TextTest;

use super::{
    SqlDialect,
    graph::{Graph, Term},
    pattern,
};

impl Graph {
    /// A pattern must be in this dialect's own syntax.
    pub fn text_test(&mut self, test: TextTest, subject: Term, operand: Term) -> Term {
        let templates = match test {
            TextTest::StartsWith => {
                ["starts_with($0, $1)", "starts_with($0, $1)", "startswith($0, $1)"]
            }
            TextTest::EndsWith => {
                ["ends_with($0, $1)", "right($0, length($1)) = $1", "endswith($0, $1)"]
            }
            TextTest::Contains => ["contains($0, $1)", "strpos($0, $1) > 0", "contains($0, $1)"],
            TextTest::Matches => ["regexp_matches($0, $1)", "$0 ~ $1", "regexp_like($0, $1)"],
        };
        self.sql_by_dialect(templates, &[subject, operand])
    }

    /// For a pattern that means the same in every dialect.
    pub fn matches_whole(&mut self, text: Term, pattern: &str) -> Term {
        let pattern = self.text(&format!("^({pattern}){}", pattern::end(self.dialect)));
        self.text_test(TextTest::Matches, text, pattern)
    }

    /// The chars at those of the places `start..start + length` that the text has.
    pub fn substring(&mut self, text: Term, start: Term, length: Term) -> Term {
        const FAR: i64 = 1_000_000_000;
        if let (Some(start), Some(length)) = (self.int_value(start), self.int_value(length)) {
            let [first, end] = [start, start.saturating_add(length)].map(|it| it.clamp(1, FAR));
            return self.sql(&format!("substr($0, {first}, {})", (end - first).max(0)), &[text]);
        }
        let end = self.sql("CAST($0 AS DECIMAL(20, 0)) + $1", &[start, length]);
        let clamped = format!("CAST(LEAST(GREATEST($0, 1), {FAR}) AS INTEGER)");
        let [first, end] = [start, end].map(|place| self.sql(&clamped, &[place]));
        self.sql("substr($0, $1, GREATEST($2 - $1, 0))", &[text, first, end])
    }

    /// SQL's `trim` takes off only spaces.
    pub fn trimmed(&mut self, text: Term) -> Term {
        let class =
            pattern::class_of(('\0'..='\u{3000}').filter(|c| c.is_whitespace()), self.dialect);
        let ends = self.text(&format!("^{class}+|{class}+{}", pattern::end(self.dialect)));
        let everywhere = "regexp_replace($0, $1, '', 'g')";
        self.sql_by_dialect([everywhere, everywhere, "regexp_replace($0, $1, '')"], &[text, ends])
    }

    /// DuckDB maps each char to one char, so `ß` and the ligatures are spelled out first.
    pub fn upper(&mut self, mut text: Term) -> Term {
        let spelled_out = if self.dialect == SqlDialect::DuckDb { "ßﬀﬁﬂ" } else { "" };
        for c in spelled_out.chars() {
            let pair = [c.to_string(), c.to_uppercase().to_string()].map(|it| self.text(&it));
            text = self.sql("replace($0, $1, $2)", &[text, pair[0], pair[1]]);
        }
        self.with_case("upper", text)
    }

    /// DuckDB knows neither the dot of `İ` nor the `ς` that ends a word.
    pub fn lower(&mut self, mut text: Term) -> Term {
        if self.dialect == SqlDialect::DuckDb {
            let [from, to, sigma, last] =
                ["İ", "i\u{307}", r"(\p{Lu}|\p{Ll})Σ(\PL|$)", r"\1ς\2"].map(|it| self.text(it));
            text = self.sql(
                "regexp_replace(replace($0, $1, $2), $3, $4, 'g')",
                &[text, from, to, sigma, last],
            );
        }
        self.with_case("lower", text)
    }

    fn with_case(&mut self, function: &str, text: Term) -> Term {
        let template = match self.dialect {
            // The database's own collation may know only ASCII, or be Turkish.
            SqlDialect::Postgres => format!("({function}($0 COLLATE \"und-x-icu\") COLLATE \"C\")"),
            _ => format!("{function}($0)"),
        };
        self.sql(&template, &[text])
    }
}
