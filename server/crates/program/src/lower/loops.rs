//! The counted loop and the element loop.
//!
//! An element loop keeps two cursors: `at`, the element that its variable stands for, and `next`.
//! An insertion or a deletion in the same set moves them, so the loop skips nothing, repeats
//! nothing, and reaches what is added behind it. Once its element is deleted, `at` is -1.

use tl_syntax::Span;

use super::{
    Lowerer,
    convert::{described, widen},
    value::{self, assign_local, compare, place_of, plus, when},
};
use crate::{
    LocalId, Type, ast,
    ir::{
        Builtin, Comparison, Expr, ExprKind, Logic, Place, Projection, Stmt, StmtKind, VariableId,
    },
};

pub(super) struct ElementLoop {
    variable: VariableId,
    set: Place,
    /// Whether `set` is a copy of a variable, made to convert it.
    is_converted: bool,
    /// The set's element at `at`.
    element: Expr,
    at: LocalId,
    next: LocalId,
}

impl<'a> Lowerer<'a> {
    pub(super) fn counted_loop(
        &mut self,
        [variable, from, to]: &'a [ast::Expr; 3],
        body: &'a [ast::Stmt],
    ) -> StmtKind {
        let place = self.target(variable).map(|(place, _)| place);
        let from = self.expr_of(from, &Type::Int);
        let to = (!self.is_infinity(to)).then(|| self.expr_of(to, &Type::Int));
        let body = self.statements(body);
        match place {
            Some(variable) if variable.ty == Type::Int => {
                StmtKind::Count { variable, from, to, body }
            }
            Some(Place { ty, .. }) if ty != Type::Unknown => {
                self.report_unfit(
                    &ty,
                    variable,
                    "an `int`",
                    "a loop counts with an `int` variable",
                );
                StmtKind::Broken
            }
            _ => StmtKind::Broken,
        }
    }

    pub(super) fn element_loop(
        &mut self,
        [variable, source]: &'a [ast::Expr; 2],
        body: &'a [ast::Stmt],
        span: Span,
    ) -> Vec<Stmt> {
        let mut all = Vec::new();
        // The variable itself is meant, even if an outer loop has made it stand for an element.
        let outer = std::mem::take(&mut self.element_loops);
        let place = self.target(variable).map(|(place, _)| place);
        self.element_loops = outer;
        let element = place.as_ref().map_or(&Type::Unknown, |place| &place.ty);
        let is_range = self.reports_loop_over_range(variable, source);
        let set = if is_range { None } else { self.looped_set(source, element, &mut all) };
        let (Some(place), Some((set, is_converted))) = (place, set) else {
            self.statements(body);
            return vec![Stmt::new(StmtKind::Broken, span)];
        };
        let whole = set.read(self.variable_type(set.variable), span);
        let [at, next] = ["at", "next"].map(|name| self.hidden_local(name, Type::Int, span));
        let element = ExprKind::Element(whole.clone().into(), self.local_value(at, span).into());
        let element = Expr::new(element, place.ty.clone(), span);
        let mut round = vec![
            assign_local(at, self.local_value(next, span)),
            assign_local(next, plus(self.local_value(next, span), 1)),
            Stmt::new(StmtKind::Assign(place.clone(), element.clone()), span),
        ];
        let is_whole_variable = place.path.is_empty();
        self.element_loops.extend(is_whole_variable.then_some(ElementLoop {
            variable: place.variable,
            set,
            is_converted,
            element,
            at,
            next,
        }));
        round.extend(self.statements(body));
        self.element_loops.truncate(self.element_loops.len() - usize::from(is_whole_variable));
        let count = Expr::new(ExprKind::Builtin(Builtin::Card, vec![whole]), Type::Int, span);
        let condition = compare(Comparison::LessOrEqual, self.local_value(next, span), count);
        all.extend([at, next].map(|cursor| Stmt::new(StmtKind::Reset(cursor), span)));
        all.extend([
            assign_local(next, value::int(1, span)),
            Stmt::new(StmtKind::While { condition, body: round }, span),
        ]);
        all
    }

    /// The place that holds the set. One that is no variable is stored in a new one, and so is a
    /// variable that must be converted, of which the flag tells.
    fn looped_set(
        &mut self,
        source: &'a ast::Expr,
        element: &Type,
        before: &mut Vec<Stmt>,
    ) -> Option<(Place, bool)> {
        let (set, ty) = (self.expr(source), Type::set_of(element.clone()));
        if set.ty == Type::Unknown || *element == Type::Unknown {
            return None;
        } else if !set.ty.fits(&ty) {
            self.report_unfit(
                &set.ty,
                source,
                &described(&ty),
                "the loop's variable must have the type of the elements",
            );
            return None;
        }
        let set = widen(set, &ty);
        let is_converted = place_of(&set).is_none() && reads_variable(&set);
        let mut place =
            place_of(&set).or_else(|| place_of(&self.temporary("elements", set, before)))?;
        self.freeze(&mut place, before);
        Some((place, is_converted))
    }

    /// Whether a change to the place would be lost in the converted copy that a loop walks.
    pub(super) fn is_in_converted_set(&self, place: &Place) -> bool {
        let mut converted = self.element_loops.iter().filter(|running| running.is_converted);
        converted.any(|running| running.set.variable == place.variable)
    }

    fn variable_type(&self, variable: VariableId) -> Type {
        match variable {
            VariableId::Local(local) => self.locals[local.0 as usize].variable.ty.clone(),
            VariableId::Global(global) => self.world.global_shape(global.item).ty.clone(),
        }
    }

    /// The element that `variable` stands for, inside its loop.
    pub(super) fn current_element(&self, variable: VariableId, span: Span) -> Option<Expr> {
        let running = self.element_loops.iter().rfind(|running| running.variable == variable)?;
        Some(Expr { span, ..running.element.clone() })
    }

    pub(super) fn is_cursor(&self, index: &Expr) -> bool {
        self.element_loops
            .iter()
            .any(|running| index.kind == ExprKind::Variable(VariableId::Local(running.at)))
    }

    /// An insertion or a deletion, followed by what it does to the loops over its set.
    pub(super) fn with_cursors_moved(&mut self, mut edit: Stmt) -> Vec<Stmt> {
        let is_deletion = matches!(edit.kind, StmtKind::Delete { .. });
        let (StmtKind::Insert { set, position: Some(position), .. }
        | StmtKind::Delete { set, position }) = &mut edit.kind
        else {
            return vec![edit];
        };
        if !self.element_loops.iter().any(|running| same_set(&running.set, set).is_some()) {
            return vec![edit];
        }
        let mut all = Vec::new();
        self.freeze(set, &mut all);
        *position = self.temporary("position", position.clone(), &mut all);
        let moves = self.element_loops.iter().filter_map(|running| {
            let (guards, moves) =
                (same_set(&running.set, set)?, self.cursor_moves(running, position, is_deletion));
            Some(match guards.into_iter().reduce(|a, b| value::logic(Logic::And, a, b)) {
                Some(guard) => vec![when(guard, moves, Vec::new())],
                None => moves,
            })
        });
        let moves: Vec<_> = moves.flatten().collect();
        all.into_iter().chain([edit]).chain(moves).collect()
    }

    fn cursor_moves(&self, running: &ElementLoop, position: &Expr, is_deletion: bool) -> Vec<Stmt> {
        let span = position.span;
        let is = |comparison, cursor| {
            compare(comparison, position.clone(), self.local_value(cursor, span))
        };
        let shift = |comparison, cursor| {
            let moved = plus(self.local_value(cursor, span), if is_deletion { -1 } else { 1 });
            when(is(comparison, cursor), vec![assign_local(cursor, moved)], Vec::new())
        };
        let at = if is_deletion {
            let gone = vec![assign_local(running.at, value::int(-1, span))];
            when(is(Comparison::Equal, running.at), gone, vec![shift(Comparison::Less, running.at)])
        } else {
            shift(Comparison::LessOrEqual, running.at)
        };
        vec![at, shift(Comparison::Less, running.next)]
    }
}

/// Whether the expression is a variable or a part of one, but for conversions.
fn reads_variable(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Variable(_) => true,
        ExprKind::Convert(whole) | ExprKind::Component(whole, _) | ExprKind::Element(whole, _) => {
            reads_variable(whole)
        }
        _ => false,
    }
}

/// The conditions on which two places are the same; `None` if they never are.
fn same_set(a: &Place, b: &Place) -> Option<Vec<Expr>> {
    (a.variable == b.variable && a.path.len() == b.path.len()).then_some(())?;
    let differing = a.path.iter().zip(&b.path).filter(|(a, b)| a != b);
    differing
        .map(|pair| match pair {
            (Projection::Element(a), Projection::Element(b)) => {
                Some(compare(Comparison::Equal, a.clone(), b.clone()))
            }
            _ => None,
        })
        .collect()
}
