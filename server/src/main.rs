//! The binary. The command itself is in `lib.rs`, where the Python wheel reaches it too.

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    tl_tables::main(env::args_os().collect()).into()
}
