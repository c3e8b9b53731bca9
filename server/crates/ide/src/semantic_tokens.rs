//! What each piece of text is, for colouring.

use std::ops::Range;

use tl_program::{Program, Reference, SymbolKind};
use tl_syntax::{ItemKind, RowKind, Span, Symbol, Token, TokenKind, is_reserved};

use crate::{
    cursor::{Placed, is_written, root_text},
    grid::{GridView, Line},
    names, scope, vocabulary,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    /// Within one line, and never empty.
    pub range: Range<usize>,
    pub kind: SemanticKind,
    pub is_definition: bool,
    pub is_assigned: bool,
    pub is_built_in: bool,
    /// Whether it stands in an argument of a phrase.
    pub is_argument: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    Symbol(SymbolKind),
    Keyword,
    Number,
    Text,
    Comment,
    Operator,
    /// A condition cell that any value passes.
    DontCare,
    /// A blank in a labelled row: its rule cannot be chosen at that entry.
    Neglect,
}

/// The tokens that touch `range`, in order and without overlaps.
pub fn semantic_tokens(program: &Program, range: Range<usize>) -> Vec<SemanticToken> {
    let mut tokens = Vec::new();
    for placed in Placed::within(program, range.clone()) {
        let wanted = Span::new(range.start.saturating_sub(placed.start), range.end - placed.start);
        let mut painter = Painter { placed, wanted, tokens: &mut tokens };
        painter.paint_item();
    }
    tokens.extend(comments_between_items(program).filter(|it| range.contains(&it.range.start)));
    // Of two tokens at one place, the one painted first stays.
    tokens.sort_by_key(|token| token.range.start);
    tokens.dedup_by(|later, earlier| later.range.start < earlier.range.end);
    tokens
}

impl SemanticToken {
    fn new(range: Range<usize>, kind: SemanticKind) -> Self {
        let [is_definition, is_assigned, is_built_in, is_argument] = [false; 4];
        Self { range, kind, is_definition, is_assigned, is_built_in, is_argument }
    }
}

struct Painter<'p, 'out> {
    placed: Placed<'p>,
    wanted: Span,
    tokens: &'out mut Vec<SemanticToken>,
}

impl Painter<'_, '_> {
    fn paint_item(&mut self) {
        let (item, first) = (self.placed.item(), self.tokens.len());
        for reference in &*names::references(self.placed) {
            self.paint_reference(reference);
        }
        for view in self.placed.grids() {
            self.paint_cells(view);
        }
        self.paint_frame();
        for &comment in &item.comments {
            self.paint(comment, SemanticKind::Comment);
        }
        let in_definitions = item.definitions.iter().flat_map(|definition| &definition.tokens);
        for &token in item.tokens.iter().chain(in_definitions) {
            self.paint_token(token);
        }
        self.mark_arguments(first);
    }

    fn paint(&mut self, span: Span, kind: SemanticKind) -> Option<&mut SemanticToken> {
        if span.is_empty() || !self.is_wanted(span) {
            return None;
        }
        self.tokens.push(SemanticToken::new(self.placed.range(span), kind));
        self.tokens.last_mut()
    }

    fn is_wanted(&self, span: Span) -> bool {
        self.wanted.start < span.end && span.start < self.wanted.end
    }

    fn paint_reference(&mut self, reference: &Reference) {
        let (placed, target) = (self.placed, reference.target);
        if let Some(token) = self.paint(reference.span, SemanticKind::Symbol(reference.kind)) {
            token.is_definition =
                target.item == placed.unit.id && target.span.contains(reference.span);
            token.is_assigned = reference.is_assigned;
            token.is_built_in = scope::is_built_in(placed.program, target);
        }
    }

    fn paint_cells(&mut self, view: GridView<'_>) {
        for line in view.lines() {
            let is_entry = view.label(line).is_some();
            for rule in 0..view.syntax.rule_count() {
                let cell = view.cell(line, rule);
                let is_test = || matches!(line, Line::Condition(_)) && !view.is_else(rule);
                if cell.is_blank() && is_test() {
                    let kind =
                        if is_entry { SemanticKind::Neglect } else { SemanticKind::DontCare };
                    self.paint(self.room_of(cell.span), kind);
                } else if view.syntax.is_dash(cell) && is_test() {
                    self.paint(cell.span, SemanticKind::DontCare);
                } else if vocabulary::is_cell_mark(view.text(cell)) {
                    self.paint(cell.span, SemanticKind::Keyword);
                }
            }
        }
        let rows = view.syntax.rows.iter().filter(|row| row.kind == RowKind::Cells);
        let rows: Vec<_> = rows.filter(|row| self.is_wanted(row.span)).collect();
        for &cell in rows.iter().flat_map(|row| &row.cells) {
            view.syntax.tokens_of(cell).iter().for_each(|&token| self.paint_token(token));
        }
    }

    /// A blank without room, as in `||`, lends its colour to the bar that closes it.
    fn room_of(&self, blank: Span) -> Span {
        let is_closed = self.placed.item().text[blank.end as usize..].starts_with('|');
        Span { end: blank.end + u32::from(blank.is_empty() && is_closed), ..blank }
    }

    /// The keywords that open and close items and definitions, which are no tokens.
    fn paint_frame(&mut self) {
        let item = self.placed.item();
        let first_token = item.tokens.first().map_or(item.span.end, |token| token.span.start);
        let mut start = item.span.start as usize;
        for word in item.text[start..first_token as usize].split(' ') {
            let letters = word.bytes().take_while(u8::is_ascii_alphabetic).count();
            self.paint(Span::new(start, start + letters), SemanticKind::Keyword);
            start += word.len() + 1;
        }
        let body = item.text.trim_end_matches('.');
        if matches!(item.kind, ItemKind::Table { .. } | ItemKind::Define)
            && let Some(before) = body.strip_suffix("end")
            && item.tokens.last().is_none_or(|last| last.span.end as usize <= before.len())
        {
            self.paint(Span::new(before.len(), body.len()), SemanticKind::Keyword);
        }
        for definition in &item.definitions {
            let start = definition.span.start as usize;
            let letters = item.text[start..].find('[').unwrap_or_default();
            self.paint(Span::new(start, start + letters), SemanticKind::Keyword);
        }
    }

    fn paint_token(&mut self, token: Token) {
        let text = self.placed.slice(token.span);
        let is_draft = self.placed.item().kind == ItemKind::Table { draft: true };
        let kind = match token.kind {
            _ if !is_written(token) => return,
            TokenKind::Number => SemanticKind::Number,
            TokenKind::Text | TokenKind::Chars => SemanticKind::Text,
            TokenKind::Symbol(Symbol::Comma | Symbol::Colon | Symbol::Dot | Symbol::DotDot) => {
                return;
            }
            TokenKind::Symbol(_) if text.starts_with(char::is_alphabetic) => SemanticKind::Keyword,
            TokenKind::Symbol(_) => SemanticKind::Operator,
            // In a draft, any words may be a stub.
            TokenKind::Name if is_draft && !is_reserved(text) && self.is_in_grid(token) => return,
            TokenKind::Stray if text == "%" => SemanticKind::Number,
            TokenKind::Name if vocabulary::is_type_or_class(text) && !self.follows_hit(token) => {
                SemanticKind::Symbol(SymbolKind::Type)
            }
            TokenKind::Name if vocabulary::function(text).is_some() => {
                SemanticKind::Symbol(SymbolKind::Procedure)
            }
            TokenKind::Name if is_reserved(text) || vocabulary::is_keyword(text) => {
                SemanticKind::Keyword
            }
            _ => return,
        };
        if let Some(token) = self.paint(token.span, kind) {
            token.is_built_in = matches!(kind, SemanticKind::Symbol(_));
        }
    }

    /// `any` is a type, and a hit policy too.
    fn follows_hit(&self, token: Token) -> bool {
        self.placed.item().text[..token.span.start as usize].trim_end().ends_with(" hit")
    }

    fn is_in_grid(&self, token: Token) -> bool {
        self.placed.item().grids.iter().any(|grid| grid.span.contains(token.span))
    }

    /// The prelude's phrases are left out: nearly every statement is an argument of one.
    fn mark_arguments(&mut self, first: usize) {
        let placed = self.placed;
        let uses = placed.unit.index.phrase_uses.iter();
        let uses = uses.filter(|phrase| !scope::is_built_in(placed.program, phrase.target));
        let tokens = &mut self.tokens[first..];
        tokens.sort_by_key(|token| token.range.start);
        for argument in uses.flat_map(|phrase| &phrase.arguments).map(|&span| placed.range(span)) {
            let from = tokens.partition_point(|token| token.range.start < argument.start);
            let inside = tokens[from..].iter_mut().take_while(|it| it.range.end <= argument.end);
            inside.for_each(|token| token.is_argument = true);
        }
    }
}

fn comments_between_items(program: &Program) -> impl Iterator<Item = SemanticToken> {
    let text = root_text(program);
    let starts = Placed::all(program).map(|placed| placed.start).chain([text.len()]);
    let ends = [0].into_iter().chain(Placed::all(program).map(|placed| placed.extent().end));
    ends.zip(starts).flat_map(move |(mut start, end)| {
        text.get(start..end).unwrap_or_default().split(['\r', '\n']).filter_map(move |line| {
            let range = line.find("//").map(|at| start + at..start + line.len());
            start += line.len() + 1;
            Some(SemanticToken::new(range?, SemanticKind::Comment))
        })
    })
}

#[cfg(test)]
mod tests;
