//! The `tl` command from outside, one module a command.

mod support;

mod baseline;
mod batch;
mod check;
mod code_scanning;
mod compile;
mod completions;
mod diff;
mod examples_in_csv;
mod expand;
mod explain;
mod feel;
mod fmt;
mod graph;
mod help;
mod import;
mod language;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod masks;
#[cfg(unix)]
mod mishaps;
mod preprocess;
mod report;
mod run;
mod settings;
mod simplify;
mod tables;
mod test;
mod test_cases;
mod truth;
