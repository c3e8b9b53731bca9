//! The same questions put to the SAT solver, for boxes that no cut takes apart.
//!
//! Splitting the space suits tidy tables. Where each rule tests a few of many columns, every cut
//! leaves most boxes on both sides, and the search would double with each column.

use super::boxes::{Boxes, Pieces};
use crate::{
    Budget, Exhausted,
    model::{Proposition, Region},
};

impl Boxes<'_> {
    /// A cell of `region` that meets none of the boxes `ids` and none of `others`, and holds an input.
    pub(super) fn bare_cell(
        &self,
        region: &Region,
        ids: impl Iterator<Item = u32>,
        others: &[Vec<Pieces>],
        budget: &Budget<'_>,
    ) -> Result<Option<Vec<Pieces>>, Exhausted> {
        let outside = |axis: u32, pieces: &Pieces| {
            let axis = &self.axes[axis as usize];
            (*pieces != axis.all())
                .then(|| Proposition::In(axis.dim, axis.values_of(pieces).complement()))
        };
        let known = self.outsides.get_or_init(|| {
            let of_box = |id| {
                self.sides(id)
                    .iter()
                    .filter_map(|side| outside(side.axis, &self.pieces(side)))
                    .collect()
            };
            (0..self.is_apart.len() as u32).map(|id| Proposition::Any(of_box(id))).collect()
        });
        let mut question = region.propositions();
        question.extend(ids.map(|id| known[id as usize].clone()));
        let of_cell = |cell: &Vec<Pieces>| {
            Proposition::Any((0..).zip(cell).filter_map(|(axis, own)| outside(axis, own)).collect())
        };
        question.extend(others.iter().map(of_cell));
        let Some(model) = self.space.satisfy(&question, budget)? else { return Ok(None) };
        let pieces = |axis: &super::boxes::Axis| {
            model
                .sets
                .get(&axis.dim)
                .map_or_else(|| axis.all(), |values| axis.pieces_meeting(values))
        };
        Ok(Some(self.axes.iter().map(pieces).collect()))
    }
}
