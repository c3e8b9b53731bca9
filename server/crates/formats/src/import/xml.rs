//! XML by local names, as every tool picks its own prefixes and namespace versions.

use roxmltree::{Document, Error, Node};
use tl_syntax::LineIndex;

use super::{ImportFinding, Origin};

/// A document type is refused, so no entity is ever fetched or expanded.
pub(super) fn parse(text: &str) -> Result<Document<'_>, ImportFinding> {
    Document::parse(text).map_err(|error| {
        if matches!(error, Error::DtdDetected) {
            let at = text.find("<!DOCTYPE").map_or(0..0, |at| at..at + "<!DOCTYPE".len());
            return ImportFinding::error(
                Origin::Text(at),
                "a document type, with its entities, is not read",
            )
            .with_help("remove the `<!DOCTYPE …>`, and write out any entity that it defines");
        }
        let ends_early = matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream);
        let at = if ends_early { text.trim_end().len() } else { offset(text, error.pos()) };
        ImportFinding::error(Origin::Text(at..at), format!("this is not well-formed XML: {error}"))
    })
}

fn offset(text: &str, position: roxmltree::TextPos) -> usize {
    let lines = LineIndex::new(text);
    let line = lines.line_range((position.row as usize).clamp(1, lines.line_count()));
    let column = text[line.clone()].char_indices().nth((position.col as usize).saturating_sub(1));
    column.map_or(line.end, |(at, _)| line.start + at)
}

pub(super) fn children<'xml>(
    node: Node<'xml, 'xml>,
    name: &'static str,
) -> impl Iterator<Item = Node<'xml, 'xml>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

pub(super) fn child<'xml>(node: Node<'xml, 'xml>, name: &'static str) -> Option<Node<'xml, 'xml>> {
    children(node, name).next()
}

pub(super) fn attribute<'xml>(node: Node<'xml, 'xml>, name: &str) -> Option<&'xml str> {
    let plain = node.attributes().find(|a| a.name() == name && a.namespace().is_none());
    plain.or_else(|| node.attributes().find(|a| a.name() == name)).map(|found| found.value())
}

/// The element's own text, even where a comment breaks it.
pub(super) fn text(node: Node<'_, '_>) -> String {
    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
}

/// The encoding that a file's XML declaration names.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let start = bytes.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid();
    let (_, rest) = start.split_once("?>")?.0.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}
