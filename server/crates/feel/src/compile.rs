//! Turns a syntax tree into code.

mod calls;
mod definitions;
mod recursion;
mod scopes;
mod types;

use crate::code::{Filter, Lambda, Loop, Loops, Node, Program, Table, Test, Tests, Type};
use crate::syntax::{Expr, ExprKind, Iteration, UnaryTests};
use crate::value::Closure;
use crate::{Budget, Machine, Number, Value};
use scopes::Scopes;

/// How many levels of a tree run between two checks of the native stack.
const LEVELS_PER_CHECK: usize = 16;

/// The name of `?`, which no text can spell by accident.
const INPUT: &str = "\0?";

impl Program {
    /// The expression reads the arguments of [`Machine::evaluate`] by these `names`. Any other
    /// free name is a built-in function, or else `null`.
    pub fn compile(expr: &Expr, names: &[impl AsRef<str>]) -> Self {
        let constants = Budget { steps: 1_000_000, bytes: 16 << 20, depth: 16, cancel: None };
        let mut compiler = Compiler {
            scopes: Scopes::default(),
            types: Vec::new(),
            camunda: false,
            depth: 0,
            constants: Machine::new(constants, None),
        };
        let parameters = names.iter().map(|name| (name.as_ref(), None)).collect();
        let (lambda, _) = compiler.lambda(None, parameters, |compiler| compiler.node(expr));
        Self(Closure::new(lambda, Box::default()))
    }
}

struct Compiler {
    scopes: Scopes,
    /// The declared types in sight, the innermost last.
    types: Vec<(String, Type)>,
    camunda: bool,
    depth: usize,
    /// Works out constant parts, on one budget for the whole program.
    constants: Machine<'static>,
}

impl Compiler {
    fn node(&mut self, expr: &Expr) -> Node {
        let (names, types) = (self.scopes.mark(), self.types.len());
        self.depth += 1;
        let node = crate::stack::with_room(|| self.translate(expr));
        self.depth -= 1;
        self.scopes.restore(names);
        self.types.truncate(types);
        match self.fold(node) {
            node @ (Node::Constant(_) | Node::Variable(_)) => node,
            node if self.depth % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 => {
                Node::Deeper(node.into())
            }
            node => node,
        }
    }

    fn boxed(&mut self, expr: &Expr) -> Box<Node> {
        self.node(expr).into()
    }

    fn nodes<const N: usize>(&mut self, exprs: [&Expr; N]) -> Box<[Node; N]> {
        exprs.map(|expr| self.node(expr)).into()
    }

    fn translate(&mut self, expr: &Expr) -> Node {
        match &expr.kind {
            ExprKind::Null => Node::Constant(Value::Null),
            ExprKind::Boolean(truth) => Node::Constant((*truth).into()),
            ExprKind::Number(digits) => match Number::parse(digits) {
                // Negation checks the range, so the run fails if it gets here.
                Some(huge) if huge.is_huge() => Node::Negate(Node::Constant(huge.into()).into()),
                number => Node::Constant(number.into()),
            },
            ExprKind::String(text) => Node::Constant(text.as_str().into()),
            ExprKind::Temporal(text) => Node::Constant(Value::temporal(text).into()),
            ExprKind::Name(name) => self.scopes.read(name),
            ExprKind::Input => {
                self.scopes.read_variable(INPUT).unwrap_or(Node::Constant(Value::Null))
            }
            ExprKind::Negate(value) => Node::Negate(self.boxed(value)),
            ExprKind::Arithmetic(operator, left, right) => {
                Node::Arithmetic(*operator, self.nodes([left, right]))
            }
            ExprKind::And(left, right) => Node::And(self.nodes([left, right])),
            ExprKind::Or(left, right) => Node::Or(self.nodes([left, right])),
            ExprKind::Compare(comparison, left, right) => {
                Node::Compare(*comparison, self.nodes([left, right]))
            }
            ExprKind::Between { value, low, high } => Node::Between(self.nodes([value, low, high])),
            ExprKind::In { value, tests } => self.membership(value, tests),
            ExprKind::Matches { value, tests } => {
                let value = self.node(value);
                self.matches(value, tests)
            }
            ExprKind::InstanceOf { value, ty } => {
                Node::InstanceOf(self.boxed(value), self.ty(ty, &[]).into())
            }
            ExprKind::Conform { value, ty, input } => Node::Conform {
                value: self.boxed(value),
                ty: self.ty(ty, &[]).into(),
                input: *input,
            },
            ExprKind::If { condition, then, otherwise } => {
                Node::If(self.nodes([condition, then, otherwise]))
            }
            ExprKind::For { iterations, body } => {
                let loops = self.loops(iterations);
                let partial = self.scopes.bind_slot("partial");
                Node::For { loops: Loops { loops, body: self.node(body) }.into(), partial }
            }
            ExprKind::Quantified { quantifier, iterations, condition } => {
                let loops = self.loops(iterations);
                Node::Quantified(*quantifier, Loops { loops, body: self.node(condition) }.into())
            }
            ExprKind::List(items) => Node::List(items.iter().map(|item| self.node(item)).collect()),
            ExprKind::Context(entries) => self.context(entries),
            ExprKind::Let { declarations, body } => self.declarations(declarations, body),
            &ExprKind::Range { ref start, start_included, ref end, end_included } => {
                Node::Interval { ends: self.nodes([start, end]), start_included, end_included }
            }
            ExprKind::UnaryComparison(comparison, limit) => {
                Node::UnaryComparison(*comparison, self.boxed(limit))
            }
            ExprKind::Path(value, name) => Node::Path(self.boxed(value), name.text.as_str().into()),
            ExprKind::Filter(list, condition) => self.filter(list, condition),
            ExprKind::Call { callee, arguments } => self.call(callee, arguments),
            ExprKind::Function { .. } => self.function(None, expr),
            ExprKind::Table { policy, rules, default, priorities } => {
                Node::Table(Box::new(Table {
                    policy: *policy,
                    rules: rules
                        .iter()
                        .map(|(test, it)| (self.node(test), self.node(it)))
                        .collect(),
                    default: self.node(default),
                    priorities: self.node(priorities),
                }))
            }
            ExprKind::Unsupported(why) => Node::Unsupported(why.as_str().into()),
        }
    }

    /// Replaces a node whose operands are constants by its value, unless that fails.
    fn fold(&mut self, node: Node) -> Node {
        let constant = |nodes: &[Node]| nodes.iter().all(|node| matches!(node, Node::Constant(_)));
        let foldable = match &node {
            Node::Negate(value)
            | Node::UnaryComparison(_, value)
            | Node::Path(value, _)
            | Node::Conform { value, .. } => matches!(**value, Node::Constant(_)),
            Node::Arithmetic(_, pair) | Node::Interval { ends: pair, .. } => constant(&**pair),
            Node::List(items) => constant(items),
            Node::Builtin(overload, arguments) => overload.is_pure() && constant(arguments),
            Node::Function(_, captures) => captures.is_empty(),
            _ => false,
        };
        if !foldable {
            return node;
        }
        let lambda = Lambda { parameters: [].into(), slots: 0, body: node, camunda: self.camunda };
        let (value, node) = self.constants.evaluate_constant(lambda);
        value.map_or(node, Node::Constant)
    }

    fn membership(&mut self, value: &Expr, tests: &[Expr]) -> Node {
        let value = self.boxed(value);
        // In an input entry, `x in [1..?]` reads the entry's `?`, and gives it no new meaning.
        let tests = if self.scopes.read_variable(INPUT).is_some() {
            let tests = tests.iter().map(|test| Test::Value(self.node(test))).collect();
            Tests { input: None, tests, negated: false }
        } else {
            self.tests(tests, false)
        };
        Node::In(value, tests.into())
    }

    fn matches(&mut self, value: Node, tests: &UnaryTests) -> Node {
        let tests = match tests {
            UnaryTests::Any => return Node::Constant(true.into()),
            UnaryTests::Positive(tests) => self.tests(tests, false),
            UnaryTests::Negated(tests) => self.tests(tests, true),
        };
        Node::Matches(value.into(), tests.into())
    }

    fn tests(&mut self, tests: &[Expr], negated: bool) -> Tests {
        let input = tests.iter().any(Expr::reads_input).then(|| self.scopes.bind_slot(INPUT));
        let test = |test: &Expr| match self.node(test) {
            node if test.reads_input() => Test::Condition(node),
            node => Test::Value(node),
        };
        Tests { input, tests: tests.iter().map(test).collect(), negated }
    }

    fn loops(&mut self, iterations: &[Iteration]) -> Box<[Loop]> {
        let one = |iteration: &Iteration| {
            let domain = self.node(&iteration.domain);
            let end = iteration.end.as_ref().map(|end| self.node(end));
            Loop { slot: self.scopes.bind_slot(&iteration.name.text), domain, end }
        };
        iterations.iter().map(one).collect()
    }

    fn filter(&mut self, list: &Expr, condition: &Expr) -> Node {
        use ExprKind::*;
        let may_be_index = !matches!(
            condition.kind,
            And(..) | Or(..) | Compare(..) | Between { .. } | In { .. } | Quantified { .. }
        );
        let (list, item) = (self.node(list), self.scopes.bind_item());
        Node::Filter(
            self::Filter { list, item, condition: self.node(condition), may_be_index }.into(),
        )
    }
}
