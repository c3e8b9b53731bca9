//! One line of fixed form, and what kind of statement it starts.

use std::ops::Range;

use crate::origin::Origin;

#[derive(Clone, Copy)]
pub(super) struct Line<'text> {
    pub text: &'text str,
    /// Where it starts in the file.
    pub start: usize,
}

/// Words of a line, without the space around them.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub text: String,
    pub origin: Origin,
}

pub(super) type Label = u32;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Directive {
    Table(String),
    Condition,
    Action,
    EndAction,
    End,
    Unknown,
}

/// A statement that ends in `@ DO name` or `@ GO TO name`.
#[derive(Clone, Debug)]
pub(super) struct Transfer {
    /// The `IF (…)` before it, if any.
    pub guard: String,
    pub returns: bool,
    pub table: String,
}

impl<'text> Line<'text> {
    pub fn is_comment(self) -> bool {
        let rest = self.text.trim_start();
        rest.is_empty()
            || self.text.starts_with(['C', 'c', '*'])
            || rest.starts_with('!') && !self.is_continuation()
    }

    pub fn is_continuation(self) -> bool {
        self.text.strip_prefix("     ").is_some_and(|rest| {
            rest.starts_with(|c: char| !c.is_whitespace() && c != '0' && c != '@')
        })
    }

    /// The number in columns 1 to 5, and where the statement starts.
    pub fn label(self) -> (Option<Label>, usize) {
        let field = self
            .text
            .bytes()
            .take(5)
            .take_while(|byte| *byte == b' ' || byte.is_ascii_digit())
            .count();
        let label = self.text[..field].replace(' ', "").parse().ok().filter(|&label| label > 0);
        let has_mark = field == 5 && (self.is_continuation() || self.text[5..].starts_with('0'));
        (
            label,
            field
                + self.text[field..].chars().next().filter(|_| has_mark).map_or(0, char::len_utf8),
        )
    }

    /// The line up to any comment at its end.
    pub fn code(self) -> &'text str {
        let start = self.label().1;
        &self.text[..find_outside_quotes(&self.text[start..], '!')
            .map_or(self.text.len(), |at| start + at)]
    }

    pub fn statement(self) -> Piece {
        self.piece(self.label().1..self.code().len())
    }

    pub fn piece(self, bytes: Range<usize>) -> Piece {
        let text = self.text[bytes.clone()].trim_start();
        let start = self.start + bytes.end - text.len();
        let text = text.trim_end();
        Piece { text: text.to_owned(), origin: Origin::Text(start..start + text.len()) }
    }

    /// [`Self::all_columns`] up to any comment.
    pub fn columns(self) -> impl Iterator<Item = (usize, usize, char)> {
        let end = self.code().len();
        self.all_columns().take_while(move |&(offset, ..)| offset < end)
    }

    /// Each character's offset and column, counted from 0, with tab stops every eight columns.
    pub fn all_columns(self) -> impl Iterator<Item = (usize, usize, char)> {
        self.text.char_indices().scan(0, |next, (offset, c)| {
            let column = *next;
            *next = if c == '\t' { column / 8 * 8 + 8 } else { column + 1 };
            Some((offset, column, c))
        })
    }

    /// What a line that starts with `@` says, unless it is a [`Transfer`].
    pub fn directive(self) -> Option<Directive> {
        let statement = self.statement().text;
        let words = squeezed(statement.strip_prefix('@').filter(|_| !self.is_continuation())?);
        Some(match words.as_str() {
            "ACTION" | "ACTIONS" => Directive::Action,
            "ENDACTION" | "ENDACTIONS" => Directive::EndAction,
            "END" | "ENDTABLE" => Directive::End,
            _ if words.starts_with("CONDITION") => Directive::Condition,
            _ if words.starts_with("DO") || words.starts_with("GOTO") => return None,
            _ => match statement[1..].to_uppercase().split_whitespace().collect::<Vec<_>>()[..] {
                // Fig. 13 has `TABLEF`.
                ["TABLE" | "TABLEF", name]
                    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') =>
                {
                    Directive::Table(name.to_owned())
                }
                _ => Directive::Unknown,
            },
        })
    }
}

impl Transfer {
    pub fn of(statement: &str) -> Option<Self> {
        let at = find_outside_quotes(statement, '@')?;
        let words = squeezed(&statement[at + 1..]);
        let table = words.strip_prefix("DO").or_else(|| words.strip_prefix("GOTO"))?.to_owned();
        Some(Self {
            guard: statement[..at].trim().to_owned(),
            returns: words.starts_with("DO"),
            table,
        })
    }
}

/// A closed table is called, and comes back. An open one is fallen into, or jumped to.
pub(super) fn is_closed(table: &str) -> bool {
    !table.starts_with(|c: char| c.is_ascii_digit())
}

/// FORTRAN heeds neither blanks nor letter case.
pub(super) fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_ascii_uppercase()
}

/// As [`squeezed`], but what stands in quotes stays as it is.
pub(super) fn without_blanks(text: &str) -> String {
    let mut outside = outside_quotes(text).map(|(at, _)| at).peekable();
    let kept = text.char_indices().filter_map(|(at, c)| match outside.next_if_eq(&at) {
        Some(_) => (!c.is_whitespace()).then(|| c.to_ascii_uppercase()),
        None => Some(c),
    });
    kept.collect()
}

/// The length of the name or the digits that `text` starts with.
pub(super) fn name_length(text: &str) -> usize {
    text.find(|c: char| !c.is_ascii_alphanumeric() && !"_$".contains(c)).unwrap_or(text.len())
}

/// Where the first bracket of `text` is closed.
pub(super) fn closing_bracket(text: &str) -> Option<usize> {
    depths(text).find(|&(_, c, depth)| c == ')' && depth == 1).map(|(at, ..)| at)
}

pub(super) fn find_outside_quotes(text: &str, wanted: char) -> Option<usize> {
    outside_quotes(text).find(|&(_, c)| c == wanted).map(|(at, _)| at)
}

pub(super) fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut quote = None;
    text.char_indices().filter(move |&(_, c)| {
        let was_outside = quote.is_none();
        quote = if was_outside {
            Some(c).filter(|c| matches!(c, '\'' | '"'))
        } else {
            quote.filter(|&q| q != c)
        };
        was_outside
    })
}

/// The label of a statement that is just `GO TO label`.
pub(super) fn jump_target(statement: &str) -> Option<Label> {
    squeezed(statement).strip_prefix("GOTO")?.parse().ok()
}

pub(super) fn is_assignment(statement: &str) -> bool {
    list_items(statement)
        .first()
        .is_some_and(|first| depths(first).any(|(_, c, depth)| c == '=' && depth == 0))
}

/// The characters outside quotes, each with the number of brackets open before it.
pub(super) fn depths(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    outside_quotes(text).scan(0usize, |depth, (at, c)| {
        let before = *depth;
        *depth = (before + usize::from(matches!(c, '(' | '[')))
            .saturating_sub(usize::from(matches!(c, ')' | ']')));
        Some((at, c, before))
    })
}

/// The parts between the commas that stand outside brackets.
pub(super) fn list_items(list: &str) -> Vec<&str> {
    split_outside_brackets(list, ',')
}

pub(super) fn split_outside_brackets(list: &str, separator: char) -> Vec<&str> {
    let marks = depths(list).filter(|&(_, c, depth)| c == separator && depth == 0);
    let mut start = 0;
    marks
        .map(|(at, ..)| at)
        .chain([list.len()])
        .map(|end| &list[std::mem::replace(&mut start, end + 1)..end])
        .collect()
}
