//! The check that every step, and then the whole simplification, has to pass.

use tl_program::ir::HitPolicy;

use super::table::{Rule, Table, jump_of};
use crate::{
    Budget, Exhausted,
    model::Region,
    selection::{Choice, Comparison, Parts, Pick, Selection},
};

/// Whether `after` is shown to decide as `before` does at every entry. If `changed` is given, the
/// two lists differ in those rules alone.
pub(super) fn decides_alike(
    table: &Table<'_>,
    [before, after]: [&[Rule]; 2],
    changed: Option<&[Rule]>,
    budget: &Budget<'_>,
) -> bool {
    let check = Check { table, before, budget };
    (0..table.grid.entries.len()).all(|entry| {
        let around = |rules: &[Rule]| {
            let boxes = rules.iter().filter_map(|rule| table.box_at(rule, entry)).cloned();
            boxes.filter(|region| !region.is_empty()).reduce(|a, b| a.hull(table.space, &b))
        };
        let within = changed.map_or(Some(Region::all()), around);
        within.is_none_or(|within| check.entry(entry, after, &within).is_ok())
    })
}

/// The two differ, or the budget ran out.
struct NotProved;

impl From<Exhausted> for NotProved {
    fn from(_: Exhausted) -> Self {
        Self
    }
}

struct Check<'a> {
    table: &'a Table<'a>,
    before: &'a [Rule],
    budget: &'a Budget<'a>,
}

impl Check<'_> {
    fn entry(&self, entry: usize, after: &[Rule], within: &Region) -> Result<(), NotProved> {
        let old = self.table.selection(self.before, entry, self.budget)?;
        let new = self.table.selection(after, entry, self.budget)?;
        self.comparison(within, Parts::Differing)
            .visit([&old, &new], &mut |part, [old, new]| self.part(part, entry, old, &new))
    }

    fn part(
        &self,
        part: &Region,
        entry: usize,
        old: Choice,
        new: &Choice,
    ) -> Result<(), NotProved> {
        let old = match (old, new) {
            (Choice::NoRule, Choice::NoRule) | (Choice::Ambiguous(_), Choice::Ambiguous(_)) => {
                return Ok(());
            }
            (Choice::Rules(picks), _) => picks,
            // A rule that is repeated may be dropped, but no ambiguity is settled for its author.
            (Choice::Ambiguous(Some(repeated)), _) => vec![repeated],
            _ => return Err(NotProved),
        };
        if matches!(new, Choice::Rules(new) if self.deeds(&old).eq(self.deeds(new))) {
            return Ok(());
        }
        // Only a jump downward can have been folded, and so the following ends.
        let [jump] = *old else { return Err(NotProved) };
        let target = jump_of(self.table.grid, jump.rule)
            .filter(|&target| target > entry && self.table.grid.hit != HitPolicy::All)
            .ok_or(NotProved)?;
        let there = self.table.selection(self.before, target, self.budget)?;
        self.comparison(part, Parts::All)
            .visit([&there, &Selection::of(jump)], &mut |part, [old, _]| {
                self.part(part, target, old, new)
            })
    }

    /// The classes of the picks that do anything.
    fn deeds(&self, picks: &[Pick]) -> impl Iterator<Item = u32> {
        picks.iter().filter(|pick| !self.table.does_nothing(pick.rule)).map(|pick| pick.class)
    }

    fn comparison<'c>(&'c self, within: &'c Region, parts: Parts) -> Comparison<'c> {
        Comparison { space: self.table.space, within, parts, budget: self.budget }
    }
}
