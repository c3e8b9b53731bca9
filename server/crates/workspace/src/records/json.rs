//! A JSON object as the arguments of a table.

mod scan;
mod typed;

use std::ops::Range;

use tl_program::{Type, Value, ir::Variable};

use self::scan::{Fields, Memory};
pub use self::typed::{Mismatch, value_of_json};
use super::NearMiss;

/// A field goes to the input of exactly its name. The input `a.b` is also the field `b` within `a`.
pub struct JsonReader {
    fields: Fields,
    /// Each input, with its field.
    inputs: Vec<(Variable, usize)>,
    kept: Vec<usize>,
}

/// What was read from the last record. One serves record after record of one reader.
#[derive(Default)]
pub struct JsonRecord {
    pub arguments: Vec<Value>,
    pub near_misses: Vec<NearMiss>,
    found: Vec<Option<Range<usize>>>,
    memory: Memory,
}

impl JsonReader {
    /// `kept` names further fields, for [`Self::kept`].
    pub fn new(inputs: &[Variable], kept: &[String]) -> Self {
        let mut fields = Fields::default();
        let inputs = inputs.iter().map(|input| (input.clone(), fields.want(&input.name))).collect();
        let kept = kept.iter().map(|name| fields.want(name)).collect();
        Self { fields, inputs, kept }
    }

    pub fn read(&self, text: &str, record: &mut JsonRecord) -> Result<(), String> {
        record.found.clear();
        record.arguments.clear();
        record.near_misses.clear();
        self.fields.find(text, &mut record.memory, &mut record.found)?;
        for (input, field) in &self.inputs {
            let value = match record.found[*field].clone() {
                Some(json) => {
                    typed::read(&text[json], &input.ty, &input.name, &mut record.near_misses)
                }
                None => record.absent(text, input),
            };
            record.arguments.push(value.map_err(|mismatch| mismatch.message(&input.name))?);
        }
        Ok(())
    }

    /// The JSON of each kept field of `text`, which was read last, even if that failed.
    pub fn kept<'text>(
        &self,
        text: &'text str,
        record: &JsonRecord,
    ) -> impl Iterator<Item = Option<&'text str>> {
        self.kept.iter().map(|&field| text.get(record.found.get(field)?.clone()?))
    }
}

impl JsonRecord {
    #[cold]
    fn absent(&mut self, text: &str, input: &Variable) -> Result<Value, Mismatch> {
        if input.ty == Type::Any && self.memory.has_array_on_path {
            let value = typed::any_at_path(text, &input.name)?;
            if value != Value::Null {
                return Ok(value);
            }
        }
        let near_miss = self.memory.near_miss(&input.name);
        if !input.ty.holds_null() {
            return Err(Mismatch::missing(near_miss.map(|(field, _)| field)));
        }
        self.near_misses.extend(near_miss.map(|(field, meant)| NearMiss::new(field, meant)));
        Ok(Value::Null)
    }
}
