//! What a program unit defines, and which of its labels are jumped to.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::Code;

use super::declarations::Declarations;
use super::line::{Label, Piece, jump_target, split_outside_brackets, squeezed};
use super::transfers::check_transfers;
use super::unit::Part;
use crate::finding::ImportFinding;

#[derive(Default)]
pub(super) struct Names {
    pub labels: FxHashSet<Label>,
    /// The labels that end a `DO` loop.
    pub loop_ends: FxHashSet<Label>,
    /// How often each label is jumped to.
    pub jumps: FxHashMap<Label, usize>,
    /// Every statement outside the grids, squeezed, with the index of its last part.
    pub statements: Vec<(usize, String)>,
    pub declarations: Rc<Declarations>,
}

impl Names {
    /// `host` holds the declarations of the unit that `CONTAINS` this one.
    pub fn of(
        parts: &[Part<'_>],
        host: Option<Rc<Declarations>>,
        errors: &mut Vec<ImportFinding>,
    ) -> Self {
        let mut names = Self::default();
        let (mut tables, mut inside) = (FxHashSet::default(), None);
        let mut actions = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let mut define = |label: Option<Label>, at: &Piece| {
                if let Some(label) = label.filter(|&label| !names.labels.insert(label)) {
                    let message = format!("label {label} stands twice in this program unit");
                    errors.push(ImportFinding::new(
                        Code::DuplicateName,
                        at.origin.clone(),
                        message,
                    ));
                }
            };
            match part {
                Part::Plain(line) if line.is_comment() => {}
                Part::Plain(line) => {
                    let statement = line.statement();
                    define(line.label().0, &statement);
                    let words = squeezed(&statement.text[..statement.text.floor_char_boundary(66)]);
                    match names.statements.last_mut().filter(|_| line.is_continuation()) {
                        Some((last, start)) => {
                            *last = index;
                            start.push_str(&words);
                        }
                        None => names.statements.push((index, words)),
                    }
                }
                Part::Label(label, at) => define(Some(*label), at),
                Part::Transfer(label, statement) => {
                    define(*label, statement);
                    actions.push((inside, statement.clone()));
                }
                Part::TableStart(name, at) => {
                    inside = Some(name.as_str());
                    if !tables.insert(name.as_str()) {
                        let message = format!("two tables are named `{name}`");
                        errors.push(ImportFinding::new(
                            Code::DuplicateName,
                            at.origin.clone(),
                            message,
                        ));
                    }
                }
                Part::TableEnd(_) => inside = None,
                Part::Grid(grid) => {
                    grid.conditions
                        .iter()
                        .chain(&grid.actions)
                        .for_each(|row| define(row.label, &row.stub));
                    let statements = grid.actions.iter().flat_map(|row| row.statements());
                    actions.extend(statements.map(|(_, statement)| (inside, statement)));
                }
            }
        }
        let mut declarations = Declarations::within(host);
        for (_, line) in names.statements.clone() {
            for statement in split_outside_brackets(&line, ';') {
                names.learn_jumps(statement);
                names.loop_ends.extend(loop_end(statement));
                declarations.learn(statement);
            }
        }
        names.declarations = Rc::new(declarations);
        for (_, statement) in &actions {
            names.learn_jumps(&squeezed(&statement.text));
            if let Some(label) =
                jump_target(&statement.text).filter(|label| !names.labels.contains(label))
            {
                let message = format!("there is no label {label} in this program unit");
                errors.push(ImportFinding::new(
                    Code::UndefinedLabel,
                    statement.origin.clone(),
                    message,
                ));
            }
        }
        check_transfers(&actions, &tables, errors);
        names
    }

    /// Counts the numbers after `GO TO`, and those of an arithmetic `IF`.
    fn learn_jumps(&mut self, statement: &str) {
        let arithmetic =
            || statement.strip_prefix("IF(")?.rsplit(')').next().filter(|rest| !rest.contains('='));
        let targets = statement.split_once("GOTO").map(|(_, targets)| targets).or_else(arithmetic);
        let numbers =
            targets.filter(|_| !statement.contains('@')).unwrap_or_default().split(['(', ')', ',']);
        for label in numbers.filter_map(|number| number.parse().ok()) {
            *self.jumps.entry(label).or_default() += 1;
        }
    }
}

/// The label in `DO 10 I = 1, N`.
fn loop_end(statement: &str) -> Option<Label> {
    statement.strip_prefix("DO")?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
