//! `feel("…", a, b)`: a FEEL expression, and the names that it reads.

use tl_syntax::Span;

use super::{Lowerer, value::broken};
use crate::{
    Type, Value,
    any::FeelCode,
    ast,
    ir::{Expr, ExprKind},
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
        Expr::new(ExprKind::Feel(FeelCode::new(source.clone(), names), values), Type::Any, span)
    }
}
