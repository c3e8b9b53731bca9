//! FEEL text as expressions and unary tests.

use tl_program::ir::Comparison::{self, *};
use tl_program::{Code, Date, Limits, Value};

use super::scanner::Scanner;
use super::{Argument, Expr, Names, Operator, Test, Unsupported, unsupported};

type Parsed<T> = Result<T, Unsupported>;

const COMPARISONS: &[(&str, Comparison)] = &[
    ("<=", LessOrEqual),
    (">=", GreaterOrEqual),
    ("!=", NotEqual),
    ("<", Less),
    (">", Greater),
    ("==", Equal),
    ("=", Equal),
];

/// The operators of each level, from the loosest. Comparisons have a level of their own.
const LEVELS: &[&[(&str, Operator)]] = &[
    &[("or", Operator::Or), ("||", Operator::Or)],
    &[("and", Operator::And), ("&&", Operator::And)],
    &[],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide)],
    &[("**", Operator::Power)],
];
const COMPARISON: usize = 2;
const SUM: usize = 3;

pub(in crate::import) struct Parser<'text> {
    scanner: Scanner<'text>,
    names: &'text Names,
    /// Another word for `?`.
    subject: Option<&'text str>,
    saw_subject: bool,
    ignores_case: bool,
    /// The levels of nesting left.
    room: usize,
    /// How many operators lie on the longest path through what was just read, and how many may.
    height: usize,
    most_height: usize,
    /// The operands that may yet be read. A bracket is read twice if it opens no range.
    fuel: usize,
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, names: &'text Names, limits: &Limits) -> Self {
        let (scanner, fuel) = (Scanner::new(text), 16 * text.len() + 16);
        Self {
            scanner,
            names,
            subject: None,
            saw_subject: false,
            ignores_case: false,
            room: limits.nesting,
            height: 0,
            most_height: limits.tree_depth(),
            fuel,
        }
    }

    /// Takes `weight` for a declared `Weight`, as a spreadsheet does and FEEL does not.
    pub fn ignoring_case(self, ignores_case: bool) -> Self {
        Self { ignores_case, ..self }
    }

    pub fn with_subject(self, subject: &'text str) -> Self {
        Self { subject: Some(subject), ..self }
    }

    /// The whole text as an expression. An empty one is `null`.
    pub fn expression(mut self) -> Parsed<Expr> {
        let expr = if self.scanner.rest.is_empty() { Expr::NULL } else { self.level(0)? };
        self.finish(expr)
    }

    /// The whole text as a condition cell.
    pub fn tests(mut self) -> Parsed<Vec<Test>> {
        if matches!(self.scanner.rest.trim_end(), "" | "-" | "–" | "—") {
            return Ok(Vec::new());
        }
        let tests = self.alternatives()?;
        self.finish(tests)
    }

    fn finish<T>(self, result: T) -> Parsed<T> {
        if self.scanner.rest.is_empty() { Ok(result) } else { self.scanner.unexpected() }
    }

    fn descend(&mut self) -> Parsed<()> {
        if self.room == 0 || self.fuel == 0 {
            return too_deep();
        }
        self.room -= 1;
        self.fuel -= 1;
        Ok(())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let room = self.room;
        self.descend()?;
        let result = read(self);
        self.room = room;
        result
    }

    /// Reads with `read` if that gives something, and else takes no step.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let before = (self.scanner, self.height);
        self.nested(read).inspect_err(|_| (self.scanner, self.height) = before).ok()
    }

    fn alternatives(&mut self) -> Parsed<Vec<Test>> {
        let mut tests = Vec::new();
        loop {
            let outer = std::mem::take(&mut self.saw_subject);
            let read = self.test(0)?;
            match (std::mem::replace(&mut self.saw_subject, outer), &read[..]) {
                (true, [Test::Compare(Equal, condition)]) => tests.push(about_subject(condition)),
                _ => tests.extend(read),
            }
            if !self.scanner.eat(",") {
                return Ok(tests);
            }
        }
    }

    /// One test, or the several that a list holds. A plain value is read at `level`.
    fn test(&mut self, level: usize) -> Parsed<Vec<Test>> {
        if let Some(comparison) = self.scanner.eat_any(COMPARISONS) {
            return Ok(vec![Test::Compare(comparison, self.level(SUM)?)]);
        }
        let bracketed = self.scanner.rest.starts_with(['(', '[', ']']) || self.scanner.sees("not");
        let group = bracketed.then(|| {
            self.attempt(Self::range).or_else(|| self.attempt(|parser| parser.group(level)))
        });
        match group.flatten() {
            Some(tests) => Ok(tests),
            None => Ok(vec![Test::equal(self.level(level)?)]),
        }
    }

    fn range(&mut self) -> Parsed<Vec<Test>> {
        let Some(from) = self.scanner.eat_any(&[("[", true), ("(", false), ("]", false)]) else {
            return self.scanner.unexpected();
        };
        let low = self.level(SUM)?;
        self.scanner.expect("..")?;
        let high = self.level(SUM)?;
        match self.scanner.eat_any(&[("]", true), (")", false), ("[", false)]) {
            Some(to) => Ok(vec![Test::range((low, from), (high, to))]),
            None => self.scanner.unexpected(),
        }
    }

    /// `not(…)`, `(…)` or `[…]` around tests, unless it only starts a longer expression.
    fn group(&mut self, level: usize) -> Parsed<Vec<Test>> {
        let negated = self.scanner.eat("not");
        let Some(close) = self.scanner.eat_any(&[("(", ")"), ("[", "]")]) else {
            return self.scanner.unexpected();
        };
        let tests = self.alternatives()?;
        self.scanner.expect(close)?;
        let mut operators = LEVELS[level..].iter().flat_map(|level| level.iter());
        let compares = level <= COMPARISON && self.scanner.rest.starts_with(['<', '>', '=', '!']);
        if compares || operators.any(|(spelling, _)| self.scanner.sees(spelling)) {
            return self.scanner.unexpected();
        }
        Ok(if negated { vec![Test::Not(tests)] } else { tests })
    }

    fn level(&mut self, level: usize) -> Parsed<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.nested(Self::operand) };
        if level == COMPARISON {
            let left = self.level(level + 1)?;
            return self.comparison(left);
        }
        let beside = std::mem::take(&mut self.height);
        let mut left = self.level(level + 1)?;
        while let Some(operator) = self.scanner.eat_any(operators) {
            left = Expr::binary(operator, left, self.level(level + 1)?);
            // A chain nests to the left without any bracket.
            self.height += 1;
            if self.height > self.most_height {
                return too_deep();
            }
        }
        self.height = self.height.max(beside);
        Ok(left)
    }

    fn comparison(&mut self, left: Expr) -> Parsed<Expr> {
        let tests = if let Some(comparison) = self.scanner.eat_any(COMPARISONS) {
            return Ok(Expr::binary(Operator::Compare(comparison), left, self.level(SUM)?));
        } else if self.scanner.eat("between") {
            let low = self.level(SUM)?;
            self.scanner.expect("and")?;
            vec![Test::range((low, true), (self.level(SUM)?, true))]
        } else if self.scanner.eat("in") {
            self.test(SUM)?
        } else {
            return Ok(left);
        };
        Ok(Expr::Passes(left.into(), tests))
    }

    fn operand(&mut self) -> Parsed<Expr> {
        if self.scanner.eat("-") {
            return Ok(match self.nested(Self::operand)? {
                Expr::Constant(Value::Int(number)) => Expr::Constant(Value::Int(-number)),
                Expr::Constant(Value::Decimal(number)) => Expr::Constant(Value::Decimal(-number)),
                operand => Expr::Negate(operand.into()),
            });
        }
        if self.scanner.eat("(") {
            let inner = self.level(0)?;
            return self.scanner.expect(")").map(|()| inner);
        }
        if self.scanner.eat("[") {
            return self.list("]", |parser| parser.level(0)).map(Expr::List);
        }
        if self.scanner.eat("?") {
            self.saw_subject = true;
            return Ok(Expr::Subject);
        }
        let is_temporal = self.scanner.eat("@");
        if let Some(text) = self.scanner.text() {
            return if is_temporal { date(&text?) } else { Ok(Expr::text(&text?)) };
        }
        if self.names.longest_at(self.scanner.rest).is_none()
            && let Some(expr) = self.undeclared()?
        {
            return Ok(expr);
        }
        self.named()
    }

    /// What a number or a keyword starts, where no declared name starts the same way.
    fn undeclared(&mut self) -> Parsed<Option<Expr>> {
        if let Some(number) = self.scanner.number() {
            return Ok(Some(Expr::number(number?)));
        }
        let literals = [("true", Some(true)), ("false", Some(false)), ("null", None)];
        if let Some(literal) = self.scanner.eat_any(&literals) {
            return Ok(Some(Expr::Constant(literal.map_or(Value::Null, Value::Bool))));
        }
        if let Some(word) =
            ["for", "some", "every", "function"].iter().find(|w| self.scanner.sees(w))
        {
            return unsupported(format!("TL has no `{word}` expression"));
        }
        if !self.scanner.eat("if") {
            return Ok(None);
        }
        let condition = self.level(0)?;
        self.scanner.expect("then")?;
        let chosen = self.level(0)?;
        self.scanner.expect("else")?;
        Ok(Some(Expr::If(Box::new([condition, chosen, self.level(0)?]))))
    }

    fn named(&mut self) -> Parsed<Expr> {
        let mut path = Vec::new();
        while path.is_empty() || !self.scanner.sees("..") && self.scanner.eat(".") {
            let Some(name) = self.scanner.name(self.names) else {
                return self.scanner.unexpected();
            };
            path.push(name);
            self.descend()?;
        }
        if self.scanner.eat("(") {
            return call(path.join("."), self.list(")", Self::argument)?);
        }
        if path.len() == 1 && self.subject == Some(&path[0]) {
            self.saw_subject = true;
            return Ok(Expr::Subject);
        }
        let known = self.ignores_case.then(|| self.names.in_any_case(&path.join("."))).flatten();
        Ok(match known {
            Some(name) if path.len() == 1 => Expr::name(name),
            _ => Expr::Path(path),
        })
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let mut ahead = self.scanner;
        let name = ahead.name(self.names).filter(|_| ahead.eat(":"));
        if name.is_some() {
            self.scanner = ahead;
        }
        Ok(Argument { name, value: self.level(0)? })
    }

    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.scanner.eat(close) {
            if !items.is_empty() {
                self.scanner.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}

fn too_deep<T>() -> Parsed<T> {
    Err(Unsupported { code: Code::LimitExceeded, why: "it is nested too deeply".into() })
}

/// A condition about `?`, as a plain test where it is one.
fn about_subject(condition: &Expr) -> Test {
    let plain = match condition {
        Expr::Binary(operator, operands) => match (operator, &**operands) {
            (Operator::Compare(comparison), [Expr::Subject, operand @ Expr::Constant(_)]) => {
                Some(Test::Compare(*comparison, operand.clone()))
            }
            (Operator::And, [left, right]) => {
                Test::between(&about_subject(left), &about_subject(right))
            }
            _ => None,
        },
        _ => None,
    };
    plain.unwrap_or_else(|| Test::Holds(condition.clone()))
}

/// A call, or the constant that a call of `date` spells.
fn call(name: String, arguments: Vec<Argument>) -> Parsed<Expr> {
    let constants: Vec<_> = arguments.iter().map(|argument| argument.value.constant()).collect();
    let in_order = arguments.iter().all(|argument| argument.name.is_none());
    match (name.as_str(), &constants[..]) {
        ("date", [Some(Value::Text(text))]) => date(text),
        ("date", [Some(Value::Int(y)), Some(Value::Int(m)), Some(Value::Int(d))]) if in_order => {
            date(&format!("{y:04}-{m:02}-{d:02}"))
        }
        _ => Ok(Expr::Call(name, arguments)),
    }
}

fn date(text: &str) -> Parsed<Expr> {
    match Date::parse(text) {
        Some(date) => Ok(Expr::Constant(Value::Date(date))),
        None => unsupported(format!("`{text:.40}` is no date, and TL has no times or durations")),
    }
}
