//! Records in JSON and in CSV, as the arguments of a table.
//!
//! An error here is the message of a `bad-input`.

mod cells;
mod columns;
mod conventions;
mod json;
mod near_miss;
pub mod quotes;

use tl_program::Type;

pub use self::{
    cells::cells,
    columns::{Column, Columns},
    conventions::{Conventions, Sample},
    json::{JsonReader, JsonRecord, Mismatch, value_of_json},
    near_miss::{NearMiss, intended, loose},
};

/// Completes "`x` must be …".
pub fn expected(ty: &Type) -> String {
    match ty.required() {
        Type::Int => "a whole number".to_owned(),
        Type::Decimal => "a number".to_owned(),
        Type::Bool => "true or false".to_owned(),
        Type::Char => "one character".to_owned(),
        Type::Text => "a text".to_owned(),
        ty => match ty.example() {
            Some(example) => format!("a {ty} such as \"{example}\""),
            None => format!("of type `{ty}`"),
        },
    }
}

fn mismatch_message(name: &str, ty: &Type, found: &str) -> String {
    const LONGEST: usize = 60;
    let end = found.floor_char_boundary(LONGEST);
    let more = if end < found.len() { "…" } else { "" };
    format!("`{name}` must be {}, but is {}{more}", expected(ty), &found[..end])
}
