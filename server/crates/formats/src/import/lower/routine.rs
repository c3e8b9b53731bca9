//! One decision as one TL table.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{Code, Limits, Type};

use super::term::{Term, completed, is_known};
use super::variable::{Source, Variable};
use super::{Progress, Signature};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Unsupported};
use crate::import::model::{Decision, Entry, Logic, Model};
use crate::import::{ImportFinding, Origin};
use crate::naming::Namer;
use crate::writer::Writer;

pub(super) struct Routine<'model> {
    pub model: &'model Model,
    pub index: usize,
    pub progress: &'model [Progress],
    pub limits: &'model Limits,
    /// Each comes after those that its value needs.
    pub variables: Vec<Variable>,
    pub sources: FxHashMap<Source, usize>,
    pub namer: Namer,
    /// The entry being lowered, and what `?` means in it.
    pub at: Origin,
    pub subject: Option<Term>,
    /// The heading of the column being lowered, which its cells may give a type.
    pub heading: Option<Expr>,
    pub findings: Vec<ImportFinding>,
    /// The decisions that must be lowered before this one.
    pub missing: Vec<usize>,
    pub is_draft: bool,
    /// Whether this is the last pass. What an earlier one cannot lower may only lack a type.
    pub is_final: bool,
    /// The bytes that were written more often than the file has them.
    repeated: usize,
}

pub(super) struct Lowered {
    pub writer: Writer,
    pub signature: Signature,
    pub findings: Vec<ImportFinding>,
}

impl<'model> Routine<'model> {
    pub fn new(
        model: &'model Model,
        index: usize,
        progress: &'model [Progress],
        limits: &'model Limits,
    ) -> Self {
        Self {
            model,
            index,
            progress,
            limits,
            variables: Vec::new(),
            sources: FxHashMap::default(),
            namer: Namer::default(),
            at: model.decisions[index].origin.clone(),
            subject: None,
            heading: None,
            findings: Vec::new(),
            missing: Vec::new(),
            is_draft: false,
            is_final: false,
            repeated: 0,
        }
    }

    pub fn decision(&self) -> &'model Decision {
        &self.model.decisions[self.index]
    }

    /// The table, or else the decisions to lower first. `types` are those of other tables' names.
    pub fn lower(mut self, types: &FxHashMap<String, Type>) -> Result<Lowered, Vec<usize>> {
        // The first pass finds the variables and their types; the second writes with them.
        self.body();
        if !self.missing.is_empty() {
            return Err(self.missing);
        }
        if self.variables.iter().any(|variable| !is_known(&variable.ty)) {
            // A late cell may have told the type that an early one lacked.
            self.body();
            for variable in &mut self.variables {
                variable.settle(types.get(&variable.name).unwrap_or(&Type::Unknown));
            }
        }
        self.fix_variables();
        let body = self.body();
        let inputs = self.inputs();
        let writer = self.print(&inputs, &body);

        let assume = |((key, output), given): ((String, Variable), _)| {
            (key, Variable { domain: output.domain.or(given), ..output })
        };
        let given = body.given.into_iter().chain(std::iter::repeat(None));
        let outputs = body.outputs.into_iter().zip(given).map(assume).collect();
        Ok(Lowered { writer, signature: Signature { inputs, outputs }, findings: self.findings })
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

    pub fn give_up(&mut self, what: &str, Unsupported { code, why }: Unsupported) {
        if !self.is_final {
            return;
        }
        self.is_draft = true;
        let finding =
            ImportFinding::new(code, self.at.clone(), format!("{what} is not carried over: {why}"));
        let name = &self.decision().name;
        let help =
            format!("`{name}` is a draft: the rest is checked, and a run that gets here fails");
        self.findings.push(if code == Code::NotImported {
            finding.with_help(help)
        } else {
            finding
        });
    }

    /// Counts text that is written again for each use, so that it cannot grow without bound.
    pub fn charged(&mut self, term: Term) -> Result<Term, Unsupported> {
        self.repeated += term.text.len();
        if self.repeated > self.limits.file_bytes {
            return Err(Unsupported {
                code: Code::LimitExceeded,
                why: "it is too long as TL".into(),
            });
        }
        Ok(term)
    }

    pub fn output_name(&mut self, wanted: &str, origin: &Origin) -> String {
        let name = self.namer.fresh(wanted);
        if name != wanted && self.is_final {
            let message = format!("the name `{wanted}` is taken, so this output is `{name}`");
            self.findings.push(ImportFinding::note(origin.clone(), message));
        }
        name
    }

    /// Ends the first pass: gives each variable a type, and a name that hides nothing.
    fn fix_variables(&mut self) {
        for parameter in &self.decision().parameters {
            let is_read =
                |v: &Variable| matches!(&v.source, Source::Input(p) if p[0] == *parameter);
            if !self.variables.iter().any(is_read) {
                // An unread structure has no fields to pass, and is left out.
                self.variable(std::slice::from_ref(parameter)).ok();
            }
        }
        let mut outputs = FxHashSet::from_iter([self.decision().name.as_str()]);
        match &self.decision().logic {
            Logic::Table(table) => outputs.extend(table.outputs.iter().map(|o| o.name.as_str())),
            Logic::Values(values) => outputs.extend(values.iter().map(|(key, _)| key.as_str())),
        }
        self.namer = Namer::default();
        let (inputs, locals): (Vec<_>, Vec<_>) = self
            .variables
            .iter_mut()
            .partition(|variable| matches!(variable.source, Source::Input(_)));
        for input in inputs {
            input.name = self.namer.fresh(&input.name);
            input.ty = completed(&input.ty);
        }
        let called: FxHashSet<_> = (locals.iter())
            .filter_map(|local| if let Source::Result(d) = local.source { Some(d) } else { None })
            .map(|decision| self.model.decisions[decision].name.as_str())
            .collect();
        for local in locals {
            let mut chars = local.name.chars();
            let lower =
                chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect();
            let is_free = |name: &String| !called.contains(&**name) && !outputs.contains(&**name);
            let free = [local.name.clone(), lower].into_iter().find(is_free);
            local.name =
                self.namer.fresh(&free.unwrap_or_else(|| format!("{}_result", local.name)));
        }
        (self.is_final, self.repeated) = (true, 0);
    }

    /// A function's parameters come first, in their order.
    fn inputs(&self) -> Vec<Variable> {
        let parameters = &self.decision().parameters;
        let mut inputs = Vec::new();
        for variable in &self.variables {
            if let Source::Input(path) = &variable.source {
                let position = parameters.iter().position(|parameter| *parameter == path[0]);
                inputs.push((position.unwrap_or(usize::MAX), variable.clone()));
            }
        }
        inputs.sort_by_key(|(position, _)| *position);
        inputs.into_iter().map(|(_, variable)| variable).collect()
    }
}
