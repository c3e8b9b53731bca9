//! Flattens the nodes of one item into tokens. It keeps its own stack, so depth costs no recursion.

mod grid;
mod leaf;
mod row;

use std::ops::Range;

use tree_sitter::{Node, TreeCursor};

use crate::{
    Bracket, Definition, DefinitionKind, Item, ItemKind, Span, SyntaxError, Token, TokenKind,
    abridge::Abridged, brackets, node::Kind,
};

pub(crate) fn item(
    file_text: &str,
    bytes: Range<usize>,
    nodes: &[Node<'_>],
    abridged: &Abridged,
) -> Item {
    let text = &file_text[bytes.clone()];
    let code_start = abridged.bytes(nodes[0]).start - bytes.start;
    let kind = match Kind::of(nodes[0]) {
        Kind::Item(ItemKind::Table { .. }) => {
            ItemKind::Table { draft: text[code_start..].starts_with("draft") }
        }
        Kind::Item(kind) => kind,
        Kind::Definition => ItemKind::Definition,
        _ => ItemKind::Stray,
    };
    let item = Item {
        kind,
        text: text.into(),
        span: Span::new(code_start, text.len()),
        tokens: Vec::new(),
        grids: Vec::new(),
        definitions: Vec::new(),
        comments: comments_in(&text[..code_start]),
        deepest: (0, Span::default()),
        syntax_errors: Vec::new(),
    };
    let mut reader =
        Reader { text, abridged, start: bytes.start, item, open: Vec::new(), read_to: code_start };
    for &node in nodes {
        reader.walk(&mut node.walk());
    }
    reader.finish()
}

fn comments_in(lines: &str) -> Vec<Span> {
    let mut start = 0;
    let comment = |line: &str| {
        let line_start = start;
        start += line.len() + 1;
        line.find("//").map(|at| Span::new(line_start + at, line_start + line.len()))
    };
    lines.split(['\r', '\n']).filter_map(comment).collect()
}

struct Reader<'text> {
    text: &'text str,
    abridged: &'text Abridged,
    /// Where the item starts in the file.
    start: usize,
    /// Its tokens are those of the innermost open definition, until that closes.
    item: Item,
    open: Vec<Opening>,
    /// The end of the last leaf. Line ends have no nodes, so they are found in the gaps.
    read_to: usize,
}

enum Opening {
    Bracket { bracket: Bracket, index: usize },
    Definition { kind: DefinitionKind, span: Span, outer_tokens: Vec<Token> },
}

impl Reader<'_> {
    fn span(&self, node: Node<'_>) -> Span {
        let relative = |offset: usize| self.text.floor_char_boundary(offset - self.start);
        let bytes = self.abridged.bytes(node);
        Span::new(relative(bytes.start), relative(bytes.end))
    }

    fn walk(&mut self, cursor: &mut TreeCursor<'_>) {
        loop {
            let kind = Kind::of(cursor.node());
            if kind == Kind::Error {
                let span = Span::empty_at(self.span(cursor.node()).start);
                let help = "look for an invisible control character";
                self.item.syntax_errors.push(SyntaxError::syntax(
                    span,
                    "this text cannot be read",
                    help,
                ));
            }
            let is_branch = matches!(kind, Kind::Item(_) | Kind::Run | Kind::Definition);
            if is_branch && cursor.goto_first_child() {
                continue;
            }
            if kind == Kind::End {
                return self.end(cursor);
            }
            self.leaf(kind, self.span(cursor.node()));
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
            }
        }
    }

    fn leaf(&mut self, kind: Kind, span: Span) {
        self.line_end_before(span);
        match kind {
            Kind::Keyword | Kind::Error => {}
            Kind::Comment => self.item.comments.push(span),
            Kind::Grid => {
                let grid = self.grid(span);
                let kind = TokenKind::Grid(self.item.grids.len() as u32);
                self.item.tokens.push(Token { kind, span: grid.span });
                self.read_to = grid.span.end as usize;
                self.item.grids.push(grid);
            }
            Kind::DefinitionOpen(kind) => {
                let outer_tokens = std::mem::take(&mut self.item.tokens);
                self.enter(Opening::Definition { kind, span, outer_tokens }, span);
            }
            Kind::Open(bracket) => {
                self.enter(Opening::Bracket { bracket, index: self.item.tokens.len() }, span);
                let kind = TokenKind::Open { bracket, distance: 0 };
                self.item.tokens.push(Token { kind, span });
            }
            Kind::Close(bracket) => self.close(Some(bracket), span),
            Kind::Unclosed => self.close(None, span),
            _ => leaf::push_tokens(kind, span, self.text, &mut self.item.tokens),
        }
    }

    fn line_end_before(&mut self, next: Span) {
        let gap = self.text.get(self.read_to..next.start as usize).unwrap_or_default();
        let follows_line_end =
            self.item.tokens.last().is_some_and(|t| t.kind == TokenKind::LineEnd);
        if let Some(at) = gap.find(['\r', '\n']).filter(|_| !follows_line_end) {
            let span = Span::empty_at((self.read_to + at) as u32);
            self.item.tokens.push(Token { kind: TokenKind::LineEnd, span });
        }
        self.read_to = next.end as usize;
    }

    fn enter(&mut self, opening: Opening, span: Span) {
        self.open.push(opening);
        self.note_depth(self.open.len(), span);
    }

    fn note_depth(&mut self, depth: usize, span: Span) {
        if depth > self.item.deepest.0 {
            self.item.deepest = (depth, span);
        }
    }

    /// Ends the innermost opening with `closer`, or with nothing where the text left it open.
    fn close(&mut self, closer: Option<Bracket>, end: Span) {
        let tokens = &mut self.item.tokens;
        let (opener, missing) = match self.open.pop() {
            Some(Opening::Bracket { bracket, index }) => {
                let close = tokens.len();
                tokens.push(Token { kind: TokenKind::Close(closer.unwrap_or(bracket)), span: end });
                brackets::link(tokens, index, close);
                (tokens[index].span, bracket.closing())
            }
            Some(Opening::Definition { kind, span: opener, outer_tokens }) => {
                let (span, index) = (opener.cover(end), self.item.definitions.len() as u32);
                let inner = std::mem::replace(tokens, outer_tokens);
                tokens.push(Token { kind: TokenKind::Definition(index), span });
                self.item.definitions.push(Definition { kind, span, tokens: inner });
                (opener, "]")
            }
            None if closer.is_some() => {
                return tokens.push(Token { kind: TokenKind::Stray, span: end });
            }
            None => {
                let start = self.item.span.start as usize;
                let first_word = self.text[start..].bytes().take_while(u8::is_ascii_alphabetic);
                (Span::new(start, start + first_word.count()), "end")
            }
        };
        if closer.is_none() {
            let message = format!("this `{}` is never closed", &self.text[opener.range()]);
            self.item.syntax_errors.push(SyntaxError::syntax(
                opener,
                message,
                format!("add `{missing}`"),
            ));
        }
    }

    /// `end` and `end.` close a routine; nothing else may stand on their line.
    fn end(&mut self, cursor: &mut TreeCursor<'_>) {
        if cursor.goto_next_sibling() {
            let span = self.span(cursor.node());
            if &self.text[span.range()] != "." {
                let help = "`end` closes the routine; write a name spelled so in backticks";
                self.item.syntax_errors.push(SyntaxError::syntax(
                    span,
                    "nothing may follow `end`",
                    help,
                ));
            }
        }
    }

    fn finish(mut self) -> Item {
        while !self.open.is_empty() {
            self.close(None, Span::empty_at(self.item.span.end));
        }
        self.item
    }
}
