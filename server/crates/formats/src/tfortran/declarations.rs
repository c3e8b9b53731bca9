//! The types and constants of a program unit.

use rustc_hash::FxHashMap;
use tl_program::Type;

use super::line::{is_assignment, list_items};

#[derive(Default)]
pub(super) struct Declarations {
    types: FxHashMap<String, Type>,
    implicit: FxHashMap<u8, Type>,
    /// The values of `PARAMETER` statements.
    pub constants: FxHashMap<String, String>,
}

const TYPES: [(&str, Type); 5] = [
    ("INTEGER", Type::Int),
    ("REAL", Type::Decimal),
    ("DOUBLEPRECISION", Type::Decimal),
    ("LOGICAL", Type::Bool),
    ("CHARACTER", Type::Text),
];

impl Declarations {
    /// As declared, or else by its first letter.
    pub fn type_of(&self, name: &str) -> Type {
        let letter = name.bytes().next().unwrap_or(0);
        let by_letter = if (b'I'..=b'N').contains(&letter) { Type::Int } else { Type::Decimal };
        self.types.get(name).or(self.implicit.get(&letter)).cloned().unwrap_or(by_letter)
    }

    /// Takes what a squeezed statement declares, if anything.
    pub fn learn(&mut self, statement: &str) {
        if let Some(list) = statement.strip_prefix("PARAMETER(").and_then(|s| s.strip_suffix(')')) {
            self.learn_constants(list);
        } else if let Some(rules) = statement.strip_prefix("IMPLICIT") {
            list_items(rules).into_iter().for_each(|rule| self.learn_implicit(rule));
        } else if let Some((ty, rest)) = after_type(statement)
            && (statement.contains("::") || !is_assignment(statement))
        {
            let (attributes, list) = rest.split_once("::").unwrap_or(("", rest));
            self.learn_types(list, &ty);
            if attributes.contains("PARAMETER") {
                self.learn_constants(list);
            }
        }
    }

    fn learn_constants(&mut self, list: &str) {
        let pairs = list_items(list).into_iter().filter_map(|item| item.split_once('='));
        self.constants.extend(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())));
    }

    /// `REAL(A-H,O-Z)`.
    fn learn_implicit(&mut self, rule: &str) {
        let Some((ty, rest)) = after_type(rule) else { return };
        for range in rest.rsplit('(').next().unwrap_or_default().trim_end_matches(')').split(',') {
            if let Some((first, last)) = range.bytes().next().zip(range.bytes().last()) {
                self.implicit.extend((first..=last).map(|letter| (letter, ty.clone())));
            }
        }
    }

    /// The list may start with a size, as in `*8` or `(LEN=4)`.
    fn learn_types(&mut self, mut list: &str, ty: &Type) {
        if list.starts_with('(') || list.starts_with("*(") {
            list = list.split_once(')').map_or(list, |(_, rest)| rest);
        }
        for item in list_items(list.trim_start_matches(|c: char| c == '*' || c.is_ascii_digit())) {
            let name = item.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next();
            self.types.insert(name.unwrap_or(item).to_owned(), ty.clone());
        }
    }
}

/// The type that `text` starts with, and the rest.
fn after_type(text: &str) -> Option<(Type, &str)> {
    TYPES.into_iter().find_map(|(word, ty)| Some((ty, text.strip_prefix(word)?)))
}
