//! A `decisionTable` element.

use super::dialect::exported;
use super::entry::Column;
use super::notes::{descriptions, directives};
use super::{Element, Reader, label, origin};
use crate::import::feel::Expr;
use crate::import::model::{Entry, Input, Output, Rule, Table};
use crate::import::xml::{self, attribute, child, children};
use crate::import::{HitPolicy, ImportFinding};
use crate::naming::tidy_name;

impl Reader<'_> {
    pub(super) fn table(&mut self, table: Element<'_>, name: &str) -> Result<Table, ImportFinding> {
        let hit = self.options.hit.map_or_else(|| hit_policy(table), Ok)?;
        let inputs: Vec<_> = children(table, "input").map(|input| self.input(input)).collect();
        let mut outputs: Vec<_> = children(table, "output").map(|o| self.output(o, name)).collect();
        match &mut outputs[..] {
            [] => {
                return Err(ImportFinding::error(
                    origin(table),
                    format!("`{name}` has no output column"),
                ));
            }
            [only] => {
                let kept = child(table, "output").and_then(|output| exported(output, "name"));
                only.name = kept.unwrap_or(name).to_owned();
            }
            _ => {}
        }
        let mut columns: Vec<_> = children(table, "input").map(Column::new).collect();

        let mut rules = Vec::new();
        for (index, rule) in children(table, "rule").enumerate() {
            let name = exported(rule, "name").map_or_else(|| format!("R{}", index + 1), tidy_name);
            for (kind, columns) in [("inputEntry", inputs.len()), ("outputEntry", outputs.len())] {
                let found = children(rule, kind).count();
                if found != columns {
                    let message =
                        format!("rule `{name}` has {found} `{kind}` for {columns} columns");
                    let help = format!("give it one `{kind}` for each column");
                    return Err(ImportFinding::error(origin(rule), message).with_help(help));
                }
            }
            rules.push(self.rule(rule, name, &mut columns));
        }
        Ok(Table { hit, inputs, outputs, rules, default: self.default_rule(table) })
    }

    fn input(&mut self, input: Element<'_>) -> Input {
        let expression = child(input, "inputExpression");
        let mut subject = self.expression(expression.unwrap_or(input));
        if subject.written.is_empty() {
            let name = label(input, &["inputVariable", "label", "id"]).unwrap_or("input".into());
            subject = Entry { written: (*name).into(), read: Ok(Expr::name(name)), ..subject };
        }
        Input { subject, declaration: self.declaration(expression, child(input, "inputValues")) }
    }

    fn output(&self, output: Element<'_>, table_name: &str) -> Output {
        let key = label(output, &["name", "label"]).unwrap_or_else(|| table_name.to_owned());
        Output {
            name: exported(output, "name").map_or_else(|| key.clone(), tidy_name),
            key,
            origin: origin(output),
            declaration: self.declaration(Some(output), child(output, "outputValues")),
        }
    }

    fn rule(&mut self, rule: Element<'_>, name: String, columns: &mut [Column]) -> Rule {
        let cells = children(rule, "inputEntry").zip(columns);
        let conditions = cells.map(|(cell, column)| self.condition(cell, column)).collect();
        let annotations = children(rule, "annotationEntry").flat_map(|a| children(a, "text"));
        let mut notes = rule_notes(rule);
        notes.extend(annotations.map(xml::text).filter(|text| !text.trim().is_empty()));
        Rule {
            name,
            origin: origin(rule),
            conditions,
            results: children(rule, "outputEntry").map(|cell| self.result(cell)).collect(),
            notes,
        }
    }

    fn default_rule(&mut self, table: Element<'_>) -> Option<Rule> {
        let results: Vec<_> = children(table, "output")
            .map(|output| self.result(child(output, "defaultOutputEntry").unwrap_or(output)))
            .collect();
        let origin = results.iter().find(|result| !result.written.is_empty())?.origin.clone();
        Some(Rule { name: "else".into(), origin, conditions: vec![], results, notes: vec![] })
    }

    /// Editors fill a new output cell with a dash, which means no value.
    fn result(&mut self, cell: Element<'_>) -> Entry<Expr> {
        let was_partial = self.mentions.is_partial;
        let entry = self.expression(cell);
        let read = match &*entry.written {
            "-" => Expr::NULL,
            "?" => Expr::Unfinished,
            _ => return entry,
        };
        self.mentions.is_partial = was_partial;
        Entry { read: Ok(read), ..entry }
    }
}

pub(crate) fn rule_notes(rule: Element<'_>) -> Vec<String> {
    descriptions(rule).chain(directives(rule)).collect()
}

pub(crate) fn hit_policy(table: Element<'_>) -> Result<HitPolicy, ImportFinding> {
    let given = |name| attribute(table, name).filter(|word| !word.trim().is_empty());
    let word = match (given("hitPolicy"), given("aggregation")) {
        (Some(policy), Some(aggregation)) if policy.eq_ignore_ascii_case("collect") => aggregation,
        (policy, _) => policy.unwrap_or("unique"),
    };
    word.parse().map_err(|message: String| ImportFinding::error(origin(table), message))
}
