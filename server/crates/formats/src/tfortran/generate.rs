//! A program unit in plain FORTRAN 77.

use rustc_hash::FxHashMap;
use tl_program::{Code, Limits};

use super::fixed::Fixed;
use super::line::{Label, Transfer, is_assignment, is_closed};
use super::unit::{Part, Unit};
use crate::finding::ImportFinding;

pub(super) struct Generator<'unit> {
    pub out: Fixed<'unit>,
    /// What the generated variables start with, and none of the program's does.
    pub prefix: String,
    tables: FxHashMap<&'unit str, Table>,
}

struct Table {
    number: usize,
    start: Label,
    /// Where a closed table goes back to, for each of its calls.
    returns: Vec<Label>,
    calls_written: usize,
    /// Just below a closed table, which is never fallen into.
    unsupported: Label,
}

pub(super) fn unit(unit: &Unit<'_>, limits: &Limits) -> Result<String, ImportFinding> {
    let mut generator = Generator::new(unit);
    let declarations = after_heading(unit);
    for (index, part) in unit.parts.iter().enumerate() {
        if index == declarations && !generator.tables.is_empty() {
            generator.declare(unit);
        }
        generator.part(part, unit);
        if let Part::Grid(grid) = part {
            if generator.out.has_run_out {
                let message = "this program unit needs more labels than FORTRAN has";
                return Err(ImportFinding::new(Code::LimitExceeded, grid.origin.clone(), message)
                    .with_help("move some of its tables to a subroutine"));
            } else if generator.out.text.len() > limits.file_bytes {
                let what = "as FORTRAN, this program has too many bytes";
                return Err(ImportFinding::limit(
                    grid.origin.clone(),
                    what,
                    limits.file_bytes,
                    "file-bytes",
                ));
            }
        }
    }
    Ok(generator.out.text)
}

/// The first part that a declaration may stand before.
fn after_heading(unit: &Unit<'_>) -> usize {
    let first_table =
        unit.parts.iter().position(|part| !matches!(part, Part::Plain(_))).unwrap_or(0);
    let statements = unit.names.statements.iter().take_while(|(index, _)| *index < first_table);
    let mut after = 0;
    for (position, (index, words)) in statements.enumerate() {
        let opens = ["PROGRAM", "SUBROUTINE", "FUNCTION"].iter().any(|word| words.contains(word));
        let leads = words.starts_with("IMPLICIT") || words.starts_with("USE");
        // An included file may hold the `IMPLICIT`.
        let is_include = words.starts_with("INCLUDE") && position < 2;
        if !is_assignment(words)
            && (position == 0 && opens && !words.contains(['\'', '"']) || leads || is_include)
        {
            after = index + 1;
        }
    }
    after
}

impl<'unit> Generator<'unit> {
    fn new(unit: &'unit Unit<'_>) -> Self {
        let mut out = Fixed::new(&unit.names.labels);
        let mut tables = FxHashMap::default();
        let mut written: String =
            unit.names.statements.iter().flat_map(|(_, words)| [words, " "]).collect();
        let mut statements = Vec::new();
        for part in &unit.parts {
            match part {
                Part::TableStart(name, _) => {
                    let (number, start, unsupported) =
                        (tables.len() + 1, out.new_label(), out.new_label());
                    tables.insert(
                        name.as_str(),
                        Table { number, start, returns: vec![], calls_written: 0, unsupported },
                    );
                }
                Part::Transfer(_, statement) => statements.push(statement.text.clone()),
                Part::Grid(grid) => {
                    statements.extend(
                        grid.actions.iter().flat_map(|row| row.statements()).map(|(_, s)| s.text),
                    );
                    for row in &grid.conditions {
                        written.extend(
                            row.entries
                                .iter()
                                .map(|(_, entry)| &*entry.text)
                                .chain([&*row.stub.text]),
                        );
                    }
                }
                _ => {}
            }
        }
        for transfer in statements.iter().filter_map(|statement| Transfer::of(statement)) {
            if let Some(table) =
                tables.get_mut(transfer.table.as_str()).filter(|_| transfer.returns)
            {
                table.returns.push(out.new_label());
            }
        }
        let written = (written + &statements.concat()).to_ascii_uppercase();
        let mut prefixes = (0..).map(|n| if n == 0 { "TF".to_owned() } else { format!("TF{n}") });
        let prefix = prefixes.find(|prefix| !written.contains(prefix)).unwrap_or_default();
        Self { out, prefix, tables }
    }

    fn declare(&mut self, unit: &Unit<'_>) {
        let grids = unit
            .parts
            .iter()
            .filter_map(|part| if let Part::Grid(grid) = part { Some(grid) } else { None });
        let rules = grids.map(|grid| grid.rules.len()).max().unwrap_or(1);
        let (p, tables) = (&self.prefix, self.tables.len());
        self.out.comment(&format!("{p}MASK: THE RULES IN THE RUNNING. {p}BACK: THE WAY BACK."));
        self.out.statement(&format!("LOGICAL {p}MASK({rules})"));
        self.out.statement(&format!("INTEGER {p}BACK({tables}), {p}RULE, {p}HITS, {p}I"));
    }

    fn part(&mut self, part: &Part<'_>, unit: &Unit<'_>) {
        match part {
            Part::Plain(line) => self.out.verbatim(line.text),
            Part::Label(label, _) => self.out.place(*label),
            Part::Transfer(label, statement) => {
                // The statement becomes several, and a loop must hold them all.
                let (end, start): (Vec<Label>, _) =
                    label.iter().partition(|label| unit.names.loop_ends.contains(label));
                start.into_iter().for_each(|label| self.out.place(label));
                self.statement(&statement.text);
                end.into_iter().for_each(|label| self.out.place(label));
            }
            Part::TableStart(name, _) => {
                let Some(table) = self.tables.get(name.as_str()) else { return };
                self.out.comment(&format!("TABLE {name}"));
                if is_closed(name) {
                    self.out.go_to(table.unsupported);
                }
                self.out.place(table.start);
            }
            Part::TableEnd(name) => {
                if let Some(table) = self.tables.get(name.as_str()).filter(|_| is_closed(name)) {
                    self.out
                        .choose(&table.returns, &format!("{}BACK({})", self.prefix, table.number));
                    self.out.place(table.unsupported);
                }
                self.out.comment(&format!("END OF TABLE {name}"));
            }
            Part::Grid(grid) => self.grid(grid),
        }
    }

    /// Any statement, with its `@ DO` or `@ GO TO` made plain.
    pub fn statement(&mut self, statement: &str) {
        let transfer = Transfer::of(statement);
        let Some((table, transfer)) =
            transfer.and_then(|t| Some((self.tables.get_mut(t.table.as_str())?, t)))
        else {
            return self.out.statement(statement);
        };
        let guard = if transfer.guard.is_empty() { String::new() } else { transfer.guard + " " };
        let Some(&back) = table.returns.get(table.calls_written).filter(|_| transfer.returns)
        else {
            return self.out.statement(&format!("{guard}GO TO {}", table.start));
        };
        table.calls_written += 1;
        let remember = format!("{}BACK({}) = {}", self.prefix, table.number, table.calls_written);
        self.out.statement(&remember);
        self.out.statement(&format!("{guard}GO TO {}", table.start));
        self.out.place(back);
    }
}
