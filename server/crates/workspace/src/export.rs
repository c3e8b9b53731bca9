//! A file's tables in another format. What is written is read again and compared with the
//! original, so that no export changes what a table decides.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use tl_analysis::diff::{Change, Difference, Observation, Verdict, compare};
pub use tl_formats::export::Target;
use tl_formats::export::{Adapter, Method, Refusal, Remark, Request, adapters, export};
use tl_formats::import::{Options, import_with};
use tl_program::{Code, Finding, Location, Program, Severity, Source};

use crate::source_file::NeighbouringFiles;
use crate::{Build, Diagnostic, Error, Workspace};

pub struct Export {
    pub bytes: Vec<u8>,
    /// Where the copy fails in another way than the original, or is not proved to decide alike.
    pub warnings: Vec<Diagnostic>,
}

impl Workspace {
    /// With `shows_findings`, a workbook has those of `tl check` at their cells.
    pub fn export(
        &self,
        build: &Build,
        target: Target,
        shows_findings: bool,
    ) -> Result<Export, Error> {
        let findings = if shows_findings {
            build.findings(&AtomicBool::new(false)).unwrap_or_default()
        } else {
            &[]
        };
        let remarks: Vec<_> = findings.iter().flat_map(remarks).collect();
        let file = &build.file;
        let name = Path::new(file.name()).file_stem().unwrap_or_default().to_string_lossy();
        let request = Request {
            program: &build.program,
            import: file.import.as_ref(),
            format: file.format,
            method: Method::Translated,
            target,
            name: &name,
            remarks: &remarks,
        };
        let (mut unproved, mut refusal) = (None, None);
        for method in request.methods() {
            match build.verified(&Request { method, ..request }, self) {
                Ok(Some(export)) if export.warnings.is_empty() => return Ok(export),
                Ok(export) => unproved = unproved.or(export),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        let no_table = || Error::unusable(format!("`{}` has no table to export", file.name()));
        unproved.ok_or_else(|| refusal.unwrap_or_else(no_table))
    }
}

impl Build {
    /// `None` if the method finds nothing to write.
    fn verified(
        &self,
        request: &Request<'_>,
        workspace: &Workspace,
    ) -> Result<Option<Export>, Error> {
        let (locator, noun) = (self.locator(), request.target.noun());
        let refused = |Refusal { table, location, what }| {
            locator.error(
                "",
                location,
                format!("`{table}` cannot be exported: {noun} cannot hold {what}"),
            )
        };
        let bytes = export(request)
            .map_err(|refusals| Error::Refused(refusals.into_iter().map(refused).collect()))?;
        let Some(bytes) = bytes else { return Ok(None) };

        let (limits, format) = (self.program.limits(), request.target.format());
        let mut options = Options::default();
        if request.method == Method::AsWritten {
            options.dialect = self.file.options.dialect;
            options.strict_nulls = self.file.options.strict_nulls;
        }
        let neighbours =
            NeighbouringFiles { workspace, file: &self.file.path, settings: &self.file.settings };
        let copy = import_with(format, request.name, &bytes, &options, limits, &neighbours);
        if request.method == Method::AsWritten
            && copy.text == self.file.text()
            && !copy.has_errors()
        {
            return Ok(Some(Export { bytes, warnings: Vec::new() }));
        }
        let adapters =
            if request.method == Method::AsWritten { Vec::new() } else { adapters(&self.program) };
        let text = copy.text.clone() + &String::from_iter(adapters.iter().map(|it| &*it.of_copy));
        let program = Program::build(Source::new("export.tl", text), &Vec::new(), limits, None);
        let is_lost = |code: Code| code.severity() == Severity::Error || code == Code::NotImported;
        let lost = copy.findings.iter().find(|it| is_lost(it.code)).map(|it| &it.message);
        let broken =
            program.findings().find(|it| it.severity == Severity::Error).map(|it| &it.message);
        if let Some(cause) = lost.or(broken) {
            let message = format!(
                "`{}` cannot be exported: as {noun}, it would not be read back whole ({cause})",
                self.file.name()
            );
            return Err(Error::Refused(vec![Diagnostic::on_file(
                Code::ImportError,
                self.file.name(),
                message,
            )]));
        }
        let adapted = (!adapters.is_empty()).then(|| {
            let added = String::from_iter(adapters.iter().map(|it| &*it.of_original));
            let source = Source::new(self.file.name(), self.file.text().to_owned() + &added);
            workspace.program_with(&self.file, source)
        });
        let judged = compare(adapted.as_ref().unwrap_or(&self.program), &program)
            .into_iter()
            .filter_map(|change| self.judge(by_adapter(change, &adapters)?, noun));
        let (errors, warnings): (Vec<_>, Vec<_>) =
            judged.partition(|it| it.severity == Severity::Error);
        if errors.is_empty() {
            Ok(Some(Export { bytes, warnings }))
        } else {
            Err(Error::Refused(errors))
        }
    }

    fn judge(&self, Change { name, verdict, .. }: Change, noun: &str) -> Option<Diagnostic> {
        let (severity, message) = match verdict {
            // A table of a used file is added, and a phrase is expanded where it is used.
            Verdict::Alike { .. } | Verdict::Added | Verdict::Removed => return None,
            Verdict::Unknown(why) => (
                Severity::Warning,
                format!("`{name}` is not proved to decide alike as {noun}: {why}"),
            ),
            Verdict::Differs(difference) => {
                let Difference { old, new, .. } = &*difference;
                let contrast =
                    format!("{} {}, but as {noun} it {}", old.call, outcome(old), outcome(new));
                match old.result {
                    Ok(_) => (Severity::Error, format!("`{name}` cannot be exported: {contrast}")),
                    Err(_) => (
                        Severity::Warning,
                        format!("`{name}` is not proved to decide alike: {contrast}"),
                    ),
                }
            }
        };
        let diagnostic = match self.program.routine_named(&name) {
            Some(id) => self.locator().error(
                "",
                Location { item: id.item, span: self.program.routine(id).span },
                message,
            ),
            None => Diagnostic {
                code: "",
                ..Diagnostic::on_file(Code::ImportError, self.file.name(), message)
            },
        };
        Some(Diagnostic { severity, ..diagnostic })
    }
}

/// An adapter's verdict stands for that of its table, whose signature has changed.
fn by_adapter(change: Change, adapters: &[Adapter]) -> Option<Change> {
    match adapters.iter().find(|it| it.name == change.name || it.table == change.name) {
        Some(adapter) if adapter.table == change.name => None,
        Some(adapter) => Some(Change { name: adapter.table.clone(), ..change }),
        None => Some(change),
    }
}

fn outcome(run: &Observation) -> String {
    match &run.result {
        Ok(value) => format!("gives {value}"),
        Err(error) => format!("fails with `{}`", error.code.name()),
    }
}

/// One at each place of the finding.
fn remarks(finding: &Finding) -> impl Iterator<Item = Remark> {
    let help = finding.help.as_ref().map(|help| format!("\nHelp: {help}")).unwrap_or_default();
    let text = format!("{}: {}{help}", finding.code.name(), finding.message);
    let places = [&finding.place].into_iter().chain(&finding.related);
    places.map(move |mark| Remark {
        location: mark.location,
        severity: finding.severity,
        text: text.clone(),
    })
}
