//! Which columns are inputs, which are outputs, and which are notes.

use tl_program::Code;

use super::bands::are_ends;
use super::cell_kind::is_name;
use super::frame::{Columns, Roles};
use super::{Frame, Search, is_named, name_in};
use crate::finding::excerpt;
use crate::import::ImportFinding;
use crate::import::sheet::cell::is_dash;
use crate::import::sheet::page::Cell;
use crate::import::sheet::stubs::has_only_marks;
use crate::import::sheet::words;

const HELP: &str = "name the outputs with `--outputs`, or put one empty column before them";

impl Search<'_> {
    /// The frame's columns as inputs, outputs and notes.
    pub(super) fn roles(&mut self, frame: &mut Frame<'_>) -> Result<Roles, ImportFinding> {
        let borders = frame.starts(|left, right| {
            [left, right - 1].iter().any(|&at| frame.page.ruled_right.contains(&(frame.header, at)))
        });
        let mut gaps = frame.starts(|left, right| right > left + 1);
        if gaps.len() > 1 {
            gaps.pop_if(|&mut at| frame.page.cell((frame.header, at)).is_any_of(words::NOTES));
        }
        let only_gap = gaps.first().filter(|_| gaps.len() == 1);
        let headed = frame.take_output_heading().or_else(|| frame.take_numbered_stubs());
        let assigned =
            frame.columns.iter().skip(1).find(|(_, heading)| heading.text.ends_with('='));
        let start =
            borders.first().or(only_gap).copied().or(headed).or(assigned.map(|(at, _)| *at));

        let notes = self.take_notes(frame, &borders, start);
        let start = start.or_else(|| frame.first_marked());
        let has_chosen = frame.columns.iter().any(|(_, heading)| self.is_chosen(heading));
        let is_guessed = !has_chosen && start.is_none();
        let guess = frame.columns.get(frame.likely_output()).cloned();
        let (last, heading) = guess.unwrap_or((1, frame.page.cell((frame.header, 1))));
        let columns = std::mem::take(&mut frame.columns);
        if is_guessed {
            if gaps.len() > 1 && !frame.page.is_transposed {
                let message = "several empty columns part this table, so its outputs are not clear";
                return Err(ImportFinding::error(heading.origin, message).with_help(HELP));
            }
            let line = if frame.page.is_transposed { "row" } else { "column" };
            let place = if columns.last().is_some_and(|(at, _)| *at == last) {
                ""
            } else {
                " before the band"
            };
            let mut message =
                format!("the last {line}{place}, `{}`, is read as the output", name_in(&heading));
            let mut code = Code::ImportNote;
            if frame.page.hides_styles
                && frame.arrangement == super::Arrangement::Dmn
                && columns.len() > 2
            {
                message += ": only a border could tell more, and those of this kind of workbook are not read";
                code = Code::NotImported;
            }
            self.findings
                .push(ImportFinding::new(code, heading.origin.clone(), message).with_help(HELP));
        }
        // In `role,action,resource,allow` the word only names an input.
        if let Some((at, word)) = columns.iter().find(|(at, _)| Some(*at) == start && !has_chosen)
            && borders.is_empty()
            && only_gap.is_none()
            && *at != last
            && word.is_any_of(words::OUTPUTS)
        {
            let message =
                format!("{} and all after it are read as the outputs", excerpt(&word.text));
            self.findings.push(ImportFinding::note(word.origin.clone(), message).with_help(HELP));
        }
        let (outputs, inputs): (Columns, Columns) =
            columns.into_iter().partition(|(at, heading)| {
                if has_chosen {
                    self.is_chosen(heading)
                } else {
                    start.map_or(*at == last, |start| *at >= start)
                }
            });
        if outputs.is_empty() {
            return Err(
                ImportFinding::error(heading.origin, "this table has no outputs").with_help(HELP)
            );
        }
        Ok(Roles { inputs, outputs, notes, is_guessed })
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
                && (heading.is_any_of(words::NOTES) || frame.is_under(*at, words::NOTES));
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

    fn is_under(&self, column: usize, list: &[&str]) -> bool {
        let group = self.groups.and_then(|row| self.page.get((row, column)));
        group.is_some_and(|group| group.is_any_of(list))
    }

    /// The index of the last column, unless that ends a band: in `grade, min, max`, the first.
    fn likely_output(&self) -> usize {
        let is_band = |pair: &[(usize, Cell)]| {
            let values =
                |at| self.rules.iter().take(16).filter_map(move |&row| self.page.get((row, at)));
            are_ends(&pair[0].1, &pair[1].1)
                && pair.iter().all(|(at, _)| {
                    values(*at).filter(|it| is_name(it)).count() * 2 < values(*at).count()
                })
        };
        let bands = self.columns.rchunks_exact(2).take_while(|pair| is_band(pair)).count();
        (self.columns.len() - 2 * bands)
            .checked_sub(1)
            .unwrap_or(self.columns.len().saturating_sub(1))
    }

    /// The first of the last columns that hold only marks and blanks, if no column before does.
    fn first_marked(&self) -> Option<usize> {
        let is_marked = |&&(at, _): &&(usize, Cell)| {
            let sample = self.page.column(&self.rules[..self.rules.len().min(256)], at);
            has_only_marks(&sample) && sample.iter().any(|cell| is_dash(&cell.text))
        };
        let count = self.columns.iter().rev().take_while(is_marked).count();
        let (before, marked) = self.columns.split_at(self.columns.len() - count);
        (count > 1 && !before.is_empty() && !before.iter().any(|it| is_marked(&it)))
            .then(|| marked[0].0)
    }

    /// The first action, where headings are numbered `C1`, `C2`, … and `A1`, …. The numbers go.
    fn take_numbered_stubs(&mut self) -> Option<usize> {
        let numbered = |heading: &Cell| {
            let (label, rest) = heading.text.split_once([' ', ':'])?;
            let number = label.strip_prefix(['C', 'A'])?.trim_end_matches(['.', ')']);
            number.parse::<u8>().ok()?;
            Some((
                label.starts_with('A'),
                heading.reworded(rest.trim_start_matches([':', '-', '–', ' '])),
            ))
        };
        let stubs = self
            .columns
            .iter()
            .map(|(_, heading)| numbered(heading))
            .collect::<Option<Vec<_>>>()?;
        let first =
            stubs.iter().position(|(is_action, _)| *is_action).filter(|&first| first > 0)?;
        self.columns.iter_mut().zip(stubs).for_each(|((_, heading), (_, stub))| *heading = stub);
        Some(self.columns[first].0)
    }

    /// The first column that a word calls an output. Words that only say so are taken away.
    fn take_output_heading(&mut self) -> Option<usize> {
        let mut first = None;
        for (at, mut heading) in std::mem::take(&mut self.columns) {
            strip_word(&mut heading, words::INPUTS);
            let is_output =
                strip_word(&mut heading, words::OUTPUTS) || heading.is_any_of(words::OUTPUTS);
            if (is_output || self.is_under(at, words::OUTPUTS)) && !self.columns.is_empty() {
                first.get_or_insert(at);
            }
            // `Actions` may stand alone, over no cells.
            let is_word = heading.is_any_of(words::INPUTS) || heading.is_any_of(words::OUTPUTS);
            if !is_word || self.page.has_written(&self.rules, at) {
                self.columns.push((at, heading));
            }
        }
        first
    }
}

/// Takes the word off a heading such as `output: fee` or `then fee`, and tells whether it had one.
fn strip_word(heading: &mut Cell, list: &[&str]) -> bool {
    let text = heading.text.clone();
    let rest = [':', ' '].into_iter().find_map(|mark| {
        let (word, rest) = text.split_once(mark)?;
        let word = word.trim().to_lowercase();
        let stands_alone = mark == ':' || words::CONJUNCTIONS.contains(&word.as_str());
        Some(rest.trim())
            .filter(|rest| stands_alone && list.contains(&word.as_str()) && !rest.is_empty())
    });
    rest.map(|rest| heading.text = rest.into()).is_some()
}
