//! Editor answers about TL files.
//!
//! Each feature is a function from a [`Program`](tl_program::Program), and mostly a byte offset in
//! its root file, to plain data. This crate knows no protocol and does no I/O. Broken code is its
//! normal input: what the typed form lacks there, it reads from the tokens.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod actions;
mod completion;
mod cursor;
mod definition;
mod domain;
mod edit;
#[cfg(test)]
mod fixture;
mod folding;
mod grid;
mod hints;
mod hover;
mod imported;
mod lens;
mod markdown;
mod model_symbols;
mod names;
mod outline;
mod place;
pub mod preview;
mod references;
mod rename;
mod scope;
mod selection;
mod semantic_tokens;
mod signature;
mod test_run;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use actions::{
    Action, findings_at, findings_in_file, fixes, fixes_of_build, import_fixes, rearrangements,
};
pub use completion::{Completion, CompletionKind, Completions, Piece, completions};
pub use definition::{Definition, Link, definition, links};
pub use edit::{FileEdit, GridId, edit_table, table_edit_of_json};
pub use folding::{Fold, folds};
pub use hints::{Hint, hints};
pub use hover::{Hover, hover};
pub use imported::{original_of, simplified_original};
pub use lens::{Lens, lenses};
pub use markdown::plain;
pub use model_symbols::{model_definition, outline_of_import};
pub use outline::{Match, Outline, outline, search};
pub use place::Place;
pub use references::{Occurrence, Workspace, highlights, references};
pub use rename::{prepare_rename, rename};
pub use selection::selections;
pub use semantic_tokens::{SemanticKind, SemanticToken, semantic_tokens};
pub use signature::{Signature, signature};
pub use test_run::{RuleCoverage, TestItem, TestStatus, rule_coverage, test_items, test_status};
