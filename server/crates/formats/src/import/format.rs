use std::str::FromStr;

/// A kind of file that is read by turning it into TL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Dmn,
    Csv,
    Tsv,
    Markdown,
    /// Any workbook. Its bytes tell which kind it is.
    Xlsx,
    /// Another tool's rules, which are only named.
    Json,
    /// FORTRAN with tables. Its TL is a draft, good for checking only.
    Tfortran,
}

impl Format {
    /// The format that a file's name or path announces; `None` for TL, and for anything unknown.
    pub fn of(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        Some(match extension.to_ascii_lowercase().as_str() {
            "dmn" | "xml" => Self::Dmn,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "md" | "markdown" => Self::Markdown,
            "xlsx" | "xlsm" | "xls" | "xlsb" | "ods" => Self::Xlsx,
            "json" => Self::Json,
            "tf" => Self::Tfortran,
            _ => return None,
        })
    }

    /// Whether the file is no text, so that its findings name cells.
    pub fn is_workbook(self) -> bool {
        self == Self::Xlsx
    }

    /// Whether a file of this format can hold a table that TL reads.
    pub fn is_readable(self) -> bool {
        self != Self::Json
    }
}

impl super::Import {
    /// Whether the table at this offset of the text had the policy PRIORITY.
    pub(crate) fn is_ranked(&self, offset: usize) -> bool {
        self.ranked.iter().any(|table| table.contains(&offset))
    }
}

/// DMN's hit policies, which include TL's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HitPolicy {
    #[default]
    Unique,
    First,
    Any,
    Priority,
    /// Every rule that holds, in the rules' order: DMN's COLLECT and RULE ORDER.
    All,
    OutputOrder,
    Sum,
    Min,
    Max,
    Count,
}

impl HitPolicy {
    /// The word that `--hit` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::First => "first",
            Self::Any => "any",
            Self::Priority => "priority",
            Self::All => "all",
            Self::OutputOrder => "output-order",
            Self::Sum => "sum",
            Self::Min => "min",
            Self::Max => "max",
            Self::Count => "count",
        }
    }

    /// Whether one rule gives the result.
    pub(crate) fn is_single(self) -> bool {
        matches!(self, Self::Unique | Self::First | Self::Any | Self::Priority)
    }

    /// What follows the signature of a table with this policy.
    pub(super) fn clause(self) -> &'static str {
        match self {
            Self::Unique => "",
            Self::First | Self::Priority => " hit first",
            Self::Any => " hit any",
            _ => " hit all",
        }
    }
}

/// Reads TL's word, DMN's word or DMN's letter, in any letter case.
impl FromStr for HitPolicy {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let word = text.to_lowercase().replace([' ', '-', '_'], "");
        Ok(match word.strip_prefix("hit").unwrap_or(&word) {
            "u" | "unique" => Self::Unique,
            "f" | "first" => Self::First,
            "a" | "any" => Self::Any,
            "p" | "priority" => Self::Priority,
            "c" | "r" | "all" | "collect" | "ruleorder" => Self::All,
            "o" | "outputorder" => Self::OutputOrder,
            "c+" | "sum" | "collectsum" => Self::Sum,
            "c<" | "min" | "collectmin" => Self::Min,
            "c>" | "max" | "collectmax" => Self::Max,
            "c#" | "count" | "collectcount" => Self::Count,
            _ => {
                return Err(format!(
                    "`{text}` is no hit policy; use unique, first, any, all, priority, \
                     output-order, sum, min, max or count"
                ));
            }
        })
    }
}
