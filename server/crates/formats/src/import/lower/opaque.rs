//! What has no equal in TL, as a call of `feel`.
//!
//! The text names each value that it reads, so that the analysis takes two calls that are written
//! alike for one unknown value. `count(order.lines[price > 5])` gives
//! ``feel("$conform(count(`order.lines`[price > 5]), number)", `order.lines`)``, of type `decimal?`.

use rustc_hash::FxHashSet;
use tl_feel::syntax::{self, Scope, quote_name};
use tl_program::{Code, Type, Value};

use super::Routine;
use super::inputs::Usage;
use super::term::Term;
use crate::import::feel::{Expr, Purpose, Read, Reads, Unsupported, replaced, unsupported};
use crate::import::model::{Binding, Declaration};
use crate::writer;

/// What the text calls the value that a cell tests.
const SUBJECT: &str = "tested value";

/// Each name of the text, with the TL that gives its value.
pub(super) type Arguments = Vec<(String, String)>;

impl Routine<'_> {
    /// The expression's value, which is of the type `ty` or `null`.
    pub(super) fn opaque(&mut self, expr: &Expr, ty: &Type) -> Result<Term, Unsupported> {
        self.evaluated(&expr.to_string(), ty)
    }

    /// As [`Self::opaque`], for a text that `tl_feel` parses as a program.
    pub(super) fn evaluated(&mut self, text: &str, ty: &Type) -> Result<Term, Unsupported> {
        let text = parsed(text)?.to_string();
        let reads = Reads::of(&parsed(&text)?);
        let (mut arguments, mut edits) = (Arguments::new(), Vec::new());
        let mut pass = |name: String, value: Term| {
            if arguments.iter().all(|(known, _)| *known != name) {
                arguments.push((name, value.closed().text));
            }
        };
        for read in &reads.names {
            let (value, parts, suffix) = match self.presence_for_feel(read) {
                Some((value, suffix)) => (value, read.path.len(), suffix),
                None if let Some((value, parts)) = self.read_by_feel(read)? => (value, parts, ""),
                None => continue,
            };
            let name = read.path[..parts].join(".").replace('`', "'") + suffix;
            edits.push((read.start..read.ends[parts - 1], quote_name(&name).into_owned()));
            pass(name, value);
        }
        for subject in reads.subjects {
            edits.push((subject, SUBJECT.to_owned()));
            pass(SUBJECT.to_owned(), self.subject_for_feel()?);
        }
        let term = self.feel_call(&replaced(&text, edits), &reads.types, &arguments, ty);
        self.charged(term)
    }

    /// For an input that is only compared with `null`, a value that is `null` exactly if it is, and
    /// what tells that value's name from the input's. The input's fields then stay inputs.
    fn presence_for_feel(&mut self, read: &Read) -> Option<(Term, &'static str)> {
        if read.purpose != Purpose::NullTest || read.in_filter || self.is_builtin(&read.path) {
            return None;
        }
        let is_there = self.presence(&read.path, true)?;
        let index = self.input_at(&read.path, Usage::Presence)?;
        let input = &self.inputs[index];
        if input.state.usage >= Usage::Value || !self.has_fields(&input.path) {
            return Some((self.input_value(index), ""));
        }
        let text = format!("(if {} then true else null)", is_there.text);
        Some((Term::atom(text, Type::Bool.optional()), " if any"))
    }

    /// The value of the name that starts a path, and the number of parts in that name. `None` if
    /// FEEL knows it itself.
    fn read_by_feel(&mut self, read: &Read) -> Result<Option<(Term, usize)>, Unsupported> {
        let binding = self.model.path_binding(self.index, &read.path);
        let is_builtin = read.path.len() == 1 && tl_feel::is_builtin(&read.path[0]);
        match binding {
            None | Some((Binding::Input(_), _)) if is_builtin && read.is_called => Ok(None),
            None if read.is_called && !read.in_filter => {
                let name = read.path.join(".");
                unsupported(format!("`{name}` is no function of FEEL or of this model"))
            }
            // Only Camunda passes variables that the model does not declare.
            None if read.in_filter && !self.model.is_camunda() && !self.is_input(&read.path[0]) => {
                Ok(None)
            }
            None if read.in_filter
                && self.is_output(&read.path[0])
                && !self.is_input(&read.path[0]) =>
            {
                Ok(None)
            }
            None if self.is_builtin(&read.path) => Ok(None),
            // An item's field may hide the name, so its own fields cannot be inputs.
            _ if read.in_filter => {
                let parts = binding.map_or(1, |(_, parts)| parts);
                self.longest_prefix(&read.path[..parts], true).map(Some)
            }
            _ => {
                if read.purpose == Purpose::Date {
                    let input = self.state_at(&read.path, Usage::Feel);
                    input.into_iter().for_each(|state| state.is_date = true);
                }
                self.longest_prefix(&read.path, true).map(Some)
            }
        }
    }

    /// Whether a name that is not called stands for a built-in function, as in `sort(list, before)`.
    pub(super) fn is_builtin(&self, path: &[String]) -> bool {
        let [name] = path else { return false };
        let is_variable = self.model.is_camunda() || self.is_input(name);
        tl_feel::is_builtin(name) && !is_variable && self.model.binding(self.index, name).is_none()
    }

    /// `feel(…)` of a text whose names are those of the arguments.
    pub(super) fn feel_call(
        &self,
        text: &str,
        types: &[String],
        arguments: &Arguments,
        ty: &Type,
    ) -> Term {
        let (name, ty) = match ty {
            Type::Int | Type::Decimal => ("number", Type::Decimal.optional()),
            Type::Bool => ("boolean", Type::Bool.optional()),
            Type::Text => ("string", Type::Text.optional()),
            Type::Date => ("date", Type::Date.optional()),
            _ => ("Any", Type::Any),
        };
        let mut program =
            if self.model.is_camunda() { "$camunda; ".to_owned() } else { String::new() };
        program += &self.type_definitions(types);
        program += &match (promised_type(text).as_deref(), name) {
            (None, "Any") => text.to_owned(),
            (Some(promised), _) if promised == name => text.to_owned(),
            _ => format!("$conform({text}, {name})"),
        };
        let mut call = format!("feel({}", Value::Text(program.into()));
        for (name, value) in arguments {
            let name = writer::name(name);
            call +=
                &if name == *value { format!(", {name}") } else { format!(", {name}: {value}") };
        }
        Term::atom(call + ")", ty)
    }

    /// A value from outside as one of the declared type: texts become dates, and what does not
    /// conform becomes `null`.
    pub(super) fn converted(&self, value: &Term, declaration: &Declaration, ty: &Type) -> Term {
        let types: Vec<_> = declaration.named_types().into_iter().map(str::to_owned).collect();
        let text = format!("$input(value, {})", declaration.feel_type());
        self.feel_call(&text, &types, &vec![("value".to_owned(), value.text.clone())], ty)
    }

    /// A value from outside, of which a text stands for a date, a time or a duration.
    pub(super) fn as_date(&self, value: &Term) -> Term {
        const TEXT: &str = "if not(value instance of string) then value \
            else if duration(value) != null then duration(value) \
            else if contains(value, \"T\") then date and time(value) \
            else if contains(value, \":\") then time(value) else date(value)";
        self.feel_call(TEXT, &[], &vec![("value".to_owned(), value.text.clone())], &Type::Any)
    }

    /// `$type` for each item definition that these names lead to.
    fn type_definitions(&self, names: &[String]) -> String {
        let (types, prefix) = (&self.model.types, &self.decision().type_prefix);
        let (mut text, mut seen) = (String::new(), FxHashSet::default());
        let mut waiting: Vec<_> = names.iter().rev().map(String::as_str).collect();
        while let Some(name) = waiting.pop() {
            let definition = types.get(&format!("{prefix}{name}")).or_else(|| types.get(name));
            if let Some(definition) = definition.filter(|_| seen.insert(name)) {
                text += &format!("$type {} = {}; ", quote_name(name), definition.feel_type());
                waiting.extend(definition.named_types());
            }
        }
        text
    }
}

fn parsed(text: &str) -> Result<syntax::Expr, Unsupported> {
    syntax::parse_program(text, &Scope::default()).map_err(|error| Unsupported {
        code: if error.too_deep { Code::LimitExceeded } else { Code::NotImported },
        why: error.message,
    })
}

/// The type that TL takes a text to give, since its last step is a conversion to that.
fn promised_type(text: &str) -> Option<String> {
    let mut tree = &text.contains('$').then(|| parsed(text).ok())??;
    while let syntax::ExprKind::Let { body, .. } = &tree.kind {
        tree = body;
    }
    let syntax::ExprKind::Conform { ty: syntax::Type::Named(name), .. } = &tree.kind else {
        return None;
    };
    matches!(&*name.text, "number" | "boolean" | "string" | "date").then(|| name.text.clone())
}
