//! TL items as one typed program: names, phrases and types.
//!
//! Broken code is the normal input. [`Program::build`] always gives a program, with its findings
//! beside it, and does no I/O: files come through a [`Loader`].
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod advice;
mod allowance;
pub mod any;
mod ast;
mod build;
mod builtin;
mod date;
pub mod expand;
pub mod fault;
mod finding;
mod fold;
mod head;
mod ids;
mod index;
pub mod ir;
mod limits;
mod lower;
mod module;
pub mod numbers;
mod outline;
mod parse;
mod print;
mod program;
mod scalar;
mod scope;
mod shape;
mod source;
mod suggest;
pub mod text;
mod time;
pub mod translation;
mod tuple;
mod types;
mod value;
pub mod vocabulary;
mod wording;

pub use date::Date;
pub use fault::ErrorCode;
pub use finding::{Code, Detail, Finding, Help, Mark, Severity};
pub use fold::converted;
pub use ids::{FileId, GlobalId, ItemId, LabelId, LocalId, Location, RoutineId};
pub use index::{HeadPart, Index, PhraseUse, Reference, Symbol, SymbolKind};
pub use limits::Limits;
pub use module::ModuleCache;
pub use program::{Examples, File, Program, Unit};
pub use source::{LoadError, Loader, Source};
pub use time::{DateTime, Time};
pub use tuple::{FieldName, Names, Tuple};
pub use types::Type;
pub use value::Value;
pub use wording::{clip, counted};

#[cfg(test)]
mod tests;
