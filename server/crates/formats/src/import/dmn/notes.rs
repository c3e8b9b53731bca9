//! Descriptions, and the XML comments that silence findings.

use super::Element;
use crate::import::model::allowed_codes;
use crate::import::xml::{self, children};

/// What a comment may speak of.
const SUBJECTS: &[&str] = &[
    "definitions",
    "decision",
    "businessKnowledgeModel",
    "decisionService",
    "contextEntry",
    "decisionTable",
    "rule",
];

pub(super) fn descriptions(element: Element<'_>) -> impl Iterator<Item = String> {
    children(element, "description").map(xml::text).filter(|text| !text.trim().is_empty())
}

/// The `tl: allow(…)` comments of an element: those right before it, those after it on its last
/// line, and those inside it that belong to no element within.
pub(super) fn directives(element: Element<'_>) -> Vec<String> {
    let is_gap = |node: &Element<'_>| !node.is_element();
    let before = element.prev_siblings().skip(1).take_while(is_gap);
    let after = element.next_siblings().skip(1).take_while(is_gap);
    let mut comments: Vec<_> = before.chain(after).filter(Element::is_comment).collect();
    let mut inside: Vec<_> = element.children().collect();
    while let Some(node) = inside.pop() {
        comments.extend(Some(node).filter(Element::is_comment));
        inside.extend(node.children().filter(|_| !is_subject(&node)));
    }
    let directives = comments.into_iter().filter_map(|comment| Some((comment, comment.text()?)));
    directives
        .filter(|(_, text)| allowed_codes(text).next().is_some())
        .filter(|(comment, _)| subject_of(*comment) == Some(element))
        .map(|(_, text)| text.to_owned())
        .collect()
}

/// What is allowed in all of an element, in its description or by a comment.
pub(super) fn allowances(element: Element<'_>) -> Vec<String> {
    let texts = descriptions(element).chain(directives(element));
    texts.flat_map(|text| allowed_codes(&text).map(str::to_owned).collect::<Vec<_>>()).collect()
}

fn is_subject(element: &Element<'_>) -> bool {
    SUBJECTS.contains(&element.tag_name().name())
}

fn subject_of(comment: Element<'_>) -> Option<Element<'_>> {
    let file = comment.document().input_text();
    let shares_line = |a: usize, b: usize| !file[a..b].contains(['\n', '\r']);
    let (start, end) = (comment.range().start, comment.range().end);
    let next = comment.next_sibling_element().filter(is_subject);
    let ended = comment.prev_sibling_element().filter(is_subject).filter(|previous| {
        shares_line(previous.range().end, start)
            && !next.is_some_and(|next| shares_line(end, next.range().start))
    });
    ended.or(next).or_else(|| comment.ancestors().find(is_subject))
}
