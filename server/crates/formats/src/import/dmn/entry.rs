//! The text of a cell or of a literal expression.

use rustc_hash::FxHashMap;
use tl_program::Value;
use tl_program::ir::Comparison;

use super::{Element, Reader, juel, kind, label, origin};
use crate::import::Origin;
use crate::import::feel::{
    Expr, Mention, Misread, Operator, Parser, Test, Unsupported, unsupported,
};
use crate::import::model::{Entry, Tests};
use crate::import::xml::{self, PlacedText, attribute, child};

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
    /// Its heading, unless that is declared as a list.
    scalar: Option<String>,
    constant_cells: FxHashMap<String, Tests>,
}

impl Column {
    pub(super) fn new(input: Element<'_>) -> Self {
        // Camunda lets a cell call its input by a name.
        let subject = label(input, &["inputVariable"]).unwrap_or_else(|| juel::SUBJECT.into());
        let scalar = child(input, "inputExpression")
            .filter(|heading| attribute(*heading, "typeRef") != Some("collection"))
            .and_then(|heading| Some(xml::text(child(heading, "text")?).trim().to_owned()));
        Self { subject, scalar, constant_cells: FxHashMap::default() }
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
        let mut entry = self.entry_under(column.scalar.as_deref(), cell, |parser| {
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
        if self.file.is_juel
            && in_braces(&entry.written).is_some()
            && let Ok([Test::Compare(Comparison::Equal, value)]) = entry.read.as_deref()
        {
            entry.read = Ok([whole_condition(value.clone())].into());
        }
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

    /// The `text` of an element, read by `parse` if it is in FEEL or has an equal there. A syntax
    /// error is the entry's place.
    pub(super) fn entry<T>(
        &self,
        element: Element<'_>,
        parse: impl FnOnce(Parser<'_>) -> Result<T, Misread>,
    ) -> Entry<T> {
        self.entry_under(None, element, parse)
    }

    /// As [`Self::entry`], in a column whose heading `scalar` holds no list.
    fn entry_under<T>(
        &self,
        scalar: Option<&str>,
        element: Element<'_>,
        parse: impl FnOnce(Parser<'_>) -> Result<T, Misread>,
    ) -> Entry<T> {
        let text = child(element, "text").map(PlacedText::of).unwrap_or_default();
        let mut place = text.trimmed();
        let written = &text.text[place.clone()];
        let (code, start) = match in_braces(written) {
            Some(code) => (code, place.start + "${".len()),
            None => (written, place.start),
        };
        let parser = |code| Parser::new(code, &self.names, self.limits);
        let is_condition = kind(element) == "inputEntry";
        // A script in a condition's cell is the whole condition, and names its subject `cellInput`.
        // Elsewhere, names and constants mean the same in any language.
        let reads_as_feel = || match is_condition {
            true => matches!(code, "" | "-") || code.starts_with(juel::SUBJECT),
            false => matches!(parser(code).expression(), Ok(Expr::Constant(_) | Expr::Path(_))),
        };
        let inherited = || model_script(element).filter(|_| is_condition);
        let language = attribute(element, "expressionLanguage").map(str::to_lowercase);
        let script =
            language.or_else(inherited).filter(|it| !it.is_empty() && !it.contains("feel"));
        let from_juel = self.translated(element, written, script.as_deref(), scalar);
        let read = match (script, &from_juel) {
            (Some(script), _) if !(self.file.is_juel && script == "juel" || reads_as_feel()) => {
                unsupported(format!("it is written in {script}"))
            }
            (_, Some(Ok(feel))) => parse(parser(feel)).map_err(|(why, _)| why),
            (_, Some(Err(why))) => Err(why.clone()),
            (_, None) => parse(parser(code)).map_err(|(why, at)| {
                let last = code.floor_char_boundary(code.len().saturating_sub(1));
                let from = at.start.min(last);
                place = start + from..start + at.end.max(code.ceil_char_boundary(from + 1));
                why
            }),
        };
        Entry::new(text.source(place).map_or_else(|| origin(element), Origin::Text), written, read)
    }

    /// What is `written` in an element as FEEL, if it is JUEL.
    fn translated(
        &self,
        element: Element<'_>,
        written: &str,
        script: Option<&str>,
        scalar: Option<&str>,
    ) -> Option<Result<String, Unsupported>> {
        match (in_braces(written), kind(element)) {
            (Some(code), _) => juel::as_feel(code, scalar),
            (None, "inputEntry") if self.file.is_juel => juel::appended_as_feel(written),
            (None, "inputExpression" | "outputEntry") if self.file.is_juel => {
                juel::as_feel(written, None)
            }
            _ if script == Some("juel") => juel::as_feel(written, scalar),
            _ => None,
        }
    }
}

/// What stands inside `${…}` or `#{…}`.
fn in_braces(written: &str) -> Option<&str> {
    written.strip_prefix("${").or_else(|| written.strip_prefix("#{"))?.strip_suffix('}')
}

/// The test that holds where a value is true, whatever its column tests.
fn whole_condition(value: Expr) -> Test {
    let is_true = |value| {
        Expr::binary(Operator::Compare(Comparison::Equal), value, Expr::Constant(Value::Bool(true)))
    };
    Test::Holds(if value.is_condition() { value } else { is_true(value) })
}

/// The script language that the whole model is written in, if it names one.
fn model_script(element: Element<'_>) -> Option<String> {
    let language =
        attribute(element.document().root_element(), "expressionLanguage")?.to_lowercase();
    let scripts = ["juel", "groovy", "javascript", "ecmascript", "python", "ruby"];
    scripts.contains(&language.as_str()).then_some(language)
}
