//! Findings as diagnostics.

use tl_ide::Place;
use tl_program::{Code, Finding, Mark, Severity};
use tower_lsp_server::ls_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    Range,
};

use super::view::View;

pub(super) fn of_finding(view: &View<'_>, finding: &Finding) -> Diagnostic {
    let related = |mark: &Mark| {
        let location = view.places.location(&Place::of(view.program, mark.location))?;
        let message = if mark.message.is_empty() { "also here" } else { &mark.message };
        Some(DiagnosticRelatedInformation { location, message: message.into() })
    };
    let related: Vec<_> = finding.related.iter().filter_map(related).collect();
    let is_idle = matches!(
        finding.code,
        Code::DeadRule | Code::UnreachableAction | Code::UnusedLabel | Code::UnusedCondition
    );
    let message = match &finding.help {
        Some(help) => format!("{}\nhelp: {help}", finding.message),
        None => finding.message.clone(),
    };
    Diagnostic {
        range: range_of(view, finding),
        related_information: (!related.is_empty()).then_some(related),
        tags: (is_idle && view.client_support.diagnostic_tags)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..on_file(finding.code, finding.severity, message)
    }
}

/// A diagnostic about a whole file, which stands at its start.
pub(super) fn on_file(code: Code, severity: Severity, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    Diagnostic {
        severity: Some(severity),
        code: Some(NumberOrString::String(code.name().into())),
        source: Some("tl".into()),
        message,
        ..Diagnostic::default()
    }
}

/// Whether `diagnostic`, as a client gives it back, was made from `finding`.
pub(super) fn is_of(view: &View<'_>, diagnostic: &Diagnostic, finding: &Finding) -> bool {
    diagnostic.message.starts_with(&finding.message) && diagnostic.range == range_of(view, finding)
}

fn range_of(view: &View<'_>, finding: &Finding) -> Range {
    view.text.range(view.program.resolve(finding.place.location).1)
}
