//! `tl export`. The workspace crate has the property test of its round trips.

use std::io::{Cursor, Read};

use crate::support::Folder;

const CALLS: &str = "\
table Risk(score: int in 300..850) -> (risk: text in {\"low\", \"high\"})
| rule | score  || risk = |
|------|--------||--------|
| A    | >= 600 || \"low\"  |
| B    | <= 600 || \"high\" |
end
table Rate(score: int in 300..850) -> (rate: decimal)
  var base: decimal = 1.5
| rule | Risk(score) || rate =   |
|------|-------------||----------|
| Low  | \"low\"       || base     |
| High | \"high\"      || base * 2 |
end
";

fn part(folder: &Folder, name: &str) -> String {
    let bytes = std::fs::read(folder.path("out.xlsx")).unwrap();
    let mut text = String::new();
    zip::ZipArchive::new(Cursor::new(bytes))
        .unwrap()
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

#[test]
fn tables_that_call_each_other_come_back_alike() {
    let folder = Folder::with("t.tl", CALLS);
    for out in ["out.dmn", "out.xlsx", "out.csv", "out.md"] {
        assert_eq!(folder.tl(&["export", "t.tl", "-o", out]).exits(0).stderr, "");
        folder.tl(&["diff", "t.tl", out]).exits(0);
    }
    assert!(folder.read("out.dmn").contains("<requiredDecision href=\"#Risk\"/>"));
    let folder = Folder::with("t.tl", CALLS.replace("Risk(score) |", "Risk(min(score, 700)) |"));
    folder
        .tl(&["export", "t.tl", "--to", "dmn"])
        .exits(0)
        .prints("<requiredKnowledge href=\"#Risk\"/>");
}

#[test]
fn a_workbook_has_frozen_headers_pick_lists_and_findings() {
    let folder = Folder::with("t.tl", CALLS);
    folder.tl(&["export", "t.tl", "-o", "out.xlsx", "--findings"]).exits(0);
    let sheet = part(&folder, "xl/worksheets/sheet1.xml");
    assert!(
        sheet.contains("state=\"frozen\"") && sheet.contains("<formula1>\"low,high\"</formula1>"),
        "{sheet}"
    );
    let notes = part(&folder, "xl/comments1.xml");
    assert!(
        notes.contains("ref=\"B6\"") && notes.contains("both hold when score = 600"),
        "{notes}"
    );
}

#[test]
fn no_cell_of_csv_starts_a_formula() {
    let text = "// =a\ntable `=b`(`@c`: text) -> (`+d`: text)\n| rule | `@c` || `+d` = |\n|---|---||---|\n| `-e` | \"=f\" || \"-g\" | // =h\nend\n";
    let csv = Folder::with("t.tl", text).tl(&["export", "t.tl", "--to", "csv"]).exits(0).stdout;
    assert!(csv.contains("'=h"), "{csv}");
    assert!(csv.split([',', '\n']).all(|field| !field.starts_with(['=', '+', '-', '@'])), "{csv}");
}

#[test]
fn what_a_format_cannot_hold_is_named_and_nothing_is_written() {
    let text = "table T(n: int) -> (out: int)\ntop: out = n\n| rule | n || goto |\n|---|---||---|\n| A | < 0 || top |\n| B | >= 0 || |\nend\n";
    let folder = Folder::with("t.tl", text);
    folder
        .tl(&["export", "t.tl", "-o", "out.dmn"])
        .exits(1)
        .says("DMN cannot hold a jump")
        .says("t.tl:5:");
    assert!(!folder.path("out.dmn").exists());
    folder.tl(&["export", "t.tl", "-o", "out.txt"]).exits(2).says("--to dmn");
    folder
        .tl(&["export", "t.tl", "--to", "csv", "-o", "t.tl"])
        .exits(2)
        .says("the file that is read");
}

#[test]
fn a_model_with_feel_goes_to_a_sheet_without_new_findings() {
    let model = r#"<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/">
      <decision name="Fee"><decisionTable>
        <input><inputExpression typeRef="number"><text>age</text></inputExpression></input>
        <output typeRef="number"/>
        <rule><inputEntry><text>&lt; 18</text></inputEntry><outputEntry><text>0</text></outputEntry></rule>
        <rule><inputEntry><text>>= 18</text></inputEntry><outputEntry><text>median(age, 30, 40)</text></outputEntry></rule>
      </decisionTable></decision></definitions>"#;
    let folder = Folder::with("t.dmn", model);
    folder.tl(&["export", "t.dmn", "-o", "out.csv"]).exits(0);
    assert!(folder.read("out.csv").contains("(median(age, 30, 40))"));
    folder.tl(&["check", "out.csv"]).exits(0);
    folder.tl(&["run", "out.csv", "Fee(35)"]).exits(0).prints("35");
}

#[test]
fn a_sum_stays_a_sum() {
    let folder = Folder::with("t.csv", "Hit policy: sum\nn,out\n> 1,10\n> 2,20\n");
    folder.tl(&["export", "t.csv", "--to", "dmn"]).exits(0).prints("aggregation=\"SUM\"");
}
