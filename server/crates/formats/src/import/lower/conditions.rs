//! The cells of a table's input columns.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::days::gives_date;
use super::extras::{Column, Extras};
use super::heading::{Cells, Evidence, shortened};
use super::inputs::Usage;
use super::paths::Source;
use super::term::{Term, is_known, noun, type_of};
use super::unary_tests::flattened;
use super::variable::Variable;
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Test, Unsupported, unsupported};
use crate::import::model::{Entry, Input, Logic, Tests};
use crate::writer::undefined;

/// The most conditions of one table that get a variable.
const MOST_NAMED: usize = 32;

impl Routine<'_> {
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
        let mut unit = None;
        if let (Some(own), false) = (evidence.unit, is_draft)
            && let Ok(measure) = self.measured_subject(column, &heading.written, own)
        {
            self.null_tested.extend(evidence.tests_null.then(|| measure.text.clone()));
            (unit, self.subject, self.heading) = (Some(own), Some(measure), None);
        }
        let ty = self.subject.as_ref().map_or(Type::Any, |subject| subject.ty.clone());
        self.tests_booleans = *ty.required() == Type::Bool;
        let mut has_moved = false;
        let mut lowered = Vec::with_capacity(if self.is_final { cells.len() } else { 0 });
        // The text of each cell of constants so far, for those that share its tests.
        let mut texts = FxHashMap::<*const Test, Rc<str>>::default();
        let walked = if self.is_final || evidence.has_formulas { cells } else { &[] };
        for (rule, &cell) in walked.iter().enumerate() {
            let tests = cell.read.as_deref().ok();
            if let Some(text) = tests.and_then(|tests| texts.get(&tests.as_ptr())) {
                lowered.push((text.clone(), cell.origin.clone()));
                continue;
            }
            let constants = tests.filter(|tests| tests.iter().all(Test::is_constant));
            if !self.is_final && constants.is_some() {
                continue;
            }
            let findings = self.findings.len();
            let text = self.lowered(cell, |routine, tests| {
                match unit.and_then(|unit| unit.counted(tests)).filter(|it| !it.is_empty()) {
                    Some(counts) => Ok(Err(routine.cell_condition(&counts)?.text)),
                    None => routine.cell(tests, &ty, is_draft),
                }
            });
            let is_plain = self.findings.len() == findings && matches!(text, Some(Ok(_)));
            if is_draft {
                // The column was named once, which serves for its cells.
                self.findings.truncate(findings);
            }
            let unknown = || Err(undefined(&format!("{:.80}: {}", heading.written, cell.written)));
            let text = text.unwrap_or_else(unknown).unwrap_or_else(|stub| {
                let stub = match unit.is_some() || stub.contains("feel(") {
                    true => self.named_condition(stub, heading, cell),
                    false => stub,
                };
                extras.add((stub, cell.origin.clone()), rule);
                has_moved = true;
                "-".to_owned()
            });
            let text = Rc::<str>::from(text);
            texts.extend(constants.filter(|_| is_plain).map(|it| (it.as_ptr(), text.clone())));
            lowered.push((text, cell.origin.clone()));
        }
        self.heading = None;
        let stub = (self.subject.take()?.text, heading.origin.clone());
        let is_emptied = has_moved && lowered.iter().all(|(text, _)| &**text == "-");
        (!is_emptied).then_some(Column { stub, cells: lowered })
    }

    /// A condition that FEEL evaluates, as a variable that is named after its cell, so that a gap is
    /// worded as the model would. Since every variable is computed at each run, only a few get one.
    fn named_condition(
        &mut self,
        condition: String,
        heading: &Entry<Expr>,
        cell: &Entry<Tests>,
    ) -> String {
        let has_gaps =
            matches!(&self.decision().logic, Logic::Table(table) if table.hit.is_single());
        let named =
            self.local_indices.keys().filter(|it| matches!(it, Source::Condition(_))).count();
        let known = self.locals.iter().find(|local| local.value == condition);
        if let Some(local) = known.filter(|local| local.variable.full_type() == Type::Bool) {
            return local.variable.term().text;
        }
        if !has_gaps || named == MOST_NAMED {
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
                    Type::Any if gives_date(operand) => {
                        self.heading.clone().iter().for_each(|heading| self.expect_date(heading));
                    }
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
