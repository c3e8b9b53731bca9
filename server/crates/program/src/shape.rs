//! All that a declaration says about a variable: its type, its domain, and its parts and bounds.

use std::sync::Arc;

use crate::{
    FieldName, Location, Names, Tuple, Type,
    ast::DefinitionId,
    ir::{Domain, Expr},
};

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) ty: Type,
    pub(crate) domain: Option<Arc<Domain>>,
    pub(crate) layout: Layout,
    /// The declaration forms that made it, each of which is a class that it belongs to.
    pub(crate) forms: Vec<DefinitionId>,
    /// How many types it is made of, and how deep they nest. Names let both grow past the text.
    pub(crate) size: usize,
    pub(crate) depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Layout {
    Plain,
    /// Stored as a tuple.
    Parts(Vec<Field>),
    Set(Arc<Shape>),
    /// Stored as a set. A bound is a constant, or the variable that it was read into.
    Array {
        bounds: Box<[Expr; 2]>,
        element: Arc<Shape>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) selector: Selector,
    pub(crate) shape: Arc<Shape>,
    pub(crate) declared_at: Option<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    /// `P.X`
    Dot(Arc<str>),
    /// `P(X)`, as `APPENDMOD` makes it, or `T(1)`.
    Modifier(Arc<str>),
}

impl Shape {
    pub(crate) fn plain(ty: Type) -> Arc<Self> {
        Self { ty, domain: None, layout: Layout::Plain, forms: Vec::new(), size: 1, depth: 1 }
            .into()
    }

    pub(crate) fn unknown() -> Arc<Self> {
        Self::plain(Type::Unknown)
    }

    pub(crate) fn of_parts(fields: Vec<Field>) -> Self {
        Self::of_fields(fields, false)
    }

    pub(crate) fn of_record(fields: Vec<Field>) -> Self {
        Self::of_fields(fields, true)
    }

    fn of_fields(fields: Vec<Field>, is_record: bool) -> Self {
        let name = |field: &Field| match &field.selector {
            Selector::Dot(name) => {
                Some(FieldName { text: Arc::clone(name), declared_at: field.declared_at })
            }
            Selector::Modifier(_) => None,
        };
        let names: Option<Vec<_>> = fields.iter().map(name).collect();
        let names = names.map(|fields| Names { fields, is_record }.into());
        let shapes = || fields.iter().map(|field| &field.shape);
        let domains: Vec<_> = shapes().map(|shape| shape.domain.clone()).collect();
        Self {
            ty: Type::Tuple(Tuple::new(names, shapes().map(|shape| shape.ty.clone()))),
            domain: domains.iter().any(Option::is_some).then(|| Domain::Components(domains).into()),
            forms: Vec::new(),
            size: shapes().fold(1, |size, shape| size.saturating_add(shape.size)),
            depth: shapes().map(|shape| shape.depth).max().unwrap_or(0) + 1,
            layout: Layout::Parts(fields),
        }
    }

    /// A set, or with bounds an array.
    pub(crate) fn of_elements(element: Arc<Self>, bounds: Option<Box<[Expr; 2]>>) -> Self {
        Self {
            ty: Type::set_of(element.ty.clone()),
            domain: element.domain.clone().map(|domain| Domain::Elements(domain).into()),
            forms: Vec::new(),
            size: element.size.saturating_add(1),
            depth: element.depth + 1,
            layout: match bounds {
                Some(bounds) => Layout::Array { bounds, element },
                None => Layout::Set(element),
            },
        }
    }

    pub(crate) fn fields(&self) -> &[Field] {
        if let Layout::Parts(fields) = &self.layout { fields } else { &[] }
    }

    pub(crate) fn element(&self) -> Option<&Arc<Self>> {
        match &self.layout {
            Layout::Set(element) | Layout::Array { element, .. } => Some(element),
            _ => None,
        }
    }
}

impl Selector {
    pub(crate) fn name(&self) -> &Arc<str> {
        let (Self::Dot(name) | Self::Modifier(name)) = self;
        name
    }
}
