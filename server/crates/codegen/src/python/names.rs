//! Users' names as Python's. A name that Python or the module needs gets `_` after it.

use crate::names::identifier;

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

/// What the body of a function may name.
const IN_BODIES: &str = "Decimal RecursionError datetime entry int len max min range";

/// What the runtime and the type hints may name.
const IN_MODULE: &str = "Any Callable Exception MemoryError NoReturn RecursionError Sequence \
    TLError TypeError ValueError abs annotations bisect bool classmethod decimal enumerate float functools \
    isinstance json list map object print re str super sys threading tuple type";

pub(super) fn plain(name: &str) -> String {
    identifier(name, is_kept)
}

pub(super) fn local(name: &str) -> String {
    avoiding(name, &[KEYWORDS, IN_BODIES])
}

pub(super) fn function(name: &str) -> String {
    avoiding(name, &[KEYWORDS, IN_BODIES, IN_MODULE])
}

fn avoiding(name: &str, lists: &[&str]) -> String {
    let name = plain(name);
    let is_taken = lists.iter().flat_map(|list| list.split(' ')).any(|word| word == name);
    if is_taken { name + "_" } else { name }
}

/// Letters that every Python takes in a name, and that its normal form (NFKC) leaves apart.
fn is_kept(c: char) -> bool {
    let is_latin = matches!(c, 'À'..='ı' | 'Ĵ'..='ľ' | 'Ł'..='ň' | 'Ŋ'..='ž');
    let is_alphabet =
        matches!(c, 'Ά'..='ώ' | 'Ѐ'..='ҁ' | '\u{5d0}'..='\u{5ea}' | '\u{621}'..='\u{64a}');
    let is_east_asian =
        matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | '々' | '一'..='\u{9fef}' | '가'..='힣');
    c.is_alphabetic() && (is_latin || is_alphabet || is_east_asian)
}
