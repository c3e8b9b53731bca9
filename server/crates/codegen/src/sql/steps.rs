//! Lays the terms out as a chain of `WITH` steps, and prints them.
//!
//! A term is written where it is used, unless that would repeat much or nest deeply. Then it becomes
//! a column, of the first step after those that it reads. The relation's own row travels through
//! the steps as one value, since its columns are not known here.

use std::{collections::BTreeMap, fmt::Write};

use super::{
    SqlDialect, Unsupported,
    graph::{Graph, Operator, Term},
};

/// How many operations a term's copies may add to the query, and how deeply terms may nest.
const MOST_REPEATED: usize = 12;
const DEEPEST: usize = 24;

/// PostgreSQL streams rows through steps that it nests, but takes cubic time to nest them.
const MOST_NESTED: usize = 50;

/// A comparison costs no more than reading a column, so it is repeated wherever it is used.
const ALWAYS_REPEATED: usize = 1;

#[derive(Clone, Copy, Default)]
struct Layout {
    /// How often its text would be written, were the terms that use it written once.
    uses: usize,
    /// The step whose column it is; without one, the last step that it reads.
    step: usize,
    column: Option<usize>,
    /// The operations in its text, and their depth.
    weight: usize,
    depth: usize,
    /// Whether its text holds that of a term that is written several times.
    has_copies: bool,
    /// The last step that reads it.
    last_read: usize,
}

struct Steps<'graph> {
    graph: &'graph Graph,
    layouts: Vec<Layout>,
    /// The terms that are columns of each step.
    columns: Vec<Vec<Term>>,
}

pub(super) fn query(
    graph: &Graph,
    results: &[(String, Term)],
    relation: &str,
) -> Result<String, Unsupported> {
    let roots = Vec::from_iter(results.iter().map(|result| graph.resolved(result.1)));
    let steps = Steps::new(graph, &roots);
    let (dialect, mut text, mut carried) = (graph.dialect, String::from("WITH "), Vec::new());
    // Left alone, PostgreSQL would put each column's text back wherever it is read.
    let (opening, closing) = match dialect {
        SqlDialect::Postgres if steps.columns.len() > MOST_NESTED => ("MATERIALIZED ", ")"),
        SqlDialect::Postgres => ("", "  OFFSET 0\n)"),
        SqlDialect::DuckDb | SqlDialect::Spark => ("", ")"),
    };
    for (step, columns) in steps.columns.iter().enumerate() {
        let (mut items, mut joins) = (Vec::new(), BTreeMap::new());
        let source = match step.checked_sub(1) {
            None => {
                let row =
                    if dialect == SqlDialect::Spark { "struct(tl_source.*)" } else { "tl_source" };
                items.push(format!("{row} AS tl_row"));
                format!("{} AS tl_source", dialect.relation(relation)?)
            }
            Some(before) => {
                // Naming the columns only once most are dead keeps both the text and the steps small.
                let is_live = |term: &Term| steps.layouts[term.index()].last_read > step;
                if 2 * carried.iter().filter(|term| is_live(term)).count() >= carried.len() {
                    items.push(format!("tl_step_{before}.*"));
                } else {
                    carried.retain(is_live);
                    let names = carried.iter().map(|&term| steps.name(term));
                    items.push(
                        Vec::from_iter(["tl_row".to_owned()].into_iter().chain(names)).join(", "),
                    );
                }
                format!("tl_step_{before}")
            }
        };
        for &term in columns {
            items.push(format!("{} AS {}", steps.definition(term)?.0, steps.name(term)));
            if let Operator::Lookup { table, .. } = graph.node(term).operator {
                joins.entry(table).or_insert(term);
            }
        }
        carried.extend(columns);
        let separator = if step == 0 { "" } else { ", " };
        _ = write!(
            text,
            "{separator}tl_step_{step} AS {opening}(\n  SELECT\n    {}\n  FROM {source}\n",
            items.join(",\n    ")
        );
        for (table, term) in joins {
            text += &steps.join(table, term)?;
        }
        text += closing;
    }
    text += ["\nSELECT\n  unnest(tl_row)", "\nSELECT\n  (tl_row).*", "\nSELECT\n  tl_row.*"]
        [dialect as usize];
    for ((name, _), &root) in results.iter().zip(&roots) {
        _ = write!(text, ",\n  {} AS {}", steps.text(root)?.0, dialect.identifier(name)?);
    }
    Ok(format!("{text}\nFROM tl_step_{}\n", steps.columns.len() - 1))
}

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Operation,
    Atom,
}

impl<'graph> Steps<'graph> {
    fn new(graph: &'graph Graph, roots: &[Term]) -> Self {
        let mut steps = Self {
            graph,
            layouts: vec![Layout::default(); graph.len()],
            columns: vec![Vec::new()],
        };
        let order = steps.count_uses(roots);
        let mut count = 0;
        for &term in &order {
            let (mut layout, operator) = (steps.layouts[term.index()], &graph.node(term).operator);
            for operand in steps.operands(term) {
                let part = steps.layouts[operand.index()];
                layout.step = layout.step.max(part.step);
                if part.column.is_none() {
                    layout.weight = layout.weight.saturating_add(part.weight);
                    layout.depth = layout.depth.max(part.depth);
                    layout.has_copies |=
                        part.has_copies || part.uses > 1 && part.weight > ALWAYS_REPEATED;
                }
            }
            let is_column = match operator {
                Operator::Constant(..) => false,
                Operator::Column(_) | Operator::Lookup { .. } => true,
                _ => {
                    layout.weight += weight_of(operator, graph.node(term).operands.len());
                    layout.depth += 1;
                    let is_cheap = layout.weight <= ALWAYS_REPEATED
                        || !layout.has_copies && layout.weight * (layout.uses - 1) <= MOST_REPEATED;
                    layout.depth > DEEPEST || layout.uses > 1 && !is_cheap
                }
            };
            if is_column {
                layout.step += usize::from(!matches!(operator, Operator::Column(_)));
                count += 1;
                layout.column = Some(count);
                steps.columns.resize(steps.columns.len().max(layout.step + 1), Vec::new());
                steps.columns[layout.step].push(term);
            }
            steps.layouts[term.index()] = layout;
        }
        roots.iter().for_each(|root| steps.layouts[root.index()].last_read = usize::MAX);
        for &term in order.iter().rev() {
            let layout = steps.layouts[term.index()];
            let read_at = if layout.column.is_some() { layout.step } else { layout.last_read };
            for operand in steps.operands(term) {
                let last_read = &mut steps.layouts[operand.index()].last_read;
                *last_read = read_at.max(*last_read);
            }
        }
        steps
    }

    /// Gives the terms that the roots need, each after its operands.
    fn count_uses(&mut self, roots: &[Term]) -> Vec<Term> {
        let (mut order, mut stack) =
            (Vec::new(), Vec::from_iter(roots.iter().rev().map(|&root| (root, false))));
        while let Some((term, is_complete)) = stack.pop() {
            if is_complete {
                order.push(term);
                continue;
            }
            self.layouts[term.index()].uses += 1;
            if self.layouts[term.index()].uses == 1 {
                stack.push((term, true));
                stack.extend(self.operands(term).into_iter().rev().map(|operand| (operand, false)));
            }
        }
        order
    }

    /// Each as often as the term's text has it.
    fn operands(&self, term: Term) -> Vec<Term> {
        let node = self.graph.node(term);
        let operands = match &node.operator {
            Operator::Template(template) => {
                pieces(template).filter_map(|(_, index)| Some(node.operands[index?])).collect()
            }
            _ => node.operands.to_vec(),
        };
        operands.into_iter().map(|operand| self.graph.resolved(operand)).collect()
    }

    fn name(&self, term: Term) -> String {
        let hint = match (&self.graph.node(term).operator, self.graph.names.get(&term)) {
            (Operator::Column(name), _) | (_, Some(name)) => name,
            _ => "",
        };
        let letters = hint.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').take(30);
        let hint =
            String::from_iter(letters.skip_while(|c| !c.is_ascii_alphabetic())).to_lowercase();
        let number = self.layouts[term.index()].column.unwrap_or_default();
        format!("{}_{number}", if hint.is_empty() { "value" } else { &hint })
    }

    fn text(&self, term: Term) -> Result<(String, Binding), Unsupported> {
        let term = self.graph.resolved(term);
        match self.layouts[term.index()].column {
            Some(_) => Ok((self.name(term), Binding::Atom)),
            None => self.definition(term),
        }
    }

    /// In brackets, if it holds together less than is needed.
    fn operand(&self, term: Term, needed: Binding) -> Result<String, Unsupported> {
        let (text, binding) = self.text(term)?;
        Ok(if binding < needed { format!("({text})") } else { text })
    }

    fn list(
        &self,
        terms: &[Term],
        separator: &str,
        needed: Binding,
    ) -> Result<String, Unsupported> {
        let texts = terms.iter().map(|&term| self.operand(term, needed));
        Ok(texts.collect::<Result<Vec<_>, _>>()?.join(separator))
    }

    /// A database's parser would recurse too deep in one long chain.
    fn chain(&self, terms: &[Term], word: &str, needed: Binding) -> Result<String, Unsupported> {
        const LONGEST: usize = 16;
        if terms.len() <= LONGEST {
            return self.list(terms, word, needed);
        }
        let parts = terms
            .chunks(terms.len().div_ceil(LONGEST))
            .map(|part| Ok(format!("({})", self.chain(part, word, needed)?)));
        Ok(parts.collect::<Result<Vec<_>, _>>()?.join(word))
    }

    fn definition(&self, term: Term) -> Result<(String, Binding), Unsupported> {
        let (node, dialect) = (self.graph.node(term), self.graph.dialect);
        let operands = &*node.operands;
        Ok(match &node.operator {
            Operator::Constant(value, kind) => {
                let text = dialect.literal(value, *kind)?;
                let binding =
                    if text.starts_with('-') { Binding::Operation } else { Binding::Atom };
                (text, binding)
            }
            Operator::Column(name) => {
                (format!("tl_source.{}", dialect.identifier(name)?), Binding::Atom)
            }
            Operator::Lookup { table, column } => {
                (format!("tl_rules_{table}.c{column}"), Binding::Atom)
            }
            Operator::Template(template) => {
                (self.filled(template, operands)?, binding_of(template))
            }
            Operator::And => (self.chain(operands, " AND ", Binding::And)?, Binding::And),
            Operator::Or => (self.chain(operands, " OR ", Binding::Or)?, Binding::Or),
            Operator::Not => {
                (format!("NOT {}", self.operand(operands[0], Binding::Atom)?), Binding::Operation)
            }
            Operator::In => {
                let subject = self.operand(operands[0], Binding::Atom)?;
                (
                    format!("{subject} IN ({})", self.list(&operands[1..], ", ", Binding::Or)?),
                    Binding::Operation,
                )
            }
            Operator::Case => {
                let gap = if operands.len() > 5 { "\n      " } else { " " };
                let arms = operands.chunks(2).map(|arm| match arm {
                    [_, _] => Ok(format!("{gap}WHEN {}", self.list(arm, " THEN ", Binding::Or)?)),
                    _ => Ok(format!("{gap}ELSE {}", self.list(arm, "", Binding::Or)?)),
                });
                (format!("CASE{} END", arms.collect::<Result<String, _>>()?), Binding::Atom)
            }
            Operator::Pending(_) | Operator::Alias => {
                return Unsupported::because("has a call that is never run");
            }
        })
    }

    fn filled(&self, template: &str, operands: &[Term]) -> Result<String, Unsupported> {
        let (mut text, mut pieces) = (String::new(), pieces(template).peekable());
        while let Some((before, index)) = pieces.next() {
            text += before;
            let Some(index) = index else { break };
            let after = pieces.peek().map_or("", |piece| piece.0);
            let is_enclosed = (before.ends_with('(') || before.ends_with(", "))
                && [")", ",", " AS "].iter().any(|end| after.starts_with(end));
            text += &self
                .operand(operands[index], if is_enclosed { Binding::Or } else { Binding::Atom })?;
        }
        Ok(text)
    }

    fn join(&self, table: usize, lookup: Term) -> Result<String, Unsupported> {
        let rows = &self.graph.lookups[table].rows;
        let row = |row: &Vec<Term>| Ok(format!("({})", self.list(row, ", ", Binding::Or)?));
        let values = rows.iter().map(row).collect::<Result<Vec<_>, _>>()?.join(",\n    ");
        let names =
            Vec::from_iter((0..rows[0].len()).map(|column| format!("c{column}"))).join(", ");
        let keys = self.graph.node(lookup).operands.iter().enumerate().map(|(column, &key)| {
            Ok(format!("{} = tl_rules_{table}.c{column}", self.operand(key, Binding::Atom)?))
        });
        let keys = keys.collect::<Result<Vec<_>, _>>()?.join(" AND ");
        Ok(format!(
            "  LEFT JOIN (VALUES\n    {values}\n  ) AS tl_rules_{table}({names}) ON {keys}\n"
        ))
    }
}

/// Each stretch of a template's own text, and the operand that follows it.
fn pieces(template: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    let mut rest = Some(template);
    std::iter::from_fn(move || {
        let text = rest?;
        let found =
            text.as_bytes().windows(2).position(|pair| pair[0] == b'$' && pair[1].is_ascii_digit());
        rest = found.map(|at| &text[at + 2..]);
        Some(found.map_or((text, None), |at| {
            (&text[..at], Some(usize::from(text.as_bytes()[at + 1] - b'0')))
        }))
    })
}

/// Roughly the operations that a node adds to those of its operands.
fn weight_of(operator: &Operator, operands: usize) -> usize {
    match operator {
        Operator::Template(template) => 1 + template.len() / 16,
        Operator::Not => 0,
        Operator::In => 1 + operands / 4,
        _ => operands / 2,
    }
}

/// A call or a `CASE` holds together, if nothing follows its end.
fn binding_of(template: &str) -> Binding {
    let after_name = template.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    let mut depths = after_name.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some(*depth)
    });
    let is_call = after_name.starts_with('(')
        && depths.position(|depth| depth == 0) == Some(after_name.len() - 1);
    let is_case = template.starts_with("CASE ") && template.ends_with(" END");
    if is_call || is_case { Binding::Atom } else { Binding::Operation }
}
