//! A table's output columns, and what its hit policy makes of them.

use rustc_hash::FxHashMap;
use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::extras::{Column, Extras};
use super::term::{Term, noun};
use super::variable::{Domain, Variable};
use crate::import::feel::{Expr, Test};
use crate::import::model::{Entry, Rule, Table};
use crate::import::{HitPolicy, ImportFinding};
use crate::writer::{self, undefined};

/// One output: its variable, its column, and the statements above and below the grid.
pub(super) struct Outcome {
    pub variable: Variable,
    pub column: Column,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

/// An output's allowed values, each with its place in the order of priority.
#[derive(Default)]
struct Ranking {
    count: usize,
    values: FxHashMap<Value, usize>,
    /// The ranges and comparisons.
    tests: Vec<(usize, Test)>,
}

impl Ranking {
    fn of(allowed: &[Test]) -> Self {
        let mut ranking = Self { count: allowed.len(), ..Self::default() };
        for (rank, test) in allowed.iter().enumerate() {
            match test {
                Test::Compare(Comparison::Equal, Expr::Constant(value)) => {
                    ranking.values.entry(Self::key(value)).or_insert(rank);
                }
                _ => ranking.tests.push((rank, test.clone())),
            }
        }
        ranking
    }

    fn key(value: &Value) -> Value {
        if let Value::Int(number) = value {
            Value::Decimal((*number).into())
        } else {
            value.clone()
        }
    }

    fn rank(&self, value: &Value) -> Option<usize> {
        let tested = self.tests.iter().find(|(_, test)| test.accepts(value)).map(|(rank, _)| rank);
        self.values.get(&Self::key(value)).into_iter().chain(tested).min().copied()
    }
}

impl Routine<'_> {
    /// The rules in the order that makes `hit first` or `hit all` mean the policy.
    pub(super) fn ordered_rules<'table>(&mut self, table: &'table Table) -> Vec<&'table Rule> {
        let mut rules: Vec<_> = table.rules.iter().collect();
        if !matches!(table.hit, HitPolicy::Priority | HitPolicy::OutputOrder) {
            return rules;
        }
        let decision = self.decision();
        let allowed =
            |column| self.model.output_declaration(table, column, &decision.result).allowed;
        let rankings: Vec<_> = (0..table.outputs.len())
            .filter_map(|column| {
                Some((column, Ranking::of(allowed(column)?.read.as_deref().unwrap_or(&[]))))
            })
            .collect();
        if rankings.is_empty() {
            let message =
                "no output lists its values in order of priority, so the rules keep theirs";
            self.findings.push(ImportFinding::note(decision.origin.clone(), message));
        }
        rules.sort_by_cached_key(|rule| {
            let rank = |(column, ranking): &(usize, Ranking)| {
                let cell = &rule.results[*column];
                let value = cell.read.as_ref().ok().and_then(Expr::constant);
                if value.is_none() && ranking.count > 1 && cell.read != Ok(Expr::Unfinished) {
                    let message =
                        format!("`{}` is ranked last: its output is not a constant", rule.name);
                    self.findings.push(ImportFinding::warning(cell.origin.clone(), message));
                }
                value.and_then(|value| ranking.rank(value)).unwrap_or(usize::MAX)
            };
            rankings.iter().map(rank).collect::<Vec<_>>()
        });
        rules
    }

    pub(super) fn outcome(
        &mut self,
        table: &Table,
        column: usize,
        rules: &[&Rule],
        extras: &mut Extras,
    ) -> Outcome {
        let output = &table.outputs[column];
        let kept = self.decision().output_name.as_ref().filter(|_| table.outputs.len() == 1);
        let name = self.output_name(kept.unwrap_or(&output.name), &output.origin);
        let variable = Variable::new(name, output.origin.clone(), &Type::Unknown);
        let entries: Vec<_> = rules.iter().map(|rule| &rule.results[column]).collect();
        let declaration = self.model.output_declaration(table, column, &self.decision().result);
        let (variable, terms) = self.output_values(variable, &declaration, &entries, false);

        let is_list = table.hit.is_list();
        let (own, is_single) = (writer::name(&variable.name), table.hit.is_single());
        let (mut cells, mut element) = (Vec::new(), variable.ty.clone());
        for (rule, (entry, term)) in entries.iter().zip(terms).enumerate().filter(|_| self.is_final)
        {
            // An empty cell adds nothing, unless it is counted or keeps several lists in step.
            let is_kept = table.hit == HitPolicy::Count
                || is_list && (table.outputs.len() > 1 || &*entry.written == "null");
            let is_default_count = table.hit == HitPolicy::Count && rule == table.rules.len();
            let text = match term {
                Some(term) if is_single || term.text == "?" => term.text,
                Some(Term { whole, .. }) if is_default_count => {
                    let count = whole.filter(|count| *count != 0);
                    count.iter().for_each(|it| {
                        extras.add((format!("{own} = {it}"), entry.origin.clone()), rule)
                    });
                    String::new()
                }
                Some(term) if term.ty == Type::Null && !is_kept => String::new(),
                Some(term) => {
                    if term.ty.holds_null() {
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
            cells.push((text.into(), entry.origin.clone()));
        }

        let column = Column { stub: (format!("{own} ="), output.origin.clone()), cells };
        let mut outcome = Outcome { variable, column, before: Vec::new(), after: Vec::new() };
        if is_list {
            let variable = &mut outcome.variable;
            (variable.ty, variable.optional, variable.means_null) =
                (Type::set_of(element), false, false);
            outcome.column.stub.0 = format!("{own} = {own} union");
        } else if !is_single {
            let is_blank = |entry: &&Entry<Expr>| {
                matches!(entry.read, Ok(Expr::Constant(Value::Null) | Expr::Unfinished) | Err(_))
            };
            if table.hit != HitPolicy::Count && entries.iter().all(is_blank) {
                (outcome.variable.ty, element) = (Type::Decimal, Type::Decimal);
            }
            self.aggregate(&mut outcome, table, element);
        }
        outcome
    }

    /// Makes the rules gather their values, and folds those into the output below the grid.
    fn aggregate(&mut self, outcome: &mut Outcome, table: &Table, element: Type) {
        let Outcome { variable, column, before, after } = outcome;
        let own = writer::name(&variable.name);
        let [hits, each] = ["hits", "each"].map(|name| self.namer.fresh(name));
        before.push(format!("var {hits}: {{{element}}}"));
        column.stub.0 = format!("{hits} = {hits} union");
        let (step, applies) = match table.hit {
            HitPolicy::Sum => (format!("{own} + {each}"), variable.ty.is_number()),
            HitPolicy::Min => (format!("min({own}, {each})"), variable.ty.is_ordered()),
            HitPolicy::Max => (format!("max({own}, {each})"), variable.ty.is_ordered()),
            _ => {
                *variable = Variable::new(&variable.name, variable.origin.clone(), &Type::Int);
                let default =
                    if table.default.is_some() { format!("{own} + ") } else { String::new() };
                return after.push(format!("{own} = {default}card {hits}"));
            }
        };
        variable.allow_null();
        variable.domain.take_if(|_| table.hit == HitPolicy::Sum);
        if variable.ty == Type::Any {
            let text = format!("if count(hits) = 0 then null else {}(hits)", table.hit.name());
            let total = self.feel_call(&text, &[], &vec![("hits".into(), hits)], &Type::Any);
            return after.push(format!("{own} = {}", total.text));
        }
        if !applies {
            let message = format!("the hit policy cannot add or compare {}", noun(&variable.ty));
            return self.findings.push(ImportFinding::error(variable.origin.clone(), message));
        }
        after.push(format!("var {each}: {element}"));
        let fold =
            format!("({each} in {hits}) [{own} = null => {own} = {each}, => {own} = {step}]");
        after.push(match element.holds_null() && self.model.passes_null {
            true => format!("[null not in {hits} => {fold}]"),
            false => fold,
        });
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
    (!texts.is_empty()).then(|| Domain { cell: texts.join(", "), is_list: true, ty: Type::Text })
}
