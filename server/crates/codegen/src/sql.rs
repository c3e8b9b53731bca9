//! A table as one SQL query over a relation.
//!
//! The table is run once, symbolically. Every value becomes a term of a [`graph`], every branch a
//! `CASE`, and every way to fail a condition with its code:
//!
//! ```text
//! share = total / count      share:    total / NULLIF(count, 0)
//!                            tl_error: CASE WHEN count = 0 THEN 'division-by-zero' END
//! ```
//!
//! No term can fail in the database: where TL would fail, it is `NULL`. So all terms may be computed
//! for every row, whichever rule holds, and the row's error is the first condition that is true, in
//! the order in which the engine would meet them. [`steps`] then lays the terms out as a chain of
//! `WITH` steps, so that one which is used several times is written once.

mod actions;
mod builtin;
mod calendar;
mod calls;
mod columns;
mod condition;
mod conversion;
mod decimals;
mod dialect;
mod expression;
mod frame;
mod graph;
mod grid;
mod integers;
mod pattern;
mod selection;
mod sets;
mod statement;
mod steps;
mod symbolic;
mod text;

use tl_program::{LabelId, Program, RoutineId};

pub use self::dialect::SqlDialect;
use self::{calls::Calls, graph::Graph};
use crate::Refusal;

pub struct Query<'request> {
    pub table: RoutineId,
    pub entry: Option<LabelId>,
    pub dialect: SqlDialect,
    /// A name such as `sales.orders`, a query in brackets, or the call of a table function.
    pub relation: &'request str,
}

/// What SQL cannot express. It completes "it …", as a [`Refusal`]'s reason does.
struct Unsupported(String);

impl Unsupported {
    fn because<T>(reason: impl Into<String>) -> Result<T, Self> {
        Err(Self(reason.into()))
    }
}

/// Gives the relation's columns, the table's outputs, and `tl_error`. The program must have no errors.
pub fn query(program: &Program, request: &Query<'_>) -> Result<String, Refusal> {
    let (routine, table) = (request.table, program.routine(request.table));
    let refusal =
        |Unsupported(reason)| Refusal { routine, location: routine.item.at(table.span), reason };
    let mut graph = Graph::new(request.dialect);
    let (arguments, unreadable) = columns::read(&mut graph, table.parameters()).map_err(refusal)?;
    let outcome = Calls::run(program, &mut graph, request, arguments)?;
    let results = columns::results(&mut graph, table, unreadable, &outcome).map_err(refusal)?;
    steps::query(&graph, &results, request.relation).map_err(refusal)
}
