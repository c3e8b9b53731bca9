//! Durations, and dates and times that only FEEL can compare.

use super::File;
use super::model::{camunda, decision, one_table, table};

fn camunda_table(lines: &[&str]) -> File {
    camunda("Camunda Cloud", &[&decision("D", &[], &table("", lines))])
}

/// The messages of the gaps and overlaps, those that are only hints too.
fn doubts(file: &File) -> Vec<String> {
    let findings = file.findings().into_iter();
    let doubts =
        findings.filter(|it| it["code"] == "missing-rule" || it["code"] == "ambiguous-rules");
    doubts.map(|finding| finding["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn durations_that_share_out_the_line_have_no_gap_and_no_overlap() {
    let file = one_table(
        "",
        &[
            "d : dayTimeDuration => out",
            r#"< duration("PT90M") => 1"#,
            r#"[@"PT1H30M"..duration("P2D")) => 2"#,
            r#"not(< duration("PT48H")) => 3"#,
            "null => 4",
        ],
    )
    .gives(&[
        (r#"D("PT1H29M59.999999999S")"#, "1"),
        (r#"D("PT5400S")"#, "2"),
        (r#"D("P2D")"#, "3"),
        ("D(null)", "4"),
    ]);
    assert_eq!(doubts(&file), [""; 0]);

    let months = ["d => out", r#"<= duration("P1Y") => 1"#, r#">= duration("P13M") => 2"#];
    let file = one_table("", &months).gives(&[(r#"D("P12M")"#, "1"), (r#"D("P9D")"#, "no-rule")]);
    assert_eq!(doubts(&file), [""; 0]);
}

#[test]
fn only_the_durations_that_meet_are_reported() {
    let lines = [
        "d : dayTimeDuration => out",
        r#"< duration("P30D") => 1"#,
        r#"[duration("P30D")..duration("P60D")] => 2"#,
        r#">= duration("P60D") => 3"#,
    ];
    let found = doubts(&one_table("", &lines).finds(&["ambiguous-rules 4"]));
    assert!(matches!(&found[..], [only] if only.contains("`R2` and `R3`")), "{found:?}");
}

#[test]
fn names_whose_difference_is_a_duration_are_dates() {
    let (short, long) = (r#"< duration("P1D") => 1"#, r#">= duration("P1D") => 2"#);
    camunda_table(&["to - from => out", short, long]).gives(&[
        (r#"D("2026-01-31T10:00:00Z", "2026-01-31T09:00:00Z")"#, "1"),
        (r#"D("2026-02-01", "2026-01-31")"#, "2"),
    ]);
    camunda_table(&["(today() - due).days : number => out", "< 0 => 1", ">= 0 => 2"])
        .gives(&[(r#"D("2999-01-01")"#, "1"), (r#"D("2000-01-01")"#, "2")]);
}

#[test]
fn an_input_that_is_compared_with_the_time_takes_a_zone() {
    for heading in ["t : dateTime => out", "t => out"] {
        let file = camunda_table(&[heading, "< now() => 1", ">= now() => 2"])
            .gives(&[(r#"D("2000-01-01T09:00:00+01:00")"#, "1")]);
        assert!(doubts(&file).iter().all(|doubt| !doubt.contains("both hold")));
    }
}

#[test]
fn a_constant_that_feel_cannot_read_is_reported() {
    one_table(r#"hitPolicy="COLLECT""#, &["d : date => out", r#"< date("31/01/2026") => 1"#])
        .finds(&["not-imported 3"])
        .says("FEEL cannot read that as a date");
}
