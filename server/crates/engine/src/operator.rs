//! The operators that work on objects, or are too rare for an instruction of their own.

use std::iter;

use tl_program::{
    Type,
    ir::{Arithmetic, Comparison, SetOperator, TextTest},
    numbers::Rounding,
    text::Pattern,
};

use crate::{
    budget::Meter,
    fault::{Fault, Result},
    filter::Filter,
    numbers,
    object::{Class, Object},
};

#[derive(Debug)]
pub enum Unary {
    Negate,
    Abs,
    Floor,
    Ceil,
    Card,
    Tail,
    /// Lets through an ordinal that the type has.
    Within(Type),
    Matches(Pattern),
    Convert {
        from: Type,
        to: Type,
    },
    Passes(Filter),
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Sets(SetOperator),
    /// `X ∪ {e}` and `{e} ∪ X`, without the set around `e`.
    Append(Class),
    Prepend(Class),
    In,
    Min,
    Max,
    Round,
    Repeat(Class),
    Range,
    Text(TextTest),
}

impl Unary {
    pub fn apply(&self, operand: Object, meter: &mut Meter) -> Result<Object> {
        use Object::{Decimal, Word};
        Ok(match (self, operand) {
            (Self::Negate, Decimal(number)) => Decimal(numbers::without_negative_zero(-number)),
            (Self::Abs, Decimal(number)) => Decimal(number.abs()),
            (Self::Negate, Word(word)) | (Self::Abs, Word(word @ ..0)) => {
                Word(numbers::int(Arithmetic::Subtract, 0, word)?)
            }
            (Self::Floor, Decimal(number)) => Word(numbers::to_int(number.floor())?),
            (Self::Ceil, Decimal(number)) => Word(numbers::to_int(number.ceil())?),
            (Self::Negate | Self::Abs | Self::Floor | Self::Ceil, number) => number,
            (Self::Card, set) => Word(set.card() as i64),
            (Self::Tail, set) => set.tail(meter)?,
            (Self::Within(ty), ordinal) if ty.value_at(ordinal.word()).is_some() => ordinal,
            (Self::Within(ty), _) => return Err(Fault::outside(ty)),
            (Self::Matches(pattern), text) => {
                meter.spend(1 + text.card())?;
                Word((!text.is_null() && pattern.is_match(&text.text())).into())
            }
            (Self::Convert { from, to }, value) => value.converted(from, to, meter)?,
            (Self::Passes(filter), value) => Word(filter.accepts(&value, meter)?.into()),
        })
    }
}

impl Binary {
    pub fn apply(self, mut left: Object, mut right: Object, meter: &mut Meter) -> Result<Object> {
        use Object::{Decimal, Word};
        Ok(match self {
            Self::Arithmetic(operator) => match (left, right) {
                (Decimal(a), Decimal(b)) => {
                    if operator == Arithmetic::Power {
                        meter.spend(STEPS_PER_POWER)?;
                    }
                    Decimal(numbers::decimal(operator, a, b)?)
                }
                (a, b) => Word(numbers::int(operator, a.word(), b.word())?),
            },
            Self::Compare(comparison) => Word(holds(comparison, &left, &right, meter)?.into()),
            Self::Sets(SetOperator::Union) => left.union(right, meter)?,
            Self::Sets(SetOperator::Intersection) => left.filtered(&right, true, meter)?,
            Self::Sets(SetOperator::Difference) => left.filtered(&right, false, meter)?,
            Self::Sets(SetOperator::Subset) => Word(left.is_subset(&right, meter)?.into()),
            Self::Append(class) => {
                left.insert(left.card() as i64 + 1, right, class, meter)?;
                left
            }
            Self::Prepend(class) => {
                right.insert(1, left, class, meter)?;
                right
            }
            Self::In => Word(right.contains(&left, meter)?.into()),
            Self::Min if right.compare(&left, meter)?.is_lt() => right,
            Self::Max if right.compare(&left, meter)?.is_gt() => right,
            Self::Min | Self::Max => left,
            Self::Round => match left {
                Decimal(number) => {
                    Decimal(numbers::round(number, right.word(), Rounding::HalfAwayFromZero)?)
                }
                other => other,
            },
            Self::Range => {
                let (low, high) = (left.word(), right.word());
                let count = (i128::from(high) - i128::from(low) + 1)
                    .max(0)
                    .try_into()
                    .unwrap_or(usize::MAX);
                Object::collect(Class::Word, count, (low..=high).map(Word), meter)?
            }
            Self::Text(test) => {
                Word((!left.is_null() && passes(test, &left, &right, meter)?).into())
            }
            Self::Repeat(class) => {
                let count = usize::try_from(right.word()).unwrap_or(0);
                Object::collect(class, count, iter::repeat_n(left, count), meter)?
            }
        })
    }
}

/// A decimal power is a series, or up to some two hundred products.
const STEPS_PER_POWER: usize = 100;

/// A pattern that is no constant may have to be compiled.
const STEPS_PER_PATTERN: usize = 1_000;

fn passes(test: TextTest, subject: &Object, operand: &Object, meter: &mut Meter) -> Result<bool> {
    meter.work(subject.card() + operand.card())?;
    match (test, subject, operand) {
        (TextTest::StartsWith, Object::Words(a), Object::Words(b)) => {
            Ok(a.items().starts_with(&b.items()))
        }
        (TextTest::EndsWith, Object::Words(a), Object::Words(b)) => {
            Ok(a.items().ends_with(&b.items()))
        }
        _ => {
            meter.spend(if test == TextTest::Matches {
                STEPS_PER_PATTERN + subject.card()
            } else {
                1
            })?;
            test.holds(&subject.text(), &operand.text())
        }
    }
}

fn holds(comparison: Comparison, left: &Object, right: &Object, meter: &mut Meter) -> Result<bool> {
    Ok(match comparison {
        Comparison::Equal => left.equals(right, meter)?,
        Comparison::NotEqual => !left.equals(right, meter)?,
        _ if left.is_null() || right.is_null() => false,
        order => order.accepts(left.compare(right, meter)?),
    })
}
