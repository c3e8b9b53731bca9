//! Runs what `tl` prints under the compilers and interpreters that it is meant for.

#[path = "../cli/support.rs"]
#[allow(dead_code, reason = "the tests of the command line use the rest")]
mod support;

mod compile;
mod fortran;
mod releases;
mod sql;
