//! Grids: each condition narrows a mask of the rules in the running, and one jump leads to the
//! actions of the rule that is left.

use rustc_hash::FxHashMap;
use tl_program::ir::{
    Cell, Condition, Entry, Expr, ExprKind, Grid, HitPolicy, Node, Stmt, Test, VariableId,
};

use super::{Compiler, agreement::Agreement, condition::Subject};
use crate::{
    budget::WORK_PER_STEP,
    code::{
        Address, EntryCode, GridCode, Mode, Observation, Op, Operation, ReadVariable, Register,
        Slot, Source,
    },
    fault::Fault,
    line::Line,
    mask::{self, mask_of},
    row::Row,
};

/// A grid while it compiles.
struct Selection<'ir> {
    grid: &'ir Grid,
    /// Its index in the code.
    id: u32,
    running: Register,
    /// The mark of each condition.
    rows: Vec<Address>,
    /// The mark of each rule's actions, and last that of the grid's end.
    bodies: Vec<Address>,
}

impl Compiler<'_> {
    pub(super) fn grid(&mut self, grid: &Grid) {
        let index = self.grid_indices.get(&std::ptr::from_ref(grid)).copied().unwrap_or_default();
        let selection = self.begin(grid, index);
        let compared = grid.compared_variables(self.program);
        self.code.grids[selection.id as usize].compares_values = compared.is_some();
        let (head, label) = (self.mark(), |entry: &Entry| entry.label.map(|id| id.0 as usize));
        let marks =
            grid.entries.iter().map(|entry| label(entry).map_or(head, |id| self.labels[id]));
        let marks: Vec<_> = marks.collect();
        self.conditions(&selection, &marks);
        let agreement = compared.map(|locals| self.start_agreement(selection.id, &locals));
        if mask::width(grid.rules.len()) == 1 && grid.hit != HitPolicy::All && agreement.is_none() {
            self.emit(Op::ChooseOnly { grid: selection.id, running: selection.running });
        }
        self.emit(Op::Choose { grid: selection.id });
        self.later_entries(&selection, &marks);
        self.actions(&selection, agreement.as_ref());
    }

    pub(super) fn conditions_alone(&mut self, grid: &Grid, index: usize) {
        let selection = self.begin(grid, index);
        let marks: Vec<_> = grid.entries.iter().map(|_| self.mark()).collect();
        self.emit(Op::Start);
        self.conditions(&selection, &marks);
        self.emit(Op::Return);
        self.later_entries(&selection, &marks);
        self.code.starts = marks;
    }

    fn begin<'g>(&mut self, grid: &'g Grid, index: usize) -> Selection<'g> {
        let (count, id) = (grid.rules.len(), self.code.grids.len() as u32);
        let (entry, running) = (self.word_register(), self.word_registers(mask::width(count)));
        let entry_code = |entry: &Entry| EntryCode {
            label: entry.label.map(|label| self.routine.label(label).name.clone()),
            row: entry.row,
            span: grid.conditions.get(entry.row).map_or(grid.span, |row| row.span),
            live: mask_of(count, |rule| grid.is_live(entry, rule)),
            otherwise: entry.otherwise,
        };
        let code = GridCode {
            index,
            hit: grid.hit,
            entry,
            running,
            width: mask::width(count),
            entries: grid.entries.iter().map(entry_code).collect(),
            rules: grid.rules.clone(),
            bodies: Vec::new(),
            first_alike: if grid.hit == HitPolicy::Any { first_alike(grid) } else { Vec::new() },
            compares_values: false,
            variables: self.read_variables(grid),
        };
        self.code.grids.push(code);
        self.site.cell = Some((id, None));
        Selection {
            grid,
            id,
            running,
            rows: (0..=grid.conditions.len()).map(|_| self.mark()).collect(),
            bodies: (0..=count).map(|_| self.mark()).collect(),
        }
    }

    fn read_variables(&mut self, grid: &Grid) -> Vec<ReadVariable> {
        let mut positions = FxHashMap::<VariableId, usize>::default();
        let mut variables = Vec::new();
        for (row, condition) in grid.conditions.iter().enumerate() {
            let tests =
                condition.cells.iter().filter_map(|cell| test_of(&cell.kind)).map(Node::Test);
            for node in condition.subject.iter().map(Node::Expr).chain(tests) {
                node.walk(&mut |node| {
                    let Node::Expr(&Expr { kind: ExprKind::Variable(id), .. }) = node else {
                        return;
                    };
                    let variable = self.variable(id);
                    if !variable.is_hidden {
                        let position = *positions.entry(id).or_insert_with(|| {
                            let (name, ty) = (variable.name.clone(), variable.ty.clone());
                            variables.push(ReadVariable {
                                name,
                                ty,
                                slot: self.slot(id),
                                last_row: row,
                            });
                            variables.len() - 1
                        });
                        variables[position].last_row = row;
                    }
                });
            }
        }
        variables
    }

    /// Head, and then every condition. `entries` has a mark for each entry.
    fn conditions(&mut self, selection: &Selection<'_>, entries: &[Address]) {
        match entries.first() {
            Some(&head) => self.enter(selection, 0, head),
            None => self.fail(Fault::broken()),
        }
        for (row, condition) in selection.grid.conditions.iter().enumerate() {
            self.bind(selection.rows[row]);
            self.at(condition.span, |this| this.condition(selection, condition));
            self.observe(selection, Observation::Narrowed { row });
            self.pay_for_straight_code();
        }
    }

    fn later_entries(&mut self, selection: &Selection<'_>, marks: &[Address]) {
        for (index, entry) in selection.grid.entries.iter().enumerate().skip(1) {
            self.enter(selection, index, marks[index]);
            // Only a `goto` or a call leads here, and that was a step.
            self.emit(Op::Jump(selection.rows[entry.row]));
        }
    }

    fn enter(&mut self, selection: &Selection<'_>, entry: usize, mark: Address) {
        let grid = selection.grid;
        self.bind(mark);
        if self.mode == Mode::Plain && !self.code.grids[selection.id as usize].compares_values {
            self.shortcut(grid, &grid.entries[entry], &selection.bodies);
        }
        let rows = grid.conditions.len() - grid.entries[entry].row;
        let steps = rows * mask::width(grid.rules.len()) / (4 * WORK_PER_STEP);
        if steps > 0 {
            self.emit(Op::Spend(steps as u32));
        }
        let live = &self.code.grids[selection.id as usize].entries[entry].live;
        self.emit(match (&**live, u16::try_from(entry)) {
            (&[live], Ok(entry)) => Op::EnterWord { entry, running: selection.running, live },
            _ => Op::Enter { grid: selection.id, entry: entry as u32 },
        });
        self.observe(selection, Observation::Entered);
    }

    fn condition(&mut self, selection: &Selection<'_>, condition: &Condition) {
        let (cells, running, end) = (&condition.cells, selection.running, self.mark());
        let is_tested = |rule: usize| !matches!(cells[rule].kind, Cell::Blank | Cell::Dash);
        if !(0..cells.len()).any(is_tested) {
            return;
        }
        let subject = condition.subject.as_ref().map(|subject| {
            if !matches!(subject.kind, ExprKind::Variable(_)) {
                let tested = self.code.tested.len() as u32;
                self.code.tested.push(mask_of(cells.len(), is_tested));
                self.emit(Op::JumpUnlessTested { tested, running, target: end });
            }
            (self.operand(subject), &subject.ty)
        });
        let kept = subject.map(|(value, ty)| Subject { value: value.kept(), ty });

        let is_constant = |test: &&Test| subject.is_some_and(|(_, ty)| Line::decides(ty, test));
        let constants: Vec<_> =
            cells.iter().map(|cell| test_of(&cell.kind).filter(is_constant)).collect();
        if let Some(subject) = kept.filter(|_| constants.iter().any(Option::is_some)) {
            let row = self.code.rows.len() as u32;
            self.code.rows.push(Row::new(subject.ty, &constants));
            match subject.value {
                Source::Read(Slot::Word(subject)) => {
                    self.emit(Op::Narrow { row, subject, running })
                }
                subject => self.operate(Operation::Narrow { row, subject, running }),
            }
        }
        for rule in (0..cells.len()).filter(|&rule| is_tested(rule) && constants[rule].is_none()) {
            self.at(cells[rule].span, |this| this.cell(selection, kept, rule, &cells[rule].kind));
            self.pay_for_straight_code();
        }
        if let Some((value, _)) = subject {
            self.discard(value);
        }
        self.bind(end);
    }

    /// Evaluates a cell, if its rule is still in the running.
    fn cell(
        &mut self,
        selection: &Selection<'_>,
        subject: Option<Subject<'_>>,
        rule: usize,
        cell: &Cell,
    ) {
        let (word, rule) = (selection.running + mask::word_of(rule) as Register, rule as u32);
        let next = self.mark();
        self.site.cell = Some((selection.id, Some(rule)));
        self.emit(Op::JumpUnlessRunning { word, rule, target: next });
        match test_of(cell) {
            Some(test) => self.test(subject, test, true, next),
            None => self.fail(Fault::broken()),
        }
        self.emit(Op::Eliminate { word, rule });
        self.bind(next);
    }

    fn actions(&mut self, selection: &Selection<'_>, agreement: Option<&Agreement>) {
        let Selection { grid, id, ref bodies, .. } = *selection;
        let end = bodies[grid.rules.len()];
        let after_rule = match agreement {
            Some(agreement) => Op::Jump(agreement.after_rule),
            None if grid.hit == HitPolicy::All => Op::NextRule { grid: id },
            None => Op::Jump(end),
        };
        for (rule, &body) in bodies[..grid.rules.len()].iter().enumerate() {
            self.site.cell = Some((id, Some(rule as u32)));
            self.bind(body);
            self.paid_up_to = self.code.ops.len();
            self.observe(selection, Observation::Chosen { rule });
            for (row, action) in grid.actions.iter().enumerate() {
                if let Some((label, _)) = action.label.filter(|(_, owner)| *owner == rule) {
                    self.action_entry(selection, rule, self.labels[label.0 as usize]);
                }
                if let Some(body) = &action.cells[rule].body {
                    self.observe(selection, Observation::Acting { row, rule });
                    self.closed_statements(body);
                    self.observe_assigned(selection, row, body);
                }
            }
            self.emit(after_rule);
        }
        match agreement {
            Some(agreement) => self.finish_agreement(agreement, end),
            None => self.bind(end),
        }
        self.code.grids[id as usize].bodies = bodies.clone();
    }

    /// What only those run who come by an action's label: no other rule is waiting for them.
    fn action_entry(&mut self, selection: &Selection<'_>, rule: usize, label: Address) {
        let action = self.mark();
        self.emit(Op::Jump(action));
        self.bind(label);
        if selection.grid.hit == HitPolicy::All {
            let width = mask::width(selection.grid.rules.len()) as Register;
            (0..width).for_each(|word| {
                self.emit(Op::Constant { to: selection.running + word, value: 0 })
            });
        }
        self.observe(selection, Observation::Resumed { rule });
        self.bind(action);
    }

    fn observe_assigned(&mut self, selection: &Selection<'_>, row: usize, body: &[Stmt]) {
        if self.mode != Mode::Watched {
            return;
        }
        let mut assigned = Vec::new();
        for statement in body {
            Node::Stmt(statement).walk(&mut |node| {
                if let Node::Place(place) = node
                    && !self.variable(place.variable).is_hidden
                    && !assigned.contains(&place.variable)
                {
                    assigned.push(place.variable);
                }
            });
        }
        let shown = |id| {
            let variable = self.variable(id);
            ReadVariable {
                name: variable.name.clone(),
                ty: variable.ty.clone(),
                slot: self.slot(id),
                last_row: row,
            }
        };
        let variables: Box<[_]> = assigned.into_iter().map(shown).collect();
        if !variables.is_empty() {
            self.operate(Operation::Assigned { grid: selection.id, variables });
        }
    }

    fn observe(&mut self, selection: &Selection<'_>, observation: Observation) {
        if self.mode == Mode::Watched {
            self.operate(Operation::Observe { grid: selection.id, observation });
        }
    }
}

fn test_of(cell: &Cell) -> Option<&Test> {
    if let Cell::Test(test) = cell { Some(test) } else { None }
}

fn first_alike(grid: &Grid) -> Vec<usize> {
    let mut firsts = FxHashMap::<Vec<u32>, usize>::default();
    let actions =
        |rule: usize| grid.actions.iter().map(|row| row.cells[rule].first_alike).collect();
    (0..grid.rules.len()).map(|rule| *firsts.entry(actions(rule)).or_insert(rule)).collect()
}
