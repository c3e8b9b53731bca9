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
fn a_sum_stays_a_sum() {
    let folder = Folder::with("t.csv", "Hit policy: sum\nn,out\n> 1,10\n> 2,20\n");
    folder.tl(&["export", "t.csv", "--to", "dmn"]).exits(0).prints("aggregation=\"SUM\"");
}

#[test]
fn an_ordered_list_keeps_its_policy() {
    for (policy, word) in [("rule order", "RULE ORDER"), ("output order", "OUTPUT ORDER")] {
        let rows = "rule,n,out =\ntype,int,text\nallowed,,\"b, a\"\nA,> 1,a\nB,> 2,b\n";
        let folder = Folder::with("t.csv", format!("Hit policy: {policy}\n{rows}"));
        for (from, to) in [("t.csv", "u.dmn"), ("u.dmn", "v.xlsx"), ("v.xlsx", "w.dmn")] {
            folder.tl(&["export", from, "-o", to]).exits(0);
        }
        assert!(folder.read("w.dmn").contains(&format!("hitPolicy=\"{word}\"")));
    }
}

#[test]
fn a_record_gets_a_column_for_each_field() {
    let text = "\
type Order = (total: decimal in >= 0, zone: text in {\"a\", \"b\"})
table Fee(order: Order, pair: (int, int)) -> (quote: (fee: decimal, days: int))
| rule | order.total || quote =                     |
|------|-------------||-----------------------------|
| A    | < 5         || (fee: 1.5, days: 1)         |
| B    | >= 5        || (fee: order.total, days: 2) |
  if order.zone = \"b\" then quote.days = 9
end
table Days(total: decimal in >= 0) -> (days: int)
  days = Fee((total: total, zone: \"a\"), (1, 2)).days
end
";
    let folder = Folder::with("t.tl", text);
    for out in ["out.dmn", "out.xlsx", "out.csv", "out.md"] {
        assert_eq!(folder.tl(&["export", "t.tl", "-o", out]).exits(0).stderr, "", "{out}");
        folder.tl(&["run", out, "Fee(7, \"b\", 0, 0)", "Days(7)"]).exits(0).prints("9)\n2\n");
    }
    assert!(
        folder.read("out.csv").contains("rule,order.total,order.zone,pair.1,pair.2,quote.fee =")
    );
}
