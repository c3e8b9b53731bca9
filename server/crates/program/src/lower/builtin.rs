//! Calls of the built-in functions. Most are typed by their rows in [`Builtin`]; the rest, whose
//! types depend on their arguments, have their rules here.

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{convert, described, fix, numeric, required, widen},
    draft::settle,
    value::{self, broken},
};
use crate::{
    Code, Type, ast,
    ir::{Builtin, Expr, ExprKind},
    vocabulary::{self, Function},
    wording::counted,
};

impl<'a> Lowerer<'a> {
    /// `None` if no built-in function has this name.
    pub(super) fn builtin(
        &mut self,
        name: &str,
        arguments: &'a [ast::Expr],
        at: Span,
    ) -> Option<Expr> {
        match name {
            "feel" => return Some(self.feel(arguments, at)),
            "try" => return Some(self.tried_call(arguments, at)),
            _ => {}
        }
        Builtin::named(name).next()?;
        let sources = self.without_names(name, arguments);
        let value = sources.and_then(|sources| self.builtin_call(name, &sources, at));
        Some(value.unwrap_or(broken(self.span(at))))
    }

    fn builtin_call(&mut self, name: &str, sources: &[&'a ast::Expr], at: Span) -> Option<Expr> {
        let span = self.span(at);
        let call =
            |builtin, operands, ty| Expr::new(ExprKind::Builtin(builtin, operands), ty, span);
        match (name, sources) {
            ("abs", [x]) => self.number(x).map(|x| call(Builtin::Abs, vec![x.clone()], x.ty)),
            ("floor" | "ceil", [x]) => self.number(x).map(|x| match (&x.ty, name) {
                (Type::Int, _) => x,
                (_, "floor") => call(Builtin::Floor, vec![x], Type::Int),
                _ => call(Builtin::Ceil, vec![x], Type::Int),
            }),
            ("decimal", [source]) => match settle(self.expr(source), &Type::Decimal) {
                text if *text.ty.required() == Type::Text => self.worked_out(
                    call(Builtin::ParseDecimal, vec![required(text)], Type::Decimal),
                    at,
                ),
                x => self.as_number(x, source).map(|x| widen(x, &Type::Decimal)),
            },
            ("text", [source]) => self.as_text(source, at),
            ("min", [_, _, ..]) => self.extreme(Builtin::Min, sources, span),
            ("max", [_, _, ..]) => self.extreme(Builtin::Max, sources, span),
            ("min", [set]) => self.of_set(Builtin::Least, set, span),
            ("max", [set]) => self.of_set(Builtin::Greatest, set, span),
            ("sum", [set]) => self.of_set(Builtin::Sum, set, span),
            ("sort", [set]) => self.of_set(Builtin::Sort, set, span),
            ("repeated", [element, count]) => {
                let (element, count) = (self.expr(element), self.expr_of(count, &Type::Int));
                let ty = Type::set_of(element.ty.clone());
                Some(call(Builtin::Repeat, vec![element, count], ty))
            }
            _ => self.by_signature(name, sources, at),
        }
    }

    /// An argument of a built-in function may have its name, if it stands in its place.
    fn without_names(
        &mut self,
        function: &str,
        arguments: &'a [ast::Expr],
    ) -> Option<Vec<&'a ast::Expr>> {
        let mut sources = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let Some((name, value)) = argument.as_named() else {
                sources.push(argument);
                continue;
            };
            if !vocabulary::overloads(function)
                .any(|it| it.parameters.get(index) == Some(&&*name.text))
            {
                let message = format!("`{function}` takes no `{}` here", name.text);
                self.error(
                    Code::UndefinedName,
                    name.span,
                    message,
                    usage(vocabulary::overloads(function), function),
                );
                return None;
            }
            sources.push(value);
        }
        Some(sources)
    }

    fn by_signature(&mut self, name: &str, sources: &[&'a ast::Expr], at: Span) -> Option<Expr> {
        let span = self.span(at);
        let takes = |builtin: Builtin| {
            let (parameters, result) = builtin.signature()?;
            let least = parameters.len() - usize::from(builtin.default_argument().is_some());
            (least..=parameters.len())
                .contains(&sources.len())
                .then_some((builtin, parameters, result))
        };
        let mut candidates: Vec<_> = Builtin::named(name).filter_map(takes).collect();
        let Some((_, first_types, _)) = candidates.first() else {
            self.wrong_arguments(name, vocabulary::overloads(name), sources.len(), at);
            return None;
        };
        let lower = |(&source, ty)| settle(self.shaped_for(source, ty).value, ty);
        let values: Vec<_> = sources.iter().zip(first_types).map(lower).collect();
        let fitting = candidates.iter().position(|(_, types, _)| values[0].ty.fits(&types[0]));
        let (builtin, types, result) = candidates.swap_remove(fitting.unwrap_or(0));

        let mut operands = Vec::new();
        for ((value, source), ty) in values.into_iter().zip(sources).zip(&types) {
            let value = if types.len() == 1 { part_of_moment(value, ty) } else { value };
            let value = convert(value, ty).or_else(|value| self.read_as(value, source, ty));
            operands.push(value.unwrap_or_else(|value| self.coerce(value, source, ty)));
        }
        let left_out = builtin.default_argument().filter(|_| operands.len() < types.len());
        operands.extend(left_out.map(|default| value::int(default, span)));
        let call = Expr::new(ExprKind::Builtin(builtin, operands), result, span);
        match builtin {
            // These two have always failed only in a run.
            Builtin::Round | Builtin::Subscript => Some(call),
            _ => self.worked_out(call, if sources.len() == 1 { sources[0].span } else { at }),
        }
    }

    /// A call on constants is a constant, and one that fails is an error.
    fn worked_out(&mut self, call: Expr, at: Span) -> Option<Expr> {
        let ExprKind::Builtin(builtin, operands) = &call.kind else { return Some(call) };
        let constants: Option<Vec<_>> = operands.iter().map(|it| it.constant().cloned()).collect();
        match constants.map(|constants| builtin.apply(&constants, &call.ty)) {
            None => Some(call),
            Some(Ok(value)) => Some(value::constant(value, call.ty, call.span)),
            Some(Err(fault)) => {
                let help = match (builtin, &call.ty) {
                    (Builtin::Date, _) => {
                        "write a day that exists, as year-month-day: \"2026-01-31\""
                    }
                    (Builtin::MakeDate, _) => {
                        "give the year, the month and the day of a day that exists"
                    }
                    (_, Type::Time | Type::DateTime) => {
                        "write two digits each, from 00:00:00 to 23:59:59, and no zone"
                    }
                    _ => "change the value",
                };
                self.report_fault(fault, at, help);
                None
            }
        }
    }

    pub(super) fn wrong_arguments<'f>(
        &mut self,
        name: &str,
        ways: impl Iterator<Item = &'f Function>,
        count: usize,
        at: Span,
    ) {
        let message = format!("`{name}` does not take {}", counted(count, "argument"));
        self.mismatch(at, message, usage(ways, name));
    }

    fn as_text(&mut self, source: &'a ast::Expr, at: Span) -> Option<Expr> {
        let x = required(settle(self.expr(source), &Type::Text));
        match &x.ty {
            Type::Unknown => None,
            Type::Text | Type::Any => Some(widen(x, &Type::Text)),
            Type::Tuple(_) | Type::Set(_) | Type::Null => {
                self.report_unfit(
                    &x.ty,
                    source,
                    "a single value",
                    "join the texts of its parts with `+`",
                );
                None
            }
            _ => self.worked_out(
                Expr::new(ExprKind::Builtin(Builtin::Text, vec![x]), Type::Text, self.span(at)),
                at,
            ),
        }
    }

    /// `sum`, `min`, `max` or `sort` of a set.
    fn of_set(&mut self, builtin: Builtin, source: &'a ast::Expr, span: Span) -> Option<Expr> {
        let set = self.expr(source);
        let set = self.as_set(set, source)?;
        let element = match set.ty.element()? {
            Type::Bool if builtin == Builtin::Sum => Type::Int,
            element => element.clone(),
        };
        let (is_fit, wanted) = match builtin {
            Builtin::Sum => (element.required().is_number(), "a set of numbers"),
            _ => (element.is_ordered(), "a set of values that have an order"),
        };
        if !is_fit || element.holds_null() {
            let help = match element.required() {
                _ if is_fit => "leave out or replace the `null`s: `{x ?? 0 for x in S}`".to_owned(),
                Type::Tuple(_) => "pick a field first: `{x.price for x in S}`".to_owned(),
                found => fix(found, &Type::Decimal),
            };
            self.report_unfit(&set.ty, source, wanted, help);
            return None;
        }
        let set = widen(set, &Type::set_of(element.clone()));
        let ty = if builtin == Builtin::Sort { set.ty.clone() } else { element };
        Some(Expr::new(ExprKind::Builtin(builtin, vec![set]), ty, span))
    }

    fn extreme(&mut self, builtin: Builtin, sources: &[&'a ast::Expr], span: Span) -> Option<Expr> {
        let values: Vec<_> = sources
            .iter()
            .map(|source| numeric(settle(self.expr(source), &Type::Decimal)))
            .collect();
        let mut ty = Type::Unknown;
        for (value, source) in values.iter().zip(sources) {
            let Some(joined) = ty.join(&value.ty).filter(Type::is_ordered) else {
                let wanted =
                    if ty == Type::Unknown { "a number".to_owned() } else { described(&ty) };
                self.report_unfit(
                    &value.ty,
                    source,
                    &wanted,
                    "compare numbers, chars, texts or dates, all of one type",
                );
                return None;
            };
            ty = joined;
        }
        let pair = |a, b| Expr::new(ExprKind::Builtin(builtin, vec![a, b]), ty.clone(), span);
        // Halving keeps the tree shallow, however many there are.
        let mut values: Vec<_> = values.into_iter().map(|value| widen(value, &ty)).collect();
        while values.len() > 1 {
            let mut rest = values.into_iter();
            values =
                std::iter::from_fn(|| rest.next().map(|a| rest.next().into_iter().fold(a, pair)))
                    .collect();
        }
        values.pop().filter(|_| ty != Type::Unknown)
    }
}

/// `year(moment)` is `year(date(moment))`, and `hour(moment)` is `hour(time(moment))`.
fn part_of_moment(value: Expr, wanted: &Type) -> Expr {
    let builtin = match (value.ty.required(), wanted) {
        (Type::DateTime, Type::Date) => Builtin::DateOf,
        (Type::DateTime, Type::Time) => Builtin::TimeOf,
        _ => return value,
    };
    let span = value.span;
    value::folded(Expr::new(
        ExprKind::Builtin(builtin, vec![required(value)]),
        wanted.clone(),
        span,
    ))
}

fn usage<'f>(ways: impl Iterator<Item = &'f Function>, name: &str) -> String {
    let ways: Vec<_> = ways.map(|way| format!("`{name}({})`", way.parameters.join(", "))).collect();
    format!("write {}", ways.join(" or "))
}
