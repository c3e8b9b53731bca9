//! FEEL text as the model's expressions and tests, by way of `tl_feel`'s tree.

use std::ops::Range;

use tl_feel::syntax::{self, Arguments, ExprKind, Scope, SyntaxError, UnaryTests};
use tl_program::ir::Comparison::{self, *};
use tl_program::{Code, Limits, Type, Value};

use super::literals::{calendar_constant, number, respelled, spelled_constant};
use super::{Argument, Expr, Names, Opaque, Operator, Reads, Test, Unsupported, replaced};
use crate::naming::tidy_name;

/// Why a text cannot be read, and the bytes of it that are to blame.
pub(in crate::import) type Misread = (Unsupported, Range<usize>);

pub(in crate::import) struct Parser<'text> {
    pub text: &'text str,
    names: &'text Names,
    /// Another word for `?`.
    subject: Option<&'text str>,
    ignores_case: bool,
    most_height: usize,
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, names: &'text Names, limits: &Limits) -> Self {
        Self { text, names, subject: None, ignores_case: false, most_height: limits.tree_depth() }
    }

    /// Takes `weight` for a declared `Weight`, as a spreadsheet does and FEEL does not.
    pub fn ignoring_case(self, ignores_case: bool) -> Self {
        Self { ignores_case, ..self }
    }

    pub fn with_subject(self, subject: &'text str) -> Self {
        Self { subject: Some(subject), ..self }
    }

    /// The whole text as an expression. An empty one is `null`.
    pub fn expression(self) -> Result<Expr, Unsupported> {
        self.placed_expression().map_err(|(why, _)| why)
    }

    /// The whole text as a condition cell.
    pub fn tests(self) -> Result<Vec<Test>, Unsupported> {
        self.placed_tests().map_err(|(why, _)| why)
    }

    /// A text that was put together from printed expressions and `tl_feel`'s forms for models.
    pub fn program(self) -> Result<Expr, Unsupported> {
        let tree = self.parse(syntax::parse_program).map_err(|(why, _)| why)?;
        Ok(self.expr(&tree))
    }

    pub fn placed_expression(self) -> Result<Expr, Misread> {
        if self.text.trim().is_empty() {
            return Ok(Expr::NULL);
        }
        let tree = self.parse(syntax::parse_expression)?;
        self.admit(&tree)?;
        Ok(self.expr(&tree))
    }

    pub fn placed_tests(self) -> Result<Vec<Test>, Misread> {
        if matches!(self.text.trim(), "" | "-" | "–" | "—") {
            return Ok(Vec::new());
        }
        let cell = self.parse(syntax::parse_unary_tests)?;
        let mut tests = Vec::new();
        for tree in cell.tests() {
            self.admit(tree)?;
            tests.extend(self.test(tree, true));
        }
        Ok(if matches!(cell, UnaryTests::Negated(_)) { vec![Test::Not(tests)] } else { tests })
    }

    fn parse<T>(&self, parse: fn(&str, &Scope) -> Result<T, SyntaxError>) -> Result<T, Misread> {
        let scope = &self.names.scope;
        let parsed = parse(self.text, scope).or_else(|error| match error.too_deep {
            true => Err(error),
            false => parse(&respelled(self.text), scope).map_err(|_| error),
        });
        parsed.map_err(|SyntaxError { span, message, too_deep }| match too_deep {
            true => self.too_deep(),
            false => (Unsupported { code: Code::NotImported, why: message }, span.range()),
        })
    }

    fn too_deep(&self) -> Misread {
        let why = "it is nested too deeply".into();
        (Unsupported { code: Code::LimitExceeded, why }, 0..self.text.len())
    }

    fn admit(&self, tree: &syntax::Expr) -> Result<(), Misread> {
        if tree.height() > self.most_height {
            return Err(self.too_deep());
        }
        if self.text.contains("external") && Reads::of(tree).is_external {
            let why = "it defines a function outside FEEL".into();
            return Err((Unsupported { code: Code::NotImported, why }, 0..self.text.len()));
        }
        Ok(())
    }

    /// One test, or the several that a list of ranges holds. Only `in_cell` is there a `?`.
    fn test(&self, tree: &syntax::Expr, in_cell: bool) -> Vec<Test> {
        let is_test = |item: &syntax::Expr| {
            matches!(item.kind, ExprKind::Range { .. } | ExprKind::UnaryComparison(..))
        };
        vec![match &tree.kind {
            ExprKind::Range { start, start_included, end, end_included } => {
                Test::range((self.expr(start), *start_included), (self.expr(end), *end_included))
            }
            ExprKind::UnaryComparison(how, operand) => {
                match (comparison(*how), self.expr(operand)) {
                    // Without its sign, a list would stand for its items.
                    (Equal, value) if value.constant().is_none() && in_cell => {
                        Test::Holds(Expr::binary(Operator::Compare(Equal), Expr::Subject, value))
                    }
                    (Equal, value) if value.constant().is_none() => Test::equal(self.opaque(tree)),
                    (how, value) => Test::Compare(how, value),
                }
            }
            ExprKind::List(items) if items.iter().any(is_test) => {
                return items.iter().flat_map(|item| self.test(item, in_cell)).collect();
            }
            _ if in_cell && self.reads_subject(tree) => about_subject(&self.expr(tree)),
            _ => Test::equal(self.expr(tree)),
        }]
    }

    fn reads_subject(&self, tree: &syntax::Expr) -> bool {
        let is_named = |name: &str| {
            self.text.contains(name) && tree.free_names().iter().any(|free| free.text == name)
        };
        tree.reads_input() || self.subject.is_some_and(is_named)
    }

    fn expr(&self, tree: &syntax::Expr) -> Expr {
        self.node(tree).unwrap_or_else(|| self.opaque(tree))
    }

    fn node(&self, tree: &syntax::Expr) -> Option<Expr> {
        let binary =
            |operator, left, right| Expr::binary(operator, self.expr(left), self.expr(right));
        Some(match &tree.kind {
            ExprKind::Null => Expr::NULL,
            ExprKind::Boolean(value) => Expr::Constant(Value::Bool(*value)),
            ExprKind::Number(digits) => Expr::number(number(digits)?),
            ExprKind::String(text) => Expr::text(text),
            ExprKind::Temporal(text) => [Type::Date, Type::Time, Type::DateTime]
                .iter()
                .find_map(|ty| calendar_constant(ty, text))
                .or_else(|| {
                    let is_duration = text.trim_start_matches('-').starts_with('P');
                    is_duration.then(|| Expr::call("duration", [Expr::text(text)]))
                })?,
            ExprKind::Input => Expr::Subject,
            ExprKind::Path(value, field)
                if matches!(value.kind, ExprKind::Call { .. } | ExprKind::Input) =>
            {
                Expr::Field(self.expr(value).into(), field.text.clone())
            }
            ExprKind::Name(_) | ExprKind::Path(..) => match &path(tree)?[..] {
                [name] if self.subject == Some(name) => Expr::Subject,
                [root, ..] if self.subject == Some(root) => return None,
                [name] => Expr::name(self.declared(name).unwrap_or(name)),
                path => Expr::Path(path.to_vec()),
            },
            ExprKind::Negate(operand) => match self.expr(operand) {
                Expr::Constant(Value::Int(number)) => Expr::Constant(Value::Int(-number)),
                Expr::Constant(Value::Decimal(number)) if !number.is_zero() => {
                    Expr::Constant(Value::Decimal(-number))
                }
                operand => Expr::Negate(operand.into()),
            },
            ExprKind::Arithmetic(how, left, right) => binary(operator(*how), left, right),
            ExprKind::And(left, right) => binary(Operator::And, left, right),
            ExprKind::Or(left, right) => binary(Operator::Or, left, right),
            ExprKind::Compare(how, left, right) => {
                binary(Operator::Compare(comparison(*how)), left, right)
            }
            ExprKind::Between { value, low, high } => {
                let bounds = [low, high].map(|bound| self.expr(bound));
                // A range takes a `null` end for an open one, and `between` does not.
                if bounds.contains(&Expr::NULL) {
                    return None;
                }
                let [low, high] = bounds;
                Expr::Passes(self.expr(value).into(), vec![Test::range((low, true), (high, true))])
            }
            ExprKind::In { value, tests } => {
                let tests = tests.iter().flat_map(|test| self.test(test, false));
                Expr::Passes(self.expr(value).into(), tests.collect())
            }
            ExprKind::If { condition, then, otherwise } => {
                Expr::If(Box::new([condition, then, otherwise].map(|part| self.expr(part))))
            }
            ExprKind::List(items) => Expr::List(items.iter().map(|item| self.expr(item)).collect()),
            ExprKind::Call { callee, arguments } => {
                let argument = |name, value| Argument { name, value: self.expr(value) };
                let name = path(callee)?.join(".");
                let arguments = match arguments {
                    Arguments::Positional(values) => {
                        values.iter().map(|value| argument(None, value)).collect()
                    }
                    Arguments::Named(pairs) => (pairs.iter())
                        .map(|(name, value)| argument(Some(tidy_name(&name.text)), value))
                        .collect(),
                };
                let call = Expr::Call(name, arguments);
                spelled_constant(&call).unwrap_or(call)
            }
            _ => return None,
        })
    }

    fn declared(&self, name: &str) -> Option<&'text str> {
        self.ignores_case.then(|| self.names.in_any_case(name)).flatten()
    }

    fn opaque(&self, tree: &syntax::Expr) -> Expr {
        let (mut text, mut reads) = (tree.to_string(), Reads::of(tree).names);
        let respelling = |name: &str| match self.declared(name) {
            _ if self.subject == Some(name) => Some("?".to_owned()),
            declared => declared.filter(|it| *it != name).map(|it| syntax::quote_name(it).into()),
        };
        let parse = |text: &str| syntax::parse_program(text, &Scope::default()).ok();
        if reads.iter().any(|read| respelling(&read.path[0]).is_some())
            && let Some(printed) = parse(&text)
        {
            let values = Reads::of(&printed).names.into_iter().filter(|read| !read.is_called);
            let edits = values
                .filter_map(|read| Some((read.start..read.ends[0], respelling(&read.path[0])?)));
            text = replaced(&text, edits.collect());
            reads = parse(&text).map_or(reads, |tree| Reads::of(&tree).names);
        }
        let is_condition = matches!(
            tree.kind,
            ExprKind::Quantified { .. } | ExprKind::InstanceOf { .. } | ExprKind::Between { .. }
        );
        Expr::Feel(
            Opaque { text, reads, ty: if is_condition { Type::Bool } else { Type::Any } }.into(),
        )
    }
}

/// A name and the fields taken from it.
fn path(mut tree: &syntax::Expr) -> Option<Vec<String>> {
    let mut path = Vec::new();
    while let ExprKind::Path(value, field) = &tree.kind {
        path.push(field.text.clone());
        tree = value;
    }
    let ExprKind::Name(name) = &tree.kind else { return None };
    path.push(name.clone());
    path.reverse();
    Some(path)
}

fn comparison(how: syntax::Comparison) -> Comparison {
    match how {
        syntax::Comparison::Equal => Equal,
        syntax::Comparison::NotEqual => NotEqual,
        syntax::Comparison::Less => Less,
        syntax::Comparison::LessOrEqual => LessOrEqual,
        syntax::Comparison::Greater => Greater,
        syntax::Comparison::GreaterOrEqual => GreaterOrEqual,
    }
}

fn operator(how: syntax::Operator) -> Operator {
    match how {
        syntax::Operator::Add => Operator::Add,
        syntax::Operator::Subtract => Operator::Subtract,
        syntax::Operator::Multiply => Operator::Multiply,
        syntax::Operator::Divide => Operator::Divide,
        syntax::Operator::Power => Operator::Power,
    }
}

/// A condition about `?`, as a plain test where it is one.
fn about_subject(condition: &Expr) -> Test {
    let plain = match condition {
        Expr::Binary(operator, operands) => match (operator, &**operands) {
            (Operator::Compare(comparison), [Expr::Subject, operand @ Expr::Constant(_)]) => {
                Some(Test::Compare(*comparison, operand.clone()))
            }
            (Operator::And, [left, right]) => {
                Test::between(&about_subject(left), &about_subject(right))
            }
            _ => None,
        },
        _ => None,
    };
    plain.unwrap_or_else(|| Test::Holds(condition.clone()))
}
