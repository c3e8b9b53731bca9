//! What a cell tests, as a condition on its subject.

use tl_program::{
    Type, Value,
    ir::{Comparison, Expr, ExprKind, Node, Test},
};

use super::Lowering;
use crate::{
    code::{Code, EvaluationKind},
    dialect::Dialect,
    pieces::elements,
};

impl<D: Dialect> Lowering<'_, '_, D> {
    /// What stands for the subject while `tests` run.
    pub(super) fn subject<'ir>(
        &mut self,
        code: Code,
        ty: &Type,
        mut tests: impl Iterator<Item = &'ir Test>,
    ) -> Code {
        let runs_statements = |node: Node<'_>| {
            matches!(node, Node::Expr(Expr { kind: ExprKind::Call(_) | ExprKind::Block(..), .. }))
        };
        if tests.any(|test| Node::Test(test).any(runs_statements)) {
            self.hold(D::owned(code, ty), "subject", ty)
        } else if code.evaluation > EvaluationKind::Variable {
            self.hold(code, "subject", ty)
        } else {
            code
        }
    }

    /// Whether the subject passes the test, or with `wanted` false, whether it fails.
    pub(super) fn test(&mut self, subject: &Code, ty: &Type, test: &Test, wanted: bool) -> Code {
        match test {
            Test::Compare(comparison, operand) => {
                if let (Type::Bool, Some(&Value::Bool(flag))) = (ty, operand.constant()) {
                    let is_itself = wanted == (flag == (*comparison == Comparison::Equal));
                    return if is_itself { subject.clone() } else { D::not(subject) };
                }
                let operand = self.expr(operand);
                self.compare(*comparison, wanted, subject, &operand, ty)
            }
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above =
                    if low.included { Comparison::GreaterOrEqual } else { Comparison::Greater };
                let sides = [(above, low), (high.order(), high)].map(|(comparison, bound)| {
                    self.apart(|this| {
                        let bound = this.expr(&bound.value);
                        this.compare(comparison, wanted, subject, &bound, ty)
                    })
                });
                self.lazily(sides.into(), wanted)
            }
            Test::In(set) if set.constant().is_some() => {
                let is_equal = |element: &Value| {
                    let element = D::constant(element);
                    (Vec::new(), self.compare(Comparison::Equal, wanted, subject, &element, ty))
                };
                let parts = elements(set).iter().map(is_equal).collect();
                self.lazily(parts, !wanted)
            }
            Test::In(set) => {
                Code::infix(subject, if wanted { "in" } else { "not in" }, &self.expr(set))
            }
            Test::Text(test, operand) => {
                let holds = D::text_test(*test, subject, &self.expr(operand), operand.constant());
                if wanted { holds } else { D::not(&holds) }
            }
            Test::AnyOf(tests) => {
                let part = |test| self.apart(|this| this.test(subject, ty, test, wanted));
                let parts = tests.iter().map(part).collect();
                self.lazily(parts, !wanted)
            }
            Test::Not(test) => self.test(subject, ty, test, !wanted),
            Test::Holds(condition) => self.condition(condition, wanted),
        }
    }

    /// Whether the comparison's outcome is `wanted`.
    pub(super) fn compare(
        &self,
        comparison: Comparison,
        wanted: bool,
        left: &Code,
        right: &Code,
        ty: &Type,
    ) -> Code {
        // `null` fails an order and its opposite alike.
        let has_opposite = !comparison.is_order() || !matches!(ty, Type::Optional(_) | Type::Null);
        match (wanted, has_opposite) {
            (true, _) => D::compare(comparison, left, right, ty),
            (false, true) => D::compare(comparison.opposite(), left, right, ty),
            (false, false) => D::not(&D::compare(comparison, left, right, ty)),
        }
    }
}

/// Whether the test only compares its subject with constants.
pub(super) fn is_constant(test: &Test) -> bool {
    !Node::Test(test).any(|node| match node {
        Node::Expr(expr) => expr.constant().is_none(),
        node => matches!(node, Node::Test(Test::Text(..))),
    })
}
