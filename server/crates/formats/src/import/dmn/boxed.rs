//! Boxed expressions. Each one that is nested in another becomes a decision of its own.

use super::notes::{allowances, descriptions};
use super::{Element, Reader, label, name, name_origin, origin};
use crate::import::ImportFinding;
use crate::import::feel::{Argument, Expr, Unsupported, unsupported};
use crate::import::model::{Binding, Decision, Entry, Logic};
use crate::import::xml::{child, children};

/// What may hold a decision's logic. A function's `encapsulatedLogic` is one too.
const KINDS: &[&str] = &[
    "decisionTable",
    "literalExpression",
    "context",
    "invocation",
    "list",
    "conditional",
    "functionDefinition",
    "encapsulatedLogic",
    "relation",
    "filter",
    "for",
    "some",
    "every",
];

fn is_boxed(element: &Element<'_>) -> bool {
    KINDS.contains(&element.tag_name().name())
}

impl Reader<'_> {
    /// Adds the expression inside `holder` as a decision, and gives its index.
    pub(super) fn decision(&mut self, name: &str, holder: Element<'_>, scope: usize) -> usize {
        self.decision_of(name, holder, holder.children().find(is_boxed), scope)
    }

    fn decision_of(
        &mut self,
        wanted: &str,
        holder: Element<'_>,
        mut boxed: Option<Element<'_>>,
        mut scope: usize,
    ) -> usize {
        let own_name = self.table_names.fresh(wanted);
        if own_name != wanted && self.depth == 0 {
            let message = format!("another decision is named `{wanted}`, so this is `{own_name}`");
            self.findings.push(ImportFinding::note(origin(holder), message));
        }
        let mut parameters = Vec::new();
        let is_function = |element: &Element<'_>| {
            matches!(element.tag_name().name(), "functionDefinition" | "encapsulatedLogic")
        };
        if let Some(function) = boxed.filter(is_function) {
            scope = self.scope_in(scope);
            for parameter in children(function, "formalParameter") {
                let binding = Binding::Input(self.declaration(Some(parameter), None));
                self.model.scopes[scope].names.insert(name(parameter), binding);
                parameters.push(name(parameter));
            }
            boxed = function.children().find(is_boxed);
        }
        let described = [Some(holder), boxed.filter(|boxed| *boxed != holder)];
        let mut comments: Vec<_> = described.into_iter().flatten().flat_map(descriptions).collect();
        let allowed_outside = self.allowed.len();
        self.allowed.extend(allowances(holder));
        let mut result = self.variable(holder);
        if matches!(result.base, crate::import::model::Base::Undeclared) {
            result = self.declaration(boxed, None);
        }

        self.depth += 1;
        let logic = match boxed {
            None => unread(&own_name, holder, unsupported("it has no logic")),
            Some(boxed) => self.logic(&own_name, boxed, &mut scope),
        };
        self.depth -= 1;
        let allowed = self.allowed.join(", ");
        comments.extend((!allowed.is_empty()).then(|| format!("tl: allow({allowed})")));
        self.allowed.truncate(allowed_outside);
        let is_table = matches!(logic, Logic::Table(_));
        let (origin, name_origin) =
            (origin(boxed.filter(|_| is_table).unwrap_or(holder)), name_origin(holder));
        let (name, scope) = (own_name, Some(scope));
        let decision = Decision { name, origin, comments, scope, parameters, result, logic };
        self.model.name_origins.insert(self.model.decisions.len(), name_origin);
        self.model.decisions.push(decision);
        self.model.decisions.len() - 1
    }

    fn logic(&mut self, name: &str, boxed: Element<'_>, scope: &mut usize) -> Logic {
        if self.depth > self.limits.nesting {
            let why = "it is nested too deeply".to_owned();
            return unread(
                name,
                boxed,
                Err(Unsupported { code: tl_program::Code::LimitExceeded, why }),
            );
        }
        self.allowed.extend(allowances(boxed));
        match boxed.tag_name().name() {
            "decisionTable" => {
                self.table(boxed, name).map(Logic::Table).unwrap_or_else(|finding| {
                    self.findings.push(finding);
                    unread(name, boxed, unsupported("the table is malformed"))
                })
            }
            "context" => self.context(name, boxed, scope),
            "literalExpression" => Logic::Values(vec![(name.to_owned(), self.expression(boxed))]),
            _ => {
                *scope = self.scope_in(*scope);
                unread(name, boxed, self.composite(name, boxed, *scope))
            }
        }
    }

    /// Entries are named `Context.entry`. One without a name is the result; else all of them are.
    fn context(&mut self, own_name: &str, context: Element<'_>, scope: &mut usize) -> Logic {
        *scope = self.scope_in(*scope);
        let mut values = Vec::new();
        for entry in children(context, "contextEntry") {
            let Some(key) = child(entry, "variable").and_then(|v| label(v, &["name"])) else {
                let Some(result) = entry.children().find(is_boxed) else { continue };
                self.depth += 1;
                let logic = self.logic(own_name, result, scope);
                self.depth -= 1;
                return logic;
            };
            let index = self.decision(&format!("{own_name:.200}.{key}"), entry, *scope);
            self.model.scopes[*scope].names.insert(key.clone(), Binding::Entry(index));
            if self.model.decisions[index].parameters.is_empty() {
                let read = Ok(Expr::name(&key));
                values.push((
                    key.clone(),
                    Entry { origin: origin(entry), written: key.into(), read },
                ));
            }
        }
        if values.is_empty() {
            return unread(own_name, context, unsupported("it has no values"));
        }
        Logic::Values(values)
    }

    fn composite(
        &mut self,
        name: &str,
        boxed: Element<'_>,
        scope: usize,
    ) -> Result<Expr, Unsupported> {
        match boxed.tag_name().name() {
            "invocation" => self.invocation(name, boxed, scope),
            "list" => {
                let items = boxed.children().filter(is_boxed).enumerate();
                let items: Vec<_> = items
                    .map(|(n, item)| self.operand(name, &(n + 1).to_string(), Some(item), scope))
                    .collect();
                items.into_iter().collect::<Result<_, _>>().map(Expr::List)
            }
            "conditional" => {
                let [condition, chosen, other] = ["if", "then", "else"].map(|part| {
                    let inner = child(boxed, part).and_then(|part| part.children().find(is_boxed));
                    self.operand(name, part, inner, scope)
                });
                Ok(Expr::If(Box::new([condition?, chosen?, other?])))
            }
            kind => {
                // The tables inside can still be checked.
                let is_table = |element: &Element<'_>| element.tag_name().name() == "decisionTable";
                for table in boxed.descendants().filter(is_table) {
                    self.decision_of(&format!("{name:.200}.table"), table, Some(table), scope);
                }
                unsupported(format!("TL has no boxed `{kind}`"))
            }
        }
    }

    fn invocation(
        &mut self,
        own: &str,
        call: Element<'_>,
        scope: usize,
    ) -> Result<Expr, Unsupported> {
        let mut arguments = Vec::new();
        for binding in children(call, "binding") {
            let key = child(binding, "parameter").map(name).unwrap_or_default();
            let value = self.operand(own, &key, binding.children().find(is_boxed), scope);
            arguments.push(value.map(|value| Argument { name: Some(key), value }));
        }
        match self.operand(own, "function", call.children().find(is_boxed), scope)? {
            Expr::Path(path) => {
                Ok(Expr::Call(path.join("."), arguments.into_iter().collect::<Result<_, _>>()?))
            }
            _ => unsupported("it calls a function that has no name"),
        }
    }

    fn operand(
        &mut self,
        owner: &str,
        key: &str,
        boxed: Option<Element<'_>>,
        scope: usize,
    ) -> Result<Expr, Unsupported> {
        let Some(boxed) = boxed else { return Ok(Expr::NULL) };
        if boxed.tag_name().name() == "literalExpression" {
            return self.expression(boxed).read;
        }
        let index = self.decision_of(&format!("{owner:.200}.{key}"), boxed, Some(boxed), scope);
        let name = self.model.decisions[index].name.clone();
        self.model.scopes[scope].names.insert(name.clone(), Binding::Entry(index));
        Ok(Expr::name(name))
    }
}

/// Logic that has no text of its own.
fn unread(name: &str, element: Element<'_>, read: Result<Expr, Unsupported>) -> Logic {
    let written = format!("the {} of {name}", element.tag_name().name()).into();
    Logic::Values(vec![(name.to_owned(), Entry { origin: origin(element), written, read })])
}
