//! FORTRAN written in fixed form, with labels that the program does not use.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::line::Label;

/// Columns 7 to 72.
const WIDTH: usize = 66;
const LAST_LABEL: Label = 99_999;

pub(super) struct Fixed<'unit> {
    pub text: String,
    taken: &'unit FxHashSet<Label>,
    /// New labels count down, away from those that people write.
    next: Label,
    pub has_run_out: bool,
}

impl<'unit> Fixed<'unit> {
    pub fn new(taken: &'unit FxHashSet<Label>) -> Self {
        Self { text: String::new(), taken, next: LAST_LABEL, has_run_out: false }
    }

    pub fn new_label(&mut self) -> Label {
        let label = (1..=self.next).rev().find(|label| !self.taken.contains(label)).unwrap_or(0);
        self.has_run_out |= label == 0;
        self.next = label.saturating_sub(1);
        label
    }

    pub fn verbatim(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    pub fn comment(&mut self, words: &str) {
        self.verbatim(&format!("C     {words:.WIDTH$}"));
    }

    pub fn place(&mut self, label: Label) {
        self.verbatim(&format!("{label:>5} CONTINUE"));
    }

    /// A line is filled to its last column, so that it may break even inside a text.
    pub fn statement(&mut self, mut statement: &str) {
        let mut margin = "      ";
        while !statement.is_empty() {
            let (line, rest) = statement.split_at(statement.floor_char_boundary(WIDTH));
            self.text.extend([margin, line, "\n"]);
            (margin, statement) = ("     &", rest);
        }
    }

    pub fn go_to(&mut self, label: Label) {
        self.statement(&format!("GO TO {label}"));
    }

    /// Goes to the label that `index` picks, counting from 1, and goes on if it picks none.
    pub fn choose(&mut self, labels: &[Label], index: &str) {
        // FORTRAN 77 allows 19 continuation lines.
        const AT_ONCE: usize = 100;
        for (chunk, labels) in labels.chunks(AT_ONCE).enumerate() {
            let labels: Vec<_> = labels.iter().map(Label::to_string).collect();
            let mut statement = format!("GO TO ({}), {index}", labels.join(", "));
            if chunk > 0 {
                write!(statement, " - {}", chunk * AT_ONCE).ok();
            }
            self.statement(&statement);
        }
    }

    /// Runs the statements with `counter` from 1 to `count`.
    pub fn repeat(&mut self, counter: &str, count: usize, statements: &[String]) {
        let end = self.new_label();
        self.statement(&format!("DO {end} {counter} = 1, {count}"));
        statements.iter().for_each(|statement| self.statement(&format!("  {statement}")));
        self.place(end);
    }
}
