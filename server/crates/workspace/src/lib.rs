//! The one way in for the command line, the server and the bindings: files and settings in, plain
//! data out.
//!
//! A [`Workspace`] reaches files only through a [`FileSystem`], and keeps what it has made of them
//! for as long as they do not change:
//!
//! ```text
//! tl.toml ─▶ Settings ─▶ SourceFile ─▶ Build ─▶ Diagnostic, TestResults, Evaluation
//! a file  ───────────────▲ (as TL)     ▲ (with the files that it uses)
//! ```
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod analyzer;
mod baseline;
mod build;
mod cache;
pub mod call;
mod check;
mod comparison;
mod csv_rows;
pub mod diagnostic;
mod error;
mod evaluation;
pub mod export;
mod file_system;
mod findings;
mod memory;
mod outcome;
pub mod records;
mod search;
mod settings;
mod source_file;
pub mod testing;
#[cfg(test)]
mod tests;
mod wording;

use std::sync::Arc;

use tl_program::any::Moment;

pub use analyzer::{Analyzer, Cancelled};
pub use baseline::Baseline;
pub use build::{Build, FileLoader};
pub use cache::{Inputs, lock};
pub use check::{BaselineChoice, CheckOptions, FileReport, Report};
pub use comparison::Unreadable;
pub use csv_rows::RowWidth;
pub use diagnostic::{Diagnostic, Locator, Place};
pub use error::{Error, cause_of};
pub use evaluation::{ChosenRules, Evaluation, Failure, evaluate};
pub use file_system::{Content, Entry, EntryKind, FileSystem, Revision, Skip, tidy};
pub use memory::MemoryFiles;
pub use outcome::{Outcome, budget as editor_budget};
pub use search::{Found, Sought};
pub use settings::Settings;
pub use source_file::{ReadOptions, SourceFile};
pub use wording::{printable, shell_word};

/// Cheap to clone. Clones share their work.
#[derive(Clone)]
pub struct Workspace {
    files: Arc<dyn FileSystem>,
    audience: Audience,
    now: Option<Moment>,
    cache: Arc<cache::Cache>,
}

/// Whom the answers are for. These are all the differences between the two.
///
/// | | `Command` | `Editor` |
/// |---|---|---|
/// | an error in a used file | stands in that file | stands at the `use`, since that file may not be in view |
/// | `test` lines | are left to `tl test` | are run, on a small budget |
/// | an excluded file | is checked if it is named | has no findings |
/// | a faulty `tl.toml` | refuses every file below it | is reported, and the defaults apply |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Command,
    Editor,
}

impl Workspace {
    /// The name of standard input.
    pub const STDIN: &str = "<stdin>";

    pub fn new(files: Arc<dyn FileSystem>, audience: Audience) -> Self {
        Self { files, audience, now: None, cache: Arc::default() }
    }

    /// The same workspace with other files. Work on those that are unchanged is shared.
    pub fn with_files(&self, files: Arc<dyn FileSystem>) -> Self {
        Self { files, ..self.clone() }
    }

    /// Sets what FEEL's `now()` gives in the editor's runs. Without it, such a run fails.
    pub fn with_time(self, now: Moment) -> Self {
        Self { now: Some(now), ..self }
    }

    pub fn files(&self) -> &dyn FileSystem {
        &*self.files
    }
}
