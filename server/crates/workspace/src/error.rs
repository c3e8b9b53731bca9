//! Why work on a file could not go on.

use std::io;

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

/// The system's words for an error, without its number.
pub fn cause_of(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or(&text).to_owned()
}
