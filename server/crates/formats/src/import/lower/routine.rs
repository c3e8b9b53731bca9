//! One decision as one TL table.
//!
//! The logic is lowered in passes. The first ones only find the inputs and their types, and skip
//! the cells that are constants. The last writes the text, and is repeated if it still learns
//! something of an input.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{Code, Limits, Type};

use super::body::Body;
use super::heading::Evidence;
use super::inputs::{Input, InputState, Usage};
use super::paths::{Local, Source};
use super::term::{Term, is_known};
use super::variable::Variable;
use super::{Progress, Signature};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Unsupported};
use crate::import::model::{Decision, Entry, Logic, Model};
use crate::import::{ImportFinding, Origin};
use crate::naming::Namer;
use crate::writer::{self, Writer};

/// An input's state only ever widens, so few passes settle it.
const MOST_PASSES: usize = 8;

pub(super) struct Routine<'model> {
    pub model: &'model Model,
    pub index: usize,
    pub progress: &'model [Progress],
    pub limits: &'model Limits,
    table_names: &'model FxHashSet<&'model str>,

    // What the passes have learnt.
    pub inputs: Vec<Input>,
    pub input_indices: FxHashMap<Vec<String>, usize>,
    pub evidence: Rc<[Evidence]>,
    /// The locals that the model tests for `null`.
    pub null_tested: FxHashSet<String>,
    /// What is said of declarations, which only one pass may come across.
    pub remarks: Vec<ImportFinding>,
    /// The decisions that must be lowered before this one.
    pub missing: Vec<usize>,
    /// Whether a whole pass has shown which inputs have fields.
    pub knows_fields: bool,
    pub may_guess: bool,
    pub is_final: bool,

    // What each pass makes anew.
    /// Each comes after those that its value needs.
    pub locals: Vec<Local>,
    pub local_indices: FxHashMap<Source, usize>,
    pub namer: Namer,
    pub findings: Vec<ImportFinding>,
    pub called: Vec<usize>,
    pub is_draft: bool,
    /// The bytes that were written more often than the file has them.
    repeated: usize,

    // Where the pass is.
    pub at: Origin,
    /// What `?` means.
    pub subject: Option<Term>,
    /// The heading of the column being lowered, which its cells may give a type.
    pub heading: Option<Expr>,
    /// Whether that column tests Booleans, so that a cell which is one is compared with it.
    pub tests_booleans: bool,
    /// While conditions are lowered, the variables that they have read.
    pub read_by_conditions: Option<FxHashSet<String>>,
}

pub(super) struct Lowered {
    pub writer: Writer,
    pub signature: Signature,
    pub findings: Vec<ImportFinding>,
    pub called: Vec<usize>,
}

impl<'model> Routine<'model> {
    pub fn new(
        model: &'model Model,
        index: usize,
        progress: &'model [Progress],
        table_names: &'model FxHashSet<&'model str>,
        limits: &'model Limits,
    ) -> Self {
        Self {
            model,
            index,
            progress,
            limits,
            table_names,
            inputs: Vec::new(),
            input_indices: FxHashMap::default(),
            evidence: Rc::default(),
            null_tested: FxHashSet::default(),
            remarks: Vec::new(),
            missing: Vec::new(),
            knows_fields: false,
            may_guess: false,
            is_final: false,
            locals: Vec::new(),
            local_indices: FxHashMap::default(),
            namer: Namer::default(),
            findings: Vec::new(),
            called: Vec::new(),
            is_draft: false,
            repeated: 0,
            at: model.decisions[index].origin.clone(),
            subject: None,
            heading: None,
            tests_booleans: false,
            read_by_conditions: None,
        }
    }

    pub fn decision(&self) -> &'model Decision {
        &self.model.decisions[self.index]
    }

    /// The table, or else the decisions to lower first. `types` are those of other tables' names.
    pub fn lower(mut self, types: &FxHashMap<String, Type>) -> Result<Lowered, Vec<usize>> {
        self.pass()?;
        self.knows_fields = true;
        self.add_unread_parameters();
        if self.inputs.iter().any(|input| !is_known(&input.state.variable.ty)) {
            // A late cell may have told the type that an early one lacked.
            self.pass()?;
            self.may_guess = true;
            for _ in 0..MOST_PASSES {
                let before = self.learnt();
                self.pass()?;
                if self.learnt() == before {
                    break;
                }
            }
        }
        (self.may_guess, self.is_final) = (true, true);
        let mut body = Body::default();
        for _ in 0..MOST_PASSES {
            self.complete_inputs(&|name| types.get(name).cloned());
            let before = self.learnt();
            body = self.pass()?;
            if self.learnt() == before {
                break;
            }
        }
        let inputs = self.passed_inputs();
        let variables: Vec<_> = inputs.iter().map(|input| &input.state.variable).collect();
        let writer = self.print(&variables, &body);

        let assume = |((key, output), given): ((String, Variable), _)| {
            (key, Variable { domain: output.domain.or(given), ..output })
        };
        let given = body.given.into_iter().chain(std::iter::repeat(None));
        let outputs = body.outputs.into_iter().zip(given).map(assume).collect();
        let signature = Signature { inputs, outputs, shape: body.shape };
        self.findings.append(&mut self.remarks);
        Ok(Lowered { writer, signature, findings: self.findings, called: self.called })
    }

    fn pass(&mut self) -> Result<Body, Vec<usize>> {
        self.namer = Namer::default();
        for index in 0..self.inputs.len() {
            let name = self.inputs[index].path.join(".");
            let is_passed = self.is_passed(&self.inputs[index]);
            self.inputs[index].state.variable.name =
                if is_passed { self.namer.fresh(&name) } else { name };
        }
        self.locals.clear();
        self.local_indices.clear();
        self.findings.clear();
        self.called.clear();
        (self.is_draft, self.repeated) = (false, 0);
        let body = self.body();
        if self.missing.is_empty() { Ok(body) } else { Err(std::mem::take(&mut self.missing)) }
    }

    fn learnt(&self) -> (Vec<InputState>, usize) {
        (self.inputs.iter().map(|input| input.state.clone()).collect(), self.null_tested.len())
    }

    /// Lowers an entry; or says why that cannot be, which makes the table a draft.
    pub fn lowered<T, U>(
        &mut self,
        entry: &Entry<T>,
        lower: impl FnOnce(&mut Self, &T) -> Result<U, Unsupported>,
    ) -> Option<U> {
        self.at = entry.origin.clone();
        let result = entry.read.as_ref().map_err(Clone::clone).and_then(|read| lower(self, read));
        result.map_err(|why| self.give_up(&excerpt(&entry.written), why)).ok()
    }

    pub fn give_up(&mut self, what: &str, why: Unsupported) {
        self.is_draft = true;
        let name = &self.decision().name;
        let help =
            format!("`{name}` is a draft: the rest is checked, and a run that gets here fails");
        self.report(what, &why, help);
    }

    pub fn report(&mut self, what: &str, Unsupported { code, why }: &Unsupported, help: String) {
        let message = format!("{what} is not carried over: {why}");
        let finding = ImportFinding::new(*code, self.at.clone(), message);
        let help = (*code == Code::NotImported).then_some(help);
        self.findings.push(ImportFinding { help, ..finding });
    }

    /// Counts text that is written again for each use, so that it cannot grow without bound.
    pub fn charged(&mut self, term: Term) -> Result<Term, Unsupported> {
        self.repeated += term.text.len();
        if self.repeated > self.limits.file_bytes {
            let why = "it is too long as TL".into();
            return Err(Unsupported { code: Code::LimitExceeded, why });
        }
        Ok(term)
    }

    pub fn is_variable(&self, term: &Term) -> bool {
        let inputs = self.inputs.iter().map(|input| &input.state.variable);
        let mut all = inputs.chain(self.locals.iter().map(|local| &local.variable));
        all.any(|variable| writer::name(&variable.name) == term.text)
    }

    pub fn output_name(&mut self, wanted: &str, origin: &Origin) -> String {
        let name = self.namer.fresh(wanted);
        if name != wanted {
            let message = format!("the name `{wanted}` is taken, so this output is `{name}`");
            self.findings.push(ImportFinding::note(origin.clone(), message));
        }
        name
    }

    pub fn is_output(&self, name: &str) -> bool {
        self.decision().output_name.as_deref() == Some(name)
            || match &self.decision().logic {
                Logic::Table(table) => table.outputs.iter().any(|output| output.name == name),
                Logic::Values(values) => values.iter().any(|(key, _)| key == name),
            }
    }

    /// A name that hides no table and takes no output's.
    pub fn local_name(&mut self, wanted: &str) -> String {
        let mut chars = wanted.chars();
        let lower = chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect();
        let is_free = |it: &String| !self.table_names.contains(&**it) && !self.is_output(it);
        let free = [wanted.to_owned(), lower].into_iter().find(is_free);
        self.namer.fresh(&free.unwrap_or_else(|| format!("{wanted}_result")))
    }

    /// A structure that is not read has no fields to pass, and is left out.
    fn add_unread_parameters(&mut self) {
        for parameter in &self.decision().parameters {
            let path = std::slice::from_ref(parameter);
            let is_structure = self.declaration_of(path).ty() == Type::Any;
            if !is_structure && self.inputs.iter().all(|input| input.path[0] != *parameter) {
                self.input_at(path, Usage::Named);
            }
        }
    }

    /// A function's parameters come first, in their order.
    fn passed_inputs(&self) -> Vec<Input> {
        let parameters = &self.decision().parameters;
        let mut inputs: Vec<_> =
            self.inputs.iter().filter(|it| self.is_passed(it)).cloned().collect();
        inputs.sort_by_key(|input| {
            let is_own =
                |name: &String| *name == input.path[0] || *name == input.state.variable.name;
            parameters.iter().position(is_own).unwrap_or(usize::MAX)
        });
        inputs
    }
}
