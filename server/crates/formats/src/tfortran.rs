//! The papers' TFORTRAN: FORTRAN in fixed form, with tables between its statements.
//!
//! One reading of the file serves both [`preprocess`] and the TL draft that `tl check` analyses.

mod declarations;
mod draft;
mod expression;
mod fixed;
mod generate;
mod grid;
mod hidden_entry;
mod intrinsic;
mod line;
mod names;
mod operator;
mod select;
mod term;
mod transfers;
mod unit;

use tl_program::Limits;

use crate::finding::ImportFinding;
use crate::writer::Writer;

/// The program in plain FORTRAN, or its errors.
pub fn preprocess(text: &str, limits: &Limits) -> Result<String, Vec<ImportFinding>> {
    let mut errors = Vec::new();
    let units = unit::read(text, limits, &mut errors, &mut Vec::new());
    if !errors.is_empty() {
        return Err(errors);
    }
    let programs = units.iter().map(|unit| generate::unit(unit, limits));
    programs.collect::<Result<_, _>>().map_err(|error| vec![error])
}

/// One TL table for each grid.
pub(crate) fn draft(text: &str, limits: &Limits, findings: &mut Vec<ImportFinding>) -> Writer {
    let mut warnings = Vec::new();
    let units = unit::read(text, limits, findings, &mut warnings);
    findings.append(&mut warnings);
    draft::tables(&units)
}
