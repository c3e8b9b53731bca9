//! Finds hopeless nesting before the parser does, which takes hundreds of bytes for each bracket.

/// Far beyond any limit on nesting that can be set.
pub(crate) const DEEPEST_PARSED: usize = 100_000;

/// The end of the bracket that opens level [`DEEPEST_PARSED`], if one does.
pub(crate) fn end_of_parsed(text: &str) -> Option<usize> {
    let count = |&bracket: &u8| memchr::memchr_iter(bracket, text.as_bytes()).count();
    (b"([{".iter().map(count).sum::<usize>() >= DEEPEST_PARSED).then_some(())?;
    let (mut depth, mut at) = (0, 0);
    let (bytes, mut starts_line) = (text.as_bytes(), true);
    let line_end = |from: usize| {
        let length = bytes[from..].iter().position(|&byte| byte == b'\n' || byte == b'\r');
        length.map_or(bytes.len(), |length| from + length)
    };
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            // The brackets of a row are flat tokens, and cost no more than others.
            b'|' if starts_line => at = line_end(at),
            b'/' if bytes.get(at) == Some(&b'/') => at = line_end(at),
            b'"' | b'`' => at += quoted_length(&bytes[at..], byte),
            b'#' => at += 1,
            b'[' if ends_range(&bytes[..at - 1]) => depth -= usize::from(depth > 0),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= usize::from(depth > 0),
            _ => {}
        }
        if depth == DEEPEST_PARSED {
            return Some(at);
        }
        starts_line = byte == b'\n' || byte == b'\r' || starts_line && byte.is_ascii_whitespace();
    }
    None
}

/// Up to and with the closing quote, or else up to the line's end.
pub(crate) fn quoted_length(rest: &[u8], quote: u8) -> usize {
    let mut is_escaped = false;
    let end = rest.iter().position(|&byte| {
        let ends = byte == b'\n' || byte == b'\r' || byte == quote && !is_escaped;
        is_escaped = quote == b'"' && byte == b'\\' && !is_escaped;
        ends
    });
    end.map_or(rest.len(), |end| end + usize::from(rest[end] == quote))
}

/// Whether a `[` after these bytes closes a range such as `[1..5[`.
fn ends_range(before: &[u8]) -> bool {
    let bounds = before.rsplit(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'-')).next();
    bounds.is_some_and(|bounds| bounds.windows(2).any(|pair| pair == b".."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Document;

    #[test]
    fn the_text_past_a_hopeless_depth_is_kept_but_not_parsed() {
        let text = format!("eval 1\neval {}\neval 2", "([{".repeat(1_000_000));
        let document = Document::parse("eval 1").reparse(&*text);
        let depths = document.items().iter().map(|placed| placed.item.deepest.0);
        assert_eq!(Vec::from_iter(depths), [0, DEEPEST_PARSED]);
        assert_eq!(document.text(), text);
        assert_eq!(document.reparse("eval 1\neval 2").items().len(), 2);
    }

    #[test]
    fn brackets_that_open_nothing_are_not_counted() {
        for line in
            ["\"\\\"(\"", "`(`", "#(", "// (", "  | (", "x in [1..5[", "x in ]1..5[", "[0..1)"]
        {
            assert_eq!(
                end_of_parsed(&format!("{line}\n").repeat(DEEPEST_PARSED + 1)),
                None,
                "{line}"
            );
        }
    }
}
