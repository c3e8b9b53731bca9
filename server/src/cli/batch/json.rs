//! JSON Lines: an object a line, in and out.

mod scan;
mod typed;

use std::{
    io::{self, Write},
    ops::Range,
};

use tl_program::{Type, Value};

use self::scan::{Fields, Memory};
pub use self::typed::value_of;
use super::{
    pipeline::Dialect,
    plan::{Plan, Refusal},
    runner::{Answer, Runner},
    split::Record,
};
use crate::{failure::Failure, report::shell_word, running};

pub struct JsonLines<'command> {
    plan: &'command Plan<'command>,
    fields: Fields,
    /// The field of each input.
    inputs: Vec<usize>,
    /// Each kept field, with its name as it is written before its value.
    kept: Vec<(usize, String)>,
    outputs: Vec<String>,
}

#[derive(Default)]
pub struct Scratch {
    memory: Memory,
    found: Vec<Option<Range<usize>>>,
    arguments: Vec<Value>,
}

impl<'command> JsonLines<'command> {
    pub fn new(plan: &'command Plan, name: &str, start: &str) -> Result<Self, Failure> {
        let first_line = start.trim_start().lines().next().unwrap_or_default().trim_end();
        let opens_array = |rest: &str| rest.is_empty() || rest.trim_start().starts_with('{');
        let is_bad_record = first_line.ends_with(']') && first_line != start.trim();
        if first_line.strip_prefix('[').is_some_and(opens_array) && !is_bad_record {
            return Err(Failure::usage(format!("`{name}` is one JSON array, not a record a line"))
                .with_help(format!(
                    "turn it into JSON Lines with `jq -c '.[]' {}`",
                    shell_word(name)
                )));
        }
        let key = |name: &str| format!("{}:", serde_json::Value::from(name));
        let mut fields = Fields::default();
        let inputs = plan.inputs().iter().map(|input| fields.want(&input.name)).collect();
        let kept = plan.keep.iter().map(|name| (fields.want(name), key(name))).collect();
        Ok(Self {
            plan,
            fields,
            inputs,
            kept,
            outputs: plan.outputs.iter().map(|name| key(name)).collect(),
        })
    }

    fn read_arguments(&self, text: &str, scratch: &mut Scratch) -> Result<(), Refusal> {
        self.fields.find(text, &mut scratch.memory, &mut scratch.found)?;
        scratch.arguments.clear();
        for (index, (input, &field)) in self.plan.inputs().iter().zip(&self.inputs).enumerate() {
            let Some(json) = scratch.found[field].clone() else {
                let near_miss = scratch.memory.near_miss(&input.name);
                match (&input.ty, near_miss) {
                    (Type::Optional(_), None) => {}
                    (Type::Optional(_), Some((field, meant))) => {
                        self.plan.near_miss(index, field, meant)?;
                    }
                    _ => {
                        let hint =
                            near_miss.map(|(field, _)| format!("; the record has `{field}`"));
                        let (name, hint) = (&input.name, hint.unwrap_or_default());
                        return Err(Refusal::bad_input(format!(
                            "the field `{name}` is missing{hint}"
                        )));
                    }
                }
                scratch.arguments.push(Value::Null);
                continue;
            };
            let json = &text[json];
            let value = value_of(json, &input.ty).ok_or_else(|| Refusal::mismatch(input, json))?;
            scratch.arguments.push(value);
        }
        Ok(())
    }
}

impl Dialect for JsonLines<'_> {
    type Scratch = Scratch;

    fn answer(
        &self,
        text: Result<&str, Refusal>,
        record: &Record,
        runner: &mut Runner,
        scratch: &mut Scratch,
        out: &mut Vec<u8>,
    ) -> io::Result<bool> {
        scratch.found.clear();
        let whole = *text.as_ref().unwrap_or(&"");
        let read = text.and_then(|text| self.read_arguments(text, scratch));
        let Answer { outputs, rules } = runner.answer(read.map(|()| &scratch.arguments[..]));

        out.push(b'{');
        for (field, key) in &self.kept {
            let json =
                scratch.found.get(*field).cloned().flatten().map_or("null", |json| &whole[json]);
            out.extend_from_slice(key.as_bytes());
            out.extend_from_slice(json.as_bytes());
            out.push(b',');
        }
        match &outputs {
            Ok(outputs) => {
                for (key, value) in self.outputs.iter().zip(*outputs) {
                    out.extend_from_slice(key.as_bytes());
                    write_value(value, out)?;
                    out.push(b',');
                }
            }
            Err(refusal) => {
                out.extend_from_slice(br#""error":{"#);
                match refusal {
                    Refusal::Record(code, message) => {
                        running::write_error_fields(code.name(), message, &[], out)?
                    }
                    Refusal::Run(error) => running::write_run_error_fields(error, out)?,
                }
                write!(out, r#","record":{},"line":{}}},"#, record.number, record.line)?;
            }
        }
        if let Some(rules) = rules {
            out.extend_from_slice(br#""rules":"#);
            serde_json::to_writer(&mut *out, &Vec::from_iter(rules.iter().map(|rule| &**rule)))?;
        }
        out.pop_if(|last| *last == b',');
        out.extend_from_slice(b"}\n");
        Ok(outputs.is_ok())
    }
}

fn write_value(value: &Value, out: &mut Vec<u8>) -> io::Result<()> {
    match value {
        // The commonest two need not go through the formatter.
        Value::Int(number) => Ok(serde_json::to_writer(out, number)?),
        Value::Text(text) => running::write_json_text(text, out),
        _ => write!(out, "{}", value.json()),
    }
}
