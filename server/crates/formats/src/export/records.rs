//! Records and tuples as one input or output for each field, which is how a table's columns hold
//! them: `order: (total: decimal, zone: text)` becomes `order.total` and `order.zone`.

use tl_program::ir::{Domain, Routine};
use tl_program::{FileId, Program, Tuple, Type};

use super::calls::is_exported;
use crate::writer;

/// A value that is no record, or a field of one.
pub(super) struct Field<'ir> {
    pub name: String,
    pub ty: &'ir Type,
    pub domain: Option<&'ir Domain>,
}

/// The parts of a tuple are named by their numbers.
fn path(whole: &str, parts: &Tuple<Type>, index: usize) -> String {
    parts.name(index).map_or_else(|| format!("{whole}.{}", index + 1), |it| format!("{whole}.{it}"))
}

pub(super) fn fields<'ir>(
    name: &str,
    ty: &'ir Type,
    domain: Option<&'ir Domain>,
) -> Vec<Field<'ir>> {
    let Type::Tuple(parts) = ty else { return vec![Field { name: name.into(), ty, domain }] };
    let own = |index: usize| match domain {
        Some(Domain::Components(domains)) => domains.get(index)?.as_deref(),
        _ => None,
    };
    let each = parts.iter().enumerate();
    each.flat_map(|(index, ty)| fields(&path(name, parts, index), ty, own(index))).collect()
}

pub(super) fn input_fields(routine: &Routine) -> Vec<Field<'_>> {
    routine.parameters().iter().flat_map(|it| fields(&it.name, &it.ty, None)).collect()
}

pub(super) fn output_fields(routine: &Routine) -> Vec<Field<'_>> {
    let outputs = routine.outputs.iter().map(|&local| routine.local(local));
    outputs.flat_map(|it| fields(&it.name, &it.ty, None)).collect()
}

/// A value of this type, from its fields in order.
pub(super) fn joined<T>(
    ty: &Type,
    fields: &mut impl Iterator<Item = T>,
    join: &impl Fn(&Tuple<Type>, Vec<T>) -> T,
) -> Option<T> {
    let Type::Tuple(types) = ty else { return fields.next() };
    let parts = types.iter().map(|ty| joined(ty, fields, join)).collect::<Option<_>>()?;
    Some(join(types, parts))
}

/// A table with records and its copy without them, each behind one signature, to be compared.
pub struct Adapter {
    pub table: String,
    /// That of the two tables below.
    pub name: String,
    /// TL, to stand beside the original and beside the copy.
    pub of_original: String,
    pub of_copy: String,
}

pub fn adapters(program: &Program) -> Vec<Adapter> {
    let routines = program.routines(FileId::ROOT).map(|(_, routine)| routine);
    routines.filter(|routine| is_exported(routine)).filter_map(adapter).collect()
}

fn adapter(routine: &Routine) -> Option<Adapter> {
    let outputs = routine.outputs.iter().map(|&local| routine.local(local));
    routine.parameters().iter().chain(outputs).find(|it| matches!(it.ty, Type::Tuple(_)))?;
    let literal = |types: &Tuple<Type>, parts: Vec<String>| types.spelled(parts.iter()).to_string();
    let call = |arguments: Vec<String>| {
        format!("{}({})", writer::name(&routine.name), arguments.join(", "))
    };
    let (inputs, outputs) = (input_fields(routine), output_fields(routine));
    let mut names = inputs.iter().map(|input| writer::name(&input.name));
    let flat_call = call(names.clone().collect());
    let records = routine.parameters().iter().map(|it| joined(&it.ty, &mut names, &literal));
    let original_call = call(records.collect::<Option<_>>()?);
    let mut results = outputs.iter().map(|output| match outputs.len() {
        1 => flat_call.clone(),
        _ => format!("{flat_call}.{}", writer::name(&output.name)),
    });

    let name = format!("{}, by fields", routine.name);
    let declared =
        inputs.iter().map(|input| format!("{}: {}", writer::name(&input.name), input.ty));
    let (declared, result) = (Vec::from_iter(declared).join(", "), routine.result_type());
    let table = |value| {
        format!(
            "\ntable `{name}`({declared}) -> (`the result`: {result})\n`the result` = {value}\nend\n"
        )
    };
    let (of_original, of_copy) =
        (table(original_call), table(joined(&result, &mut results, &literal)?));
    Some(Adapter { table: routine.name.to_string(), name, of_original, of_copy })
}
