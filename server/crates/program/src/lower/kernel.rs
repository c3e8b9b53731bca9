//! The meta-language's kernel, and the statements that look like calls: `read`, `write`, `result`.

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{convert, described, fix},
    value::{self, broken},
};
use crate::{
    Code, Type,
    ast::{self, Edit, ExprKind as Syntax, StmtKind as Written},
    ir::{Expr, Stmt, StmtKind},
    vocabulary::KERNEL,
};

impl<'a> Lowerer<'a> {
    /// A statement is no component, so `result(1)` gives a result even beside a variable `result`.
    pub(super) fn apply_as_statement(&mut self, source: &'a ast::Expr) -> Option<Expr> {
        let Syntax::Apply(callee, arguments) = &source.kind else { return None };
        let name = callee.name().filter(|name| self.has_components(name))?;
        self.kernel(name, arguments, source.span)
    }

    /// `None` if the kernel has no operator of this name.
    pub(super) fn kernel(
        &mut self,
        name: &str,
        arguments: &'a [ast::Expr],
        at: Span,
    ) -> Option<Expr> {
        let span = self.span(at);
        let kind = match (name, arguments) {
            ("MOVE", [value, variable]) => {
                return Some(value::effect(self.edit(Edit::Replace, variable, value, at), span));
            }
            ("JUMP", [label]) => self.goto(label),
            ("JUMPTRUE", [condition, label]) => {
                let jump = |lowerer: &mut Self| vec![Stmt::new(lowerer.goto(label), span)];
                return Some(value::effect(
                    self.choice(condition, true, jump, |_| Vec::new()),
                    span,
                ));
            }
            ("RESULT" | "result", [_, ..]) => self.result(arguments, at),
            ("MEMBER", [subject, class]) => return Some(self.member(subject, class, span)),
            ("SETATR", [variable, class]) => {
                self.set_attribute(variable, class);
                return Some(value::effect(Vec::new(), span));
            }
            ("read", _) => {
                let targets = self.spliced(arguments).into_iter();
                let places: Vec<_> = targets
                    .map(|(target, frame)| self.in_frame(frame, |lowerer| lowerer.target(target)))
                    .collect();
                places
                    .into_iter()
                    .map(|target| Some(target?.0))
                    .collect::<Option<_>>()
                    .map_or(StmtKind::Broken, StmtKind::Read)
            }
            ("write", _) => {
                let sources = self.spliced(arguments);
                StmtKind::Write(
                    self.values(&sources)
                        .into_iter()
                        .map(|value| super::draft::settle(value, &Type::Text))
                        .collect(),
                )
            }
            _ => {
                let spelled = if name == "result" { "RESULT" } else { name };
                let operator = KERNEL.iter().find(|operator| operator.name == spelled)?;
                self.wrong_arguments(name, [operator].into_iter(), arguments.len(), at);
                return Some(broken(span));
            }
        };
        Some(value::effect(vec![Stmt::new(kind, span)], span))
    }

    /// Lowers a `JUMPTRUE` over the statements after it as the conditional that it is, so that the
    /// prelude's `if` reads as one in every output. Gives how many statements that took.
    pub(super) fn branching(&mut self, sources: &'a [ast::Stmt]) -> Option<(Vec<Stmt>, usize)> {
        let [condition, target] = self.kernel_call(&sources[0], "JUMPTRUE")? else { return None };
        // A routine's own labels are the user's, and the jumps to them must stay to be seen.
        let landing = self.landing(sources, target).filter(|_| !self.here().is_routine)?;
        let skips_rest = match self.kernel_call(&sources[landing - 1], "JUMP") {
            Some([target]) => {
                self.landing(&sources[landing..], target).map(|end| (target, landing + end))
            }
            _ => None,
        };
        let (then, end) = skips_rest.map_or((landing, landing), |(_, end)| (landing - 1, end));
        for target in [target].into_iter().chain(skips_rest.map(|(target, _)| target)) {
            self.goto(target);
        }
        let lower = |range: std::ops::Range<usize>| {
            move |lowerer: &mut Self| lowerer.statements(&sources[range])
        };
        Some((self.choice(condition, false, lower(1..then), lower(landing..end)), end))
    }

    fn kernel_call(&self, source: &'a ast::Stmt, operator: &str) -> Option<&'a [ast::Expr]> {
        let Written::Evaluate(ast::Expr { kind: Syntax::Apply(callee, arguments), .. }) =
            &source.kind
        else {
            return None;
        };
        (callee.name() == Some(operator) && self.resolve(operator).is_none()).then_some(arguments)
    }

    /// Where the label stands among the next few statements.
    fn landing(&self, sources: &[ast::Stmt], target: &ast::Expr) -> Option<usize> {
        const FURTHEST: usize = 32;
        let name = target.name().filter(|name| self.binding(name).is_none())?;
        sources.iter().take(FURTHEST).position(
            |source| matches!(&source.kind, Written::Label(label) if *label.text == *name),
        )
    }

    pub(super) fn ascend(&mut self, at: Span) -> Expr {
        let span = self.span(at);
        if self.here().definition.is_none() {
            let message = "`ascend` ends a phrase, and this is none".to_owned();
            self.text_error(Code::SyntaxError, at, message, "write `return`");
            return broken(span);
        }
        let exit = self.here().outcome.exit.map_or(StmtKind::Broken, StmtKind::Goto);
        value::effect(vec![Stmt::new(exit, span)], span)
    }

    fn result(&mut self, arguments: &'a [ast::Expr], at: Span) -> StmtKind {
        let sources = self.spliced(arguments);
        let value = self.tuple(&sources, self.span(at));
        let Some(result) = self.here().outcome.result else {
            let help = match self.here().definition {
                Some(_) => {
                    "give the phrase a class: the first on its `χ` line, such as `expression`"
                }
                None => "assign the routine's output instead",
            };
            self.text_error(
                Code::SyntaxError,
                at,
                "only a phrase with a value has a result".to_owned(),
                help,
            );
            return StmtKind::Broken;
        };
        let is_fixed = self.here().outcome.is_fixed;
        let so_far = &mut self.locals[result.0 as usize].variable.ty;
        let ty = so_far.join(&value.ty).filter(|_| !is_fixed).unwrap_or(so_far.clone());
        let has_changed = std::mem::replace(so_far, ty.clone()) != ty;
        let outcome = &mut self.here_mut().outcome;
        outcome.has_widened |= has_changed && outcome.is_given;
        outcome.is_given = true;
        let value = convert(value, &ty).unwrap_or_else(|value| {
            let message = format!(
                "this result is {}, but the phrase gives {}",
                described(&value.ty),
                described(&ty)
            );
            self.mismatch(at, message, fix(&value.ty, &ty));
            broken(value.span)
        });
        StmtKind::Assign(value::local_place(result, ty), value)
    }
}
