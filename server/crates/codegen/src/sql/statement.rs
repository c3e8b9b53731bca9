//! Statements. A jump may only lead forward, since SQL has no loops.

use tl_program::{
    ErrorCode, LabelId, Type,
    ir::{
        Builtin, Domain, Expr, ExprKind, Node, NodeMut, Place, Projection, Stmt, StmtKind,
        VariableId,
    },
};
use tl_syntax::Span;

use super::{
    frame::{Frame, Result},
    graph::Term,
    symbolic::{Symbolic, element_type, part_types},
};

/// More terms than this would make a query that no database takes.
const MOST_TERMS: usize = 2_000_000;

impl Frame<'_> {
    /// The whole routine, from the checks of its arguments to those of its outputs.
    pub fn run(&mut self, entry: Option<LabelId>) -> Result<()> {
        let routine = self.routine;
        for (index, parameter) in routine.parameters().iter().enumerate() {
            let argument = self.state.locals[index].clone();
            self.check_domain(
                &argument,
                &parameter.ty,
                parameter.domain.as_deref(),
                parameter.span,
            )?;
        }
        self.statements(&routine.prologue)?;
        if let Some(label) = entry {
            self.jump(label, routine.span)?;
        }
        self.statements(&routine.body)?;
        if let Some(label) = self.arrivals.keys().min() {
            return self.refuse(routine.label(*label).span, "jumps into a cell or a loop");
        }
        let mut ends = std::mem::take(&mut self.returns);
        ends.push(self.state.clone());
        self.join(ends);
        self.state.path = Term::TRUE;
        for (id, domain) in routine.outputs_to_check() {
            let (value, output) = (self.state.locals[id.0 as usize].clone(), routine.local(id));
            self.check_domain(&value, &output.ty, Some(domain), output.span)?;
        }
        Ok(())
    }

    pub fn statements(&mut self, statements: &[Stmt]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    /// Statements whose labels are their own, and which may be run again for other rows.
    pub fn enclosed(&mut self, statements: &[Stmt]) -> Result<()> {
        self.statements(statements)?;
        for label in crate::outline::labels_in(statements) {
            self.passed.remove(&label);
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Stmt) -> Result<()> {
        let span = statement.span;
        self.check_size(span)?;
        match &statement.kind {
            StmtKind::Label(label) => self.arrive(*label),
            StmtKind::Grid(grid) => self.grid(grid)?,
            StmtKind::If { condition, then, otherwise } => {
                let holds = if self.is_reachable() { self.term(condition)? } else { Term::FALSE };
                let arms = [holds, self.graph.not(holds)];
                self.branch(&arms, |this, arm| this.statements([then, otherwise][arm]))?;
            }
            _ if !self.is_reachable() => {}
            StmtKind::Assign(place, value) => {
                let value = self.expr(value)?;
                self.assign(place, value, span)?;
            }
            StmtKind::Reset(local) => {
                let ty = &self.routine.local(*local).ty;
                self.state.locals[local.0 as usize] = self.graph.symbolic(&ty.zero(), ty);
            }
            StmtKind::Insert { set, position: None, value } if set.ty != Type::Text => {
                let (value, before) = (self.expr(value)?, self.load(set, span)?);
                let elements = before.elements().iter().cloned().chain([(Term::TRUE, value)]);
                self.assign(set, Symbolic::set(elements), span)?;
            }
            StmtKind::Insert { .. } | StmtKind::Delete { .. } => {
                return self.refuse(span, "inserts or deletes an element");
            }
            StmtKind::Evaluate(expr) => _ = self.expr(expr)?,
            StmtKind::While { condition, body } => self.element_loop(condition, body, span)?,
            StmtKind::Count { .. } => return self.refuse(span, "has a loop"),
            StmtKind::Goto(label) => self.jump(*label, span)?,
            StmtKind::Return => {
                let state = self.leave();
                self.returns.push(state);
            }
            StmtKind::Require(condition) => {
                let holds = self.term(condition)?;
                self.fail_unless(holds, ErrorCode::OutOfDomain);
            }
            StmtKind::Expect(_) => {}
            StmtKind::Unfinished => self.fail_if(Term::TRUE, ErrorCode::UnfinishedCell),
            StmtKind::Broken => self.fail_if(Term::TRUE, ErrorCode::BrokenCode),
            StmtKind::Read(_) => return self.refuse(span, "uses `read`"),
            StmtKind::Write(_) => return self.refuse(span, "uses `write`"),
            StmtKind::Stop => return self.refuse(span, "uses `stop`"),
        }
        Ok(())
    }

    pub fn check_size(&self, span: Span) -> Result<()> {
        if self.graph.len() > MOST_TERMS {
            return self.refuse(span, format!("would need more than {MOST_TERMS} terms"));
        }
        Ok(())
    }

    fn jump(&mut self, label: LabelId, span: Span) -> Result<()> {
        if self.passed.contains(&label) {
            let label = self.routine.label(label);
            let way =
                if label.is_hidden { String::new() } else { format!(", back to `{}`", label.name) };
            return self.refuse(span, format!("has a loop{way}"));
        }
        let state = self.leave();
        self.arrivals.entry(label).or_default().push(state);
        Ok(())
    }

    /// `(x in S) …` over a set that the program has put together, as DMN's `COLLECT` with a sum is.
    /// Its rounds can be written out. It was lowered to a `While` with two cursors.
    fn element_loop(&mut self, condition: &Expr, body: &[Stmt], span: Span) -> Result<()> {
        let [at, next, Stmt { kind: StmtKind::Assign(variable, element), .. }, rest @ ..] = body
        else {
            return self.refuse(span, "has a loop");
        };
        let (StmtKind::Assign(at, _), StmtKind::Assign(next, _), ExprKind::Element(set, _)) =
            (&at.kind, &next.kind, &element.kind)
        else {
            return self.refuse(span, "has a loop");
        };
        // Within the loop, the variable stands for its place in the set.
        let mut rest = rest.to_vec();
        for statement in &mut rest {
            NodeMut::Stmt(statement).walk(&mut |node| match node {
                NodeMut::Expr(read) if read == element && variable.path.is_empty() => {
                    read.kind = ExprKind::Variable(variable.variable);
                }
                _ => {}
            });
        }
        let is_cursor = |id: VariableId| id == at.variable || id == next.variable;
        let is_hidden =
            |id| matches!(id, VariableId::Local(id) if self.routine.local(id).is_hidden);
        let counts = |node| {
            matches!(node, Node::Expr(Expr { kind: ExprKind::Builtin(Builtin::Card, _), .. }))
        };
        let disturbs = |node| match node {
            Node::Expr(Expr { kind: ExprKind::Variable(id), .. }) => is_cursor(*id),
            Node::Place(place) => is_cursor(place.variable) || reads(set, place.variable),
            _ => false,
        };
        let is_plain = is_hidden(at.variable)
            && is_hidden(next.variable)
            && matches!(set.ty, Type::Set(_))
            && Node::Expr(condition).any(counts)
            && !rest.iter().any(|statement| Node::Stmt(statement).any(disturbs));
        if !is_plain {
            return self.refuse(span, "has a loop");
        }
        for (is_there, element) in self.expr(set)?.elements() {
            self.guarded(*is_there, |this| {
                this.assign(variable, element.clone(), span)?;
                this.enclosed(&rest)
            })?;
        }
        Ok(())
    }

    pub fn variable(&self, id: VariableId, span: Span) -> Result<Symbolic> {
        match id {
            VariableId::Local(local) => Ok(self.state.locals[local.0 as usize].clone()),
            VariableId::Global(global) => match self.calls.globals.get(&global) {
                Some(value) => Ok(value.clone()),
                None => self.refuse(span, "reads a global variable before it has its value"),
            },
        }
    }

    pub fn load(&mut self, place: &Place, span: Span) -> Result<Symbolic> {
        let whole = match place.variable {
            VariableId::Local(local) => self.routine.local(local),
            VariableId::Global(global) => self.program.global(global),
        };
        self.expr(&place.read(whole.ty.clone(), span))
    }

    pub fn assign(&mut self, place: &Place, value: Symbolic, span: Span) -> Result<()> {
        let variable = match place.variable {
            VariableId::Local(local) => self.routine.local(local),
            VariableId::Global(global) => self.program.global(global),
        };
        let Some(whole) = replaced(&self.variable(place.variable, span)?, &place.path, value)
        else {
            return self.refuse(span, "assigns an element of a set");
        };
        self.check_domain(&whole, &variable.ty, variable.domain.as_deref(), span)?;
        self.graph.names.entry(whole.term()).or_insert_with(|| (*variable.name).into());
        match place.variable {
            VariableId::Local(local) => self.state.locals[local.0 as usize] = whole,
            VariableId::Global(global)
                if self.calls.is_initializing(self.id) && self.state.path == Term::TRUE =>
            {
                self.calls.globals.insert(global, whole);
            }
            VariableId::Global(_) => {
                return self
                    .refuse(span, format!("assigns the global variable `{}`", variable.name));
            }
        }
        Ok(())
    }

    fn check_domain(
        &mut self,
        value: &Symbolic,
        ty: &Type,
        domain: Option<&Domain>,
        span: Span,
    ) -> Result<()> {
        if let Some(domain) = domain {
            let holds = self.is_in_domain(value, ty, domain, span)?;
            self.fail_unless(holds, ErrorCode::OutOfDomain);
        }
        Ok(())
    }

    fn is_in_domain(
        &mut self,
        value: &Symbolic,
        ty: &Type,
        domain: &Domain,
        span: Span,
    ) -> Result<Term> {
        let mut all = Vec::new();
        match domain {
            Domain::Test(test) => return self.test(value, ty, test, span),
            Domain::Elements(_) if *ty.required() == Type::Text => {
                return self.refuse(span, "has a domain for the chars of a text");
            }
            Domain::Elements(domain) => {
                for (is_there, element) in value.elements() {
                    let holds = self.is_in_domain(element, element_type(ty), domain, span)?;
                    let is_missing = self.graph.not(*is_there);
                    all.push(self.graph.or(&[is_missing, holds]));
                }
            }
            Domain::Components(domains) => {
                for ((part, ty), domain) in value.parts().iter().zip(part_types(ty)).zip(domains) {
                    let Some(domain) = domain else { continue };
                    all.push(self.is_in_domain(part, ty, domain, span)?);
                }
            }
        }
        let either = [self.graph.is_absent(value), self.graph.and(&all)];
        Ok(self.graph.or(&either))
    }
}

fn reads(expr: &Expr, id: VariableId) -> bool {
    Node::Expr(expr).any(|node| matches!(node, Node::Expr(it) if it.kind == ExprKind::Variable(id)))
}

/// `whole` with another value at `path`, unless that leads through a set.
fn replaced(whole: &Symbolic, path: &[Projection], value: Symbolic) -> Option<Symbolic> {
    match path {
        [] => Some(value),
        [Projection::Component(index), rest @ ..] => {
            let mut parts = whole.parts().to_vec();
            *parts.get_mut(*index)? = replaced(whole.parts().get(*index)?, rest, value)?;
            Some(Symbolic::tuple(parts).with_null(whole.term()))
        }
        [Projection::Element(_), ..] => None,
    }
}
