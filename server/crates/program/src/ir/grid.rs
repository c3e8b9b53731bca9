//! Grids: rules, rows and entries.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_syntax::Span;

use super::{Argument, Expr, ExprKind, Node, Stmt, StmtKind, Test, VariableId};
use crate::{LabelId, LocalId, Program};

/// A grid, whichever way round it was written. Rules, conditions and actions are numbered as in
/// its [`tl_syntax::Grid`], and every row has one cell for each rule, else rules included.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The index of its text among the item's grids; `None` where a phrase's expansion put it here.
    pub source: Option<usize>,
    pub span: Span,
    pub hit: HitPolicy,
    pub rules: Vec<Rule>,
    pub conditions: Vec<Condition>,
    pub actions: Vec<Action>,
    /// Head, then each later condition that has a label.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum HitPolicy {
    #[default]
    Unique,
    First,
    /// Rules may hold together if they have the same actions, or if those
    /// [give the same values](Grid::compared_variables).
    Any,
    /// Selects first, then runs each rule that held, until one jumps. None is no error.
    All,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Arc<str>,
    pub span: Span,
    /// An else rule is never in the running, and its condition cells are all blank.
    pub is_else: bool,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub label: Option<LabelId>,
    /// The stub as written, without its label.
    pub stub: Arc<str>,
    pub span: Span,
    /// What the cells test, evaluated once, and only if a rule still in the running has a test
    /// here. A stub that is only the start of an expression has none: its tests are `Holds`.
    pub subject: Option<Expr>,
    pub cells: Vec<ConditionCell>,
}

#[derive(Clone, Debug)]
pub struct ConditionCell {
    pub kind: Cell,
    pub span: Span,
    /// Whether it shares its test, which then is of constants, with an earlier cell of its row.
    pub is_repeat: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// *Don't care*, or *neglect* at this row's entry.
    Blank,
    /// Always *don't care*.
    Dash,
    /// Cells of a row that are constant and written alike share one test, with the first's spans.
    Test(Arc<Test>),
    Broken,
}

#[derive(Clone, Debug)]
pub struct Action {
    /// The label, and the one rule that it runs from this row down.
    pub label: Option<(LabelId, usize)>,
    /// The stub as written, without its label.
    pub stub: Arc<str>,
    pub span: Span,
    pub cells: Vec<ActionCell>,
}

#[derive(Clone, Debug)]
pub struct ActionCell {
    /// `None` for a blank or `-`.
    pub body: Option<Vec<Stmt>>,
    pub span: Span,
    /// The first rule whose cell in this row does the same.
    pub first_alike: u32,
}

/// A place where selection starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The first condition that it tests.
    pub row: usize,
    /// With a label, the rules that are blank in `row` are neglected.
    pub label: Option<LabelId>,
    /// The else rule that serves it.
    pub otherwise: Option<usize>,
}

impl Condition {
    /// Its tests, a shared one once, each with the place of its first cell.
    pub fn tests(&self) -> impl Iterator<Item = (&Test, Span)> {
        self.cells.iter().filter_map(|cell| match &cell.kind {
            Cell::Test(test) if !cell.is_repeat => Some((&**test, cell.span)),
            _ => None,
        })
    }
}

impl Grid {
    /// Whether `rule` is in the running when selection starts at `entry`.
    pub fn is_live(&self, entry: &Entry, rule: usize) -> bool {
        let is_neglected = || self.conditions[entry.row].cells[rule].kind == Cell::Blank;
        !(self.rules[rule].is_else || entry.label.is_some() && is_neglected())
    }

    pub fn same_actions(&self, a: usize, b: usize) -> bool {
        self.actions.iter().all(|row| row.cells[a].first_alike == row.cells[b].first_alike)
    }

    /// For each rule, the first that has the [same actions](Self::same_actions).
    pub fn action_classes(&self) -> Vec<u32> {
        let mut classes = vec![0; self.rules.len()];
        for row in &self.actions {
            let mut firsts = FxHashMap::default();
            for ((rule, class), cell) in (0..).zip(&mut classes).zip(&row.cells) {
                *class = *firsts.entry((*class, cell.first_alike)).or_insert(rule);
            }
        }
        classes
    }

    /// Under `hit any`, the variables by which rules that hold together are compared. Each such rule
    /// runs from the same state, and all must leave these alike: `x - 90` and `10` agree at 100.
    ///
    /// `None` where only rules with the same actions may hold together: if an action does more than
    /// compute a local, or if all are constants, which differ wherever their texts do.
    pub fn compared_variables(&self, program: &Program) -> Option<Vec<LocalId>> {
        (self.hit == HitPolicy::Any && self.actions.iter().all(|row| row.label.is_none()))
            .then_some(())?;
        let (mut variables, mut may_coincide) = (Vec::new(), false);
        for row in &self.actions {
            let first_new = variables.len();
            for cell in &row.cells {
                let Some(body) = &cell.body else {
                    may_coincide = true;
                    continue;
                };
                for statement in body {
                    let StmtKind::Assign(place, value) = &statement.kind else { return None };
                    let VariableId::Local(local) = place.variable else { return None };
                    only_computes(statement, value, program).then_some(())?;
                    let known = variables.iter().position(|&known| known == local);
                    variables.extend(known.is_none().then_some(local));
                    may_coincide |= value.constant().is_none()
                        || !place.path.is_empty()
                        || known.unwrap_or(variables.len() - 1) != first_new;
                }
            }
        }
        let differ =
            self.actions.iter().any(|row| row.cells.iter().any(|cell| cell.first_alike != 0));
        (may_coincide && differ).then_some(variables)
    }

    /// The statements that `rule` runs, from the action `row` down.
    pub fn actions_of(&self, rule: usize, row: usize) -> impl Iterator<Item = &Stmt> {
        self.actions[row..].iter().flat_map(move |row| row.cells[rule].body.iter().flatten())
    }
}

/// Whether the assignment of `value` changes nothing else, and jumps nowhere.
fn only_computes(assignment: &Stmt, value: &Expr, program: &Program) -> bool {
    if value.constant().is_some()
        && matches!(&assignment.kind, StmtKind::Assign(place, _) if place.path.is_empty())
    {
        return true;
    }
    let (mut own_locals, mut own_labels) = (Vec::new(), Vec::new());
    Node::Stmt(assignment).walk(&mut |node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Reset(local), .. }) => {
            own_locals.push(VariableId::Local(*local))
        }
        Node::Stmt(Stmt { kind: StmtKind::Label(label), .. }) => own_labels.push(*label),
        _ => {}
    });
    !Node::Stmt(assignment).any(|node| match node {
        Node::Stmt(statement) if std::ptr::eq(statement, assignment) => false,
        Node::Stmt(Stmt { kind, .. }) => match kind {
            StmtKind::Assign(place, _) => !own_locals.contains(&place.variable),
            StmtKind::Goto(label) => !own_labels.contains(label),
            StmtKind::Reset(_) | StmtKind::Label(_) | StmtKind::If { .. } => false,
            _ => true,
        },
        Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
            program.routine(call.routine).effects.act_outside()
                || call.arguments.iter().any(|argument| matches!(argument, Argument::InOut(_)))
        }
        _ => false,
    })
}

impl HitPolicy {
    pub const ALL: [Self; 4] = [Self::Unique, Self::First, Self::Any, Self::All];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::First => "first",
            Self::Any => "any",
            Self::All => "all",
        }
    }
}
