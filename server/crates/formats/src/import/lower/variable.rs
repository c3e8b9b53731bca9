//! The names that a decision reads, as inputs and local variables.

use tl_program::Type;

use super::term::{Term, Tightness, common, is_known, type_of, widest};
use super::{Progress, Routine, Signature};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Test, Unsupported, unsupported};
use crate::import::model::{Binding, Declaration, Entry};
use crate::import::{ImportFinding, Origin};
use crate::writer;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    pub source: Source,
    pub origin: Origin,
    /// Without its `?`.
    pub ty: Type,
    pub optional: bool,
    pub domain: Option<Domain>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Input(Vec<String>),
    /// The result of calling this decision.
    Result(usize),
    /// One of the several outputs of a decision.
    Part(usize, usize),
    Output,
}

#[derive(Clone, Debug)]
pub(super) struct Domain {
    pub test: String,
    pub ty: Type,
}

impl Variable {
    pub fn new(name: impl Into<String>, source: Source, origin: Origin, ty: &Type) -> Self {
        let optional = matches!(ty, Type::Optional(_) | Type::Null);
        let ty = if *ty == Type::Null { Type::Unknown } else { ty.required().clone() };
        Self { name: name.into(), source, origin, ty, optional, domain: None }
    }

    pub fn full_type(&self) -> Type {
        if self.optional { self.ty.clone().optional() } else { self.ty.clone() }
    }

    pub fn term(&self) -> Term {
        Term::new(writer::name(&self.name), self.full_type(), Tightness::Atom)
    }

    /// Takes what `ty` tells of a variable that nothing declared.
    pub fn settle(&mut self, ty: &Type) {
        self.optional |= *ty == Type::Null;
        if !is_known(&self.ty) && is_known(ty) && common(&self.ty, ty).is_ok() {
            self.ty = widest(ty.required());
        }
    }

    /// `name: type in domain`.
    pub fn declaration(&self) -> String {
        let (name, ty) = (writer::name(&self.name), super::term::completed(&self.ty));
        let mark = if self.optional { "?" } else { "" };
        match (&self.domain, &ty) {
            (Some(domain), Type::Set(element)) if common(element, &domain.ty).is_ok() => {
                format!("{name}: {{{element} in {}}}{mark}", domain.test)
            }
            (Some(domain), _) if common(&ty, &domain.ty).is_ok() => {
                format!("{name}: {ty}{mark} in {}", domain.test)
            }
            _ => format!("{name}: {ty}{mark}"),
        }
    }
}

impl<'model> Routine<'model> {
    /// The variable that holds what FEEL calls `path`.
    pub(super) fn variable(&mut self, path: &[String]) -> Result<usize, Unsupported> {
        let Some((root, fields)) = path.split_first() else { return unsupported("it has no name") };
        match self.model.binding(self.index, root) {
            Some(&Binding::Decision(decision, part)) => self.result_of(decision, part, fields),
            Some(&Binding::Entry(decision)) => self.result_of(decision, None, fields),
            _ => self.input(path),
        }
    }

    fn input(&mut self, path: &[String]) -> Result<usize, Unsupported> {
        let source = Source::Input(path.to_vec());
        if let Some(&known) = self.sources.get(&source) {
            return Ok(known);
        }
        let declared = match self.model.binding(self.index, &path[0]) {
            Some(Binding::Input(declaration)) => self.model.resolve(declaration, &path[1..]),
            _ => Declaration::default(),
        };
        let mut variable = Variable::new(path.join("."), source, self.at.clone(), &declared.ty()?);
        self.restrict(&mut variable, &declared);
        Ok(self.add(variable))
    }

    /// The input that is handed on to a called table's input of the same name.
    pub(super) fn forwarded(&mut self, parameter: &Variable) -> Result<usize, Unsupported> {
        let Source::Input(path) = &parameter.source else { return unsupported("it is no input") };
        let index = self.input(path)?;
        let variable = &mut self.variables[index];
        if !is_known(&variable.ty) {
            variable.ty = parameter.ty.clone();
        }
        common(&parameter.ty, &variable.ty)?;
        if parameter.ty == Type::Int {
            variable.ty = Type::Int;
        }
        variable.optional |= parameter.optional;
        if parameter.domain.is_some() {
            variable.domain.clone_from(&parameter.domain);
        }
        Ok(index)
    }

    pub(super) fn signature(&mut self, decision: usize) -> Result<&'model Signature, Unsupported> {
        match &self.progress[decision] {
            Progress::Done(signature) => Ok(signature),
            Progress::Started => {
                unsupported(format!("`{}` would call itself", self.model.decisions[decision].name))
            }
            Progress::Waiting => {
                self.missing.push(decision);
                unsupported("it is not lowered yet")
            }
        }
    }

    fn result_of(
        &mut self,
        decision: usize,
        part: Option<usize>,
        fields: &[String],
    ) -> Result<usize, Unsupported> {
        let outputs = &self.signature(decision)?.outputs;
        let name = &self.model.decisions[decision].name;
        let part = match (part, fields) {
            (part, []) => part,
            (None, [field]) if let Some(at) = outputs.iter().position(|(key, _)| key == field) => {
                Some(at)
            }
            _ => return unsupported(format!("`{name}` has no field `{}`", fields.join("."))),
        };
        let whole = self.whole_result(decision)?;
        let Some((part, (key, output))) = part.and_then(|at| Some((at, outputs.get(at)?))) else {
            return Ok(whole);
        };
        if outputs.len() == 1 {
            return Ok(whole);
        }
        let (name, source) = (key.clone(), Source::Part(decision, part));
        Ok(self.add(Variable { name, source, origin: self.at.clone(), ..output.clone() }))
    }

    fn whole_result(&mut self, decision: usize) -> Result<usize, Unsupported> {
        let source = Source::Result(decision);
        if let Some(&known) = self.sources.get(&source) {
            return Ok(known);
        }
        let call = self.call_decision(decision, &[])?;
        let mut variable = Variable::new("", source, self.at.clone(), &call.ty);
        variable.name.clone_from(&self.model.decisions[decision].name);
        if let [(key, only)] = &self.signature(decision)?.outputs[..] {
            variable.name.clone_from(key);
            variable.domain.clone_from(&only.domain);
        }
        Ok(self.add(variable))
    }

    fn add(&mut self, variable: Variable) -> usize {
        *self.sources.entry(variable.source.clone()).or_insert_with(|| {
            self.variables.push(variable);
            self.variables.len() - 1
        })
    }

    /// Makes the declaration's allowed values the variable's domain.
    pub(super) fn restrict(&mut self, variable: &mut Variable, declaration: &Declaration) {
        let Some(allowed) = &declaration.allowed else { return };
        let element = if let Type::Set(element) = &variable.ty { element } else { &variable.ty };
        match self.domain(allowed, &element.clone()) {
            Ok((domain, has_null)) => {
                variable.optional |= has_null;
                if let Some(domain) = domain {
                    variable.settle(&domain.ty);
                    variable.domain = Some(domain);
                }
            }
            Err(Unsupported { code, why }) => {
                let values = excerpt(&allowed.written);
                let message = format!("the allowed values {values} are left out: {why}");
                self.findings.push(ImportFinding::new(code, allowed.origin.clone(), message));
            }
        }
    }

    /// The domain, and whether `null` is among its values.
    fn domain(
        &mut self,
        allowed: &Entry<Vec<Test>>,
        ty: &Type,
    ) -> Result<(Option<Domain>, bool), Unsupported> {
        let (nulls, mut tests): (Vec<_>, Vec<_>) =
            allowed.read.clone()?.into_iter().partition(|test| *test == Test::equal(Expr::NULL));
        // `not(null)` says what a type without `?` says.
        tests.retain(|test| Test::operands(std::slice::from_ref(test)) != [&Expr::NULL]);
        let mut ty = ty.clone();
        for operand in Test::operands(&tests) {
            let Some(value) = operand.constant() else {
                return unsupported("they are not constants");
            };
            ty = common(&ty, &type_of(value))?.required().clone();
        }
        if tests.is_empty() {
            return Ok((None, !nulls.is_empty()));
        }
        let Some(cell) = self.plain_tests(&tests, &ty)? else {
            return unsupported("they are not a list of values and ranges");
        };
        let is_list = tests.len() > 1 || matches!(&tests[0], Test::Compare(c, _) if !c.is_order());
        let test = if is_list { format!("{{{cell}}}") } else { cell };
        Ok((Some(Domain { test, ty }), !nulls.is_empty()))
    }
}
