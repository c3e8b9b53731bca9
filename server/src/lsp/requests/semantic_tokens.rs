//! Answers `textDocument/semanticTokens`.

use tl_ide::SemanticKind;
use tl_program::SymbolKind::{self, *};
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use crate::lsp::view::View;

const fn symbol(kind: SymbolKind) -> SemanticKind {
    SemanticKind::Symbol(kind)
}

const TYPES: &[(&str, &[SemanticKind])] = &[
    ("keyword", &[SemanticKind::Keyword]),
    ("function", &[symbol(Table), symbol(Procedure), symbol(Formula), symbol(Property)]),
    ("type", &[symbol(Type)]),
    ("class", &[symbol(Class)]),
    ("parameter", &[symbol(Parameter)]),
    ("variable", &[symbol(Global), symbol(Constant), symbol(Output), symbol(Local)]),
    ("property", &[symbol(Part)]),
    ("enumMember", &[symbol(Rule)]),
    ("macro", &[symbol(Phrase), symbol(Form)]),
    ("label", &[symbol(Label)]),
    ("number", &[SemanticKind::Number]),
    ("string", &[SemanticKind::Text]),
    ("comment", &[SemanticKind::Comment]),
    ("operator", &[SemanticKind::Operator]),
    ("dontCare", &[SemanticKind::DontCare]),
    ("neglect", &[SemanticKind::Neglect]),
];

type Modifier = (&'static str, fn(&tl_ide::SemanticToken) -> bool);

const MODIFIERS: &[Modifier] = &[
    ("declaration", |token| token.is_definition),
    ("modification", |token| token.is_assigned),
    ("defaultLibrary", |token| token.is_built_in),
    ("argument", |token| token.is_argument),
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().map(|&(name, _)| SemanticTokenType::new(name)).collect(),
        token_modifiers: MODIFIERS
            .iter()
            .map(|&(name, _)| SemanticTokenModifier::new(name))
            .collect(),
    }
}

pub fn full(view: &View<'_>, _: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
    Ok(Some(encode(view, 0..view.text.len()).into()))
}

pub fn in_range(
    view: &View<'_>,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    Ok(Some(encode(view, view.text.bytes(params.range)).into()))
}

fn encode(view: &View<'_>, range: std::ops::Range<usize>) -> SemanticTokens {
    let text = view.source().document.text();
    let units = |text: &str| view.client_support.encoding.length_of(text);
    // Where the last token starts.
    let (mut last_offset, mut last_line) = (0, 0);
    let encode = |token: tl_ide::SemanticToken| {
        let between =
            &text[std::mem::replace(&mut last_offset, token.range.start)..token.range.start];
        let (delta_line, delta_start) = match between.rfind(['\r', '\n']) {
            Some(end) => {
                let line = view.text.position(token.range.start).line;
                (line - std::mem::replace(&mut last_line, line), units(&between[end + 1..]))
            }
            None => (0, units(between)),
        };
        let kind = TYPES.iter().position(|(_, kinds)| kinds.contains(&token.kind));
        let modifiers =
            MODIFIERS.iter().enumerate().map(|(bit, (_, has))| u32::from(has(&token)) << bit);
        SemanticToken {
            delta_line,
            delta_start,
            token_type: kind.unwrap_or_default() as u32,
            token_modifiers_bitset: modifiers.sum(),
            length: units(&text[token.range]),
        }
    };
    let data = tl_ide::semantic_tokens(view.program, range).into_iter().map(encode).collect();
    SemanticTokens { result_id: None, data }
}
