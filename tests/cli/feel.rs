//! `feel("…")`, the type `any`, and the flags that make a run behave as a DMN engine's.

use crate::{run::TICKET, support::Folder};

fn folder() -> Folder {
    let types = "type Order = (total: decimal, due: date, note: text?)\n";
    Folder::with("a.tl", format!("{types}{TICKET}"))
}

#[test]
fn values_cross_to_feel_and_back() {
    let order = r#"Order(total: 1.50, due: date("2026-01-31"), note: null)"#;
    for (expression, json) in [
        (format!(r#"feel("o", o: {order})"#), r#"{"total":1.5,"due":"2026-01-31","note":null}"#),
        (r#"feel("t.note + \"!\"", t: Ticket(70, false))"#.into(), r#""senior!""#),
        (r#"feel("2 / 3")"#.into(), "0.6666666666666666666666666666666667"),
        (r#"feel("2 / 3") + 0"#.into(), "0.6666666666666666666666666667"),
        (r#"feel("2000 / 3") + 0"#.into(), "666.66666666666666666666666667"),
        (r#"feel("[d - d, d]", d: date("2026-01-31"))"#.into(), r#"["PT0S","2026-01-31"]"#),
        (r#"feel("f(2)", f: feel("function(x) x + n", n: 40))"#.into(), "42"),
        (r#"not feel("null < 18")"#.into(), "true"),
        (r#"feel("$conform(\"a\", number)") ?? 7"#.into(), "7"),
    ] {
        let run = folder().tl(&["run", "a.tl", &expression, "--format", "json"]).exits(0);
        assert_eq!(run.stdout, format!("{{\"value\":{json},\"output\":[]}}\n"), "{expression}");
    }
}

#[test]
fn a_failure_has_its_code() {
    for (expression, code) in [
        (r#"feel("\"a\"") + 1"#, "bad-input"),
        (r#"feel("1e40") + 1"#, "overflow"),
        (r#"feel("for i in 1..10**12 return i")"#, "limit-exceeded"),
        (r#"feel("{f: function(n) f(n), r: f(1)}.r")"#, "limit-exceeded"),
        (r#"feel("some i in 1..10**12 satisfies false")"#, "limit-exceeded"),
        (r#"feel("10 ** 10000")"#, "limit-exceeded"),
    ] {
        let run = folder().tl(&["run", "a.tl", expression, "--format=json", "--max-steps=9999"]);
        assert_eq!(run.exits(1).json()["error"]["code"], code, "{expression}");
    }
}

#[test]
fn a_syntax_error_stands_at_its_place_in_the_text() {
    let folder = Folder::with("a.tl", r#"eval feel("\"a\" == 1")"#);
    folder.tl(&["check", "a.tl"]).exits(1).prints("a.tl:1:18").prints("not `==`");
}

#[test]
fn a_name_that_is_not_passed_is_an_error_unless_it_may_be_a_field() {
    let check = |line: &str| Folder::with("a.tl", line).tl(&["check", "a.tl"]);
    check(r#"eval feel("totl + 1", total: 1)"#).exits(1).prints("did you mean `total`?");
    check(r#"eval feel("1 + rate")"#).exits(1).prints("a.tl:1:16").prints("pass it");
    check(r#"eval feel("count([{price: 9}][price > 5])")"#).exits(0);
}

#[test]
fn the_time_is_fixed_for_a_run() {
    let late = ["run", "a.tl", r#"feel("today()")"#, "--now", "2026-01-31T23:30:00-05:00"];
    assert_eq!(folder().tl(&late).exits(0).stdout, "date(\"2026-01-31\")\n");
    let twice = folder().tl(&["run", "a.tl", r#"feel("now()")"#, r#"feel("now()")"#]).exits(0);
    let (first, second) = twice.stdout.split_once('\n').unwrap();
    assert_eq!(first, second.trim());
    folder().tl(&["run", "a.tl", "1", "--now", "31/01/2026"]).exits(2).says("write a date");
}

#[test]
fn on_failure_null_hides_only_what_dmn_calls_null() {
    let run = |expression| folder().tl(&["run", "a.tl", expression, "--on-failure", "null"]);
    assert_eq!(run("Ticket(65, false)").exits(0).stdout, "null\n");
    run(r#"feel("10 ** 10000")"#).exits(1).says("limit-exceeded");
}

#[test]
fn a_trace_shows_what_an_action_assigns() {
    let program = TICKET.replace("| 10       |", "| age / 3  |");
    let run = |format| {
        Folder::with("a.tl", &program).tl(&["run", "a.tl", "Ticket(30, true)", "--trace", format])
    };
    run("--format=text").prints("    fee = age / 3\n      fee = 10\n    note = \"club\"\n(");
    assert_eq!(run("--format=json").json()["trace"][5]["values"]["fee"], 10);
}

#[test]
fn values_that_a_run_keeps_count_against_its_memory() {
    let text = r#"feel("string join(for i in 1..100 return s)", s: feel("string(10 ** 1000)"))"#;
    let settings = "[limits]\nvalue-bytes = 1000000\n";
    let folder = Folder::with("a.tl", "").and("tl.toml", settings);
    let run = |count| {
        let kept = format!("card {{{}}}", vec![text; count].join(", "));
        folder.tl(&["run", "a.tl", &kept])
    };
    run(3).exits(0).prints("3");
    run(20).exits(1).says("limit-exceeded");
}
