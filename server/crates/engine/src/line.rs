//! The line of a type's values, cut at the constants that some tests name.
//!
//! With `n` points there are `2n + 2` pieces: before the first point, the first point, between it
//! and the second, and so on; the last piece is `null`. A test is alike on all of a piece.

use std::ops::Range;

use rust_decimal::Decimal;
use tl_program::{
    Type, Value,
    ir::{Comparison, Test},
};

use crate::{
    Word,
    object::{Class, Object},
};

#[derive(Debug)]
pub struct Line {
    points: Points,
    null: usize,
}

#[derive(Debug)]
enum Points {
    /// Points that lie close: the piece of each word from `before` to one past the last point.
    Table {
        before: Word,
        pieces: Box<[u32]>,
    },
    Words(Box<[Word]>),
    Decimals(Box<[Decimal]>),
    Texts(Box<[Box<[Word]>]>),
}

/// Runs of pieces, in order, apart and not empty.
pub type Pieces = Vec<Range<usize>>;

impl Line {
    /// Whether the test, on a subject of this type, depends on nothing but the subject's piece.
    pub fn decides(ty: &Type, test: &Test) -> bool {
        fn is_constant(test: &Test) -> bool {
            match test {
                Test::Compare(_, operand) | Test::In(operand) => operand.constant().is_some(),
                Test::Range(bounds) => bounds.iter().all(|bound| bound.value.constant().is_some()),
                Test::AnyOf(tests) => tests.iter().all(is_constant),
                Test::Not(test) => is_constant(test),
                Test::Text(..) | Test::Holds(_) => false,
            }
        }
        let ty = ty.required();
        (Class::of(ty) == Class::Word || matches!(ty, Type::Decimal | Type::Text))
            && is_constant(test)
    }

    /// The line for tests that it [`decides`](Self::decides), and the pieces that pass each.
    pub fn cut(ty: &Type, tests: &[&Test]) -> (Self, Vec<Pieces>) {
        let mut points = Vec::new();
        tests.iter().for_each(|test| collect_points(test, &mut points));
        points.retain(|point| *point != Value::Null);
        points.sort_unstable();
        points.dedup();
        let cutter = Cutter { null: 2 * points.len() + 1, points: &points };
        let passing = tests.iter().map(|test| cutter.passing(test)).collect();
        (Self { points: Points::new(ty.required(), &points), null: cutter.null }, passing)
    }

    pub fn piece_count(&self) -> usize {
        self.null + 1
    }

    #[inline]
    pub fn piece_of_word(&self, word: Word) -> usize {
        match &self.points {
            Points::Table { before, pieces } => {
                let offset = usize::try_from(word.saturating_sub(*before).max(0));
                pieces[offset.unwrap_or(usize::MAX).min(pieces.len() - 1)] as usize
            }
            Points::Words(points) => piece(points.binary_search(&word)),
            _ => 0,
        }
    }

    #[inline]
    pub fn piece_of(&self, subject: &Object) -> usize {
        match *subject {
            Object::Word(word) => self.piece_of_word(word),
            _ => self.piece_of_other(subject),
        }
    }

    fn piece_of_other(&self, subject: &Object) -> usize {
        match (subject, &self.points) {
            (Object::Null, _) => self.null,
            (Object::Decimal(number), Points::Decimals(points)) => {
                piece(points.binary_search(number))
            }
            (Object::Words(text), Points::Texts(points)) => {
                let text = text.items();
                piece(points.binary_search_by(|point| (**point).cmp(&text)))
            }
            (_, Points::Texts(points)) => {
                points.first().is_some_and(|first| first.is_empty()).into()
            }
            _ => self.piece_of_word(subject.word()),
        }
    }
}

fn piece(search: Result<usize, usize>) -> usize {
    search.map_or_else(|next| 2 * next, |found| 2 * found + 1)
}

impl Points {
    fn new(ty: &Type, points: &[Value]) -> Self {
        let decimal =
            |point: &Value| if let Value::Decimal(d) = point { *d } else { Decimal::ZERO };
        let text = |point: &Value| match point {
            Value::Text(text) => text.chars().map(|c| u32::from(c).into()).collect(),
            _ => Box::default(),
        };
        match ty {
            Type::Decimal => Self::Decimals(points.iter().map(decimal).collect()),
            Type::Text => Self::Texts(points.iter().map(text).collect()),
            _ => {
                let words: Box<[_]> = points.iter().filter_map(Object::word_of).collect();
                Self::table(&words).unwrap_or(Self::Words(words))
            }
        }
    }

    fn table(points: &[Word]) -> Option<Self> {
        const WORDS_PER_POINT: u64 = 32;
        let (before, after) = (points.first()?.checked_sub(1)?, points.last()?.checked_add(1)?);
        (after.abs_diff(before) <= WORDS_PER_POINT * points.len() as u64).then(|| {
            let pieces = (before..=after).map(|word| piece(points.binary_search(&word)) as u32);
            Self::Table { before, pieces: pieces.collect() }
        })
    }
}

fn collect_points(test: &Test, points: &mut Vec<Value>) {
    match test {
        Test::Compare(_, operand) => points.extend(operand.constant().cloned()),
        Test::Range(bounds) => {
            points.extend(bounds.iter().flat_map(|b| b.value.constant().cloned()))
        }
        Test::In(set) => match set.constant() {
            Some(Value::Set(elements)) => points.extend_from_slice(elements),
            Some(Value::Text(text)) => points.extend(text.chars().map(Value::Char)),
            _ => {}
        },
        Test::AnyOf(tests) => tests.iter().for_each(|test| collect_points(test, points)),
        Test::Not(test) => collect_points(test, points),
        Test::Text(..) | Test::Holds(_) => {}
    }
}

struct Cutter<'points> {
    points: &'points [Value],
    null: usize,
}

impl Cutter<'_> {
    fn passing(&self, test: &Test) -> Pieces {
        match test {
            Test::Compare(Comparison::NotEqual, operand) => {
                self.complement(&[self.compared(Comparison::Equal, operand.constant())])
            }
            Test::Compare(comparison, operand) => {
                merged(vec![self.compared(*comparison, operand.constant())])
            }
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above =
                    if low.included { Comparison::GreaterOrEqual } else { Comparison::Greater };
                let above = self.compared(above, low.value.constant());
                let below = self.compared(high.order(), high.value.constant());
                let between = above.start.max(below.start)..above.end.min(below.end);
                merged(vec![between])
            }
            Test::In(_) => {
                let mut members = Vec::new();
                collect_points(test, &mut members);
                merged(members.iter().map(|m| self.compared(Comparison::Equal, Some(m))).collect())
            }
            Test::AnyOf(tests) => {
                merged(tests.iter().flat_map(|test| self.passing(test)).collect())
            }
            Test::Not(test) => self.complement(&self.passing(test)),
            Test::Text(..) | Test::Holds(_) => Vec::new(),
        }
    }

    /// The pieces that are equal to a point, or in order with it.
    fn compared(&self, comparison: Comparison, point: Option<&Value>) -> Range<usize> {
        let found = point.and_then(|point| self.points.binary_search(point).ok());
        let at = found.map_or(self.null, |index| piece(Ok(index)));
        match comparison {
            Comparison::Equal | Comparison::NotEqual => at..at + 1,
            _ if at == self.null => 0..0,
            Comparison::Less => 0..at,
            Comparison::LessOrEqual => 0..at + 1,
            Comparison::Greater => at + 1..self.null,
            Comparison::GreaterOrEqual => at..self.null,
        }
    }

    fn complement(&self, runs: &[Range<usize>]) -> Pieces {
        let starts = [0].into_iter().chain(runs.iter().map(|run| run.end));
        let ends = runs.iter().map(|run| run.start).chain([self.null + 1]);
        merged(starts.zip(ends).map(|(start, end)| start..end).collect())
    }
}

fn merged(mut runs: Pieces) -> Pieces {
    runs.retain(|run| !run.is_empty());
    runs.sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    runs
}
