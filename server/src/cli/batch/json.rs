//! JSON Lines: an object a line, in and out.

use std::io::{self, Write};

use tl_program::Value;
use tl_workspace::call::{Refusal, Runner};
use tl_workspace::records::{JsonReader, JsonRecord};

use super::{pipeline::Dialect, plan::Plan, split::Record};
use crate::{failure::Failure, report::shell_word, running};

pub struct JsonLines<'command> {
    plan: &'command Plan<'command>,
    reader: JsonReader,
    /// The names of the fields, as they are written before their values.
    kept: Vec<String>,
    outputs: Vec<String>,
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
        let keys = |names: &[String]| {
            names.iter().map(|name| format!("{}:", serde_json::Value::from(&**name))).collect()
        };
        let reader = JsonReader::new(plan.inputs(), plan.keep);
        Ok(Self { plan, reader, kept: keys(plan.keep), outputs: keys(&plan.outputs) })
    }
}

impl Dialect for JsonLines<'_> {
    type Scratch = JsonRecord;

    fn answer(
        &self,
        text: Result<&str, Refusal>,
        record: &Record,
        runner: &mut Runner,
        scratch: &mut JsonRecord,
        out: &mut Vec<u8>,
    ) -> io::Result<bool> {
        let whole = *text.as_ref().unwrap_or(&"");
        let read = text.and_then(|text| {
            self.reader.read(text, scratch).map_err(Refusal::bad_input)?;
            self.plan.check_spelling(&scratch.near_misses)
        });
        let has_run = read.is_ok();
        let outputs = read.and_then(|()| self.plan.run(runner, &scratch.arguments));

        out.push(b'{');
        for (key, json) in self.kept.iter().zip(self.reader.kept(whole, scratch)) {
            out.extend_from_slice(key.as_bytes());
            out.extend_from_slice(json.unwrap_or("null").as_bytes());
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
        let is_result = outputs.is_ok();
        if self.plan.lists_rules {
            let rules = if has_run { runner.rules() } else { &[] };
            out.extend_from_slice(br#""rules":"#);
            serde_json::to_writer(&mut *out, &Vec::from_iter(rules.iter().map(|rule| &**rule)))?;
        }
        out.pop_if(|last| *last == b',');
        out.extend_from_slice(b"}\n");
        Ok(is_result)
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
