//! The typed form as TL text, which lowers to a program of the same meaning.

mod expr;
mod grid;
mod routine;
mod statement;

use rustc_hash::{FxHashMap, FxHashSet};
use tl_syntax::{Span, quote_name};

use crate::{
    LabelId, Program, RoutineId, Type,
    ir::{
        Domain, Expr, ExprKind, HitPolicy, Label, LabelKind, Node, Place, Stmt, StmtKind, Variable,
        VariableId,
    },
};

/// Prints the code of one routine. Variables and labels that hygiene kept apart get names apart.
pub(crate) struct Printer<'a> {
    program: &'a Program,
    locals: &'a [Variable],
    local_names: Vec<String>,
    label_names: Vec<String>,
    variables: Names,
    labels: Names,
    /// The names of the routines that recursive phrases became.
    recursions: &'a FxHashMap<RoutineId, String>,
    hit: HitPolicy,
    in_cell: bool,
    /// The variable of each iteration around what is being printed, outermost first.
    currents: Vec<String>,
    /// The first thing that TL has no way to write, and why.
    pub(crate) refusal: Option<(Span, &'static str)>,
}

/// Hands out names that differ from all before.
#[derive(Default)]
pub(crate) struct Names {
    taken: FxHashSet<String>,
    /// The last number tried for each name.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    pub(crate) fn reserve(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// `wish` if it is free, and else that with a number. It comes quoted where it must be.
    pub(crate) fn fresh(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.reserve(&name) {
            let number = self.numbers.entry(wish.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wish}_{number}");
        }
        quote_name(&name).into_owned()
    }
}

/// The words of `text` as one plain name.
pub(crate) fn identifier(text: &str, otherwise: &str) -> String {
    let words: Vec<_> = text
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    let name = words.join("_");
    if quote_name(&name) == name {
        name
    } else {
        format!("{otherwise}_{name}").trim_end_matches('_').to_owned()
    }
}

impl<'a> Printer<'a> {
    /// `code` is all that will be printed with these locals and labels.
    pub(crate) fn new(
        program: &'a Program,
        (locals, labels): (&'a [Variable], &[Label]),
        code: &[Node<'_>],
        recursions: &'a FxHashMap<RoutineId, String>,
    ) -> Self {
        let (mut variables, mut jumped_to, mut is_used) =
            (Names::default(), FxHashSet::default(), vec![false; locals.len()]);
        let mut note = |node: Node<'_>| match node {
            Node::Expr(Expr { kind: ExprKind::Variable(variable), .. })
            | Node::Place(Place { variable, .. }) => match *variable {
                VariableId::Global(global) => _ = variables.reserve(&program.global(global).name),
                VariableId::Local(local) => is_used[local.0 as usize] = true,
            },
            Node::Stmt(Stmt { kind: StmtKind::Reset(local), .. }) => {
                is_used[local.0 as usize] = true
            }
            Node::Stmt(Stmt { kind: StmtKind::Goto(label), .. }) => _ = jumped_to.insert(*label),
            _ => {}
        };
        code.iter().for_each(|node| node.walk(&mut note));
        // The routine's own names are kept, unless one would hide a global that a phrase reads.
        let mut local_names = vec![String::new(); locals.len()];
        for (name, local) in
            local_names.iter_mut().zip(locals).filter(|(_, local)| !local.is_hidden)
        {
            *name = variables.fresh(&local.name);
        }
        ["card", "tail", "inf", "epsilon", "after", "before"]
            .iter()
            .for_each(|word| _ = variables.reserve(word));
        for ((name, local), _) in local_names
            .iter_mut()
            .zip(locals)
            .zip(is_used)
            .filter(|((_, local), is_used)| local.is_hidden && *is_used)
        {
            *name = variables.fresh(&identifier(&local.name, "v"));
        }
        let mut names = Names::default();
        let mut label_names = vec![String::new(); labels.len()];
        for is_hidden in [false, true] {
            for (id, label) in
                (0..).map(LabelId).zip(labels).filter(|(_, label)| label.is_hidden == is_hidden)
            {
                let is_number =
                    label.name.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                label_names[id.0 as usize] = match (is_hidden, is_number) {
                    (false, true) if names.reserve(&label.name) => label.name.to_string(),
                    (false, _) => names.fresh(&label.name),
                    (true, _) if label.kind == LabelKind::Statement && !jumped_to.contains(&id) => {
                        String::new()
                    }
                    (true, _) => names.fresh(&identifier(&label.name, "L")),
                };
            }
        }
        let (hit, in_cell, refusal) = (HitPolicy::Unique, false, None);
        Self {
            program,
            locals,
            local_names,
            label_names,
            variables,
            labels: names,
            recursions,
            hit,
            in_cell,
            currents: Vec::new(),
            refusal,
        }
    }

    fn variable(&self, id: VariableId) -> String {
        match id {
            VariableId::Local(local) => self.local_names[local.0 as usize].clone(),
            VariableId::Global(global) => {
                quote_name(&self.program.global(global).name).into_owned()
            }
        }
    }

    fn label(&self, id: LabelId) -> &str {
        &self.label_names[id.0 as usize]
    }

    fn declared(&self, local: usize) -> String {
        let Variable { ty, domain, .. } = &self.locals[local];
        format!("{}: {}", self.local_names[local], type_with_domain(ty, domain.as_deref()))
    }
}

/// A type as it is declared: `int in 0..9`, `{(int, text in {"a"})}`.
pub(crate) fn type_with_domain(ty: &Type, domain: Option<&Domain>) -> String {
    declared_type(ty, domain, Domain::to_string)
}

/// The same for a reader, who needs only the start of a long enumeration.
pub(crate) fn type_with_abridged_domain(ty: &Type, domain: Option<&Domain>) -> String {
    declared_type(ty, domain, |domain| domain.abridged().to_string())
}

fn declared_type(ty: &Type, domain: Option<&Domain>, spell: fn(&Domain) -> String) -> String {
    match (ty, domain) {
        (_, Some(test @ Domain::Test(_))) => format!("{ty} in {}", spell(test)),
        (Type::Optional(inner), Some(_)) => format!("{}?", declared_type(inner, domain, spell)),
        (Type::Tuple(types), Some(Domain::Components(domains))) => {
            let parts = types
                .iter()
                .zip(domains)
                .map(|(ty, domain)| declared_type(ty, domain.as_deref(), spell));
            types.spelled(parts).to_string()
        }
        (_, Some(Domain::Elements(domain))) => {
            format!("{{{}}}", declared_type(ty.element().unwrap_or(ty), Some(domain), spell))
        }
        _ => ty.to_string(),
    }
}
