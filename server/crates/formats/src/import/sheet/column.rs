//! A column is of the first kind that explains all its cells.

use rustc_hash::FxHashSet;
use tl_program::ir::Comparison::*;
use tl_program::{Code, Type, Value};

use super::cell::{CellReader, Context, Kind, SIGNS, is_any};
use super::page::{Cell, Stored};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Test};
use crate::import::model::Entry;

pub(super) struct Column<T> {
    pub kind: Kind,
    pub entries: Vec<Entry<T>>,
}

type Read<'table, T> = fn(&mut CellReader<'table>, &Cell) -> Option<T>;

/// Reads each cell with `read`. `None` if some cell cannot be read, which a remark then says.
pub(super) fn read<'table, T>(
    heading: &str,
    cells: &[Cell],
    read: Read<'table, T>,
    context: &'table Context<'table>,
    findings: &mut Vec<ImportFinding>,
) -> Option<Column<T>> {
    let unusable =
        |cell: &Cell| if let Stored::Unusable(why) = cell.stored { Some(why) } else { None };
    let errors = cells.iter().filter_map(|cell| Some(error(cell, unusable(cell)?)));
    if report(errors, findings) {
        return None;
    }
    // A lone `F` or `T` is as likely a grade or a size.
    let has = |letter: &str| cells.iter().any(|cell| cell.text.eq_ignore_ascii_case(letter));
    let is_letter = |cell: &Cell| is_any(&cell.text) || cell.is_any_of(&["f", "t"]);
    let norway = lone_capital_no(heading, cells, context);
    findings.extend(norway.map(|cell| {
        ImportFinding::note(
            cell.origin.clone(),
            "`NO` has no `YES` beside it, and is read as a text",
        )
        .with_help("for a yes-or-no column, write `no`")
    }));
    let skipped =
        usize::from(cells.iter().all(is_letter) && has("f") != has("t") || norway.is_some());

    for &kind in &[Kind::Bool, Kind::Number, Kind::Date, Kind::Text][skipped..] {
        let mut reader = CellReader::new(context, kind);
        let (mut entries, mut said) = (Vec::new(), Vec::new());
        for cell in cells {
            let Some(value) = read(&mut reader, cell) else { break };
            if let Some(ambiguity) = reader.ambiguity.take() {
                said.push(
                    ImportFinding::error(cell.origin.clone(), ambiguity.why)
                        .with_help(ambiguity.help),
                );
            }
            if let Some(reading) = reader.reading.take() {
                let message = format!("{} is read as {reading}", excerpt(&cell.text));
                said.push(ImportFinding::note(cell.origin.clone(), message));
            }
            entries.push(Entry {
                origin: cell.origin.clone(),
                written: cell.text.clone(),
                read: Ok(value),
            });
        }
        match cells.get(entries.len()) {
            Some(test) if kind == Kind::Text => {
                findings.push(stray_test(test, cells, read, context))
            }
            None if kind == Kind::Text => {
                findings.extend(mixture(heading, cells, context));
                report(said.into_iter(), findings);
                return Some(Column { kind, entries });
            }
            None if reader.is_proven => {
                return (!report(said.into_iter(), findings)).then_some(Column { kind, entries });
            }
            _ => {}
        }
    }
    None
}

/// The first `NO` of a column that holds nothing else, where it is as likely Norway.
fn lone_capital_no<'column>(
    heading: &str,
    cells: &'column [Cell],
    context: &Context<'_>,
) -> Option<&'column Cell> {
    let mut filled = cells.iter().filter(|cell| !is_any(&cell.text));
    let is_question = heading.ends_with('?') || heading.contains(SIGNS);
    let is_lone = filled.clone().all(|cell| matches!(&*cell.text, "NO" | "not(NO)"));
    filled.next().filter(|_| is_lone && !is_question && !context.has_capital_yes)
}

/// Adds the first few remarks, and tells whether any is an error.
fn report(said: impl Iterator<Item = ImportFinding>, findings: &mut Vec<ImportFinding>) -> bool {
    const MOST: usize = 20;
    let (errors, notes): (Vec<_>, Vec<_>) = said.partition(|r| r.code == Code::ImportError);
    let failed = !errors.is_empty();
    findings.extend(errors.into_iter().chain(notes).take(MOST));
    failed
}

fn error(cell: &Cell, why: &str) -> ImportFinding {
    ImportFinding::error(
        cell.origin.clone(),
        format!("{} cannot be read: {why}", excerpt(&cell.text)),
    )
}

/// A column that compares numbers or dates in `test`, and holds something else too.
fn stray_test<'table, T>(
    test: &Cell,
    cells: &[Cell],
    read: Read<'table, T>,
    context: &'table Context<'table>,
) -> ImportFinding {
    for (kind, noun) in [(Kind::Number, "number"), (Kind::Date, "date")] {
        let fits = |cell: &Cell| read(&mut CellReader::new(context, kind), cell).is_some();
        if let Some(stray) = cells.iter().find(|cell| !fits(cell)).filter(|_| fits(test)) {
            let why = format!(
                "it is no {noun}, though {} in its column compares one",
                excerpt(&test.text)
            );
            return error(stray, &why)
                .with_help("write `-` for any value, or put every text in quotes");
        }
    }
    error(test, "it compares with what is no number or date")
        .with_help("leave out any unit, or put the cell in quotes if it is a text")
}

/// Whole numbers among words may be codes. A word among amounts or dates is more likely a typo.
fn mixture(heading: &str, cells: &[Cell], context: &Context<'_>) -> Option<ImportFinding> {
    let filled = || cells.iter().filter(|cell| !is_any(&cell.text) && !cell.is_any_of(&["null"]));
    let is_code =
        |cell: &Cell| cell.text.starts_with('"') || cell.text.chars().all(char::is_alphanumeric);
    let kinds = [(Kind::Number, "number"), (Kind::Date, "date"), (Kind::Bool, "yes or no")];
    kinds.into_iter().find_map(|(kind, noun)| {
        let (fitting, strays): (Vec<_>, Vec<_>) = filled().partition(|cell| {
            let mut reader = CellReader::new(context, kind);
            reader.condition(cell).is_some() && reader.is_proven
        });
        let is_meant = |cell: &Cell| {
            cell.text.starts_with('"') || cell.text.bytes().all(|b| b.is_ascii_digit())
        };
        let stray =
            strays.iter().find(|cell| !is_meant(cell)).filter(|_| fitting.len() >= strays.len())?;
        let code =
            if fitting.iter().copied().all(is_code) { Code::ImportNote } else { Code::NotImported };
        let message = format!(
            "{} is no {noun}, so all of `{heading}` is read as texts",
            excerpt(&stray.text)
        );
        Some(
            ImportFinding::new(code, stray.origin.clone(), message)
                .with_help("fix the cell; or, if it is meant as a text, put it in quotes"),
        )
    })
}

impl Kind {
    /// The type of a column with these operands. Other numbers are left for its cells to type.
    pub fn ty<'expr>(self, mut operands: impl Iterator<Item = &'expr Expr>, whole: bool) -> Type {
        let is_whole =
            |operand: &Expr| matches!(operand.constant(), Some(Value::Int(_) | Value::Null));
        match self {
            Self::Bool => Type::Bool,
            Self::Date => Type::Date,
            Self::Text => Type::Text,
            Self::Number if whole && operands.all(is_whole) => Type::Int,
            Self::Number => Type::Unknown,
        }
    }
}

/// Whether the tests count in whole numbers, as `<= 17` beside `18..64` does. Where they do not,
/// an input such as 9.5 is as good as any, and would be refused by an `int`.
pub(super) fn counts_whole_numbers<'test>(tests: impl Iterator<Item = &'test Test>) -> bool {
    let (mut lasts, mut firsts) = (FxHashSet::default(), FxHashSet::default());
    let whole =
        |expr: &Expr| if let Some(Value::Int(n)) = expr.constant() { Some(*n) } else { None };
    for test in tests {
        match test {
            Test::Compare(comparison, operand) => {
                lasts.extend(whole(operand).filter(|_| matches!(comparison, Equal | LessOrEqual)));
                firsts.extend(
                    whole(operand).filter(|_| matches!(comparison, Equal | GreaterOrEqual)),
                );
            }
            Test::Range(bounds) => {
                firsts.extend(whole(&bounds[0].value).filter(|_| bounds[0].included));
                lasts.extend(whole(&bounds[1].value).filter(|_| bounds[1].included));
            }
            Test::Not(_) | Test::Holds(_) => {}
        }
    }
    lasts.iter().any(|last| firsts.contains(&last.saturating_add(1)))
}
