//! Files as the program gets them.

use std::{fmt, sync::Arc};

use tl_syntax::Document;

use crate::{Limits, ModuleCache, wording::size};

/// A file's text under its name.
#[derive(Clone, Debug)]
pub struct Source {
    /// A path or an address. Two sources are the same file if their names are equal.
    pub name: Arc<str>,
    pub document: Arc<Document>,
}

impl Source {
    pub fn new(name: impl Into<Arc<str>>, text: impl Into<Arc<str>>) -> Self {
        Self { name: name.into(), document: Arc::new(Document::parse(text)) }
    }
}

/// Finds the files that `use` names. This crate does no I/O of its own.
pub trait Loader {
    /// The file at `path`, relative to the file named `from`.
    fn load(&self, from: &str, path: &str) -> Result<Source, LoadError>;

    /// The limits of a file that it has loaded, if they are not the root's.
    fn limits(&self, _name: &str) -> Option<Limits> {
        None
    }

    /// Where the work on a file is kept for other programs.
    fn cache(&self, _name: &str) -> Option<Arc<ModuleCache>> {
        None
    }
}

/// Why a file cannot be read as TL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    Missing,
    /// It has more bytes than this.
    TooLarge(usize),
    /// Its program would take more bytes than this.
    TooHeavy(usize),

    /// The grid that starts at this line has far more rules than the limit.
    TooManyRules {
        line: usize,
        limit: usize,
    },
    Other(String),
}

impl LoadError {
    /// What to do about it, if it is a limit that was exceeded.
    pub fn limit_help(&self) -> Option<&'static str> {
        match self {
            Self::TooLarge(_) => {
                Some("split it, or raise `file-bytes` under `[limits]` in tl.toml")
            }
            Self::TooHeavy(_) => {
                Some("split it, or raise `program-bytes` under `[limits]` in tl.toml")
            }
            Self::TooManyRules { .. } => {
                Some("split it, or raise `rules` under `[limits]` in tl.toml")
            }
            Self::Missing | Self::Other(_) => None,
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("there is no such file"),
            Self::TooLarge(bytes) => write!(f, "the file is larger than {}", size(*bytes)),
            Self::TooHeavy(bytes) => {
                write!(f, "the file would take more than {} of memory", size(*bytes))
            }
            Self::TooManyRules { line, limit } => {
                write!(f, "the grid at line {line} has more than {limit} rules")
            }
            Self::Other(reason) => f.write_str(reason),
        }
    }
}

/// Sources held in memory, each used by its exact name.
impl Loader for Vec<Source> {
    fn load(&self, _from: &str, path: &str) -> Result<Source, LoadError> {
        let source = self.iter().find(|source| *source.name == *path);
        source.cloned().ok_or(LoadError::Missing)
    }
}
