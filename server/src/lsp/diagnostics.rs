//! The workspace's diagnostics as the protocol's.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use tl_program::{Code, Finding, Severity};
use tl_workspace::{
    self as workspace, Build, Cancelled, CheckOptions, Error, Inputs, Place, ReadOptions,
};
use tower_lsp_server::ls_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString,
};

use super::{address, places::Places, prelude, snapshot::Snapshot, view::View, worker::Cancel};

/// What came of checking one file.
#[derive(Default)]
pub(super) struct Checked {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Those at a line of a `tl.toml`, with its name.
    pub(super) in_settings: Vec<(Arc<str>, Diagnostic)>,
    pub(super) used_tables: Vec<PathBuf>,
    pub(super) inputs: Inputs,
    /// Held so that the next check need not wait for this one's program to be freed.
    pub(super) build: Option<Arc<Build>>,
    holds_rules: bool,
}

impl Checked {
    pub(super) fn of(snapshot: &Snapshot, name: &str, cancel: &Cancel) -> Result<Self, Cancelled> {
        cancel.check()?;
        let (checked, inputs) = snapshot.workspace().tracking(|workspace| {
            let path = Path::new(name);
            // Even a file without rules is looked at again when it changes.
            let _ = workspace.files().revision(path);
            let holds_rules = snapshot.holds_rules(workspace, name);
            let mut checked = Self { holds_rules, ..Self::default() };
            if holds_rules && !prelude::is_copy(name) {
                let report = workspace.check_file(path, &CheckOptions::default(), cancel.flag())?;
                checked.build = workspace.build(path, &ReadOptions::default()).ok();
                checked.used_tables = report.used_tables;
                checked.diagnostics.extend(report.failure.and_then(of_failure));
                // The files that an old version used are not at hand, nor is what they define.
                let lacks_files = address::is_copy(name)
                    && report.diagnostics.iter().any(|it| it.code == Code::BadUse.name());
                if !lacks_files {
                    checked.add(snapshot, name, report.diagnostics);
                }
            }
            Ok(checked)
        });
        Ok(Self { inputs, ..checked? })
    }

    /// A file that could not be checked, and need not be tried again until these change.
    pub(super) fn failed(message: String, inputs: Inputs) -> Self {
        let diagnostics = vec![plain(Code::AnalysisIncomplete.name(), Severity::Warning, message)];
        Self { diagnostics, inputs, holds_rules: true, ..Self::default() }
    }

    pub(super) fn is_current(&self, snapshot: &Snapshot, name: &str) -> bool {
        let workspace = snapshot.workspace();
        workspace.is_unchanged(&self.inputs)
            && self.holds_rules == snapshot.holds_rules(&workspace, name)
    }

    fn add(&mut self, snapshot: &Snapshot, name: &str, found: Vec<workspace::Diagnostic>) {
        let (places, has_tags) = (Places::new(snapshot), snapshot.client_support.diagnostic_tags);
        for mut found in found {
            if *found.place.file != *name {
                self.in_settings
                    .push((found.place.file.clone(), convert(&places, has_tags, &found)));
                // The settings may not be in view, so the file shows it too.
                let Some(own) = found.related.first_mut() else { continue };
                found.place.label = "the option is set here".into();
                std::mem::swap(&mut found.place, own);
            }
            self.diagnostics.push(convert(&places, has_tags, &found));
        }
    }
}

pub(super) fn of_finding(view: &View<'_>, finding: &Finding) -> Diagnostic {
    convert(&view.places, view.client_support.diagnostic_tags, &view.locator.diagnostic(finding))
}

/// Whether `diagnostic`, as a client gives it back, was made from `finding`.
pub(super) fn is_of(view: &View<'_>, diagnostic: &Diagnostic, finding: &Finding) -> bool {
    diagnostic.message.starts_with(&finding.message)
        && diagnostic.range == view.range_of(view.program.resolve(finding.place.location).1)
}

pub(super) fn convert(
    places: &Places<'_>,
    has_tags: bool,
    found: &workspace::Diagnostic,
) -> Diagnostic {
    let location = |place: &Place| {
        let file = places.named(&place.file, None)?;
        Some(Location::new(file.uri, file.text.range(place.bytes.clone())))
    };
    let related = |place: &Place| {
        let label = if place.label.is_empty() { "also here" } else { &place.label };
        Some(DiagnosticRelatedInformation {
            location: location(place)?,
            message: after_cell(place, label),
        })
    };
    let related = Vec::from_iter(found.related.iter().filter_map(related));
    let is_idle = matches!(
        Code::from_name(found.code),
        Some(Code::DeadRule | Code::UnreachableAction | Code::UnusedLabel | Code::UnusedCondition)
    );
    let message = after_cell(&found.place, &with_help(&found.message, found.help.as_deref()));
    Diagnostic {
        range: location(&found.place).map(|location| location.range).unwrap_or_default(),
        related_information: (!related.is_empty()).then_some(related),
        tags: (is_idle && has_tags).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..plain(found.code, found.severity, message)
    }
}

fn of_failure(failure: Error) -> Option<Diagnostic> {
    let Error::Unusable { message, help } = failure else { return None };
    Some(plain(Code::ImportError.name(), Severity::Error, with_help(&message, help.as_deref())))
}

/// A workbook has no lines, so a message about it starts with the sheet and the cell.
fn after_cell(place: &Place, message: &str) -> String {
    place.cell.as_ref().map_or_else(|| message.into(), |cell| format!("{cell}: {message}"))
}

fn with_help(message: &str, help: Option<&str>) -> String {
    help.map_or_else(|| message.into(), |help| format!("{message}\nhelp: {help}"))
}

/// It stands at the start of its file.
fn plain(code: &str, severity: Severity, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    Diagnostic {
        severity: Some(severity),
        code: Some(NumberOrString::String(code.into())),
        source: Some("tl".into()),
        message,
        ..Diagnostic::default()
    }
}
