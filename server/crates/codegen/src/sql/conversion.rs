//! Conversions from one type to another.

use tl_program::{ErrorCode, Type};
use tl_syntax::Span;

use super::{
    frame::{Frame, Result},
    graph::Term,
    symbolic::{Symbolic, element_type, part_types},
};

impl Frame<'_> {
    pub fn converted(
        &mut self,
        value: Symbolic,
        from: &Type,
        to: &Type,
        span: Span,
    ) -> Result<Symbolic> {
        if from.holds_null() && !to.holds_null() {
            let is_null = self.graph.is_absent(&value);
            self.fail_if(is_null, ErrorCode::BadInput);
            return self.converted(value.with_null(Term::FALSE), from.required(), to, span);
        }
        let term = value.term();
        let term = match (from.required(), to.required()) {
            (from, to) if from == to => return Ok(value),
            (Type::Null | Type::Unknown, _) => return Ok(self.graph.symbolic(&to.zero(), to)),
            (Type::Bool, Type::Int) => {
                self.graph.sql("CAST(CAST($0 AS INTEGER) AS BIGINT)", &[term])
            }
            (Type::Bool, Type::Decimal) => {
                let whole = self.graph.sql("CAST(CAST($0 AS INTEGER) AS BIGINT)", &[term]);
                self.graph.int_to_decimal(whole)
            }
            (Type::Int, Type::Decimal) => self.graph.int_to_decimal(term),
            (Type::Date, Type::DateTime) => self.graph.sql("CAST($0 AS BIGINT) * 86400", &[term]),
            (Type::Tuple(_), Type::Tuple(_)) | (Type::Set(_), Type::Set(_)) => {
                let is_present = self.graph.not(term);
                let converted =
                    self.guarded(is_present, |this| this.converted_parts(&value, from, to, span))?;
                let converted = converted.unwrap_or_else(|| self.graph.symbolic(&to.zero(), to));
                return Ok(converted.with_null(term));
            }
            (Type::Set(_), Type::Text) if value.elements().is_empty() => self.graph.text(""),
            _ => return self.refuse(span, format!("converts `{from}` to `{to}`")),
        };
        Ok(Symbolic::Scalar(term))
    }

    fn converted_parts(
        &mut self,
        value: &Symbolic,
        from: &Type,
        to: &Type,
        span: Span,
    ) -> Result<Symbolic> {
        if let Symbolic::Tuple { parts, .. } = value {
            let parts = parts.iter().zip(part_types(from).iter().zip(part_types(to)));
            let parts =
                parts.map(|(part, (from, to))| self.converted(part.clone(), from, to, span));
            return parts.collect::<Result<Vec<_>>>().map(Symbolic::tuple);
        }
        let (from, to, mut elements) = (element_type(from), element_type(to), Vec::new());
        for (is_there, element) in value.elements() {
            let element =
                self.guarded(*is_there, |this| this.converted(element.clone(), from, to, span))?;
            elements.extend(element.map(|element| (*is_there, element)));
        }
        Ok(Symbolic::set(elements))
    }
}
