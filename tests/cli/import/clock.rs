//! What the analysis knows of `today()`, and of tables that only FEEL can rank.

use super::model::one_table;

#[test]
fn today_is_an_input_and_the_replay_names_the_day() {
    let (heading, before) = ("today() : date => out", r#"< date("2030-01-01") => 1"#);
    one_table("", &[heading, before, r#">= date("2030-01-01") => 2"#]).finds(&[]);
    let file = one_table("", &[heading, before, r#"> date("2030-01-01") => 2"#]);
    file.folder.tl(&["check", "m.dmn"]).exits(1).prints("'D()' --now 2030-01-01");
    file.folder.tl(&["run", "m.dmn", "D()", "--now", "2030-01-01"]).says("no-rule");
}

#[test]
fn a_date_is_compared_exactly_with_today() {
    let (heading, before) = ("due : date => out", "< today() => 1");
    one_table("", &[heading, before, ">= today() => 2"]).finds(&[]);
    let file = one_table("", &[heading, before, "> today() => 2"]);
    let run = file.folder.tl(&["check", "m.dmn", "--format", "json"]).exits(1);
    let gap = &run.json()["findings"][0];
    assert!(gap["certain"] == true && gap["witness"]["due"].is_string(), "{gap}");
    assert_eq!(gap["witness"]["due"], gap["witness"]["today()"]);
}

#[test]
fn a_priority_table_with_computed_outputs_is_checked_for_gaps() {
    let heading = r#"n : number => grade : string : "high", "low""#;
    let computed = r#"> 7 => if n > 9 then "high" else "low""#;
    let file = one_table(r#"hitPolicy="PRIORITY""#, &[heading, r#"> 5 => "low""#, computed])
        .gives(&[("D(8)", r#""low""#), ("D(10)", r#""high""#), ("D(5)", "no-rule")]);
    let run = file.folder.tl(&["check", "m.dmn"]).exits(1).prints("no rule holds when n <= 5");
    assert!(!run.stdout.contains("--now"), "{}", run.stdout);
}
