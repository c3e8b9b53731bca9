//! How many nodes a phrase will expand to at least, told without expanding it.
//!
//! Only what every expansion lowers is counted: `MEMBER` may rule a branch out, and a phrase may
//! ignore an argument.

use tl_syntax::{DefinitionKind, Span, Symbol};

use super::{Lowerer, world::World};
use crate::{
    ast::{DefinitionId, Expr, ExprKind, PhraseUse, Stmt, StmtKind},
    scope::Meaning,
};

/// A definition is checked without expanding larger phrases of other items. Those have checks of
/// their own, and each use expands everything.
const MOST_NODES_IN_A_CHECK: usize = 1_000;

impl Lowerer<'_> {
    /// Whether to expand the phrase. One that must pass the limit is refused here.
    pub(super) fn admits_expansion(&mut self, id: DefinitionId, at: Span) -> bool {
        let nodes = Forecast { world: self.world, id, depth: 0 }.phrase(id).unwrap_or(0);
        if nodes > self.nodes_left {
            return self.spend(nodes, at);
        }
        !(self.mode.is_checking && id.item != self.item && nodes > MOST_NODES_IN_A_CHECK)
    }
}

/// A place in the body of `id`. Each count is `None` where phrases recur or nest too deeply.
#[derive(Clone, Copy)]
struct Forecast<'a> {
    world: &'a World<'a>,
    id: DefinitionId,
    depth: usize,
}

impl Forecast<'_> {
    fn phrase(self, id: DefinitionId) -> Option<usize> {
        let known = &self.world.least_nodes;
        if let Some(&nodes) = known.borrow().get(&id) {
            return nodes;
        }
        known.borrow_mut().insert(id, None);
        let body = &self.world.parsed(id.item).definitions[id.index as usize];
        let nodes = Self { id, ..self }.deeper()?.statements(&body.statements);
        known.borrow_mut().insert(id, nodes);
        nodes
    }

    fn deeper(self) -> Option<Self> {
        let depth = self.depth + 1;
        (depth < self.world.limits.tree_depth()).then_some(Self { depth, ..self })
    }

    fn statements(self, statements: &[Stmt]) -> Option<usize> {
        let is_branch = |statement: &Stmt| {
            matches!(&statement.kind, StmtKind::Evaluate(Expr { kind: ExprKind::Apply(callee, _), .. })
                if callee.name() == Some("JUMPTRUE"))
        };
        let certain = statements.iter().take_while(|statement| !is_branch(statement));
        total(certain.map(|statement| {
            let within = match &statement.kind {
                StmtKind::Assign(_, sides) => self.expr(&sides[1]),
                StmtKind::Compound(statements) => self.deeper()?.statements(statements),
                StmtKind::Evaluate(Expr { kind: ExprKind::Apply(callee, arguments), .. })
                    if matches!(callee.name(), Some("result" | "RESULT")) =>
                {
                    total(arguments.iter().map(|argument| self.expr(argument)))
                }
                StmtKind::Evaluate(Expr { kind: ExprKind::Name(name), .. }) => self.word(name),
                StmtKind::Phrase(used) => self.used(used),
                _ => Some(0),
            };
            Some(within?.saturating_add(1))
        }))
    }

    fn expr(self, expr: &Expr) -> Option<usize> {
        let inner = self.deeper()?;
        match &expr.kind {
            ExprKind::Name(name) => inner.word(name),
            ExprKind::Group(operand) | ExprKind::Unary(_, operand) => inner.expr(operand),
            ExprKind::Binary(Symbol::And | Symbol::Or, sides) => inner.expr(&sides[0]),
            ExprKind::Binary(_, sides) => total(sides.iter().map(|side| inner.expr(side))),
            ExprKind::Phrase(used) => Some(inner.used(used)?.saturating_add(1)),
            _ => Some(0),
        }
    }

    fn used(self, used: &PhraseUse) -> Option<usize> {
        used.candidates.iter().map(|&id| self.phrase(id)).min().flatten()
    }

    /// A name counts if it is a phrase, and nothing in this definition could hide it.
    fn word(self, name: &str) -> Option<usize> {
        let (scope, parsed) = (self.world.scope, self.world.parsed(self.id.item));
        let mut parameters = scope.head(self.id).parameters.iter();
        let is_exposed = matches!(&*parsed.definitions, [only] if only.declarations.is_empty())
            && parsed.body.statements.is_empty()
            && parameters.all(|parameter| &*parameter.name.text != name);
        let is_word =
            |id| scope.head(id).kind == DefinitionKind::Phrase && scope.head(id).is_name();
        match scope.meanings(self.id.item, name).next() {
            Some(Meaning::Definition(id)) if is_exposed && is_word(id) => self.phrase(id),
            _ => Some(0),
        }
    }
}

fn total(mut counts: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    counts.try_fold(0, |sum: usize, count| Some(sum.saturating_add(count?)))
}
