//! What an input column tests, and of which type that is.

use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::durations::Unit;
use super::inputs::{TypeSource, Usage, constants};
use super::paths::Source;
use super::term::{Term, common, is_known, noun, type_of, widest};
use super::variable::Variable;
use crate::finding::excerpt;
use crate::import::feel::{Expr, Operator, Test, Unsupported};
use crate::import::model::{Base, Declaration, Entry, Input, Tests, distinct_tests};
use crate::import::{Dialect, ImportFinding};
use crate::naming::tidy_name;

pub(super) type Cells<'table> = [&'table Entry<Tests>];

/// What a column's declaration and its cells say of the value that it tests.
pub(super) struct Evidence {
    declaration: Declaration,
    /// The type of the constants in its cells: `None` if they differ.
    pub shown: Option<Type>,
    pub tests_null: bool,
    /// Whether some cell reads the value, and is no whole condition about other things.
    pub tests_value: bool,
    /// Whether some cell is more than constants, or cannot be read.
    pub has_formulas: bool,
    /// What its cells count in, if they are durations.
    pub unit: Option<Unit>,
}

impl Evidence {
    /// The type to take the value as. Cells that agree count for more than the declaration.
    pub(super) fn ty(&self) -> Type {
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
        let mut has_formulas = cells.iter().any(|cell| cell.read.is_err());
        for tests in distinct_tests(cells.iter().copied()) {
            has_formulas |= !tests.iter().all(Test::is_constant);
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
        let unit = (has_formulas && self.model.passes_null)
            .then(|| Unit::of(&distinct_tests(cells.iter().copied()).collect::<Vec<_>>()))
            .flatten();
        Evidence { declaration, shown, tests_null, tests_value, has_formulas, unit }
    }

    /// Types what the column reads: as declared, else by its allowed values, else by its cells.
    pub(super) fn settle_column(&mut self, input: &Input, evidence: &Evidence) {
        let Ok(subject) = &input.subject.read else { return };
        self.at = input.subject.origin.clone();
        let (ty, is_tested) = (evidence.ty(), evidence.tests_value || evidence.tests_null);
        let usage = if is_tested { Usage::Value } else { Usage::Named };
        if let (Expr::Binary(Operator::Subtract, ends), Some(_)) = (subject, evidence.unit) {
            ends.iter().for_each(|end| self.expect_date(end));
        }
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
    pub(super) fn column_subject(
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
    pub(super) fn subject_from_caller(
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
}

/// Words of the model as the name of a variable.
pub(super) fn shortened(words: &str) -> String {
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
