//! What a set of boxes leaves uncovered.
//!
//! The space is split until a part lies in one box or in none. A part in none is grown as far as
//! it will go, and from then on counts as a box, so that gaps are few and never meet.

mod grow;
mod survey;

use self::survey::Survey;
use super::{
    boxes::{Axis, Boxes, Pieces, runs},
    split::Tally,
};
use crate::{Budget, Exhausted, model::Region};

/// What splitting may spend on all gaps, and on whether one box is covered, before the SAT solver
/// takes over.
const SPLITTING_STEPS: u64 = 10_000_000;
const SPLITTING_STEPS_PER_SIDE: u64 = 400;
const COVER_STEPS: u64 = 100_000;
const COVER_STEPS_PER_BOX: u64 = 500;

#[derive(Debug)]
pub struct Gaps {
    pub regions: Vec<Region>,
    /// For each, its share of the pieces that the boxes cut the space into.
    pub volumes: Vec<f64>,
    /// If the budget ran out, there may be more.
    pub end: Result<(), Exhausted>,
}

/// For each axis, some of its pieces.
type Cell = Vec<Pieces>;

struct Search<'s> {
    boxes: &'s Boxes<'s>,
    budget: &'s Budget<'s>,
    /// The part of the space in hand.
    cell: Cell,
    /// The axes narrowed on the way to the cell, each with what it was.
    trail: Vec<(u32, Pieces)>,
    tally: Tally,
    gaps: Vec<Cell>,
    limit: usize,
    /// Whether gaps are grown, or only their existence matters.
    grows: bool,
}

impl Boxes<'_> {
    /// The uncovered regions that are not proved impossible, up to the `limit`th.
    pub fn gaps(&self, limit: usize, budget: &Budget<'_>) -> Gaps {
        let mut search = Search::new(self, limit, budget);
        let is_possible = self.space.is_possible(&self.region(&search.cell), budget);
        let mut end = Ok(());
        if is_possible {
            let (steps, members) = (
                SPLITTING_STEPS + SPLITTING_STEPS_PER_SIDE * self.size() as u64,
                self.members.clone(),
            );
            (search.gaps, end) = budget.capped(steps, |budget| {
                let mut search = Search::new(self, limit, budget);
                let end = search.explore(members).map(drop);
                (search.gaps, end)
            });
        }
        let end = end.or_else(|_| search.ask_the_solver());
        let volume = |gap: &Cell| {
            let share = |(pieces, axis): (&Pieces, &Axis)| {
                f64::from(runs(pieces).map(|(start, end)| end - start).sum::<u32>())
                    / f64::from(axis.len())
            };
            gap.iter().zip(&self.axes).map(share).product()
        };
        let (regions, volumes) =
            search.gaps.iter().map(|gap| (self.region(gap), volume(gap))).unzip::<_, f64, _, _>();
        Gaps { regions, volumes, end }
    }

    /// Whether the others together are proved to cover box `id`, which must be possible.
    pub fn is_covered(
        &self,
        id: usize,
        others: &[usize],
        budget: &Budget<'_>,
    ) -> Result<bool, Exhausted> {
        budget.spend(self.axes.iter().map(|axis| 5 + axis.len() as usize / 16).sum())?;
        let mut cell: Cell = self.axes.iter().map(Axis::all).collect();
        for side in self.sides(id as u32) {
            cell[side.axis as usize] = self.pieces(side);
        }
        let others = || others.iter().map(|&other| other as u32);
        let by_splitting =
            budget.capped(COVER_STEPS + COVER_STEPS_PER_BOX * others().len() as u64, |budget| {
                let mut search =
                    Search { grows: false, cell: cell.clone(), ..Search::new(self, 1, budget) };
                search.explore(others().collect()).map(|_| search.gaps.is_empty())
            });
        by_splitting
            .or_else(|_| Ok(self.bare_cell(&self.region(&cell), others(), &[], budget)?.is_none()))
    }
}

impl<'s> Search<'s> {
    fn new(boxes: &'s Boxes<'s>, limit: usize, budget: &'s Budget<'s>) -> Self {
        let cell = boxes.axes.iter().map(|axis| axis.all()).collect();
        let tally = Tally::new(&boxes.axes);
        Self { boxes, budget, cell, trail: Vec::new(), tally, gaps: Vec::new(), limit, grows: true }
    }

    /// Finds the gaps that splitting has not got to.
    fn ask_the_solver(&mut self) -> Result<(), Exhausted> {
        let boxes = self.boxes;
        while self.gaps.len() < self.limit {
            let members = boxes.members.iter().copied();
            let Some(mut cell) =
                boxes.bare_cell(&boxes.within, members, &self.gaps, self.budget)?
            else {
                break;
            };
            self.widen(&mut cell);
            self.gaps.push(cell);
        }
        Ok(())
    }

    /// Searches the cell, which the members all meet. Says whether they alone cover it as boxes.
    fn explore(&mut self, mut members: Vec<u32>) -> Result<bool, Exhausted> {
        let depth = self.trail.len();
        let is_covered = loop {
            match self.survey(&mut members)? {
                Survey::Covered => break true,
                Survey::Trimmed => {}
                Survey::Bare => break self.record().map(|()| false)?,
                Survey::Split(..) if self.is_settled(depth)? => break false,
                Survey::Split(axis, pieces) => {
                    break self.explore_parts(&members, axis, &pieces)?;
                }
            }
        };
        self.undo(depth);
        Ok(is_covered)
    }

    fn explore_parts(
        &mut self,
        members: &[u32],
        axis: u32,
        pieces: &Pieces,
    ) -> Result<bool, Exhausted> {
        let boxes = self.boxes;
        let whole = &self.cell[axis as usize];
        let mut parts =
            [whole.intersect(pieces), whole.minus(pieces)].map(|pieces| (pieces, Vec::new()));
        let mut alone = [0; 2];
        for &id in members {
            let side = boxes.side(id, axis).filter(|side| !boxes.side_holds(side, whole));
            for ((pieces, members), alone) in parts.iter_mut().zip(&mut alone) {
                if side.is_none_or(|side| boxes.side_meets(side, pieces)) {
                    members.push(id);
                    *alone += usize::from(side.is_some());
                }
            }
        }
        // The emptier part first: it is the likelier to have a gap.
        if alone[1] < alone[0] && (alone[1] == 0 || !self.grows) {
            parts.reverse();
            alone.reverse();
        }
        let mut is_covered = true;
        for ((pieces, members), alone) in parts.into_iter().zip(alone) {
            let depth = self.trail.len();
            self.narrow(axis, pieces);
            is_covered &= self.gaps.len() < self.limit && self.explore(members)?;
            self.undo(depth);
            // Boxes that hold the whole axis cover the other part as they do this one.
            if is_covered && alone == 0 {
                break;
            }
        }
        Ok(is_covered)
    }

    /// Whether the cell needs no search: it lies in a known gap, or holds no input.
    fn is_settled(&self, depth: usize) -> Result<bool, Exhausted> {
        self.budget.spend(2 * self.gaps.len())?;
        let holds = |gap: &Cell| self.cell.iter().zip(gap).all(|(own, gap)| own.is_subset(gap));
        let is_related =
            |(axis, _): &(u32, _)| !self.boxes.space.is_free(self.boxes.axes[*axis as usize].dim);
        let has_news = self.trail[depth.saturating_sub(1)..].iter().any(is_related);
        Ok(self.gaps.iter().rev().any(holds) || has_news && !self.is_possible(&self.cell)?)
    }

    fn is_possible(&self, cell: &Cell) -> Result<bool, Exhausted> {
        self.budget.spend(40 * cell.len())?;
        Ok(self.boxes.space.is_possible(&self.boxes.region(cell), self.budget))
    }

    fn narrow(&mut self, axis: u32, pieces: Pieces) {
        self.trail.push((axis, std::mem::replace(&mut self.cell[axis as usize], pieces)));
    }

    fn undo(&mut self, depth: usize) {
        for (axis, pieces) in self.trail.drain(depth..).rev() {
            self.cell[axis as usize] = pieces;
        }
    }
}
