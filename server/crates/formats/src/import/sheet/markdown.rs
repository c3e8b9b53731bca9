//! The pipe tables of a Markdown file.

use std::ops::Range;

use tl_program::Limits;
use tl_syntax::LineIndex;

use super::page::{Budget, Cell, Page};
use crate::import::{ImportFinding, Origin};

const COMMENT: &str = "<!--";

/// One page for each table. A lone table is named after the file, several after their headings.
pub(in crate::import) fn read(
    name: &str,
    text: &str,
    limits: &Limits,
) -> Result<Vec<Page>, ImportFinding> {
    let index = LineIndex::new(text);
    let mut lines = (1..=index.line_count()).map(|line| index.line_range(line)).peekable();
    let (mut pages, mut budget) = (Vec::new(), Budget::new(limits));
    let (mut heading, mut fence) = (name, None);
    let (mut heading_line, mut line_above) = (None, None);
    while let Some(line) = lines.next() {
        let content = text[line.clone()].trim();
        if let Some(opening) = fence {
            fence = Some(opening).filter(|_| !closes(content, opening));
        } else if let Some(opening) = opening(content) {
            fence = Some(opening);
        } else if content.starts_with(COMMENT) {
            continue;
        } else if content.starts_with('#') && content.trim_start_matches('#').starts_with(' ') {
            heading = content.trim_matches(['#', ' ', '`', '*']);
            (heading_line, line_above) = (Some(line), None);
        } else if content.contains('|')
            && lines.next_if(|next| is_dashes(&text[next.clone()])).is_some()
        {
            let mut page = Page::named(heading);
            let caption = |line: Range<usize>| Cell::new(&text[line.clone()], Origin::Text(line));
            page.captions
                .extend(line_above.take().into_iter().chain(heading_line.clone()).map(caption));
            let body =
                std::iter::from_fn(|| lines.next_if(|next| text[next.clone()].contains('|')));
            for (row, line) in [line].into_iter().chain(body).enumerate() {
                let is_rule = is_dashes(&text[line.clone()]) && text[line.clone()].contains("--");
                for (column, bytes) in cells(text, line).into_iter().enumerate() {
                    let content =
                        if is_rule { "---".to_owned() } else { plain(&text[bytes.clone()]) };
                    let cell = Cell::new(&content, Origin::Text(bytes));
                    page.put((row + 1, column + 1), cell, &mut budget)?;
                }
            }
            pages.push(page);
        } else if !content.is_empty() {
            line_above = Some(line);
        }
    }
    if let [only] = &mut pages[..] {
        only.name = Page::named(name).name;
    }
    Ok(pages)
}

/// The marks with which a line opens a block of code, or a comment that it does not end.
fn opening(line: &str) -> Option<&str> {
    if let Some(comment) = line.strip_prefix(COMMENT) {
        return (!comment.contains("-->")).then_some(COMMENT);
    }
    let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let rest = line.trim_start_matches(mark);
    // Backticks that are closed on their own line hold code within prose.
    Some(&line[..line.len() - rest.len()])
        .filter(|marks| marks.len() >= 3 && !(mark == '`' && rest.contains(mark)))
}

/// A fence ends at a line of nothing but its marks, at least as many.
fn closes(line: &str, opening: &str) -> bool {
    match opening {
        COMMENT => line.contains("-->"),
        _ => line.starts_with(opening) && line.chars().all(|c| opening.contains(c)),
    }
}

fn is_dashes(line: &str) -> bool {
    line.contains('-')
        && line.contains('|')
        && line.chars().all(|c| "|-:".contains(c) || c.is_whitespace())
}

/// The bytes of each cell, without the space around it.
fn cells(text: &str, line: Range<usize>) -> Vec<Range<usize>> {
    let bars = text[line.clone()].match_indices('|').map(|(at, _)| line.start + at);
    let ends = bars.filter(|&at| !text[..at].ends_with('\\')).chain([line.end]);
    let mut start = line.start;
    let mut cells: Vec<_> = ends
        .map(|end| {
            let cell = &text[std::mem::replace(&mut start, end + 1)..end];
            let from = end - cell.trim_start().len();
            from..from + cell.trim().len()
        })
        .collect();
    if cells[0].is_empty() {
        cells.remove(0);
    }
    cells
}

/// What a cell shows, once the marks around it and its escapes are read.
fn plain(cell: &str) -> String {
    let inside = |text: &'_ str, mark: &str| {
        let inner = text.strip_prefix(mark)?.strip_suffix(mark)?;
        (!inner.is_empty() && !inner.contains(mark)).then(|| inner.to_owned())
    };
    let unmarked = ["**", "__", "*", "_"].into_iter().find_map(|mark| inside(cell, mark));
    let cell = unmarked.as_deref().unwrap_or(cell);
    if let Some(code) = inside(cell, "`") {
        return code.replace("\\|", "|");
    }
    let mut text = String::new();
    let mut chars = cell.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped =
            chars.next_if(|next| c == '\\' && next.is_ascii_punctuation() && *next != '"');
        text.extend(escaped.or(Some(c).filter(|&c| c != '`')));
    }
    const ENTITIES: &[(&str, &str)] = &[
        ("<br>", " "),
        ("<br/>", " "),
        ("<br />", " "),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&le;", "≤"),
        ("&ge;", "≥"),
        ("&ne;", "≠"),
        ("&ndash;", "–"),
        ("&mdash;", "—"),
        ("&nbsp;", " "),
        ("&quot;", "\""),
        ("&#124;", "|"),
        ("&amp;", "&"),
    ];
    ENTITIES.iter().fold(text, |text, (entity, shown)| text.replace(entity, shown))
}
