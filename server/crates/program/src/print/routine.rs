//! Whole routines, each as the kind of item that it came from.

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::quote_name;

use super::{Printer, statement::indented, type_with_domain};
use crate::{
    LocalId, Program, RoutineId,
    ir::{Node, Place, Routine, RoutineKind, Stmt, StmtKind, VariableId},
};

impl<'a> Printer<'a> {
    pub(crate) fn of_routine(
        program: &'a Program,
        routine: &'a Routine,
        recursions: &'a FxHashMap<RoutineId, String>,
    ) -> Self {
        let code: Vec<_> = routine.prologue.iter().chain(&routine.body).map(Node::Stmt).collect();
        let mut printer = Self::new(program, (&routine.locals, &routine.labels), &code, recursions);
        printer.hit = routine
            .grids()
            .iter()
            .find(|grid| grid.source.is_some())
            .map_or(printer.hit, |grid| grid.hit);
        for local in
            (0..routine.parameter_count).chain(routine.outputs.iter().map(|id| id.0 as usize))
        {
            if printer.local_names[local].is_empty() {
                printer.local_names[local] = printer.variables.fresh(&routine.locals[local].name);
            }
        }
        printer
    }

    /// `preamble` is the text of a phrase's definition before its body.
    pub(crate) fn routine(&mut self, id: RoutineId, routine: &Routine, preamble: &str) -> String {
        let name = self
            .recursions
            .get(&id)
            .cloned()
            .unwrap_or_else(|| quote_name(&routine.name).into_owned());
        let list = |printer: &Self, locals: &mut dyn Iterator<Item = usize>| {
            locals.map(|local| printer.declared(local)).collect::<Vec<_>>().join(", ")
        };
        let outputs = || routine.outputs.iter().map(|output| output.0 as usize);
        match routine.kind {
            RoutineKind::Table { draft } => {
                let mut head = format!(
                    "{}table {name}({})",
                    if draft { "draft " } else { "" },
                    list(self, &mut (0..routine.parameter_count))
                );
                if !routine.outputs.is_empty() {
                    head += &format!(" -> ({})", list(self, &mut outputs()));
                }
                if self.hit != Default::default() {
                    head += &format!(" hit {}", self.hit.name());
                }
                format!("{head}\n{}end", indented(&self.body(routine, &routine.outputs)))
            }
            RoutineKind::Procedure | RoutineKind::Recursion => {
                outputs().for_each(|output| self.local_names[output].clone_from(&name));
                let parameters = self.local_names[..routine.parameter_count].join(", ");
                let head =
                    if parameters.is_empty() { name } else { format!("{name}: {parameters}") };
                let mut lines =
                    vec![list(self, &mut (0..routine.parameter_count).chain(outputs()))];
                lines.extend(self.body(routine, &routine.outputs));
                format!("define({head})\n{}end", indented(&lines))
            }
            RoutineKind::Phrase => {
                let mut lines = self.body(routine, &[]);
                lines.extend(
                    outputs().map(|output| format!("RESULT({})", self.local_names[output])),
                );
                format!("{preamble}\n{}]", indented(&lines))
            }
            RoutineKind::Eval => format!("eval {}", self.value(routine)),
            RoutineKind::Test => match routine.expected_failure {
                Some(code) => format!("test {} fails with {code}", self.value(routine)),
                None => format!("test {}", self.value(routine)),
            },
            RoutineKind::Property => {
                let inputs = list(self, &mut (0..routine.parameter_count));
                format!("property {name}({inputs}): {}", self.value(routine))
            }
            RoutineKind::Formula => format!("formula {name}: {}", self.value(routine)),
            RoutineKind::Initializer => String::new(),
        }
    }

    /// The declarations of a `var` item, each with its first value.
    pub(crate) fn globals(&mut self, unit: &crate::Unit) -> String {
        let assignments = unit.routines.first().map_or(&[][..], |routine| &routine.body);
        let line = |(index, global): (u32, &crate::ir::Variable)| {
            let value = assignments.iter().rev().find_map(|statement| match &statement.kind {
                StmtKind::Assign(Place { variable: VariableId::Global(id), .. }, value)
                    if id.index == index =>
                {
                    Some(value)
                }
                _ => None,
            });
            let value =
                value.map(|value| format!(" = {}", self.converted(value))).unwrap_or_default();
            format!(
                "var {}: {}{value}",
                quote_name(&global.name),
                type_with_domain(&global.ty, global.domain.as_deref())
            )
        };
        (0..).zip(&unit.globals).map(line).collect::<Vec<_>>().join("\n")
    }

    /// The one expression that the routine evaluates.
    fn value(&mut self, routine: &Routine) -> String {
        let Some((Stmt { kind: StmtKind::Assign(_, value), .. }, before)) =
            routine.body.split_last()
        else {
            return String::new();
        };
        let value = self.expr(value);
        if before.is_empty() { value } else { format!("({}; {value})", self.compound(before)) }
    }

    /// The statements, after a declaration for each local that neither they nor the head declare.
    fn body(&mut self, routine: &Routine, in_head: &[LocalId]) -> Vec<String> {
        let mut declared: FxHashSet<_> = in_head.iter().copied().collect();
        routine.walk(&mut |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Reset(local), .. }) = node {
                declared.insert(*local);
            }
        });
        // The prologue runs at every entry, and only declarations can say that.
        let mut prologue = Vec::new();
        for statement in &routine.prologue {
            match &statement.kind {
                StmtKind::Assign(Place { variable: VariableId::Local(local), path, .. }, value)
                    if path.is_empty()
                        && local.0 as usize >= routine.parameter_count
                        && declared.insert(*local) =>
                {
                    prologue.push(format!(
                        "var {} = {}",
                        self.declared(local.0 as usize),
                        self.converted(value)
                    ));
                }
                _ => prologue.extend(self.statements(std::slice::from_ref(statement))),
            }
        }
        let others = (routine.parameter_count..routine.locals.len()).filter(|&local| {
            !self.local_names[local].is_empty() && !declared.contains(&LocalId(local as u32))
        });
        let declarations: Vec<_> =
            others.map(|local| format!("var {}", self.declared(local))).collect();
        [declarations, prologue, self.statements(&routine.body)].concat()
    }
}
