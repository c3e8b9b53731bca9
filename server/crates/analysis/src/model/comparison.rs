//! Comparisons and tests of terms, as propositions.

use num_traits::Signed;
use tl_program::{
    Type, Value,
    ir::{Comparison, Test, TextTest},
};

use super::{
    End, Linear, Meaning, Operator, Proposition, Space, Term, ValueSet, linear::is_countable,
};

impl Space<'_> {
    /// That a term of type `ty` has one of the values.
    pub(crate) fn member(&mut self, term: &Term, ty: &Type, values: &ValueSet) -> Proposition {
        match term {
            Term::Constant(value) => Proposition::constant(values.contains(value)),
            Term::Dim(dim) => self.is_in(*dim, values.narrowed(&self.dimension(*dim).ty)),
            Term::Truth(holds) => {
                let values = values.narrowed(&Type::Bool);
                match [false, true].map(|truth| values.contains(&Value::Bool(truth))) {
                    [false, true] => holds.clone(),
                    [true, false] => !holds.clone(),
                    [both, _] => Proposition::constant(both),
                }
            }
            Term::Sum(sum, ty)
                if let Some([a, b]) = self.compared_texts(sum)
                    && (a.constant().is_some() || b.constant().is_some()) =>
            {
                let orders = orders_in(values, ty).into_iter();
                Proposition::any(orders.map(|how| self.compare(how, &a, &b, &Type::Text)))
            }
            Term::Sum(sum, _) => {
                let mut side = |end: Option<End<Value>>, [open, closed]: [Comparison; 2]| {
                    let Some(end) = end.and_then(|end| end.to_number()) else {
                        return Proposition::TRUE;
                    };
                    let difference = sum.clone().minus(Linear::constant(end.at));
                    self.sign_is(difference, if end.included { closed } else { open })
                };
                Proposition::any(values.intervals().map(|interval| {
                    let above =
                        side(interval.low, [Comparison::Greater, Comparison::GreaterOrEqual]);
                    above.and(side(interval.high, [Comparison::Less, Comparison::LessOrEqual]))
                }))
            }
            Term::Tuple(_) | Term::Set(_) => {
                let dim = self.dim_for(term, ty);
                self.is_in(dim, values.clone())
            }
        }
    }

    /// `[a, b]`, if the sum is `a - b` and they are texts.
    pub(crate) fn compared_texts(&self, sum: &Linear) -> Option<[Term; 2]> {
        let text = |is_added: bool| {
            let (&dim, _) = sum.terms.iter().find(|(_, by)| by.is_positive() == is_added)?;
            let dimension = self.dimension(dim);
            (*dimension.ty.required() == Type::Text).then(|| match &dimension.meaning {
                Meaning::Apply(Operator::Identity, only) => only[0].clone(),
                _ => Term::Dim(dim),
            })
        };
        Some([text(true)?, text(false)?])
    }

    /// That two terms of type `ty` compare so.
    pub(crate) fn compare(
        &mut self,
        how: Comparison,
        left: &Term,
        right: &Term,
        ty: &Type,
    ) -> Proposition {
        if how == Comparison::NotEqual {
            return !self.compare(Comparison::Equal, left, right, ty);
        }
        let is_whole_value = |value: &Value| !matches!(value, Value::Tuple(_));
        match (ty, left.constant(), right.constant()) {
            (_, Some(a), Some(b)) => Proposition::constant(how.holds(a, b)),
            _ if left == right && how == Comparison::Equal => Proposition::TRUE,
            (_, _, Some(value)) if is_whole_value(value) => {
                self.member(left, ty, &ValueSet::compare(how, value))
            }
            (_, Some(value), _) if is_whole_value(value) => {
                self.member(right, ty, &ValueSet::compare(how.mirrored(), value))
            }
            (Type::Tuple(types), ..) if how == Comparison::Equal => {
                Proposition::all(types.iter().enumerate().map(|(index, ty)| {
                    let [a, b] = [left, right].map(|side| self.component(side, index, ty));
                    self.compare(how, &a, &b, ty)
                }))
            }
            (Type::Optional(inner), ..) => {
                let nulls =
                    [left, right].map(|side| self.member(side, ty, &ValueSet::of(&Value::Null)));
                let present =
                    (!Proposition::any(nulls.clone())).and(self.compare(how, left, right, inner));
                if how.is_order() { present } else { Proposition::all(nulls).or(present) }
            }
            (Type::Bool, ..) if how == Comparison::Equal => self.agree(left.holds(), right.holds()),
            (Type::Text, ..) => {
                let [left, right] = [left, right].map(|side| Linear::of(self.dim_for(side, ty)));
                self.sign_is(left.minus(right), how)
            }
            _ if is_countable(ty) => {
                let difference = self.linear(left).minus(self.linear(right));
                self.sign_is(difference, how)
            }
            _ => {
                let [a, b] = [left, right].map(|side| self.dim_for(side, ty));
                let (how, operands) = if a > b { (how.mirrored(), [b, a]) } else { (how, [a, b]) };
                self.unknown(Operator::Compare(how), operands.map(Term::Dim).into(), &Type::Bool)
                    .holds()
            }
        }
    }

    /// Each side is named by a dimension, as it is needed twice and may itself be an `iff`.
    pub(crate) fn agree(&mut self, left: Proposition, right: Proposition) -> Proposition {
        let both = [left, right].map(|side| self.named(side));
        Proposition::all(both.clone()).or(!Proposition::any(both))
    }

    /// That `element`, of type `ty`, occurs in the set.
    pub(crate) fn occurs(&mut self, element: &Term, ty: &Type, set: &Term) -> Proposition {
        if let Some(others) = super::parts::written_out(set) {
            let constants: Option<Vec<_>> =
                others.iter().map(|own| own.constant().map(ValueSet::of)).collect();
            return match constants.filter(|_| !matches!(ty.required(), Type::Tuple(_))) {
                Some(sets) => self.member(element, ty, &ValueSet::union_of(&sets)),
                None => Proposition::any(
                    others.iter().map(|own| self.compare(Comparison::Equal, element, own, ty)),
                ),
            };
        }
        let (dim, is_new) =
            self.apply(Operator::Member, vec![element.clone(), set.clone()], &Type::Bool);
        if is_new {
            let card = self.card(set);
            let mut follows = self.compare(Comparison::Greater, &card, &Term::int(0), &Type::Int);
            if let Some(values) = self.element_values(set, ty) {
                follows = follows.and(self.member(element, ty, &values));
            }
            self.assume(dim, Proposition::is_true(dim).implies(follows));
        }
        Proposition::is_true(dim)
    }

    /// That the text passes a test such as `ends with`. `null` fails it.
    pub(crate) fn has_text(&mut self, kind: TextTest, text: &Term, operand: &Term) -> Proposition {
        if let Some(values) = operand.constant().and_then(|own| text_values(kind, own)) {
            return self.member(text, &Type::Text, &values);
        }
        match (text.constant(), operand.constant()) {
            (Some(Value::Null), _) => return Proposition::FALSE,
            (Some(Value::Text(text)), Some(Value::Text(operand))) => {
                if let Ok(holds) = kind.holds(text, operand) {
                    return Proposition::constant(holds);
                }
            }
            (_, Some(_)) => {
                if let Some(arms) = self.arms(text) {
                    let passes = |space: &mut Self, own: &Term| {
                        Term::of_truth(space.has_text(kind, own, operand))
                    };
                    let is_present = self.member(text, &Type::Text, &ValueSet::not_null());
                    return is_present.and(self.map_arms(&arms, &Type::Bool, passes).holds());
                }
            }
            _ => {}
        }
        let subject = self.dim_for(text, &Type::Text);
        let passes = self.unknown(
            Operator::Text(kind),
            vec![Term::Dim(subject), operand.clone()],
            &Type::Bool,
        );
        self.is_in(subject, ValueSet::not_null()).and(passes.holds())
    }

    /// That the term passes a test; `None` unless every operand is constant.
    pub(crate) fn passes_constants(
        &mut self,
        term: &Term,
        ty: &Type,
        test: &Test,
    ) -> Option<Proposition> {
        if !matches!(ty.required(), Type::Tuple(_))
            && let Some(values) = ValueSet::passing(test)
        {
            return Some(self.member(term, ty, &values));
        }
        let constant =
            |operand: &tl_program::ir::Expr| operand.constant().cloned().map(Term::Constant);
        Some(match test {
            Test::Compare(how, operand) => self.compare(*how, term, &constant(operand)?, ty),
            Test::In(set) => self.occurs(term, ty, &constant(set)?),
            Test::Text(kind, operand) => self.has_text(*kind, term, &constant(operand)?),
            Test::AnyOf(tests) => {
                let each = tests.iter().map(|test| self.passes_constants(term, ty, test));
                Proposition::any(each.collect::<Option<Vec<_>>>()?)
            }
            Test::Not(test) => !self.passes_constants(term, ty, test)?,
            Test::Range(_) | Test::Holds(_) => return None,
        })
    }
}

/// How two texts may compare, if their difference, of type `ty`, has one of the values.
pub(crate) fn orders_in(values: &ValueSet, ty: &Type) -> Vec<Comparison> {
    let orders = [Comparison::Less, Comparison::Equal, Comparison::Greater].into_iter();
    orders.filter(|&how| values.meets(&ValueSet::compare(how, &ty.zero()))).collect()
}

/// The texts that pass a test, if they are a range: those that start with `"BT"` are `["BT".."BU")`.
pub(super) fn text_values(kind: TextTest, operand: &Value) -> Option<ValueSet> {
    let (TextTest::StartsWith, Value::Text(prefix)) = (kind, operand) else { return None };
    let from = ValueSet::compare(Comparison::GreaterOrEqual, operand);
    let mut beyond = prefix.trim_end_matches(char::MAX).to_owned();
    let Some(next) = beyond.pop().and_then(|last| (last..=char::MAX).nth(1)) else {
        return Some(from);
    };
    beyond.push(next);
    Some(from.intersect(&ValueSet::compare(Comparison::Less, &Value::Text(beyond.into()))))
}
