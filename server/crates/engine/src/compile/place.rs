//! Changes to variables and their parts, and the domains that hold afterwards.

use std::sync::Arc;

use tl_program::{
    Type,
    ir::{
        Comparison, Domain, Expr, ExprKind, Node, Place, Projection, SetOperator, Test, VariableId,
    },
};

use super::{Compiler, expression::small_constant};
use crate::{
    code::{Index, Op, Operation, Path, Slot, Source},
    object::Class,
};

impl<'ir> Compiler<'ir> {
    /// Evaluates a place's indices. They are copied if a variable may change before they are used.
    pub(super) fn path(&mut self, place: &Place, may_change: bool) -> Path {
        let may_change = may_change || self.may_assign(Node::Place(place));
        let index = |step: &Projection| match step {
            Projection::Component(offset) => Index::Fixed(*offset as u32 + 1),
            Projection::Element(index) if may_change => {
                let copy = self.word_register();
                self.evaluate(index, Slot::Word(copy));
                Index::Register(copy)
            }
            Projection::Element(index) => Index::Register(self.word(index)),
        };
        let indices = place.path.iter().map(index).collect();
        Path { variable: self.slot(place.variable), indices }
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr) {
        if let Some(element) = self.appended_element(place, value) {
            return self.insert(place, None, element);
        }
        let path = self.path(place, !place.path.is_empty() && self.may_assign(Node::Expr(value)));
        if !place.path.is_empty() {
            let value = match Class::of(&value.ty) {
                Class::Word => Source::Read(Slot::Word(self.word(value))),
                Class::Object => self.operand(value),
            };
            return self.store(place, &path, value);
        }
        let is_last_use =
            Class::of(&place.ty) == Class::Object && reads_once(value, place.variable);
        self.overwritten = Some(place.variable).filter(|_| is_last_use);
        self.evaluate(value, path.variable);
        self.overwritten = None;
        self.check_change(place, &path);
    }

    /// The `e` of `X = X ∪ {e}`, which is an insertion: only `e` is new to the domain.
    fn appended_element<'e>(&self, place: &Place, value: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Sets(SetOperator::Union, left, right) = &value.kind else { return None };
        let ExprKind::Set(elements) = &right.kind else { return None };
        let [element] = &**elements else { return None };
        let is_same = place.path.is_empty() && left.kind == ExprKind::Variable(place.variable);
        (is_same && !self.may_assign(Node::Expr(element))).then_some(element)
    }

    pub(super) fn store(&mut self, place: &Place, path: &Path, value: Source) {
        let holds_words = Class::of_parts(&self.variable(place.variable).ty) == Class::Word;
        match (path.variable, &*path.indices) {
            (variable, []) => self.copy(variable, value),
            (Slot::Object(set), &[Index::Register(index)]) if holds_words => {
                let value = self.in_register(value);
                self.emit(Op::SetElement { set, index, value });
            }
            _ => self.operate(Operation::Store { path: path.clone(), value }),
        }
        self.check_change(place, path);
    }

    pub(super) fn insert(&mut self, set: &Place, position: Option<&Expr>, element: &Expr) {
        let may_change =
            position.into_iter().chain([element]).any(|e| self.may_assign(Node::Expr(e)));
        let path = self.path(set, may_change);
        let index = position.map(|position| self.word_before(position, Node::Expr(element)));
        let class = Class::of_parts(&set.ty);
        let value = match class {
            Class::Word => Source::Read(Slot::Word(self.word(element))),
            Class::Object => self.operand(element),
        };
        let element_domain = self.element_domain(set);
        if let Some(domain) = element_domain {
            let name = format!("an element of `{}`", self.variable(set.variable).name);
            self.check_as(value.kept(), name.into(), &element.ty, domain);
        }
        match (path.variable, &*path.indices, index, value) {
            (Slot::Object(set), [], None, Source::Read(Slot::Word(value)))
                if class == Class::Word =>
            {
                self.emit(Op::Push { set, value });
            }
            _ => self.operate(Operation::Insert { set: path.clone(), index, value, class }),
        }
        if element_domain.is_none() {
            self.check_change(set, &path);
        }
    }

    pub(super) fn delete(&mut self, set: &Place, position: &Expr) {
        let path = self.path(set, self.may_assign(Node::Expr(position)));
        let index = self.word(position);
        self.operate(Operation::Delete { set: path.clone(), index });
        if self.element_domain(set).is_none() {
            self.check_change(set, &path);
        }
    }

    /// The smallest part around `place` that has a domain of its own: its depth, type and domain.
    fn governing_domain(&self, place: &Place) -> Option<(usize, &'ir Type, &'ir Arc<Domain>)> {
        let variable = self.variable(place.variable);
        let (mut ty, mut domain) = (&variable.ty, variable.domain.as_ref()?);
        for (depth, step) in place.path.iter().enumerate() {
            (ty, domain) = match (&**domain, step, ty.required()) {
                (Domain::Elements(inner), _, set) => (set.element()?, inner),
                (
                    Domain::Components(domains),
                    Projection::Component(offset),
                    Type::Tuple(types),
                ) => (types.get(*offset)?, domains.get(*offset)?.as_ref()?),
                _ => return Some((depth, ty, domain)),
            };
        }
        Some((place.path.len(), ty, domain))
    }

    fn element_domain(&self, set: &Place) -> Option<&'ir Arc<Domain>> {
        let (depth, _, domain) = self.governing_domain(set)?;
        if let (true, Domain::Elements(inner)) = (depth == set.path.len(), &**domain) {
            Some(inner)
        } else {
            None
        }
    }

    fn check_change(&mut self, place: &Place, path: &Path) {
        let Some((depth, ty, domain)) = self.governing_domain(place) else { return };
        let (name, whole) = (&self.variable(place.variable).name, Source::Read(path.variable));
        if depth == 0 {
            return self.check(whole, name, ty, domain);
        }
        let to = self.temporary(Class::of(ty));
        self.operate(Operation::Load { to, whole, indices: path.indices[..depth].into() });
        self.check_as(Source::Take(to), format!("a part of `{name}`").into(), ty, domain);
    }

    pub(super) fn check(&mut self, value: Source, variable: &str, ty: &Type, domain: &Arc<Domain>) {
        self.check_as(value, format!("`{variable}`").into(), ty, domain);
    }

    pub(super) fn check_as(
        &mut self,
        value: Source,
        name: Arc<str>,
        ty: &Type,
        domain: &Arc<Domain>,
    ) {
        if let (Source::Read(Slot::Word(value)), Some((low, high))) =
            (value.kept(), safe_range(domain))
        {
            self.emit(Op::SkipIfWithin { value, low, high });
        }
        let (filter, ty, domain) = (self.engine.filter(domain, ty), ty.clone(), domain.clone());
        self.operate(Operation::CheckDomain { value, filter, name, ty, domain });
    }
}

/// Words that surely lie in the domain.
fn safe_range(domain: &Domain) -> Option<(i32, i32)> {
    let Domain::Test(test) = domain else { return None };
    match &**test {
        Test::Range(bounds) => {
            let [low, high] = &**bounds;
            let first = small_constant(&low.value)?.checked_add((!low.included).into())?;
            Some((first, small_constant(&high.value)?.checked_sub((!high.included).into())?))
        }
        Test::Compare(comparison, bound) => {
            let bound = small_constant(bound)?;
            match comparison {
                Comparison::GreaterOrEqual => Some((bound, i32::MAX)),
                Comparison::Greater => Some((bound.checked_add(1)?, i32::MAX)),
                Comparison::LessOrEqual => Some((i32::MIN, bound)),
                Comparison::Less => Some((i32::MIN, bound.checked_sub(1)?)),
                Comparison::Equal | Comparison::NotEqual => None,
            }
        }
        _ => None,
    }
}

/// Whether the expression reads the variable just once, and nothing else in it could.
fn reads_once(expr: &Expr, variable: VariableId) -> bool {
    let mut reads = 0;
    let may_read_unseen = Node::Expr(expr).any(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(read), .. }) => {
            reads += usize::from(*read == variable);
            false
        }
        Node::Expr(Expr { kind: ExprKind::Call(_), .. }) => {
            matches!(variable, VariableId::Global(_))
        }
        Node::Place(place) => place.variable == variable,
        Node::Stmt(_) => true,
        Node::Expr(_) | Node::Test(_) => false,
    });
    reads == 1 && !may_read_unseen
}
