//! FEEL's syntax: the tree, the parser and a printer.
//!
//! Besides the standard's grammar, [`parse_program`] reads forms that start with `$`. They stand
//! for the parts of a DMN model that FEEL has no text for, so that a whole decision is one text:
//!
//! ```text
//! $type tAge = number $where([0..150]);
//! $let age = $conform(given, tAge);
//! $table("UNIQUE", [[$matches(age, < 18), "minor"], [$matches(age, >= 18), "adult"]], null, null)
//! ```

mod names;
mod parser;
mod precedence;
mod print;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

pub use names::{Scope, quote_name};
pub use parser::{SyntaxError, parse_expression, parse_program, parse_type, parse_unary_tests};
pub use precedence::Precedence;
pub use print::quote_string;
pub use tree::*;
