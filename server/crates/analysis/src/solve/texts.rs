//! Texts that must pass some tests and fail others.
//!
//! Each test is an automaton over bytes, and so are the text's range and its length. A search through
//! all of them at once, shortest texts first, finds a text or shows that there is none.

use std::collections::VecDeque;

use regex_automata::{
    Anchored,
    hybrid::{
        LazyStateID,
        dfa::{Cache, DFA},
    },
    util::start,
};
use rustc_hash::FxHashSet;
use tl_program::{Type, Value, ir::TextTest};

use super::{Point, Sets, theory};
use crate::{
    Budget, Exhausted,
    model::{Dim, Meaning, Operator, Space, Term, ValueSet},
};

/// A search that gets to more states says nothing.
const MOST_STATES: usize = 4_000;
/// Greater lengths are not told apart.
const LONGEST: i64 = 300;

/// A test, and whether the text must pass it.
struct Automaton {
    dfa: DFA,
    cache: Cache,
    must_pass: bool,
    /// Whether it may tell apart letters that the search does not try, as `\p{Greek}` does.
    reads_unicode: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// `None` for an automaton that has found its pattern.
    automata: Vec<Option<LazyStateID>>,
    /// The text, for as long as it is the start of an end of its range.
    undecided: Option<String>,
    length: i64,
}

/// The search could not be finished.
struct TooLarge;

/// Gives each tested text a value. False if there is proved to be none.
pub(super) fn solve(
    space: &Space<'_>,
    sets: &Sets,
    equalities: &[[Dim; 2]],
    point: &mut Point,
    budget: &Budget<'_>,
) -> Result<bool, Exhausted> {
    let mut subjects = theory::subjects(space, sets);
    while let Some((text, mut facts)) = subjects.pop_first() {
        // What is asked of a text is asked of those that equal it.
        facts.extend(
            theory::equals(text, equalities)
                .iter()
                .filter_map(|own| subjects.remove(own))
                .flatten(),
        );
        if *space.dimension(text).ty.required() != Type::Text
            || sets[&text] == ValueSet::of(&Value::Null)
        {
            continue;
        }
        let (mut automata, mut lengths, mut solved_length) = (Vec::new(), ValueSet::all(), None);
        let mut letters = String::new();
        for dim in facts {
            match &space.dimension(dim).meaning {
                Meaning::Apply(Operator::Text(kind), operands) => {
                    let truths =
                        [true, false].map(|truth| sets[&dim].contains(&Value::Bool(truth)));
                    if let (Term::Constant(Value::Text(operand)), true) =
                        (&operands[1], truths[0] != truths[1])
                    {
                        budget.spend(20_000)?;
                        automata.extend(Automaton::new(*kind, operand, truths[0]));
                        letters.push_str(operand);
                    }
                }
                _ => {
                    lengths = lengths.intersect(&sets[&dim]);
                    solved_length = point.get(&dim).map(ValueSet::of);
                }
            }
        }
        let solved_length = solved_length.filter(|own| own.meets(&lengths));
        let values = &sets[&text];
        let is_long_enough = |own: &Value| {
            let length = if let Value::Text(own) = own { own.chars().count() as i64 } else { 0 };
            solved_length.as_ref().unwrap_or(&lengths).contains(&Value::Int(length))
        };
        if automata.is_empty()
            && point
                .get(&text)
                .cloned()
                .or_else(|| values.pick(&Type::Text))
                .is_some_and(|own| is_long_enough(&own))
        {
            continue;
        }
        let mut search =
            |lengths: &ValueSet| search(&mut automata, &letters, values, lengths, budget);
        let found = match solved_length.as_ref().map(&mut search).transpose()? {
            Some(Ok(Some(found))) => Ok(Some(found)),
            _ => search(&lengths)?,
        };
        match found {
            Ok(Some(found)) => drop(point.insert(text, Value::Text(found.into()))),
            Ok(None) if values.contains(&Value::Null) => drop(point.insert(text, Value::Null)),
            Ok(None) => return Ok(false),
            Err(TooLarge) => {}
        }
    }
    Ok(true)
}

fn search(
    automata: &mut [Automaton],
    letters: &str,
    values: &ValueSet,
    lengths: &ValueSet,
    budget: &Budget<'_>,
) -> Result<Result<Option<String>, TooLarge>, Exhausted> {
    let ends = values.intervals().flat_map(|own| [own.low, own.high]).flatten();
    let ends: Vec<_> = ends.map(|end| end.at.plain_text()).collect();
    let last_length = lengths
        .intervals()
        .flat_map(|own| [own.low, own.high])
        .flatten()
        .filter_map(|end| end.at.ordinal())
        .max();
    let last_length = last_length.map_or(0, |last| last.saturating_add(1).max(0));
    let alphabet = alphabet(letters.chars().chain(ends.iter().flat_map(|end| end.chars())));
    let is_exact = last_length <= LONGEST && !automata.iter().any(|own| own.reads_unicode);

    let Some(start) = automata.iter_mut().map(|own| own.start().map(Some)).collect() else {
        return Ok(Err(TooLarge));
    };
    let start = State { automata: start, undecided: Some(String::new()), length: 0 };
    let (mut seen, mut queue) = (FxHashSet::default(), VecDeque::from([(start, String::new())]));
    while let Some((state, text)) = queue.pop_front() {
        budget.spend(alphabet.len() * (10 + 3 * automata.len()))?;
        let is_inside = values.contains(&Value::Text(text.as_str().into()));
        if !is_inside && state.undecided.is_none() {
            continue;
        }
        let mut verdicts =
            automata.iter_mut().zip(&state.automata).map(|(own, at)| own.accepts(*at));
        if is_inside
            && lengths.contains(&Value::Int(text.chars().count() as i64))
            && verdicts.all(|own| own)
        {
            return Ok(Ok(Some(text)));
        }
        for &letter in &alphabet {
            let steps =
                automata.iter_mut().zip(&state.automata).map(|(own, at)| own.step(*at, letter));
            let Some(next) = steps.collect::<Option<Vec<_>>>() else { return Ok(Err(TooLarge)) };
            if automata.iter().zip(&next).any(|(own, at)| own.is_lost(*at)) {
                continue;
            }
            let longer = format!("{text}{letter}");
            let is_undecided =
                state.undecided.is_some() && ends.iter().any(|end| end.starts_with(&longer));
            if !is_undecided
                && state.undecided.is_some()
                && !values.contains(&Value::Text(longer.as_str().into()))
            {
                continue;
            }
            let length = (state.length + 1).min(last_length.min(LONGEST));
            let next =
                State { automata: next, undecided: is_undecided.then(|| longer.clone()), length };
            if seen.insert(next.clone()) {
                queue.push_back((next, longer));
            }
        }
        if seen.len() > MOST_STATES {
            return Ok(Err(TooLarge));
        }
    }
    Ok(if is_exact { Ok(None) } else { Err(TooLarge) })
}

/// ASCII with the readable letters first, then the named letters with their neighbours, and a
/// letter, a digit, a space and a sign from beyond ASCII.
fn alphabet(named: impl Iterator<Item = char>) -> Vec<char> {
    let readable =
        ('A'..='Z').chain('0'..='9').chain('a'..='z').chain(' '..='~').chain('\0'..='\x7f');
    let around =
        |letter: char| [Some(letter), (letter..=char::MAX).nth(1), (char::MIN..letter).next_back()];
    let others =
        named.flat_map(around).flatten().chain(['é', 'É', '٣', '\u{a0}', '€', '\u{80}', char::MAX]);
    let mut seen = FxHashSet::default();
    readable.chain(others).filter(|letter| seen.insert(*letter)).collect()
}

impl Automaton {
    /// `None` for a pattern that has no such automaton. Its test is then an unknown value.
    fn new(kind: TextTest, operand: &str, must_pass: bool) -> Option<Self> {
        let literal = || {
            operand.chars().map(|own| format!("\\x{{{:x}}}", u32::from(own))).collect::<String>()
        };
        let pattern = match kind {
            TextTest::StartsWith => format!("\\A{}", literal()),
            TextTest::EndsWith => format!("{}\\z", literal()),
            TextTest::Contains => literal(),
            TextTest::Matches => operand.to_owned(),
        };
        // A cache that is cleared would renumber the states, so the search gives up instead.
        let config = DFA::config().minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config).build(&pattern).ok()?;
        let has_escape =
            ["\\p", "\\P", "\\x", "\\u", "\\U"].iter().any(|own| operand.contains(own));
        let reads_unicode = kind == TextTest::Matches && (has_escape || !operand.is_ascii());
        Some(Self { cache: dfa.create_cache(), dfa, must_pass, reads_unicode })
    }

    fn start(&mut self) -> Option<LazyStateID> {
        self.dfa.start_state(&mut self.cache, &start::Config::new().anchored(Anchored::No)).ok()
    }

    /// The outer `None` says that the automaton has grown too large.
    fn step(&mut self, from: Option<LazyStateID>, letter: char) -> Option<Option<LazyStateID>> {
        let Some(mut state) = from else { return Some(None) };
        for &byte in letter.encode_utf8(&mut [0; 4]).as_bytes() {
            state = self.dfa.next_state(&mut self.cache, state, byte).ok()?;
            if state.is_match() {
                return Some(None);
            }
        }
        Some(Some(state))
    }

    /// Whether a text that ends here is as it must be.
    fn accepts(&mut self, at: Option<LazyStateID>) -> bool {
        let passes = at.is_none_or(|at| {
            self.dfa.next_eoi_state(&mut self.cache, at).is_ok_and(|end| end.is_match())
        });
        passes == self.must_pass
    }

    /// Whether no text that starts so is as it must be.
    fn is_lost(&self, at: Option<LazyStateID>) -> bool {
        at.map_or(!self.must_pass, |at| self.must_pass && at.is_dead())
    }
}
