//! XML by local names, as every tool picks its own prefixes and namespace versions.

use std::ops::Range;

use roxmltree::{Document, Error, Node};
use tl_syntax::LineIndex;

use super::{ImportFinding, Origin};

/// A document type is refused, so no entity is ever fetched or expanded.
pub(crate) fn parse(text: &str) -> Result<Document<'_>, ImportFinding> {
    Document::parse(text).map_err(|error| explain(text, &error))
}

/// The one error of a file that is not well-formed, as one is while it is being typed.
fn explain(text: &str, error: &Error) -> ImportFinding {
    if matches!(error, Error::DtdDetected) {
        let at = text.find("<!DOCTYPE").map_or(0..0, |at| at..at + "<!DOCTYPE".len());
        let message = "a document type, with its entities, is not read";
        return ImportFinding::error(Origin::Text(at), message)
            .with_help("remove the `<!DOCTYPE …>`, and write out any entity that it defines");
    }
    let ends_early = matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream);
    let at = if ends_early { text.trim_end().len() } else { offset(text, error.pos()) };
    let (before, after) = text.split_at(at);
    let place = |range: Range<usize>, cause: &str| {
        ImportFinding::error(Origin::Text(range), format!("this is not well-formed XML: {cause}"))
    };
    match error {
        Error::UnexpectedCloseTag(open, closed, _) => {
            let end = after.find('>').map_or(at, |end| at + end + 1);
            place(at..end, &format!("`</{closed}>` comes while `<{open}>` is still open"))
                .with_help(format!("close it first, with `</{open}>`"))
        }
        Error::InvalidName(_) if before.ends_with('<') => {
            place(at - 1..at, "this `<` starts no tag").with_help("in a cell, write `<` as `&lt;`")
        }
        Error::MalformedEntityReference(_) | Error::UnknownEntityReference(..) => {
            let start = if after.starts_with('&') { at } else { before.rfind('&').unwrap_or(at) };
            place(start..text.ceil_char_boundary(start + 1), "this `&` starts no known entity")
                .with_help("write `&` as `&amp;`, `<` as `&lt;` and `>` as `&gt;`")
        }
        _ => {
            let end = at + after.chars().next().map_or(0, char::len_utf8);
            place(at..end, &error.to_string().replace(&format!(" at {}", error.pos()), ""))
        }
    }
}

fn offset(text: &str, position: roxmltree::TextPos) -> usize {
    let lines = LineIndex::new(text);
    let line = lines.line_range((position.row as usize).clamp(1, lines.line_count()));
    let column = text[line.clone()].char_indices().nth((position.col as usize).saturating_sub(1));
    column.map_or(line.end, |(at, _)| line.start + at)
}

pub(crate) fn children<'xml>(
    node: Node<'xml, 'xml>,
    name: &'static str,
) -> impl Iterator<Item = Node<'xml, 'xml>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

pub(crate) fn child<'xml>(node: Node<'xml, 'xml>, name: &'static str) -> Option<Node<'xml, 'xml>> {
    children(node, name).next()
}

pub(crate) fn attribute<'xml>(node: Node<'xml, 'xml>, name: &str) -> Option<&'xml str> {
    let plain = node.attributes().find(|a| a.name() == name && a.namespace().is_none());
    plain.or_else(|| node.attributes().find(|a| a.name() == name)).map(|found| found.value())
}

/// The element's own text, even where a comment breaks it.
pub(crate) fn text(node: Node<'_, '_>) -> String {
    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
}

/// An element's text, with the place in the file of each of its characters.
///
/// In `<text>&lt;= 5</text>` the text is `<= 5`, and its first byte comes from four of the file.
#[derive(Default)]
pub(crate) struct PlacedText {
    pub text: String,
    /// Where each piece starts in `text`, and its bytes in the file. A piece is either one
    /// character that is spelled otherwise, or a run that stands in the file as it is.
    pieces: Vec<(usize, Range<usize>)>,
}

impl PlacedText {
    pub fn of(element: Node<'_, '_>) -> Self {
        let file = element.document().input_text();
        let mut placed = Self::default();
        let content = content_range(element);
        let mut others = element.children().filter(|child| !child.is_text()).peekable();
        let mut at = content.start;
        while at < content.end {
            let rest = &file[at..content.end];
            if let Some(other) = others.next_if(|other| other.range().start == at) {
                at = other.range().end;
            } else if let Some(inner) = rest.strip_prefix("<![CDATA[") {
                let start = at + "<![CDATA[".len();
                let end = start + inner.find("]]>").unwrap_or(inner.len());
                placed.push(&file[start..end], start..end);
                at = end + "]]>".len();
            } else if let Some((character, length)) = entity(rest) {
                placed.push(character.encode_utf8(&mut [0; 4]), at..at + length);
                at += length;
            } else {
                let special = rest.bytes().skip(1).position(|byte| matches!(byte, b'<' | b'&'));
                let end = special.map_or(content.end, |length| at + 1 + length);
                placed.push(&file[at..end], at..end);
                at = end;
            }
        }
        placed
    }

    fn push(&mut self, text: &str, source: Range<usize>) {
        if !text.is_empty() {
            self.pieces.push((self.text.len(), source));
            self.text.push_str(text);
        }
    }

    /// The bytes of the file that these bytes of the text come from. `None` if there are none.
    pub fn source(&self, range: Range<usize>) -> Option<Range<usize>> {
        let place = |offset: usize| {
            let index =
                self.pieces.partition_point(|(start, _)| *start <= offset).checked_sub(1)?;
            let (start, source) = &self.pieces[index];
            let end = self.pieces.get(index + 1).map_or(self.text.len(), |(next, _)| *next);
            let at = source.start + offset - start;
            Some(if end - start == source.len() { at..at + 1 } else { source.clone() })
        };
        let range =
            Some(range).filter(|range| !range.is_empty() && range.end <= self.text.len())?;
        Some(place(range.start)?.start..place(range.end - 1)?.end)
    }

    /// The bytes of the text without the space around it.
    pub fn trimmed(&self) -> Range<usize> {
        let end = self.text.trim_end().len();
        end - self.text.trim().len()..end
    }
}

/// What stands between an element's tags.
pub(crate) fn content_range(element: Node<'_, '_>) -> Range<usize> {
    let (file, whole) = (element.document().input_text(), element.range());
    let mut quote = None;
    let opening = file[whole.clone()].bytes().position(|byte| {
        if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == byte) {
            quote = quote.xor(Some(byte));
        }
        byte == b'>' && quote.is_none()
    });
    let start = opening.map_or(whole.end, |length| whole.start + length + 1);
    start..file[start..whole.end].rfind('<').map_or(start, |length| start + length)
}

/// The character that `text` starts by spelling as an entity, and the length of that spelling.
pub(crate) fn entity(text: &str) -> Option<(char, usize)> {
    let (name, _) = text.strip_prefix('&')?.split_once(';')?;
    let character = match name {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        })?,
    };
    Some((character, name.len() + "&;".len()))
}

/// The bytes of an attribute's value.
pub(crate) fn attribute_range(node: Node<'_, '_>, name: &str) -> Option<Range<usize>> {
    node.attributes().find(|found| found.name() == name).map(|found| found.range_value())
}

/// The encoding that a file's XML declaration names.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let start = bytes.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid();
    let (_, rest) = start.split_once("?>")?.0.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The file's bytes behind `part` of the text of the one element.
    fn source_of<'file>(file: &'file str, part: &str) -> &'file str {
        let document = parse(file).unwrap();
        let placed = PlacedText::of(document.root_element());
        assert_eq!(placed.text, text(document.root_element()));
        let start = placed.text.find(part).unwrap();
        &file[placed.source(start..start + part.len()).unwrap()]
    }

    #[test]
    fn text_is_placed_through_entities_comments_and_cdata() {
        assert_eq!(source_of("<a> &lt;= 5 </a>", "<= 5"), "&lt;= 5");
        assert_eq!(source_of("<a b='>'>&#34;é&#x22;, x</a>", "\"é\""), "&#34;é&#x22;");
        assert_eq!(source_of("<a>\n<![CDATA[< a&b]]>\n</a>", "< a&b"), "< a&b");
        assert_eq!(
            source_of("<a>é<!-- <x> -->b<![CDATA[]]>&#233;</a>", "bé"),
            "b<![CDATA[]]>&#233;"
        );
    }

    #[test]
    fn half_typed_text_is_one_error_at_its_place() {
        for (file, place) in [
            ("<a><text>< 5</text></a>", "< 5</text></a>"),
            ("<a><text>a && b</text></a>", "&& b</text></a>"),
            ("<a><text>&l</text></a>", "&l</text></a>"),
            ("<a><rule></a>", "</a>"),
            ("<a><rule>\n", "\n"),
        ] {
            let Origin::Text(at) = parse(file).unwrap_err().origin else { panic!("no bytes") };
            assert_eq!(&file[at.start..], place);
        }
    }
}
