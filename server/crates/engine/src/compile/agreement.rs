//! `hit any` by value: each rule that holds runs from the same state, and all must end alike.

use tl_program::{LocalId, ir::Comparison};

use super::Compiler;
use crate::{
    code::{Address, Op, Operation, Register, Slot, Source},
    object::Class,
    operator::Binary,
};

/// What is kept while the rules of one selection run.
pub(super) struct Agreement {
    grid: u32,
    /// Whether a rule has run.
    has_result: Register,
    /// A copy of the mask of the rules that held, for the error.
    held: Register,
    variables: Vec<Compared>,
    /// Where each rule goes after its actions.
    pub after_rule: Address,
}

struct Compared {
    variable: Slot,
    before: Slot,
    /// What the rules so far gave it.
    result: Slot,
}

impl Compiler<'_> {
    /// Comes after the conditions, and before the first rule is chosen.
    pub(super) fn start_agreement(&mut self, grid: u32, locals: &[LocalId]) -> Agreement {
        let running = self.code.grids[grid as usize].running_range();
        let (has_result, held) = (self.word_register(), self.word_registers(running.len()));
        self.emit(Op::Constant { to: has_result, value: 0 });
        for (to, from) in (held..).zip(running) {
            self.emit(Op::Move { to, from: from as Register });
        }
        let compared = |&local: &LocalId| {
            let (variable, class) =
                (self.code.locals[local.0 as usize], Class::of(&self.routine.local(local).ty));
            let (before, result) = (self.temporary(class), self.temporary(class));
            self.copy(before, Source::Read(variable));
            Compared { variable, before, result }
        };
        let variables = locals.iter().map(compared).collect();
        Agreement { grid, has_result, held, variables, after_rule: self.mark() }
    }

    /// Compares what a rule gave, and runs the next. With none left, that leads to `end`.
    pub(super) fn finish_agreement(&mut self, agreement: &Agreement, end: Address) {
        let Agreement { grid, has_result, held, ref variables, after_rule } = *agreement;
        let (first, differ) = (self.mark(), self.mark());
        self.site.cell = Some((grid, None));
        self.bind(after_rule);
        self.branch_on(has_result, false, first);
        for compared in variables {
            let (left, right) = (Source::Read(compared.variable), Source::Read(compared.result));
            let operator = Binary::Compare(Comparison::Equal);
            self.branch_on_operation(false, differ, |to| Operation::Binary {
                to,
                operator,
                left,
                right,
            });
        }
        let next = self.mark();
        self.emit(Op::Jump(next));

        self.bind(first);
        self.emit(Op::Constant { to: has_result, value: 1 });
        variables.iter().for_each(|it| self.copy(it.result, Source::Read(it.variable)));
        self.bind(next);
        variables.iter().for_each(|it| self.copy(it.variable, Source::Read(it.before)));
        self.emit(Op::NextRule { grid });

        self.bind(differ);
        variables.iter().for_each(|it| self.copy(it.variable, Source::Read(it.before)));
        for (from, to) in (held..).zip(self.code.grids[grid as usize].running_range()) {
            self.emit(Op::Move { to: to as Register, from });
        }
        self.emit(Op::Disagree { grid });

        self.bind(end);
        for compared in variables {
            self.copy(compared.variable, Source::Take(compared.result));
            self.discard(Source::Take(compared.before));
        }
    }
}
