//! Chooses the phrase that a use means, by the classes of its arguments.

use tl_syntax::Span;

use super::{
    CapturedExpansion, Lowerer,
    expr::ShapedValue,
    frame::{Argument, Binding, Bound, FrameId},
    value::broken,
};
use crate::{
    Code, Finding, PhraseUse, Reference, SymbolKind, Type,
    ast::{self, DefinitionId},
    head::Class,
};

impl<'a> Lowerer<'a> {
    pub(super) fn phrase(&mut self, used: &'a ast::PhraseUse) -> ShapedValue {
        if let Some(component) = self.hidden_by_variable(used) {
            return component;
        }
        let arguments: Vec<_> = used.arguments.iter().map(Argument::of).collect();
        self.choose_and_expand(&used.candidates, &arguments, &used.words, used.span)
    }

    pub(super) fn word_phrase(&mut self, id: DefinitionId, at: Span) -> ShapedValue {
        self.choose_and_expand(&[id], &[], &[at], at)
    }

    /// `T(1)` is a component where a variable `T` hides the phrase `T(N)`.
    fn hidden_by_variable(&mut self, used: &'a ast::PhraseUse) -> Option<ShapedValue> {
        let head = self.head(used.candidates[0]);
        let mut words = head.words();
        let name = words
            .next()
            .filter(|name| self.binding(&name.text).is_some() && self.has_components(&name.text))?;
        (!head.is_statement && words.all(|word| matches!(&*word.text, "(" | "," | ")")))
            .then_some(())?;
        let whole = self.name(&name.text, used.words[0]);
        let indices = used.arguments.iter().flat_map(ast::Argument::values);
        Some(indices.fold(whole, |whole, index| self.subscripted(whole, index, used.span)))
    }

    fn choose_and_expand(
        &mut self,
        candidates: &[DefinitionId],
        arguments: &[Argument<'a>],
        words: &[Span],
        at: Span,
    ) -> ShapedValue {
        let (mut fitting, mut refusals) = (Vec::new(), Vec::new());
        for &id in candidates {
            let frame = self.open_frame(id, Some(at));
            self.bind_arguments(frame, arguments.iter().copied().enumerate());
            match self.check_classes(id, frame) {
                Ok(()) => fitting.push((id, frame)),
                Err(findings) => refusals.push(findings),
            }
        }
        if fitting.len() > 1 {
            let exact: Vec<_> =
                fitting.iter().copied().filter(|&(_, frame)| self.widens_nothing(frame)).collect();
            fitting = if exact.is_empty() { fitting } else { exact };
        }
        let id = fitting.first().map_or(candidates[0], |&(id, _)| id);
        self.note_use(
            id,
            SymbolKind::Phrase,
            words,
            at,
            arguments.iter().map(|argument| argument.span()).collect(),
        );
        let noted = self.index.phrase_uses.last().filter(|_| self.is_own_text());
        let is_watched =
            noted.zip(self.watched.as_ref()).is_some_and(|(noted, (span, _))| noted.span == *span);
        let is_unsure = |argument: &Argument<'a>| match *argument {
            Argument::Value(value) => self.trial(value).ty == Type::Unknown,
            _ => false,
        };
        match *fitting {
            [(id, frame)] => {
                let before = (self.index.references.len(), self.membership_count);
                let expansion = self.expand(id, frame, at);
                // `MEMBER` reads an argument as symbols, whose names stand for nothing.
                if self.is_own_text() && self.membership_count == before.1 {
                    self.index_unused(id, arguments, before.0);
                }
                if is_watched && let Some((_, caught @ None)) = &mut self.watched {
                    let locals = self.locals.iter().map(|local| local.variable.clone()).collect();
                    *caught = Some(CapturedExpansion {
                        value: expansion.value.clone(),
                        locals,
                        labels: self.labels.clone(),
                    });
                }
                return expansion;
            }
            [] => self.findings.extend(refusals.into_iter().next().into_iter().flatten()),
            _ if arguments.iter().any(is_unsure) => {}
            _ => self.findings.push(self.ambiguity(fitting[0].0, fitting[1].0, at)),
        }
        broken(self.span(at)).into()
    }

    /// Resolves the expressions that an expansion has not looked at, so that the editor knows their
    /// names. They are never evaluated, so they have no faults.
    fn index_unused(&mut self, id: DefinitionId, arguments: &[Argument<'a>], references: usize) {
        if self.world.scope.is_prelude(id.item) {
            return;
        }
        for (parameter, argument) in self.head(id).parameters.iter().zip(arguments) {
            let (Argument::Value(value), Some(Class::Term(class))) = (*argument, &parameter.class)
            else {
                continue;
            };
            let is_inside = |reference: &Reference| value.span.contains(reference.span);
            if !matches!(value.kind, ast::ExprKind::Literal(_))
                && class.name().is_some_and(|name| name.eq_ignore_ascii_case("expression"))
                && !self.index.references[references..].iter().any(is_inside)
            {
                let checkpoint = self.checkpoint();
                self.trial(value);
                self.undo(checkpoint);
            }
        }
    }

    /// Whether each argument that is bound in `frame` has just the type of its class.
    fn widens_nothing(&mut self, frame: FrameId) -> bool {
        let bindings: Vec<_> = self.frame_at(frame).names.values().cloned().collect();
        bindings.into_iter().all(|binding| match binding {
            Binding::Argument(Bound { argument: Argument::Value(value), ty: Some(ty), .. }) => {
                self.trial(value).ty == ty
            }
            _ => true,
        })
    }

    fn ambiguity(&self, first: DefinitionId, second: DefinitionId, at: Span) -> Finding {
        let [a, b] = [first, second].map(|id| self.head(id));
        let message =
            format!("`{}` can be read as `{}` or as `{}`", self.excerpt(at), a.text, b.text);
        self.finding_at_use(Code::AmbiguousPhrase, at, message)
            .with_related(first.item.at(a.span), "the one is defined here")
            .with_related(second.item.at(b.span), "the other is defined here")
            .with_help("give the two different words, or classes that do not overlap")
    }

    pub(super) fn note_use(
        &mut self,
        id: DefinitionId,
        kind: SymbolKind,
        words: &[Span],
        span: Span,
        arguments: Vec<Span>,
    ) {
        if !self.is_own_text() {
            return;
        }
        let target = id.item.at(self.head(id).span);
        for &word in words.iter().filter(|word| !word.is_empty()) {
            self.refer(word, kind, target);
        }
        // A use that a cell completes ends with its stub.
        let in_stub = |part: &&Span| self.mode.cell.is_some_and(|cell| part.end <= cell.start);
        let stub_end = words.iter().chain(&arguments).filter(in_stub).map(|part| part.end).max();
        let span = Span { end: stub_end.unwrap_or(span.end), ..span };
        self.index.phrase_uses.push(PhraseUse { span, target, arguments });
    }
}
