//! `// tl: allow(code, …)`.
//!
//! Above an item it holds for the item, and above a grid for the grid. Anywhere else it holds for
//! the line that it ends, or for the next one.

use std::ops::Range;

use tl_program::{Code, Finding, ItemId, Severity, Unit};
use tl_syntax::{Item, Span};

pub struct Allowances {
    item: ItemId,
    scopes: Vec<(Code, Span)>,
    /// About names that are no codes, or codes that cannot be allowed.
    pub faults: Vec<Finding>,
}

impl Allowances {
    pub fn of(unit: &Unit) -> Self {
        let item = &*unit.syntax;
        let mut allowances = Self { item: unit.id, scopes: Vec::new(), faults: Vec::new() };
        for &comment in &item.comments {
            for name in names(item.slice(comment)).into_iter().flatten() {
                match Code::from_name(name).filter(|code| code.severity() != Severity::Error) {
                    Some(code) => allowances.scopes.push((code, scope(item, comment))),
                    None => allowances.faults.push(fault(unit.id, comment, name)),
                }
            }
        }
        allowances
    }

    pub fn silence(&self, finding: &Finding) -> bool {
        let marks =
            || [&finding.place].into_iter().chain(&finding.related).map(|mark| mark.location);
        let is_within =
            |scope: Span| marks().any(|at| at.item == self.item && scope.contains(at.span));
        self.scopes.iter().any(|&(code, scope)| code == finding.code && is_within(scope))
    }

    /// Whether the code is allowed in all of this stretch, so that it need not be looked for.
    pub fn cover(&self, code: Code, span: Span) -> bool {
        self.scopes.iter().any(|&(allowed, scope)| allowed == code && scope.contains(span))
    }

    pub fn mention(&self, code: Code) -> bool {
        self.scopes.iter().any(|&(allowed, _)| allowed == code)
    }
}

fn names(comment: &str) -> Option<impl Iterator<Item = &str>> {
    let rest = comment.trim_start_matches('/').trim_start().strip_prefix("tl:")?;
    let rest = rest.trim_start().strip_prefix("allow")?.trim_start().strip_prefix('(')?;
    let list = rest.split_once(')').map_or(rest, |(list, _)| list);
    Some(list.split(',').map(str::trim).filter(|name| !name.is_empty()))
}

fn scope(item: &Item, comment: Span) -> Span {
    let text = &*item.text;
    let line_start = text[..comment.start as usize].rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let mut lines = lines_of_code(text, line_start);
    let Some(line) = lines.next() else { return comment };
    let span = Span::new(line.start, line.end);
    if span.start <= item.span.start || text[..line.start].trim_start_matches('\u{feff}').is_empty()
    {
        return Span::new(0, text.len());
    }
    // A label alone on a line names the grid below it.
    let is_label = text[line].trim_end().ends_with(':');
    let first =
        lines.next().filter(|_| is_label).map_or(span, |next| Span::new(next.start, next.end));
    let grid = item.grids.iter().find(|grid| first.touches(grid.span.start));
    grid.map_or(span, |grid| span.cover(grid.span))
}

/// The lines from `start` on that hold more than a comment.
fn lines_of_code(text: &str, start: usize) -> impl Iterator<Item = Range<usize>> {
    let lines = text[start..].split(['\n', '\r']).scan(start, |next, line| {
        let start = std::mem::replace(next, *next + line.len() + 1);
        Some(start..start + line.len())
    });
    lines.filter(|line| {
        let content =
            text[line.clone()].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        !content.is_empty() && !content.trim_start_matches('|').trim_start().starts_with("//")
    })
}

fn fault(item: ItemId, comment: Span, name: &str) -> Finding {
    let allowable = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
    let nearest = allowable.min_by_key(|code| strsim::damerau_levenshtein(code.name(), name));
    let (message, help) = match (Code::from_name(name), nearest) {
        (None, Some(nearest)) => {
            (format!("`{name}` is not the code of a finding"), format!("did you mean `{nearest}`?"))
        }
        _ => (format!("`{name}` is an error, and cannot be allowed"), "fix the error".to_owned()),
    };
    let finding = Finding::new(Code::UndefinedName, item.at(comment), message).with_help(help);
    Finding { severity: Severity::Hint, ..finding }
}
