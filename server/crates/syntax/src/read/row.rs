//! Splits a row into the leaves that the grammar has for it, without a tree.
//!
//! The grammar still says what a row is, since editors highlight by it. A test holds the two equal.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::{Bracket, TokenKind, node::Kind};

/// The grammar's extras.
pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\x0b' | '\x0c')
        || !c.is_ascii()
            && matches!(
                c,
                '\u{a0}' | '\u{1680}' | '\u{2000}'
                    ..='\u{200b}'
                        | '\u{2028}'
                        | '\u{2029}'
                        | '\u{202f}'
                        | '\u{205f}'
                        | '\u{3000}'
                        | '\u{feff}'
            )
}

/// The kind and the length of the leaf that starts `rest`, which is what is left of one line.
pub(super) fn next_leaf(rest: &str, follows_bar: bool) -> Option<(Kind, usize)> {
    let bytes = rest.as_bytes();
    let first = rest.chars().next()?;
    let plain = |kind, length: Option<usize>| Some((Kind::Plain(kind), length?));
    let long = match bytes {
        [b'|', ..] => Some((Kind::Bar, 1)),
        [b'0'..=b'9', ..] => plain(TokenKind::Number, number(bytes, 0)),
        [b'[' | b'(' | b']', ..] => range(bytes).map(|length| (Kind::Range, length)),
        [b'"', ..] => plain(TokenKind::Text, text(bytes)),
        [b'`', ..] => plain(TokenKind::QuotedName, quoted_name(rest)),
        [b'#', ..] => plain(TokenKind::Chars, chars(rest)),
        [b'/', b'/', ..] if follows_bar => Some((Kind::Comment, rest.len())),
        [b'-', b'-', ..] | [b':', b'-', b'-', ..] => Some((Kind::Dashes, dashes(bytes))),
        [b'=' | b'!' | b'<' | b'>', b'=', ..]
        | [b'<' | b'=' | b'-' | b':', b'>', ..]
        | [b'<', b':', ..]
        | [b'.', b'.', ..] => Some((Kind::Spelled, 2)),
        _ if first == '_' || is_xid_start(first) => {
            Some((Kind::Spelled, first.len_utf8() + name_part(&rest[first.len_utf8()..])))
        }
        _ => None,
    };
    long.or(Some((single(first), first.len_utf8())))
}

fn single(mark: char) -> Kind {
    match mark {
        '(' => Kind::Open(Bracket::Round),
        '[' => Kind::Open(Bracket::Square),
        '{' => Kind::Open(Bracket::Curly),
        ')' => Kind::Close(Bracket::Round),
        ']' => Kind::Close(Bracket::Square),
        '}' => Kind::Close(Bracket::Curly),
        ';' => Kind::Plain(TokenKind::Semicolon),
        _ => Kind::Spelled,
    }
}

/// The end of the number that starts at `start`, if one does.
pub(super) fn number(bytes: &[u8], start: usize) -> Option<usize> {
    let whole = digits(bytes, start)?;
    let fraction = (bytes.get(whole) == Some(&b'.')).then(|| digits(bytes, whole + 1)).flatten();
    fraction.or(Some(whole))
}

/// Single underscores may stand between them.
fn digits(bytes: &[u8], start: usize) -> Option<usize> {
    let mut end = start;
    loop {
        match bytes.get(end..)? {
            [b'0'..=b'9', ..] => end += 1,
            [b'_', b'0'..=b'9', ..] if end > start => end += 2,
            _ => return (end > start).then_some(end),
        }
    }
}

fn range(bytes: &[u8]) -> Option<usize> {
    let bound = |start: usize| number(bytes, start + usize::from(bytes.get(start) == Some(&b'-')));
    let low = bound(1)?;
    let high = bytes[low..].starts_with(b"..").then(|| bound(low + 2))??;
    matches!(bytes.get(high)?, b']' | b')' | b'[').then_some(high + 1)
}

fn text(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)?;
        if bytes[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}

fn quoted_name(rest: &str) -> Option<usize> {
    rest[1..].find('`').filter(|&length| length > 0).map(|length| length + 2)
}

fn chars(rest: &str) -> Option<usize> {
    let mark = rest[1..].chars().next().filter(|c| !matches!(c, '\t'..='\r' | ' ' | '|'))?;
    Some(1 + name_part(&rest[1..]).max(mark.len_utf8()))
}

fn dashes(bytes: &[u8]) -> usize {
    let end = 1 + bytes[1..].iter().take_while(|&&byte| byte == b'-').count();
    end + usize::from(bytes.get(end) == Some(&b':'))
}

fn name_part(rest: &str) -> usize {
    rest.find(|c| !is_xid_continue(c)).unwrap_or(rest.len())
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::document::parse_tree;

    fn by_the_grammar(row: &str) -> Vec<(Kind, Range<usize>)> {
        let above = "table T\n";
        let tree = parse_tree(&format!("{above}{row}\nend"), None).unwrap();
        let table = tree.root_node().child(0).unwrap();
        let grid = table.children(&mut tree.walk()).find(|it| Kind::of(*it) == Kind::Grid).unwrap();
        let mut leaves = Vec::new();
        for part in grid.child(0).unwrap().children(&mut tree.walk()) {
            match part.kind() {
                "cell" => leaves.extend(part.children(&mut tree.walk())),
                _ => leaves.push(part),
            }
        }
        let place = |bytes: Range<usize>| bytes.start - above.len()..bytes.end - above.len();
        leaves.into_iter().map(|leaf| (Kind::of(leaf), place(leaf.byte_range()))).collect()
    }

    fn by_hand(row: &str) -> Vec<(Kind, Range<usize>)> {
        let (mut leaves, mut rest) = (Vec::<(Kind, _)>::new(), row);
        loop {
            rest = rest.trim_start_matches(is_space);
            let follows_bar = leaves.last().is_some_and(|last| last.0 == Kind::Bar);
            let Some((kind, length)) = next_leaf(rest, follows_bar) else { return leaves };
            let start = row.len() - rest.len();
            leaves.push((kind, start..start + length));
            rest = &rest[length..];
        }
    }

    #[test]
    fn any_row_has_the_leaves_that_the_grammar_gives_it() {
        let words =
            "[1..5] ]-1.5..2_0[ (1..-2) 1..2 .. -- // end table lambda[ λ[ not \"a|b\" `a|b`";
        let marks = "|||  \t\x0b\x0c\0()[]{}<>=!-+*/^:;,.@?#`\"\\_019aZé年\u{301}٣·¬≤−∞⌈😀\u{85}\u{a0}\u{2028}\u{200b}\u{feff}";
        let pieces: Vec<String> =
            words.split(' ').map(String::from).chain(marks.chars().map(String::from)).collect();
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..20_000 {
            // Few kinds of piece in one row, so that each meets the others often.
            let few: Vec<_> = (0..5).map(|_| &*pieces[random.usize(..pieces.len())]).collect();
            let cells: String = (0..random.usize(..10)).map(|_| few[random.usize(..5)]).collect();
            let row = format!("|{cells}");
            assert_eq!(by_hand(&row), by_the_grammar(&row), "{row:?}");
        }
    }
}
