//! Statements, labels and jumps.

use std::mem;

use tl_syntax::Span;

use super::{
    Lowerer,
    frame::{Binding, Nesting},
    value,
};
use crate::{
    Code, Help, LabelId, SymbolKind, Type, Value,
    ast::{self, ExprKind as Syntax, Name, StmtKind as Written},
    ir::{Expr, ExprKind, Stmt, StmtKind},
    suggest::closest,
};

impl<'a> Lowerer<'a> {
    pub(super) fn statements(&mut self, mut sources: &'a [ast::Stmt]) -> Vec<Stmt> {
        let mut all = Vec::with_capacity(sources.len());
        while let Some(source) = sources.first() {
            let lowered = self.prepared(&mut all, |lowerer| {
                lowerer.step(source.span, |lowerer| {
                    lowerer.branching(sources).unwrap_or_else(|| (lowerer.nested(source), 1))
                })
            });
            let Some((statements, count)) = lowered else {
                all.push(Stmt::new(StmtKind::Broken, self.span(source.span)));
                break;
            };
            all.extend(statements);
            sources = &sources[count..];
        }
        all
    }

    /// Runs `lower`, and adds to `before` what must run before its result.
    pub(super) fn prepared<T>(
        &mut self,
        before: &mut Vec<Stmt>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = mem::take(&mut self.preparations);
        let result = lower(self);
        for preparation in mem::replace(&mut self.preparations, outer) {
            if before.last() != Some(&preparation) {
                before.push(preparation);
            }
        }
        result
    }

    /// Lowers a statement, and counts it against `nesting` if it holds others. Each text counts by
    /// itself, as its reader sees it. Brackets were counted when it was parsed.
    fn nested(&mut self, source: &'a ast::Stmt) -> Vec<Stmt> {
        let alternative = match &source.kind {
            Written::Conditional(_) | Written::Count(..) | Written::Each(..) => None,
            Written::Phrase(used) => {
                let mut bodies = used.arguments.iter().filter_map(ast::Argument::statements);
                if bodies.next().is_none() {
                    return self.statement(source);
                }
                bodies.next_back().filter(|body| body.len() == 1).and_then(<[_]>::first)
            }
            _ => return self.statement(source),
        };
        let (outer, limit) = (self.here().nesting, self.world.limits.nesting);
        let is_chained = matches!(source.kind, Written::Phrase(_))
            && outer.alternative.is_some_and(|other| std::ptr::eq(other, source));
        let depth = outer.depth + usize::from(!is_chained);
        if depth > limit {
            self.exhaust(source.span, format!("statements nest more than {limit} deep"), "nesting");
        }
        self.here_mut().nesting = Nesting { depth, alternative };
        let statements = self.statement(source);
        self.here_mut().nesting = outer;
        statements
    }

    fn statement(&mut self, source: &'a ast::Stmt) -> Vec<Stmt> {
        let (at, span) = (source.span, self.span(source.span));
        let kind = match &source.kind {
            Written::Assign(edit, sides) => return self.edit(*edit, &sides[0], &sides[1], at),
            Written::Compound(statements) => return self.statements(statements),
            Written::Conditional(arms) => return self.conditional(arms),
            Written::Count(header, body) => self.counted_loop(header, body),
            Written::Each(header, body) => return self.element_loop(header, body, span),
            Written::Label(name) => self.own_label(name).map_or(StmtKind::Broken, StmtKind::Label),
            Written::Goto(label) => self.goto(label),
            Written::Declare(index) => return self.pass_declaration(*index),
            Written::Evaluate(call) => return self.call_statement(call),
            Written::Phrase(used) => {
                let expansion = self.phrase(used).value;
                return self.evaluated(expansion);
            }
            Written::Grid(grid) => StmtKind::Grid(self.grid(grid, at).into()),
            Written::Return if self.owner != 0 => {
                let message =
                    "a recursive phrase cannot `return` from the routine that uses it".to_owned();
                self.error(Code::SyntaxError, at, message, "write `ascend` to end the phrase");
                StmtKind::Broken
            }
            Written::Return => StmtKind::Return,
            Written::Stop => StmtKind::Stop,
            Written::Require(condition) if self.mode.is_prologue && self.here().is_routine => {
                StmtKind::Require(self.condition(condition))
            }
            Written::Require(condition) => {
                self.condition(condition);
                let message =
                    "`require` stands only at the top of a table or a procedure".to_owned();
                self.text_error(
                    Code::SyntaxError,
                    at,
                    message,
                    "move it above the first statement or grid",
                );
                StmtKind::Broken
            }
            Written::Expect(condition) => StmtKind::Expect(self.condition(condition)),
            Written::Unfinished => StmtKind::Unfinished,
            Written::Broken => StmtKind::Broken,
        };
        vec![Stmt::new(kind, span)]
    }

    fn call_statement(&mut self, source: &'a ast::Expr) -> Vec<Stmt> {
        let value = self.apply_as_statement(source).unwrap_or_else(|| self.expr(source));
        let may_act = matches!(value.kind, ExprKind::Call(_) | ExprKind::Block(..))
            || value.ty == Type::Unknown;
        if !may_act && !matches!(source.kind, Syntax::Phrase(_)) {
            let message = format!(
                "`{}` is a value, and does nothing as a statement",
                self.excerpt(source.span)
            );
            self.error(
                Code::SyntaxError,
                source.span,
                message,
                match source.name().and_then(|name| self.binding(name)) {
                    Some(Binding::Argument(_)) => "for a value, write `result(…)`; to take a statement, give the parameter that class: `χ ,statement`",
_ if self.here().definition.is_some() => "to give the phrase this value, write `result(…)` around it",
                    _ => "assign it, as in `name = value`, or `write` it",
                },
            );
            return vec![Stmt::new(StmtKind::Broken, value.span)];
        }
        self.evaluated(value)
    }

    /// The statements that evaluate `value` for its effects.
    pub(super) fn evaluated(&self, value: Expr) -> Vec<Stmt> {
        let span = value.span;
        match value.kind {
            ExprKind::Block(statements, value) if value.constant().is_some() => statements,
            ExprKind::Broken => vec![Stmt::new(StmtKind::Broken, span)],
            ExprKind::Undefined(_) => {
                vec![Stmt::new(StmtKind::Evaluate(Expr { ty: Type::Null, ..value }), span)]
            }
            _ => vec![Stmt::new(StmtKind::Evaluate(value), span)],
        }
    }

    fn conditional(&mut self, arms: &'a [(Option<ast::Expr>, Vec<ast::Stmt>)]) -> Vec<Stmt> {
        let Some(((condition, body), rest)) = arms.split_first() else { return Vec::new() };
        let Some(condition) = condition else { return self.statements(body) };
        if self.reports_else_arm(condition) {
            self.statements(body);
            return vec![Stmt::new(StmtKind::Broken, self.span(condition.span))];
        }
        let lowered = self.step(condition.span, |lowerer| {
            lowerer.choice(
                condition,
                true,
                |lowerer| lowerer.statements(body),
                |lowerer| {
                    let mut before = Vec::new();
                    let rest = lowerer.prepared(&mut before, |lowerer| lowerer.conditional(rest));
                    before.into_iter().chain(rest).collect()
                },
            )
        });
        lowered.unwrap_or_default()
    }

    /// Runs `then` if the condition comes out as `wanted`. A branch that `MEMBER` rules out is not
    /// lowered, so that it may hold what would not fit the argument's type.
    pub(super) fn choice(
        &mut self,
        source: &'a ast::Expr,
        wanted: bool,
        then: impl FnOnce(&mut Self) -> Vec<Stmt>,
        otherwise: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) -> Vec<Stmt> {
        let asked_before = self.membership_count;
        let condition = self.condition(source);
        let condition = if wanted { condition } else { value::not(condition) };
        match (condition.constant(), self.membership_count > asked_before) {
            (Some(Value::Bool(true)), true) => then(self),
            (Some(_), true) => otherwise(self),
            _ => vec![value::when(condition, then(self), otherwise(self))],
        }
    }

    /// Makes the labels of the current frame's body.
    pub(super) fn declare_labels(&mut self) {
        let (body, is_hidden) = (self.here().body, !self.here().is_routine);
        for name in &body.labels {
            let label = self.add_label(name.text.clone(), self.span(name.span), is_hidden);
            let first = *self.here_mut().labels.entry(name.text.clone()).or_insert(label);
            if first == label {
                self.define(SymbolKind::Label, name, name.span);
            } else {
                self.duplicate("label", name, self.labels[first.0 as usize].span);
            }
        }
    }

    /// The label that `name` defines; `None` for a second of that name.
    pub(super) fn own_label(&self, name: &Name) -> Option<LabelId> {
        let label = *self.frame_at(self.body_frame(self.frame)).labels.get(&name.text)?;
        let is_first = !self.is_own_text() || self.labels[label.0 as usize].span == name.span;
        is_first.then_some(label)
    }

    pub(super) fn goto(&mut self, source: &'a ast::Expr) -> StmtKind {
        self.peeled(source, |lowerer, source| {
            let name = lowerer.text(source.span).trim_matches('`');
            if lowerer.is_placeholder(name) {
                lowerer.expr(source);
                return StmtKind::Broken;
            }
            let found = lowerer
                .enclosing()
                .find_map(|frame| lowerer.frame_at(frame).labels.get(name).copied());
            let Some(label) = found else {
                lowerer.undefined_label(name, source.span);
                return StmtKind::Broken;
            };
            lowerer.refer(
                source.span,
                SymbolKind::Label,
                lowerer.item.at(lowerer.labels[label.0 as usize].span),
            );
            StmtKind::Goto(label)
        })
    }

    fn undefined_label(&mut self, name: &str, at: Span) {
        let labels = self.enclosing().flat_map(|frame| &self.frame_at(frame).body.labels);
        let help = label_help(name, &labels.collect::<Vec<_>>());
        self.text_error(
            Code::UndefinedLabel,
            at,
            format!("there is no label `{}`", crate::wording::excerpt(name)),
            help,
        );
    }
}

pub(super) fn label_help(name: &str, labels: &[&Name]) -> Help {
    let names = || labels.iter().map(|label| &*label.text);
    match closest(name, names()) {
        Some(near) => Help::did_you_mean(near),
        None if labels.is_empty() => format!("write `{name}:` before a stub or a statement").into(),
        None => format!(
            "the labels are {}",
            crate::wording::excerpt(&names().take(30).collect::<Vec<_>>().join(", "))
        )
        .into(),
    }
}
