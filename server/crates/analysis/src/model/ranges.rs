use std::sync::Arc;

/// A subset of an ordered line whose lowest point is `T::default()`.
///
/// It is held as its boundaries in order: in from the first, out from the second, and so on. With
/// an odd number of them it has no upper end. Equal sets have equal boundaries.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ranges<T>(Arc<[T]>);

impl<T: Ord + Clone + Default> Ranges<T> {
    pub fn empty() -> Self {
        Self([].into())
    }

    pub fn all() -> Self {
        Self::between(T::default(), None)
    }

    /// From `start` up to, but without, `end`.
    pub fn between(start: T, end: Option<T>) -> Self {
        match end {
            Some(end) if end <= start => Self::empty(),
            Some(end) => Self([start, end].into()),
            None => Self([start].into()),
        }
    }

    /// The union of ranges that come in any order.
    pub fn of_ranges(mut ranges: Vec<(T, Option<T>)>) -> Self {
        ranges.retain(|(start, end)| end.as_ref().is_none_or(|end| start < end));
        ranges.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut boundaries: Vec<T> = Vec::new();
        for (start, end) in ranges {
            let joined_end = boundaries.pop_if(|last| start <= *last);
            if joined_end.is_none() {
                boundaries.push(start);
            }
            let Some(end) = end else { break };
            boundaries.push(joined_end.into_iter().fold(end, T::max));
        }
        Self(boundaries.into())
    }

    pub fn union_of<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self
    where
        T: 's,
    {
        let ranges = sets.into_iter().flat_map(Self::ranges);
        Self::of_ranges(ranges.map(|(start, end)| (start.clone(), end.cloned())).collect())
    }

    pub fn boundaries(&self) -> &[T] {
        &self.0
    }

    pub fn ranges(&self) -> impl Iterator<Item = (&T, Option<&T>)> {
        self.0.chunks(2).map(|range| (&range[0], range.get(1)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same for clones of one set, and different for sets that were made apart.
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }

    pub fn holds_at(&self, point: &T) -> bool {
        self.boundaries_up_to(point) % 2 == 1
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let (few, many) = self.by_size(other);
        if let ([start], Some(lowest)) = (&*few.0, many.0.first())
            && start <= lowest
        {
            return many.clone();
        }
        let mut boundaries = Vec::new();
        for (start, end) in few.ranges() {
            let first = many.boundaries_up_to(start);
            let last = end.map_or(many.0.len(), |end| many.0.partition_point(|b| b < end));
            boundaries.extend((first % 2 == 1).then(|| start.clone()));
            boundaries.extend_from_slice(&many.0[first..last]);
            boundaries.extend(end.filter(|_| last % 2 == 1).cloned());
        }
        if *few.0 == *boundaries { few.clone() } else { Self(boundaries.into()) }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::union_of([self, other])
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.intersect(&other.complement())
    }

    pub fn complement(&self) -> Self {
        let lowest = [T::default()];
        Self(match self.0.strip_prefix(&lowest) {
            Some(rest) => rest.into(),
            None => [&lowest, &*self.0].concat().into(),
        })
    }

    pub fn meets(&self, other: &Self) -> bool {
        let (few, many) = self.by_size(other);
        few.ranges().any(|(start, end)| many.meets_range(start, end))
    }

    pub fn meets_range(&self, start: &T, end: Option<&T>) -> bool {
        self.is_uniform(start, end) != Some(false)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        if self.0.len() > 8 * (other.0.len() + 2) {
            return !self.meets(&other.complement());
        }
        self.ranges().all(|(start, end)| other.is_uniform(start, end) == Some(true))
    }

    /// The boundaries of a set that has the same members of `domain`. The holes that the two have in
    /// common are filled, so all of an enumeration but one value has four boundaries, not thousands.
    pub(crate) fn boundaries_within(&self, domain: &Self) -> Vec<&T> {
        let (mut kept, mut own) = (Vec::new(), &*self.0);
        while let [start, rest @ ..] = own {
            kept.push(start);
            own = rest;
            // The domain's next end is at an odd index.
            let next =
                own.first().map_or(0, |end| domain.0.partition_point(|other| other < end)) | 1;
            let holes = domain.0.get(next..).unwrap_or_default().chunks_exact(2);
            let common = own.chunks_exact(2).zip(holes).take_while(|(a, b)| a == b).count();
            own = &own[2 * common..];
            kept.extend(own.split_off_first());
        }
        kept
    }

    /// Whether the range lies inside the set or outside it; `None` if it lies across a boundary.
    fn is_uniform(&self, start: &T, end: Option<&T>) -> Option<bool> {
        let passed = self.boundaries_up_to(start);
        let crosses = self.0.get(passed).is_some_and(|next| end.is_none_or(|end| next < end));
        (!crosses).then_some(passed % 2 == 1)
    }

    fn boundaries_up_to(&self, point: &T) -> usize {
        self.0.partition_point(|boundary| boundary <= point)
    }

    fn by_size<'s>(&'s self, other: &'s Self) -> (&'s Self, &'s Self) {
        if self.0.len() <= other.0.len() { (self, other) } else { (other, self) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The set of the bits that are set. Bit 7 stands for every number from 7 up.
    fn of_bits(bits: u8) -> Ranges<u32> {
        let points = (0..8).rev().filter(|point| bits >> point & 1 == 1);
        Ranges::of_ranges(points.map(|point| (point, (point < 7).then_some(point + 1))).collect())
    }

    #[test]
    fn nearly_all_of_an_enumeration_has_few_boundaries_within_it() {
        let evens = Ranges::of_ranges((1..100).map(|n| (2 * n, Some(2 * n + 1))).collect());
        let ten = Ranges::between(10, Some(11));
        assert_eq!(evens.minus(&ten).boundaries_within(&evens), [&2, &9, &12, &199]);
        assert!(evens.is_subset(&Ranges::between(2, None)) && !evens.is_subset(&ten.complement()));
    }

    #[test]
    fn sets_combine_as_their_bits_do() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let (a, b) = (random.u8(..), random.u8(..));
            let (left, right) = (of_bits(a), of_bits(b));
            assert_eq!(left.intersect(&right), of_bits(a & b));
            assert_eq!(left.union(&right), of_bits(a | b));
            assert_eq!(left.minus(&right), of_bits(a & !b));
            assert_eq!(left.meets(&right), a & b != 0);
            assert_eq!(left.is_subset(&right), a & !b == 0);
            let filled = Ranges(left.boundaries_within(&right).into_iter().copied().collect());
            assert_eq!(filled.intersect(&right), of_bits(a & b));
            assert_eq!(left.holds_at(&3), a & 8 != 0);
        }
    }
}
