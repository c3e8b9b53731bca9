//! A boxed expression as one FEEL text, for where it cannot be a table: in a loop or a filter, and
//! in a function that is passed as a value or calls itself.
//!
//! A boxed `for` over `prices`, with a literal expression inside, gives
//! `for price in (prices) return (price * 2)`.

use tl_feel::syntax::{quote_name, quote_string};

use super::boxed::{entry_key, foreign_function, is_boxed, logic_of, unread};
use super::{Element, Reader, kind, label, name};
use crate::import::feel::{Expr, Test, Unsupported, cell_text, unsupported};
use crate::import::model::{Declaration, Entry, Rule, Table};
use crate::import::xml::{child, children};
use crate::import::{Dialect, HitPolicy};

/// The parts that cannot be read. In the text, each fails the run that reaches it.
type Failures = Vec<Entry<Expr>>;

impl Reader<'_> {
    pub(super) fn inline(&mut self, boxed: Element<'_>, failures: &mut Failures) -> String {
        self.inline_as(Some(boxed), &Declaration::default(), failures)
    }

    /// The text of a value that must be of the type `result`, or else of the one that it names.
    pub(super) fn inline_as(
        &mut self,
        boxed: Option<Element<'_>>,
        result: &Declaration,
        failures: &mut Failures,
    ) -> String {
        let Some(boxed) = boxed else { return "null".to_owned() };
        if self.depth > self.limits.nesting {
            return failed(unread("it", boxed, unsupported("it is nested too deeply")), failures);
        }
        let own = self.declaration(Some(boxed), None);
        let result = if result.says_anything() { result } else { &own };
        self.depth += 1;
        let text = self.unchecked(boxed, result, failures);
        self.depth -= 1;
        let is_checked = !matches!(kind(boxed), "functionDefinition" | "decisionTable");
        if is_checked { self.conformed(&text, result) } else { format!("({text})") }
    }

    pub(super) fn conformed(&self, text: &str, declaration: &Declaration) -> String {
        match declaration.says_anything() && self.model.dialect == Some(Dialect::Standard) {
            true => format!("$conform({text}, {})", declaration.feel_type()),
            false => format!("({text})"),
        }
    }

    fn unchecked(
        &mut self,
        boxed: Element<'_>,
        result: &Declaration,
        failures: &mut Failures,
    ) -> String {
        let mut part = |reader: &mut Self, name| {
            reader.inline_as(child(boxed, name).and_then(logic_of), &Default::default(), failures)
        };
        let iterator = label(boxed, &["iteratorVariable"]).unwrap_or_else(|| "item".into());
        let iterator = quote_name(&iterator);
        match kind(boxed) {
            "literalExpression" => match self.expression(boxed) {
                Entry { read: Ok(expr), .. } => expr.to_string(),
                entry => failed(entry, failures),
            },
            "decisionTable" => match self.table(boxed, "output") {
                Ok(table) => self.table_text(&table, result),
                Err(finding) => unsupported_text(&finding.message),
            },
            "conditional" => {
                let [condition, chosen, other] = ["if", "then", "else"].map(|it| part(self, it));
                let choice = format!("if `#test` then {chosen} else {other}");
                format!(
                    "$let `#test` = {condition}; if {} then null else {choice}",
                    is_no_truth("`#test`")
                )
            }
            "filter" => {
                let (list, test) = (part(self, "in"), part(self, "match"));
                let all = strictly("`#tests`", &format!("{list}[{test}]"));
                format!("$let `#tests` = {list}[{}]; {all}", is_no_truth(&test))
            }
            "for" => {
                format!("for {iterator} in {} return {}", part(self, "in"), part(self, "return"))
            }
            word @ ("some" | "every") => {
                let (list, test) = (part(self, "in"), part(self, "satisfies"));
                let tests = format!("(for {iterator} in {list} return {test})");
                let all = strictly(
                    &format!("`#tests`[{}]", is_no_truth("item")),
                    &format!("{word} `#test` in `#tests` satisfies `#test`"),
                );
                format!("$let `#tests` = {tests}; {all}")
            }
            "list" => format!("[{}]", self.items(boxed, failures).join(", ")),
            "relation" => {
                let columns: Vec<_> = children(boxed, "column").map(name).collect();
                let rows = children(boxed, "row").map(|row| {
                    context(columns.iter().map(String::as_str).zip(self.items(row, failures)))
                });
                format!("[{}]", rows.collect::<Vec<_>>().join(", "))
            }
            "context" => self.inline_context(boxed, failures),
            "invocation" => {
                let callee = self.inline_as(logic_of(boxed), &Default::default(), failures);
                let arguments = children(boxed, "binding").map(|binding| {
                    let key = child(binding, "parameter").map(name).unwrap_or_default();
                    let value = self.inline_as(logic_of(binding), &Default::default(), failures);
                    format!("{}: {value}", quote_name(&key))
                });
                format!("{callee}({})", arguments.collect::<Vec<_>>().join(", "))
            }
            _ => self.inline_function(boxed, &Declaration::default(), failures),
        }
    }

    fn items(&mut self, list: Element<'_>, failures: &mut Failures) -> Vec<String> {
        list.children().filter(is_boxed).map(|item| self.inline(item, failures)).collect()
    }

    fn inline_context(&mut self, boxed: Element<'_>, failures: &mut Failures) -> String {
        let mut entries = Vec::new();
        for entry in children(boxed, "contextEntry") {
            let value = self.inline_as(logic_of(entry), &self.variable(entry), failures);
            match entry_key(entry) {
                Some(key) => entries.push((key, value)),
                None => return bound(entries, &value),
            }
        }
        context(entries.iter().map(|(key, value)| (key.as_str(), value.clone())))
    }

    pub(super) fn inline_function(
        &mut self,
        function: Element<'_>,
        result: &Declaration,
        failures: &mut Failures,
    ) -> String {
        let parameters = children(function, "formalParameter")
            .map(|parameter| (name(parameter), self.declaration(Some(parameter), None)));
        let head = self.function_head(parameters.collect());
        let body = match foreign_function(function) {
            Some(why) => failed(unread("the function", function, unsupported(why)), failures),
            None => self.inline_as(logic_of(function), result, failures),
        };
        format!("{head} {body}")
    }

    pub(super) fn function_head(&self, parameters: Vec<(String, Declaration)>) -> String {
        let typed = parameters.iter().map(|(name, declaration)| {
            match declaration.says_anything() && !self.model.is_camunda() {
                true => format!("{}: {}", quote_name(name), declaration.feel_type()),
                false => quote_name(name).into_owned(),
            }
        });
        format!("function({})", typed.collect::<Vec<_>>().join(", "))
    }

    pub(super) fn table_text(&self, table: &Table, result: &Declaration) -> String {
        let by_column = |values: Vec<String>| match &values[..] {
            [only] => only.clone(),
            _ => context(table.outputs.iter().map(|output| output.key.as_str()).zip(values)),
        };
        let results = |rule: &Rule| by_column(rule.results.iter().map(value_text).collect());
        let rules = table.rules.iter().map(|rule| {
            let cells = rule.conditions.iter().enumerate().filter_map(|(column, cell)| {
                Some(match cell.read.as_deref() {
                    Ok([]) => return None,
                    Ok(tests) => format!("$matches(`#{column}`, {})", cell_text(tests)),
                    Err(Unsupported { why, .. }) => unsupported_text(why),
                })
            });
            let cells: Vec<_> = cells.collect();
            let condition = if cells.is_empty() { "true".into() } else { cells.join(" and ") };
            format!("[{condition}, {}]", results(rule))
        });
        let priorities = (0..table.outputs.len()).map(|column| {
            let allowed = self.model.output_declaration(table, column, result).allowed;
            let tests = allowed.iter().flat_map(|entry| entry.read.as_deref().unwrap_or_default());
            format!("[{}]", tests.map(Test::to_string).collect::<Vec<_>>().join(", "))
        });
        let is_ranked = matches!(table.hit, HitPolicy::Priority | HitPolicy::OutputOrder);
        let body = format!(
            "$table(\"{}\", [{}], {}, {})",
            policy_name(table.hit),
            rules.collect::<Vec<_>>().join(", "),
            table.default.as_ref().map_or("null".into(), results),
            if is_ranked { by_column(priorities.collect()) } else { "null".into() },
        );
        let inputs = table.inputs.iter().enumerate();
        let inputs =
            inputs.map(|(column, input)| (format!("#{column}"), value_text(&input.subject)));
        bound(inputs.collect(), &body)
    }
}

/// A boxed filter or quantifier gives `null` if a test gives something else than a Boolean.
fn strictly(offenders: &str, value: &str) -> String {
    format!("if count({offenders}) > 0 then null else {value}")
}

fn is_no_truth(value: &str) -> String {
    format!("{value} != null and not({value} instance of boolean)")
}

fn policy_name(hit: HitPolicy) -> String {
    match hit {
        HitPolicy::All => "COLLECT".to_owned(),
        _ => hit.name().to_uppercase().replace('-', " "),
    }
}

fn value_text(entry: &Entry<Expr>) -> String {
    match &entry.read {
        Ok(expr) => format!("({expr})"),
        Err(Unsupported { why, .. }) => unsupported_text(why),
    }
}

fn failed(entry: Entry<Expr>, failures: &mut Failures) -> String {
    let text = value_text(&entry);
    failures.push(entry);
    text
}

fn unsupported_text(why: &str) -> String {
    format!("$unsupported({})", quote_string(&format!("this logic cannot be run: {why}")))
}

pub(super) fn context<'key>(entries: impl Iterator<Item = (&'key str, String)>) -> String {
    let entries = entries.map(|(key, value)| format!("{}: {value}", quote_name(key)));
    format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
}

/// `body`, where each of these names has its value.
pub(super) fn bound(values: Vec<(String, String)>, body: &str) -> String {
    let values =
        values.iter().map(|(name, value)| format!("$let {} = {value}; ", quote_name(name)));
    values.chain([body.to_owned()]).collect()
}
