//! What is known about a routine's values, and a grid's conditions as geometry.
//!
//! Every quantity is a dimension of a [`Space`], and every rule is one box in it, a [`Region`].
//! Dimensions may depend on each other (`age`, `age < 18`, `a - b`). The boxes ignore that: only
//! the solver knows it, and says which of them hold any real input.
//!
//! The [symbolic run](crate::symbolic) reads expressions, and builds a [`Term`] for each.

mod arithmetic;
mod bounds;
mod builtins;
mod choice;
mod comparison;
mod conditions;
mod domains;
mod linear;
pub(crate) mod number;
mod parts;
mod pick;
mod print;
mod proposition;
mod ranges;
mod region;
mod row;
mod space;
mod substitution;
mod term;
mod values;
mod wording;

pub(crate) use comparison::orders_in;
pub use conditions::Conditions;
pub(crate) use domains::{Declared, values_of};
pub(crate) use linear::Linear;
pub(crate) use pick::text_between;
pub(crate) use proposition::Proposition;
pub use ranges::Ranges;
pub use region::Region;
pub(crate) use space::Meaning;
pub use space::{Dim, Dimension, Space};
pub(crate) use substitution::{Replace, Substitution};
pub(crate) use term::{Operator, Term};
pub use values::{Cut, End, Interval, ValueSet};

/// What a witness calls the day on which it is run.
pub const TODAY: &str = "today()";
