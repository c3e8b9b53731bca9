//! Random conditions, each as TL text and as a function that says when it holds.

use std::rc::Rc;

use fastrand::Rng;

/// The values of `x`, `y`, `z` and `p`, as numbers in the values' order. `None` is `null`.
pub type Input = [Option<i32>; 4];

pub const NAMES: [&str; 4] = ["x", "y", "z", "p"];

/// Constants are the even numbers from 0 to 6. Only a decimal has values between them.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    Optional,
    Text,
    Date,
    Char,
    Decimal,
    Bool,
}

#[derive(Clone)]
pub struct Written<T> {
    pub text: String,
    pub value: Rc<dyn Fn(&Input) -> T>,
}

pub type Condition = Written<bool>;
type Operand = Written<Option<i32>>;

fn written<T>(text: String, value: impl Fn(&Input) -> T + 'static) -> Written<T> {
    Written { text, value: Rc::new(value) }
}

impl Kind {
    pub fn declaration(self) -> String {
        let range = format!("{} .. {}", self.literal(0), self.literal(6));
        match self {
            Self::Int => format!("int in {range}"),
            Self::Optional => format!("int? in {range}"),
            Self::Text => r#"text in {"a", "b", "c", "d"}"#.to_owned(),
            Self::Date => format!("date in {range}"),
            Self::Char => format!("char in {range}"),
            Self::Decimal => format!("decimal in {range}"),
            Self::Bool => "bool".to_owned(),
        }
    }

    pub fn values(self) -> Vec<Option<i32>> {
        let constants = [0, 2, 4, 6].map(Some).into_iter();
        match self {
            Self::Bool => constants.take(2).collect(),
            Self::Optional => constants.chain([None]).collect(),
            Self::Decimal => (0..=6).map(Some).collect(),
            _ => constants.collect(),
        }
    }

    pub fn literal(self, value: i32) -> String {
        let letter = char::from(b'a' + value as u8 / 2);
        match self {
            Self::Text => format!("\"{letter}\""),
            Self::Char => format!("#{letter}"),
            Self::Date => format!("date(\"2026-01-0{}\")", 1 + value / 2),
            _ => (value / 2).to_string(),
        }
    }
}

pub struct ConditionGenerator<'r> {
    pub random: &'r mut Rng,
    /// `x` and `y` are of one kind, and `p` is a Boolean.
    pub kinds: [Kind; 4],
}

impl ConditionGenerator<'_> {
    /// A stub, and a cell for each rule.
    pub fn row(&mut self, rules: usize) -> (String, Vec<Condition>) {
        let (subject, kind) = self.subject();
        match self.random.u8(..8) {
            0..3 => {
                let Written { text, value } = self.proposition(2);
                let cell = |is_yes: bool| {
                    let value = value.clone();
                    written(if is_yes { "Y" } else { "N" }.into(), move |input| {
                        value(input) == is_yes
                    })
                };
                (text, (0..rules).map(|_| cell(self.random.bool())).collect())
            }
            3 => {
                let cell = |operand: Operand| Written {
                    text: operand.text.clone(),
                    ..compare(&subject, "<", &operand)
                };
                (
                    format!("{} <", subject.text),
                    (0..rules).map(|_| cell(self.operand(kind))).collect(),
                )
            }
            _ => (subject.text.clone(), (0..rules).map(|_| self.cell(&subject, kind)).collect()),
        }
    }

    fn subject(&mut self) -> (Operand, Kind) {
        let index = self.random.usize(..3);
        let (text, value): (_, fn(i32, i32) -> i32) = match self.random.u8(..12) {
            _ if self.kinds[0] != Kind::Int => return (variable(index), self.kinds[index]),
            0 => ("x + y", |x, y| x + y),
            1 => ("2 * x - y", |x, y| 2 * x - y),
            2 => ("(x - y) mod 3", |x, y| (x - y).rem_euclid(6)),
            3 => ("abs(x - y)", |x, y| (x - y).abs()),
            4 => ("max(x, y)", i32::max),
            5 => ("(x - 3 * y) / 2", |x, y| (x - 3 * y) / 4 * 2),
            _ => return (variable(index), self.kinds[index]),
        };
        (written(text.into(), move |input| Some(value(input[0]?, input[1]?))), Kind::Int)
    }

    fn constant(&mut self, kind: Kind) -> Operand {
        let value = 2 * self.random.i32(0..4);
        written(kind.literal(value), move |_| Some(value))
    }

    fn operand(&mut self, kind: Kind) -> Operand {
        let index = self.random.usize(..8);
        let is_number = |kind| matches!(kind, Kind::Int | Kind::Decimal);
        match self.kinds[..3].get(index) {
            Some(&own) if own == kind || is_number(own) && is_number(kind) => variable(index),
            _ => self.constant(kind),
        }
    }

    fn operator(&mut self) -> &'static str {
        self.random.choice(["<", "<=", ">", ">=", "=", "!="]).unwrap()
    }

    fn cell(&mut self, subject: &Operand, kind: Kind) -> Condition {
        let [a, b] = [(); 2].map(|()| self.test(subject, kind));
        let (first, second) = (a.value.clone(), b.value);
        match self.random.u8(..8) {
            0 => written(format!("{}, {}", a.text, b.text), move |input| {
                first(input) || second(input)
            }),
            1 => written(format!("not({}, {})", a.text, b.text), move |input| {
                !first(input) && !second(input)
            }),
            2 => {
                let [a, b] = [(); 2].map(|()| self.constant(kind));
                let [first, second] = [&a, &b].map(|element| compare(subject, "=", element).value);
                written(format!("in {{{}, {}}}", a.text, b.text), move |input| {
                    first(input) || second(input)
                })
            }
            _ => a,
        }
    }

    fn test(&mut self, subject: &Operand, kind: Kind) -> Condition {
        let [a, b] = [(); 2].map(|()| self.operand(kind));
        match self.random.u8(..6) {
            0 => Written { text: a.text.clone(), ..compare(subject, "=", &a) },
            1 if kind == Kind::Optional => Written {
                text: "null".into(),
                ..compare(subject, "=", &written(String::new(), |_| None))
            },
            2 => {
                let (open, above) = self.random.choice([('[', ">="), ('(', ">")]).unwrap();
                let (close, below) = self.random.choice([(']', "<="), (')', "<")]).unwrap();
                let (low, high) =
                    (compare(subject, above, &a).value, compare(subject, below, &b).value);
                written(format!("{open}{} .. {}{close}", a.text, b.text), move |input| {
                    low(input) && high(input)
                })
            }
            _ => {
                let operator = self.operator();
                Written { text: format!("{operator} {}", a.text), ..compare(subject, operator, &a) }
            }
        }
    }

    fn proposition(&mut self, depth: u8) -> Condition {
        let choice = self.random.u8(..12);
        if choice < 2 {
            return written("p".into(), |input| input[3] == Some(2));
        }
        if choice < 7 || depth == 0 {
            let ((subject, kind), operator) = (self.subject(), self.operator());
            return compare(&subject, operator, &self.operand(kind));
        }
        let (word, join): (_, fn(bool, bool) -> bool) = match choice {
            7 => ("and", |a, b| a && b),
            8 => ("or", |a, b| a || b),
            9 => ("and not", |a, b| a && !b),
            10 => ("implies", |a, b| !a || b),
            _ => ("iff", |a, b| a == b),
        };
        let [a, b] = [(); 2].map(|()| self.proposition(depth - 1));
        written(format!("({}) {word} ({})", a.text, b.text), move |input| {
            join((a.value)(input), (b.value)(input))
        })
    }
}

fn variable(index: usize) -> Operand {
    written(NAMES[index].into(), move |input| input[index])
}

fn compare(left: &Operand, operator: &'static str, right: &Operand) -> Condition {
    let (a, b) = (left.value.clone(), right.value.clone());
    written(format!("{} {operator} {}", left.text, right.text), move |input| {
        match (operator, a(input), b(input)) {
            ("=", a, b) => a == b,
            ("!=", a, b) => a != b,
            ("<", Some(a), Some(b)) => a < b,
            ("<=", Some(a), Some(b)) => a <= b,
            (">", Some(a), Some(b)) => a > b,
            (">=", Some(a), Some(b)) => a >= b,
            _ => false,
        }
    })
}
