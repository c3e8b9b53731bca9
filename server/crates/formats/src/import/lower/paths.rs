//! What a name and its fields stand for: an input, or a local that holds another decision's result.

use tl_feel::syntax::quote_name;
use tl_program::Type;

use super::builtin::property;
use super::inputs::{InputState, Usage};
use super::term::{Native, Term, Tightness, no_equal};
use super::variable::Variable;
use super::{Routine, Shape};
use crate::import::feel::{Unsupported, unsupported};
use crate::import::model::{Base, Binding, Declaration};

/// What a local variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// What a call of this decision gives.
    Result(usize),
    /// One of its several outputs.
    Part(usize, usize),
    /// Its several outputs as one value of FEEL.
    Whole(usize),
    /// This input, checked against its declared type.
    Checked(usize),
    /// The value that this column tests.
    Heading(usize),
    /// That value, which is a duration, as a number.
    Measure(usize),
    /// Whether a cell holds, numbered among those that have a variable.
    Condition(usize),
}

pub(super) struct Local {
    pub variable: Variable,
    pub value: String,
}

/// Where a path leads.
enum Target {
    /// The path of the input, which takes so many parts of the path that was asked for.
    Input(Vec<String>, Declaration, usize),
    /// A decision or one of its outputs, whose name takes so many parts.
    Decision(usize, Option<usize>, usize),
}

impl Routine<'_> {
    pub(super) fn path(&mut self, path: &[String]) -> Native {
        let (value, parts) = self.longest_prefix(path, false)?;
        match &path[parts..] {
            [] => Ok(value),
            [name] if let Some(part) = property(&self.without_null(value), name) => Ok(part),
            _ => no_equal(self.declaration_of(path).ty().required().clone()),
        }
    }

    /// The value of the longest start of `path` that is a variable, and its number of parts.
    pub(super) fn longest_prefix(
        &mut self,
        path: &[String],
        is_for_feel: bool,
    ) -> Result<(Term, usize), Unsupported> {
        match self.target(path) {
            Target::Input(own, declaration, parts) => {
                let usage = if is_for_feel { Usage::Feel } else { Usage::Value };
                let index =
                    self.holder(&own).unwrap_or_else(|| self.input(&own, declaration, usage));
                // The field is noted, so that its holder is known to be a structure.
                self.input(&own, Declaration::default(), Usage::Named);
                let held = self.inputs[index].path.clone();
                self.input(&held, Declaration::default(), usage);
                let parts = parts.saturating_sub(own.len() - held.len());
                if parts > 0 {
                    return Ok((self.input_value(index), parts));
                }
                let fields: Vec<_> = own.iter().map(|field| quote_name(field)).collect();
                Ok((self.evaluated(&fields.join("."), &Type::Any)?, 1))
            }
            Target::Decision(decision, part, parts) => {
                let (value, has_field) = self.result_of(decision, part, path.get(parts))?;
                Ok((value, parts + usize::from(has_field)))
            }
        }
    }

    fn target(&self, path: &[String]) -> Target {
        let (mut own, declaration, parts) = match self.model.path_binding(self.index, path) {
            Some((&Binding::Decision(decision, part), parts)) => {
                return Target::Decision(decision, part, parts);
            }
            Some((&Binding::Entry(decision), parts)) => {
                return Target::Decision(decision, None, parts);
            }
            Some((Binding::Input(declaration), parts)) => {
                (vec![path[..parts].join(".")], declaration.clone(), parts)
            }
            Some((Binding::RenamedInput(name, declaration), parts)) => {
                (vec![name.clone()], declaration.clone(), parts)
            }
            None => return self.undeclared(path),
        };
        let mut declaration = self.model.resolve(&declaration, &[]);
        for field in &path[parts..] {
            // What follows a list or a date is no field.
            if declaration.is_list
                || !matches!(declaration.base, Base::Record(_) | Base::Undeclared)
            {
                break;
            }
            declaration = self.model.resolve(&declaration, std::slice::from_ref(field));
            own.push(field.clone());
        }
        let parts = parts + own.len() - 1;
        Target::Input(own, declaration, parts)
    }

    /// Where some function has a parameter `a.b`, the parser takes that for one name everywhere.
    fn undeclared(&self, path: &[String]) -> Target {
        let split: Vec<_> = path[0].split('.').map(str::to_owned).collect();
        match (path.len(), split.len()) {
            (1, 2..)
                if let Target::Input(own, declaration, parts) = self.target(&split)
                    && parts == split.len()
                    && self.model.path_binding(self.index, &split).is_some() =>
            {
                Target::Input(own, declaration, 1)
            }
            _ => Target::Input(path.to_vec(), Declaration::default(), path.len()),
        }
    }

    pub(super) fn declaration_of(&self, path: &[String]) -> Declaration {
        match self.target(path) {
            Target::Input(_, declaration, parts) if parts == path.len() => declaration,
            Target::Decision(decision, None, parts) if parts < path.len() => {
                self.model.resolve(&self.model.decisions[decision].result, &path[parts..])
            }
            _ => Declaration::default(),
        }
    }

    /// The input that is exactly this path, if one is.
    pub(super) fn input_at(&mut self, path: &[String], usage: Usage) -> Option<usize> {
        match self.target(path) {
            Target::Input(own, declaration, parts)
                if parts == path.len() && self.holder(&own).is_none() =>
            {
                Some(self.input(&own, declaration, usage))
            }
            _ => None,
        }
    }

    pub(super) fn state_at(&mut self, path: &[String], usage: Usage) -> Option<&mut InputState> {
        self.input_at(path, usage).map(|index| &mut self.inputs[index].state)
    }

    /// Notes that the model tests this path for `null`.
    pub(super) fn allow_null(&mut self, path: &[String]) {
        if let Some(state) = self.state_at(path, Usage::Presence) {
            state.variable.allow_null();
        } else if let Ok((value, _)) = self.longest_prefix(path, false) {
            self.null_tested.insert(value.text);
        }
    }

    /// Whether an input is there, or is not. A structure is there if any of its fields is, since a
    /// record may give `a.b` without `a`.
    pub(super) fn presence(&mut self, path: &[String], is_wanted: bool) -> Option<Term> {
        let index = self.input_at(path, Usage::Presence)?;
        self.inputs[index].state.variable.allow_null();
        let own = &self.inputs[index];
        let test = |value: Term| {
            let text = format!("{} {} null", value.text, if is_wanted { "!=" } else { "=" });
            Term::condition(text, Tightness::Comparison)
        };
        if own.state.usage >= Usage::Value {
            return Some(test(self.input_value(index)));
        }
        let fields =
            self.inputs.iter().filter(|it| it.is_field_of(&own.path) && self.is_passed(it));
        let tests = [own].into_iter().chain(fields).map(|it| test(it.state.variable.term()));
        tests.reduce(|all, next| if is_wanted { all.or(&next) } else { all.and(&next) })
    }

    /// An input as the logic sees it.
    pub(super) fn input_value(&mut self, index: usize) -> Term {
        let (declaration, state) = (&self.inputs[index].declaration, &self.inputs[index].state);
        let (variable, given) = (&state.variable, state.variable.term());
        let is_checked =
            state.needs_check || variable.ty == Type::Any && declaration.says_anything();
        let value = match (is_checked, state.is_date && variable.ty == Type::Any) {
            (true, _) => self.converted(&given, declaration, &Type::Any).text,
            (false, true) => self.as_date(&given).text,
            (false, false) => return self.noted(given),
        };
        let name = format!("checked {}", variable.name);
        let checked = Variable { name, optional: true, domain: None, ..variable.clone() };
        self.local(Source::Checked(index), checked, value)
    }

    /// The value of a decision, or of its output `part`, or of its `field`; and whether the field
    /// was taken.
    fn result_of(
        &mut self,
        decision: usize,
        part: Option<usize>,
        field: Option<&String>,
    ) -> Result<(Term, bool), Unsupported> {
        let called = &self.model.decisions[decision];
        if let (true, Some(value_form)) = (called.is_function, called.value_form) {
            return self.result_of(value_form, None, None);
        }
        if called.is_function || self.model.dialect.is_none() && !called.parameters.is_empty() {
            return unsupported(format!("`{}` needs its arguments", called.name));
        }
        let Some(signature) = self.signature(decision)? else {
            return Ok((Term::atom("null", Type::Unknown), field.is_some()));
        };
        let is_whole_named =
            signature.shape == Shape::Single && signature.outputs[0].1.ty == Type::Any;
        let position = |field: &String| signature.outputs.iter().position(|(key, _)| key == field);
        let taken = field.filter(|_| part.is_none() && !is_whole_named).and_then(position);
        let value = match (part.or(taken), called.value_form) {
            (Some(part), _) => self.part(decision, part)?,
            (None, Some(value_form)) => return self.result_of(value_form, None, None),
            (None, None) if signature.shape == Shape::Single => self.part(decision, 0)?,
            (None, None) => self.whole(decision)?,
        };
        Ok((value, taken.is_some()))
    }

    pub(super) fn part(&mut self, decision: usize, part: usize) -> Result<Term, Unsupported> {
        if let Some(known) = self.known_local(Source::Part(decision, part)) {
            return Ok(known);
        }
        let outputs = self.signature(decision)?.map_or(&[][..], |signature| &signature.outputs);
        let Some((key, output)) = outputs.get(part) else {
            return unsupported("it has no such output");
        };
        let mut variable =
            Variable { name: key.clone(), origin: self.at.clone(), ..output.clone() };
        variable.optional |= self.model.passes_null;
        let value = match self.known_local(Source::Result(decision)) {
            _ if outputs.len() == 1 => self.required_call(decision)?,
            Some(all) => component(all, part, &output.full_type()),
            None => {
                let call = self.required_call(decision)?;
                let name = &self.model.decisions[decision].name;
                let all = Variable::holding(name, self.at.clone(), &call);
                component(
                    self.local(Source::Result(decision), all, call.text),
                    part,
                    &output.full_type(),
                )
            }
        };
        Ok(self.local(Source::Part(decision, part), variable, value.text))
    }

    fn whole(&mut self, decision: usize) -> Result<Term, Unsupported> {
        if let Some(known) = self.known_local(Source::Whole(decision)) {
            return Ok(known);
        }
        let Some(signature) = self.signature(decision)? else {
            return unsupported("it has no value");
        };
        let parts = (0..signature.outputs.len()).map(|part| self.part(decision, part));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let mut value = self.assembled(signature, &parts);
        if let Some(all) = self.known_local(Source::Result(decision)) {
            value = value.made_of([&all.guarded()]).closed();
        }
        let name = format!("{} as a whole", self.model.decisions[decision].name);
        let variable = Variable::new(name, self.at.clone(), &Type::Any);
        Ok(self.local(Source::Whole(decision), variable, value.text))
    }

    /// Several outputs as the context, or the list of contexts, that FEEL sees.
    fn assembled(&self, signature: &super::Signature, parts: &[Term]) -> Term {
        let names: Vec<_> = (1..=parts.len()).map(|number| format!("part{number}")).collect();
        let is_rows = signature.shape == Shape::Rows;
        let entries = signature.outputs.iter().zip(&names).map(|((key, _), name)| {
            format!("{}: `#{name}`{}", quote_name(key), if is_rows { "[`#row`]" } else { "" })
        });
        let context = format!("{{{}}}", entries.collect::<Vec<_>>().join(", "));
        let text = match is_rows {
            true => format!(
                "if count(`#part1`) = 0 then [] else for `#row` in 1..count(`#part1`) return {context}"
            ),
            false => context,
        };
        let arguments =
            names.iter().zip(parts).map(|(name, it)| (format!("#{name}"), it.text.clone()));
        self.feel_call(&text, &[], &arguments.collect(), &Type::Any)
    }

    fn known_local(&mut self, source: Source) -> Option<Term> {
        let term = self.locals[*self.local_indices.get(&source)?].variable.term();
        Some(self.noted(term))
    }

    /// The local that holds `source`, which is declared with this value if it is new.
    pub(super) fn local(&mut self, source: Source, mut variable: Variable, value: String) -> Term {
        if let Some(known) = self.known_local(source) {
            return known;
        }
        variable.name = self.local_name(&variable.name);
        let term = variable.term();
        self.local_indices.insert(source, self.locals.len());
        self.locals.push(Local { variable, value });
        self.noted(term)
    }

    /// Keeps track of the variables that a table's conditions read.
    fn noted(&mut self, mut term: Term) -> Term {
        term.means_null |= self.null_tested.contains(&term.text);
        if let Some(read) = self.read_by_conditions.as_mut().filter(|it| !it.contains(&term.text)) {
            read.insert(term.text.clone());
        }
        term
    }
}

/// One part of a tuple, or `null` if that is.
pub(super) fn component(tuple: Term, index: usize, ty: &Type) -> Term {
    let text = format!("{}({})", tuple.text, index + 1);
    Term::atom(text, ty.clone()).made_of([&tuple.guarded()]).closed()
}
