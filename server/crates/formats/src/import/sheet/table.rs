//! A table that was found on a page, read into a decision.

use std::vec::IntoIter;

use tl_program::Limits;

use super::cell::{Context, SIGNS};
use super::date::DateOrder;
use super::layout::{self, Arrangement, Glossary, Line, RawTable, RuleHead, Subject};
use super::number::Marks;
use super::page::{Stored, distinct};
use super::source::SheetTable;
use super::{column, markings, stubs, variables};
use crate::finding::excerpt;
use crate::import::feel::Names;
use crate::import::model::{Decision, Rule, Table, next_row};
use crate::import::{DayPosition, DecimalMark, HitPolicy, ImportFinding, Options};
use crate::naming::Namer;

/// What all the tables of a file are read with.
pub(super) struct Reader<'file> {
    pub glossary: &'file Glossary,
    /// The tables that a formula may call.
    pub callable: Vec<String>,
    pub options: &'file Options,
    pub limits: &'file Limits,
}

impl<'file> Reader<'file> {
    /// The table as it stands, and as a decision. There is no decision if a cell cannot be read,
    /// since the table's findings would then be false.
    pub fn read(
        &self,
        raw: &mut RawTable,
        findings: &mut Vec<ImportFinding>,
    ) -> (SheetTable, Option<Decision>) {
        let hit = self.options.hit.or(raw.hit).unwrap_or_default();
        let mut context = self.context(raw);
        let mut source = SheetTable::of(raw, hit, context.marks.has_decimal_comma());
        markings::report(raw, findings);
        let default = raw.else_rule().or_else(|| fallback(raw, hit, findings));
        let mut namer = Namer::default();
        let name = |(index, head)| match default {
            Some(default) if default == index => "else".to_owned(),
            _ => namer.fresh(&rule_name(index, head)),
        };
        source.rule_names = raw.rules.iter().enumerate().map(name).collect();

        let mut headings = raw.inputs.iter().chain(&raw.outputs).map(|line| &line.heading);
        if let Some(error) =
            headings.find_map(|it| Some(column::error(it, column::why_unusable(it, &context)?)))
        {
            findings.push(error);
            return (source, None);
        }
        for line in &mut raw.inputs {
            if line.subject == Subject::Guess {
                stubs::move_operator_to_cells(line);
            }
            default.iter().for_each(|&rule| line.cells[rule] = line.cells[rule].reworded(""));
        }
        if raw.arrangement.is_guessed() {
            raw.outputs = stubs::merge_assignments(std::mem::take(&mut raw.outputs));
            let refinement =
                layout::Refinement { context: &context, layout: self.options.layout, hit, default };
            if let Err(refusal) = refinement.apply(raw, &mut source, findings) {
                findings.push(refusal);
                return (source, None);
            }
        }
        context.names = self.names(raw);
        let table = table(raw, hit, &source.rule_names, default, &context, findings);
        let decision = table.map(|table| {
            Decision::table(raw.name.clone(), raw.origin.clone(), raw.comments.clone(), table)
        });
        (source, decision)
    }

    fn context(&self, raw: &RawTable) -> Context<'file> {
        let mut marks = match self.options.decimal {
            Some(DecimalMark::Comma) => Marks::COMMA,
            Some(DecimalMark::Point) => Marks::POINT,
            None if raw.arrangement == Arrangement::Drools => Marks::POINT,
            None => Marks::new(raw.separator),
        };
        let mut order = match self.options.date_order {
            Some(DayPosition::First) => DateOrder::DAY_FIRST,
            Some(DayPosition::Second) => DateOrder::MONTH_FIRST,
            None => DateOrder::default(),
        };
        let mut has_capital_yes = false;
        for (lines, are_inputs) in [(&raw.inputs, true), (&raw.outputs, false)] {
            let cells = lines.iter().flat_map(|line| &line.cells);
            for cell in distinct(cells.filter(|cell| cell.stored == Stored::Text)) {
                marks.learn(&cell.text, are_inputs);
                order.learn(&cell.text);
                has_capital_yes |= &*cell.text == "YES";
            }
        }
        let Self { glossary, limits, .. } = *self;
        let is_exact = raw.arrangement == Arrangement::Typed;
        Context {
            marks,
            order,
            names: self.names(raw),
            glossary,
            limits,
            has_capital_yes,
            is_exact,
        }
    }

    fn names(&self, raw: &RawTable) -> Names {
        let mut names = Names::default();
        self.glossary
            .terms()
            .chain(self.callable.iter().map(String::as_str))
            .for_each(|term| names.insert(term));
        let is_named = |line: &&Line| match line.subject {
            Subject::Guess => {
                !line.heading.text.contains(SIGNS) && !line.heading.text.contains(" - ")
            }
            subject => subject == Subject::Name,
        };
        raw.inputs.iter().filter(is_named).for_each(|line| names.insert(&line.name()));
        names
    }
}

fn rule_name(index: usize, head: &RuleHead) -> String {
    // TL would take these for an else rule.
    let is_else = |name: &&String| {
        name.trim_end_matches(|c: char| c.is_ascii_digit()).eq_ignore_ascii_case("else")
    };
    head.name
        .as_ref()
        .filter(|name| !is_else(name))
        .cloned()
        .unwrap_or_else(|| format!("R{}", index + 1))
}

fn table(
    raw: &mut RawTable,
    hit: HitPolicy,
    rule_names: &[String],
    default: Option<usize>,
    context: &Context<'_>,
    findings: &mut Vec<ImportFinding>,
) -> Option<Table> {
    let inputs: Vec<_> =
        raw.inputs.iter_mut().map(|line| variables::input(line, context, findings)).collect();
    let outputs: Vec<_> =
        raw.outputs.iter().map(|line| variables::output(line, context, findings)).collect();
    let (inputs, mut conditions) = headings_and_cells(inputs)?;
    let (outputs, mut results) = headings_and_cells(outputs)?;
    let rule = |(head, name): (RuleHead, &String)| Rule {
        name: name.clone(),
        origin: head.origin,
        conditions: next_row(&mut conditions),
        results: next_row(&mut results),
        notes: head.notes,
    };
    let rules = std::mem::take(&mut raw.rules).into_iter().zip(rule_names).map(rule).collect();
    let mut table = Table { hit, inputs, outputs, rules, default: None };
    table.default = default.map(|rule| table.rules.remove(rule));
    Some(table)
}

fn headings_and_cells<Heading, Cell>(
    columns: Vec<Option<(Heading, Vec<Cell>)>>,
) -> Option<(Vec<Heading>, Vec<IntoIter<Cell>>)> {
    columns.into_iter().map(|it| it.map(|(heading, cells)| (heading, cells.into_iter()))).collect()
}

/// Where only one rule may hold, one that always holds can be meant only as the else rule.
fn fallback(
    raw: &mut RawTable,
    hit: HitPolicy,
    findings: &mut Vec<ImportFinding>,
) -> Option<usize> {
    let index = raw.fallback_rule().filter(|_| hit == HitPolicy::Unique)?;
    let rule = &mut raw.rules[index];
    let name = rule.name.take()?;
    let message = format!("{} tests nothing, and is read as the else rule", excerpt(&name));
    findings.push(ImportFinding::note(rule.origin.clone(), message));
    rule.notes.insert(0, name);
    Some(index)
}
