//! Which column of a file of examples holds which input, output or field.

use std::borrow::Cow;

use tl_program::{Type, ir::Routine};

use crate::{
    csv_rows::csv_records,
    records::{Columns, cells, intended, loose},
};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// So many lines may stand above the header: a title, or Excel's `sep=;`.
const MOST_TITLE_LINES: usize = 20;

pub(super) struct Header {
    pub(super) delimiter: u8,
    pub(super) width: usize,
    pub(super) inputs: Columns,
    /// One for each wanted input. An optional one may have none.
    pub(super) input_columns: Vec<Option<usize>>,
    /// Those that have a column. The others are not compared.
    pub(super) outputs: Vec<Output>,
    pub(super) error_column: Option<usize>,
}

/// An output, or a field of one.
pub(super) struct Output {
    pub(super) name: String,
    pub(super) ty: Type,
    /// The components that lead to it from the routine's result.
    pub(super) path: Vec<usize>,
    pub(super) column: usize,
}

/// The headings of one line, and the names that have been sought among them.
struct Headings {
    /// `None` once a name has taken it.
    free: Vec<Option<String>>,
    found: Vec<String>,
    absent: Vec<String>,
}

impl Header {
    /// The header, and where the rows below it start. An error completes "`FILE` …".
    pub(super) fn find(text: &str, routine: &Routine) -> Result<(Self, usize), String> {
        let mut nearest = (0, "has no header".to_owned());
        for delimiter in DELIMITERS {
            let lines = csv_records(text, 0, delimiter).filter(|line| !line.is_empty());
            for line in lines.take(MOST_TITLE_LINES) {
                let Some(row) = cells(&text[line.clone()], delimiter) else { continue };
                let written = Vec::from_iter(row.into_iter().map(Cow::into_owned));
                let mut headings = Headings {
                    free: written.iter().cloned().map(Some).collect(),
                    found: Vec::new(),
                    absent: Vec::new(),
                };
                match Self::of(routine, &written, &mut headings, delimiter) {
                    Ok(header) => return Ok((header, line.end)),
                    Err(fault) if headings.found.len() + 1 > nearest.0 => {
                        nearest = (headings.found.len() + 1, fault)
                    }
                    Err(_) => {}
                }
            }
        }
        Err(nearest.1)
    }

    fn of(
        routine: &Routine,
        written: &[String],
        headings: &mut Headings,
        delimiter: u8,
    ) -> Result<Self, String> {
        let inputs = Columns::new(routine.parameters(), written);
        let input_columns =
            Vec::from_iter(inputs.wanted.iter().map(|input| headings.take(&input.name)));
        let mut outputs = Vec::new();
        for (index, &id) in routine.outputs.iter().enumerate() {
            let (output, path) =
                (routine.local(id), Vec::from_iter((routine.outputs.len() > 1).then_some(index)));
            headings.take_output(output.name.to_string(), output.ty.clone(), path, &mut outputs);
        }
        let error_column = headings.take("error");

        // Any other column is a note. One that nearly names something would go unchecked in silence.
        for heading in headings.free.iter().flatten() {
            if headings.found.iter().any(|name| loose(name) == loose(heading)) {
                return Err(format!("has two columns `{heading}`"));
            } else if let Some(meant) =
                intended(heading, headings.absent.iter().map(String::as_str))
            {
                return Err(format!(
                    "has a column `{heading}`; did you mean `{}`?",
                    headings.absent[meant]
                ));
            }
        }
        let mut wanted = inputs.wanted.iter().zip(&input_columns);
        if let Some((input, _)) =
            wanted.find(|(input, column)| column.is_none() && !input.ty.holds_null())
        {
            return Err(format!(
                "has no column `{}`, which is an input of `{}`",
                input.name, routine.name
            ));
        } else if outputs.is_empty() && (error_column.is_none() || !routine.outputs.is_empty()) {
            let output = routine.outputs.first().map_or("error", |&id| &routine.local(id).name);
            return Err(format!("has no column of expected results, such as `{output}`"));
        }
        Ok(Self { delimiter, width: written.len(), inputs, input_columns, outputs, error_column })
    }
}

impl Headings {
    /// The first free column of this name; letter case and spaces count only where they must.
    fn take(&mut self, name: &str) -> Option<usize> {
        let position = |is_it: &dyn Fn(&str) -> bool| {
            self.free.iter().position(|it| it.as_deref().is_some_and(is_it))
        };
        let column = position(&|heading| heading == name)
            .or_else(|| position(&|heading| loose(heading) == loose(name)));
        match column {
            Some(column) => {
                self.free[column] = None;
                self.found.push(name.to_owned());
            }
            None => self.absent.push(name.to_owned()),
        }
        column
    }

    /// A record may have one column that holds JSON, or a column for any of its fields.
    fn take_output(&mut self, name: String, ty: Type, path: Vec<usize>, outputs: &mut Vec<Output>) {
        if let Some(column) = self.take(&name) {
            outputs.push(Output { name, ty, path, column });
        } else if let Type::Tuple(types) = ty.required()
            && let Some(names) = types.names()
        {
            for (index, (field, part)) in names.iter().zip(types.iter()).enumerate() {
                let part = if ty.holds_null() { part.clone().optional() } else { part.clone() };
                self.take_output(
                    format!("{name}.{field}"),
                    part,
                    [&path[..], &[index]].concat(),
                    outputs,
                );
            }
        }
    }
}
