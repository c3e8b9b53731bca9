//! The inputs of a table, and how their types are found.
//!
//! Each field that is read is an input of its own, such as `Applicant.age`, so that it has a type
//! and is analysed exactly. Only where the whole of `Applicant` is needed is that the input, of
//! type `any`, and FEEL takes its fields. A test for `null` does not need the whole.
//!
//! A type comes from the model's declaration, else from a column's, else from what the name is
//! compared or computed with. Uses that disagree make it `any`.

use tl_program::{Type, Value};

use super::Routine;
use super::term::{common, completed, is_known, type_of};
use super::variable::Variable;
use crate::import::feel::{Expr, Operator, Test};
use crate::import::model::{Base, Declaration};

#[derive(Clone, Debug)]
pub(super) struct Input {
    pub path: Vec<String>,
    pub declaration: Declaration,
    pub state: InputState,
}

/// What a pass over the table may learn of an input.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct InputState {
    pub variable: Variable,
    pub typed_by: TypeSource,
    /// How much of it is read.
    pub usage: Usage,
    /// Whether its column says `string`, as editors write by default, and no cell bears that out.
    pub may_be_text: bool,
    /// Whether FEEL uses it as a date, which JSON gives as a text.
    pub is_date: bool,
    /// Whether it is compared with a time that has no zone.
    pub is_local: bool,
    /// Whether its allowed values are such that only FEEL can check them.
    pub needs_check: bool,
    /// Whether it stands for an expression that cannot be run, so that callers must give it.
    pub is_required: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TypeSource {
    Use,
    Column,
    Model,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Usage {
    /// It heads a column that does not test it.
    Named,
    /// Only whether it is `null`.
    Presence,
    Value,
    /// FEEL computes with it.
    Feel,
}

impl Input {
    pub fn is_field_of(&self, whole: &[String]) -> bool {
        self.path.len() > whole.len() && self.path.starts_with(whole)
    }
}

impl Routine<'_> {
    /// The index of the input at this path, which is added if it is new.
    pub(super) fn input(
        &mut self,
        path: &[String],
        declaration: Declaration,
        usage: Usage,
    ) -> usize {
        let index = match self.input_indices.get(path) {
            Some(&known) => known,
            None => {
                let ty = declaration.ty();
                let name = self.namer.fresh(&path.join("."));
                let mut variable = Variable::new(name, self.at.clone(), &ty);
                variable.optional |= self.model.passes_null;
                let needs_check = !self.restrict(&mut variable, &declaration);
                let typed_by = if is_known(&ty) { TypeSource::Model } else { TypeSource::Use };
                let state = InputState {
                    variable,
                    typed_by,
                    usage,
                    needs_check,
                    may_be_text: false,
                    is_date: false,
                    is_local: false,
                    is_required: false,
                };
                self.input_indices.insert(path.to_vec(), self.inputs.len());
                self.inputs.push(Input { path: path.to_vec(), declaration, state });
                self.inputs.len() - 1
            }
        };
        let known = &mut self.inputs[index].state.usage;
        *known = if usage > *known { usage } else { *known };
        index
    }

    pub(super) fn is_input(&self, name: &str) -> bool {
        self.input_indices.contains_key(&[name.to_owned()][..])
    }

    /// The outermost input that holds the field at `path`, if one is read whole.
    pub(super) fn holder(&self, path: &[String]) -> Option<usize> {
        let wholes = (1..path.len()).filter_map(|parts| self.input_indices.get(&path[..parts]));
        wholes.copied().find(|&index| self.inputs[index].state.usage >= Usage::Value)
    }

    pub(super) fn has_fields(&self, path: &[String]) -> bool {
        self.inputs.iter().any(|input| input.is_field_of(path))
    }

    /// Whether callers pass it.
    pub(super) fn is_passed(&self, input: &Input) -> bool {
        let is_idle = input.state.usage == Usage::Named && self.has_fields(&input.path);
        !is_idle && self.holder(&input.path).is_none()
    }

    /// Tells the undeclared names whose value `expr` passes on that it is of this type.
    pub(super) fn settle(&mut self, expr: &Expr, ty: &Type) {
        match expr {
            Expr::Path(path) if *ty == Type::Null => self.allow_null(path),
            Expr::Path(path) if is_known(ty) && *ty != Type::Any => {
                let may_differ = self.model.passes_null;
                let Some(state) = self.state_at(path, Usage::Value) else { return };
                state.variable.settle(ty);
                if may_differ
                    && state.typed_by == TypeSource::Use
                    && common(&state.variable.ty, ty).is_none()
                {
                    state.variable.ty = Type::Any;
                }
            }
            Expr::Subject => {
                if let Some(heading) = self.heading.take() {
                    self.settle(&heading, ty);
                    self.heading = Some(heading);
                }
            }
            Expr::Binary(Operator::Add, operands) if *ty == Type::Text => {
                operands.iter().for_each(|operand| self.settle(operand, ty));
            }
            Expr::If(operands) => operands[1..].iter().for_each(|operand| self.settle(operand, ty)),
            _ => {}
        }
    }

    /// Gives the type to a name of which a whole pass has told nothing better.
    pub(super) fn guess(&mut self, expr: &Expr, ty: &Type) {
        match expr {
            Expr::Path(path) if self.may_guess => {
                let state = self.state_at(path, Usage::Value);
                let state = state.filter(|state| !state.is_date || ty.is_calendar());
                state.into_iter().for_each(|state| state.variable.settle(ty));
            }
            Expr::Subject => {
                if let Some(heading) = self.heading.take() {
                    self.guess(&heading, ty);
                    self.heading = Some(heading);
                }
            }
            Expr::If(operands) => operands[1..].iter().for_each(|operand| self.guess(operand, ty)),
            _ => {}
        }
    }

    /// Notes that FEEL takes this name for a date, with or without a time.
    pub(super) fn expect_date(&mut self, expr: &Expr) {
        if let Expr::Path(path) = expr {
            self.state_at(path, Usage::Feel).into_iter().for_each(|state| state.is_date = true);
        }
    }

    pub(super) fn settle_by_tests(&mut self, subject: &Expr, tests: &[Test]) {
        for value in constants(tests) {
            self.settle_by_constant(subject, value);
        }
    }

    pub(super) fn settle_by_constant(&mut self, expr: &Expr, value: &Value) {
        self.settle(expr, &type_of(value));
        if let (Expr::Path(path), Value::Time(_) | Value::DateTime(_)) = (expr, value) {
            self.state_at(path, Usage::Value).into_iter().for_each(|state| state.is_local = true);
        }
    }

    /// Gives each input the type that the passes so far have shown, and `any` or `text` if none has.
    pub(super) fn complete_inputs(&mut self, known: &impl Fn(&str) -> Option<Type>) {
        let passes_null = self.model.passes_null;
        let is_camunda = self.model.is_camunda();
        for index in 0..self.inputs.len() {
            let has_fields = self.has_fields(&self.inputs[index].path);
            let Input { state, declaration, .. } = &mut self.inputs[index];
            let (variable, is_feel) = (&mut state.variable, state.usage == Usage::Feel);
            // FEEL's times may have a zone, and TL's have none.
            let may_have_zone = match is_camunda {
                true => is_feel && !state.is_local,
                false => is_feel || !state.is_local,
            };
            let needs_zone =
                passes_null && may_have_zone && matches!(variable.ty, Type::Time | Type::DateTime);
            let is_structure =
                has_fields && state.typed_by != TypeSource::Model && !variable.ty.is_calendar();
            if needs_zone && matches!(declaration.base, Base::Undeclared) {
                declaration.base = Base::Plain(variable.ty.clone());
            }
            if needs_zone || is_structure {
                variable.ty = Type::Any;
            } else if !is_feel {
                // Under `string`, Camunda's models pass whole structures to columns that test nothing.
                let is_idle = passes_null && state.usage < Usage::Value;
                let fallback = (state.may_be_text && !is_idle).then_some(Type::Text);
                variable
                    .settle(&fallback.or_else(|| known(&variable.name)).unwrap_or(Type::Unknown));
            }
            let fallback = if passes_null || is_feel { Type::Any } else { Type::Text };
            variable.ty = completed(&variable.ty, &fallback);
        }
    }
}

/// The constants that the tests compare with, those in lists too.
pub(super) fn constants(tests: &[Test]) -> impl Iterator<Item = &Value> {
    Test::operands(tests)
        .into_iter()
        .flat_map(|operand| match operand {
            Expr::List(items) => &items[..],
            _ => std::slice::from_ref(operand),
        })
        .filter_map(Expr::constant)
}
