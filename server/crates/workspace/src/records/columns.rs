//! The columns that a table's inputs take in CSV.
//!
//! The input `order: (postcode: text, total: decimal)` takes the columns `order.postcode` and
//! `order.total`, or the one column `order` that holds JSON, whichever the header has.

use std::ops::Range;

use tl_program::{Type, Value, ir::Variable};

use super::{Conventions, loose};

pub struct Columns {
    pub wanted: Vec<Column>,
    /// One for each input.
    shapes: Vec<Shape>,
}

pub struct Column {
    pub name: String,
    pub ty: Type,
}

enum Shape {
    /// An index into the wanted columns.
    Cell(usize),
    Record {
        ty: Type,
        fields: Vec<Self>,
        columns: Range<usize>,
    },
}

impl Columns {
    pub fn new(inputs: &[Variable], headings: &[String]) -> Self {
        let headings = Vec::from_iter(headings.iter().map(|heading| loose(heading)));
        let mut wanted = Vec::new();
        let shape = |input: &Variable| Shape::of(&input.name, &input.ty, &headings, &mut wanted);
        let shapes = inputs.iter().map(shape).collect();
        Self { wanted, shapes }
    }

    /// `cell` gives the text in a wanted column, or `None` where the record has none.
    pub fn read<'row>(
        &self,
        cell: &impl Fn(usize) -> Option<&'row str>,
        conventions: &Conventions,
        arguments: &mut Vec<Value>,
    ) -> Result<(), String> {
        arguments.clear();
        for shape in &self.shapes {
            arguments.push(self.value(shape, cell, conventions)?);
        }
        Ok(())
    }

    fn value<'row>(
        &self,
        shape: &Shape,
        cell: &impl Fn(usize) -> Option<&'row str>,
        conventions: &Conventions,
    ) -> Result<Value, String> {
        match shape {
            &Shape::Cell(index) => {
                let Column { name, ty } = &self.wanted[index];
                conventions.value(cell(index), name, ty)
            }
            Shape::Record { ty, fields, columns } => {
                let is_empty =
                    || columns.clone().all(|index| cell(index).is_none_or(str::is_empty));
                let (Type::Tuple(types), false) = (ty.required(), ty.holds_null() && is_empty())
                else {
                    return Ok(Value::Null);
                };
                let parts = fields.iter().map(|field| self.value(field, cell, conventions));
                Ok(Value::Tuple(types.with_parts(parts.collect::<Result<Vec<_>, _>>()?)))
            }
        }
    }
}

impl Shape {
    /// The headings are [`loose`].
    fn of(name: &str, ty: &Type, headings: &[String], wanted: &mut Vec<Column>) -> Self {
        let (first, whole) = (wanted.len(), loose(name));
        let is_field =
            |heading: &String| heading.strip_prefix(&whole).is_some_and(|it| it.starts_with('.'));
        if let Type::Tuple(types) = ty.required()
            && let Some(names) = types.names()
            && !headings.contains(&whole)
            && headings.iter().any(is_field)
        {
            let shape = |(field, ty)| Self::of(&format!("{name}.{field}"), ty, headings, wanted);
            let fields = names.iter().zip(types.iter()).map(shape).collect();
            return Self::Record { ty: ty.clone(), fields, columns: first..wanted.len() };
        }
        wanted.push(Column { name: name.to_owned(), ty: ty.clone() });
        Self::Cell(first)
    }
}
