//! A table's input columns.

use rustc_hash::FxHashMap;
use tl_program::Type;
use tl_program::ir::Comparison;

use super::Routine;
use super::days::in_days;
use super::term::{Term, Tightness, common, is_known, noun, type_of};
use super::variable::{Source, Variable};
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Test, Unsupported, unsupported};
use crate::import::model::{Entry, Input, Rule};
use crate::naming::tidy_name;
use crate::writer::{Placed, undefined};

/// A stub with one cell for each rule.
pub(super) struct Column {
    pub stub: Placed,
    pub cells: Vec<Placed>,
}

/// What a comparison or a range turns out to be.
pub(super) enum ValueTest {
    Cell(String),
    /// A Boolean where no Boolean is tested, which holds or fails on its own.
    Condition(Term),
}

/// The cells that cannot stand in their column. Each gets a column of its own, and a mark in it.
#[derive(Default)]
pub(super) struct Extras {
    pub stubs: Vec<(Placed, Vec<usize>)>,
    by_text: FxHashMap<String, usize>,
}

impl Extras {
    pub fn add(&mut self, stub: Placed, rule: usize) {
        let index = *self.by_text.entry(stub.0.clone()).or_insert(self.stubs.len());
        if index == self.stubs.len() {
            self.stubs.push((stub, Vec::new()));
        }
        self.stubs[index].1.push(rule);
    }

    pub fn into_columns(self, rules: &[&Rule], mark: &str) -> impl Iterator<Item = Column> {
        self.stubs.into_iter().map(move |(stub, marked)| {
            let mut cells: Vec<_> =
                rules.iter().map(|r| (String::new(), r.origin.clone())).collect();
            marked.into_iter().for_each(|rule| cells[rule] = (mark.to_owned(), stub.1.clone()));
            Column { stub, cells }
        })
    }
}

impl Routine<'_> {
    /// Types what the column reads: as declared, else by its allowed values, else by its cells.
    pub(super) fn settle_column(&mut self, input: &Input, cells: &[&Entry<Vec<Test>>]) {
        let Ok(subject) = &input.subject.read else { return };
        self.at = input.subject.origin.clone();
        let declaration = self.model.resolve(&input.declaration, &[]);
        let Ok(declared) = declaration.ty() else { return };
        // Inputs come in the order of the columns.
        self.term(subject).ok();
        let tests = cells.iter().filter_map(|cell| cell.read.as_ref().ok());
        let constants = tests.clone().flat_map(|t| Test::operands(t)).filter_map(Expr::constant);
        let shown = constants.map(type_of).try_fold(Type::Unknown, |ty, next| common(&ty, &next));

        if let Expr::Path(path) = subject
            && let Ok(index) = self.variable(path)
        {
            let mut variable = self.variables[index].clone();
            if !is_known(&variable.ty) {
                variable.ty = declared.clone();
            }
            if let (Ok(shown), Source::Input(_)) = (&shown, &variable.source)
                && !matches!(variable.ty, Type::Set(_))
                && common(&variable.ty, shown).is_err()
            {
                let (name, was, is) = (&variable.name, noun(&variable.ty), noun(shown));
                let message = format!("`{name}` is declared as {was}, but its cells make it {is}");
                self.findings.push(ImportFinding::note(self.at.clone(), message));
                (variable.ty, variable.domain) = (Type::Unknown, None);
                variable.settle(shown);
            }
            self.restrict(&mut variable, &declaration);
            self.variables[index] = variable;
        }
        self.settle(subject, &declared);
        tests.for_each(|tests| self.settle_by_tests(subject, tests));
    }

    /// What a column tests, if TL can say it. A formula with allowed values gets a variable, which
    /// is declared in `statements`, since only a variable has a domain.
    pub(super) fn column_subject(
        &mut self,
        input: &Input,
        statements: &mut Vec<Placed>,
    ) -> Option<Term> {
        let declaration = self.model.resolve(&input.declaration, &[]);
        self.lowered(&input.subject, |routine, subject| {
            declaration.ty()?;
            let (term, is_name) = (routine.term(subject)?, matches!(subject, Expr::Path(_)));
            if is_name || declaration.allowed.is_none() || *term.ty.required() == Type::Bool {
                return Ok(term);
            }
            let name = routine.namer.fresh(&format!("({})", tidy_name(&input.subject.written)));
            let mut variable = Variable::new(name, Source::Output, routine.at.clone(), &term.ty);
            routine.restrict(&mut variable, &declaration);
            let statement = format!("var {} = {}", variable.declaration(), term.text);
            statements.push((statement, routine.at.clone()));
            Ok(variable.term())
        })
    }

    pub(super) fn condition_column(
        &mut self,
        heading: &Entry<Expr>,
        subject: Option<Term>,
        cells: &[&Entry<Vec<Test>>],
        extras: &mut Extras,
    ) -> Column {
        let is_draft = subject.is_none();
        // The mark keeps the words from being a name that is defined.
        let unknown = || {
            Term::new(undefined(&format!("{}?", heading.written)), Type::Unknown, Tightness::Atom)
        };
        let mut subject = subject.unwrap_or_else(unknown);

        self.heading = heading.read.clone().ok().filter(|_| !is_draft);
        let mut column = Vec::new();
        for (rule, &cell) in cells.iter().enumerate() {
            let findings = self.findings.len();
            let lowered = self.lowered(cell, |routine, tests| {
                if !is_known(&subject.ty) {
                    let first = Test::operands(tests).first().map(|operand| routine.term(operand));
                    let ty = first.transpose()?.map_or(Type::Unknown, |term| term.ty);
                    if is_known(&ty) {
                        routine.settle(&Expr::Subject, &ty);
                        subject.ty = ty;
                    }
                }
                match routine.plain_tests(tests, &subject.ty)? {
                    Some(text) => Ok(Ok(text)),
                    None if is_draft => unsupported("its subject is not known"),
                    None => Ok(Err(routine.passes(&subject, tests)?.text)),
                }
            });
            if is_draft {
                // The column was named once, which serves for its cells.
                self.findings.truncate(findings);
            }
            let unknown = || Err(undefined(&format!("{:.80}: {}", heading.written, cell.written)));
            let text = lowered.unwrap_or_else(unknown).unwrap_or_else(|stub| {
                extras.add((stub, cell.origin.clone()), rule);
                String::new()
            });
            column.push((if text.is_empty() { "-".to_owned() } else { text }, cell.origin.clone()));
        }
        self.heading = None;
        Column { stub: (subject.text, heading.origin.clone()), cells: column }
    }

    /// The tests as a cell, unless one of them is a whole condition.
    pub(super) fn plain_tests(
        &mut self,
        tests: &[Test],
        ty: &Type,
    ) -> Result<Option<String>, Unsupported> {
        let cells: Vec<_> =
            tests.iter().map(|test| self.plain_test(test, ty)).collect::<Result<_, _>>()?;
        Ok(cells.into_iter().collect::<Option<Vec<_>>>().map(|cells| cells.join(", ")))
    }

    fn plain_test(&mut self, test: &Test, ty: &Type) -> Result<Option<String>, Unsupported> {
        Ok(match test {
            Test::Holds(_) => None,
            Test::Not(tests) => self.plain_tests(tests, ty)?.map(|cell| format!("not({cell})")),
            Test::Compare(..) | Test::Range(_) => match self.value_test(test, ty)? {
                ValueTest::Cell(cell) => Some(cell),
                ValueTest::Condition(_) => None,
            },
        })
    }

    /// A comparison or a range, with each operand lowered once.
    pub(super) fn value_test(&mut self, test: &Test, ty: &Type) -> Result<ValueTest, Unsupported> {
        if *ty.required() == Type::Date
            && let Some(test) = in_days(test)
        {
            return self.value_test(&test, ty);
        }
        let ordered = || {
            if ty.is_ordered() { Ok(()) } else { unsupported(format!("{} has no order", noun(ty))) }
        };
        Ok(ValueTest::Cell(match test {
            Test::Holds(_) | Test::Not(_) => return unsupported("it tests no value"),
            Test::Range(bounds) => {
                ordered()?;
                let [low, high] = &**bounds;
                let from = self.typed(&low.value, ty)?.within(Tightness::Sum);
                let to = self.typed(&high.value, ty)?.within(Tightness::Sum);
                let open = if low.included { '[' } else { '(' };
                format!("{open}{from}..{to}{}", if high.included { ']' } else { ')' })
            }
            Test::Compare(Comparison::Equal, operand) => {
                self.settle(operand, ty.required());
                let value = self.term(operand)?;
                let text = value.within(Tightness::Sum);
                match (common(ty, &value.ty), value.ty.required()) {
                    // A name alone could be taken for `Y` or `N`.
                    (Ok(_), _) if operand.constant().is_none() => format!("= {text}"),
                    (Ok(_), _) => text,
                    (Err(_), Type::Set(element)) => {
                        common(ty, element).map(|_| format!("in {text}"))?
                    }
                    (Err(_), Type::Bool) if operand.constant().is_none() => {
                        return Ok(ValueTest::Condition(value));
                    }
                    (Err(why), _) => return Err(why),
                }
            }
            Test::Compare(comparison, operand) => {
                if comparison.is_order() {
                    ordered()?;
                }
                let value = self.typed(operand, ty)?.within(Tightness::Sum);
                format!("{} {value}", comparison.spelling())
            }
        }))
    }
}
