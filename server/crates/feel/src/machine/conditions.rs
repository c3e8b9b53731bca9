//! Comparisons, logic and unary tests. `None` is `null`.

use std::borrow::Cow;

use super::{Frame, Machine};
use crate::Value;
use crate::code::{Node, Test, Tests};
use crate::operators::{all, any};
use crate::syntax::Comparison;

impl Machine<'_> {
    /// Evaluates a condition without making a value of it.
    pub(super) fn truth(&mut self, node: &Node, frame: Frame) -> Option<bool> {
        self.meter.tick();
        match node {
            Node::And(parts) => all(parts.iter().map(|part| self.truth(part, frame))),
            Node::Or(parts) => any(parts.iter().map(|part| self.truth(part, frame))),
            Node::Compare(comparison, operands) => self.comparison(*comparison, operands, frame),
            Node::Between(parts) => {
                let [value, low, high] = parts.each_ref().map(|part| self.value(part, frame));
                let above = self.compare(&low, Comparison::LessOrEqual, &value, frame)?;
                Some(self.compare(&value, Comparison::LessOrEqual, &high, frame)? && above)
            }
            Node::In(value, tests) => self.passes(value, tests, false, frame),
            Node::Matches(value, tests) => {
                let camunda = frame.closure.lambda.camunda;
                Some(self.passes(value, tests, camunda, frame) == Some(!tests.negated))
            }
            Node::Quantified(quantifier, loops) => self.quantified(*quantifier, loops, frame),
            _ => self.value(node, frame).truth(),
        }
    }

    fn comparison(&mut self, kind: Comparison, pair: &[Node; 2], frame: Frame) -> Option<bool> {
        if let (Some(left), Some(right)) = (self.peek(&pair[0], frame), self.peek(&pair[1], frame))
        {
            return self.compare(left, kind, right, frame);
        }
        let (left, right) = (self.value(&pair[0], frame), self.value(&pair[1], frame));
        self.compare(&left, kind, &right, frame)
    }

    #[inline]
    fn compare(&self, left: &Value, kind: Comparison, right: &Value, frame: Frame) -> Option<bool> {
        if !matches!(left, Value::Number(_)) {
            self.meter.scan_quietly(left.size().min(right.size()))?;
        }
        left.compare(kind, right, !frame.closure.lambda.camunda)
    }

    /// Whether any test holds for the value. With `true_passes`, as in Camunda, a test that is
    /// simply true holds for any value but a boolean.
    fn passes(
        &mut self,
        value: &Node,
        tests: &Tests,
        true_passes: bool,
        frame: Frame,
    ) -> Option<bool> {
        let value = self.value(value, frame);
        if let Some(slot) = tests.input {
            self.stack[frame.base + slot] = value.clone();
        }
        let lenient = !frame.closure.lambda.camunda;
        any(tests.tests.iter().map(|test| {
            let test = match test {
                Test::Condition(condition) => return self.truth(condition, frame),
                Test::Value(Node::Constant(test)) => Cow::Borrowed(test),
                Test::Value(test) => Cow::Owned(self.value(test, frame)),
            };
            self.scan(&test)?;
            match &*test {
                Value::Boolean(truth) if true_passes && value.truth().is_none() => Some(*truth),
                Value::Range(range) => range.contains(&value, lenient),
                Value::List(items) => Some(
                    items.iter().any(|item| match item {
                        Value::Range(range) if range.contains(&value, lenient) == Some(true) => {
                            true
                        }
                        _ => item.equals(&value) == Some(true),
                    }) || test.equals(&value) == Some(true),
                ),
                test => value.compare(Comparison::Equal, test, lenient),
            }
        }))
    }
}
