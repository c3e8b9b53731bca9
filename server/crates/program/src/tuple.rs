//! The parts of a tuple, which may have names.
//!
//! A record such as `(item: text, count: int)` is a tuple whose parts have names. So whatever works
//! on tuples works on records, and only what reads or prints a value looks at the names.

use std::{
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    ops::Deref,
    sync::Arc,
};

use tl_syntax::quote_name;

use crate::{Location, Type, Value, value::write_list};

/// Of types or of values. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Tuple<T>(Arc<Parts<T>>);

#[derive(Debug)]
struct Parts<T> {
    parts: Box<[T]>,
    names: Option<Arc<Names>>,
}

/// One name for each part.
#[derive(Debug)]
pub struct Names {
    pub fields: Vec<FieldName>,
    /// False for the parts of a declaration form, and for a table's several outputs. They can be
    /// given by name, but are printed without, and the names are no part of their type.
    pub is_record: bool,
}

#[derive(Clone, Debug)]
pub struct FieldName {
    pub text: Arc<str>,
    pub declared_at: Option<Location>,
}

impl Names {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.fields.iter().map(|field| &*field.text)
    }
}

impl<T> Tuple<T> {
    pub fn new(names: Option<Arc<Names>>, parts: impl IntoIterator<Item = T>) -> Self {
        let parts: Box<[T]> = parts.into_iter().collect();
        let names = names.filter(|names| names.fields.len() == parts.len());
        Self(Arc::new(Parts { parts, names }))
    }

    pub fn record(
        names: impl IntoIterator<Item = impl Into<Arc<str>>>,
        parts: impl IntoIterator<Item = T>,
    ) -> Self {
        let field = |name| FieldName { text: name, declared_at: None };
        let fields = names.into_iter().map(Into::into).map(field).collect();
        Self::new(Some(Names { fields, is_record: true }.into()), parts)
    }

    /// Other parts under the same names.
    pub fn with_parts<U>(&self, parts: impl IntoIterator<Item = U>) -> Tuple<U> {
        Tuple::new(self.names().cloned(), parts)
    }

    pub fn names(&self) -> Option<&Arc<Names>> {
        self.0.names.as_ref()
    }

    pub fn name(&self, index: usize) -> Option<&str> {
        Some(&self.names()?.fields.get(index)?.text)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names()?.iter().position(|own| own == name)
    }

    pub fn is_record(&self) -> bool {
        self.record_names().is_some()
    }

    pub fn record_names(&self) -> Option<&Names> {
        self.names().map(|names| &**names).filter(|names| names.is_record)
    }

    /// Whether the parts of the two correspond by position. Those of a record must have the same
    /// names, if the other's have any.
    pub fn corresponds(&self, other: &Self) -> bool {
        match (self.names(), other.names()) {
            (Some(a), Some(b)) if a.is_record || b.is_record => {
                Arc::ptr_eq(a, b) || a.iter().eq(b.iter())
            }
            _ => self.len() == other.len(),
        }
    }

    /// The literal or the type that has these texts for its parts: `(1, 2)`, `(1,)` or `(a: 1)`.
    pub fn spelled(
        &self,
        parts: impl Iterator<Item = impl fmt::Display> + Clone,
    ) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.record_names() {
            Some(names) => {
                let fields = names.iter().zip(parts.clone());
                let fields = fields.map(|(name, part)| format!("{}: {part}", quote_name(name)));
                write_list(f, ["(", ", ", ")"], fields)
            }
            None => {
                write_list(f, ["(", ", ", if self.len() == 1 { ",)" } else { ")" }], parts.clone())
            }
        })
    }
}

impl<T> Deref for Tuple<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0.parts
    }
}

impl<T> FromIterator<T> for Tuple<T> {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        Self::new(None, parts)
    }
}

impl<T> From<Vec<T>> for Tuple<T> {
    fn from(parts: Vec<T>) -> Self {
        Self::new(None, parts)
    }
}

impl<T, const N: usize> From<[T; N]> for Tuple<T> {
    fn from(parts: [T; N]) -> Self {
        Self::new(None, parts)
    }
}

impl<T: Hash> Hash for Tuple<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.parts.hash(state);
    }
}

impl PartialEq for Tuple<Type> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.is_record() == other.is_record() && self.corresponds(other) && **self == **other
    }
}

impl Eq for Tuple<Type> {}

/// Only values of one type are compared, so their names do not matter.
impl PartialEq for Tuple<Value> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Tuple<Value> {}

impl PartialOrd for Tuple<Value> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Tuple<Value> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.parts.cmp(&other.0.parts)
    }
}
