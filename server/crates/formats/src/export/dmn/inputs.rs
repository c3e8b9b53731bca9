//! The input data of a model, and the types that it must define.

use std::collections::BTreeMap;

use tl_program::Type;

use super::diagram::Diagram;
use super::xml::{Attributes, Xml};
use super::{named, type_name};
use crate::export::calls::Calls;
use crate::export::model::Table;

pub(super) struct Inputs {
    /// Each with its id.
    roots: Vec<(String, Input)>,
}

/// An input, or a field of one.
#[derive(Default)]
struct Input {
    name: String,
    /// As TL has it.
    original: String,
    /// `Any` if two tables give it different types. Their columns then tell.
    ty: Option<String>,
    fields: Vec<Input>,
}

impl Inputs {
    pub fn of(tables: &[Table], calls: &Calls, xml: &mut Xml) -> Self {
        let mut all = Input::default();
        let decisions = tables.iter().filter(|table| !calls.is_function(table.id));
        for parameter in decisions.flat_map(|table| &table.parameters) {
            let name = calls.input_name(&parameter.name);
            let input = name.split('.').fold(&mut all, Input::field);
            let ty = type_name(&parameter.ty);
            input.ty = Some(if input.ty.as_ref().is_none_or(|known| *known == ty) {
                ty
            } else {
                "Any".into()
            });
            if !name.contains('.') {
                input.original.clone_from(&parameter.name);
            }
        }
        Self { roots: all.fields.into_iter().map(|input| (xml.id(&input.name), input)).collect() }
    }

    /// The ids of the input data that these names or paths read.
    pub fn ids_of(&self, names: &[&str]) -> Vec<String> {
        let is_read =
            |input: &Input| names.iter().any(|name| name.split('.').next() == Some(&input.name));
        self.roots.iter().filter(|(_, input)| is_read(input)).map(|(id, _)| id.clone()).collect()
    }

    pub fn write(&self, tables: &[Table], xml: &mut Xml, diagram: &mut Diagram) {
        define_types(tables, xml);
        for (id, input) in self.roots.iter().filter(|(_, input)| input.ty.is_none()) {
            input.define(xml, "itemDefinition", &format!("t_{id}"));
        }
        for (id, input) in &self.roots {
            xml.open(
                "inputData",
                named(Attributes::default().and("id", id), &input.name, &input.original),
            );
            let ty = input.ty.clone().unwrap_or_else(|| format!("t_{id}"));
            let variable =
                xml.identified(id, "variable").and("name", &input.name).and("typeRef", &ty);
            xml.empty("variable", variable);
            xml.close("inputData");
            diagram.add_node(id, true);
        }
    }
}

impl Input {
    fn field(&mut self, name: &str) -> &mut Self {
        let at =
            self.fields.iter().position(|field| field.name == name).unwrap_or(self.fields.len());
        if at == self.fields.len() {
            self.fields.push(Self { name: name.into(), original: name.into(), ..Self::default() });
        }
        &mut self.fields[at]
    }

    fn define(&self, xml: &mut Xml, element: &str, name: &str) {
        let attributes = xml.identified("type", name).and("name", name);
        xml.open(element, attributes);
        self.ty.iter().for_each(|ty| xml.leaf("typeRef", ty));
        self.fields.iter().for_each(|field| field.define(xml, "itemComponent", &field.name));
        xml.close(element);
    }
}

/// `long`, and a type for each kind of list.
fn define_types(tables: &[Table], xml: &mut Xml) {
    let mut definitions = BTreeMap::new();
    for table in tables {
        let variables = table.parameters.iter().chain(&table.outputs).map(|variable| &variable.ty);
        for ty in variables.chain(table.columns.iter().map(|column| &column.ty)).map(Type::required)
        {
            let element = if let Type::Set(element) = ty { element.required() } else { ty };
            definitions.extend(
                (*element == Type::Int).then(|| (type_name(element), ("number".to_owned(), false))),
            );
            definitions
                .extend((element != ty).then(|| (type_name(ty), (type_name(element), true))));
        }
    }
    for (name, (base, is_list)) in definitions {
        let attributes = xml
            .identified("type", &name)
            .and("name", &name)
            .maybe("isCollection", is_list.then_some("true"));
        xml.open("itemDefinition", attributes);
        xml.leaf("typeRef", &base);
        xml.close("itemDefinition");
    }
}
