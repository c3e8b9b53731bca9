use std::ops::Not;

use tl_program::Value;

use super::{Dim, ValueSet};

/// A condition over dimensions, with every negation taken into its sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Proposition {
    In(Dim, ValueSet),
    All(Vec<Proposition>),
    Any(Vec<Proposition>),
}

impl Proposition {
    pub const TRUE: Self = Self::All(Vec::new());
    pub const FALSE: Self = Self::Any(Vec::new());

    pub fn constant(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn is_true(dim: Dim) -> Self {
        Self::In(dim, ValueSet::of(&Value::Bool(true)))
    }

    pub fn as_constant(&self) -> Option<bool> {
        match self {
            Self::All(parts) if parts.is_empty() => Some(true),
            Self::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::TRUE, Self::and)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::FALSE, Self::or)
    }

    pub fn and(self, other: Self) -> Self {
        self.join(other, true)
    }

    pub fn or(self, other: Self) -> Self {
        self.join(other, false)
    }

    pub fn implies(self, other: Self) -> Self {
        (!self).or(other)
    }

    /// Flattens, folds constants, and joins neighbouring sets of one dimension.
    fn join(self, other: Self, is_conjunction: bool) -> Self {
        let decisive = !is_conjunction;
        if [&self, &other].iter().any(|side| side.as_constant() == Some(decisive)) {
            return Self::constant(decisive);
        }
        let parts_of = |side| match side {
            Self::All(parts) if is_conjunction => parts,
            Self::Any(parts) if !is_conjunction => parts,
            side => vec![side],
        };
        let mut parts = parts_of(self);
        for part in parts_of(other) {
            match (parts.last_mut(), part) {
                // A long list is not joined, as each further set would copy it.
                (Some(Self::In(dim, own)), Self::In(other, values))
                    if *dim == other && own.boundaries().len() < 64 =>
                {
                    *own = if is_conjunction { own.intersect(&values) } else { own.union(&values) };
                    if *own == if is_conjunction { ValueSet::empty() } else { ValueSet::all() } {
                        return Self::constant(decisive);
                    }
                }
                (_, part) => parts.push(part),
            }
        }
        match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) if is_conjunction => Self::All(parts),
            Err(parts) => Self::Any(parts),
        }
    }

    /// The sets that must all hold; and whether they say all that the proposition does.
    pub fn conjuncts(&self) -> (Vec<(Dim, &ValueSet)>, bool) {
        let (mut sets, mut is_all) = (Vec::new(), true);
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            match part {
                Self::In(dim, values) => sets.push((*dim, values)),
                Self::All(parts) => pending.extend(parts),
                Self::Any(parts) if parts.len() == 1 => pending.extend(parts),
                Self::Any(_) => is_all = false,
            }
        }
        (sets, is_all)
    }

    /// Whether one dimension alone shows that the two never hold together.
    pub fn excludes(&self, other: &Self) -> bool {
        let (own, others) = (self.conjuncts().0, other.conjuncts().0);
        own.iter().any(|(dim, values)| others.iter().any(|o| o.0 == *dim && !o.1.meets(values)))
            || [self, other].contains(&&Self::FALSE)
    }

    pub fn dims(&self) -> Vec<Dim> {
        match self {
            Self::In(dim, _) => vec![*dim],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::dims).collect(),
        }
    }
}

impl Not for Proposition {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::In(dim, values) => Self::In(dim, values.complement()),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::not).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::not).collect()),
        }
    }
}
