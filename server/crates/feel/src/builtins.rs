//! The built-in functions: how a call finds one. `catalog` lists them all.
//!
//! Each takes its arguments in the order of its signature, at least as many as it requires, and
//! gives `None` for FEEL's `null`.

pub(crate) mod aggregates;
mod catalog;
mod contexts;
mod conversions;
pub(crate) mod lists;
mod numbers;
mod patterns;
mod ranges;
mod strings;
mod temporal;

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::syntax::{Expr, ExprKind};
use crate::{Machine, Value};

type Run = fn(&mut Machine, &[Value]) -> Option<Value>;

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    overloads: Vec<Overload>,
}

#[derive(Debug)]
pub struct Overload {
    parameters: Vec<&'static str>,
    required: usize,
    /// Whether the last parameter takes any number of arguments.
    variadic: bool,
    /// Whether the standard forbids this call, so that only Camunda's dialect has it.
    camunda_only: bool,
    pub cost: Cost,
    pub run: Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// It neither walks its arguments nor makes a collection.
    Constant,
    Linear,
}

static BUILTINS: LazyLock<FxHashMap<&str, Builtin>> = LazyLock::new(|| {
    let mut builtins = FxHashMap::default();
    let groups = [
        (catalog::STANDARD, Cost::Linear, false),
        (catalog::CAMUNDA, Cost::Linear, false),
        (catalog::CONSTANT_TIME, Cost::Constant, false),
        (catalog::CAMUNDA_ONLY, Cost::Linear, true),
    ];
    for (functions, cost, camunda_only) in groups {
        for &(signature, run) in functions {
            let (name, list) = signature.trim_end_matches(')').split_once('(').unwrap_or_default();
            let list: Vec<_> = list.split(", ").filter(|it| !it.is_empty()).collect();
            let overload = Overload {
                parameters: list.iter().map(|it| it.trim_end_matches(['?', '*'])).collect(),
                required: list.iter().filter(|it| !it.ends_with('?')).count(),
                variadic: signature.ends_with("*)"),
                camunda_only,
                cost,
                run,
            };
            let builtin = builtins.entry(name).or_insert(Builtin { name, overloads: Vec::new() });
            builtin.overloads.push(overload);
        }
    }
    builtins
});

pub fn find(name: &str) -> Option<&'static Builtin> {
    BUILTINS.get(name)
}

pub fn is_builtin(name: &str) -> bool {
    find(name).is_some()
}

/// In no particular order.
pub fn builtin_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.keys().copied()
}

/// Whether the expression names `now` or `today`, and so may ask for the time.
pub fn reads_clock(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Name(name) if name == "now" || name == "today")
        || crate::stack::with_room(|| expr.children().into_iter().any(reads_clock))
}

impl Builtin {
    pub fn takes(&self, count: usize) -> bool {
        self.overloads.iter().any(|overload| overload.takes(count))
    }

    /// The first overload that fits the call, and the arguments in its order. A parameter that a
    /// call by name leaves out is `blank`, unless it is optional and last.
    pub fn resolve<T>(
        &'static self,
        names: Option<&[Arc<str>]>,
        arguments: Vec<T>,
        camunda: bool,
        blank: impl Fn() -> T,
    ) -> Option<(&'static Overload, Vec<T>)> {
        let mut overloads = self.overloads.iter().filter(|it| camunda || !it.camunda_only);
        let Some(names) = names else {
            return Some((overloads.find(|overload| overload.takes(arguments.len()))?, arguments));
        };
        let fitting = overloads.filter_map(|overload| {
            let place = |name: &Arc<str>| overload.parameters.iter().position(|it| *it == &**name);
            Some((overload, names.iter().map(place).collect::<Option<Vec<_>>>()?))
        });
        // Only the order of the names tells `before(point, range)` from `before(range, point)`.
        let (overload, places) = fitting.min_by_key(|(_, places)| !places.is_sorted())?;
        let count = overload.required.max(places.iter().max()? + 1);
        let mut ordered: Vec<T> = (0..count).map(|_| blank()).collect();
        for (place, argument) in places.into_iter().zip(arguments) {
            ordered[place] = argument;
        }
        Some((overload, ordered))
    }
}

impl Overload {
    fn takes(&self, count: usize) -> bool {
        count >= self.required && (self.variadic || count <= self.parameters.len())
    }

    /// Only the functions without parameters give different values at different times.
    pub fn is_pure(&self) -> bool {
        !self.parameters.is_empty()
    }
}

/// An optional argument, for which `null` is as good as none.
fn optional(arguments: &[Value], index: usize) -> Option<&Value> {
    arguments.get(index).filter(|argument| !argument.is_null())
}

/// An optional string. `None` if the argument is something else.
fn optional_string(arguments: &[Value], index: usize) -> Option<&str> {
    optional(arguments, index).map_or(Some(""), Value::string)
}
