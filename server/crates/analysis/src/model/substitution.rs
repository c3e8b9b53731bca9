//! Terms with other terms in the place of some dimensions.

use rustc_hash::FxHashMap;
use tl_program::{Type, Value};

use super::{
    Dim, Linear, Meaning, Operator, Proposition, Space, Term,
    number::{Number, whole},
};

/// Something that gives each dimension a term. The provided methods carry that through to terms.
pub(crate) trait Replace {
    fn dim(&mut self, space: &mut Space<'_>, dim: Dim) -> Term;

    fn truth(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> Proposition;

    fn term(&mut self, space: &mut Space<'_>, term: &Term) -> Term {
        match term {
            Term::Constant(_) => term.clone(),
            Term::Dim(dim) => self.dim(space, *dim),
            Term::Sum(sum, ty) => {
                let terms = sum.terms.iter().map(|(&dim, by)| (self.dim(space, dim), by)).collect();
                space.sum_of(terms, &sum.constant, ty)
            }
            Term::Truth(proposition) => Term::of_truth(self.truth(space, proposition)),
            Term::Tuple(parts) => Term::tuple_of(
                parts.iter().map(|own| self.term(space, own)).collect(),
                &Type::Unknown,
            ),
            Term::Set(parts) => {
                Term::set_of_any(parts.iter().map(|own| self.term(space, own)).collect())
            }
        }
    }

    /// What a dimension that is not a choice comes to, once its operands are replaced.
    fn rebuilt(&mut self, space: &mut Space<'_>, dim: Dim) -> Term {
        let (meaning, ty) = (space.dimension(dim).meaning.clone(), space.dimension(dim).ty.clone());
        match meaning {
            Meaning::Variable(_) | Meaning::Fresh(_) | Meaning::Choice(_) => Term::Dim(dim),
            Meaning::Truth(proposition) => {
                let truth = Term::of_truth(self.truth(space, &proposition));
                space.shared(truth)
            }
            Meaning::Sum(sum) => match self.term(space, &Term::Sum(sum.clone(), ty)) {
                Term::Sum(same, _) if same == sum => Term::Dim(dim),
                other => other,
            },
            Meaning::Apply(operator, old) => {
                let new: Vec<_> = old.iter().map(|own| self.term(space, own)).collect();
                if new == old { Term::Dim(dim) } else { space.reapply(operator, new, &ty) }
            }
        }
    }
}

/// Constants for all inputs make it an evaluation, as operations on constants are worked out.
pub(crate) struct Substitution {
    terms: FxHashMap<Dim, Term>,
    is_total: bool,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Dim, Term)>) -> Self {
        Self { terms: pairs.into_iter().collect(), is_total: false }
    }

    /// Gives each choice its last value where no arm is taken, so that every input has just one.
    pub fn total() -> Self {
        Self { terms: FxHashMap::default(), is_total: true }
    }
}

impl Replace for Substitution {
    fn dim(&mut self, space: &mut Space<'_>, dim: Dim) -> Term {
        if let Some(known) = self.terms.get(&dim) {
            return known.clone();
        }
        let term = match space.dimension(dim).meaning.clone() {
            Meaning::Choice(old) => {
                let mut arms = Vec::new();
                for (guard, value) in &old {
                    let guard = self.truth(space, guard);
                    if guard != Proposition::FALSE {
                        arms.push((guard, self.term(space, value)));
                    }
                }
                if let (true, [others @ .., (last, _)]) = (self.is_total, &mut *arms) {
                    *last = !Proposition::any(others.iter().map(|(guard, _)| guard.clone()));
                }
                space.choice(arms, &space.dimension(dim).ty.clone())
            }
            _ => self.rebuilt(space, dim),
        };
        self.terms.insert(dim, term.clone());
        term
    }

    fn truth(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> Proposition {
        let (parts, is_all) = match proposition {
            Proposition::In(dim, values) => {
                let ty = space.dimension(*dim).ty.clone();
                let term = self.dim(space, *dim).widened(&ty);
                return space.member(&term, &ty, values);
            }
            Proposition::All(parts) => (parts, true),
            Proposition::Any(parts) => (parts, false),
        };
        let mut whole = Proposition::constant(is_all);
        for part in parts {
            let part = self.truth(space, part);
            whole = if is_all { whole.and(part) } else { whole.or(part) };
            if whole.as_constant() == Some(!is_all) {
                break;
            }
        }
        whole
    }
}

impl Space<'_> {
    /// The constant plus so many times each term.
    pub(crate) fn sum_of(
        &mut self,
        terms: Vec<(Term, &Number)>,
        constant: &Number,
        ty: &Type,
    ) -> Term {
        // The difference of two texts has only a sign.
        if let [(Term::Constant(a @ Value::Text(_)), by), (Term::Constant(b), _)] = &*terms {
            return self.of_sum(Linear::constant(whole(a.cmp(b) as i64) * *by), ty);
        }
        let mut total = Linear::constant(constant.clone());
        for (term, by) in terms {
            let part = match term.constant() {
                Some(Value::Text(_)) => Linear::of(self.dim_for(&term, &Type::Text)),
                _ => self.linear(&term),
            };
            total = total.plus(part.times(by));
        }
        self.of_sum(total, ty)
    }

    pub(crate) fn reapply(&mut self, operator: Operator, operands: Vec<Term>, ty: &Type) -> Term {
        let scalar_type = |space: &Self, term: &Term| match term {
            Term::Constant(value) => value.scalar_type(),
            Term::Dim(dim) => Some(space.dimension(*dim).ty.clone()),
            Term::Sum(_, ty) => Some(ty.clone()),
            Term::Truth(_) | Term::Tuple(_) | Term::Set(_) => None,
        };
        match (&operator, &*operands) {
            (Operator::Arithmetic(operator), [a, b]) => self.arithmetic(*operator, a, b, ty),
            (Operator::Builtin(builtin), _) => self.builtin(*builtin, operands, ty),
            (Operator::Component(index), [whole]) => self.component(whole, *index, ty),
            (Operator::Element, [set, index]) => self.element(set, index, ty),
            (Operator::Text(kind), [text, operand]) => {
                Term::of_truth(self.has_text(*kind, text, operand))
            }
            (Operator::Member, [element, set]) if let Some(own) = scalar_type(self, element) => {
                Term::of_truth(self.occurs(element, &own, set))
            }
            (Operator::Sets(operator), [a, b]) if *ty != Type::Bool => {
                self.combine(*operator, a.clone(), b.clone(), ty)
            }
            (Operator::Compare(how), [Term::Constant(a), Term::Constant(b)]) => {
                Term::of_truth(Proposition::constant(how.holds(a, b)))
            }
            (Operator::Within(domain), [Term::Constant(value)]) => {
                Term::of_truth(Proposition::constant(domain.contains(value)))
            }
            (Operator::Identity, [only]) => only.clone(),
            _ => self.unknown(operator, operands, ty),
        }
    }
}
