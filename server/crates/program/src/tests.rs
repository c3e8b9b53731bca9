//! What only this crate can show. `tests/language` has the language's own tests, as TL programs.

mod advice;
mod fixes;
mod index;
mod limits;
mod rebuild;
mod uses;

use crate::{Code, Program};

fn codes(program: &Program) -> Vec<Code> {
    program.findings().map(|finding| finding.code).collect()
}
