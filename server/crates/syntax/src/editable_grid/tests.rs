use super::{EditableGrid, EditableRule, Section};
use crate::Document;

fn read(grid: &str) -> Option<EditableGrid> {
    let document = Document::parse(format!("table T()\n{grid}end\n"));
    let item = &document.items()[0].item;
    EditableGrid::read(item, &item.grids[0])
}

const PLAIN: &str = "\
|        | 若い | Old   | // ages
|--------|------|-------|
// in years
| 1: age | < 18 | >= 18 |
|--------|------|-------|
| fee =  | 0    | 5     | // euros
";

const TURNED: &str = "\
| rule | a | b || x = |
|------|---|---||-----|
// the first
| R1   | Y |   || 1   |
| R5   | N | - || 2   | // the second
";

#[test]
fn a_tidy_grid_prints_as_it_was_read() {
    for grid in [PLAIN, TURNED, "|   | R1 |\n|---|----|\n| a | Y  |\n"] {
        assert_eq!(read(grid).unwrap().to_string(), grid);
    }
}

#[test]
fn turning_keeps_every_cell_and_comment() {
    let mut editable = read(PLAIN).unwrap();
    editable.turn();
    let turned = "\
// 1: age: in years
// fee =: euros
| rule | 1: age || fee = | // ages
|------|--------||-------|
| 若い | < 18   || 0     |
| Old  | >= 18  || 5     |
";
    assert_eq!(editable.to_string(), turned);
    assert_eq!(read(turned).unwrap().rules, editable.rules);
}

#[test]
fn comments_move_with_their_rule() {
    let mut editable = read(TURNED).unwrap();
    editable.rules.swap(0, 1);
    editable.rules.push(EditableRule::new("R6", vec![], vec!["3".into()]));
    editable.move_row(Section::Conditions, 1, 0);
    editable.insert_row(Section::Actions, 0, "stop");
    editable.rules[2].set_cell(Section::Actions, 0, "X");
    editable.remove_row(Section::Conditions, 1);
    let edited = "\
| rule | b || stop | x = |
|------|---||------|-----|
| R5   | - ||      | 2   | // the second
// the first
| R1   |   ||      | 1   |
| R6   |   || X    | 3   |
";
    assert_eq!(editable.to_string(), edited);
}

#[test]
fn a_comment_of_several_lines_stays_a_comment() {
    let mut editable = EditableGrid::new(true, ["a"], []);
    editable.rules.push(EditableRule::new("R1", vec!["Y".into()], vec![]));
    editable.rules[0].comments.above.push("one\r\ntwo".into());
    editable.rules[0].comments.beside = Some("three\nend".into());
    let printed = "| rule | a |\r  |------|---|\r  // one\r  // two\r  | R1   | Y | // three end";
    assert_eq!(editable.print("  ", "\r"), printed);
}

#[test]
fn a_malformed_grid_is_not_read() {
    assert_eq!(read("| | R1 |\n| a | Y |\n"), None);
    assert_eq!(read("| | R1 |\n|--|--|\n| a | Y | N |\n"), None);
}
