//! The pipe tables of a Markdown file.
//!
//! `pulldown-cmark` tells where code, comments and headings are, and what a cell shows. The rows
//! are cut here, since it drops the cells that a row has too many, and takes no `||` in a table.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use tl_program::Limits;
use tl_syntax::LineIndex;

use super::page::{Budget, Captions, Cell, FieldStarts, Page, RichText};
use crate::import::{ImportFinding, Origin, allowed_codes};

/// A part of the file in which no table can stand.
enum Block {
    Code,
    Comment,
    Heading,
}

/// One page for each table. A lone table is named after the file, several after their headings.
pub(super) fn read(name: &str, text: &str, limits: &Limits) -> Result<Vec<Page>, ImportFinding> {
    let index = LineIndex::new(text);
    let lines = (1..=index.line_count()).map(|line| unquoted(text, index.line_range(line)));
    let (mut lines, mut blocks) = (lines.peekable(), blocks(text).into_iter().peekable());
    let (mut pages, mut budget) = (Vec::new(), Budget::new(limits));
    let mut captions = Captions::default();
    while let Some(line) = lines.next() {
        let content = text[line.clone()].trim();
        if let Some((block, bytes)) = blocks.next_if(|(_, bytes)| bytes.start < line.end) {
            while lines.next_if(|next| next.start < bytes.end).is_some() {}
            match block {
                Block::Heading => {
                    let words = content.trim_start_matches('#').trim_end_matches(" #");
                    let heading = Some(shown(words.trim(), Origin::Text(line)));
                    captions = Captions { heading, lines: Vec::new(), ..captions };
                }
                Block::Comment if allowed_codes(&text[bytes.clone()]).next().is_some() => {
                    let codes: Vec<_> = allowed_codes(&text[bytes]).collect();
                    captions.directives.push(format!("tl: allow({})", codes.join(", ")));
                }
                Block::Comment | Block::Code => {}
            }
        } else if content.contains('|')
            && lines.next_if(|next| is_dashes(&text[next.clone()])).is_some()
        {
            let end = blocks.peek().map_or(text.len(), |(_, bytes)| bytes.start);
            let is_row = |next: &Range<usize>| next.end <= end && text[next.clone()].contains('|');
            let rows = [line].into_iter().chain(std::iter::from_fn(|| lines.next_if(is_row)));
            let mut page = Page::named(captions.heading.as_ref().map_or(name, |it| &it.text));
            fill(&mut page, text, rows, &mut budget)?;
            let next = Captions { heading: captions.heading.clone(), ..Captions::default() };
            page.captions = std::mem::replace(&mut captions, next).into();
            pages.push(page);
        } else if !content.is_empty() {
            captions.lines.push(shown(content, Origin::Text(line)));
        }
    }
    if let [only] = &mut pages[..] {
        only.name = Page::named(name).name;
    }
    Ok(pages)
}

fn blocks(text: &str) -> Vec<(Block, Range<usize>)> {
    let block = |(event, bytes): (Event<'_>, Range<usize>)| {
        let source = text[bytes.clone()].trim_start();
        let block = match event {
            Event::Start(Tag::CodeBlock(_)) => Block::Code,
            Event::Start(Tag::HtmlBlock) if source.starts_with("<!--") => Block::Comment,
            // A row of bars above a row of dashes is a table, even where it is a heading by the book.
            Event::Start(Tag::Heading { .. })
                if source.starts_with('#') || !source.contains('|') =>
            {
                Block::Heading
            }
            _ => return None,
        };
        Some((block, bytes))
    };
    Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter().filter_map(block).collect()
}

/// The line without the `>` marks of a quotation. `> 5 | fee` starts with a test.
fn unquoted(text: &str, line: Range<usize>) -> Range<usize> {
    let rest = text[line.clone()].trim_start_matches(['>', ' ']);
    let is_quoted = rest.starts_with('|') || !rest.contains('|');
    if is_quoted { line.end - rest.len()..line.end } else { line }
}

fn fill(
    page: &mut Page,
    text: &str,
    rows: impl Iterator<Item = Range<usize>>,
    budget: &mut Budget<'_>,
) -> Result<(), ImportFinding> {
    let mut starts = FieldStarts::default();
    for (row, line) in rows.enumerate() {
        let is_rule = is_dashes(&text[line.clone()]) && text[line.clone()].contains("--");
        for (column, bytes) in cells(text, line.clone()).into_iter().enumerate() {
            starts.push(bytes.start);
            let source = if is_rule { "---" } else { &text[bytes.clone()] };
            page.put((row + 1, column + 1), shown(source, Origin::Text(bytes)), budget)?;
        }
        starts.end_row(line.end);
    }
    page.fields = starts.into();
    Ok(())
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

/// What a line of Markdown shows, once its emphasis, tags, entities and escapes are read.
fn shown(source: &str, origin: Origin) -> Cell {
    if !source.contains(['*', '_', '`', '\\', '&', '~', ']']) && !source.contains('>') {
        return Cell::new(source, origin);
    }
    // The word in front keeps `> 5` from being a quotation, and `- 5` a list.
    let line = format!("x {source}");
    let (mut text, mut struck, mut raised, mut read) = (RichText::default(), 0, 0, 0);
    for (event, bytes) in Parser::new_ext(&line, Options::ENABLE_STRIKETHROUGH).into_offset_iter() {
        let step = if matches!(event, Event::Start(_)) { 1 } else { -1 };
        // The marks in `2*price*3` and `1~5, 7~9` are signs.
        let is_sign = line[..bytes.start].ends_with(|c: char| c.is_alphanumeric() || c == ')');
        let words = match &event {
            // Within a quoted text, `\"` is FEEL's escape and not Markdown's.
            Event::Text(words)
                if words.starts_with('"') && &line[read.min(bytes.start)..bytes.start] == "\\" =>
            {
                format!("\\{words}")
            }
            Event::Text(words) => words[if bytes.start == 0 { 1 } else { 0 }..].to_owned(),
            Event::Code(code) => code.replace("\\|", "|"),
            Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) if is_sign => "*".into(),
            Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) if is_sign => "**".into(),
            Event::Start(Tag::Strikethrough) | Event::End(TagEnd::Strikethrough) => {
                let is_double = line[bytes.clone()].starts_with("~~");
                struck += if is_double { step } else { 0 };
                if is_double { "" } else { "~" }.into()
            }
            Event::InlineHtml(tag) => {
                let step = if tag.starts_with("</") { -1 } else { 1 };
                match tag.trim_matches(['<', '/', ' ', '>']).to_ascii_lowercase().as_str() {
                    "s" | "del" | "strike" => struck += step,
                    "sup" => raised += step,
                    "br" => text.push(" ", false, false),
                    "b" | "strong" | "i" | "em" | "u" | "code" | "kbd" | "sub" => {}
                    comment if comment.starts_with("!--") => {}
                    // `<none>` is what its writer meant to show.
                    _ => text.push(tag, false, false),
                }
                String::new()
            }
            _ => String::new(),
        };
        text.push(&words, struck > 0, raised > 0);
        read = if matches!(event, Event::Start(_)) { read } else { bytes.end };
    }
    text.cell(origin)
}
