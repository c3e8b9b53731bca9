//! Changes to a table in its own file, which leave every other byte as it is.
//!
//! The imported TL cannot be edited and written back: PRIORITY reorders rules, and a cell may move
//! to a column of its own. So a [`TableEdit`] counts rules and columns as the original has them,
//! and each format carries it out in its own notation. In DMN,
//! `SetCell { rule: 1, column: 0, text: "< 5" }` puts `&lt; 5` into the first `inputEntry` of the
//! second `rule`; in CSV it replaces one field, with quotes if that field had them.

mod dmn;
mod field_syntax;
mod field_table;
mod sheet;
mod spelling;
mod value;

use std::fmt;
use std::sync::Arc;

pub use field_syntax::{FieldLine, FieldSyntax};
pub use field_table::FieldTable;
pub use spelling::Notation;
use tl_program::Limits;
use tl_syntax::format::Edit;
pub use value::CellValue;

use crate::import::{self, Format, HitPolicy, Import, ImportFinding, Options, Origin};
use crate::text;

/// A file of another format, and how it was read.
#[derive(Clone, Copy)]
pub struct Original<'a> {
    pub name: &'a str,
    pub format: Format,
    pub options: &'a Options,
    pub import: &'a Import,
}

/// A table as it stands in its file.
#[derive(Clone, Debug)]
pub struct SourceTable {
    pub name: String,
    /// In a text file, all of the table.
    pub origin: Origin,
    pub hit: HitPolicy,
    pub is_editable: bool,
    /// Whether the rules' names are written in the file.
    pub has_names: bool,
    pub has_decimal_comma: bool,
    /// The inputs, then the outputs, then the notes.
    pub columns: Vec<SourceColumn>,
    pub rules: Vec<SourceRule>,
}

impl SourceTable {
    pub fn count(&self, role: Role) -> usize {
        self.columns.iter().filter(|column| column.role == role).count()
    }
}

#[derive(Clone, Debug)]
pub struct SourceColumn {
    pub role: Role,
    pub heading: SourceCell,
    /// What a DMN file calls it, for people, if that is not its heading.
    pub caption: Option<String>,
    /// As the file declares it.
    pub type_name: Option<String>,
    /// The end of a band that an input holds, if its cells are plain values.
    pub band_end: Option<BandEnd>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Input,
    Output,
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BandEnd {
    From,
    To,
}

#[derive(Clone, Debug)]
pub struct SourceRule {
    pub name: String,
    pub origin: Origin,
    pub is_else: bool,
    /// One for each column.
    pub cells: Vec<SourceCell>,
}

#[derive(Clone, Debug)]
pub struct SourceCell {
    /// In the file's notation, without its escapes.
    pub text: Arc<str>,
    pub origin: Origin,
}

/// In a list of edits, every number is that of the table before any of them. `before` is the rule
/// or column that will follow, or their count for the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TableEdit {
    SetCell {
        rule: usize,
        column: usize,
        text: String,
    },
    SetHeading {
        column: usize,
        text: String,
    },
    SetRuleName {
        rule: usize,
        text: String,
    },
    /// With one cell for each column.
    AddRule {
        before: usize,
        cells: Vec<String>,
    },
    MoveRule {
        rule: usize,
        before: usize,
    },
    DeleteRule {
        rule: usize,
    },
    AddColumn {
        role: Role,
        before: usize,
        heading: String,
    },
    MoveColumn {
        column: usize,
        before: usize,
    },
    DeleteColumn {
        column: usize,
    },
    SetHitPolicy(HitPolicy),
    /// Silences the findings of this code in a rule, or in the whole table.
    Allow {
        code: &'static str,
        rule: Option<usize>,
    },
}

/// Why an edit cannot be made, in words for its author.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<&str> for Refusal {
    fn from(reason: &str) -> Self {
        Self(reason.to_owned())
    }
}

impl Original<'_> {
    /// In the file's order. A table with a cell that cannot be read is among them.
    pub fn tables(self) -> Vec<SourceTable> {
        match self.format {
            Format::Dmn => dmn::tables(&self.import.original, self.options),
            _ => self.import.sheet_tables.iter().map(sheet::table).collect(),
        }
    }

    /// The file's text after these edits of `table`, which is the one at `index`.
    pub fn edited(
        self,
        index: usize,
        table: &SourceTable,
        edits: &[TableEdit],
    ) -> Result<String, Refusal> {
        if !table.is_editable {
            return Err("this table can only be read here".into());
        }
        let roles: Vec<_> = table.columns.iter().map(|column| column.role).collect();
        check(edits, table.rules.len(), &roles)?;
        let sets_policy = edits.iter().any(|edit| matches!(edit, TableEdit::SetHitPolicy(_)));
        if sets_policy && self.options.hit.is_some() {
            return Err("the hit policy of this file is set by `hit` in tl.toml".into());
        }
        match self.format {
            Format::Dmn => dmn::edited(&self.import.original, index, edits),
            _ => sheet::edited(self, index, table, edits),
        }
    }

    /// The edit that one of the importer's findings suggests.
    pub fn replacement(self, finding: &ImportFinding) -> Option<Edit> {
        let (Origin::Text(range), Format::Dmn) = (&finding.origin, self.format) else {
            return None;
        };
        Some(Edit { range: range.clone(), text: dmn::escape(finding.replacement.as_ref()?) })
    }

    /// `text` in the encoding of `old_bytes`, which must be those that the file was read from.
    pub fn encode(self, text: &str, old_bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
        let refusal = |error: text::TextError| Refusal(error.to_string());
        let declared = import::xml::declared_encoding(old_bytes);
        let encoding = text::decode_declared(old_bytes, declared).map_err(refusal)?.encoding;
        if encoding.encode(&self.import.original).map_err(refusal)? != old_bytes {
            return Err(
                "it has changed meanwhile, or its encoding cannot be kept byte for byte".into()
            );
        }
        encoding.encode(text).map_err(refusal)
    }

    /// How the file would be read if it held `text`.
    pub fn import_again(self, text: &str, limits: &Limits) -> Import {
        // The mark says that this is UTF-8, whatever encoding the text declares.
        let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
        import::import(self.format, self.name, marked.as_bytes(), self.options, limits)
    }
}

/// Refuses edits that name what a table of this shape lacks, or that would leave no table.
pub fn check(edits: &[TableEdit], rule_count: usize, roles: &[Role]) -> Result<(), Refusal> {
    use TableEdit::*;
    let stays_among = |role: Role, before: usize| {
        let first = roles.partition_point(|&other| other < role);
        (first..=roles.partition_point(|&other| other <= role)).contains(&before)
    };
    for edit in edits {
        let is_known = match *edit {
            SetCell { rule, column, .. } => rule < rule_count && column < roles.len(),
            SetHeading { column, .. } | DeleteColumn { column } => column < roles.len(),
            AddRule { before, ref cells } => before <= rule_count && cells.len() == roles.len(),
            MoveRule { rule, before } => rule < rule_count && before <= rule_count,
            DeleteRule { rule } | SetRuleName { rule, .. } | Allow { rule: Some(rule), .. } => {
                rule < rule_count
            }
            MoveColumn { column, .. } => column < roles.len(),
            AddColumn { .. } | SetHitPolicy(_) | Allow { .. } => true,
        };
        if !is_known {
            return Err("the table has no such rule or column".into());
        }
        let (role, before) = match *edit {
            AddColumn { role, before, .. } => (role, before),
            MoveColumn { column, before } => (roles[column], before),
            DeleteColumn { column } => (roles[column], column),
            _ => continue,
        };
        if edits.len() > 1 {
            return Err("a column is added, moved or deleted in a step of its own".into());
        }
        if !stays_among(role, before) {
            return Err("inputs stay ahead of outputs, and notes come last".into());
        }
        let is_only = roles.iter().filter(|&&other| other == role).count() == 1;
        if matches!(edit, DeleteColumn { .. }) && is_only && role != Role::Note {
            return Err("a table needs an input and an output".into());
        }
    }
    let count = |is_kind: fn(&TableEdit) -> bool| edits.iter().filter(|it| is_kind(it)).count();
    let deleted = count(|edit| matches!(edit, DeleteRule { .. }));
    if deleted > 0 && deleted >= rule_count + count(|edit| matches!(edit, AddRule { .. })) {
        return Err("a table needs a rule".into());
    }
    Ok(())
}
