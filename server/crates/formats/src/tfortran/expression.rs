//! Reads a FORTRAN expression, types it as FORTRAN does, and spells it in TL.
//!
//! Constants are computed in their own precision, so `0.1` and `0.1D0` differ as they do at run
//! time. What TL cannot compute, such as `V(I)` or `LOG(X)`, becomes an input of the right type.

use tl_program::ir::Comparison;

use super::declarations::Declarations;
use super::grid::RELATIONS;
use super::line::{closing_bracket, list_items, name_length, without_blanks};
use super::operator::{Compared, Operator};
use super::term::{Constant, FortranType, Precision, Priority, Term};

/// How deep brackets and signs are followed.
const DEEPEST: usize = 32;

/// A longer expression is one unknown value. `MOD` writes its arguments twice.
pub(super) const LONGEST: usize = 4_000;

const OPERATORS: [(&str, Operator); 11] = [
    (".EQV.", Operator::Equivalent),
    (".NEQV.", Operator::Different),
    (".XOR.", Operator::Different),
    (".OR.", Operator::Or),
    (".AND.", Operator::And),
    ("//", Operator::Join),
    ("**", Operator::Power),
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
];

#[derive(Clone, Copy)]
pub(super) struct Translator<'unit> {
    pub declarations: &'unit Declarations,
    /// The precision in which real constants are spelled. One table has one.
    pub scale: Precision,
    room: usize,
}

impl<'unit> Translator<'unit> {
    pub fn new(declarations: &'unit Declarations, scale: Precision) -> Self {
        Self { declarations, scale, room: DEEPEST }
    }

    /// Any text, if need be as one unknown value. `hint` is its type if nothing else tells.
    pub fn term_or_unknown(self, text: &str, hint: FortranType) -> Term {
        match self.term(text) {
            Some(term) => self.used_as(term, hint),
            None => Term::opaque(&without_blanks(text), hint, None),
        }
    }

    /// `None` if the text is no expression that is understood.
    pub fn term(self, text: &str) -> Option<Term> {
        let text = Some(without_blanks(text)).filter(|text| text.len() <= LONGEST)?;
        let mut rest = text.as_str();
        self.operations(&mut rest, 0).filter(|_| rest.is_empty())
    }

    pub fn constant(self, constant: Constant) -> Term {
        Term::constant(constant, self.scale)
    }

    /// A name that an included file declares has only its use to go by.
    pub fn used_as(self, term: Term, hint: FortranType) -> Term {
        let is_guess = term.constant.is_none() && term.ty.is_number() && !hint.is_number();
        match &term.inputs[..] {
            [input] if is_guess && input.name == term.text => {
                let mut term = term.clone();
                (term.ty, term.inputs[0].ty, term.inputs[0].domain) = (hint, hint, None);
                term
            }
            _ => term,
        }
    }

    fn deeper(self) -> Option<Self> {
        Some(Self { room: self.room.checked_sub(1)?, ..self })
    }

    /// Reads operands for as long as the operators between them have the level `least` or more.
    fn operations(self, rest: &mut &str, least: u8) -> Option<Term> {
        let start = *rest;
        let inner = self.deeper()?;
        let mut left = if eat(rest, ".NOT.") {
            self.not(inner.operations(rest, Operator::And.level() + 1)?)?
        } else if eat(rest, "-") {
            self.negated(inner.operations(rest, least.max(Operator::Multiply.level()))?)?
        } else if eat(rest, "+") {
            inner.operations(rest, least.max(Operator::Multiply.level()))?
        } else {
            self.operand(rest)?
        };
        while let Some((length, operator)) = operator(rest).filter(|(_, it)| it.level() >= least) {
            *rest = &rest[length..];
            // Only powers group to the right.
            let level = operator.level() + u8::from(operator != Operator::Power);
            let right = inner.operations(rest, level)?;
            left = self.apply(operator, left, right, &start[..start.len() - rest.len()])?;
        }
        Some(left)
    }

    fn operand(self, rest: &mut &str) -> Option<Term> {
        if let Some(constant) = self.literal(rest) {
            return Some(self.constant(constant));
        }
        let start = *rest;
        let (mut name, mut arguments) = designator_part(rest)?;
        let mut is_part = false;
        // A substring of an element, or a component.
        while !name.is_empty() && (rest.starts_with('(') || eat(rest, "%")) {
            let (component, _) = designator_part(rest)?;
            if !component.is_empty() {
                // Its type is known only if the derived type is defined in this unit.
                name = self.declarations.declared(component).map(|_| component)?;
            }
            (is_part, arguments) = (true, None);
        }
        let source = &start[..start.len() - rest.len()];
        let unknown = || Term::opaque(source, self.declarations.type_of(name), None);
        match (name, arguments.as_deref()) {
            _ if is_part => Some(unknown()),
            ("", Some([inner])) => self.deeper()?.term(inner),
            ("", Some([real, _])) => {
                let precision = self.deeper()?.term(real)?.ty.precision().unwrap_or_default();
                Some(Term::opaque(source, FortranType::Complex(precision), None))
            }
            ("", _) => None,
            (_, None) => Some(match self.declarations.constant(name) {
                Some(constant) => self.constant(constant.clone()),
                None => Term::variable(name, self.declarations.type_of(name)),
            }),
            _ if self.declarations.hides_intrinsic(name) => Some(unknown()),
            (_, Some(arguments)) => {
                Some(self.deeper()?.intrinsic(name, arguments, source).unwrap_or_else(unknown))
            }
        }
    }

    fn literal(self, rest: &mut &str) -> Option<Constant> {
        if eat(rest, ".TRUE.") {
            Some(Constant::Logical(true))
        } else if eat(rest, ".FALSE.") {
            Some(Constant::Logical(false))
        } else {
            quoted(rest).map(Constant::Character).or_else(|| self.number(rest))
        }
    }

    /// A constant such as `10`, `1.`, `.5`, `1.5D-3` or `0.1_DP`.
    fn number(self, rest: &mut &str) -> Option<Constant> {
        let text = *rest;
        let digits =
            |from: usize| from + text.bytes().skip(from).take_while(u8::is_ascii_digit).count();
        let whole = digits(0);
        // The point of `1.EQ.2` is the operator's.
        let has_point = text[whole..].starts_with('.') && operator(&text[whole..]).is_none();
        let fraction = if has_point { digits(whole + 1) } else { whole };
        if !text[..fraction].contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let end = text[fraction..].strip_prefix(['E', 'D', 'Q']).map_or(fraction, |after| {
            digits(fraction + 1 + usize::from(after.starts_with(['+', '-'])))
        });
        let (number, after) = text.split_at(end);
        let kind = after.strip_prefix('_').map(|kind| &kind[..name_length(kind)]);
        let precision = match kind {
            Some(kind) => Precision::of_kind(self.deeper()?.kind(kind)),
            None if number.contains(['D', 'Q']) => Precision::Double,
            None => Precision::Single,
        };
        let number = number.replace(['D', 'Q'], "E");
        let constant = match precision {
            _ if end == whole => Constant::Integer(number.parse().ok()?),
            Precision::Single => Constant::real(number.parse::<f32>().ok()?.into(), precision)?,
            Precision::Double => Constant::real(number.parse().ok()?, precision)?,
        };
        *rest = &after[kind.map_or(0, |kind| kind.len() + 1)..];
        Some(constant)
    }

    /// The number of a kind such as `8`, `KIND=DP` or `KIND(1.0D0)`.
    pub fn kind(self, text: &str) -> Option<i64> {
        let text = text.strip_prefix("KIND=").unwrap_or(text);
        let is_single = ["REAL32", "C_FLOAT", "SP"].contains(&text);
        self.term(text)?.integer().or(is_single.then_some(4))
    }

    fn not(self, operand: Term) -> Option<Term> {
        let operand = self.used_as(operand, FortranType::Logical);
        match (&operand.constant, operand.ty) {
            (Some(Constant::Logical(value)), _) => Some(self.constant(Constant::Logical(!value))),
            (_, ty @ FortranType::Logical) => {
                let text = format!("not {}", operand.operand_of(Priority::Relation));
                Some(Term::of_parts(text, Priority::Not, ty, [operand]))
            }
            _ => None,
        }
    }

    fn negated(self, operand: Term) -> Option<Term> {
        if let Some(constant) = operand.constant {
            return (-constant).map(|constant| self.constant(constant));
        }
        let (text, ty) = (format!("-{}", operand.operand_of(Priority::Sum)), operand.ty);
        ty.is_number().then(|| Term::of_parts(text, Priority::Sum, ty, [operand]))
    }

    /// A test of `subject`, as the cell of a grid whose stub it is.
    pub fn test(self, subject: &Term, comparison: Comparison, operand: &str) -> Compared {
        self.compared(subject, comparison, self.term_or_unknown(operand, subject.ty))
    }
}

fn eat(rest: &mut &str, word: &str) -> bool {
    rest.strip_prefix(word).map(|after| *rest = after).is_some()
}

/// The operator that `text` starts with, and its length.
fn operator(text: &str) -> Option<(usize, Operator)> {
    let relations = RELATIONS.iter().find_map(|&(word, sign, comparison)| {
        let is_word = text.strip_prefix('.').and_then(|text| text.strip_prefix(word));
        let length = match is_word {
            Some(after) if after.starts_with('.') => word.len() + 2,
            _ => text.starts_with(sign).then_some(sign.len())?,
        };
        Some((length, Operator::Compare(comparison)))
    });
    let others = || OPERATORS.iter().find(|(spelling, _)| text.starts_with(spelling));
    relations.or_else(|| others().map(|&(spelling, operator)| (spelling.len(), operator)))
}

/// A name, a list in brackets, or both.
fn designator_part<'text>(rest: &mut &'text str) -> Option<(&'text str, Option<Vec<&'text str>>)> {
    let (name, after) = rest.split_at(name_length(rest));
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    *rest = after;
    if !after.starts_with('(') {
        return (!name.is_empty()).then_some((name, None));
    }
    let close = closing_bracket(after)?;
    *rest = &after[close + 1..];
    Some((name, Some(list_items(&after[1..close]))))
}

/// A text between quotes, in which a doubled quote is one.
fn quoted(rest: &mut &str) -> Option<String> {
    let quote = rest.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
    let (mut pieces, mut after) = (Vec::new(), *rest);
    while let Some(opened) = after.strip_prefix(quote) {
        let (piece, later) = opened.split_once(quote)?;
        pieces.push(piece);
        after = later;
    }
    *rest = after;
    Some(pieces.join(quote.encode_utf8(&mut [0; 4])))
}
