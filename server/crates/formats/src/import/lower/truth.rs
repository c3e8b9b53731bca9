//! FEEL's three-valued logic, in TL's two values.
//!
//! A Boolean that may be `null` is kept as two conditions: where it is true, and where it is false.
//! `not(age < 18)` is then true where `age != null and not (age < 18)`. A table and an `if` ask
//! only where it is true, so the value `null` is seldom built, and the analysis sees plain logic.

use std::rc::Rc;

use tl_program::Type;

use super::term::{Guard, Term, Tightness};

/// Two conditions that are never `null`, and never hold together.
#[derive(Debug)]
pub(super) struct Truth {
    yes: Term,
    no: Term,
}

impl Term {
    pub fn condition(text: impl Into<String>, tightness: Tightness) -> Self {
        Self::new(text, Type::Bool, tightness)
    }

    /// The condition that this Boolean has the value `wanted`.
    pub fn is(&self, wanted: bool) -> Self {
        match (&self.truth, &self.ty) {
            (Some(truth), _) => if wanted { &truth.yes } else { &truth.no }.clone(),
            (_, Type::Null) => Self::condition("false", Tightness::Atom),
            (_, Type::Bool) if wanted => self.clone(),
            (_, Type::Bool) => {
                Self::condition(format!("not {}", self.within(Tightness::Atom)), Tightness::Not)
            }
            _ => {
                let text = format!("{} = {wanted}", self.within(Tightness::Sum));
                Self::condition(text, Tightness::Comparison)
            }
        }
    }

    fn is_two_valued(&self) -> bool {
        self.truth.is_none() && self.ty == Type::Bool
    }

    pub fn negated(&self) -> Self {
        if self.is_two_valued() {
            return self.is(false);
        }
        three_valued(self.is(false), self.is(true), self.means_null)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.connected(other, true)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.connected(other, false)
    }

    fn connected(&self, other: &Self, is_and: bool) -> Self {
        let yes = joined(&self.is(true), &other.is(true), is_and);
        if self.is_two_valued() && other.is_two_valued() {
            return yes;
        }
        let no = joined(&self.is(false), &other.is(false), !is_and);
        three_valued(yes, no, self.means_null || other.means_null)
    }

    /// A test whose text is a condition, and which is `null` where its guards say. Those that are
    /// `implied` only repeat that the text fails on `null`.
    pub fn into_predicate(self, implied: &[Guard]) -> Self {
        if self.guards.is_empty() {
            return self;
        }
        let bare = Self::condition(&self.text, self.tightness);
        let behind = |skipped: &[Guard], last: Self| {
            let needed = self.guards.iter().filter(|guard| !skipped.contains(guard));
            let passed = needed.map(|Guard { operand, value }| {
                Self::condition(format!("{operand} != {value}"), Tightness::Comparison)
            });
            passed.chain([last]).reduce(|all, next| joined(&all, &next, true))
        };
        let truth = behind(implied, bare.clone()).zip(behind(&[], bare.is(false)));
        Self { truth: truth.map(|(yes, no)| Rc::new(Truth { yes, no })), ..self.closed() }
    }
}

fn joined(left: &Term, right: &Term, is_and: bool) -> Term {
    let (word, tightness) = if is_and { ("and", Tightness::And) } else { ("or", Tightness::Or) };
    let text = format!("{} {word} {}", left.within(tightness), right.within(tightness));
    Term::condition(text, tightness)
}

fn three_valued(yes: Term, no: Term, means_null: bool) -> Term {
    let text = format!("(if {} then true else if {} then false else null)", yes.text, no.text);
    let truth = Some(Rc::new(Truth { yes, no }));
    Term { truth, means_null, ..Term::atom(text, Type::Bool.optional()) }
}
