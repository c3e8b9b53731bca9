//! What each name in an item stands for, as lowering found it. Editors navigate by this.

use std::sync::Arc;

use tl_syntax::Span;

use crate::{Location, Type, ir::Domain};

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// What the item defines, in the order of the text.
    pub symbols: Vec<Symbol>,
    /// Every name in the item's text that stands for a symbol, in the order of the text. The
    /// defining name is among them, and so is each word of a phrase, in its head and its uses.
    pub references: Vec<Reference>,
    /// The uses of phrases and declaration forms in the item's text, in the order of the text.
    pub phrase_uses: Vec<PhraseUse>,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    /// Of a phrase or a form, the whole head on one line: `raise V by P percent`.
    pub name: Arc<str>,
    /// The defining name, or the whole head. With the item, it identifies the symbol.
    pub span: Span,
    /// The whole definition.
    pub extent: Span,
    /// The part of the item that sees it; `None` if the file and the files that use it do.
    pub scope: Option<Span>,
    /// The declaration as TL, such as `total: decimal in >= 0` or a table's signature.
    pub declaration: String,
    /// Of a variable, a part or a named type; of a routine's result.
    pub ty: Option<Type>,
    pub domain: Option<Arc<Domain>>,
    /// Of a phrase or a form, its words and parameters in order.
    pub head: Vec<HeadPart>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Table,
    Procedure,
    Formula,
    Property,
    Type,
    Constant,
    Global,
    Parameter,
    Output,
    Local,
    /// The `X` of `P.X`.
    Part,
    Label,
    Rule,
    Phrase,
    Form,
    Class,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HeadPart {
    /// A word, a mark or a bracket.
    Word(Arc<str>, Span),
    /// A parameter, with its class as written.
    Parameter {
        name: Arc<str>,
        class: Arc<str>,
        span: Span,
    },
    LineEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub span: Span,
    pub kind: SymbolKind,
    /// The [`Symbol::span`] of what it stands for.
    pub target: Location,
    pub is_assigned: bool,
}

#[derive(Clone, Debug)]
pub struct PhraseUse {
    pub span: Span,
    /// The [`Symbol::span`] of the phrase.
    pub target: Location,
    /// One for each parameter. An argument that a cell supplies lies outside `span`.
    pub arguments: Vec<Span>,
}

impl Index {
    /// Puts all in the order of the text, and marks the names at `assigned`. Text that was lowered
    /// several times, as a stub or a definition is, keeps its first entries.
    pub(crate) fn finish(&mut self, assigned: &mut [Span]) {
        self.symbols.sort_by_key(|symbol| symbol.span);
        self.symbols.dedup_by_key(|symbol| symbol.span);
        self.references.sort_by_key(|reference| reference.span);
        self.references.dedup_by_key(|reference| reference.span);
        self.phrase_uses.sort_by_key(|used| used.span);
        self.phrase_uses.dedup_by(|a, b| a.span == b.span && a.arguments == b.arguments);
        assigned.sort_unstable();
        for reference in &mut self.references {
            reference.is_assigned = assigned.binary_search(&reference.span).is_ok();
        }
    }

    /// The reference that a cursor at `offset` touches; between two, the later.
    pub fn reference_at(&self, offset: u32) -> Option<&Reference> {
        let after = self.references.partition_point(|reference| reference.span.start <= offset);
        self.references[..after].last().filter(|reference| reference.span.touches(offset))
    }
}
