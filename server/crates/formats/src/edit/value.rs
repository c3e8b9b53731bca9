//! A cell as a set of values, whatever its notation.

use rust_decimal::Decimal;

/// A cell of constants. Two cells that are spelt differently but hold the same tests are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CellValue {
    pub(super) is_negated: bool,
    /// Alternatives. Without any, the cell holds for every value.
    pub(super) tests: Vec<Test>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Equal(Constant),
    /// With `<`, `<=`, `>` or `>=`.
    Compare(&'static str, Constant),
    /// Each end, and whether it is included.
    Range([(Constant, bool); 2]),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Null,
    Bool(bool),
    Number(Decimal),
    /// As it stands between TL's quotes.
    Text(String),
    /// The name of its type's function, such as `date`, and its text.
    Temporal(String, String),
}

impl CellValue {
    /// Reads a cell of TL. `None` if it holds more than constants.
    pub fn of_tl(cell: &str) -> Option<Self> {
        let cell = cell.trim();
        if matches!(cell, "" | "-") {
            return Some(Self { is_negated: false, tests: Vec::new() });
        }
        let excluded = cell.strip_prefix("not(").and_then(|rest| rest.strip_suffix(')'));
        let unequal = cell.strip_prefix("!=");
        let mut reader = Reader { rest: excluded.or(unequal).unwrap_or(cell) };
        let mut tests = vec![reader.test()?];
        while unequal.is_none() && reader.eat(",") {
            tests.push(reader.test()?);
        }
        let is_negated = excluded.or(unequal).is_some();
        reader.rest.trim().is_empty().then_some(Self { is_negated, tests })
    }

    pub fn is_any(&self) -> bool {
        self.tests.is_empty()
    }

    pub(super) fn constants(&self) -> impl Iterator<Item = &Constant> {
        self.tests
            .iter()
            .flat_map(|test| match test {
                Test::Equal(constant) | Test::Compare(_, constant) => [Some(constant), None],
                Test::Range([(low, _), (high, _)]) => [Some(low), Some(high)],
            })
            .flatten()
    }
}

struct Reader<'cell> {
    rest: &'cell str,
}

impl Reader<'_> {
    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn test(&mut self) -> Option<Test> {
        if let Some(operator) = ["<=", ">=", "<", ">"].into_iter().find(|it| self.eat(it)) {
            return Some(Test::Compare(operator, self.constant()?));
        }
        let opening = ["[", "(", "="].into_iter().find(|it| self.eat(it)).filter(|it| *it != "=");
        let low = self.constant()?;
        if !self.eat("..") {
            return opening.is_none().then_some(Test::Equal(low));
        }
        let high = self.constant()?;
        let closing = match opening {
            Some(_) => ["]", ")"].into_iter().find(|it| self.eat(it))?,
            None => "]",
        };
        Some(Test::Range([(low, opening != Some("(")), (high, closing == "]")]))
    }

    fn constant(&mut self) -> Option<Constant> {
        if let Some(text) = self.text() {
            return Some(Constant::Text(text));
        }
        let rest = self.rest.trim_start();
        let is_past = |&(at, c): &(usize, char)| {
            !(c.is_ascii_alphanumeric()
                || c == '-' && at == 0
                || c == '.' && !rest[at..].starts_with(".."))
        };
        let word;
        (word, self.rest) =
            rest.split_at(rest.char_indices().find(is_past).map_or(rest.len(), |it| it.0));
        Some(match word {
            "null" => Constant::Null,
            "true" | "Y" => Constant::Bool(true),
            "false" | "N" => Constant::Bool(false),
            "date" | "time" | "datetime" if self.eat("(") => {
                let text = self.text()?;
                self.eat(")").then(|| Constant::Temporal(word.to_owned(), text))?
            }
            _ => Constant::Number(Decimal::from_str_exact(word).ok()?),
        })
    }

    fn text(&mut self) -> Option<String> {
        let inner = self.rest.trim_start().strip_prefix('"')?;
        let mut is_escaped = false;
        let end = inner.find(|c| {
            let is_end = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        })?;
        self.rest = &inner[end + 1..];
        Some(inner[..end].to_owned())
    }
}
