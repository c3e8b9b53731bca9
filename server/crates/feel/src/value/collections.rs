//! Lists and contexts.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Value;

/// How deep values may nest, so that code which walks one may recurse.
pub const MAX_NESTING: usize = 200;

/// How big a value is when walked. Sharing lets `[x, x]`, applied 100 times, fit in a few
/// kilobytes, and yet never finish printing; so each collection records this when it is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub bytes: usize,
    pub nesting: usize,
}

impl Extent {
    pub fn leaf(bytes: usize) -> Self {
        Self { bytes: size_of::<Value>() + bytes, nesting: 0 }
    }

    pub fn around<'a>(items: impl IntoIterator<Item = &'a Value>) -> Self {
        items.into_iter().fold(Self { nesting: 1, ..Self::leaf(0) }, Self::with)
    }

    fn with(self, item: &Value) -> Self {
        let item = item.extent();
        Self {
            bytes: self.bytes.saturating_add(item.bytes),
            nesting: self.nesting.max(item.nesting + 1),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List(Arc<(Extent, Vec<Value>)>);

impl List {
    pub(crate) fn extent(&self) -> Extent {
        self.0.0
    }

    /// Copies the list first, if it is shared. Gives the number of items copied.
    pub(crate) fn push(&mut self, item: Value) -> usize {
        let copied = if Arc::strong_count(&self.0) > 1 { self.len() } else { 0 };
        let (extent, items) = Arc::make_mut(&mut self.0);
        *extent = extent.with(&item);
        items.push(item);
        copied
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        Self(Arc::new((Extent::around(&items), items)))
    }
}

impl Deref for List {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0.1
    }
}

/// Entries in the order in which they were written. Contexts of one shape share their keys.
#[derive(Clone, Debug)]
pub struct Context(Arc<Entries>);

#[derive(Debug)]
struct Entries {
    keys: Arc<[Arc<str>]>,
    values: Box<[Value]>,
    extent: Extent,
}

/// Up to this many keys, a search beats a hash table.
const FEW_KEYS: usize = 16;

impl Context {
    /// The keys must differ, and be as many as the values.
    pub(crate) fn with_keys(keys: Arc<[Arc<str>]>, values: Box<[Value]>) -> Self {
        let mut extent = Extent::around(&values);
        extent.bytes = keys.iter().fold(extent.bytes, |sum, key| sum.saturating_add(key.len()));
        Self(Arc::new(Entries { keys, values, extent }))
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.keys.iter().position(|known| **known == *key).map(|index| &self.0.values[index])
    }

    pub fn keys(&self) -> &Arc<[Arc<str>]> {
        &self.0.keys
    }

    pub fn values(&self) -> &[Value] {
        &self.0.values
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Arc<str>, &Value)> {
        self.0.keys.iter().zip(self.values())
    }

    pub(crate) fn cloned_entries(&self) -> impl Iterator<Item = (Arc<str>, Value)> {
        self.entries().map(|(key, value)| (key.clone(), value.clone()))
    }

    pub(crate) fn extent(&self) -> Extent {
        self.0.extent
    }

    /// The values of both contexts, key by key, if they have the same keys.
    pub(crate) fn paired<'a>(&'a self, other: &'a Self) -> Option<Vec<(&'a Value, &'a Value)>> {
        if self.keys() == other.keys() {
            return Some(self.values().iter().zip(other.values()).collect());
        }
        if self.keys().len() != other.keys().len() {
            return None;
        }
        let theirs: FxHashMap<_, _> = other.entries().collect();
        self.entries().map(|(key, value)| Some((value, *theirs.get(key)?))).collect()
    }
}

/// A repeated key keeps its first place and its last value.
impl<K: Into<Arc<str>>> FromIterator<(K, Value)> for Context {
    fn from_iter<I: IntoIterator<Item = (K, Value)>>(entries: I) -> Self {
        let (mut keys, mut values) = (Vec::<Arc<str>>::new(), Vec::new());
        let mut later_places = FxHashMap::default();
        for (key, value) in entries {
            let key = key.into();
            let early_place = keys.iter().take(FEW_KEYS).position(|known| *known == key);
            match early_place.or_else(|| later_places.get(&key).copied()) {
                Some(place) => values[place] = value,
                None => {
                    if keys.len() >= FEW_KEYS {
                        later_places.insert(key.clone(), keys.len());
                    }
                    keys.push(key);
                    values.push(value);
                }
            }
        }
        Self::with_keys(keys.into(), values.into())
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        self.paired(other).is_some_and(|pairs| pairs.iter().all(|(left, right)| left == right))
    }
}

impl Eq for Context {}
