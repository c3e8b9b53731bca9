//! Expressions and tests, with the brackets that they need.

use tl_syntax::quote_name;

use super::Printer;
use crate::{
    Type, Value,
    ir::{
        Argument, Arithmetic, Builtin, Call, Comparison, Expr, ExprKind, Iteration, IterationKind,
        Logic, Place, Projection, SetOperator, Test,
    },
};

/// Priorities, in the order of the language's.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Quantifier,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Coalesce,
    Sum,
    Product,
    Power,
    Sign,
    Operand,
}

impl Printer<'_> {
    /// An expression whose place converts it anyway.
    pub(crate) fn converted(&mut self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Convert(operand) => self.converted(operand),
            ExprKind::Constant(value) => value.to_string(),
            _ => self.expr(expr),
        }
    }

    pub(crate) fn expr(&mut self, expr: &Expr) -> String {
        self.bound(expr).0
    }

    fn operand(&mut self, expr: &Expr, needs: Precedence) -> String {
        let (text, binds) = self.bound(expr);
        if binds < needs { format!("({text})") } else { text }
    }

    pub(super) fn list(&mut self, values: &[Expr]) -> String {
        values.iter().map(|value| self.expr(value)).collect::<Vec<_>>().join(", ")
    }

    fn bound(&mut self, expr: &Expr) -> (String, Precedence) {
        let text = match &expr.kind {
            ExprKind::Constant(Value::Decimal(number)) if number.scale() == 0 => {
                format!("decimal({number})")
            }
            ExprKind::Constant(value) => {
                let text = value.to_string();
                let binds =
                    if text.starts_with('-') { Precedence::Sign } else { Precedence::Operand };
                return (text, binds);
            }
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Current(depth) => {
                self.currents.get(*depth).map_or("…", String::as_str).to_owned()
            }
            ExprKind::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.expr(part)).collect();
                match &expr.ty {
                    Type::Tuple(types) => types.spelled(parts.iter()).to_string(),
                    _ => format!("({})", parts.join(", ")),
                }
            }
            ExprKind::Component(record, index) if let Some(name) = field_name(record, *index) => {
                format!("{}.{}", self.operand(record, Precedence::Operand), quote_name(name))
            }
            ExprKind::Coalesce(left, right) => {
                return self.infix(left, ("??", Precedence::Coalesce), right);
            }
            ExprKind::Iterate(iteration) => return self.iteration(iteration),
            ExprKind::Feel(code, arguments) => {
                let mut text = format!("feel({}", Value::Text(code.source().into()));
                for (name, argument) in code.names().iter().zip(arguments) {
                    text += &match (quote_name(name), self.expr(argument)) {
                        (name, value) if name == value => format!(", {name}"),
                        (name, value) => format!(", {name}: {value}"),
                    };
                }
                text + ")"
            }
            ExprKind::Builtin(Builtin::AddSeconds, operands) => {
                return self.infix(&operands[0], arithmetic(Arithmetic::Add), &operands[1]);
            }
            ExprKind::Builtin(Builtin::Range, bounds) => {
                let [low, high] = [0, 1].map(|at| self.operand(&bounds[at], Precedence::Sum));
                return (format!("{low}..{high}"), Precedence::Coalesce);
            }
            ExprKind::Passes(subject, test) if let Test::Text(test, operand) = &**test => {
                return self.infix(subject, (test.spelling(), Precedence::Comparison), operand);
            }
            ExprKind::Set(elements) => format!("{{{}}}", self.list(elements)),
            ExprKind::Component(tuple, index) => {
                format!("{}({})", self.operand(tuple, Precedence::Operand), index + 1)
            }
            ExprKind::Element(set, index) => {
                format!("{}[{}]", self.operand(set, Precedence::Operand), self.converted(index))
            }
            ExprKind::Convert(operand) => match (operand.ty.required(), &expr.ty) {
                (Type::Bool | Type::Int, Type::Decimal) => {
                    format!("decimal({})", self.expr(operand))
                }
                (Type::Bool, Type::Int) => {
                    format!("(0 + {})", self.operand(operand, Precedence::Product))
                }
                _ => return self.bound(operand),
            },
            ExprKind::Negate(operand) => {
                return (
                    format!("-{}", self.operand(operand, Precedence::Operand)),
                    Precedence::Sign,
                );
            }
            ExprKind::Not(operand) => {
                return (
                    format!("not {}", self.operand(operand, Precedence::Sum)),
                    Precedence::Not,
                );
            }
            ExprKind::Arithmetic(operator, left, right) => {
                return self.infix(left, arithmetic(*operator), right);
            }
            ExprKind::Logic(operator, left, right) => {
                return self.infix(left, logic(*operator), right);
            }
            ExprKind::Compare(comparison, left, right) => {
                return self.infix(left, (comparison.spelling(), Precedence::Comparison), right);
            }
            ExprKind::EqualOrEnd(left, right) => {
                return self.infix(left, ("=", Precedence::Comparison), right);
            }
            ExprKind::Sets(SetOperator::Union, left, right) if expr.ty == Type::Text => {
                return self.infix(left, arithmetic(Arithmetic::Add), right);
            }
            ExprKind::Sets(operator, left, right) => {
                return self.infix(left, sets(*operator), right);
            }
            ExprKind::Passes(subject, test) => {
                let tests = match &**test {
                    Test::In(set) => self.operand(set, Precedence::Sum),
                    Test::Range(_) | Test::AnyOf(_) => self.test(test),
                    _ => format!("{{{}}}", self.test(test)),
                };
                return (
                    format!("{} in {tests}", self.operand(subject, Precedence::Sum)),
                    Precedence::Comparison,
                );
            }
            ExprKind::Builtin(builtin @ (Builtin::Card | Builtin::Tail), set) => {
                return (
                    format!("{} {}", builtin.name(), self.operand(&set[0], Precedence::Operand)),
                    Precedence::Sign,
                );
            }
            ExprKind::Builtin(builtin, operands) => {
                format!("{}({})", builtin.name(), self.list(operands))
            }
            ExprKind::Call(call) => self.call(call),
            ExprKind::Try(call) => format!("try({})", self.expr(call)),
            ExprKind::Block(statements, value) => {
                format!("({}; {})", self.compound(statements), self.expr(value))
            }
            ExprKind::Undefined(words) => format!("`{}`", words.replace('`', "'")),
            ExprKind::Broken => "…".to_owned(),
        };
        (text, Precedence::Operand)
    }

    fn infix(
        &mut self,
        left: &Expr,
        (operator, binds): (&str, Precedence),
        right: &Expr,
    ) -> (String, Precedence) {
        // Where one side has the wider type by itself, the other is converted without being asked.
        let is_widened = |side: &Expr| match &side.kind {
            ExprKind::Constant(Value::Decimal(number)) => number.scale() == 0,
            kind => matches!(kind, ExprKind::Convert(_)),
        };
        let is_implied = !(is_widened(left) && is_widened(right));
        let chains = matches!(
            binds,
            Precedence::Or | Precedence::And | Precedence::Sum | Precedence::Product
        );
        let mut side = |side: &Expr, may_chain: bool| {
            let (text, own) = match &side.kind {
                ExprKind::Convert(operand) if is_implied => self.bound(operand),
                ExprKind::Constant(Value::Decimal(number))
                    if is_implied && number.is_sign_positive() =>
                {
                    (number.to_string(), Precedence::Operand)
                }
                _ => self.bound(side),
            };
            let is_clear = own > binds && !(binds == Precedence::Power && own == Precedence::Sign)
                || own == binds && may_chain;
            if is_clear { text } else { format!("({text})") }
        };
        (format!("{} {operator} {}", side(left, chains), side(right, false)), binds)
    }

    fn iteration(
        &mut self,
        Iteration { kind, set, filter, body }: &Iteration,
    ) -> (String, Precedence) {
        let (set, variable) =
            (self.operand(set, Precedence::Coalesce), self.variables.fresh("each"));
        self.currents.push(variable.clone());
        let filter = filter.as_ref().map(|filter| format!(" if {}", self.expr(filter)));
        let (filter, body) = (filter.unwrap_or_default(), self.expr(body));
        self.currents.pop();
        let word = match kind {
            IterationKind::Collect => {
                return (
                    format!("{{{body} for {variable} in {set}{filter}}}"),
                    Precedence::Operand,
                );
            }
            IterationKind::Some => "some",
            IterationKind::Every => "every",
        };
        (format!("{word} {variable} in {set} satisfies {body}"), Precedence::Quantifier)
    }

    fn call(&mut self, call: &Call) -> String {
        let routine =
            self.program.unit(call.routine.item).routines.get(call.routine.index as usize);
        let name = match (self.recursions.get(&call.routine), routine) {
            (Some(name), _) => name.clone(),
            (_, Some(routine)) => quote_name(&routine.name).into_owned(),
            _ => "itself".to_owned(),
        };
        let entry = call.entry.zip(routine).map(|(entry, routine)| &routine.label(entry).name);
        let entry = entry.map_or(String::new(), |label| {
            match label.starts_with(|c: char| c.is_ascii_digit()) {
                true => format!("@{label}"),
                false => format!("@{}", quote_name(label)),
            }
        });
        let argument = |argument: &Argument| match argument {
            // Unconverted, `a = 1` could be taken for an argument that is given by its name.
            Argument::Value(value @ Expr { kind: ExprKind::Convert(operand), .. })
                if operand.ty == Type::Bool =>
            {
                self.expr(value)
            }
            Argument::Value(value) => self.converted(value),
            Argument::InOut(place) => self.place(place),
        };
        format!(
            "{name}{entry}({})",
            call.arguments.iter().map(argument).collect::<Vec<_>>().join(", ")
        )
    }

    pub(super) fn place(&mut self, place: &Place) -> String {
        place.path.iter().fold(self.variable(place.variable), |text, step| match step {
            Projection::Component(index) => format!("{text}({})", index + 1),
            Projection::Element(index) => format!("{text}[{}]", self.converted(index)),
        })
    }

    /// A test as a cell holds it.
    pub(super) fn test(&mut self, test: &Test) -> String {
        match test {
            // Alone, a name could be taken for `Y` or `N`, and a set for a list of tests.
            Test::Compare(Comparison::Equal, value)
                if matches!(value.constant(), None | Some(Value::Set(_) | Value::Tuple(_))) =>
            {
                format!("= {}", self.operand(value, Precedence::Sum))
            }
            Test::AnyOf(tests) => format!(
                "{{{}}}",
                tests.iter().map(|test| self.test(test)).collect::<Vec<_>>().join(", ")
            ),
            Test::Not(test) => format!("not({})", self.test(test)),
            Test::Holds(condition) => self.expr(condition),
            _ => test.spelled(&mut |operand| {
                operand
                    .constant()
                    .map_or_else(|| self.operand(operand, Precedence::Sum), Value::to_string)
            }),
        }
    }
}

fn arithmetic(operator: Arithmetic) -> (&'static str, Precedence) {
    match operator {
        Arithmetic::Add => ("+", Precedence::Sum),
        Arithmetic::Subtract => ("-", Precedence::Sum),
        Arithmetic::Multiply => ("*", Precedence::Product),
        Arithmetic::Divide => ("/", Precedence::Product),
        Arithmetic::Modulo => ("mod", Precedence::Product),
        Arithmetic::Power => ("^", Precedence::Power),
    }
}

fn logic(operator: Logic) -> (&'static str, Precedence) {
    match operator {
        Logic::And => ("and", Precedence::And),
        Logic::Or => ("or", Precedence::Or),
        Logic::Implies => ("implies", Precedence::Implies),
        Logic::Iff => ("iff", Precedence::Iff),
    }
}

fn sets(operator: SetOperator) -> (&'static str, Precedence) {
    match operator {
        SetOperator::Union => ("union", Precedence::Sum),
        SetOperator::Difference => ("-", Precedence::Sum),
        SetOperator::Intersection => ("intersect", Precedence::Product),
        SetOperator::Subset => ("subset", Precedence::Comparison),
    }
}

/// A conversion is not printed, and the tuple that it makes a record of has no names.
fn field_name(record: &Expr, index: usize) -> Option<&str> {
    match (&record.kind, record.ty.required()) {
        (ExprKind::Convert(operand), _) => field_name(operand, index),
        (_, Type::Tuple(types)) if types.is_record() => types.name(index),
        _ => None,
    }
}
