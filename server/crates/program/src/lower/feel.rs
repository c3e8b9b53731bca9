//! `feel("…", a, b)`: a FEEL expression, and the names that it reads.

use std::ops::Range;

use tl_feel::syntax::Name;
use tl_syntax::{Span, quote_name};

use super::{Lowerer, convert::widen, value::broken};
use crate::{
    Code, Type, Value,
    any::FeelCode,
    ast,
    ir::{Expr, ExprKind},
    suggest::closest,
};

impl<'a> Lowerer<'a> {
    /// Each argument after the code is a name, or `name: value`.
    pub(super) fn feel(&mut self, arguments: &'a [ast::Expr], at: Span) -> Expr {
        const FORM: &str =
            "write `feel(\"a + b\", a, b)`, or name a value: `feel(\"a + 1\", a: x * 2)`";
        let span = self.span(at);
        let source = arguments.first().map(|code| self.expr(code));
        let Some(Value::Text(source)) = source.as_ref().and_then(Expr::constant) else {
            self.mismatch(at, "`feel` needs its code as a constant text".to_owned(), FORM);
            return broken(span);
        };
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for argument in &arguments[1..] {
            let (name, value) = match (argument.as_named(), argument.name()) {
                (Some((name, value)), _) => (name.text, value),
                (None, Some(name)) => (name.into(), argument),
                (None, None) => {
                    let message = format!(
                        "`{}` has no name that the code could read",
                        self.excerpt(argument.span)
                    );
                    self.mismatch(argument.span, message, FORM);
                    return broken(span);
                }
            };
            names.push(name);
            values.push(self.expr(value));
        }
        match FeelCode::new(source.clone(), names) {
            Ok(code) => {
                self.report_undefined_in_feel(&code, arguments[0].span);
                let ty = code.ty().clone();
                widen(Expr::new(ExprKind::Feel(code, values), Type::Any, span), &ty)
            }
            Err(error) => {
                let code = if error.too_deep { Code::LimitExceeded } else { Code::SyntaxError };
                let place = self.within_literal(arguments[0].span, source, error.span.range());
                self.error(code, place, error.message, "the text is read as FEEL, not as TL");
                broken(span)
            }
        }
    }

    /// FEEL would take such a name for `null` without a word.
    fn report_undefined_in_feel(&mut self, code: &FeelCode, literal: Span) {
        const MOST: usize = 10;
        for Name { text, span } in code.undefined().iter().take(MOST) {
            let mut known = Vec::from_iter(code.names().iter().map(|name| &**name));
            if code.source()[span.end..].trim_start().starts_with('(') {
                known.extend(tl_feel::builtin_names().map(|name| name as &str));
            }
            let help = match closest(text, known.into_iter()) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("pass it after the text: `feel(\"…\", {})`", quote_name(text)),
            };
            let place = self.within_literal(literal, code.source(), span.range());
            let message = format!("the FEEL text reads `{text}`, which it is not given");
            self.error(Code::UndefinedName, place, message, help);
        }
    }

    /// The place of some bytes of `text`, if `literal` spells it out; or else all of `literal`.
    fn within_literal(&self, literal: Span, text: &str, bytes: Range<usize>) -> Span {
        let written = if self.is_own_text() { self.text(literal) } else { "" };
        let offset = |end: usize| {
            let quoted = Value::Text(text[..end].into()).to_string();
            let start = &quoted[..quoted.len() - 1];
            written.starts_with(start).then(|| literal.start + start.len() as u32)
        };
        let ends = offset(bytes.start).zip(offset(bytes.end));
        ends.map_or(literal, |(start, end)| Span { start, end })
    }
}
