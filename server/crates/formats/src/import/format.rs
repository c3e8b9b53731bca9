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
    /// The policy that the table at this offset of the text had in the original.
    pub(crate) fn policy_at(&self, offset: usize) -> Option<HitPolicy> {
        self.policies.iter().find(|(table, _)| table.contains(&offset)).map(|(_, hit)| *hit)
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
    /// Every rule that holds. DMN's COLLECT promises no order, and TL keeps that of the rules.
    All,
    RuleOrder,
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
            Self::RuleOrder => "rule-order",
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

    /// Whether the result is a list, with an item for each rule that holds.
    pub(crate) fn is_list(self) -> bool {
        matches!(self, Self::All | Self::RuleOrder | Self::OutputOrder)
    }

    /// DMN's attributes `hitPolicy` and `aggregation`.
    pub(crate) fn dmn_words(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Unique => ("UNIQUE", None),
            Self::First => ("FIRST", None),
            Self::Any => ("ANY", None),
            Self::Priority => ("PRIORITY", None),
            Self::All => ("COLLECT", None),
            Self::RuleOrder => ("RULE ORDER", None),
            Self::OutputOrder => ("OUTPUT ORDER", None),
            Self::Sum => ("COLLECT", Some("SUM")),
            Self::Min => ("COLLECT", Some("MIN")),
            Self::Max => ("COLLECT", Some("MAX")),
            Self::Count => ("COLLECT", Some("COUNT")),
        }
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
            "c" | "all" | "collect" => Self::All,
            "r" | "ruleorder" => Self::RuleOrder,
            "o" | "outputorder" => Self::OutputOrder,
            "c+" | "sum" | "collectsum" => Self::Sum,
            "c<" | "min" | "collectmin" => Self::Min,
            "c>" | "max" | "collectmax" => Self::Max,
            "c#" | "count" | "collectcount" => Self::Count,
            _ => {
                return Err(format!(
                    "`{text}` is no hit policy; use unique, first, any, all, priority, \
                     rule-order, output-order, sum, min, max or count"
                ));
            }
        })
    }
}
