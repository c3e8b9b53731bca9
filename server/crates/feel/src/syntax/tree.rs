//! The syntax tree. Every expression and name keeps its place in the text.

pub use crate::stack::with_room;

/// A range of bytes in the parsed text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }
}

/// A name, spelled as the scope spells it, or else with single spaces and without backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A tree may be thousands of levels high, so code that recurses on one calls [`with_room`].
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Without the parentheses around the whole expression, if it has any.
    pub span: Span,
    height: usize,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        let mut expr = Self { kind, span, height: 0 };
        expr.height = 1 + expr.children().iter().map(|child| child.height).max().unwrap_or(0);
        expr
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, ExprKind::Function { .. })
    }

    /// The number of expressions on the longest path from this one to a leaf.
    pub fn height(&self) -> usize {
        self.height
    }
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        Self { kind: with_room(|| self.kind.clone()), ..*self }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && with_room(|| self.kind == other.kind)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Null,
    Boolean(bool),
    /// As written, such as `.5` or `1.2e3`. A sign is a [`ExprKind::Negate`] around it.
    Number(String),
    String(String),
    /// The string of `@"2024-01-31"`.
    Temporal(String),
    Name(String),
    /// `?`, the value that a unary test is applied to.
    Input,
    Negate(Box<Expr>),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Between {
        value: Box<Expr>,
        low: Box<Expr>,
        high: Box<Expr>,
    },
    In {
        value: Box<Expr>,
        tests: Vec<Expr>,
    },
    InstanceOf {
        value: Box<Expr>,
        ty: Type,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    For {
        iterations: Vec<Iteration>,
        body: Box<Expr>,
    },
    Quantified {
        quantifier: Quantifier,
        iterations: Vec<Iteration>,
        condition: Box<Expr>,
    },
    List(Vec<Expr>),
    Context(Vec<Entry>),
    Range {
        start: Box<Expr>,
        start_included: bool,
        end: Box<Expr>,
        end_included: bool,
    },
    /// `< 5`.
    UnaryComparison(Comparison, Box<Expr>),
    Path(Box<Expr>, Name),
    /// `list[condition]` or `list[index]`.
    Filter(Box<Expr>, Box<Expr>),
    Call {
        callee: Box<Expr>,
        arguments: Arguments,
    },
    Function {
        parameters: Vec<Parameter>,
        external: bool,
        body: Box<Expr>,
    },
    /// A run of `$let`, `$type` and `$camunda`, and the expression that sees them.
    Let {
        declarations: Vec<Declaration>,
        body: Box<Expr>,
    },
    /// `$conform(value, type)`; or `$input(value, type)`, which also reads strings as temporals.
    Conform {
        value: Box<Expr>,
        ty: Type,
        input: bool,
    },
    /// `$matches(value, tests)`: whether a decision table's input entry matches.
    Matches {
        value: Box<Expr>,
        tests: UnaryTests,
    },
    /// `$table("POLICY", [[condition, output], …], default, priorities)`.
    Table {
        policy: HitPolicy,
        rules: Vec<(Expr, Expr)>,
        default: Box<Expr>,
        priorities: Box<Expr>,
    },
    /// `$unsupported("why")`: a part of the model that cannot be run. Reaching it is an error.
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "**",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Some,
    Every,
}

/// `name in domain`, or `name in domain..end`.
#[derive(Clone, Debug, PartialEq)]
pub struct Iteration {
    pub name: Name,
    pub domain: Expr,
    pub end: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub key: Name,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Arguments {
    Positional(Vec<Expr>),
    Named(Vec<(Name, Expr)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Name,
    pub ty: Option<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Value(Name, Expr),
    Type(Name, Type),
    /// Camunda's meaning holds wherever it differs from the standard's.
    Camunda,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// One of FEEL's, such as `date and time` or `Any`, or an item definition.
    Named(Name),
    List(Box<Type>),
    Range(Box<Type>),
    Context(Vec<(Name, Type)>),
    Function(Vec<Type>, Box<Type>),
    /// `type $where(tests)`: a type with allowed values.
    Constrained(Box<Type>, UnaryTests),
}

/// The text of a decision table's input entry.
#[derive(Clone, Debug, PartialEq)]
pub enum UnaryTests {
    /// `-`, or nothing.
    Any,
    Positive(Vec<Expr>),
    /// `not(…)`.
    Negated(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HitPolicy {
    Unique,
    First,
    Priority,
    Any,
    Collect,
    Sum,
    Min,
    Max,
    Count,
    RuleOrder,
    OutputOrder,
}

impl HitPolicy {
    pub const ALL: [Self; 11] = [
        Self::Unique,
        Self::First,
        Self::Priority,
        Self::Any,
        Self::Collect,
        Self::Sum,
        Self::Min,
        Self::Max,
        Self::Count,
        Self::RuleOrder,
        Self::OutputOrder,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unique => "UNIQUE",
            Self::First => "FIRST",
            Self::Priority => "PRIORITY",
            Self::Any => "ANY",
            Self::Collect => "COLLECT",
            Self::Sum => "SUM",
            Self::Min => "MIN",
            Self::Max => "MAX",
            Self::Count => "COUNT",
            Self::RuleOrder => "RULE ORDER",
            Self::OutputOrder => "OUTPUT ORDER",
        }
    }
}
