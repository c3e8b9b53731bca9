//! Tables as DMN, as a workbook, as CSV or as Markdown.
//!
//! Every format that TL reads becomes a program first, so there is one way out: [`routine`] turns
//! each routine into a [`model::Table`] whose cells are FEEL, and a writer lays the tables out.
//! What a format cannot hold, such as a jump, is refused.

mod calls;
mod csv;
mod dmn;
mod embedded;
mod feel;
mod grid;
mod markdown;
mod model;
mod names;
mod routine;
mod statements;
mod unary_tests;
mod xlsx;

use tl_program::{Location, Program, Severity};

use self::calls::Calls;
use crate::import::{Format, Import};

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
    /// In DMN, a required decision is evaluated whether it is read or not, and a knowledge model
    /// only where it is called. This asks for knowledge models throughout.
    pub calls_lazily: bool,
    /// What to show at the cells of a workbook.
    pub remarks: &'a [Remark],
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

/// The file of the root's tables and those that they call; `None` if there is no table.
pub fn export(request: &Request<'_>) -> Result<Option<Vec<u8>>, Vec<Refusal>> {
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
    Ok(Some(match request.target {
        Target::Dmn => dmn::write(request.name, &tables, &calls).into_bytes(),
        Target::Xlsx => xlsx::write(&tables, request.remarks).map_err(|refusal| vec![refusal])?,
        Target::Csv => csv::write(&tables).into_bytes(),
        Target::Markdown => markdown::write(&tables).into_bytes(),
    }))
}
