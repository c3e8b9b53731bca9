//! A table in DMN's terms, with each cell spelt for the target.

use tl_program::{Location, RoutineId, Type, Value};
use tl_syntax::Span;

use crate::import::HitPolicy;

pub(super) struct Table {
    pub id: RoutineId,
    pub name: String,
    pub span: Span,
    pub comments: Vec<String>,
    pub hit: HitPolicy,
    pub parameters: Vec<Variable>,
    pub columns: Vec<Column>,
    /// Under a policy that gathers rules, each has the type of one rule's value.
    pub outputs: Vec<Variable>,
    pub rules: Vec<Rule>,
    pub otherwise: Option<Rule>,
}

pub(super) struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    /// Its domain, as a cell.
    pub allowed: Option<String>,
    /// The cells that a pick list offers for it.
    pub choices: Vec<String>,
    /// Whether it may be `null` without any rule being due for that.
    pub expects_value: bool,
}

pub(super) struct Column {
    /// What the cells test, in FEEL.
    pub subject: String,
    /// The parameter that the subject is, if it is one.
    pub parameter: Option<usize>,
    pub ty: Type,
    pub span: Span,
}

pub(super) struct Rule {
    pub name: String,
    pub span: Span,
    pub notes: Vec<String>,
    /// One for each column. `None` holds for any value.
    pub conditions: Vec<Option<Cell>>,
    /// One for each output. `None` adds nothing to what the rules gather.
    pub results: Vec<Option<Cell>>,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub text: String,
    /// The one value that the cell is, if it is one.
    pub constant: Option<Value>,
    pub span: Span,
}

impl Table {
    pub fn location(&self) -> Location {
        Location { item: self.id.item, span: self.span }
    }

    /// Adds a column that no rule tests, so that a parameter has a place for its type.
    pub fn add_column(&mut self, at: usize, parameter: usize, subject: String) {
        let Variable { ty, span, .. } = &self.parameters[parameter];
        self.columns.insert(
            at,
            Column { subject, parameter: Some(parameter), ty: ty.clone(), span: *span },
        );
        self.rules
            .iter_mut()
            .chain(&mut self.otherwise)
            .for_each(|rule| rule.conditions.insert(at, None));
    }
}
