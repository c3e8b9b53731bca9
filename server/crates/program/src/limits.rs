//! The limits that `tl.toml` can change.

use crate::LoadError;

/// The bounds past which work is refused with `limit-exceeded`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The size of a file; of a workbook, as unpacked.
    pub file_bytes: usize,
    /// The memory that a text is estimated to take as a program; and again, what phrases and errors
    /// add to a whole program.
    pub program_bytes: usize,
    /// The rules of one grid.
    pub rules: usize,
    /// The conditions of one grid.
    pub conditions: usize,
    /// The depth of brackets, definitions, statements and types.
    pub nesting: usize,
    /// The nodes that the phrases of one item expand to.
    pub expansion_nodes: usize,
    pub call_depth: usize,
    /// The memory that one run's values take.
    pub value_bytes: usize,
    /// The gaps that are shown for one entry of a grid. Further ones are only said to exist.
    pub gaps: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_bytes: 64 << 20,
            program_bytes: 2 << 30,
            rules: 100_000,
            conditions: 1_000,
            nesting: 256,
            expansion_nodes: 1_000_000,
            call_depth: 100_000,
            value_bytes: 1 << 30,
            gaps: 20,
        }
    }
}

impl Limits {
    /// The stack that a thread needs to work on any program within the default limits.
    pub const STACK_BYTES: usize = 256 << 20;

    /// Refuses a text whose program would be too large, before parsing takes the memory.
    pub fn admit(&self, text: &str) -> Result<(), LoadError> {
        // A grid near the limit is parsed, so that its finding is exact and the rest is checked.
        let far_too_many = self.rules.max(Self::default().rules).saturating_mul(2);
        if let Some(line) = tl_syntax::grid_of_more_rules(text, far_too_many) {
            return Err(LoadError::TooManyRules { line, limit: self.rules });
        }
        let most = self.program_bytes;
        tl_syntax::weighs_at_most(text, most).then_some(()).ok_or(LoadError::TooHeavy(most))
    }

    /// How deep an expression may be. A chain such as `a + b + c` nests without any bracket.
    pub fn tree_depth(&self) -> usize {
        self.nesting.saturating_mul(16)
    }
}
