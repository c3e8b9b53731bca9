//! Findings and the editor's index. Both speak only of the item's own text.

use std::sync::Arc;

use tl_syntax::Span;

use super::{Lowerer, frame::FrameId};
use crate::{
    Code, Finding, Help, Location, Mark, Reference, Symbol, SymbolKind, Type,
    ast::{DefinitionId, Name},
    scope::{ExpectedWord, Meaning},
    shape::Shape,
    suggest::closest,
    vocabulary::everyday_functions,
    wording::excerpt,
};

/// How many definitions an error names, of those that it came through.
const LONGEST_CHAIN: usize = 12;

impl<'a> Lowerer<'a> {
    pub(super) fn is_own_text(&self) -> bool {
        self.here().item == self.item
    }

    /// The place in the item for a span of the current frame's text.
    pub(super) fn span(&self, span: Span) -> Span {
        if self.is_own_text() { self.within_cell(span) } else { self.here().stand_in }
    }

    /// What runs from a stub into its cell would take in the cells between the two.
    fn within_cell(&self, span: Span) -> Span {
        let reaches =
            |cell: &Span| span.start < cell.start && cell.start < span.end && span.end <= cell.end;
        self.mode.cell.filter(reaches).unwrap_or(span)
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        self.world.scope.item(self.here().item).syntax.slice(span)
    }

    pub(super) fn excerpt(&self, span: Span) -> String {
        excerpt(self.text(if self.is_own_text() { self.within_cell(span) } else { span }))
    }

    /// A finding where the outermost phrase is used, with the definitions that it came through.
    pub(super) fn finding_at_use(&self, code: Code, span: Span, message: String) -> Finding {
        let (mut frame, mut span, mut related) = (self.here(), span, Vec::new());
        while let (Some((user, used_at)), Some(index)) = (frame.used_at, frame.definition) {
            if !self.world.scope.is_prelude(frame.item) && related.len() < LONGEST_CHAIN {
                let head = self.head(DefinitionId { item: frame.item, index });
                let message = format!("in the definition of `{}`", head.text);
                related.push(Mark { location: frame.item.at(span), message });
            }
            (frame, span) = (self.frame_at(user), used_at);
        }
        related.reverse();
        Finding { related, ..Finding::new(code, self.item.at(self.within_cell(span)), message) }
    }

    /// Reports a fault that may come from the arguments of the phrases being expanded.
    pub(super) fn error(&mut self, code: Code, span: Span, message: String, help: impl Into<Help>) {
        if !self.is_exhausted {
            self.findings.push(self.finding_at_use(code, span, message).with_help(help));
        }
    }

    pub(super) fn mismatch(&mut self, span: Span, message: String, help: impl Into<Help>) {
        self.error(Code::TypeMismatch, span, message, help);
    }

    /// Reports a fault of the text itself, which no argument can fix. It stands where it is, so
    /// in another item it is that item's to report.
    pub(super) fn text_error(
        &mut self,
        code: Code,
        span: Span,
        message: String,
        help: impl Into<Help>,
    ) {
        if self.is_own_text() && !self.is_exhausted {
            self.findings
                .push(Finding::new(code, self.item.at(self.span(span)), message).with_help(help));
        }
    }

    pub(super) fn duplicate(&mut self, what: &str, name: &Name, first: Span) {
        if self.is_own_text() {
            let message = format!("the {what} `{}` is defined twice", name.text);
            let finding = Finding::new(Code::DuplicateName, self.item.at(name.span), message);
            let finding = finding.with_related(self.item.at(first), "it is first defined here");
            self.findings.push(finding.with_help("rename one of the two"));
        }
    }

    pub(super) fn undefined(&mut self, name: &str, span: Span, otherwise: &str) {
        if self.is_own_text() {
            let help = self.likely_meaning(name).unwrap_or_else(|| otherwise.into());
            self.text_error(Code::UndefinedName, span, format!("`{name}` is not defined"), help);
        }
    }

    /// What a name that is not defined may have been meant as.
    pub(super) fn likely_meaning(&self, name: &str) -> Option<Help> {
        let (scope, from) = (self.world.scope, self.viewpoint());
        let nested = || scope.nested(from).map(|(id, _)| scope.head(id));
        let outer = scope.meanings(from.item, name).filter_map(|meaning| match meaning {
            Meaning::Definition(id) => Some(scope.head(id)),
            _ => None,
        });
        let heads = nested().filter(|head| head.first_word() == name).chain(outer);
        if let Some(head) = heads.min_by_key(|head| &head.text) {
            let advice =
                head.advice.as_ref().map(|advice| format!("; {advice}")).unwrap_or_default();
            return Some(format!("the nearest phrase is `{}`{advice}", head.text).into());
        }
        if matches!(name, "None" | "nil" | "Nothing" | "undefined") {
            return Some(Help::did_you_mean("null"));
        }
        let locals = self.enclosing().flat_map(|frame: FrameId| self.frame_at(frame).names.keys());
        let known = locals
            .map(|name| &**name)
            .chain(nested().map(|head| head.first_word()))
            .chain(scope.closest(from.item, name, ExpectedWord::Name))
            .chain(everyday_functions().map(|function| function.name))
            .chain(["ascend", "true", "false", "null"]);
        closest(name, known).map(Help::did_you_mean).or_else(|| {
            scope.named_type(from.item, name).map(|_| "it names a type, not a value".into())
        })
    }

    pub(super) fn refer(&mut self, span: Span, kind: SymbolKind, target: Location) {
        if self.is_own_text() {
            self.index.references.push(Reference { span, kind, target, is_assigned: false });
        }
    }

    /// Indexes a name that the current text defines, and gives the symbol for further details.
    pub(super) fn define(
        &mut self,
        kind: SymbolKind,
        name: &Name,
        extent: Span,
    ) -> Option<&mut Symbol> {
        self.is_own_text().then_some(())?;
        let syntax = &self.world.scope.item(self.item).syntax;
        let around = self.here().definition.map(|index| syntax.definitions[index as usize].span);
        let is_exported = matches!(
            kind,
            SymbolKind::Table
                | SymbolKind::Procedure
                | SymbolKind::Formula
                | SymbolKind::Type
                | SymbolKind::Global
                | SymbolKind::Constant
                | SymbolKind::Property
        );
        self.refer(name.span, kind, self.item.at(name.span));
        self.index.symbols.push(Symbol {
            kind,
            name: Arc::clone(&name.text),
            span: name.span,
            extent,
            scope: (!is_exported).then(|| around.unwrap_or(syntax.span)),
            declaration: name.text.to_string(),
            ty: None,
            domain: None,
            head: Vec::new(),
        });
        self.index.symbols.last_mut()
    }

    /// Indexes a name that has a type.
    pub(super) fn define_typed(
        &mut self,
        kind: SymbolKind,
        name: &Name,
        extent: Span,
        shape: &Shape,
        declaration: String,
    ) {
        if let Some(symbol) = self.define(kind, name, extent) {
            symbol.declaration = declaration;
            symbol.ty = Some(shape.ty.clone()).filter(|ty| *ty != Type::Unknown);
            symbol.domain.clone_from(&shape.domain);
        }
    }
}
