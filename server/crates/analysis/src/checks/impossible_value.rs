//! `impossible-value`: a test that names a constant which the domain does not have.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tl_program::{
    Code, Detail, Finding, Help, Program, RoutineId, Value,
    ir::{Cell, Comparison, Domain, Expr, ExprKind, Grid, Node, Routine, Test, VariableId},
};
use tl_syntax::Span;

use super::{MOST_FINDINGS, prose::shortened, spelling};
use crate::access;

/// A constant outside its subject's domain.
#[derive(Clone)]
struct Stray {
    value: Value,
    span: Span,
    nearest: Option<Value>,
}

/// The findings of a routine, and the names of the rules that have a misspelling, by their places.
pub(super) fn find(program: &Program, id: RoutineId, grids: &[&Grid]) -> (Vec<Finding>, Vec<Span>) {
    let routine = program.routine(id);
    let text = |span: Span| program.unit(id.item).syntax.text.get(span.range()).unwrap_or_default();
    let (mut findings, mut misspelt_rules) = (Vec::new(), Vec::new());
    let mut report = |subject: &Expr, domain: &Domain, stray: Stray, rule: Option<&str>| {
        let Stray { value, span, nearest } = stray;
        let name = Some(text(subject.span))
            .filter(|own| !own.contains(['|', '\n']))
            .unwrap_or("the value");
        let message = format!(
            "`{}` is never {value}: its domain does not have that",
            shortened(name.trim_matches('`'))
        );
        let help = match nearest {
            Some(nearest) => {
                let suggestions =
                    Vec::from_iter((text(span) == value.to_string()).then(|| nearest.to_string()));
                Help { text: format!("did you mean {nearest}?"), suggestions }
            }
            None => format!(
                "the domain is `{}`: fix the test or the domain",
                shortened(&domain.to_string())
            )
            .into(),
        };
        let detail = Detail {
            table: routine.name.to_string(),
            rules: Vec::from_iter(rule.map(str::to_owned)),
            ..Detail::default()
        };
        let finding =
            Finding::new(Code::ImpossibleValue, id.item.at(span), message).with_help(help);
        findings.push(Finding { detail: Some(detail.into()), ..finding });
    };

    for (grid, row) in
        grids.iter().flat_map(|grid| grid.conditions.iter().map(move |row| (grid, row)))
    {
        let Some((subject, domain)) =
            row.subject.as_ref().and_then(|own| Some((own, domain_of(program, routine, own)?)))
        else {
            continue;
        };
        // Cells that are written alike share the test of the first, and so its spans.
        let mut known = FxHashMap::default();
        for (rule, cell) in grid.rules.iter().zip(&row.cells) {
            let Cell::Test(test) = &cell.kind else { continue };
            let (first, strays) = known
                .entry(Arc::as_ptr(test))
                .or_insert_with(|| (cell.span, strays(subject, domain, test, true)));
            for stray in strays.iter().cloned() {
                misspelt_rules.extend(stray.nearest.is_some().then_some(rule.span));
                let moved = |at: u32| (at - first.start + cell.span.start) as usize;
                let is_alike = first.contains(stray.span) && text(*first) == text(cell.span);
                let span = if is_alike {
                    Span::new(moved(stray.span.start), moved(stray.span.end))
                } else {
                    cell.span
                };
                report(subject, domain, Stray { span, ..stray }, Some(&rule.name));
            }
        }
    }
    access::walk_varying(routine, &mut |node| {
        let Node::Expr(expr) = node else { return };
        let (subject, test) = match &expr.kind {
            ExprKind::Passes(subject, test) => (subject, (**test).clone()),
            ExprKind::Compare(how, a, b) if b.constant().is_some() => {
                (a, Test::Compare(*how, (**b).clone()))
            }
            ExprKind::Compare(how, a, b) if a.constant().is_some() => {
                (b, Test::Compare(*how, (**a).clone()))
            }
            _ => return,
        };
        let Some(domain) = domain_of(program, routine, subject) else { return };
        for stray in strays(subject, domain, &test, false) {
            let in_rule = grids.iter().find_map(|grid| {
                let has_it = |rule: &usize| {
                    grid.conditions.iter().any(|row| row.cells[*rule].span.contains(stray.span))
                };
                grid.span
                    .contains(stray.span)
                    .then(|| (0..grid.rules.len()).find(has_it))?
                    .map(|rule| &grid.rules[rule])
            });
            misspelt_rules
                .extend(in_rule.filter(|_| stray.nearest.is_some()).map(|rule| rule.span));
            report(subject, domain, stray, in_rule.map(|rule| &*rule.name));
        }
    });
    findings.truncate(MOST_FINDINGS);
    (findings, misspelt_rules)
}

/// A number outside the domain may be a guard, such as `count != 0`. So numbers are only reported
/// where a cell lists them.
fn strays(subject: &Expr, domain: &Domain, test: &Test, with_numbers: bool) -> Vec<Stray> {
    let named: Vec<(Value, Span)> = match test {
        Test::Compare(Comparison::Equal | Comparison::NotEqual, operand) => {
            Vec::from_iter(operand.constant().map(|own| (own.clone(), operand.span)))
        }
        Test::In(Expr { kind: ExprKind::Constant(Value::Set(values)), span, .. }) => {
            values.iter().map(|own| (own.clone(), *span)).collect()
        }
        Test::AnyOf(tests) => {
            return tests
                .iter()
                .flat_map(|own| strays(subject, domain, own, with_numbers))
                .collect();
        }
        Test::Not(test) => return strays(subject, domain, test, false),
        _ => return Vec::new(),
    };
    let with_numbers = with_numbers && !matches!(test, Test::Compare(Comparison::NotEqual, _));
    let is_stray = |(value, _): &(Value, Span)| {
        let is_comparable =
            value.scalar_type().is_some_and(|ty| ty == *without_conversions(subject).ty.required());
        // A variable starts as zero, whatever its domain, and a program may test for that.
        is_comparable
            && *value != subject.ty.required().zero()
            && (with_numbers || matches!(value, Value::Text(_) | Value::Char(_)))
            && !domain.contains(value)
    };
    let stray =
        |(value, span)| Stray { nearest: spelling::nearest_in(domain, &value), value, span };
    named.into_iter().filter(is_stray).map(stray).collect()
}

pub(super) fn without_conversions(expr: &Expr) -> &Expr {
    if let ExprKind::Convert(operand) = &expr.kind { without_conversions(operand) } else { expr }
}

/// The declared domain of a variable, a part of one, or the result of a call.
fn domain_of<'p>(program: &'p Program, routine: &'p Routine, expr: &Expr) -> Option<&'p Domain> {
    match &without_conversions(expr).kind {
        ExprKind::Variable(VariableId::Local(id)) => routine.local(*id).domain.as_deref(),
        ExprKind::Variable(VariableId::Global(id)) => program.global(*id).domain.as_deref(),
        ExprKind::Try(call) => domain_of(program, routine, call),
        ExprKind::Call(call) => {
            let callee = program.routine(call.routine);
            let [output] = *callee.outputs else { return None };
            callee.local(output).domain.as_deref()
        }
        ExprKind::Component(whole, index) => {
            match (&whole.kind, domain_of(program, routine, whole)) {
                (_, Some(Domain::Components(domains))) => domains.get(*index)?.as_deref(),
                (ExprKind::Call(call), _) => {
                    let callee = program.routine(call.routine);
                    callee
                        .local(*callee.outputs.get(*index).filter(|_| callee.outputs.len() > 1)?)
                        .domain
                        .as_deref()
                }
                _ => None,
            }
        }
        ExprKind::Element(set, _) => match domain_of(program, routine, set)? {
            Domain::Elements(domain) => Some(domain),
            _ => None,
        },
        _ => None,
    }
}
