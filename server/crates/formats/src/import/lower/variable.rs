//! The inputs, locals and outputs of a table, and their domains.

use tl_program::Type;

use super::Routine;
use super::term::{Term, common, is_known, type_of, widest};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Test, Unsupported, unsupported};
use crate::import::model::{Declaration, Entry, Tests};
use crate::import::{ImportFinding, Origin};
use crate::writer;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Variable {
    pub name: String,
    pub origin: Origin,
    /// Without its `?`.
    pub ty: Type,
    pub optional: bool,
    /// Whether the model gives it `null`, tests it for that, or allows it. Only then does a table
    /// need a rule for `null`.
    pub means_null: bool,
    pub domain: Option<Domain>,
    /// Camunda's pick list: it bounds the gaps, and refuses nothing.
    pub picks: Option<Domain>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Domain {
    /// As a condition cell.
    pub cell: String,
    /// Whether a declaration needs braces around it.
    pub is_list: bool,
    pub ty: Type,
}

impl Variable {
    pub fn new(name: impl Into<String>, origin: Origin, ty: &Type) -> Self {
        let optional = matches!(ty, Type::Optional(_) | Type::Null);
        let ty = if *ty == Type::Null { Type::Unknown } else { ty.required().clone() };
        let name = name.into();
        Self { name, origin, ty, optional, means_null: optional, domain: None, picks: None }
    }

    /// A variable that holds the term.
    pub fn holding(name: impl Into<String>, origin: Origin, term: &Term) -> Self {
        Self { means_null: term.means_null, ..Self::new(name, origin, &term.ty) }
    }

    pub fn full_type(&self) -> Type {
        if self.optional { self.ty.clone().optional() } else { self.ty.clone() }
    }

    pub fn term(&self) -> Term {
        Term {
            means_null: self.means_null,
            ..Term::atom(writer::name(&self.name), self.full_type())
        }
    }

    pub fn allow_null(&mut self) {
        (self.optional, self.means_null) = (true, true);
    }

    /// Takes what `ty` tells of a variable that nothing declared.
    pub fn settle(&mut self, ty: &Type) {
        if !is_known(&self.ty) && common(&self.ty, ty).is_some() && *ty != Type::Null {
            self.ty = widest(ty.required());
        }
    }

    /// `name: type in domain`.
    pub fn declaration(&self) -> String {
        let (name, ty) = (writer::name(&self.name), &self.ty);
        let mark = if self.optional && *ty != Type::Any { "?" } else { "" };
        let test = |domain: &Domain| match domain.is_list {
            true => format!("{{{}}}", domain.cell),
            false => domain.cell.clone(),
        };
        match (&self.domain, ty) {
            (Some(domain), Type::Set(element)) if common(element, &domain.ty).is_some() => {
                format!("{name}: {{{element} in {}}}{mark}", test(domain))
            }
            (Some(domain), _) if common(ty, &domain.ty).is_some() => {
                format!("{name}: {ty}{mark} in {}", test(domain))
            }
            _ => format!("{name}: {ty}{mark}"),
        }
    }
}

impl Routine<'_> {
    /// Makes the declaration's allowed values the variable's domain. Gives false if they are no
    /// constants, so that FEEL must check them.
    pub(super) fn restrict(&mut self, variable: &mut Variable, declaration: &Declaration) -> bool {
        let Some(allowed) = &declaration.allowed else { return true };
        let element = if let Type::Set(element) = &variable.ty { element } else { &variable.ty };
        match self.domain(allowed, &element.clone()) {
            Ok((domain, has_null)) => {
                if has_null {
                    variable.allow_null();
                }
                domain.iter().for_each(|domain| variable.settle(&domain.ty));
                let kept = if self.model.is_camunda() {
                    &mut variable.picks
                } else {
                    &mut variable.domain
                };
                *kept = domain.or(kept.take());
                true
            }
            Err(_) if self.model.dialect.is_some() && allowed.read.is_ok() => {
                self.model.is_camunda()
            }
            Err(Unsupported { code, why }) => {
                let values = excerpt(&allowed.written);
                let message = format!("the allowed values {values} are left out: {why}");
                self.remarks.push(ImportFinding::new(code, allowed.origin.clone(), message));
                true
            }
        }
    }

    /// The domain, and whether `null` is among its values.
    fn domain(
        &mut self,
        allowed: &Entry<Tests>,
        ty: &Type,
    ) -> Result<(Option<Domain>, bool), Unsupported> {
        let tests = super::unary_tests::flattened(&allowed.read.clone()?).into_owned();
        let (nulls, mut tests): (Vec<_>, Vec<_>) =
            tests.into_iter().partition(|test| *test == Test::equal(Expr::NULL));
        // `not(null)` says what a type without `?` says.
        tests.retain(|test| Test::operands(std::slice::from_ref(test)) != [&Expr::NULL]);
        if tests.is_empty() {
            return Ok((None, !nulls.is_empty()));
        }
        if !tests.iter().all(Test::is_constant) {
            return unsupported("they are not a list of constants and ranges");
        }
        let mut values = Test::operands(&tests).into_iter().filter_map(Expr::constant);
        let ty = values.try_fold(ty.clone(), |ty, value| common(&ty, &type_of(value)));
        let ty = ty.map(|ty| ty.required().clone());
        let Some((cell, ty)) = ty.and_then(|ty| Some((self.plain_tests(&tests, &ty)?, ty))) else {
            return unsupported("they are not of the declared type");
        };
        let is_list = tests.len() > 1 || matches!(&tests[0], Test::Compare(c, _) if !c.is_order());
        Ok((Some(Domain { cell, is_list, ty }), !nulls.is_empty()))
    }
}
