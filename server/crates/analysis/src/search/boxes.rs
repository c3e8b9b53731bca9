use std::{
    cell::{Cell, OnceCell},
    collections::BTreeMap,
};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::index::Index;
use crate::model::{Cut, Dim, Proposition, Ranges, Region, Space, ValueSet};

/// Some of an axis's pieces. It always has an upper end.
pub(super) type Pieces = Ranges<u32>;

/// Regions with their dimensions cut into pieces. They keep their numbers.
#[derive(Debug)]
pub struct Boxes<'s> {
    pub(super) space: &'s Space<'s>,
    pub(super) within: Region,
    pub(super) axes: Vec<Axis>,
    /// The sides of all boxes, box after box, each box's in the order of the axes.
    sides: Vec<Side>,
    /// Where each box's sides start, and where the last one's end.
    starts: Vec<u32>,
    /// The sides that have holes.
    holed: Vec<Pieces>,
    /// The boxes that are not empty.
    pub(super) members: Vec<u32>,
    index: OnceCell<Index>,
    /// By number, whether the box is known to meet no earlier one. Several checks ask.
    pub(super) is_apart: Vec<Cell<bool>>,
    /// By number, that an input lies outside the box.
    pub(super) outsides: OnceCell<Vec<Proposition>>,
}

#[derive(Debug)]
pub(super) struct Axis {
    pub dim: Dim,
    /// Where each piece starts and ends. Each has a value of the domain, and together they have all.
    pieces: Vec<(Cut, Option<Cut>)>,
}

/// The extent of a box along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub axis: u32,
    pub start: u32,
    pub end: u32,
    /// An index into [`Boxes::holed`], or [`SOLID`].
    holes: u32,
}

/// A set with more is most likely the bulk of an enumeration.
const FEW_BOUNDARIES: usize = 64;

const SOLID: u32 = u32::MAX;

impl Side {
    pub fn solid(axis: u32, start: u32, end: u32) -> Self {
        Self { axis, start, end, holes: SOLID }
    }

    pub fn is_solid(&self) -> bool {
        self.holes == SOLID
    }
}

impl Axis {
    /// The axis that these sets cut, and the pieces of each.
    fn new(dim: Dim, domain: &ValueSet, sets: &[&ValueSet]) -> (Self, Vec<Pieces>) {
        // The domain's own boundaries are no cuts: an enumeration may have thousands.
        let lowest = Cut::default();
        // Texts are slow to compare, so the cuts are numbered, and sorted only once.
        let mut numbers = FxHashMap::with_capacity_and_hasher(sets.len(), FxBuildHasher);
        let mut cuts = Vec::new();
        let mut number = |cut| {
            *numbers.entry(cut).or_insert_with(|| {
                cuts.push((cut, cuts.len()));
                cuts.len() - 1
            })
        };
        number(&lowest);
        // The numbers of each set's boundaries, and how many each has.
        let (mut numbered, mut counts) = (Vec::new(), Vec::with_capacity(sets.len()));
        for set in sets {
            let before = numbered.len();
            match set.boundaries() {
                few if few.len() <= FEW_BOUNDARIES => numbered.extend(few.iter().map(&mut number)),
                _ => numbered.extend(set.boundaries_within(domain).into_iter().map(&mut number)),
            }
            counts.push(numbered.len() - before);
        }
        cuts.sort_unstable_by_key(|&(cut, _)| cut);

        let (mut pieces, mut pieces_below) = (Vec::with_capacity(cuts.len()), vec![0; cuts.len()]);
        for (index, &(start, number)) in cuts.iter().enumerate() {
            pieces_below[number] = pieces.len() as u32;
            let end = cuts.get(index + 1).map(|&(end, _)| end);
            if domain.meets_range(start, end) {
                pieces.push((start.clone(), end.cloned()));
            }
        }
        let (axis, mut rest) = (Self { dim, pieces }, &numbered[..]);
        let range = |ends: &[usize]| {
            let end = ends.get(1).map_or(axis.len(), |&end| pieces_below[end]);
            (pieces_below[ends[0]], Some(end))
        };
        let pieces_of = |count| {
            let own;
            (own, rest) = rest.split_at(count);
            match own {
                [_] | [_, _] => Pieces::between(range(own).0, range(own).1),
                _ => Pieces::of_ranges(own.chunks(2).map(range).collect()),
            }
        };
        let pieces = counts.into_iter().map(pieces_of).collect();
        (axis, pieces)
    }

    pub fn len(&self) -> u32 {
        self.pieces.len() as u32
    }

    pub fn all(&self) -> Pieces {
        Pieces::between(0, Some(self.len()))
    }

    /// For a set whose ends need not be those of pieces.
    pub fn pieces_meeting(&self, values: &ValueSet) -> Pieces {
        let pieces = (0..)
            .zip(&self.pieces)
            .filter(|(_, (start, end))| values.meets_range(start, end.as_ref()));
        Pieces::of_ranges(pieces.map(|(piece, _)| (piece, Some(piece + 1))).collect())
    }

    pub fn values_of(&self, pieces: &Pieces) -> ValueSet {
        let range = |(start, end): (u32, u32)| {
            (self.pieces[start as usize].0.clone(), self.pieces[end as usize - 1].1.clone())
        };
        ValueSet::of_ranges(runs(pieces).map(range).collect())
    }
}

pub(super) fn runs(pieces: &Pieces) -> impl Iterator<Item = (u32, u32)> {
    pieces.boundaries().chunks_exact(2).map(|run| (run[0], run[1]))
}

/// From the first piece to the end of the last.
pub(super) fn extent(pieces: &Pieces) -> (u32, u32) {
    let boundaries = pieces.boundaries();
    boundaries.first().copied().zip(boundaries.last().copied()).unwrap_or_default()
}

impl<'s> Boxes<'s> {
    pub fn new(space: &'s Space<'s>, regions: &[Region]) -> Self {
        Self::within(space, &Region::all(), regions)
    }

    /// The parts of the regions that lie in `within`.
    pub fn within(space: &'s Space<'s>, within: &Region, regions: &[Region]) -> Self {
        // Rules mostly share their sets, so each set is cut into pieces once.
        let mut numbers = FxHashMap::default();
        let mut sets = BTreeMap::<Dim, (Vec<usize>, Vec<&ValueSet>)>::new();
        let mut number = |(dim, values): (Dim, _)| {
            let next = numbers.len();
            *numbers.entry((dim, ValueSet::address(values))).or_insert_with(|| {
                sets.entry(dim).or_default().extend([(next, values)]);
                next
            }) as u32
        };
        let numbered: Vec<u32> = regions.iter().flat_map(Region::iter).map(&mut number).collect();

        let (mut axes, mut holed) = (Vec::new(), Vec::new());
        let mut known = vec![Side::solid(0, 0, 0); numbers.len()];
        for (&dim, (numbers, sets)) in &sets {
            let (axis, pieces) = Axis::new(dim, within.values(space, dim), sets);
            for (number, pieces) in numbers.iter().zip(pieces) {
                let (start, end) = extent(&pieces);
                known[*number] = Side::solid(axes.len() as u32, start, end);
                if pieces.boundaries().len() > 2 {
                    known[*number].holes = holed.len() as u32;
                    holed.push(pieces);
                }
            }
            axes.push(axis);
        }
        let sides = numbered.iter().map(|&number| known[number as usize]).collect();
        let ends = regions.iter().scan(0, |end, region| {
            *end += region.iter().len() as u32;
            Some(*end)
        });
        let starts = [0].into_iter().chain(ends).collect();
        let (within, index) = (within.clone(), OnceCell::new());
        let (members, is_apart) = (Vec::new(), vec![Cell::new(false); regions.len()]);
        let mut boxes = Self {
            space,
            within,
            axes,
            sides,
            starts,
            holed,
            members,
            index,
            is_apart,
            outsides: OnceCell::new(),
        };
        let is_filled = |id: &u32| boxes.sides(*id).iter().all(|side| side.start < side.end);
        boxes.members = (0..regions.len() as u32).filter(is_filled).collect();
        boxes
    }

    /// How many sides the boxes have in all: the size of the problem.
    pub fn size(&self) -> usize {
        self.sides.len() + self.members.len()
    }

    pub(super) fn sides(&self, id: u32) -> &[Side] {
        &self.sides[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }

    pub(super) fn side(&self, id: u32, axis: u32) -> Option<&Side> {
        self.sides(id).iter().find(|side| side.axis == axis)
    }

    pub(super) fn holes(&self, side: &Side) -> Option<&Pieces> {
        self.holed.get(side.holes as usize)
    }

    pub(super) fn pieces(&self, side: &Side) -> Pieces {
        self.holes(side).cloned().unwrap_or_else(|| Pieces::between(side.start, Some(side.end)))
    }

    pub(super) fn side_meets(&self, side: &Side, pieces: &Pieces) -> bool {
        match (self.holes(side), pieces.boundaries()) {
            (Some(own), _) => own.meets(pieces),
            (None, [start, end]) => (side.start < *end) & (*start < side.end),
            (None, _) => pieces.meets_range(&side.start, Some(&side.end)),
        }
    }

    pub(super) fn side_holds(&self, side: &Side, pieces: &Pieces) -> bool {
        let (start, end) = extent(pieces);
        let spans = (side.start <= start) & (end <= side.end);
        self.holes(side).map_or(spans, |own| spans && pieces.is_subset(own))
    }

    /// Whether the box meets the one with these sides, which are in the order of the axes.
    pub(super) fn meets(&self, id: u32, sides: &[Side]) -> bool {
        let mut others = sides.iter().peekable();
        self.sides(id).iter().all(|own| {
            while others.next_if(|other| other.axis < own.axis).is_some() {}
            others.next_if(|other| other.axis == own.axis).is_none_or(|other| {
                let is_solid = own.is_solid() && other.is_solid();
                own.start < other.end
                    && other.start < own.end
                    && (is_solid
                        || match self.holes(own) {
                            Some(pieces) => self.side_meets(other, pieces),
                            None => {
                                self.holes(other).is_some_and(|pieces| self.side_meets(own, pieces))
                            }
                        })
            })
        })
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    /// The region that has these pieces of each axis.
    pub(super) fn region(&self, cell: &[Pieces]) -> Region {
        let mut region = self.within.clone();
        for (axis, pieces) in self.axes.iter().zip(cell) {
            if pieces.boundaries() != [0, axis.len()] {
                region.restrict(self.space, axis.dim, &axis.values_of(pieces));
            }
        }
        region
    }
}
