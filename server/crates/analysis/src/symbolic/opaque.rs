//! Expressions whose value is not worked out: it is the same wherever they are written alike.

use tl_program::{
    ErrorCode, LabelId, LocalId, Type,
    ir::{
        Comparison, Domain, Expr, ExprKind, Iteration, IterationKind, Node, NodeMut, Place, Stmt,
        StmtKind, VariableId,
    },
};

use super::{Cause, Run};
use crate::{
    access,
    model::{Declared, Operator, Proposition, Term},
};

impl Run<'_, '_> {
    /// The value of an expression that changes nothing outside itself.
    pub(super) fn opaque(&mut self, expr: &Expr) -> Term {
        let (operator, operands) = self.as_operation(expr);
        self.space.unknown(operator, operands, &expr.ty)
    }

    /// Each expansion of a phrase has variables and labels of its own. With all of them numbered
    /// afresh, two uses that are written alike are equal.
    fn as_operation(&mut self, expr: &Expr) -> (Operator, Vec<Term>) {
        let program = self.version.program;
        let own = access::assigns(program, Node::Expr(expr));
        let (mut variables, mut labels, mut calls) = (Vec::new(), Vec::new(), false);
        let mut renumber = |id: &mut VariableId| {
            *id = VariableId::Local(LocalId(place_among(&mut variables, *id)))
        };
        let mut code = expr.clone();
        NodeMut::Expr(&mut code).walk(&mut |node| match node {
            NodeMut::Expr(Expr { kind: ExprKind::Variable(id), .. })
            | NodeMut::Place(Place { variable: id, .. }) => renumber(id),
            NodeMut::Stmt(Stmt { kind: StmtKind::Reset(local), .. }) => {
                let mut id = VariableId::Local(*local);
                renumber(&mut id);
                if let VariableId::Local(id) = id {
                    *local = id;
                }
            }
            NodeMut::Stmt(Stmt {
                kind: StmtKind::Label(LabelId(id)) | StmtKind::Goto(LabelId(id)),
                ..
            }) => {
                *id = place_among(&mut labels, *id);
            }
            NodeMut::Expr(Expr { kind: ExprKind::Call(_), .. }) => calls = true,
            _ => {}
        });
        for id in access::reads(program, Node::Expr(expr)) {
            place_among(&mut variables, id);
        }
        let mut operand = |id: VariableId| match own.contains(&id) && self.variable(id).is_hidden {
            true => Term::NULL,
            false => self.read(id),
        };
        let mut operands: Vec<_> = variables.into_iter().map(&mut operand).collect();
        operands.extend(self.elements.iter().cloned());
        (Operator::Code(if calls { self.version.number } else { 0 }, code.into()), operands)
    }

    /// The body is evaluated once, for any one element, to find where it may fail.
    pub(super) fn iterate(&mut self, iteration: &Iteration, expr: &Expr) -> Term {
        let Iteration { kind, set, filter, body } = iteration;
        let element_type = set.ty.element().unwrap_or(&Type::Unknown);
        let set = self.value(set);
        let (operator, operands) = self.as_operation(expr);
        let (dim, is_new) = self.space.apply(operator, operands, &expr.ty);
        let card = self.space.card(&set);

        let (before, hazards) = (self.path.clone(), self.trace.hazards.len());
        let index =
            Term::Dim(self.space.apply(Operator::Quotient, vec![Term::Dim(dim)], &Type::Int).0);
        let is_inside = [(&Term::int(1), &index), (&index, &card)]
            .map(|(low, high)| self.space.compare(Comparison::LessOrEqual, low, high, &Type::Int));
        self.assume(Proposition::all(is_inside));
        let element = self.space.element(&set, &index, element_type);
        self.elements.push(element);
        let passes = filter.as_ref().map_or(Proposition::TRUE, |filter| self.condition(filter));
        self.assume(passes.clone());
        let value = self.value(body);
        let was_reached = !self.path.is_dead;
        self.elements.pop();
        self.path = before;

        if is_new {
            let is_empty = self.space.compare(Comparison::Equal, &card, &Term::int(0), &Type::Int);
            let holds = Proposition::is_true(dim);
            // That one element decides is only a preference: the other elements are not looked at.
            let preference = match kind {
                IterationKind::Collect => {
                    if let Term::Dim(element) = value
                        && let Some(Declared { domain, may_be_zero: false }) =
                            self.space.dimension(element).declared.clone()
                        && self.space.dimension(element).ty == body.ty
                    {
                        self.space.declare(
                            dim,
                            Declared {
                                domain: Domain::Elements(domain).into(),
                                may_be_zero: false,
                            },
                        );
                    }
                    let values = was_reached.then(|| self.space.values(&value, &body.ty, &passes));
                    self.space.dimension_mut(dim).elements = values;
                    let (how, card) = (
                        if filter.is_some() { Comparison::LessOrEqual } else { Comparison::Equal },
                        self.space.linear(&card),
                    );
                    self.space.relate_card(dim, how, card);
                    None
                }
                IterationKind::Some => Some((!holds, passes.and(value.holds()))),
                IterationKind::Every => Some((holds, passes.and(!value.holds()))),
            };
            if let Some((is_undecided, decides)) = preference {
                self.space.assume(dim, is_empty.implies(is_undecided.clone()));
                let is_only = [&card, &index].map(|own| {
                    self.space.compare(Comparison::Equal, own, &Term::int(1), &Type::Int)
                });
                let agrees = self.space.agree(!is_undecided.clone(), decides);
                let is_none =
                    self.space.compare(Comparison::Equal, &card, &Term::int(0), &Type::Int);
                self.space.dimension_mut(dim).preference =
                    Some(is_none.or(Proposition::all(is_only).and(agrees)));
            }
        }
        let value = Term::Dim(dim);
        // The hazards speak of one element, so they do not say whether the whole fails.
        if let Some(code) = self.trace.hazards.get(hazards).map(|first| first.code) {
            let fails = !self.succeeds(&value);
            self.fails_if(fails, code, Cause::Elsewhere, expr.span);
        }
        value
    }

    /// Runs a phrase's statements, and gives its value.
    pub(super) fn block(&mut self, body: &[Stmt], value: &Expr, expr: &Expr) -> Term {
        let heads = super::loops::heads(body.iter(), self.routine);
        let has_loops =
            !heads.is_empty() || body.iter().any(|stmt| Node::Stmt(stmt).any(access::is_loop));
        let is_pure = || {
            let is_own = |id: &VariableId| self.variable(*id).is_hidden;
            let acts = |node: Node<'_>| match node {
                Node::Stmt(stmt) => matches!(stmt.kind, StmtKind::Read(_)),
                Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                    self.version.program.routine(call.routine).effects.reads_input
                }
                _ => false,
            };
            access::assigns(self.version.program, Node::Expr(expr)).iter().all(is_own)
                && !Node::Expr(expr).any(acts)
        };
        let unknown = (has_loops && is_pure()).then(|| self.opaque(expr));
        if let (Some(unknown), super::Start::Anywhere) = (&unknown, self.start) {
            return unknown.clone();
        }
        self.loop_heads.extend(heads);
        self.statements(body);
        if let ExprKind::Variable(id) = value.kind
            && self.variable(id).is_hidden
            && !has_loops
            && self.start == super::Start::Outside
        {
            self.note(!self.path.is_assigned(id), ErrorCode::BadInput, Cause::NoResult, expr.span);
        }
        let value = self.value(value);
        for stmt in body {
            if let StmtKind::Reset(id) = stmt.kind
                && self.routine.local(id).is_hidden
            {
                self.path.forget(VariableId::Local(id));
            }
        }
        unknown.unwrap_or(value)
    }
}

/// The item's position in the list, to which it is added if it is new.
fn place_among<T: PartialEq>(list: &mut Vec<T>, item: T) -> u32 {
    let place = list.iter().position(|own| *own == item);
    let place = place.unwrap_or(list.len());
    if place == list.len() {
        list.push(item);
    }
    place as u32
}
