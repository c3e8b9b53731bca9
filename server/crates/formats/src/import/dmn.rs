//! DMN 1.1 to 1.5, read into a [`Model`].

mod boxed;
mod notes;
mod symbols;
mod table;
mod types;

use roxmltree::Node;
use rustc_hash::FxHashMap;
use tl_program::Limits;

pub use self::symbols::{ModelSymbol, ModelSymbolKind};
use super::feel::{Expr, Names, Parser, Unsupported, unsupported};
use super::model::{Binding, Entry, Logic, Model, Scope};
use super::xml::{self, PlacedText, attribute, child, children};
use super::{ImportFinding, Options, Origin};
use crate::naming::Namer;
use crate::naming::tidy_name;

type Element<'xml> = Node<'xml, 'xml>;

struct Reader<'run> {
    model: Model,
    names: Names,
    table_names: Namer,
    options: &'run Options,
    limits: &'run Limits,
    findings: &'run mut Vec<ImportFinding>,
    /// How many boxed expressions are open.
    depth: usize,
    /// The codes that the open elements allow.
    allowed: Vec<String>,
}

pub(super) fn read(
    text: &str,
    options: &Options,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
    symbols: &mut Vec<ModelSymbol>,
) -> Result<Model, ImportFinding> {
    let blanked = without_leading_space(text);
    let document = xml::parse(blanked.as_deref().unwrap_or(text))?;
    let root = document.root_element();
    let namespace = root.tag_name().namespace().unwrap_or("dmn").to_lowercase();
    if root.tag_name().name() != "definitions" || !namespace.contains("dmn") {
        let message = "this is XML, but not DMN, whose root is `definitions` in DMN's namespace";
        return Err(ImportFinding::error(origin(root), message));
    }
    *symbols = symbols::symbols(root);
    let (model, names, table_names) = Default::default();
    let allowed = notes::allowances(root);
    let mut reader =
        Reader { model, names, table_names, options, limits, findings, depth: 0, allowed };
    reader.definitions(root);
    reader.check_named_outputs(root);
    Ok(reader.model)
}

/// XML allows nothing before its declaration, yet pasted files often start with a blank line.
fn without_leading_space(text: &str) -> Option<String> {
    let start = text.len() - text.trim_start().len();
    let end = text.find("?>").filter(|_| start > 0 && text[start..].starts_with("<?xml "))? + 2;
    Some(
        text[..end].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect::<String>()
            + &text[end..],
    )
}

impl Reader<'_> {
    fn definitions(&mut self, root: Element<'_>) {
        self.learn_names(root);
        self.item_definitions(root);

        let mut everywhere = Scope::default();
        for input in children(root, "inputData") {
            let declaration = self.variable(input);
            for name in spellings(input) {
                everywhere.names.insert(name, Binding::Input(declaration.clone()));
            }
        }
        self.model.scopes.push(everywhere);

        let mut by_id = FxHashMap::default();
        let mut requirers = Vec::new();
        for element in root.children() {
            let kind = element.tag_name().name();
            if matches!(kind, "decision" | "businessKnowledgeModel") {
                let scope = self.scope_in(0);
                let index = self.decision(&name(element), element, scope);
                by_id.extend(attribute(element, "id").map(|id| (id, (index, element))));
                requirers.push((element, scope));
                if kind != "decision" {
                    let function = Binding::Decision(index, None);
                    self.model.scopes[0].names.entry(name(element)).or_insert(function);
                }
            } else if kind == "import" {
                let message = format!("the model `{}` is in another file", name(element));
                let help = "its values become inputs here, and its types are taken from the cells";
                self.findings
                    .push(ImportFinding::warning(origin(element), message).with_help(help));
            } else if kind == "decisionService" {
                let message = format!("the decision service `{}` is left out", name(element));
                let help = "its decisions are tables: call those";
                self.findings.push(ImportFinding::note(origin(element), message).with_help(help));
            }
        }
        for (element, scope) in requirers {
            self.bind_requirements(element, scope, &by_id);
        }
        if self.model.decisions.is_empty() {
            self.findings.push(ImportFinding::note(origin(root), "this model has no decisions"));
        }
    }

    /// A model marks its own outputs, so `--outputs` can only agree with it or not.
    fn check_named_outputs(&mut self, root: Element<'_>) {
        let outputs = root.descendants().filter(|element| element.tag_name().name() == "output");
        let labels = outputs.filter_map(|output| label(output, &["name", "label"]));
        let known = labels.chain(self.model.decisions.iter().map(|decision| decision.name.clone()));
        for name in &self.options.outputs {
            if !known.clone().any(|known| known.to_lowercase() == tidy_name(name).to_lowercase()) {
                let message =
                    format!("`--outputs` names `{name}`, which is no output of this model");
                let help = "the option has no effect on DMN, which marks its own outputs";
                self.findings.push(ImportFinding::warning(origin(root), message).with_help(help));
            }
        }
    }

    fn learn_names(&mut self, root: Element<'_>) {
        for element in root.descendants() {
            let kind = element.tag_name().name();
            let declares =
                matches!(kind, "inputData" | "decision" | "businessKnowledgeModel" | "variable")
                    || matches!(kind, "itemComponent" | "formalParameter" | "output");
            let id = attribute(element, "id").filter(|_| kind == "decision");
            for name in attribute(element, "name").into_iter().chain(id).filter(|_| declares) {
                self.names.insert(name);
            }
        }
    }

    /// A required decision is read by its name, its id, or the name of an output.
    fn bind_requirements(
        &mut self,
        element: Element<'_>,
        scope: usize,
        by_id: &FxHashMap<&str, (usize, Element<'_>)>,
    ) {
        let requirements = children(element, "informationRequirement");
        for requirement in requirements.flat_map(|r| children(r, "requiredDecision")) {
            let address = attribute(requirement, "href").unwrap_or_default();
            let id = address.rsplit('#').next().unwrap_or_default();
            let Some(&(index, required)) = by_id.get(id) else {
                let message = format!("the required decision `{id}` is not in this file");
                let help = "what is read of it becomes an input";
                self.findings
                    .push(ImportFinding::warning(origin(requirement), message).with_help(help));
                continue;
            };
            let Model { decisions, scopes, .. } = &mut self.model;
            let names = &mut scopes[scope].names;
            if let Logic::Table(table) = &decisions[index].logic {
                for (part, output) in table.outputs.iter().enumerate() {
                    let binding = Binding::Decision(index, Some(part));
                    names.entry(output.key.clone()).or_insert(binding);
                }
            }
            names.entry(id.to_owned()).or_insert(Binding::Decision(index, None));
            names.extend(spellings(required).map(|name| (name, Binding::Decision(index, None))));
        }
        // An input that the decision requires itself comes before another decision's output.
        let Some((everywhere, scopes)) = self.model.scopes.split_first_mut() else { return };
        scopes[scope - 1].names.retain(|name, binding| {
            !matches!(binding, Binding::Decision(_, Some(_)))
                || !matches!(everywhere.names.get(name), Some(Binding::Input(_)))
        });
    }

    fn scope_in(&mut self, parent: usize) -> usize {
        self.model.scopes.push(Scope { parent: Some(parent), ..Scope::default() });
        self.model.scopes.len() - 1
    }

    /// The `text` of an element, read by `parse` if it is in FEEL.
    fn entry<T>(
        &self,
        element: Element<'_>,
        parse: impl FnOnce(Parser<'_>) -> Result<T, Unsupported>,
    ) -> Entry<T> {
        let text = child(element, "text").map(PlacedText::of).unwrap_or_default();
        let written = &text.text[text.trimmed()];
        let code = written.strip_prefix("${").or_else(|| written.strip_prefix("#{"));
        let code = code.and_then(|code| code.strip_suffix('}')).unwrap_or(written);
        let parser = || Parser::new(code, &self.names, self.limits);
        let is_condition = element.tag_name().name() == "inputEntry";
        // A script in a condition's cell is the whole condition, and names its subject `cellInput`.
        // Elsewhere, names and constants mean the same in any language.
        let reads_as_feel = || match is_condition {
            true => matches!(code, "" | "-") || code.starts_with("cellInput"),
            false => matches!(parser().expression(), Ok(Expr::Constant(_) | Expr::Path(_))),
        };
        let inherited = || model_script(element).filter(|_| is_condition);
        let language = attribute(element, "expressionLanguage").map(str::to_lowercase);
        let read = match language.or_else(inherited) {
            Some(language)
                if !(language.contains("feel") || language.is_empty() || reads_as_feel()) =>
            {
                unsupported(format!("it is written in {language}"))
            }
            _ => parse(parser()),
        };
        let origin = text.source(text.trimmed()).map_or_else(|| origin(element), Origin::Text);
        Entry::new(origin, written, read)
    }
}

/// The script language that the whole model is written in, if it names one.
fn model_script(element: Element<'_>) -> Option<String> {
    let language =
        attribute(element.document().root_element(), "expressionLanguage")?.to_lowercase();
    let scripts = ["juel", "groovy", "javascript", "ecmascript", "python", "ruby"];
    scripts.contains(&language.as_str()).then_some(language)
}

/// The element's opening tag, up to its first attribute.
fn origin(element: Element<'_>) -> Origin {
    let range = element.range();
    let tag = &element.document().input_text()[range.clone()];
    let length = tag.find(|c: char| c.is_whitespace() || c == '>').unwrap_or(tag.len());
    Origin::Text(range.start..range.start + length)
}

/// The first of these attributes that is not blank.
fn label(element: Element<'_>, attributes: &[&str]) -> Option<String> {
    let values = attributes.iter().filter_map(|name| attribute(element, name));
    values.map(tidy_name).find(|value| !value.is_empty())
}

fn name(element: Element<'_>) -> String {
    label(element, &["name", "id"]).unwrap_or_else(|| element.tag_name().name().to_owned())
}

/// An element's name, and its variable's, which ought to be the same.
fn spellings(element: Element<'_>) -> impl Iterator<Item = String> {
    let variable = child(element, "variable").and_then(|variable| label(variable, &["name"]));
    variable.into_iter().chain([name(element)])
}

/// Where an element is named, or else its tag.
fn name_origin(element: Element<'_>) -> Origin {
    let named = child(element, "variable").filter(|_| attribute(element, "name").is_none());
    let range = xml::attribute_range(named.unwrap_or(element), "name");
    range.filter(|range| !range.is_empty()).map_or_else(|| origin(element), Origin::Text)
}
