//! A table that was found on a page, read into a decision.

use std::rc::Rc;

use tl_program::{Limits, Type, Value};

use super::cell::{CellReader, Context, Kind, SIGNS, is_dash};
use super::column::{self, counts_whole_numbers};
use super::date::DateOrder;
use super::layout::{Glossary, Layout, Line};
use super::lookalike;
use super::number::Marks;
use super::page::{Cell, Stored};
use crate::finding::excerpt;
use crate::import::feel::{Expr, Names, Operator, Parser, Test};
use crate::import::model::{Decision, Declaration, Entry, Input, Logic, Output, Rule, Table};
use crate::import::{HitPolicy, ImportFinding, Options};
use crate::naming::tidy_name;

/// `None` if a cell cannot be read, since the table's findings would then be false.
pub(super) fn read(
    mut layout: Layout,
    glossary: &Glossary,
    options: &Options,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Option<Decision> {
    let hit = options.hit.or(layout.hit).unwrap_or_default();
    let default = layout.else_rule().or_else(|| fallback(&mut layout, hit, findings));
    for line in &mut layout.inputs {
        move_operator_to_cells(line);
        default.iter().for_each(|&rule| line.cells[rule].text = "".into());
    }
    let outputs = merge_assignments(std::mem::take(&mut layout.outputs));
    let context = context(&layout, &outputs, glossary, limits);
    let inputs: Vec<_> = layout.inputs.iter().map(|line| input(line, &context, findings)).collect();
    let outputs: Vec<_> = outputs.iter().map(|line| output(line, &context, findings)).collect();

    let rule = |(index, head): (usize, super::layout::RuleHead)| {
        // TL would take these for an else rule.
        let is_else = |name: &str| {
            name.trim_end_matches(|c: char| c.is_ascii_digit()).eq_ignore_ascii_case("else")
        };
        let name = head.name.filter(|name| !is_else(name));
        let name = name.unwrap_or_else(|| format!("R{}", index + 1));
        Rule { name, origin: head.origin, conditions: vec![], results: vec![], notes: head.notes }
    };
    let rules = layout.rules.into_iter().enumerate().map(rule).collect();
    let mut table = Table { hit, inputs: vec![], outputs: vec![], rules, default: None };
    for column in inputs {
        let (input, entries) = column?;
        table.inputs.push(input);
        table.rules.iter_mut().zip(entries).for_each(|(rule, entry)| rule.conditions.push(entry));
    }
    for column in outputs {
        let (output, entries) = column?;
        table.outputs.push(output);
        table.rules.iter_mut().zip(entries).for_each(|(rule, entry)| rule.results.push(entry));
    }
    table.default = default.map(|rule| Rule { name: "else".into(), ..table.rules.remove(rule) });
    let Layout { name, origin, comments, .. } = layout;
    let (result, logic) = (Declaration::default(), Logic::Table(table));
    Some(Decision { name, origin, comments, scope: None, parameters: vec![], result, logic })
}

/// Where only one rule may hold, one that always holds can be meant only as the else rule.
fn fallback(
    layout: &mut Layout,
    hit: HitPolicy,
    findings: &mut Vec<ImportFinding>,
) -> Option<usize> {
    let index = layout.fallback_rule().filter(|_| hit == HitPolicy::Unique)?;
    let rule = &mut layout.rules[index];
    let name = rule.name.take()?;
    let message = format!("{} tests nothing, and is read as the else rule", excerpt(&name));
    findings.push(ImportFinding::note(rule.origin.clone(), message));
    rule.notes.insert(0, name);
    Some(index)
}

fn context<'file>(
    layout: &Layout,
    outputs: &[Line],
    glossary: &'file Glossary,
    limits: &'file Limits,
) -> Context<'file> {
    let (mut marks, mut order) = (Marks::new(layout.separator), DateOrder::default());
    let mut has_capital_yes = false;
    for (lines, are_inputs) in [(&layout.inputs[..], true), (outputs, false)] {
        for cell in lines.iter().flat_map(|line| &line.cells).filter(|c| c.stored == Stored::Text) {
            marks.learn(&cell.text, are_inputs);
            order.learn(&cell.text);
            has_capital_yes |= &*cell.text == "YES";
        }
    }
    let mut names = Names::default();
    glossary.terms().for_each(|term| names.insert(term));
    let plain = layout
        .inputs
        .iter()
        .map(Line::name)
        .filter(|name| !name.contains(SIGNS) && !name.contains(" - "));
    plain.for_each(|name| names.insert(&name));
    Context { marks, order, names, glossary, limits, has_capital_yes }
}

/// `70` under `age <` is `< 70` under `age`.
fn move_operator_to_cells(line: &mut Line) {
    let heading = line.heading.text.clone();
    let name = heading.trim_end_matches(['<', '>', '=', '≤', '≥', '≠', '!']);
    let operator = &heading[name.len()..];
    if name.is_empty() || super::cell::comparison(operator).is_none_or(|(_, rest)| !rest.is_empty())
    {
        return;
    }
    line.heading.text = name.trim_end().into();
    for cell in line.cells.iter_mut().filter(|cell| !super::cell::is_any(&cell.text)) {
        if operator != "=" && !matches!(cell.stored, Stored::Unusable(_)) {
            // The zero keeps a stored 1.234 from being taken for a thousand.
            let is_grouped = matches!(cell.stored, Stored::Number(number) if number.scale() == 3);
            cell.text =
                format!("{operator} {}{}", cell.text, if is_grouped { "0" } else { "" }).into();
            cell.stored = Stored::Text;
        }
    }
}

fn is_mark(cell: &Cell) -> bool {
    cell.is_any_of(&["x", "✓", "✔", "×", "○"])
}

fn has_only_marks(line: &Line) -> bool {
    line.cells.iter().any(is_mark)
        && line.cells.iter().all(|cell| is_mark(cell) || is_dash(&cell.text))
}

/// Turns marked actions into values: `fee = 0` into a 0 under `fee`, and `ship` into yes or no.
fn merge_assignments(lines: Vec<Line>) -> Vec<Line> {
    let mut merged: Vec<(Line, bool)> = Vec::new();
    for mut line in lines {
        let heading = line.heading.text.clone();
        let is_marked = has_only_marks(&line);
        let assignment = heading
            .split_once('=')
            .filter(|(name, value)| !name.is_empty() && (is_marked || value.is_empty()));
        let (marked, unmarked) =
            assignment.map_or(("true", "false"), |(_, value)| (value.trim(), ""));
        if is_marked && !marked.is_empty() {
            line.cells
                .iter_mut()
                .for_each(|cell| cell.text = if is_mark(cell) { marked } else { unmarked }.into());
        }
        line.heading.text = assignment.map_or(heading.clone(), |(name, _)| name.trim_end().into());
        let same = |(earlier, assigns): &&mut (Line, bool)| {
            *assigns && earlier.heading.text == line.heading.text
        };
        match merged.iter_mut().find(same).filter(|_| assignment.is_some()) {
            Some((earlier, _)) => {
                let pairs = earlier.cells.iter_mut().zip(line.cells);
                pairs
                    .filter(|(_, later)| !is_dash(&later.text))
                    .for_each(|(cell, later)| *cell = later);
            }
            None => merged.push((line, assignment.is_some())),
        }
    }
    merged.into_iter().map(|(line, _)| line).collect()
}

type Conditions = Vec<Entry<Vec<Test>>>;

fn input(
    line: &Line,
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<(Input, Conditions)> {
    let name = line.name();
    // The allowed values help to tell the column's kind.
    let cells: Vec<_> = line.cells.iter().chain(&line.allowed).cloned().collect();
    let column::Column { kind, mut entries } =
        column::read(&name, &cells, CellReader::condition, context, findings)?;
    if kind == Kind::Text {
        findings.extend(lookalike::among_conditions(&line.cells, &context.names));
    }
    let tests = || entries.iter().flat_map(|entry| entry.read.iter().flatten());
    let operands =
        entries.iter().flat_map(|entry| entry.read.iter().flat_map(|t| Test::operands(t)));
    let has_operands = operands.clone().any(|operand| *operand != Expr::NULL);
    let ty =
        if has_operands { kind.ty(operands, counts_whole_numbers(tests())) } else { Type::Unknown };
    if ty == Type::Int && tests().any(|test| !matches!(test, Test::Compare(c, _) if !c.is_order()))
    {
        let message =
            format!("`{name}` is read as a whole number, as its ranges leave out the fractions");
        let help = "for a decimal, write one of its numbers with a fraction, such as `18.0`";
        findings.push(ImportFinding::note(line.heading.origin.clone(), message).with_help(help));
    }
    let is_tight_pair = |e: &&Entry<Vec<Test>>| {
        !e.written.contains([' ', '<', '>']) && e.read.as_ref().is_ok_and(|t| t.len() == 2)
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
    let subject = Entry {
        origin: line.heading.origin.clone(),
        read: Ok(subject(&name, kind, context)),
        written: name.into(),
    };
    Some((Input { subject, declaration: declaration(ty, allowed) }, entries))
}

/// `1,2` with a decimal comma, in a column in which `5,6,7` is a list.
fn fraction_among_lists(entries: &Conditions) -> Option<ImportFinding> {
    let is_tight = |entry: &&Entry<Vec<Test>>| {
        entry.written.contains(',')
            && entry.written.bytes().all(|b| b.is_ascii_digit() || b == b',')
    };
    let tight = entries.iter().filter(is_tight).filter_map(|it| Some((it, it.read.as_ref().ok()?)));
    let (list, _) = tight.clone().find(|(_, tests)| tests.len() > 1)?;
    let (one, _) = tight.clone().find(|(_, tests)| tests.len() == 1)?;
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

fn output(
    line: &Line,
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<(Output, Vec<Entry<Expr>>)> {
    let name = line.name();
    let column::Column { kind, entries } =
        column::read(&name, &line.cells, CellReader::result, context, findings)?;
    if kind == Kind::Text {
        findings.extend(lookalike::among_results(&line.cells, &context.names));
    }
    let ty = kind.ty(entries.iter().flat_map(|entry| &entry.read), true);
    let allowed = line.allowed.as_ref().map(|cell| {
        let tests = CellReader::new(context, kind).condition(cell);
        let read = tests.map_or_else(
            || crate::import::feel::unsupported("they are not of the column's kind"),
            Ok,
        );
        Entry { origin: cell.origin.clone(), written: cell.text.clone(), read }
    });
    let has_fractions = |entry: &Entry<Vec<Test>>| {
        let operands = entry.read.iter().flat_map(|tests| Test::operands(tests));
        operands.filter_map(Expr::constant).any(|value| matches!(value, Value::Decimal(_)))
    };
    let ty = if allowed.as_ref().is_some_and(has_fractions) { Type::Decimal } else { ty };
    let (origin, declaration) = (line.heading.origin.clone(), declaration(ty, allowed));
    Some((Output { key: tidy_name(&name), name, origin, declaration }, entries))
}

fn declaration(ty: Type, allowed: Option<Entry<Vec<Test>>>) -> Declaration {
    let allowed = allowed.filter(|entry| !entry.read.as_ref().is_ok_and(Vec::is_empty));
    Declaration { allowed: allowed.map(Rc::new), ..Declaration::of(ty) }
}
