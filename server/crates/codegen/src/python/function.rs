//! Each routine is a private function, and a public one that checks its arguments and starts a run.

use tl_program::{LocalId, Type};

use super::{Python, dialect::type_name, flow, literal};
use crate::{code::Lines, dialect::Dialect, lower::Function, names::comment, outline::Outline};

const ENTRY: &str = "entry: str | None = None";

/// Without recursion, so many routines can call each other within Python's own limit.
const LONGEST_CHAIN: usize = 200;

fn declared((name, ty): (&str, &Type)) -> String {
    format!("{name}: {}", literal::hint(ty, false))
}

/// The global variables, and the function that gives them their first values.
pub(super) fn fresh_state(python: &Python, outline: &Outline<'_>) -> String {
    let mut lines = Lines::default();
    if !outline.globals.is_empty() {
        lines.add("_state = threading.local()\n\n");
    }
    lines.add("def _start() -> None:");
    lines.depth += 1;
    lines.add("\"\"\"Makes the fresh state in which each run starts.\"\"\"");
    if !python.recursive.is_empty() || outline.routines.len() > LONGEST_CHAIN {
        lines.add("_allow_deep_calls()");
    }
    for &id in &outline.globals {
        let zero = literal::value(&outline.program.global(id).ty.zero());
        lines.add(format!("{} = {zero}", python.global(id)));
    }
    for id in &outline.initializers {
        lines.add(format!(
            "{}({})",
            python.bodies[id],
            if python.recursive.contains(id) { "0" } else { "" }
        ));
    }
    lines.text
}

pub(super) fn public(
    python: &Python,
    outline: &Outline<'_>,
    function: &Function<'_>,
    name: &str,
) -> String {
    let parameters = function.parameters();
    let hinted = parameters.iter().map(|(name, ty)| format!("{name}: {}", literal::hint(ty, true)));
    let signature = hinted.chain(["*".into(), ENTRY.into()]);
    let result_type = function.routine.result_type();
    let result = literal::hint(&result_type, true);
    let mut arguments = vec![python.bodies[&function.id].clone()];
    arguments.extend(python.recursive.contains(&function.id).then(|| "1".into()));
    arguments
        .extend(parameters.iter().map(|(name, ty)| format!("_as({name}, {})", type_name(ty).text)));

    let mut lines = Lines::default();
    lines.add(format!("def {name}({}) -> {result}:", Vec::from_iter(signature).join(", ")));
    lines.depth += 1;
    let description =
        comment(outline.signature(function.id)).replace('\\', r"\\").replace("\"\"", "\"\\\"");
    lines.add(format!("\"\"\"`{description}`\"\"\""));
    let labels = function.entries.iter().map(|&label| literal::text(&function.labels[label]));
    lines.add(format!("_check_entry(entry, {})", literal::tuple(labels)));
    arguments.extend((!function.entries.is_empty()).then(|| "entry".into()));
    let mut run = format!("_run({})", arguments.join(", "));
    if !outline.copied_back(function.id).is_empty() {
        run = format!("({run} or [None])[0]");
    }
    if literal::holds_record(&result_type) {
        run = format!("_exported({run}, {})", type_name(&result_type).text);
    }
    lines.add(format!("return {run}"));
    lines.text
}

pub(super) fn body(python: &Python, outline: &Outline<'_>, function: &mut Function<'_>) -> String {
    let routine = function.routine;
    let depth = python.recursive.contains(&function.id).then(|| "_depth: int".to_owned());
    let entry = (!function.entries.is_empty()).then(|| ENTRY.to_owned());
    let signature =
        depth.into_iter().chain(function.parameters().into_iter().map(declared)).chain(entry);
    let value = match &*function.outputs() {
        [] => "None".into(),
        [(name, _)] => (*name).into(),
        outputs => literal::tuple(outputs.iter().map(|(name, _)| (*name).into())),
    };
    let copied_back = function.variables(outline.copied_back(function.id));
    let values =
        Vec::from_iter([&*value].into_iter().chain(copied_back.iter().map(|(name, _)| *name)));
    let result = match &*copied_back {
        [] => routine.result_type(),
        _ => Type::Tuple(
            [routine.result_type()]
                .into_iter()
                .chain(copied_back.iter().map(|&(_, ty)| ty.clone()))
                .collect(),
        ),
    };

    let mut lines = Lines::default();
    let signature = Vec::from_iter(signature).join(", ");
    lines.add(format!(
        "def {}({signature}) -> {}:",
        python.bodies[&function.id],
        literal::hint(&result, false)
    ));
    lines.depth += 1;
    if python.recursive.contains(&function.id) {
        lines.add("if _depth > _MOST_CALLS:");
        lines.add("    raise RecursionError");
    }
    // An argument is the caller's own list, or a global's.
    for (id, (name, ty)) in (0..).map(LocalId).zip(function.parameters()) {
        let may_change = routine.effects.assigned_parameters.contains(&id)
            || !routine.effects.assigned_globals.is_empty()
            || routine.outputs.contains(&id);
        if may_change && literal::holds_list(ty) {
            lines.add(format!("{name} = _copy({name})"));
        }
    }
    for (name, ty) in function.other_locals() {
        lines.add(format!("{} = {}", declared((name, ty)), literal::value(&ty.zero())));
    }
    let result = format!("return {}", values.join(", "));
    flow::print(function, &result, &mut lines);
    lines.text
}
