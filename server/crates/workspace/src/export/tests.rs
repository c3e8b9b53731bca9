//! Random tables come back from every format as they went.

use std::{path::Path, sync::Arc};

use fastrand::Rng;
use tl_analysis::diff::{Verdict, compare};
use tl_program::{FileId, ir::Routine};

use super::Target;
use crate::{Audience, Build, MemoryFiles, ReadOptions, Workspace};

const TARGETS: [(Target, &str); 4] = [
    (Target::Dmn, "t.dmn"),
    (Target::Xlsx, "t.xlsx"),
    (Target::Csv, "t.csv"),
    (Target::Markdown, "t.md"),
];

/// Several are headings that a reader would otherwise take for bands, notes or a counter.
const NAMES: [&str; 10] = [
    "age",
    "min_weight",
    "max_weight",
    "notes",
    "row",
    "type",
    "`Order total`",
    "`Größe`",
    "区分",
    "`Weight (kg)`",
];
const RULES: [&str; 8] = ["R1", "Low", "`Big order`", "`=1+1`", "allowed", "Total", "default", "7"];
const COMMENTS: [&str; 6] = [
    "plain words",
    "=cmd|' /C calc'!A0",
    "a | b, \"c\"; <b>d</b> & *e*",
    "Table: none",
    "- 5 # six",
    "'quoted'",
];

/// A type, and some of its values from the least to the greatest.
const TYPES: [(&str, &[&str]); 6] = [
    ("int", &["-5", "0", "1", "2", "100", "200", "1234567890123456789"]),
    ("decimal", &["-1.5", "0", "0.125", "1.250", "4.90", "1000"]),
    ("bool", &["false", "true"]),
    ("date", &[r#"date("1999-12-31")"#, r#"date("2026-03-04")"#, r#"date("2026-04-03")"#]),
    ("time", &[r#"time("00:00")"#, r#"time("09:30")"#, r#"time("17:00:30")"#]),
    (
        "text",
        &[
            r#""""#,
            r#"" padded ""#,
            r##""#N/A""##,
            r#""(x)""#,
            r#""-""#,
            r#""0800""#,
            r#""1-5""#,
            r#""< 5""#,
            r#""<b>&amp;""#,
            r#""=SUM(A1:A2)""#,
            r#""NO""#,
            r#""a, b""#,
            r#""age""#,
            r#""any""#,
            r#""back\\slash""#,
            r#""else""#,
            r#""gold""#,
            r#""not gold""#,
            r#""null""#,
            r#""say \"hi\"""#,
            r#""two\nlines""#,
            r#""x*y*z _x0041_""#,
            r#""yes""#,
            r#""über 😀""#,
        ],
    ),
];

struct Variable {
    name: &'static str,
    ty: &'static str,
    values: Vec<&'static str>,
    declaration: String,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn variable(rng: &mut Rng, name: &'static str, may_be_null: bool) -> Variable {
    let (ty, all) = pick(rng, &TYPES);
    let (mut values, mut domain) = (all.to_vec(), String::new());
    if ty == "text" && rng.bool() {
        values.retain(|value| *value == r#""gold""# || rng.u8(..5) == 0);
        domain = format!(" in {{{}}}", values.join(", "));
    } else if ty != "bool" && ty != "text" && rng.u8(..3) == 0 {
        values.remove(0);
        domain = format!(" in >= {}", values[0]);
    }
    let mark = if may_be_null && rng.u8(..6) == 0 { "?" } else { "" };
    Variable { name, ty, values, declaration: format!("{name}: {ty}{mark}{domain}") }
}

fn condition(rng: &mut Rng, input: &Variable, inputs: &[Variable]) -> String {
    let mut ends = [0, 0].map(|_| rng.usize(..input.values.len()));
    ends.sort_unstable();
    let [low, high] = ends.map(|at| input.values[at]);
    let peer = inputs
        .iter()
        .find(|it| it.ty == input.ty && it.name != input.name && !it.declaration.contains('?'));
    match (rng.u8(..10), input.ty) {
        (0, _) => "-".into(),
        (1, _) if input.declaration.contains('?') => "null".into(),
        (_, "bool") | (1 | 2, _) => low.into(),
        (3, _) => format!("{low}, {high}"),
        (4, _) => format!("not({low}, {high})"),
        (5, _) => format!("!= {low}"),
        (6, _) if let Some(peer) = peer => {
            format!("{} {}", pick(rng, &["<", "=", "!="]), peer.name)
        }
        (7, "text") => format!("starts with {high}"),
        (7, _) => format!("< {low}, > {high}"),
        (8, _) if low != high => {
            format!("{}{low}..{high}{}", pick(rng, &["[", "("]), pick(rng, &["]", ")"]))
        }
        _ => format!("{} {low}", pick(rng, &["<", "<=", ">", ">="])),
    }
}

fn result(rng: &mut Rng, output: &Variable, inputs: &[Variable]) -> String {
    let is_free = !output.declaration.contains(" in ");
    match inputs.iter().find(|it| it.ty == output.ty && !it.declaration.contains('?')) {
        Some(input) if is_free && output.ty == "decimal" && rng.bool() => {
            format!("-{} * 2 + 0.5", input.name)
        }
        Some(input) if is_free && rng.bool() => input.name.into(),
        _ if output.declaration.contains('?') && rng.bool() => "null".into(),
        _ => pick(rng, &output.values).into(),
    }
}

fn table(rng: &mut Rng, name: &str) -> String {
    let (mut names, mut rules) = (NAMES, RULES);
    rng.shuffle(&mut names);
    rng.shuffle(&mut rules);
    let hit = pick(rng, &["unique", "first", "any", "all"]);
    let inputs: Vec<_> =
        names[..rng.usize(1..4)].iter().map(|name| variable(rng, name, true)).collect();
    let outputs: Vec<_> =
        names[4..rng.usize(5..7)].iter().map(|name| variable(rng, name, hit != "all")).collect();
    let mut tested: Vec<_> = inputs.iter().collect();
    rng.shuffle(&mut tested);
    tested.truncate(rng.usize(1..4));

    let declared = |it: &Variable| {
        if hit == "all" {
            it.declaration.replacen(": ", ": {", 1) + "}"
        } else {
            it.declaration.clone()
        }
    };
    let stub = |it: &Variable| {
        if hit == "all" { format!("{0} = {0} union", it.name) } else { format!("{} =", it.name) }
    };
    let row = |name: &str, conditions: Vec<String>, results: Vec<String>| {
        format!("| {name} | {} || {} |", conditions.join(" | "), results.join(" | "))
    };
    let mut lines = vec![
        format!("// {}", pick(rng, &COMMENTS)),
        format!(
            "table {name}({}) -> ({}) hit {hit}",
            inputs.iter().map(|it| &*it.declaration).collect::<Vec<_>>().join(", "),
            outputs.iter().map(declared).collect::<Vec<_>>().join(", ")
        ),
        row(
            "rule",
            tested.iter().map(|it| it.name.into()).collect(),
            outputs.iter().map(stub).collect(),
        ),
        row("---", vec!["---".into(); tested.len()], vec!["---".into(); outputs.len()])
            .replace(' ', ""),
    ];
    let has_else = hit != "all" && rng.bool();
    for &rule in rules[..rng.usize(1..6)].iter().chain(has_else.then_some(&"else")) {
        let conditions = tested
            .iter()
            .map(|it| if rule == "else" { String::new() } else { condition(rng, it, &inputs) })
            .collect();
        let results = outputs
            .iter()
            .map(|it| result(rng, it, &inputs))
            .map(|it| if hit == "all" { format!("{{{it}}}") } else { it })
            .collect();
        let note = if rule != "else" && rng.u8(..3) == 0 {
            format!(" // {}", pick(rng, &COMMENTS))
        } else {
            String::new()
        };
        lines.push(row(rule, conditions, results) + &note);
    }
    lines.join("\n") + "\nend\n"
}

fn build(name: &str, bytes: &[u8]) -> Arc<Build> {
    let mut files = MemoryFiles::default();
    files.insert(name, bytes);
    Workspace::new(Arc::new(files), Audience::Command)
        .build(Path::new(name), &ReadOptions::default())
        .unwrap()
}

/// What `tl diff` does not compare: each table's names, types, policy and comments.
fn outline(build: &Build) -> Vec<String> {
    let describe = |(id, routine): (tl_program::RoutineId, &Routine)| {
        let variables =
            routine.parameters().iter().chain(routine.outputs.iter().map(|&id| routine.local(id)));
        let variables: Vec<_> = variables.map(|it| format!("{}: {}", it.name, it.ty)).collect();
        let (grid, item) = (routine.grids()[0], &build.program.unit(id.item).syntax);
        let rules: Vec<_> = grid.rules.iter().map(|rule| &rule.name).collect();
        let comments: Vec<_> = item.comments.iter().map(|&span| item.slice(span)).collect();
        format!("{} {variables:?} {} {rules:?} {comments:?}", routine.name, grid.hit.name())
    };
    build.program.routines(FileId::ROOT).map(describe).collect()
}

#[test]
fn random_tables_come_back_from_every_format() {
    let seeds = std::env::var("TL_SEEDS").map_or(25, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let text =
            [table(rng, "Fee"), table(rng, "`Rates: 2026/27`")][..rng.usize(1..3)].join("\n");
        let original = build("t.tl", text.as_bytes());
        assert!(!original.program.has_errors(), "{text}{:?}", original.program.findings().next());
        for (target, name) in TARGETS {
            let export = Workspace::new(Arc::new(MemoryFiles::default()), Audience::Command)
                .export(&original, target, false)
                .unwrap_or_else(|error| panic!("seed {seed}, {name}\n{text}{error:?}"));
            let copy = build(name, &export.bytes);
            let case = format!("seed {seed}, {name}\n{text}{}", copy.file.text());
            assert!(export.warnings.is_empty(), "{case}{}", export.warnings[0].message);
            for change in compare(&original.program, &copy.program) {
                assert!(matches!(change.verdict, Verdict::Alike { .. }), "{case}{change:?}");
            }
            assert_eq!(outline(&copy), outline(&original), "{case}");
        }
    }
}

/// Without its namespace, an exported model is one of another tool, and is kept as it is written.
#[test]
fn random_models_come_back_from_every_kind_of_sheet() {
    let workspace = Workspace::new(Arc::new(MemoryFiles::default()), Audience::Command);
    let export = |build: &Build, target| workspace.export(build, target, false).unwrap().bytes;
    for seed in 0..15 {
        let text = table(&mut Rng::with_seed(seed), "`Rates: 2026/27`");
        let xml = String::from_utf8(export(&build("t.tl", text.as_bytes()), Target::Dmn)).unwrap();
        let model = build("t.dmn", xml.replace("urn:tl:export", "urn:other").as_bytes());
        for &(target, name) in &TARGETS[1..] {
            let sheets = build(name, &export(&model, target));
            let back = export(&sheets, Target::Dmn);
            assert!(String::from_utf8_lossy(&back).contains("urn:other"), "seed {seed}, {name}");
            assert_eq!(build("t.dmn", &back).file.text(), model.file.text(), "seed {seed}, {name}");
        }
    }
}
