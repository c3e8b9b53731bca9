//! Terms with other terms in the place of some dimensions.

use rustc_hash::FxHashMap;
use tl_program::Type;

use super::{Dim, Linear, Meaning, Operator, Proposition, Space, Term};

/// Something that gives each dimension a term. The provided methods carry that through to terms.
pub(crate) trait Replace {
    fn dim(&mut self, space: &mut Space<'_>, dim: Dim) -> Term;

    fn truth(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> Proposition;

    fn term(&mut self, space: &mut Space<'_>, term: &Term) -> Term {
        match term {
            Term::Constant(_) => term.clone(),
            Term::Dim(dim) => self.dim(space, *dim),
            Term::Sum(sum, ty) => {
                let mut total = Linear::constant(sum.constant.clone());
                for (&dim, factor) in &sum.terms {
                    let part = self.dim(space, dim);
                    total = total.plus(space.linear(&part).times(factor));
                }
                space.of_sum(total, ty)
            }
            Term::Truth(proposition) => Term::of_truth(self.truth(space, proposition)),
            Term::Tuple(parts) => Term::tuple_of(
                parts.iter().map(|own| self.term(space, own)).collect(),
                &Type::Unknown,
            ),
            Term::Set(parts) => {
                let parts: Vec<_> = parts.iter().map(|own| self.term(space, own)).collect();
                let element = parts.first().and_then(|own| own.constant()?.scalar_type());
                Term::set_of(parts, &element.unwrap_or(Type::Unknown))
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
#[derive(Default)]
pub(crate) struct Substitution(FxHashMap<Dim, Term>);

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Dim, Term)>) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl Replace for Substitution {
    fn dim(&mut self, space: &mut Space<'_>, dim: Dim) -> Term {
        if let Some(known) = self.0.get(&dim) {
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
                space.choice(arms, &space.dimension(dim).ty.clone())
            }
            _ => self.rebuilt(space, dim),
        };
        self.0.insert(dim, term.clone());
        term
    }

    fn truth(&mut self, space: &mut Space<'_>, proposition: &Proposition) -> Proposition {
        let (parts, is_all) = match proposition {
            Proposition::In(dim, values) => {
                let term = self.dim(space, *dim);
                let ty = space.dimension(*dim).ty.clone();
                let term =
                    term.constant().and_then(|own| own.widen(&ty)).map_or(term, Term::Constant);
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
    fn reapply(&mut self, operator: Operator, operands: Vec<Term>, ty: &Type) -> Term {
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
