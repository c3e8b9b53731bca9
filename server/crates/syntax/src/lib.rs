//! TL text as items, tokens and grids.
//!
//! Tree-sitter finds the structure; this crate flattens it into [`Item`]s. It knows no names,
//! types or phrases, and it reads every text: faults come back as [`SyntaxError`]s beside the result.
//!
//! A [`Span`] counts bytes from the start of its item, so an item that only moved is reused whole.
//!
//! Internal to the `tl` command: not offered as a library, and free to change.

mod abridge;
mod align;
mod brackets;
mod depth;
mod document;
mod editable_grid;
pub mod format;
mod grid;
mod item;
mod layout;
mod lines;
mod namer;
mod node;
mod read;
mod span;
mod symbol;
mod token;
mod weight;

pub use align::{Columns, display_width};
pub use document::{Document, PlacedItem};
pub use editable_grid::{Comments, EditableGrid, EditableRule, Section, Stub};
pub use grid::{Cell, Grid, Row, RowKind};
pub use item::{Definition, DefinitionKind, Item, ItemKind, SyntaxError, SyntaxErrorKind};
pub use layout::Layout;
pub use lines::{LineIndex, Position, line_end_of};
pub use namer::Namer;
pub use span::Span;
pub use symbol::Symbol;
pub use token::{Bracket, Token, TokenKind, is_reserved, quote_name};
pub use weight::{grid_of_more_rules, weighs_at_most};

#[cfg(test)]
mod tests;
