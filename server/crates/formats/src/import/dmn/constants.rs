//! Constants that are valid FEEL, but not what was meant: a name that nothing defines, a date that
//! does not exist, or `"a" or "b"`.
//!
//! In Camunda any name may be a process variable, so a word is an `unquoted-constant` only if more speaks for a
//! constant: it is `True`, `False` or `Null` in any case, or it stands among texts and either
//! starts with a capital or is found in quotes in its column.

use rustc_hash::FxHashSet;
use tl_feel::syntax::quote_string;
use tl_program::{Code, Type, Value};

use super::folding;
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Operator, Test};
use crate::import::model::{Declaration, Entry, Logic, Model, Role, Table};

/// The values that a column's cells name, each with its cell's place and text.
struct Column<'model> {
    declaration: Declaration,
    values: Vec<(&'model Expr, Entry<()>)>,
}

pub(super) fn check(model: &mut Model, findings: &mut Vec<ImportFinding>) {
    for index in 0..model.decisions.len() {
        let decision = &model.decisions[index];
        let (Logic::Table(table), Role::Own) = (&decision.logic, &decision.role) else { continue };
        let variables = computed_with(table);
        let is_undefined =
            |name: &str| model.binding(index, name).is_none() && !variables.contains(name);
        let columns = columns(model, table, &decision.result);
        for (value, cell) in columns.iter().flat_map(|column| &column.values) {
            let finding = miswritten(value, cell, || folding::is_null(model, index, value));
            findings.extend(finding.map(|it| it.in_table(&decision.name)));
        }
        let before = findings.len();
        for column in columns {
            findings.extend(column.findings(&is_undefined).map(|it| it.in_table(&decision.name)));
        }
        let is_in_condition = |finding: &ImportFinding| {
            table
                .rules
                .iter()
                .flat_map(|rule| &rule.conditions)
                .any(|it| it.origin == finding.origin)
        };
        // Such a name could have any value, so these would only repeat the fault.
        if findings[before..].iter().any(is_in_condition) {
            let directive = "tl: allow(ambiguous-rules, missing-rule)";
            model.decisions[index].comments.push(directive.to_owned());
        }
    }
}

/// Each function that reads a temporal value, with a text that it takes.
const TEMPORAL_EXAMPLES: [(&str, &str); 4] = [
    ("date", "2026-01-31"),
    ("time", "09:00:00"),
    ("date and time", "2026-01-31T09:00:00+01:00"),
    ("duration", "P1DT2H"),
];

/// What is to be said of a value that looks like a constant, and is `null`.
fn miswritten(value: &Expr, cell: &Entry<()>, is_null: impl Fn() -> bool) -> Option<ImportFinding> {
    if let Expr::Binary(Operator::Or, operands) = value
        && matches!(operands[1].constant()?, Value::Text(_) | Value::Int(_) | Value::Decimal(_))
    {
        let message = "`or` joins conditions, and not values";
        let finding = ImportFinding::note(cell.origin.clone(), message);
        return Some(finding.with_help("list the values with commas, as in `\"a\", \"b\"`"));
    }
    let (function, example) =
        TEMPORAL_EXAMPLES.into_iter().find(|it| value.text_given_to(it.0).is_some())?;
    is_null().then(|| {
        let message = format!("`{value}` is `null`: FEEL cannot read that as a {function}");
        let help = format!("write it like `{function}(\"{example}\")`");
        ImportFinding::warning(cell.origin.clone(), message).with_help(help)
    })
}

/// The names that the table reads otherwise than as a whole cell.
fn computed_with(table: &Table) -> FxHashSet<&str> {
    let cells = table.rules.iter().flat_map(|rule| {
        let tests = rule.conditions.iter().flat_map(|cell| &cell.read);
        let results = rule.results.iter().flat_map(|cell| &cell.read);
        tests.flat_map(|tests| Test::expressions(tests)).chain(results)
    });
    let formulas =
        cells.filter(|expr| !matches!(expr, Expr::Constant(_)) && bare_name(expr).is_none());
    let headings = table.inputs.iter().flat_map(|input| &input.subject.read);
    formulas.chain(headings).flat_map(Expr::names).map(|path| path[0].as_str()).collect()
}

fn columns<'model>(
    model: &Model,
    table: &'model Table,
    result: &Declaration,
) -> Vec<Column<'model>> {
    fn place<T>(entry: &Entry<T>) -> Entry<()> {
        Entry::new(entry.origin.clone(), entry.written.clone(), Ok(()))
    }
    let inputs = table.inputs.iter().enumerate().map(|(column, input)| {
        let cells = table.rules.iter().map(|rule| &rule.conditions[column]);
        let values = cells.flat_map(|cell| {
            let operands = cell.read.iter().flat_map(|tests| Test::operands(tests));
            operands.map(|value| (value, place(cell)))
        });
        Column { declaration: model.resolve(&input.declaration, &[]), values: values.collect() }
    });
    let outputs = (0..table.outputs.len()).map(|column| {
        let cells = table.rules.iter().chain(&table.default).map(|rule| &rule.results[column]);
        let values = cells.filter_map(|cell| Some((cell.read.as_ref().ok()?, place(cell))));
        let declaration = model.output_declaration(table, column, result);
        Column { declaration, values: values.collect() }
    });
    inputs.chain(outputs).collect()
}

impl Column<'_> {
    fn findings(
        &self,
        is_undefined: &impl Fn(&str) -> bool,
    ) -> impl Iterator<Item = ImportFinding> {
        let allowed = self.declaration.allowed.iter().flat_map(|entry| &entry.read);
        let values = self.values.iter().map(|(value, _)| *value);
        let texts: FxHashSet<_> = (values.chain(allowed.flat_map(|tests| Test::operands(tests))))
            .filter_map(|value| match value.constant()? {
                Value::Text(text) => Some(text.to_lowercase()),
                _ => None,
            })
            .collect();
        let holds_texts = self.declaration.ty() == Type::Text || !texts.is_empty();
        self.values.iter().filter_map(move |(value, cell)| {
            let name = bare_name(value).filter(|name| is_undefined(name))?;
            let lower = name.to_lowercase();
            let meant = match lower.as_str() {
                "true" | "false" | "null" => lower,
                _ if texts.contains(&lower) => quote_string(name),
                _ if holds_texts && is_capitalised_word(name) => quote_string(name),
                _ => return None,
            };
            let message =
                format!("`{name}` is a name that nothing defines: did you mean `{meant}`?");
            let help =
                format!("write `{meant}`; as it stands, `{name}` is `null` unless it is passed");
            let finding = ImportFinding::new(Code::UnquotedConstant, cell.origin.clone(), message);
            let replacement = (*cell.written == *name).then_some(meant);
            Some(ImportFinding { replacement, ..finding.with_help(help) })
        })
    }
}

/// `Gold` or `GOLD`, but not `CustomerName`, which is how variables are named.
fn is_capitalised_word(name: &str) -> bool {
    let mut pairs = name.chars().zip(name.chars().skip(1));
    name.starts_with(char::is_uppercase)
        && !pairs.any(|(first, next)| first.is_lowercase() && next.is_uppercase())
}

fn bare_name(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Path(path) if path.len() == 1 => Some(&path[0]),
        _ => None,
    }
}
