//! A routine as a table: at most one grid, with plain statements above and below it.

mod comments;
mod conditions;
mod results;

use tl_program::ir::{
    self, Comparison, Domain, Expr, ExprKind, Grid, Node, Stmt, StmtKind, Test, VariableId,
};
use tl_program::{FileId, LocalId, Location, RoutineId, Type, Value};
use tl_syntax::Span;

use self::results::Gathering;
use super::calls::Calls;
use super::model::{Rule, Table, Variable};
use super::records::{self, Field};
use super::statements::{Outcome, State, Unsupported, unsupported};
use super::{Refusal, Request, Target};
use crate::import::HitPolicy;

pub(super) fn table(request: &Request<'_>, calls: &Calls, id: RoutineId) -> Result<Table, Refusal> {
    let routine = request.program.routine(id);
    convert(request, State::new(request, id, calls), id).map_err(|Unsupported { what, span }| {
        Refusal {
            table: routine.name.to_string(),
            location: Location { item: id.item, span: span.unwrap_or(routine.span) },
            what,
        }
    })
}

fn convert(request: &Request<'_>, mut state: State<'_>, id: RoutineId) -> Outcome<Table> {
    let routine = state.routine;
    let statements: Vec<_> = routine.prologue.iter().chain(&routine.body).collect();
    let at = statements
        .iter()
        .position(|it| matches!(it.kind, StmtKind::Grid(_)))
        .unwrap_or(statements.len());
    let (above, below) = (&statements[..at], statements.get(at + 1..).unwrap_or_default());
    let grid = statements
        .get(at)
        .and_then(|it| if let StmtKind::Grid(grid) = &it.kind { Some(&**grid) } else { None });
    state.run(above.iter().copied())?;

    let item = &request.program.unit(id.item).syntax;
    let (comments, mut notes) = comments::of(item, grid);
    let gathering = grid
        .filter(|grid| grid.hit == ir::HitPolicy::All)
        .map(|grid| Gathering::of(&state, grid, below, item))
        .transpose()?;
    let output = |(index, &local): (usize, &LocalId)| {
        let own = routine.local(local);
        match &gathering {
            Some(gathering) => gathering.output(&state, own, index).map(|list| vec![list]),
            None => variables(&state, own),
        }
    };
    let mut table = Table {
        id,
        name: routine.name.to_string(),
        span: routine.span,
        comments,
        hit: gathering.as_ref().map_or_else(|| single_policy(grid), |it| it.hit),
        parameters: routine
            .parameters()
            .iter()
            .map(|it| variables(&state, it))
            .collect::<Outcome<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect(),
        columns: Vec::new(),
        outputs: routine
            .outputs
            .iter()
            .enumerate()
            .map(output)
            .collect::<Outcome<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect(),
        rules: Vec::new(),
        otherwise: None,
    };
    above.iter().for_each(|statement| note_expectation(&state, statement, &mut table.parameters));

    let heads = grid.map_or(vec![("R1", routine.span)], |grid| {
        grid.rules.iter().map(|it| (&*it.name, it.span)).collect()
    });
    for (index, (name, span)) in heads.into_iter().enumerate() {
        let mut chosen = gathering.as_ref().map_or_else(|| state.clone(), |it| it.start(&state));
        chosen.run(grid.iter().flat_map(|grid| grid.actions_of(index, 0)))?;
        let results = match &gathering {
            Some(gathering) => gathering.results(&state, &chosen, &table.outputs, span)?,
            None => results::single(chosen, below, span)?,
        };
        let notes = notes.get_mut(index).map(std::mem::take).unwrap_or_default();
        table.rules.push(Rule {
            name: name.to_owned(),
            span,
            notes,
            conditions: Vec::new(),
            results,
        });
    }
    if routine.outputs.is_empty() {
        return unsupported("a routine without outputs");
    }
    if let Some(grid) = grid {
        conditions::add(&state, grid, &mut table)?;
        let else_rule = grid.entries.first().and_then(|entry| entry.otherwise);
        let rules = std::mem::take(&mut table.rules).into_iter().zip(&grid.rules).enumerate();
        for (index, (rule, head)) in rules {
            match head.is_else {
                true if Some(index) == else_rule => {
                    table.otherwise = Some(Rule { name: "else".into(), ..rule })
                }
                true => {}
                false => table.rules.push(rule),
            }
        }
    }
    gathering.iter().try_for_each(|it| it.add_start(&state, &mut table))?;
    let (file, bytes) = request.program.resolve(table.location());
    let import = request.import.filter(|_| file == FileId::ROOT);
    let has_ranking = table.outputs.iter().any(|output| output.allowed.is_some());
    // The import has sorted the rules, so without a ranking their order says the same.
    match import.and_then(|import| import.policy_at(bytes.start)) {
        Some(hit @ (HitPolicy::Priority | HitPolicy::OutputOrder)) if has_ranking => {
            table.hit = hit
        }
        Some(HitPolicy::RuleOrder | HitPolicy::OutputOrder) => table.hit = HitPolicy::RuleOrder,
        _ => {}
    }
    conditions::declare_parameters(&state, &mut table, request.target == Target::Dmn);
    Ok(table)
}

fn single_policy(grid: Option<&Grid>) -> HitPolicy {
    match grid.map(|grid| grid.hit) {
        Some(ir::HitPolicy::First) => HitPolicy::First,
        Some(ir::HitPolicy::Any) => HitPolicy::Any,
        _ => HitPolicy::Unique,
    }
}

fn is_exportable(ty: &Type) -> bool {
    match ty {
        Type::Optional(inner) => is_exportable(inner),
        Type::Set(element) => is_exportable(element) && !matches!(element.required(), Type::Set(_)),
        Type::Char | Type::Tuple(_) | Type::Null | Type::Unknown => false,
        _ => true,
    }
}

/// One for each field, if it is a record.
fn variables(state: &State<'_>, own: &ir::Variable) -> Outcome<Vec<Variable>> {
    let fields = records::fields(&own.name, &own.ty, own.domain.as_deref());
    fields.into_iter().map(|field| variable(state, field, own.span)).collect()
}

fn variable(
    state: &State<'_>,
    Field { name, ty, domain }: Field<'_>,
    span: Span,
) -> Outcome<Variable> {
    let refusal = |what| Err(Unsupported { what, span: Some(span) });
    if !is_exportable(ty) {
        return refusal(format!("`{name}`, of the type `{ty}`"));
    }
    let test = match domain {
        Some(Domain::Test(test)) => Some(without_null(test)),
        Some(_) => return refusal(format!("the domain of the parts of `{name}`")),
        None => None,
    };
    let choices = match (&test, ty.required()) {
        (Some(test), _) => choices(state, test, ty),
        (None, Type::Bool) => vec!["true".into(), "false".into()],
        _ => Vec::new(),
    };
    let allowed = test.map(|test| state.cell(&test, ty.required())).transpose()?;
    Ok(Variable { name, span, ty: ty.clone(), allowed, choices, expects_value: false })
}

/// The domain of an optional type lets `null` pass, which the type says already.
fn without_null(test: &Test) -> Test {
    let is_null = |test: &&Test| matches!(test, Test::Compare(Comparison::Equal, it) if it.constant() == Some(&Value::Null));
    let Test::AnyOf(tests) = test else { return test.clone() };
    match <[Test; 1]>::try_from(
        tests.iter().filter(|test| !is_null(test)).cloned().collect::<Vec<_>>(),
    ) {
        Ok([only]) => only,
        Err(rest) if rest.is_empty() => test.clone(),
        Err(rest) => Test::AnyOf(rest),
    }
}

/// The cells of the values that a test lists; none if it does more than list values.
fn choices(state: &State<'_>, test: &Test, ty: &Type) -> Vec<String> {
    let tests = if let Test::AnyOf(tests) = test { &tests[..] } else { std::slice::from_ref(test) };
    let value = |test: &Test| match test {
        Test::Compare(Comparison::Equal, _) => Some(vec![state.cell(test, ty).ok()?]),
        Test::In(set) => {
            Some(state.term(set).ok()?.items?.iter().map(|item| state.result(item, ty)).collect())
        }
        _ => None,
    };
    tests.iter().map(value).collect::<Option<Vec<_>>>().unwrap_or_default().concat()
}

/// `expect x != null` and `expect x in {…}` are what DMN's inputs and Camunda's pick lists become.
fn note_expectation(state: &State<'_>, statement: &Stmt, parameters: &mut [Variable]) {
    let StmtKind::Expect(expected) = &statement.kind else { return };
    let mut local = None;
    Node::Expr(expected).walk(&mut |node| {
        if let Node::Expr(Expr { kind: ExprKind::Variable(VariableId::Local(read)), .. }) = node {
            local = Some(&*state.routine.local(*read).name);
        }
    });
    let Some(parameter) = parameters.iter_mut().find(|it| Some(&*it.name) == local) else { return };
    match &expected.kind {
        ExprKind::Compare(Comparison::NotEqual, _, null)
            if null.constant() == Some(&Value::Null) =>
        {
            parameter.expects_value = true
        }
        ExprKind::Passes(_, test) if parameter.choices.is_empty() => {
            parameter.choices = choices(state, test, &parameter.ty)
        }
        _ => {}
    }
}
