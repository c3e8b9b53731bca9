//! A table's output columns, and what its hit policy makes of them.

use tl_program::{Type, Value};

use super::Routine;
use super::conditions::{Column, Extras};
use super::term::{Term, common, completed, is_known, noun, widest};
use super::variable::{Domain, Source, Variable};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Test};
use crate::import::model::{Base, Declaration, Entry, Rule, Table};
use crate::import::{HitPolicy, ImportFinding};
use crate::writer::{self, undefined};

/// One output: its variable, its column, and the statements above and below the grid.
pub(super) struct Outcome {
    pub variable: Variable,
    pub column: Column,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

impl Routine<'_> {
    /// What is declared of each value in an output column, by the column or by the decision.
    fn output_declaration(&self, table: &Table, column: usize) -> Declaration {
        let output = &table.outputs[column];
        let own = self.model.resolve(&output.declaration, &[]);
        let mut whole = self.model.resolve(&self.model.decisions[self.index].result, &[]);
        match table.hit {
            HitPolicy::All | HitPolicy::OutputOrder => whole.is_list = false,
            HitPolicy::Sum | HitPolicy::Count => return own,
            _ => {}
        }
        let field = std::slice::from_ref(&output.key);
        let outer = match whole.base {
            Base::Record(_) => self.model.resolve(&whole, field),
            _ if table.outputs.len() == 1 => whole,
            _ => Declaration::default(),
        };
        let allowed = own.allowed.clone().or_else(|| outer.allowed.clone());
        Declaration { allowed, ..if matches!(own.base, Base::Undeclared) { outer } else { own } }
    }

    /// The rules in the order that makes `hit first` or `hit all` mean the policy.
    pub(super) fn ordered_rules<'table>(&mut self, table: &'table Table) -> Vec<&'table Rule> {
        let mut rules: Vec<_> = table.rules.iter().collect();
        if !matches!(table.hit, HitPolicy::Priority | HitPolicy::OutputOrder) {
            return rules;
        }
        let rankings: Vec<_> = (0..table.outputs.len())
            .filter_map(|column| Some((column, self.output_declaration(table, column).allowed?)))
            .collect();
        if rankings.is_empty() {
            let message =
                "no output lists its values in order of priority, so the rules keep theirs";
            self.findings.push(ImportFinding::note(
                self.model.decisions[self.index].origin.clone(),
                message,
            ));
        }
        rules.sort_by_cached_key(|rule| {
            let rank = |(column, allowed): &(usize, std::rc::Rc<Entry<Vec<Test>>>)| {
                let (cell, values) =
                    (&rule.results[*column], allowed.read.as_deref().unwrap_or(&[]));
                let value = cell.read.as_ref().ok().and_then(Expr::constant);
                if value.is_none() && values.len() > 1 {
                    let message =
                        format!("`{}` is ranked last: its output is not a constant", rule.name);
                    self.findings.push(ImportFinding::warning(cell.origin.clone(), message));
                }
                let position = |value| values.iter().position(|test| test.accepts(value));
                value.and_then(position).unwrap_or(usize::MAX)
            };
            rankings.iter().map(rank).collect::<Vec<_>>()
        });
        rules
    }

    /// The variable that holds any of these cells' values, and the terms of those that TL can say.
    pub(super) fn output_values(
        &mut self,
        mut variable: Variable,
        declaration: &Declaration,
        cells: &[&Entry<Expr>],
    ) -> (Variable, Vec<Option<Term>>) {
        let declared = declaration.ty().unwrap_or(Type::Unknown);
        let mut terms: Vec<_> = cells.iter().map(|cell| self.lowered(cell, Self::term)).collect();
        // A declaration that no cell agrees with is an editor's default.
        let mut shown = terms.iter().flatten().map(|term| &term.ty).filter(|ty| is_known(ty));
        let first = shown.clone().next();
        let mut ty = match first {
            Some(first) if !is_known(&declared) || !shown.any(|t| common(&declared, t).is_ok()) => {
                widest(first.required())
            }
            _ => declared,
        };
        for (cell, term) in cells.iter().zip(&mut terms) {
            let Some(value) = term.take() else { continue };
            *term = self.lowered(cell, |routine, expr| {
                routine.settle(expr, ty.required());
                ty = common(&ty, &value.ty)?;
                Ok(value)
            });
            variable.optional |= term.as_ref().is_some_and(|term| term.ty == Type::Null);
        }
        variable.optional |= matches!(ty, Type::Optional(_));
        variable.ty = if ty == Type::Null { Type::Unknown } else { ty.required().clone() };
        self.restrict(&mut variable, declaration);
        if let Some(Ok(allowed)) = declaration.allowed.as_ref().map(|allowed| &allowed.read)
            && variable.domain.is_some()
            && self.is_final
        {
            let is_refused = |value: &Value| {
                *value != Value::Null && !allowed.iter().any(|test| test.accepts(value))
            };
            for cell in cells.iter().filter(|cell| {
                cell.read.as_ref().ok().and_then(Expr::constant).is_some_and(is_refused)
            }) {
                let message = format!(
                    "{} is not among the allowed values of `{}`",
                    excerpt(&cell.written),
                    variable.name
                );
                let help = "a run that gives it fails with `out-of-domain`";
                self.findings
                    .push(ImportFinding::warning(cell.origin.clone(), message).with_help(help));
            }
        }
        (variable, terms)
    }

    pub(super) fn outcome(
        &mut self,
        table: &Table,
        column: usize,
        rules: &[&Rule],
        extras: &mut Extras,
    ) -> Outcome {
        let output = &table.outputs[column];
        let name = self.output_name(&output.name, &output.origin);
        let variable = Variable::new(name, Source::Output, output.origin.clone(), &Type::Unknown);
        let entries: Vec<_> = rules.iter().map(|rule| &rule.results[column]).collect();
        let declaration = self.output_declaration(table, column);
        let (variable, terms) = self.output_values(variable, &declaration, &entries);

        let is_list = matches!(table.hit, HitPolicy::All | HitPolicy::OutputOrder);
        let is_single = table.hit.is_single();
        let (mut cells, mut element) = (Vec::new(), completed(&variable.ty));
        for (rule, (entry, term)) in entries.iter().zip(terms).enumerate() {
            // An empty cell adds nothing, unless it is counted or keeps several lists in step.
            let is_kept = table.hit == HitPolicy::Count
                || is_list && (table.outputs.len() > 1 || &*entry.written == "null");
            let text = match term {
                Some(term) if is_single => term.text,
                Some(term) if term.ty == Type::Null && !is_kept => String::new(),
                Some(term) => {
                    if matches!(term.ty, Type::Null | Type::Optional(_)) {
                        element = element.optional();
                    }
                    format!("{{{}}}", term.text)
                }
                None => {
                    let stub = undefined(&format!("{:.80} = {}", variable.name, entry.written));
                    extras.add((stub, entry.origin.clone()), rule);
                    String::new()
                }
            };
            cells.push((text, entry.origin.clone()));
        }

        let own = writer::name(&variable.name);
        let column = Column { stub: (format!("{own} ="), output.origin.clone()), cells };
        let mut outcome = Outcome { variable, column, before: Vec::new(), after: Vec::new() };
        if is_list {
            (outcome.variable.ty, outcome.variable.optional) = (Type::set_of(element), false);
            outcome.column.stub.0 = format!("{own} = {own} union");
        } else if !is_single {
            self.aggregate(&mut outcome, table.hit, element);
        }
        outcome
    }

    /// Makes the rules gather their values, and folds those into the output below the grid.
    fn aggregate(&mut self, outcome: &mut Outcome, hit: HitPolicy, mut element: Type) {
        let Outcome { variable, column, before, after } = outcome;
        let own = writer::name(&variable.name);
        let [hits, each] = ["hits", "each"].map(|name| self.namer.fresh(name));
        if !is_known(&variable.ty) && hit != HitPolicy::Count {
            (variable.ty, element) = (Type::Decimal, Type::Decimal);
        }
        before.push(format!("var {hits}: {{{element}}}"));
        column.stub.0 = format!("{hits} = {hits} union");
        let (step, applies) = match hit {
            HitPolicy::Sum => (format!("{own} + {each}"), variable.ty.is_number()),
            HitPolicy::Min => (format!("min({own}, {each})"), variable.ty.is_ordered()),
            HitPolicy::Max => (format!("max({own}, {each})"), variable.ty.is_ordered()),
            _ => {
                (variable.ty, variable.optional, variable.domain) = (Type::Int, false, None);
                return after.push(format!("{own} = card {hits}"));
            }
        };
        if !applies {
            let message = format!("the hit policy cannot add or compare {}", noun(&variable.ty));
            return self.findings.push(ImportFinding::error(variable.origin.clone(), message));
        }
        after.push(format!("var {each}: {element}"));
        after.push(format!(
            "({each} in {hits}) [{own} = null => {own} = {each}, => {own} = {step}]"
        ));
        variable.optional = true;
        variable.domain.take_if(|_| hit == HitPolicy::Sum);
    }
}

/// The texts that a column of constants can give. A table that reads it need cover no others.
pub(super) fn texts_given(rules: &[&Rule], column: usize) -> Option<Domain> {
    const MOST: usize = 64;
    let mut texts = Vec::new();
    for rule in rules {
        match rule.results[column].read.as_ref().ok()?.constant()? {
            Value::Null => {}
            text @ Value::Text(_) if texts.contains(&text) => {}
            text @ Value::Text(_) if texts.len() < MOST => texts.push(text),
            _ => return None,
        }
    }
    let texts: Vec<_> = texts.iter().map(|text| text.to_string()).collect();
    (!texts.is_empty())
        .then(|| Domain { test: format!("{{{}}}", texts.join(", ")), ty: Type::Text })
}
