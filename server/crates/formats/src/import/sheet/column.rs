//! A column is of the first kind that explains all its cells.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::ir::Comparison::*;
use tl_program::{Code, Type, Value};

use super::cell::{CellReader, Context, Kind, SIGNS, is_any};
use super::number::Ambiguity;
use super::page::{Cell, Marking, Stored};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::feel::{Expr, Test};
use crate::import::model::Entry;
use crate::import::options::corner;

pub(super) struct Column<T> {
    pub kind: Kind,
    pub entries: Vec<Entry<T>>,
}

type Read<'table, T> = fn(&mut CellReader<'table>, &Cell) -> Option<T>;

const KINDS: [Kind; 6] =
    [Kind::Bool, Kind::Number, Kind::Date, Kind::Time, Kind::DateTime, Kind::Text];

/// A column's cells, with what is known of it besides.
pub(super) struct Source<'table> {
    pub heading: &'table str,
    pub cells: &'table [Cell],
    pub declared: Option<&'table Type>,
    pub context: &'table Context<'table>,
}

/// Reads each cell with `read`. `None` if some cell cannot be read, which a finding then says.
pub(super) fn read<'table, T: Clone>(
    source: &Source<'table>,
    read: Read<'table, T>,
    findings: &mut Vec<ImportFinding>,
) -> Option<Column<T>> {
    let &Source { heading, cells, declared, context } = source;
    let errors = cells.iter().filter_map(|cell| Some(error(cell, why_unusable(cell, context)?)));
    if report(errors, findings) {
        return None;
    }
    let mut last_misfit = None;
    for kind in kinds(source, findings) {
        let mut reader = CellReader { heading, ..CellReader::new(context, kind) };
        let mut said = Vec::new();
        let entries = read_all(&mut reader, cells, read, &mut said);
        match cells.get(entries.len()) {
            Some(misfit) => last_misfit = Some(misfit),
            None if reader.is_proven || declared.is_some() || kind == Kind::Text => {
                if kind == Kind::Text && declared.is_none() {
                    findings.extend(mixture(heading, cells, context));
                }
                return (!report(said.into_iter(), findings)).then_some(Column { kind, entries });
            }
            None => {}
        }
    }
    findings.extend(last_misfit.map(|cell| match declared {
        Some(ty) => error(cell, &format!("it is no {}, the column's type", Kind::of(ty).noun())),
        None => stray_test(cell, source, read),
    }));
    None
}

/// The kinds to try, in order.
fn kinds(source: &Source<'_>, findings: &mut Vec<ImportFinding>) -> Vec<Kind> {
    let &Source { heading, cells, declared, context } = source;
    match declared.map(Kind::of) {
        // Camunda 7 has times of day in its dates.
        Some(Kind::Date) => return vec![Kind::Date, Kind::DateTime],
        Some(kind) => return vec![kind],
        None => {}
    }
    if let Some(code) = first_code(cells) {
        let message = format!("`{heading}` is stored as text, so its digits are read as codes");
        let help = "if they are amounts, convert them to numbers in the spreadsheet";
        findings.push(ImportFinding::note(code.origin.clone(), message).with_help(help));
        return vec![Kind::Text];
    }
    // A lone `F` or `T` is as likely a grade or a size.
    let has = |letter: &str| cells.iter().any(|cell| cell.text.eq_ignore_ascii_case(letter));
    let is_letter = |cell: &Cell| is_any(&cell.text) || cell.is_any_of(&["f", "t"]);
    let norway = lone_capital_no(heading, cells, context);
    findings.extend(norway.map(|cell| {
        let message = "`NO` has no `YES` beside it, and is read as a text";
        ImportFinding::note(cell.origin.clone(), message)
            .with_help("for a yes-or-no column, write `no`")
    }));
    let is_no_flag = cells.iter().all(is_letter) && has("f") != has("t") || norway.is_some();
    KINDS[usize::from(is_no_flag)..].to_vec()
}

/// The first of a column's cells, if they are all digits that are stored as text.
fn first_code(cells: &[Cell]) -> Option<&Cell> {
    let mut filled = cells.iter().filter(|cell| !is_any(&cell.text));
    let is_code = |cell: &Cell| cell.marking == Marking::DigitsAsText;
    filled.clone().all(is_code).then(|| filled.next())?
}

/// The entries up to the first cell that is not of the reader's kind.
fn read_all<'table, T: Clone>(
    reader: &mut CellReader<'table>,
    cells: &[Cell],
    read: Read<'table, T>,
    said: &mut Vec<ImportFinding>,
) -> Vec<Entry<T>> {
    let mut entries = Vec::<Entry<T>>::with_capacity(cells.len());
    // Large tables repeat their cells, and each text is read once.
    let mut seen = FxHashMap::<&str, usize>::default();
    for cell in cells {
        let (origin, is_text) = (cell.origin.clone(), cell.stored == Stored::Text);
        if let Some(&earlier) = seen.get(&*cell.text).filter(|_| is_text) {
            let Entry { written, read, .. } = &entries[earlier];
            entries.push(Entry::new(origin, written.clone(), read.clone()));
            continue;
        }
        let Some(value) = read(reader, cell) else { break };
        let count = said.len();
        if let Some(Ambiguity { why, help }) = reader.ambiguity.take() {
            let option = if reader.kind == Kind::Number { "--decimal" } else { "--date-order" };
            let help = if why.contains(" may ") && !why.contains("list") {
                format!("{help}; or give `{option}`")
            } else {
                help
            };
            said.push(ImportFinding::error(origin.clone(), why).with_help(help));
        }
        if let Some(reading) = reader.reading.take() {
            let message = format!("{} is read as {reading}", excerpt(&cell.text));
            said.push(ImportFinding::note(origin.clone(), message));
        }
        if let Some(reading) = reader.superscript.take() {
            let message =
                format!("the superscript in {} is read as {reading}", excerpt(&cell.text));
            let help = "write the plain number, and put a footnote in a column of notes";
            said.push(
                ImportFinding::new(Code::MisleadingFormat, origin.clone(), message).with_help(help),
            );
        }
        if is_text && said.len() == count {
            seen.insert(&cell.text, entries.len());
        }
        entries.push(Entry::new(origin, cell.text.clone(), Ok(value)));
    }
    entries
}

pub(super) fn why_unusable(cell: &Cell, context: &Context<'_>) -> Option<&'static str> {
    let stored = if is_spreadsheet_formula(&cell.text, context) {
        &Stored::UNCOMPUTED
    } else {
        &cell.stored
    };
    if let Stored::Unusable(why) = *stored { Some(why) } else { None }
}

/// `=B2*2` or `=SUM(B2:B9)`, which a file of text holds in place of its result.
fn is_spreadsheet_formula(text: &str, context: &Context<'_>) -> bool {
    let Some(code) = text.strip_prefix('=').filter(|code| !code.starts_with(['"', ' '])) else {
        return false;
    };
    let is_reference = |word: &str| {
        corner(&word.replace('$', "")).is_some_and(|(row, _)| row.is_some())
            && !context.names.contains(word)
    };
    code.contains(['(', '*', '/', '+', '&', '$', '!'])
        && code.split(|c: char| !c.is_alphanumeric() && c != '$' && c != '_').any(is_reference)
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

pub(super) fn error(cell: &Cell, why: &str) -> ImportFinding {
    ImportFinding::error(
        cell.origin.clone(),
        format!("{} cannot be read: {why}", excerpt(&cell.text)),
    )
}

/// A column that compares numbers or dates in `test`, and holds something else too.
fn stray_test<'table, T>(
    test: &Cell,
    &Source { heading, cells, context, .. }: &Source<'table>,
    read: Read<'table, T>,
) -> ImportFinding {
    for kind in [Kind::Number, Kind::Date, Kind::Time] {
        let noun = kind.noun();
        let fits = |cell: &Cell| {
            read(&mut CellReader { heading, ..CellReader::new(context, kind) }, cell).is_some()
        };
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
        .with_help("give the column one unit, or put the cell in quotes if it is a text")
}

/// Whole numbers among words may be codes. A word among amounts or dates is more likely a typo.
fn mixture(heading: &str, cells: &[Cell], context: &Context<'_>) -> Option<ImportFinding> {
    let filled =
        || cells.iter().filter(|cell| !is_any(&cell.text) && !cell.is_any_of(&["null", "?"]));
    let is_code =
        |cell: &Cell| cell.text.starts_with('"') || cell.text.chars().all(char::is_alphanumeric);
    [Kind::Number, Kind::Date, Kind::Bool].into_iter().find_map(|kind| {
        let (noun, mut seen) = (kind.noun(), FxHashMap::default());
        let (fitting, strays): (Vec<_>, Vec<_>) = filled().partition(|&cell| {
            *seen.entry((&*cell.text, cell.stored == Stored::Text)).or_insert_with(|| {
                let mut reader = CellReader::new(context, kind);
                reader.condition(cell).is_some() && reader.is_proven
            })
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
            Self::Time => Type::Time,
            Self::DateTime => Type::DateTime,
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
