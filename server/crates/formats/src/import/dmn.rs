//! DMN 1.1 to 1.5, read into a [`Model`].

mod boxed;
mod constants;
mod dialect;
mod entry;
mod folding;
mod imports;
mod inline;
mod juel;
mod notes;
mod requirements;
mod services;
mod symbols;
mod table;
mod types;

use std::rc::Rc;

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;
use tl_program::Limits;

pub(crate) use self::dialect::is_exported;
use self::entry::Mentions;
use self::imports::Exports;
pub use self::symbols::{ModelSymbol, ModelSymbolKind};
pub(crate) use self::table::{hit_policy as hit_policy_of, rule_notes};
use super::feel::Names;
use super::model::{Binding, Declaration, Model, Role, Scope};
use super::xml::{self, attribute, child, children};
use super::{ImportFinding, Neighbours, Options, Origin};
use crate::naming::{Namer, tidy_name};

type Element<'xml> = Node<'xml, 'xml>;

struct Reader<'run> {
    model: Model,
    names: Names,
    table_names: Namer,
    import_names: Namer,
    options: &'run Options,
    limits: &'run Limits,
    neighbours: &'run dyn Neighbours,
    findings: Vec<ImportFinding>,
    file: File,
    /// The models read so far, by namespace. One that is still being read has no exports.
    imported: FxHashMap<String, Option<Rc<Exports>>>,
    /// How many boxed expressions are open.
    depth: usize,
    /// The codes that the open elements allow.
    allowed: Vec<String>,
    /// What the logic that is being read has mentioned.
    mentions: Mentions,
}

/// What differs between the file that was asked for and each that it imports.
#[derive(Default)]
struct File {
    /// What stands before the names of its tables and types: the import's name and a dot.
    prefix: String,
    /// Its folder from that of the first file, with a last `/` unless it is empty.
    folder: String,
    /// The scope of the names that all of it sees.
    scope: usize,
    role: Role,
    /// Whether its cells are JUEL, as Flowable's and Activiti's are.
    is_juel: bool,
    /// The models that it imports, each with the name that it gives them.
    imports: Vec<(String, Rc<Exports>)>,
}

/// The elements that others may require, by their ids.
type Elements<'xml> = FxHashMap<&'xml str, (Element<'xml>, Binding)>;

pub(super) fn read(
    text: &str,
    options: &Options,
    limits: &Limits,
    neighbours: &dyn Neighbours,
    findings: &mut Vec<ImportFinding>,
    symbols: &mut Vec<ModelSymbol>,
) -> Result<Model, ImportFinding> {
    let blanked = without_leading_space(text);
    let document = parse(blanked.as_deref().unwrap_or(text))?;
    let root = document.root_element();
    *symbols = symbols::symbols(root);
    let model = Model {
        dialect: Some(options.dialect.unwrap_or_else(|| dialect::of(root))),
        passes_null: !options.strict_nulls && dialect::passes_null(root),
        ..Model::default()
    };
    let mut reader = Reader {
        model,
        options,
        limits,
        neighbours,
        allowed: notes::allowances(root),
        names: Names::default(),
        table_names: Namer::default(),
        import_names: Namer::default(),
        findings: Vec::new(),
        file: File::default(),
        imported: FxHashMap::from_iter([(imports::namespace(root).to_owned(), None)]),
        depth: 0,
        mentions: Mentions::default(),
    };
    reader.definitions(root);
    if reader.model.decisions.iter().all(|decision| decision.role != Role::Own) {
        reader.findings.push(ImportFinding::note(origin(root), "this model has no decisions"));
    }
    reader.check_named_outputs(root);
    folding::fold(&mut reader.model);
    constants::check(&mut reader.model, &mut reader.findings);
    findings.append(&mut reader.findings);
    Ok(reader.model)
}

fn parse(text: &str) -> Result<Document<'_>, ImportFinding> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    let namespace = root.tag_name().namespace().unwrap_or("dmn").to_lowercase();
    if kind(root) != "definitions" || !namespace.contains("dmn") {
        let message = "this is XML, but not DMN, whose root is `definitions` in DMN's namespace";
        return Err(ImportFinding::error(origin(root), message));
    }
    Ok(document)
}

/// XML allows nothing before its declaration, yet pasted files often start with a blank line.
pub(crate) fn without_leading_space(text: &str) -> Option<String> {
    let start = text.len() - text.trim_start().len();
    let end = text.find("?>").filter(|_| start > 0 && text[start..].starts_with("<?xml "))? + 2;
    Some(
        text[..end].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect::<String>()
            + &text[end..],
    )
}

impl Reader<'_> {
    /// Reads one file. Gives each of its elements with what its name stands for.
    fn definitions<'xml>(&mut self, root: Element<'xml>) -> Vec<(Element<'xml>, Binding)> {
        self.file.scope = self.model.scopes.len();
        self.model.scopes.push(Scope::default());
        self.file.is_juel = dialect::is_flowable(root);
        self.learn_names(root);
        children(root, "import").for_each(|import| self.import(import));
        self.item_definitions(root);

        let (mut elements, mut requirers) = (Vec::new(), Vec::new());
        for element in root.children() {
            let binding = match kind(element) {
                "inputData" => input(element, self.variable(element)),
                "decision" if boxed::logic_of(element).is_none() => self.left_open(element),
                "decision" | "businessKnowledgeModel" => {
                    let scope = self.scope_in(self.file.scope);
                    let index = self.element(&name(element), element, scope);
                    requirers.push((element, index, scope, std::mem::take(&mut self.mentions)));
                    Binding::Decision(index, None)
                }
                _ => continue,
            };
            elements.push((element, binding));
        }
        let mut by_id: Elements<'xml> = (elements.iter())
            .filter_map(|entry| Some((attribute(entry.0, "id")?, entry.clone())))
            .collect();
        for service in children(root, "decisionService") {
            let binding = Binding::Decision(self.service(service, &by_id), None);
            by_id.extend(attribute(service, "id").map(|id| (id, (service, binding.clone()))));
            elements.push((service, binding));
        }
        // A decision's result is seen only by those that require it.
        for (element, binding) in &elements {
            if kind(*element) != "decision" || matches!(binding, Binding::Input(_)) {
                let names = &mut self.model.scopes[self.file.scope].names;
                spellings(*element)
                    .for_each(|name| _ = names.entry(name).or_insert(binding.clone()));
            }
        }
        let by_name =
            elements.iter().flat_map(|&(it, _)| spellings(it).map(move |name| (name, it)));
        let by_name = by_name.collect();
        for (element, index, scope, mentions) in requirers {
            self.bind_requirements(element, scope, &by_id);
            self.check_requirements(element, index, &mentions, &by_id, &by_name);
        }
        elements
    }

    /// A decision without logic is made by a person, or in another system.
    fn left_open(&mut self, decision: Element<'_>) -> Binding {
        let (name, at) = (name(decision), origin(decision));
        let is_loop = decision.descendants().any(|it| kind(it) == "MultiInstanceDecisionLogic");
        self.findings.push(if is_loop {
            let message =
                format!("`{name}` is not carried over: it is Signavio's own kind of loop");
            ImportFinding::warning(at, message).with_help("its result becomes an input")
        } else {
            ImportFinding::note(at, format!("`{name}` has no logic, so its result is an input"))
        });
        Binding::Input(self.variable(decision))
    }

    /// A model marks its own outputs, so `--outputs` can only agree with it or not.
    fn check_named_outputs(&mut self, root: Element<'_>) {
        let outputs = root.descendants().filter(|element| kind(*element) == "output");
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
        const DECLARING: &[&str] = &[
            "inputData",
            "decision",
            "businessKnowledgeModel",
            "decisionService",
            "import",
            "variable",
            "itemDefinition",
            "itemComponent",
            "formalParameter",
            "output",
            "column",
        ];
        for element in root.descendants().filter(Node::is_element) {
            let own = attribute(element, "name").filter(|_| DECLARING.contains(&kind(element)));
            let id = (kind(element) == "decision").then(|| attribute(element, "id")).flatten();
            let iterator = attribute(element, "iteratorVariable");
            own.into_iter().chain(id).chain(iterator).for_each(|name| self.names.insert(name));
        }
    }

    fn scope_in(&mut self, parent: usize) -> usize {
        self.model.scopes.push(Scope { parent: Some(parent), ..Scope::default() });
        self.model.scopes.len() - 1
    }
}

/// What the name of input data or of a parameter stands for.
fn input(element: Element<'_>, declaration: Declaration) -> Binding {
    match dialect::exported(element, "name") {
        Some(name) => Binding::RenamedInput(tidy_name(name), declaration),
        None => Binding::Input(declaration),
    }
}

fn kind(element: Element<'_>) -> &str {
    element.tag_name().name()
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
    label(element, &["name", "id"]).unwrap_or_else(|| kind(element).to_owned())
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
