//! One traversal of the typed form, for reading and for rewriting.

use std::sync::Arc;

use super::{Argument, Cell, Expr, ExprKind, Place, Projection, Stmt, StmtKind, Test};

macro_rules! node {
    ($(#[$doc:meta])* $Node:ident, $unshare:path $(, $mut:tt)?) => {
        $(#[$doc])*
        pub enum $Node<'ir> {
            Stmt(&'ir $($mut)? Stmt),
            Expr(&'ir $($mut)? Expr),
            Test(&'ir $($mut)? Test),
            /// Every place is written to.
            Place(&'ir $($mut)? Place),
        }

        impl<'ir> $Node<'ir> {
            pub fn for_each_child(self, visit: &mut impl FnMut(Self)) {
                match self {
                    Self::Stmt(stmt) => Self::children_of_stmt(stmt, visit),
                    Self::Expr(expr) => Self::children_of_expr(expr, visit),
                    Self::Test(
                        Test::Compare(_, expr)
                        | Test::In(expr)
                        | Test::Text(_, expr)
                        | Test::Holds(expr),
                    ) => {
                        visit(Self::Expr(expr));
                    }
                    Self::Test(Test::Range(bounds)) => {
                        for bound in &$($mut)? **bounds {
                            visit(Self::Expr(&$($mut)? bound.value));
                        }
                    }
                    Self::Test(Test::AnyOf(tests)) => Self::each(tests, Self::Test, visit),
                    Self::Test(Test::Not(test)) => visit(Self::Test(test)),
                    Self::Place(place) => {
                        for step in &$($mut)? place.path {
                            if let Projection::Element(index) = step {
                                visit(Self::Expr(index));
                            }
                        }
                    }
                }
            }

            fn each<T>(
                items: impl IntoIterator<Item = T>,
                node: impl Fn(T) -> Self,
                visit: &mut impl FnMut(Self),
            ) {
                items.into_iter().map(node).for_each(visit);
            }

            fn children_of_stmt(stmt: &'ir $($mut)? Stmt, visit: &mut impl FnMut(Self)) {
                match &$($mut)? stmt.kind {
                    StmtKind::Assign(place, value) | StmtKind::Delete { set: place, position: value } => {
                        visit(Self::Place(place));
                        visit(Self::Expr(value));
                    }
                    StmtKind::Insert { set, position, value } => {
                        visit(Self::Place(set));
                        Self::each(position, Self::Expr, visit);
                        visit(Self::Expr(value));
                    }
                    StmtKind::Evaluate(expr) | StmtKind::Require(expr) | StmtKind::Expect(expr) => {
                        visit(Self::Expr(expr));
                    }
                    StmtKind::If { condition, then, otherwise } => {
                        visit(Self::Expr(condition));
                        Self::each(then, Self::Stmt, visit);
                        Self::each(otherwise, Self::Stmt, visit);
                    }
                    StmtKind::Count { variable, from, to, body } => {
                        visit(Self::Expr(from));
                        Self::each(to, Self::Expr, visit);
                        visit(Self::Place(variable));
                        Self::each(body, Self::Stmt, visit);
                    }
                    StmtKind::While { condition, body } => {
                        visit(Self::Expr(condition));
                        Self::each(body, Self::Stmt, visit);
                    }
                    StmtKind::Grid(grid) => {
                        let super::Grid { conditions, actions, .. } = &$($mut)? **grid;
                        for row in conditions {
                            Self::each(&$($mut)? row.subject, Self::Expr, visit);
                            for cell in &$($mut)? row.cells {
                                if let (false, Cell::Test(test)) = (cell.is_repeat, &$($mut)? cell.kind) {
                                    Self::each($unshare(test), Self::Test, visit);
                                }
                            }
                        }
                        for row in actions {
                            for cell in &$($mut)? row.cells {
                                if let Some(body) = &$($mut)? cell.body {
                                    Self::each(body, Self::Stmt, visit);
                                }
                            }
                        }
                    }
                    StmtKind::Read(places) => Self::each(places, Self::Place, visit),
                    StmtKind::Write(values) => Self::each(values, Self::Expr, visit),
                    StmtKind::Reset(_)
                    | StmtKind::Label(_)
                    | StmtKind::Goto(_)
                    | StmtKind::Return
                    | StmtKind::Stop
                    | StmtKind::Unfinished
                    | StmtKind::Broken => {}
                }
            }

            fn children_of_expr(expr: &'ir $($mut)? Expr, visit: &mut impl FnMut(Self)) {
                use ExprKind::*;
                match &$($mut)? expr.kind {
                    Tuple(parts) | Set(parts) | Builtin(_, parts) | Feel(_, parts) => {
                        Self::each(parts, Self::Expr, visit);
                    }
                    Component(operand, _)
                    | Convert(operand)
                    | Negate(operand)
                    | Not(operand)
                    | Try(operand) => {
                        visit(Self::Expr(operand));
                    }
                    Element(left, right)
                    | Arithmetic(_, left, right)
                    | Logic(_, left, right)
                    | Compare(_, left, right)
                    | EqualOrEnd(left, right)
                    | Coalesce(left, right)
                    | Sets(_, left, right) => {
                        visit(Self::Expr(left));
                        visit(Self::Expr(right));
                    }
                    Passes(subject, test) => {
                        visit(Self::Expr(subject));
                        visit(Self::Test(test));
                    }
                    Call(call) => {
                        for argument in &$($mut)? call.arguments {
                            visit(match argument {
                                Argument::Value(value) => Self::Expr(value),
                                Argument::InOut(place) => Self::Place(place),
                            });
                        }
                    }
                    Block(body, value) => {
                        Self::each(body, Self::Stmt, visit);
                        visit(Self::Expr(value));
                    }
                    Iterate(iteration) => {
                        let super::Iteration { set, filter, body, .. } = &$($mut)? **iteration;
                        visit(Self::Expr(set));
                        Self::each(filter, Self::Expr, visit);
                        visit(Self::Expr(body));
                    }
                    Constant(_) | Variable(_) | Current(_) | Undefined(_) | Broken => {}
                }
            }
        }
    };
}

fn shared(test: &Arc<Test>) -> Option<&Test> {
    Some(test)
}

node!(
    /// A test that cells share is visited once.
    #[derive(Clone, Copy, Debug)]
    Node,
    shared
);
node!(
    /// Passes over the tests that cells share: they hold only constants.
    NodeMut, Arc::get_mut, mut
);

impl<'ir> Node<'ir> {
    /// Visits this node and all below it, each before its children.
    pub fn walk(self, visit: &mut impl FnMut(Self)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    pub fn any(self, mut predicate: impl FnMut(Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| found = found || predicate(node));
        found
    }
}

impl NodeMut<'_> {
    /// Visits this node and all below it, each before its children.
    pub fn walk(mut self, visit: &mut impl FnMut(NodeMut<'_>)) {
        visit(match &mut self {
            Self::Stmt(stmt) => NodeMut::Stmt(stmt),
            Self::Expr(expr) => NodeMut::Expr(expr),
            Self::Test(test) => NodeMut::Test(test),
            Self::Place(place) => NodeMut::Place(place),
        });
        self.for_each_child(&mut |child| child.walk(visit));
    }
}
