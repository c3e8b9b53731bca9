//! Finds the names that are defined twice.

use rustc_hash::FxHashSet;
use tl_syntax::DefinitionKind;

use super::Use;
use crate::{
    Code, Finding,
    scope::{Meaning, Namespace, Scope},
};

/// The names that the file sees twice. Each is reported at the name, or at the `use` that brings it.
pub(super) fn findings(own: &Namespace, uses: &[Use], scope: &Scope<'_>) -> Vec<Finding> {
    let is_class = |meaning: &Meaning| match meaning {
        Meaning::Type(_) => Some(true),
        Meaning::Routine(_) | Meaning::Global(_) | Meaning::Constant(_) => Some(false),
        Meaning::Definition(id) => match scope.head(*id) {
            head if head.kind == DefinitionKind::Phrase => head.is_name().then_some(false),
            head => (head.kind == DefinitionKind::Class).then_some(true),
        },
    };
    let uses = Vec::from_iter(
        uses.iter().filter_map(|it| Some((own.order[it.item], it.module.as_ref().ok()?))),
    );
    let mut findings = Vec::new();
    for name in suspects(own, uses.len() > 1) {
        let namespaces = own.visible().skip(1).chain([own]);
        let meanings = namespaces.filter_map(|it| it.meanings.get(name)).flatten();
        let mut firsts = [None; 2];
        for (&second, is_class) in meanings.filter_map(|it| Some((it, is_class(it)?))) {
            let first = *firsts[usize::from(is_class)].get_or_insert(second);
            let mut bringers = uses.iter().filter(|(_, used)| used.sees(second.item()));
            // A used file that sees both reports them itself.
            if first == second || bringers.clone().any(|(_, used)| used.sees(first.item())) {
                continue;
            }
            let by_use = bringers.next().map(|&(item, _)| item.at(scope.item(item).syntax.span));
            let own_name = (second.item().module == own.key).then(|| scope.location(second));
            findings.extend(own_name.or(by_use).map(|place| {
                Finding::new(
                    Code::DuplicateName,
                    place,
                    format!("the name `{name}` is defined twice"),
                )
                .with_related(scope.location(first), "it is first defined here")
                .with_help("rename one of the two")
            }));
        }
    }
    findings
}

/// The names that may be seen twice. Of two files that clash, one is not the largest, so the names
/// of a large library are never listed.
fn suspects(own: &Namespace, joins_files: bool) -> FxHashSet<&str> {
    let largest = own.visible().skip(1).max_by_key(|it| it.meanings.len()).map(|it| it.key);
    let listed =
        own.visible().filter(|it| it.key == own.key || joins_files && Some(it.key) != largest);
    let is_repeated = |name: &&str| {
        own.visible().filter_map(|it| it.meanings.get(*name)).flatten().nth(1).is_some()
    };
    listed.flat_map(|it| it.meanings.keys()).map(|name| &**name).filter(is_repeated).collect()
}
