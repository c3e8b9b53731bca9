//! What stands between a table's signature and its `end`.

use rustc_hash::FxHashSet;
use tl_feel::syntax::quote_name;
use tl_program::{Code, Type};

use super::extras::{Column, Extras};
use super::paths::component;
use super::policy::texts_given;
use super::term::{Obstacle, Term, common};
use super::variable::{Domain, Variable};
use super::{Routine, Shape};
use crate::import::Origin;
use crate::import::feel::{Expr, Unsupported};
use crate::import::model::{Binding, Decision, Entry, Logic, Rule, Table, next_row};
use crate::naming::Namer;
use crate::writer::{self, Placed, PlacedGrid, PlacedRule};

#[derive(Default)]
pub(super) struct Body {
    /// As declared, each with the name by which FEEL reads it.
    pub outputs: Vec<(String, Variable)>,
    pub shape: Shape,
    /// What callers may assume besides, for each output.
    pub given: Vec<Option<Domain>>,
    pub hit: &'static str,
    pub before: Vec<Placed>,
    pub grid: Option<PlacedGrid>,
    pub after: Vec<Placed>,
}

impl Routine<'_> {
    pub(super) fn body(&mut self) -> Body {
        match &self.decision().logic {
            Logic::Table(table) => self.table(table),
            Logic::Values(values) => self.values(values),
        }
    }

    fn table(&mut self, table: &Table) -> Body {
        let origin = &self.decision().origin;
        let mut rules = self.ordered_rules(table);
        let mut cells: Vec<_> =
            table.inputs.iter().map(|_| Vec::with_capacity(rules.len())).collect();
        for rule in &rules {
            cells.iter_mut().zip(&rule.conditions).for_each(|(column, cell)| column.push(cell));
        }
        if self.evidence.is_empty() {
            let columns = table.inputs.iter().zip(&cells);
            self.evidence = columns.map(|(input, cells)| self.evidence(input, cells)).collect();
        }
        let evidence = self.evidence.clone();
        table.inputs.iter().zip(&*evidence).for_each(|(input, it)| self.settle_column(input, it));

        let (mut tests, mut steps) = (Extras::default(), Extras::default());
        let mut body = Body { hit: table.hit.clause(), ..Body::default() };
        let mut conditions = Vec::new();
        self.read_by_conditions = Some(FxHashSet::default());
        for ((input, evidence), cells) in
            table.inputs.iter().enumerate().zip(&*evidence).zip(&cells)
        {
            conditions.extend(self.condition_column(input, evidence, cells, &mut tests));
        }
        let read = self.read_by_conditions.take().unwrap_or_default();
        if table.hit.is_single() {
            body.before = self.expectations(&read);
        }
        let tested = rules.len();
        rules.extend(&table.default);

        let mut actions = Vec::new();
        for (column, output) in table.outputs.iter().enumerate() {
            let outcome = self.outcome(table, column, &rules, &mut steps);
            let gives_texts = outcome.variable.ty == Type::Text && self.is_final;
            body.given.push(gives_texts.then(|| texts_given(&rules, column)).flatten());
            body.outputs.push((output.key.clone(), outcome.variable));
            body.before.extend(outcome.before.into_iter().map(|line| (line, origin.clone())));
            body.after.extend(outcome.after.into_iter().map(|line| (line, origin.clone())));
            actions.push(outcome.column);
        }
        body.shape = match (table.outputs.len(), table.hit) {
            (1, _) => Shape::Single,
            (_, hit) if hit.is_list() => Shape::Rows,
            _ => Shape::Record,
        };
        if !self.is_final {
            return body;
        }
        if steps.is_crowded() {
            self.at = origin.clone();
            let why = "too many of its outputs cannot be read".to_owned();
            self.give_up("this table", Unsupported { code: Code::NotImported, why });
            let words = format!("the rules of {}", self.decision().name);
            body.grid = Some(self.placeholder(vec![(words, origin.clone())]));
            return body;
        }
        conditions.extend(match tests.is_crowded() {
            true => tests.into_shared_columns(&rules[..tested]),
            false => tests.into_columns(&rules[..tested], "Y"),
        });
        actions.extend(steps.into_columns(&rules, "X"));
        body.grid = Some(grid(conditions, actions, &rules));
        body
    }

    /// What keeps the analysis from asking for rules that the model never meant to have: for a
    /// `null` that it does not mention, and for values that a pick list does not offer.
    fn expectations(&self, read: &FxHashSet<String>) -> Vec<Placed> {
        let inputs =
            self.inputs.iter().filter(|it| self.is_passed(it)).map(|it| &it.state.variable);
        let mut lines = Vec::new();
        for variable in inputs.chain(self.locals.iter().map(|local| &local.variable)) {
            let Term { text, ty, .. } = variable.term();
            let means_null = variable.means_null || self.null_tested.contains(&text);
            let mut expect = |test: String| {
                lines.push((format!("expect {text} {test}"), variable.origin.clone()))
            };
            if !read.contains(&text) {
                continue;
            }
            if ty.holds_null() && !means_null {
                expect("!= null".to_owned());
            }
            if let Some(picks) = variable.picks.as_ref().filter(|it| common(&it.ty, &ty).is_some())
            {
                expect(format!("in {{{}{}}}", picks.cell, if means_null { ", null" } else { "" }));
            }
        }
        lines
    }

    fn values(&mut self, values: &[(String, Entry<Expr>)]) -> Body {
        let decision = self.decision();
        if let ([(_, Entry { read: Ok(expr), origin, .. })], false) = (values, decision.is_context)
            && let Some(body) = self.passed_on(expr, origin)
        {
            return body;
        }
        let is_taken = |(key, _): &(String, _)| self.is_input(key);
        if decision.is_context && self.model.passes_null && values.iter().any(is_taken) {
            return self.whole_context(values);
        }
        let shape = if decision.is_context { Shape::Record } else { Shape::Single };
        let mut body = Body { shape, ..Body::default() };
        let mut unknown = Vec::new();
        for (key, entry) in values {
            let path = if decision.is_context { std::slice::from_ref(key) } else { &[] };
            let declaration = self.model.resolve(&decision.result, path);
            let kept = decision.output_name.as_ref().filter(|_| !decision.is_context);
            let name = self.output_name(kept.unwrap_or(key), &entry.origin);
            let variable = Variable::new(name, entry.origin.clone(), &Type::Unknown);
            let (variable, mut terms) = self.output_values(variable, &declaration, &[entry], true);
            match terms.pop().flatten() {
                Some(term) => {
                    let assignment = format!("{} = {}", writer::name(&variable.name), term.text);
                    body.before.push((assignment, entry.origin.clone()));
                }
                None => unknown.push((format!("{key} = {}", entry.written), entry.origin.clone())),
            }
            body.outputs.push((key.clone(), variable));
        }
        body.grid = (!unknown.is_empty()).then(|| self.placeholder(unknown));
        body
    }

    /// A context as one output. Its entries cannot be outputs, as one has the name of an input.
    fn whole_context(&mut self, values: &[(String, Entry<Expr>)]) -> Body {
        let Decision { name, origin, .. } = self.decision();
        let entries = values.iter().filter_map(|(key, entry)| {
            Some(format!("{}: {}", quote_name(key), entry.read.as_ref().ok()?))
        });
        let text = format!("{{{}}}", entries.collect::<Vec<_>>().join(", "));
        let value = self
            .lowered(&Entry::new(origin.clone(), &**name, Ok(text)), |routine, text| {
                routine.evaluated(text, &Type::Any)
            });
        let output = Variable::new(self.output_name(name, origin), origin.clone(), &Type::Any);
        let assignment = value.map(|it| format!("{} = {}", writer::name(&output.name), it.text));
        let before = assignment.into_iter().map(|line| (line, origin.clone())).collect();
        Body { outputs: vec![(name.clone(), output)], before, ..Body::default() }
    }

    /// The body of a decision whose result is another's several outputs.
    fn passed_on(&mut self, expr: &Expr, origin: &Origin) -> Option<Body> {
        self.at = origin.clone();
        let called = match expr {
            Expr::Call(name, _) => self.function_named(name)?,
            Expr::Path(path) => match self.model.path_binding(self.index, path)? {
                (&(Binding::Decision(index, None) | Binding::Entry(index)), parts)
                    if parts == path.len() =>
                {
                    Some(index).filter(|&index| self.model.decisions[index].value_form.is_none())?
                }
                _ => return None,
            },
            _ => return None,
        };
        let signature = self.signature(called).ok()??;
        let declared = self.model.resolve(&self.decision().result, &[]);
        let is_converted = declared.says_anything()
            && (declared.is_list != (signature.shape == Shape::Rows) || declared.ty() != Type::Any);
        if signature.shape == Shape::Single || is_converted {
            return None;
        }
        let call = match expr {
            Expr::Call(_, arguments) => self.call_function(called, arguments).map(|(call, _)| call),
            _ => self.required_call(called).map_err(Obstacle::from),
        };
        let (call, mut body) = (call.ok()?, Body { shape: signature.shape, ..Body::default() });
        let all = Variable::holding(self.namer.fresh("parts"), origin.clone(), &call);
        body.before.push((format!("var {} = {}", all.declaration(), call.text), origin.clone()));
        for (index, (key, output)) in signature.outputs.iter().enumerate() {
            let mut output = Variable {
                name: self.output_name(key, origin),
                origin: origin.clone(),
                ..output.clone()
            };
            let value = match signature.outputs.len() {
                1 => all.term(),
                _ => component(all.term(), index, &output.full_type()),
            };
            output.optional |= all.optional;
            body.after
                .push((format!("{} = {}", writer::name(&output.name), value.text), origin.clone()));
            body.outputs.push((key.clone(), output));
        }
        Some(body)
    }

    /// A grid whose one rule always does these undefined things.
    fn placeholder(&self, actions: Vec<Placed>) -> PlacedGrid {
        let origin = &self.decision().origin;
        let marks = vec![("X".into(), origin.clone()); actions.len()];
        PlacedGrid {
            conditions: vec![],
            actions: actions
                .into_iter()
                .map(|(words, at)| (writer::undefined(&words), at))
                .collect(),
            rules: vec![PlacedRule {
                name: ("R1".into(), origin.clone()),
                conditions: vec![],
                actions: marks,
                notes: vec![],
            }],
        }
    }
}

fn grid(conditions: Vec<Column>, actions: Vec<Column>, rules: &[&Rule]) -> PlacedGrid {
    let parted = |columns: Vec<Column>| -> (Vec<_>, Vec<_>) {
        columns.into_iter().map(|column| (column.stub, column.cells.into_iter())).unzip()
    };
    let ((conditions, mut tests), (actions, mut results)) = (parted(conditions), parted(actions));
    let mut names = Namer::default();
    let placed = |rule: &&Rule| {
        let name = names.fresh(&rule.name);
        let is_number = name.parse::<u32>().is_ok_and(|number| number.to_string() == name);
        // A default has no conditions.
        let mut cells = next_row(&mut tests);
        cells.resize_with(conditions.len(), || ("".into(), rule.origin.clone()));
        PlacedRule {
            name: (if is_number { name } else { writer::name(&name) }, rule.origin.clone()),
            conditions: cells,
            actions: next_row(&mut results),
            notes: rule.notes.clone(),
        }
    };
    let rules = rules.iter().map(placed).collect();
    PlacedGrid { conditions, actions, rules }
}
