//! A grid's conditions as columns.

use rustc_hash::FxHashMap;
use tl_program::ir::{self, Comparison, Expr, ExprKind, Grid, Test};
use tl_program::{Type, Value};

use crate::export::model::{Cell, Column, Table};
use crate::export::statements::{Outcome, State, Unsupported};

/// The table has a rule for each of the grid's, and no columns yet.
pub(super) fn add(state: &State<'_>, grid: &Grid, table: &mut Table) -> Outcome<()> {
    if let Some(labelled) = grid.conditions.iter().find(|row| row.label.is_some()) {
        return Err(Unsupported { what: "an entry at a label".into(), span: Some(labelled.span) });
    }
    for row in &grid.conditions {
        let mut columns = FxHashMap::default();
        let own = row
            .subject
            .as_ref()
            .map(|subject| column(state, subject, row, table, &mut columns))
            .transpose()?;
        for (rule, cell) in row.cells.iter().enumerate() {
            let ir::Cell::Test(test) = &cell.kind else { continue };
            let (at, text, constant) = match (own, &**test) {
                (Some(at), test) => {
                    (at, state.cell(test, &table.columns[at].ty)?, named_value(test))
                }
                (None, test) => {
                    let (subject, test) = parted(test, cell);
                    let at = column(state, &subject, row, table, &mut columns)?;
                    (at, state.cell(&test, &table.columns[at].ty)?, named_value(&test))
                }
            };
            table.rules[rule].conditions[at] = Some(Cell { text, constant, span: cell.span });
        }
    }
    Ok(())
}

fn named_value(test: &Test) -> Option<Value> {
    if let Test::Compare(Comparison::Equal, operand) = test {
        operand.constant().cloned()
    } else {
        None
    }
}

/// `70` under the stub `age <` is the whole condition `age < 70`: a test of `age`.
fn parted(test: &Test, cell: &ir::ConditionCell) -> (Expr, Test) {
    let truth = Expr::new(ExprKind::Constant(Value::Bool(true)), Type::Bool, cell.span);
    match test {
        Test::Holds(Expr { kind: ExprKind::Compare(comparison, left, right), .. }) => {
            ((**left).clone(), Test::Compare(*comparison, (**right).clone()))
        }
        Test::Holds(Expr { kind: ExprKind::Passes(subject, test), .. }) => {
            ((**subject).clone(), (**test).clone())
        }
        Test::Holds(condition) => (condition.clone(), Test::Compare(Comparison::Equal, truth)),
        _ => (truth, test.clone()),
    }
}

/// The index of the row's column for this subject, which is added if it is new.
fn column(
    state: &State<'_>,
    subject: &Expr,
    row: &ir::Condition,
    table: &mut Table,
    known: &mut FxHashMap<String, usize>,
) -> Outcome<usize> {
    let text = state.term(subject)?.text.to_string();
    if !super::is_exportable(&subject.ty) {
        return Err(Unsupported {
            what: format!("a condition of the type `{}`", subject.ty),
            span: Some(row.span),
        });
    }
    Ok(*known.entry(text.clone()).or_insert_with(|| {
        let parameter =
            table.parameters.iter().position(|it| state.calls.input_name(&it.name) == text);
        // An int that is compared with 2.5 is tested as a decimal.
        let ty = parameter.map_or(&subject.ty, |at| &table.parameters[at].ty).clone();
        table.columns.push(Column { subject: text, parameter, ty, span: row.span });
        table.rules.iter_mut().for_each(|rule| rule.conditions.push(None));
        table.columns.len() - 1
    }))
}

/// A parameter's type and domain stand at its column, so each needs one. In a sheet, their order is
/// that of the first columns too.
pub(super) fn declare_parameters(state: &State<'_>, table: &mut Table, is_dmn: bool) {
    let name = |table: &Table, parameter: usize| {
        state.calls.input_name(&table.parameters[parameter].name).to_owned()
    };
    let count = table.parameters.len();
    for parameter in 0..count {
        if !table.columns.iter().any(|column| column.parameter == Some(parameter)) {
            let later = table.columns.iter().position(|column| column.parameter > Some(parameter));
            table.add_column(
                later.unwrap_or(table.columns.len()),
                parameter,
                name(table, parameter),
            );
        }
    }
    if is_dmn || table.columns.iter().filter_map(|column| column.parameter).is_sorted() {
        return;
    }
    // A test may guard the formulas to its right, so only a column of constants can move left.
    let is_constant = |at: usize| {
        table.rules.iter().filter_map(|rule| rule.conditions[at].as_ref()).all(|cell| {
            !cell.text.replace("not(", "").contains("(") || !cell.text.contains(char::is_alphabetic)
        })
    };
    if (0..table.columns.len()).all(|at| table.columns[at].parameter.is_none() || is_constant(at)) {
        let mut order: Vec<_> = (0..table.columns.len()).collect();
        order.sort_by_key(|&at| table.columns[at].parameter.unwrap_or(count));
        permute(&mut table.columns, &order);
        table
            .rules
            .iter_mut()
            .chain(&mut table.otherwise)
            .for_each(|rule| permute(&mut rule.conditions, &order));
    } else {
        (0..count)
            .for_each(|parameter| table.add_column(parameter, parameter, name(table, parameter)));
    }
}

fn permute<T>(items: &mut Vec<T>, order: &[usize]) {
    let mut old: Vec<_> = items.drain(..).map(Some).collect();
    items.extend(order.iter().filter_map(|&at| old[at].take()));
}
