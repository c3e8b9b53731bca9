//! Diagnostics for programs.

use std::io::{self, Write};

use super::Diagnostic;

/// One object, with one finding a line.
pub fn write(diagnostics: &[Diagnostic], out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"{\"findings\": [")?;
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, diagnostic)?;
    }
    out.write_all(if diagnostics.is_empty() { b"]}\n" } else { b"\n]}\n" })
}
