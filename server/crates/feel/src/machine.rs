//! Runs compiled code.
//!
//! Evaluation gives a plain [`Value`]. A [`Failure`] is recorded in the machine instead, and from
//! then on every loop and call refuses to run, so the evaluation unwinds at once.

mod calls;
mod conditions;
mod loops;
mod meter;
mod table;
mod types;

use std::sync::Arc;

use crate::code::{Lambda, Node, Place, Program};
use crate::operators;
use crate::syntax::Operator;
use crate::value::{Callable, Closure};
use crate::{Budget, Context, DateTime, Failure, Function, Range, Value};

/// The steps that a power, a root or a logarithm counts for.
pub(crate) const SERIES_STEPS: usize = 500;

pub struct Machine<'flag> {
    /// The frames of the running functions.
    stack: Vec<Value>,
    meter: meter::Meter<'flag>,
    now: Option<DateTime>,
    /// Whether the running built-in function was called from Camunda's dialect.
    pub(crate) camunda: bool,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    base: usize,
    closure: &'a Arc<Closure>,
}

impl<'flag> Machine<'flag> {
    /// `now` is what `now()` gives. Without it, asking for the time is a failure.
    pub fn new(budget: Budget<'flag>, now: Option<DateTime>) -> Self {
        Self { stack: Vec::new(), meter: meter::Meter::new(budget), now, camunda: false }
    }

    /// The arguments are those that the program was compiled with, in order.
    pub fn evaluate(
        &mut self,
        program: &Program,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Result<Value, Failure> {
        self.stack.extend(arguments);
        self.stack.truncate(program.0.lambda.parameters.len());
        let value = self.run(&program.0, 0);
        self.finish().map(|()| value.unwrap_or_default())
    }

    /// Runs a function without parameters once, and gives its body back.
    pub(crate) fn evaluate_constant(&mut self, lambda: Lambda) -> (Option<Value>, Node) {
        let program = Program(Closure::new(lambda.into(), [].into()));
        let value = self.evaluate(&program, []).ok();
        let lambda = Arc::into_inner(program.0).and_then(|it| Arc::into_inner(it.lambda));
        (value, lambda.map_or(Node::Constant(Value::Null), |lambda| lambda.body))
    }

    pub(crate) fn now(&mut self) -> Option<DateTime> {
        self.now.or_else(|| self.fail(Failure::NoClock))
    }

    #[inline]
    fn value(&mut self, node: &Node, frame: Frame) -> Value {
        match node {
            Node::Constant(value) => value.clone(),
            Node::Variable(Place::Slot(slot)) => self.stack[frame.base + slot].clone(),
            _ => self.try_value(node, frame).unwrap_or_default(),
        }
    }

    fn try_value(&mut self, node: &Node, frame: Frame) -> Option<Value> {
        self.meter.tick();
        match node {
            Node::Constant(value) => Some(value.clone()),
            Node::Variable(place) => Some(self.variable(*place, frame)),
            Node::Field { items, name, otherwise } => match self.field(items, name, frame) {
                Some(value) => Some(value.clone()),
                None => self.try_value(otherwise, frame),
            },
            Node::Negate(value) => {
                let negated = operators::negate(&self.value(value, frame))?;
                self.made(negated)
            }
            Node::Arithmetic(operator, operands) => self.arithmetic(*operator, operands, frame),
            Node::And(_)
            | Node::Or(_)
            | Node::Compare(..)
            | Node::Between(_)
            | Node::In(..)
            | Node::Matches(..)
            | Node::Quantified(..) => self.truth(node, frame).map(Value::Boolean),
            Node::InstanceOf(value, ty) => {
                let value = self.value(value, frame);
                Some(self.is_instance(&value, ty).into())
            }
            Node::Conform { value, ty, input } => {
                let value = self.value(value, frame);
                self.conform(value, ty, *input)
            }
            Node::If(parts) => {
                let branch = if self.truth(&parts[0], frame) == Some(true) { 1 } else { 2 };
                self.try_value(&parts[branch], frame)
            }
            Node::For { loops, partial } => self.for_loop(loops, *partial, frame),
            Node::List(items) => {
                let list = items.iter().map(|item| self.value(item, frame)).collect();
                self.made(list)
            }
            Node::Context(keys, slots) => {
                let take = |slot: &usize| std::mem::take(&mut self.stack[frame.base + slot]);
                let context = Context::with_keys(keys.clone(), slots.iter().map(take).collect());
                self.made(context.into())
            }
            Node::Let(values, body) => {
                self.assign(values, frame);
                self.try_value(body, frame)
            }
            &Node::Interval { ref ends, start_included, end_included } => {
                let (start, end) = (self.value(&ends[0], frame), self.value(&ends[1], frame));
                self.made(Range::Interval { start, start_included, end, end_included }.into())
            }
            Node::UnaryComparison(comparison, limit) => {
                let range = Range::Comparison(*comparison, self.value(limit, frame));
                self.made(range.into())
            }
            Node::Path(value, name) => match self.peek(node, frame) {
                Some(found) => Some(found.clone()),
                None => self.path(value, name, frame),
            },
            Node::Filter(filter) => self.filter(filter, frame),
            Node::Builtin(overload, arguments) => self.builtin(overload, arguments, frame),
            Node::Call(call) => self.call(call, frame),
            Node::Function(lambda, captures) => {
                let captured = captures.iter().map(|&place| self.variable(place, frame)).collect();
                let closure = Closure::new(lambda.clone(), captured);
                self.made(Value::Function(Function(Callable::Closure(closure))))
            }
            Node::Table(table) => self.table(table, frame),
            Node::Unsupported(why) => self.fail(Failure::Unsupported(why.to_string())),
            Node::Deeper(node) => self.deeper(|machine| machine.try_value(node, frame)),
        }
    }

    fn variable(&self, place: Place, frame: Frame) -> Value {
        match self.stored(place, frame) {
            Some(value) => value.clone(),
            None => Value::Function(Function(Callable::Closure(frame.closure.clone()))),
        }
    }

    #[inline]
    fn stored<'a>(&'a self, place: Place, frame: Frame<'a>) -> Option<&'a Value> {
        match place {
            Place::Slot(slot) => Some(&self.stack[frame.base + slot]),
            Place::Captured(index) => Some(&frame.closure.captured[index]),
            Place::Itself => None,
        }
    }

    fn field<'a>(&'a self, items: &[Place], name: &str, frame: Frame<'a>) -> Option<&'a Value> {
        items.iter().find_map(|&item| self.entry(self.stored(item, frame)?, name))
    }

    #[inline]
    fn entry<'a>(&self, value: &'a Value, key: &str) -> Option<&'a Value> {
        let Value::Context(context) = value else { return None };
        self.meter.work(context.values().len());
        context.get(key)
    }

    /// The node's value, if it is stored somewhere already. This spares a clone of each part of
    /// `order.customer.age`.
    fn peek<'a>(&'a self, node: &'a Node, frame: Frame<'a>) -> Option<&'a Value> {
        match node {
            Node::Constant(value) => Some(value),
            Node::Variable(place) => self.stored(*place, frame),
            Node::Path(value, name) => self.entry(self.peek(value, frame)?, name),
            Node::Field { items, name, otherwise } => {
                self.field(items, name, frame).or_else(|| self.peek(otherwise, frame))
            }
            _ => None,
        }
    }

    fn path(&mut self, value: &Node, name: &str, frame: Frame) -> Option<Value> {
        let value = self.value(value, frame);
        if let Value::List(_) = value {
            self.scan(&value)?;
            return self.made(operators::property(&value, name)?);
        }
        self.entry(&value, name).cloned().or_else(|| operators::property(&value, name))
    }

    fn assign(&mut self, values: &[(usize, Node)], frame: Frame) {
        for (slot, node) in values {
            self.stack[frame.base + slot] = self.value(node, frame);
        }
    }

    fn arithmetic(&mut self, operator: Operator, pair: &[Node; 2], frame: Frame) -> Option<Value> {
        let (left, right) = (self.value(&pair[0], frame), self.value(&pair[1], frame));
        if let (Value::Number(left), Value::Number(right)) = (&left, &right) {
            if operator == Operator::Power {
                self.spend(if right.is_integer() { SERIES_STEPS / 10 } else { SERIES_STEPS })?;
            }
            return self.number(operators::calculate(operator, *left, *right)?);
        }
        self.reserve(left.own_size() + right.own_size())?;
        self.made(operators::arithmetic(operator, &left, &right)?)
    }
}
