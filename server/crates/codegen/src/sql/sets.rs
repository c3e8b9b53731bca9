//! Operations on the sets that a program puts together. Each is written out element by element.

use tl_program::{
    ErrorCode, Type,
    ir::{Comparison, Expr, Iteration, IterationKind, SetOperator},
};
use tl_syntax::Span;

use super::{
    frame::{Frame, Result},
    graph::{Kind, Term},
    symbolic::{Symbolic, element_type},
};

impl Frame<'_> {
    /// The element is a `ty`.
    pub fn element(&mut self, set: &Symbolic, index: Term, ty: &Type) -> Symbolic {
        let count = self.count(set);
        let is_within = self.graph.sql("$0 BETWEEN 1 AND $1", &[index, count]);
        self.fail_unless(is_within, ErrorCode::IndexOutOfRange);
        if let Symbolic::Scalar(text) = *set {
            let one = self.graph.int(1);
            return Symbolic::Scalar(self.graph.substring(text, index, one));
        }
        let (zero, mut position, mut arms) =
            (self.graph.symbolic(&ty.zero(), ty), self.graph.int(0), Vec::new());
        for (is_there, element) in set.elements() {
            position = match (self.graph.int_value(position), *is_there) {
                (Some(before), Term::TRUE) => self.graph.int(before + 1),
                _ => self.graph.sql("$0 + CAST($1 AS INTEGER)", &[position, *is_there]),
            };
            let is_at = self.graph.compare(Comparison::Equal, index, position, Kind::Int);
            arms.push((self.graph.and(&[*is_there, is_at]), element));
        }
        if arms.is_empty() { zero } else { self.graph.select(&arms) }
    }

    /// Of a set or a text.
    pub fn count(&mut self, set: &Symbolic) -> Term {
        if let Symbolic::Scalar(text) = *set {
            return self.graph.sql("length($0)", &[text]);
        }
        let (certain, others): (Vec<Term>, Vec<_>) =
            set.elements().iter().map(|element| element.0).partition(|&it| it == Term::TRUE);
        let mut counts =
            Vec::from_iter(others.iter().map(|&it| self.graph.sql("CAST($0 AS INTEGER)", &[it])));
        counts.push(self.graph.int(certain.len() as i64));
        self.graph.balanced("$0 + $1", &counts).unwrap_or(counts[0])
    }

    pub fn sets(
        &mut self,
        operator: SetOperator,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Result<Symbolic> {
        let (a, b) = (self.expr(left)?, self.expr(right)?);
        match (operator, left.ty == Type::Text) {
            (SetOperator::Union, true) => {
                return Ok(Symbolic::Scalar(self.graph.sql("$0 || $1", &[a.term(), b.term()])));
            }
            (_, true) => return self.refuse(span, "takes a text for a set of chars"),
            (SetOperator::Union, false) => {
                return Ok(Symbolic::set([a.elements(), b.elements()].concat()));
            }
            (_, false) => {}
        }
        let mut kept = Vec::new();
        for (is_there, element) in a.elements() {
            let occurs = self.occurs(element, element_type(&left.ty), &b, span)?;
            let wanted =
                if operator == SetOperator::Intersection { occurs } else { self.graph.not(occurs) };
            kept.push((self.graph.and(&[*is_there, wanted]), element.clone()));
        }
        if operator != SetOperator::Subset {
            return Ok(Symbolic::set(kept));
        }
        let has_other = self.graph.or(&Vec::from_iter(kept.iter().map(|element| element.0)));
        Ok(Symbolic::Scalar(self.graph.not(has_other)))
    }

    pub fn iterate(&mut self, iteration: &Iteration, expr: &Expr) -> Result<Symbolic> {
        let Iteration { kind, set, filter, body } = iteration;
        if set.ty == Type::Text || expr.ty == Type::Text {
            return self.refuse(expr.span, "has a loop over the chars of a text");
        }
        let (set, mut is_open, mut results) = (self.expr(set)?, Term::TRUE, Vec::new());
        let depth = (0..).find(|depth| !self.currents.contains_key(depth)).unwrap_or_default();
        for (is_there, element) in set.elements() {
            self.check_size(expr.span)?;
            self.currents.insert(depth, element.clone());
            let mut is_taken = self.graph.and(&[is_open, *is_there]);
            if let Some(filter) = filter {
                let passes = self.guarded(is_taken, |this| this.term(filter))?;
                is_taken = self.graph.and(&[is_taken, passes.unwrap_or(Term::FALSE)]);
            }
            let Some(value) = self.guarded(is_taken, |this| this.expr(body))? else { continue };
            let decides = match kind {
                IterationKind::Collect => Term::FALSE,
                IterationKind::Some => value.term(),
                IterationKind::Every => self.graph.not(value.term()),
            };
            let has_decided = self.graph.and(&[is_taken, decides]);
            let goes_on = self.graph.not(has_decided);
            is_open = self.graph.and(&[is_open, goes_on]);
            results.push((is_taken, value));
        }
        self.currents.remove(&depth);
        Ok(match kind {
            IterationKind::Collect => Symbolic::set(results),
            IterationKind::Some => Symbolic::Scalar(self.graph.not(is_open)),
            IterationKind::Every => Symbolic::Scalar(is_open),
        })
    }
}
