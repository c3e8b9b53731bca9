//! Calls of other decisions, and of the FEEL functions that TL has too.

use tl_program::Type;

use super::Routine;
use super::expression::negation;
use super::term::{Term, Tightness, common, completed, is_known, noun};
use super::variable::{Source, Variable};
use crate::import::feel::{Argument, Expr, Operator, Unsupported, unsupported};
use crate::import::model::Binding;
use crate::writer;

impl Routine<'_> {
    pub(super) fn call(&mut self, name: &str, arguments: &[Argument]) -> Result<Term, Unsupported> {
        match self.model.binding(self.index, name) {
            Some(&(Binding::Decision(decision, None) | Binding::Entry(decision))) => {
                self.call_decision(decision, arguments)
            }
            _ if arguments.len() > 1 && arguments.iter().any(|a| a.name.is_some()) => unsupported(
                format!("the arguments of `{name}` are read only in order, not by name"),
            ),
            _ => self.built_in(name, &arguments.iter().map(|a| &a.value).collect::<Vec<_>>()),
        }
    }

    pub(super) fn call_decision(
        &mut self,
        decision: usize,
        arguments: &[Argument],
    ) -> Result<Term, Unsupported> {
        let signature = self.signature(decision)?;
        let called = &self.model.decisions[decision];
        if arguments.len() != called.parameters.len() {
            let (name, count) = (&called.name, called.parameters.len());
            return unsupported(format!(
                "`{name}` takes {count} arguments, not {}",
                arguments.len()
            ));
        }
        let ty = match &signature.outputs[..] {
            [(_, only)] if !is_known(&only.ty) && !only.optional => {
                return unsupported(format!("the type of `{}` is not known", called.name));
            }
            [(_, only)] => completed(&only.full_type()),
            several => {
                Type::Tuple(several.iter().map(|(_, o)| completed(&o.full_type())).collect())
            }
        };
        let mut texts = Vec::new();
        for parameter in &signature.inputs {
            texts.push(self.argument(parameter, &called.parameters, arguments)?.text);
        }
        let text =
            format!("{}({})", writer::name(self.model.table_name(decision)), texts.join(", "));
        let outputs_of = (signature.outputs.len() > 1).then_some(decision);
        self.charged(Term { outputs_of, ..Term::new(text, ty, Tightness::Atom) })
    }

    /// A structure is passed as those of its fields that the function reads.
    fn argument(
        &mut self,
        parameter: &Variable,
        formals: &[String],
        arguments: &[Argument],
    ) -> Result<Term, Unsupported> {
        let Source::Input(path) = &parameter.source else { return unsupported("it is no input") };
        let Some(position) = formals.iter().position(|formal| *formal == path[0]) else {
            let index = self.forwarded(parameter)?;
            return Ok(self.variables[index].term());
        };
        let named = arguments.iter().find(|argument| argument.name.as_ref() == Some(&path[0]));
        let Some(argument) = named.or(arguments.get(position).filter(|a| a.name.is_none())) else {
            return unsupported(format!("it gives no value to `{}`", path[0]));
        };
        let term = match (&argument.value, &path[1..]) {
            (value, []) => self.typed(value, &parameter.ty)?,
            (Expr::Path(start), fields) => {
                self.typed(&Expr::Path([start, fields].concat()), &parameter.ty)?
            }
            _ => return unsupported("a structure can be passed only by its name"),
        };
        if parameter.ty == Type::Int && *term.ty.required() == Type::Decimal {
            return unsupported(format!("`{}` takes only whole numbers", parameter.name));
        }
        if term.ty == Type::Null && !parameter.optional {
            return unsupported(format!("`{}` takes no `null`", parameter.name));
        }
        Ok(term)
    }

    fn built_in(&mut self, name: &str, arguments: &[&Expr]) -> Result<Term, Unsupported> {
        let function = |name: &str, operand: &str, ty| {
            Term::new(format!("{name}({operand})"), ty, Tightness::Atom)
        };
        let card = |operand: Term| {
            let text = format!("card {}", operand.within(Tightness::Atom));
            Term::new(text, Type::Int, Tightness::Power)
        };
        Ok(match (name, arguments) {
            ("not", [condition]) => negation(&self.operand(condition, &Type::Bool)?),
            ("abs", [number]) => {
                let number = self.operand(number, &Type::Decimal)?;
                function("abs", &number.text, number.ty.required().clone())
            }
            ("floor" | "ceiling", [number]) => {
                let name = if name == "floor" { "floor" } else { "ceil" };
                function(name, &self.operand(number, &Type::Decimal)?.text, Type::Int)
            }
            ("round half up", [number, places @ Expr::Constant(tl_program::Value::Int(_))]) => {
                let (number, places) = (self.operand(number, &Type::Decimal)?, self.term(places)?);
                function("round", &format!("{}, {}", number.text, places.text), Type::Decimal)
            }
            ("modulo", [dividend, divisor]) => {
                let left = self.operand(dividend, &Type::Decimal)?;
                let right = self.operand(divisor, &Type::Decimal)?;
                let ty = common(left.ty.required(), right.ty.required())?;
                let (left, right) =
                    (left.within(Tightness::Product), right.within(Tightness::Power));
                Term::new(format!("{left} mod {right}"), ty, Tightness::Product)
            }
            ("odd" | "even", [number]) => {
                let number = self.operand(number, &Type::Decimal)?.within(Tightness::Product);
                let text = format!("{number} mod 2 = {}", u8::from(name == "odd"));
                Term::new(text, Type::Bool, Tightness::Comparison)
            }
            ("date", [text]) => {
                function("date", &self.operand(text, &Type::Text)?.text, Type::Date)
            }
            ("string length", [text]) => card(self.operand(text, &Type::Text)?),
            ("count", [list]) => card(self.operand(list, &Type::set_of(Type::Unknown))?),
            ("list contains", [list, element]) => {
                let wanted = self.term(element)?;
                let list = self.operand(list, &Type::set_of(wanted.ty.clone()))?;
                self.settle(element, list.ty.required().element().unwrap_or(&Type::Unknown));
                let (wanted, list) = (wanted.within(Tightness::Sum), list.within(Tightness::Sum));
                Term::new(format!("{wanted} in {list}"), Type::Bool, Tightness::Comparison)
            }
            ("min" | "max" | "sum", [Expr::List(items)]) => {
                return self.built_in(name, &items.iter().collect::<Vec<_>>());
            }
            ("min" | "max" | "sum", _) if arguments.len() > self.limits.nesting => {
                return unsupported(format!("`{name}` has too many arguments"));
            }
            ("sum", [first, rest @ ..]) if !rest.is_empty() => {
                let add = |sum, next: &&Expr| Expr::binary(Operator::Add, sum, (*next).clone());
                self.operand(&rest.iter().fold((*first).clone(), add), &Type::Decimal)?
            }
            ("min" | "max", [_, _, ..]) => {
                let (terms, ty) = self.alike(arguments.iter().copied())?;
                if !ty.is_ordered() {
                    return unsupported(format!("{} has no order", noun(&ty)));
                }
                let ty = if is_known(&ty) { ty.required().clone() } else { Type::Decimal };
                arguments.iter().for_each(|argument| self.settle(argument, &ty));
                let texts = terms.into_iter().map(|term| term.text);
                let text = texts.reduce(|left, right| format!("{name}({left}, {right})"));
                Term::new(text.unwrap_or_default(), ty, Tightness::Atom)
            }
            _ => return unsupported(format!("TL has no such `{name}` function")),
        })
    }
}
