//! Python has no `goto`, so a function with labels is a loop over the stretches between them.
//! Whatever hides a label from that loop, or a jump from it, is first unrolled into jumps.

use crate::{
    code::Lines,
    lower::Function,
    names::comment,
    steps::{self, Label, Step},
};

use super::literal;

/// Python bears 20 loops inside each other, and 100 levels of indentation.
const DEEPEST_LOOP: usize = 16;
const DEEPEST_BLOCK: usize = 80;

/// Prints the function's steps. `result` is the statement that returns.
pub(super) fn print(function: &mut Function<'_>, result: &str, lines: &mut Lines) {
    let mut nested = std::mem::take(&mut function.steps);
    break_loops(&mut nested);
    let mut flat = Vec::new();
    nested.into_iter().for_each(|step| flatten(step, function, &mut flat));
    steps::tidy(&mut flat);

    let jumps = |step: &Step| {
        step.any(&mut |s| matches!(s, Step::Label(_) | Step::Goto(_) | Step::Enter(_)))
    };
    let mut rest = flat.split_off(flat.iter().position(jumps).unwrap_or(flat.len()));
    let entries =
        if let Some(Step::Enter(labels)) = rest.first() { labels.clone() } else { Vec::new() };
    rest.drain(..usize::from(!entries.is_empty()));
    if !rest.is_empty() && !matches!(rest[0], Step::Label(_)) {
        rest.insert(0, Step::Label(function.new_label("start")));
    }
    let at = function.names.fresh("at");
    let mut printer = Printer { labels: &function.labels, at, result, lines };
    flat.iter().for_each(|step| printer.step(step));
    printer.stretches(&rest, &entries, function.entries.len());
}

/// Turns the jumps to just behind a loop into `break`, where that spares unrolling it.
fn break_loops(steps: &mut [Step]) {
    fn replace(body: &mut [Step], exits: &[Label]) {
        for step in body {
            match step {
                Step::Goto(label) if exits.contains(label) => *step = Step::Do("break".into()),
                Step::If(..) => step.bodies_mut().for_each(|body| replace(body, exits)),
                _ => {}
            }
        }
    }
    for index in 0..steps.len() {
        steps[index].bodies_mut().for_each(|body| break_loops(body));
        if is_loop(&steps[index]) {
            let (exits, mut changed) =
                (steps::leading_labels(&steps[index + 1..]), steps[index].clone());
            changed.bodies_mut().for_each(|body| replace(body, &exits));
            if !must_unroll(&changed) {
                steps[index] = changed;
            }
        }
    }
}

fn is_loop(step: &Step) -> bool {
    matches!(step, Step::While(..) | Step::Count { .. })
}

fn is_too_deep(step: &Step, loops: usize, blocks: usize) -> bool {
    let loops = loops + usize::from(is_loop(step));
    let mut inner = step.bodies().flatten();
    loops > DEEPEST_LOOP
        || blocks > DEEPEST_BLOCK
        || inner.any(|s| is_too_deep(s, loops, blocks + 1))
}

fn must_unroll(step: &Step) -> bool {
    let is_jump = &mut |step: &Step| matches!(step, Step::Goto(_));
    let mut hides =
        |step: &Step| matches!(step, Step::Label(_)) || is_loop(step) && step.any(is_jump);
    is_too_deep(step, 0, 0) || step.any(&mut hides)
}

fn flatten(step: Step, function: &mut Function<'_>, flat: &mut Vec<Step>) {
    if step.bodies().next().is_none() || !must_unroll(&step) {
        return flat.push(step);
    }
    let (first, done) = (function.new_label("step"), function.new_label("step"));
    let unless = |condition: &str, label| {
        Step::If(format!("not ({condition})"), vec![Step::Goto(label)], Vec::new())
    };
    let parts = match step {
        Step::If(condition, then, otherwise) => vec![
            vec![unless(&condition, first)],
            then,
            vec![Step::Goto(done), Step::Label(first)],
            otherwise,
        ],
        Step::While(condition, body) => {
            vec![vec![Step::Label(first), unless(&condition, done)], body, vec![Step::Goto(first)]]
        }
        Step::Count { counter, first: from, last, body } => vec![
            vec![Step::Assign(counter.clone(), from), Step::Label(first)],
            vec![unless(&format!("{counter} <= {last}"), done)],
            body,
            vec![Step::Do(format!("{counter} += 1")), Step::Goto(first)],
        ],
        step => vec![vec![step]],
    };
    parts.into_iter().flatten().for_each(|step| flatten(step, function, flat));
    flat.push(Step::Label(done));
}

struct Printer<'function> {
    labels: &'function [String],
    /// The variable that holds the label of the next stretch.
    at: String,
    result: &'function str,
    lines: &'function mut Lines,
}

impl Printer<'_> {
    /// `steps` start with a label. The caller may have named one of `entries` instead.
    fn stretches(&mut self, steps: &[Step], entries: &[Label], all_entries: usize) {
        let mut stretches = steps.chunk_by(|_, next| !matches!(next, Step::Label(_))).peekable();
        let label = |stretch: &[Step]| steps::leading_labels(stretch).first().copied();
        let Some(first) = label(steps) else { return };
        let start = self.name(first);
        let choice = match entries.len() {
            0 => start,
            count if count == all_entries => format!("entry or {start}"),
            _ => format!("entry if entry in {} else {start}", self.names(entries)),
        };
        self.lines.add(format!("{} = {choice}", self.at));
        self.lines.add("while True:");
        self.lines.depth += 1;
        while let Some(stretch) = stretches.next() {
            let name = label(stretch).map(|label| self.name(label)).unwrap_or_default();
            self.lines.add(format!("if {} == {name}:", self.at));
            self.lines.depth += 1;
            let next = stretches
                .peek()
                .and_then(|next| label(next))
                .filter(|_| steps::falls_through(stretch));
            let (body, next) = match stretch {
                [body @ .., Step::Goto(target)] => (body, Some(*target)),
                body => (body, next),
            };
            body.iter().for_each(|step| self.step(step));
            next.into_iter().for_each(|next| self.go(next));
            self.lines.depth -= 1;
        }
        self.lines.depth -= 1;
    }

    fn names(&self, labels: &[Label]) -> String {
        literal::tuple(labels.iter().map(|&label| self.name(label)))
    }

    fn name(&self, label: Label) -> String {
        literal::text(&self.labels[label])
    }

    fn go(&mut self, label: Label) {
        self.lines.add(format!("{} = {}", self.at, self.name(label)));
    }

    fn block(&mut self, head: String, body: &[Step]) {
        self.lines.add(head + ":");
        self.lines.depth += 1;
        body.iter().for_each(|step| self.step(step));
        if body.iter().all(|step| matches!(step, Step::Comment(_))) {
            self.lines.add("pass");
        }
        self.lines.depth -= 1;
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Comment(text) => self.lines.add(format!("# {}", comment(text))),
            Step::Do(statement) => self.lines.add(statement),
            Step::Assign(variable, value) => self.lines.add(format!("{variable} = {value}")),
            Step::If(condition, then, otherwise) => {
                self.conditional("if", condition, then, otherwise)
            }
            Step::While(condition, body) => self.block(format!("while {condition}"), body),
            Step::Count { counter, first, last, body } => {
                let (variable, body) = match &**body {
                    [Step::Assign(variable, value), rest @ ..] if value == counter => {
                        (variable, rest)
                    }
                    _ => (counter, &**body),
                };
                self.block(format!("for {variable} in range({first}, {last} + 1)"), body);
            }
            Step::Goto(label) => {
                self.go(*label);
                self.lines.add("continue");
            }
            Step::Enter(labels) => {
                let jump =
                    [Step::Assign(self.at.clone(), "entry".into()), Step::Do("continue".into())];
                self.block(format!("if entry in {}", self.names(labels)), &jump);
            }
            Step::Return => self.lines.add(self.result),
            Step::Label(_) => {}
        }
    }

    fn conditional(&mut self, keyword: &str, condition: &str, then: &[Step], otherwise: &[Step]) {
        self.block(format!("{keyword} {condition}"), then);
        match otherwise {
            [] => {}
            [Step::If(condition, then, otherwise)] => {
                self.conditional("elif", condition, then, otherwise)
            }
            _ => self.block("else".into(), otherwise),
        }
    }
}
