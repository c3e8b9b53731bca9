//! How a command ends.

use std::{collections::HashSet, io};

use tl_workspace::Error;
pub use tl_workspace::cause_of;

use crate::report::{self, Diagnostic};

pub type Outcome = Result<Status, Failure>;

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    /// An error or a warning was found, a test or a run failed, or two versions differ.
    Found = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Trouble = 2,
}

/// Why a command, or its work on one file, could not go on.
#[derive(Debug)]
pub enum Failure {
    Message {
        status: Status,
        message: String,
        help: Option<String>,
    },
    /// The file has these errors.
    Refused(Vec<Diagnostic>),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Status {
    pub fn found_if(found: bool) -> Self {
        if found { Self::Found } else { Self::Success }
    }
}

impl Failure {
    /// The arguments are wrong. Ends with [`Status::Trouble`].
    pub fn usage(message: impl Into<String>) -> Self {
        Self::trouble(message)
    }

    /// A file or the system fails. Ends with [`Status::Trouble`].
    pub fn trouble(message: impl Into<String>) -> Self {
        Self::Message { status: Status::Trouble, message: message.into(), help: None }
    }

    /// Ends with [`Status::Found`].
    pub fn found(message: impl Into<String>) -> Self {
        Self::Message { status: Status::Found, message: message.into(), help: None }
    }

    /// `cannot VERB NAME: CAUSE`, which ends with [`Status::Trouble`].
    pub fn cannot(verb: &str, name: &str, error: &io::Error) -> Self {
        Self::trouble(format!("cannot {verb} `{name}`: {}", cause_of(error)))
    }

    pub fn with_help(mut self, text: impl Into<String>) -> Self {
        if let Self::Message { help, .. } = &mut self {
            *help = Some(text.into());
        }
        self
    }

    /// Prints the failure on standard error.
    pub fn report(self) -> Status {
        match self {
            Self::Message { status, message, help } => {
                report::print_error(&message, help.as_deref());
                status
            }
            Self::Refused(diagnostics) => {
                report::print(&diagnostics);
                Status::Found
            }
            Self::ClosedPipe => Status::Success,
        }
    }
}

/// The failures of a command that goes on with its other files.
#[derive(Default)]
pub struct Failures {
    worst: Status,
    /// A faulty `tl.toml` fails every file below it, and is named once.
    told: HashSet<String>,
}

impl Failures {
    pub fn report(&mut self, failure: Failure) {
        if !matches!(&failure, Failure::Message { message, .. } if !self.told.insert(message.clone()))
        {
            self.worst = self.worst.max(failure.report());
        }
    }

    pub fn status(&self) -> Status {
        self.worst
    }
}

/// For the errors of [`Output`](crate::output::Output), which say what they are about.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::trouble(cause_of(&error)),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Unusable { message, help } => {
                Self::Message { status: Status::Trouble, message, help }
            }
            Error::Refused(diagnostics) => Self::Refused(diagnostics),
        }
    }
}
