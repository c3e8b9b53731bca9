//! What analysts leave to the reader of a sheet.

use super::csv::csv;

#[test]
fn a_ditto_mark_repeats_the_cell_above() {
    csv("grade,years,days\njunior,< 2,20\n\"\"\"\",>= 2,22\nsenior,-,ditto\n")
        .gives(&[(r#"t("junior", 3)"#, "22"), (r#"t("senior", 3)"#, "22")]);
}

#[test]
fn blanks_that_may_be_lost_merges_get_a_note() {
    csv("kind,n,cut\nretail,< 5,0\n,>= 5,2\ntrade,< 5,3\n,>= 5,4\n")
        .says("not as the `retail` above");
}

#[test]
fn all_others_are_those_that_the_column_does_not_name() {
    csv("IF,AND,THEN,AND\nland,sum,who,days\n\"UK, IE\",< 9,ann,2\n\"UK, IE\",9+,bob,5\nAll others,any,cy,9\n")
        .finds(&[])
        .gives(&[(r#"t("FR", 1)"#, r#"["cy",9]"#), (r#"t("IE", 1)"#, r#"["ann",2]"#)]);
}

#[test]
fn thousands_and_millions_are_written_out() {
    csv("loan,rate\nunder 500,1\n500-1k,2\n10-20k,3\n£1.5m+,4\n").gives(&[
        ("t(900)", "2"),
        ("t(1001)", "no-rule"),
        ("t(15000)", "3"),
        ("t(1400000)", "no-rule"),
        ("t(1500000)", "4"),
    ]);
}

#[test]
fn a_band_of_times_may_run_through_midnight() {
    csv("start,end,rate\n07:00,19:00,3\n19:00,07:00,1\n").finds(&[]).gives(&[
        (r#"t(time("07:00"))"#, "3"),
        (r#"t(time("23:00"))"#, "1"),
        (r#"t(time("02:00"))"#, "1"),
    ]);
}

#[test]
fn a_rate_card_may_lack_an_amount() {
    csv("service,kg up to,Zone A,Zone B\nslow,1,4,6\nslow,5,7,9\nfast,1,8,n/a\nfast,5,11,n/a\n")
        .gives(&[(r#"t("slow", 3, "B")"#, "9"), (r#"t("fast", 3, "B")"#, "null")]);
}

#[test]
fn the_bands_of_a_cross_table_take_the_name_above_them() {
    let file = csv("age,,group,\nfrom,to,1-10,11-20\n17,24,900,950\n25,99,400,450\n");
    assert!(file.imported().contains("t(age: int, group: int"), "{}", file.imported());
    file.gives(&[("t(30, 12)", "450")]);
}

#[test]
fn a_rule_of_letters_is_no_header() {
    for names in ["R1,R2,R3", "Member,Minor,Guest"] {
        let file = csv(&format!(",{names}\nage >= 18,Y,N,Y\nmember,Y,-,N\n,,,\nadmit,X,,X\n"));
        file.finds(&[]).gives(&[("t(20, true)", "true"), ("t(5, true)", "false")]);
    }
}

#[test]
fn a_misspelt_output_gets_the_likely_one_and_nothing_else() {
    let findings = csv("n,fee\n1,2\n").with(&["--outputs", "fees"]).findings();
    let faults = Vec::from_iter(findings.iter().filter(|it| it["severity"] != "hint"));
    assert!(matches!(faults[..], [only] if only["help"] == "did you mean `fee`?"), "{findings:?}");
}
