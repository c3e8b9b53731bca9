//! Facts by their types, since each `RuleTable` has variables of its own.
//!
//! Under the pattern `$r: Rider`, `r.fare` is `Rider.fare`. Two riders keep their variables.

use rustc_hash::FxHashMap;

use super::java::{Condition, Effect};

/// The type of each variable that is the only one of its type.
pub(super) struct Facts(FxHashMap<String, String>);

impl Facts {
    pub fn of<'head>(patterns: impl Iterator<Item = &'head str>) -> Self {
        let binding = |pattern: &'head str| {
            let (variable, kind) = pattern.split('(').next()?.split_once(':')?;
            Some((variable.trim().trim_start_matches('$'), kind.trim()))
        };
        let mut variables = FxHashMap::default();
        for (variable, kind) in patterns.filter_map(binding) {
            let only = variables.entry(kind).or_insert(Some(variable));
            only.take_if(|known| *known != variable);
        }
        let typed = |(kind, only): (&str, Option<&str>)| Some((only?.to_owned(), kind.to_owned()));
        Self(variables.into_iter().filter_map(typed).collect())
    }

    pub fn in_condition(&self, mut condition: Condition) -> Condition {
        if let Condition::Field { fact, .. } = &mut condition
            && let Some(kind) = self.0.get(fact)
        {
            fact.clone_from(kind);
        }
        condition
    }

    pub fn in_effect(&self, mut effect: Effect) -> Effect {
        if let Effect::Set { field, .. } = &mut effect
            && let Some((variable, rest)) = field.split_once('.')
            && let Some(kind) = self.0.get(variable)
        {
            *field = format!("{kind}.{rest}");
        }
        effect
    }
}
