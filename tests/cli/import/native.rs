//! What the importer writes in TL's own terms gives what FEEL gives, for `null` too.
//!
//! Each random expression or table stands in a model twice. Once it is imported as usual. Once it
//! is wrapped in a form that only FEEL can evaluate, so that none of it is translated.

use fastrand::Rng;
use serde_json::{Value, json};

use super::model::{decision, dmn, input, literal, table};

const INPUTS: [(&str, &str); 8] = [
    ("a", "number"),
    ("b", "number"),
    ("s", "string"),
    ("t", "string"),
    ("p", "boolean"),
    ("d", "date"),
    ("r", "tRecord"),
    ("l", "tNumbers"),
];

const TYPES: &str = r#"<itemDefinition name="tNumbers" isCollection="true"><typeRef>number</typeRef></itemDefinition>
<itemDefinition name="tRecord"><itemComponent name="n"><typeRef>number</typeRef></itemComponent></itemDefinition>"#;

/// In a form, each of `N`, `S`, `B`, `D` and `T` stands for a number, a string, a Boolean, a date
/// and a test of a number. The forms before the `;` end the recursion. Divisors are simple, since
/// the two kinds of number round at different digits.
const FORMS: [(char, &str); 5] = [
    (
        'N',
        "a|b|a|b|r.n|0|1|2|-4|0.5|null;(N + N)|(N - N)|(N * N)|(N / b)|(N / 2)|(N / 0)|-(N)|(N ** 2)|(b ** -1)\
         |abs(N)|floor(N)|ceiling(N)|modulo(N, b)|min(N, N)|max([N, N])|sum(N, N)|decimal(N, 0)\
         |round half up(N, 0)|(if B then N else N)|string length(S)|count(l)|d.year|d.weekday\
         |get or else(a, N)|sqrt(b * b)",
    ),
    ('S', r#"s|t|"a"|"ab"|""|null;(S + S)|(if B then S else S)|upper case(S)"#),
    (
        'B',
        "p|true|false|null|(a < b)|(r != null);(N < N)|(N >= N)|(N = N)|(N != N)|(S = S)|(S < S)|(B = B)|(B != false)\
         |(B and B)|(B or B)|not(B)|(N between N and N)|(N in (T))|(N in (T, T))|(N in l)|(N = S)|(N and B)\
         |starts with(S, S)|ends with(S, S)|contains(S, S)|list contains(l, N)|list contains([1, 2], N)\
         |odd(floor(N))|even(N)|(D <= D)|is defined(N)|(r != null and r.n != null and B)|(if B then B else B)",
    ),
    ('D', r#"d|date("2026-01-31")|null;(D + duration("P1D"))|(if B then D else D)"#),
    ('T', "0|1|null|< 1|>= 0.5|!= 2|[0..2)|(-4..1]|[1, 2]|b|l;N|< N|!= N|[N..N]|(N..2)"),
];

const CELLS: [(&str, &str); 3] = [
    ("N", "-|T|T|T, T|not(T)|not(T, T)|? > N|? = null or ? < N|not(odd(?))|not(? < N)"),
    (
        "S",
        r#"-|"a"|not("a")|not("a", null)|< "ab"|not(< "ab")|t|not(t)|starts with(?, "a")|not(contains(?, "b"))|ends with(?, t)"#,
    ),
    ("B", "-|true|false|null|not(true)|p|(N < N)"),
];

fn pick<'text>(rng: &mut Rng, choices: &'text str) -> &'text str {
    rng.choice(choices.split('|').collect::<Vec<_>>()).unwrap().trim()
}

fn expand(rng: &mut Rng, form: &str, depth: usize) -> String {
    let mut in_string = false;
    let part = |letter: char| {
        in_string ^= letter == '"';
        let Some((_, forms)) = FORMS.iter().find(|(name, _)| *name == letter && !in_string) else {
            return letter.to_string();
        };
        let (leaves, branches) = forms.split_once(';').unwrap();
        let forms = if depth == 0 || rng.u8(..4) == 0 { leaves } else { branches };
        let form = pick(rng, forms);
        expand(rng, form, depth.saturating_sub(1))
    };
    form.chars().map(part).collect()
}

fn record(rng: &mut Rng) -> String {
    let number = "null|0|1|2|-4|0.5";
    let values = [
        number,
        number,
        r#"null|""|"a"|"ab"|"b""#,
        r#"null|"a"|"b""#,
        "null|true|false",
        r#"null|"2026-01-31"|"2025-12-28""#,
        r#"null|{}|{"n":1}|{"n":-4}"#,
        "null|[]|[1]|[0,2]",
    ];
    let fields =
        INPUTS.iter().zip(values).map(|((name, _), it)| format!("\"{name}\":{}", pick(rng, it)));
    format!("{{{}}}\n", fields.collect::<Vec<_>>().join(","))
}

/// Numbers as floats, so that trailing zeros do not count.
fn plain(value: &Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64().unwrap() + 0.0),
        Value::Array(items) => items.iter().map(plain).collect(),
        other => other.clone(),
    }
}

/// Each case is its description, its logic, and the logic that FEEL evaluates.
fn assert_alike(rng: &mut Rng, cases: &[(String, String, String)]) {
    let entry = |name: String, logic| {
        format!(r#"<contextEntry><variable name="{name}"/>{logic}</contextEntry>"#)
    };
    let entries = cases.iter().enumerate().map(|(index, (_, native, by_feel))| {
        entry(format!("native{index}"), native) + &entry(format!("feel{index}"), by_feel)
    });
    let context = format!("<context>{}</context>", entries.collect::<String>());
    let inputs: String = INPUTS.iter().map(|(name, ty)| input(name, ty)).collect();
    let file = dmn(&[TYPES, &inputs, &decision("All", &INPUTS.map(|(name, _)| name), &context)]);
    let records: String = (0..60).map(|_| record(rng)).collect();
    let run = file.folder.tl_with_input(&["batch", "m.dmn", "All"], &records);
    assert_eq!(run.stdout.lines().count(), 60, "{}", run.stderr);
    let mut faults = std::collections::BTreeMap::new();
    for (record, line) in records.lines().zip(run.stdout.lines()) {
        let answer: Value = serde_json::from_str(line).unwrap();
        assert!(answer.get("error").is_none(), "{record} gives {line}");
        for (index, (written, ..)) in cases.iter().enumerate() {
            let [native, by_feel] =
                ["native", "feel"].map(|side| plain(&answer[format!("{side}{index}")]));
            if native != by_feel {
                faults.insert(
                    (written.len(), written),
                    format!("{record} gives {native}, not {by_feel}"),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("TL_SEEDS").map_or(2, |count| count.parse().unwrap())
}

#[test]
fn an_expression_gives_what_feel_gives() {
    for mut rng in seeds().map(Rng::with_seed) {
        let case = |index: usize| {
            let text =
                expand(&mut rng, ["N", "B", "S", "B", "N", "B", "D"][index % 7], 1 + index % 3);
            (text.clone(), literal(&text), literal(&format!("{{value: {text}}}.value")))
        };
        let cases: Vec<_> = (0..150).map(case).collect();
        assert_alike(&mut rng, &cases);
    }
}

#[test]
fn a_table_gives_what_feel_gives() {
    const POLICIES: [&str; 5] = [
        r#"hitPolicy="COLLECT""#,
        r#"hitPolicy="FIRST""#,
        r#"hitPolicy="UNIQUE""#,
        r#"hitPolicy="COLLECT""#,
        r#"hitPolicy="COLLECT" aggregation="MAX""#,
    ];
    for mut rng in seeds().map(Rng::with_seed) {
        let case = |index: usize| {
            let (kind, cells) = CELLS[index % CELLS.len()];
            let own = ["a", "s", "p"][index % CELLS.len()];
            let heading = match expand(&mut rng, kind, index % 2) {
                heading if heading.contains("null") => own.to_owned(),
                heading => heading,
            };
            let rules = (1..=3).map(|number| {
                let form = pick(&mut rng, cells);
                format!("{} => {number}", expand(&mut rng, form, 1))
            });
            let lines: Vec<_> = [format!("{heading} => out")].into_iter().chain(rules).collect();
            let logic =
                table(POLICIES[index % 5], &Vec::from_iter(lines.iter().map(String::as_str)));
            let in_loop = format!(
                r#"<context><contextEntry><variable name="all"/><for iteratorVariable="i"><in>{}</in><return>{logic}</return></for></contextEntry><contextEntry>{}</contextEntry></context>"#,
                literal("[1]"),
                literal("all[1]")
            );
            (format!("{} {}", POLICIES[index % 5], lines.join("; ")), logic, in_loop)
        };
        let cases: Vec<_> = (0..60).map(case).collect();
        assert_alike(&mut rng, &cases);
    }
}
