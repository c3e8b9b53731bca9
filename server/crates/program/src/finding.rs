//! Findings, with their codes and severities.

use std::fmt;

use tl_syntax::quote_name;

use crate::{Location, Value};

/// Something that TL has to say about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    /// The main place. Its message may be empty.
    pub place: Mark,
    /// The other places concerned: the other rule, or the definitions that an error came through.
    pub related: Vec<Mark>,
    /// The likely fix.
    pub help: Option<String>,
    /// What the help offers to write for the name at the main place, best first.
    pub suggestions: Vec<String>,
    /// Present on every finding about a table's rules.
    pub detail: Option<Box<Detail>>,
}

/// The likely fix, in words and for an editor to make.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Help {
    pub text: String,
    pub suggestions: Vec<String>,
}

impl Help {
    pub(crate) fn did_you_mean(name: &str) -> Self {
        let is_literal = matches!(name, "true" | "false" | "null")
            || name.bytes().all(|byte| byte.is_ascii_digit());
        let spelled = if is_literal { name.into() } else { quote_name(name) };
        Self { text: format!("did you mean `{name}`?"), suggestions: vec![spelled.into_owned()] }
    }
}

impl<T: Into<String>> From<T> for Help {
    fn from(text: T) -> Self {
        Self { text: text.into(), suggestions: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    pub table: String,
    /// The label, or `head` where the first condition has none.
    pub entry: Option<String>,
    pub rules: Vec<String>,
    /// Whether the conditions, evaluated on the witness, really gave this outcome.
    pub certain: Option<bool>,
    /// Every input in order, then any other variable that the conditions read.
    pub witness: Option<Vec<(String, Value)>>,
    /// An expression that fails this way when run, such as `Ticket(65)`.
    pub replay: Option<String>,
    /// For a gap, the rule that would fill it: one cell for each condition of the grid.
    pub missing_cells: Option<Vec<String>>,
    /// For a failure, the condition of a `require` that would rule it out.
    pub requirement: Option<String>,
    /// For a dead rule, whether earlier rules take its inputs.
    pub is_shadowed: bool,
    /// For a simplification, the rules before and after, else rules included.
    pub rule_counts: Option<(usize, usize)>,
}

impl Finding {
    pub fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            place: Mark { location, message: String::new() },
            related: Vec::new(),
            help: None,
            suggestions: Vec::new(),
            detail: None,
        }
    }

    pub fn with_help(mut self, help: impl Into<Help>) -> Self {
        let Help { text, suggestions } = help.into();
        (self.help, self.suggestions) = (Some(text), suggestions);
        self
    }

    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Self {
        self.related.push(Mark { location, message: message.into() });
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Hint,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hint => "hint",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// The severity where no setting and no circumstance changes it.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    AmbiguousRules "ambiguous-rules" Warning,
    MissingRule "missing-rule" Warning,
    DeadRule "dead-rule" Warning,
    UnreachableAction "unreachable-action" Warning,
    EndlessLoop "endless-loop" Warning,
    UnclearPrecedence "unclear-precedence" Warning,
    Simplifiable "simplifiable" Hint,
    UnusedLabel "unused-label" Hint,
    UnusedCondition "unused-condition" Hint,
    AnalysisIncomplete "analysis-incomplete" Warning,
    DivisionByZero "division-by-zero" Warning,
    OutOfDomain "out-of-domain" Warning,
    BadInput "bad-input" Warning,
    IndexOutOfRange "index-out-of-range" Warning,
    PropertyFails "property-fails" Warning,
    PropertyUndecided "property-undecided" Hint,
    UnassignedOutput "unassigned-output" Hint,
    ImpossibleValue "impossible-value" Warning,
    TruncatedDivision "truncated-division" Warning,
    MisleadingExpression "misleading-expression" Warning,
    MisleadingIndentation "misleading-indentation" Hint,
    OverwrittenOutput "overwritten-output" Hint,
    SwappedArguments "swapped-arguments" Hint,
    DuplicateRule "duplicate-rule" Hint,
    UnusedInput "unused-input" Hint,
    UnusedValue "unused-value" Hint,
    BadSetting "bad-setting" Warning,
    UnfinishedCell "unfinished-cell" Warning,
    SyntaxError "syntax-error" Error,
    MalformedGrid "malformed-grid" Error,
    UndefinedName "undefined-name" Error,
    UndefinedLabel "undefined-label" Error,
    DuplicateName "duplicate-name" Error,
    TypeMismatch "type-mismatch" Error,
    AmbiguousActionEntry "ambiguous-action-entry" Error,
    ImpureCondition "impure-condition" Error,
    AmbiguousPhrase "ambiguous-phrase" Error,
    WrongClass "wrong-class" Error,
    LimitExceeded "limit-exceeded" Error,
    BadUse "bad-use" Error,
    TestFailed "test-failed" Error,
    ImportNote "import-note" Hint,
    NotImported "not-imported" Warning,
    ImportError "import-error" Error,
    MissingRequirement "missing-requirement" Warning,
    UnusedRequirement "unused-requirement" Hint,
    UnquotedConstant "unquoted-constant" Warning,
    MisleadingFormat "misleading-format" Warning,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
