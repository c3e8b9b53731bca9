//! Values, masks and types as Python writes them.

use std::fmt::Write;

use tl_program::{DateTime, Type, Value};

use crate::{names::is_invisible, pieces::words};

pub(super) fn value(value: &Value) -> String {
    match value {
        Value::Null => "None".into(),
        Value::Bool(flag) => if *flag { "True" } else { "False" }.into(),
        Value::Int(number) => number.to_string(),
        Value::Decimal(number) => format!("Decimal(\"{number}\")"),
        Value::Char(c) => text(c.encode_utf8(&mut [0; 4])),
        Value::Text(content) => text(content),
        Value::Date(date) => {
            format!("datetime.date({}, {}, {})", date.year(), date.month(), date.day())
        }
        Value::Time(time) => {
            format!("datetime.time({}, {}, {})", time.hour(), time.minute(), time.second())
        }
        Value::DateTime(DateTime { date, time }) => {
            let parts =
                [date.year(), date.month(), date.day(), time.hour(), time.minute(), time.second()];
            format!("datetime.datetime({})", parts.map(|part| part.to_string()).join(", "))
        }
        // A routine that uses the type is refused.
        Value::Any(_) => "None".into(),
        Value::Tuple(parts) => tuple(parts.iter().map(self::value)),
        Value::Set(elements) => {
            format!("[{}]", Vec::from_iter(elements.iter().map(self::value)).join(", "))
        }
    }
}

pub(super) fn text(content: &str) -> String {
    let mut literal = String::from('"');
    for c in content.chars() {
        let _ = match c {
            '"' | '\\' => write!(literal, "\\{c}"),
            '\n' => write!(literal, "\\n"),
            _ if is_invisible(c) => write!(literal, "\\u{:04x}", u32::from(c)),
            _ => write!(literal, "{c}"),
        };
    }
    literal + "\""
}

pub(super) fn tuple(parts: impl IntoIterator<Item = String>) -> String {
    match &*Vec::from_iter(parts) {
        [only] => format!("({only},)"),
        parts => format!("({})", parts.join(", ")),
    }
}

/// The mask of `rules` in a grid of `count`, as an atom.
pub(super) fn mask(rules: &[usize], count: usize) -> String {
    let words = words(rules);
    if count <= 32 {
        return format!("0b{:0count$b}", words.get(&0).unwrap_or(&0));
    }
    if (1..=8).contains(&words.len()) {
        let shifted = words.iter().map(|(word, bits)| format!("{bits:#x} << {}", word * 64));
        return format!("({})", Vec::from_iter(shifted).join(" | "));
    }
    let digits = (0..count.div_ceil(64))
        .rev()
        .map(|word| format!("{:016x}", words.get(&word).unwrap_or(&0)));
    format!("0x{}", String::from_iter(digits))
}

/// Inside the module a record is a tuple, and to its callers a `dict`.
pub(super) fn hint(ty: &Type, is_public: bool) -> String {
    let hint = |ty| hint(ty, is_public);
    match ty {
        Type::Tuple(parts) if is_public && parts.is_record() => "dict[str, Any]".into(),
        Type::Bool => "bool".into(),
        Type::Int => "int".into(),
        Type::Decimal => "Decimal".into(),
        Type::Char | Type::Text => "str".into(),
        Type::Date => "datetime.date".into(),
        Type::Tuple(parts) => {
            format!("tuple[{}]", Vec::from_iter(parts.iter().map(hint)).join(", "))
        }
        Type::Set(element) => format!("list[{}]", hint(element)),
        Type::Optional(inner) => format!("{} | None", hint(inner)),
        Type::Null => "None".into(),
        Type::Time => "datetime.time".into(),
        Type::DateTime => "datetime.datetime".into(),
        Type::Any | Type::Unknown => "object".into(),
    }
}

pub(super) fn holds_record(ty: &Type) -> bool {
    match ty.required() {
        Type::Tuple(parts) => parts.is_record() || parts.iter().any(holds_record),
        ty => ty.element().is_some_and(holds_record),
    }
}

/// Whether a value of the type can be changed in place. Tuples and texts cannot.
pub(super) fn holds_list(ty: &Type) -> bool {
    match ty.required() {
        Type::Set(_) => true,
        Type::Tuple(parts) => parts.iter().any(holds_list),
        _ => false,
    }
}
