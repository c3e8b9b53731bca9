//! Calls of other decisions, of knowledge models and of services.
//!
//! A function is called as a table where its arguments plainly fit. Otherwise FEEL calls its
//! value form, which converts and checks them as the standard says.

use tl_program::Type;

use super::builtin::property;
use super::inputs::{Input, TypeSource, Usage};
use super::paths::component;
use super::term::{Native, Obstacle, Term, common, is_known, no_equal};
use super::{Progress, Routine, Shape, Signature};
use crate::import::feel::{Argument, Expr, Operator, Unsupported, result_type, unsupported};
use crate::import::model::{Binding, Declaration};
use crate::writer;

impl<'model> Routine<'model> {
    pub(super) fn call(&mut self, whole: &Expr, name: &str, arguments: &[Argument]) -> Native {
        if let Some((call, Shape::Single, _)) = self.tried(whole)? {
            return Ok(call);
        }
        match (self.function_named(name), whole.arguments_of(name)) {
            (Some(function), _) => match self.call_function(function, arguments)? {
                (term, Shape::Single) => Ok(term),
                _ if self.model.dialect.is_none() => {
                    Ok(unsupported(format!("`{name}` has several outputs"))?)
                }
                _ => no_equal(Type::Any),
            },
            _ if self.is_value(name) => no_equal(Type::Any),
            (None, Some(arguments)) => self.built_in(name, &arguments),
            (None, None) => no_equal(result_type(name)),
        }
    }

    /// A spreadsheet's `try(Table(…))`, which gives `null` where the table fails, and that table.
    fn tried(&mut self, expr: &Expr) -> Native<Option<(Term, Shape, usize)>> {
        if self.model.dialect.is_none()
            && let Some([Expr::Call(name, arguments)]) = expr.arguments_of("try").as_deref()
            && let Some(function) = self.function_named(name)
        {
            let (call, shape) = self.call_function(function, arguments)?;
            return Ok(Some((
                Term::atom(format!("try({})", call.text), call.ty.optional()),
                shape,
                function,
            )));
        }
        Ok(None)
    }

    /// An output of a call, or a part of a date.
    pub(super) fn field(&mut self, value: &Expr, name: &str) -> Native {
        let called = match value {
            Expr::Call(callee, arguments) if let Some(function) = self.function_named(callee) => {
                Some(
                    self.call_function(function, arguments)
                        .map(|(call, shape)| (call, shape, function))?,
                )
            }
            Expr::Binary(Operator::Subtract, days) if name == "days" => {
                return self.days_between(days);
            }
            _ => self.tried(value)?,
        };
        let Some((call, shape, function)) = called else {
            let value = self.term(value)?;
            return property(&self.without_null(value), name).ok_or(Obstacle::NoEqual(Type::Any));
        };
        let Some(Signature { outputs, .. }) = self.signature(function)? else { return Ok(call) };
        match (outputs.iter().position(|(key, _)| key == name), outputs.len()) {
            (Some(_), 1) if shape != Shape::Single || self.model.dialect.is_none() => Ok(call),
            (Some(part), 2..) => Ok(component(call, part, &outputs[part].1.full_type())),
            _ => no_equal(Type::Any),
        }
    }

    /// The decision that a call of this name runs as a table.
    pub(super) fn function_named(&self, name: &str) -> Option<usize> {
        let (&Binding::Decision(index, None) | &Binding::Entry(index)) =
            self.model.binding(self.index, name)?
        else {
            return None;
        };
        (self.model.decisions[index].is_function || self.model.dialect.is_none()).then_some(index)
    }

    /// Whether the name is that of a decision whose value may be a function.
    fn is_value(&mut self, name: &str) -> bool {
        matches!(
            self.model.binding(self.index, name),
            Some(Binding::Decision(..) | Binding::Entry(_))
        ) && self.longest_prefix(&[name.to_owned()], false).is_ok_and(|it| it.0.ty == Type::Any)
    }

    /// `None` while the decision waits to be lowered: this one is then lowered again after it.
    pub(super) fn signature(
        &mut self,
        decision: usize,
    ) -> Result<Option<&'model Signature>, Unsupported> {
        match &self.progress[decision] {
            Progress::Done(lowered) => Ok(Some(&lowered.signature)),
            Progress::Started => unsupported(format!(
                "`{}` would call itself, as the requirements form a cycle",
                self.model.decisions[decision].name
            )),
            Progress::Waiting => {
                self.missing.push(decision);
                Ok(None)
            }
        }
    }

    /// A call of a decision that takes no arguments but this one's inputs.
    pub(super) fn required_call(&mut self, decision: usize) -> Result<Term, Unsupported> {
        match self.call_with(decision, &[], &[]) {
            Ok((term, _)) => Ok(term),
            Err(Obstacle::Unsupported(why)) => Err(why),
            Err(Obstacle::NoEqual(_)) => unsupported(format!(
                "`{}` takes an input of another type",
                self.model.decisions[decision].name
            )),
        }
    }

    pub(super) fn call_function(
        &mut self,
        function: usize,
        arguments: &[Argument],
    ) -> Native<(Term, Shape)> {
        let called = &self.model.decisions[function];
        let values = called.parameters.iter().enumerate().map(|(position, parameter)| {
            let named = arguments.iter().find(|argument| argument.name.as_ref() == Some(parameter));
            let argument = named.or(arguments.get(position).filter(|it| it.name.is_none()))?;
            Some(&argument.value)
        });
        let values = values.collect::<Option<Vec<_>>>().filter(|it| it.len() == arguments.len());
        let is_circular = matches!(self.progress[function], Progress::Started);
        match values {
            Some(values) if !is_circular || called.value_form.is_none() => {
                self.call_with(function, &called.parameters, &values)
            }
            _ if called.value_form.is_some() => no_equal(Type::Any),
            _ => {
                let (name, count) = (&called.name, called.parameters.len());
                Ok(unsupported(format!(
                    "`{name}` takes {count} arguments, not {}",
                    arguments.len()
                ))?)
            }
        }
    }

    fn call_with(
        &mut self,
        decision: usize,
        formals: &[String],
        values: &[&Expr],
    ) -> Native<(Term, Shape)> {
        let Some(signature) = self.signature(decision)? else {
            return Ok((Term::atom("null", Type::Unknown), Shape::Single));
        };
        // What a call reads is no condition of this table.
        let read = self.read_by_conditions.take();
        let texts = signature.inputs.iter().map(|parameter| {
            match formals.iter().position(|formal| *formal == parameter.path[0]) {
                Some(position) => self.argument(parameter, values[position]).map(|it| it.text),
                None => self.forwarded(parameter).map(|it| it.text),
            }
        });
        let texts: Native<Vec<_>> = texts.collect();
        self.read_by_conditions = read;
        let mut text =
            format!("{}({})", writer::name(self.model.table_name(decision)), texts?.join(", "));
        let (mut ty, means_null) = match &signature.outputs[..] {
            [(_, only)] => (only.full_type(), only.means_null),
            several => (Type::Tuple(several.iter().map(|(_, it)| it.full_type()).collect()), false),
        };
        if self.model.passes_null {
            (text, ty) = (format!("try({text})"), ty.optional());
        }
        self.called.push(decision);
        Ok((self.charged(Term { means_null, ..Term::atom(text, ty) })?, signature.shape))
    }

    /// A structure is passed as those of its fields that the function reads.
    fn argument(&mut self, parameter: &Input, value: &Expr) -> Native {
        let wanted = &parameter.state.variable;
        let field;
        let value = match (value, &parameter.path[1..]) {
            (_, []) => value,
            (Expr::Path(start), fields) => {
                field = Expr::Path([start, fields].concat());
                &field
            }
            _ => return no_equal(Type::Any),
        };
        if wanted.ty == Type::Any {
            let is_checked =
                parameter.declaration.says_anything() && !matches!(value, Expr::Path(_));
            let is_builtin = matches!(value, Expr::Path(path) if self.is_builtin(path));
            if is_checked || is_builtin {
                return no_equal(Type::Any);
            }
            if let (Expr::Path(path), Usage::Feel) = (value, parameter.state.usage) {
                self.longest_prefix(path, true)?;
            }
            return Ok(self.value(value)?);
        }
        let term = self.typed(value, &wanted.ty)?.closed();
        let is_fraction = wanted.ty == Type::Int && *term.ty.required() == Type::Decimal;
        let holds_null =
            |ty: &Type| matches!(ty.required().element(), Some(Type::Optional(_) | Type::Null));
        if is_fraction || holds_null(&term.ty) || term.ty == Type::Null && !wanted.optional {
            return no_equal(Type::Any);
        }
        Ok(term)
    }

    /// The input that is handed on to a called table's input of the same name.
    fn forwarded(&mut self, parameter: &Input) -> Native {
        let (Input { path, declaration, state: theirs }, wanted) =
            (parameter, &parameter.state.variable);
        let index = self.input(path, self.own_declaration(path, declaration), theirs.usage);
        if let Some(holder) = self.holder(path) {
            let fields = &path[self.inputs[holder].path.len()..];
            let fields: String =
                fields.iter().map(|it| format!(".{}", tl_feel::syntax::quote_name(it))).collect();
            let whole = vec![("whole".to_owned(), self.input_value(holder).text)];
            let text = format!(
                "$input(whole{fields}, {})",
                Declaration::of(wanted.ty.clone()).feel_type()
            );
            return Ok(self.feel_call(&text, &[], &whole, &Type::Any));
        }
        let may_differ = self.model.passes_null;
        let state = &mut self.inputs[index].state;
        state.is_local |= theirs.is_local;
        let variable = &mut state.variable;
        if !is_known(&variable.ty) && wanted.ty != Type::Any {
            (variable.ty, state.typed_by) = (wanted.ty.clone(), theirs.typed_by);
        }
        match common(&wanted.ty, &variable.ty) {
            Some(_) if wanted.ty == Type::Int => variable.ty = Type::Int,
            None if wanted.ty != Type::Any && may_differ && state.typed_by != TypeSource::Model => {
                variable.ty = Type::Any;
            }
            None if wanted.ty != Type::Any && variable.ty != Type::Any => {
                return no_equal(Type::Any);
            }
            _ => {}
        }
        if wanted.means_null {
            variable.allow_null();
        }
        if theirs.is_required {
            (state.is_required, variable.optional) = (true, wanted.optional);
        }
        if wanted.domain.is_some() {
            variable.domain.clone_from(&wanted.domain);
        }
        let given = variable.term();
        Ok(match given.ty == Type::Any && wanted.ty != Type::Any {
            true => self.converted(&given, &Declaration::of(wanted.ty.clone()), &Type::Any),
            false => given,
        })
    }

    /// What this decision's scope declares of an input, or else what a called one does.
    fn own_declaration(&self, path: &[String], theirs: &Declaration) -> Declaration {
        match self.model.binding(self.index, &path[0]) {
            Some(Binding::Input(declaration)) => {
                let own = self.model.resolve(declaration, &path[1..]);
                if own.says_anything() { own } else { theirs.clone() }
            }
            _ => theirs.clone(),
        }
    }
}
