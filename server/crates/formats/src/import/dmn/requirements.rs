//! The arrows of the diagram: what they let a decision read, and whether they fit its logic.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::Code;

use super::entry::Mentions;
use super::{Element, Elements, Reader, kind, label, name, origin, spellings};
use crate::import::ImportFinding;
use crate::import::model::{Binding, Logic, allowed_codes};
use crate::import::xml::{attribute, children};

/// The `requiredDecision`, `requiredInput` and `requiredKnowledge` of an element.
pub(super) fn requirements(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let arrows = element
        .children()
        .filter(|child| matches!(kind(*child), "informationRequirement" | "knowledgeRequirement"));
    arrows.flat_map(|arrow| arrow.children()).filter(|child| kind(*child).starts_with("required"))
}

/// The namespace and the id that an element refers to.
pub(super) fn address(reference: Element<'_>) -> (&str, &str) {
    let address = attribute(reference, "href").unwrap_or_default().trim();
    address.rsplit_once('#').unwrap_or(("", address))
}

impl Reader<'_> {
    /// A required decision is read by its name, its id, or the name of an output.
    pub(super) fn bind_requirements(
        &mut self,
        element: Element<'_>,
        scope: usize,
        all: &Elements<'_>,
    ) {
        for requirement in requirements(element).filter(|it| kind(*it) == "requiredDecision") {
            if self.imported_name(requirement).is_some() {
                continue;
            }
            let (namespace, id) = address(requirement);
            let mut imports = children(element.document().root_element(), "import");
            // An import that is not found has a warning of its own.
            let is_lost = !self.imported.get(namespace).is_some_and(Option::is_some);
            if !namespace.is_empty()
                && is_lost
                && imports.any(|it| super::imports::namespace(it) == namespace)
            {
                continue;
            }
            let Some((required, binding)) = all.get(id) else {
                let message = format!("the required decision `{id}` is not in this file");
                let help = "what is read of it becomes an input";
                self.findings
                    .push(ImportFinding::warning(origin(requirement), message).with_help(help));
                continue;
            };
            let parts = self.output_keys(binding);
            // An input that the decision requires itself comes before another decision's output.
            let everywhere = &self.model.scopes[self.file.scope].names;
            let parts: Vec<_> = (parts.into_iter().enumerate())
                .filter(|(_, key)| !matches!(everywhere.get(key), Some(Binding::Input(_))))
                .collect();
            let names = &mut self.model.scopes[scope].names;
            if let Binding::Decision(index, _) = *binding {
                for (part, key) in parts {
                    names.entry(key).or_insert(Binding::Decision(index, Some(part)));
                }
                names.entry(id.to_owned()).or_insert(binding.clone());
            }
            names.extend(spellings(*required).map(|name| (name, binding.clone())));
        }
    }

    fn output_keys(&self, binding: &Binding) -> Vec<String> {
        match binding {
            Binding::Decision(index, _)
                if let Logic::Table(table) = &self.model.decisions[*index].logic =>
            {
                table.outputs.iter().map(|output| output.key.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The name here of the imported element that a requirement refers to.
    fn imported_name(&self, requirement: Element<'_>) -> Option<String> {
        let (namespace, id) = address(requirement);
        let (import, exports) = self.file.imports.iter().find(|it| it.1.namespace == namespace)?;
        Some(super::imports::qualified(import, exports.names_by_id.get(id)?))
    }

    /// Compares what an element requires with what its logic reads.
    pub(super) fn check_requirements(
        &mut self,
        element: Element<'_>,
        index: usize,
        mentions: &Mentions,
        all: &Elements<'_>,
        by_name: &FxHashMap<String, Element<'_>>,
    ) {
        let is_camunda = self.model.is_camunda();
        let own = name(element);
        let prefixes = |path: &[String]| {
            let whole = path.join(".");
            let ends = whole.match_indices('.').map(|(at, _)| at).chain([whole.len()]);
            ends.map(|end| whole[..end].to_owned()).collect::<Vec<_>>()
        };
        let read: FxHashSet<_> =
            mentions.names.iter().flat_map(|it| prefixes(&it.0.path)).collect();
        let mut known: FxHashSet<_> = inner_names(element).chain(spellings(element)).collect();
        let mut findings = Vec::new();
        for requirement in requirements(element) {
            let id = address(requirement).1;
            let names: Vec<_> = match (self.imported_name(requirement), all.get(id)) {
                (Some(name), _) => vec![name],
                (_, Some((required, binding))) => {
                    let other_names = self.output_keys(binding).into_iter().chain([id.to_owned()]);
                    spellings(*required).chain(other_names).collect()
                }
                _ => continue,
            };
            // Camunda's input data is only a drawing: its engines pass every variable.
            let is_drawing = is_camunda && kind(requirement) == "requiredInput";
            if !(is_drawing || mentions.is_partial || names.iter().any(|it| read.contains(it))) {
                let message = format!("`{own}` requires `{}`, but never reads it", names[0]);
                let finding =
                    ImportFinding::new(Code::UnusedRequirement, origin(requirement), message);
                findings.push(finding.with_help("read it, or remove the requirement"));
            }
            known.extend(names);
        }
        for (mention, at) in mentions.names.iter().filter(|it| !it.0.in_filter && !is_camunda) {
            let names = prefixes(&mention.path);
            let everywhere = &self.model.scopes[self.file.scope].names;
            let exists = |it: &&String| by_name.contains_key(*it) || everywhere.contains_key(*it);
            let Some(missing) = names.iter().find(exists) else { continue };
            let is_value = |it: &Element<'_>| matches!(kind(*it), "inputData" | "decision");
            let is_function = mention.is_called
                && tl_feel::is_builtin(missing)
                && by_name.get(missing).is_some_and(is_value);
            if is_function || names.iter().any(|name| known.contains(name)) {
                continue;
            }
            let message = format!("`{own}` reads `{missing}`, but does not require it");
            let help = match kind(element) {
                "decision" => {
                    "draw the arrow: without it, a standard engine gives `null` or an error"
                }
                _ => {
                    "a knowledge model sees only its parameters and the knowledge that it requires"
                }
            };
            findings.push(
                ImportFinding::new(Code::MissingRequirement, at.clone(), message).with_help(help),
            );
            known.insert(missing.clone());
        }
        let decision = &self.model.decisions[index];
        let allowed: Vec<_> = decision.comments.iter().flat_map(|it| allowed_codes(it)).collect();
        findings.retain(|finding| !allowed.contains(&finding.code.name()));
        self.findings.extend(findings.into_iter().map(|finding| finding.in_table(&decision.name)));
    }
}

/// The names that the logic of an element defines for itself.
fn inner_names(element: Element<'_>) -> impl Iterator<Item = String> {
    element.descendants().filter_map(|inner| match kind(inner) {
        "variable" | "formalParameter" => label(inner, &["name"]),
        "for" | "some" | "every" => label(inner, &["iteratorVariable"]),
        _ => None,
    })
}
