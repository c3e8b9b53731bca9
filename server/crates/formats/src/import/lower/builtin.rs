//! FEEL's functions and properties that TL has too, and the types that the others give.

use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::term::{Guard, Native, Obstacle, Term, Tightness, common, is_known, no_equal};
use crate::import::feel::{Expr, Operator, result_type};

/// The functions of TL that lowering may call. A table of such a name would hide one.
pub(super) const CALLED: &[&str] = &[
    "abs",
    "ceil",
    "date",
    "datetime",
    "day",
    "feel",
    "floor",
    "hour",
    "max",
    "min",
    "minute",
    "month",
    "round",
    "round_even",
    "second",
    "time",
    "try",
    "weekday",
    "year",
];

pub(super) const TEXT_TESTS: [&str; 3] = ["starts with", "ends with", "contains"];

/// The functions that FEEL evaluates, and whose first argument tells the type of a name.
const OF_A_TEXT: &[&str] = &[
    "matches",
    "replace",
    "split",
    "upper case",
    "lower case",
    "substring",
    "substring before",
    "substring after",
    "trim",
];
const OF_A_NUMBER: &[&str] = &["sqrt", "log", "exp", "round up", "round down", "round half down"];

/// A part of a date or a time, such as `year`.
pub(super) fn property(value: &Term, name: &str) -> Option<Term> {
    let is_of_day = matches!(name, "year" | "month" | "day" | "weekday");
    let is_of_time = matches!(name, "hour" | "minute" | "second");
    let operand = match value.ty.required() {
        Type::Date if is_of_day => value.text.clone(),
        Type::Time if is_of_time => value.text.clone(),
        Type::DateTime if is_of_day => format!("date({})", value.text),
        Type::DateTime if is_of_time => format!("time({})", value.text),
        _ => return None,
    };
    Some(Term::atom(format!("{name}({operand})"), Type::Int).made_of([value]))
}

impl Routine<'_> {
    pub(super) fn built_in(&mut self, name: &str, arguments: &[&Expr]) -> Native {
        for (functions, ty) in [(OF_A_TEXT, Type::Text), (OF_A_NUMBER, Type::Decimal)] {
            if let Some(first) = arguments.first().filter(|_| functions.contains(&name)) {
                self.guess(first, &ty);
            }
        }
        self.shared_function(name, arguments).map_err(|obstacle| match obstacle {
            Obstacle::NoEqual(_) => Obstacle::NoEqual(result_type(name)),
            unsupported => unsupported,
        })
    }

    fn shared_function(&mut self, name: &str, arguments: &[&Expr]) -> Native {
        let function = |name: &str, operand: &Term, more: &str, ty| {
            Term::atom(format!("{name}({}{more})", operand.text), ty).made_of([operand])
        };
        let card = |operand: Term| {
            let text = format!("card {}", operand.within(Tightness::Atom));
            Term::new(text, Type::Int, Tightness::Power).made_of([&operand])
        };
        Ok(match (name, arguments) {
            ("not", [condition]) => self.boolean(condition)?.negated(),
            ("is defined", [value]) => {
                let how = Operator::Compare(Comparison::NotEqual);
                self.term(&Expr::binary(how, (*value).clone(), Expr::NULL))?
            }
            ("get or else", [value, default]) => {
                let how = Operator::Compare(Comparison::NotEqual);
                let test = Expr::binary(how, (*value).clone(), Expr::NULL);
                let is_simple = matches!(value, Expr::Path(_) | Expr::Subject);
                let choice = Expr::If(Box::new([test, (*value).clone(), (*default).clone()]));
                if is_simple { self.term(&choice)? } else { return no_equal(Type::Any) }
            }
            ("abs", [number]) => {
                let number = self.operand(number, &Type::Decimal)?;
                function("abs", &number, "", number.ty.clone())
            }
            ("floor" | "ceiling", [number]) => {
                let name = if name == "floor" { "floor" } else { "ceil" };
                function(name, &self.operand(number, &Type::Decimal)?, "", Type::Int)
            }
            (
                "round half up" | "decimal",
                [number, Expr::Constant(Value::Int(places @ -20..=20))],
            ) => {
                let name = if name == "decimal" { "round_even" } else { "round" };
                let number = self.operand(number, &Type::Decimal)?;
                function(name, &number, &format!(", {places}"), Type::Decimal)
            }
            ("modulo", [dividend, divisor]) => {
                let left = self.operand(dividend, &Type::Decimal)?;
                let right = self.operand(divisor, &Type::Decimal)?;
                let ty = common(&left.ty, &right.ty).unwrap_or(Type::Decimal);
                let text = format!(
                    "{} mod {}",
                    left.within(Tightness::Product),
                    right.within(Tightness::Power)
                );
                let mut remainder =
                    Term::new(text, ty, Tightness::Product).made_of([&left, &right]);
                self.guard_divisor(&mut remainder, &right);
                remainder
            }
            ("odd" | "even", [number]) => {
                let number = self.operand(number, &Type::Decimal)?;
                let text = format!(
                    "{} mod 2 = {}",
                    number.within(Tightness::Product),
                    u8::from(name == "odd")
                );
                let mut test = Term::condition(text, Tightness::Comparison).made_of([&number]);
                if number.ty != Type::Int && self.model.passes_null {
                    let operand = format!("({} mod 1 = 0)", number.within(Tightness::Product));
                    test.guard(Guard { operand, value: "false" });
                }
                test.into_predicate(&[])
            }
            ("date", [Expr::Call(now, none)]) if now == "now" && none.is_empty() => {
                self.term(&Expr::Call("today".into(), Vec::new()))?
            }
            // FEEL gives `null` for a text that is no date.
            ("date", [text]) if !self.model.passes_null => {
                function("date", &self.operand(text, &Type::Text)?, "", Type::Date)
            }
            ("string length", [text]) => card(self.operand(text, &Type::Text)?),
            (_, [text, part]) if TEXT_TESTS.contains(&name) => {
                let [text, part] = [self.typed(text, &Type::Text)?, self.typed(part, &Type::Text)?];
                if text.ty == Type::Null || part.ty == Type::Null {
                    return no_equal(Type::Bool);
                }
                let spelled = |[text, part]: [&Term; 2]| {
                    let (text, part) = (text.within(Tightness::Sum), part.within(Tightness::Sum));
                    Term::condition(format!("{text} {name} {part}"), Tightness::Comparison)
                };
                self.predicate([&text, &part], spelled, part.ty == Type::Text)
            }
            ("count", [list]) => card(self.list(list, &Type::Unknown)?),
            ("list contains", [list, element]) => {
                let wanted = self.value(element)?;
                let list = self.list(list, wanted.ty.required())?;
                self.settle(element, list.ty.element().unwrap_or(&Type::Unknown).required());
                self.membership(&wanted, &list)?.made_of([&list]).into_predicate(&[])
            }
            ("min" | "max" | "sum", [Expr::List(items)]) => {
                return self.shared_function(name, &items.iter().collect::<Vec<_>>());
            }
            (_, _) if arguments.len() > self.limits.nesting => return no_equal(Type::Any),
            ("sum", [first, rest @ ..]) if !rest.is_empty() => {
                let add = |sum, next: &&Expr| Expr::binary(Operator::Add, sum, (*next).clone());
                self.operand(&rest.iter().fold((*first).clone(), add), &Type::Decimal)?
            }
            ("min" | "max", [_, _, ..]) => {
                let (terms, ty) = self.alike(arguments.iter().copied())?;
                if !ty.is_ordered() || terms.iter().any(|term| term.ty == Type::Null) {
                    return no_equal(Type::Any);
                }
                arguments.iter().for_each(|argument| self.guess(argument, &Type::Decimal));
                let ty = if is_known(&ty) { ty.required().clone() } else { Type::Decimal };
                let terms: Vec<_> = terms.into_iter().map(|term| self.without_null(term)).collect();
                let texts: Vec<_> = terms.iter().map(|term| term.text.as_str()).collect();
                Term::atom(format!("{name}({})", texts.join(", ")), ty).made_of(&terms)
            }
            _ => return no_equal(Type::Any),
        })
    }

    /// `(to - from).days`, if both are dates.
    pub(super) fn days_between(&mut self, [to, from]: &[Expr; 2]) -> Native {
        let [to, from] = [self.term(to)?, self.term(from)?];
        if [&to, &from].iter().any(|day| *day.ty.required() != Type::Date) {
            return no_equal(Type::Any);
        }
        let [to, from] = [self.without_null(to), self.without_null(from)];
        let text = format!("{} - {}", to.within(Tightness::Sum), from.within(Tightness::Product));
        Ok(Term::new(text, Type::Int, Tightness::Sum).made_of([&to, &from]))
    }

    /// A list of TL. An undeclared one in DMN may hold structures, and so is left to FEEL.
    fn list(&mut self, expr: &Expr, element: &Type) -> Native {
        if !self.model.passes_null {
            self.settle(expr, &Type::set_of(element.clone()));
            self.guess(expr, &Type::set_of(Type::Unknown));
        }
        let term = self.term(expr)?;
        match term.ty.required() {
            Type::Set(_) => Ok(self.without_null(term)),
            Type::Unknown if !self.model.passes_null => Ok(term),
            _ => no_equal(Type::Any),
        }
    }

    /// Whether `list`, which is not `null`, has the item. That is never `null`.
    pub(super) fn membership(&self, item: &Term, list: &Term) -> Native {
        let element = list.ty.required().element().unwrap_or(&Type::Unknown);
        if common(element, &item.ty).is_none() || item.ty == Type::Null {
            return no_equal(Type::Bool);
        }
        let tested = item.within(Tightness::Sum);
        let text = format!("{tested} in {}", list.within(Tightness::Sum));
        let test = Term::condition(text, Tightness::Comparison);
        Ok(match (&item.ty, element) {
            (_, Type::Optional(_) | Type::Null) => test,
            (Type::Optional(_), _) => {
                Term::condition(format!("{tested} != null"), Tightness::Comparison).and(&test)
            }
            _ => test,
        })
    }
}
