//! What the readers of DMN and of spreadsheets both produce: decisions in DMN's terms.

mod declaration;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::declaration::{Base, Declaration};
use super::feel::{Expr, Test, Unsupported};
use super::{Dialect, HitPolicy, Origin};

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
    /// Whose DMN it is. A spreadsheet has none, and keeps TL's meaning of `null`.
    pub dialect: Option<Dialect>,
    /// Whether, as in DMN, any input may be `null` and what fails gives `null`.
    pub passes_null: bool,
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
    pub is_function: bool,
    /// Whether its values are the entries of a context, even if there is only one.
    pub is_context: bool,
    /// The helper that gives it as one value of FEEL, where its outputs cannot: for a function,
    /// and for a context that holds one.
    pub value_form: Option<usize>,
    pub role: Role,
    /// What stands before the names of its file's types in [`Model::types`].
    pub type_prefix: String,
    /// What its one output is called in TL, if not as the decision is.
    pub output_name: Option<String>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Own,
    /// It repeats logic that is checked elsewhere, and becomes a table only if another needs it.
    Helper,
    /// A helper from another file, with the place of the import.
    Imported(Origin),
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
    pub conditions: Vec<Entry<Tests>>,
    pub results: Vec<Entry<Expr>>,
    pub notes: Vec<String>,
}

/// The alternatives of a condition cell. Large tables repeat their cells, so those of a column that
/// are written alike share them, and each is worked on once.
pub(super) type Tests = Rc<[Test]>;

/// The tests of these cells, each shared one once.
pub(super) fn distinct_tests<'cell>(
    cells: impl IntoIterator<Item = &'cell Entry<Tests>>,
) -> impl Iterator<Item = &'cell [Test]> {
    let mut seen = FxHashSet::default();
    let all = cells.into_iter().filter_map(|cell| cell.read.as_deref().ok());
    all.filter(move |tests| !tests.is_empty() && seen.insert(tests.as_ptr()))
}

/// A cell or a heading: as written, and as read.
#[derive(Clone, Debug)]
pub(super) struct Entry<T> {
    pub origin: Origin,
    pub written: Arc<str>,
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
    /// An input that is passed by another name, such as the one that it has in an imported model.
    RenamedInput(String, Declaration),
    /// A decision, or one of its outputs.
    Decision(usize, Option<usize>),
    /// An entry of a context, which only later entries see.
    Entry(usize),
}

impl Decision {
    pub fn new(name: String, origin: Origin, logic: Logic) -> Self {
        Self {
            name,
            origin,
            logic,
            comments: Vec::new(),
            scope: None,
            parameters: Vec::new(),
            result: Declaration::default(),
            is_function: false,
            is_context: false,
            value_form: None,
            role: Role::default(),
            type_prefix: String::new(),
            output_name: None,
        }
    }

    /// A table that stands alone.
    pub fn table(name: String, origin: Origin, comments: Vec<String>, table: Table) -> Self {
        Self { comments, ..Self::new(name, origin, Logic::Table(table)) }
    }
}

impl<T> Entry<T> {
    pub fn new(origin: Origin, written: impl Into<Arc<str>>, read: Result<T, Unsupported>) -> Self {
        Self { origin, written: written.into(), read }
    }
}

/// The next cell of each column.
pub(super) fn next_row<Cell>(columns: &mut [std::vec::IntoIter<Cell>]) -> Vec<Cell> {
    let mut row = Vec::with_capacity(columns.len());
    row.extend(columns.iter_mut().filter_map(Iterator::next));
    row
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

    /// What the start of `path` stands for, and how many of its parts that takes. The name of an
    /// imported element, such as `Rates.base fee`, takes two.
    pub fn path_binding(&self, index: usize, path: &[String]) -> Option<(&Binding, usize)> {
        const MOST_PARTS: usize = 4;
        let joined = (2..=path.len().min(MOST_PARTS))
            .rev()
            .find_map(|parts| Some((self.binding(index, &path[..parts].join("."))?, parts)));
        joined.or_else(|| Some((self.binding(index, path.first()?)?, 1)))
    }

    pub fn is_camunda(&self) -> bool {
        matches!(self.dialect, Some(Dialect::Camunda7 | Dialect::Camunda8))
    }
}
