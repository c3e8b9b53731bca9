//! A table's columns as the model's inputs and outputs, with their types and allowed values.

use std::rc::Rc;

use tl_program::{Code, Type, Value};

use super::cell::{CellReader, Context, Kind, SIGNS, is_bound};
use super::column::{self, Column, Source, counts_whole_numbers};
use super::layout::{Line, Subject};
use super::{lookalike, units};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Operator, Parser, Test, Unsupported, unsupported};
use crate::import::model::{Declaration, Entry, Input, Output, Tests, distinct_tests};
use crate::naming::tidy_name;

type Conditions = Vec<Entry<Tests>>;

/// Takes the cells out of `line`.
pub(super) fn input(
    line: &mut Line,
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<(Input, Conditions)> {
    let name = line.name();
    let declared = line.declared.as_ref();
    let is_text = declared.is_some_and(|ty| Kind::of(ty) == Kind::Text);
    let bare = (!is_text).then(|| units::stripped(&line.heading, &line.cells, context, findings));
    let mut cells = bare.flatten().unwrap_or(std::mem::take(&mut line.cells));
    let rule_count = cells.len();
    // The allowed values help to tell the column's kind.
    cells.extend(line.allowed.clone());
    let source = Source { heading: &name, cells: &cells, declared, context };
    let Column { kind, mut entries } =
        column::read(&source, |reader, cell| reader.condition(cell).map(Tests::from), findings)?;
    if kind == Kind::Text && declared.is_none() {
        findings.extend(lookalike::among_conditions(&cells[..rule_count], &context.names));
    }
    let distinct: Vec<_> = distinct_tests(&entries).collect();
    let tests = || distinct.iter().copied().flatten();
    let operands = distinct.iter().flat_map(|tests| Test::operands(tests));
    let has_operands = operands.clone().any(|operand| *operand != Expr::NULL);
    let ty = match declared {
        Some(ty) if Kind::of(ty) == kind => ty.clone(),
        _ if has_operands => kind.ty(operands, counts_whole_numbers(tests())),
        _ => Type::Unknown,
    };
    let has_bounds = || tests().any(is_bound);
    if ty == Type::Int && declared.is_none() && has_bounds() {
        let message =
            format!("`{name}` is read as a whole number, as its ranges leave out the fractions");
        let help = "for a decimal, write one of its numbers with a fraction, such as `18.0`";
        findings.push(ImportFinding::note(line.heading.origin.clone(), message).with_help(help));
    }
    let is_tight_pair = |e: &&Entry<Tests>| {
        e.read.as_ref().is_ok_and(|t| t.len() == 2) && !e.written.contains([' ', '<', '>'])
    };
    if kind == Kind::Number
        && context.marks.is_silent()
        && let Some(pair) = entries.iter().find(is_tight_pair)
    {
        let message = format!("{} is read as a list of two numbers", excerpt(&pair.written));
        findings.push(ImportFinding::note(pair.origin.clone(), message));
    }
    if let Some(error) = fraction_among_lists(&entries).filter(|_| kind == Kind::Number) {
        findings.push(error);
        return None;
    }
    let allowed = line.allowed.as_ref().and_then(|_| entries.pop());
    let read = match line.subject {
        Subject::Guess => Ok(subject(&name, kind, context)),
        Subject::Name => Ok(Expr::name(&name)),
        Subject::Formula => {
            Parser::new(&line.heading.text, &context.names, context.limits).expression()
        }
        Subject::Unknown(why) => Err(Unsupported { code: Code::ImportNote, why: why.into() }),
    };
    let subject = Entry::new(line.heading.origin.clone(), name.as_str(), read);
    let declaration = Declaration { expects_value: line.expects_value, ..declaration(ty, allowed) };
    Some((Input { subject, declaration }, entries))
}

/// `1,2` with a decimal comma, in a column in which `5,6,7` is a list.
fn fraction_among_lists(entries: &Conditions) -> Option<ImportFinding> {
    let is_tight = |entry: &&Entry<Tests>| {
        entry.written.contains(',')
            && entry.written.bytes().all(|b| b.is_ascii_digit() || b == b',')
    };
    let tight = |is_wanted: fn(usize) -> bool| {
        let fits = |it: &&Entry<Tests>| it.read.as_ref().is_ok_and(|tests| is_wanted(tests.len()));
        entries.iter().filter(fits).find(is_tight)
    };
    let (list, one) = (tight(|count| count > 1)?, tight(|count| count == 1)?);
    let message = format!(
        "{} may be one number, or a list as {} is",
        excerpt(&one.written),
        excerpt(&list.written)
    );
    let help = "in every list of the column, put a space after each comma";
    Some(ImportFinding::error(one.origin.clone(), message).with_help(help))
}

/// A heading is a name, unless it is a condition such as `age >= 18`, or computes from other inputs.
fn subject(heading: &str, kind: Kind, context: &Context<'_>) -> Expr {
    let code = context
        .glossary
        .spelled_out(heading)
        .replace('≤', "<=")
        .replace('≥', ">=")
        .replace('≠', "!=")
        .replace("<>", "!=");
    let expr = Parser::new(&code, &context.names, context.limits).expression().ok();
    let is_formula = |expr: &Expr| match expr {
        Expr::Binary(Operator::Compare(_) | Operator::And | Operator::Or, _)
            if heading.contains(SIGNS) =>
        {
            kind == Kind::Bool
        }
        Expr::Binary(..) | Expr::Call(..) | Expr::Path(_) => {
            let names = expr.names();
            !names.is_empty() && names.iter().all(|path| context.names.contains(&path.join(".")))
        }
        _ => false,
    };
    expr.filter(is_formula).unwrap_or_else(|| Expr::name(heading))
}

pub(super) fn output(
    line: &Line,
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<(Output, Vec<Entry<Expr>>)> {
    let name = line.name();
    let declared = line.declared.as_ref();
    let source = Source { heading: &name, cells: &line.cells, declared, context };
    let Column { kind, entries } = column::read(&source, CellReader::result, findings)?;
    if kind == Kind::Text && declared.is_none() {
        findings.extend(lookalike::among_results(&line.cells, &context.names));
    }
    let ty = kind.ty(
        entries.iter().flat_map(|entry| &entry.read).filter(|it| **it != Expr::Unfinished),
        true,
    );
    let allowed = line.allowed.as_ref().map(|cell| {
        let tests = CellReader::new(context, kind).condition(cell).map(Tests::from);
        let read = tests.map_or_else(|| unsupported("they are not of the column's kind"), Ok);
        Entry::new(cell.origin.clone(), cell.text.clone(), read)
    });
    let has_fractions = |entry: &Entry<Tests>| {
        let operands = entry.read.iter().flat_map(|tests| Test::operands(tests));
        operands.filter_map(Expr::constant).any(|value| matches!(value, Value::Decimal(_)))
    };
    let ty = if allowed.as_ref().is_some_and(has_fractions) { Type::Decimal } else { ty };
    let ty = declared.filter(|ty| Kind::of(ty) == kind).cloned().unwrap_or(ty);
    let (origin, declaration) = (line.heading.origin.clone(), declaration(ty, allowed));
    Some((Output { key: tidy_name(&name), name, origin, declaration }, entries))
}

fn declaration(ty: Type, allowed: Option<Entry<Tests>>) -> Declaration {
    let allowed = allowed.filter(|entry| !entry.read.as_ref().is_ok_and(|tests| tests.is_empty()));
    Declaration { allowed: allowed.map(Rc::new), ..Declaration::of(ty) }
}
