//! Each kind of item.

use std::{mem, sync::Arc};

use tl_syntax::{ItemKind, Span};

use super::{
    CapturedExpansion, Lowerer, Mode, World, array::first_value, declare::spelled, frame::Resolved,
    interface::is_arithmetic, jumps, value::assign_local, world::TypeFault,
};
use crate::{
    Code, Examples, Finding, GlobalId, ItemId, LocalId, Location, RoutineId, Severity, SymbolKind,
    Type, Unit, Value,
    allowance::Allowance,
    ast::{self, Declarer, DefinitionId, Edit, Header, Name, StmtKind as Written},
    ir::{Effects, Place, Routine, RoutineKind, Stmt, StmtKind, Variable, VariableId},
    shape::Shape,
};

/// The item's unit. Its routines' effects are still to be worked out.
pub(crate) fn lower<'a>(world: &'a World<'a>, id: ItemId, allowance: Allowance) -> Unit {
    let mut lowerer = Lowerer { allowance, ..Lowerer::new(world, id) };
    lowerer.findings.clone_from(&world.parsed(id).findings);
    let (routine, globals) = contents(&mut lowerer);
    lowerer.check_allowance(Span::empty_at(world.scope.item(id).syntax.span.start));
    lowerer.finish(routine, globals)
}

/// The expansion of the phrase that is used at `location`.
pub(crate) fn expansion_at<'a>(
    world: &'a World<'a>,
    location: Location,
) -> Option<CapturedExpansion> {
    let mut lowerer =
        Lowerer { watched: Some((location.span, None)), ..Lowerer::new(world, location.item) };
    contents(&mut lowerer);
    lowerer.watched?.1
}

fn contents(lowerer: &mut Lowerer<'_>) -> (Option<Routine>, Vec<Variable>) {
    let item = lowerer.world.scope.item(lowerer.item);
    let mut globals = Vec::new();
    let routine = match item.syntax.kind {
        ItemKind::Table { draft } => Some(lowerer.routine(RoutineKind::Table { draft })),
        ItemKind::Define => Some(lowerer.routine(RoutineKind::Procedure)),
        ItemKind::Formula => Some(lowerer.evaluation(RoutineKind::Formula)),
        ItemKind::Property => Some(lowerer.evaluation(RoutineKind::Property)),
        ItemKind::Const => {
            lowerer.constant_item();
            None
        }
        ItemKind::Eval => Some(lowerer.evaluation(RoutineKind::Eval)),
        ItemKind::Test
            if let Header::Examples(name, path) = &lowerer.world.parsed(lowerer.item).header =>
        {
            lowerer.examples = lowerer.examples_of(name, path).map(Box::new);
            None
        }
        ItemKind::Test => Some(lowerer.evaluation(RoutineKind::Test)),
        ItemKind::Var => lowerer.globals(&mut globals),
        ItemKind::Definition => lowerer.definition(),
        ItemKind::Type => {
            lowerer.named_type();
            None
        }
        ItemKind::Use | ItemKind::Stray => None,
    };
    (routine, globals)
}

impl<'a> Lowerer<'a> {
    pub(super) fn own_name(&self) -> Option<&'a Name> {
        self.world.scope.item(self.item).outline.names.first()
    }

    pub(super) fn extent(&self) -> Span {
        self.world.scope.item(self.item).syntax.span
    }

    fn routine(&mut self, kind: RoutineKind) -> Routine {
        if let Header::Table { hit, .. } = self.world.parsed(self.item).header {
            self.hit = hit;
        }
        self.declare_labels();
        let interface = self.interface();
        self.define_routine(
            if kind == RoutineKind::Procedure { SymbolKind::Procedure } else { SymbolKind::Table },
            &interface,
        );
        let statements = &self.here().body.statements;
        let (leading, rest) = statements.split_at(
            statements
                .iter()
                .take_while(|s| matches!(s.kind, Written::Declare(_) | Written::Require(_)))
                .count(),
        );
        let prologue = self.in_mode(Mode { is_prologue: true, ..self.mode }, |lowerer| {
            let outputs: Vec<_> = interface
                .outputs
                .iter()
                .flat_map(|(name, output)| lowerer.fresh(output, name.span))
                .collect();
            [outputs, lowerer.declare_variables(), lowerer.statements(leading)]
                .into_iter()
                .flatten()
                .collect()
        });
        let body = self.statements(rest);
        self.check_definitions(&self.world.scope.item(self.item).outline.outermost);
        let outputs = interface.outputs.iter().map(|(_, output)| output.id).collect();
        Routine { prologue, ..self.made(kind, interface.parameters.len(), outputs, body) }
    }

    fn evaluation(&mut self, kind: RoutineKind) -> Routine {
        self.declare_labels();
        let interface = self.interface();
        let is_property = kind == RoutineKind::Property;
        self.define_routine(
            if is_property { SymbolKind::Property } else { SymbolKind::Formula },
            &interface,
        );
        let mut body = self.declare_variables();
        let value = self.prepared(&mut body, |lowerer| {
            match (&lowerer.world.parsed(lowerer.item).header, kind) {
                (Header::Expression(source), RoutineKind::Eval)
                | (Header::Failure(source, _), _) => lowerer.expr(source),
                (Header::Expression(source), RoutineKind::Formula) if is_arithmetic(source) => {
                    lowerer.expr_of(source, &Type::Decimal)
                }
                (Header::Expression(source) | Header::Property(_, source), _) => {
                    lowerer.condition(source)
                }
                _ => super::value::broken(lowerer.extent()),
            }
        });
        let span = match (&self.world.parsed(self.item).header, self.own_name()) {
            (_, Some(name)) => name.span,
            (Header::Expression(source), _) => source.span,
            (Header::Failure(source, _), _) => Span { start: source.span.start, ..self.extent() },
            _ => self.extent(),
        };
        let output = self.hidden_local("value", value.ty.clone(), span);
        body.push(assign_local(output, value));
        Routine { span, ..self.made(kind, interface.parameters.len(), vec![output], body) }
    }

    fn examples_of(&mut self, name: &Name, path: &ast::Expr) -> Option<Examples> {
        let item = match self.resolve(&name.text) {
            Some(Resolved::Routine(item)) => item,
            Some(_) => {
                self.mismatch(
                    name.span,
                    format!("`{}` is no table", name.text),
                    "name the table that the examples are for",
                );
                return None;
            }
            None => {
                self.undefined(&name.text, name.span, "`use` the file that defines it");
                return None;
            }
        };
        self.refer_to_routine(item, name.span);
        let ast::ExprKind::Literal(Value::Text(text)) = &path.kind else { return None };
        Some(Examples {
            routine: RoutineId { item, index: 0 },
            path: Arc::clone(text),
            span: path.span,
        })
    }

    fn definition(&mut self) -> Option<Routine> {
        let outermost = &self.world.scope.item(self.item).outline.outermost;
        let id = DefinitionId { item: self.item, index: *outermost.first()? };
        let Some(frame) = self.routine_frame(id) else {
            self.check_definitions(outermost);
            return None;
        };
        let expansion = self.in_frame(frame, |lowerer| {
            lowerer.bind_placeholders(id);
            lowerer.own_expansion(id)
        });
        let head = self.head(id);
        let words: Vec<_> = head
            .words()
            .map(|word| &*word.text)
            .filter(|word| !matches!(*word, "(" | "," | ")"))
            .collect();
        let routine = self.made(
            RoutineKind::Phrase,
            head.parameters.len(),
            Vec::from_iter(expansion.result),
            expansion.statements,
        );
        Some(Routine { name: words.join(" ").into(), span: head.span, ..routine })
    }

    pub(super) fn global_shape(&mut self) -> Arc<Shape> {
        match self.here().body.declarations.last().map(|declaration| &declaration.declarer) {
            Some(Declarer::Type(ty, _)) => self.shape(ty),
            _ => Shape::unknown(),
        }
    }

    fn globals(&mut self, globals: &mut Vec<Variable>) -> Option<Routine> {
        let (shape, mut body) = (self.global_shape(), Vec::new());
        for (index, name) in (0..).zip(&self.world.scope.item(self.item).outline.names) {
            let declaration =
                format!("var {}: {}", tl_syntax::quote_name(&name.text), spelled(&shape));
            self.define_typed(SymbolKind::Global, name, self.extent(), &shape, declaration);
            self.declared.push((name.clone(), Arc::clone(&shape)));
            let (ty, domain) = (shape.ty.clone(), shape.domain.clone());
            let place = Place {
                variable: VariableId::Global(GlobalId { item: self.item, index }),
                path: Vec::new(),
                ty: ty.clone(),
            };
            body.extend(
                first_value(&shape, name.span)
                    .map(|value| Stmt::new(StmtKind::Assign(place, value), name.span)),
            );
            globals.push(Variable {
                name: Arc::clone(&name.text),
                ty,
                domain,
                span: name.span,
                is_hidden: false,
            });
        }
        let declaration = self.here().body.declarations.last()?;
        let Declarer::Type(_, value) = &declaration.declarer else { return None };
        // A block in the value may declare variables and labels of its own.
        self.declared_elsewhere.extend(declaration.variables.iter().map(|each| each.variable.span));
        self.declare_labels();
        body.extend(self.declare_variables());
        let mut source = value.as_ref();
        for variable in declaration.variables.iter().map(|declarator| &declarator.variable) {
            if variable.name().is_none() {
                let message = format!("`{}` is not a name", self.excerpt(variable.span));
                self.text_error(
                    Code::SyntaxError,
                    variable.span,
                    message,
                    "write a name with spaces or dots in backticks",
                );
            } else if let Some(value) = source.replace(variable).filter(|_| value.is_some()) {
                body.extend(self.edit(Edit::Replace, variable, value, declaration.span));
            }
        }
        (!body.is_empty()).then(|| self.made(RoutineKind::Initializer, 0, Vec::new(), body))
    }

    fn named_type(&mut self) {
        let Some(name) = self.own_name() else { return };
        let shape = self.world.define_type(self).unwrap_or_else(|fault| {
            match fault {
                TypeFault::Cycle(item) if item == self.item => {
                    let message = format!("the type `{}` is made of itself", name.text);
                    self.mismatch(
                        name.span,
                        message,
                        "refer to other elements by their positions in a set",
                    );
                }
                TypeFault::Cycle(_) => {}
                TypeFault::TooDeep => self.exhaust(
                    name.span,
                    format!("this type nests more than {} deep", self.world.limits.nesting),
                    "nesting",
                ),
            }
            Shape::unknown()
        });
        self.define_typed(
            SymbolKind::Type,
            name,
            self.extent(),
            &shape,
            self.text(self.extent()).to_owned(),
        );
    }

    fn made(
        &self,
        kind: RoutineKind,
        parameter_count: usize,
        outputs: Vec<LocalId>,
        body: Vec<Stmt>,
    ) -> Routine {
        let name = self.own_name();
        Routine {
            kind,
            name: name
                .map_or_else(|| self.excerpt(self.extent()).into(), |name| Arc::clone(&name.text)),
            span: name.map_or(self.extent(), |name| name.span),
            locals: self.locals.iter().map(|local| local.variable.clone()).collect(),
            parameter_count,
            outputs,
            labels: self.labels.clone(),
            prologue: Vec::new(),
            body,
            effects: Effects::default(),
            expected_failure: match self.world.parsed(self.item).header {
                Header::Failure(_, code) => Some(code),
                _ => None,
            },
        }
    }

    fn finish(mut self, routine: Option<Routine>, globals: Vec<Variable>) -> Unit {
        let (mut routines, growth) = (Vec::new(), self.growth());
        if let Some(mut own) = routine {
            if self.is_exhausted {
                // What was made up to the limit is huge, and means nothing.
                (own.prologue, own.body) =
                    (Vec::new(), vec![Stmt::new(StmtKind::Broken, own.span)]);
                self.instances.clear();
            }
            let lifted = self.lift(&mut own);
            // A file may hold a great many items of one line.
            own.body.shrink_to_fit();
            own.locals.shrink_to_fit();
            routines = [own].into_iter().chain(lifted).collect();
            routines.shrink_to_fit();
        }
        let has_errors = self.findings.iter().any(|finding| finding.severity == Severity::Error);
        let mut findings = mem::take(&mut self.findings);
        findings.extend(
            routines.iter_mut().flat_map(|routine| jumps::check(routine, self.item, has_errors)),
        );
        // A stub is lowered with each of its cells, and a definition with each of its uses.
        findings.sort_by(|a, b| {
            (a.place.location.span, &a.message).cmp(&(b.place.location.span, &b.message))
        });
        findings.dedup_by(|a: &mut Finding, b| a.place == b.place && a.message == b.message);
        self.index.finish(&mut self.assigned);
        self.declared.sort_by_key(|(name, _)| name.span.start);
        self.declared.dedup_by(|(a, _), (b, _)| a.span == b.span && a.text == b.text);
        let syntax = Arc::clone(&self.world.scope.item(self.item).syntax);
        Unit {
            id: self.item,
            syntax,
            routines,
            globals,
            findings,
            index: self.index,
            examples: self.examples,
            declared: self.declared,
            passed_copies: self.passed_copies,
            growth,
            derived: Default::default(),
        }
    }
}
