//! What is said about a foreign file.

use tl_program::{Code, Limits};

use crate::naming::tidy_name;
use crate::origin::Origin;

/// A finding about the foreign file itself, which has no place in the TL text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImportFinding {
    /// It gives the severity too.
    pub code: Code,
    pub origin: Origin,
    pub message: String,
    /// The likely fix.
    pub help: Option<String>,
    pub subject: Option<Box<Subject>>,
    /// The text that should stand at its origin instead, before any escaping.
    pub replacement: Option<String>,
}

/// What a finding is about, where its place does not tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Table(String),
    /// The key and the value of the option that is to blame, since the file is not.
    Option(&'static str, String),
}

impl ImportFinding {
    pub(crate) fn new(code: Code, origin: Origin, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, origin, message, help: None, subject: None, replacement: None }
    }

    /// Something was assumed.
    pub(crate) fn note(origin: Origin, message: impl Into<String>) -> Self {
        Self::new(Code::ImportNote, origin, message)
    }

    /// Something was understood, and cannot be carried over.
    pub(crate) fn warning(origin: Origin, message: impl Into<String>) -> Self {
        Self::new(Code::NotImported, origin, message)
    }

    pub(crate) fn error(origin: Origin, message: impl Into<String>) -> Self {
        Self::new(Code::ImportError, origin, message)
    }

    /// `what` has passed the limit of this name in `tl.toml`.
    pub(crate) fn limit(origin: Origin, what: &str, limit: usize, setting: &str) -> Self {
        Self::new(Code::LimitExceeded, origin, format!("{what}: the limit is {limit}"))
            .with_help(format!("raise `{setting}` under `[limits]` in tl.toml"))
    }

    pub(crate) fn blaming(self, key: &'static str, value: &str) -> Self {
        Self { subject: Some(Subject::Option(key, value.to_owned()).into()), ..self }
    }

    pub(crate) fn in_table(self, name: &str) -> Self {
        Self { subject: Some(Subject::Table(name.to_owned()).into()), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// Refuses a table with too many rules or conditions.
pub(crate) fn check_size(
    rules: usize,
    conditions: usize,
    at: &Origin,
    limits: &Limits,
) -> Result<(), ImportFinding> {
    for (what, count, limit) in
        [("rules", rules, limits.rules), ("conditions", conditions, limits.conditions)]
    {
        if count > limit {
            return Err(ImportFinding::limit(
                at.clone(),
                &format!("this table has {count} {what}"),
                limit,
                what,
            ));
        }
    }
    Ok(())
}

/// Someone's words, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let words = tidy_name(&text[..text.floor_char_boundary(8 * LONGEST)]);
    match words.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{}…`", &words[..end]),
        None => format!("`{words}`"),
    }
}
