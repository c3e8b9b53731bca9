use serde_json::json;

use crate::support::Folder;

const OLD: &str = "\
table Fare(age: int in 0..120) -> (fare: decimal)
| rule  | age   || fare = |
|-------|-------||--------|
| Child | < 18  || 1.50   |
| Adult | >= 18 || 3      |
end
";

fn with_new(from: &str, to: &str) -> Folder {
    Folder::with("old.tl", OLD).and("new.tl", OLD.replace(from, to))
}

#[test]
fn alike_is_success() {
    let run = with_new(">= 18", "> 17").tl(&["diff", "old.tl", "new.tl"]).exits(0);
    assert_eq!(run.stdout, "Fare: decides alike\n");
}

#[test]
fn a_difference_comes_with_both_runs() {
    let run = with_new("18", "19").tl(&["diff", "old.tl", "new.tl"]).exits(1);
    insta::assert_snapshot!(run.stdout, @r"
    Fare: differs when age = 18
      old: Fare(18) = 3, by `Adult`
      new: Fare(18) = 1.50, by `Child`
      every change:
        when age = 18: 3 → 1.50
    ");
}

#[test]
fn json_has_the_witness_and_both_results() {
    let run =
        with_new(">= 18", "> 18").tl(&["diff", "old.tl", "new.tl", "--format", "json"]).exits(1);
    let table = &run.json()["tables"][0];
    assert_eq!((&table["verdict"], &table["witness"]), (&json!("differs"), &json!({"age": 18})));
    assert_eq!(
        table["old"],
        json!({"call": "Fare(18)", "value": 3, "rules": ["Adult"], "output": []})
    );
    assert_eq!(table["new"]["error"]["code"], "no-rule");
}

#[test]
fn one_version_may_be_standard_input() {
    let folder = Folder::with("new.tl", "");
    folder.tl_with_input(&["diff", "-", "new.tl"], OLD).exits(1).prints("Fare: removed");
    folder.tl(&["diff", "-", "-"]).exits(2).says("only one");
}

#[test]
fn standard_input_uses_the_files_beside_the_other_version() {
    let text = "use \"limits.tl\"\ntable T(x: int) -> (y: bool)\ny = x < limit\nend\n";
    let folder = Folder::with("rules/new.tl", text).and("rules/limits.tl", "var limit: int = 5\n");
    for files in [["-", "rules/new.tl"], ["rules/new.tl", "-"]] {
        folder
            .tl_with_input(&["diff", files[0], files[1]], text)
            .exits(0)
            .prints("T: decides alike");
    }
}

#[test]
fn two_sheets_are_compared_though_their_names_differ() {
    let folder = Folder::with("may.csv", "age,member,fare\n< 18,,1\n>= 18,yes,2\n>= 18,no,3\n")
        .and("june.csv", "member,age,fare\nno,>= 18,3\nyes,>= 18,2\n,< 18,1\n")
        .and("july.csv", "age,member,fare\n< 16,,1\n>= 16,yes,2\n>= 16,no,3\n");
    folder.tl(&["diff", "may.csv", "june.csv"]).exits(0).prints("june: decides alike");
    folder.tl(&["diff", "may.csv", "july.csv"]).exits(1).prints("july: differs when age = 1");
}

#[test]
fn a_version_with_an_error_is_refused() {
    with_new("|| 3 ", "|| z ").tl(&["diff", "old.tl", "new.tl"]).exits(1).says("undefined-name");
    Folder::with("old.tl", OLD).tl(&["diff", "old.tl", "gone.tl"]).exits(2).says("gone.tl");
}

#[test]
fn a_change_is_followed_through_calls_and_may_go_unnoticed() {
    let callers = "table Pair(age: int in 1..120) -> (fare: decimal)\nfare = 2 * Fare(age - 1)\nend
table Senior(age: int in 65..120) -> (fare: decimal)\nfare = Fare(age)\nend\n";
    let old = format!("{OLD}{callers}");
    let folder = Folder::with("old.tl", &old).and("new.tl", old.replace("18", "20"));
    let run = folder.tl(&["diff", "old.tl", "new.tl"]).exits(1);
    run.prints("when age in 19..20: 6 → 3").prints("Senior: decides alike");
    let run = folder.tl(&["diff", "old.tl", "new.tl", "--format", "markdown"]).exits(1);
    run.prints("| `age` | Old | New |\n| --- | --- | --- |\n| `18..19` | `3` | `1.50` |");
    let json = folder.tl(&["diff", "old.tl", "new.tl", "--format", "json"]).json();
    assert_eq!(json["tables"][0]["regions"][0]["cells"], json!({ "age": "18..19" }));
}

#[test]
fn records_are_counted_by_rule() {
    let folder = with_new("18", "20")
        .and("a.jsonl", "{\"age\": 5}\n{\"age\": 18}\n{\"age\": 19}\n{\"age\": \"old\"}\n")
        .and("a.csv", "id;Age\r\n1;18\r\n2;40\r\n")
        .and("titled.csv", "May, all shops\rid;Age\r1;40\r2;18\r");
    let replay = |file| folder.tl(&["diff", "old.tl", "new.tl", "--records", file]).exits(1);
    replay("a.jsonl")
        .prints(
            "Fare: 2 of 3 records change\n  2  Fare.Adult → Fare.Child, such as line 2: 3 → 1.50",
        )
        .prints("1 more record could not be read, the first on line 4");
    replay("a.csv").prints("Fare: 1 of 2 records change");
    replay("titled.csv").prints("such as line 4");
}

#[test]
fn folders_are_paired_by_path_and_a_shared_file_is_named() {
    let user = "use \"../fare.tl\"\ntable Twice(age: int in 0..120) -> (fare: decimal)\nfare = 2 * Fare(age)\nend\n";
    let folder = Folder::with("fare.tl", OLD)
        .and("old/a.tl", user)
        .and("new/a.tl", user)
        .and("new/b.tl", OLD);
    let run = folder.tl(&["diff", "old", "new"]).exits(1);
    run.prints("a.tl\n  Twice: decides alike\n  note: both versions use the same copy of")
        .prints("b.tl\n  Fare: added");
}

#[test]
fn only_strict_minds_a_new_order_of_inputs() {
    let table = |inputs| format!("table Rest({inputs}) -> (r: int)\nr = a - b\nend\n");
    let folder =
        Folder::with("old.tl", table("a: int, b: int")).and("new.tl", table("b: int, a: int"));
    folder.tl(&["diff", "old.tl", "new.tl"]).exits(0);
    folder.tl(&["diff", "--strict", "old.tl", "new.tl"]).exits(1).prints("another order");
}
