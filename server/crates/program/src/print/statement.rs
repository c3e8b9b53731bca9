//! Statements. Each is one string, of one line or several.

use super::Printer;
use crate::ir::{Expr, ExprKind, Stmt, StmtKind};

/// How long a compound statement may be and still stand on one line.
const SHORT: usize = 60;

pub(super) fn indented(statements: &[String]) -> String {
    statements
        .iter()
        .flat_map(|statement| statement.lines())
        .map(|line| format!("  {line}\n"))
        .collect()
}

impl Printer<'_> {
    pub(crate) fn statements(&mut self, statements: &[Stmt]) -> Vec<String> {
        let mut all = Vec::new();
        for statement in statements {
            self.statement(statement, &mut all);
        }
        all
    }

    /// The statements as one.
    pub(super) fn compound(&mut self, statements: &[Stmt]) -> String {
        let statements = self.statements(statements);
        self.bracketed(&statements)
    }

    fn bracketed(&self, statements: &[String]) -> String {
        let line = statements.join("; ");
        match statements {
            // These would take in what follows them.
            [only]
                if !only.starts_with("var ") && !only.starts_with('|') && !only.ends_with(':') =>
            {
                line
            }
            _ if self.in_cell || line.len() <= SHORT && !line.contains('\n') => format!("[{line}]"),
            _ => format!("[\n{}]", indented(statements)),
        }
    }

    fn statement(&mut self, statement: &Stmt, all: &mut Vec<String>) {
        let text = match &statement.kind {
            StmtKind::Assign(place, value) => {
                format!("{} = {}", self.place(place), self.converted(value))
            }
            StmtKind::Reset(local) => format!("var {}", self.declared(local.0 as usize)),
            StmtKind::Insert { set, position, value } => {
                let position =
                    position.as_ref().map_or("inf".to_owned(), |position| self.converted(position));
                format!("before {}[{position}] = {}", self.place(set), self.converted(value))
            }
            StmtKind::Delete { set, position } => {
                format!("{}[{}] = epsilon", self.place(set), self.converted(position))
            }
            StmtKind::Evaluate(value) => return self.evaluate(value, all),
            StmtKind::If { condition, then, otherwise } => {
                let (condition, then) = (self.converted(condition), self.compound(then));
                match self.statements(otherwise) {
                    otherwise if otherwise.is_empty() => format!("[{condition} => {then}]"),
                    otherwise => {
                        format!("[{condition} => {then}, => {}]", self.bracketed(&otherwise))
                    }
                }
            }
            StmtKind::Count { variable, from, to, body } => {
                let (mut counter, mut body) = (self.place(variable), self.statements(body));
                if !variable.path.is_empty() {
                    let place = std::mem::replace(&mut counter, self.variables.fresh("count"));
                    all.push(format!("var {counter}: int"));
                    body.insert(0, format!("{place} = {counter}"));
                }
                let to = to.as_ref().map_or("inf".to_owned(), |to| self.converted(to));
                format!("({counter} = {}, {to}) {}", self.converted(from), self.bracketed(&body))
            }
            StmtKind::While { condition, body } => {
                let (again, mut body) = (self.labels.fresh("again"), self.statements(body));
                body.push(format!("goto {again}"));
                all.push(format!("{again}:"));
                format!("[{} => {}]", self.converted(condition), self.bracketed(&body))
            }
            StmtKind::Label(label) if self.label(*label).is_empty() => return,
            StmtKind::Label(label) => format!("{}:", self.label(*label)),
            StmtKind::Goto(label) => format!("goto {}", self.label(*label)),
            StmtKind::Grid(grid) => {
                // Two grids in a row would be read as one.
                all.extend(
                    all.last().filter(|last| last.starts_with('|')).map(|_| "\n".to_owned()),
                );
                self.grid(grid)
            }
            StmtKind::Read(places) => {
                format!(
                    "read({})",
                    places.iter().map(|place| self.place(place)).collect::<Vec<_>>().join(", ")
                )
            }
            StmtKind::Write(values) => format!("write({})", self.list(values)),
            StmtKind::Return => "return".to_owned(),
            StmtKind::Stop => "stop".to_owned(),
            StmtKind::Require(condition) => format!("require {}", self.expr(condition)),
            StmtKind::Expect(condition) => format!("expect {}", self.expr(condition)),
            StmtKind::Unfinished => "?".to_owned(),
            StmtKind::Broken => "…".to_owned(),
        };
        all.push(text);
    }

    fn evaluate(&mut self, value: &Expr, all: &mut Vec<String>) {
        match &value.kind {
            ExprKind::Call(_) | ExprKind::Undefined(_) => all.push(self.expr(value)),
            ExprKind::Constant(_) | ExprKind::Variable(_) => {}
            ExprKind::Block(statements, value) => {
                all.extend(self.statements(statements));
                self.evaluate(value, all);
            }
            _ => all.push(format!(
                "var {}: {} = {}",
                self.variables.fresh("unused"),
                value.ty,
                self.expr(value)
            )),
        }
    }
}
