//! Dimensions and terms as TL, for those that no text of the routine names.

use num_traits::{One, Signed, Zero};
use tl_program::{
    Type,
    ir::{Arithmetic, Builtin},
};
use tl_syntax::quote_name;

use super::{Dim, Linear, Meaning, Operator, Space, Term, number};

/// A term that is computed from more dimensions is too long to read.
const MOST_DIMENSIONS: usize = 40;

impl Space<'_> {
    /// `None` for what TL has no short expression for.
    pub(crate) fn printed(&self, term: &Term) -> Option<String> {
        let mut room = MOST_DIMENSIONS;
        self.print(term, &mut room)
    }

    fn print(&self, term: &Term, room: &mut usize) -> Option<String> {
        Some(match term {
            Term::Constant(value) => value.to_string(),
            Term::Dim(dim) => self.print_dim(*dim, room)?,
            Term::Sum(sum, _) => self.print_sum(sum, room)?,
            Term::Tuple(parts) => format!("({})", self.print_list(parts, room)?),
            Term::Set(parts) => format!("{{{}}}", self.print_list(parts, room)?),
            Term::Truth(_) => return None,
        })
    }

    fn print_list(&self, terms: &[Term], room: &mut usize) -> Option<String> {
        Some(terms.iter().map(|own| self.print(own, room)).collect::<Option<Vec<_>>>()?.join(", "))
    }

    /// In brackets, unless it is one word or one call.
    fn print_operand(&self, term: &Term, room: &mut usize) -> Option<String> {
        let is_compound = match term {
            Term::Dim(dim) => matches!(
                self.dimension(*dim).meaning,
                Meaning::Sum(_) | Meaning::Apply(Operator::Arithmetic(_) | Operator::Text(_), _)
            ),
            other => matches!(other, Term::Sum(..)),
        };
        self.print(term, room).map(|text| if is_compound { format!("({text})") } else { text })
    }

    fn print_dim(&self, dim: Dim, room: &mut usize) -> Option<String> {
        *room = room.checked_sub(1)?;
        let (operator, operands) = match &self.dimension(dim).meaning {
            Meaning::Variable(id) => return Some(quote_name(&self.variable(*id).name).into()),
            Meaning::Sum(sum) => return self.print_sum(sum, room),
            Meaning::Apply(operator, operands) => (operator, &**operands),
            Meaning::Fresh(_) => return self.labels.get(&dim).cloned(),
            Meaning::Choice(_) | Meaning::Truth(_) => return None,
        };
        let mut infix = |symbol: &str| {
            let [left, right] = operands else { return None };
            Some(format!(
                "{} {symbol} {}",
                self.print_operand(left, room)?,
                self.print_operand(right, room)?
            ))
        };
        match (operator, operands) {
            (Operator::Arithmetic(operator), _) => infix(match operator {
                Arithmetic::Add => "+",
                Arithmetic::Subtract => "-",
                Arithmetic::Multiply => "*",
                Arithmetic::Divide => "/",
                Arithmetic::Modulo => "mod",
                Arithmetic::Power => "^",
            }),
            (Operator::Compare(how), _) => infix(how.spelling()),
            (Operator::Text(kind), _) => infix(kind.spelling()),
            (Operator::Today, _) => Some(super::TODAY.to_owned()),
            (Operator::Member, _) => infix("in"),
            (Operator::Identity | Operator::Convert, [only]) => self.print(only, room),
            (Operator::Builtin(Builtin::Card), [set]) => {
                Some(format!("card({})", self.print(set, room)?))
            }
            (Operator::Builtin(builtin), _) => {
                Some(format!("{}({})", builtin.name(), self.print_list(operands, room)?))
            }
            (Operator::Element, [set, index]) => {
                Some(format!("{}[{}]", self.print(set, room)?, self.print(index, room)?))
            }
            (Operator::Component(index), [Term::Dim(whole)]) => {
                let text = self.print_dim(*whole, room)?;
                Some(match self.dimension(*whole).ty.required() {
                    Type::Tuple(parts) if let Some(name) = parts.name(*index) => {
                        format!("{text}.{}", quote_name(name))
                    }
                    _ => format!("{text}({})", index + 1),
                })
            }
            (Operator::Call(0, routine, None), _) => {
                let routine = self.program.routine(*routine);
                let arguments = self.print_list(operands.get(..routine.parameter_count)?, room)?;
                Some(format!("{}({arguments})", quote_name(&routine.name)))
            }
            _ => None,
        }
    }

    fn print_sum(&self, sum: &Linear, room: &mut usize) -> Option<String> {
        let digits = |number: &number::Number| number::to_value(&number.abs(), &Type::Decimal);
        let mut parts = Vec::new();
        for (&dim, factor) in &sum.terms {
            let name = self.print_operand(&Term::Dim(dim), room)?;
            let text =
                if factor.abs().is_one() { name } else { format!("{} * {name}", digits(factor)?) };
            parts.push((factor.is_negative(), text));
        }
        if !sum.constant.is_zero() || parts.is_empty() {
            parts.push((sum.constant.is_negative(), digits(&sum.constant)?.to_string()));
        }
        parts.sort_by_key(|(is_negative, _)| *is_negative);
        let signed =
            |(index, (is_negative, text)): (usize, (bool, String))| match (index, is_negative) {
                (0, false) => text,
                (0, true) => format!("-{text}"),
                (_, false) => format!(" + {text}"),
                (_, true) => format!(" - {text}"),
            };
        Some(parts.into_iter().enumerate().map(signed).collect())
    }
}
