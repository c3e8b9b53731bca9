//! Finds the names that are defined twice.

use tl_syntax::DefinitionKind;

use crate::{
    Code, File, FileId, Finding,
    scope::{Meaning, Scope},
};

/// The names that one file sees twice. Each is reported in that file, at the name or at the `use`.
pub(super) fn findings(files: &[File], scope: &Scope<'_>) -> Vec<Finding> {
    let is_class = |meaning: &Meaning| match meaning {
        Meaning::Type(_) => Some(true),
        Meaning::Routine(_) | Meaning::Global(_) | Meaning::Constant(_) => Some(false),
        Meaning::Definition(id) => match scope.head(*id) {
            head if head.kind == DefinitionKind::Phrase => head.is_name().then_some(false),
            head => (head.kind == DefinitionKind::Class).then_some(true),
        },
    };
    let file_of = |meaning: Meaning| scope.item(meaning.item()).file;
    let mut findings = Vec::new();
    for (name, meanings) in scope.repeated() {
        for (file, id) in files.iter().zip((0..).map(FileId)) {
            let mut firsts = [None; 2];
            let mut seen: Vec<_> =
                meanings.iter().filter(|&&meaning| file.sees.contains(&file_of(meaning))).collect();
            seen.sort_by_key(|&&meaning| file_of(meaning) == id);
            for (&second, is_class) in
                seen.into_iter().filter_map(|meaning| Some((meaning, is_class(meaning)?)))
            {
                let first = *firsts[usize::from(is_class)].get_or_insert(second);
                let brings =
                    |used: FileId, meaning| files[used.0 as usize].sees.contains(&file_of(meaning));
                let is_theirs =
                    file.uses.iter().any(|&(_, used)| brings(used, first) && brings(used, second));
                let by_use = file
                    .uses
                    .iter()
                    .find(|&&(_, used)| brings(used, second))
                    .map(|&(item, _)| item.at(scope.item(item).syntax.span));
                if first != second && !is_theirs && (file_of(second) == id || by_use.is_some()) {
                    let place =
                        by_use.filter(|_| file_of(second) != id).unwrap_or(scope.location(second));
                    let finding = Finding::new(
                        Code::DuplicateName,
                        place,
                        format!("the name `{name}` is defined twice"),
                    );
                    findings.push(
                        finding
                            .with_related(scope.location(first), "it is first defined here")
                            .with_help("rename one of the two"),
                    );
                }
            }
        }
    }
    findings
}
