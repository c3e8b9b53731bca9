//! Which routines are exported, what they are called there, and how they reach each other.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_program::ir::{Argument, Call, Expr, ExprKind, Node, Routine, RoutineKind, VariableId};
use tl_program::{FileId, Program, RoutineId};

use super::records::input_fields;
use super::{Method, Request, Target, names};
use crate::naming::Namer;

pub(super) struct Calls {
    /// The root's, in its order, and then those of other files that they call.
    pub routines: Vec<RoutineId>,
    pub callees: FxHashMap<RoutineId, Vec<RoutineId>>,
    /// Those that are called with arguments. In DMN the others are decisions, read by their names.
    functions: FxHashSet<RoutineId>,
    tables: FxHashMap<RoutineId, String>,
    inputs: FxHashMap<String, String>,
    /// Whether a call gives `null` where it fails, as in a model that was read from DMN.
    pub catches_failures: bool,
}

impl Calls {
    pub fn of(request: &Request<'_>) -> Self {
        let program = request.program;
        let mut routines: Vec<_> = program
            .routines(FileId::ROOT)
            .filter(|(_, it)| is_exported(it))
            .map(|(id, _)| id)
            .collect();
        let mut known: FxHashSet<_> = routines.iter().copied().collect();
        let (mut callees, mut called) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        let (mut next, mut catches_failures) = (0, false);
        while let Some(&id) = routines.get(next) {
            let (caller, own) = (program.routine(id), callees.entry(id).or_default());
            caller.walk(&mut |node| match node {
                Node::Expr(Expr { kind: ExprKind::Call(call), .. }) => {
                    routines.extend(known.insert(call.routine).then_some(call.routine));
                    own.extend((!own.contains(&call.routine)).then_some(call.routine));
                    let is_required = request.target == Target::Dmn
                        && request.method != Method::TranslatedLazily
                        && hands_on(program, caller, call);
                    called.extend((!is_required).then_some(call.routine));
                }
                Node::Expr(Expr { kind: ExprKind::Try(_), .. }) => catches_failures = true,
                _ => {}
            });
            next += 1;
        }
        // A knowledge model can require no decision.
        let mut functions = FxHashSet::default();
        while let Some(id) = called.pop() {
            if functions.insert(id) {
                called.extend(&callees[&id]);
            }
        }
        let mut this = Self {
            routines,
            callees,
            functions,
            tables: FxHashMap::default(),
            inputs: FxHashMap::default(),
            catches_failures,
        };
        this.give_names(program, request.target);
        this
    }

    /// In DMN, decisions and inputs share one space of names. `order.total` is a field of `order`.
    fn give_names(&mut self, program: &Program, target: Target) {
        let mut namer = Namer::default();
        let mut spell = |name: &str| match target {
            Target::Dmn => namer.fresh(&names::plain(name)),
            _ => names::backticked(name),
        };
        self.tables =
            self.routines.iter().map(|&id| (id, spell(&program.routine(id).name))).collect();
        let inputs =
            |id: &RoutineId| input_fields(program.routine(*id)).into_iter().map(|it| it.name);
        let parameters: Vec<_> = self.routines.iter().flat_map(inputs).collect();
        let whole: FxHashSet<_> =
            parameters.iter().chain(self.tables.values()).map(String::as_str).collect();
        let of_functions: FxHashSet<_> = self.functions.iter().flat_map(inputs).collect();
        for name in &parameters {
            let is_path = name.contains('.')
                && name.split('.').all(names::is_plain)
                && name.match_indices('.').all(|(at, _)| !whole.contains(&name[..at]))
                && !of_functions.contains(name);
            let keeps = is_path && target == Target::Dmn;
            self.inputs
                .entry(name.to_owned())
                .or_insert_with(|| if keeps { name.to_owned() } else { spell(name) });
        }
    }

    pub fn is_function(&self, id: RoutineId) -> bool {
        self.functions.contains(&id)
    }

    pub fn table_name(&self, id: RoutineId) -> &str {
        &self.tables[&id]
    }

    pub fn input_name(&self, name: &str) -> &str {
        &self.inputs[name]
    }
}

pub(super) fn is_exported(routine: &Routine) -> bool {
    matches!(
        routine.kind,
        RoutineKind::Table { .. } | RoutineKind::Procedure | RoutineKind::Formula
    )
}

/// Whether each argument is the caller's own input of the same name, unchanged.
fn hands_on(program: &Program, caller: &Routine, call: &Call) -> bool {
    let parameters = program.routine(call.routine).parameters();
    call.arguments.iter().zip(parameters).all(|(argument, parameter)| {
        let Argument::Value(Expr { kind: ExprKind::Variable(VariableId::Local(local)), .. }) =
            argument
        else {
            return false;
        };
        (local.0 as usize) < caller.parameter_count
            && caller.local(*local).name == parameter.name
            && !caller.effects.assigned_parameters.contains(local)
    })
}
