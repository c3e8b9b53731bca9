use std::{fmt, ops::Deref};

use tl_program::{ErrorCode, Location, Mark, Value};

/// Why a run ended without a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunError(Box<Failure>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub code: ErrorCode,
    /// Complete in itself: it names the table, entry, rules and values below.
    pub message: String,
    pub location: Location,
    /// The other rules that held, then the calls that led here, innermost first.
    pub related: Vec<Mark>,
    /// The routine that failed, if it has a name or the run failed in one of its grids.
    pub table: Option<String>,
    /// Where the selection that failed had started: a label, or `head`.
    pub entry: Option<String>,
    /// The rules that held together, or the rule whose cell failed.
    pub rules: Vec<String>,
    /// The variables that the grid's conditions read.
    pub values: Vec<(String, Value)>,
}

impl RunError {
    pub(crate) fn with_remark(mut self, remark: &str) -> Self {
        self.0.message += remark;
        self
    }
}

impl From<Failure> for RunError {
    fn from(failure: Failure) -> Self {
        Self(Box::new(failure))
    }
}

impl Deref for RunError {
    type Target = Failure;

    fn deref(&self) -> &Failure {
        &self.0
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}

impl std::error::Error for RunError {}
