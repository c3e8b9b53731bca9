//! JUEL, the language of Flowable's and Activiti's cells and of `${…}`, rewritten as FEEL text.
//!
//! It cannot be left to FEEL's parser, which takes `n gt 3` and `empty s` for names with spaces.
//! `${n gt 3 && !s.startsWith('a')}` gives `((n > 3) and (starts with(s, "a") != true))`. Every
//! operation gets parentheses. A function or a method that has no equal stays a call, which the
//! lowering then reports by its name.

mod functions;

use tl_feel::syntax::{quote_name, quote_string};

use crate::import::feel::{Unsupported, unsupported};

/// What a script calls the value that its cell tests.
pub(super) const SUBJECT: &str = "cellInput";

/// Each operation copies the text of its operands, so the time is quadratic.
const LONGEST: usize = 1 << 16;
const MOST_NESTING: usize = 32;

/// Each spelling with FEEL's, from the loosest binding to the tightest.
const OPERATORS: [&[(&str, &str)]; 6] = [
    &[("||", "or"), ("or", "or")],
    &[("&&", "and"), ("and", "and")],
    &[("==", "="), ("eq", "="), ("!=", "!="), ("ne", "!=")],
    &[
        ("<=", "<="),
        ("le", "<="),
        (">=", ">="),
        ("ge", ">="),
        ("<", "<"),
        ("lt", "<"),
        (">", ">"),
        ("gt", ">"),
    ],
    &[("+", "+"), ("-", "-")],
    &[("*", "*"), ("/", "/"), ("div", "/"), ("%", "%"), ("mod", "%")],
];

/// `None` if the text is not JUEL. `scalar` is a name that is known to hold no list.
pub(super) fn as_feel(text: &str, scalar: Option<&str>) -> Option<Result<String, Unsupported>> {
    let mut translator = Translator { rest: text.trim(), scalar, depth: 0, obstacle: None };
    let feel = (text.len() <= LONGEST).then(|| translator.expression())??;
    translator.rest.is_empty().then(|| translator.obstacle.map_or(Ok(feel.text), unsupported))
}

/// A condition cell that Flowable appends to its input, such as `== 'a'` or `.startsWith('a')`.
pub(super) fn appended_as_feel(cell: &str) -> Option<Result<String, Unsupported>> {
    let operator = match cell {
        _ if cell.starts_with("fn_") || cell.starts_with("date:") => "==",
        _ if cell.starts_with(['=', '!', '<', '>', '.']) => "",
        _ => return None,
    };
    // One comparison is a unary test.
    let start = format!("({SUBJECT} ");
    let as_test = |feel: String| match feel.strip_prefix(&start) {
        Some(test) => test.strip_suffix(')').unwrap_or(test).to_owned(),
        None => feel,
    };
    Some(as_feel(&format!("{SUBJECT} {operator}{cell}"), None)?.map(as_test))
}

/// FEEL that needs no parentheses as an operand.
struct Feel {
    text: String,
    /// Its value, if it is a string literal.
    string: Option<String>,
}

impl From<String> for Feel {
    fn from(text: String) -> Self {
        Self { text, string: None }
    }
}

struct Translator<'text> {
    /// It never starts with a space.
    rest: &'text str,
    scalar: Option<&'text str>,
    depth: usize,
    /// Why the text, though it is JUEL, has no equal in FEEL.
    obstacle: Option<&'static str>,
}

impl<'text> Translator<'text> {
    fn expression(&mut self) -> Option<Feel> {
        self.nested(|translator| {
            let first = translator.operation(0)?;
            if !translator.eat("?") {
                return Some(first);
            }
            let chosen = translator.expression()?.text;
            let other = translator.eat(":").then(|| translator.expression())??.text;
            Some(format!("(if {} then {chosen} else {other})", first.text).into())
        })
    }

    fn operation(&mut self, level: usize) -> Option<Feel> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.operation(level + 1)?;
        while let Some(&(_, symbol)) = operators.iter().find(|(spelling, _)| self.eat(spelling)) {
            let (first, second) = (left.text, self.operation(level + 1)?.text);
            left = Feel::from(match symbol {
                // Java's remainder has the sign of the dividend, and FEEL's that of the divisor.
                "%" => format!(
                    "(function(a, b) if a < 0 then -modulo(-a, abs(b)) else modulo(a, abs(b)))\
                     ({first}, {second})"
                ),
                _ => format!("({first} {symbol} {second})"),
            });
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Feel> {
        let Some(prefix) = ["!", "not", "-", "empty"].into_iter().find(|it| self.eat(it)) else {
            return self.path();
        };
        let operand = self.nested(Self::operand)?.text;
        Some(Feel::from(match prefix {
            "-" => format!("(-{operand})"),
            "empty" => format!(r#"list contains([null, "", [], {{}}], {operand})"#),
            // JUEL takes `null` for false.
            _ => format!("({operand} != true)"),
        }))
    }

    /// A value, then its fields, methods and indices.
    fn path(&mut self) -> Option<Feel> {
        let mut value = self.atom()?;
        loop {
            value = Feel::from(if self.eat(".") {
                let name = self.name()?;
                match self.eat("(") {
                    true => functions::method(&value.text, name, &self.arguments()?),
                    false => format!("{}.{}", value.text, quote_name(name)),
                }
            } else if self.eat("[") {
                let index = self.expression().filter(|_| self.eat("]"))?;
                match (index.string, index.text.parse::<u32>()) {
                    (Some(key), _) => format!("{}.{}", value.text, quote_name(&key)),
                    (_, Ok(index)) => format!("{}[{}]", value.text, u64::from(index) + 1),
                    _ => {
                        self.obstacle = Some("it is JUEL with an index that is computed");
                        value.text
                    }
                }
            } else {
                return Some(value);
            });
        }
    }

    fn atom(&mut self) -> Option<Feel> {
        match self.rest.chars().next()? {
            '(' if self.eat("(") => self.expression().filter(|_| self.eat(")")),
            quote @ ('"' | '\'') => self.string(quote),
            '0'..='9' => Some(self.take(|it| it.is_ascii_digit() || it == '.').to_owned().into()),
            _ => {
                let mut name = self.name()?.to_owned();
                // `date:now()` has no spaces, as `a ? date : now()` has.
                if functions::NAMESPACES.contains(&&*name) && self.at_local_function() {
                    self.eat(":");
                    name = format!("{name}:{}", self.name()?);
                }
                Some(Feel::from(match &*name {
                    "true" | "false" | "null" => name,
                    _ if self.eat("(") => functions::call(&name, &self.arguments()?, self.scalar),
                    _ => quote_name(&name).into_owned(),
                }))
            }
        }
    }

    fn at_local_function(&self) -> bool {
        let after = self.rest.strip_prefix(':').map(|it| it.trim_start_matches(is_name_part));
        after.is_some_and(|after| after.starts_with('('))
    }

    fn arguments(&mut self) -> Option<Vec<Feel>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            (arguments.is_empty() || self.eat(",")).then_some(())?;
            arguments.push(self.expression()?);
        }
        Some(arguments)
    }

    fn string(&mut self, quote: char) -> Option<Feel> {
        let (mut letters, mut value) = (self.rest[1..].chars(), String::new());
        loop {
            match letters.next()? {
                '\\' => value.push(letters.next().filter(|it| matches!(it, '\\' | '"' | '\''))?),
                letter if letter == quote => break,
                letter => value.push(letter),
            }
        }
        self.rest = letters.as_str().trim_start();
        Some(Feel { text: quote_string(&value), string: Some(value) })
    }

    fn name(&mut self) -> Option<&'text str> {
        Some(self.take(is_name_part)).filter(|name| name.starts_with(|it: char| !it.is_numeric()))
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'text str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|it| !belongs(it)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        taken
    }

    /// Takes a symbol or a whole word, if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        let runs_on = |rest: &str| token.ends_with(is_name_part) && rest.starts_with(is_name_part);
        let Some(rest) = self.rest.strip_prefix(token).filter(|rest| !runs_on(rest)) else {
            return false;
        };
        self.rest = rest.trim_start();
        true
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Option<Feel>) -> Option<Feel> {
        self.depth += 1;
        let feel = (self.depth <= MOST_NESTING).then(|| read(self))?;
        self.depth -= 1;
        feel
    }
}

fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
