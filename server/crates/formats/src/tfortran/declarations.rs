//! The types and constants of a program unit.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Translator;
use super::line::{closing_bracket, is_assignment, list_items, name_length};
use super::term::{Constant, FortranType, Precision};

#[derive(Default)]
pub(super) struct Declarations {
    /// Those of the unit that `CONTAINS` this one.
    host: Option<Rc<Self>>,
    types: FxHashMap<String, FortranType>,
    implicit: FxHashMap<u8, FortranType>,
    /// The values of the `PARAMETER`s that can be computed.
    constants: FxHashMap<String, Constant>,
    /// Arrays, and the program's own functions.
    with_brackets: FxHashSet<String>,
}

const TYPES: [(&str, FortranType); 8] = [
    ("INTEGER", FortranType::Integer),
    ("BYTE", FortranType::Integer),
    ("REAL", FortranType::SINGLE),
    ("DOUBLEPRECISION", FortranType::DOUBLE),
    ("COMPLEX", FortranType::Complex(Precision::Single)),
    ("DOUBLECOMPLEX", FortranType::Complex(Precision::Double)),
    ("LOGICAL", FortranType::Logical),
    ("CHARACTER", FortranType::Character),
];

impl Declarations {
    pub fn within(host: Option<Rc<Self>>) -> Self {
        Self { host, ..Self::default() }
    }

    /// As declared, or else by its first letter.
    pub fn type_of(&self, name: &str) -> FortranType {
        let letter = name.bytes().next().unwrap_or(0);
        let implicit = || self.scopes().find_map(|scope| scope.implicit.get(&letter).copied());
        let is_integer = (b'I'..=b'N').contains(&letter);
        let by_letter = if is_integer { FortranType::Integer } else { FortranType::SINGLE };
        self.declared(name).or_else(implicit).unwrap_or(by_letter)
    }

    pub fn declared(&self, name: &str) -> Option<FortranType> {
        self.scope_of(name)?.types.get(name).copied()
    }

    pub fn constant(&self, name: &str) -> Option<&Constant> {
        self.scope_of(name)?.constants.get(name)
    }

    /// Whether `name(…)` is the program's own. A type alone hides no intrinsic.
    pub fn hides_intrinsic(&self, name: &str) -> bool {
        self.scopes().any(|scope| scope.with_brackets.contains(name))
    }

    fn scopes(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.host.as_deref())
    }

    fn scope_of(&self, name: &str) -> Option<&Self> {
        self.scopes().find(|it| it.types.contains_key(name) || it.constants.contains_key(name))
    }

    /// Takes what a statement without blanks declares, if anything.
    pub fn learn(&mut self, statement: &str) {
        let after = |word: &str| statement.strip_prefix(word);
        if is_assignment(statement) && !statement.contains("::") {
            // An element of an array, or a statement function.
            self.learn_arrays([statement].into_iter());
        } else if let Some(list) = after("PARAMETER(").and_then(|rest| rest.strip_suffix(')')) {
            self.learn_constants(list);
        } else if let Some(rules) = after("IMPLICIT") {
            list_items(rules).into_iter().for_each(|rule| self.learn_implicit(rule));
        } else if let Some(list) = after("EXTERNAL") {
            let names = list_items(list.trim_start_matches(':'));
            self.with_brackets.extend(names.into_iter().map(str::to_owned));
        } else if let Some(list) = after("DIMENSION").or_else(|| after("COMMON")) {
            let items = list_items(list.trim_start_matches(':')).into_iter();
            self.learn_arrays(items.flat_map(|item| item.split('/')));
        } else {
            let prefixes = ["RECURSIVE", "PURE", "ELEMENTAL"];
            let bare = prefixes.iter().fold(statement, |rest, word| rest.trim_start_matches(word));
            if let Some((ty, rest)) = self.after_type(bare) {
                self.learn_entities(ty, rest);
            }
        }
    }

    fn learn_arrays<'item>(&mut self, items: impl Iterator<Item = &'item str>) {
        let names = items.map(|item| item.split_at(name_length(item)));
        let arrays = names.filter(|(_, rest)| rest.starts_with('('));
        self.with_brackets.extend(arrays.map(|(name, _)| name.to_owned()));
    }

    fn learn_constants(&mut self, list: &str) {
        for (target, value) in list_items(list).into_iter().filter_map(|item| item.split_once('='))
        {
            let name = &target[..name_length(target)];
            let constant = self.translator().term(value).and_then(|term| term.constant);
            // A declared length may cut a text short.
            let constant = constant.filter(|constant| constant.ty() != FortranType::Character);
            if let Some(constant) = constant.and_then(|it| it.converted(self.type_of(name))) {
                self.constants.insert(name.to_owned(), constant);
            }
        }
    }

    /// `REAL*8(A-H,O-Z)`.
    fn learn_implicit(&mut self, rule: &str) {
        let Some((start, ranges)) = rule.rsplit_once('(') else { return };
        let Some((ty, _)) = self.after_type(start) else { return };
        for range in ranges.trim_end_matches(')').split(',') {
            if let Some((first, last)) = range.bytes().next().zip(range.bytes().last()) {
                self.implicit.extend((first..=last).map(|letter| (letter, ty)));
            }
        }
    }

    /// What follows a type: `A,V(3),D*8`, `,PARAMETER::N=1` or `FUNCTIONF(X)`.
    fn learn_entities(&mut self, ty: FortranType, rest: &str) {
        let (attributes, list) = rest.split_once("::").unwrap_or(("", rest));
        let function = list.strip_prefix("FUNCTION").filter(|_| list.contains('('));
        let items = list_items(function.unwrap_or(list));
        self.learn_arrays(items.iter().copied());
        for item in items {
            let (name, after) = item.split_at(name_length(item));
            let after = &after[bracketed(after).map_or(0, |inner| inner.len() + 2)..];
            let result = after.strip_prefix("RESULT").and_then(bracketed);
            self.types.insert(result.unwrap_or(name).to_owned(), sized(ty, after).0);
            // Brackets after a text take a substring.
            if ["DIMENSION", "EXTERNAL"].iter().any(|word| attributes.contains(word))
                || ty == FortranType::Character
            {
                self.with_brackets.insert(name.to_owned());
            }
        }
        if attributes.contains("PARAMETER") {
            self.learn_constants(list);
        }
    }

    /// The type that `text` starts with, with any size or kind, and the rest.
    fn after_type<'text>(&self, text: &'text str) -> Option<(FortranType, &'text str)> {
        let (ty, rest) =
            TYPES.iter().find_map(|&(word, ty)| Some((ty, text.strip_prefix(word)?)))?;
        let Some(kind) = bracketed(rest) else { return Some(sized(ty, rest)) };
        let precision = Precision::of_kind(self.translator().kind(kind));
        Some((ty.in_precision(precision), &rest[kind.len() + 2..]))
    }

    fn translator(&self) -> Translator<'_> {
        Translator::new(self, Precision::Double)
    }
}

/// `ty` in the size that `text` starts with, such as `*8` or `*(*)`, and the rest.
fn sized(ty: FortranType, text: &str) -> (FortranType, &str) {
    let Some(size) = text.strip_prefix('*') else { return (ty, text) };
    let digits = size.bytes().take_while(u8::is_ascii_digit).count();
    let (size, rest) = size.split_at(bracketed(size).map_or(digits, |inner| inner.len() + 2));
    let bytes = size.parse::<i64>().ok().map(|bytes| bytes / (1 + i64::from(ty.is_complex())));
    (ty.in_precision(Precision::of_kind(bytes)), rest)
}

/// What stands in the brackets that `text` starts with.
fn bracketed(text: &str) -> Option<&str> {
    text.starts_with('(').then(|| Some(&text[1..closing_bracket(text)?]))?
}
