//! The test of a domain. Thousands of tables may share one that lists thousands of values, so it
//! keeps the work that was done on it.

use std::{
    any::Any,
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops::Deref,
    sync::{Arc, OnceLock},
};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Test;
use crate::Value;

/// Its operands are constants. The test of an optional type always lets `null` pass.
#[derive(Clone)]
pub struct DomainTest(Arc<Shared>);

struct Shared {
    test: Test,
    hash: OnceLock<u64>,
    /// Its values, if it only lists them.
    listed: OnceLock<Option<FxHashSet<Value>>>,
    derived: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl DomainTest {
    pub fn contains(&self, value: &Value) -> bool {
        let listed = self.0.listed.get_or_init(|| self.listed().map(|it| it.cloned()).collect());
        match listed {
            Some(values) => values.contains(value),
            None => self.accepts(value) != Some(false),
        }
    }

    /// What a later layer makes of the test. The first type that is asked for is made only once.
    pub fn derived<T: Any + Clone + Send + Sync>(&self, derive: impl Fn(&Test) -> T) -> T {
        let kept = self.0.derived.get_or_init(|| Box::new(derive(self)));
        kept.downcast_ref().cloned().unwrap_or_else(|| derive(self))
    }
}

impl From<Test> for DomainTest {
    fn from(test: Test) -> Self {
        let (hash, listed, derived) = Default::default();
        Self(Shared { test, hash, listed, derived }.into())
    }
}

impl Deref for DomainTest {
    type Target = Test;

    fn deref(&self) -> &Test {
        &self.0.test
    }
}

impl PartialEq for DomainTest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.test == other.0.test
    }
}

impl Eq for DomainTest {}

impl Hash for DomainTest {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash.get_or_init(|| FxBuildHasher.hash_one(&self.0.test)).hash(state);
    }
}

impl fmt::Debug for DomainTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.test.fmt(f)
    }
}
