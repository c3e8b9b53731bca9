//! A routine as steps, each of which names those that can follow it.

use std::collections::BTreeSet;

use tl_program::{
    LabelId, Value,
    ir::{Expr, ExprKind, Grid, Node, Stmt, StmtKind, VariableId},
};

use super::{jump_targets, target_of};
use crate::{
    access,
    model::{Conditions, Region, Space, ValueSet},
};

/// An entry of one of the routine's grids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gate {
    pub grid: usize,
    pub entry: usize,
}

#[derive(Debug)]
pub enum FlowNode {
    Run {
        assigns: BTreeSet<VariableId>,
        /// What is known afterwards of what it assigned.
        result: Region,
        next: Vec<usize>,
        /// Whether the routine or the whole run may end here instead.
        may_end: bool,
    },
    /// Where a condition is true and where it is false, each with the next step.
    Branch([(Region, usize); 2]),
    Select(Gate),
    /// Words that a draft has not defined yet, which may change anything; and the next steps.
    Unknown(Vec<usize>),
}

#[derive(Debug)]
pub struct ControlFlowGraph {
    /// The routine's labels come first, by their ids.
    pub steps: Vec<FlowNode>,
    pub start: usize,
    pub jumped_to: BTreeSet<LabelId>,
    /// `None` for a grid inside an expression.
    grids: Vec<Option<GridSteps>>,
}

#[derive(Debug)]
pub(super) struct GridSteps {
    /// By rule, the first step of its actions.
    pub rules: Vec<usize>,
    /// The step below the grid.
    pub after: usize,
    /// What any of its actions assigns.
    pub assigns: BTreeSet<VariableId>,
}

struct Builder<'b, 'p> {
    space: &'b mut Space<'p>,
    grids: &'b [Conditions<'b>],
    /// The variables that some grid's conditions read.
    tested: BTreeSet<VariableId>,
    graph: ControlFlowGraph,
}

impl Gate {
    pub const FIRST: Self = Self { grid: 0, entry: 0 };
}

impl FlowNode {
    fn to(next: Vec<usize>) -> Self {
        Self::Run { assigns: BTreeSet::new(), result: Region::all(), next, may_end: false }
    }
}

impl ControlFlowGraph {
    /// `None` for a routine without a `goto`: each of its labels is then an entry from outside.
    pub fn of(space: &mut Space<'_>, grids: &[Conditions<'_>]) -> Option<Self> {
        let routine = space.routine();
        let jumped_to = (!routine.labels.is_empty())
            .then(|| jump_targets(routine))
            .filter(|to| !to.is_empty())?;
        let dims = grids
            .iter()
            .flat_map(|own| (0..own.grid.conditions.len()).flat_map(|row| own.dims(row)));
        let tested = dims.flat_map(|dim| space.reads(dim)).copied().collect();
        let steps = routine.labels.iter().map(|_| FlowNode::to(Vec::new())).collect();
        let graph =
            Self { steps, start: 0, jumped_to, grids: grids.iter().map(|_| None).collect() };
        let mut builder = Builder { space, grids, tested, graph };
        let end = builder.add(FlowNode::to(Vec::new()));
        let start = builder.body(&routine.body, end);
        Some(Self { start, ..builder.graph })
    }

    /// By rule, the first step of its actions.
    pub fn rule_starts(&self, grid: usize) -> Option<&[usize]> {
        Some(&self.grid(grid)?.rules)
    }

    pub(super) fn grid(&self, grid: usize) -> Option<&GridSteps> {
        self.grids[grid].as_ref()
    }
}

impl Builder<'_, '_> {
    fn add(&mut self, step: FlowNode) -> usize {
        self.graph.steps.push(step);
        self.graph.steps.len() - 1
    }

    fn place(&mut self, label: LabelId, next: usize) -> usize {
        self.graph.steps[label.0 as usize] = FlowNode::to(vec![next]);
        label.0 as usize
    }

    /// The first step of the statements, which go on to `next`.
    fn body(&mut self, body: &[Stmt], next: usize) -> usize {
        body.iter().rev().fold(next, |next, stmt| self.stmt(stmt, next))
    }

    fn stmt(&mut self, stmt: &Stmt, next: usize) -> usize {
        let step = match &stmt.kind {
            StmtKind::Label(label) => return self.place(*label, next),
            StmtKind::Goto(label) => return label.0 as usize,
            StmtKind::Grid(grid) => return self.grid(grid, stmt, next),
            StmtKind::Return | StmtKind::Stop => FlowNode::to(Vec::new()),
            StmtKind::If { condition, then, otherwise } => {
                let arms = [self.body(then, next), self.body(otherwise, next)];
                self.branch(condition, arms)
            }
            StmtKind::While { condition, body } => {
                return self
                    .repeat(body, |builder, first| builder.branch(condition, [first, next]));
            }
            StmtKind::Count { body, .. } => {
                return self.repeat(body, |builder, first| {
                    builder.run(Node::Stmt(stmt), vec![first, next])
                });
            }
            _ => self.run(Node::Stmt(stmt), vec![next]),
        };
        self.add(step)
    }

    /// A loop, whose `test` is given the first step of the body.
    fn repeat(&mut self, body: &[Stmt], test: impl FnOnce(&mut Self, usize) -> FlowNode) -> usize {
        let top = self.add(FlowNode::to(Vec::new()));
        let first = self.body(body, top);
        self.graph.steps[top] = test(self, first);
        top
    }

    fn branch(&mut self, condition: &Expr, [then, otherwise]: [usize; 2]) -> FlowNode {
        let step = self.run(Node::Expr(condition), vec![then, otherwise]);
        if !matches!(&step, FlowNode::Run { assigns, next, may_end: false, .. } if assigns.is_empty() && next.len() == 2)
        {
            return step;
        }
        FlowNode::Branch(
            [(true, then), (false, otherwise)]
                .map(|(truth, next)| (self.space.region_where(condition, truth), next)),
        )
    }

    /// Anything else, taken whole: it may assign, jump out of an expression, or end the run.
    fn run(&mut self, node: Node<'_>, mut next: Vec<usize>) -> FlowNode {
        let program = self.space.program;
        let mut may_end = access::is_broken(node);
        let mut inner = BTreeSet::new();
        node.walk(&mut |node| {
            next.extend(target_of(node).map(|label| label.0 as usize));
            match node {
                Node::Stmt(Stmt { kind: StmtKind::Label(label), .. }) => {
                    inner.extend([label.0 as usize])
                }
                Node::Stmt(Stmt {
                    kind: StmtKind::Return | StmtKind::Stop | StmtKind::Read(_),
                    ..
                }) => may_end = true,
                Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                    let effects = &program.routine(call.routine).effects;
                    may_end |= effects.stops || effects.reads_input;
                }
                _ => {}
            }
        });
        let is_loop = matches!(node, Node::Stmt(Stmt { kind: StmtKind::Count { .. }, .. }));
        next.retain(|step| is_loop || !inner.contains(step));
        if node.any(|node| matches!(node, Node::Expr(Expr { kind: ExprKind::Undefined(_), .. }))) {
            return FlowNode::Unknown(next);
        }
        FlowNode::Run {
            assigns: access::assigns(program, node),
            result: self.result(node),
            next,
            may_end,
        }
    }

    fn result(&mut self, node: Node<'_>) -> Region {
        let mut result = Region::all();
        if let Node::Stmt(Stmt { kind: StmtKind::Assign(place, value), span }) = node
            && let Some(constant) = value.constant()
            && place.path.is_empty()
            && self.tested.contains(&place.variable)
            && !matches!(constant, Value::Tuple(_))
        {
            let variable = Expr::new(ExprKind::Variable(place.variable), place.ty.clone(), *span);
            let dim = self.space.dim_of(&variable);
            result.restrict(self.space, dim, &ValueSet::of(constant));
        }
        result
    }

    fn grid(&mut self, grid: &Grid, stmt: &Stmt, after: usize) -> usize {
        let Some(index) = self.grids.iter().position(|own| std::ptr::eq(own.grid, grid)) else {
            return after;
        };
        let mut rules = vec![after; grid.rules.len()];
        for row in grid.actions.iter().rev() {
            for (next, cell) in rules.iter_mut().zip(&row.cells) {
                *next = self.body(cell.body.as_deref().unwrap_or_default(), *next);
            }
            if let Some((label, rule)) = row.label {
                self.place(label, rules[rule]);
            }
        }
        let assigns = access::assigns(self.space.program, Node::Stmt(stmt));
        self.graph.grids[index] = Some(GridSteps { rules, after, assigns });
        let head = self.graph.steps.len();
        for (entry, own) in grid.entries.iter().enumerate() {
            let step = self.add(FlowNode::Select(Gate { grid: index, entry }));
            if let Some(label) = own.label {
                self.place(label, step);
            }
        }
        head
    }
}
