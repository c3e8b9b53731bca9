//! What reads as TL, but hardly means what its writer meant. Each check reports, and says if it did.

use std::sync::Arc;

use rust_decimal::Decimal;
use tl_syntax::{Span, Symbol};

use super::{Lowerer, expr::ShapedValue, frame::Binding, value::broken};
use crate::{
    Code, Help, SymbolKind, Type, Value,
    ast::{self, ExprKind as Syntax, Unary},
    shape::Shape,
    vocabulary::limited_entry,
};

impl<'a> Lowerer<'a> {
    /// Lowers what should be a `ty`. Where that is a text, an undefined name lacks its quotes.
    pub(super) fn shaped_for(&mut self, source: &'a ast::Expr, ty: &Type) -> ShapedValue {
        if self.reports_mark_as_value(source, ty) {
            return broken(self.span(source.span)).into();
        }
        let is_bare = |name: &&str| {
            *ty.required() == Type::Text
                && !self.mode.allows_undefined
                && *name != "ascend"
                && self.resolve(name).is_none()
        };
        let Some(name) = source.name().filter(is_bare) else {
            if let Some(literal) = self.literal_for(source, ty) {
                return literal.into();
            }
            let ShapedValue { value, shape } = self.shaped(source);
            let found = value.ty.clone();
            let value = self.rearranged(value, ty);
            return ShapedValue { shape: shape.filter(|_| value.ty == found), value };
        };
        let quoted = Value::Text(name.into()).to_string();
        let mut help = Help::from(format!("for the text, write `{quoted}`"));
        help.suggestions.push(quoted);
        if let Some(other) = self.likely_meaning(name) {
            help.text = format!("{}; otherwise, {}", help.text, other.text);
            help.suggestions.extend(other.suggestions);
        }
        self.text_error(Code::UndefinedName, source.span, format!("`{name}` is not defined"), help);
        broken(self.span(source.span)).into()
    }

    /// `Y` or `X` under `refer =`. Those are marks only under a condition or a whole statement.
    fn reports_mark_as_value(&mut self, source: &ast::Expr, ty: &Type) -> bool {
        let Some(name) =
            source.name().filter(|_| *ty.required() == Type::Bool && !self.mode.allows_undefined)
        else {
            return false;
        };
        let flag = limited_entry(name).or(name
            .eq_ignore_ascii_case("x")
            .then_some(true)
            .filter(|_| self.mode.cell == Some(source.span)));
        let Some(flag) = flag.filter(|_| self.resolve(name).is_none()) else { return false };
        let help = Help {
            text: format!("write `{flag}`: `Y` and `N` stand only under a condition"),
            suggestions: vec![flag.to_string()],
        };
        self.text_error(Code::UndefinedName, source.span, format!("`{name}` is not defined"), help);
        true
    }

    /// `else => S`, as the last arm of a conditional.
    pub(super) fn reports_else_arm(&mut self, condition: &ast::Expr) -> bool {
        let is_else = |name: &&str| {
            matches!(*name, "else" | "otherwise" | "default" | "_") && self.resolve(name).is_none()
        };
        let Some(name) = condition.name().filter(is_else).filter(|_| !self.mode.allows_undefined)
        else {
            return false;
        };
        let help = format!(
            "remove `{name}`: the last arm has no condition, as in `[a > 1 => x = 1, => x = 2]`"
        );
        self.text_error(
            Code::UndefinedName,
            condition.span,
            format!("`{name}` is not defined"),
            help,
        );
        true
    }

    /// `(i in 1..n) S`
    pub(super) fn reports_loop_over_range(
        &mut self,
        variable: &ast::Expr,
        set: &ast::Expr,
    ) -> bool {
        let Syntax::Range(bounds, _) = &set.kind else { return false };
        let [name, range, from, to] =
            [variable, set, &bounds[0], &bounds[1]].map(|it| self.excerpt(it.span));
        let message = format!("a loop with `in` goes through a set, and `{range}` is a range");
        self.text_error(
            Code::SyntaxError,
            set.span,
            message,
            format!("to count, write `({name} = {from}, {to})`"),
        );
        true
    }

    /// The test `18-64`, which would ask for -46.
    pub(super) fn reports_dashed_range(&mut self, test: &ast::Expr) -> bool {
        let Syntax::Binary(Symbol::Minus, sides) = &test.kind else { return false };
        let mut bounds = sides.each_ref().map(|side| (number(side), side.span));
        if bounds.iter().any(|(number, _)| number.is_none())
            || self
                .text(Span { start: sides[0].span.end, end: sides[1].span.start })
                .contains(char::is_whitespace)
        {
            return false;
        }
        let [left, right] = bounds.map(|(_, span)| self.text(span));
        bounds.sort();
        let [low, high] = bounds.map(|(_, span)| self.text(span));
        let message = format!("`{left}-{right}` is a subtraction, not a range");
        let help = format!("write `{low}..{high}`; to subtract, write `{left} - {right}`");
        self.text_error(Code::SyntaxError, test.span, message, help);
        true
    }

    /// Whether the first of a row's cells that can only mean yes or no is in capitals.
    pub(super) fn are_marks_capital(&self, cells: &[ast::Expr]) -> Option<bool> {
        let mut names = cells.iter().filter_map(ast::Expr::name);
        names
            .find(|name| limited_entry(name).is_some() && self.resolve(name).is_none())
            .map(is_capital)
    }

    /// The cell `y` under a number, where an output has that name; or any variable, beside marks
    /// of the same case.
    pub(super) fn reports_mark_or_variable(
        &mut self,
        cell: &'a ast::Expr,
        are_marks_capital: Option<bool>,
    ) -> bool {
        let Some(name) = cell.name().filter(|name| limited_entry(name).is_some()) else {
            return false;
        };
        let is_output = matches!(self.binding(name), Some(Binding::Variable(declared)) if declared.kind == SymbolKind::Output);
        let is_unclear = is_output
            || are_marks_capital == Some(is_capital(name)) && self.resolve(name).is_some();
        if !is_unclear || self.text(cell.span).starts_with('`') {
            return false;
        }
        self.expr(cell);
        let (word, test) =
            if limited_entry(name) == Some(true) { ("yes", "!= 0") } else { ("no", "0") };
        let other = if is_output { "output" } else { "variable" };
        let message = format!("`{name}` can be read as \"{word}\" or as the {other} `{name}`");
        let help =
            format!("write `{test}` for \"{word}\", or `= {name}` to compare with the {other}");
        self.text_error(Code::AmbiguousPhrase, cell.span, message, help);
        true
    }

    /// The argument `years = 3`, which would be a comparison. A parameter that takes a `bool` may
    /// well be given one, if the caller has a variable of that name.
    pub(super) fn reports_named_argument(
        &mut self,
        argument: &'a ast::Expr,
        parameters: &[(Arc<str>, Arc<Shape>)],
    ) -> bool {
        let Syntax::Binary(Symbol::Equal, sides) = &argument.kind else {
            return false;
        };
        let named = parameters.iter().find(|(name, _)| sides[0].name() == Some(name));
        let Some((name, shape)) = named else { return false };
        let may_compare = self.mode.allows_undefined || self.resolve(name).is_some();
        if may_compare && *shape.ty.required() == Type::Bool {
            return false;
        }
        self.expr(&sides[1]);
        let message = format!("`=` compares, and does not name the argument `{name}`");
        let help = format!("write `{name}: {}`", self.excerpt(sides[1].span));
        self.text_error(Code::SyntaxError, argument.span, message, help);
        true
    }
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn number(source: &ast::Expr) -> Option<Decimal> {
    match &source.kind {
        Syntax::Literal(Value::Int(number)) => Some((*number).into()),
        Syntax::Literal(Value::Decimal(number)) => Some(*number),
        Syntax::Unary(Unary::Negate, operand) => number(operand).map(|number| -number),
        _ => None,
    }
}
