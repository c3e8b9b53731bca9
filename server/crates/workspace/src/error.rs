//! Why work on a file could not go on.

use std::{fmt, io};

use crate::Diagnostic;

#[derive(Clone, Debug)]
pub enum Error {
    /// A file cannot be read, its settings are faulty, or it is not what was asked for.
    Unusable { message: String, help: Option<String> },
    /// The file has these errors.
    Refused(Vec<Diagnostic>),
}

impl Error {
    pub(crate) fn unusable(message: impl Into<String>) -> Self {
        Self::Unusable { message: message.into(), help: None }
    }

    pub(crate) fn with_help(mut self, text: impl Into<String>) -> Self {
        if let Self::Unusable { help, .. } = &mut self {
            *help = Some(text.into());
        }
        self
    }
}

/// The message of a host's exception: a line for each of the first errors.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 10;
        match self {
            Self::Unusable { message, help: None } => f.write_str(message),
            Self::Unusable { message, help: Some(help) } => write!(f, "{message}; {help}"),
            Self::Refused(found) => {
                for (index, it) in found.iter().enumerate().take(MOST_SHOWN) {
                    let (start, severity) =
                        (if index == 0 { "" } else { "\n" }, it.severity.name());
                    write!(
                        f,
                        "{start}{}: {severity}[{}]: {}",
                        it.place,
                        it.code,
                        it.message_and_help()
                    )?;
                }
                match found.len().saturating_sub(MOST_SHOWN) {
                    0 => Ok(()),
                    more => write!(f, "\n… and {more} more"),
                }
            }
        }
    }
}

/// The system's words for an error, without its number.
pub fn cause_of(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_owned()
}
