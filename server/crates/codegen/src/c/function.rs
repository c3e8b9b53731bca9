//! Each routine is a private function, and a public one that starts a run.

use rustc_hash::FxHashSet;
use tl_program::Type;

use super::{C, dialect::word_count, literal};
use crate::{
    code::Lines,
    dialect::Dialect,
    lower::Function,
    names::identifiers_in,
    steps::{self, Step},
};
use tl_syntax::Namer;

/// A variable that a function writes through a pointer when it returns.
struct Pointer<'function> {
    name: String,
    variable: &'function str,
    ty: &'function Type,
}

impl Pointer<'_> {
    fn declared(&self) -> String {
        literal::declared(&format!("*{}", self.name), self.ty)
    }
}

fn pointers<'function>(
    variables: Vec<(&'function str, &'function Type)>,
    names: &mut Namer,
) -> Vec<Pointer<'function>> {
    let pointer =
        |(variable, ty)| Pointer { name: names.fresh(&format!("{variable}_out")), variable, ty };
    variables.into_iter().map(pointer).collect()
}

fn initialized((name, ty): (&str, &Type)) -> String {
    format!("{} = {};", literal::declared(name, ty), literal::value(&ty.zero()))
}

impl C<'_, '_> {
    /// One output is the function's value. Several go through pointers, as does what is copied back.
    fn body_pointers<'function>(
        &self,
        function: &'function Function<'_>,
    ) -> Vec<Pointer<'function>> {
        let mut variables = function.outputs();
        if variables.len() == 1 {
            variables.clear();
        }
        variables.extend(function.variables(self.outline.copied_back(function.id)));
        pointers(variables, &mut function.names.clone())
    }

    pub(super) fn body_signature(&self, function: &Function<'_>) -> String {
        let mut parameters = vec!["rt_run *run".to_owned()];
        parameters.extend((!function.entries.is_empty()).then(|| "const char *entry".into()));
        parameters
            .extend(function.parameters().iter().map(|(name, ty)| literal::declared(name, ty)));
        parameters.extend(self.body_pointers(function).iter().map(Pointer::declared));
        let name = literal::declared(&self.bodies[&function.id], &function.routine.result_type());
        format!("static {name}({})", parameters.join(", "))
    }

    pub(super) fn body(&self, function: &Function<'_>) -> String {
        let mut label_names = Namer::default();
        let label = |name: &String| {
            label_names.fresh(&format!("at_{}", literal::plain(&format!("x{name}")).split_off(1)))
        };
        let labels = function.labels.iter().map(label).collect();
        let mut printer = Printer { function, labels, lines: Lines::default() };
        printer.lines.add(self.body_signature(function) + " {");
        printer.lines.depth += 1;
        printer.declarations();
        if self.outline.recursive.contains(&function.id) {
            printer.lines.add("rt_enter(run);");
        }
        printer.check();
        let steps = function.steps.strip_suffix(&[Step::Return]).unwrap_or(&function.steps);
        steps.iter().for_each(|step| printer.step(step));

        let mut lines = printer.lines;
        lines.text.push_str("done:\n");
        for Pointer { name, variable, .. } in self.body_pointers(function) {
            lines.add(format!("if ({name}) *{name} = {variable};"));
        }
        if self.outline.recursive.contains(&function.id) {
            lines.add("run->depth--;");
        }
        match *function.outputs() {
            [(output, _)] => lines.add(format!("return {output};")),
            _ => lines.add("return;"),
        }
        lines.text + "}"
    }

    /// The signature and the definition.
    pub(super) fn public(
        &self,
        function: &Function<'_>,
        name: &str,
        takes_entry: bool,
    ) -> (String, String) {
        let inputs = function.parameters();
        let mut names = Namer::reserving(inputs.iter().map(|(name, _)| *name));
        let outputs = function.outputs().into_iter().map(|(variable, ty)| Pointer {
            name: names.fresh(variable),
            variable,
            ty,
        });
        let outputs = Vec::from_iter(outputs);
        let values = Vec::from_iter(
            outputs.iter().map(|output| names.fresh(&format!("{}_value", output.name))),
        );
        let mut parameters = Vec::from_iter(takes_entry.then(|| "const char *entry".to_owned()));
        parameters.extend(inputs.iter().map(|(name, ty)| literal::declared(name, ty)));
        parameters.extend(outputs.iter().map(Pointer::declared));
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let signature = format!("tl_outcome tl_{name}({parameters})");

        let mut lines = Lines::default();
        lines.add(format!("{signature} {{"));
        lines.depth += 1;
        lines.add("rt_run run[1];");
        outputs
            .iter()
            .zip(&values)
            .for_each(|(output, value)| lines.add(initialized((value, output.ty))));
        self.fresh_state(&mut lines);
        if takes_entry {
            let labels = function.entries.iter().map(|&label| is_entry(function, label));
            lines.add(format!("if (entry && !({})) {{", Vec::from_iter(labels).join(" || ")));
            lines.add("    rt_fail(run, \"bad-input\", \"there is no such entry\");");
            lines.add("}");
        }
        let mut arguments = vec!["run".to_owned()];
        arguments.extend(
            (!function.entries.is_empty())
                .then(|| if takes_entry { "entry" } else { "NULL" }.into()),
        );
        arguments.extend(inputs.iter().map(|(name, _)| (*name).into()));
        arguments
            .extend(values.iter().filter(|_| values.len() > 1).map(|value| format!("&{value}")));
        arguments.extend(self.outline.copied_back(function.id).iter().map(|_| "NULL".into()));
        let result = if let [value] = &*values { format!("{value} = ") } else { String::new() };
        lines.add(format!("{result}{}({});", self.bodies[&function.id], arguments.join(", ")));
        for (Pointer { name, .. }, value) in outputs.iter().zip(&values) {
            lines.add(format!("if ({name} && !rt_halted(run)) *{name} = {value};"));
        }
        lines.add("return run->outcome;");
        (signature, lines.text + "}")
    }

    fn fresh_state(&self, lines: &mut Lines) {
        lines.add("memset(run, 0, sizeof run);");
        let texts = self
            .outline
            .globals
            .iter()
            .filter(|&&id| self.outline.program.global(id).ty == Type::Text);
        texts.for_each(|&id| lines.add(format!("{} = \"\";", self.global(id))));
        self.outline
            .initializers
            .iter()
            .for_each(|&id| lines.add(self.call(id, &[], None).text + ";"));
    }
}

fn is_entry(function: &Function<'_>, label: usize) -> String {
    format!("rt_is(entry, {})", literal::text(&function.labels[label]))
}

struct Printer<'function, 'program> {
    function: &'function Function<'program>,
    labels: Vec<String>,
    lines: Lines,
}

impl Printer<'_, '_> {
    fn declarations(&mut self) {
        let function = self.function;
        let temporaries = function.temporaries.iter().map(|(name, ty)| (&**name, ty));
        let variables = Vec::from_iter(function.other_locals().into_iter().chain(temporaries));
        variables.iter().for_each(|&variable| self.lines.add(initialized(variable)));
        for mask in &function.masks {
            self.lines.add(match word_count(mask) {
                1 => format!("uint64_t {} = 0;", mask.name),
                words => format!("uint64_t {}[{words}] = {{0}};", mask.name),
            });
        }
        // Compilers warn of what is never read.
        let read = read_by(function);
        let names = function.parameters().into_iter().chain(variables).map(|(name, _)| name);
        let entry = (!function.entries.is_empty()).then_some("entry");
        for name in names.chain(function.masks.iter().map(|mask| &*mask.name)).chain(entry) {
            if !read.contains(name) {
                self.lines.add(format!("(void){name};"));
            }
        }
    }

    fn check(&mut self) {
        self.lines.add("if (rt_halted(run)) goto done;");
    }

    fn block(&mut self, head: String, body: &[Step], is_loop: bool) {
        self.lines.add(head + " {");
        self.lines.depth += 1;
        if is_loop {
            self.check();
        }
        body.iter().for_each(|step| self.step(step));
        self.lines.depth -= 1;
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Comment(text) => self.lines.add(format!("/* {} */", literal::comment(text))),
            Step::Do(statement) => self.lines.add(format!("{statement};")),
            Step::Assign(variable, value) => self.lines.add(format!("{variable} = {value};")),
            Step::If(condition, then, otherwise) => {
                self.conditional("if", condition, then, otherwise)
            }
            Step::While(condition, body) => self.block(format!("while ({condition})"), body, true),
            Step::Count { counter, first, last, body } => {
                self.block(
                    format!("for ({counter} = {first}; {counter} <= {last}; {counter}++)"),
                    body,
                    true,
                );
                self.lines.add(format!("    if ({counter} == INT64_MAX) break;"));
            }
            Step::Label(label) => {
                self.lines.text.push_str(&format!("{}:\n", self.labels[*label]));
                self.check();
            }
            Step::Goto(label) => self.lines.add(format!("goto {};", self.labels[*label])),
            Step::Enter(labels) => {
                for &label in labels {
                    self.lines.add(format!(
                        "if ({}) goto {};",
                        is_entry(self.function, label),
                        self.labels[label]
                    ));
                }
            }
            Step::Return => self.lines.add("goto done;"),
        }
        if step.bodies().next().is_some() {
            self.lines.add("}");
        }
    }

    fn conditional(&mut self, keyword: &str, condition: &str, then: &[Step], otherwise: &[Step]) {
        self.block(format!("{keyword} ({condition})"), then, false);
        match otherwise {
            [] => {}
            [Step::If(condition, then, otherwise)] => {
                self.conditional("} else if", condition, then, otherwise)
            }
            _ => self.block("} else".into(), otherwise, false),
        }
    }
}

/// The identifiers whose values the function needs.
fn read_by<'function>(function: &'function Function<'_>) -> FxHashSet<&'function str> {
    let mut read = FxHashSet::from_iter(function.outputs().into_iter().map(|(name, _)| name));
    steps::walk(&function.steps, &mut |step| {
        let texts = match step {
            Step::Do(text) if text.contains(" &= ") => &[][..],
            Step::Do(text) | Step::Assign(_, text) | Step::If(text, ..) | Step::While(text, _) => {
                &[&**text]
            }
            Step::Count { counter, first, last, .. } => &[&**counter, first, last],
            Step::Enter(_) => &["entry"],
            _ => &[],
        };
        read.extend(texts.iter().flat_map(|text| identifiers_in(text)));
    });
    read
}
