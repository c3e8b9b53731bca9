//! Checks and conversions of types. `null` conforms to every type, and is an instance of none.

use std::sync::Arc;

use super::Machine;
use crate::code::Type;
use crate::value::Callable;
use crate::{Context, Date, DateTime, Function, Value, Zone};

/// A type, and the group in which its siblings are found.
#[derive(Clone, Copy)]
struct Scoped<'a> {
    ty: &'a Type,
    group: &'a [Type],
}

impl<'a> Scoped<'a> {
    fn part(self, ty: &'a Type) -> Self {
        Self { ty, ..self }
    }

    /// Follows names to a type that says something. Names that go in a circle say nothing.
    fn resolved(mut self) -> Self {
        let mut siblings = 0;
        loop {
            match self.ty {
                Type::Declared(group, index) => {
                    (self, siblings) = (Self { ty: &group[*index], group }, 0);
                }
                Type::Sibling(_) if siblings > self.group.len() => {
                    return self.part(&Type::Unknown);
                }
                Type::Sibling(index) => {
                    (self.ty, siblings) = (&self.group[*index], siblings + 1);
                }
                _ => return self,
            }
        }
    }
}

impl Machine<'_> {
    /// `instance of` asks only about the structure, and not about allowed values.
    pub(super) fn is_instance(&mut self, value: &Value, ty: &Type) -> bool {
        let ty = Scoped { ty, group: &[] }.resolved();
        match ty.ty {
            Type::Unknown => false,
            Type::Basic("null") => value.is_null(),
            _ => !value.is_null() && self.conforms(value, ty, false),
        }
    }

    /// Converts as DMN does between a value and its declared type, or gives `None`.
    pub(super) fn conform(&mut self, value: Value, ty: &Type, input: bool) -> Option<Value> {
        let ty = Scoped { ty, group: &[] };
        if self.conforms(&value, ty, true) {
            return Some(value);
        }
        let value = if input { self.read_input(&value, ty)? } else { value };
        let converted = match &value {
            _ if input && self.conforms(&value, ty, true) => return Some(value),
            Value::List(items) if items.len() == 1 && self.conforms(&items[0], ty, true) => {
                return Some(items[0].clone());
            }
            Value::Date(date) if self.accepts_midnight(*date, ty) => {
                return Some(DateTime::midnight(*date, Zone::UTC).into());
            }
            _ => self.made(vec![value].into())?,
        };
        self.conforms(&converted, ty, true).then_some(converted)
    }

    fn accepts_midnight(&mut self, date: Date, ty: Scoped) -> bool {
        self.conforms(&DateTime::midnight(date, Zone::UTC).into(), ty, true)
    }

    fn conforms(&mut self, value: &Value, ty: Scoped, constraints: bool) -> bool {
        self.meter.tick();
        let ty = ty.resolved();
        match (ty.ty, value) {
            (Type::Any | Type::Unknown, _) | (_, Value::Null) => true,
            (Type::Basic(name), _) => *name == value.type_name(),
            (Type::Function(count), Value::Function(Function(callable))) => match callable {
                Callable::Builtin(builtin) => builtin.takes(*count),
                Callable::Closure(closure) => closure.lambda.parameters.len() == *count,
            },
            _ => self.deeper(|it| it.parts_conform(value, ty, constraints).then_some(())).is_some(),
        }
    }

    fn parts_conform(&mut self, value: &Value, ty: Scoped, constraints: bool) -> bool {
        match (ty.ty, value) {
            (Type::List(item_type), Value::List(items)) => {
                items.iter().all(|item| self.conforms(item, ty.part(item_type), constraints))
            }
            (Type::Range(end_type), Value::Range(range)) => [range.start(), range.end()]
                .into_iter()
                .all(|(end, _)| self.conforms(end, ty.part(end_type), constraints)),
            (Type::Context(fields), Value::Context(_)) => {
                fields.iter().all(|(name, field_type)| {
                    let field = self.entry(value, name);
                    field
                        .is_some_and(|field| self.conforms(field, ty.part(field_type), constraints))
                })
            }
            (Type::Constrained(base, allowed), _) => {
                let allowed = Function(Callable::Closure(allowed.clone()));
                self.conforms(value, ty.part(base), constraints)
                    && (!constraints || self.apply(&allowed, &[value]) == Some(true.into()))
            }
            _ => false,
        }
    }

    /// Makes of JSON what the type asks for: a string becomes a temporal value, and a missing
    /// field becomes `null`. What does not fit stays as it is.
    fn read_input(&mut self, value: &Value, ty: Scoped) -> Option<Value> {
        let ty = ty.resolved();
        match (ty.ty, value) {
            (Type::Basic(name), Value::String(text)) if *name != "string" => {
                Some(match Value::temporal(text) {
                    Some(Value::Date(date)) if *name == "date and time" => {
                        DateTime::midnight(date, Zone::Local).into()
                    }
                    Some(temporal) if temporal.type_name() == *name => temporal,
                    _ => value.clone(),
                })
            }
            (Type::Constrained(base, _), _) => {
                self.deeper(|it| it.read_input(value, ty.part(base)))
            }
            (Type::List(item_type), Value::List(items)) => self.deeper(|machine| {
                let items = items.iter().map(|item| machine.read_input(item, ty.part(item_type)));
                let list = items.collect::<Option<Value>>()?;
                machine.made(list)
            }),
            (Type::List(item_type), Value::String(_) | Value::Context(_)) => {
                self.deeper(|machine| machine.read_input(value, ty.part(item_type)))
            }
            (Type::Context(fields), Value::Context(context)) => {
                self.deeper(|machine| machine.read_fields(context, fields, ty))
            }
            _ => Some(value.clone()),
        }
    }

    fn read_fields(
        &mut self,
        context: &Context,
        fields: &[(Arc<str>, Type)],
        ty: Scoped,
    ) -> Option<Value> {
        let mut values = context.values().to_vec();
        let mut missing = Vec::new();
        for (name, field_type) in fields {
            self.meter.work(values.len());
            match context.keys().iter().position(|key| key == name) {
                Some(index) => {
                    values[index] = self.read_input(&values[index], ty.part(field_type))?
                }
                None => missing.push((name.clone(), Value::Null)),
            }
        }
        let context = if missing.is_empty() {
            Context::with_keys(context.keys().clone(), values.into())
        } else {
            context.keys().iter().cloned().zip(values).chain(missing).collect()
        };
        self.made(context.into())
    }
}
