//! FEEL's operators in TL's spelling, wherever the two give the same value.

use tl_program::ir::Comparison;
use tl_program::{Type, Value};

use super::Routine;
use super::days::duration;
use super::inputs::Usage;
use super::term::{Guard, Native, Obstacle, Term, Tightness, common, is_known, no_equal};
use crate::import::feel::{Expr, Operator, Unsupported, unsupported};

/// Guards repeat their operands, so nesting could double a text at each level.
const LONGEST_TERM: usize = 100_000;

impl Routine<'_> {
    /// The expression in TL's own terms, or else as a call of `feel`.
    pub(super) fn term(&mut self, expr: &Expr) -> Result<Term, Unsupported> {
        match self.native(expr) {
            Ok(term) if term.text.len() > LONGEST_TERM => self.opaque(expr, term.ty.required()),
            Ok(term) => Ok(term),
            Err(Obstacle::NoEqual(ty)) => self.opaque(expr, &ty),
            Err(Obstacle::Unsupported(why)) => Err(why),
        }
    }

    /// As [`Self::term`], with no guards left to write.
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Term, Unsupported> {
        self.term(expr).map(Term::closed)
    }

    fn native(&mut self, expr: &Expr) -> Native {
        match expr {
            Expr::Constant(value) => Ok(Term::constant(value)),
            Expr::Path(path) => self.path(path),
            Expr::Field(value, name) => self.field(value, name),
            Expr::Subject => Ok(self.subject()?),
            Expr::Negate(operand) => {
                let operand = self.operand(operand, &Type::Decimal)?;
                let text = format!("-{}", operand.within(Tightness::Atom));
                let whole = operand.whole.and_then(i64::checked_neg);
                let negated = Term::new(text, operand.ty.required().clone(), Tightness::Power);
                Ok(Term { whole, ..negated.made_of([&operand]) })
            }
            Expr::Binary(Operator::And, _) => self.conjunction(expr),
            Expr::Binary(Operator::Or, operands) => {
                Ok(self.boolean(&operands[0])?.or(&self.boolean(&operands[1])?))
            }
            Expr::Binary(Operator::Compare(how), operands) => self.comparison(*how, operands),
            Expr::Binary(operator, operands) => self.arithmetic(*operator, operands),
            Expr::Passes(subject, tests) => {
                self.settle_by_tests(subject, tests);
                let subject = self.term(subject)?;
                self.passes(&subject, tests)
            }
            Expr::If(operands) => self.choice(operands),
            Expr::List(items) => {
                let (items, ty) = self.alike(items.iter())?;
                let texts: Vec<_> = items.into_iter().map(|item| item.closed().text).collect();
                Ok(Term::atom(format!("{{{}}}", texts.join(", ")), Type::set_of(ty)))
            }
            Expr::Call(name, arguments) => self.call(expr, name, arguments),
            Expr::Feel(opaque) => no_equal(opaque.ty.clone()),
            Expr::Unfinished => Ok(unsupported("`?` stands for nothing here")?),
        }
    }

    /// The term of an expression that must be of the type `ty`, or `null`.
    pub(super) fn typed(&mut self, expr: &Expr, ty: &Type) -> Native {
        self.settle(expr, ty.required());
        let term = self.term(expr)?;
        if common(ty, &term.ty).is_some() { Ok(term) } else { no_equal(Type::Any) }
    }

    /// As [`Self::typed`], where TL takes no `null`.
    pub(super) fn operand(&mut self, expr: &Expr, ty: &Type) -> Native {
        let term = self.typed(expr, ty)?;
        if term.ty == Type::Null { no_equal(Type::Any) } else { Ok(self.without_null(term)) }
    }

    /// Where `null` is not passed on, a `null` operand fails the run.
    pub(super) fn without_null(&self, term: Term) -> Term {
        match self.model.passes_null {
            true => term.guarded(),
            false => Term { ty: term.ty.required().clone(), ..term },
        }
    }

    /// An operand of `and`, `or`, `not` or `if`, for which all but a Boolean counts as `null`.
    pub(super) fn boolean(&mut self, expr: &Expr) -> Native {
        self.settle(expr, &Type::Bool);
        let term = self.value(expr)?;
        match term.ty.required() {
            Type::Bool | Type::Null | Type::Unknown => Ok(term),
            Type::Any => {
                Ok(self
                    .opaque(&Expr::call("not", [Expr::call("not", [expr.clone()])]), &Type::Bool)?)
            }
            _ => Ok(Term::constant(&Value::Null)),
        }
    }

    /// The terms of expressions that must be of one type, and that type.
    pub(super) fn alike<'expr>(
        &mut self,
        exprs: impl Iterator<Item = &'expr Expr> + Clone,
    ) -> Native<(Vec<Term>, Type)> {
        let terms: Vec<_> = exprs.clone().map(|expr| self.term(expr)).collect::<Result<_, _>>()?;
        let with_guards = |term: &Term| match term.guards.is_empty() {
            true => term.ty.clone(),
            false => term.ty.clone().optional(),
        };
        let ty = terms.iter().try_fold(Type::Unknown, |ty, term| common(&ty, &with_guards(term)));
        let Some(ty) = ty else { return no_equal(Type::Any) };
        if is_known(&ty) {
            exprs.for_each(|expr| self.settle(expr, ty.required()));
        }
        Ok((terms, ty))
    }

    fn choice(&mut self, [condition, chosen, other]: &[Expr; 3]) -> Native {
        let condition = self.boolean(condition)?.is(true);
        let branches = [self.value(chosen)?, self.value(other)?];
        let ty = match common(&branches[0].ty, &branches[1].ty) {
            Some(ty) => ty,
            None if branches.iter().any(|branch| branch.ty == Type::Any) => Type::Any,
            None => return no_equal(Type::Any),
        };
        if is_known(&ty) {
            [chosen, other].into_iter().for_each(|branch| self.settle(branch, ty.required()));
        }
        let [first, second] = &branches;
        let text = format!("(if {} then {} else {})", condition.text, first.text, second.text);
        Ok(Term::atom(text, ty).made_of(&branches))
    }

    /// Leaves out each `a != null` that another part, such as `a.b != null`, implies. The fields
    /// can then be inputs of their own, and no one needs the whole of `a`.
    fn conjunction(&mut self, whole: &Expr) -> Native {
        let (mut parts, mut rest) = (Vec::new(), vec![whole]);
        while let Some(next) = rest.pop() {
            match next {
                Expr::Binary(Operator::And, operands) => rest.extend(operands.iter().rev()),
                part => parts.push(part),
            }
        }
        let present: Vec<_> = parts.iter().filter_map(|part| present_path(part)).collect();
        let is_implied = |part: &Expr| {
            present_path(part).is_some_and(|path| {
                present.iter().any(|other| other.len() > path.len() && other.starts_with(path))
            })
        };
        let mut all: Option<Term> = None;
        for part in parts.into_iter().filter(|part| !is_implied(part)) {
            let term = self.boolean(part)?;
            all = Some(all.map_or_else(|| term.clone(), |all| all.and(&term)));
        }
        all.ok_or(Obstacle::NoEqual(Type::Bool))
    }

    fn arithmetic(&mut self, operator: Operator, operands: &[Expr; 2]) -> Native {
        let (spelling, tightness) = match operator {
            Operator::Add => ("+", Tightness::Sum),
            Operator::Subtract => ("-", Tightness::Sum),
            Operator::Multiply => ("*", Tightness::Product),
            Operator::Divide => ("/", Tightness::Product),
            _ => ("^", Tightness::Power),
        };
        let (left, right, mut ty) =
            match duration(&operands[1]).filter(|_| tightness == Tightness::Sum) {
                Some(days) => {
                    self.guess(&operands[0], &Type::Date);
                    let date = self.term(&operands[0])?;
                    if !matches!(date.ty.required(), Type::Date | Type::Unknown) {
                        return no_equal(Type::Any);
                    }
                    (date, Term::constant(&Value::Int(days)), Type::Date)
                }
                None => self.number_operands(operator, operands)?,
            };
        let by_zero = operator == Operator::Divide && right.whole == Some(0);
        if left.ty == Type::Null || right.ty == Type::Null || by_zero {
            return Ok(Term::constant(&Value::Null));
        }
        let (mut left, right) = (self.without_null(left), self.without_null(right));
        let folded = left.whole.zip(right.whole).map(|(left, right)| match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            _ => None,
        });
        let overflows = folded == Some(None);
        if ty == Type::Int && (overflows || matches!(operator, Operator::Divide | Operator::Power))
        {
            (left, ty) = (left.into_decimal(), Type::Decimal);
        }
        let (left_tightness, right_tightness) = match tightness {
            Tightness::Sum => (tightness, Tightness::Product),
            Tightness::Product => (tightness, Tightness::Power),
            _ => (Tightness::Atom, Tightness::Atom),
        };
        let text =
            format!("{} {spelling} {}", left.within(left_tightness), right.within(right_tightness));
        let mut term = Term::new(text, ty, tightness).made_of([&left, &right]);
        match (operator, right.whole) {
            (Operator::Divide, _) => self.guard_divisor(&mut term, &right),
            (Operator::Power, Some(..0)) => self.guard_divisor(&mut term, &left),
            // FEEL gives `null` for a root of a negative number, and for 0 to a negative power.
            (Operator::Power, None) if self.model.passes_null && !is_positive(&left) => {
                return no_equal(Type::Decimal);
            }
            _ => {}
        }
        Ok(Term { whole: folded.flatten(), ..term })
    }

    /// Two numbers, or two texts to join, and the type of the result.
    fn number_operands(
        &mut self,
        operator: Operator,
        operands: &[Expr; 2],
    ) -> Native<(Term, Term, Type)> {
        let [left, right] = [self.term(&operands[0])?, self.term(&operands[1])?];
        let is_text = |term: &Term| *term.ty.required() == Type::Text && operator == Operator::Add;
        let is_summand = |term: &Term| {
            term.ty.required().is_number() && matches!(operator, Operator::Add | Operator::Subtract)
        };
        let is_moved_date =
            *left.ty.required() == Type::Date && operands[1].text_given_to("duration").is_some();
        let ty = match common(&left.ty, &right.ty).as_ref().map(Type::required) {
            Some(ty) if ty.is_number() || is_text(&left) || is_text(&right) => {
                operands.iter().for_each(|operand| self.settle(operand, ty));
                ty.clone()
            }
            Some(Type::Unknown | Type::Null) => {
                operands.iter().for_each(|operand| self.guess(operand, &Type::Decimal));
                Type::Decimal
            }
            _ if is_text(&left) || is_text(&right) => return no_equal(Type::Text),
            _ if is_moved_date => return no_equal(Type::Date),
            _ if is_summand(&left) || is_summand(&right) => return no_equal(Type::Decimal),
            _ => return no_equal(Type::Any),
        };
        Ok((left, right, ty))
    }

    pub(super) fn guard_divisor(&self, quotient: &mut Term, divisor: &Term) {
        let is_constant = divisor.text.parse::<f64>().is_ok_and(|it| it.is_normal());
        if self.model.passes_null && !is_constant {
            quotient.guard(Guard { operand: divisor.within(Tightness::Sum), value: "0" });
        }
    }

    fn comparison(&mut self, how: Comparison, operands: &[Expr; 2]) -> Native {
        if !how.is_order()
            && let [Expr::Path(path), Expr::Constant(Value::Null)]
            | [Expr::Constant(Value::Null), Expr::Path(path)] = operands
            && let Some(presence) = self.presence(path, how == Comparison::NotEqual)
        {
            return Ok(presence);
        }
        if let [Expr::Path(path), Expr::Constant(Value::Text(text))] = operands
            && text.is_empty()
            && !how.is_order()
            && let Some(is_blank) = self.blank_structure(path)
        {
            return Ok(if how == Comparison::Equal { is_blank } else { is_blank.negated() });
        }
        for (operand, other) in operands.iter().zip(operands.iter().rev()) {
            other.constant().into_iter().for_each(|value| self.settle_by_constant(operand, value));
        }
        let [left, right] = [self.term(&operands[0])?, self.term(&operands[1])?];
        for (operand, other) in [(&operands[0], &right), (&operands[1], &left)] {
            self.settle(operand, other.ty.required());
            if how.is_order() {
                self.guess(operand, &Type::Decimal);
            }
        }
        self.compared(how, &left, &right)
    }

    /// `a = ""`, if `a` has fields or may yet turn out to. Models write that beside `a = null`, and
    /// it needs no more of the structure, so the fields stay inputs of their own.
    fn blank_structure(&mut self, path: &[String]) -> Option<Term> {
        let index = self.model.passes_null.then(|| self.input_at(path, Usage::Presence))??;
        let input = &self.inputs[index];
        if input.state.usage >= Usage::Value || self.knows_fields && !self.has_fields(&input.path) {
            return None;
        }
        let whole = vec![("whole".to_owned(), input.state.variable.term().text)];
        Some(self.feel_call("is(whole, \"\")", &[], &whole, &Type::Bool).is(true))
    }

    pub(super) fn compared(&self, how: Comparison, left: &Term, right: &Term) -> Native {
        let has_null = left.ty == Type::Null || right.ty == Type::Null;
        let ty = common(&left.ty, &right.ty);
        let spelled = |left: &Term, right: &Term| {
            let (left, right) = (left.within(Tightness::Sum), right.within(Tightness::Sum));
            Term::condition(format!("{left} {} {right}", how.spelling()), Tightness::Comparison)
        };
        if how.is_order() {
            return match ty.filter(|ty| ty.is_ordered() && !has_null) {
                Some(_) => {
                    Ok(self.predicate([left, right], |[left, right]| spelled(left, right), true))
                }
                None => no_equal(Type::Bool),
            };
        }
        let is_equal = how == Comparison::Equal;
        Ok(match (ty, right.text.as_str()) {
            (None, _) if !has_null => return no_equal(Type::Bool),
            (_, wanted @ ("true" | "false")) if left.truth.is_some() => {
                let same = left.is(wanted == "true");
                if is_equal { same } else { same.negated() }
            }
            _ => spelled(&left.clone().closed(), &right.clone().closed()),
        })
    }

    /// A test that FEEL makes `null` if an operand is. TL's own `fails_on_null`, or refuses it.
    pub(super) fn predicate<const N: usize>(
        &self,
        operands: [&Term; N],
        spelled: impl FnOnce([&Term; N]) -> Term,
        fails_on_null: bool,
    ) -> Term {
        let is_dmn = self.model.dialect.is_some();
        let guarded = operands.map(|it| if is_dmn { it.clone().guarded() } else { it.clone() });
        let is_own = |guard: &&Guard| operands.iter().any(|it| it.guards.contains(guard));
        let all = guarded.iter().flat_map(|operand| &operand.guards);
        let implied: Vec<_> = all.filter(|it| fails_on_null && !is_own(it)).cloned().collect();
        spelled(guarded.each_ref()).made_of(&guarded).into_predicate(&implied)
    }
}

fn is_positive(term: &Term) -> bool {
    term.text.parse::<f64>().is_ok_and(|number| number.is_normal() && number > 0.0)
}

/// The path of a condition that says only that it is not `null`.
fn present_path(condition: &Expr) -> Option<&[String]> {
    match (condition, condition.arguments_of("is defined").as_deref()) {
        (_, Some([Expr::Path(path)])) => Some(path),
        (Expr::Binary(Operator::Compare(Comparison::NotEqual), operands), _) => match &**operands {
            [Expr::Path(path), Expr::Constant(Value::Null)] => Some(path),
            _ => None,
        },
        _ => None,
    }
}
