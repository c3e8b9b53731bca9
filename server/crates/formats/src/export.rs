//! Tables as DMN, as a workbook, as CSV or as Markdown.
//!
//! A DMN model is carried over as it is written, by [`model_sheets`]. Anything else is translated
//! from its program: [`routine`] turns each routine into a [`model::Table`] whose cells are FEEL,
//! and a writer lays the tables out. What a format cannot hold, such as a jump, is refused.

mod calls;
mod csv;
mod dmn;
mod embedded;
mod feel;
mod markdown;
mod model;
mod model_sheets;
mod names;
mod records;
mod routine;
mod sheet;
mod statements;
mod typed_sheet;
mod unary_tests;
mod xlsx;

use tl_program::{FileId, Location, Program, Severity};

use self::calls::Calls;
pub use self::records::{Adapter, adapters};
use self::sheet::Sheet;
use crate::import::{self, Format, Import, Origin, SourceMap, xml};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Dmn,
    Xlsx,
    Csv,
    Markdown,
}

pub struct Request<'a> {
    pub program: &'a Program,
    /// Where the program came from, if not from TL.
    pub import: Option<&'a Import>,
    pub target: Target,
    /// What to call a DMN model.
    pub name: &'a str,
    /// What the file is, if not TL.
    pub format: Option<Format>,
    pub method: Method,
    /// What to show at the cells of a workbook.
    pub remarks: &'a [Remark],
}

/// How the tables get into the other format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The source is a DMN model, whose XML and FEEL stay as they are.
    AsWritten,
    Translated,
    /// In DMN, a required decision is evaluated whether it is read or not, and a knowledge model
    /// only where it is called. This asks for knowledge models throughout.
    TranslatedLazily,
}

pub struct Remark {
    pub location: Location,
    pub severity: Severity,
    pub text: String,
}

/// A part of the program that the target cannot hold.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub table: String,
    pub location: Location,
    /// Such as "a jump".
    pub what: String,
}

impl Target {
    /// The format that reads it again.
    pub fn format(self) -> Format {
        match self {
            Self::Dmn => Format::Dmn,
            Self::Xlsx => Format::Xlsx,
            Self::Csv => Format::Csv,
            Self::Markdown => Format::Markdown,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Dmn => "DMN",
            Self::Xlsx => "a workbook",
            Self::Csv => "CSV",
            Self::Markdown => "Markdown",
        }
    }
}

impl Request<'_> {
    /// The methods that may serve, from the best.
    pub fn methods(&self) -> Vec<Method> {
        let mut methods = vec![Method::Translated];
        methods.extend((self.target == Target::Dmn).then_some(Method::TranslatedLazily));
        let Some((text, _)) = self.model() else { return methods };
        let is_translated_better = self.format == Some(Format::Dmn)
            && xml::parse(text).is_ok_and(|document| {
                let root = document.root_element();
                match self.target {
                    // An editor opens no model without a diagram.
                    Target::Dmn => xml::child(root, "DMNDI").is_none(),
                    _ => import::is_exported(root),
                }
            });
        methods.insert(if is_translated_better { methods.len() } else { 0 }, Method::AsWritten);
        methods
    }

    /// The XML of the DMN model that the program came from, with a map into it.
    fn model(&self) -> Option<(&str, &SourceMap)> {
        let import = self.import?;
        let own = (self.format == Some(Format::Dmn)).then_some((&*import.original, &import.map));
        own.or(import.assembled_model())
    }
}

/// The file of the root's tables and those that they call; `None` if there is no table.
pub fn export(request: &Request<'_>) -> Result<Option<Vec<u8>>, Vec<Refusal>> {
    match request.model().filter(|_| request.method == Method::AsWritten) {
        Some((text, map)) => Ok(as_written(request, text, map)),
        None => translated(request),
    }
}

fn as_written(request: &Request<'_>, text: &str, map: &SourceMap) -> Option<Vec<u8>> {
    let blanked = import::without_leading_space(text);
    let text = blanked.as_deref().unwrap_or(text);
    if request.target == Target::Dmn {
        return Some(in_utf8(text).into_bytes());
    }
    let document = xml::parse(text).ok()?;
    let model = model_sheets::of(document.root_element(), request.target);
    if model.parts.is_empty() {
        return None;
    }
    if request.target == Target::Markdown {
        return Some(
            (markdown::write(&model.parts) + &markdown::rest_of_model(&model.rest)).into(),
        );
    }
    let remarks = request.remarks.iter().filter_map(|remark| {
        let (file, bytes) = request.program.resolve(remark.location);
        let Origin::Text(bytes) = map.origin(bytes.start) else { return None };
        (file == FileId::ROOT).then_some((None, bytes.start..bytes.start + 1, remark))
    });
    let rest = model.rest_sheet();
    let sheets = Vec::from_iter(model.parts.into_iter().chain([rest]));
    match request.target {
        Target::Csv => Some(csv::write(&sheets).into_bytes()),
        _ => xlsx::write(&sheets, &Vec::from_iter(remarks)).ok(),
    }
}

/// The XML, with no word of another encoding in its declaration.
fn in_utf8(text: &str) -> String {
    match xml::declared_encoding(text.as_bytes()).filter(|it| !it.eq_ignore_ascii_case("utf-8")) {
        Some(other) => text.replacen(other, "UTF-8", 1),
        None => text.to_owned(),
    }
}

fn translated(request: &Request<'_>) -> Result<Option<Vec<u8>>, Vec<Refusal>> {
    let calls = Calls::of(request);
    let (mut tables, mut refusals) = (Vec::new(), Vec::new());
    for &id in &calls.routines {
        match routine::table(request, &calls, id) {
            Ok(table) => tables.push(table),
            Err(refusal) => refusals.push(refusal),
        }
    }
    if !refusals.is_empty() {
        return Err(refusals);
    }
    if tables.is_empty() {
        return Ok(None);
    }
    let sheets = || Vec::from_iter(tables.iter().map(Sheet::of));
    Ok(Some(match request.target {
        Target::Dmn => dmn::write(request.name, &tables, &calls).into_bytes(),
        Target::Csv => csv::write(&sheets()).into_bytes(),
        Target::Markdown => markdown::write(&sheets()).into_bytes(),
        Target::Xlsx => {
            let remarks = request.remarks.iter();
            let remarks = remarks.map(|it| (Some(it.location.item), it.location.span.range(), it));
            xlsx::write(&sheets(), &Vec::from_iter(remarks)).map_err(|(index, error)| {
                let (table, what) = (&tables[index], format!("a table of this size ({error})"));
                vec![Refusal { table: table.name.clone(), location: table.location(), what }]
            })?
        }
    }))
}
