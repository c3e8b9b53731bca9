//! Tables as a model of DMN 1.3.
//!
//! What DMN has no place for, such as the names of rules, goes into attributes of the namespace
//! `urn:tl:export`. Engines pass over them, and TL reads them back.

mod diagram;
mod inputs;
mod xml;

use tl_program::Type;

use self::diagram::Diagram;
use self::inputs::Inputs;
use self::xml::{Attributes, Xml};
use super::calls::Calls;
use super::model::{Cell, Table, Variable};
use super::names;

struct Writer<'model> {
    xml: Xml,
    calls: &'model Calls,
    inputs: Inputs,
    diagram: Diagram,
    /// The id of each table.
    ids: Vec<String>,
}

pub(super) fn write(name: &str, tables: &[Table], calls: &Calls) -> String {
    let mut xml = Xml::default();
    // Camunda reads a required decision by its id, and others do by its name.
    let ids = tables.iter().map(|table| xml.id(calls.table_name(table.id))).collect();
    let inputs = Inputs::of(tables, calls, &mut xml);
    let mut writer = Writer { xml, calls, inputs, diagram: Diagram::default(), ids };
    let root = Attributes::default()
        .and("xmlns", "https://www.omg.org/spec/DMN/20191111/MODEL/")
        .and("xmlns:dmndi", "https://www.omg.org/spec/DMN/20191111/DMNDI/")
        .and("xmlns:dc", "http://www.omg.org/spec/DMN/20180521/DC/")
        .and("xmlns:di", "http://www.omg.org/spec/DMN/20180521/DI/")
        .and("xmlns:tl", "urn:tl:export")
        .and("id", &writer.xml.id("definitions"))
        .and("name", name)
        .and(
            "namespace",
            &format!(
                "urn:tl:model:{}",
                names::identifier(name)
                    .escape_default()
                    .filter(char::is_ascii_alphanumeric)
                    .collect::<String>()
            ),
        )
        .and("exporter", "TL")
        .maybe("tl:nulls", calls.catches_failures.then_some("dmn"));
    writer.xml.open("definitions", root);
    writer.inputs.write(tables, &mut writer.xml, &mut writer.diagram);
    tables.iter().enumerate().for_each(|(index, table)| writer.table(index, table));
    writer.diagram.write(&mut writer.xml);
    writer.xml.close("definitions");
    writer.xml.finish()
}

/// DMN has no whole numbers. Camunda's `long` is defined in the model for other engines.
fn type_name(ty: &Type) -> String {
    match ty.required() {
        Type::Bool => "boolean",
        Type::Int => "long",
        Type::Decimal => "number",
        Type::Text => "string",
        Type::Date => "date",
        Type::Time => "time",
        Type::DateTime => "date and time",
        Type::Set(element) => return format!("{}List", names::identifier(&type_name(element))),
        _ => "Any",
    }
    .to_owned()
}

fn typed(attributes: Attributes, ty: &Type) -> Attributes {
    attributes
        .and("typeRef", &type_name(ty))
        .maybe("tl:optional", matches!(ty, Type::Optional(_)).then_some("true"))
}

/// With the name that TL has for it, if FEEL cannot spell that.
fn named(attributes: Attributes, name: &str, original: &str) -> Attributes {
    attributes.and("name", name).maybe("tl:name", (name != original).then_some(original))
}

impl Writer<'_> {
    fn table(&mut self, index: usize, table: &Table) {
        let (id, name) = (self.ids[index].clone(), self.calls.table_name(table.id));
        let is_function = self.calls.is_function(table.id);
        let element = if is_function { "businessKnowledgeModel" } else { "decision" };
        let inputs: Vec<_> =
            table.parameters.iter().map(|it| self.calls.input_name(&it.name)).collect();
        let order = table.parameters.iter().map(|it| &*it.name).collect::<Vec<_>>().join("|");
        let head = named(Attributes::default().and("id", &id), name, &table.name);
        self.xml.open(
            element,
            head.maybe("tl:inputs", (!is_function && !inputs.is_empty()).then_some(&order)),
        );
        self.diagram.add_node(&id, false);
        if !table.comments.is_empty() {
            self.xml.leaf("description", &table.comments.join("\n"));
        }
        let variable = self.xml.identified(&id, "variable").and("name", name);
        self.xml.empty(
            "variable",
            match &table.outputs[..] {
                [only] if !is_function && table.hit.is_single() => typed(variable, &only.ty),
                _ => variable,
            },
        );
        if is_function {
            let logic = self.xml.identified(&id, "logic");
            self.xml.open("encapsulatedLogic", logic);
            for (parameter, name) in table.parameters.iter().zip(&inputs) {
                let attributes =
                    named(self.xml.identified(&id, "parameter"), name, &parameter.name);
                self.xml.empty("formalParameter", typed(attributes, &parameter.ty));
            }
            self.decision_table(&id, table);
            self.xml.close("encapsulatedLogic");
        }
        let sources = if is_function { Vec::new() } else { self.inputs.ids_of(&inputs) };
        sources.iter().for_each(|source| {
            self.require(&id, "informationRequirement", "requiredInput", source)
        });
        for (wants_functions, kind, link) in [
            (false, "informationRequirement", "requiredDecision"),
            (true, "knowledgeRequirement", "requiredKnowledge"),
        ] {
            for callee in self.calls.callees[&table.id]
                .iter()
                .filter(|&&it| self.calls.is_function(it) == wants_functions)
            {
                let source = self
                    .calls
                    .routines
                    .iter()
                    .position(|it| it == callee)
                    .map(|at| self.ids[at].clone());
                source.iter().for_each(|source| self.require(&id, kind, link, source));
            }
        }
        if !is_function {
            self.decision_table(&id, table);
        }
        self.xml.close(element);
    }

    fn require(&mut self, id: &str, kind: &str, link: &str, source: &str) {
        let own = self.xml.id(&format!("{id}_requires_{source}"));
        self.xml.open(kind, Attributes::default().and("id", &own));
        self.xml.empty(link, Attributes::default().and("href", &format!("#{source}")));
        self.xml.close(kind);
        self.diagram.add_edge(own, source, id);
    }

    fn decision_table(&mut self, id: &str, table: &Table) {
        let (policy, aggregation) = table.hit.dmn_words();
        let head = self
            .xml
            .identified(id, "table")
            .and("hitPolicy", policy)
            .maybe("aggregation", aggregation);
        self.xml.open("decisionTable", head);
        for column in &table.columns {
            let parameter = column.parameter.map(|at| &table.parameters[at]);
            let input = self
                .xml
                .identified(id, "input")
                .and("label", parameter.map_or(&column.subject, |it| &it.name));
            self.xml.open("input", input);
            let expression = typed(self.xml.identified(id, "expression"), &column.ty);
            self.xml.text("inputExpression", expression, &column.subject);
            parameter.iter().for_each(|parameter| self.allowed(id, "inputValues", parameter));
            self.xml.close("input");
        }
        for (at, output) in table.outputs.iter().enumerate() {
            let head = self.xml.identified(id, "output").and("name", &names::plain(&output.name));
            self.xml.open(
                "output",
                typed(head.and("label", &output.name).and("tl:name", &output.name), &output.ty),
            );
            self.allowed(id, "outputValues", output);
            if let Some(rule) = &table.otherwise {
                self.entry(id, "defaultOutputEntry", &rule.results[at], "null");
            }
            self.xml.close("output");
        }
        for rule in &table.rules {
            let own = self.xml.id(&format!("{id}_{}", rule.name));
            self.xml.open("rule", Attributes::default().and("id", &own).and("tl:name", &rule.name));
            if !rule.notes.is_empty() {
                self.xml.leaf("description", &rule.notes.join("; "));
            }
            rule.conditions.iter().for_each(|cell| self.entry(&own, "inputEntry", cell, "-"));
            rule.results.iter().for_each(|cell| self.entry(&own, "outputEntry", cell, ""));
            self.xml.close("rule");
        }
        self.xml.close("decisionTable");
    }

    fn entry(&mut self, owner: &str, element: &str, cell: &Option<Cell>, blank: &str) {
        let attributes = self.xml.identified(owner, "entry");
        self.xml.text(element, attributes, cell.as_ref().map_or(blank, |cell| &cell.text));
    }

    fn allowed(&mut self, owner: &str, element: &str, variable: &Variable) {
        let Some(values) = &variable.allowed else { return };
        let adds_null =
            variable.ty.holds_null() && !variable.expects_value && !values.starts_with("not(");
        let attributes = self.xml.identified(owner, "values");
        self.xml.text(
            element,
            attributes,
            &format!("{values}{}", if adds_null { ", null" } else { "" }),
        );
    }
}
