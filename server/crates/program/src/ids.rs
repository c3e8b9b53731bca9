//! The numbers by which the parts of a program name each other.

use tl_syntax::Span;

/// An index into [`Program::files`](crate::Program::files).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// Names an item for as long as later builds of the program reuse its [`Unit`](crate::Unit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId {
    /// The key of its file, which is the same in every program that has the file.
    pub(crate) module: u32,
    pub(crate) index: u32,
}

/// An index into the routines of an item's unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId {
    pub item: ItemId,
    pub index: u32,
}

/// An index into the globals of an item's unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId {
    pub item: ItemId,
    pub index: u32,
}

/// An index into a routine's locals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// An index into a routine's labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId(pub u32);

/// A stretch of an item's text. [`Program::resolve`](crate::Program::resolve) finds it in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub item: ItemId,
    pub span: Span,
}

impl FileId {
    /// The file that the program was built from.
    pub const ROOT: Self = Self(0);
}

impl ItemId {
    pub fn at(self, span: Span) -> Location {
        Location { item: self, span }
    }
}
