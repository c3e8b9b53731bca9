//! A routine's parameters and outputs.

use std::{rc::Rc, sync::Arc};

use tl_syntax::{ItemKind, Span, Symbol};

use super::{Lowerer, declare::spelled, frame::Declared, world::Signature};
use crate::{
    Code, FieldName, SymbolKind, Type,
    ast::{self, ExprKind as Syntax, Header, Name, Typed},
    shape::{Field, Selector, Shape},
};

#[derive(Default)]
pub(super) struct Interface {
    pub(super) parameters: Vec<(Arc<str>, Arc<Shape>)>,
    /// Of the parameters.
    pub(super) names: Vec<FieldName>,
    pub(super) outputs: Vec<(Name, Rc<Declared>)>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn signature(&mut self) -> Signature {
        let Interface { parameters, names, outputs } = self.interface();
        let result = match (&*outputs, &self.world.parsed(self.item).header) {
            (_, Header::None) => Shape::unknown(),
            (_, Header::Property(..)) => Shape::plain(Type::Bool),
            (_, Header::Expression(formula)) => {
                Shape::plain(if is_arithmetic(formula) { Type::Decimal } else { Type::Bool })
            }
            ([], _) => Shape::plain(Type::Null),
            ([(_, only)], _) => Arc::clone(&only.shape),
            _ => {
                let field = |(name, output): &(Name, Rc<Declared>)| Field {
                    selector: Selector::Dot(Arc::clone(&name.text)),
                    shape: Arc::clone(&output.shape),
                    declared_at: Some(output.target),
                };
                Shape::of_parts(outputs.iter().map(field).collect()).into()
            }
        };
        Signature { parameters, names, result }
    }

    /// Declares the parameters, which come first among the locals, and the outputs.
    pub(super) fn interface(&mut self) -> Interface {
        let mut interface = Interface::default();
        match &self.world.parsed(self.item).header {
            Header::Table { inputs, outputs, .. } => {
                self.add_all(&mut interface, SymbolKind::Parameter, inputs);
                self.add_all(&mut interface, SymbolKind::Output, outputs);
            }
            Header::Property(inputs, _) => {
                self.add_all(&mut interface, SymbolKind::Parameter, inputs)
            }
            Header::Procedure(parameters) => {
                let parameters = parameters.iter().map(|name| (name, SymbolKind::Parameter));
                for (name, kind) in
                    parameters.chain(self.own_name().map(|name| (name, SymbolKind::Output)))
                {
                    self.declare_in_procedure(&mut interface, kind, name);
                }
            }
            Header::Expression(formula)
                if self.world.scope.item(self.item).syntax.kind == ItemKind::Formula =>
            {
                self.declare_free_names(&mut interface, formula, Type::Bool);
            }
            _ => {}
        }
        interface
    }

    fn add_all(&mut self, interface: &mut Interface, kind: SymbolKind, list: &'a [Typed]) {
        for Typed { names, ty } in list {
            let shape = self.shape(ty);
            for name in names {
                self.add_to(interface, kind, name, &shape, name.span.cover(ty.span));
            }
        }
    }

    fn add_to(
        &mut self,
        interface: &mut Interface,
        kind: SymbolKind,
        name: &Name,
        shape: &Arc<Shape>,
        extent: Span,
    ) {
        let declaration = format!("{}: {}", tl_syntax::quote_name(&name.text), spelled(shape));
        let declared = self.add_variable(kind, name, Arc::clone(shape), extent, declaration);
        match kind {
            SymbolKind::Parameter => {
                let declared_at = Some(self.item.at(name.span));
                interface.names.push(FieldName { text: Arc::clone(&name.text), declared_at });
                interface.parameters.push((Arc::clone(&name.text), Arc::clone(shape)))
            }
            _ => interface.outputs.extend(declared.map(|declared| (name.clone(), declared))),
        }
    }

    /// A procedure's head names its parameters, and its body gives them and its result their types.
    fn declare_in_procedure(&mut self, interface: &mut Interface, kind: SymbolKind, name: &Name) {
        let found = self.here().body.declarations.iter().find_map(|declaration| {
            let is_it =
                |declarator: &&ast::Declarator| declarator.variable.name() == Some(&name.text);
            Some((declaration, declaration.variables.iter().find(is_it)?.variable.span))
        });
        let Some((declaration, at)) = found else {
            if kind == SymbolKind::Parameter {
                let help = format!("declare it below the head, as in `{}: int`", name.text);
                self.text_error(
                    Code::UndefinedName,
                    name.span,
                    format!("the parameter `{}` has no type", name.text),
                    help,
                );
                self.add_to(interface, kind, name, &Shape::unknown(), name.span);
            }
            return;
        };
        let pieces = self.as_constant(|lowerer| lowerer.declared(declaration));
        let piece = pieces
            .into_iter()
            .find(|piece| piece.path.root.as_ref().is_some_and(|root| root.span == at));
        self.declared_elsewhere.insert(at);
        self.add_to(
            interface,
            kind,
            name,
            &piece.map_or_else(Shape::unknown, |piece| piece.shape),
            name.span,
        );
        self.refer(at, kind, self.item.at(name.span));
    }

    /// A formula's variables are Booleans, but for those that it does arithmetic on.
    fn declare_free_names(&mut self, interface: &mut Interface, source: &'a ast::Expr, ty: Type) {
        let ty = match &source.kind {
            Syntax::Name(text) if self.binding(text).is_none() => {
                let name = Name { text: Arc::clone(text), span: source.span };
                return self.add_to(
                    interface,
                    SymbolKind::Parameter,
                    &name,
                    &Shape::plain(ty),
                    name.span,
                );
            }
            Syntax::Apply(_, arguments) => {
                return arguments
                    .iter()
                    .for_each(|argument| self.declare_free_names(interface, argument, ty.clone()));
            }
            Syntax::Iterate(_) => return,
            Syntax::Group(_) => ty,
            Syntax::Binary(Symbol::Equal | Symbol::NotEqual, sides)
                if !sides.iter().any(is_arithmetic) =>
            {
                Type::Bool
            }
            Syntax::Binary(Symbol::And | Symbol::Or | Symbol::Implies | Symbol::Iff, _) => {
                Type::Bool
            }
            Syntax::Binary(..) | Syntax::Unary(ast::Unary::Negate, _) => Type::Decimal,
            _ => Type::Bool,
        };
        source.kind.for_each_operand(&mut |operand| {
            self.declare_free_names(interface, operand, ty.clone())
        });
    }

    pub(super) fn define_routine(&mut self, kind: SymbolKind, interface: &Interface) {
        let Some(name) = self.own_name() else { return };
        let result = self.world.signature(self.item).result.clone();
        let list = |names: Vec<(&Arc<str>, &Arc<Shape>)>| {
            let typed = names.into_iter().map(|(name, shape)| {
                format!("{}: {}", tl_syntax::quote_name(name), spelled(shape))
            });
            typed.collect::<Vec<_>>().join(", ")
        };
        let inputs = list(interface.parameters.iter().map(|(name, shape)| (name, shape)).collect());
        let outputs = list(
            interface.outputs.iter().map(|(name, output)| (&name.text, &output.shape)).collect(),
        );
        let quoted = tl_syntax::quote_name(&name.text);
        let declaration = match kind {
            SymbolKind::Formula | SymbolKind::Property => self.text(self.extent()).to_owned(),
            SymbolKind::Table if outputs.is_empty() => format!("table {quoted}({inputs})"),
            SymbolKind::Table => format!("table {quoted}({inputs}) -> ({outputs})"),
            _ if outputs.is_empty() => format!("define {quoted}({inputs})"),
            _ => format!("define {quoted}({inputs}) -> {}", spelled(&result)),
        };
        // A function's result has the place of its name, and the function is what stands there.
        self.index.symbols.retain(|symbol| symbol.span != name.span);
        self.index.references.retain(|reference| reference.span != name.span);
        self.define_typed(kind, name, self.extent(), &result, declaration);
    }
}

pub(super) fn is_arithmetic(source: &ast::Expr) -> bool {
    use Symbol::{Minus, Mod, Plus, Power, Slash, Times};
    match &source.kind {
        Syntax::Group(inner) => is_arithmetic(inner),
        Syntax::Literal(value) => matches!(value, crate::Value::Int(_) | crate::Value::Decimal(_)),
        kind => matches!(
            kind,
            Syntax::Binary(Plus | Minus | Times | Slash | Mod | Power, _)
                | Syntax::Unary(ast::Unary::Negate, _)
        ),
    }
}
