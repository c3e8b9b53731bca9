//! Boxed expressions as decisions. One that is nested in another becomes a decision of its own, so
//! that a table is checked wherever it stands.

use tl_feel::syntax::quote_name;
use tl_program::{Code, Value};

use super::dialect::exported;
use super::notes::{allowances, descriptions};
use super::{Element, Reader, input, kind, label, name, name_origin, origin};
use crate::import::feel::{Argument, Expr, Parser, Unsupported, unsupported};
use crate::import::model::{
    Base, Binding, Decision, Declaration, Entry, Logic, Output, Role, Table,
};
use crate::import::xml::{attribute, child, children};
use crate::import::{HitPolicy, ImportFinding};
use crate::naming::tidy_name;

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

pub(super) fn is_boxed(element: &Element<'_>) -> bool {
    KINDS.contains(&kind(*element))
}

pub(super) fn logic_of(holder: Element<'_>) -> Option<Element<'_>> {
    holder.children().find(is_boxed)
}

pub(super) fn is_function(element: &Element<'_>) -> bool {
    matches!(kind(*element), "functionDefinition" | "encapsulatedLogic")
}

/// Why a function cannot be run, if it is written in Java or PMML.
pub(super) fn foreign_function(function: Element<'_>) -> Option<String> {
    let language = attribute(function, "kind").filter(|it| !it.to_lowercase().starts_with('f'))?;
    let language = if language.to_lowercase().starts_with('j') { "Java" } else { "PMML" };
    Some(format!("it is a function in {language}"))
}

/// The name of a context's entry. One without a name is the context's result.
pub(super) fn entry_key(entry: Element<'_>) -> Option<String> {
    label(child(entry, "variable")?, &["name"])
}

impl Reader<'_> {
    /// Adds a decision or a knowledge model, and gives its index.
    pub(super) fn element(&mut self, name: &str, element: Element<'_>, scope: usize) -> usize {
        let wanted = format!("{}{}", self.file.prefix, exported(element, "name").unwrap_or(name));
        self.decision(&wanted, element, logic_of(element), scope)
    }

    fn decision(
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
        let mut decision = self.new_decision(own_name, holder, Logic::Values(Vec::new()));
        decision.result = self.variable(holder);
        decision.output_name =
            child(holder, "variable").and_then(|it| exported(it, "name")).map(tidy_name);
        let inputs = exported(holder, "inputs").into_iter().flat_map(|list| list.split('|'));
        decision.parameters = inputs.map(tidy_name).filter(|name| !name.is_empty()).collect();
        let mut foreign = None;
        if let Some(function) = boxed.filter(is_function) {
            decision.parameters.clear();
            scope = self.function(&mut decision, holder, function, scope);
            (foreign, boxed) = (foreign_function(function), logic_of(function));
        } else if let Some(context) = boxed.filter(|boxed| holds_function(*boxed)) {
            let text = self.inline(context, &mut Vec::new());
            decision.value_form = Some(self.value_form(&decision.name, holder, &text, scope));
        }
        if !decision.result.says_anything() {
            decision.result = self.declaration(boxed, None);
        }
        let described = [Some(holder), boxed.filter(|boxed| *boxed != holder)];
        decision.comments = described.into_iter().flatten().flat_map(descriptions).collect();

        let allowed_outside = self.allowed.len();
        self.allowed.extend(allowances(holder));
        self.depth += 1;
        decision.logic = match (boxed, foreign) {
            (_, Some(why)) => {
                single(&decision.name, unread(&decision.name, holder, unsupported(why)))
            }
            (None, _) => single(&decision.name, unread(&decision.name, holder, Ok(Expr::NULL))),
            (Some(boxed), _) => self.logic(&mut decision, boxed, &mut scope),
        };
        self.depth -= 1;
        let allowed = self.allowed.join(", ");
        decision.comments.extend((!allowed.is_empty()).then(|| format!("tl: allow({allowed})")));
        self.allowed.truncate(allowed_outside);
        if let (Logic::Table(_), Some(table)) = (&decision.logic, boxed) {
            decision.origin = origin(table);
        }
        self.add(decision, holder, scope)
    }

    pub(super) fn new_decision(&self, name: String, holder: Element<'_>, logic: Logic) -> Decision {
        let (role, type_prefix) = (self.file.role.clone(), self.file.prefix.clone());
        Decision { role, type_prefix, ..Decision::new(name, origin(holder), logic) }
    }

    pub(super) fn add(&mut self, decision: Decision, holder: Element<'_>, scope: usize) -> usize {
        self.model.name_origins.insert(self.model.decisions.len(), name_origin(holder));
        self.model.decisions.push(Decision { scope: Some(scope), ..decision });
        self.model.decisions.len() - 1
    }

    /// Makes `decision` a function, and gives the scope of its body.
    fn function(
        &mut self,
        decision: &mut Decision,
        holder: Element<'_>,
        function: Element<'_>,
        outer: usize,
    ) -> usize {
        decision.is_function = true;
        if let Base::Function(result) = self.model.resolve(&decision.result, &[]).base {
            decision.result = (*result).clone();
        }
        let own_name = entry_key(holder).unwrap_or_else(|| name(holder));
        let text = self.inline_function(function, &decision.result, &mut Vec::new());
        let text = format!("$let {0} = {text}; {0}", quote_name(&own_name));
        let value_form = self.value_form(&decision.name, holder, &text, outer);
        decision.value_form = Some(value_form);

        let scope = self.scope_in(outer);
        // A table cannot be typed while it calls itself, so recursion goes through FEEL.
        self.model.scopes[scope].names.insert(own_name, Binding::Decision(value_form, None));
        for parameter in children(function, "formalParameter") {
            let binding = input(parameter, self.declaration(Some(parameter), None));
            self.model.scopes[scope].names.insert(name(parameter), binding);
            decision
                .parameters
                .push(exported(parameter, "name").map_or_else(|| name(parameter), tidy_name));
        }
        scope
    }

    /// Adds the helper whose value is this FEEL `text`.
    pub(super) fn value_form(
        &mut self,
        owner: &str,
        holder: Element<'_>,
        text: &str,
        scope: usize,
    ) -> usize {
        let name = self.table_names.fresh(&format!("{owner:.200}.value"));
        let logic = single(&name, unread(owner, holder, self.program(text)));
        let mut decision = self.new_decision(name, holder, logic);
        if decision.role == Role::Own {
            decision.role = Role::Helper;
        }
        self.add(decision, holder, scope)
    }

    fn program(&self, text: &str) -> Result<Expr, Unsupported> {
        Parser::new(text, &Default::default(), self.limits).program()
    }

    fn logic(&mut self, owner: &mut Decision, boxed: Element<'_>, scope: &mut usize) -> Logic {
        let name = owner.name.clone();
        if self.depth > self.limits.nesting {
            let why = "it is nested too deeply".to_owned();
            let read = Err(Unsupported { code: Code::LimitExceeded, why });
            return single(&name, unread(&name, boxed, read));
        }
        self.allowed.extend(allowances(boxed));
        let entry = match kind(boxed) {
            "decisionTable" => match self.table(boxed, &name) {
                Ok(table) if !self.ranks_at_run_time(&table, &owner.result) => {
                    return Logic::Table(table);
                }
                Ok(table) => {
                    let text = self.table_text(&table, &owner.result);
                    let whole = unread(&name, boxed, self.program(&text));
                    if table.hit == HitPolicy::Priority && table.default.is_none() {
                        return self.ranked_by_feel(&name, boxed, table, whole, scope);
                    }
                    whole
                }
                Err(finding) => {
                    self.findings.push(finding);
                    self.mentions.is_partial = true;
                    unread(&name, boxed, unsupported("the table is malformed"))
                }
            },
            "context" => return self.context(owner, boxed, scope),
            "literalExpression" => self.expression(boxed),
            _ => {
                *scope = self.scope_in(*scope);
                let read = self.composite(&name, boxed, *scope);
                read.map_or_else(|failed| failed, |expr| unread(&name, boxed, Ok(expr)))
            }
        };
        single(&name, entry)
    }

    /// A PRIORITY table that only FEEL can rank, so that its gaps are checked all the same. It keeps
    /// its conditions, and each rule gives the value of the `whole`, which is a decision of its own.
    fn ranked_by_feel(
        &mut self,
        owner: &str,
        boxed: Element<'_>,
        mut table: Table,
        whole: Entry<Expr>,
        scope: &mut usize,
    ) -> Logic {
        let name = self.table_names.fresh(&format!("{owner:.200}.ranked"));
        let decision = self.new_decision(name.clone(), boxed, single(&name, whole));
        let index = self.add(decision, boxed, *scope);
        *scope = self.scope_in(*scope);
        self.model.scopes[*scope].names.insert(name.clone(), Binding::Entry(index));

        let (key, declaration) = (owner.to_owned(), Declaration::default());
        table.outputs = vec![Output { name: key.clone(), key, origin: origin(boxed), declaration }];
        for rule in &mut table.rules {
            rule.results = vec![Entry::new(rule.origin.clone(), &*name, Ok(Expr::name(&name)))];
        }
        // The rules only seem to do the same.
        self.allowed.extend([Code::Simplifiable, Code::DuplicateRule].map(|it| it.name().into()));
        Logic::Table(Table { hit: HitPolicy::Any, ..table })
    }

    /// Whether the order of the rules depends on outputs that are computed.
    fn ranks_at_run_time(&self, table: &Table, result: &Declaration) -> bool {
        let is_computed = |column: usize| {
            let mut cells = table.rules.iter().flat_map(|rule| &rule.results[column].read);
            self.model.output_declaration(table, column, result).allowed.is_some()
                && cells.any(|cell| !matches!(cell, Expr::Constant(_) | Expr::Unfinished))
        };
        matches!(table.hit, HitPolicy::Priority | HitPolicy::OutputOrder)
            && (0..table.outputs.len()).any(is_computed)
    }

    /// Entries are named `Context.entry`. One without a name is the result; else all of them are.
    fn context(&mut self, owner: &mut Decision, context: Element<'_>, scope: &mut usize) -> Logic {
        *scope = self.scope_in(*scope);
        let (mut values, mut keys) = (Vec::new(), Vec::new());
        for entry in children(context, "contextEntry") {
            let Some(key) = entry_key(entry) else {
                let Some(result) = logic_of(entry) else { continue };
                self.depth += 1;
                let logic = self.logic(owner, result, scope);
                self.depth -= 1;
                return logic;
            };
            let wanted = format!("{:.200}.{key}", owner.name);
            let index = self.decision(&wanted, entry, logic_of(entry), *scope);
            self.model.scopes[*scope].names.insert(key.clone(), Binding::Entry(index));
            keys.push(format!("{0}: {0}", quote_name(&key)));
            if !self.model.decisions[index].is_function {
                values.push((key.clone(), Entry::new(origin(entry), &*key, Ok(Expr::name(&key)))));
            }
        }
        if values.is_empty() {
            let whole = self.program(&format!("{{{}}}", keys.join(", ")));
            return single(&owner.name, unread(&owner.name, context, whole));
        }
        owner.is_context = true;
        Logic::Values(values)
    }

    /// Any other boxed expression, or else the part of it that cannot be read.
    fn composite(
        &mut self,
        owner: &str,
        boxed: Element<'_>,
        scope: usize,
    ) -> Result<Expr, Entry<Expr>> {
        let callee = logic_of(boxed).filter(|it| kind(*it) == "literalExpression");
        match kind(boxed) {
            "invocation"
                if let Some(Ok(Expr::Path(path))) = callee.map(|it| self.expression(it).read) =>
            {
                let mut arguments = Vec::new();
                for binding in children(boxed, "binding") {
                    let key = child(binding, "parameter").map(name).unwrap_or_default();
                    let value = self.operand(owner, &key, logic_of(binding), scope);
                    arguments.push(value.map(|value| Argument { name: Some(key), value }));
                }
                Ok(Expr::Call(path.join("."), arguments.into_iter().collect::<Result<_, _>>()?))
            }
            "list" => {
                let items = boxed.children().filter(is_boxed).enumerate();
                let items: Vec<_> = items
                    .map(|(n, item)| self.operand(owner, &(n + 1).to_string(), Some(item), scope))
                    .collect();
                items.into_iter().collect::<Result<_, _>>().map(Expr::List)
            }
            "conditional"
                if child(boxed, "if").and_then(logic_of).is_some_and(|it| self.is_test(it)) =>
            {
                let [condition, chosen, other] = ["if", "then", "else"].map(|part| {
                    self.operand(owner, part, child(boxed, part).and_then(logic_of), scope)
                });
                Ok(Expr::If(Box::new([condition?, chosen?, other?])))
            }
            _ => {
                let mut failures = Vec::new();
                let text = self.inline(boxed, &mut failures);
                // These run as FEEL, and are tables only to be checked.
                for table in boxed.descendants().filter(|it| kind(*it) == "decisionTable") {
                    self.decision(&format!("{owner:.200}.table"), table, Some(table), scope);
                }
                match failures.into_iter().next() {
                    Some(failed) => Err(failed),
                    None => self.program(&text).map_err(|why| unread(owner, boxed, Err(why))),
                }
            }
        }
    }

    /// Whether a boxed `if` may be FEEL's own, which differs only for what is no Boolean.
    fn is_test(&mut self, boxed: Element<'_>) -> bool {
        kind(boxed) != "literalExpression"
            || self.expression(boxed).read.is_ok_and(|expr| {
                expr.is_condition()
                    || matches!(expr, Expr::Path(_) | Expr::Constant(Value::Bool(_)))
            })
    }

    fn operand(
        &mut self,
        owner: &str,
        key: &str,
        boxed: Option<Element<'_>>,
        scope: usize,
    ) -> Result<Expr, Entry<Expr>> {
        let Some(boxed) = boxed else { return Ok(Expr::NULL) };
        if kind(boxed) == "literalExpression" {
            let entry = self.expression(boxed);
            return if let Ok(expr) = entry.read { Ok(expr) } else { Err(entry) };
        }
        let index = self.decision(&format!("{owner:.200}.{key}"), boxed, Some(boxed), scope);
        let name = self.model.decisions[index].name.clone();
        self.model.scopes[scope].names.insert(name.clone(), Binding::Entry(index));
        Ok(Expr::name(name))
    }
}

/// Whether it is a context whose result has a function among its entries.
fn holds_function(boxed: Element<'_>) -> bool {
    let entries = || children(boxed, "contextEntry");
    entries().filter_map(logic_of).any(|logic| is_function(&logic))
        && entries().all(|entry| entry_key(entry).is_some())
}

pub(super) fn single(name: &str, entry: Entry<Expr>) -> Logic {
    Logic::Values(vec![(name.to_owned(), entry)])
}

/// Logic that has no text of its own.
pub(super) fn unread(
    name: &str,
    element: Element<'_>,
    read: Result<Expr, Unsupported>,
) -> Entry<Expr> {
    Entry::new(origin(element), name, read)
}
