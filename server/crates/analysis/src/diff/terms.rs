//! Values of both versions as *terms*: expressions over the old version's variables.
//!
//! What cannot be said so becomes a *symbol*, an unknown value that is the same wherever the same
//! code is run on the same terms.

use rustc_hash::FxHashMap;
use tl_program::{
    GlobalId, LocalId, Type,
    ir::{Argument, Call, Domain, Expr, ExprKind, NodeMut, VariableId},
};
use tl_syntax::Span;

use super::{
    ProofFailure,
    code::Code,
    common::Common,
    pairing::{NEW, OLD, Pair},
};
use crate::{access, risk::Risks};

/// A variable's term is named by a symbol once it is larger, since `s = s + s` doubles it.
const LARGEST_TERM: usize = 48;

pub(super) struct Terms<'a> {
    pub pair: &'a Pair<'a>,
    pub common: &'a Common,
    /// The other way round from [`Self::partner`].
    pub heirs: FxHashMap<VariableId, VariableId>,
    pub risks: [Risks<'a>; 2],
    known: FxHashMap<Meaning, Expr>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// A variable of the new version, where it may differ from every old one.
    Own(VariableId),
    Term(Expr),
    /// A value that code gives or assigns, from these terms.
    Made(Code, Vec<Expr>, usize),
    /// A value that the effect at this place in the trace gives or assigns.
    Received(usize, usize, Type),
    /// Whether the term lies in the domain.
    Within(Expr, Domain),
}

/// What one version's variables hold.
#[derive(Clone, Default)]
pub(super) struct Store {
    /// Every other variable has its [`Terms::base`], or is still zero.
    pub assigned: FxHashMap<VariableId, Expr>,
    pub is_fresh: bool,
}

pub(super) fn term(kind: ExprKind, ty: &Type) -> Expr {
    Expr::new(kind, ty.clone(), Span::default())
}

impl<'a> Terms<'a> {
    pub fn new(pair: &'a Pair<'a>, common: &'a Common) -> Self {
        let locals = (0..).map(LocalId).zip(&pair.locals);
        let locals = locals.filter_map(|(new, old)| Some([(*old)?, new].map(VariableId::Local)));
        let globals = common.globals.iter().map(|(&new, &old)| [old, new].map(VariableId::Global));
        let heirs = locals.chain(globals).map(|[old, new]| (old, new)).collect();
        let risks = [OLD, NEW].map(|side| Risks::new(pair.programs[side], pair.routines[side]));
        Self { pair, common, heirs, risks, known: FxHashMap::default() }
    }

    /// The old variable that goes with one of the new version.
    pub fn partner(&self, id: VariableId) -> Option<VariableId> {
        match id {
            VariableId::Local(LocalId(id)) => self.pair.locals[id as usize].map(VariableId::Local),
            VariableId::Global(id) => self.common.globals.get(&id).copied().map(VariableId::Global),
        }
    }

    pub fn symbol(&mut self, meaning: Meaning, ty: &Type) -> Expr {
        let number = self.known.len();
        // No words of a draft start with a line end.
        let fresh = || term(ExprKind::Undefined(format!("\n{number}").into()), ty);
        self.known.entry(meaning).or_insert_with(fresh).clone()
    }

    /// The term of a variable of which nothing is known, but that its partner equals it.
    pub fn base(&mut self, side: usize, id: VariableId) -> Expr {
        let ty = &self.pair.variable(side, id).ty;
        match if side == OLD { Some(id) } else { self.partner(id) } {
            Some(id) => term(ExprKind::Variable(id), ty),
            None => self.symbol(Meaning::Own(id), ty),
        }
    }

    pub fn read(&mut self, side: usize, store: &Store, id: VariableId) -> Expr {
        let ty = &self.pair.variable(side, id).ty;
        let known = match id {
            VariableId::Local(LocalId(index)) => {
                let is_input = (index as usize) < self.pair.routines[side].parameter_count;
                (store.is_fresh && !is_input).then(|| ty.zero())
            }
            VariableId::Global(id) => self.common.constants[side].get(&id).cloned(),
        };
        let known = known.map(|value| term(ExprKind::Constant(value), ty));
        store.assigned.get(&id).cloned().or(known).unwrap_or_else(|| self.base(side, id))
    }

    pub fn kept_small(&mut self, value: Expr) -> Expr {
        let size = access::size(&value);
        let ty = value.ty.clone();
        if size > LARGEST_TERM { self.symbol(Meaning::Term(value), &ty) } else { value }
    }

    /// The term of an expression that changes nothing outside itself.
    pub fn of(&mut self, side: usize, store: &Store, expr: &Expr) -> Result<Expr, ProofFailure> {
        let mut expr = expr.clone();
        self.substitute(side, store, NodeMut::Expr(&mut expr))?;
        Ok(expr)
    }

    pub fn substitute(
        &mut self,
        side: usize,
        store: &Store,
        mut node: NodeMut<'_>,
    ) -> Result<(), ProofFailure> {
        if let NodeMut::Expr(expr) = &mut node {
            let whole = match &expr.kind {
                ExprKind::Variable(id) => Some(self.read(side, store, *id)),
                ExprKind::Block(..) => Some(self.opaque(side, store, expr)?),
                ExprKind::Call(call) => Some(match self.old_call(side, store, call)? {
                    Some(call) => term(ExprKind::Call(call.into()), &expr.ty),
                    None => self.opaque(side, store, expr)?,
                }),
                _ => None,
            };
            if let Some(whole) = whole {
                **expr = whole;
                return Ok(());
            }
        }
        let mut outcome = Ok(());
        node.for_each_child(&mut |child| {
            if outcome.is_ok() {
                outcome = self.substitute(side, store, child);
            }
        });
        outcome
    }

    /// The call as one of the old program, of which the model may know more than of a symbol.
    fn old_call(
        &mut self,
        side: usize,
        store: &Store,
        call: &Call,
    ) -> Result<Option<Call>, ProofFailure> {
        let Some((mut old, places)) = self.common.as_old(self.pair, side, call) else {
            return Ok(None);
        };
        let read = &self.pair.programs[side].routine(call.routine).effects.read_globals;
        if !read.iter().all(|&id| self.is_as_in_the_old(side, store, id)) {
            return Ok(None);
        }
        for place in places {
            let Argument::Value(argument) = &call.arguments[place] else { return Ok(None) };
            old.arguments.push(Argument::Value(self.of(side, store, argument)?));
        }
        Ok(Some(old))
    }

    /// Whether a call of the old program, wherever it stands in a term, reads this global rightly.
    fn is_as_in_the_old(&self, side: usize, store: &Store, id: GlobalId) -> bool {
        !store.assigned.contains_key(&VariableId::Global(id))
            && (side != NEW || self.common.globals.contains_key(&id))
    }

    fn opaque(&mut self, side: usize, store: &Store, expr: &Expr) -> Result<Expr, ProofFailure> {
        let (code, variables) = Code::of_expr(self, side, expr)?;
        let operands = variables.read.iter().map(|&id| self.read(side, store, id)).collect();
        let meaning = Meaning::Made(code, operands, 0);
        // The model can see through a phrase, if it is shown one of the old version as it stands.
        let is_untouched = |id: &VariableId| {
            let is_input = matches!(id, VariableId::Local(id) if (id.0 as usize) < self.pair.routines[OLD].parameter_count);
            !store.assigned.contains_key(id) && (is_input || !store.is_fresh)
        };
        let is_plain = side == OLD && variables.read.iter().all(is_untouched);
        if is_plain {
            return Ok(self.known.entry(meaning).or_insert_with(|| expr.clone()).clone());
        }
        Ok(self.symbol(meaning, &expr.ty))
    }
}
