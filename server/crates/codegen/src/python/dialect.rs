use tl_program::{
    GlobalId, RoutineId, Type, Value,
    ir::{Arithmetic, Builtin, Comparison, Expr, ExprKind, SetOperator, TextTest},
};

use super::{Python, literal, names, pattern};
use crate::{
    code::{Code, Form, list},
    dialect::{Choice, Dialect, Running},
    pieces::Pieces,
    steps::Step,
};

impl Dialect for Python {
    const KEEPS_ORDER: bool = true;
    const AND: &'static str = "and";
    const OR: &'static str = "or";

    fn local(name: &str) -> String {
        names::local(name)
    }

    fn global(&self, id: GlobalId) -> String {
        format!("_state.{}", self.globals[&id])
    }

    fn constant(value: &Value) -> Code {
        Code::fixed(literal::value(value))
    }

    fn helper(name: &str, arguments: &[Code]) -> Code {
        Code::call(&format!("_{name}"), arguments).fallible()
    }

    fn not(condition: &Code) -> Code {
        Code::of(format!("not {}", condition.operand()), Form::Comparison, &[condition])
    }

    fn compare(comparison: Comparison, left: &Code, right: &Code, ty: &Type) -> Code {
        let operator = match comparison {
            Comparison::Equal if right.text == "None" => "is",
            Comparison::NotEqual if right.text == "None" => "is not",
            Comparison::Equal => "==",
            _ => comparison.spelling(),
        };
        if comparison.is_order() && matches!(ty, Type::Optional(_) | Type::Null) {
            let order = Code::call("_order", &[left.clone(), right.clone()]);
            return Code::infix(&order, operator, &Code::fixed(0));
        }
        Code::infix(left, operator, right)
    }

    fn text_test(test: TextTest, subject: &Code, operand: &Code, constant: Option<&Value>) -> Code {
        let translated = match (test, constant) {
            (TextTest::Matches, Some(Value::Text(pattern))) => pattern::translated(pattern),
            _ => None,
        };
        let translated = translated.map(|pattern| Code::fixed(literal::text(&pattern)));
        let operands = [subject.clone(), translated.unwrap_or_else(|| operand.clone())];
        match test {
            TextTest::StartsWith => Code::call("_starts_with", &operands),
            TextTest::EndsWith => Code::call("_ends_with", &operands),
            TextTest::Contains => Code::call("_contains", &operands),
            TextTest::Matches => Self::helper("matches", &operands),
        }
    }

    fn operation(expr: &Expr, operands: &[Code]) -> Code {
        let parts = Vec::from_iter(operands);
        let texts = || operands.iter().map(|operand| operand.text.clone());
        let code = match (&expr.kind, operands) {
            (ExprKind::Tuple(_), _) => Code::of(literal::tuple(texts()), Form::Atom, &parts),
            (ExprKind::Set(_), _) if expr.ty == Type::Text => {
                Code::of(format!("\"\".join({})", literal::tuple(texts())), Form::Atom, &parts)
            }
            (ExprKind::Set(_), _) => Code::of(format!("[{}]", list(operands)), Form::Atom, &parts),
            (ExprKind::Component(_, index), [tuple]) => {
                return Code::of(format!("{}[{index}]", tuple.operand()), Form::Atom, &parts);
            }
            (ExprKind::Convert(from), [operand]) => return converted(operand, &from.ty, &expr.ty),
            (ExprKind::Negate(_), [operand]) if expr.ty == Type::Int => Self::helper(
                "int",
                &[Code::of(format!("-{}", operand.operand()), Form::Loose, &parts)],
            ),
            (ExprKind::Negate(_), _) => Code::call("_negated", operands),
            (ExprKind::Arithmetic(operator, left, _), [a, b]) => {
                arithmetic(*operator, &left.ty, &expr.ty, a, b)
            }
            (ExprKind::Sets(operator, ..), _) => match operator {
                SetOperator::Union => Self::helper("union", operands),
                SetOperator::Intersection => Code::call("_intersection", operands),
                SetOperator::Difference => Code::call("_difference", operands),
                SetOperator::Subset => Code::call("_subset", operands),
            },
            (ExprKind::Builtin(builtin, _), _) => built_in(*builtin, &expr.ty, operands),
            _ => return Self::helper("element", operands),
        };
        // The list itself is new, but a list among its elements is not.
        let has_inner_list = expr.ty.element().is_none_or(literal::holds_list);
        Code { is_shared: code.is_shared && has_inner_list, ..code }
    }

    fn owned(value: Code, ty: &Type) -> Code {
        if !(value.is_shared && literal::holds_list(ty)) {
            return value;
        }
        Code { is_shared: false, ..Code::call("_copy", &[value]) }
    }

    fn write(values: &[(Code, &Type)]) -> Vec<Step> {
        let shown = |(code, ty): &(Code, &Type)| match ty {
            Type::Int | Type::Text => code.clone(),
            _ => Code::call("_shown", &[code.clone(), type_name(ty)]),
        };
        vec![Step::Do(Code::call("_write", &Vec::from_iter(values.iter().map(shown))).text)]
    }

    fn call(&self, routine: RoutineId, arguments: &[Code], entry: Option<&str>) -> Code {
        let depth = self.recursive.contains(&routine).then(|| Code::fixed("_depth + 1"));
        let entry = entry.map(|label| Code::fixed(literal::text(label)));
        let arguments =
            Vec::from_iter(depth.into_iter().chain(arguments.iter().cloned()).chain(entry));
        Code::call(&self.bodies[&routine], &arguments).fallible()
    }

    fn call_into(
        &self,
        routine: RoutineId,
        arguments: &[Code],
        entry: Option<&str>,
        result: Option<&str>,
        copied_back: &[String],
    ) -> Step {
        let call = self.call(routine, arguments, entry).text;
        match (result, copied_back) {
            (None, []) => Step::Do(call),
            (Some(result), []) => Step::Assign(result.into(), call),
            _ => {
                Step::Assign(format!("{}, {}", result.unwrap_or("_"), copied_back.join(", ")), call)
            }
        }
    }

    fn start(running: &Running, rules: &[usize]) -> Vec<Step> {
        vec![Step::Assign(running.name.clone(), literal::mask(rules, running.rules))]
    }

    fn rule_out(running: &Running, rules: &[usize]) -> Vec<Step> {
        let step =
            || Step::Do(format!("{} &= ~{}", running.name, literal::mask(rules, running.rules)));
        Vec::from_iter((!rules.is_empty()).then(step))
    }

    fn meets(running: &Running, rules: &[usize]) -> Code {
        let mask = Code::fixed(literal::mask(rules, running.rules));
        Code::infix(
            &Code::fixed(format!("{} & {}", running.name, mask.text)),
            "!=",
            &Code::fixed(0),
        )
    }

    fn list(&mut self, values: &[&Value], _: &Type) -> String {
        let name = self.private.fresh("_DOMAIN");
        let values = wrapped(values.iter().copied().map(literal::value));
        self.data.push(format!("{name} = frozenset(\n    {values}\n)"));
        name
    }

    fn is_listed(list: &str, subject: &Code, _: &Type) -> Code {
        Code::infix(subject, "in", &Code::fixed(list))
    }

    fn lists(&mut self) -> &mut crate::dialect::Lists {
        &mut self.lists
    }

    fn narrow(&mut self, running: &Running, subject: &Code, _: &Type, pieces: &Pieces) -> Step {
        let name = self.private.fresh("_ROW");
        let cuts = wrapped(pieces.cuts.iter().map(literal::value));
        let spans = pieces
            .spans
            .iter()
            .map(|s| format!("({}, {}, {}, {:#x})", s.first, s.last, s.word, s.bits));
        self.data
            .push(format!("{name} = _row(\n    cuts={cuts},\n    spans={},\n)", wrapped(spans)));
        Step::Do(format!("{} &= {name}({})", running.name, subject.text))
    }

    fn choose(&mut self, running: &Running, choice: &Choice<'_>, entry: &Code) -> Code {
        let (name, grid) = (self.private.fresh("_GRID"), choice.grid);
        let entries = choice.entry_names.iter().zip(&grid.entries).map(|(name, entry)| {
            let otherwise = entry.otherwise.map_or("None".into(), |rule| rule.to_string());
            literal::tuple([literal::text(name), otherwise])
        });
        let mut fields = vec![
            format!("table={}", literal::text(choice.table)),
            format!("hit={}", literal::text(grid.hit.name())),
            format!("rules={}", wrapped(grid.rules.iter().map(|rule| literal::text(&rule.name)))),
            format!("entries={}", wrapped(entries)),
        ];
        if !choice.alike.is_empty() {
            fields.push(format!("alike={}", wrapped(choice.alike.iter().map(usize::to_string))));
        }
        self.data.push(format!("{name} = _Grid(\n    {},\n)", fields.join(",\n    ")));
        Code::call(&format!("{name}.choose"), &[Code::fixed(&running.name), entry.clone()])
            .fallible()
    }
}

/// A list in a call's argument, on as many lines as it needs.
fn wrapped(items: impl Iterator<Item = String>) -> String {
    match &*crate::code::filled(items) {
        [] => "[]".into(),
        [line] => format!("[{line}]"),
        lines => format!("[\n        {},\n    ]", lines.join(",\n        ")),
    }
}

/// The runtime knows types as TL writes them.
pub(super) fn type_name(ty: &Type) -> Code {
    Code::fixed(literal::text(&ty.to_string()))
}

fn converted(value: &Code, from: &Type, to: &Type) -> Code {
    let value = std::slice::from_ref(value);
    match (from, to.required()) {
        _ if from == to.required()
            || *from == Type::Null && *to != Type::Null && to != to.required() =>
        {
            value[0].clone()
        }
        (Type::Bool, Type::Int) => Code::call("int", value),
        (Type::Bool | Type::Int, Type::Decimal) => Code::call("Decimal", value),
        _ => Code { is_shared: false, ..Python::helper("as", &[value[0].clone(), type_name(to)]) },
    }
}

fn arithmetic(operator: Arithmetic, left: &Type, result: &Type, a: &Code, b: &Code) -> Code {
    let operands = [a.clone(), b.clone()];
    let name = match (operator, left, result) {
        (Arithmetic::Add, _, Type::Date) => "later",
        (_, _, Type::Date) => "earlier",
        (_, Type::Date, _) => "days_between",
        (Arithmetic::Add, _, Type::DateTime) => "later_moment",
        (_, _, Type::DateTime) => "earlier_moment",
        (_, Type::Time | Type::DateTime, _) => "seconds_between",
        (Arithmetic::Add, Type::Int, _) => return Python::helper("int", &[Code::infix(a, "+", b)]),
        (Arithmetic::Subtract, Type::Int, _) => {
            return Python::helper("int", &[Code::infix(a, "-", b)]);
        }
        (Arithmetic::Multiply, Type::Int, _) => {
            return Python::helper("int", &[Code::infix(a, "*", b)]);
        }
        (Arithmetic::Divide, Type::Int, _) => "int_quotient",
        (Arithmetic::Modulo, Type::Int, _) => "int_modulo",
        (Arithmetic::Power, Type::Int, _) => "int_power",
        (Arithmetic::Add, ..) => "sum",
        (Arithmetic::Subtract, ..) => "less",
        (Arithmetic::Multiply, ..) => "product",
        (Arithmetic::Divide, ..) => "quotient",
        (Arithmetic::Modulo, ..) => "modulo",
        (Arithmetic::Power, ..) => "power",
    };
    Python::helper(name, &operands)
}

fn built_in(builtin: Builtin, ty: &Type, operands: &[Code]) -> Code {
    let member = |suffix: &str| {
        let code =
            Code::of(format!("{}.{suffix}", operands[0].operand()), Form::Atom, &[&operands[0]]);
        Code { is_shared: false, ..code }
    };
    let name = match builtin {
        Builtin::Min => return Code::call("min", operands),
        Builtin::Max => return Code::call("max", operands),
        Builtin::Card => return Code::call("len", operands),
        Builtin::Tail => return Code::call("_tail", operands),
        Builtin::Upper => return member("upper()"),
        Builtin::Lower => return member("lower()"),
        Builtin::DateOf => return member("date()"),
        Builtin::TimeOf => return member("time()"),
        Builtin::Weekday => return member("isoweekday()"),
        Builtin::Year
        | Builtin::Month
        | Builtin::Day
        | Builtin::Hour
        | Builtin::Minute
        | Builtin::Second => return member(builtin.name()),
        Builtin::MakeDateTime => return Code::call("datetime.datetime.combine", operands),
        Builtin::Repeat if *ty == Type::Text => "repeated_char",
        Builtin::Sum if *ty == Type::Int => "int_total",
        Builtin::Sum => "total",
        Builtin::Least => "least",
        Builtin::Greatest => "greatest",
        Builtin::Range => "ints",
        Builtin::RoundDown => "round_down",
        Builtin::RoundUp => "round_up",
        Builtin::ParseDecimal => "parse_decimal",
        Builtin::MakeDate => "make_date",
        Builtin::MakeTime => "make_time",
        Builtin::AddSeconds => "add_seconds",
        Builtin::Abs
        | Builtin::Floor
        | Builtin::Ceil
        | Builtin::Round
        | Builtin::RoundEven
        | Builtin::Sort
        | Builtin::Repeat
        | Builtin::Subscript
        | Builtin::Trim
        | Builtin::Substring
        | Builtin::Text
        | Builtin::Date
        | Builtin::ParseTime
        | Builtin::ParseDateTime
        | Builtin::AddMonths
        | Builtin::YearsBetween
        | Builtin::MonthsBetween => builtin.name(),
    };
    Code { is_shared: false, ..Python::helper(name, operands) }
}
