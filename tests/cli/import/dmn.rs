use super::File;
use super::model::{decision, dmn, input, knowledge, literal, one_table, table, text};

const OVERLAPPING: &[&str] = &["n : number => out", "> 1 => 10", "> 2 => 10", "> 3 => -5"];

#[test]
fn without_a_hit_policy_a_table_is_unique() {
    one_table("", &["n => out", "<= 5 => 1", ">= 5 => 2"])
        .finds(&["ambiguous-rules 3"])
        .gives(&[("D(4)", "1"), ("D(5)", "ambiguous-rules")]);
}

#[test]
fn a_negation_above_its_value_neither_overlaps_nor_hides_it() {
    for policy in ["", r#"hitPolicy="FIRST""#] {
        one_table(policy, &["s => out", r#"not("a") => 1"#, r#""a" => 2"#])
            .finds(&[])
            .gives(&[(r#"D("a")"#, "2"), (r#"D("b")"#, "1")]);
    }
}

#[test]
fn a_missing_field_is_null() {
    let file = one_table("", &["s => out", r#"not("a", null) => 1"#, "null => 2", r#""a" => 3"#])
        .finds(&[]);
    let run =
        file.folder.tl_with_input(&["batch", "m.dmn", "D"], "{}\n{\"s\":null}\n{\"s\":\"b\"}\n");
    assert_eq!(run.exits(0).stdout.replace(' ', ""), "{\"D\":2}\n{\"D\":2}\n{\"D\":1}\n");
}

#[test]
fn collecting_tables_may_overlap_and_leave_gaps() {
    for (aggregation, all, none) in [
        ("", "[10,10,-5]", "[]"),
        ("SUM", "15", "null"),
        ("MIN", "-5", "null"),
        ("MAX", "10", "null"),
        ("COUNT", "3", "0"),
    ] {
        one_table(&format!(r#"hitPolicy="COLLECT" aggregation="{aggregation}""#), OVERLAPPING)
            .finds(&[])
            .gives(&[("D(4)", all), ("D(0)", none)]);
    }
}

#[test]
fn a_rule_is_counted_whatever_its_output() {
    for output in [r#""a""#, ""] {
        let lines = ["n => out", &format!("> 1 => {output}"), "> 2 => ", "> 3 => null"];
        one_table(r#"hitPolicy="COLLECT" aggregation="COUNT""#, &lines)
            .gives(&[("D(4)", "3"), ("D(0)", "0")]);
    }
}

#[test]
fn the_hit_option_replaces_the_policy_and_the_outputs_option_is_named() {
    one_table("", OVERLAPPING).with(&["--hit", "sum"]).gives(&[("D(4)", "15")]);
    one_table("", &["n => out", "- => 1"]).with(&["--outputs", "Out"]).finds(&[]);
    one_table("", &["n => out", "- => 1"]).with(&["--outputs", "nope"]).finds(&["not-imported 1"]);
}

#[test]
fn any_allows_only_overlaps_that_agree() {
    one_table(r#"hitPolicy="ANY""#, OVERLAPPING)
        .gives(&[("D(3)", "10"), ("D(4)", "ambiguous-rules")]);
}

#[test]
fn priorities_sort_the_rules_and_keep_their_names() {
    let lines =
        [r#"n => grade : string : "high", "low" | k"#, r#"- => "low" | 1"#, r#"> 5 => "high" | 2"#];
    let file = one_table(r#"hitPolicy="PRIORITY""#, &lines).gives(&[("D(6)", r#"["high",2]"#)]);
    assert!(file.imported().find("R2") < file.imported().find("R1"));
    one_table(r#"hitPolicy="OUTPUT ORDER""#, &lines)
        .gives(&[("D(6)", r#"[["high","low"],[2,1]]"#)]);
    one_table(r#"hitPolicy="RULE ORDER""#, &lines).gives(&[("D(6)", r#"[["low","high"],[1,2]]"#)]);
}

#[test]
fn an_outranked_rule_is_not_told_to_move() {
    let lines = [r#"n => grade : string : "high", "low""#, r#"> 5 => "low""#, r#"- => "high""#];
    let file = one_table(r#"hitPolicy="PRIORITY""#, &lines);
    file.folder.tl(&["check", "m.dmn"]).exits(1).prints("the outputs' allowed values decides");
    let file = one_table(r#"hitPolicy="FIRST""#, &[lines[0], lines[2], lines[1]]);
    file.folder.tl(&["check", "m.dmn"]).exits(1).prints("move it to an earlier place");
}

#[test]
fn defaults_become_an_else_rule() {
    let lines = ["n => a : number :  : 7 | b", "> 0 => 1 | 2"];
    one_table("", &lines).finds(&[]).gives(&[("D(0)", "[7,null]")]);
    one_table(r#"hitPolicy="COLLECT""#, &["n => a : number :  : 7", "> 0 => 1"])
        .gives(&[("D(0)", "[7]"), ("D(1)", "[1]")]);
}

#[test]
fn item_definitions_give_fields_their_types_and_domains() {
    let age = format!(
        r#"<itemDefinition name="tAge"><typeRef>feel:number</typeRef>{}</itemDefinition>"#,
        text("allowedValues", "[0..120]")
    );
    let person = r#"<itemDefinition name="tPerson"><itemComponent name="age-now"><typeRef>tns:tAge</typeRef></itemComponent></itemDefinition>"#;
    let logic =
        table("", &["The Applicant.age-now => out", "[0..18) => false", "[18..120] => true"]);
    let file = dmn(&[
        person,
        &age,
        &input("The Applicant", "tPerson"),
        &decision("Adult", &["The Applicant"], &logic),
    ])
    .finds(&[])
    .gives(&[("Adult(121)", "out-of-domain")]);
    let record = r#"{"The Applicant": {"age-now": 30}}"#;
    file.folder.tl_with_input(&["batch", "m.dmn", "Adult"], record).exits(0).prints("true");
}

#[test]
fn whole_numbers_and_days_leave_no_gap_between_neighbours() {
    one_table("", &["n : integer => out", "<= 5 => 1", ">= 6 => 2"]).finds(&[]);
    one_table("", &["n : number => out", "<= 5 => 1", ">= 6 => 2"]).finds(&["missing-rule 2"]);
    one_table(
        "",
        &["date : date => out", r#"<= date("2026-01-31") => 1"#, r#">= @"2026-02-01" => 2"#],
    )
    .finds(&[])
    .gives(&[(r#"D(date("2026-02-01"))"#, "2")]);
}

#[test]
fn a_required_decision_is_read_by_its_name_its_id_or_its_output() {
    let dish = table("", &["guests : integer => meal", r#"<= 4 => "steak""#, r#"> 4 => "stew""#]);
    for spelling in ["Main Dish", "Main_Dish", "meal"] {
        let header = format!("{spelling} | children => drink");
        let drink = table(
            "",
            &[
                &header,
                r#""steak" | false => "wine""#,
                r#""stew" | false => "beer""#,
                r#"- | true => "juice""#,
            ],
        );
        dmn(&[&decision("Drink", &["Main_Dish"], &drink), &decision("Main Dish", &[], &dish)])
            .finds(&[])
            .gives(&[("Drink(2, false)", r#""wine""#), ("Drink(9, false)", r#""beer""#)]);
    }
}

#[test]
fn several_outputs_are_read_by_their_names() {
    let rates = decision("Rates", &[], &table("", &["n => base | extra", "- => 10 | n * 2"]));
    let total = decision("Total", &["Rates"], &literal("Rates.base + extra"));
    let same = decision("Same", &["Rates"], &literal("Rates"));
    dmn(&[&rates, &total, &same]).finds(&[]).gives(&[("Total(3)", "16"), ("Same(3)", "[10,6]")]);
}

#[test]
fn knowledge_models_contexts_and_invocations_become_tables() {
    let fee = table("", &["order.total => out", "< 50 => base", ">= 50 => 0"]);
    let fee = knowledge("Fee", &["base", "order"], &fee);
    let binding = |name: &str, feel: &str| {
        format!(r#"<binding><parameter name="{name}"/>{}</binding>"#, literal(feel))
    };
    let call = format!(
        "<invocation>{}{}{}</invocation>",
        literal("Fee"),
        binding("order", "Cart"),
        binding("base", "5")
    );
    let context = format!(
        r#"<context><contextEntry><variable name="fee"/>{call}</contextEntry><contextEntry>{}</contextEntry></context>"#,
        literal("Cart.total + fee + Fee(1, Cart)")
    );
    dmn(&[&decision("Due", &["Fee"], &context), &fee])
        .finds(&[])
        .gives(&[("Due(20)", "26"), ("Due(50)", "50")]);
}

#[test]
fn a_cell_beyond_feel_makes_a_draft_and_the_rest_is_checked() {
    let lines = [
        "n | s => out",
        "< 0 | - => shout(s)",
        r#"0 | sounds like(?, "a") => "zero""#,
        r#"> 5 | - => "x""#,
        r#"> 9 | - => "y""#,
    ];
    let file = one_table("", &lines)
        .says("`sounds like(?, \"a\")` is not carried over")
        .says("`R3` and `R4`");
    let run = file.tl(&["import"], &[]).exits(1).prints("draft table D(").says("m.dmn:3:");
    assert!(!run.stderr.contains("error"), "{}", run.stderr);
    file.gives(&[(r#"D(-1, "")"#, "bad-input")]);
}

#[test]
fn decisions_in_a_circle_are_named() {
    dmn(&[&decision("A", &["B"], &literal("B + 1")), &decision("B", &["A"], &literal("A + 1"))])
        .says("`A` would call itself");
}

#[test]
fn annotations_become_comments() {
    let logic = table("", &["n => out", "- => 1"]);
    let logic = logic.replacen("<rule>", "<rule><description>first\nline</description>", 1);
    assert!(dmn(&[&decision("D", &[], &logic)]).imported().contains("| // first line\n"));
}

#[test]
fn a_comment_or_a_description_silences_its_own_table() {
    let gap = table("", &["n => out", "> 1 => 1"]);
    let (comment, other) = ("<!-- tl: allow(missing-rule) -->", decision("Other", &[], &gap));
    for silenced in [
        format!("{comment}{}", decision("D", &[], &gap)),
        decision("D", &[], &format!("{comment}{gap}")),
        decision("D", &[], &gap.replace("<input>", &format!("<input>{comment}"))),
        decision(
            "D",
            &[],
            &format!("<description>Meant. tl: allow(missing-rule)</description>{gap}"),
        ),
    ] {
        dmn(&[&other, &silenced]).finds(&["missing-rule 2"]);
    }
    dmn(&[&decision("D", &[], &format!("<!-- tl: allow(dead-rule) -->{gap}"))])
        .finds(&["missing-rule 2"]);
}

#[test]
fn a_comment_or_a_description_silences_its_own_rule() {
    let logic = table(r#"hitPolicy="FIRST""#, &["n => out", "- => 1", "1 => 2", "2 => 3"]);
    let (start, end) = logic.rsplit_once("<rule>").unwrap();
    let allow = "tl: allow(dead-rule)";
    for silenced in [
        format!("{start}<!-- {allow} --><rule>{end}"),
        format!("{start}<rule><description>{allow}</description>{end}"),
        format!("{start}<rule>{}", end.replace("</rule>", &format!("</rule> <!-- {allow} -->"))),
    ] {
        dmn(&[&decision("D", &[], &silenced)]).finds(&["dead-rule 4"]);
    }
}

#[test]
fn a_rule_with_too_few_cells_is_an_error_at_that_rule() {
    one_table("", &["a | b => out", "1 | 2 => 3", "1 => 3"])
        .says("rule `R2` has 1 `inputEntry` for 2 columns");
}

#[test]
fn entities_are_neither_fetched_nor_expanded() {
    let doctype = r#"<!DOCTYPE definitions [<!ENTITY a SYSTEM "other.txt"><!ENTITY b "&a;&a;">]>"#;
    File::new("m.dmn", format!("<?xml version=\"1.0\"?>\n{doctype}\n<definitions name=\"&b;\"/>"))
        .finds(&["import-error 2"]);
}

#[test]
fn broken_or_other_xml_is_placed() {
    File::new("m.dmn", "<definitions>\n<decision>\n</definitions>").finds(&["import-error 3"]);
    File::new("m.dmn", "\n<project/>").finds(&["import-error 2"]).says("not DMN");
}

#[test]
fn a_declared_encoding_is_heeded() {
    let start =
        b"<?xml version=\"1.0\" encoding=\"ISO-8859-2\"?><definitions><decision name=\"D\">";
    let end =
        b"<literalExpression><text>\"\xB3\"</text></literalExpression></decision></definitions>";
    File::new("m.dmn", [&start[..], end].concat()).gives(&[("D()", "\"ł\"")]);
}

#[test]
fn deep_nesting_is_refused() {
    let brackets = format!("{}1{}", "(".repeat(50_000), ")".repeat(50_000));
    dmn(&[&decision("D", &[], &literal(&brackets))]).finds(&["limit-exceeded 2"]);
    one_table("", &["n => out", &format!("{brackets} => 1")]).says("nested too deeply");
    let lists = format!("{}{}", "<list>".repeat(50_000), "</list>".repeat(50_000));
    dmn(&[&decision("D", &[], &lists)]).says("nested too deeply");
}

#[test]
fn a_column_of_dates_may_name_times_as_camunda_does() {
    let before = r#"< date and time("2026-01-01T00:00:00") => 1"#;
    let year =
        r#"[date and time("2026-01-01T00:00:00")..date and time("2026-12-31T23:59:59")] => 2"#;
    let after = r#">= date and time("2026-12-31T12:00:00") => 3"#;
    one_table("", &["day : date => out", before, year, after])
        .finds(&[])
        .gives(&[(r#"D(date("2026-12-31"))"#, "2"), (r#"D(date("2027-01-01"))"#, "3")]);
}

#[test]
fn allowed_values_hold_for_a_formula_and_for_an_output() {
    one_table(
        "",
        &["a + b : number : [0..9] => out : number : 1, 2", "[0..5) => 1", "[5..9] => 3"],
    )
    .finds(&["out-of-domain 4"])
    .gives(&[("D(1, 1)", "1"), ("D(5, 5)", "out-of-domain"), ("D(3, 3)", "out-of-domain")]);
}

#[test]
fn allowed_values_that_read_a_name_are_left_out_by_name() {
    one_table("", &["n : number : >= limit => out", "< 5 => 1", ">= 5 => 2"])
        .says("the allowed values `>= limit` are left out: they read `limit`")
        .gives(&[("D(1)", "1")]);
}

#[test]
fn a_structure_that_is_compared_with_an_empty_text_keeps_its_fields() {
    let lines = ["a => out", r#"a = null or a = "" => 1"#, "a.n <= 0 => 2"];
    let records = [r#"{"a":"x","a.n":0}"#, r#"{"a":{"n":0}}"#, r#"{"a":""}"#, "{}"].join("\n");
    let file = one_table(r#"hitPolicy="COLLECT""#, &lines);
    let run = file.folder.tl_with_input(&["batch", "m.dmn", "D"], &records).exits(0);
    assert_eq!(run.stdout, "{\"D\":[2]}\n{\"D\":[2]}\n{\"D\":[1]}\n{\"D\":[1]}\n");
}

#[test]
fn values_that_are_joined_by_or_are_explained() {
    one_table("", &["s => out", r#""a" or "b" => 1"#]).says("`or` joins conditions");
}

#[test]
fn a_loop_of_signavio_is_not_taken_for_a_decision_without_logic() {
    let logic = "<extensionElements><MultiInstanceDecisionLogic/></extensionElements>";
    dmn(&[&decision("Each", &[], logic)]).finds(&["not-imported 2"]);
}
