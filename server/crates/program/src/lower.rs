//! Turns one item's syntax into the typed form: resolves names, expands phrases, checks types.
//!
//! A phrase is expanded by lowering its body in a new [`Frame`], where each parameter stands for
//! the argument's syntax *and the frame that it was written in*. That is all there is to hygiene.
//!
//! Lowering never stops at an error. It gives a `Broken` node of the type `Unknown`, which fits
//! everywhere, so that one fault is reported once.

mod access;
mod array;
mod assign;
mod builtin;
mod call;
mod class;
mod combination;
mod common_mistakes;
mod condition;
mod constant;
mod convert;
mod declare;
mod definition;
mod draft;
mod expansion;
mod expr;
mod feel;
mod forecast;
mod form;
mod frame;
mod grid;
mod interface;
mod item;
mod iteration;
mod jumps;
mod kernel;
mod lift;
mod loops;
mod membership;
mod operator;
mod path;
mod phrase;
mod record;
mod recursion;
mod report;
mod statement;
mod symbols;
mod test;
mod types;
mod value;
mod world;

use std::{mem, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::Span;

pub use self::class::{CLASS_OPERATORS, is_known_class};
pub(crate) use self::{
    assign::CONVERTED_SET_HELP,
    item::{expansion_at, lower},
    world::World,
};
use self::{
    class::Trial,
    frame::{Frame, FrameId},
    loops::ElementLoop,
    recursion::Instance,
    world::TypeFault,
};
use crate::{
    Code, Examples, Finding, Index, ItemId, LabelId, LocalId, Type,
    allowance::{Allowance, Growth},
    ast::{self, DefinitionId},
    ir::{HitPolicy, Label, LabelKind, Stmt, Variable, VariableId},
    shape::Shape,
    wording::size,
};

struct Lowerer<'a> {
    world: &'a World<'a>,
    item: ItemId,
    frames: Vec<Frame<'a>>,
    /// The frame whose text is being lowered.
    frame: FrameId,
    /// The item's routines share one numbering until `lift` parts them.
    locals: Vec<Local>,
    labels: Vec<Label>,
    instances: Vec<Instance>,
    /// The routine being written: 0 for the item's own, then one for each instance.
    owner: usize,
    hit: HitPolicy,
    element_loops: Vec<ElementLoop>,
    /// How many iterations of the routine lie around the expression being lowered.
    iteration_depth: usize,
    /// The longest chain of constants that the item has named so far.
    constant_depth: usize,
    /// As [`Unit::passed_copies`](crate::Unit::passed_copies).
    passed_copies: FxHashSet<(Span, usize)>,
    /// What must run before the statement being lowered: the sizing of the arrays that it names.
    preparations: Vec<Stmt>,
    /// What `SETATR` has put in a class so far, and the class as written.
    attributes: Vec<(crate::ir::Expr, String)>,
    trials: FxHashMap<(*const ast::Expr, FrameId), Trial>,
    /// The item's definitions that have been lowered at least once.
    checked: FxHashSet<u32>,
    /// The names in the item that are assigned.
    assigned: Vec<Span>,
    /// The variables that the item's own text declares.
    declared: Vec<(ast::Name, Arc<Shape>)>,
    /// The declared names that are no locals: a procedure's parameters and result, and globals.
    declared_elsewhere: FxHashSet<Span>,
    /// The use of a phrase whose expansion is wanted, and that once it is made.
    watched: Option<(Span, Option<CapturedExpansion>)>,
    examples: Option<Box<Examples>>,
    mode: Mode,
    type_fault: Option<TypeFault>,
    /// How many names of a draft were left undefined.
    undefined_count: usize,
    /// How many times `MEMBER` has been answered.
    membership_count: usize,
    depth: usize,
    nodes_left: usize,
    allowance: Allowance,
    /// Set once a limit was reported. All that follows is `Broken`.
    is_exhausted: bool,
    findings: Vec<Finding>,
    index: Index,
}

/// What the place being lowered allows.
#[derive(Clone, Copy, Default)]
struct Mode {
    /// The grid cell being lowered, in the item's own text.
    cell: Option<Span>,
    allows_undefined: bool,
    /// In a domain or a `const`. No routine or global is looked at, so types cannot depend on themselves.
    needs_constant: bool,
    is_expanding: bool,
    /// In `MEMBER`, where what has no type is in no class of values.
    is_asking: bool,
    /// Among the declarations that open the routine's own body.
    is_prologue: bool,
    /// In a definition that is lowered only for its faults, with arguments of unknown types.
    is_checking: bool,
}

/// An expansion, with the variables and labels that it numbers.
pub(crate) struct CapturedExpansion {
    pub(crate) value: crate::ir::Expr,
    pub(crate) locals: Vec<Variable>,
    pub(crate) labels: Vec<Label>,
}

struct Local {
    variable: Variable,
    owner: usize,
}

/// How much had been made at some point, so that what came after can be dropped.
#[derive(Clone, Copy)]
struct Checkpoint {
    locals: usize,
    labels: usize,
    instances: usize,
    preparations: usize,
    findings: usize,
}

impl<'a> Lowerer<'a> {
    fn new(world: &'a World<'a>, item: ItemId) -> Self {
        Self {
            world,
            item,
            frames: vec![Frame::of_item(item, &world.parsed(item).body)],
            frame: FrameId::ITEM,
            locals: Vec::new(),
            labels: Vec::new(),
            instances: Vec::new(),
            owner: 0,
            hit: HitPolicy::Unique,
            element_loops: Vec::new(),
            iteration_depth: 0,
            constant_depth: 0,
            passed_copies: FxHashSet::default(),
            preparations: Vec::new(),
            attributes: Vec::new(),
            trials: FxHashMap::default(),
            checked: FxHashSet::default(),
            assigned: Vec::new(),
            declared: Vec::new(),
            declared_elsewhere: FxHashSet::default(),
            watched: None,
            examples: None,
            mode: Mode::default(),
            type_fault: None,
            undefined_count: 0,
            membership_count: 0,
            depth: 0,
            nodes_left: world.limits.expansion_nodes,
            allowance: Allowance::UNLIMITED,
            is_exhausted: false,
            findings: Vec::new(),
            index: Index::default(),
        }
    }

    fn in_mode<T>(&mut self, mode: Mode, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.mode, mode);
        let result = lower(self);
        self.mode = outer;
        result
    }

    /// Lowers one node, unless that would pass a limit.
    fn step<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let deepest = self.world.limits.tree_depth().saturating_add(self.world.limits.nesting);
        if self.depth >= deepest {
            self.exhaust(span, format!("this nests more than {deepest} deep"), "nesting");
        }
        if !self.spend(usize::from(self.mode.is_expanding), span) {
            return None;
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        Some(result)
    }

    /// Whether expansion may make `nodes` more.
    fn spend(&mut self, nodes: usize, span: Span) -> bool {
        match self.nodes_left.checked_sub(nodes) {
            Some(left) => self.nodes_left = left,
            None => {
                let limit = self.world.limits.expansion_nodes;
                self.exhaust(
                    span,
                    format!("this expands to more than {limit} nodes"),
                    "expansion-nodes",
                );
            }
        }
        self.check_allowance(span);
        !self.is_exhausted
    }

    fn growth(&self) -> Growth {
        let nodes = self.world.limits.expansion_nodes - self.nodes_left;
        Growth { nodes, findings: self.findings.len() }
    }

    fn check_allowance(&mut self, span: Span) {
        if !self.is_exhausted && !self.allowance.covers(self.growth()) {
            let most = size(self.world.limits.program_bytes);
            let message = format!("the program's phrases and errors take more than {most} by here");
            self.exhaust(span, message, "program-bytes");
        }
    }

    fn exhaust(&mut self, span: Span, message: String, setting: &str) {
        if !mem::replace(&mut self.is_exhausted, true) {
            let finding = self.finding_at_use(Code::LimitExceeded, span, message);
            self.findings
                .push(finding.with_help(format!("simplify it, or raise `{setting}` in tl.toml")));
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            locals: self.locals.len(),
            labels: self.labels.len(),
            instances: self.instances.len(),
            preparations: self.preparations.len(),
            findings: self.findings.len(),
        }
    }

    /// Drops the code made since `checkpoint`, but keeps what was found in it.
    fn discard_code(&mut self, checkpoint: Checkpoint) {
        self.locals.truncate(checkpoint.locals);
        self.labels.truncate(checkpoint.labels);
        self.instances.truncate(checkpoint.instances);
        self.preparations.truncate(checkpoint.preparations);
    }

    fn undo(&mut self, checkpoint: Checkpoint) {
        self.discard_code(checkpoint);
        self.trials.retain(|_, trial| !trial.has_errors);
        if !self.is_exhausted {
            self.findings.truncate(checkpoint.findings);
        }
    }

    fn has_errors_since(&self, checkpoint: Checkpoint) -> bool {
        self.findings.len() > checkpoint.findings
    }

    fn add_local(&mut self, variable: Variable) -> LocalId {
        self.locals.push(Local { variable, owner: self.owner });
        LocalId(self.locals.len() as u32 - 1)
    }

    /// A variable that lowering needs for itself. `span` lies in the item.
    fn hidden_local(&mut self, name: &str, ty: Type, span: Span) -> LocalId {
        self.add_local(Variable { name: name.into(), ty, domain: None, span, is_hidden: true })
    }

    fn local_value(&self, id: LocalId, span: Span) -> crate::ir::Expr {
        let ty = self.locals[id.0 as usize].variable.ty.clone();
        crate::ir::Expr::new(crate::ir::ExprKind::Variable(VariableId::Local(id)), ty, span)
    }

    fn add_label(&mut self, name: Arc<str>, span: Span, is_hidden: bool) -> LabelId {
        self.labels.push(Label { name, span, kind: LabelKind::Statement, is_hidden });
        LabelId(self.labels.len() as u32 - 1)
    }

    fn head(&self, id: DefinitionId) -> &'a crate::head::Head {
        self.world.scope.head(id)
    }
}
