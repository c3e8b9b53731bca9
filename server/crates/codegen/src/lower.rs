//! A routine as steps, in the engine's order of evaluation.

mod cell;
mod expr;
mod grid;
mod iteration;
mod place;

use tl_program::{
    LabelId, LocalId, RoutineId, Type, Value,
    ir::{Expr, ExprKind, Place, Routine, Stmt, StmtKind, VariableId},
};

use super::{
    code::{Code, EvaluationKind},
    dialect::{Dialect, Running},
    outline::{self, Outline},
    steps::{self, Label, Step},
};
use tl_syntax::Namer;

/// A routine, ready to print.
pub(super) struct Function<'program> {
    pub id: RoutineId,
    pub routine: &'program Routine,
    /// The name of each of the routine's locals.
    pub locals: Vec<String>,
    pub temporaries: Vec<(String, Type)>,
    pub masks: Vec<Running>,
    /// Each is unique. One at which a call may enter is as in the source.
    pub labels: Vec<String>,
    pub entries: Vec<Label>,
    pub steps: Vec<Step>,
    pub names: Namer,
    label_names: Namer,
}

struct Lowering<'work, 'program, D> {
    outline: &'work Outline<'program>,
    dialect: &'work mut D,
    function: Function<'program>,
    /// What each of the routine's labels stands for at this point.
    labels: Vec<Label>,
    /// The element of each iteration around this point, outermost first.
    currents: Vec<Code>,
}

impl<'program> Function<'program> {
    pub fn lower<D: Dialect>(outline: &Outline<'program>, dialect: &mut D, id: RoutineId) -> Self {
        let routine = outline.program.routine(id);
        let (mut names, mut label_names) = (Namer::default(), Namer::default());
        let locals = routine.locals.iter().map(|local| (&*local.name, D::local(&local.name)));
        let entries =
            Vec::from_iter(outline::entries(routine).iter().map(|label| label.0 as usize));
        let labels = routine.labels.iter().enumerate().map(|(index, label)| {
            (if entries.contains(&index) { &*label.name } else { "" }, label.name.to_string())
        });
        let function = Self {
            id,
            routine,
            locals: names.fresh_for_all(&Vec::from_iter(locals)),
            temporaries: Vec::new(),
            masks: Vec::new(),
            labels: label_names.fresh_for_all(&Vec::from_iter(labels)),
            entries,
            steps: Vec::new(),
            names,
            label_names,
        };
        let mut lowering = Lowering {
            outline,
            dialect,
            function,
            currents: Vec::new(),
            labels: (0..routine.labels.len()).collect(),
        };
        for parameter in 0..routine.parameter_count {
            lowering.check_domain(VariableId::Local(LocalId(parameter as u32)));
        }
        lowering.statements(&routine.prologue);
        lowering.push(Step::Enter(lowering.function.entries.clone()));
        lowering.statements(&routine.body);
        lowering.leave();
        steps::tidy(&mut lowering.function.steps);
        lowering.function
    }

    pub fn new_label(&mut self, name: &str) -> Label {
        self.labels.push(self.label_names.fresh(name));
        self.labels.len() - 1
    }

    /// The name and the type of each of these locals.
    pub fn variables(&self, locals: impl IntoIterator<Item = usize>) -> Vec<(&str, &Type)> {
        locals
            .into_iter()
            .map(|index| (&*self.locals[index], &self.routine.locals[index].ty))
            .collect()
    }

    pub fn parameters(&self) -> Vec<(&str, &Type)> {
        self.variables(0..self.routine.parameter_count)
    }

    pub fn outputs(&self) -> Vec<(&str, &Type)> {
        self.variables(self.routine.outputs.iter().map(|output| output.0 as usize))
    }

    /// The locals that are no parameters.
    pub fn other_locals(&self) -> Vec<(&str, &Type)> {
        self.variables(self.routine.parameter_count..self.locals.len())
    }
}

impl<D: Dialect> Lowering<'_, '_, D> {
    fn push(&mut self, step: Step) {
        self.function.steps.push(step);
    }

    fn extend(&mut self, steps: Vec<Step>) {
        self.function.steps.extend(steps);
    }

    /// The steps that `lower` makes, set aside, and its result.
    fn apart<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (Vec<Step>, T) {
        let outer = std::mem::take(&mut self.function.steps);
        let result = lower(self);
        (std::mem::replace(&mut self.function.steps, outer), result)
    }

    fn block(&mut self, body: &[Stmt]) -> Vec<Step> {
        self.apart(|this| this.statements(body)).0
    }

    fn temporary(&mut self, name: &str, ty: &Type) -> String {
        let name = self.function.names.fresh(name);
        self.function.temporaries.push((name.clone(), ty.clone()));
        name
    }

    /// Evaluates `code` now, and gives what stands for its value from now on.
    fn hold(&mut self, code: Code, name: &str, ty: &Type) -> Code {
        if code.evaluation == EvaluationKind::Fixed {
            return code;
        }
        let name = self.temporary(name, ty);
        self.push(Step::Assign(name.clone(), code.text));
        Code { is_shared: code.is_shared, ..Code::fixed(name) }
    }

    fn text(text: &str) -> Code {
        D::constant(&Value::Text(text.into()))
    }

    fn failure(code: &str, message: &str) -> Step {
        Step::Do(D::helper("fail", &[Self::text(code), Self::text(message)]).text)
    }

    fn statements(&mut self, body: &[Stmt]) {
        body.iter().for_each(|stmt| self.statement(stmt));
    }

    /// Statements that no jump enters. They get new labels, since they may stand in several cells.
    fn closed(&mut self, body: &[Stmt]) {
        for LabelId(id) in outline::labels_in(body) {
            self.labels[id as usize] =
                self.function.new_label(&self.function.routine.labels[id as usize].name);
        }
        self.statements(body);
    }

    fn label(&self, label: LabelId) -> Label {
        self.labels[label.0 as usize]
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign(place, value) => self.assign(place, value),
            StmtKind::Reset(local) => {
                let zero = D::constant(&self.function.routine.local(*local).ty.zero());
                self.push(Step::Assign(self.variable(VariableId::Local(*local)).text, zero.text));
            }
            StmtKind::Insert { set, position, value } => self.insert(set, position.as_ref(), value),
            StmtKind::Delete { set, position } => self.delete(set, position),
            StmtKind::Evaluate(expr) => self.evaluate(expr),
            StmtKind::If { condition, then, otherwise } => {
                let condition = self.condition(condition, !then.is_empty());
                let (then, otherwise) =
                    if then.is_empty() { (otherwise, then) } else { (then, otherwise) };
                let step = Step::If(condition.text, self.block(then), self.block(otherwise));
                self.push(step);
            }
            StmtKind::Count { variable, from, to, body } => {
                self.count(variable, from, to.as_ref(), body)
            }
            StmtKind::While { condition, body } => self.repeat(condition, body),
            StmtKind::Label(label) => self.push(Step::Label(self.label(*label))),
            StmtKind::Goto(label) => self.push(Step::Goto(self.label(*label))),
            StmtKind::Grid(grid) => self.grid(grid),
            StmtKind::Read(places) => places.iter().for_each(|place| self.read(place)),
            StmtKind::Write(values) => {
                let codes = self.operands(&Vec::from_iter(values));
                let mut typed = Vec::new();
                for (code, Expr { ty, .. }) in codes.into_iter().zip(values) {
                    let is_late = !D::KEEPS_ORDER && code.evaluation == EvaluationKind::Fallible;
                    typed.push((if is_late { self.hold(code, "value", ty) } else { code }, ty));
                }
                self.extend(D::write(&typed));
            }
            StmtKind::Return => self.leave(),
            StmtKind::Stop => self.push(Step::Do(D::helper("stop", &[]).text)),
            StmtKind::Require(condition) => {
                let item = &self.outline.program.unit(self.function.id.item).syntax;
                let message = format!(
                    "`{}` requires `{}`",
                    self.function.routine.name,
                    item.slice(condition.span)
                );
                let is_broken = self.condition(condition, false);
                self.push(Step::If(
                    is_broken.text,
                    vec![Self::failure("out-of-domain", &message)],
                    Vec::new(),
                ));
            }
            StmtKind::Expect(_) => {}
            StmtKind::Unfinished => self
                .push(Self::failure("unfinished-cell", "the run reached a cell that is still `?`")),
            StmtKind::Broken => self.push(Self::failure("broken-code", "this code has an error")),
        }
    }

    fn leave(&mut self) {
        for (output, _) in self.function.routine.outputs_to_check() {
            self.check_domain(VariableId::Local(output));
        }
        self.push(Step::Return);
    }

    fn evaluate(&mut self, expr: &Expr) {
        let code = match &expr.kind {
            ExprKind::Call(call) => self.call(call, None),
            _ => self.expr(expr),
        };
        if code.evaluation == EvaluationKind::Fallible {
            self.hold(code, "unused", &expr.ty);
        }
    }

    fn count(&mut self, variable: &Place, from: &Expr, to: Option<&Expr>, body: &[Stmt]) {
        let mut bounds = self.operands(&Vec::from_iter([from].into_iter().chain(to)));
        bounds.resize(2, D::constant(&Value::Int(i64::MAX)));
        let mut first = bounds.remove(0);
        if first.evaluation == EvaluationKind::Fallible {
            first = self.hold(first, "first", &Type::Int);
        }
        let last = self.hold(bounds.remove(0), "last", &Type::Int);
        let counter = self.temporary("count", &Type::Int);
        let (body, ()) = self.apart(|this| {
            let path = this.path(variable, &[]).0;
            this.store(variable, &path, Code::fixed(&counter));
            this.closed(body);
        });
        self.push(Step::Count { counter, first: first.text, last: last.operand(), body });
        if to.is_none() {
            self.push(Self::failure("overflow", "the loop has counted through every `int`"));
        }
    }

    fn repeat(&mut self, condition: &Expr, body: &[Stmt]) {
        let (mut steps, holds) = self.apart(|this| this.condition(condition, true));
        if steps.is_empty() {
            let (body, ()) = self.apart(|this| this.closed(body));
            return self.push(Step::While(holds.text, body));
        }
        let done = self.function.new_label("done");
        steps.push(Step::If(D::not(&holds).text, vec![Step::Goto(done)], Vec::new()));
        steps.extend(self.apart(|this| this.closed(body)).0);
        self.push(Step::While(D::constant(&Value::Bool(true)).text, steps));
        self.push(Step::Label(done));
    }
}
