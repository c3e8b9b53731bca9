//! Names, comments, values and types as C writes them.

use std::fmt::Write;

use tl_program::{Type, Value};

use crate::names::{self, identifier};

/// The keywords up to C23, the macros that compilers define in lower case, and the names that a
/// function's body uses.
const TAKEN: &str = "alignas alignof asm auto bool break case char const constexpr continue default \
    do double else entry enum errno extern false float for goto i386 if inline int linux long memset \
    nullptr offsetof outcome register restrict return run short signed sizeof static static_assert \
    stderr stdin stdout strcmp struct switch thread_local true typedef typeof typeof_unqual union \
    unix unreachable unsigned void volatile while L_ctermid L_cuserid L_tmpnam P_tmpdir";

pub(super) fn plain(name: &str) -> String {
    identifier(name, |_| false)
}

/// Any long name in capitals may be a macro, and any that ends in `_t` a type.
pub(super) fn local(name: &str) -> String {
    let name = plain(name);
    let is_macro = name.len() > 2 && !name.contains(char::is_lowercase);
    if name.starts_with("rt_") || name.starts_with("tl_") {
        format!("v_{name}")
    } else if is_macro || name.ends_with("_t") || TAKEN.split(' ').any(|word| word == name) {
        name + "_"
    } else {
        name
    }
}

/// A backslash could join lines. It goes first, since its slash could end the comment.
pub(super) fn comment(text: &str) -> String {
    names::comment(text)
        .replace('\\', "/")
        .replace("*/", "* /")
        .replace("/*", "/ *")
        .replace("??/", "?? /")
}

pub(super) fn type_name(ty: &Type) -> &'static str {
    match ty {
        Type::Bool => "bool ",
        Type::Int => "int64_t ",
        Type::Char => "int32_t ",
        Type::Text => "const char *",
        _ => "void ",
    }
}

pub(super) fn declared(name: &str, ty: &Type) -> String {
    format!("{}{name}", type_name(ty))
}

pub(super) fn value(value: &Value) -> String {
    match value {
        Value::Int(i64::MIN) => "INT64_MIN".into(),
        Value::Bool(_) | Value::Int(_) => value.to_string(),
        Value::Char(c) if c.is_ascii_alphanumeric() => format!("'{c}'"),
        Value::Char(c) => format!("{:#x}", u32::from(*c)),
        Value::Text(content) => text(content),
        _ => "0".into(),
    }
}

/// In UTF-8, whatever the compiler takes the file to be in. `?` could start a trigraph.
pub(super) fn text(content: &str) -> String {
    let mut literal = String::from('"');
    for byte in content.bytes() {
        let _ = match byte {
            b'"' | b'\\' | b'?' => write!(literal, "\\{}", char::from(byte)),
            b' '..=b'~' => write!(literal, "{}", char::from(byte)),
            _ => write!(literal, "\\{byte:03o}"),
        };
    }
    literal + "\""
}
