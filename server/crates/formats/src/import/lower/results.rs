//! The values of outputs, converted and checked as their declarations say.

use tl_program::{Type, Value};

use super::Routine;
use super::term::{Term, common, completed, is_known, noun, widest};
use super::variable::Variable;
use crate::import::Dialect;
use crate::import::feel::{Expr, Unsupported, unsupported};
use crate::import::model::{Declaration, Entry};

impl Routine<'_> {
    /// The variable that holds any of these cells' values, and the terms of those that can be run.
    /// Where `is_enforced`, a value of another type than the declared one becomes `null`.
    pub(super) fn output_values(
        &mut self,
        mut variable: Variable,
        declaration: &Declaration,
        cells: &[&Entry<Expr>],
        is_enforced: bool,
    ) -> (Variable, Vec<Option<Term>>) {
        let declared = declaration.ty();
        let lower = |cell: &&Entry<Expr>| match &cell.read {
            // Only the last pass needs the text.
            Ok(Expr::Constant(value)) if !self.is_final => {
                Some(Term::atom(String::new(), super::term::type_of(value)))
            }
            _ => self.lowered(cell, |routine, expr| routine.result(expr, declaration, is_enforced)),
        };
        let mut terms: Vec<_> = cells.iter().map(lower).collect();
        // A declaration that no cell agrees with is an editor's default.
        let mut shown = terms.iter().flatten().map(|term| &term.ty).filter(|ty| is_known(ty));
        let mut ty = match shown.clone().next() {
            Some(first)
                if !is_known(&declared) || !shown.any(|it| common(&declared, it).is_some()) =>
            {
                widest(first.required())
            }
            _ => declared.clone(),
        };
        // Camunda takes a variable of any type under `string`.
        let types_names = !(self.model.is_camunda() && self.model.passes_null && ty == Type::Text);
        for (cell, term) in cells.iter().zip(&mut terms) {
            let Some(value) = term else { continue };
            if let (Ok(expr), true) = (&cell.read, types_names && !is_known(&value.ty)) {
                self.settle(expr, ty.required());
            }
            variable.means_null |= value.means_null;
            if ty == value.ty || ty == Type::Any {
                continue;
            }
            match common(&ty, &value.ty) {
                Some(both) => ty = both,
                None if self.model.dialect.is_some() || value.ty == Type::Any => ty = Type::Any,
                None => {
                    let why = format!("it has {} where {} belongs", noun(&value.ty), noun(&ty));
                    *term = self.lowered(cell, |_, _| unsupported(why));
                }
            }
        }
        variable.optional = ty.holds_null() || variable.means_null;
        variable.means_null |= matches!(declared, Type::Optional(_));
        variable.ty = if ty == Type::Null { Type::Unknown } else { ty.required().clone() };
        if variable.ty != Type::Any {
            self.restrict(&mut variable, declaration);
        }
        let fallback = if self.model.passes_null { Type::Any } else { Type::Text };
        (variable.ty, variable.picks) = (completed(&variable.ty, &fallback), None);
        (variable, terms)
    }

    fn result(
        &mut self,
        expr: &Expr,
        declaration: &Declaration,
        is_enforced: bool,
    ) -> Result<Term, Unsupported> {
        if *expr == Expr::Unfinished {
            return Ok(Term::atom("?", Type::Unknown));
        }
        let declared = declaration.ty();
        let mut term = self.value(expr)?;
        // A number or a date that FEEL computes from constants may lie beyond TL's range.
        let is_closed = term.text.contains("feel(") && expr.names().is_empty();
        let kept = |ty: &Type| match ty.required() {
            Type::Text | Type::Bool => ty.required().clone(),
            _ if is_closed => Type::Any,
            ty => ty.clone(),
        };
        if is_closed && kept(&term.ty) == Type::Any {
            term = self.opaque(expr, &Type::Any)?;
        }
        if !declaration.says_anything() || !is_known(&term.ty) && !matches!(term.ty, Type::Set(_)) {
            return Ok(term);
        }
        let fits = common(&declared, &term.ty).is_some();
        let is_dynamic = term.ty == Type::Any || declared == Type::Any;
        let is_constrained = is_enforced
            && !self.restrict(&mut Variable::holding("", self.at.clone(), &term), declaration);
        match self.model.dialect {
            Some(Dialect::Camunda7) if !fits => self.as_camunda_converts(expr, term, &declared),
            Some(Dialect::Standard) if is_constrained || !fits && (is_dynamic || is_enforced) => {
                let text = format!("$conform({expr}, {})", declaration.feel_type());
                self.evaluated(&text, &kept(&declared))
            }
            _ => Ok(term),
        }
    }

    fn as_camunda_converts(
        &mut self,
        expr: &Expr,
        term: Term,
        declared: &Type,
    ) -> Result<Term, Unsupported> {
        let text = match expr.constant() {
            Some(Value::Text(text)) => Some(text.to_string()),
            Some(value @ (Value::Int(_) | Value::Decimal(_) | Value::Bool(_))) => {
                Some(value.to_string())
            }
            _ => None,
        };
        let constant = text.and_then(|text| match declared {
            Type::Text => Some(Value::Text(text.into())),
            Type::Bool => text.parse().ok().map(Value::Bool),
            Type::Int => text.parse().ok().map(Value::Int),
            Type::Decimal => text.parse().ok().map(Value::Decimal),
            _ => None,
        });
        match (constant, declared) {
            (Some(constant), _) => Ok(Term::constant(&constant)),
            (None, Type::Text) => self.opaque(&Expr::call("string", [expr.clone()]), &Type::Text),
            _ => Ok(term),
        }
    }
}
