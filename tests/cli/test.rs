use crate::{run::TICKET, support::Folder};

fn with_tests(tests: &str) -> Folder {
    Folder::with("ticket.tl", TICKET).and("tests/a.tl", format!("use \"../ticket.tl\"\n{tests}"))
}

#[test]
fn coverage_is_gathered_from_every_file() {
    let folder = with_tests("test Ticket(5, true)(1) = 0\n")
        .and("tests/b.tl", "use \"../ticket.tl\"\ntest Ticket(70, true) = (6, \"senior\")");
    let expected = "\
ticket.tl:2:1: no test reaches `Adult`, `Member` of `Ticket`

2 tests: 2 passed, 0 failed. Rules reached: 2 of 4.
";
    assert_eq!(folder.tl(&["test"]).exits(0).stdout, expected);
    folder.tl(&["test", "--all-rules"]).exits(1);
}

#[test]
fn a_failure_shows_both_sides_or_the_error() {
    with_tests("test Ticket(30, false)(1) = 12\ntest Ticket(-1, true)(1) = 0\ntest true")
        .tl(&["test", "tests/a.tl"])
        .exits(1)
        .prints("error[test-failed]: the left side is 12.50, but the right is 12")
        .prints("error[no-rule]")
        .prints("tests/a.tl:3:6")
        .prints("3 tests: 1 passed, 2 failed.");
}

#[test]
fn an_endless_test_fails_and_the_next_one_runs() {
    let source = "define(Spin); Spin: bool, I: n; (I = 1, inf) I = 0; end\ntest Spin()\ntest true";
    let run = Folder::with("spin.tl", source).tl(&["test", "--max-steps", "1000"]).exits(1);
    run.prints("limit-exceeded").prints("1 passed, 1 failed");
}

#[test]
fn a_file_with_errors_fails_and_no_tests_is_said() {
    with_tests("test missing").tl(&["test"]).exits(1).says("undefined-name");
    with_tests("").tl(&["test"]).exits(0).says("There are no tests");
}

const BANDS: &str = "\
table Band(age: int in 0..120) -> (band: int)
| rule  | age   || band = |
|-------|-------||--------|
| Child | < 18  || 1      |
| Adult | >= 18 || 2      |
end
";

#[test]
fn generated_tests_stand_at_the_boundaries_and_pass() {
    let generated = Folder::with("a.tl", BANDS).tl(&["test", "--generate", "a.tl"]).exits(0);
    let generated = generated.prints("test Band(17) = 1\n").prints("test Band(18) = 2\n");
    let folder = Folder::with("a.tl", BANDS.to_owned() + &generated.stdout);
    folder.tl(&["test", "a.tl", "--all-rules"]).exits(0);
}

#[test]
fn a_property_counts_as_a_test() {
    let with = |bound| {
        Folder::with(
            "a.tl",
            format!("{BANDS}property Low(age: int in 0..120): Band(age) <= {bound}\n"),
        )
    };
    with(2).tl(&["test"]).exits(0).prints("1 test: 1 passed, 0 failed.");
    with(1).tl(&["test"]).exits(1).prints("the property `Low` is false when age = 18");
}

#[test]
fn lcov_has_a_line_and_a_branch_for_each_rule() {
    let folder = Folder::with("a.tl", format!("{BANDS}test Band(3) = Band(4)\n"));
    folder.tl(&["test", "--lcov", "lcov.info"]).exits(0);
    assert_eq!(
        Vec::from_iter(folder.read("lcov.info").lines()).join(" "),
        "TN: SF:a.tl FN:4,Band FNDA:2,Band FNF:1 FNH:1 BRDA:4,0,0,2 BRDA:5,0,1,0 BRF:2 BRH:1 DA:4,2 DA:5,0 LF:2 LH:1 end_of_record"
    );
}
