//! Works out what each routine does beyond its own locals, through all that it calls.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::Span;

use crate::{
    ItemId, LocalId, RoutineId, Type, Unit,
    ir::{
        Argument, Call, Effects, Expr, ExprKind, Node, NodeMut, Place, Routine, Stmt, StmtKind,
        VariableId,
    },
    module::Module,
};

/// The units being built, in front of those that are kept.
pub(super) struct Units<'a> {
    pub(super) new: &'a FxHashMap<ItemId, Unit>,
    pub(super) finished: Finished<'a>,
}

/// The units of the files that are used, and those of this file's last version.
#[derive(Clone, Copy)]
pub(super) struct Finished<'a> {
    pub(super) used: &'a FxHashMap<u32, &'a Module>,
    pub(super) previous: Option<&'a Module>,
}

impl<'a> Finished<'a> {
    fn unit(self, item: ItemId) -> Option<&'a Unit> {
        Some(&self.used.get(&item.module).copied().or(self.previous)?.slot(item)?.unit)
    }
}

impl<'a> Units<'a> {
    pub(super) fn unit(&self, item: ItemId) -> Option<&'a Unit> {
        self.new.get(&item).or_else(|| self.finished.unit(item))
    }

    pub(super) fn routine(&self, id: RoutineId) -> Option<&'a Routine> {
        self.unit(id.item)?.routines.get(id.index as usize)
    }
}

/// What a call does to its caller's variables.
struct CallSite {
    callee: RoutineId,
    /// Each parameter that is passed a variable, and that variable.
    passed: Vec<(LocalId, VariableId)>,
}

pub(super) fn settle(units: &mut FxHashMap<ItemId, Unit>, finished: Finished<'_>) {
    let (mut effects, mut calls) = (FxHashMap::default(), FxHashMap::default());
    let mut callers: FxHashMap<RoutineId, Vec<RoutineId>> = FxHashMap::default();
    for (id, routine) in units.values().flat_map(Unit::routines) {
        let (own, sites) = direct(routine);
        sites.iter().for_each(|site| callers.entry(site.callee).or_default().push(id));
        effects.insert(id, own);
        calls.insert(id, (routine.parameter_count, sites));
    }
    let kept = |id: RoutineId| {
        let unit = finished.unit(id.item).filter(|_| !units.contains_key(&id.item))?;
        Some(&unit.routines[id.index as usize].effects)
    };
    let mut waiting: Vec<_> =
        calls.iter().filter(|(_, (_, sites))| !sites.is_empty()).map(|(&id, _)| id).collect();
    let mut is_waiting: FxHashSet<_> = waiting.iter().copied().collect();
    while let Some(id) = waiting.pop() {
        is_waiting.remove(&id);
        let ((parameter_count, sites), mut grown) = (&calls[&id], effects[&id].clone());
        for site in sites {
            if let Some(callee) = effects.get(&site.callee).or_else(|| kept(site.callee)) {
                absorb(&mut grown, callee, site, *parameter_count);
            }
        }
        if effects.insert(id, grown).as_ref() != effects.get(&id) {
            waiting.extend(
                callers.get(&id).into_iter().flatten().filter(|&&caller| is_waiting.insert(caller)),
            );
        }
    }
    let with_variables =
        calls.iter().filter(|(_, (_, sites))| sites.iter().any(|site| !site.passed.is_empty()));
    let with_variables: Vec<_> = with_variables.map(|(&id, _)| id).collect();
    for (id, effects) in effects {
        if let Some(unit) = units.get_mut(&id.item) {
            unit.routines[id.index as usize].effects = effects;
        }
    }
    for id in with_variables {
        pass_by_value(id, units, finished);
    }
}

fn direct(routine: &Routine) -> (Effects, Vec<CallSite>) {
    let (mut effects, mut sites) = (Effects::default(), Vec::new());
    // A place that is passed is assigned only if the callee assigns its parameter.
    let mut passed_places: FxHashSet<*const Place> = FxHashSet::default();
    routine.walk(&mut |node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(VariableId::Global(global)), .. }) => {
            effects.read_globals.insert(*global);
        }
        Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
            passed_places.extend(passed(call).map(|(_, place)| std::ptr::from_ref(place)));
            sites.push(CallSite {
                callee: call.routine,
                passed: passed(call).map(|(id, place)| (id, place.variable)).collect(),
            });
        }
        Node::Place(place) => {
            let is_passed = passed_places.contains(&std::ptr::from_ref(place));
            if let VariableId::Global(global) = place.variable
                && (is_passed || !place.path.is_empty())
            {
                effects.read_globals.insert(global);
            }
            if !is_passed {
                assign(&mut effects, place.variable, routine.parameter_count);
            }
        }
        Node::Stmt(Stmt { kind, .. }) => match kind {
            StmtKind::Insert { set, .. } | StmtKind::Delete { set, .. } => {
                if let VariableId::Global(global) = set.variable {
                    effects.read_globals.insert(global);
                }
            }
            StmtKind::Reset(local) => {
                assign(&mut effects, VariableId::Local(*local), routine.parameter_count)
            }
            StmtKind::Read(_) => effects.reads_input = true,
            StmtKind::Write(_) => effects.writes_output = true,
            StmtKind::Stop => effects.stops = true,
            _ => {}
        },
        _ => {}
    });
    (effects, sites)
}

fn passed(call: &Call) -> impl Iterator<Item = (LocalId, &Place)> {
    (0..).zip(&call.arguments).filter_map(|(index, argument)| match argument {
        Argument::InOut(place) => Some((LocalId(index), place)),
        Argument::Value(_) => None,
    })
}

fn assign(effects: &mut Effects, variable: VariableId, parameter_count: usize) {
    match variable {
        VariableId::Global(global) => _ = effects.assigned_globals.insert(global),
        VariableId::Local(local) if (local.0 as usize) < parameter_count => {
            effects.assigned_parameters.insert(local);
        }
        VariableId::Local(_) => {}
    }
}

fn absorb(effects: &mut Effects, callee: &Effects, site: &CallSite, parameter_count: usize) {
    effects.assigned_globals.extend(&callee.assigned_globals);
    effects.read_globals.extend(&callee.read_globals);
    effects.reads_input |= callee.reads_input;
    effects.writes_output |= callee.writes_output;
    effects.stops |= callee.stops;
    for (_, variable) in
        site.passed.iter().filter(|(parameter, _)| callee.assigned_parameters.contains(parameter))
    {
        assign(effects, *variable, parameter_count);
    }
}

/// Turns the variables that a callee never assigns into plain values.
fn pass_by_value(id: RoutineId, units: &mut FxHashMap<ItemId, Unit>, finished: Finished<'_>) {
    let Some(routine) = units.get_mut(&id.item).map(|unit| &mut unit.routines[id.index as usize])
    else {
        return;
    };
    let mut bodies = [&mut routine.prologue, &mut routine.body].map(std::mem::take);
    let known = Units { new: units, finished };
    let read = |place: &Place, span: Span| {
        let variable = match place.variable {
            VariableId::Local(local) => known.routine(id).map(|routine| routine.local(local)),
            VariableId::Global(global) => {
                known.unit(global.item).and_then(|unit| unit.globals.get(global.index as usize))
            }
        };
        place.read(variable.map_or(Type::Unknown, |variable| variable.ty.clone()), span)
    };
    for statement in bodies.iter_mut().flatten() {
        NodeMut::Stmt(statement).walk(&mut |node| {
            let NodeMut::Expr(Expr { kind: ExprKind::Call(call), span, .. }) = node else { return };
            let assigned =
                known.routine(call.routine).map(|callee| &callee.effects.assigned_parameters);
            for (index, argument) in (0..).zip(&mut call.arguments) {
                if let Argument::InOut(place) = argument
                    && !assigned.is_some_and(|assigned| assigned.contains(&LocalId(index)))
                {
                    *argument = Argument::Value(read(place, *span));
                }
            }
        });
    }
    if let Some(routine) = units.get_mut(&id.item).map(|unit| &mut unit.routines[id.index as usize])
    {
        [routine.prologue, routine.body] = bodies;
    }
}
