//! Lowers a definition for its own sake, so that its faults show and its names can be followed
//! even where nothing uses it. Placeholders stand for its arguments.

use std::{cell::OnceCell, sync::Arc};

use tl_syntax::{DefinitionKind, Span};

use super::{
    Lowerer, Mode,
    class::{KNOWN, Meaning},
    expansion::Expansion,
    frame::{Binding, Declared, FrameId},
};
use crate::{
    Code, HeadPart, Help, LocalId, Symbol, SymbolKind, Type, Value,
    ast::{self, DefinitionId, ExprKind as Syntax},
    head::{Class, Head, Part},
    ir::Variable,
    shape::Shape,
    suggest::closest,
};

impl<'a> Lowerer<'a> {
    /// Checks the definitions directly inside `id` that no use has reached.
    pub(super) fn check_nested_definitions(&mut self, id: DefinitionId) {
        if id.item == self.item && self.checked.insert(id.index) {
            self.check_definitions(&self.head(id).children);
        }
    }

    pub(super) fn check_definitions(&mut self, indices: &[u32]) {
        for &index in indices {
            let id = DefinitionId { item: self.item, index };
            let (checkpoint, frame) = (self.checkpoint(), self.open_frame(id, None));
            let check = |lowerer: &mut Self| {
                lowerer.in_frame(frame, |lowerer| lowerer.check_definition(id))
            };
            self.in_mode(Mode { is_checking: true, ..Mode::default() }, check);
            self.discard_code(checkpoint);
        }
    }

    fn check_definition(&mut self, id: DefinitionId) {
        self.bind_placeholders(id);
        match self.head(id).kind {
            _ if self.checked.contains(&id.index) || !self.head(id).is_usable => {}
            DefinitionKind::Phrase => drop(self.own_expansion(id)),
            DefinitionKind::Form => drop(self.form_body(id, &mut Vec::new())),
            DefinitionKind::Class => {
                self.class_terms().for_each(|term| self.check_term(term));
                self.check_nested_definitions(id);
            }
        }
    }

    /// A top-level phrase whose parameters all have types is also a routine: the frame for that.
    pub(super) fn routine_frame(&mut self, id: DefinitionId) -> Option<FrameId> {
        let head = self.head(id);
        let frame = self.open_frame(id, None);
        let is_typed = |lowerer: &mut Self, class: &'a Option<Class>| {
            class
                .as_ref()
                .and_then(|class| lowerer.shape_of_class(class))
                .is_some_and(|shape| shape.forms.is_empty())
        };
        let is_routine = head.kind == DefinitionKind::Phrase
            && head.is_usable
            && self.in_frame(frame, |lowerer| {
                head.parameters.iter().all(|parameter| is_typed(lowerer, &parameter.class))
            });
        self.frame_at_mut(frame).is_routine = true;
        is_routine.then_some(frame)
    }

    pub(super) fn own_expansion(&mut self, id: DefinitionId) -> Expansion {
        let shape = self.result_shape(id);
        self.expansion(id, shape.as_deref())
    }

    /// Indexes the head, and makes a variable of each parameter.
    pub(super) fn bind_placeholders(&mut self, id: DefinitionId) {
        let head = self.head(id);
        self.define_head(id, head);
        for (index, parameter) in head.parameters.iter().enumerate() {
            let shape = parameter
                .class
                .as_ref()
                .and_then(|class| self.shape_of_class(class).or_else(|| self.parts_of_form(class)))
                .unwrap_or_else(Shape::unknown);
            let (name, class) = (&parameter.name, self.class_text(parameter.class.as_ref()));
            self.define_typed(
                SymbolKind::Parameter,
                name,
                name.span,
                &shape,
                format!("{}: {class}", name.text),
            );
            if head.kind != DefinitionKind::Form || head.variable != Some(index) {
                let (ty, domain) = (shape.ty.clone(), shape.domain.clone());
                let local = self.add_local(Variable {
                    name: Arc::clone(&name.text),
                    ty,
                    domain,
                    span: name.span,
                    is_hidden: false,
                });
                self.bind_placeholder(name, local, shape);
            }
        }
        for class in
            head.class.iter().chain(head.parameters.iter().flat_map(|parameter| &parameter.class))
        {
            if let Class::Term(term) = class {
                self.check_term(term);
                self.check_spelling(term);
            }
        }
    }

    pub(super) fn bind_placeholder(&mut self, name: &ast::Name, id: LocalId, shape: Arc<Shape>) {
        let (kind, target) = (SymbolKind::Parameter, self.here().item.at(name.span));
        let declared =
            Declared { id, shape, kind, target, is_placeholder: true, sizing: OnceCell::new() };
        self.here_mut().names.insert(Arc::clone(&name.text), Binding::Variable(declared.into()));
    }

    /// The parts that a form gives its variables, whatever its other arguments are.
    fn parts_of_form(&mut self, class: &'a Class) -> Option<Arc<Shape>> {
        let Class::Term(term) = class else { return None };
        let Meaning::Form(id) = self.class_meaning(term) else { return None };
        // In the canonical form, the arguments may decide which parts there are.
        let declarations = &self.world.parsed(id.item).definitions[id.index as usize].declarations;
        let is_open = |each: &ast::Declaration| {
            matches!(each.declarer, ast::Declarer::Class { is_canonical: true, .. })
        };
        if declarations.iter().any(is_open) || self.repetition_of(id).is_some() {
            return None;
        }
        let (checkpoint, frame) = (self.checkpoint(), self.open_frame(id, Some(term.span)));
        let shape = self.in_frame(frame, |lowerer| {
            for name in lowerer.head(id).parameters.iter().map(|parameter| &parameter.name) {
                let local =
                    lowerer.hidden_local(&name.text, Type::Unknown, lowerer.span(name.span));
                lowerer.bind_placeholder(name, local, Shape::unknown());
            }
            lowerer.form_body(id, &mut Vec::new())
        });
        Some(shape).filter(|_| !self.has_errors_since(checkpoint))
    }

    fn class_text(&self, class: Option<&Class>) -> &'a str {
        class.map_or("expression", |class| self.text(class.span()))
    }

    fn define_head(&mut self, id: DefinitionId, head: &Head) {
        let syntax = &self.world.scope.item(id.item).syntax;
        let kind = match head.kind {
            DefinitionKind::Phrase => SymbolKind::Phrase,
            DefinitionKind::Form => SymbolKind::Form,
            DefinitionKind::Class => SymbolKind::Class,
        };
        let part = |part: &Part| match part {
            Part::Word(word) => HeadPart::Word(Arc::clone(&word.text), word.span),
            Part::LineEnd => HeadPart::LineEnd,
            Part::Parameter(index) => {
                let parameter = &head.parameters[*index];
                let class = self.class_text(parameter.class.as_ref()).into();
                HeadPart::Parameter {
                    name: Arc::clone(&parameter.name.text),
                    class,
                    span: parameter.name.span,
                }
            }
        };
        let extent_of = |index: u32| syntax.definitions[index as usize].span;
        let in_routine = (syntax.kind != tl_syntax::ItemKind::Definition).then_some(syntax.span);
        let symbol = Symbol {
            kind,
            name: Arc::clone(&head.text),
            span: head.span,
            extent: extent_of(id.index),
            scope: head.parent.map(extent_of).or(in_routine),
            declaration: syntax.slice(extent_of(id.index)).to_owned(),
            head: head.parts.iter().map(part).collect(),
            ty: self.result_shape(id).map(|shape| shape.ty.clone()),
            domain: None,
        };
        self.index.symbols.push(symbol);
        head.words().for_each(|word| self.refer(word.span, kind, id.item.at(head.span)));
    }

    fn check_term(&mut self, term: &'a ast::Expr) {
        match self.class_meaning(term) {
            _ if term.name().is_some_and(|name| self.is_placeholder(name)) => drop(self.expr(term)),
            Meaning::Operator(
                "REPRO" | "REPEAT",
                [ast::Expr { kind: Syntax::Name(counter), .. }, from, to, inner],
            ) => {
                self.counter_range(from, to);
                let frame = self.frame_with(Arc::clone(counter), Binding::Counter(Value::Int(0)));
                self.in_frame(frame, |lowerer| lowerer.check_term(inner));
            }
            Meaning::Operator("AND" | "OR" | "CAT", operands @ [_, ..])
            | Meaning::Operator("NOT", operands @ [_])
            | Meaning::Operator("APPENDMOD", operands @ [_, _]) => {
                operands.iter().for_each(|term| self.check_term(term))
            }
            Meaning::Operator(operator, operands) => {
                self.report_operator(operator, operands, term.span)
            }
            Meaning::Defined(id, arguments) => {
                self.class_frame(id, term, arguments);
            }
            _ => {}
        }
    }

    pub(super) fn report_operator(&mut self, operator: &str, operands: &[ast::Expr], at: Span) {
        let form = match operator {
            "NOT" => "class",
            "REPEAT" | "REPRO" => "I, FROM, TO, class",
            "APPENDMOD" => "variable, modifier",
            _ => "class, …",
        };
        let message = format!(
            "`{operator}` does not take these {}",
            crate::wording::counted(operands.len(), "operand")
        );
        self.text_error(Code::SyntaxError, at, message, format!("write `{operator}[{form}]`"));
    }

    /// A name that is no class stands for itself, but one so near to a class is a typo.
    fn check_spelling(&mut self, term: &'a ast::Expr) {
        let Some(name) = term.name().filter(|name| self.binding(name).is_none() && name.len() > 4)
        else {
            return;
        };
        let known = KNOWN.iter().map(|(name, _)| *name).chain(["integer", "decimal"]);
        if let (Meaning::Itself, Some(near)) = (self.class_meaning(term), closest(name, known)) {
            self.text_error(
                Code::UndefinedName,
                term.span,
                format!("the class `{name}` is not defined"),
                Help::did_you_mean(near),
            );
        }
    }
}
