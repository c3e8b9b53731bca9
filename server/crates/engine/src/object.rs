//! Values inside the machine that do not fit a word.

mod convert;
mod held;
mod list;
mod sets;

use std::cmp::Ordering;

use held::HeldAny;
pub use list::List;
use rust_decimal::Decimal;
use tl_program::Type;

use crate::{
    Word,
    budget::Meter,
    fault::{Fault, Result},
};

/// An object does not know its type: the code that handles it does.
#[derive(Clone, Debug, Default)]
pub enum Object {
    #[default]
    Null,
    /// A set without a buffer.
    Empty,
    Word(Word),
    Decimal(Decimal),
    /// A text; a set or a tuple of words.
    Words(List<Word>),
    Objects(List<Object>),
    Any(HeldAny),
}

/// How values of a type are kept, in registers and in lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Object,
}

impl Class {
    pub fn of(ty: &Type) -> Self {
        if ty.ordinals().is_some() { Self::Word } else { Self::Object }
    }

    /// The class of a set's elements, or of a tuple's components.
    pub fn of_parts(ty: &Type) -> Self {
        match ty.required() {
            Type::Tuple(parts) if parts.iter().all(|part| Self::of(part) == Self::Word) => {
                Self::Word
            }
            ty => ty.element().map_or(Self::Object, Self::of),
        }
    }
}

/// The offset from 0 of the element `index`. An index below 1 gives one that no list has.
#[inline]
pub fn offset_of(index: Word) -> usize {
    usize::try_from(index.wrapping_sub(1)).unwrap_or(usize::MAX)
}

impl Object {
    /// The set or tuple of `parts`, of which there are at most `count`.
    pub fn collect(
        class: Class,
        count: usize,
        parts: impl Iterator<Item = Self>,
        meter: &mut Meter,
    ) -> Result<Self> {
        Ok(match class {
            _ if count == 0 => Self::Empty,
            Class::Word => Self::Words(List::new(count, parts.map(|part| part.word()), meter)?),
            Class::Object => Self::Objects(List::new(count, parts, meter)?),
        })
    }

    #[inline]
    pub fn word(&self) -> Word {
        if let Self::Word(word) = self { *word } else { 0 }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    #[inline]
    pub fn card(&self) -> usize {
        match self {
            Self::Words(list) => list.len(),
            Self::Objects(list) => list.len(),
            _ => 0,
        }
    }

    /// The element or component `index`, counted from 1.
    #[inline]
    pub fn part(&self, index: Word) -> Result<Self> {
        let part = match self {
            Self::Words(list) => list.get(offset_of(index)).map(Self::Word),
            Self::Objects(list) => list.get(offset_of(index)),
            _ => None,
        };
        part.ok_or_else(|| Fault::index(index, self.card()))
    }

    pub fn parts(&self) -> impl Iterator<Item = Self> {
        (1..=self.card()).filter_map(|index| self.part(index as Word).ok())
    }

    /// A part that is itself an object, to be written.
    pub fn part_mut(&mut self, index: Word, meter: &mut Meter) -> Result<&mut Self> {
        let card = self.card();
        match self {
            Self::Objects(list) if offset_of(index) < card => {
                Ok(&mut list.items_mut(meter)?[offset_of(index)])
            }
            _ => Err(Fault::index(index, card)),
        }
    }

    pub fn set_part(&mut self, index: Word, value: Self, meter: &mut Meter) -> Result<()> {
        match self {
            Self::Words(list) if offset_of(index) < list.len() => {
                list.items_mut(meter)?[offset_of(index)] = value.word();
            }
            _ => *self.part_mut(index, meter)? = value,
        }
        Ok(())
    }

    /// Makes `value` the element `index`, in `1..=card + 1`.
    pub fn insert(
        &mut self,
        index: Word,
        value: Self,
        class: Class,
        meter: &mut Meter,
    ) -> Result<()> {
        let (offset, card) = (offset_of(index), self.card());
        match self {
            _ if offset > card => Err(Fault::index(index, card)),
            Self::Words(list) => list.insert(offset, value.word(), meter),
            Self::Objects(list) => list.insert(offset, value, meter),
            _ => Self::collect(class, 1, [value].into_iter(), meter).map(|set| *self = set),
        }
    }

    pub fn remove(&mut self, index: Word, meter: &mut Meter) -> Result<()> {
        let (offset, card) = (offset_of(index), self.card());
        match self {
            Self::Words(list) if offset < card => list.remove(offset, meter),
            Self::Objects(list) if offset < card => list.remove(offset, meter),
            _ => Err(Fault::index(index, card)),
        }
    }

    pub fn equals(&self, other: &Self, meter: &mut Meter) -> Result<bool> {
        Ok(self.card() == other.card() && self.compare(other, meter)?.is_eq())
    }

    /// Whether nothing can tell the two apart, as `text(x)` does 1.0 and 1.00.
    pub fn is_identical(&self, other: &Self, meter: &mut Meter) -> Result<bool> {
        match (self, other) {
            (Self::Decimal(a), Self::Decimal(b)) => Ok(a == b && a.scale() == b.scale()),
            (Self::Objects(a), Self::Objects(b)) if a.len() == b.len() && !a.is_same_view(b) => {
                meter.spend(a.len())?;
                let mut pairs = self.parts().zip(other.parts());
                pairs.try_fold(true, |all, (a, b)| Ok(all && a.is_identical(&b, meter)?))
            }
            _ => self.equals(other, meter),
        }
    }

    /// Orders two objects of one type as [`tl_program::Value`] does. It is metered, because sets
    /// that share their elements can stand for far more than the memory that they take.
    pub fn compare(&self, other: &Self, meter: &mut Meter) -> Result<Ordering> {
        Ok(match (self, other) {
            (Self::Word(a), Self::Word(b)) => a.cmp(b),
            (Self::Decimal(a), Self::Decimal(b)) => a.cmp(b),
            (Self::Any(a), Self::Any(b)) => {
                meter.work(a.feel().size().min(b.feel().size()) / size_of::<Self>())?;
                (**a).cmp(b)
            }
            (Self::Words(a), Self::Words(b)) => {
                let (a, b) = (a.items(), b.items());
                let alike = a.iter().zip(&*b).take_while(|(a, b)| a == b).count();
                meter.work(alike)?;
                a.get(alike).cmp(&b.get(alike))
            }
            (Self::Objects(a), Self::Objects(b)) if !a.is_same_view(b) => {
                for (a, b) in a.items().iter().zip(&*b.items()) {
                    meter.spend(1)?;
                    let ordering = a.compare(b, meter)?;
                    if ordering.is_ne() {
                        return Ok(ordering);
                    }
                }
                a.len().cmp(&b.len())
            }
            _ => (!self.is_null(), self.card()).cmp(&(!other.is_null(), other.card())),
        })
    }
}
