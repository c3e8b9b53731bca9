//! Diagnostics as the workflow commands of GitHub Actions, which annotate a pull request.

use std::io::{self, Write};

use tl_program::Severity;

use super::{Diagnostic, Place, printable, repository::Repository};

pub fn write(diagnostics: &[Diagnostic], out: &mut impl Write) -> io::Result<()> {
    let repository = Repository::of_working_folder();
    for diagnostic in diagnostics {
        let level = match diagnostic.severity {
            Severity::Hint => "notice",
            severity => severity.name(),
        };
        let Place { file, start, end, cell, .. } = &diagnostic.place;
        write!(out, "::{level} file={}", property(&repository.path_of(file)))?;
        if cell.is_none() {
            write!(out, ",line={},endLine={}", start.line, end.line)?;
            // An annotation of several lines may have no columns.
            if start.line == end.line {
                write!(out, ",col={},endColumn={}", start.column, end.column)?;
            }
        }
        // The job's log shows the message alone, so that names the place too.
        let place = diagnostic.place.to_string();
        let message = format!("{}: {}", printable(&place), diagnostic.message_and_help());
        writeln!(out, ",title={}::{}", diagnostic.code, data(&message))?;
    }
    Ok(())
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
