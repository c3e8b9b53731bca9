//! Questions about many boxes at once: which meet, and what they leave uncovered.
//!
//! Each dimension is cut into numbered pieces, so that the searches compare small integers. They
//! split the space where few boxes lie across, and take about `n log n` steps on `n` tidy rules.

mod boxes;
mod corners;
mod gaps;
mod index;
mod masks;
mod satisfy;
mod split;
mod volume;

pub use boxes::Boxes;
pub use gaps::Gaps;

use crate::{
    Budget, Exhausted,
    model::{Region, Space},
};

/// What `cover` leaves of `within`, as a few boxes that do not meet and are not proved impossible.
/// The search ends at the `limit`th.
pub fn uncovered(
    space: &Space<'_>,
    within: &Region,
    cover: &[Region],
    limit: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Region>, Exhausted> {
    let Gaps { regions, end, .. } = Boxes::within(space, within, cover).gaps(limit, budget);
    end.map(|()| regions)
}
