//! A decision table inside an expression. A broken hit policy gives `null`.

use super::{Frame, Machine};
use crate::Value;
use crate::builtins::aggregates;
use crate::code::Table;
use crate::syntax::HitPolicy;

impl Machine<'_> {
    pub(super) fn table(&mut self, table: &Table, frame: Frame) -> Option<Value> {
        let mut hits = Vec::new();
        for (condition, output) in &table.rules {
            if self.truth(condition, frame) == Some(true) {
                let output = self.value(output, frame);
                if table.policy == HitPolicy::First {
                    return Some(output);
                }
                self.scan(&output)?;
                hits.push(output);
            }
        }
        if hits.is_empty()
            && let default = self.value(&table.default, frame)
            && !default.is_null()
        {
            return Some(default);
        }
        if matches!(table.policy, HitPolicy::Priority | HitPolicy::OutputOrder) {
            let priorities = self.value(&table.priorities, frame);
            self.read(priorities.size().saturating_mul(hits.len()))?;
            hits.sort_by_cached_key(|hit| ranks(hit, &priorities));
        }
        let result = match table.policy {
            HitPolicy::Unique => return hits.pop().filter(|_| hits.is_empty()),
            HitPolicy::First | HitPolicy::Priority => return hits.into_iter().next(),
            HitPolicy::Any => {
                return hits
                    .pop()
                    .filter(|last| hits.iter().all(|it| it.equals(last) == Some(true)));
            }
            HitPolicy::Collect | HitPolicy::RuleOrder | HitPolicy::OutputOrder => hits.into(),
            HitPolicy::Sum => aggregates::sum(self, &[hits.into()])?,
            HitPolicy::Min => aggregates::min(self, &[hits.into()])?,
            HitPolicy::Max => aggregates::max(self, &[hits.into()])?,
            HitPolicy::Count => (crate::builtins::lists::distinct(&hits).count() as i64).into(),
        };
        self.made(result)
    }
}

/// The place of each column's output among its allowed values. One that is not there comes last.
fn ranks(output: &Value, priorities: &Value) -> Vec<usize> {
    let rank = |output: &Value, allowed: &Value| {
        let allowed = allowed.items().unwrap_or_default();
        let admits = |test: &Value| match test {
            Value::Range(range) => range.contains(output, false) == Some(true),
            _ => test.equals(output) == Some(true),
        };
        allowed.iter().position(admits).unwrap_or(allowed.len())
    };
    match (output, priorities) {
        (Value::Context(outputs), Value::Context(columns)) => (columns.entries())
            .map(|(name, allowed)| rank(outputs.get(name).unwrap_or(&Value::Null), allowed))
            .collect(),
        _ => vec![rank(output, priorities)],
    }
}
