//! A table as the rows of a sheet, in the layout that `import::sheet::layout::typed` reads.

use tl_program::Type;

use super::model::{self, Table, Variable};
use super::sheet::{Cell, Column, Sheet};
use crate::import::ColumnRole;

/// What stands before a table's name.
pub(super) const TITLE: &str = "Table: ";

impl Sheet {
    pub fn of(table: &Table) -> Self {
        let parameter = |column: &model::Column| column.parameter.map(|at| &table.parameters[at]);
        let heading = |column: &model::Column| {
            parameter(column).map_or_else(|| format!("({})", column.subject), |it| name(&it.name))
        };
        let variables: Vec<Option<&Variable>> =
            table.columns.iter().map(parameter).chain(table.outputs.iter().map(Some)).collect();

        let mut names = vec![Cell::plain("rule")];
        names.extend(
            table.columns.iter().map(|column| Cell::at(heading(column), column.span.range())),
        );
        names.extend(
            table
                .outputs
                .iter()
                .map(|output| Cell::at(format!("{} =", name(&output.name)), output.span.range())),
        );
        let mut types = vec![Cell::plain("type")];
        let own_types = table
            .columns
            .iter()
            .map(|column| &column.ty)
            .chain(table.outputs.iter().map(|it| &it.ty));
        types.extend(own_types.zip(&variables).map(|(ty, variable)| type_cell(ty, *variable)));
        let mut rows = vec![names, types];
        if variables.iter().flatten().any(|variable| variable.allowed.is_some()) {
            let allowed = variables
                .iter()
                .map(|it| Cell::plain(it.and_then(|it| it.allowed.clone()).unwrap_or_default()));
            rows.push([Cell::plain("allowed")].into_iter().chain(allowed).collect());
        }
        let header_rows = rows.len();
        for rule in table.rules.iter().chain(&table.otherwise) {
            let cell = |cell: &Option<model::Cell>| match cell.clone() {
                Some(model::Cell { text, constant, span }) => {
                    Cell { text, constant, span: Some(span.range()) }
                }
                None => Cell::plain("-"),
            };
            let cells = rule.conditions.iter().chain(&rule.results).map(cell);
            rows.push(
                [Cell::at(name(&rule.name), rule.span.range())].into_iter().chain(cells).collect(),
            );
        }
        let role = |at: usize| {
            if at < table.columns.len() { ColumnRole::Input } else { ColumnRole::Output }
        };
        let mut columns = vec![Column::of(ColumnRole::Name)];
        columns.extend(variables.iter().enumerate().map(|(at, it)| Column {
            role: role(at),
            choices: it.map(|it| it.choices.clone()).unwrap_or_default(),
        }));

        if table.rules.iter().chain(&table.otherwise).any(|rule| !rule.notes.is_empty()) {
            columns.push(Column::of(ColumnRole::Note));
            let notes =
                table.rules.iter().chain(&table.otherwise).map(|rule| note(&rule.notes.join("; ")));
            let header = ["note", "", ""][..header_rows].iter().map(|text| text.to_string());
            rows.iter_mut()
                .zip(header.chain(notes))
                .for_each(|(row, text)| row.push(Cell::plain(text)));
        }
        Self {
            name: table.name.clone(),
            title: format!("{TITLE}{}", table.name),
            hit: Some(table.hit.name().into()),
            comments: table.comments.clone(),
            columns,
            rows,
            header_rows,
            hidden_row: None,
            item: Some(table.id.item),
            extent: table.span.range(),
        }
    }
}

/// In backticks, if it could be taken for a formula or for a word of the layout.
fn name(name: &str) -> String {
    let is_plain = name.starts_with(char::is_alphanumeric)
        && !name.contains([':', '=', '"'])
        && !["rule", "type", "allowed"].contains(&name);
    if is_plain { name.to_owned() } else { format!("`{name}`") }
}

/// `int?` needs a rule for `null`, and `int or empty` does not.
fn type_cell(ty: &Type, variable: Option<&Variable>) -> Cell {
    let text = match variable {
        Some(Variable { expects_value: true, .. }) => format!("{} or empty", ty.required()),
        _ => ty.to_string(),
    };
    Cell { text, constant: None, span: variable.map(|variable| variable.span.range()) }
}

fn note(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\'']) { format!("'{text}") } else { text.to_owned() }
}
