//! A table's input columns.

use rustc_hash::FxHashMap;
use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::inputs::{TypeSource, Usage, constants};
use super::paths::Source;
use super::term::{Term, common, is_known, noun, type_of, widest};
use super::unary_tests::flattened;
use super::variable::Variable;
use crate::finding::excerpt;
use crate::import::feel::{Expr, Test, Unsupported, unsupported};
use crate::import::model::{Base, Declaration, Entry, Input, Logic, Rule};
use crate::import::{Dialect, ImportFinding, Origin};
use crate::naming::tidy_name;
use crate::writer::{Placed, undefined};

/// The most conditions of one table that get a column each. More share columns under `true`.
const MOST_EXTRAS: usize = 256;

/// The most that get a variable too.
const MOST_NAMED: usize = 32;

type Cells<'table> = [&'table Entry<Vec<Test>>];

/// A stub with one cell for each rule.
pub(super) struct Column {
    pub stub: Placed,
    pub cells: Vec<Placed>,
}

/// The cells that cannot stand in their column. Each gets a column of its own, and a mark in it.
#[derive(Default)]
pub(super) struct Extras {
    /// Each with the rules that have it, and their cells' places.
    stubs: Vec<(String, Vec<(usize, Origin)>)>,
    by_text: FxHashMap<String, usize>,
}

impl Extras {
    pub fn add(&mut self, (stub, at): Placed, rule: usize) {
        let index = *self.by_text.entry(stub.clone()).or_insert(self.stubs.len());
        if index == self.stubs.len() {
            self.stubs.push((stub, Vec::new()));
        }
        self.stubs[index].1.push((rule, at));
    }

    pub fn is_crowded(&self) -> bool {
        self.stubs.len() > MOST_EXTRAS
    }

    pub fn into_columns(self, rules: &[&Rule], mark: &str) -> Vec<Column> {
        let column = |(stub, marked): (String, Vec<(usize, Origin)>)| {
            let (stub, mut cells) = ((stub, marked[0].1.clone()), blank_cells(rules));
            marked.into_iter().for_each(|(rule, at)| cells[rule] = (mark.to_owned(), at));
            Column { stub, cells }
        };
        self.stubs.into_iter().map(column).collect()
    }

    /// As few columns as the rule with the most conditions needs.
    pub fn into_shared_columns(self, rules: &[&Rule]) -> Vec<Column> {
        let (mut columns, mut used) = (Vec::<Column>::new(), vec![0; rules.len()]);
        for (condition, marked) in self.stubs {
            for (rule, at) in marked {
                if used[rule] == columns.len() {
                    columns.push(Column {
                        stub: ("true".into(), at.clone()),
                        cells: blank_cells(rules),
                    });
                }
                columns[used[rule]].cells[rule] = (format!("= ({condition})"), at);
                used[rule] += 1;
            }
        }
        columns
    }
}

fn blank_cells(rules: &[&Rule]) -> Vec<Placed> {
    rules.iter().map(|rule| (String::new(), rule.origin.clone())).collect()
}

/// What a column's declaration and its cells say of the value that it tests.
pub(super) struct Evidence {
    declaration: Declaration,
    /// The type of the constants in its cells: `None` if they differ.
    shown: Option<Type>,
    tests_null: bool,
    /// Whether some cell reads the value, and is no whole condition about other things.
    tests_value: bool,
}

impl Evidence {
    /// The type to take the value as. Cells that agree count for more than the declaration.
    fn ty(&self) -> Type {
        let declared = self.declaration.ty();
        match &self.shown {
            Some(Type::DateTime) if declared == Type::Date => declared,
            Some(shown) if is_known(shown) && common(&declared, shown).is_none() => widest(shown),
            Some(shown) if !is_known(&declared) => widest(shown),
            _ => declared,
        }
    }
}

impl Routine<'_> {
    pub(super) fn evidence(&self, input: &Input, cells: &Cells<'_>) -> Evidence {
        let mut declaration = self.model.resolve(&input.declaration, &[]);
        let (mut shown, mut tests_null, mut tests_value) = (Some(Type::Unknown), false, false);
        let mut has_moments = false;
        for tests in cells.iter().flat_map(|cell| &cell.read).filter(|tests| !tests.is_empty()) {
            for ty in constants(tests).map(type_of) {
                tests_null |= ty == Type::Null;
                has_moments |= ty == Type::DateTime;
                if ty != Type::Null && shown.as_ref() != Some(&ty) {
                    shown = shown.and_then(|shown| common(&shown, &ty));
                }
            }
            tests_value =
                tests_value || declaration.ty() == Type::Bool || tests.iter().any(reads_value);
        }
        if has_moments && declaration.ty() == Type::Date && self.model.is_camunda() {
            (declaration.base, shown) = (Base::Plain(Type::DateTime), Some(Type::DateTime));
        }
        Evidence { declaration, shown, tests_null, tests_value }
    }

    /// Types what the column reads: as declared, else by its allowed values, else by its cells.
    pub(super) fn settle_column(&mut self, input: &Input, evidence: &Evidence) {
        let Ok(subject) = &input.subject.read else { return };
        self.at = input.subject.origin.clone();
        let (ty, is_tested) = (evidence.ty(), evidence.tests_value || evidence.tests_null);
        let usage = if is_tested { Usage::Value } else { Usage::Named };
        // Inputs come in the order of the columns.
        let index = if let Expr::Path(path) = subject { self.input_at(path, usage) } else { None };
        if index.is_none() {
            self.term(subject).ok();
        }
        if evidence.tests_null {
            self.settle(subject, &Type::Null);
        }
        let Some(index) = index else {
            if evidence.tests_value && !self.is_converted_to_text(evidence) {
                self.settle(subject, &ty);
            }
            return;
        };
        let mut state = self.inputs[index].state.clone();
        let (variable, is_open) = (&mut state.variable, state.typed_by != TypeSource::Model);
        let shown = evidence.shown.clone().filter(is_known);
        state.is_local |= matches!(shown, Some(Type::Time | Type::DateTime));
        if ty == Type::Text && !evidence.tests_value {
            state.may_be_text = true;
        } else if !is_known(&variable.ty) && is_known(&ty) {
            variable.ty = ty.required().clone();
            state.typed_by = TypeSource::Column;
            self.inputs[index].declaration.base = match &evidence.declaration.base {
                base if ty == Type::Any => base.clone(),
                _ => Base::Undeclared,
            };
            self.inputs[index].declaration.is_list =
                ty == Type::Any && evidence.declaration.is_list;
        } else if is_open
            && is_known(&ty)
            && common(&variable.ty, &ty).is_none()
            && self.model.passes_null
        {
            variable.ty = Type::Any;
        }
        let declared = if is_open { evidence.declaration.ty() } else { variable.ty.clone() };
        if let Some(shown) = shown
            && !matches!(declared, Type::Set(_) | Type::Any)
            && !(declared.is_calendar() && shown.is_calendar())
            && common(&declared, &shown).is_none()
        {
            let (name, was, is) = (&variable.name, noun(&declared), noun(&shown));
            let message = format!("`{name}` is declared as {was}, but its cells make it {is}");
            self.remarks.push(ImportFinding::note(self.at.clone(), message));
            if !is_open {
                (variable.ty, variable.domain) = (widest(&shown), None);
            }
        }
        if matches!(ty, Type::Optional(_)) {
            variable.allow_null();
        }
        variable.optional |= evidence.declaration.expects_value;
        if variable.ty != Type::Any && !self.restrict(variable, &evidence.declaration) {
            state.needs_check = true;
            self.inputs[index].declaration.allowed.clone_from(&evidence.declaration.allowed);
        }
        self.inputs[index].state = state;
    }

    /// Camunda 7 makes a text of whatever the heading of a column of strings gives.
    fn is_converted_to_text(&self, evidence: &Evidence) -> bool {
        self.model.dialect == Some(Dialect::Camunda7)
            && self.model.passes_null
            && evidence.declaration.ty() == Type::Text
            && evidence.ty() == Type::Text
    }

    /// What a column tests. Whatever is more than TL's own spelling of the heading gets a variable
    /// that is named after the heading, so that findings speak as the model does.
    fn column_subject(
        &mut self,
        column: usize,
        heading: &Entry<Expr>,
        evidence: &Evidence,
    ) -> Result<Term, Unsupported> {
        let (subject, ty) = (heading.read.as_ref().map_err(Clone::clone)?, evidence.ty());
        let is_text = self.is_converted_to_text(evidence);
        if is_text {
            self.guess(subject, &Type::Text);
        }
        let mut term = self.value(subject)?;
        let is_name = matches!(subject, Expr::Path(_)) && self.is_variable(&term);
        let mut variable = Variable::holding(shortened(&heading.written), self.at.clone(), &term);
        let is_scalar = ty.is_ordered() && is_known(&ty) || ty == Type::Bool;
        if is_text && !matches!(term.ty.required(), Type::Text | Type::Unknown | Type::Null) {
            term = self.opaque(&Expr::call("string", [subject.clone()]), &Type::Text)?;
            (variable.ty, variable.optional) = (Type::Text, true);
        } else if term.ty == Type::Any && is_scalar && !matches!(ty, Type::Time | Type::DateTime) {
            let text = format!("$input({subject}, {})", Declaration::of(ty.clone()).feel_type());
            term = self.evaluated(&text, &Type::Any)?;
            (variable.ty, variable.optional) = (ty.required().clone(), true);
        } else if ty == Type::Int && variable.ty == Type::Decimal && term.text.starts_with("feel(")
        {
            term = self.opaque(subject, &Type::Any)?;
            variable.ty = Type::Int;
        } else if is_name || !is_known(&term.ty) {
            return Ok(term);
        } else {
            let has_domain = evidence.declaration.allowed.is_some() && variable.ty != Type::Bool;
            let is_own_spelling = !term.text.contains("feel(") && !term.ty.holds_null();
            if !has_domain && (is_own_spelling || self.model.dialect.is_none()) {
                return Ok(term);
            }
        }
        variable.means_null |= evidence.tests_null;
        self.restrict(&mut variable, &evidence.declaration);
        Ok(self.local(Source::Heading(column), variable, term.text))
    }

    /// A heading that cannot be run becomes an input of its declared type, which callers must give.
    fn subject_from_caller(
        &mut self,
        heading: &Entry<Expr>,
        evidence: &Evidence,
        why: &Unsupported,
    ) -> Term {
        let name = shortened(&heading.written);
        let declaration =
            Declaration { base: Base::Plain(evidence.ty()), ..evidence.declaration.clone() };
        let index = self.input(std::slice::from_ref(&name), declaration, Usage::Value);
        let state = &mut self.inputs[index].state;
        state.variable.means_null |= evidence.tests_null;
        (state.is_required, state.variable.optional) = (true, state.variable.means_null);
        let help =
            format!("the table is still checked; to run it, pass this value as the input `{name}`");
        self.report(&excerpt(&heading.written), why, help);
        self.input_value(index)
    }

    /// `None` for a column that tests nothing, and whose heading is no variable.
    pub(super) fn condition_column(
        &mut self,
        (column, input): (usize, &Input),
        evidence: &Evidence,
        cells: &Cells<'_>,
        extras: &mut Extras,
    ) -> Option<Column> {
        let heading = &input.subject;
        self.at = heading.origin.clone();
        self.heading = heading.read.clone().ok();
        let is_tested = evidence.tests_value || evidence.tests_null;
        self.subject = match &heading.read {
            Ok(Expr::Path(path))
                if !is_tested && let Some(index) = self.input_at(path, Usage::Named) =>
            {
                let input = &self.inputs[index];
                self.is_passed(input).then(|| input.state.variable.term())
            }
            _ => match self.column_subject(column, heading, evidence) {
                Ok(term) => Some(term),
                Err(why)
                    if self.model.dialect.is_some() && is_tested && is_known(&evidence.ty()) =>
                {
                    self.heading = None;
                    Some(self.subject_from_caller(heading, evidence, &why))
                }
                Err(why) => {
                    self.give_up(&excerpt(&heading.written), why);
                    self.heading = None;
                    // The mark keeps the words from being a name that is defined.
                    let words = undefined(&format!("{}?", heading.written));
                    Some(Term::atom(words, evidence.shown.clone().unwrap_or(Type::Unknown)))
                }
            },
        };
        let is_draft =
            self.heading.is_none() && self.subject.as_ref().is_some_and(|it| !self.is_variable(it));
        let ty = self.subject.as_ref().map_or(Type::Any, |subject| subject.ty.clone());
        self.tests_booleans = *ty.required() == Type::Bool;
        let mut has_moved = false;
        let mut lowered = Vec::with_capacity(if self.is_final { cells.len() } else { 0 });
        for (rule, &cell) in cells.iter().enumerate() {
            if !self.is_final && cell.read.as_ref().is_ok_and(|it| it.iter().all(Test::is_constant))
            {
                continue;
            }
            let findings = self.findings.len();
            let text = self.lowered(cell, |routine, tests| routine.cell(tests, &ty, is_draft));
            if is_draft {
                // The column was named once, which serves for its cells.
                self.findings.truncate(findings);
            }
            let unknown = || Err(undefined(&format!("{:.80}: {}", heading.written, cell.written)));
            let text = text.unwrap_or_else(unknown).unwrap_or_else(|stub| {
                extras.add((self.named_condition(stub, heading, cell), cell.origin.clone()), rule);
                has_moved = true;
                "-".to_owned()
            });
            lowered.push((text, cell.origin.clone()));
        }
        self.heading = None;
        let stub = (self.subject.take()?.text, heading.origin.clone());
        let is_emptied = has_moved && lowered.iter().all(|(text, _)| text == "-");
        (!is_emptied).then_some(Column { stub, cells: lowered })
    }

    /// A condition that FEEL evaluates, as a variable that is named after its cell, so that a gap is
    /// worded as the model would. Since every variable is computed at each run, only a few get one.
    fn named_condition(
        &mut self,
        condition: String,
        heading: &Entry<Expr>,
        cell: &Entry<Vec<Test>>,
    ) -> String {
        let has_gaps =
            matches!(&self.decision().logic, Logic::Table(table) if table.hit.is_single());
        let named =
            self.local_indices.keys().filter(|it| matches!(it, Source::Condition(_))).count();
        let known = self.locals.iter().find(|local| local.value == condition);
        if let Some(local) = known.filter(|local| local.variable.full_type() == Type::Bool) {
            return local.variable.term().text;
        }
        if !has_gaps || named == MOST_NAMED || !condition.contains("feel(") {
            return condition;
        }
        let is_whole = matches!(cell.read.as_deref(), Ok([Test::Compare(Comparison::Equal, it)]) if it.is_condition());
        let words = match is_whole {
            true => shortened(&cell.written),
            false => shortened(&format!("{}: {}", heading.written, cell.written)),
        };
        let variable = Variable::new(words, cell.origin.clone(), &Type::Bool);
        self.local(Source::Condition(named), variable, condition).text
    }

    /// A cell for its own column, or else the condition that it stands for.
    fn cell(
        &mut self,
        tests: &[Test],
        ty: &Type,
        is_draft: bool,
    ) -> Result<Result<String, String>, Unsupported> {
        if tests.is_empty() {
            return Ok(Ok("-".to_owned()));
        }
        if !is_known(ty) {
            for operand in Test::operands(tests).into_iter().filter(|it| !it.is_condition()) {
                match self.term(operand)?.ty.required() {
                    Type::Set(element) => self.settle(&Expr::Subject, element),
                    other => self.settle(&Expr::Subject, other),
                }
            }
            if tests.iter().any(|test| {
                !matches!(test, Test::Compare(Comparison::Equal, _) | Test::Holds(_) | Test::Not(_))
            }) {
                self.guess(&Expr::Subject, &Type::Decimal);
            }
        }
        let is_list = matches!(ty.required(), Type::Set(_) | Type::Any);
        let tests = if is_list { tests.into() } else { flattened(tests) };
        match self.plain_tests(&tests, ty) {
            Some(text) => Ok(Ok(text)),
            None if is_draft => unsupported("its subject is not known"),
            None => Ok(Err(self.cell_condition(&tests)?.text)),
        }
    }

    /// The value that the cell being lowered tests.
    pub(super) fn subject(&mut self) -> Result<Term, Unsupported> {
        match self.subject.clone() {
            Some(subject) => self.charged(subject),
            None => unsupported("`?` stands for nothing here"),
        }
    }

    pub(super) fn subject_for_feel(&mut self) -> Result<Term, Unsupported> {
        if let Some(Expr::Path(path)) = self.heading.clone() {
            self.input_at(&path, Usage::Feel);
        }
        self.subject()
    }

    pub(super) fn note_strange(&mut self, constant: &Value, ty: &Type) {
        let (is, wanted) = (noun(&type_of(constant)), noun(ty));
        let message =
            format!("`{constant}` is {is}, and its column tests {wanted}: it never matches");
        self.findings.push(ImportFinding::note(self.at.clone(), message));
    }
}

fn shortened(words: &str) -> String {
    let name = tidy_name(words);
    match name.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

/// Whether a test reads more of its subject than that it is `null`.
fn reads_value(test: &Test) -> bool {
    match test {
        Test::Compare(how, Expr::Constant(Value::Null)) => how.is_order(),
        Test::Compare(Comparison::Equal, operand) => !operand.is_condition(),
        Test::Not(tests) => tests.iter().any(reads_value),
        _ => true,
    }
}
