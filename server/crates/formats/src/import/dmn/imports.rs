//! Models in other files. They are read from the files around this one, never from the network.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Element, File, Reader, label, name, origin, parse, spellings, without_leading_space};
use crate::import::model::{Base, Binding, Declaration, Role};
use crate::import::xml::{self, attribute, children};
use crate::import::{ImportFinding, Origin};
use crate::text;

const MOST_FOLDERS_UP: usize = 4;

/// What an imported model offers.
pub(super) struct Exports {
    pub namespace: String,
    /// What stands before the names of its tables and types.
    pub prefix: String,
    pub names_by_id: FxHashMap<String, String>,
    elements: Vec<(String, Binding)>,
    types: Vec<String>,
}

pub(super) fn namespace(element: Element<'_>) -> &str {
    attribute(element, "namespace").unwrap_or_default().trim()
}

/// An import without a name brings in names as they are.
pub(super) fn qualified(import: &str, name: &str) -> String {
    if import.is_empty() { name.to_owned() } else { format!("{import}.{name}") }
}

impl Reader<'_> {
    pub(super) fn import(&mut self, import: Element<'_>) {
        let own_name = label(import, &["name"]).unwrap_or_default();
        let shown = label(import, &["name", "locationURI", "namespace"]).unwrap_or_default();
        let exports = match self.exports(import, &shown) {
            Ok(exports) => exports,
            Err(finding) => return self.findings.push(finding),
        };
        for (name, binding) in &exports.elements {
            let name = qualified(&own_name, name);
            self.model.scopes[self.file.scope].names.insert(name, binding.clone());
        }
        for name in &exports.types {
            let (alias, key) = (qualified(&own_name, name), format!("{}{name}", exports.prefix));
            self.names.insert(&alias);
            let definition = Declaration { base: Base::Named(key), ..Declaration::default() };
            self.model.types.entry(self.type_key(&alias)).or_insert(definition);
        }
        self.file.imports.push((own_name, exports));
    }

    fn exports(&mut self, import: Element<'_>, shown: &str) -> Result<Rc<Exports>, ImportFinding> {
        let refused = |why: &str, help: &str| {
            ImportFinding::warning(origin(import), format!("the import `{shown}` {why}"))
                .with_help(help)
        };
        let as_inputs = "its values become inputs here, and its types are taken from the cells";
        let language = attribute(import, "importType").unwrap_or("dmn").to_lowercase();
        if !language.contains("dmn") {
            return Err(refused("is no DMN model", as_inputs));
        }
        match self.imported.get(namespace(import)) {
            Some(Some(exports)) => return Ok(exports.clone()),
            Some(None) => {
                let help = "move what both need to a third model";
                return Err(refused("leads back to the model that imports it", help));
            }
            None if self.imported.values().filter(|it| it.is_none()).count()
                > self.limits.nesting =>
            {
                return Err(refused("is nested too deeply", as_inputs));
            }
            None => {}
        }
        let Some((path, text)) = self.find(import) else {
            let help = format!(
                "put the model whose namespace is `{}` in this workspace; until then, {as_inputs}",
                namespace(import)
            );
            return Err(refused("is not found", &help));
        };
        let document = parse(&text).map_err(|fault| {
            refused(&format!("cannot be read: in `{path}`, {}", fault.message), as_inputs)
        })?;
        let place = match &self.file.role {
            Role::Imported(outermost) => outermost.clone(),
            _ => origin(import),
        };
        Ok(self.read_imported(document.root_element(), namespace(import), &path, shown, place))
    }

    fn read_imported(
        &mut self,
        root: Element<'_>,
        namespace: &str,
        path: &str,
        shown: &str,
        place: Origin,
    ) -> Rc<Exports> {
        let prefix = format!("{}.", self.import_names.fresh(shown));
        let folder = path[..path.rfind('/').map_or(0, |slash| slash + 1)].to_owned();
        let file = File { prefix, folder, role: Role::Imported(place), ..File::default() };
        self.imported.insert(namespace.to_owned(), None);
        let (outer, findings) = (std::mem::replace(&mut self.file, file), self.findings.len());
        let elements = self.definitions(root);
        let File { prefix, role, .. } = std::mem::replace(&mut self.file, outer);
        // The file's other findings are reported when it is checked itself.
        let mut inner = self.findings.split_off(findings);
        inner.retain(|finding| finding.message.starts_with("the import `"));
        if let Role::Imported(place) = role {
            let moved = inner.into_iter().map(|it| ImportFinding { origin: place.clone(), ..it });
            self.findings.extend(moved);
        }

        let exported = |element, binding: &Binding| match binding {
            Binding::Input(declaration) => {
                Binding::RenamedInput(name(element), declaration.clone())
            }
            other => other.clone(),
        };
        let exports = Rc::new(Exports {
            namespace: namespace.to_owned(),
            prefix,
            names_by_id: (elements.iter())
                .filter_map(|&(it, _)| Some((attribute(it, "id")?.to_owned(), name(it))))
                .collect(),
            elements: (elements.iter())
                .flat_map(|(it, binding)| spellings(*it).map(|name| (name, exported(*it, binding))))
                .collect(),
            types: children(root, "itemDefinition").map(name).collect(),
        });
        self.imported.insert(namespace.to_owned(), Some(exports.clone()));
        exports
    }

    /// The path and the text of the model that is meant: the one at the import's location, or else
    /// the nearest with its namespace.
    fn find(&self, import: Element<'_>) -> Option<(String, String)> {
        let load = |path: String| {
            let bytes =
                self.neighbours.read(&path).filter(|it| it.len() <= self.limits.file_bytes)?;
            let text = text::decode_declared(&bytes, xml::declared_encoding(&bytes)).ok()?.text;
            Some((path, without_leading_space(&text).unwrap_or(text)))
        };
        let wanted = namespace(import);
        let is_wanted = |(_, text): &(String, String)| {
            let has_namespace =
                |it: roxmltree::Document<'_>| namespace(it.root_element()) == wanted;
            (wanted.contains('&') || text.contains(wanted)) && parse(text).is_ok_and(has_namespace)
        };
        let location = attribute(import, "locationURI").and_then(relative_path);
        let located =
            location.as_ref().and_then(|path| load(format!("{}{path}", self.file.folder)));
        // Engines find a model by its namespace, so a location goes stale unseen when a file moves.
        let moved = location.iter().filter(|path| path.starts_with("../")).flat_map(|path| {
            let files =
                [path.trim_start_matches("../").to_owned(), format!("{}.dmn", name(import))];
            (1..=MOST_FOLDERS_UP).flat_map(move |up| {
                files.clone().map(|file| format!("{}{}{file}", self.file.folder, "../".repeat(up)))
            })
        });
        match located {
            Some(found) if is_wanted(&found) => Some(found),
            _ => {
                let all = self.neighbours.models().into_iter().chain(moved);
                all.filter_map(load).find(is_wanted).or(located)
            }
        }
    }
}

/// The path that a location names, unless it is an address or starts at a root.
fn relative_path(location: &str) -> Option<String> {
    let path = location.trim().trim_start_matches("file:").replace('\\', "/").replace("%20", " ");
    (!path.is_empty() && !path.contains(':') && !path.starts_with('/')).then_some(path)
}
