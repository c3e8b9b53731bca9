//! Matches the fields of a record to a table's inputs.

use rustc_hash::FxHashMap;
use tl_program::{Value, clip, ir::Variable};

use super::{Given, Refusal, Table};
use crate::records::intended;

/// What a field of a record is to a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Input(usize),
    /// `customer`, where an input is named `customer.age`, as those from DMN often are.
    Group,
}

pub(super) fn fields(inputs: &[Variable]) -> FxHashMap<Box<str>, Field> {
    let groups = inputs.iter().flat_map(|input| {
        input.name.match_indices('.').map(|(end, _)| (input.name[..end].into(), Field::Group))
    });
    let own = inputs.iter().zip(0..).map(|(input, at)| (Box::from(&*input.name), Field::Input(at)));
    groups.chain(own).collect()
}

/// The arguments of one call after another.
pub struct Arguments<'table> {
    table: &'table Table,
    inputs: &'table [Variable],
    values: Vec<Value>,
    is_given: Vec<bool>,
    /// The fields inside groups that are no input.
    unknown: Vec<String>,
}

impl<'table> Arguments<'table> {
    pub fn new(table: &'table Table) -> Self {
        let inputs = table.inputs();
        let (values, is_given) = (vec![Value::Null; inputs.len()], vec![false; inputs.len()]);
        Self { table, inputs, values, is_given, unknown: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.is_given.fill(false);
        self.unknown.clear();
    }

    /// Sets the argument at this position, counted from 0.
    #[inline]
    pub fn set_at(&mut self, index: usize, given: Given) -> Result<(), Refusal> {
        let Some(input) = self.inputs.get(index) else {
            let (name, count) = (&self.table.routine().name, self.inputs.len());
            let inputs = tl_program::counted(count, "input");
            return Err(Refusal::bad_input(format!("`{name}` has only {inputs}")));
        };
        if std::mem::replace(&mut self.is_given[index], true) {
            return Err(Refusal::bad_input(format!("`{}` is given twice", input.name)));
        }
        let value = given.into_value(&input.ty);
        self.values[index] = value.map_err(|it| Refusal::bad_input(it.message(&input.name)))?;
        Ok(())
    }

    /// `field` is what [`Table::field`] says of `name`.
    #[inline]
    pub fn set(&mut self, name: &str, field: Field, given: Given) -> Result<(), Refusal> {
        match field {
            Field::Input(index) => self.set_at(index, given),
            Field::Group => self.set_group(name, given),
        }
    }

    fn set_group(&mut self, group: &str, given: Given) -> Result<(), Refusal> {
        match given {
            Given::Scalar(Value::Null) => Ok(()),
            Given::Fields(fields) => fields.into_iter().try_for_each(|(name, given)| {
                let name = format!("{group}.{name}");
                match self.table.field(&name) {
                    Some(field) => return self.set(&name, field, given),
                    None => self.unknown.push(name),
                }
                Ok(())
            }),
            Given::List(_) => self.inputs.iter().zip(0..).try_for_each(|(input, index)| {
                let path = input.name.strip_prefix(group).and_then(|it| it.strip_prefix('.'));
                path.map_or(Ok(()), |path| self.set_at(index, given.at_path(path)))
            }),
            _ => Err(Refusal::bad_input(format!("`{group}` must be a record, but is {given}"))),
        }
    }

    /// One value for each input. An optional one that was left out is `null`, unless it looks
    /// misspelt by one of the fields that are no input, which `unknown` gives when it is needed.
    #[inline]
    pub fn finish(&mut self, unknown: impl FnOnce() -> Vec<String>) -> Result<&[Value], Refusal> {
        if self.is_given.contains(&false) {
            self.unknown.extend(unknown());
            self.table.check_absent(|index| !self.is_given[index], &self.unknown)?;
            let absent = self.values.iter_mut().zip(&self.is_given).filter(|it| !it.1);
            absent.for_each(|(value, _)| *value = Value::Null);
        }
        Ok(&self.values)
    }
}

impl Table {
    /// For a call by keyword, where a name that is no input is a mistake.
    pub fn unknown_input(&self, name: &str) -> Refusal {
        const MOST_NAMED: usize = 20;
        let names = || self.inputs().iter().map(|input| &*input.name);
        let hint = match intended(name, names()) {
            Some(index) => format!("; did you mean `{}`?", self.inputs()[index].name),
            None if (1..=MOST_NAMED).contains(&names().len()) => {
                format!("; its inputs are `{}`", Vec::from_iter(names()).join("`, `"))
            }
            None => String::new(),
        };
        let (table, name) = (&self.routine().name, clip(name, 60));
        Refusal::bad_input(format!("`{table}` has no input `{name}`{hint}"))
    }

    /// Fails if every record that has just these fields would be refused for lack of an input.
    pub fn check_columns(&self, names: &[&str]) -> Result<(), Refusal> {
        let is_absent = |index: usize| {
            let mut rests =
                names.iter().filter_map(|it| self.inputs()[index].name.strip_prefix(it));
            !rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let unknown = names.iter().filter(|name| self.field(name).is_none());
        self.check_absent(is_absent, &Vec::from_iter(unknown.map(|&name| name.to_owned())))
    }

    fn check_absent(
        &self,
        is_absent: impl Fn(usize) -> bool,
        unknown: &[String],
    ) -> Result<(), Refusal> {
        let absent = || self.inputs().iter().zip(0..).filter(|it| is_absent(it.1)).map(|it| it.0);
        for field in unknown {
            let meant = intended(field, absent().map(|input| &*input.name));
            if let Some(input) = meant.and_then(|index| absent().nth(index)) {
                let message = format!("`{field}` is no input; did you mean `{}`?", input.name);
                return Err(Refusal::bad_input(message));
            }
        }
        match absent().find(|input| !input.ty.holds_null()) {
            Some(input) => Err(Refusal::bad_input(format!("`{}` is missing", input.name))),
            None => Ok(()),
        }
    }
}
