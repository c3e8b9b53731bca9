//! What each rule gives, under a policy that chooses one rule or under `hit all`.

use tl_program::ir::{
    self, Arithmetic, Builtin, Domain, Expr, ExprKind, Grid, Node, Stmt, StmtKind, VariableId,
};
use tl_program::{LocalId, Type, Value};
use tl_syntax::{Item, Span};

use crate::export::feel::{Level, Term};
use crate::export::model::{Cell, Rule, Table, Variable};
use crate::export::records::{self, Field};
use crate::export::statements::{Outcome, State, Unsupported};
use crate::import::HitPolicy;

/// What stands for the sum so far, while one rule's share is worked out.
const SO_FAR: &str = "0";

fn cell(state: &State<'_>, term: &Term, ty: &Type, span: Span) -> Cell {
    Cell { text: state.result(term, ty), constant: term.constant.clone(), span }
}

/// The outputs once a rule's actions and the statements `below` the grid have run.
pub(super) fn single(
    mut state: State<'_>,
    below: &[&Stmt],
    rule: Span,
) -> Outcome<Vec<Option<Cell>>> {
    let places: Vec<_> = state
        .routine
        .outputs
        .iter()
        .map(|it| state.assigned[it.0 as usize].as_ref().map_or(rule, |it| it.1))
        .collect();
    state.run(below.iter().copied())?;
    let mut cells = Vec::new();
    for (&local, span) in state.routine.outputs.iter().zip(places) {
        let ty = &state.routine.local(local).ty;
        let fields =
            state.value_of(local)?.fields(ty)?.into_iter().zip(records::fields("", ty, None));
        cells.extend(fields.map(|(term, field)| Some(cell(&state, &term, field.ty, span))));
    }
    Ok(cells)
}

/// How the rules of a `hit all` grid add up. DMN can list their values, or fold one output's.
pub(super) struct Gathering {
    pub hit: HitPolicy,
    /// For each output, the variable that the rules add to.
    collectors: Vec<LocalId>,
    /// Whether that is a running sum, as in `total = total + 5`, and no list.
    is_running: bool,
}

impl Gathering {
    pub fn of(state: &State<'_>, grid: &Grid, below: &[&Stmt], item: &Item) -> Outcome<Self> {
        let routine = state.routine;
        let ty = |local: &LocalId| &routine.local(*local).ty;
        let is_empty = |local: &LocalId| {
            state.value_of(*local).is_ok_and(|it| it.items.is_some_and(|items| items.is_empty()))
        };
        let listing = |hit, collectors| Ok(Self { hit, collectors, is_running: false });
        let actions = || {
            grid.actions
                .iter()
                .flat_map(|row| &row.cells)
                .flat_map(|cell| cell.body.iter().flatten())
        };
        match (&routine.outputs[..], below) {
            (outputs, []) if outputs.iter().all(is_empty) => {
                return listing(HitPolicy::All, outputs.to_vec());
            }
            (&[total], [])
                if ty(&total).is_number() && actions().all(|action| adds_to(action, total)) =>
            {
                return Ok(Self { hit: HitPolicy::Sum, collectors: vec![total], is_running: true });
            }
            ([_], [_, ..]) => {
                // This is how an imported SUM, MIN, MAX or COUNT is written.
                let mut locals = (0..).map(LocalId).zip(&routine.locals);
                let hits =
                    locals.find(|(id, local)| local.name.starts_with("hits") && is_empty(id));
                if let Some((hits, hit)) =
                    hits.and_then(|(id, local)| Some((id, fold(below, item, &local.name)?)))
                {
                    return listing(hit, vec![hits]);
                }
            }
            _ => {}
        }
        let what = "`hit all`, other than to add to lists or to one sum".into();
        Err(Unsupported { what, span: Some(grid.span) })
    }

    pub fn output(&self, state: &State<'_>, own: &ir::Variable, index: usize) -> Outcome<Variable> {
        let collector = &state.routine.local(self.collectors[index]).ty;
        let domain = match own.domain.as_deref() {
            Some(Domain::Elements(domain)) => Some(&**domain),
            domain => domain.filter(|_| matches!(self.hit, HitPolicy::Min | HitPolicy::Max)),
        };
        let (name, ty) = (own.name.to_string(), collector.element().unwrap_or(collector));
        super::variable(state, Field { name, ty, domain }, own.span)
    }

    /// The state in which one rule runs as if it were the only one.
    pub fn start<'program>(&self, state: &State<'program>) -> State<'program> {
        let mut alone = state.clone();
        if self.is_running {
            alone.assigned[self.collectors[0].0 as usize] =
                Some((Term::new(SO_FAR, Level::Atom), state.routine.span));
        }
        alone
    }

    pub fn results(
        &self,
        before: &State<'_>,
        after: &State<'_>,
        outputs: &[Variable],
        rule: Span,
    ) -> Outcome<Vec<Option<Cell>>> {
        let refusal = |what: &str| Unsupported { what: what.into(), span: Some(rule) };
        let mut rest = after.clone();
        let mut cells = Vec::new();
        for (&local, output) in self.collectors.iter().zip(outputs) {
            let index = local.0 as usize;
            let span = std::mem::replace(&mut rest.assigned[index], before.assigned[index].clone())
                .map_or(rule, |it| it.1);
            let value = after.value_of(local)?;
            let added = match value.items.as_deref() {
                _ if self.is_running => value
                    .text
                    .strip_prefix("0 + ")
                    .map(share_of)
                    .or_else(|| (&*value.text != SO_FAR).then(|| value.clone())),
                Some([]) => None,
                Some([only]) => Some(only.clone()),
                _ => return Err(refusal("a rule that adds other than one value to a list")),
            };
            cells.push(added.map(|term| cell(after, &term, &output.ty, span)));
        }
        if rest.changes_visible(before) {
            return Err(refusal("`hit all` with rules that change what later ones read"));
        }
        if cells.len() > 1 && cells.iter().any(Option::is_none) {
            return Err(refusal("a rule that adds to some of the lists only"));
        }
        Ok(cells)
    }

    /// DMN's sum of no rule is `null`, so a running sum gets a rule that gives its first value.
    pub fn add_start(&self, state: &State<'_>, table: &mut Table) -> Outcome<()> {
        if self.is_running {
            let first =
                cell(state, &state.value_of(self.collectors[0])?, &table.outputs[0].ty, table.span);
            let conditions = table.columns.iter().map(|_| None).collect();
            table.rules.insert(
                0,
                Rule {
                    name: "Start".into(),
                    span: table.span,
                    notes: Vec::new(),
                    conditions,
                    results: vec![Some(first)],
                },
            );
        }
        Ok(())
    }
}

fn share_of(text: &str) -> Term {
    let bare = text.trim_matches(['(', ')']);
    let number =
        bare.parse().map(Value::Int).ok().or_else(|| bare.parse().map(Value::Decimal).ok());
    number.as_ref().and_then(Term::of).unwrap_or_else(|| Term::new(text, Level::Sum))
}

/// Whether a statement is `total = total + x` or `total = total - x`, where `x` does not read `total`.
fn adds_to(statement: &Stmt, total: LocalId) -> bool {
    let is_total = |expr: &Expr| expr.kind == ExprKind::Variable(VariableId::Local(total));
    let StmtKind::Assign(
        _,
        Expr {
            kind: ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, left, right),
            ..
        },
    ) = &statement.kind
    else {
        return false;
    };
    let mut reads_total = false;
    Node::Expr(right)
        .walk(&mut |node| reads_total |= matches!(node, Node::Expr(expr) if is_total(expr)));
    is_total(left) && !reads_total
}

/// The policy whose fold of the list `hits` these statements are.
fn fold(statements: &[&Stmt], item: &Item, hits: &str) -> Option<HitPolicy> {
    let last = statements.last()?;
    if let [
        Stmt {
            kind: StmtKind::Assign(_, Expr { kind: ExprKind::Builtin(Builtin::Card, _), .. }),
            ..
        },
    ] = statements
    {
        return Some(HitPolicy::Count);
    }
    let (_, step) =
        item.slice(last.span).split_once(&format!(" in {hits}) ["))?.1.rsplit_once(" = ")?;
    let named = [("min(", HitPolicy::Min), ("max(", HitPolicy::Max)]
        .into_iter()
        .find(|(name, _)| step.starts_with(name));
    named.map(|(_, hit)| hit).or(step.contains(" + each").then_some(HitPolicy::Sum))
}
