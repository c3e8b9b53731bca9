//! Compiles types.

use std::mem;
use std::sync::Arc;

use super::Compiler;
use crate::code::{Node, Place, Type};
use crate::syntax::{self, Declaration};
use crate::value::Closure;

impl Compiler {
    /// Declares the types of one run of declarations as a group, in which each sees all.
    pub(super) fn declare_types(&mut self, declarations: &[Declaration]) {
        let declared = declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Type(name, ty) => Some((name.text.as_str(), ty)),
            _ => None,
        });
        let (names, types): (Vec<_>, Vec<_>) = declared.unzip();
        let group: Arc<[Type]> = types.into_iter().map(|ty| self.ty(ty, &names)).collect();
        for (index, name) in names.into_iter().enumerate() {
            self.types.push((name.to_owned(), Type::Declared(group.clone(), index)));
        }
    }

    pub(super) fn ty(&mut self, ty: &syntax::Type, siblings: &[&str]) -> Type {
        crate::stack::with_room(|| match ty {
            syntax::Type::Named(name) => self.named_type(&name.text, siblings),
            syntax::Type::List(item) => Type::List(self.ty(item, siblings).into()),
            syntax::Type::Range(item) => Type::Range(self.ty(item, siblings).into()),
            syntax::Type::Context(fields) => Type::Context(
                (fields
                    .iter()
                    .map(|(name, ty)| (name.text.as_str().into(), self.ty(ty, siblings))))
                .collect(),
            ),
            syntax::Type::Function(parameters, _) => Type::Function(parameters.len()),
            syntax::Type::Constrained(ty, tests) => {
                // A type outlives the place where it is declared, so its tests read no variables.
                let outer = mem::take(&mut self.scopes);
                let (lambda, _) = self.lambda(None, vec![("", None)], |compiler| {
                    compiler.matches(Node::Variable(Place::Slot(0)), tests)
                });
                self.scopes = outer;
                Type::Constrained(self.ty(ty, siblings).into(), Closure::new(lambda, [].into()))
            }
        })
    }

    fn named_type(&self, name: &str, siblings: &[&str]) -> Type {
        let basic = match name {
            "Any" => return Type::Any,
            "number" => "number",
            "string" => "string",
            "boolean" => "boolean",
            "date" => "date",
            "time" => "time",
            "date and time" | "dateTime" => "date and time",
            "days and time duration" | "dayTimeDuration" => "days and time duration",
            "years and months duration" | "yearMonthDuration" => "years and months duration",
            _ if let Some(index) = siblings.iter().position(|&sibling| sibling == name) => {
                return Type::Sibling(index);
            }
            _ if let Some((_, ty)) = self.types.iter().rfind(|(known, _)| known == name) => {
                return ty.clone();
            }
            "list" => return Type::List(Type::Any.into()),
            "context" => "context",
            "range" => "range",
            "function" => "function",
            "Null" => "null",
            _ => return Type::Unknown,
        };
        Type::Basic(basic)
    }
}
