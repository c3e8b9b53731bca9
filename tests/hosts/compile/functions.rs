//! Every built-in function, test of texts and kind of record, on seeded arguments.

use std::collections::BTreeSet;

use fastrand::Rng;
use tl_program::{Date, Type, ir::Builtin};

use super::{Target, agree, agree_in, compiled, run_python, written};
use crate::support::Folder;

/// A literal of the type, often one at an edge.
fn argument(random: &mut Rng, ty: &Type) -> String {
    let mut pick = |choices: &[&str]| choices[random.usize(..choices.len())].to_owned();
    match ty {
        Type::Bool => pick(&["true", "false"]),
        Type::Char => pick(&["#A", "#é"]),
        Type::Int => pick(&[
            "0",
            "1",
            "2",
            "3",
            "-1",
            "-2",
            "12",
            "13",
            "23",
            "24",
            "29",
            "31",
            "59",
            "60",
            "2024",
            "2100",
            "86400",
            "-31",
            "9223372036854775807",
            "-9223372036854775807",
        ]),
        Type::Decimal => pick(&[
            "0.0",
            "2.345",
            "2.355",
            "-2.345",
            "2.5",
            "-0.5",
            "-0.001",
            "150",
            "250",
            "-250.0",
            "250.01",
            "4.50",
            "79228162514264337593543950335",
            "0.0000000000000000000000000001",
        ]),
        Type::Text => format!(
            "\"{}\"",
            pick(&[
                "",
                "été",
                "Straße",
                "ΟΔΟΣ",
                " a b\\t",
                "\\u001fa\\u00a0",
                "4.50",
                "-0.0",
                "+7",
                ".5",
                "1_0",
                "1e3",
                "79228162514264337593543950336",
                "2024-02-29",
                "2023-02-29",
                "07:30",
                "24:00",
                "23:59:59.000",
                "23:59:59.5",
                "2026-01-31T07:30",
                "2026-01-31 07:30:15",
                "2026-01-31T07:30Z",
            ])
        ),
        Type::Date => match random.u8(..3) {
            0 => format!("date(\"{}\")", Date::from_days(random.i64(-40_000..40_000)).unwrap()),
            _ => {
                let days = [
                    "0001-01-01",
                    "9999-12-31",
                    "2024-01-31",
                    "2024-02-29",
                    "2025-02-28",
                    "2025-03-01",
                ];
                format!("date(\"{}\")", days[random.usize(..days.len())])
            }
        },
        Type::Time => format!("time(\"{}\")", pick(&["00:00", "07:30:15", "23:59:59"])),
        Type::DateTime => format!(
            "datetime({}, {})",
            argument(random, &Type::Date),
            argument(random, &Type::Time)
        ),
        Type::Set(element) => {
            let elements = Vec::from_iter((0..random.u8(..4)).map(|_| argument(random, element)));
            format!("{{{}}}", elements.join(", "))
        }
        Type::Optional(inner) if random.bool() => argument(random, inner),
        _ => "null".into(),
    }
}

/// Expressions of `a`, `b` and `c` that use the function, each with the types of those.
fn uses(builtin: Builtin) -> Vec<(String, Vec<Type>)> {
    use Type::{Bool, Char, Date, DateTime, Decimal, Int, Text, Time};
    let call = |types: Vec<Type>| {
        (format!("{}({})", builtin.name(), ["a", "b", "c"][..types.len()].join(", ")), types)
    };
    let of_each = |types: &[Type]| types.iter().map(|ty| call(vec![ty.clone()])).collect();
    let sets = [Int, Decimal, Text, Date, Char].map(Type::set_of);
    match builtin {
        Builtin::Abs => of_each(&[Int, Decimal]),
        Builtin::Min | Builtin::Max => vec![call(vec![Time, Time]), call(vec![Decimal, Decimal])],
        Builtin::Sum => of_each(&sets[..2]),
        Builtin::Least | Builtin::Greatest | Builtin::Sort => of_each(&sets),
        Builtin::Text => of_each(&[Bool, Char, Int, Decimal, Date, Time, DateTime]),
        Builtin::Card | Builtin::Tail => of_each(&sets[..1]),
        Builtin::Repeat => vec![("repeated(a, b mod 3)".into(), vec![Text, Int])],
        Builtin::Range => {
            vec![("{i * 2 for i in a mod 5..b mod 7 if i != 3}".into(), vec![Int, Int])]
        }
        Builtin::AddSeconds => vec![("a + b, a - b, a - c".into(), vec![Time, Int, Time])],
        _ => vec![call(
            builtin.signature().expect("a function with varying types needs a case above").0,
        )],
    }
}

#[test]
fn every_function_gives_the_engines_values_and_errors() {
    let (text, ints) = (Type::Text.optional(), Type::set_of(Type::Int));
    let operators = [
        ("a + b, a - c", vec![Type::DateTime, Type::Int, Type::DateTime]),
        ("a - b", vec![Type::DateTime, Type::Int]),
        ("year(a), weekday(a), hour(a), a < b", vec![Type::DateTime, Type::DateTime]),
        ("a ?? 1 / b", vec![Type::Int.optional(), Type::Int]),
        (
            "a starts with substring(b, 1, 1), a ends with b, a contains substring(b, 2, 1)",
            vec![text, Type::Text],
        ),
        ("some x in a satisfies 6 / x > 2", vec![ints.clone()]),
        ("every x in a satisfies some y in b satisfies x < y", vec![ints.clone(), ints]),
        ("{x for x in a if x != #a}", vec![Type::Text]),
    ];
    let operators = operators.map(|(text, types)| (text.to_owned(), types));
    let mut random = Rng::with_seed(13);
    let (mut source, mut cases) = (String::new(), Vec::new());
    for (number, (expression, types)) in
        Builtin::ALL.iter().copied().flat_map(uses).chain(operators).enumerate()
    {
        let inputs = Vec::from_iter(
            ["a", "b", "c"].iter().zip(&types).map(|(name, ty)| format!("{name}: {ty}")),
        );
        source += &format!("table F{number}({})\nwrite({expression})\nend\n", inputs.join(", "));
        for _ in 0..25 * types.len() {
            let arguments = Vec::from_iter(types.iter().map(|ty| argument(&mut random, ty)));
            cases.push(format!("F{number}({})", arguments.join(", ")));
        }
    }
    let outcomes = agree(Target::Python, &source, &cases);
    let endings = BTreeSet::from_iter(outcomes.iter().map(|it| it.lines().last().unwrap()));
    assert_eq!(
        Vec::from_iter(endings),
        ["bad-input", "division-by-zero", "index-out-of-range", "ok", "overflow"]
    );
}

#[test]
fn a_pattern_means_the_same_in_python() {
    let patterns = [
        "",
        "a$",
        "^a",
        r"(?i)É|b{2,}",
        r"^\p{Lu}\d?$",
        "[[:alpha:]&&[^a]]+",
        r"\bb",
        r"\B",
        r"(?m)^b$",
        r"a.b",
        r"(?s)a.b",
        r"(a|ab)(\]|-)",
        r"[^\s\S]",
        r"^(ab)*$",
        r"\x{1F600}",
    ];
    let texts = ["", "a", "a\\n", "a\\nb", "é", "É٣", "abb", "a b", "ab]", "abab", "😀"];
    let tests =
        Vec::from_iter(patterns.map(|it| format!("t matches {}", serde_json::Value::from(it))));
    let source = format!("table M(t: text)\nwrite({})\nend", tests.join(", "));
    agree(Target::Python, &source, &texts.map(|text| format!("M(\"{text}\")")));
}

#[test]
fn requirements_prefixes_and_agreeing_rules_run_alike_in_both_targets() {
    let source = r#"
table Zone(code: text, n: int) -> (zone: int in 1..9)
  require n >= 0
| rule | code                               || zone = |
|------|------------------------------------||--------|
| A    | starts with "é", ends with "z"     || 1      |
| B    | contains "--"                      || ?      |
| else |                                    ||        |
end

table Meet(x: int) -> (y: int) hit any
| rule | x        || y = y + |
|------|----------||---------|
| Low  | 0..101   || 10      |
| High | 100..200 || x - 90  |
end"#;
    let cases = written(&[
        "Zone(\"éa\", 0), Zone(\"z\", 0)",
        "Zone(\"z\", -1)",
        "Zone(\"a--\", 1)",
        "Zone(\"\", 1)",
        "Meet(5), Meet(100), Meet(150)",
        "Meet(101)",
        "Meet(-1)",
    ]);
    for target in [Target::Python, Target::C] {
        assert_eq!(
            agree(target, source, &cases),
            [
                "1 1\nok",
                "out-of-domain",
                "unfinished-cell",
                "out-of-domain",
                "10 10 60\nok",
                "ambiguous-rules Low",
                "no-rule"
            ]
        );
    }
}

const ORDERS: &str = "
type Line = (item: text, `unit price`: decimal in >= 0)
type Order = (lines: {Line}, at: datetime, note: text?)

table Total(order: Order) -> (total: decimal)
  require card order.lines > 0
  total = sum({line.`unit price` for line in order.lines})
end

table sorted(order: Order) -> (copy: Order)
  copy = order
  copy.note = text(min(sort({line.item for line in order.lines})))
end";

#[test]
fn a_record_is_a_dict_to_a_caller() {
    let script = "line = {'unit price': 2.5, 'item': 'tea'}
print(main.sorted({'lines': [line], 'at': '2026-01-31T07:30'}))
for order in [{'lines': []}, {'lines': [], 'at': '2026-01-31', 'notes': ''}, ([('tea', -1)], '2026-01-31', None)]:
    try:
        main.Total(order)
    except main.TLError as error:
        print(error.code)";
    let expected = "{'lines': [{'item': 'tea', 'unit price': Decimal('2.5')}], \
        'at': datetime.datetime(2026, 1, 31, 7, 30), 'note': 'tea'}\nbad-input\nbad-input\nout-of-domain\n";
    let folder = compiled(Folder::with("main.tl", ORDERS), Target::Python, &[]);
    assert_eq!(run_python(&folder, script, ""), expected);
}

#[test]
fn a_record_is_read_as_it_is_written() {
    let order = r#"(lines: {(item: "tea", `unit price`: 2.5)}, at: datetime("2026-01-31T07:30:00"), note: null)"#;
    let case = "var order: Order\nwrite(try(Total(order)), (1,))\nread(order)\nwrite(order, try(Total(order)))";
    let outcomes = agree_in(Folder::new(), Target::Python, ORDERS, &[case], order);
    assert_eq!(outcomes, [format!("null (1,)\n{order} 2.5\nok")]);
}
