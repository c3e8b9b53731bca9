//! What a finding says of a failure, and the fix that it offers.

use tl_engine::{ErrorCode, RunError};
use tl_program::{
    Code, Detail, Finding, Help, Severity, Value,
    ir::{Domain, Expr, ExprKind, Node, VariableId},
};
use tl_syntax::{Span, quote_name};

use super::Search;
use crate::{
    access,
    checks::{prose::shortened, spelling},
    symbolic::{Cause, Hazard},
};

/// How many further places a hint marks.
const MOST_MARKS: usize = 8;

pub(super) fn code_of(error: ErrorCode) -> Option<Code> {
    Some(match error {
        ErrorCode::DivisionByZero => Code::DivisionByZero,
        ErrorCode::OutOfDomain => Code::OutOfDomain,
        ErrorCode::IndexOutOfRange => Code::IndexOutOfRange,
        ErrorCode::BadInput => Code::BadInput,
        _ => return None,
    })
}

impl<'s> Search<'s> {
    pub(super) fn warning(
        &self,
        hazard: &Hazard,
        arguments: &[Value],
        error: &RunError,
    ) -> Finding {
        let detail = self.shown_by(arguments);
        let mut finding = self.about(hazard, error.code, "can", detail);
        error
            .message
            .split(", in rule `")
            .next()
            .unwrap_or_default()
            .clone_into(&mut finding.place.message);
        finding
    }

    /// For a failure that is neither refuted nor shown, and others like it.
    pub(super) fn hint(&self, hazard: &Hazard, others: &[&Hazard]) -> Finding {
        let detail = Detail { certain: Some(false), ..Detail::default() };
        let mut finding = self.about(hazard, hazard.code, "may", detail);
        finding.severity = Severity::Hint;
        let why = if hazard.follows_loop {
            "loops are not followed"
        } else {
            "it depends on a value that is not known exactly"
        };
        finding.message += &format!(": no run shows it, but {why}");
        if !others.is_empty() {
            finding.message += &format!("; the same goes for {} more", others.len());
        }
        let item = self.space.routine_id.item;
        let mark = |finding: Finding, other: &&Hazard| {
            finding.with_related(item.at(blamed(other)), format!("{} is not ruled out", other.code))
        };
        others.iter().take(MOST_MARKS).fold(finding, mark)
    }

    fn about(&self, hazard: &Hazard, error: ErrorCode, can: &str, mut detail: Detail) -> Finding {
        let (routine, program) = (self.space.routine(), self.space.program);
        let quoted = |span| match self.text(hazard, span) {
            Some(text) => format!("`{}`", shortened(text)),
            None => "a value".to_owned(),
        };
        let own = quoted(hazard.span);
        let what = match hazard.cause {
            Cause::Divisor(span) if self.text(hazard, span).is_some() => {
                format!("the divisor {} {can} be zero", quoted(span))
            }
            Cause::Divisor(_) => format!("a divisor {can} be zero"),
            Cause::Null => format!("{own} {can} be null where a value is needed"),
            Cause::Conversion => format!("{own} {can} be of another type than is needed"),
            Cause::Index => format!("an index {can} lie outside its set"),
            Cause::Assignment(id) => {
                format!("`{}` {can} get a value outside its domain", self.space.variable(id).name)
            }
            Cause::Output(id) => {
                format!("`{}` {can} be left outside its domain", routine.local(id).name)
            }
            Cause::Argument(callee, index, _) => {
                let callee = program.routine(callee);
                format!(
                    "{own} {can} lie outside the domain of `{}` of `{}`",
                    callee.locals[index].name, callee.name
                )
            }
            Cause::Requirement(callee) => format!(
                "the arguments {can} break a `require` of `{}`",
                program.routine(callee).name
            ),
            Cause::Builtin(builtin) => format!("`{}` {can} fail on its arguments", builtin.name()),
            Cause::Pattern => format!("{own} {can} be no regular expression"),
            Cause::Power
            | Cause::Recursion
            | Cause::NoResult
            | Cause::Selection
            | Cause::Elsewhere => {
                format!("{own} {can} fail with {error}")
            }
        };
        let rule = hazard.rule.as_ref().map(|(name, _)| name.to_string());
        let place = rule.as_ref().map(|rule| format!("rule `{rule}` of ")).unwrap_or_default();
        let (help, requirement) = self.fix(hazard);
        (detail.rules, detail.requirement) = (Vec::from_iter(rule), requirement);
        let message = format!("{what}, in {place}`{}`", routine.name);
        self.finding(code_of(error).unwrap_or(Code::BadInput), blamed(hazard), message, detail)
            .with_help(help)
    }

    /// The text of a part of the hazard's expression, unless a phrase or a stub has put it together.
    fn text(&self, hazard: &Hazard, span: Span) -> Option<&'s str> {
        let uses = &self.space.program.unit(self.space.routine_id.item).index.phrase_uses;
        let is_expanded = hazard.cause != Cause::Null && uses.iter().any(|used| used.span == span);
        Some(self.space.text(span))
            .filter(|text| !is_expanded && !text.is_empty() && !text.contains(['|', '\n']))
    }

    /// The outermost expression that is written just there.
    fn expression(&self, span: Span) -> Option<&'s Expr> {
        let mut found = None;
        access::walk_varying(self.space.routine(), &mut |node| match node {
            Node::Expr(expr) if expr.span == span => found = found.or(Some(expr)),
            _ => {}
        });
        found
    }

    /// The help, and the condition of a `require` that would rule the failure out.
    fn fix(&self, hazard: &Hazard) -> (Help, Option<String>) {
        let (routine, program) = (self.space.routine(), self.space.program);
        let is_input = |id: &VariableId| matches!(id, VariableId::Local(id) if (id.0 as usize) < routine.parameter_count);
        let require = |span: Span, test: &str| {
            let (expr, text) = self.expression(span).zip(self.text(hazard, span))?;
            let reads = access::reads(program, Node::Expr(expr));
            (!reads.is_empty() && reads.iter().all(is_input)).then(|| format!("{text} {test}"))
        };
        let or_require = |advice: String, condition: Option<String>| match &condition {
            Some(own) => (
                format!(
                    "{advice}; or rule such inputs out, by their domains or with `require {}`",
                    shortened(own)
                )
                .into(),
                condition,
            ),
            None => (advice.into(), None),
        };
        let outside = |span, domain: Option<&Domain>, assigned: Option<&Value>| {
            let Some(domain) = domain else {
                return ("fix the value, or widen the domain".into(), None);
            };
            if let Some(nearest) = assigned.and_then(|value| spelling::nearest_in(domain, value)) {
                return (format!("did you mean {nearest}?").into(), None);
            }
            let test = match domain.to_string() {
                _ if !matches!(domain, Domain::Test(_)) => None,
                own if own.starts_with(['<', '>', '!']) || own.starts_with("in ") => Some(own),
                own if own.starts_with('{') || own.contains("..") => Some(format!("in {own}")),
                _ => None,
            };
            let advice = "fix the value, or widen its domain".to_owned();
            or_require(advice, test.and_then(|test| require(span, &test)))
        };
        match hazard.cause {
            Cause::Divisor(span) => {
                or_require("give zero a case of its own".into(), require(span, "!= 0"))
            }
            Cause::Null => {
                let Some((expr, text)) =
                    self.expression(hazard.span).zip(self.text(hazard, hazard.span))
                else {
                    return ("test for `null` first, or give a default with `??`".into(), None);
                };
                let default = format!("({text} ?? {})", expr.ty.required().zero());
                let condition = require(hazard.span, "!= null");
                let required = condition
                    .as_ref()
                    .map(|own| format!(", add `require {}`", shortened(own)))
                    .unwrap_or_default();
                let text = format!(
                    "test for `null` first{required}, or give a default: `{}`",
                    shortened(&default)
                );
                (
                    Help {
                        text,
                        suggestions: Vec::from_iter(
                            (blamed(hazard) == hazard.span).then_some(default),
                        ),
                    },
                    condition,
                )
            }
            Cause::Argument(callee, index, _) => {
                let constant = self.expression(hazard.span).and_then(Expr::constant);
                outside(
                    hazard.span,
                    program.routine(callee).locals[index].domain.as_deref(),
                    constant,
                )
            }
            Cause::Assignment(id) => {
                let value = self.assigned_value(hazard);
                outside(
                    value.map_or(hazard.span, |own| own.span),
                    self.space.variable(id).domain.as_deref(),
                    value.and_then(Expr::constant),
                )
            }
            Cause::Requirement(callee) => {
                let name = quote_name(&program.routine(callee).name);
                (format!("test for that before the call, or give this routine the `require` that `{name}` has").into(), None)
            }
            Cause::Index
            | Cause::Builtin(tl_program::ir::Builtin::Least | tl_program::ir::Builtin::Greatest) => {
                ("test the `card` of the set first, or state it in a `require`".into(), None)
            }
            _ => (
                "test for that case first, or rule it out with a domain or a `require`".into(),
                None,
            ),
        }
    }

    fn assigned_value(&self, hazard: &Hazard) -> Option<&'s Expr> {
        let mut found = None;
        access::walk_varying(self.space.routine(), &mut |node| {
            if let Node::Stmt(stmt) = node
                && let tl_program::ir::StmtKind::Assign(_, value) = &stmt.kind
                && stmt.span == hazard.span
                && hazard.rule.as_ref().is_none_or(|(_, cell)| cell.contains(value.span))
                && !matches!(value.kind, ExprKind::Block(..))
            {
                found = found.or(Some(value));
            }
        });
        found
    }
}

/// The hazard's own place; or its rule's cell, where it lies partly in the stub.
fn blamed(hazard: &Hazard) -> Span {
    hazard
        .rule
        .as_ref()
        .map(|(_, cell)| *cell)
        .filter(|cell| !cell.contains(hazard.span))
        .unwrap_or(hazard.span)
}
