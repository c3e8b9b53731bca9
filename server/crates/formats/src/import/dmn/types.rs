//! Item definitions and references to them.

use std::rc::Rc;

use tl_program::Type;

use super::dialect::{exported, is_exported};
use super::{Element, Reader, name};
use crate::import::feel::{Expr, Test, unsupported};
use crate::import::model::{Base, Declaration, Entry, Tests};
use crate::import::xml::{self, attribute, child, children};
use crate::naming::tidy_name;

impl Reader<'_> {
    pub(super) fn item_definitions(&mut self, root: Element<'_>) {
        // An exported model defines `long` for engines that lack it.
        let items = children(root, "itemDefinition");
        let items: Vec<_> = items.filter(|it| !is_exported(root) || name(*it) != "long").collect();
        // A definition may use one that stands below it.
        for &item in &items {
            self.model.types.insert(self.type_key(&name(item)), Declaration::default());
        }
        for item in items {
            let definition = self.item(item, self.limits.nesting);
            self.model.types.insert(self.type_key(&name(item)), definition);
        }
    }

    pub(super) fn type_key(&self, name: &str) -> String {
        format!("{}{name}", self.file.prefix)
    }

    fn item(&self, item: Element<'_>, room: usize) -> Declaration {
        let base = if room == 0 {
            Base::Foreign("Any")
        } else if child(item, "itemComponent").is_some() {
            let fields = children(item, "itemComponent");
            Base::Record(fields.map(|field| (name(field), self.item(field, room - 1))).collect())
        } else if let Some(function) = child(item, "functionItem") {
            let base =
                self.base(function, attribute(function, "outputTypeRef").unwrap_or_default());
            Base::Function(Rc::new(Declaration { base, ..Declaration::default() }))
        } else {
            let holder = child(item, "typeRef");
            let reference = holder.map(xml::text);
            let reference = reference.as_deref().or(attribute(item, "typeRef")).unwrap_or_default();
            // A definition named `date` may well be of the built-in type `date`.
            match self.base(holder.unwrap_or(item), reference) {
                Base::Named(key)
                    if room == self.limits.nesting && key == self.type_key(&name(item)) =>
                {
                    built_in(&name(item))
                }
                base => base,
            }
        };
        let is_list = matches!(attribute(item, "isCollection"), Some("true" | "1"));
        let (allowed, whole) = (child(item, "allowedValues"), child(item, "typeConstraint"));
        let (allowed, whole) = if is_list { (allowed, whole) } else { (allowed.or(whole), None) };
        let (allowed, list_constraint) = (self.constraint(allowed), self.constraint(whole));
        Declaration { base, is_list, allowed, list_constraint, expects_value: false }
    }

    /// The declaration of the `variable` inside an element.
    pub(super) fn variable(&self, element: Element<'_>) -> Declaration {
        self.declaration(child(element, "variable"), None)
    }

    /// The `typeRef` of one element, with the allowed values in another.
    pub(super) fn declaration(
        &self,
        typed: Option<Element<'_>>,
        allowed: Option<Element<'_>>,
    ) -> Declaration {
        let base = typed.map(|element| {
            let base = self.base(element, attribute(element, "typeRef").unwrap_or_default());
            let mut marked = element.ancestors().take(2).filter_map(|it| exported(it, "optional"));
            match base {
                Base::Plain(ty) if marked.next() == Some("true") => Base::Plain(ty.optional()),
                base => base,
            }
        });
        let (base, allowed) = (base.unwrap_or_default(), self.constraint(allowed));
        Declaration { base, allowed, ..Declaration::default() }
    }

    fn constraint(&self, element: Option<Element<'_>>) -> Option<Rc<Entry<Tests>>> {
        let mut entry = self.entry(element?, |parser| parser.placed_tests().map(Tests::from));
        let operands = entry.read.iter().flat_map(|tests| Test::expressions(tests));
        if let Some(name) = operands.flat_map(Expr::names).next().map(|path| path.join(".")) {
            entry.read = unsupported(format!("they read `{name}`, which is no constant"));
        }
        (!entry.read.as_ref().is_ok_and(|tests| tests.is_empty())).then(|| entry.into())
    }

    /// DMN 1.1 writes `feel:number`, `{namespace}number`, and `prefix:tType` for an imported type.
    fn base(&self, element: Element<'_>, reference: &str) -> Base {
        let local = tidy_name(reference.rsplit([':', '}']).next().unwrap_or_default());
        let prefix = reference.trim().split_once(':').map(|(prefix, _)| prefix);
        let imported = prefix.and_then(|prefix| element.lookup_namespace_uri(Some(prefix)));
        let imported = imported.and_then(|namespace| self.imported.get(namespace)?.as_ref());
        let imported = imported.map(|exports| format!("{}{local}", exports.prefix));
        let own = [tidy_name(reference), local.clone()].map(|name| self.type_key(&name));
        match imported.into_iter().chain(own).find(|key| self.model.types.contains_key(key)) {
            Some(key) if prefix != Some("feel") => Base::Named(key),
            _ => built_in(&local),
        }
    }
}

/// FEEL's types, and the Java ones that Camunda adds.
fn built_in(name: &str) -> Base {
    Base::Plain(match name.to_lowercase().replace(' ', "").as_str() {
        "number" | "double" | "decimal" | "float" => Type::Decimal,
        "integer" | "int" | "long" => Type::Int,
        "string" => Type::Text,
        "boolean" => Type::Bool,
        "date" => Type::Date,
        "time" => Type::Time,
        "datetime" | "dateandtime" => Type::DateTime,
        "daytimeduration" | "daysandtimeduration" => {
            return Base::Foreign("days and time duration");
        }
        "yearmonthduration" | "yearsandmonthsduration" => {
            return Base::Foreign("years and months duration");
        }
        "duration" => return Base::Foreign("duration"),
        "list" => return Base::Foreign("list<Any>"),
        "range" => return Base::Foreign("range<Any>"),
        "function" => return Base::Function(Rc::default()),
        _ => return Base::Undeclared,
    })
}
