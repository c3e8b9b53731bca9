//! `test Table with "file.csv"`.

use crate::support::{Folder, Run};

const FARES: &str = r#"
type Ticket = (price: decimal, note: text?)

table Fare(age: int in >= 0, pass: text?) -> (ticket: Ticket, free: bool)
| rule  | age   || ticket.price = | free = |
|-------|-------||----------------|--------|
| Child | < 18  || 0              | true   |
| Adult | >= 18 || 2.50           | false  |
end

test Fare with "fares.csv"
"#;

fn test(examples: impl AsRef<[u8]>) -> Run {
    Folder::with("rules/fares.tl", FARES)
        .and("rules/fares.csv", examples)
        .tl(&["test", "--all-rules"])
}

#[test]
fn each_row_is_a_test_however_the_file_was_saved() {
    let files: [&[u8]; 4] = [
        b"age,ticket.price,free,error\n17,0,yes\n\n18,2.5,no,\n-1,,,out-of-domain\n",
        b"\xef\xbb\xbfsep=;\r\nNote;Age;Ticket.Price;Error\r\n\"a;\r\nb\";17;0;\r\n;18;2,50;\r\n;old;;bad-input\r\n;;;\r\n",
        b"Fares for caf\xe9s\n\nage\tpass\tfree\n1\tcaf\xe9\tTRUE\n30\t\tFALSE\n99\t\t0",
        b"age,ticket\r1,\"{\"\"price\"\":0}\"\r2,\"(price: 0, note: null)\"\r20,\"[2.5,null]\"\r",
    ];
    for file in files {
        assert_eq!(
            test(file).exits(0).stdout,
            "3 tests: 3 passed, 0 failed. Rules reached: 2 of 2.\n"
        );
    }
}

#[test]
fn a_row_that_fails_is_shown_in_its_file() {
    let rows = "17,1,no,\n18,2.5,no,no-rule\n-1,0,yes,\n18,2,500,no,x\n18,,no,\n18,\"2.5,no,\n18,2.5,no,oops\n";
    let output = test(format!("age,ticket.price,free,error\n{rows}")).exits(1).stdout;
    let expected = [
        "`ticket.price` is 0, but 1 is expected; `free` is true, but false is expected\n --> rules/fares.csv:2:1",
        "`no-rule` is expected, but the run gives ((price: 2.50, note: null), false)",
        "the run fails with `out-of-domain`",
        "the record has 5 cells",
        "`ticket.price` is empty",
        "a quote is not closed",
        "`oops` in the column `error` is no code",
        "7 tests: 0 passed, 7 failed.",
    ];
    for piece in expected {
        assert!(output.contains(piece), "{piece}\n{output}");
    }
}

#[test]
fn a_thousands_separator_does_not_shift_a_row_in_any_command() {
    let table = "table Fee(age: int) -> (fee: int)\n fee = 7\nend";
    let folder = Folder::with("fee.tl", table).and("rows.csv", "fee,age,note\n7,1,500,\n7,5,x\n");
    for command in [
        "batch fee.tl Fee rows.csv",
        "test fee.tl --table Fee --examples rows.csv",
        "diff fee.tl fee.tl --records rows.csv",
    ] {
        let run = folder.tl(&Vec::from_iter(command.split(' ')));
        let said = run.stdout + &run.stderr;
        assert!(said.contains("has 4 cells, but the header 3"), "tl {command}: {said}");
    }
}

#[test]
fn a_file_that_would_check_too_little_fails() {
    for (file, cause) in [
        ("", "has no header"),
        ("age,free\n", "has no examples"),
        ("years,free\n1,yes\n", "has no column `age`"),
        ("age,error\n1,\n", "no column of expected results"),
        ("age,free,ticket.prize\n1,yes,9\n", "did you mean `ticket.price`?"),
        ("age,free,Free\n1,yes,no\n", "two columns `Free`"),
    ] {
        let output = test(file).exits(1).stdout;
        assert!(output.contains(cause), "{file}\n{output}");
    }
    let missing = Folder::with("fares.tl", FARES).tl(&["test"]).exits(1).stdout;
    assert!(missing.contains("cannot read `fares.csv`"), "{missing}");
}

#[test]
fn a_table_of_another_format_is_tested_from_the_command_line() {
    let folder =
        Folder::with("fees.md", "| age | Then: fee |\n|---|---|\n| < 18 | 0 |\n| >= 18 | 5 |\n")
            .and("cases.csv", "age,fee\n17,0\n18,4\n");
    let output = folder
        .tl(&["test", "fees.md", "--table", "fees", "--examples", "cases.csv"])
        .exits(1)
        .stdout;
    assert!(
        output.contains("`fee` is 5, but 4 is expected") && output.contains("1 passed, 1 failed"),
        "{output}"
    );
    folder.tl(&["test", "fees.md", "--table", "fees", "--examples", "none.csv"]).exits(2);
}
