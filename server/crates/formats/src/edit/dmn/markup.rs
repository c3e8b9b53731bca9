//! Small changes to XML text, in the layout that it has.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tl_syntax::format::Edit;

use super::Element;
use crate::import::xml::attribute_range;

pub(super) fn source<'xml>(element: Element<'xml>) -> &'xml str {
    &element.document().input_text()[element.range()]
}

/// The tag of an element called `name` beside or within this one, with the same prefix.
pub(super) fn tag_beside(element: Element<'_>, name: &str) -> String {
    let own = tag_of(element);
    format!("{}{name}", &own[..own.len() - element.tag_name().name().len()])
}

fn tag_of<'xml>(element: Element<'xml>) -> &'xml str {
    source(element)[1..].split([' ', '\t', '\r', '\n', '/', '>']).next().unwrap_or_default()
}

/// The white space before a node, from its last line end on.
pub(super) fn space_before<'xml>(node: Element<'xml>) -> &'xml str {
    let before = &node.document().input_text()[..node.range().start];
    let space = &before[before.trim_end().len()..];
    let line_end = space.rfind('\n').map(|at| at - usize::from(space[..at].ends_with('\r')));
    &space[line_end.unwrap_or(0)..]
}

/// An element with the space before it, and the comments above and beside it.
pub(super) fn extent(element: Element<'_>) -> Range<usize> {
    let text = element.document().input_text();
    let starts_line = |node: &Element<'_>| space_before(*node).contains('\n');
    let is_between = |node: &Element<'_>| !node.is_element();
    let above = element.prev_siblings().skip(1).take_while(is_between).filter(Element::is_comment);
    let first = above.take_while(starts_line).last().unwrap_or(element);
    let after = element.next_siblings().skip(1).take_while(is_between).filter(Element::is_comment);
    let last = after.take_while(|it| !starts_line(it) && starts_line(&element)).last();
    text[..first.range().start].trim_end().len()..last.unwrap_or(element).range().end
}

pub(in crate::edit) fn escape(text: &str) -> String {
    let is_allowed = |c: &char| !c.is_control() || "\t\r\n".contains(*c);
    let text: String = text.chars().filter(is_allowed).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(super) fn escape_attribute(text: &str) -> String {
    escape(text).replace('"', "&quot;").replace('\'', "&apos;")
}

/// `text` as the content of an element: in CDATA or with escaped quotes, if `model` is so.
pub(super) fn content(text: &str, model: &str) -> String {
    if model.contains("<![CDATA[") && !text.is_empty() && !text.contains("]]>") {
        return format!(
            "<![CDATA[{}]]>",
            text.replace(|c: char| c.is_control() && !c.is_whitespace(), "")
        );
    }
    let quote = ["&quot;", "&#34;"].into_iter().find(|quote| model.contains(quote));
    escape(text).replace('"', quote.unwrap_or("\""))
}

/// Where the opening tag's attributes end.
fn end_of_attributes(element: Element<'_>) -> usize {
    let after_name = element.range().start + 1 + tag_of(element).len();
    element.attributes().map(|it| it.range().end).max().unwrap_or(after_name)
}

/// What stands between the tags, less the space around it. `None` for `<text/>`.
pub(super) fn content_of(element: Element<'_>) -> Option<Range<usize>> {
    let (text, after) = (element.document().input_text(), end_of_attributes(element));
    let end = element.range().start + source(element).rfind("</")?;
    let inner = &text[after + text.get(after..end)?.find('>')? + 1..end];
    let start = end - inner.trim_start().len();
    Some(start..start + inner.trim().len())
}

/// Comments in the old content are kept.
pub(super) fn set_content(element: Element<'_>, content: &str) -> Edit {
    let comments: String = element.children().filter(Element::is_comment).map(source).collect();
    match content_of(element) {
        Some(range) => Edit { range, text: comments + content },
        None => Edit {
            range: end_of_attributes(element)..element.range().end,
            text: format!(">{content}</{}>", tag_of(element)),
        },
    }
}

/// Sets an attribute, or with `None` takes it away.
pub(super) fn set_attribute(element: Element<'_>, name: &str, value: Option<&str>) -> Option<Edit> {
    let Some(value) = value else {
        let range = element.attributes().find(|it| it.name() == name)?.range();
        let start = element.document().input_text()[..range.start].trim_end().len();
        return Some(Edit { range: start..range.end, text: String::new() });
    };
    let (value, end) = (escape_attribute(value), end_of_attributes(element));
    Some(match attribute_range(element, name) {
        Some(range) => Edit { range, text: value },
        None => Edit { range: end..end, text: format!(" {name}=\"{value}\"") },
    })
}

/// Gives out ids that the file does not have yet.
pub(super) struct Ids<'xml> {
    taken: FxHashSet<&'xml str>,
    serial: usize,
}

impl<'xml> Ids<'xml> {
    pub(super) fn of(element: Element<'xml>) -> Self {
        let taken = element.document().descendants().filter_map(|node| node.attribute("id"));
        Self { taken: taken.collect(), serial: 0 }
    }

    /// An `id` attribute with its space, unless `model` shows that such elements have none.
    pub(super) fn attribute(&mut self, stem: &str, model: Option<Element<'_>>) -> String {
        if model.is_some_and(|model| model.attribute("id").is_none()) {
            return String::new();
        }
        loop {
            self.serial += 1;
            let id = format!("{stem}_{}", self.serial);
            if !self.taken.contains(&*id) {
                return format!(" id=\"{id}\"");
            }
        }
    }
}
