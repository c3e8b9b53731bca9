//! One C99 file that allocates nothing.
//!
//! The first failure is noted in the run, and the code goes on with zeros as far as the next
//! label, loop or call, where it returns. So an expression needs no check of its own.

mod dialect;
mod function;
mod literal;
mod support;

use std::collections::BTreeMap;

use tl_program::{FileId, GlobalId, Program, RoutineId};

use super::{
    Compiled, lower::Function, names::identifiers_in, outline::Outline, runtime::Runtime,
    support::supported,
};
use tl_syntax::Namer;

const RUNTIME: Runtime = Runtime { files: &[include_str!("c/runtime.c")], prefix: "rt_" };

struct C<'work, 'program> {
    outline: &'work Outline<'program>,
    /// The private names of the file. Each starts with `rt_`, as no user's name does.
    private: Namer,
    bodies: BTreeMap<RoutineId, String>,
    globals: BTreeMap<GlobalId, String>,
    /// The definitions of the data that the next function needs.
    data: Vec<String>,

    lists: crate::dialect::Lists,
}

pub(super) fn file(program: &Program, wanted: &[RoutineId]) -> Compiled {
    let mut simple_domains = support::SimpleDomains::default();
    let (outline, public, refusals) = supported(program, wanted, "C", |program, routine| {
        support::obstacle(program, routine, &mut simple_domains)
    });
    if public.is_empty() && !refusals.is_empty() {
        return Compiled { text: String::new(), refusals };
    }
    let mut c = C::new(&outline);
    let names = public.iter().map(|&id| &*program.routine(id).name).map(|n| (n, literal::plain(n)));
    let mut public_names = Namer::reserving(["outcome"]);
    let names = public_names.fresh_for_all(&Vec::from_iter(names));

    let (mut declarations, mut prototypes, mut parts) = (Vec::new(), String::new(), Vec::new());
    for (index, &id) in outline.routines.iter().enumerate() {
        let function = Function::lower(&outline, &mut c, id);
        parts.append(&mut c.data);
        prototypes += &format!("{};\n", c.body_signature(&function));
        parts.push(c.body(&function));
        if let Some(name) = names.get(index) {
            declarations.push(format!("/* {} */", literal::comment(outline.signature(id))));
            let at =
                (!function.entries.is_empty()).then(|| public_names.fresh(&format!("{name}_at")));
            for (name, takes_entry) in
                [(name, false)].into_iter().chain(at.iter().map(|at| (at, true)))
            {
                let (signature, definition) = c.public(&function, name, takes_entry);
                declarations.push(signature + ";");
                parts.push(definition);
            }
            declarations.push(String::new());
        }
    }
    let mut sections = vec![c.run_type()];
    let runtime = RUNTIME.needed_by(parts.iter().flat_map(|part| identifiers_in(part)));
    sections.extend(runtime.into_iter().map(str::to_owned).chain([prototypes]).chain(parts));
    let source = &program.file(FileId::ROOT).source.name;
    let text = include_str!("c/frame.c.in")
        .replace("@DEPTH@", &program.limits().call_depth.to_string())
        .split('@')
        .map(|piece| match piece {
            "SOURCE" => literal::comment(source.rsplit(['/', '\\']).next().unwrap_or(source)),
            "DECLARATIONS" => declarations.join("\n"),
            "DEFINITIONS" => Vec::from_iter(sections.iter().map(|s| s.trim_end())).join("\n\n"),
            fixed => fixed.to_owned(),
        })
        .collect();
    Compiled { text, refusals }
}

impl<'work, 'program> C<'work, 'program> {
    fn new(outline: &'work Outline<'program>) -> Self {
        let program = outline.program;
        let mut private = Namer::reserving(RUNTIME.names().chain(["rt_run"]));
        let body = |&id: &RoutineId| {
            (id, private.fresh(&format!("rt_{}", literal::plain(&program.routine(id).name))))
        };
        let bodies = outline.routines.iter().map(body).collect();
        let mut fields = Namer::default();
        let field = |&id: &GlobalId| {
            (id, fields.fresh(&format!("tl_{}", literal::plain(&program.global(id).name))))
        };
        let globals = outline.globals.iter().map(field).collect();
        Self { outline, private, bodies, globals, data: Vec::new(), lists: Default::default() }
    }

    fn run_type(&self) -> String {
        let program = self.outline.program;
        let field = |(&id, name): (_, &String)| {
            format!("    {};\n", literal::declared(name, &program.global(id).ty))
        };
        format!(
            "/* One call from outside, with its own global variables. */\ntypedef struct {{\n    \
             tl_outcome outcome;\n    long long depth;\n    uintptr_t stack;\n{}}} rt_run;",
            String::from_iter(self.globals.iter().map(field))
        )
    }
}
