//! Which columns are inputs, which are outputs, and which are notes.

use super::{Frame, Search, is_named, name_in};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::sheet::page::Cell;

pub(super) const INPUT_WORDS: &[&str] =
    &["input", "inputs", "if", "when", "condition", "conditions"];
pub(super) const OUTPUT_WORDS: &[&str] = &["output", "outputs", "then", "action", "actions"];
pub(super) const NOTE_WORDS: &[&str] = &[
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
    "annotation",
    "annotations",
];

const HELP: &str = "name the outputs with `--outputs`, or put one empty column before them";

type Columns = Vec<(usize, Cell)>;

impl Search<'_> {
    /// The frame's columns as inputs, outputs and notes.
    pub(super) fn roles(&mut self, frame: &mut Frame<'_>) -> Result<[Columns; 3], ImportFinding> {
        let borders = frame.starts(|left, right| {
            [left, right - 1].iter().any(|&at| frame.page.ruled_right.contains(&(frame.header, at)))
        });
        let mut gaps = frame.starts(|left, right| right > left + 1);
        if gaps.len() > 1 {
            gaps.pop_if(|&mut at| frame.page.cell((frame.header, at)).is_any_of(NOTE_WORDS));
        }
        let only_gap = gaps.first().filter(|_| gaps.len() == 1);
        let headed = frame.take_output_heading();
        let assigned =
            frame.columns.iter().skip(1).find(|(_, heading)| heading.text.ends_with('='));
        let start =
            borders.first().or(only_gap).copied().or(headed).or(assigned.map(|(at, _)| *at));

        let notes = self.take_notes(frame, &borders, start);
        let columns = std::mem::take(&mut frame.columns);
        let (last, heading) =
            columns.last().cloned().unwrap_or((1, frame.page.cell((frame.header, 1))));
        let has_chosen = columns.iter().any(|(_, heading)| self.is_chosen(heading));
        if !has_chosen && start.is_none() {
            if gaps.len() > 1 && !frame.page.is_transposed {
                let message = "several empty columns part this table, so its outputs are not clear";
                return Err(ImportFinding::error(heading.origin, message).with_help(HELP));
            }
            let line = if frame.page.is_transposed { "row" } else { "column" };
            let message =
                format!("the last {line}, `{}`, is taken for the output", name_in(&heading));
            self.findings
                .push(ImportFinding::note(heading.origin.clone(), message).with_help(HELP));
        }
        // In `role,action,resource,allow` the word only names an input.
        if let Some((at, word)) = columns.iter().find(|(at, _)| Some(*at) == start && !has_chosen)
            && borders.is_empty()
            && only_gap.is_none()
            && *at != last
            && word.is_any_of(OUTPUT_WORDS)
        {
            let message =
                format!("{} and all after it are taken for the outputs", excerpt(&word.text));
            self.findings.push(ImportFinding::note(word.origin.clone(), message).with_help(HELP));
        }
        let (outputs, inputs): (Columns, Columns) =
            columns.into_iter().partition(|(at, heading)| {
                if has_chosen { self.is_chosen(heading) } else { *at >= start.unwrap_or(last) }
            });
        if outputs.is_empty() {
            return Err(
                ImportFinding::error(heading.origin, "this table has no outputs").with_help(HELP)
            );
        }
        Ok([inputs, outputs, notes])
    }

    pub(super) fn is_chosen(&self, heading: &Cell) -> bool {
        self.options.outputs.iter().any(|name| is_named(heading, name))
    }

    /// The columns behind a second double border; or, without borders, under a word like `notes`.
    fn take_notes(
        &mut self,
        frame: &mut Frame<'_>,
        borders: &[usize],
        start: Option<usize>,
    ) -> Columns {
        let mut notes = Vec::new();
        for index in (0..frame.columns.len()).rev() {
            let (at, heading) = &frame.columns[index];
            let is_fenced = borders.get(1).is_some_and(|second| at >= second);
            let is_titled = borders.is_empty()
                && (heading.is_any_of(NOTE_WORDS) || frame.is_under(*at, NOTE_WORDS));
            let is_needed = frame.columns.len() <= 2 || start == Some(*at);
            if self.is_chosen(heading) || !is_fenced && (!is_titled || is_needed) {
                continue;
            }
            if is_titled {
                let message = format!("{} is read as notes on the rules", excerpt(&heading.text));
                self.findings.push(ImportFinding::note(heading.origin.clone(), message));
            }
            notes.push(frame.columns.remove(index));
        }
        notes.reverse();
        notes
    }
}

impl Frame<'_> {
    /// The columns that are parted from the one before.
    fn starts(&self, are_parted: impl Fn(usize, usize) -> bool) -> Vec<usize> {
        let pairs = self.columns.windows(2).map(|pair| (pair[0].0, pair[1].0));
        pairs.filter(|&(left, right)| are_parted(left, right)).map(|(_, right)| right).collect()
    }

    fn is_under(&self, column: usize, words: &[&str]) -> bool {
        let group = self.groups.and_then(|row| self.page.get((row, column)));
        group.is_some_and(|group| group.is_any_of(words))
    }

    /// The first column that a word calls an output. Words that only say so are taken away.
    fn take_output_heading(&mut self) -> Option<usize> {
        let mut first = None;
        for (at, mut heading) in std::mem::take(&mut self.columns) {
            strip_word(&mut heading, INPUT_WORDS);
            let is_output =
                strip_word(&mut heading, OUTPUT_WORDS) || heading.is_any_of(OUTPUT_WORDS);
            if (is_output || self.is_under(at, OUTPUT_WORDS)) && !self.columns.is_empty() {
                first.get_or_insert(at);
            }
            // `Actions` may stand alone, over no cells.
            let is_word = heading.is_any_of(INPUT_WORDS) || heading.is_any_of(OUTPUT_WORDS);
            if !is_word || self.page.has_written(&self.rules, at) {
                self.columns.push((at, heading));
            }
        }
        first
    }
}

/// Takes the word off a heading such as `output: fee` or `then fee`, and tells whether it had one.
fn strip_word(heading: &mut Cell, words: &[&str]) -> bool {
    let text = heading.text.clone();
    let rest = [':', ' '].into_iter().find_map(|mark| {
        let (word, rest) = text.split_once(mark)?;
        let word = word.trim().to_lowercase();
        let stands_alone = mark == ':' || ["if", "when", "then"].contains(&word.as_str());
        Some(rest.trim())
            .filter(|rest| stands_alone && words.contains(&word.as_str()) && !rest.is_empty())
    });
    rest.map(|rest| heading.text = rest.into()).is_some()
}
