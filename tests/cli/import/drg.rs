//! A DMN model as a whole: `null`, types, functions, services, imports and dialects.

use super::File;
use super::model::{camunda, decision, dmn, input, knowledge, literal, one_table, table, text};

impl File {
    /// Asserts what `tl batch` prints for each record, or the code of its error.
    #[track_caller]
    fn answers(self, table: &str, cases: &[(&str, &str)]) -> Self {
        let records: String = cases.iter().map(|(record, _)| format!("{record}\n")).collect();
        let run = self.folder.tl_with_input(&["batch", self.args[0], table], &records);
        let outcome = |line: &str| {
            let answer: serde_json::Value = serde_json::from_str(line).unwrap();
            answer["error"]["code"].as_str().unwrap_or(line).to_owned()
        };
        let found: Vec<_> = run.stdout.lines().map(outcome).collect();
        let expected: Vec<_> = cases.iter().map(|(_, answer)| *answer).collect();
        assert_eq!(found, expected, "{}\n{}", run.stderr, self.tl(&["import"], &[]).stdout);
        self
    }
}

const FIRST: &str = r#"hitPolicy="FIRST""#;

#[test]
fn any_input_may_be_null_and_needs_no_rule() {
    one_table("", &["age => out", "< 18 => 1", "not(< 18) => 2"])
        .finds(&[])
        .answers("D", &[("{}", "no-rule"), (r#"{"age":18}"#, r#"{"D":2}"#)]);
    one_table("", &["a + b => out", "< 0 => 1", ">= 0 => a / b"])
        .finds(&[])
        .gives(&[("D(1, 0)", "null"), ("D(null, 1)", "no-rule")]);
}

#[test]
fn a_model_that_tests_for_null_needs_a_rule_for_it() {
    one_table("", &["age | vip => out", "null | true => 0", "< 18 | - => 1", ">= 18 | - => 2"])
        .finds(&["missing-rule 2"])
        .says("null");
}

#[test]
fn a_last_rule_that_only_null_reaches_is_alive() {
    one_table(FIRST, &["age => out", "< 18 => 1", ">= 18 => 2", "- => 3"])
        .finds(&[])
        .gives(&[("D(null)", "3")]);
}

#[test]
fn a_required_decision_without_a_rule_gives_null() {
    let bonus = decision("Bonus", &[], &table("", &["years => out", ">= 10 => 5"]));
    let days = decision("Days", &["Bonus"], &literal("if Bonus = null then 25 else 25 + Bonus"));
    dmn(&[&bonus, &days]).finds(&["missing-rule 2"]).gives(&[
        ("Days(3)", "25"),
        ("Days(12)", "30"),
        ("Bonus(3)", "no-rule"),
    ]);
}

#[test]
fn a_required_decision_runs_once_however_many_paths_lead_to_it() {
    let layer = |n: usize| {
        let (ids, sum) =
            ([format!("A{}", n - 1), format!("B{}", n - 1)], format!("A{0} + B{0}", n - 1));
        ["A", "B"].map(|side| decision(&format!("{side}{n}"), &[&ids[0], &ids[1]], &literal(&sum)))
    };
    let first = ["A0", "B0"].map(|name| decision(name, &[], &literal("x * 1")));
    let all: String = first.into_iter().chain((1..=40).flat_map(layer)).collect();
    dmn(&[&all]).answers("A40", &[(r#"{"x":1}"#, r#"{"A40":1099511627776}"#)]);
}

#[test]
fn a_structure_is_read_through_guards_filters_and_lists() {
    let guarded = r#"if order != null then order.kind else "none" => out"#;
    camunda(
        "Camunda Cloud",
        &[&decision("D", &[], &table(FIRST, &[guarded, r#""none" => 0"#, "- => 1"]))],
    )
    .answers(
        "D",
        &[
            ("{}", r#"{"D":0}"#),
            (r#"{"order":{}}"#, r#"{"D":1}"#),
            (r#"{"order.kind":"a"}"#, r#"{"D":1}"#),
        ],
    );
    let sum = literal("sum(order.lines[price > 5].price) + count(order.lines.price)");
    dmn(&[&decision("D", &[], &sum)])
        .answers("D", &[(r#"{"order":{"lines":[{"price":2},{"price":7}]}}"#, r#"{"D":9}"#)]);
}

#[test]
fn an_unknown_value_is_the_same_wherever_it_is_written_alike() {
    one_table("", &["s => out", r#"matches(?, "a+") => 1"#, r#"not(matches( ?,"a+" )) => 2"#])
        .finds(&[])
        .gives(&[(r#"D("baa")"#, "1"), (r#"D("b")"#, "2")]);
    one_table("", &["count(items[price > 5]) => out", "< 2 => 1", ">= 2 => 2"]).finds(&[]);
}

#[test]
fn codes_from_a_constant_context_are_checked_as_constants() {
    let codes = decision("codes", &[], &literal(r#"{north: "N", south: "S", up: "N"}"#));
    let rules = ["zone => out", "codes.north => 1", "codes.south => 2", "codes.up => 3"];
    dmn(&[&codes, &decision("D", &["codes"], &table(FIRST, &[&rules[..], &["- => 0"]].concat()))])
        .finds(&["dead-rule 6"]);
}

#[test]
fn declared_types_convert_and_check() {
    let types = format!(
        r#"<itemDefinition name="tNode"><itemComponent name="on"><typeRef>date</typeRef></itemComponent><itemComponent name="next"><typeRef>tNode</typeRef></itemComponent></itemDefinition><itemDefinition name="tOdd"><typeRef>number</typeRef>{}</itemDefinition><itemDefinition name="tTexts" isCollection="true"><typeRef>string</typeRef></itemDefinition>"#,
        text("allowedValues", "odd(?)")
    );
    let typed = |name: &str, required: &[&str], ty: &str, feel: &str| {
        decision(
            name,
            required,
            &format!(r#"<variable name="{name}" typeRef="{ty}"/>{}"#, literal(feel)),
        )
    };
    dmn(&[
        &types,
        &input("node", "tNode"),
        &input("n", "tOdd"),
        &typed(
            "Year",
            &["node"],
            "number",
            "if node instance of tNode then node.next.on.year else 0",
        ),
        &typed("Odd", &["n"], "number", "n"),
        &typed("List", &[], "tTexts", r#""a""#),
        &typed("Wrong", &[], "string", "1 + 1"),
    ])
    .finds(&[])
    .gives(&[("Odd(3)", "3"), ("Odd(4)", "null"), ("List()", r#"["a"]"#), ("Wrong()", "null")])
    .answers("Year", &[(r#"{"node":{"next":{"on":"2026-01-31"}}}"#, r#"{"Year":2026}"#)]);
}

#[test]
fn times_with_zones_and_durations_come_as_texts() {
    let inputs = input("start", "date and time") + &input("span", "dayTimeDuration");
    dmn(&[&inputs, &decision("End", &["start", "span"], &literal("start + span"))]).answers(
        "End",
        &[(
            r#"{"start":"2026-01-31T23:00:00Z","span":"PT2H"}"#,
            r#"{"End":"2026-02-01T01:00:00Z"}"#,
        )],
    );
}

#[test]
fn an_undeclared_text_is_read_as_a_date_where_only_a_date_fits() {
    let days = literal(r#"[day of week(due), day of week(due + duration("P1D"))]"#);
    let expected = r#"{"D":["Saturday","Sunday"]}"#;
    dmn(&[&decision("D", &[], &days)]).answers(
        "D",
        &[(r#"{"due":"2026-01-31"}"#, expected), (r#"{"due":"2026-01-31T10:00:00"}"#, expected)],
    );
}

#[test]
fn a_knowledge_model_is_a_table_and_a_value() {
    let fee = knowledge(
        "Fee",
        &["total : number"],
        &table("", &["total => out", "< 50 => 5", ">= 50 => 0"]),
    );
    let power = knowledge("Power", &["n"], &literal("if n = 0 then 1 else 2 * Power(n - 1)"));
    let all = decision(
        "All",
        &["Fee", "Power"],
        &literal(r#"for x in [1, 99, "x"] return Fee(x) + Power(3)"#),
    );
    dmn(&[&fee, &power, &all]).finds(&[]).gives(&[("All()", "[13,8,null]"), ("Power(5)", "32")]);
}

#[test]
fn endless_recursion_ends_the_run() {
    dmn(&[&knowledge("F", &["n"], &literal("F(n + 1)"))]).gives(&[("F(0)", "limit-exceeded")]);
}

#[test]
fn a_table_inside_a_loop_runs_and_is_checked() {
    let inner = table("", &["x => out", "< 2 => 0", "> 2 => x"]);
    let each = format!(
        r#"<for iteratorVariable="x"><in>{}</in><return>{inner}</return></for>"#,
        literal("[1, 2, 3]")
    );
    dmn(&[&decision("D", &[], &each)]).finds(&["missing-rule 2"]).gives(&[("D()", "[0,null,3]")]);
}

#[test]
fn priorities_hold_for_computed_outputs() {
    let lines = [r#"n => grade : string : "A", "B""#, r#"- => "B""#, r#"> 5 => upper case("a")"#];
    one_table(r#"hitPolicy="PRIORITY""#, &lines)
        .finds(&[])
        .gives(&[("D(6)", r#""A""#), ("D(1)", r#""B""#)]);
}

#[test]
fn a_service_takes_the_place_of_its_input_decisions() {
    let service = r##"<decisionService id="S" name="S"><outputDecision href="#Twice"/><inputDecision href="#Base"/></decisionService>"##;
    dmn(&[
        &decision("Base", &[], &literal("1")),
        &decision("Twice", &["Base"], &literal("Base * 2")),
        &decision("Both", &["S"], &literal("for n in [5, 6] return S(Base: n)")),
        service,
    ])
    .finds(&[])
    .gives(&[("Twice()", "2"), ("S(4)", "8"), ("Both()", "[10,12]")]);
}

fn importer(location: &str) -> File {
    let import = format!(r#"<import name="Lib" namespace="urn:lib" locationURI="{location}"/>"#);
    dmn(&[
        &import,
        &decision("D", &["urn:lib#Rate"], &literal("Lib.Rate * 2")).replace("\"#urn", "\"urn"),
    ])
}

#[test]
fn an_import_is_found_by_its_location_or_its_namespace_and_checked_in_its_own_file() {
    let rate = decision("Rate", &[], &table("", &["n => out", "> 0 => 7"]));
    let library = format!(r#"<definitions namespace="urn:lib">{rate}</definitions>"#);
    for location in ["shared/lib.dmn", "", "moved.dmn"] {
        let file = importer(location);
        File { folder: file.folder.and("shared/lib.dmn", &library), ..file }
            .finds(&[])
            .gives(&[("D(1)", "14"), ("D(0)", "null")]);
    }
}

#[test]
fn an_import_that_is_missing_or_circular_is_named() {
    importer("lib.dmn").finds(&["not-imported 2"]).says("`Lib` is not found");
    let back = r#"<definitions namespace="urn:lib"><import name="Self" namespace="urn:lib"/></definitions>"#;
    let file = importer("lib.dmn");
    File { folder: file.folder.and("lib.dmn", back), ..file }.says("leads back");
}

#[test]
fn requirements_must_fit_the_logic() {
    let logic = literal("Age + count(people[Idle > 1])");
    dmn(&[
        &input("Age", "number"),
        &input("Idle", "number"),
        &input("Spare", "number"),
        &decision("A", &["Spare"], &logic),
    ])
    .finds(&["missing-requirement 5"])
    .says("`A` reads `Age`")
    .says("`A` requires `Spare`, but never reads it");
    camunda("Camunda Cloud", &[&input("Age", ""), &decision("A", &[], &literal("Age"))]).finds(&[]);
}

#[test]
fn a_name_that_looks_like_a_constant_is_named() {
    one_table("", &["p : boolean => out", "True => 1", "false => 2"])
        .finds(&["unquoted-constant 3"])
        .says("did you mean `true`?");
    one_table(FIRST, &["tier => out", r#""Silver" => "a""#, r#"Gold => "b""#, "- => tier"])
        .finds(&["unquoted-constant 4"])
        .says(r#"`"Gold"`"#);
}

#[test]
fn a_syntax_error_stands_at_its_place_and_spares_the_others() {
    let file = dmn(&[
        &decision("Bad", &[], &literal("1 < 2 +\n* 3")),
        &decision("Good", &[], &literal("1")),
    ])
    .finds(&["not-imported 3"])
    .gives(&[("Good()", "1"), ("Bad()", "bad-input")]);
    assert_eq!(file.findings()[0]["column"], 1);
}

#[test]
fn a_heading_that_cannot_be_run_keeps_its_type_and_is_passed() {
    one_table("", &["score(x) : integer : [0..20] => out", "[0..9] => 1", "[10..20] => 2"])
        .finds(&["not-imported 2"])
        .answers("D", &[(r#"{"score(x)":12}"#, r#"{"D":2}"#), (r#"{"x":1}"#, "bad-input")]);
}

#[test]
fn a_pick_list_bounds_the_gaps_and_refuses_nothing() {
    let lines =
        [r#"track : string : "a", "b" => out"#, r#""a" => 1"#, r#""b" => 2"#, r#""c" => 3"#];
    let logic = decision("D", &[], &table("", &lines));
    camunda("Camunda Platform", &[&logic]).finds(&[]).gives(&[(r#"D("c")"#, "3")]);
    dmn(&[&logic]).gives(&[(r#"D("c")"#, "out-of-domain")]);
    dmn(&[&logic]).with(&["--dialect", "camunda8"]).gives(&[(r#"D("c")"#, "3")]);
}

#[test]
fn only_camunda_7_converts_to_the_type_of_a_column() {
    let logic = decision(
        "D",
        &[],
        &table(FIRST, &["n => out : string", "1 => 500", "2 => n * 2", r#"- => "x""#]),
    );
    camunda("Camunda Platform", &[&logic]).gives(&[("D(1)", r#""500""#), ("D(2)", r#""4""#)]);
    camunda("Camunda Cloud", &[&logic]).gives(&[("D(1)", "500"), ("D(3)", r#""x""#)]);
}

#[test]
fn compiled_code_keeps_its_plain_types() {
    let file = one_table("", &["n : integer => out", "< 0 => 0", ">= 0 => n * 2"]);
    file.tl(&["compile", "--to", "python"], &[]).exits(0).prints("n: int)");
}
