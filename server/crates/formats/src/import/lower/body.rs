//! What stands between a table's signature and its `end`.

use tl_program::{Code, Type};

use super::Routine;
use super::conditions::{Column, Extras};
use super::results::texts_given;
use super::term::Term;
use super::variable::{Domain, Source, Variable};
use crate::import::Origin;
use crate::import::feel::{Expr, Unsupported};
use crate::import::model::{Base, Declaration, Entry, Logic, Rule, Table};
use crate::naming::Namer;
use crate::writer::{self, Placed, PlacedGrid, PlacedRule};

/// The most cells of one table that may get a column of their own.
const MOST_EXTRAS: usize = 256;

#[derive(Default)]
pub(super) struct Body {
    /// As declared, each with the name by which FEEL reads it.
    pub outputs: Vec<(String, Variable)>,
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
        let cells_of = |column| rules.iter().map(|rule| &rule.conditions[column]).collect();
        let cells: Vec<Vec<_>> = (0..table.inputs.len()).map(cells_of).collect();
        table.inputs.iter().zip(&cells).for_each(|(input, cells)| self.settle_column(input, cells));
        let (mut tests, mut steps) = (Extras::default(), Extras::default());
        let mut body = Body { hit: table.hit.clause(), ..Body::default() };
        let mut conditions = Vec::new();
        for (input, cells) in table.inputs.iter().zip(&cells) {
            let subject = self.column_subject(input, &mut body.before);
            conditions.push(self.condition_column(&input.subject, subject, cells, &mut tests));
        }
        let tested = rules.len();
        rules.extend(&table.default);

        let mut actions = Vec::new();
        for (column, output) in table.outputs.iter().enumerate() {
            let outcome = self.outcome(table, column, &rules, &mut steps);
            body.given
                .push(texts_given(&rules, column).filter(|_| outcome.variable.ty == Type::Text));
            body.outputs.push((output.key.clone(), outcome.variable));
            body.before.extend(outcome.before.into_iter().map(|line| (line, origin.clone())));
            body.after.extend(outcome.after.into_iter().map(|line| (line, origin.clone())));
            actions.push(outcome.column);
        }
        if tests.stubs.len() + steps.stubs.len() > MOST_EXTRAS {
            self.at = origin.clone();
            let why = format!("over {MOST_EXTRAS} of its cells are no plain tests or values");
            self.give_up("this table", Unsupported { code: Code::NotImported, why });
            body.grid = Some(self.placeholder(vec![(
                format!("the rules of {}", self.decision().name),
                origin.clone(),
            )]));
            return body;
        }
        conditions.extend(tests.into_columns(&rules[..tested], "Y"));
        actions.extend(steps.into_columns(&rules, "X"));
        body.grid = Some(grid(conditions, actions, &rules));
        body
    }

    fn values(&mut self, values: &[(String, Entry<Expr>)]) -> Body {
        let decision = self.decision();
        let result = self.model.resolve(&decision.result, &[]);
        let mut body = Body::default();
        let mut unknown = Vec::new();
        for (key, entry) in values {
            let declaration = match result.base {
                Base::Record(_) => self.model.resolve(&result, std::slice::from_ref(key)),
                _ if *key == decision.name => result.clone(),
                _ => Declaration::default(),
            };
            let name = self.output_name(key, &entry.origin);
            let variable =
                Variable::new(name, Source::Output, entry.origin.clone(), &Type::Unknown);
            let (variable, mut terms) = self.output_values(variable, &declaration, &[entry]);
            match terms.pop().flatten() {
                Some(term @ Term { outputs_of: Some(called), .. }) if *key == decision.name => {
                    return self.passed_on(&term, called, &entry.origin);
                }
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

    /// The body of a decision whose result is another's several outputs.
    fn passed_on(&mut self, term: &Term, called: usize, origin: &Origin) -> Body {
        let mut body = Body::default();
        let outputs = self.signature(called).map_or(&[][..], |signature| &signature.outputs);
        for (key, output) in outputs {
            let name = self.output_name(key, origin);
            body.outputs
                .push((key.clone(), Variable { name, origin: origin.clone(), ..output.clone() }));
        }
        let parts = self.namer.fresh("parts");
        body.before.push((format!("var {parts}: {} = {}", term.ty, term.text), origin.clone()));
        for (index, (_, output)) in body.outputs.iter().enumerate() {
            let assignment = format!("{} = {parts}({})", writer::name(&output.name), index + 1);
            body.after.push((assignment, origin.clone()));
        }
        body
    }

    /// A grid whose one rule always does these undefined things.
    fn placeholder(&self, actions: Vec<Placed>) -> PlacedGrid {
        let origin = &self.decision().origin;
        let cell = |text: &str| (text.to_owned(), origin.clone());
        let marks = vec![cell("X"); actions.len()];
        PlacedGrid {
            conditions: vec![],
            actions: actions
                .into_iter()
                .map(|(words, at)| (writer::undefined(&words), at))
                .collect(),
            rules: vec![PlacedRule {
                name: cell("R1"),
                conditions: vec![],
                actions: marks,
                notes: vec![],
            }],
        }
    }
}

fn grid(conditions: Vec<Column>, actions: Vec<Column>, rules: &[&Rule]) -> PlacedGrid {
    let mut names = Namer::default();
    let placed = |rule: &&Rule| {
        let name = names.fresh(&rule.name);
        let is_number = name.parse::<u32>().is_ok_and(|number| number.to_string() == name);
        let name = (if is_number { name } else { writer::name(&name) }, rule.origin.clone());
        PlacedRule { name, conditions: Vec::new(), actions: Vec::new(), notes: rule.notes.clone() }
    };
    let mut grid =
        PlacedGrid { rules: rules.iter().map(placed).collect(), ..PlacedGrid::default() };
    for Column { stub, cells } in conditions {
        grid.conditions.push(stub);
        grid.rules.iter_mut().zip(cells).for_each(|(rule, cell)| rule.conditions.push(cell));
    }
    for Column { stub, cells } in actions {
        grid.actions.push(stub);
        grid.rules.iter_mut().zip(cells).for_each(|(rule, cell)| rule.actions.push(cell));
    }
    grid
}
