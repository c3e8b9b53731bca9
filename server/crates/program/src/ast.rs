//! An item's tokens, grouped by precedence and by phrases. Names are not resolved yet.

use std::sync::Arc;

use tl_syntax::{Span, Symbol};

use crate::{
    ErrorCode, Finding, ItemId, Value,
    ir::{HitPolicy, IterationKind, TextTest},
};

/// One item, parsed among the phrases that it sees.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub(crate) header: Header,
    pub(crate) body: Body,
    /// The body of each of the item's definitions.
    pub(crate) definitions: Vec<Body>,
    pub(crate) findings: Vec<Finding>,
}

#[derive(Debug, Default)]
pub(crate) enum Header {
    #[default]
    None,
    Type(TypeExpr),
    Table {
        inputs: Vec<Typed>,
        outputs: Vec<Typed>,
        hit: HitPolicy,
    },
    Procedure(Vec<Name>),
    /// Of a formula, an `eval` or a `test`.
    Expression(Expr),
    /// `test X fails with code`
    Failure(Expr, ErrorCode),
    /// `test Name with "file"`
    Examples(Name, Expr),
    Constant(Option<TypeExpr>, Expr),
    Property(Vec<Typed>, Expr),
}

/// The statements of a routine or a definition, and what they declare at any depth.
#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) statements: Vec<Stmt>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) labels: Vec<Name>,
}

/// A `λ`, `ξ` or `μ`, by its index among its item's definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DefinitionId {
    pub(crate) item: ItemId,
    pub(crate) index: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: Arc<str>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Typed {
    pub(crate) names: Vec<Name>,
    pub(crate) ty: TypeExpr,
}

#[derive(Debug)]
pub(crate) struct TypeExpr {
    pub(crate) kind: TypeKind,
    pub(crate) domain: Option<Expr>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Named(Name),
    Group(Box<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Record(Vec<Typed>),
    Set(Box<TypeExpr>),
    Optional(Box<TypeExpr>),
    Broken,
}

/// An expression, a test or a class: the three share one syntax.
#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
    pub(crate) depth: usize,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Name(Arc<str>),
    Literal(Value),
    /// A symbol alone: `∞`, or an operator in a class.
    Mark(Symbol),
    Group(Box<Expr>),
    Tuple(Vec<Expr>),
    Set(Vec<Expr>),
    /// The tests of a cell, apart by commas.
    AnyOf(Vec<Expr>),
    /// The bounds, and whether each is included.
    Range(Box<[Expr; 2]>, [bool; 2]),
    /// An array's `low:high`; also the `name: value` of a field or an argument.
    Bounds(Box<[Expr; 2]>),
    /// A comparison without its left side: `< 70`.
    Test(Symbol, Box<Expr>),
    /// `starts with "A"`. With a left side, it is the right side of an `in`.
    TextTest(TextTest, Box<Expr>),
    Coalesce(Box<[Expr; 2]>),
    Iterate(Box<Iteration>),
    Unary(Unary, Box<Expr>),
    Binary(Symbol, Box<[Expr; 2]>),
    /// `f(a, b)`: a call, a component or an array's element.
    Apply(Box<Expr>, Vec<Expr>),
    /// `X[i]`, or a class operator such as `OR[a, b]`.
    Index(Box<Expr>, Vec<Expr>),
    Part(Box<Expr>, Name),
    /// `Table@label`
    At(Box<Expr>, Name),
    Phrase(Box<PhraseUse>),
    /// `(S1; S2; value)`; without a value, a statement phrase that an `eval` runs.
    Block(Vec<Stmt>, Option<Box<Expr>>),
    /// An argument that is no expression, which only a class can look at: `red green`.
    Symbols,
    /// Words in a draft table that are no expression.
    Words(Arc<str>),
    Broken,
}

#[derive(Debug)]
pub(crate) struct Iteration {
    pub(crate) kind: IterationKind,
    pub(crate) variable: Name,
    pub(crate) set: Expr,
    pub(crate) filter: Option<Expr>,
    pub(crate) body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Negate,
    Card,
    Tail,
}

#[derive(Debug)]
pub(crate) struct PhraseUse {
    /// Phrases with the same head. The classes of the arguments choose among them.
    pub(crate) candidates: Vec<DefinitionId>,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) words: Vec<Span>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Argument {
    Value(Expr),
    List(Vec<Expr>, Span),
    Statements(Vec<Stmt>, Span),
}

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    Assign(Edit, Box<[Expr; 2]>),
    Compound(Vec<Stmt>),
    /// An arm without a condition always holds.
    Conditional(Vec<(Option<Expr>, Vec<Stmt>)>),
    /// The variable and its two bounds.
    Count(Box<[Expr; 3]>, Vec<Stmt>),
    /// The variable and the set.
    Each(Box<[Expr; 2]>, Vec<Stmt>),
    Label(Name),
    Goto(Expr),
    /// An index into the body's declarations.
    Declare(usize),
    Evaluate(Expr),
    Phrase(Box<PhraseUse>),
    Grid(Box<Grid>),
    Return,
    Stop,
    Require(Expr),
    Expect(Expr),
    Unfinished,
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Replace,
    InsertAfter,
    InsertBefore,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) declarer: Declarer,
    pub(crate) variables: Vec<Declarator>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Declarer {
    /// `var a: TYPE = VALUE`
    Type(TypeExpr, Option<Expr>),
    /// `stacker point S(10)`: the words, and the arguments before the variables.
    Form(DefinitionId, Vec<Span>, Vec<Expr>),
    /// `decimal X`, and the canonical `CLASS[variables]`, whose variables are a class too.
    Class { class: Expr, is_canonical: bool },
    /// `array T A(L)`
    Array(Expr),
}

#[derive(Debug)]
pub(crate) struct Declarator {
    pub(crate) variable: Expr,
    /// What follows it: a form's later arguments, or an array's bounds.
    pub(crate) arguments: Vec<Expr>,
}

#[derive(Debug)]
pub(crate) struct Grid {
    /// Among the item's grids.
    pub(crate) index: usize,
    pub(crate) rules: Vec<Rule>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) actions: Vec<Action>,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) is_else: bool,
}

#[derive(Debug)]
pub(crate) struct Stub {
    pub(crate) label: Option<Name>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Condition {
    pub(crate) stub: Stub,
    /// The stub, if it is a whole expression.
    pub(crate) subject: Option<Expr>,
    /// Constant cells that are written alike share one.
    pub(crate) tests: Vec<Expr>,
    pub(crate) cells: Vec<(Cell, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Blank,
    Dash,
    /// The `X` of an else rule.
    Serves,
    /// A test of the subject, among the row's tests.
    Test(u32),
    /// Stub and cell as one expression, among the row's tests.
    Whole(u32),
    Broken,
}

#[derive(Debug)]
pub(crate) struct Action {
    pub(crate) stub: Stub,
    pub(crate) cells: Vec<(Option<Vec<Stmt>>, Span)>,
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, span: Span) -> Self {
        let mut depth = 0;
        kind.for_each_operand(&mut |operand| depth = depth.max(operand.depth));
        Self { kind, span, depth: depth + 1 }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The two sides of `name: value`.
    pub(crate) fn as_named(&self) -> Option<(Name, &Self)> {
        let ExprKind::Bounds(sides) = &self.kind else { return None };
        Some((Name { text: sides[0].name()?.into(), span: sides[0].span }, &sides[1]))
    }
}

impl From<Name> for Expr {
    fn from(name: Name) -> Self {
        Self::new(ExprKind::Name(name.text), name.span)
    }
}

impl ExprKind {
    /// Visits the expressions directly below, but none inside a statement.
    pub(crate) fn for_each_operand<'ast>(&'ast self, visit: &mut impl FnMut(&'ast Expr)) {
        use ExprKind::*;
        match self {
            Iterate(each) => {
                [&each.set].into_iter().chain(&each.filter).chain([&each.body]).for_each(visit)
            }
            Group(e)
            | Test(_, e)
            | TextTest(_, e)
            | Unary(_, e)
            | Part(e, _)
            | At(e, _)
            | Block(_, Some(e)) => {
                visit(e);
            }
            Tuple(list) | Set(list) | AnyOf(list) => list.iter().for_each(visit),
            Range(pair, _) | Bounds(pair) | Coalesce(pair) | Binary(_, pair) => {
                pair.iter().for_each(visit)
            }
            Apply(first, rest) | Index(first, rest) => {
                visit(first);
                rest.iter().for_each(visit);
            }
            Phrase(used) => used.arguments.iter().flat_map(Argument::values).for_each(visit),
            Name(_) | Literal(_) | Mark(_) | Block(_, None) | Symbols | Words(_) | Broken => {}
        }
    }
}

impl Argument {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Value(value) => value.span,
            Self::List(_, span) | Self::Statements(_, span) => *span,
        }
    }

    pub(crate) fn statements(&self) -> Option<&[Stmt]> {
        if let Self::Statements(statements, _) = self { Some(statements) } else { None }
    }

    pub(crate) fn values(&self) -> &[Expr] {
        match self {
            Self::Value(value) => std::slice::from_ref(value),
            Self::List(values, _) => values,
            Self::Statements(..) => &[],
        }
    }
}
