//! The allowed text that a misspelt one was meant to be.

use tl_program::{Type, Value, ir::Domain};

use crate::model::{ValueSet, values_of};

/// A longer list is not searched.
const MOST_CANDIDATES: usize = 2_000;

pub(super) fn nearest_in(domain: &Domain, misspelt: &Value) -> Option<Value> {
    nearest(&values_of(Some(domain), &Type::Text, false), misspelt)
}

/// The allowed text that differs in at most a third of its letters, case and outer spaces aside.
pub(super) fn nearest(allowed: &ValueSet, misspelt: &Value) -> Option<Value> {
    let plain = |value: &Value| {
        if let Value::Text(text) = value { Some(text.trim().to_lowercase()) } else { None }
    };
    let written = plain(misspelt).filter(|own| own.len() <= 200)?;
    let distance = |candidate: Value| {
        let own = plain(&candidate).filter(|own| own.len() <= 200)?;
        let distance = strsim::osa_distance(&own, &written);
        (distance * 3 <= own.chars().count().max(written.chars().count()))
            .then_some((distance, candidate))
    };
    let candidates =
        allowed.members(&Type::Text, MOST_CANDIDATES)?.into_iter().filter_map(distance);
    candidates.min().map(|(_, candidate)| candidate)
}
