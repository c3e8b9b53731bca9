//! From a bare cell to a gap that is as large as it can be.

use std::ops::ControlFlow;

use super::{Cell, Search};
use crate::{
    Budget, Exhausted,
    search::boxes::{Pieces, Side, extent},
};

/// The most that growing one gap may cost.
const GROWTH_STEPS: u64 = 4_000_000;

impl Search<'_> {
    /// Records what the known gaps leave of a cell that no box meets.
    pub(super) fn record(&mut self) -> Result<(), Exhausted> {
        let mut pending = vec![self.cell.clone()];
        while let Some(mut cell) = pending.pop().filter(|_| self.gaps.len() < self.limit) {
            self.budget.spend(3 * self.gaps.len() + 10 * cell.len())?;
            let meets = |gap: &&Cell| cell.iter().zip(*gap).all(|(own, gap)| own.meets(gap));
            if let Some(gap) = self.gaps.iter().rev().find(meets) {
                for (axis, pieces) in gap.iter().enumerate() {
                    if !cell[axis].is_subset(pieces) {
                        let mut rest = cell.clone();
                        rest[axis] = cell[axis].minus(pieces);
                        pending.push(rest);
                        cell[axis] = cell[axis].intersect(pieces);
                    }
                }
            } else if self.is_possible(&cell)? {
                if self.grows {
                    self.widen(&mut cell);
                }
                self.gaps.push(cell);
            }
        }
        Ok(())
    }

    /// A gap that stops growing early is still a gap.
    pub(super) fn widen(&self, gap: &mut Cell) {
        let _ = self.budget.capped(GROWTH_STEPS, |budget| self.grow(gap, budget));
    }

    /// Widens a gap along each axis in turn. Axes that it can have whole go first, as each of those
    /// saves the missing rule a cell.
    fn grow(&self, gap: &mut Cell, budget: &Budget<'_>) -> Result<(), Exhausted> {
        for only_whole in [true, false] {
            for (index, axis) in self.boxes.axes.iter().enumerate().rev() {
                if gap[index] != axis.all() {
                    let taken = self.taken_along(gap, index as u32, only_whole, budget)?;
                    if taken.is_empty() || !only_whole {
                        gap[index] = axis.all().minus(&Pieces::union_of(&taken));
                    }
                }
            }
        }
        Ok(())
    }

    /// The sides of the boxes and known gaps that the gap would run into along the axis.
    fn taken_along(
        &self,
        gap: &Cell,
        axis: u32,
        first_only: bool,
        budget: &Budget<'_>,
    ) -> Result<Vec<Pieces>, Exhausted> {
        let boxes = self.boxes;
        budget.spend(3 * self.gaps.len() + gap.len())?;
        let others = || (0..).zip(gap).filter(|(other, _)| *other != axis);
        let in_line =
            |known: &&Cell| others().all(|(other, own)| own.meets(&known[other as usize]));
        let mut taken: Vec<_> =
            self.gaps.iter().filter(in_line).map(|known| known[axis as usize].clone()).collect();
        let around = |(other, own)| Side::solid(other, extent(own).0, extent(own).1);
        let sides: Vec<_> = others().map(around).collect();
        boxes.search(&sides, u32::MAX, budget, |id| {
            let meets =
                |side: &Side| side.axis == axis || boxes.side_meets(side, &gap[side.axis as usize]);
            if boxes.sides(id).iter().all(meets) {
                taken.extend(boxes.side(id, axis).map(|side| boxes.pieces(side)));
            }
            if first_only && !taken.is_empty() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        budget.spend(20 * taken.len()).map(|()| taken)
    }
}
