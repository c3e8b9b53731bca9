//! Compiles functions and calls.

use std::sync::Arc;

use super::Compiler;
use super::scopes::Meaning;
use crate::code::{Call, Lambda, Node, Parameter, Place, Type};
use crate::syntax::{Arguments, Expr, ExprKind};
use crate::{Value, builtins};

impl Compiler {
    /// Compiles a body in a frame of its own. Also gives the places that it captures.
    pub(super) fn lambda(
        &mut self,
        own_name: Option<&str>,
        parameters: Vec<(&str, Option<Type>)>,
        body: impl FnOnce(&mut Self) -> Node,
    ) -> (Arc<Lambda>, Box<[Place]>) {
        let mark = self.scopes.mark();
        self.scopes.enter_function();
        if let Some(name) = own_name {
            self.scopes.bind(name, Meaning::Variable(Place::Itself));
        }
        let parameter = |(name, ty): (&str, _)| {
            self.scopes.bind_slot(name);
            Parameter { name: name.into(), ty }
        };
        let parameters = parameters.into_iter().map(parameter).collect();
        let body = body(self);
        self.scopes.restore(mark);
        let layout = self.scopes.leave_function();
        let lambda = Lambda { parameters, slots: layout.slots, body, camunda: self.camunda };
        (lambda.into(), layout.captures.into())
    }

    pub(super) fn function(&mut self, own_name: Option<&str>, function: &Expr) -> Node {
        let ExprKind::Function { parameters, external, body } = &function.kind else {
            return self.node(function);
        };
        let parameters = parameters
            .iter()
            .map(|it| (it.name.text.as_str(), it.ty.as_ref().map(|ty| self.ty(ty, &[]))))
            .collect();
        let (lambda, captures) = self.lambda(own_name, parameters, |compiler| match external {
            true => {
                Node::Unsupported("an external function, in Java or PMML, cannot be run".into())
            }
            false => compiler.node(body),
        });
        Node::Function(lambda, captures)
    }

    pub(super) fn call(&mut self, callee: &Expr, arguments: &Arguments) -> Node {
        let names: Option<Box<[Arc<str>]>> = match arguments {
            Arguments::Positional(_) => None,
            Arguments::Named(pairs) => {
                Some(pairs.iter().map(|(name, _)| name.text.as_str().into()).collect())
            }
        };
        let arguments: Vec<Node> = arguments.values().into_iter().map(|it| self.node(it)).collect();
        let hidden = match &callee.kind {
            ExprKind::Name(name) => builtins::find(name),
            _ => None,
        };
        let callee = match hidden.map(|builtin| (builtin, self.scopes.read_variable(builtin.name)))
        {
            None => self.node(callee),
            Some((_, Some(variable))) => variable,
            Some((builtin, None)) => {
                let blank = || Node::Constant(Value::Null);
                return match builtin.resolve(names.as_deref(), arguments, self.camunda, blank) {
                    Some((overload, arguments)) => Node::Builtin(overload, arguments.into()),
                    None => blank(),
                };
            }
        };
        Node::Call(Call { callee, hidden, names, arguments: arguments.into() }.into())
    }
}
