//! A grid's lines, cut into stubs and entries at the columns of the rules' names.

use tl_program::Code;
use tl_program::ir::Comparison;

use super::line::{Label, Line, Piece, outside_quotes, squeezed};
use crate::finding::{ImportFinding, excerpt};
use crate::origin::Origin;

pub(super) struct Grid {
    pub table: String,
    pub origin: Origin,
    pub rules: Vec<Piece>,
    pub conditions: Vec<Row>,
    pub actions: Vec<Row>,
    /// The column at which each rule's name starts.
    pub columns: Vec<usize>,
}

pub(super) struct Row {
    pub label: Option<Label>,
    pub stub: Piece,
    /// The entries that are not blank, each with its rule, in order.
    pub entries: Vec<(usize, Piece)>,
}

/// What an entry asks of its row's subject.
pub(super) enum Test<'row> {
    Any,
    Is(bool),
    Compare(Comparison, &'row str),
    /// The stub and the entry are one condition.
    Whole(String),
}

pub(super) const RELATIONS: [(&str, &str, Comparison); 6] = [
    ("LE", "<=", Comparison::LessOrEqual),
    ("GE", ">=", Comparison::GreaterOrEqual),
    ("EQ", "==", Comparison::Equal),
    ("NE", "/=", Comparison::NotEqual),
    ("LT", "<", Comparison::Less),
    ("GT", ">", Comparison::Greater),
];

fn malformed(origin: Origin, message: String, help: &str) -> ImportFinding {
    ImportFinding::new(Code::MalformedGrid, origin, message).with_help(help)
}

impl Grid {
    /// The grid that `@ CONDITION / R1 R2` starts.
    pub fn new(table: String, line: Line<'_>, errors: &mut Vec<ImportFinding>) -> Self {
        let origin = line.statement().origin;
        let mut grid = Self {
            table,
            origin,
            rules: vec![],
            conditions: vec![],
            actions: vec![],
            columns: vec![],
        };
        let mut previous = ' ';
        for (offset, column, c) in line.columns().skip_while(|&(.., c)| c != '/').skip(1) {
            if previous.is_whitespace() && !c.is_whitespace() {
                let length = line.code()[offset..].split_whitespace().next().map_or(0, str::len);
                grid.rules.push(line.piece(offset..offset + length));
                grid.columns.push(column);
            }
            previous = c;
        }
        if grid.rules.is_empty() {
            let help = "name them after a slash: `@ CONDITION / R1 R2 ELSE`";
            errors.push(malformed(grid.origin.clone(), "this grid has no rules".into(), help));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for rule in grid.rules.iter().filter(|rule| !seen.insert(rule.text.to_uppercase())) {
            let message = format!("two rules are named {}", excerpt(&rule.text));
            errors.push(ImportFinding::new(Code::DuplicateName, rule.origin.clone(), message));
        }
        grid
    }

    pub fn add_row(&mut self, line: Line<'_>, is_action: bool) -> Result<(), ImportFinding> {
        let row = self.row(line)?;
        let rows = if is_action { &mut self.actions } else { &mut self.conditions };
        match rows.last_mut().filter(|_| line.is_continuation()) {
            Some(above) => {
                above.stub.text.push_str(&row.stub.text);
                above.entries.extend(row.entries);
                above.entries.sort_by_key(|(rule, _)| *rule);
                above.entries.dedup_by(|(rule, later), (same, entry)| {
                    entry.text.push_str(if rule == same { &later.text } else { "" });
                    rule == same
                });
            }
            None if row.stub.text.is_empty() && !is_action => {
                let help = "write what is tested from column 7 on";
                return Err(malformed(
                    line.statement().origin,
                    "this row has no stub".into(),
                    help,
                ));
            }
            None => rows.push(row),
        }
        Ok(())
    }

    fn row(&self, line: Line<'_>) -> Result<Row, ImportFinding> {
        let (label, start) = line.label();
        let code = line.code();
        // Where each field starts, and whose it is: 0 is the stub's.
        let mut cuts = vec![(start, 0)];
        for (offset, column, _) in line.columns().filter(|&(offset, ..)| offset >= start) {
            let field = self.columns.partition_point(|&first| first <= column);
            cuts.extend(
                cuts.last().is_some_and(|&(_, last)| last != field).then_some((offset, field)),
            );
        }
        let ends = cuts.iter().skip(1).map(|&(offset, _)| offset).chain([code.len()]);
        let mut row = Row { label, stub: line.piece(start..start), entries: Vec::new() };
        for (&(from, field), to) in cuts.iter().zip(ends) {
            let piece = line.piece(from..to);
            let name = self.rules.get(field.wrapping_sub(1)).map_or(0, |rule| rule.text.len());
            let indent = code[from..to].len() - code[from..to].trim_start().len();
            let is_cut = |c: char| !c.is_whitespace();
            let overruns =
                to < code.len() && code[..to].ends_with(is_cut) && code[to..].starts_with(is_cut);
            // An entry that starts a little early would pass for the end of the one before.
            let is_last = to == code.len() && field == self.rules.len();
            let near_next = self.columns.get(field).is_some_and(|next| {
                code[..from + indent].chars().count() + piece.text.len() + 2 > *next
            });
            let has_stray = near_next && has_gap(&piece.text) && !is_last;
            if overruns
                || has_stray
                || field > 0 && !piece.text.is_empty() && indent > name && near_next
            {
                let help =
                    "start each entry in the column of its rule's name, and end it before the next";
                return Err(malformed(
                    piece.origin,
                    format!("{} does not keep to its column", excerpt(&piece.text)),
                    help,
                ));
            }
            match field {
                0 => row.stub = piece,
                _ if piece.text.is_empty() => {}
                _ => row.entries.push((field - 1, piece)),
            }
        }
        Ok(row)
    }

    pub fn is_else(&self, rule: usize) -> bool {
        squeezed(&self.rules[rule].text)
            .strip_prefix("ELSE")
            .is_some_and(|n| n.bytes().all(|b| b.is_ascii_digit()))
    }

    /// The else rule of the entry at this condition.
    pub fn else_at(&self, row: usize) -> Option<usize> {
        let marked = self
            .conditions
            .get(row)
            .into_iter()
            .flat_map(|row| &row.entries)
            .map(|(rule, _)| *rule);
        let is_unmarked = |&rule: &usize| {
            self.is_else(rule) && self.conditions.iter().all(|row| row.entry(rule).is_none())
        };
        marked
            .filter(|&rule| self.is_else(rule))
            .chain((0..self.rules.len()).filter(is_unmarked))
            .next()
    }

    /// A condition's subject, and the test of each rule that has one.
    pub fn tests<'row>(
        &self,
        row: &'row Row,
    ) -> (&'row str, Vec<(usize, &'row Piece, Test<'row>)>) {
        let entries = || row.entries.iter().filter(|(rule, _)| !self.is_else(*rule));
        let (subject, ending) = ending_relation(&row.stub.text);
        let is_unfinished = subject.ends_with(['+', '-', '*', '/'])
            || [".AND.", ".OR.", ".NOT."].iter().any(|op| squeezed(subject).ends_with(op));
        // Beside `LT N`, an `N` is the variable.
        let is_limited =
            entries().all(|(_, entry)| entry.text == "-" || truth(&entry.text).is_some());
        let test = |text: &'row str| match (ending, truth(text)) {
            _ if text == "-" => Test::Any,
            (Some(comparison), _) => Test::Compare(comparison, text),
            _ if is_unfinished => Test::Whole(format!("{subject} ({text})")),
            (None, Some(truth)) if is_limited => Test::Is(truth),
            (None, _) => starting_relation(text),
        };
        (subject, entries().map(|(rule, entry)| (*rule, entry, test(&entry.text))).collect())
    }

    /// The faults that only a whole grid shows.
    pub fn check(&self, errors: &mut Vec<ImportFinding>) {
        if self.conditions.is_empty() {
            let help = "write one condition a line below `@ CONDITION`";
            errors.push(malformed(self.origin.clone(), "this grid has no conditions".into(), help));
        }
        for (_, entry) in
            self.conditions.iter().flat_map(|row| &row.entries).filter(|(rule, entry)| {
                self.is_else(*rule) && !entry.text.eq_ignore_ascii_case("x")
            })
        {
            let help = "leave it blank, or write `X` to make it the else of this entry";
            errors.push(malformed(entry.origin.clone(), "an else rule tests nothing".into(), help));
        }
        for row in &self.actions {
            if let (Some(label), count @ (0 | 2..)) = (row.label, row.statements().count()) {
                let message =
                    format!("label {label} needs one rule with an entry in its row, not {count}");
                errors.push(ImportFinding::new(
                    Code::AmbiguousActionEntry,
                    row.stub.origin.clone(),
                    message,
                ));
            }
        }
    }
}

impl Row {
    pub fn entry(&self, rule: usize) -> Option<&Piece> {
        self.entries
            .binary_search_by_key(&rule, |(rule, _)| *rule)
            .ok()
            .map(|at| &self.entries[at].1)
    }

    /// An action's whole statement, for each rule that has one.
    pub fn statements(&self) -> impl Iterator<Item = (usize, Piece)> {
        let stub = &self.stub.text;
        let is_operation = stub.ends_with(['+', '-', '*', '/']) && stub.contains('=');
        let needs_rest = is_operation
            || stub.ends_with(['=', ','])
            || matches!(&*squeezed(stub), "CALL" | "@DO");
        self.entries.iter().filter(|(_, entry)| entry.text != "-").map(move |(rule, entry)| {
            let text = match &entry.text {
                rest if is_operation => format!("{stub} ({rest})"),
                rest if needs_rest || !rest.eq_ignore_ascii_case("x") => {
                    format!("{stub} {rest}").trim().to_owned()
                }
                _ => stub.clone(),
            };
            (*rule, Piece { text, origin: entry.origin.clone() })
        })
    }
}

fn has_gap(text: &str) -> bool {
    outside_quotes(text).any(|(at, _)| text[at..].starts_with("  "))
}

fn truth(entry: &str) -> Option<bool> {
    match entry.to_ascii_uppercase().as_str() {
        "Y" | "YES" | "T" | ".TRUE." => Some(true),
        "N" | "NO" | "F" | ".FALSE." => Some(false),
        _ => None,
    }
}

/// `A .LT.` as `A` and its relation.
fn ending_relation(stub: &str) -> (&str, Option<Comparison>) {
    let upper = stub.to_ascii_uppercase();
    let found = RELATIONS.iter().find_map(|&(word, sign, comparison)| {
        let spellings = [format!(".{word}."), format!(" {word}"), sign.to_owned()];
        spellings
            .iter()
            .find_map(|spelling| Some((upper.strip_suffix(spelling)?.len(), comparison)))
    });
    let found = found.or_else(|| Some((stub.strip_suffix('=')?.len(), Comparison::Equal)));
    found.map_or((stub, None), |(end, comparison)| (stub[..end].trim_end(), Some(comparison)))
}

/// `LT 10`, `.LT. 10` or `< 10`; a value alone is tested for equality.
fn starting_relation(entry: &str) -> Test<'_> {
    let upper = entry.to_ascii_uppercase();
    let found = RELATIONS.iter().find_map(|&(word, sign, comparison)| {
        let spellings = [format!(".{word}."), format!("{word} "), sign.to_owned()];
        spellings
            .iter()
            .find(|spelling| upper.starts_with(*spelling))
            .map(|spelling| (spelling.len(), comparison))
    });
    let (start, comparison) =
        found.unwrap_or((usize::from(entry.starts_with('=')), Comparison::Equal));
    Test::Compare(comparison, entry[start..].trim_start())
}
