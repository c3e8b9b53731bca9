//! What the values of an everyday table show it to be: bands, thresholds, a lookup table, or data.

use rustc_hash::FxHashMap;
use tl_program::Value;
use tl_program::ir::Comparison;

use super::{Arrangement, Line, RawTable, lacking};
use crate::import::feel::{Expr, Test};
use crate::import::sheet::cell::{CellReader, Context, Kind, is_any};
use crate::import::sheet::page::{Cell, Marking, Stored};
use crate::import::sheet::source::SheetTable;
use crate::import::sheet::words;
use crate::import::{HitPolicy, ImportFinding, Layout};

/// What stands for no end of a band, besides a blank.
const OPEN: &[&str] = &[
    "∞",
    "-∞",
    "+∞",
    "inf",
    "-inf",
    "infinity",
    "+",
    "max",
    "null",
    "none",
    "no limit",
    "unlimited",
    "open",
    "unbegrenzt",
    "offen",
];

pub(in crate::import::sheet) struct Refinement<'table> {
    pub context: &'table Context<'table>,
    /// The layout that the user has named.
    pub layout: Option<Layout>,
    pub hit: HitPolicy,
    /// The else rule.
    pub default: Option<usize>,
}

/// The cells of a column as values of one kind. A blank is `None`.
pub(super) type Values = Vec<Option<Value>>;

impl Refinement<'_> {
    pub fn apply(
        &self,
        table: &mut RawTable,
        source: &mut SheetTable,
        findings: &mut Vec<ImportFinding>,
    ) -> Result<(), ImportFinding> {
        super::shorthand::expand(table, self.hit, self.default, findings);
        let named = self.layout;
        if named.is_none() && table.arrangement == Arrangement::Dmn
            || matches!(named, Some(Layout::Rows | Layout::Dmn))
        {
            return Ok(());
        }
        let has_bands =
            named != Some(Layout::Thresholds) && self.join_bands(table, source, findings)?;
        let has_thresholds =
            named != Some(Layout::Bands) && self.chain_thresholds(table, source, findings)?;
        if named.is_none() {
            self.refuse_data(table)?;
        }
        let is_lookup = self.close_domains(table, has_bands || has_thresholds, findings);
        let is_cross = table.arrangement == Arrangement::Cross;
        for (is_found, layout, feature) in [
            (has_bands, Layout::Bands, "with bands"),
            (has_thresholds, Layout::Thresholds, "with thresholds"),
            (is_lookup, Layout::Lookup, "listing the combinations of its words"),
        ] {
            if is_found {
                let is_implied =
                    layout == Layout::Lookup && (is_cross || has_bands || has_thresholds);
                table.features.extend((!is_implied).then_some(feature));
            } else if named == Some(layout) {
                return Err(lacking(layout, table.origin.clone()));
            }
        }
        Ok(())
    }

    /// The cells as plain values of one ordered kind, if they are. Texts count if they are codes.
    pub(super) fn values(
        &self,
        cells: &[&Cell],
        allows_codes: bool,
    ) -> Result<Option<(Kind, Values)>, ImportFinding> {
        let is_open = |cell: &Cell| {
            is_any(&cell.text)
                || cell.is_any_of(OPEN)
                || cell.is_any_of(words::ALL)
                || words::BOUNDS_AFTER.iter().any(|(_, list)| cell.is_any_of(list))
        };
        let are_codes =
            cells.iter().all(|cell| cell.marking == Marking::DigitsAsText || is_open(cell));
        let kinds = [Kind::Number, Kind::Date, Kind::Time, Kind::DateTime, Kind::Text];
        for kind in kinds.into_iter().filter(|&kind| {
            if kind == Kind::Text { allows_codes } else { !(are_codes && allows_codes) }
        }) {
            let mut reader = CellReader::new(self.context, kind);
            let mut ambiguous = None;
            let value = |cell: &&Cell| {
                if !cell.text.starts_with(|c: char| c.is_ascii_digit()) && is_open(cell) {
                    return Some(None);
                }
                let is_usable = !matches!(cell.stored, Stored::Unusable(_) | Stored::Tests(..));
                let is_code =
                    !cell.text.contains(['<', '>', '=', ',']) && !cell.text.contains("..");
                let value =
                    reader.result(cell).filter(|_| is_usable && (kind != Kind::Text || is_code))?;
                if let Some(ambiguity) = reader.ambiguity.take() {
                    ambiguous.get_or_insert(
                        ImportFinding::error(cell.origin.clone(), ambiguity.why)
                            .with_help(ambiguity.help),
                    );
                }
                Some(Some(match value.constant().filter(|_| reader.superscript.is_none())? {
                    Value::Int(number) => Value::Decimal((*number).into()),
                    other => other.clone(),
                }))
            };
            if let Some(values) = cells.iter().map(value).collect::<Option<Values>>() {
                return ambiguous
                    .map_or(Ok(values.iter().any(Option::is_some).then_some((kind, values))), Err);
            }
        }
        Ok(None)
    }

    /// The rules that agree in every input but those `left_out`, without the else rule.
    pub(super) fn groups(&self, table: &RawTable, left_out: &[usize]) -> Vec<Vec<usize>> {
        let others = || table.inputs.iter().enumerate().filter(|(at, _)| !left_out.contains(at));
        let mut groups = FxHashMap::<Vec<&str>, Vec<usize>>::default();
        for rule in (0..table.rules.len()).filter(|&rule| Some(rule) != self.default) {
            let key = others()
                .map(|(_, line)| &*line.cells[rule].text)
                .map(|it| if is_any(it) { "" } else { it });
            groups.entry(key.collect()).or_default().push(rule);
        }
        groups.into_values().collect()
    }

    /// Where the lowest band starts at 0 or 1, nothing lies below it: no weight is negative.
    pub(super) fn floor(&self, line: &mut Line, lows: &Values) -> Option<Value> {
        let least = lows
            .iter()
            .min()?
            .clone()
            .filter(|_| self.default.is_none() && line.allowed.is_none())?;
        let Value::Decimal(number) = &least else { return None };
        let is_whole =
            lows.iter().flatten().all(|low| matches!(low, Value::Decimal(low) if low.scale() == 0));
        if !(number.is_zero() || is_whole && *number == 1.into()) {
            return None;
        }
        let test = Test::Compare(Comparison::GreaterOrEqual, constant(&least));
        line.allowed =
            Some(line.heading.with_tests(&format!(">= {number}"), Kind::Number, vec![test]));
        Some(least)
    }
}

pub(super) fn constant(value: &Value) -> Expr {
    if let Value::Decimal(number) = value {
        Expr::number(*number)
    } else {
        Expr::Constant(value.clone())
    }
}

/// A cell in the place of `cell` that holds between these ends, each of which may be open.
pub(super) fn interval(cell: &Cell, kind: Kind, ends: [(Comparison, Option<&Value>); 2]) -> Cell {
    let tests: Vec<_> =
        ends.iter().filter_map(|&(test, end)| Some(Test::Compare(test, constant(end?)))).collect();
    let words: Vec<_> = ends
        .iter()
        .filter_map(|(test, end)| Some(format!("{} {}", test.spelling(), (*end)?)))
        .collect();
    let tests = match &tests[..] {
        [] => return cell.reworded(""),
        // From 22:00 to 06:00 runs through midnight.
        [_, _] if kind == Kind::Time && ends[0].1 > ends[1].1 => tests,
        [low, high] => Test::between(low, high).into_iter().collect(),
        _ => tests,
    };
    cell.with_tests(&words.join(" and "), kind, tests)
}
