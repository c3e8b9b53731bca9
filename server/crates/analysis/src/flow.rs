//! How control passes between the entries of a routine's grids, and what is known on the way.

mod arrivals;
mod chooser;
mod control_flow_graph;

use std::collections::BTreeSet;

pub use arrivals::Arrivals;
pub use chooser::Chooser;
pub use control_flow_graph::{ControlFlowGraph, FlowNode, Gate};
use tl_program::{
    LabelId,
    ir::{Node, Routine, Stmt, StmtKind},
};

/// The labels that some `goto` names.
pub fn jump_targets(routine: &Routine) -> BTreeSet<LabelId> {
    let mut targets = BTreeSet::new();
    routine.walk(&mut |node| targets.extend(target_of(node)));
    targets
}

fn target_of(node: Node<'_>) -> Option<LabelId> {
    if let Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) = node {
        Some(*label)
    } else {
        None
    }
}
