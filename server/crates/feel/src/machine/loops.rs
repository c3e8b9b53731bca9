//! `for`, `some`, `every` and filters.

use std::mem;

use super::{Frame, Machine};
use crate::code::{Filter, Loop, Loops};
use crate::syntax::Quantifier;
use crate::value::index_of_position;
use crate::{Date, List, Number, Range, Value};

/// The values that one variable of a loop has yet to take.
enum Domain {
    Items {
        items: List,
        next: usize,
    },
    /// Whole numbers, or dates by their day number.
    Count {
        next: i128,
        step: i128,
        left: u128,
        dates: bool,
    },
}

impl Iterator for Domain {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        match self {
            Self::Items { items, next } => {
                *next += 1;
                items.get(*next - 1).cloned()
            }
            Self::Count { next, step, left, dates } => {
                *left = left.checked_sub(1)?;
                let count = mem::replace(next, next.saturating_add(*step));
                Some(if *dates {
                    Date::from_days(count).into()
                } else {
                    Number::new(count, 0).into()
                })
            }
        }
    }
}

impl Machine<'_> {
    pub(super) fn for_loop(
        &mut self,
        loops: &Loops,
        partial: usize,
        frame: Frame,
    ) -> Option<Value> {
        // The results gather in the slot of `partial`, so that reading it needs no copy.
        let results = frame.base + partial;
        self.stack[results] = Vec::new().into();
        self.each_combination(&loops.loops, true, frame, |machine| {
            let item = machine.value(&loops.body, frame);
            let Value::List(list) = &mut machine.stack[results] else { return None };
            let copied = list.push(item);
            machine.allocate((copied + 1) * size_of::<Value>()).map(|()| true)
        })?;
        let results = mem::take(&mut self.stack[results]);
        self.within_limits(results)
    }

    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        loops: &Loops,
        frame: Frame,
    ) -> Option<bool> {
        let decisive = quantifier == Quantifier::Some;
        let mut result = Some(!decisive);
        self.each_combination(&loops.loops, false, frame, |machine| {
            let truth = machine.truth(&loops.body, frame);
            if truth != Some(!decisive) {
                result = truth;
            }
            Some(truth != Some(decisive))
        })?;
        result
    }

    /// Sets the variables to each combination, the last fastest, until `visit` gives false.
    fn each_combination(
        &mut self,
        loops: &[Loop],
        exhaustive: bool,
        frame: Frame,
        mut visit: impl FnMut(&mut Self) -> Option<bool>,
    ) -> Option<()> {
        let mut domain = self.domain(loops.first()?, exhaustive, frame)?;
        let mut outer = Vec::new();
        loop {
            self.spend(1)?;
            let Some(value) = domain.next() else {
                let Some(enclosing) = outer.pop() else { return Some(()) };
                domain = enclosing;
                continue;
            };
            self.stack[frame.base + loops[outer.len()].slot] = value;
            if let Some(inner) = loops.get(outer.len() + 1) {
                let inner = self.domain(inner, exhaustive, frame)?;
                outer.push(mem::replace(&mut domain, inner));
            } else if !visit(self)? {
                return Some(());
            }
        }
    }

    fn domain(&mut self, iteration: &Loop, exhaustive: bool, frame: Frame) -> Option<Domain> {
        let domain = match (self.value(&iteration.domain, frame), &iteration.end) {
            (start, Some(end)) => count(&start, &self.value(end, frame), [true, true])?,
            (Value::List(items), None) => Domain::Items { items, next: 0 },
            (Value::Null, None) => return None,
            (Value::Range(range), None) => match &*range {
                Range::Interval { start, start_included, end, end_included }
                    if start.order(end)?.is_le() =>
                {
                    count(start, end, [*start_included, *end_included])?
                }
                _ => return None,
            },
            (_, None) if frame.closure.lambda.camunda => return None,
            (item, None) => Domain::Items { items: vec![item].into(), next: 0 },
        };
        if let (Domain::Count { left, .. }, true) = (&domain, exhaustive) {
            // `for i in 1..10**12` need not be tried.
            let items = usize::try_from(*left).unwrap_or(usize::MAX);
            self.reserve(items.saturating_mul(size_of::<Value>()))?;
        }
        Some(domain)
    }

    pub(super) fn filter(&mut self, filter: &Filter, frame: Frame) -> Option<Value> {
        let list = self.value(&filter.list, frame);
        let (items, slot) = (list.items()?, frame.base + filter.item);
        if filter.may_be_index {
            self.stack[slot] = Value::Null;
            if let index @ Value::Number(_) = self.value(&filter.condition, frame) {
                return Some(items[index_of_position(index.whole()?, items.len())?].clone());
            }
        }
        let mut kept = Vec::new();
        for item in items {
            self.spend(1)?;
            self.stack[slot] = item.clone();
            if self.truth(&filter.condition, frame) == Some(true) {
                kept.push(mem::take(&mut self.stack[slot]));
            }
        }
        self.made(kept.into())
    }
}

/// The whole numbers or the dates from `start` to `end`, upwards or downwards.
fn count(start: &Value, end: &Value, included: [bool; 2]) -> Option<Domain> {
    let whole = |number: &Number| {
        let farthest = if number.is_negative() { -i128::MAX } else { i128::MAX };
        number.is_integer().then(|| number.truncated().unwrap_or(farthest))
    };
    let (first, last, dates) = match (start, end) {
        (Value::Number(start), Value::Number(end)) => (whole(start)?, whole(end)?, false),
        (Value::Date(start), Value::Date(end)) => (start.days().into(), end.days().into(), true),
        _ => return None,
    };
    let step = if first <= last { 1 } else { -1 };
    let left_out = included.iter().filter(|&&included| !included).count() as u128;
    let left = (first.abs_diff(last) + 1).saturating_sub(left_out);
    let next = if included[0] { first } else { first.saturating_add(step) };
    Some(Domain::Count { next, step, left, dates })
}
