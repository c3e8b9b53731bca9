//! One condition row: each cell as a box, and the way back from a box to a cell.

use std::{cell::OnceCell, sync::Arc};

use rustc_hash::FxHashMap;
use tl_program::{
    Type, Value,
    ir::{Cell, Comparison, Condition, Expr, Node, Test},
};
use tl_syntax::Span;

use super::{Dim, Linear, Meaning, Region, Space, Term, ValueSet, number, wording::Spelling};
use crate::access;

#[derive(Debug)]
pub(super) struct Row<'g> {
    condition: &'g Condition,
    /// The different boxes of its cells. The first two are [`UNTESTED`] and [`BROKEN`].
    boxes: Vec<Region>,
    /// For each rule, an index into `boxes`.
    cells: Vec<u32>,
    axes: FxHashMap<Dim, Axis>,
    /// The constants that its cells name, as written.
    constants: OnceCell<FxHashMap<Value, String>>,
    /// The operands that are constant without being literals, such as a global that nothing assigns.
    named: FxHashMap<Value, Span>,
}

const UNTESTED: u32 = 0;
const BROKEN: u32 = 1;

/// What a dimension is to a row.
#[derive(Debug)]
enum Axis {
    Subject,
    /// The subject less some operands, which differ only by these constants.
    Offset(FxHashMap<Value, Span>),
    /// Whether the subject passes this cell.
    Outcome(Span),
    /// Part of a whole condition, in a row that has no subject.
    Other,
}

impl<'g> Row<'g> {
    pub fn read(space: &mut Space<'_>, condition: &'g Condition) -> Self {
        let mut row = Self {
            condition,
            boxes: vec![Region::all(); 2],
            cells: Vec::with_capacity(condition.cells.len()),
            axes: FxHashMap::default(),
            constants: OnceCell::new(),
            named: FxHashMap::default(),
        };
        let is_broken =
            condition.subject.iter().any(|subject| access::is_broken(Node::Expr(subject)));
        let subject = condition
            .subject
            .as_ref()
            .filter(|subject| !is_broken && !matches!(subject.ty, Type::Tuple(_)));
        let subject = subject.map(|subject| space.dim_of(subject));
        row.axes.extend(subject.map(|dim| (dim, Axis::Subject)));
        let mut shared = FxHashMap::default();
        for cell in &condition.cells {
            let index = match &cell.kind {
                Cell::Blank | Cell::Dash => UNTESTED,
                Cell::Test(test) if !is_broken => *shared
                    .entry(Arc::as_ptr(test))
                    .or_insert_with(|| row.add(space, subject, test, cell.span)),
                Cell::Test(_) | Cell::Broken => BROKEN,
            };
            row.cells.push(index);
        }
        row
    }

    pub fn cell(&self, rule: usize) -> &Region {
        &self.boxes[self.cells[rule] as usize]
    }

    pub fn is_broken(&self, rule: usize) -> bool {
        self.cells[rule] == BROKEN
    }

    pub fn tests(&self, dim: Dim) -> bool {
        self.axes.contains_key(&dim)
    }

    pub fn dims(&self) -> Vec<Dim> {
        let mut dims: Vec<_> = self.axes.keys().copied().collect();
        dims.sort_unstable();
        dims
    }

    fn add(&mut self, space: &mut Space<'_>, subject: Option<Dim>, test: &Test, span: Span) -> u32 {
        if access::is_broken(Node::Test(test)) {
            return BROKEN;
        }
        let sets = subject.and_then(|subject| self.sets(space, subject, test));
        let sets = sets.unwrap_or_else(|| self.whole(space, test, span));
        let mut region = Region::all();
        sets.iter().for_each(|(dim, values)| region.restrict(space, *dim, values));
        self.boxes.push(region);
        self.boxes.len() as u32 - 1
    }

    /// The test as sets that must all hold, of the subject and its offsets.
    fn sets(
        &mut self,
        space: &mut Space<'_>,
        dim: Dim,
        test: &Test,
    ) -> Option<Vec<(Dim, ValueSet)>> {
        if let Some(values) = ValueSet::passing(test) {
            return Some(vec![(dim, values.narrowed(&space.dimension(dim).ty))]);
        }
        let mut single =
            |test| <[_; 1]>::try_from(self.sets(space, dim, test)?).ok().map(|[set]| set);
        Some(match test {
            Test::Not(test) => {
                single(test).map(|(dim, values)| vec![(dim, values.complement())])?
            }
            Test::AnyOf(tests) => {
                let (dims, sets): (Vec<_>, Vec<_>) =
                    tests.iter().map(single).collect::<Option<_>>()?;
                let dim = *dims.first().filter(|first| dims.iter().all(|dim| dim == *first))?;
                vec![(dim, ValueSet::union_of(&sets))]
            }
            Test::Compare(how, operand) => vec![self.offset(space, dim, *how, operand)?],
            Test::Range(bounds) => {
                let [low, high] = &**bounds;
                let above = self.offset(space, dim, low.order().mirrored(), &low.value)?;
                vec![above, self.offset(space, dim, high.order(), &high.value)?]
            }
            Test::In(_) | Test::Text(..) | Test::Holds(_) => return None,
        })
    }

    fn offset(
        &mut self,
        space: &mut Space<'_>,
        subject_dim: Dim,
        how: Comparison,
        operand: &Expr,
    ) -> Option<(Dim, ValueSet)> {
        let operand_term = space.term_of(operand);
        if let Some(value) = operand_term.constant() {
            self.named.entry(value.clone()).or_insert(operand.span);
            let values = ValueSet::compare(how, value);
            return Some((subject_dim, values.narrowed(&space.dimension(subject_dim).ty)));
        }
        let ty = match &self.condition.subject.as_ref()?.ty {
            Type::Decimal | Type::Text => Type::Decimal,
            ty if ty.ordinals().is_some() && *ty != Type::Bool => Type::Int,
            _ => return None,
        };
        let operand_sum = match &operand_term {
            Term::Set(_) => Linear::of(space.dim_for(&operand_term, &operand.ty)),
            term => space.linear(term),
        };
        let difference = space.linear(&Term::Dim(subject_dim)).minus(operand_sum);
        let offset = number::to_value(&-&difference.constant, &ty)?;
        let varying = Linear { terms: difference.terms, ..Linear::default() };
        let (dim, _) = space.intern(Meaning::Sum(varying), &ty);
        let axis = self.axes.entry(dim).or_insert_with(|| Axis::Offset(FxHashMap::default()));
        let values = ValueSet::compare(how, &offset);
        if let Axis::Offset(operands) = axis {
            operands.entry(offset).or_insert(operand.span);
        }
        Some((dim, values))
    }

    fn whole(&mut self, space: &mut Space<'_>, test: &Test, span: Span) -> Vec<(Dim, ValueSet)> {
        let (proposition, axis) = match (&self.condition.subject, test) {
            (Some(subject), _) => (space.passes(subject, test), Axis::Outcome(span)),
            (None, Test::Holds(condition)) => (space.proposition(condition), Axis::Other),
            (None, _) => return Vec::new(),
        };
        if let (Axis::Other, (sets, true)) = (&axis, proposition.conjuncts()) {
            self.axes.extend(sets.iter().map(|(dim, _)| (*dim, Axis::Other)));
            return sets.into_iter().map(|(dim, values)| (dim, values.clone())).collect();
        }
        let dim = space.truth(proposition);
        space.written_at(dim, span);
        self.axes.entry(dim).or_insert(axis);
        vec![(dim, ValueSet::of(&Value::Bool(true)))]
    }

    /// The cell that says what the region says of this row's dimensions.
    pub fn word(&self, space: &Space<'_>, region: &Region) -> Option<String> {
        let mut own = region.clone();
        own.retain(|dim| self.tests(dim));
        let sets: Vec<_> = own.iter().collect();
        match *sets {
            [] => Some(String::new()),
            _ if self.condition.subject.is_none() => {
                let rule = (0..self.cells.len()).find(|&rule| *self.cell(rule) == own)?;
                Some(space.text(self.condition.cells[rule].span).to_owned())
            }
            [(dim, values)] => self.word_set(space, dim, values, false),
            // A cell can only say "or", so it denies what the region leaves out.
            _ => {
                let left_out = |(dim, values): &(Dim, &ValueSet)| {
                    self.word_set(space, *dim, &space.dimension(*dim).domain.minus(values), true)
                };
                let items = sets.iter().map(left_out).collect::<Option<Vec<_>>>()?;
                Some(format!("not({})", items.join(", ")))
            }
        }
    }

    fn word_set(
        &self,
        space: &Space<'_>,
        dim: Dim,
        values: &ValueSet,
        as_list: bool,
    ) -> Option<String> {
        let dimension = space.dimension(dim);
        let word = |written: &dyn Fn(&Value) -> Option<String>, is_literal| {
            let spelling = Spelling { written, is_literal };
            let list = as_list.then(|| dimension.items(values, &spelling)).flatten();
            list.map(|items| items.join(", ")).or_else(|| dimension.spelled_cell(values, &spelling))
        };
        match self.axes.get(&dim)? {
            Axis::Subject => word(&|value| self.constants(space).get(value).cloned(), true),
            Axis::Offset(operands) => {
                word(&|offset| operands.get(offset).map(|span| space.text(*span).to_owned()), false)
            }
            Axis::Outcome(span) if values.contains(&Value::Bool(true)) => {
                Some(space.text(*span).to_owned())
            }
            Axis::Outcome(span) if !values.is_empty() => {
                Some(format!("not({})", space.text(*span)))
            }
            Axis::Outcome(_) | Axis::Other => None,
        }
    }

    /// `4.9` equals `4.90`, but a cell should keep its digits, and a named constant its name.
    fn constants(&self, space: &Space<'_>) -> &FxHashMap<Value, String> {
        let spelled = |value: &Value, span| {
            let text = space.text(span);
            let is_name = text.starts_with(char::is_alphabetic)
                && text.chars().all(|c| c.is_alphanumeric() || c == '_');
            if is_name && !matches!(value, Value::Bool(_)) {
                text.to_owned()
            } else {
                value.to_string()
            }
        };
        self.constants.get_or_init(|| {
            let mut constants = FxHashMap::default();
            let mut is_seen = vec![false; self.boxes.len()];
            for (cell, &index) in self.condition.cells.iter().zip(&self.cells) {
                let Cell::Test(test) = &cell.kind else { continue };
                if !std::mem::replace(&mut is_seen[index as usize], true) {
                    Node::Test(test).walk(&mut |node| {
                        if let Node::Expr(expr) = node
                            && let Some(value) = expr.constant()
                        {
                            constants
                                .entry(value.clone())
                                .or_insert_with(|| spelled(value, expr.span));
                        }
                    });
                }
            }
            for (value, span) in &self.named {
                constants.entry(value.clone()).or_insert_with(|| spelled(value, *span));
            }
            constants
        })
    }
}
