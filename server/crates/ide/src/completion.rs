//! What may be written at the cursor.

mod cell;
mod names;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rustc_hash::FxHashSet;
use tl_program::{Code, Program, Severity, SymbolKind};
use tl_syntax::{ItemKind, Symbol, Token, TokenKind};

use crate::{
    cursor::{Cursor, LINE_ENDS, line_at, root_text},
    vocabulary,
};

#[derive(Clone, Debug, Default)]
pub struct Completions {
    /// What has been typed of the word, which a completion replaces. It ends at the cursor.
    pub typed: Range<usize>,
    /// The likeliest first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// In Markdown.
    pub documentation: Option<String>,
    pub insertion: Vec<Piece>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Symbol(SymbolKind),
    Value,
    Keyword,
    Operator,
    Template,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// Text that the user is meant to type over.
    Placeholder(String),
}

impl Completion {
    fn new(kind: CompletionKind, label: impl Into<String>) -> Self {
        let label = label.into();
        let insertion = vec![Piece::Text(label.clone())];
        Self { label, kind, detail: None, documentation: None, insertion }
    }

    fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }

    fn inserting(self, text: impl Into<String>) -> Self {
        Self { insertion: vec![Piece::Text(text.into())], ..self }
    }
}

pub fn completions(program: &Program, offset: usize) -> Completions {
    let text = root_text(program);
    let line = &text[line_at(text, offset).start..offset];
    let (lexical, typed) = lexical_context(line);
    let typed = offset - typed.len()..offset;
    let cursor = Cursor::at(program, offset);
    let in_cell = || cursor.and_then(|cursor| cell::values(cursor, cursor.in_grid()?));
    let mut items = match lexical {
        Lexical::Comment => Vec::new(),
        Lexical::Allow => codes(),
        Lexical::Escape => symbols(),
        Lexical::Text => {
            let values = in_cell().unwrap_or_default().into_iter();
            values.filter(|value| value.label.starts_with('"')).collect()
        }
        Lexical::Code if typed.is_empty() && ends_in_literal(line) => Vec::new(),
        Lexical::Code => match cursor {
            Some(cursor) => in_item(cursor, (typed.start - cursor.placed.start) as u32),
            None => item_starts(),
        },
    };
    // An editor closes a quote or a backtick as soon as it is opened.
    if let Some(quote) = text[offset..].chars().next().filter(|quote| "\"`".contains(*quote))
        && text[typed.clone()].starts_with(quote)
    {
        for item in &mut items {
            if let [Piece::Text(text)] = item.insertion.as_mut_slice() {
                text.truncate(text.strip_suffix(quote).unwrap_or(text).len());
            }
        }
    }
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.label.clone()));
    Completions { typed, items }
}

/// `"` and `.` ask for completions, but not where they close a text, or go on with a number or a range.
fn ends_in_literal(line: &str) -> bool {
    let is_number = |before: &str| {
        let rest = before.trim_end_matches(|c: char| c.is_ascii_digit());
        rest.len() < before.len() && !rest.ends_with(|c: char| c.is_alphabetic() || c == '_')
    };
    line.ends_with(['"', '`'])
        || line.ends_with("..")
        || line.strip_suffix('.').is_some_and(is_number)
}

enum Lexical {
    Code,
    /// Inside quotes.
    Text,
    /// After a backslash, which asks for a symbol by its name.
    Escape,
    Comment,
    /// Inside `// tl: allow(`.
    Allow,
}

/// Where the start of a line leaves the cursor, and what is typed of the last word.
fn lexical_context(line: &str) -> (Lexical, &str) {
    let word = |is_part: fn(char) -> bool| &line[line.trim_end_matches(is_part).len()..];
    let mut open: Option<(usize, char)> = None;
    let mut chars = line.char_indices();
    while let Some((at, c)) = chars.next() {
        match (open, c) {
            (None, '/') if line[at..].starts_with("//") => {
                let allows = line[at..].contains("tl: allow(") && !line[at..].contains(')');
                let lexical = if allows { Lexical::Allow } else { Lexical::Comment };
                return (lexical, word(|c| c.is_alphabetic() || c == '-'));
            }
            (None, '"' | '`') => open = Some((at, c)),
            (None, '#') | (Some((_, '"')), '\\') => drop(chars.next()),
            (Some((_, quote)), _) if c == quote => open = None,
            _ => {}
        }
    }
    let word = word(|c| c.is_alphanumeric() || c == '_');
    let before = &line[..line.len() - word.len()];
    match open {
        Some((at, '"')) => (Lexical::Text, &line[at..]),
        Some((at, _)) => (Lexical::Code, &line[at..]),
        None if before.ends_with('\\') => (Lexical::Escape, &line[before.len() - 1..]),
        None => (Lexical::Code, word),
    }
}

/// `word` is where the word being typed starts in the item.
fn in_item(cursor: Cursor<'_>, word: u32) -> Vec<Completion> {
    let item = cursor.placed.item();
    let grid = cursor.in_grid();
    let in_cell = cursor.statement_before(word);
    let mut before = in_cell.clone();
    if let Some(at) = grid {
        match (at.line(), at.rule()) {
            (Some(line), Some(_)) => drop(before.splice(..0, at.view.stub(line).iter().copied())),
            (None, Some(_)) => return vec![Completion::new(CompletionKind::Keyword, "else")],
            _ => {}
        }
    }
    let words: Vec<&str> = before.iter().map(|token| token.spelling(&item.text)).collect();
    let is_table = matches!(item.kind, ItemKind::Table { .. });
    let is_jump = |word: &str| word.eq_ignore_ascii_case("goto") || word == "JUMP";
    match words[..] {
        [.., jump] | [.., jump, "("] if is_jump(jump) => return names::labels(cursor),
        [.., go, to] if is_jump(&format!("{go}{to}")) => return names::labels(cursor),
        [.., routine, "@"] => return names::entries(cursor, routine),
        [.., "."] => return names::parts(cursor, &before),
        [.., "hit"] if is_table => {
            return described(CompletionKind::Keyword, vocabulary::HIT_POLICIES);
        }
        [] if item.kind == ItemKind::Stray || word <= item.span.start => return item_starts(),
        _ if grid.is_none() && wants_type(item.kind, &before, &words) => {
            return names::types(cursor);
        }
        _ => {}
    }

    if let Some(items) = grid.and_then(|at| cell::completions(cursor, at, &in_cell)) {
        return items;
    }
    let mut items = names::in_expression(cursor);
    let statements = vocabulary::STATEMENT_WORDS.iter().chain(vocabulary::OPENING_WORDS);
    // No token parts a table's head from its first line.
    let above = item.text.get(..word as usize).unwrap_or_default();
    let opens_line = above.trim_end_matches([' ', '\t']).ends_with(LINE_ENDS);
    let statements = statements.filter(|_| before.is_empty() || opens_line);
    let keywords = statements.chain(vocabulary::EXPRESSION_WORDS).chain(vocabulary::INNER_WORDS);
    items.extend(keywords.map(|&word| Completion::new(CompletionKind::Keyword, word)));
    items.extend(symbols());
    items
}

/// Whether the statement so far ends where a declaration has its type.
fn wants_type(kind: ItemKind, tokens: &[Token], words: &[&str]) -> bool {
    let opening = words.iter().rev().take_while(|word| matches!(**word, "{" | "(")).count();
    let Some((last, names)) = tokens[..tokens.len() - opening].split_last() else { return false };
    let is_bracketed = names.iter().any(|it| matches!(it.kind, TokenKind::Open { .. }));
    match kind {
        ItemKind::Type => last.is(Symbol::Equal) && names.len() == 1,
        _ if !last.is(Symbol::Colon) => false,
        ItemKind::Var => true,

        ItemKind::Const => !names.iter().any(|it| it.is(Symbol::Equal)),
        ItemKind::Property => is_bracketed && !words.contains(&")"),
        ItemKind::Table { .. } => is_bracketed || words[0] == "var",
        // A lone name before a colon may as well be a label.
        _ => words[0] == "var" || !is_bracketed && words.contains(&","),
    }
}

fn described(kind: CompletionKind, words: &[(&str, &str)]) -> Vec<Completion> {
    let completion = |&(word, meaning): &(&str, &str)| Completion {
        documentation: Some(meaning.into()),
        ..Completion::new(kind, word)
    };
    words.iter().map(completion).collect()
}

/// Each of the papers' symbols, under its ASCII name.
fn symbols() -> Vec<Completion> {
    let operators = Symbol::ALL.iter().map(|symbol| (symbol.unicode(), symbol.ascii()));
    let all = operators.chain(vocabulary::LETTERS.iter().copied());
    let completion = |(symbol, name): (&str, &str)| {
        Completion::new(CompletionKind::Operator, name).with_detail(symbol).inserting(symbol)
    };
    let mut items: Vec<_> = all.filter(|(symbol, name)| symbol != name).map(completion).collect();
    items.push(completion(("↓", "after")).with_detail("↓, as in `L↓ = R` and `↓L = R`"));
    items
}

fn codes() -> Vec<Completion> {
    let allowed = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
    allowed.map(|code| Completion::new(CompletionKind::Value, code.name())).collect()
}

fn item_starts() -> Vec<Completion> {
    const GRID: &str = "\n|          | R1 | R2 |\n|----------|----|----|\n\
        | ‹input›    | Y  | N  |\n|----------|----|----|\n| ‹output› = | ‹1›  | ‹2›  |\nend";
    let table = format!("table ‹Name›(‹input›: ‹bool›) -> (‹output›: ‹int›){GRID}");
    let draft = "draft table ‹Name›\n|           | R1 | R2 |\n|-----------|----|----|\n\
        | ‹condition› | Y  | N  |\n|-----------|----|----|\n| ‹action›    | X  |    |\nend";
    let templates = [
        ("table", table.as_str()),
        ("draft table", draft),
        ("eval", "eval "),
        ("test", "test "),
        ("type", "type ‹Name› = ‹int›"),
        ("var", "var ‹name›: ‹int›"),
        ("const", "const ‹Name› = ‹0›"),
        ("property", "property ‹Name›(‹a›: ‹int›): ‹true›"),
        ("use", "use \"‹file›.tl\""),
        ("formula", "formula ‹Name›: ‹P ⊃ Q›"),
        ("define", "define(‹NAME›: ‹X›);\n‹X›: ‹n›;\n‹write(X)›;\nend"),
        ("lambda", "λ[‹twice A›\nχ ‹expression,expression›\n  ‹result(2 * A)›\n]"),
        ("xi", "ξ[‹point› P\nχ formalvariable\n  ‹integer P.X›\n]"),
        ("mu", "μ[‹NAME›\n  ‹OR[A, B]›\n]"),
    ];
    let completion = |(label, template): (&str, &str)| {
        let piece = |(index, text): (usize, &str)| match index % 2 {
            0 => Piece::Text(text.into()),
            _ => Piece::Placeholder(text.into()),
        };
        let insertion = template.split(['‹', '›']).enumerate().map(piece).collect();
        Completion { insertion, ..Completion::new(CompletionKind::Template, label) }
    };
    templates.map(completion).into()
}
