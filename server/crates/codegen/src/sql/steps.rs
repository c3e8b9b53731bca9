//! Lays the terms out as a chain of `WITH` steps, and prints them.
//!
//! A term is written where it is used, unless that would repeat much or nest deeply. Then it becomes
//! a column, of the first step after those that it reads. The relation's own row travels through
//! the steps as one value, since its columns are not known here.

mod layout;
mod print;

use std::{collections::BTreeMap, fmt::Write};

use super::{
    SqlDialect, Unsupported,
    graph::{Graph, Operator, Term},
};

/// PostgreSQL streams rows through steps that it nests, but takes cubic time to nest them.
const MOST_NESTED: usize = 50;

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
