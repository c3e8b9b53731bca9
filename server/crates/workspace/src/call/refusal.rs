//! Why a call has no result.

use std::borrow::Cow;

use tl_engine::{ErrorCode, RunError};
use tl_program::Value;

use crate::{Locator, Place};

#[derive(Clone, Debug)]
pub enum Refusal {
    /// The record is to blame, or the size of its result.
    Record(ErrorCode, String),
    Run(RunError),
}

/// A refusal with the fields that `tl run --format json` gives.
#[derive(Clone, Debug)]
pub struct CallError {
    pub code: ErrorCode,
    pub message: String,
    /// The table in whose grid the run failed; or else the one that was called.
    pub table: String,
    pub entry: Option<String>,
    pub rules: Vec<String>,
    pub values: Vec<(String, Value)>,
    /// `None` if nothing ran.
    pub place: Option<Place>,
}

impl Refusal {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::Record(ErrorCode::BadInput, message.into())
    }

    /// The message names the table that refused, if one did.
    pub fn code_and_message(&self) -> (ErrorCode, Cow<'_, str>) {
        match self {
            Self::Record(code, message) => (*code, message.into()),
            Self::Run(error) => match &error.table {
                Some(table) if !error.message.contains(&format!("of `{table}`")) => {
                    (error.code, format!("{}, in `{table}`", error.message).into())
                }
                _ => (error.code, error.message.as_str().into()),
            },
        }
    }

    /// `called` is the name of the table that was called.
    pub fn located(&self, called: &str, locator: &Locator<'_>) -> CallError {
        match self {
            Self::Record(code, message) => CallError {
                code: *code,
                message: message.clone(),
                table: called.into(),
                entry: None,
                rules: Vec::new(),
                values: Vec::new(),
                place: None,
            },
            Self::Run(error) => CallError {
                code: error.code,
                message: error.message.clone(),
                table: error.table.as_deref().unwrap_or(called).into(),
                entry: error.entry.clone(),
                rules: error.rules.clone(),
                values: error.values.clone(),
                place: Some(locator.place(error.location)),
            },
        }
    }
}
