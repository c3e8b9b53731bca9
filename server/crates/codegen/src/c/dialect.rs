use tl_program::{
    GlobalId, RoutineId, Type, Value,
    ir::{Arithmetic, Builtin, Comparison, Expr, ExprKind, HitPolicy, TextTest},
};

use super::{C, literal};
use crate::{
    code::{Code, Form, filled},
    dialect::{Choice, Dialect, Running},
    outline,
    pieces::{Pieces, words},
    steps::Step,
};

impl Dialect for C<'_, '_> {
    const KEEPS_ORDER: bool = false;
    const AND: &'static str = "&&";
    const OR: &'static str = "||";

    fn local(name: &str) -> String {
        literal::local(name)
    }

    fn global(&self, id: GlobalId) -> String {
        format!("run->{}", self.globals[&id])
    }

    fn constant(value: &Value) -> Code {
        Code::fixed(literal::value(value))
    }

    fn helper(name: &str, arguments: &[Code]) -> Code {
        Code::call(&format!("rt_{name}"), &[&[Code::fixed("run")], arguments].concat()).fallible()
    }

    fn not(condition: &Code) -> Code {
        Code::of(format!("!{}", condition.operand()), Form::Comparison, &[condition])
    }

    fn compare(comparison: Comparison, left: &Code, right: &Code, ty: &Type) -> Code {
        let operator = if comparison == Comparison::Equal { "==" } else { comparison.spelling() };
        if *ty == Type::Text {
            let order = Code::call("strcmp", &[left.clone(), right.clone()]);
            return Code::infix(&order, operator, &Code::fixed(0));
        }
        // Compilers warn of `a == a`.
        if left.text == right.text {
            let difference = Code::infix(left, "^", right);
            return Code::infix(&Code::call("rt_int", &[difference]), operator, &Code::fixed(0));
        }
        Code::infix(left, operator, right)
    }

    fn text_test(test: TextTest, subject: &Code, operand: &Code, _: Option<&Value>) -> Code {
        Code::call(
            &format!("rt_{}", test.spelling().replace(' ', "_")),
            &[subject.clone(), operand.clone()],
        )
    }

    fn operation(expr: &Expr, operands: &[Code]) -> Code {
        let name = match &expr.kind {
            ExprKind::Arithmetic(Arithmetic::Add, ..) => "add",
            ExprKind::Arithmetic(Arithmetic::Subtract, ..) => "subtract",
            ExprKind::Arithmetic(Arithmetic::Multiply, ..) => "multiply",
            ExprKind::Arithmetic(Arithmetic::Divide, ..) => "divide",
            ExprKind::Arithmetic(Arithmetic::Modulo, ..) => "modulo",
            ExprKind::Arithmetic(Arithmetic::Power, ..) => "power",
            ExprKind::Negate(_) => "negate",
            ExprKind::Builtin(Builtin::Abs, _) => "abs",
            ExprKind::Builtin(builtin, _) => {
                let name = if *builtin == Builtin::Min { "rt_min" } else { "rt_max" };
                return Code::call(&for_type(name, &expr.ty), operands);
            }
            // All that is left is the conversion of a `bool`.
            _ => return Code::call("rt_int", operands),
        };
        Self::helper(name, operands)
    }

    fn owned(value: Code, _: &Type) -> Code {
        value
    }

    fn write(values: &[(Code, &Type)]) -> Vec<Step> {
        let nothing = [(Code::fixed("\"\""), &Type::Text)];
        let values = if values.is_empty() { &nothing } else { values };
        let writes = values.iter().zip(1..).map(|((value, ty), count)| {
            let after = if count == values.len() { r"'\n'" } else { "' '" };
            Step::Do(format!("rt_write_{ty}({}, {after})", value.text))
        });
        vec![Step::If("!rt_halted(run)".into(), writes.collect(), Vec::new())]
    }

    fn call(&self, routine: RoutineId, arguments: &[Code], entry: Option<&str>) -> Code {
        self.call_with(routine, arguments, entry, &[])
    }

    fn call_into(
        &self,
        routine: RoutineId,
        arguments: &[Code],
        entry: Option<&str>,
        result: Option<&str>,
        copied_back: &[String],
    ) -> Step {
        let outputs = self.outline.program.routine(routine).outputs.len();
        let unwanted = std::iter::repeat_n("NULL".into(), if outputs > 1 { outputs } else { 0 });
        let pointers =
            Vec::from_iter(unwanted.chain(copied_back.iter().map(|name| format!("&{name}"))));
        let call = self.call_with(routine, arguments, entry, &pointers).text;
        match result {
            Some(result) => Step::Assign(result.into(), call),
            None => Step::Do(call),
        }
    }

    fn start(running: &Running, rules: &[usize]) -> Vec<Step> {
        let bits = words(rules);
        let assign =
            |word| Step::Assign(word_of(running, word), mask(*bits.get(&word).unwrap_or(&0)));
        (0..word_count(running)).map(assign).collect()
    }

    fn rule_out(running: &Running, rules: &[usize]) -> Vec<Step> {
        let clear =
            |(word, bits)| Step::Do(format!("{} &= ~{}", word_of(running, word), mask(bits)));
        words(rules).into_iter().map(clear).collect()
    }

    fn meets(running: &Running, rules: &[usize]) -> Code {
        let meets = |(word, bits)| {
            let common =
                Code::infix(&Code::fixed(word_of(running, word)), "&", &Code::fixed(mask(bits)));
            Code::infix(&common, "!=", &Code::fixed(0))
        };
        Code::joined(&Vec::from_iter(words(rules).into_iter().map(meets)), Self::OR)
    }

    fn list(&mut self, values: &[&Value], ty: &Type) -> String {
        let name =
            self.array(cut_type(ty), "rt_domain", values.iter().copied().map(literal::value));
        format!("{name}, {}", values.len())
    }

    fn is_listed(list: &str, subject: &Code, ty: &Type) -> Code {
        let piece = format!("{}({list}, {}) % 2", for_type("rt_piece", ty), subject.text);
        Code::infix(&Code::fixed(piece), "==", &Code::fixed(0))
    }

    fn lists(&mut self) -> &mut crate::dialect::Lists {
        &mut self.lists
    }

    fn narrow(&mut self, running: &Running, subject: &Code, ty: &Type, pieces: &Pieces) -> Step {
        let cuts = self.array(cut_type(ty), "rt_cuts", pieces.cuts.iter().map(literal::value));
        let spans = pieces
            .spans
            .iter()
            .map(|s| format!("{{{}, {}, {}, {:#x}u}}", s.first, s.last, s.word, s.bits));
        let spans = self.array("rt_span", "rt_spans", spans);
        let piece = format!(
            "{}({cuts}, {}, {})",
            for_type("rt_piece", ty),
            pieces.cuts.len(),
            subject.text
        );
        Step::Do(format!(
            "rt_narrow({}, {spans}, {}, {piece})",
            address(running),
            pieces.spans.len()
        ))
    }

    fn choose(&mut self, running: &Running, choice: &Choice<'_>, entry: &Code) -> Code {
        let grid = choice.grid;
        let rules = self.array(
            "char *const",
            "rt_rules",
            grid.rules.iter().map(|rule| literal::text(&rule.name)),
        );
        let alike = self.array("int64_t", "rt_alike", choice.alike.iter().map(usize::to_string));
        let entries = choice.entry_names.iter().zip(&grid.entries).map(|(name, entry)| {
            format!(
                "{{{}, {}}}",
                literal::text(name),
                entry.otherwise.map_or(-1, |rule| rule as i64)
            )
        });
        let entries = self.array("rt_entry", "rt_entries", entries);
        let (name, table) = (self.private.fresh("rt_grid"), literal::text(choice.table));
        let (takes_first, count) = (grid.hit == HitPolicy::First, grid.rules.len());
        let fields = format!("{table}, {takes_first}, {count}, {rules}, {alike}, {entries}");
        self.data.push(format!("static const rt_grid {name} = {{{fields}}};"));
        Self::helper(
            "choose",
            &[Code::fixed(format!("&{name}")), Code::fixed(address(running)), entry.clone()],
        )
    }
}

impl C<'_, '_> {
    fn call_with(
        &self,
        routine: RoutineId,
        arguments: &[Code],
        entry: Option<&str>,
        pointers: &[String],
    ) -> Code {
        let has_entries = !outline::entries(self.outline.program.routine(routine)).is_empty();
        let entry = has_entries.then(|| entry.map_or("NULL".into(), literal::text));
        let first = ["run".into()].into_iter().chain(entry).map(Code::fixed);
        let all = first.chain(arguments.iter().cloned()).chain(pointers.iter().map(Code::fixed));
        Code::call(&self.bodies[&routine], &Vec::from_iter(all)).fallible()
    }

    /// Defines a constant array, and gives its name. C has no empty one.
    fn array(&mut self, element: &str, name: &str, items: impl Iterator<Item = String>) -> String {
        let items = match &*filled(items) {
            [] => return "NULL".into(),
            [line] => line.clone(),
            lines => format!("\n    {},\n", lines.join(",\n    ")),
        };
        let name = self.private.fresh(name);
        self.data.push(format!("static const {element} {name}[] = {{{items}}};"));
        name
    }
}

fn cut_type(ty: &Type) -> &'static str {
    if *ty == Type::Text { "char *const" } else { "int64_t" }
}

fn for_type(function: &str, ty: &Type) -> String {
    if *ty == Type::Text { format!("{function}_text") } else { function.into() }
}

fn mask(bits: u64) -> String {
    format!("UINT64_C({bits:#x})")
}

pub(super) fn word_count(running: &Running) -> usize {
    running.rules.div_ceil(64).max(1)
}

fn word_of(running: &Running, word: usize) -> String {
    if word_count(running) == 1 {
        running.name.clone()
    } else {
        format!("{}[{word}]", running.name)
    }
}

fn address(running: &Running) -> String {
    if word_count(running) == 1 { format!("&{}", running.name) } else { running.name.clone() }
}
