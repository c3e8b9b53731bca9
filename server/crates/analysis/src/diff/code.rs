//! Code that the comparison does not look into, in a form that is the same in both versions.

use std::{rc::Rc, sync::Arc};

use tl_program::{
    LabelId, LocalId, Type,
    ir::{Domain, Expr, ExprKind, Node, NodeMut, Stmt, StmtKind, VariableId},
};
use tl_syntax::Span;

use super::{ProofFailure, terms::Terms};

/// Statements whose variables and labels are numbered as they appear.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Code(Rc<Parts>);

#[derive(PartialEq, Eq, Hash)]
struct Parts {
    body: Vec<Stmt>,
    declarations: Vec<(Type, Option<Arc<Domain>>)>,
    /// For each call, whether only the new program has its routine.
    new_calls: Vec<bool>,
}

/// The variables that some code touches, in an order that does not depend on the version.
#[derive(Default)]
pub(super) struct AccessedVariables {
    /// Those whose values it may depend on, or leave as they are.
    pub read: Vec<VariableId>,
    pub assigned: Vec<VariableId>,
    /// Whether it reads, writes, stops, or does what a draft's words say.
    pub has_effects: bool,
}

#[derive(Default)]
struct Numbering {
    variables: Vec<VariableId>,
    /// Those that it declares itself.
    own: Vec<VariableId>,
    labels: Vec<LabelId>,
    defined_labels: usize,
    new_calls: Vec<bool>,
    /// Whether it holds a grid, or may jump out.
    is_wild: bool,
    touched: AccessedVariables,
}

impl Code {
    pub fn of_expr(
        terms: &Terms<'_>,
        side: usize,
        expr: &Expr,
    ) -> Result<(Self, AccessedVariables), ProofFailure> {
        Self::of(terms, side, vec![Stmt::new(StmtKind::Evaluate(expr.clone()), Span::default())])
    }

    pub fn of(
        terms: &Terms<'_>,
        side: usize,
        mut body: Vec<Stmt>,
    ) -> Result<(Self, AccessedVariables), ProofFailure> {
        let mut numbering = Numbering::default();
        for stmt in &mut body {
            NodeMut::Stmt(stmt).walk(&mut |node| numbering.renumber(terms, side, node));
        }
        let Numbering { variables, own, labels, defined_labels, new_calls, is_wild, mut touched } =
            numbering;
        if is_wild || defined_labels < labels.len() {
            return Err(ProofFailure::Construct);
        }
        let declaration = |&id: &VariableId| {
            let variable = terms.pair.variable(side, id);
            (variable.ty.clone(), variable.domain.clone())
        };
        let declarations = variables.iter().map(declaration).collect();
        touched.read = variables.into_iter().filter(|id| !own.contains(id)).collect();
        touched.assigned.retain(|id| !own.contains(id));
        Ok((Self(Parts { body, declarations, new_calls }.into()), touched))
    }
}

/// Whether evaluating the expression may do more than give a value or fail.
pub(super) fn may_act(terms: &Terms<'_>, side: usize, expr: &Expr) -> bool {
    Node::Expr(expr).any(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
            let effects = &terms.pair.programs[side].routine(call.routine).effects;
            effects.reads_input
                || effects.writes_output
                || effects.stops
                || !effects.assigned_globals.is_empty()
        }
        Node::Stmt(_) | Node::Place(_) => true,
        Node::Expr(_) | Node::Test(_) => false,
    })
}

impl Numbering {
    fn renumber(&mut self, terms: &Terms<'_>, side: usize, node: NodeMut<'_>) {
        match node {
            NodeMut::Place(place) => {
                number_of(place.variable, &mut self.touched.assigned);
                place.variable = VariableId::Local(self.local(place.variable));
            }
            NodeMut::Stmt(stmt) => self.renumber_stmt(&mut stmt.kind),
            NodeMut::Expr(expr) => match &mut expr.kind {
                ExprKind::Variable(id) => *id = VariableId::Local(self.local(*id)),
                ExprKind::Undefined(_) => self.touched.has_effects = true,
                ExprKind::Call(call) => {
                    let program = terms.pair.programs[side];
                    let effects = &program.routine(call.routine).effects;
                    self.touched.has_effects |=
                        effects.reads_input || effects.writes_output || effects.stops;
                    let mut globals =
                        Vec::from_iter(effects.read_globals.union(&effects.assigned_globals));
                    globals.sort_by_key(|&&id| &program.global(id).name);
                    for &id in globals {
                        self.local(VariableId::Global(id));
                        if effects.assigned_globals.contains(&id) {
                            number_of(VariableId::Global(id), &mut self.touched.assigned);
                        }
                    }
                    let old = terms.common.as_old(terms.pair, side, call);
                    let old = old.filter(|(_, places)| places.is_sorted());
                    self.new_calls.push(old.is_none());
                    if let Some((old, _)) = old {
                        (call.routine, call.entry) = (old.routine, old.entry);
                    }
                }
                _ => {}
            },
            NodeMut::Test(_) => {}
        }
    }

    fn renumber_stmt(&mut self, kind: &mut StmtKind) {
        self.defined_labels += usize::from(matches!(kind, StmtKind::Label(_)));
        match kind {
            StmtKind::Reset(id) => {
                let variable = VariableId::Local(*id);
                if !self.variables.contains(&variable) {
                    self.own.push(variable);
                }
                number_of(variable, &mut self.touched.assigned);
                *id = self.local(variable);
            }
            StmtKind::Label(label) | StmtKind::Goto(label) => {
                *label = LabelId(number_of(*label, &mut self.labels));
            }
            StmtKind::Read(_) | StmtKind::Write(_) | StmtKind::Stop => {
                self.touched.has_effects = true
            }
            StmtKind::Grid(_) | StmtKind::Return | StmtKind::Broken => self.is_wild = true,
            _ => {}
        }
    }

    fn local(&mut self, id: VariableId) -> LocalId {
        LocalId(number_of(id, &mut self.variables))
    }
}

/// Adds the item to the list if it is new.
fn number_of<T: PartialEq>(item: T, list: &mut Vec<T>) -> u32 {
    let number = list.iter().position(|known| *known == item).unwrap_or(list.len());
    if number == list.len() {
        list.push(item);
    }
    number as u32
}
