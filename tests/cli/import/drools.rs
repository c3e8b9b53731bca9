//! The spreadsheets of Drools.

use super::File;
use super::csv::csv;

/// The rows of keywords, facts and snippets, and then the rules.
fn sheet(header: [&str; 3], rules: &str) -> File {
    csv(&format!("RuleSet,demo\n\nRuleTable Fare\n{}\nlabels\n{rules}", header.join("\n")))
}

#[test]
fn rules_that_set_a_field_to_different_values_overlap() {
    let header =
        ["CONDITION,CONDITION,ACTION", "$r: Rider,,$r", "age >= $param,age <,setFare($param)"];
    sheet(header, "0,18,0\n16,65,10\n").finds(&["ambiguous-rules 8"]);
    sheet(header, "0,18,5\n16,65,5\n").finds(&[]).gives(&[("Fare(17)", "5"), ("Fare(70)", "null")]);
}

#[test]
fn rules_that_set_different_fields_do_not() {
    let header = [
        "C,A,A,A",
        "Rider,,,",
        "age < $param,$r.setFare($param);,$r.seat = \"$param\";,log($param);",
    ];
    sheet(header, "18,1,,7\n65,,window,8\n").finds(&[]).gives(&[
        ("`Fare.fare`(3)", "1"),
        ("`Fare.seat`(3)", r#""window""#),
        ("`Fare.actions`(3)", r#"["log(7)","log(8)"]"#),
    ]);
}

#[test]
fn the_same_field_of_another_object_is_another_field() {
    sheet(
        ["C,A,A", "Rider,$out,$back", "age < $param,setFare($param),setFare($param)"],
        "18,1,\n65,,2\n",
    )
    .finds(&[]);
}

#[test]
fn snippets_take_parts_lists_and_whole_patterns() {
    let header = [
        "CONDITION,CONDITION,CONDITION,ACTION",
        "Rider,Rider,,",
        r#"age >= $1 && age < $2,"forall(||){tier == ""$""}",Trip(night == $param),modify($r){ setFare($param) }"#,
    ];
    sheet(header, "\"0, 18\",\"gold, silver\",true,3\n").finds(&[]).gives(&[
        (r#"Fare(17, "silver", true)"#, "3"),
        (r#"Fare(18, "silver", true)"#, "null"),
        (r#"Fare(17, "basic", true)"#, "null"),
    ]);
}

#[test]
fn groups_keep_rules_apart() {
    let grouped = |keyword: &str, rules: &str| {
        sheet(
            [
                &format!("CONDITION,PRIORITY,{keyword},ACTION"),
                "Rider,,,",
                "age < $param,,,$r.setFare($param);",
            ],
            rules,
        )
    };
    grouped("ACTIVATION-GROUP", "65,1,g,10\n18,2,g,0\n")
        .finds(&[])
        .gives(&[("Fare(3)", "0"), ("Fare(30)", "10")]);
    grouped("AGENDA-GROUP", "65,,,10\n18,,young,0\n")
        .finds(&[])
        .gives(&[(r#"Fare(3, "MAIN")"#, "10")]);
    grouped("DATE-EXPIRES", "65,,01-Jan-2026,10\n")
        .gives(&[(r#"Fare(3, "2025-12-31")"#, "10"), (r#"Fare(3, "2026-01-01")"#, "null")]);
    grouped("NO-LOOP", "65,1,true,10\n18,2,true,0\n").finds(&["ambiguous-rules 8"]);
}

#[test]
fn other_java_is_an_unknown_condition() {
    let file =
        sheet(["CONDITION,ACTION", "Rider,", "isNear($param),$r.setFare($param);"], "1,5\n2,6\n");
    file.says("it is Java").says("may both hold");
}

#[test]
fn rules_below_an_empty_row_are_not_lost_in_silence() {
    sheet(["CONDITION,ACTION", "Rider,", "age,$r.setFare($param);"], "1,5\n\n2,6\n")
        .finds(&["not-imported 10"]);
}

#[test]
fn two_tables_that_set_one_field_are_checked_together() {
    let second = |keyword: &str, group: &str| {
        let rules = format!(
            "18,0\n\nRuleTable Teens\nC,A,{keyword}\n$x: Rider,$x\nage >= $param,setFare($param)\nlabels\n16,5,{group}\n"
        );
        sheet(["C,A", "$r: Rider,$r", "age < $param,setFare($param)"], &rules)
    };
    second("", "").finds(&["ambiguous-rules 8"]).gives(&[("`Fare + Teens`(20)", "5")]);
    second("AGENDA-GROUP", "later").finds(&[]);
    second("ACTIVATION-GROUP", "one").finds(&[]).says("are not checked against it");
}
