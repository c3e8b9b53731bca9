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
    let is_server = arguments.get(1).is_some_and(|command| command == "lsp");
    threads::tune_allocator(is_server);
    let run = || {
        if !is_server {
            threads::prefer_huge_pages();
        }
        cli::run(&arguments)
    };
    threads::on_large_stack(run).unwrap_or_else(failure::Failure::report) as u8
}
