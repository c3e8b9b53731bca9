//! Makes a value fit the type that its place needs.

use super::{Lowerer, value};
use crate::{
    Tuple, Type, Value, ast,
    ir::{Comparison, Expr, ExprKind},
    wording::without_commas,
};

/// The expression as a `ty`. It comes back as the error if it is none.
pub(super) fn convert(expr: Expr, ty: &Type) -> Result<Expr, Expr> {
    let span = expr.span;
    let wrap = |expr: Expr, ty: &Type| Expr::new(ExprKind::Convert(expr.into()), ty.clone(), span);
    if expr.ty == *ty || *ty == Type::Unknown {
        return Ok(expr);
    } else if expr.ty == Type::Unknown {
        let kind =
            if matches!(expr.kind, ExprKind::Undefined(_)) { expr.kind } else { ExprKind::Broken };
        return Ok(Expr::new(kind, ty.clone(), span));
    } else if !expr.ty.fits(ty) {
        return Err(expr);
    } else if let Some(value) = expr.constant().and_then(|value| value.widen(ty)) {
        return Ok(value::constant(value, ty.clone(), span));
    }
    let each = |parts: Vec<Expr>, types: &mut dyn Iterator<Item = &Type>| {
        parts
            .into_iter()
            .zip(types)
            .map(|(part, ty)| convert(part, ty).unwrap_or_else(|part| part))
            .collect()
    };
    Ok(match (expr.kind, ty, ty.element()) {
        (ExprKind::Tuple(parts), Type::Tuple(types), _) => {
            Expr::new(ExprKind::Tuple(each(parts, &mut types.iter())), ty.clone(), span)
        }
        (ExprKind::Set(parts), _, Some(element)) => {
            Expr::new(ExprKind::Set(each(parts, &mut std::iter::repeat(element))), ty.clone(), span)
        }
        (kind, ..) => {
            let expr = Expr::new(kind, expr.ty, span);
            let required = expr.ty.required().clone();
            let is_narrowed = required != expr.ty && !ty.holds_null() && required != *ty;
            wrap(if is_narrowed { wrap(expr, &required) } else { expr }, ty)
        }
    })
}

/// Converts to a type that is known to fit.
pub(super) fn widen(expr: Expr, ty: &Type) -> Expr {
    convert(expr, ty).unwrap_or_else(|expr| value::broken(expr.span))
}

/// The value without its `?`: at run time, `null` is then `bad-input`.
pub(super) fn required(expr: Expr) -> Expr {
    let ty = expr.ty.required().clone();
    widen(expr, &ty)
}

/// An operand of arithmetic: a `bool` counts as 1 or 0.
pub(super) fn numeric(expr: Expr) -> Expr {
    match expr.ty.required() {
        Type::Bool => widen(expr, &Type::Int),
        Type::Any => widen(expr, &Type::Decimal),
        Type::Null => required(widen(expr, &Type::Int.optional())),
        _ => required(expr),
    }
}

/// The type's name after `a` or `an`.
pub(super) fn described(ty: &Type) -> String {
    match ty {
        Type::Null => "nothing (`null`)".to_owned(),
        _ if matches!(ty.required(), Type::Int | Type::Any) => format!("an `{ty}`"),
        _ => format!("a `{}`", crate::wording::excerpt(&ty.to_string())),
    }
}

pub(super) fn fix(found: &Type, wanted: &Type) -> String {
    match (found.required(), wanted.required()) {
        (Type::Decimal, Type::Int) => {
            "round it with `floor` or `ceil`, or use a `decimal` here".to_owned()
        }
        (Type::Text, ty) if ty.is_calendar() => {
            format!("write a {ty} as `{ty}(\"{}\")`", ty.example().unwrap_or_default())
        }
        (Type::DateTime, ty @ (Type::Date | Type::Time)) => {
            format!("take that part of it: `{ty}(x)`")
        }
        (Type::Date, Type::DateTime) => {
            "give it a time of day: `datetime(x, time(\"00:00\"))`".to_owned()
        }
        (Type::Tuple(found), Type::Tuple(wanted))
            if let Some(help) = differing_field(found, wanted) =>
        {
            help
        }
        (Type::Text, Type::Char) => "write a char as `#A`".to_owned(),
        (Type::Text, Type::Int | Type::Decimal) => {
            "write a number without quotes, or read one with `decimal(t)`".to_owned()
        }
        (Type::Int | Type::Decimal | Type::Char, Type::Text) => {
            "write a text in quotes, `\"…\"`, or make one with `text(x)`".to_owned()
        }
        (Type::Int, Type::Bool) => "write `true` or `false`, or compare the number".to_owned(),
        (Type::Null, _) => format!("only an optional type, such as `{wanted}?`, holds `null`"),
        (found, wanted) if wanted.element() == Some(found) => {
            "put it in braces to make a set".to_owned()
        }
        _ => format!("give {} here, or change the declaration", described(wanted)),
    }
}

/// The first field in which two records differ.
fn differing_field(found: &Tuple<Type>, wanted: &Tuple<Type>) -> Option<String> {
    let (own_names, names) = (found.record_names()?, wanted.names()?);
    if let Some(extra) = own_names.iter().find(|name| wanted.position(name).is_none()) {
        return Some(format!("the field `{extra}` has no place here"));
    }
    names.iter().zip(wanted.iter()).find_map(|(name, ty)| match found.position(name) {
        None => Some(format!("the field `{name}` is missing")),
        Some(index) => (!found[index].fits(ty))
            .then(|| format!("the field `{name}` must be {}", described(ty))),
    })
}

impl<'a> Lowerer<'a> {
    /// Lowers `source` as a value of `ty`.
    pub(super) fn expr_of(&mut self, source: &'a ast::Expr, ty: &Type) -> Expr {
        let value = self.shaped_for(source, ty).value;
        self.coerce(value, source, ty)
    }

    /// Converts `value`, which was lowered from `source`, or reports it where it was written.
    pub(super) fn coerce(&mut self, value: Expr, source: &'a ast::Expr, ty: &Type) -> Expr {
        convert(value, ty).unwrap_or_else(|value| {
            self.report_unfit(&value.ty, source, &described(ty), fix(&value.ty, ty));
            Expr { ty: ty.clone(), ..value::broken(value.span) }
        })
    }

    pub(super) fn report_unfit(
        &mut self,
        found: &Type,
        source: &'a ast::Expr,
        wanted: &str,
        help: impl Into<String>,
    ) {
        self.peeled(source, |lowerer, source| {
            let text = lowerer.excerpt(source.span);
            let message = format!("`{text}` is {}, but {wanted} is needed here", described(found));
            // A cell counts as bracketed, which makes a tuple of `4,90`.
            let is_number = matches!(found, Type::Tuple(_))
                && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b',' | b'.' | b'-'));
            let help = if is_number { without_commas(&text) } else { help.into() };
            lowerer.mismatch(source.span, message, help);
        });
    }

    /// Lowers `source` as a condition: a number means "not 0".
    pub(super) fn condition(&mut self, source: &'a ast::Expr) -> Expr {
        let value = self.expr(source);
        if value.ty.required().is_number() {
            let value = required(value);
            let zero = widen(value::int(0, value.span), &value.ty);
            return match value.constant() {
                Some(number) => value::truth(Some(number) != zero.constant(), value.span),
                None => value::compare(Comparison::NotEqual, value, zero),
            };
        }
        convert(value, &Type::Bool).unwrap_or_else(|value| {
            self.report_unfit(&value.ty, source, "a condition", "compare it with something");
            Expr { ty: Type::Bool, ..value::broken(value.span) }
        })
    }

    /// The value of an int that is known before the run. A fault is reported.
    pub(super) fn constant_int(&mut self, source: &'a ast::Expr, what: &str) -> Option<i64> {
        let value = value::folded(self.expr_of(source, &Type::Int));
        if let Some(&Value::Int(number)) = value.constant() {
            return Some(number);
        }
        if value.kind != ExprKind::Broken && !self.mentions_placeholder(source) {
            self.mismatch(
                source.span,
                format!("{what} must be a constant"),
                "write a whole number",
            );
        }
        None
    }
}
