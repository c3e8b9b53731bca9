//! What the readers of DMN and of spreadsheets both produce: decisions in DMN's terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tl_program::Type;

use super::feel::{Expr, Test, Unsupported, unsupported};
use super::{HitPolicy, Origin};

#[derive(Default)]
pub(super) struct Model {
    /// A decision comes after those nested in it.
    pub decisions: Vec<Decision>,
    pub scopes: Vec<Scope>,
    pub types: FxHashMap<String, Declaration>,
    /// The names in TL of the decisions whose own would hide a function.
    pub renamed: FxHashMap<usize, String>,
    /// Where decisions are named, if that is not at their origin.
    pub name_origins: FxHashMap<usize, Origin>,
}

pub(super) struct Decision {
    pub name: String,
    pub origin: Origin,
    /// A `tl: allow(…)` among them silences the decision, as one among a rule's notes does the rule.
    pub comments: Vec<String>,
    pub scope: Option<usize>,
    /// The parameters of a function. Any other name that it reads is passed by name.
    pub parameters: Vec<String>,
    pub result: Declaration,
    pub logic: Logic,
}

pub(super) enum Logic {
    Table(Table),
    /// One expression for each output.
    Values(Vec<(String, Entry<Expr>)>),
}

pub(super) struct Table {
    pub hit: HitPolicy,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub rules: Vec<Rule>,
    /// What holds where no rule does.
    pub default: Option<Rule>,
}

pub(super) struct Input {
    pub subject: Entry<Expr>,
    pub declaration: Declaration,
}

pub(super) struct Output {
    pub name: String,
    /// What other decisions call it.
    pub key: String,
    pub origin: Origin,
    pub declaration: Declaration,
}

/// It has one entry for each input and output, though a default has no conditions.
pub(super) struct Rule {
    pub name: String,
    pub origin: Origin,
    pub conditions: Vec<Entry<Vec<Test>>>,
    pub results: Vec<Entry<Expr>>,
    pub notes: Vec<String>,
}

/// A cell or a heading: as written, and as read.
#[derive(Clone, Debug)]
pub(super) struct Entry<T> {
    pub origin: Origin,
    pub written: Rc<str>,
    pub read: Result<T, Unsupported>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<usize>,
    pub names: FxHashMap<String, Binding>,
}

#[derive(Clone)]
pub(super) enum Binding {
    Input(Declaration),
    /// A decision, or one of its outputs.
    Decision(usize, Option<usize>),
    /// An entry of a context, which only later entries see.
    Entry(usize),
}

/// A type as DMN declares it.
#[derive(Clone, Debug, Default)]
pub(super) struct Declaration {
    pub base: Base,
    pub is_list: bool,
    pub allowed: Option<Rc<Entry<Vec<Test>>>>,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Base {
    #[default]
    Undeclared,
    Plain(Type),
    /// A type that TL lacks, such as `time`.
    Foreign(String),
    Named(String),
    Record(Rc<FxHashMap<String, Declaration>>),
}

impl Decision {
    /// A table that stands alone.
    pub fn table(name: String, origin: Origin, comments: Vec<String>, table: Table) -> Self {
        let (result, logic) = (Declaration::default(), Logic::Table(table));
        Self { name, origin, comments, scope: None, parameters: Vec::new(), result, logic }
    }
}

impl<T> Entry<T> {
    pub fn new(origin: Origin, written: impl Into<Rc<str>>, read: Result<T, Unsupported>) -> Self {
        Self { origin, written: written.into(), read }
    }
}

/// The codes of every `tl: allow(code, …)` in someone's words.
pub(crate) fn allowed_codes(text: &str) -> impl Iterator<Item = &str> {
    let lists = text.split("tl:").skip(1).filter_map(|rest| {
        let list = rest.trim_start().strip_prefix("allow")?.trim_start().strip_prefix('(')?;
        Some(list.split_once(')')?.0)
    });
    let is_word = |code: &&str| !code.is_empty() && !code.contains(char::is_whitespace);
    lists.flat_map(|list| list.split(',')).map(str::trim).filter(is_word)
}

impl Declaration {
    pub fn of(ty: Type) -> Self {
        Self { base: Base::Plain(ty), ..Self::default() }
    }

    /// The type in TL, which is `Unknown` if none is declared. Names must have been resolved.
    pub fn ty(&self) -> Result<Type, Unsupported> {
        let ty = match &self.base {
            Base::Plain(ty) => ty.clone(),
            Base::Undeclared | Base::Named(_) => Type::Unknown,
            Base::Foreign(name) => return unsupported(format!("TL has no type `{name}`")),
            Base::Record(_) => return unsupported("a structure can be read only field by field"),
        };
        Ok(if self.is_list { Type::set_of(ty) } else { ty })
    }
}

impl Model {
    pub fn table_name(&self, index: usize) -> &str {
        self.renamed.get(&index).unwrap_or(&self.decisions[index].name)
    }

    /// What `name` stands for inside the decision at `index`.
    pub fn binding(&self, index: usize, name: &str) -> Option<&Binding> {
        let innermost = self.decisions[index].scope;
        std::iter::successors(innermost, |&scope| self.scopes[scope].parent)
            .filter_map(|scope| self.scopes[scope].names.get(name))
            .find(|binding| !matches!(binding, Binding::Entry(entry) if *entry >= index))
    }

    /// The declaration of the field at `path`, with named types looked up.
    pub fn resolve(&self, declaration: &Declaration, path: &[String]) -> Declaration {
        let mut resolved = declaration.clone();
        // Definitions may refer to each other in a circle.
        for _ in 0..self.types.len().min(64) {
            let Base::Named(name) = &resolved.base else { break };
            let Some(definition) = self.types.get(name) else { break };
            resolved = Declaration {
                base: definition.base.clone(),
                is_list: resolved.is_list || definition.is_list,
                allowed: resolved.allowed.or_else(|| definition.allowed.clone()),
            };
        }
        let Some((field, rest)) = path.split_first() else { return resolved };
        let foreign =
            |name: String| Declaration { base: Base::Foreign(name), ..Default::default() };
        match &resolved.base {
            _ if resolved.is_list => foreign("list of structures".into()),
            Base::Record(fields) => {
                fields.get(field).map(|field| self.resolve(field, rest)).unwrap_or_default()
            }
            Base::Plain(ty) => foreign(format!("{ty}.{field}")),
            Base::Foreign(_) => resolved,
            Base::Undeclared | Base::Named(_) => Declaration::default(),
        }
    }
}
