//! Shows by counting that boxes leave no gap, which for a tidy table is quicker than a search.
//!
//! The boxes cover at least the sum of their volumes, less the volume of each pair's overlap. That
//! bound is exact unless three boxes meet. A volume is a count of pieces.

use num_bigint::BigUint;
use num_traits::CheckedSub;

use super::boxes::{Boxes, Side, runs};
use crate::Budget;

/// What the count may spend for each side. Boxes that overlap much are left to the search.
const STEPS_PER_SIDE: u64 = 50;

impl Boxes<'_> {
    /// Whether the boxes are shown to cover everything. `false` tells nothing.
    pub fn fill_the_space(&self, budget: &Budget<'_>) -> bool {
        budget
            .capped(STEPS_PER_SIDE * self.size() as u64, |budget| self.spare_volume(budget))
            .is_some()
    }

    /// By how much the bound exceeds the whole; `None` if it falls short, or the count was given up.
    fn spare_volume(&self, budget: &Budget<'_>) -> Option<BigUint> {
        let mut widths = Vec::new();
        let mut volume = |own: &[Side], other: &[Side]| {
            budget.spend(1 + self.axes.len() + own.len() * other.len()).ok()?;
            widths.clear();
            widths.extend(self.axes.iter().map(|axis| axis.len()));
            for side in own {
                widths[side.axis as usize] = self.width(side, None);
            }
            for side in other {
                let beside = own.iter().find(|own| own.axis == side.axis);
                widths[side.axis as usize] = self.width(side, beside);
            }
            Some(product(&widths))
        };
        let mut sum = BigUint::ZERO;
        for &id in &self.members {
            sum += volume(self.sides(id), &[])?;
        }
        let mut spare = sum.checked_sub(&volume(&[], &[])?)?;
        for &id in &self.members {
            for other in self.meeting(id as usize, id as usize, |_| true, budget).ok()? {
                spare = spare.checked_sub(&volume(self.sides(id), self.sides(other as u32))?)?;
            }
        }
        Some(spare)
    }

    /// How many pieces the side has, or shares with the other.
    fn width(&self, side: &Side, other: Option<&Side>) -> u32 {
        let pieces = match other {
            None if side.is_solid() => return side.end - side.start,
            None => self.pieces(side),
            Some(other) => self.pieces(side).intersect(&self.pieces(other)),
        };
        runs(&pieces).map(|(start, end)| end - start).sum()
    }
}

/// In words for as long as they hold it, since each step on a large number is slow.
fn product(factors: &[u32]) -> BigUint {
    let (mut large, mut word) = (BigUint::from(1u8), 1u64);
    for &factor in factors {
        word = word.checked_mul(factor.into()).unwrap_or_else(|| {
            large *= word;
            factor.into()
        });
    }
    large * word
}
