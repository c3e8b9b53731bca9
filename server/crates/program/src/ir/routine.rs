//! Routines, with their variables, labels and effects.

use std::{collections::BTreeSet, sync::Arc};

use tl_syntax::Span;

use super::{Domain, Entry, Grid, Node, Stmt, StmtKind};
use crate::{ErrorCode, GlobalId, LabelId, LocalId, Type};

/// A call checks the arguments against their domains, starts the other locals at zero, runs the
/// prologue, and then runs the body from its start or from the label that was called.
#[derive(Clone, Debug)]
pub struct Routine {
    pub kind: RoutineKind,
    pub name: Arc<str>,
    /// Of the name; of the expression in an `eval` or a `test`.
    pub span: Span,
    /// The parameters come first.
    pub locals: Vec<Variable>,
    pub parameter_count: usize,
    /// What it gives: nothing as `null`, one as itself, several as a tuple.
    pub outputs: Vec<LocalId>,
    pub labels: Vec<Label>,
    /// The declarations and requirements that open the body. They run whichever entry is called.
    pub prologue: Vec<Stmt>,
    pub body: Vec<Stmt>,
    pub effects: Effects,
    /// Of `test X fails with code`. Its output is then `X`, of any type.
    pub expected_failure: Option<ErrorCode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Table {
        draft: bool,
    },
    Procedure,
    /// A top-level `λ` whose parameters, if any, all have a type for their class.
    Phrase,
    /// The called form of a recursive phrase.
    Recursion,
    /// Its body assigns the formula to its output.
    Formula,
    /// Its body assigns the condition to its output.
    Property,
    /// Its body assigns the expression to its output.
    Eval,
    Test,
    /// Gives a `var` item's variables their first values.
    Initializer,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Not unique: each expansion of a phrase has variables of its own.
    pub name: Arc<str>,
    pub ty: Type,
    /// Holds for an input, and after every assignment. The zero that it starts as may lie outside.
    pub domain: Option<Arc<Domain>>,
    pub span: Span,
    /// Made by an expansion or by lowering, not declared in the routine's own text.
    pub is_hidden: bool,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub name: Arc<str>,
    pub span: Span,
    pub kind: LabelKind,
    /// Made by an expansion or by lowering: no call can enter there.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelKind {
    Statement,
    Condition,
    Action,
}

/// What a routine may do beyond its own locals, itself or through the routines that it calls.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub assigned_parameters: BTreeSet<LocalId>,
    pub assigned_globals: BTreeSet<GlobalId>,
    pub read_globals: BTreeSet<GlobalId>,
    pub reads_input: bool,
    pub writes_output: bool,
    pub stops: bool,
}

impl Effects {
    /// Whether a call does more than give a value, and change the arguments that are copied back.
    pub fn act_outside(&self) -> bool {
        self.reads_input || self.writes_output || self.stops || !self.assigned_globals.is_empty()
    }
}

impl Routine {
    pub fn parameters(&self) -> &[Variable] {
        &self.locals[..self.parameter_count]
    }

    pub fn local(&self, id: LocalId) -> &Variable {
        &self.locals[id.0 as usize]
    }

    pub fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.0 as usize]
    }

    /// The label that `Name@name(…)` enters at.
    pub fn label_named(&self, name: &str) -> Option<LabelId> {
        let index = self.labels.iter().position(|label| !label.is_hidden && *label.name == *name);
        index.map(|index| LabelId(index as u32))
    }

    /// The entry's label, or `head`.
    pub fn entry_name(&self, entry: &Entry) -> &str {
        entry.label.map_or("head", |label| &self.label(label).name)
    }

    /// The outputs that start outside their domains. Returning without assigning one is
    /// `out-of-domain`.
    pub fn outputs_to_check(&self) -> impl Iterator<Item = (LocalId, &Arc<Domain>)> {
        self.outputs.iter().filter_map(|&id| {
            let Variable { ty, domain, .. } = self.local(id);
            Some((id, domain.as_ref().filter(|domain| !domain.contains(&ty.zero()))?))
        })
    }

    pub fn result_type(&self) -> Type {
        match *self.outputs {
            [] => Type::Null,
            [output] => self.local(output).ty.clone(),
            _ => Type::Tuple(self.outputs.iter().map(|&id| self.local(id).ty.clone()).collect()),
        }
    }

    /// Visits every node of the prologue and the body, each before its children.
    pub fn walk<'ir>(&'ir self, visit: &mut impl FnMut(Node<'ir>)) {
        for stmt in self.prologue.iter().chain(&self.body) {
            Node::Stmt(stmt).walk(visit);
        }
    }

    /// Its grids at any depth, in the order of [`Self::walk`].
    pub fn grids(&self) -> Vec<&Grid> {
        let mut grids = Vec::new();
        self.walk(&mut |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) = node {
                grids.push(&**grid);
            }
        });
        grids
    }
}
