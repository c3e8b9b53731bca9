//! The quantities that conditions test, each named once.

use std::{
    borrow::Cow,
    cell::{OnceCell, RefCell},
    collections::BTreeSet,
};

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::{
    Program, RoutineId, Type,
    ir::{Builtin, Routine, Variable, VariableId},
};
use tl_syntax::Span;

use super::{Declared, Linear, Operator, Proposition, Region, Term, ValueSet};
use crate::{
    symbolic::{Memory, Version},
    unassigned::{Calls, Unassigned},
};

/// An index into a space's dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dim(u32);

/// One quantity that conditions test.
#[derive(Debug)]
pub struct Dimension {
    /// Where it was first written; empty for one that never was.
    pub(super) span: Span,
    pub ty: Type,
    pub domain: ValueSet,
    reads: OnceCell<BTreeSet<VariableId>>,
    pub(crate) meaning: Meaning,
    /// What always holds between it and other dimensions.
    ///
    /// It never rules out a value of the dimensions that this one is computed from.
    pub(crate) axiom: Option<Proposition>,
    /// Where the axiom leaves it open, what makes the solver's values likelier to be real.
    pub(crate) preference: Option<Proposition>,
    /// The domain that its parts keep to.
    pub(crate) declared: Option<Declared>,
    /// The values that its elements can have, if it is a set and that is known.
    pub(crate) elements: Option<ValueSet>,
    /// About how much the solver must read to know all about it.
    pub(crate) weight: usize,
    /// A step toward the dimension that stands for all those related to this one.
    link: Dim,
    is_related: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Variable(VariableId),
    /// Any value of its domain, such as that of a variable in some round of a loop.
    Fresh(usize),
    Apply(Operator, Vec<Term>),
    /// The value of the arm whose guard holds. No two guards hold together.
    Choice(Vec<(Proposition, Term)>),
    Sum(Linear),
    Truth(Proposition),
}

/// The quantities that one routine's conditions test, and how they depend on each other.
#[derive(Debug)]
pub struct Space<'p> {
    pub program: &'p Program,
    pub routine_id: RoutineId,
    dimensions: Vec<Dimension>,
    known: FxHashMap<(Meaning, Type), Dim>,
    /// The program as symbolic runs read it, and what they keep for each other.
    pub(crate) version: Version<'p>,
    pub(crate) memory: Memory,
    /// The names of inputs that are no variables of the space's own routine.
    pub(crate) labels: FxHashMap<Dim, String>,
    pub(super) unassigned: RefCell<FxHashMap<(RoutineId, VariableId, Calls), Unassigned>>,
    /// Variables that something beside the routine may look at before they are assigned.
    pub(crate) seen_as_zero: BTreeSet<VariableId>,
    /// Whether each region that the solver has seen is possible.
    pub(crate) verdicts: RefCell<FxHashMap<Region, bool>>,
}

impl Meaning {
    /// The dimensions that it is made of.
    pub fn parts(&self) -> Vec<Dim> {
        match self {
            Self::Sum(sum) => sum.terms.keys().copied().collect(),
            Self::Truth(proposition) => proposition.dims(),
            Self::Apply(_, operands) => operands.iter().flat_map(Term::dims).collect(),
            Self::Choice(arms) => arms
                .iter()
                .flat_map(|(guard, value)| [guard.dims(), value.dims()])
                .flatten()
                .collect(),
            Self::Variable(_) | Self::Fresh(_) => Vec::new(),
        }
    }

    /// The text or the date that it says something of, where the solver knows what.
    pub fn subject(&self) -> Option<Dim> {
        use Builtin::{Card, Day, Month, Weekday, Year};
        let Self::Apply(operator, operands) = self else { return None };
        match (operator, &**operands) {
            (Operator::Text(_), [Term::Dim(subject), Term::Constant(_)])
            | (Operator::Builtin(Card | Year | Month | Day | Weekday), [Term::Dim(subject)]) => {
                Some(*subject)
            }
            _ => None,
        }
    }
}

impl<'p> Space<'p> {
    /// Every global may have any value of its domain.
    pub fn new(program: &'p Program, routine_id: RoutineId) -> Self {
        Self::of(Version::without_constants(program), routine_id)
    }

    pub(crate) fn of(version: Version<'p>, routine_id: RoutineId) -> Self {
        Self {
            program: version.program,
            routine_id,
            dimensions: Vec::new(),
            known: FxHashMap::default(),
            version,
            memory: Memory::default(),
            labels: FxHashMap::default(),
            unassigned: RefCell::default(),
            seen_as_zero: BTreeSet::new(),
            verdicts: RefCell::default(),
        }
    }

    pub fn routine(&self) -> &'p Routine {
        self.program.routine(self.routine_id)
    }

    pub fn variable(&self, id: VariableId) -> &'p Variable {
        match id {
            VariableId::Local(id) => self.routine().local(id),
            VariableId::Global(id) => self.program.global(id),
        }
    }

    pub fn dimension(&self, dim: Dim) -> &Dimension {
        &self.dimensions[dim.0 as usize]
    }

    /// As first written; empty for one that never was.
    pub fn name(&self, dim: Dim) -> Cow<'p, str> {
        match &self.dimension(dim).meaning {
            Meaning::Variable(id) => tl_syntax::quote_name(&self.variable(*id).name),
            _ => self.text(self.dimension(dim).span).into(),
        }
    }

    /// The variables that its value depends on.
    pub fn reads(&self, dim: Dim) -> &BTreeSet<VariableId> {
        self.dimension(dim).reads.get_or_init(|| {
            let (mut reads, mut seen, mut pending) =
                (BTreeSet::new(), FxHashSet::default(), vec![dim]);
            while let Some(dim) = pending.pop() {
                let Dimension { meaning, reads: known, .. } = self.dimension(dim);
                match (known.get(), meaning) {
                    (Some(known), _) => reads.extend(known),
                    (_, Meaning::Variable(id)) => reads.extend([*id]),
                    _ => pending
                        .extend(meaning.parts().into_iter().filter(|&part| seen.insert(part))),
                }
            }
            reads
        })
    }

    /// Whether it can take every value of its domain, whatever the other dimensions do.
    pub fn is_free(&self, dim: Dim) -> bool {
        !self.dimension(dim).is_related
    }

    /// The same for dimensions that depend on each other, however indirectly.
    pub(crate) fn family(&self, mut dim: Dim) -> Dim {
        while self.dimension(dim).link != dim {
            dim = self.dimension(dim).link;
        }
        dim
    }

    pub(crate) fn text(&self, span: Span) -> &'p str {
        let item = &self.program.unit(self.routine_id.item).syntax;
        item.text.get(span.range()).unwrap_or_default()
    }

    /// Whether it is a variable, or a component of one.
    pub(crate) fn is_variable(&self, dim: Dim) -> bool {
        match &self.dimension(dim).meaning {
            Meaning::Apply(Operator::Component(_), whole) => {
                matches!(**whole, [Term::Dim(whole)] if self.is_variable(whole))
            }
            meaning => matches!(meaning, Meaning::Variable(_)),
        }
    }

    /// The dimensions that these are computed from, however indirectly, and these themselves.
    pub(crate) fn cone(&self, dims: Vec<Dim>) -> BTreeSet<Dim> {
        self.cone_up_to(dims, usize::MAX).unwrap_or_default()
    }

    /// `None` if they are more than `most`.
    pub(crate) fn cone_up_to(&self, mut pending: Vec<Dim>, most: usize) -> Option<BTreeSet<Dim>> {
        let mut cone = BTreeSet::new();
        while let Some(dim) = pending.pop() {
            if cone.insert(dim) {
                pending.extend(self.dimension(dim).meaning.parts());
                (cone.len() + pending.len() / 8 <= most).then_some(())?;
            }
        }
        Some(cone)
    }

    pub(crate) fn weight(&self, proposition: &Proposition) -> usize {
        self.weight_of(&proposition.dims())
    }

    fn weight_of(&self, dims: &[Dim]) -> usize {
        dims.iter().fold(0, |sum, &dim| sum.saturating_add(self.dimension(dim).weight))
    }

    pub(crate) fn dims(&self) -> impl Iterator<Item = Dim> {
        (0..self.dimensions.len() as u32).map(Dim)
    }

    pub(super) fn dimension_count(&self) -> usize {
        self.dimensions.len()
    }

    /// The dimension with this meaning, if there is one.
    pub(crate) fn find(&self, meaning: Meaning, ty: &Type) -> Option<Dim> {
        self.known.get(&(meaning, ty.clone())).copied()
    }

    /// The dimension with this meaning, and whether it is new.
    pub(crate) fn intern(&mut self, meaning: Meaning, ty: &Type) -> (Dim, bool) {
        let key = (meaning, ty.clone());
        if let Some(&dim) = self.known.get(&key) {
            return (dim, false);
        }
        let dim = Dim(self.dimensions.len() as u32);
        // Only an axiom relates any other dimension to its operands.
        let parts = match key.0 {
            Meaning::Sum(_) | Meaning::Truth(_) => Some(key.0.parts()),
            _ => key.0.subject().map(|subject| vec![subject]),
        };
        self.dimensions.push(Dimension {
            span: Span::default(),
            ty: ty.clone(),
            domain: ValueSet::of_type(ty),
            reads: OnceCell::new(),
            meaning: key.0.clone(),
            axiom: None,
            preference: None,
            declared: None,
            elements: None,
            weight: 1,
            link: dim,
            is_related: false,
        });
        self.known.insert(key, dim);
        if let Some(parts) = parts {
            self.relate(dim, parts);
        }
        (dim, true)
    }

    pub(crate) fn dimension_mut(&mut self, dim: Dim) -> &mut Dimension {
        &mut self.dimensions[dim.0 as usize]
    }

    pub(crate) fn assume(&mut self, dim: Dim, axiom: Proposition) {
        if axiom != Proposition::TRUE {
            self.relate(dim, axiom.dims());
            let own = &mut self.dimension_mut(dim).axiom;
            *own = Some(own.take().unwrap_or(Proposition::TRUE).and(axiom));
        }
    }

    fn relate(&mut self, dim: Dim, mut members: Vec<Dim>) {
        members.sort_unstable();
        members.dedup();
        self.dimension_mut(dim).weight = self.weight_of(&members).saturating_add(1);
        members.push(dim);
        let families: Vec<_> = members.iter().map(|&member| self.family(member)).collect();
        let oldest = families.iter().copied().fold(dim, Dim::min);
        for member in members.into_iter().chain(families) {
            let member = self.dimension_mut(member);
            (member.link, member.is_related) = (oldest, true);
        }
    }
}
