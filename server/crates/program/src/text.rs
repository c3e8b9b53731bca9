//! The tests of texts, and their regular expressions.

use std::{cell::RefCell, sync::Arc};

use regex::Regex;
use rustc_hash::FxHashMap;

use crate::fault::{Fault, Result, abridged};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextTest {
    StartsWith,
    EndsWith,
    Contains,
    /// The regular expression is found somewhere in the text.
    Matches,
}

/// A compiled regular expression. A search takes time that is linear in the text.
pub type Pattern = Arc<Regex>;

impl TextTest {
    pub const ALL: [Self; 4] = [Self::StartsWith, Self::EndsWith, Self::Contains, Self::Matches];

    pub fn spelling(self) -> &'static str {
        match self {
            Self::StartsWith => "starts with",
            Self::EndsWith => "ends with",
            Self::Contains => "contains",
            Self::Matches => "matches",
        }
    }

    /// Only a bad pattern fails.
    pub fn holds(self, subject: &str, operand: &str) -> Result<bool> {
        Ok(match self {
            Self::StartsWith => subject.starts_with(operand),
            Self::EndsWith => subject.ends_with(operand),
            Self::Contains => subject.contains(operand),
            Self::Matches => pattern(operand)?.is_match(subject),
        })
    }
}

/// Compiles a regular expression. The last few are kept, since that costs far more than a search.
pub fn pattern(source: &str) -> Result<Pattern> {
    const KEPT: usize = 64;
    thread_local!(static KNOWN: RefCell<FxHashMap<Box<str>, Pattern>> = RefCell::default());
    KNOWN.with_borrow_mut(|known| {
        if let Some(pattern) = known.get(source) {
            return Ok(Arc::clone(pattern));
        }
        let pattern = Arc::new(Regex::new(source).map_err(|error| refusal(source, &error))?);
        if known.len() >= KEPT {
            known.clear();
        }
        known.insert(source.into(), Arc::clone(&pattern));
        Ok(pattern)
    })
}

fn refusal(source: &str, error: &regex::Error) -> Fault {
    let reason = match error {
        // The lines above the last draw the pattern.
        regex::Error::Syntax(report) => {
            report.lines().next_back().unwrap_or_default().trim_start_matches("error: ")
        }
        _ => "it is too large",
    };
    Fault::bad_input(format!("`{}` is not a regular expression: {reason}", abridged(&source)))
}
