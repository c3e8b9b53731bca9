//! The examples, and a table for each feature, with rows at their edges.

use fastrand::Rng;

use super::Case;

const INTS: &str = "0|1|-1|2|-7|13|60|9223372036854775807|-9223372036854775808|4294967296|NULL";
const SMALL: &str = "0|1|-1|2|3|12|13|28|29|31|-14|60|2024|10000";
const DECIMALS: &str = "0|1|-1|2.5|-2.5|3.5|0.1|0.3|7|-0.00007|1234.565|250|0.000001|987654321.125";
const TEXTS: &str =
    "|a|B|a b|Straße|ΟΔΟΣ|İ|é👍x|it's|back\\slash|${x}|50%|\u{a0} x\t\n|AB12|ab12\n|٣";
const DATES: &str =
    "0001-01-01|1969-12-31|1970-01-01|2024-01-31|2024-02-29|2025-02-28|2025-03-01|9999-12-31";
const TIMES: &str = "00:00:00|06:59:59|07:00:00|23:59:59";
const MOMENTS: &str = "1969-12-31T23:59:59|2024-02-29T07:00:00|9999-12-31T23:59:59";

/// A column's name, its type, and its values apart by bars.
type Column<'text> = (&'text str, &'static str, &'text str);

fn case(file: &'static str, source: &str, table: &str, columns: &[Column<'_>]) -> Case {
    let mut random = Rng::with_seed(1);
    let mut cell = |(.., values): &Column<'_>| {
        random
            .choice(Vec::from_iter(values.split('|')))
            .filter(|it| *it != "NULL")
            .map(str::to_owned)
    };
    let rows = (0..300).map(|_| columns.iter().map(&mut cell).collect()).collect();
    let columns = columns.iter().map(|&(name, ty, _)| (name.to_owned(), ty)).collect();
    Case { file, source: source.into(), table: table.into(), columns, rows }
}

/// A table that gives the one expression which its input `k` picks, so that no failure hides another.
fn each_of(columns: &[Column<'_>], ty: &str, expressions: &[&str]) -> Case {
    let inputs = String::from_iter(columns.iter().map(|(name, ty, _)| format!(", {name}: {ty}")));
    let rules =
        (0..).zip(expressions).map(|(k, expression)| format!("| R{k} | {k} || {expression} |\n"));
    let source = format!(
        "table T(k: int{inputs}) -> (r: {ty})\n| rule | k || r = |\n|---|\n{}end\n",
        String::from_iter(rules)
    );
    let picks = Vec::from_iter((0..expressions.len()).map(|k| k.to_string())).join("|");
    case("t.tl", &source, "T", &[&[("k", "int", &*picks)], columns].concat())
}

pub fn cases() -> Vec<Case> {
    [examples(), numbers(), texts(), calendar(), structures(), columns()]
        .into_iter()
        .flatten()
        .collect()
}

fn examples() -> Vec<Case> {
    let flag = |name| (name, "bool", "true|false");
    let order = [
        ("paper", "text", "plain|glossy|card|silk"),
        ("copies", "int", "0|1|99|100|499|500|999|1000|100000"),
        flag("stapled"),
        ("days", "int", "0|1|2|31"),
        flag("charity"),
    ];
    let driver =
        [("Age", "decimal", "17|18|24.5|25|70"), ("Claims", "decimal", "0|1|2"), flag("Abroad")];
    vec![
        case("prices.tl", include_str!("../../../examples/prices.tl"), "Quote", &order),
        case("rental.dmn", include_str!("../../../examples/rental.dmn"), "Daily Price", &driver),
    ]
}

fn numbers() -> Vec<Case> {
    let ints = [("a", "int", INTS), ("b", "int", INTS)];
    let decimals =
        [("x", "decimal", DECIMALS), ("y", "decimal", DECIMALS), ("n", "int", "-2|-1|0|1|2|7")];
    vec![
        each_of(
            &ints,
            "int",
            &[
                "a + b",
                "a - b",
                "a * b",
                "a / b",
                "a mod b",
                "-a",
                "abs(a)",
                "a ^ 3",
                "a / -1",
                "(a < b) + 1",
            ],
        ),
        each_of(
            &decimals,
            "decimal",
            &["x + y", "x * y", "x * n", "x mod y", "x ^ 2", "floor(x) - ceil(y)", "min(x, y, 1)"],
        ),
        each_of(&decimals, "decimal", &["x / y", "x / n", "x / 3", "x / 0.7", "100 / y"]),
        each_of(
            &decimals,
            "decimal",
            &[
                "round(x, 2)",
                "round(x)",
                "round(x, n)",
                "round_even(x, n)",
                "floor(x, n)",
                "ceil(x, n)",
            ],
        ),
        each_of(&[("t", "text", "1|-2.50|+3|1e3|.5|x| 1|")], "decimal", &["decimal(t)"]),
    ]
}

fn texts() -> Vec<Case> {
    let texts = [
        ("t", "text", TEXTS),
        ("u", "text", TEXTS),
        ("n", "int", "-1|0|1|2|9|9223372036854775807"),
    ];
    let tests = [
        "t < u",
        "t starts with u",
        "t ends with u",
        "t contains u",
        "#a in t",
        r#"t = "it's""#,
        r#"t in {"back\\slash", "${x}"}"#,
        r#"t matches "^[A-Z]{2}\\d+$""#,
        r#"t matches "(?i)^ab\\d\\d$""#,
        r#"t matches "^\\d$""#,
        r#"t matches "^é.x""#,
    ];
    let values = [
        "t + u",
        "upper(t)",
        "lower(t)",
        "trim(t)",
        "substring(t, n)",
        "substring(t, n, 2)",
        "substring(t, 0, 3)",
        "tail t",
        "{t[n]}",
        "text(card t)",
        "text(t = u)",
        "max(t, u)",
    ];
    vec![each_of(&texts, "bool", &tests), each_of(&texts, "text", &values)]
}

fn calendar() -> Vec<Case> {
    let dates =
        [("d", "date", DATES), ("e", "date", DATES), ("n", "int", SMALL), ("m", "int", SMALL)];
    let clock = [("t", "time", TIMES), ("w", "datetime", MOMENTS), ("n", "int", SMALL)];
    let written = [(
        "t",
        "text",
        "2024-02-29|2023-02-29|1900-02-29|2000-02-29|2024-04-31|2024-1-1|07:30|24:00|2024-01-31T07:30:15|2024-01-31 07:30:15.5",
    )];
    vec![
        each_of(
            &dates,
            "date",
            &["d + n", "d - n", "add_months(d, n)", "date(2024, n, m)", "date(n, 2, m)"],
        ),
        each_of(
            &dates,
            "int",
            &[
                "d - e",
                "year(d)",
                "month(d)",
                "day(d)",
                "weekday(d)",
                "years_between(d, e)",
                "months_between(d, e)",
            ],
        ),
        each_of(&clock, "time", &["t + n", "time(w)", "time(n, 30)"]),
        each_of(&clock, "datetime", &["w + n", "datetime(date(w), t)"]),
        each_of(
            &clock,
            "int",
            &["hour(t)", "minute(w)", "second(w)", "day(w)", "weekday(w)", "t - time(w)"],
        ),
        each_of(&written, "text", &["text(date(t))", "text(time(t))", "text(datetime(t))"]),
    ]
}

const STRUCTURES: &str = "\
type Order = (count: int in 0..50, price: decimal, voucher: decimal?)
type Bill = (net: decimal, note: text)
var floor_price: decimal = Half(5)
table Half(x: decimal) -> (half: decimal)
  half = x / 2
end
table Raise(x: decimal, by: decimal)
  x = x + by
end
table Billed(order: Order) -> (bill: Bill, tags: {text}, note: text in {\"set\"})
  require order.price != 7
  bill.net = max(order.count * order.price - (order.voucher ?? 0), floor_price)
  Raise(bill.net, 1)
  [order.count > 1 => tags = tags union {\"many\"}]
  [order.voucher != null => tags = tags union {\"voucher\"}]
  [\"many\" in tags => bill.note = tags[card tags]]
  [order.count != 3 => note = \"set\"]
end
table Linked(a: int, b: int) -> (r: int)
|           | Down  | Up | Low | High | Open |
|-----------|-------|----|-----|------|------|
| top: a    | < 0   | 0  |     |      | 1    |
| next: b   |       |    | < 2 | > 2  |      |
|-----------|-------|----|-----|------|------|
| r = r +   | 1     | 2  | 10  | 20   | ?    |
| add: r = r * 2 |  |    |     | X    |      |
| goto      | next  | add |    |      |      |
end
";

fn structures() -> Vec<Case> {
    let order = [
        ("order.count", "int", SMALL),
        ("order.price", "decimal", DECIMALS),
        ("order.voucher", "decimal?", "NULL|1.5"),
    ];
    let pair = [("a", "int", "-1|0|1|2"), ("b", "int", "0|1|2|3|4")];
    let sets = [
        "sum({a, b, 3})",
        "max({x * a for x in {1, 2, b} if x != 2})",
        "{5, 6, 7}[b]",
        "some x in {a, b} satisfies 6 / x = 2",
        "every x in {a, 1} satisfies x < b",
        "card ({a, b} intersect {1, 2})",
        "{a} subset {b, 2}",
        "(a, b) = (1, 1)",
    ];
    vec![
        case("t.tl", STRUCTURES, "Billed", &order),
        case("t.tl", STRUCTURES, "Linked", &pair),
        case("t.tl", STRUCTURES, "Linked@next", &pair),
        each_of(&pair, "int", &sets),
        case("t.tl", &doubling_chain(12), "T12", &pair),
    ]
}

/// Each table calls the one before from two rules, with different arguments.
fn doubling_chain(length: usize) -> String {
    let table = |n: usize| {
        let callee = format!("T{}", n - 1);
        format!(
            "table T{n}(a: int, b: int) -> (r: int)\n| | Even | Odd |\n|--\n| a mod 2 | 0 | 1 |\n|--\n\
             | r = | {callee}(a / 2, b + 1) | b + {callee}(3 * a + 1, b) |\nend\n"
        )
    };
    "table T0(a: int, b: int) -> (r: int)\n r = b / a\nend\n".to_owned()
        + &String::from_iter((1..=length).map(table))
}

/// Columns of other types than their inputs, and names that need quotes.
fn columns() -> Vec<Case> {
    let source = "table T(`se\"lect`: int?, `the price`: decimal?, `when`: date?, flag: bool?) -> (`it's`: int?, `order`: decimal?, `from`: date?, Flag: bool?)\n\
                  `it's` = `se\"lect`; `order` = `the price`; `from` = `when`; Flag = flag\nend";
    let as_texts = [
        ("se\"lect", "as text", "1|-2|3.0|NULL|1|1.5|old|99999999999999999999"),
        ("the price", "as text", "1.5|-2|1e3|NULL|0.1|NaN|1,5"),
        ("when", "as text", "2024-02-29|NULL|2024-02-29|2023-02-29|soon"),
        ("flag", "as text", "true|false|NULL|true|maybe"),
    ];
    let as_floats = [
        ("se\"lect", "float", "1|-2|1.5|1e15|1e30|NULL"),
        ("the price", "float", "0.1|1234.56|1e-7|1e15|1e300|NULL"),
        ("when", "date", DATES),
        ("flag", "bool", "true|NULL"),
    ];
    vec![case("t.tl", source, "T", &as_texts), case("t.tl", source, "T", &as_floats)]
}
