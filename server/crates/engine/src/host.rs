use std::io::BufRead;

use tl_program::{RoutineId, Value, any::Moment};

use crate::Mask;

/// The world around a run: its input, its output and whoever watches it.
pub trait Host {
    /// What `read` reads. Without it, `read` is `bad-input`.
    fn input(&mut self) -> Option<&mut dyn BufRead> {
        None
    }

    /// Takes a line from `write`. A refusal ends the run with `limit-exceeded`.
    fn write(&mut self, _line: &str) -> Result<(), OutputFull> {
        Ok(())
    }

    /// What FEEL's `now()` gives, the same for a whole run. Without it, asking is `bad-input`.
    fn now(&self) -> Option<Moment> {
        None
    }

    /// Whether to [`observe`](Self::observe) this run. A run that nobody watches pays nothing.
    fn is_watching(&self) -> bool {
        false
    }

    fn observe(&mut self, _grid: GridId, _event: Event<'_>) {}

    /// Follows [`Event::Acting`], if that action assigned variables and did not jump. `values` gives
    /// what they now hold.
    fn assigned(&mut self, _grid: GridId, _values: &dyn Fn() -> Vec<(String, Value)>) {}
}

#[derive(Clone, Copy, Debug)]
pub struct OutputFull;

/// An index into a routine's [`grids`](tl_program::ir::Routine::grids).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GridId {
    pub routine: RoutineId,
    pub index: usize,
}

/// A step through a grid. Entries, rows and rules are indices into the grid's own lists.
#[derive(Clone, Copy)]
pub enum Event<'run> {
    /// Selection starts, with these rules in the running.
    Entered {
        entry: usize,
        running: Mask<'run>,
        /// Gives the variables that the conditions will read, such as `a = 6, b = 4`.
        values: &'run dyn Fn() -> String,
    },
    /// A condition has been tested.
    Narrowed { row: usize, running: Mask<'run> },
    /// A rule starts to run: chosen at an entry or, without one, entered at an action's label.
    Chosen { entry: Option<usize>, rule: usize },
    /// The rule's cell in an action's row is about to run.
    Acting { row: usize, rule: usize },
}

/// No input, and output that goes nowhere.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Host for Silent {}

/// Keeps the start of what a run wrote, and of the rules that it went through.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recorder {
    pub output: Vec<String>,
    /// The lines written, kept or not.
    pub line_count: u64,
    pub path: Vec<Choice>,
    /// The rules that ran, kept or not.
    pub choice_count: u64,
    /// What the run is told the time is.
    pub now: Option<Moment>,
}

/// A rule that ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub grid: GridId,
    /// `None` where it was entered at an action's label.
    pub entry: Option<usize>,
    pub rule: usize,
}

impl Recorder {
    /// How many lines and choices are kept, and how many characters of a line.
    pub const KEPT: usize = 1_000;
}

impl Host for Recorder {
    fn now(&self) -> Option<Moment> {
        self.now
    }

    fn write(&mut self, line: &str) -> Result<(), OutputFull> {
        self.line_count += 1;
        if self.output.len() < Self::KEPT {
            self.output.push(line.chars().take(Self::KEPT).collect());
        }
        Ok(())
    }

    fn is_watching(&self) -> bool {
        true
    }

    fn observe(&mut self, grid: GridId, event: Event<'_>) {
        if let Event::Chosen { entry, rule } = event {
            self.choice_count += 1;
            if self.path.len() < Self::KEPT {
                self.path.push(Choice { grid, entry, rule });
            }
        }
    }
}
