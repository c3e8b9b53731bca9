//! The actions of the rule that was chosen.
//!
//! Rules mostly differ in their constants alone. `fee = amount * 0.07` and `fee = amount * 0.09` are
//! then run as one, `fee = amount * rate`, where the rule's number picks the rate. So a thousand
//! rules cost one product and one check, not a thousand.

use rustc_hash::FxHashMap;
use tl_program::{
    Type, Value,
    ir::{Argument, Arithmetic, Comparison, Expr, ExprKind, Grid, NodeMut, Stmt, StmtKind},
};

use super::{
    frame::{Frame, Result},
    graph::{Kind, Lookup, Operator, Term},
    selection::{FEWEST_JOINED, Selection},
    symbolic::Symbolic,
};

/// Rules whose actions are the same but for constants.
struct Alike {
    /// The actions, with a [`hole`] for each constant.
    statements: Vec<Stmt>,
    /// The number of each rule, and its constants.
    rules: Vec<(i64, Vec<Term>)>,
}

impl Frame<'_> {
    pub fn run_selected(&mut self, grid: &Grid, selection: &Selection) -> Result<()> {
        // A grid within a cell must leave the holes of the grid around it alone.
        let first_hole = self.currents.keys().filter(|&&key| key > usize::MAX / 2).count();
        let groups = self.alike(grid, selection, first_hole);
        let Some(largest) = (0..groups.len()).max_by_key(|&index| groups[index].rules.len()) else {
            return Ok(());
        };
        let mut conditions = Vec::from_iter(groups.iter().map(|group| {
            let numbers = Vec::from_iter(group.rules.iter().map(|rule| self.graph.int(rule.0)));
            self.graph.is_among(selection.number, &numbers, Kind::Int)
        }));
        conditions[largest] = Term::FALSE;
        let is_other = self.graph.or(&conditions);
        conditions[largest] = self.graph.not(is_other);
        self.branch(&conditions, |this, index| {
            let constants = this.constants_of(&groups[index], selection.number);
            let holes = || (first_hole..first_hole + constants.len()).map(hole);
            this.currents.extend(holes().zip(constants.iter().copied().map(Symbolic::Scalar)));
            this.enclosed(&groups[index].statements)?;
            holes().for_each(|hole| _ = this.currents.remove(&hole));
            Ok(())
        })?;
        Ok(())
    }

    fn alike(&mut self, grid: &Grid, selection: &Selection, first_hole: usize) -> Vec<Alike> {
        let (mut groups, mut known) = (Vec::<Alike>::new(), FxHashMap::default());
        for &(rule, number) in &selection.rules {
            let (mut statements, mut constants) =
                (Vec::from_iter(grid.actions_of(rule, 0).cloned()), Vec::new());
            let mut types = Vec::new();
            let mut take = |expr: &mut Expr| {
                if let Some(value) = expr.constant().filter(|_| is_scalar(&expr.ty)) {
                    constants.push(self.constant_term(value, &expr.ty));
                    types.push(expr.ty.clone());
                    expr.kind = ExprKind::Current(hole(first_hole + constants.len() - 1));
                }
            };
            for statement in &mut statements {
                NodeMut::Stmt(statement).walk(&mut |node| for_each_operand(node, &mut take));
            }
            let index = *known.entry((statements, types)).or_insert_with_key(|(statements, _)| {
                groups.push(Alike { statements: statements.clone(), rules: Vec::new() });
                groups.len() - 1
            });
            groups[index].rules.push((number, constants));
        }
        groups
    }

    fn constant_term(&mut self, value: &Value, ty: &Type) -> Term {
        self.graph.symbolic(value, ty).term()
    }

    /// For each hole, the constant of the rule that has this number.
    fn constants_of(&mut self, Alike { rules, .. }: &Alike, number: Term) -> Vec<Term> {
        let (graph, mut constants) = (&mut *self.graph, rules[0].1.clone());
        let varies = |&hole: &usize| rules.iter().any(|rule| rule.1[hole] != rules[0].1[hole]);
        let varying = Vec::from_iter((0..constants.len()).filter(varies));
        if rules.len() >= FEWEST_JOINED && !varying.is_empty() {
            let row = |(number, own): &(i64, Vec<Term>)| {
                [graph.int(*number)]
                    .into_iter()
                    .chain(varying.iter().map(|&hole| own[hole]))
                    .collect()
            };
            let rows = rules.iter().map(row).collect();
            graph.lookups.push(Lookup { rows });
            for (column, &hole) in (1..).zip(&varying) {
                let table = graph.lookups.len() - 1;
                constants[hole] = graph.add(Operator::Lookup { table, column }, &[number]);
            }
            return constants;
        }
        for hole in varying {
            let arm = |rule: &(i64, Vec<Term>)| {
                (graph.compare_int(number, Comparison::Equal, rule.0), rule.1[hole])
            };
            let arms = rules.iter().map(arm).collect();
            constants[hole] = graph.select_term(arms);
        }
        constants
    }
}

/// Holes are [`ExprKind::Current`]s counted from the top, where no iteration reaches.
fn hole(index: usize) -> usize {
    usize::MAX - index
}

fn is_scalar(ty: &Type) -> bool {
    ty.is_ordered() || *ty.required() == Type::Bool
}

/// The operands that need not be constants. An exponent or a pattern must stay one.
fn for_each_operand(node: NodeMut<'_>, visit: &mut impl FnMut(&mut Expr)) {
    match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Assign(_, value), .. }) => visit(value),
        NodeMut::Expr(expr) => match &mut expr.kind {
            ExprKind::Arithmetic(operator, left, right) if *operator != Arithmetic::Power => {
                visit(left);
                visit(right);
            }
            ExprKind::Tuple(parts) | ExprKind::Set(parts) => parts.iter_mut().for_each(visit),
            ExprKind::Call(call) => {
                for argument in &mut call.arguments {
                    if let Argument::Value(value) = argument {
                        visit(value);
                    }
                }
            }
            _ => {}
        },
        _ => {}
    }
}
