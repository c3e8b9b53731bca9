use crate::support::Folder;

const LONG: &str = "\
table Fare(age: int in 0..120) -> (fare: int)
|        | Child | Adult  | Senior |
|--------|-------|--------|--------|
| age    | < 18  | 18..64 | >= 65  | // in years
|--------|-------|--------|--------|
| fare = | 1     | 2      | 2      |
end
";

const SHORT: &str = "\
table Fare(age: int in 0..120) -> (fare: int)
|        | Child | Adult |
|--------|-------|-------|
| age    | < 18  | >= 18 | // in years
|--------|-------|-------|
| fare = | 1     | 2     |
end
";

#[test]
fn it_prints_the_file_and_says_what_it_saved() {
    let folder = Folder::with("fare.tl", LONG);
    folder.tl(&["check", "fare.tl"]).exits(0).prints("3 rules can be 2");
    let run = folder
        .tl(&["simplify", "fare.tl"])
        .exits(0)
        .says("fare.tl:2:1: `Fare` goes from 3 rules to 2");
    assert_eq!((&*run.stdout, &*folder.read("fare.tl")), (SHORT, LONG));
}

#[test]
fn a_short_file_is_printed_as_it_is() {
    let run =
        Folder::new().tl_with_input(&["simplify", "-"], SHORT).exits(0).says("nothing to simplify");
    assert_eq!(run.stdout, SHORT);
}

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    let saved = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let folder = Folder::with("fare.tl", saved(LONG));
    assert_eq!(folder.tl(&["simplify", "fare.tl", "--write"]).exits(0).stdout, "");
    assert_eq!(folder.read("fare.tl"), saved(SHORT));
}

#[test]
fn a_file_that_uses_another_is_simplified() {
    let using =
        |text: &str| format!("use \"lib/age.tl\"\n{}", text.replace("int in 0..120", "Age"));
    let folder =
        Folder::with("fare.tl", using(LONG)).and("lib/age.tl", "type Age = int in 0..120\n");
    assert_eq!(folder.tl(&["simplify", "fare.tl"]).exits(0).stdout, using(SHORT));
}

#[test]
fn a_file_with_an_error_is_not_rewritten() {
    let text = format!("{LONG}eval Missing(1)\n");
    let folder = Folder::with("fare.tl", &text);
    folder.tl(&["simplify", "fare.tl", "--write"]).exits(1).says("undefined-name");
    assert_eq!(folder.read("fare.tl"), text);
}

#[test]
fn the_numbers_of_a_sheets_rows_go_on_counting_up() {
    let folder = Folder::with("a.csv", "row,age,fee\n0,<= 17,1\n1,18-64,1\n2,65-79,2\n3,>= 80,3\n");
    folder.tl(&["simplify", "a.csv", "--write"]).exits(0).says("from 4 rules to 3");
    assert_eq!(folder.read("a.csv"), "row,age,fee\n0,<= 64,1\n1,65-79,2\n2,>= 80,3\n");
}

#[test]
fn a_sheet_is_kept_if_fewer_rules_would_change_its_types() {
    // Only a sheet of every combination has its values for domains.
    let sheet = "size,tier,fee\nS,gold,low\nS,basic,low\nL,gold,mid\nL,basic,high\n";
    let folder = Folder::with("a.csv", sheet);
    folder.tl(&["simplify", "a.csv", "--write"]).exits(0).says("keeps its 4 rules");
    assert_eq!(folder.read("a.csv"), sheet);
}

#[test]
fn a_foreign_file_is_printed_as_tl_and_written_as_itself() {
    let saved = |rules: &str| format!("\u{feff}age;fare;Note\r\n<=17;1,5;\"a; é\"\r\n{rules}");
    let folder = Folder::with("fare.csv", saved("18-64;2,5;\r\n>=65;2,5;\r\n"));
    folder.tl(&["simplify", "fare.csv"]).exits(0).prints(">= 18");
    folder.tl(&["simplify", "fare.csv", "--write"]).exits(0).says("goes from 3 rules to 2");
    assert_eq!(folder.read("fare.csv"), saved(">=18;2,5;\r\n"));
}
