//! The `tl` command: the only place with I/O.
//!
//! Internal to the binary and the Python wheel: not offered as a library, and free to change.

mod cli;
mod clock;
mod disk;
mod failure;
mod input;
mod lsp;
mod output;
mod report;
mod running;
mod threads;

use std::ffi::OsString;

pub use clock::now;
pub use input::files;
pub use threads::with_most_stack;

/// Runs a command line, which starts with the program's name, and gives its exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    threads::tune_allocator(arguments.get(1).is_some_and(|command| command == "lsp"));
    threads::on_large_stack(|| cli::run(&arguments)).unwrap_or_else(failure::Failure::report) as u8
}
