//! Objects to and from the values of the world outside, and from one type to another.

use tl_program::{
    Type, Value,
    any::{self, Any},
};

use super::{Class, HeldAny, List, Object};
use crate::{
    Word,
    budget::Meter,
    fault::{Fault, Result},
};

/// The type of each part of a tuple or a set, without end for a set.
fn part_types(ty: &Type) -> impl Iterator<Item = &Type> {
    let components: &[Type] = if let Type::Tuple(parts) = ty.required() { parts } else { &[] };
    components.iter().chain(std::iter::repeat(ty.required().element().unwrap_or(&Type::Unknown)))
}

fn character(word: Word) -> char {
    char::from_u32(word as u32).unwrap_or_default()
}

impl Object {
    /// The word of a value that has one.
    pub fn word_of(value: &Value) -> Option<Word> {
        value.ordinal()
    }

    /// The object of a value of the type `ty`. Nothing will grow its buffers in place.
    pub fn of_value(value: &Value, ty: &Type, meter: &mut Meter) -> Result<Self> {
        let object = match value {
            Value::Decimal(number) => Self::Decimal(*number),
            Value::Text(text) if text.is_empty() => Self::Empty,
            Value::Text(text) => {
                let words = text.chars().map(|c| u32::from(c).into());
                Self::Words(List::new(text.chars().count(), words, meter)?)
            }
            Value::Any(any) => Self::Any(HeldAny::new(any.clone(), meter)?),
            Value::Tuple(_) | Value::Set(_) => {
                let parts = value.parts().iter().zip(part_types(ty));
                let parts = parts.map(|(part, ty)| Self::of_value(part, ty, meter));
                Self::gather(parts.collect::<Result<_>>()?, ty, meter)?
            }
            _ => Self::word_of(value).map_or(Self::Null, Self::Word),
        };
        match &object {
            Self::Words(list) => list.mark_constant(),
            Self::Objects(list) => list.mark_constant(),
            _ => {}
        }
        Ok(object)
    }

    /// The tuple or set of the type `ty` that has these parts.
    pub fn gather(parts: Vec<Self>, ty: &Type, meter: &mut Meter) -> Result<Self> {
        Self::collect(Class::of_parts(ty), parts.len(), parts.into_iter(), meter)
    }

    /// The value of an object of the type `ty`. It shares nothing, so it must fit the room left.
    pub fn to_value(&self, ty: &Type, meter: &mut Meter) -> Result<Value> {
        self.to_value_within(ty, &mut 0, meter)
    }

    fn to_value_within(&self, ty: &Type, used: &mut usize, meter: &mut Meter) -> Result<Value> {
        let part_bytes = match (self, ty.required()) {
            (Self::Null, _) => return Ok(Value::Null),
            (Self::Decimal(number), _) => return Ok(Value::Decimal(*number)),
            (Self::Any(any), _) => return Ok(Value::Any(Any::clone(any))),
            (&Self::Word(word), ty) => return Ok(ty.value_at(word).unwrap_or(Value::Int(word))),
            (_, Type::Text) => size_of::<char>(),
            _ => size_of::<Value>(),
        };
        // The parts are gathered first, and then copied behind their `Arc`.
        *used += size_of::<Value>() + 2 * part_bytes * self.card();
        meter.require_room(*used)?;
        meter.spend(1)?;
        meter.work(self.card())?;
        if *ty.required() == Type::Text {
            return Ok(Value::Text(self.text().into()));
        }
        let parts = self.parts().zip(part_types(ty));
        let parts = parts.map(|(part, ty)| part.to_value_within(ty, used, meter));
        let parts: Vec<_> = parts.collect::<Result<_>>()?;
        Ok(match ty.required() {
            Type::Tuple(types) => Value::Tuple(types.with_parts(parts)),
            _ => Value::Set(parts.into()),
        })
    }

    /// The chars of an object that is a text.
    pub fn text(&self) -> String {
        let Self::Words(list) = self else { return String::new() };
        list.items().iter().map(|&word| character(word)).collect()
    }

    /// The object, which is of the type `from`, as one of the type `to`.
    pub fn converted(self, from: &Type, to: &Type, meter: &mut Meter) -> Result<Self> {
        match self {
            _ if *to == Type::Any => {
                Self::of_value(&Any::wrap(&self.to_value(from, meter)?), to, meter)
            }
            _ if *from == Type::Any => {
                Self::of_value(&any::convert(&self.to_value(from, meter)?, to)?, to, meter)
            }
            Self::Null if !to.holds_null() && *to != Type::Unknown => {
                Err(Fault::bad_input(format!("a value of type `{to}` is needed here, not `null`")))
            }
            Self::Word(word) if *to.required() == Type::Decimal => Ok(Self::Decimal(word.into())),
            Self::Words(_) | Self::Objects(_) if from.required() != to.required() => {
                meter.spend(self.card())?;
                meter.require_room(self.card() * size_of::<Self>())?;
                let parts = self.parts().zip(part_types(from).zip(part_types(to)));
                let parts = parts.map(|(part, (from, to))| part.converted(from, to, meter));
                Self::gather(parts.collect::<Result<_>>()?, to, meter)
            }
            _ => Ok(self),
        }
    }
}
