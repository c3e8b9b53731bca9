//! `truncated-division`, `misleading-expression` and `swapped-arguments`: expressions that do not
//! mean what they seem to say.

use tl_program::{
    Code, Detail, Finding, Help, Program, RoutineId, Type, Unit, Value,
    ir::{
        Argument, Arithmetic, Call, Cell, Comparison, Expr, ExprKind, Grid, Logic, Node, Routine,
        RoutineKind, Test, VariableId,
    },
};
use tl_syntax::{ItemKind, Span};

use super::impossible_value::without_conversions;
use crate::access;

struct Reader<'p> {
    program: &'p Program,
    id: RoutineId,
    routine: &'p Routine,
    grids: &'p [&'p Grid],
    findings: Vec<Finding>,
}

pub(super) fn find(program: &Program, id: RoutineId, grids: &[&Grid]) -> Vec<Finding> {
    let routine = program.routine(id);
    // These show what an expression does, and a formula counts with 0 and 1.
    if matches!(routine.kind, RoutineKind::Eval | RoutineKind::Test | RoutineKind::Formula) {
        return Vec::new();
    }
    let mut reader = Reader { program, id, routine, grids, findings: Vec::new() };
    for row in grids.iter().flat_map(|grid| &grid.conditions) {
        if row
            .subject
            .as_ref()
            .is_some_and(|subject| without_conversions(subject).ty.required().is_number())
        {
            for cell in &row.cells {
                if let Cell::Test(test) = &cell.kind {
                    reader.cell(test, cell.span);
                }
            }
        }
    }
    access::walk_varying(routine, &mut |node| {
        if let Node::Expr(expr) = node {
            reader.expression(expr);
        }
    });
    reader.findings
}

/// `const RATE = 40 / 100`. Lowering keeps only the value of a constant, so its text is read.
pub(super) fn in_constant(unit: &Unit) -> Option<Finding> {
    let item = Some(&*unit.syntax).filter(|item| item.kind == ItemKind::Const)?;
    let code = item.slice(item.span).split("//").next()?.trim_end();
    let (heading, value) = code.split_once('=')?;
    let (first, second) = value.split_once('/')?;
    let [a, b] = [first, second].map(|side| side.trim().replace('_', "").parse::<i64>().ok());
    let (a, b) = a.zip(b)?;
    let quotient = a
        .checked_div(b)
        .filter(|own| own * b != a && (*own == 0 || heading.contains("decimal")))?;
    let end = item.span.start as usize + code.len();
    let message =
        format!("`{}` is {quotient}, since a quotient of ints drops its fraction", value.trim());
    let finding = Finding::new(
        Code::TruncatedDivision,
        unit.id.at(Span::new(end - value.trim_start().len(), end)),
        message,
    );
    Some(finding.with_help(write(format!("{}.0 / {}", first.trim(), second.trim()))))
}

impl<'p> Reader<'p> {
    /// Nothing where a stub and a cell have been put together.
    fn text(&self, span: Span) -> Option<&'p str> {
        let text = self.program.unit(self.id.item).syntax.text.get(span.range())?;
        Some(text).filter(|text| !text.contains(['|', '\n']))
    }

    /// The text between two operands. What a phrase has expanded to has none.
    fn between(&self, left: &Expr, right: &Expr) -> Option<&'p str> {
        (left.span.end <= right.span.start)
            .then(|| self.text(Span::new(left.span.end as usize, right.span.start as usize)))?
    }

    /// Reports a place once, though an expression within it may be at fault too.
    fn report(&mut self, code: Code, span: Span, message: String, help: Help) {
        if self
            .findings
            .iter()
            .rev()
            .take(64)
            .any(|own| own.code == code && own.place.location.span.contains(span))
        {
            return;
        }
        let rule = self.grids.iter().filter(|grid| grid.span.contains(span)).find_map(|grid| {
            let has_it = |rule: &usize| {
                let cells = grid.conditions.iter().map(|row| row.cells[*rule].span);
                cells
                    .chain(grid.actions.iter().map(|row| row.cells[*rule].span))
                    .any(|cell| cell.contains(span))
            };
            (0..grid.rules.len()).find(has_it).map(|rule| grid.rules[rule].name.to_string())
        });
        let detail = Detail {
            table: self.routine.name.to_string(),
            rules: Vec::from_iter(rule),
            ..Detail::default()
        };
        let finding = Finding::new(code, self.id.item.at(span), message).with_help(help);
        self.findings.push(Finding { detail: Some(detail.into()), ..finding });
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Convert(operand) if *expr.ty.required() == Type::Decimal => {
                self.as_fraction(operand)
            }
            ExprKind::Arithmetic(Arithmetic::Divide, ..) => self.quotient(expr, false),
            ExprKind::Compare(how, left, right) if how.is_order() => {
                self.chain(expr, *how, without_conversions(left), right).unwrap_or(())
            }
            ExprKind::Logic(Logic::Or, ..) => self.alternatives(expr).unwrap_or(()),
            ExprKind::Call(call) => self.arguments(call, expr.span),
            _ => {}
        }
    }

    /// An int that is about to become a decimal.
    fn as_fraction(&mut self, expr: &Expr) {
        if let ExprKind::Arithmetic(operator, left, right) = &expr.kind {
            self.quotient(expr, true);
            if matches!(operator, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply) {
                self.as_fraction(left);
                self.as_fraction(right);
            }
        }
    }

    fn quotient(&mut self, expr: &Expr, is_used_as_decimal: bool) {
        let ExprKind::Arithmetic(Arithmetic::Divide, left, right) = &expr.kind else { return };
        let (Some(&Value::Int(a)), Some(&Value::Int(b))) = (left.constant(), right.constant())
        else {
            return;
        };
        let Some(quotient) =
            a.checked_div(b).filter(|own| own * b != a && (is_used_as_decimal || *own == 0))
        else {
            return;
        };
        let (Some(symbol), Some(first), Some(second)) =
            (self.between(left, right), self.text(left.span), self.text(right.span))
        else {
            return;
        };
        if symbol.trim() == "/" {
            let exact = if first == a.to_string() {
                format!("{a}.0 / {second}")
            } else {
                format!("decimal({first}) / {second}")
            };
            let message = format!(
                "`{first} / {second}` is {quotient}, since a quotient of ints drops its fraction"
            );
            self.report(
                Code::TruncatedDivision,
                left.span.cover(right.span),
                message,
                write(exact),
            );
        }
    }

    /// A cell under a number that is made with `or` or `and`, and so is 1 or 0.
    fn cell(&mut self, test: &Test, cell: Span) {
        match test {
            Test::Not(test) => self.cell(test, cell),
            Test::AnyOf(tests) => tests.iter().for_each(|test| self.cell(test, cell)),
            Test::Compare(how, operand) => {
                let operand = without_conversions(operand);
                let (ExprKind::Logic(logic @ (Logic::Or | Logic::And), ..), Some(text)) =
                    (&operand.kind, self.text(operand.span))
                else {
                    return;
                };
                let parts: Option<Vec<_>> =
                    operands(operand, *logic).iter().map(|own| self.number(own)).collect();
                let help = match parts {
                    Some(parts) if *logic == Logic::Or && *how == Comparison::Equal => {
                        write(parts.join(", "))
                    }
                    Some(parts) if *how == Comparison::NotEqual => {
                        format!("write `not({})`", parts.join(", ")).into()
                    }
                    _ if operands(operand, *logic).iter().all(|own| self.number(own).is_none()) => {
                        return;
                    }
                    _ => "list the values with commas, or write a range such as `2..5`".into(),
                };
                let message = format!(
                    "`{text}` is true or false, so the cell compares with 1 or 0, and not with the numbers in it"
                );
                self.report(
                    Code::MisleadingExpression,
                    if cell.contains(operand.span) { operand.span } else { cell },
                    message,
                    help,
                );
            }
            _ => {}
        }
    }

    /// The text of a number that stands as a condition.
    fn number(&self, condition: &Expr) -> Option<&'p str> {
        self.text(condition.span)
            .filter(|text| text.replace('_', "").parse::<f64>().is_ok_and(f64::is_finite))
    }

    /// `group = 2 or 3`, which always holds.
    fn alternatives(&mut self, expr: &Expr) -> Option<()> {
        let parts = operands(expr, Logic::Or);
        let (first, others) = parts.split_first()?;
        let ExprKind::Compare(Comparison::Equal, subject, value) = &first.kind else { return None };
        let mut values: Vec<_> =
            others.iter().map(|own| self.number(own)).collect::<Option<_>>()?;
        values.insert(0, self.number(value)?);
        let message = format!(
            "`{}` does not compare with {}: a number as a condition means \"not 0\"",
            self.text(expr.span)?,
            values[1]
        );
        let fix = format!("{} in {{{}}}", self.text(subject.span)?, values.join(", "));
        self.report(
            Code::MisleadingExpression,
            first.span.cover(others.last()?.span),
            message,
            write(fix),
        );
        Some(())
    }

    /// `17 <= age <= 75`, which compares 1 or 0 with 75.
    fn chain(&mut self, expr: &Expr, second: Comparison, inner: &Expr, last: &Expr) -> Option<()> {
        let ExprKind::Compare(first, start, middle) = &inner.kind else { return None };
        let is_bracketed = |text: &str| text.contains(')');
        (first.is_order()
            && !self.between(middle, last).is_some_and(is_bracketed)
            && middle.span != last.span)
            .then_some(())?;
        let texts = [start, middle].map(|own| self.text(own.span));
        let ([Some(a), Some(x)], Some(b)) = (texts, self.text(last.span)) else { return None };
        let rises = |how| matches!(how, Comparison::Less | Comparison::LessOrEqual);
        let includes = |how| matches!(how, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
        let ((low, below), (high, above)) =
            if rises(*first) { ((a, *first), (b, second)) } else { ((b, second), (a, *first)) };
        let fix = match (includes(below), includes(above)) {
            _ if rises(*first) != rises(second) => {
                format!("{a} {} {x} and {x} {} {b}", first.spelling(), second.spelling())
            }
            (true, true) => format!("{x} in {low}..{high}"),
            (from, to) => format!(
                "{x} in {}{low}..{high}{}",
                if from { '[' } else { '(' },
                if to { ']' } else { ')' }
            ),
        };
        let message = format!(
            "comparisons do not chain: `{a} {} {x}` counts as 1 or 0, and that is compared with `{b}`",
            first.spelling()
        );
        match self.text(expr.span) {
            Some(_) => self.report(
                Code::MisleadingExpression,
                start.span.cover(last.span),
                message,
                write(fix),
            ),
            None => self.report(
                Code::MisleadingExpression,
                last.span,
                message,
                format!("write `{fix}`").into(),
            ),
        }
        Some(())
    }

    fn arguments(&mut self, call: &Call, span: Span) {
        // A recursion swaps on purpose, and so does a property of symmetry.
        if call.routine == self.id
            || self.routine.kind == RoutineKind::Property
            || self.text(span).is_none_or(|text| text.contains(':'))
        {
            return;
        }
        let name = |argument: &Argument| {
            let Argument::Value(value) = argument else { return None };
            match &without_conversions(value).kind {
                ExprKind::Variable(VariableId::Local(id)) => Some(&*self.routine.local(*id).name),
                ExprKind::Variable(VariableId::Global(id)) => Some(&*self.program.global(*id).name),
                ExprKind::Component(whole, index) if let Type::Tuple(parts) = &whole.ty => self
                    .text(value.span)
                    .and_then(|text| text.rsplit('.').next())
                    .filter(|own| Some(*own) == parts.name(*index)),
                _ => None,
            }
        };
        let (callee, names) =
            (self.program.routine(call.routine), Vec::from_iter(call.arguments.iter().map(name)));
        let is_named_like = |argument: usize, parameter: usize| {
            names[argument] == Some(&*callee.locals[parameter].name)
        };
        let mut pairs =
            (0..names.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        if let Some((first, second)) =
            pairs.find(|&(a, b)| is_named_like(a, b) && is_named_like(b, a))
        {
            let [a, b] = [first, second].map(|index| &callee.locals[index].name);
            let message =
                format!("`{b}` is passed as `{a}` of `{}`, and `{a}` as `{b}`", callee.name);
            self.report(
                Code::SwappedArguments,
                span,
                message,
                "exchange them, or pass them by name if this is meant".into(),
            );
        }
    }
}

/// The operands of `a or b or c`.
fn operands(expr: &Expr, logic: Logic) -> Vec<&Expr> {
    let (mut operands, mut rest) = (Vec::new(), expr);
    while let ExprKind::Logic(own, left, right) = &rest.kind
        && *own == logic
    {
        operands.push(&**right);
        rest = left;
    }
    operands.push(rest);
    operands.reverse();
    operands
}

fn write(replacement: String) -> Help {
    Help { text: format!("write `{replacement}`"), suggestions: vec![replacement] }
}
