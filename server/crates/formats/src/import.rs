//! Tables from other tools, as TL text that remembers where each part came from.
//!
//! DMN and spreadsheets are both read into one `model`, whose cells are `feel`. `lower` gives it
//! types and writes it as TL, so a hit policy or a cell means the same in every format.

mod dmn;
mod feel;
mod format;
mod lower;
mod model;
mod options;
pub(crate) mod sentence;
pub(crate) mod sheet;
pub(crate) mod xml;

pub use dmn::{ModelSymbol, ModelSymbolKind};
pub(crate) use dmn::{hit_policy_of, is_exported, rule_notes, without_leading_space};
pub use format::{Format, HitPolicy};
pub(crate) use model::allowed_codes;
pub use options::{CellRange, DayPosition, DecimalMark, Dialect, Layout, OptionKey, Options};
pub use sheet::{
    cell::boolean,
    date::DateOrder,
    number::{Ambiguity, Marks},
    source::{ColumnRole, SheetCell, SheetColumn, SheetTable},
};
use std::ops::Range;

use tl_program::{Finding, Limits, Severity};

pub use crate::finding::{ImportFinding, Subject as FindingSubject};
pub use crate::origin::{CellAddress, Origin, SourceMap};
use crate::text::{self, TextError};
use crate::writer::Writer;

/// A foreign file as TL. There always is one: what went wrong is among the findings.
#[derive(Clone, Debug, Default)]
pub struct Import {
    /// Tidy TL. Load it as it is: the map counts its bytes.
    pub text: String,
    /// The decoded file that [`Origin::Text`] points into. Empty for a workbook.
    pub original: String,
    pub map: SourceMap,
    /// What was assumed, and what could not be carried over, in the file's order.
    pub findings: Vec<ImportFinding>,
    /// The tables of a spreadsheet, as they stand in it.
    pub sheet_tables: Vec<SheetTable>,
    /// What a DMN model names.
    pub symbols: Vec<ModelSymbol>,
    /// The XML of a DMN model that was read from sheets, with a map into it from the TL text.
    assembled: Option<(String, SourceMap)>,
    policies: Vec<(Range<usize>, HitPolicy)>,
    sentences: sentence::Sentences,
}

impl Import {
    /// The help for a finding at this offset of the text, where TL's own would not fix the original.
    pub fn help_for(&self, finding: &Finding, offset: usize) -> Option<&'static str> {
        let is_shadowed = finding.detail.as_ref().is_some_and(|detail| detail.is_shadowed);
        (is_shadowed && self.policy_at(offset) == Some(HitPolicy::Priority)).then_some(
            "under PRIORITY, the order of the outputs' allowed values decides: change it, or remove the rule",
        )
    }

    /// The cell or rule at a place of the original, and its rule as a sentence in Markdown.
    pub fn sentence_at(&self, place: &Origin) -> Option<(Origin, String)> {
        self.sentences.at(place)
    }

    /// The XML of a model that came as sheets, with a map into it from the TL text.
    pub(crate) fn assembled_model(&self) -> Option<(&str, &SourceMap)> {
        self.assembled.as_ref().map(|(xml, map)| (xml.as_str(), map))
    }

    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.code.severity() == Severity::Error)
    }
}

/// The files around the one that is read, which a DMN model may import. Paths are relative to
/// that file's folder, with `/` between their parts.
pub trait Neighbours {
    fn read(&self, relative_path: &str) -> Option<Vec<u8>>;

    /// The DMN files that an import without a location may mean, the nearest first.
    fn models(&self) -> Vec<String>;
}

struct NoNeighbours;

impl Neighbours for NoNeighbours {
    fn read(&self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn models(&self) -> Vec<String> {
        Vec::new()
    }
}

/// As [`import_with`], for a file that stands alone.
pub fn import(
    format: Format,
    name: &str,
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
) -> Import {
    import_with(format, name, bytes, options, limits, &NoNeighbours)
}

/// Reads the file of this `name`, which may be a path, from its `bytes`.
pub fn import_with(
    format: Format,
    name: &str,
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
    neighbours: &dyn Neighbours,
) -> Import {
    let mut import = Import::default();
    match convert(format, stem(name), bytes, options, limits, neighbours, &mut import) {
        Ok(writer) => {
            (import.text, import.map, import.policies) = (writer.text, writer.map, writer.policies);
            import.sentences = writer.sentences;
        }
        Err(finding) => import.findings.push(finding),
    }
    let mut sheets = Vec::new();
    import.findings.sort_by_cached_key(|finding| match &finding.origin {
        Origin::Text(bytes) => (0, bytes.start, 0),
        Origin::Cell(CellAddress { sheet, row, column }) => {
            let seen = sheets.iter().position(|seen| seen == sheet).unwrap_or(sheets.len());
            sheets.extend((seen == sheets.len()).then(|| sheet.clone()));
            (seen + 1, *row, *column)
        }
    });
    let at_each_place = import.findings.chunk_by(|a, b| a.origin == b.origin);
    let distinct = at_each_place.flat_map(|findings| {
        let mut seen = rustc_hash::FxHashSet::default();
        findings.iter().filter(move |finding| seen.insert((&finding.message, finding.code.name())))
    });
    import.findings = distinct.cloned().collect();
    import
}

/// Fills in the original and the findings of `import`, unless a finding ends the reading.
fn convert(
    format: Format,
    name: &str,
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
    neighbours: &dyn Neighbours,
    import: &mut Import,
) -> Result<Writer, ImportFinding> {
    let Import { original: text, findings, symbols, .. } = import;
    if bytes.len() > limits.file_bytes {
        let what = "this file has too many bytes";
        return Err(ImportFinding::limit(Origin::START, what, limits.file_bytes, "file-bytes"));
    }
    if !format.is_workbook() {
        *text = decode(bytes, findings)?;
    }
    match format {
        Format::Dmn => {
            let model = dmn::read(text, options, limits, neighbours, findings, symbols)?;
            lower::lower(model, limits, findings)
        }
        Format::Tfortran => Ok(crate::tfortran::draft(text, limits, findings)),
        _ => sheet::read(format, name, bytes, options, limits, neighbours, import),
    }
}

fn decode(bytes: &[u8], findings: &mut Vec<ImportFinding>) -> Result<String, ImportFinding> {
    let declared = xml::declared_encoding(bytes);
    let decoded = text::decode_declared(bytes, declared).map_err(|error| {
        let finding = ImportFinding::error(Origin::START, error.to_string());
        let is_workbook = error == TextError::Binary && bytes.starts_with(b"PK");
        if is_workbook {
            finding.with_help("if it is a workbook, name it `.xlsx`")
        } else {
            finding
        }
    })?;
    let foreign = decoded.text.char_indices().find(|(_, c)| !c.is_ascii());
    if let Some((at, c)) = foreign.filter(|_| decoded.encoding.is_legacy() && declared.is_none()) {
        let message = format!("the file is not UTF-8, and is read as {}", decoded.encoding.name());
        let help = format!("if `{c}` is not what you wrote, save the file as UTF-8");
        findings.push(
            ImportFinding::note(Origin::Text(at..at + c.len_utf8()), message).with_help(help),
        );
    }
    Ok(decoded.text)
}

/// A file's name without its folder and extension.
fn stem(path: &str) -> &str {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}
