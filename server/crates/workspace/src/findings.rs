//! What there is to say about one file, as its settings have it.

use std::sync::atomic::AtomicBool;

use tl_formats::import::Format;
use tl_program::{Code, FileId, Finding, ItemId, Severity, counted};

use crate::{
    Audience, Build, Cancelled, Diagnostic, Locator, Place, SourceFile, Workspace,
    baseline::Fingerprints, shell_word,
};

impl Build {
    /// The findings of the root's program text, in its order. A baseline does not hide any.
    pub fn findings(&self, cancel: &AtomicBool) -> Result<&[Finding], Cancelled> {
        if let Some(findings) = self.findings.get() {
            return Ok(findings);
        }
        let found = match self.audience {
            Audience::Command => self.analyzer.check(&self.program, cancel)?,
            Audience::Editor if self.is_excluded => Vec::new(),
            Audience::Editor => self.analyzer.findings(&self.program, cancel)?,
        };
        let graded = |finding: Finding| {
            // FEEL that has no equal in TL is an unknown value, so a finding needs a run's proof.
            let is_unproved = self.file.format == Some(Format::Dmn)
                && finding.detail.as_ref().is_some_and(|detail| detail.certain == Some(false));
            let severity = if is_unproved { Severity::Hint } else { finding.severity };
            Some(Finding { severity: self.file.severity(finding.code, severity)?, ..finding })
        };
        Ok(self.findings.get_or_init(|| found.into_iter().filter_map(graded).collect()))
    }

    /// The findings of the file and of its import, and the errors of the files that it uses.
    pub(crate) fn diagnostics(
        &self,
        with_fingerprints: bool,
        cancel: &AtomicBool,
    ) -> Result<Vec<Diagnostic>, Cancelled> {
        if self.audience == Audience::Editor && self.is_excluded {
            return Ok(Vec::new());
        }
        let (locator, mut fingerprints) = (self.locator(), Fingerprints::new(&self.program));
        let mut found = locator.import_findings(&self.file);
        found.extend(self.findings(cancel)?.iter().map(|finding| Diagnostic {
            command: replay_command(finding, &self.file),
            fingerprint: with_fingerprints.then(|| fingerprints.of_finding(finding)),
            ..locator.diagnostic(finding)
        }));
        let uses = &self.program.file(FileId::ROOT).uses;
        match self.audience {
            Audience::Command => {
                let used = &self.program.file(FileId::ROOT).sees[1..];
                found.extend(self.errors_in(used, &locator));
            }
            Audience::Editor => found
                .extend(uses.iter().filter_map(|&(item, file)| self.at_use(item, file, &locator))),
        }
        for diagnostic in
            found.iter_mut().filter(|it| with_fingerprints && it.fingerprint.is_none())
        {
            diagnostic.fingerprint = Some(Fingerprints::of_message(&diagnostic.message));
        }
        found.sort_by(Diagnostic::by_place);
        Ok(found)
    }

    fn errors_in(&self, files: &[FileId], locator: &Locator<'_>) -> Vec<Diagnostic> {
        let sources = files.iter().filter_map(|&file| locator.source_file(file));
        let mut errors = Vec::from_iter(sources.flat_map(|file| locator.import_findings(file)));
        errors.retain(|it| {
            Code::from_name(it.code).is_some_and(|it| it.severity() == Severity::Error)
        });
        let lowered = self.program.findings().filter(|finding| {
            finding.severity == Severity::Error
                && files.contains(&self.program.file_of(finding.place.location.item))
        });
        errors.extend(lowered.map(|finding| locator.diagnostic(finding)));
        errors
    }

    /// One error at a `use` for all those that it brings in.
    fn at_use(&self, item: ItemId, used: FileId, locator: &Locator<'_>) -> Option<Diagnostic> {
        const MOST_RELATED: usize = 10;
        let errors = self.errors_in(&self.program.file(used).sees, locator);
        let (first, path) = (errors.first()?, self.program.unit(item).syntax.tokens.first()?);
        let number = counted(errors.len(), "error");
        let message = format!("this file brings in {number}: {}", first.message);
        let place = |error: Diagnostic| Place { label: error.message, ..error.place };
        Some(Diagnostic {
            related: errors.into_iter().take(MOST_RELATED).map(place).collect(),
            ..locator.error(Code::BadUse.name(), item.at(path.span), message)
        })
    }
}

impl SourceFile {
    /// The severity to show for a finding that was made with `found`; `None` to leave it out.
    pub fn severity(&self, code: Code, found: Severity) -> Option<Severity> {
        self.settings.severity(code, found).filter(|_| !self.table.allowed.contains(&code))
    }
}

/// The shell command that fails as the finding says.
fn replay_command(finding: &Finding, file: &SourceFile) -> Option<String> {
    let detail = finding.detail.as_ref()?;
    let expression = shell_word(detail.replay.as_ref()?);
    let today = detail.witness.iter().flatten().find(|(name, _)| name == tl_analysis::TODAY);
    let now = today.map(|(_, day)| format!(" --now {}", day.plain_text())).unwrap_or_default();
    let options = match file.format {
        Some(Format::Tfortran) => return None,
        Some(_) => file.given.import.given(),
        None => Vec::new(),
    };
    let flag = |values: &[(&str, String)]| {
        let joined = Vec::from_iter(values.iter().map(|(_, value)| value.as_str())).join(",");
        format!(" --{} {}", values[0].0, shell_word(&joined))
    };
    let flags = String::from_iter(options.chunk_by(|a, b| a.0 == b.0).map(flag));
    let name = match file.name() {
        Workspace::STDIN => "-".into(),
        name if name.starts_with('-') => format!("./{name}"),
        name => name.into(),
    };
    Some(format!("tl run {} {expression}{flags}{now}", shell_word(&name)))
}
