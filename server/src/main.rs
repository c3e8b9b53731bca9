//! The `tl` command: the only place with I/O.

mod cli;
mod disk;
mod failure;
mod input;
mod lsp;
mod output;
mod report;
mod running;
mod threads;

use std::process::ExitCode;

fn main() -> ExitCode {
    threads::grow_heaps_in_large_steps();
    threads::on_large_stack(cli::run).unwrap_or_else(failure::Failure::report).into()
}
