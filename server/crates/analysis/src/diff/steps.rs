//! A routine as a flat list of steps, so that a place in its run is one number.

use rustc_hash::FxHashMap;
use tl_program::{
    LabelId,
    ir::{Expr, Grid, Place, Routine, Stmt, StmtKind},
};

#[derive(Clone, Copy)]
pub(super) enum Instruction<'p> {
    /// A statement that holds no other.
    Do(&'p Stmt),
    /// Ends the prologue: goes to the label that was called, if one was.
    Enter,
    Jump(usize),
    Goto(LabelId),
    /// Goes on where the condition holds, and otherwise to the given step.
    Unless(&'p Expr, usize),
    /// Reads the bounds of a counted loop.
    Bounds(&'p Expr, Option<&'p Expr>),
    /// Starts a further round, or leaves for `exit`. `depth` loops stand around it.
    Round {
        depth: usize,
        exit: usize,
    },
    /// Assigns the loop's variable.
    Count(&'p Place),
    Select {
        grid: usize,
        entry: usize,
    },
    /// Goes to the next rule that was chosen, or below the grid.
    EndOfRule {
        grid: usize,
    },
    Return,
    Stop,
}

#[derive(Default)]
pub(super) struct Steps<'p> {
    pub list: Vec<Instruction<'p>>,
    pub labels: FxHashMap<LabelId, usize>,
    pub grids: Vec<GridSteps<'p>>,
    loops_around: usize,
}

pub(super) struct GridSteps<'p> {
    pub grid: &'p Grid,
    /// Where each rule's actions start, and last the first step below the grid.
    pub starts: Vec<usize>,
}

impl<'p> Steps<'p> {
    pub fn of(routine: &'p Routine) -> Self {
        let mut steps = Self::default();
        steps.add_all(&routine.prologue);
        steps.list.push(Instruction::Enter);
        steps.add_all(&routine.body);
        steps.list.push(Instruction::Return);
        steps
    }

    fn add_all(&mut self, body: &'p [Stmt]) {
        body.iter().for_each(|stmt| self.add(stmt));
    }

    fn add(&mut self, stmt: &'p Stmt) {
        match &stmt.kind {
            StmtKind::If { condition, then, otherwise } => {
                let test = self.reserve();
                self.add_all(then);
                let skip = self.reserve();
                self.add_all(otherwise);
                self.list[test] = Instruction::Unless(condition, skip + 1);
                self.list[skip] = Instruction::Jump(self.list.len());
            }
            StmtKind::While { condition, body } => {
                let test = self.reserve();
                self.add_loop(test, body);
                self.list[test] = Instruction::Unless(condition, self.list.len());
            }
            StmtKind::Count { variable, from, to, body } => {
                self.list.push(Instruction::Bounds(from, to.as_ref()));
                let round = self.reserve();
                self.list.push(Instruction::Count(variable));
                self.add_loop(round, body);
                self.list[round] =
                    Instruction::Round { depth: self.loops_around, exit: self.list.len() };
            }
            StmtKind::Grid(grid) => self.add_grid(grid),
            StmtKind::Label(label) => self.mark(*label),
            StmtKind::Goto(label) => self.list.push(Instruction::Goto(*label)),
            StmtKind::Return => self.list.push(Instruction::Return),
            StmtKind::Stop => self.list.push(Instruction::Stop),
            _ => self.list.push(Instruction::Do(stmt)),
        }
    }

    fn add_loop(&mut self, test: usize, body: &'p [Stmt]) {
        self.loops_around += 1;
        self.add_all(body);
        self.loops_around -= 1;
        self.list.push(Instruction::Jump(test));
    }

    fn add_grid(&mut self, grid: &'p Grid) {
        let number = self.grids.len();
        self.grids.push(GridSteps { grid, starts: Vec::new() });
        for (index, entry) in grid.entries.iter().enumerate() {
            entry.label.into_iter().for_each(|label| self.mark(label));
            self.list.push(Instruction::Select { grid: number, entry: index });
        }
        for rule in 0..grid.rules.len() {
            self.grids[number].starts.push(self.list.len());
            for row in &grid.actions {
                if let Some((label, _)) = row.label.filter(|(_, own)| *own == rule) {
                    self.mark(label);
                }
                self.add_all(row.cells[rule].body.as_deref().unwrap_or_default());
            }
            self.list.push(Instruction::EndOfRule { grid: number });
        }
        self.grids[number].starts.push(self.list.len());
    }

    fn mark(&mut self, label: LabelId) {
        self.labels.insert(label, self.list.len());
    }

    fn reserve(&mut self) -> usize {
        self.list.push(Instruction::Return);
        self.list.len() - 1
    }
}
