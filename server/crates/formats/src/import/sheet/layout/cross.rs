//! Cross tables: one input down, one across, and the output where they meet.
//!
//! ```text
//! weight \ zone   home   EU
//! < 1             3.00   6.00        each amount is a rule, named after its cell: B2, C2, …
//! >= 1            5.00   9.00
//! ```

use rustc_hash::FxHashSet;

use super::bands::is_end_word;
use super::blocks::Block;
use super::cell_kind::{CellKind, are_rule_names, is_name, is_plain_number, is_test, look};
use super::header::is_unit_row;
use super::{Arrangement, Line, RawTable, RuleHead, Search};
use crate::finding::{ImportFinding, excerpt};
use crate::import::sheet::cell::is_dash;
use crate::import::sheet::page::{Cell, Page};
use crate::import::sheet::words;
use crate::import::{CellAddress, Layout};

/// The headings of a cross table.
struct Axes {
    /// The inputs that run down, each with its column.
    down: Vec<(usize, Cell)>,
    across: Cell,
    /// Each value of that input, with its column.
    values: Vec<(usize, Cell)>,
    /// The row above the header that names the input across.
    label: Option<usize>,
}

impl Search<'_> {
    /// If it is one, the row that names its input across is taken out of `remarks`.
    pub(super) fn cross_table(
        &mut self,
        page: &Page,
        block: &Block,
        remarks: &mut Vec<usize>,
    ) -> Option<Result<RawTable, ImportFinding>> {
        let is_chosen = |row: &usize| page.written(*row).any(|cell| self.is_chosen(cell));
        let is_refined = matches!(
            self.options.layout,
            Some(Layout::Bands | Layout::Thresholds | Layout::Lookup)
        );
        if !self.allows(Layout::Cross) && !is_refined
            || !self.wants_cross() && block.rows.iter().any(is_chosen)
        {
            return None;
        }
        // `weight` and `zone` may stand in a row of their own, above the zones.
        let has_label = block.rows.len() > 2 && is_label_row(page, block.rows[0], block.rows[1]);
        let (header, body) = block.rows[usize::from(has_label)..].split_first()?;
        let has_units = body.len() > 1 && is_unit_row(page, body[0], &body[1..body.len().min(16)]);
        let body = &body[usize::from(has_units)..];
        let label = Some(header - 1).filter(|row| has_label || remarks.contains(row));
        let axes = self.axes(page, *header, body, label, block.dashes.is_empty())?;
        remarks.retain(|&row| Some(row) != axes.label);
        Some(self.unfolded(page, *header, body, axes))
    }

    fn wants_cross(&self) -> bool {
        self.options.layout == Some(Layout::Cross)
    }

    fn axes(
        &mut self,
        page: &Page,
        header: usize,
        body: &[usize],
        label: Option<usize>,
        is_whole: bool,
    ) -> Option<Axes> {
        let columns = page.columns(&[&body[..body.len().min(64)], &[header]].concat());
        let first = *columns.first().filter(|_| columns.len() > 2)?;
        let corner = page.cell((header, first));
        let spanning = label
            .and_then(|row| page.row(row).filter(|(at, it)| !it.is_copy && *at > first).last());
        let headings: Vec<_> = page
            .row(header)
            .filter(|(at, it)| *at > first && !it.is_any_of(words::NOTES))
            .map(|(at, it)| (at, it.clone()))
            .collect();
        // An empty column or a heading such as `fee =` marks the outputs of one rule a row.
        let has_outputs = columns.windows(2).any(|pair| {
            pair[0] + 1 < pair[1]
                || page.ruled_right.contains(&(header, pair[0])) && pair[0] > first
        }) || headings.iter().any(|(_, it)| {
            it.text.ends_with('=') || words::after(&it.text, words::OUTPUTS).is_some()
        });
        if headings.is_empty() || has_outputs && !self.wants_cross() && !corner.text.contains('\\')
        {
            return None;
        }
        let is_matrix = shares_words(page, body, first);
        let amounts = |at| {
            body.iter()
                .take(64)
                .filter_map(move |&row| page.get((row, at)))
                .filter(|it| !is_dash(&it.text) && !it.is_any_of(words::NO_AMOUNTS))
        };
        let holds_amounts = |from: &[(usize, Cell)]| {
            from.len() > 1 && from.iter().all(|(at, _)| amounts(*at).all(is_amount))
        };
        let stubs = || body.iter().filter_map(|&row| page.get((row, first)));
        let is_marked_grid = !is_whole
            || body.windows(2).any(|pair| pair[0] + 1 < pair[1])
            || stubs().any(|stub| stub.text.ends_with('=') || stub.is_any_of(words::OUTPUTS))
            || are_rule_names(headings.iter().map(|(_, it)| it));
        let named = |name: &str| corner.reworded(name);
        let plain = |down: Cell, across: Cell, start: usize| {
            let inner = headings[..start].iter().cloned();
            Axes {
                down: [(first, down)].into_iter().chain(inner).collect(),
                across,
                values: headings[start..].to_vec(),
                label: None,
            }
        };
        let outer = label.and_then(|row| page.get((row, first))).filter(|_| spanning.is_some());
        let down = if corner.is_blank() {
            outer.cloned().unwrap_or_else(|| named("row"))
        } else {
            corner.clone()
        };

        let mut cornered = [(0, &corner)]
            .into_iter()
            .chain(headings.iter().map(|(_, it)| it).enumerate().map(|(i, it)| (i + 1, it)));
        if let Some((start, cell, (left, right))) = cornered.find_map(|(i, it)| {
            Some((i, it, two_names(&it.text, i == 0 && (holds_amounts(&headings) || is_matrix))?))
        }) {
            let mut axes = plain(down, cell.reworded(right), start);
            axes.down[start].1 = cell.reworded(left);
            return Some(axes).filter(|axes| !axes.values.is_empty());
        }
        if let Some((at, name)) = spanning
            && let Some(start) = headings.iter().position(|(column, _)| *column == at)
            && !name.is_any_of(words::OUTPUTS)
            && holds_amounts(&headings[start..])
            && (corner.is_blank()
                || outer.is_none()
                || headings[start..].iter().all(|(_, it)| !is_name(it))
                || corner.is_copy
                || is_end_word(&corner.text))
        {
            let mut axes = Axes { label, ..plain(down, name.clone(), start) };
            // `from` and `to` may share a name that stands above them.
            for (_, end) in axes.down.iter_mut().filter(|(_, it)| is_end_word(&it.text)) {
                let whole =
                    outer.map(|outer| end.reworded(&format!("{} {}", outer.text, end.text)));
                *end = whole.unwrap_or_else(|| end.clone());
            }
            return Some(axes);
        }
        let suffixes =
            (0..headings.len()).take(8).filter(|&start| holds_amounts(&headings[start..]));
        if let Some((start, (name, values))) =
            suffixes.clone().find_map(|start| Some((start, shared_word(&headings[start..])?)))
            && !corner.is_blank()
        {
            return Some(Axes { values, ..plain(down, name, start) });
        }
        let has_tests_down = stubs().any(is_test);
        let has_values_across = headings.iter().all(|(_, it)| !is_name(it));
        let has_tests_across = has_values_across && headings.iter().any(|(_, it)| is_test(it));
        let is_listed = |at| amounts(at).count() > 2;
        let fits = if corner.is_blank() {
            has_tests_down
                || has_tests_across
                || is_matrix
                || holds_amounts(&headings)
                    && is_listed(headings[0].0)
                    && !has_repeats(page, body, first)
        } else {
            is_name(&corner)
                && body.len() > 1
                && (has_tests_across && holds_amounts(&headings)
                    || has_values_across && has_tests_down)
        };
        if !self.wants_cross() && (!fits || is_marked_grid && !has_tests_down) {
            return None;
        }
        if !self.wants_cross() && stubs().all(is_name) {
            let message = "this is read as a cross table, though each column could also be a rule";
            self.findings.push(
                ImportFinding::note(corner.origin.clone(), message)
                    .with_help("for that, give `--layout columns`"),
            );
        }
        let help = "to name both inputs, write the corner like `weight \\ zone`";
        let message = "nothing names the input across, so it is called `column`";
        self.findings.push(ImportFinding::note(corner.origin.clone(), message).with_help(help));
        Some(plain(down, named("column"), 0))
    }

    /// One rule for each cell that holds something.
    fn unfolded(
        &mut self,
        page: &Page,
        header: usize,
        body: &[usize],
        axes: Axes,
    ) -> Result<RawTable, ImportFinding> {
        let Axes { down, across, values, .. } = axes;
        let origin = down[0].1.origin.clone();
        self.check_area(body.len() * values.len(), down.len() + 2, &origin)?;
        let notes =
            |row| page.row(row).filter(|&(at, _)| page.cell((header, at)).is_any_of(words::NOTES));
        let is_known = |at: usize| page.get((header, at)).is_some() || at == down[0].0;
        if let Some((_, stray)) =
            body.iter().flat_map(|&row| page.row(row)).find(|(at, _)| !is_known(*at))
        {
            return Err(ImportFinding::error(
                stray.origin.clone(),
                format!("{} has no heading", excerpt(&stray.text)),
            ));
        }
        let all =
            body.iter().flat_map(|&row| values.iter().map(move |(at, value)| (row, *at, value)));
        let filled: Vec<_> = all
            .filter_map(|(row, at, value)| Some((row, at, value, page.get((row, at))?)))
            .collect();
        let mut table = RawTable::new(page.name.clone(), origin, Arrangement::Cross, page);
        for (column, heading) in &down {
            let rows: Vec<_> = filled.iter().map(|(row, ..)| *row).collect();
            table.inputs.push(Line::new(heading.clone(), page.column(&rows, *column)));
        }
        let line = Line::new(
            across.clone(),
            filled.iter().map(|(_, _, value, _)| (*value).clone()).collect(),
        );
        table.inputs.push(line);
        let output = across.reworded(self.options.outputs.first().map_or("value", String::as_str));
        let amount = |cell: &Cell| match cell.is_any_of(words::NO_AMOUNTS) {
            true => cell.reworded("-"),
            false => cell.clone(),
        };
        table
            .outputs
            .push(Line::new(output, filled.iter().map(|(.., cell)| amount(cell)).collect()));
        table.rules.extend(filled.iter().map(|&(row, column, _, cell)| RuleHead {
            name: Some(CellAddress { sheet: "".into(), row, column }.cell()),
            origin: cell.origin.clone(),
            notes: notes(row).map(|(_, note)| note.text.to_string()).collect(),
        }));
        Ok(table)
    }

    /// `weight, home, EU, world` above amounts has one rule a row, or is a cross table.
    pub(super) fn doubt_cross(&mut self, table: &RawTable) {
        let [first, amounts @ .., second] = &table.inputs[..] else { return };
        let holds_amounts = |line: &Line| line.cells.iter().all(is_plain_number);
        if table.has_guessed_output
            && self.options.layout.is_none()
            && first.cells.iter().take(16).any(is_test)
            && amounts.iter().chain([second]).chain(&table.outputs).all(holds_amounts)
        {
            let message = format!(
                "{} is read as an input, though this could also be a cross table",
                excerpt(&second.heading.text)
            );
            let help = "give `--layout cross`; or, if it is an output, `--outputs`";
            self.findings
                .push(ImportFinding::note(second.heading.origin.clone(), message).with_help(help));
        }
    }
}

fn is_amount(cell: &Cell) -> bool {
    is_plain_number(cell) || cell.is_any_of(words::ASKED_AMOUNTS)
}

/// Two names. The second stands above several cells, and the first above none, or above a band.
fn is_label_row(page: &Page, row: usize, next: usize) -> bool {
    let first = page.row(row).next().map(|(at, _)| page.get((next, at)));
    page.written(row).count() == 2
        && page.written(next).count() > 1
        && first.is_some_and(|it| it.is_none_or(|it| it.is_copy || is_end_word(&it.text)))
        && page.row(next).last().map(|(at, _)| at)
            > page.row(row).filter(|(_, it)| !it.is_copy).last().map(|(at, _)| at)
}

/// `weight \ zone`. A slash parts two names only where the rest looks like a cross table.
fn two_names(corner: &str, allows_slash: bool) -> Option<(&str, &str)> {
    let slashed =
        || corner.split_once(['/', '／']).filter(|_| allows_slash && !corner.contains('('));
    let (down, across) = corner.split_once(['\\', '＼']).or_else(slashed)?;
    let [down, across] = [down, across].map(|name| name.trim_matches([' ', '\\', '↓', '→', '\n']));
    let is_word = |name: &str| {
        name.contains(char::is_alphabetic) && (corner.contains('\\') || !words::is_unit(name))
    };
    (is_word(down) && is_word(across)).then_some((down, across))
}

/// `Zone 1`, `Zone 2`, … as the name `Zone` and its values.
fn shared_word(headings: &[(usize, Cell)]) -> Option<(Cell, Vec<(usize, Cell)>)> {
    const AXES: &[&str] = &[
        "zone", "zona", "band", "tier", "class", "klasse", "group", "region", "level", "step",
        "grade", "area", "category",
    ];
    let (word, _) = headings[0]
        .1
        .text
        .split_once([' ', '_'])
        .filter(|(word, _)| words::is_among(word, AXES))?;
    let value = |(at, heading): &(usize, Cell)| {
        let value = heading.text.strip_prefix(word)?.strip_prefix([' ', '_'])?;
        (value.len() <= 3 || value.starts_with(char::is_numeric))
            .then(|| (*at, heading.reworded(value)))
    };
    Some((headings[0].1.reworded(word), headings.iter().map(value).collect::<Option<_>>()?))
}

/// Whether the body holds words of one kind throughout, as a matrix of risks does. The rows of
/// rules in columns, and the columns of rules in rows, each have words of their own.
fn shares_words(page: &Page, body: &[usize], stubs: usize) -> bool {
    let cells = || {
        body.iter().take(64).flat_map(|&row| {
            page.row(row).filter(|(at, _)| *at > stubs).map(move |(at, it)| (row, at, it))
        })
    };
    let Some((last_row, last_column, _)) = cells().last() else { return false };
    let spans = |is_last: &dyn Fn(usize, usize) -> bool| {
        let last: FxHashSet<_> =
            cells().filter(|&(row, at, _)| is_last(row, at)).map(|(.., it)| &it.text).collect();
        cells().any(|(row, at, it)| !is_last(row, at) && last.contains(&it.text))
    };
    cells().all(|(.., it)| look(it) == Some(CellKind::Word))
        && spans(&|row, _| row == last_row)
        && spans(&|_, at| at == last_column)
}

/// Whether a row above the last has a value twice, as the conditions of rules in columns do.
fn has_repeats(page: &Page, body: &[usize], stubs: usize) -> bool {
    body[..body.len() - 1].iter().take(64).any(|&row| {
        let mut seen = FxHashSet::default();
        page.row(row)
            .any(|(at, cell)| at > stubs && cell.text.len() < 3 && !seen.insert(&cell.text))
    })
}
