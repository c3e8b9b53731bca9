//! Which variables a piece of a program reads and assigns, itself or through its calls.

use std::collections::BTreeSet;

use tl_program::{
    Program, RoutineId, Value,
    ir::{
        Argument, Comparison, Expr, ExprKind, Grid, Node, Routine, Stmt, StmtKind, Test, VariableId,
    },
};

pub fn reads(program: &Program, node: Node<'_>) -> BTreeSet<VariableId> {
    let mut variables = BTreeSet::new();
    node.walk(&mut |node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(id), .. }) => variables.extend([*id]),
        Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
            let globals = &program.routine(call.routine).effects.read_globals;
            variables.extend(globals.iter().copied().map(VariableId::Global));
            variables.extend(call.arguments.iter().filter_map(|argument| match argument {
                Argument::InOut(place) => Some(place.variable),
                Argument::Value(_) => None,
            }));
        }
        _ => {}
    });
    variables
}

/// What a condition reads from outside itself. It assigns only variables of its own.
pub fn inputs(program: &Program, condition: Node<'_>) -> BTreeSet<VariableId> {
    &reads(program, condition) - &assigns(program, condition)
}

pub fn assigns(program: &Program, node: Node<'_>) -> BTreeSet<VariableId> {
    let mut variables = BTreeSet::new();
    node.walk(&mut |node| match node {
        Node::Place(place) => variables.extend([place.variable]),
        Node::Stmt(Stmt { kind: StmtKind::Reset(id), .. }) => {
            variables.insert(VariableId::Local(*id));
        }
        Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
            let globals = &program.routine(call.routine).effects.assigned_globals;
            variables.extend(globals.iter().copied().map(VariableId::Global));
        }
        _ => {}
    });
    variables
}

/// The routines that it calls directly, in order.
pub fn callees(routine: &Routine) -> Vec<RoutineId> {
    let mut callees = BTreeSet::new();
    walk_varying(routine, &mut |node| {
        if let Node::Expr(Expr { kind: ExprKind::Call(call), .. }) = node {
            callees.insert(call.routine);
        }
    });
    callees.into_iter().collect()
}

/// Whether FEEL names `now` or `today` in the routine, its globals or a routine below it.
pub fn names_clock(program: &Program, id: RoutineId) -> bool {
    let (mut pending, mut seen, mut is_named) = (vec![id], BTreeSet::new(), false);
    while let Some(id) = pending.pop().filter(|_| !is_named) {
        if seen.insert(id) {
            let routine = program.routine(id);
            walk_varying(routine, &mut |node| match node {
                Node::Expr(Expr { kind: ExprKind::Feel(code, _), .. }) => {
                    is_named |= code.reads_clock()
                }
                Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => pending.push(call.routine),
                _ => {}
            });
            let units = routine.effects.read_globals.iter().map(|global| program.unit(global.item));
            pending.extend(units.flat_map(|unit| unit.routines()).map(|(id, _)| id));
        }
    }
    is_named
}

/// Whether any part of it has an error, so that its meaning is not known.
pub fn is_broken(node: Node<'_>) -> bool {
    node.any(|node| match node {
        Node::Expr(expr) => expr.kind == ExprKind::Broken,
        Node::Stmt(stmt) => matches!(stmt.kind, StmtKind::Broken),
        Node::Test(_) | Node::Place(_) => false,
    })
}

/// How many nodes it has.
pub fn size(expr: &Expr) -> usize {
    let mut size = 0;
    Node::Expr(expr).walk(&mut |_| size += 1);
    size
}

pub fn is_jump(node: Node<'_>) -> bool {
    use StmtKind::{Goto, Return, Stop};
    matches!(node, Node::Stmt(Stmt { kind: Goto(_) | Return | Stop, .. }))
}

/// The constants that the routine assigns to the variable; `None` if it changes it in any other way.
pub fn assigned_constants(routine: &Routine, id: VariableId) -> Option<Vec<&Value>> {
    let (mut constants, mut changes) = (Vec::new(), 0);
    walk_varying(routine, &mut |node| match node {
        Node::Place(place) if place.variable == id => changes += 1,
        Node::Stmt(Stmt { kind: StmtKind::Assign(place, value), .. })
            if place.variable == id && place.path.is_empty() =>
        {
            constants.extend(value.constant());
        }
        _ => {}
    });
    (constants.len() == changes).then_some(constants)
}

pub fn is_loop(node: Node<'_>) -> bool {
    matches!(node, Node::Stmt(Stmt { kind: StmtKind::While { .. } | StmtKind::Count { .. }, .. }))
}

/// Whether it is `x != null`.
pub fn rules_out_null(condition: &Expr) -> bool {
    matches!(&condition.kind, ExprKind::Compare(Comparison::NotEqual, _, right) if right.constant() == Some(&Value::Null))
}

/// A grid's subjects, and its tests that hold more than constants.
pub fn condition_nodes(grid: &Grid) -> impl Iterator<Item = Node<'_>> {
    grid.conditions.iter().flat_map(|row| {
        let tests =
            row.tests().map(|(test, _)| test).filter(|test| is_varying(test)).map(Node::Test);
        row.subject.iter().map(Node::Expr).chain(tests)
    })
}

/// As [`Routine::walk`], but without the tests of cells that hold only constants. Those are most of
/// a large table.
pub fn walk_varying<'r>(routine: &'r Routine, visit: &mut impl FnMut(Node<'r>)) {
    fn walk<'r>(node: Node<'r>, visit: &mut impl FnMut(Node<'r>)) {
        visit(node);
        match node {
            Node::Stmt(Stmt { kind: StmtKind::Grid(grid), .. }) => {
                condition_nodes(grid).for_each(|node| walk(node, visit));
                let cells = grid.actions.iter().flat_map(|row| &row.cells);
                cells
                    .flat_map(|cell| cell.body.iter().flatten())
                    .for_each(|stmt| walk(Node::Stmt(stmt), visit));
            }
            _ => node.for_each_child(&mut |child| walk(child, visit)),
        }
    }
    routine.prologue.iter().chain(&routine.body).for_each(|stmt| walk(Node::Stmt(stmt), visit));
}

fn is_varying(test: &Test) -> bool {
    match test {
        Test::Compare(_, operand)
        | Test::In(operand)
        | Test::Text(_, operand)
        | Test::Holds(operand) => operand.constant().is_none(),
        Test::Range(bounds) => bounds.iter().any(|bound| bound.value.constant().is_none()),
        Test::AnyOf(tests) => tests.iter().any(is_varying),
        Test::Not(test) => is_varying(test),
    }
}
