//! The text of a cell or of a literal expression.

use rustc_hash::FxHashMap;

use super::{Element, Reader, kind, origin};
use crate::import::Origin;
use crate::import::feel::{Expr, Mention, Misread, Parser, Test, unsupported};
use crate::import::model::{Entry, Tests};
use crate::import::xml::{PlacedText, attribute, child};

/// The names in the logic of one decision.
#[derive(Default)]
pub(super) struct Mentions {
    pub names: Vec<(Mention, Origin)>,
    /// Whether a text could not be read, and so may hold more.
    pub is_partial: bool,
}

/// What the cells of one input column are read with.
pub(super) struct Column {
    /// Another word for `?`.
    subject: String,
    constant_cells: FxHashMap<String, Tests>,
}

impl Column {
    pub(super) fn new(subject: String) -> Self {
        Self { subject, constant_cells: FxHashMap::default() }
    }
}

impl Reader<'_> {
    pub(super) fn expression(&mut self, element: Element<'_>) -> Entry<Expr> {
        let entry = self.entry(element, |parser| parser.placed_expression());
        self.mention(&entry, |expr| vec![expr]);
        entry
    }

    pub(super) fn condition(&mut self, cell: Element<'_>, column: &mut Column) -> Entry<Tests> {
        let mut is_constant = false;
        let entry = self.entry(cell, |parser| {
            let code = parser.text;
            if let Some(known) = column.constant_cells.get(code) {
                is_constant = true;
                return Ok(known.clone());
            }
            let tests = Tests::from(parser.with_subject(&column.subject).placed_tests()?);
            is_constant = tests.iter().all(Test::is_constant);
            column.constant_cells.extend(is_constant.then(|| (code.to_owned(), tests.clone())));
            Ok(tests)
        });
        if !is_constant {
            self.mention(&entry, |tests| Test::expressions(tests));
        }
        entry
    }

    fn mention<T>(&mut self, entry: &Entry<T>, parts: impl Fn(&T) -> Vec<&Expr>) {
        self.mentions.is_partial |= entry.read.is_err();
        let mentions = entry.read.iter().flat_map(parts).flat_map(Expr::mentions);
        self.mentions.names.extend(mentions.map(|mention| (mention, entry.origin.clone())));
    }

    /// The `text` of an element, read by `parse` if it is in FEEL. A syntax error is the entry's
    /// place.
    pub(super) fn entry<T>(
        &self,
        element: Element<'_>,
        parse: impl FnOnce(Parser<'_>) -> Result<T, Misread>,
    ) -> Entry<T> {
        let text = child(element, "text").map(PlacedText::of).unwrap_or_default();
        let mut place = text.trimmed();
        let written = &text.text[place.clone()];
        let inner = written.strip_prefix("${").or_else(|| written.strip_prefix("#{"));
        let (code, start) = match inner.and_then(|code| code.strip_suffix('}')) {
            Some(code) => (code, place.start + "${".len()),
            None => (written, place.start),
        };
        let parser = || Parser::new(code, &self.names, self.limits);
        let is_condition = kind(element) == "inputEntry";
        // A script in a condition's cell is the whole condition, and names its subject `cellInput`.
        // Elsewhere, names and constants mean the same in any language.
        let reads_as_feel = || match is_condition {
            true => matches!(code, "" | "-") || code.starts_with("cellInput"),
            false => matches!(parser().expression(), Ok(Expr::Constant(_) | Expr::Path(_))),
        };
        let inherited = || model_script(element).filter(|_| is_condition);
        let language = attribute(element, "expressionLanguage").map(str::to_lowercase);
        let read = match language.or_else(inherited) {
            Some(language)
                if !(language.contains("feel") || language.is_empty() || reads_as_feel()) =>
            {
                unsupported(format!("it is written in {language}"))
            }
            _ => parse(parser()).map_err(|(why, at)| {
                let last = code.floor_char_boundary(code.len().saturating_sub(1));
                let from = at.start.min(last);
                place = start + from..start + at.end.max(code.ceil_char_boundary(from + 1));
                why
            }),
        };
        Entry::new(text.source(place).map_or_else(|| origin(element), Origin::Text), written, read)
    }
}

/// The script language that the whole model is written in, if it names one.
fn model_script(element: Element<'_>) -> Option<String> {
    let language =
        attribute(element.document().root_element(), "expressionLanguage")?.to_lowercase();
    let scripts = ["juel", "groovy", "javascript", "ecmascript", "python", "ruby"];
    scripts.contains(&language.as_str()).then_some(language)
}
