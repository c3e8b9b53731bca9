//! Prints terms as SQL, with brackets only where they are needed.

use super::{Steps, pieces};
use crate::sql::{
    Unsupported,
    graph::{Operator, Term},
};

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Or,
    And,
    Operation,
    Atom,
}

impl Steps<'_> {
    pub(super) fn name(&self, term: Term) -> String {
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

    pub(super) fn text(&self, term: Term) -> Result<(String, Binding), Unsupported> {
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

    pub(super) fn definition(&self, term: Term) -> Result<(String, Binding), Unsupported> {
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

    pub(super) fn join(&self, table: usize, lookup: Term) -> Result<String, Unsupported> {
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
