//! LOREL's operators on sets, which are lists: they keep order and repeats.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::{Class, List, Object};
use crate::{budget::Meter, fault::Result};

impl Object {
    /// The shorter side is added to the longer, so a long set grows at either end without a copy.
    pub fn union(self, other: Self, meter: &mut Meter) -> Result<Self> {
        Ok(match (self, other) {
            (left, right) if right.card() == 0 => left,
            (Self::Words(left), Self::Words(right)) => Self::Words(join(left, right, meter)?),
            (Self::Objects(left), Self::Objects(right)) => Self::Objects(join(left, right, meter)?),
            (_, right) => right,
        })
    }

    pub fn tail(mut self, meter: &mut Meter) -> Result<Self> {
        if self.card() > 0 {
            self.remove(1, meter)?;
        }
        Ok(self)
    }

    pub fn contains(&self, element: &Self, meter: &mut Meter) -> Result<bool> {
        match self {
            Self::Words(list) => {
                let wanted = element.word();
                let offset = list.items().iter().position(|&word| word == wanted);
                meter.work(offset.unwrap_or(list.len()))?;
                Ok(offset.is_some())
            }
            Self::Objects(list) => is_among(element, list.items().iter(), meter),
            _ => Ok(false),
        }
    }

    /// The elements that occur in `other`, or else those that do not.
    pub fn filtered(&self, other: &Self, occurring: bool, meter: &mut Meter) -> Result<Self> {
        let class = if matches!(self, Self::Words(_)) { Class::Word } else { Class::Object };
        let members = Members::of(other, self.card(), meter)?;
        let mut kept = Self::Empty;
        for element in self.parts() {
            if members.has(&element, meter)? == occurring {
                kept.insert(kept.card() as i64 + 1, element, class, meter)?;
            }
        }
        Ok(kept)
    }

    pub fn is_subset(&self, other: &Self, meter: &mut Meter) -> Result<bool> {
        let members = Members::of(other, self.card(), meter)?;
        for element in self.parts() {
            if !members.has(&element, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Equal objects have equal fingerprints.
    fn fingerprint(&self, meter: &mut Meter) -> Result<u64> {
        let mut hasher = FxHasher::default();
        meter.spend(1)?;
        match self {
            Self::Null | Self::Empty => {}
            Self::Word(word) => return Ok(*word as u64),
            Self::Decimal(number) => number.hash(&mut hasher),
            Self::Any(any) => {
                meter.work(any.feel().size() / size_of::<Self>())?;
                any.hash(&mut hasher);
            }
            Self::Words(list) => {
                meter.work(list.len())?;
                list.items().iter().for_each(|&word| hasher.write_i64(word));
            }
            Self::Objects(list) => {
                for part in &*list.items() {
                    hasher.write_u64(part.fingerprint(meter)? ^ 1);
                }
            }
        }
        Ok(hasher.finish())
    }
}

fn join<T: Clone + Default>(
    mut left: List<T>,
    mut right: List<T>,
    meter: &mut Meter,
) -> Result<List<T>> {
    if left.len() * 2 >= right.len() {
        left.append(&right, meter)?;
        return Ok(left);
    }
    meter.work(left.len())?;
    for item in (0..left.len()).rev().filter_map(|offset| left.get(offset)) {
        right.push_front(item, meter)?;
    }
    Ok(right)
}

fn is_among<'set>(
    element: &Object,
    candidates: impl Iterator<Item = &'set Object>,
    meter: &mut Meter,
) -> Result<bool> {
    for candidate in candidates {
        meter.spend(1)?;
        if candidate.equals(element, meter)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A set that will be asked for many elements.
struct Members<'set> {
    set: &'set Object,
    /// Each element's fingerprint and offset, sorted; `None` where a plain search is cheaper.
    index: Option<Vec<(u64, usize)>>,
}

impl<'set> Members<'set> {
    fn of(set: &'set Object, questions: usize, meter: &mut Meter) -> Result<Self> {
        const FEW: usize = 16;
        if set.card().min(questions) <= FEW {
            return Ok(Self { set, index: None });
        }
        meter.require_room(set.card() * size_of::<(u64, usize)>())?;
        let mut index = Vec::with_capacity(set.card());
        for (offset, element) in set.parts().enumerate() {
            index.push((element.fingerprint(meter)?, offset));
        }
        index.sort_unstable();
        Ok(Self { set, index: Some(index) })
    }

    fn has(&self, element: &Object, meter: &mut Meter) -> Result<bool> {
        let Some(index) = &self.index else {
            meter.spend(1)?;
            return self.set.contains(element, meter);
        };
        let wanted = element.fingerprint(meter)?;
        let first = index.partition_point(|&(fingerprint, _)| fingerprint < wanted);
        let mut alike = index[first..].iter().take_while(|(fingerprint, _)| *fingerprint == wanted);
        match self.set {
            Object::Objects(list) => {
                let items = list.items();
                is_among(element, alike.map(|&(_, offset)| &items[offset]), meter)
            }
            _ => Ok(alike.next().is_some()),
        }
    }
}
