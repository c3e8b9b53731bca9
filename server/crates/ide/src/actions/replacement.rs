//! The fixes that the importer itself suggests, such as quotes around `Gold`.

use std::ops::Range;

use tl_workspace::Build;

use super::Action;
use crate::cursor::touch;

/// Those for the importer's findings at these bytes of the original.
pub fn import_fixes(build: &Build, range: Range<usize>) -> Vec<Action<'_>> {
    let Some(original) = crate::original_of(&build.file) else { return Vec::new() };
    let fixes = original.import.findings.iter().filter_map(|finding| {
        let edit = original.replacement(finding).filter(|edit| touch(&edit.range, &range))?;
        let title = format!("Change to `{}`", finding.replacement.as_ref()?);
        Some(Action { is_preferred: true, ..Action::editing(title, edit) })
    });
    fixes.take(super::MOST_FINDINGS).collect()
}
