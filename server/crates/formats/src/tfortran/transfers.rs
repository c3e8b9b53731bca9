//! Whether each `@ DO` and `@ GO TO` has a table that it may go to.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::Code;

use super::line::{Piece, Transfer, is_closed};
use crate::finding::ImportFinding;

/// Each statement comes with the table that it stands in.
pub(super) fn check_transfers(
    statements: &[(Option<&str>, Piece)],
    tables: &FxHashSet<&str>,
    errors: &mut Vec<ImportFinding>,
) {
    let mut calls: FxHashMap<&str, Vec<(&str, &Piece)>> = FxHashMap::default();
    for (inside, statement) in statements {
        let Some(Transfer { returns, table, .. }) = Transfer::of(&statement.text) else { continue };
        let error = |code, message: String, help: &str| {
            ImportFinding::new(code, statement.origin.clone(), message).with_help(help)
        };
        match tables.get(table.as_str()) {
            None => errors.push(error(
                Code::UndefinedName,
                format!("there is no table `{table}`"),
                "a table stands in the program unit that uses it, above its `END`",
            )),
            Some(_) if returns && !is_closed(&table) => errors.push(error(
                Code::SyntaxError,
                format!("`{table}` is an open table, which does not come back"),
                "use `@ GO TO`",
            )),
            Some(_) if !returns && is_closed(&table) => errors.push(error(
                Code::SyntaxError,
                format!("`{table}` is a closed table, which must be called"),
                "use `@ DO`",
            )),
            Some(called) => calls
                .entry(inside.filter(|_| returns).unwrap_or_default())
                .or_default()
                .push((called, statement)),
        }
    }
    // A search in depth, with a stack of its own: a call of a table that is still open closes a circle.
    let mut is_open = FxHashMap::default();
    let mut stack: Vec<_> =
        statements.iter().rev().filter_map(|(inside, _)| Some(((*inside)?, 0))).collect();
    while let Some((table, next)) = stack.pop() {
        if next == 0 && is_open.contains_key(table) {
            continue;
        }
        let call = calls.get(table).and_then(|calls| calls.get(next));
        is_open.insert(table, call.is_some());
        let Some(&(called, statement)) = call else { continue };
        stack.extend([(table, next + 1), (called, 0)]);
        if is_open.get(called) == Some(&true) {
            let message = format!("`{called}` would call itself, and has only one way back");
            errors.push(
                ImportFinding::new(Code::SyntaxError, statement.origin.clone(), message)
                    .with_help("loop with a label and `GO TO`"),
            );
        }
    }
}
