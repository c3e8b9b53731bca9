//! Item definitions and references to them.

use std::rc::Rc;

use tl_program::Type;

use super::{Element, Reader, name};
use crate::import::model::{Base, Declaration};
use crate::import::xml::{self, attribute, child, children};
use crate::naming::tidy_name;

impl Reader<'_> {
    pub(super) fn item_definitions(&mut self, root: Element<'_>) {
        // A definition may use one that stands below it.
        for item in children(root, "itemDefinition") {
            self.model.types.insert(name(item), Declaration::default());
        }
        for item in children(root, "itemDefinition") {
            let definition = self.item(item, self.limits.nesting);
            self.model.types.insert(name(item), definition);
        }
    }

    fn item(&self, item: Element<'_>, room: usize) -> Declaration {
        let base = if room == 0 {
            Base::Foreign("structure, nested this deeply".into())
        } else if child(item, "itemComponent").is_some() {
            let fields = children(item, "itemComponent");
            Base::Record(Rc::new(fields.map(|f| (name(f), self.item(f, room - 1))).collect()))
        } else {
            let reference = child(item, "typeRef").map(xml::text);
            let reference = reference.as_deref().or(attribute(item, "typeRef")).unwrap_or_default();
            // A definition named `date` may well be of the built-in type `date`.
            let is_own_name = room == self.limits.nesting && unprefixed(reference) == name(item);
            if is_own_name { built_in(&name(item)) } else { self.base(reference) }
        };
        let is_list = matches!(attribute(item, "isCollection"), Some("true" | "1"));
        // A `typeConstraint` speaks of the whole value, which for a list is not its elements.
        let constraint = child(item, "typeConstraint").filter(|_| !is_list);
        let allowed = child(item, "allowedValues").or(constraint);
        Declaration { base, is_list, ..self.declaration(None, allowed) }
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
        let reference = typed.and_then(|element| attribute(element, "typeRef"));
        let allowed = allowed.map(|element| self.entry(element, |parser| parser.tests()));
        let allowed = allowed.filter(|entry| !entry.read.as_ref().is_ok_and(Vec::is_empty));
        Declaration {
            base: self.base(reference.unwrap_or_default()),
            is_list: false,
            allowed: allowed.map(Rc::new),
        }
    }

    fn base(&self, reference: &str) -> Base {
        let names = [tidy_name(reference), unprefixed(reference)];
        match names.iter().find(|name| self.model.types.contains_key(*name)) {
            Some(name) if !reference.starts_with("feel:") => Base::Named(name.clone()),
            _ => built_in(&names[1]),
        }
    }
}

/// DMN 1.1 writes `feel:number` or `{namespace}number`.
fn unprefixed(reference: &str) -> String {
    tidy_name(reference.rsplit([':', '}']).next().unwrap_or_default())
}

/// FEEL's types, and the Java ones that Camunda adds.
fn built_in(name: &str) -> Base {
    Base::Plain(match name.to_lowercase().replace(' ', "").as_str() {
        "number" | "double" | "decimal" | "float" => Type::Decimal,
        "integer" | "int" | "long" => Type::Int,
        "string" => Type::Text,
        "boolean" => Type::Bool,
        "date" => Type::Date,
        "time"
        | "datetime"
        | "dateandtime"
        | "duration"
        | "daytimeduration"
        | "function"
        | "daysandtimeduration"
        | "yearmonthduration"
        | "yearsandmonthsduration"
        | "range" => {
            return Base::Foreign(name.to_owned());
        }
        _ => return Base::Undeclared,
    })
}
