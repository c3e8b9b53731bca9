//! Decides which terms become columns, and of which step.

use super::{Layout, Steps, pieces};
use crate::sql::graph::{Graph, Operator, Term};

/// How many operations a term's copies may add to the query, and how deeply terms may nest.
const MOST_REPEATED: usize = 12;
const DEEPEST: usize = 24;

/// A comparison costs no more than reading a column, so it is repeated wherever it is used.
const ALWAYS_REPEATED: usize = 1;

impl<'graph> Steps<'graph> {
    pub(super) fn new(graph: &'graph Graph, roots: &[Term]) -> Self {
        let mut steps = Self {
            graph,
            layouts: vec![Layout::default(); graph.len()],
            columns: vec![Vec::new()],
        };
        let order = steps.count_uses(roots);
        let mut count = 0;
        for &term in &order {
            let (mut layout, operator) = (steps.layouts[term.index()], &graph.node(term).operator);
            for operand in steps.operands(term) {
                let part = steps.layouts[operand.index()];
                layout.step = layout.step.max(part.step);
                if part.column.is_none() {
                    layout.weight = layout.weight.saturating_add(part.weight);
                    layout.depth = layout.depth.max(part.depth);
                    layout.has_copies |=
                        part.has_copies || part.uses > 1 && part.weight > ALWAYS_REPEATED;
                }
            }
            let is_column = match operator {
                Operator::Constant(..) => false,
                Operator::Column(_) | Operator::Lookup { .. } => true,
                _ => {
                    layout.weight += weight_of(operator, graph.node(term).operands.len());
                    layout.depth += 1;
                    let is_cheap = layout.weight <= ALWAYS_REPEATED
                        || !layout.has_copies && layout.weight * (layout.uses - 1) <= MOST_REPEATED;
                    layout.depth > DEEPEST || layout.uses > 1 && !is_cheap
                }
            };
            if is_column {
                layout.step += usize::from(!matches!(operator, Operator::Column(_)));
                count += 1;
                layout.column = Some(count);
                steps.columns.resize(steps.columns.len().max(layout.step + 1), Vec::new());
                steps.columns[layout.step].push(term);
            }
            steps.layouts[term.index()] = layout;
        }
        roots.iter().for_each(|root| steps.layouts[root.index()].last_read = usize::MAX);
        for &term in order.iter().rev() {
            let layout = steps.layouts[term.index()];
            let read_at = if layout.column.is_some() { layout.step } else { layout.last_read };
            for operand in steps.operands(term) {
                let last_read = &mut steps.layouts[operand.index()].last_read;
                *last_read = read_at.max(*last_read);
            }
        }
        steps
    }

    /// Gives the terms that the roots need, each after its operands.
    fn count_uses(&mut self, roots: &[Term]) -> Vec<Term> {
        let (mut order, mut stack) =
            (Vec::new(), Vec::from_iter(roots.iter().rev().map(|&root| (root, false))));
        while let Some((term, is_complete)) = stack.pop() {
            if is_complete {
                order.push(term);
                continue;
            }
            self.layouts[term.index()].uses += 1;
            if self.layouts[term.index()].uses == 1 {
                stack.push((term, true));
                stack.extend(self.operands(term).into_iter().rev().map(|operand| (operand, false)));
            }
        }
        order
    }

    /// Each as often as the term's text has it.
    fn operands(&self, term: Term) -> Vec<Term> {
        let node = self.graph.node(term);
        let operands = match &node.operator {
            Operator::Template(template) => {
                pieces(template).filter_map(|(_, index)| Some(node.operands[index?])).collect()
            }
            _ => node.operands.to_vec(),
        };
        operands.into_iter().map(|operand| self.graph.resolved(operand)).collect()
    }
}

/// Roughly the operations that a node adds to those of its operands.
fn weight_of(operator: &Operator, operands: usize) -> usize {
    match operator {
        Operator::Template(template) => 1 + template.len() / 16,
        Operator::Not => 0,
        Operator::In => 1 + operands / 4,
        _ => operands / 2,
    }
}
