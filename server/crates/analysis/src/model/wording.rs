//! A set of values, worded as the cell that a person would write.

use tl_program::{Type, Value, ir::TextTest};

use super::{Dimension, End, Interval, ValueSet, comparison::text_values, values::step};

/// How a row writes its operands.
pub(super) struct Spelling<'s> {
    /// The text of an operand that some cell of the row has.
    pub written: &'s dyn Fn(&Value) -> Option<String>,
    /// Whether values stand for themselves, and not for the operands that they are offsets of.
    pub is_literal: bool,
}

impl Dimension {
    /// The cell that these values pass and no other of the domain. Empty for all of the domain.
    pub fn cell(&self, values: &ValueSet) -> Option<String> {
        self.spelled_cell(values, &Spelling { written: &|_| None, is_literal: true })
    }

    pub(super) fn spelled_cell(
        &self,
        values: &ValueSet,
        spelling: &Spelling<'_>,
    ) -> Option<String> {
        let (values, others) = (values.intersect(&self.domain), self.domain.minus(values));
        if others.is_empty() {
            return Some(String::new());
        }
        let cost = |values: &ValueSet, items: &[String]| {
            let is_listed = values
                .intervals()
                .all(|interval| interval.point().or(prefix_of(&interval)).is_some());
            (!is_listed && !self.has_ranges(), items.len())
        };
        match (self.items(&values, spelling), self.items(&others, spelling)) {
            (Some(these), Some(those)) if cost(&values, &these) <= cost(&others, &those) => {
                Some(these.join(", "))
            }
            (_, Some(those)) => Some(match those[0].strip_prefix("= ") {
                Some(operand) if those.len() == 1 => format!("!= {operand}"),
                _ => format!("not({})", those.join(", ")),
            }),
            (these, None) => Some(these?.join(", ")),
        }
    }

    /// Tests of which the values pass at least one, and the rest of the domain none.
    pub(super) fn items(&self, values: &ValueSet, spelling: &Spelling<'_>) -> Option<Vec<String>> {
        let is_ordered = self.ty.is_ordered();
        let reach = if self.has_ranges() { self.bridged(values) } else { values.clone() };
        let mut items = Vec::new();
        for (start, end) in reach.ranges() {
            let range = ValueSet::between(start.clone(), end.cloned());
            let own: Vec<_> = range.intersect(values).intervals().collect();
            let (Some(first), Some(last)) = (own.first(), own.last()) else { continue };
            let tight = Interval { low: first.low.clone(), high: last.high.clone() };
            items.push(match tight.point() {
                Some(Value::Bool(flag)) if self.ty == Type::Bool => {
                    if *flag { "Y" } else { "N" }.into()
                }
                Some(value) if spelling.is_literal => spelling.text(value)?,
                Some(value) => format!("= {}", spelling.text(value)?),
                None if let Some(prefix) = prefix_of(&tight) => format!("starts with {prefix}"),
                None if is_ordered => spelling.range(self.opened(tight))?,
                None => return None,
            });
        }
        items.extend(values.contains(&Value::Null).then(|| "null".to_owned()));
        (!items.is_empty()).then_some(items)
    }

    /// Whether people write its values as ranges, and not as lists.
    fn has_ranges(&self) -> bool {
        matches!(self.ty.required(), Type::Int | Type::Decimal | Type::Char)
            || self.ty.required().is_calendar()
    }

    /// The values with the holes of the domain, so that one range can span those.
    fn bridged(&self, values: &ValueSet) -> ValueSet {
        self.domain.minus(values).complement()
    }

    /// Drops the ends that the domain sets anyway.
    fn opened(&self, Interval { low, high }: Interval) -> Interval {
        let lowest = self.domain.intervals().next().and_then(|first| first.low);
        let highest = self.domain.intervals().last().and_then(|last| last.high);
        Interval {
            low: low.filter(|low| Some(low) != lowest.as_ref()),
            high: high.filter(|high| Some(high) != highest.as_ref()),
        }
    }
}

/// The text that just the texts of the interval start with.
fn prefix_of(interval: &Interval) -> Option<&Value> {
    let prefix = &interval.low.as_ref()?.at;
    let mut starting = text_values(TextTest::StartsWith, prefix)?.intervals().collect::<Vec<_>>();
    (starting.pop()? == *interval).then_some(prefix)
}

impl Spelling<'_> {
    fn text(&self, value: &Value) -> Option<String> {
        (self.written)(value).or_else(|| self.is_literal.then(|| value.to_string()))
    }

    fn range(&self, Interval { low, high }: Interval) -> Option<String> {
        let low = low.map(|low| self.end(&low, -1).ok_or(())).transpose().ok()?;
        let high = high.map(|high| self.end(&high, 1).ok_or(())).transpose().ok()?;
        let equals = |end: &End<String>| if end.included { "=" } else { "" };
        Some(match (low, high) {
            (Some(low), None) => format!(">{} {}", equals(&low), low.at),
            (None, Some(high)) => format!("<{} {}", equals(&high), high.at),
            (Some(low), Some(high)) if low.included && high.included => {
                format!("{}..{}", low.at, high.at)
            }
            (Some(low), Some(high)) => {
                let open = if low.included { '[' } else { '(' };
                let close = if high.included { ']' } else { ')' };
                format!("{open}{}..{}{close}", low.at, high.at)
            }
            (None, None) => return None,
        })
    }

    /// Keeps to the numbers that the row has: `> 65` rather than `>= 66`.
    fn end(&self, end: &End<Value>, outward: i32) -> Option<End<String>> {
        let neighbour = step(&end.at, outward).and_then(|next| (self.written)(&next));
        Some(match neighbour.filter(|_| (self.written)(&end.at).is_none()) {
            Some(at) => End { at, included: false },
            None => End { at: self.text(&end.at)?, included: end.included },
        })
    }
}
