//! A plan as the text of a grid. Whatever it does not change is kept as it was written.

use rustc_hash::FxHashMap;
use tl_program::{
    Type,
    ir::{self, Comparison, Test},
};
use tl_syntax::{EditableGrid, EditableRule, Section};

use super::{cells::Cell, plan::Plan, table::Rule};
use crate::model::{Region, ValueSet};

/// How many of the rules that stay are looked at to find who takes over a rule's comments.
const HEIRS_TRIED: usize = 2_000;

impl Plan<'_> {
    /// `written` with the planned rules. An else keeps its place among those written before it.
    pub(super) fn editable(&self, mut written: EditableGrid) -> Option<EditableGrid> {
        let dont_care = self.dont_care();
        let rule = |rule: &Rule| {
            let cells =
                (0..self.table.rows.len()).map(|row| self.text(&written, rule, row, dont_care));
            let conditions = cells.collect::<Option<_>>()?;
            Some(EditableRule { conditions, ..written.rules[rule.heir_of].clone() })
        };
        let mut rules: Vec<EditableRule> = self.rules.iter().map(rule).collect::<Option<_>>()?;
        self.hand_over_comments(&mut written, &mut rules);

        let written_rules = std::mem::take(&mut written.rules).into_iter().enumerate();
        let mut elses = written_rules.filter(|(at, _)| self.elses.contains(at)).peekable();
        for (planned, rule) in self.rules.iter().zip(rules) {
            while let Some((_, otherwise)) = elses.next_if(|(at, _)| *at < planned.heir_of) {
                written.rules.push(otherwise);
            }
            written.rules.push(rule);
        }
        written.rules.extend(elses.map(|(_, otherwise)| otherwise));
        Some(written)
    }

    fn text(
        &self,
        written: &EditableGrid,
        rule: &Rule,
        row: usize,
        dont_care: &str,
    ) -> Option<String> {
        let (table, cell) = (&self.table, rule.cells[row]);
        let text_of = |rule: usize| written.rules[rule].cell(Section::Conditions, row).to_owned();
        let original = self.original(rule.heir_of)?;
        // A test that always holds is still evaluated, and its guard may have gone.
        let is_idle_test = !cell.is_test()
            && matches!(table.grid.conditions[row].cells[rule.heir_of].kind, ir::Cell::Test(_));
        if original.cells == rule.cells || original.cells[row] == cell && !is_idle_test {
            return Some(text_of(rule.heir_of));
        }
        match (cell, table.rows[row].writer(cell)) {
            (Cell::DASH, _) => Some("-".into()),
            (Cell::BLANK, _) if table.rows[row].is_labelled() => Some(String::new()),
            (Cell::BLANK, _) => Some(dont_care.into()),
            (_, Some(writer)) => Some(text_of(writer)),
            (_, None) => {
                let region = table.rows[row].region(cell);
                let worded = table.conditions.word(table.space, row, region)?;
                let listed =
                    self.writers_of_texts(row, region).filter(|_| !worded.starts_with("not("));
                let join =
                    |writers: Vec<_>| Vec::from_iter(writers.into_iter().map(text_of)).join(", ");
                Some(listed.map_or(worded, join))
            }
        }
    }

    /// If the region is some texts that each had a cell, the rules of those cells, in order. A
    /// list of them keeps the author's order and spelling.
    fn writers_of_texts(&self, row: usize, region: &Region) -> Option<Vec<usize>> {
        let table = &self.table;
        let is_text = |(dim, _): &(_, _)| table.space.dimension(*dim).ty == Type::Text;
        let (dim, values) = region.iter().next().filter(is_text)?;
        let mut writers = Vec::new();
        for interval in values.intervals() {
            let mut one = Region::all();
            one.restrict(table.space, dim, &ValueSet::of(interval.point()?));
            let writer = table.rows[row].writer_of(&one)?;
            let is_plain = matches!(&table.grid.conditions[row].cells[writer].kind,
                ir::Cell::Test(test) if matches!(**test, Test::Compare(Comparison::Equal, _)));
            writers.push(is_plain.then_some(writer)?);
        }
        writers.sort_unstable();
        Some(writers)
    }

    /// A blank, unless the grid mostly writes `-`.
    fn dont_care(&self) -> &'static str {
        let rows = self.table.grid.conditions.iter().zip(&self.table.rows);
        let count = |kind: ir::Cell| -> usize {
            let rows = rows.clone().filter(|(_, row)| !row.is_labelled());
            let rules = || self.table.written.iter().map(|rule| rule.heir_of);
            rows.map(|(row, _)| rules().filter(|&rule| row.cells[rule].kind == kind).count()).sum()
        };
        if count(ir::Cell::Dash) > count(ir::Cell::Blank) { "-" } else { "" }
    }

    /// The comments of a rule that is gone go to one that does its work, or else above the grid.
    fn hand_over_comments(&self, written: &mut EditableGrid, rules: &mut [EditableRule]) {
        let mut stays = vec![false; written.rules.len()];
        let mut by_class = FxHashMap::<u32, Vec<usize>>::default();
        for (index, rule) in self.rules.iter().enumerate() {
            stays[rule.heir_of] = true;
            by_class.entry(rule.class).or_default().push(index);
        }
        self.elses.iter().for_each(|&otherwise| stays[otherwise] = true);
        for gone in (0..stays.len()).filter(|&rule| !stays[rule]) {
            let EditableRule { name, comments, .. } = &mut written.rules[gone];
            let comments = std::mem::take(comments);
            if comments == Default::default() {
                continue;
            }
            let heir = self.original(gone).and_then(|gone| {
                let takes_over = |index: &&usize| {
                    let cells = self.rules[**index].cells.iter().zip(&gone.cells);
                    self.table.rows.iter().zip(cells).all(|(row, (&a, &b))| row.meet(a, b))
                };
                by_class.get(&gone.class)?.iter().take(HEIRS_TRIED).find(takes_over)
            });
            match heir {
                Some(&heir) => rules[heir].comments.absorb(comments),
                None => {
                    let lines = comments.above.into_iter().chain(comments.beside);
                    written
                        .comments
                        .above
                        .extend(lines.map(|line| format!("{name} (dropped): {line}")));
                }
            }
        }
    }
}
