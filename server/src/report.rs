//! The forms in which diagnostics are printed.

pub mod github;
pub mod json;
mod repository;
pub mod sarif;
mod text;

pub use text::Text;
pub use tl_program::counted;
pub use tl_workspace::{Diagnostic, Locator, Place, printable, shell_word};

use crate::output;

/// Prints diagnostics on standard error.
pub fn print(diagnostics: &[Diagnostic]) {
    let text = Text::new(output::messages_are_coloured());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        output::message(format_args!("{gap}{}", text.diagnostic(diagnostic)));
    }
}

/// Prints an error that has no place on standard error.
pub fn print_error(message: &str, help: Option<&str>) {
    output::message(Text::new(output::messages_are_coloured()).error(message, help));
}
