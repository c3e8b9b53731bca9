//! A long row of constant tests as data: its value line, cut at every constant.
//!
//! Piece 0 is `null`. Piece 1 lies below the first cut, piece 2 is that cut, piece 3 lies between
//! it and the next, and so on.

use std::collections::BTreeMap;

use tl_program::{
    Value,
    ir::{Comparison, Expr, Node, Test},
};

#[derive(Debug)]
pub(super) struct Pieces {
    pub cuts: Vec<Value>,
    /// In the order of their words, and at least one for each word.
    pub spans: Vec<PieceSpan>,
}

/// In the pieces `first..=last`, the rules in `bits` of the mask's 64-bit `word` stay in the running.
#[derive(Debug)]
pub(super) struct PieceSpan {
    pub first: usize,
    pub last: usize,
    pub word: usize,
    pub bits: u64,
}

/// Disjoint ranges of pieces in order, each without its end.
type Ranges = Vec<(usize, usize)>;

impl Pieces {
    /// `tests` are constant, each with its rules. The `untested` rules stay in every piece.
    pub fn new(tests: &[(&Test, Vec<usize>)], untested: &[usize]) -> Self {
        let mut cuts = Vec::new();
        for (test, _) in tests {
            Node::Test(test).walk(&mut |node| match node {
                Node::Test(Test::In(set)) => cuts.extend(elements(set)),
                Node::Test(Test::Compare(_, operand)) => cuts.extend(operand.constant().cloned()),
                Node::Test(Test::Range(bounds)) => {
                    cuts.extend(bounds.iter().filter_map(|bound| bound.value.constant().cloned()));
                }
                _ => {}
            });
        }
        cuts.retain(|cut| *cut != Value::Null);
        cuts.sort();
        cuts.dedup();

        let mut pieces = Self { cuts, spans: Vec::new() };
        let mut bits_by_span: BTreeMap<_, u64> = BTreeMap::new();
        let tested = tests.iter().map(|(test, rules)| (pieces.passing(test), &**rules));
        for (ranges, rules) in tested.chain([(vec![(0, pieces.count())], untested)]) {
            for (word, bits) in words(rules) {
                if ranges.is_empty() {
                    bits_by_span.entry((word, 0, 0)).or_default();
                }
                for &(start, end) in &ranges {
                    *bits_by_span.entry((word, start, end - 1)).or_default() |= bits;
                }
            }
        }
        let span = |((word, first, last), bits)| PieceSpan { first, last, word, bits };
        pieces.spans = bits_by_span.into_iter().map(span).collect();
        pieces
    }

    fn count(&self) -> usize {
        2 * self.cuts.len() + 2
    }

    fn passing(&self, test: &Test) -> Ranges {
        match test {
            Test::Compare(comparison, operand) => self.comparing(*comparison, operand.constant()),
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above =
                    if low.included { Comparison::GreaterOrEqual } else { Comparison::Greater };
                let outside = [(above, low), (high.order(), high)].map(|(comparison, bound)| {
                    self.complement(&self.comparing(comparison, bound.value.constant()))
                });
                self.complement(&union(outside.concat()))
            }
            Test::In(set) => {
                let equal = |element| self.comparing(Comparison::Equal, Some(element));
                union(elements(set).iter().flat_map(equal).collect())
            }
            Test::AnyOf(tests) => union(tests.iter().flat_map(|test| self.passing(test)).collect()),
            Test::Not(test) => self.complement(&self.passing(test)),
            Test::Text(..) | Test::Holds(_) => Vec::new(),
        }
    }

    fn comparing(&self, comparison: Comparison, operand: Option<&Value>) -> Ranges {
        let cut = operand.and_then(|value| self.cuts.binary_search(value).ok());
        let piece = cut.map_or(0, |index| 2 * index + 2);
        match comparison {
            Comparison::Equal => vec![(piece, piece + 1)],
            Comparison::NotEqual => self.complement(&[(piece, piece + 1)]),
            _ if cut.is_none() => Vec::new(),
            Comparison::Less => vec![(1, piece)],
            Comparison::LessOrEqual => vec![(1, piece + 1)],
            Comparison::Greater => vec![(piece + 1, self.count())],
            Comparison::GreaterOrEqual => vec![(piece, self.count())],
        }
    }

    fn complement(&self, ranges: &[(usize, usize)]) -> Ranges {
        let starts = std::iter::once(0).chain(ranges.iter().map(|&(_, end)| end));
        let ends = ranges.iter().map(|&(start, _)| start).chain([self.count()]);
        starts.zip(ends).filter(|(start, end)| start < end).collect()
    }
}

fn union(mut ranges: Ranges) -> Ranges {
    ranges.sort_unstable();
    ranges.dedup_by(|next, merged| {
        let touches = next.0 <= merged.1;
        if touches {
            merged.1 = merged.1.max(next.1);
        }
        touches
    });
    ranges
}

/// The elements of a constant set.
pub(super) fn elements(set: &Expr) -> Vec<Value> {
    match set.constant() {
        Some(Value::Text(text)) => text.chars().map(Value::Char).collect(),
        Some(Value::Set(elements)) => elements.to_vec(),
        _ => Vec::new(),
    }
}

/// The 64-bit words that are not 0 in the mask of `rules`, each after its number.
pub(super) fn words(rules: &[usize]) -> BTreeMap<usize, u64> {
    let mut words = BTreeMap::new();
    for rule in rules {
        *words.entry(rule / 64).or_default() |= 1 << (rule % 64);
    }
    words
}
