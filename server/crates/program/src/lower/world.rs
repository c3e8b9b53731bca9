//! What one item needs to know of the others: signatures, and the shapes of types and globals.
//!
//! Each is worked out on demand by a lowerer of its own, whose findings are dropped: the item
//! that holds the fault reports it.

use std::{cell::RefCell, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use super::{Lowerer, constant::Constant};
use crate::{
    FieldName, ItemId, Limits,
    ast::{DefinitionId, Header, Parsed},
    ir::Domain,
    scope::Scope,
    shape::Shape,
};

pub(crate) struct World<'a> {
    pub(crate) scope: &'a Scope<'a>,
    pub(super) limits: &'a Limits,
    parsed: &'a [Arc<Parsed>],
    signatures: RefCell<FxHashMap<ItemId, Rc<Signature>>>,
    shapes: RefCell<FxHashMap<ItemId, Arc<Shape>>>,
    constants: RefCell<FxHashMap<ItemId, Constant>>,
    /// The named types and constants being worked out, outermost first.
    open_types: RefCell<Vec<ItemId>>,
    pub(super) least_nodes: RefCell<FxHashMap<DefinitionId, Option<usize>>>,
    /// The domain of `T?` for each named type `T`.
    pub(super) optional_domains: RefCell<FxHashMap<ItemId, Arc<Domain>>>,
}

pub(super) struct Signature {
    pub(super) parameters: Vec<(Arc<str>, Arc<Shape>)>,
    /// Of the parameters.
    pub(super) names: Vec<FieldName>,
    pub(super) result: Arc<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TypeFault {
    /// This type or constant is made of itself.
    Cycle(ItemId),
    TooDeep,
}

impl<'a> World<'a> {
    /// `parsed` is of the scope's own file, by the index of each item.
    pub(crate) fn new(scope: &'a Scope<'a>, parsed: &'a [Arc<Parsed>], limits: &'a Limits) -> Self {
        let (signatures, shapes, constants, open_types) = Default::default();
        let (least_nodes, optional_domains) = Default::default();
        Self {
            scope,
            limits,
            parsed,
            signatures,
            shapes,
            constants,
            open_types,
            least_nodes,
            optional_domains,
        }
    }

    pub(super) fn parsed(&self, item: ItemId) -> &'a Parsed {
        let finished = self.scope.module(item).and_then(|module| module.slot(item));
        finished.map_or_else(|| &self.parsed[item.index as usize], |slot| &slot.parsed)
    }

    pub(super) fn signature(&'a self, routine: ItemId) -> Rc<Signature> {
        if let Some(known) = self.signatures.borrow().get(&routine) {
            return Rc::clone(known);
        }
        let signature = Rc::new(Lowerer::new(self, routine).signature());
        self.signatures.borrow_mut().insert(routine, Rc::clone(&signature));
        signature
    }

    /// The shape of the variables of a `var` item.
    pub(super) fn global_shape(&'a self, item: ItemId) -> Arc<Shape> {
        if let Some(known) = self.shapes.borrow().get(&item) {
            return Arc::clone(known);
        }
        let shape = Lowerer::new(self, item).global_shape();
        self.shapes.borrow_mut().insert(item, Arc::clone(&shape));
        shape
    }

    pub(super) fn named_type(&'a self, item: ItemId) -> Result<Arc<Shape>, TypeFault> {
        if let Some(known) = self.shapes.borrow().get(&item) {
            return Ok(Arc::clone(known));
        }
        let shape = self.define_type(&mut Lowerer::new(self, item))?;
        self.shapes.borrow_mut().insert(item, Arc::clone(&shape));
        Ok(shape)
    }

    /// Lowers the `type` item of `lowerer`.
    pub(super) fn define_type(&self, lowerer: &mut Lowerer<'a>) -> Result<Arc<Shape>, TypeFault> {
        let item = lowerer.item;
        let Header::Type(ty) = &self.parsed(item).header else { return Ok(Shape::unknown()) };
        let shape = self.while_open(item, || lowerer.shape(ty))?;
        // A name counts as a level, so the verdict is the same whichever type is asked for first.
        let shape = Shape { depth: shape.depth + 1, ..Shape::clone(&shape) };
        let too_deep = (shape.depth > self.limits.nesting).then_some(TypeFault::TooDeep);
        lowerer.type_fault.or(too_deep).map_or(Ok(shape.into()), Err)
    }

    pub(super) fn constant(&'a self, item: ItemId) -> Result<Constant, TypeFault> {
        if let Some(known) = self.constants.borrow().get(&item) {
            return Ok(known.clone());
        }
        let constant = self.define_constant(&mut Lowerer::new(self, item))?;
        self.constants.borrow_mut().insert(item, constant.clone());
        Ok(constant)
    }

    /// Lowers the `const` item of `lowerer`.
    pub(super) fn define_constant(&self, lowerer: &mut Lowerer<'a>) -> Result<Constant, TypeFault> {
        let value = self.while_open(lowerer.item, || lowerer.own_constant())?;
        let depth = lowerer.constant_depth + 1;
        let too_deep = (depth > self.limits.nesting).then_some(TypeFault::TooDeep);
        lowerer.type_fault.or(too_deep).map_or(Ok(Constant { value, depth }), Err)
    }

    fn while_open<T>(&self, item: ItemId, define: impl FnOnce() -> T) -> Result<T, TypeFault> {
        if self.open_types.borrow().contains(&item) {
            return Err(TypeFault::Cycle(item));
        } else if self.open_types.borrow().len() >= self.limits.nesting {
            return Err(TypeFault::TooDeep);
        }
        self.open_types.borrow_mut().push(item);
        let defined = define();
        self.open_types.borrow_mut().pop();
        Ok(defined)
    }

    pub(super) fn is_defining_type(&self) -> bool {
        !self.open_types.borrow().is_empty()
    }
}
