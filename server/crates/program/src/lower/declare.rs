//! A body's variables. They are made before its statements, so their order does not matter.

use std::{cell::OnceCell, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;
use tl_syntax::Span;

use super::{
    Lowerer,
    array::first_value,
    form::Piece,
    frame::{Binding, Declared},
    value::{self, assign_local},
};
use crate::{
    LocalId, SymbolKind, Type,
    ast::{Declaration, Declarer, Edit, Name},
    ir::{Stmt, StmtKind, Variable},
    shape::Shape,
};

impl<'a> Lowerer<'a> {
    /// Declares the current body's variables, and gives what must run when it starts.
    pub(super) fn declare_variables(&mut self) -> Vec<Stmt> {
        let declarations = &self.here().body.declarations;
        let mut start = Vec::new();
        // An array's bounds may read any variable that has none.
        let has_arguments = |declaration: &&Declaration| {
            let is_applied = matches!(&declaration.declarer, Declarer::Class { class, .. } if class.name().is_none());
            let is_form = matches!(&declaration.declarer, Declarer::Form(_, _, leading) if !leading.is_empty());
            is_applied
                || is_form
                || declaration.variables.iter().any(|variable| !variable.arguments.is_empty())
        };
        let (later, first): (Vec<_>, Vec<_>) = declarations.iter().partition(has_arguments);
        let (mut pieces, mut roots) = (Vec::new(), Vec::new());
        for declarations in [first, later] {
            for declaration in declarations {
                let is_passed = matches!(declaration.declarer, Declarer::Type(..));
                pieces
                    .extend(self.declared(declaration).into_iter().map(|piece| (piece, is_passed)));
            }
            let is_whole = |(piece, _): &mut (Piece, bool)| piece.path.selectors.is_empty();
            for (piece, is_passed) in pieces.extract_if(.., is_whole).collect::<Vec<_>>() {
                start.extend(self.declare(&[&piece], is_passed));
            }
        }
        let mut groups: FxHashMap<Arc<str>, Vec<&Piece>> = FxHashMap::default();
        for (piece, root) in
            pieces.iter().filter_map(|(piece, _)| Some((piece, piece.path.root.as_ref()?)))
        {
            let group = groups.entry(Arc::clone(&root.text)).or_default();
            roots.extend(group.is_empty().then_some(&root.text));
            group.push(piece);
        }
        for root in roots {
            start.extend(self.declare(&groups[root], false));
        }
        start
    }

    /// Makes the variable that the pieces are parts of. One that `is_passed` starts anew each
    /// time that its declaration is; any other, with the body.
    fn declare(&mut self, pieces: &[&Piece], is_passed: bool) -> Vec<Stmt> {
        let Some(name) = pieces[0].path.root.clone() else { return Vec::new() };
        if self.here().is_routine && self.declared_elsewhere.contains(&name.span) {
            return Vec::new();
        }
        let (shape, extent) = (self.assemble(pieces, 0), pieces[0].span);
        let declaration = format!("{}: {}", tl_syntax::quote_name(&name.text), spelled(&shape));
        let Some(declared) =
            self.add_variable(SymbolKind::Local, &name, shape, extent, declaration)
        else {
            return Vec::new();
        };
        for root in pieces[1..].iter().filter_map(|piece| piece.path.root.as_ref()) {
            self.refer(root.span, SymbolKind::Local, declared.target);
        }
        let span = self.span(name.span);
        let mut sizing: Vec<_> = pieces.iter().flat_map(|piece| piece.sizing.clone()).collect();
        if sizing.is_empty() {
            return if is_passed { Vec::new() } else { self.fresh(&declared, span) };
        }
        let is_reset = |statement: &mut Stmt| matches!(statement.kind, StmtKind::Reset(_));
        let bounds: Vec<_> = sizing.extract_if(.., is_reset).collect();
        let is_sized = self.hidden_local("is_sized", Type::Bool, span);
        sizing.extend(
            first_value(&declared.shape, span).map(|value| assign_local(declared.id, value)),
        );
        sizing.push(assign_local(is_sized, value::truth(true, span)));
        declared.sizing.get_or_init(|| {
            value::when(value::not(self.local_value(is_sized, span)), sizing, Vec::new())
        });
        [declared.id, is_sized]
            .into_iter()
            .flat_map(|id| self.reset(id, span))
            .chain(bounds)
            .collect()
    }

    pub(super) fn add_variable(
        &mut self,
        kind: SymbolKind,
        name: &Name,
        shape: Arc<Shape>,
        extent: Span,
        declaration: String,
    ) -> Option<Rc<Declared>> {
        let is_hidden = !self.here().is_routine;
        let (ty, domain, span) = (shape.ty.clone(), shape.domain.clone(), self.span(name.span));
        let id =
            self.add_local(Variable { name: Arc::clone(&name.text), ty, domain, span, is_hidden });
        let first = match self.here().names.get(&name.text) {
            Some(Binding::Variable(first)) => Some(first.target.span),
            Some(Binding::Argument(bound)) => Some(bound.parameter.span),
            _ => None,
        };
        if let Some(first) = first {
            self.duplicate("variable", name, first);
            return None;
        }
        self.define_typed(kind, name, extent, &shape, declaration);
        if self.is_own_text() && kind == SymbolKind::Local {
            self.declared.push((name.clone(), Arc::clone(&shape)));
        }
        let target = self.here().item.at(name.span);
        let declared = Rc::new(Declared {
            id,
            shape,
            kind,
            target,
            is_placeholder: false,
            sizing: OnceCell::new(),
        });
        self.here_mut()
            .names
            .insert(Arc::clone(&name.text), Binding::Variable(Rc::clone(&declared)));
        Some(declared)
    }

    /// A call starts a routine's own variables at zero already.
    fn reset(&self, id: LocalId, span: Span) -> Option<Stmt> {
        (!(self.mode.is_prologue && self.here().is_routine))
            .then(|| Stmt::new(StmtKind::Reset(id), span))
    }

    pub(super) fn fresh(&self, declared: &Declared, span: Span) -> Vec<Stmt> {
        let filled =
            first_value(&declared.shape, span).map(|value| assign_local(declared.id, value));
        self.reset(declared.id, span).into_iter().chain(filled).collect()
    }

    /// What happens when a declaration is passed: a `var` starts anew.
    pub(super) fn pass_declaration(&mut self, index: usize) -> Vec<Stmt> {
        let declaration = &self.here().body.declarations[index];
        let Declarer::Type(_, value) = &declaration.declarer else { return Vec::new() };
        let mut all = Vec::new();
        let mut source = value.as_ref();
        for variable in declaration.variables.iter().map(|declarator| &declarator.variable) {
            match variable.name().and_then(|name| self.binding(name)) {
                Some(Binding::Variable(declared)) if declared.kind == SymbolKind::Local => {
                    all.extend(self.fresh(declared, self.span(variable.span)));
                }
                _ => {}
            }
            // The value is evaluated once; each further variable copies the one before.
            if let Some(value) = source {
                all.extend(self.edit(Edit::Replace, variable, value, declaration.span));
                source = Some(variable);
            }
        }
        all
    }
}

pub(super) fn spelled(shape: &Shape) -> String {
    crate::print::type_with_abridged_domain(&shape.ty, shape.domain.as_deref())
}
