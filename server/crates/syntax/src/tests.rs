use std::sync::Arc;

use crate::*;

fn kinds(text: &str) -> Vec<ItemKind> {
    Document::parse(text).items().iter().map(|placed| placed.item.kind).collect()
}

fn only_item(text: &str) -> Arc<Item> {
    let document = Document::parse(text);
    let [placed] = document.items() else { panic!("{:?}", document.items()) };
    placed.item.clone()
}

fn syntax_errors(text: &str) -> Vec<String> {
    let document = Document::parse(text);
    let syntax_errors = document.items().iter().flat_map(|placed| &placed.item.syntax_errors);
    syntax_errors.map(|problem| problem.message.clone()).collect()
}

/// Each line of the grid as `stub: cell, cell`, conditions and actions apart.
fn lines(text: &str) -> [Vec<String>; 2] {
    let item = only_item(text);
    let grid = &item.grids[0];
    let show = |cell: Cell| item.slice(cell.span).trim().to_owned();
    let line = |&line: &usize| {
        let cells: Vec<_> = (0..grid.rule_count()).map(|r| show(grid.cell(line, r))).collect();
        format!("{}: {}", show(grid.stub(line)), cells.join(", "))
    };
    [&grid.layout.conditions, &grid.layout.actions].map(|lines| lines.iter().map(line).collect())
}

const TABLE: ItemKind = ItemKind::Table { draft: false };

#[test]
fn both_orientations_give_the_same_lines() {
    let plain = "table T()\n| | A | B\n|-|\n| x | 1 | \"a|b\" |\n// why\n| y | | 2 | // so\n|--\n| z = | 3\nend";
    let turned = "table T()\n| rule | x | y || z =\n|--|\n| A | 1 | || 3\n| B | \"a|b\" | 2\nend";
    let expected = [vec!["x: 1, \"a|b\"", "y: , 2"], vec!["z =: 3, "]];
    for text in [plain, turned] {
        for line_end in ["\n", "\r\n", "\r"] {
            assert_eq!(lines(&text.replace('\n', line_end)), expected);
        }
    }
}

#[test]
fn what_is_left_open_costs_one_item() {
    assert_eq!(kinds("eval f(1,\neval 2\n"), [ItemKind::Eval, ItemKind::Eval]);
    assert_eq!(kinds("table A()\nx = [1\ntable B()\nend"), [TABLE, TABLE]);
    assert_eq!(
        syntax_errors("table A()\nx = f(1\n| | R |\n|--|\nend"),
        ["this `(` is never closed"]
    );
    assert_eq!(syntax_errors("λ[a\ndefine(B);\nend."), ["this `λ[` is never closed"]);
    assert_eq!(syntax_errors("table A()\n"), ["this `table` is never closed"]);
}

#[test]
fn an_item_goes_on_after_an_operator_or_before_an_arrow() {
    assert_eq!(kinds("eval 1 +\n 2\n↑ * 3\nstray"), [ItemKind::Eval, ItemKind::Stray]);
}

#[test]
fn an_item_holds_only_the_comments_directly_above_it() {
    let document = Document::parse("// far\n\n// near\n// nearer\neval 1 // beside\neval 2");
    let texts: Vec<_> = document.items().iter().map(|placed| &*placed.item.text).collect();
    assert_eq!(texts, ["// near\n// nearer\neval 1", "eval 2"]);
}

#[test]
fn brackets_of_ranges_pair_up_in_cells() {
    for cell in ["[1..5)", "]1..5[", "] a..b [", "not(]a..x[1][, (1..b])"] {
        let item = only_item(&format!("table T()\n| | R\n|--\n| x | {cell}\nend"));
        let grid = &item.grids[0];
        let tokens = grid.tokens_of(grid.cell(2, 0));
        let start = usize::from(cell.starts_with("not"));
        assert_eq!(start + tokens[start].width(), tokens.len(), "{cell}");
    }
}

#[test]
fn a_nul_stays_in_its_cell_like_any_other_character() {
    let text = "table T()\n| | A | B\0 |\n|-|\n| x | 1\x002 | \"\0|\" | // \0 |\nend";
    assert_eq!(lines(text)[0], ["x: 1\x002, \"\0|\""]);
}

#[test]
fn a_row_with_too_many_cells_is_reported() {
    let text = "table T()\n| | R |\n|--|\n| x | 1 | 2 |\n| y | 1 | | |\nend";
    assert_eq!(syntax_errors(text), ["this row has 3 cells, but the first row has 2"]);
}

#[test]
fn deep_nesting_is_measured_without_recursion() {
    assert_eq!(only_item(&format!("eval {}", "(".repeat(50_000))).deepest.0, 50_000);
}

#[test]
fn an_unchanged_item_is_shared_after_an_edit() {
    let before = Document::parse("eval 1\neval 2\n");
    let after = before.reparse("eval 10\neval 2\n");
    assert!(Arc::ptr_eq(&before.items()[1].item, &after.items()[1].item));
    assert_eq!(after.items()[1].start, 8);
}

#[test]
fn any_edits_parse_like_the_fresh_text_and_need_no_recovery() {
    let pieces = [
        "table T(", "draft", "define(", "end", "eval ", "λ[", "mu[", "(", ")", "[", "]", "{", "}",
        "|", "|", "--", "\n", "\n", "\r", "\r\n", " ", "//", "\"", "`", "#", ";", ",", "+", "↑",
        "1..5", "x", "😀", "rule", "\u{2028}", "\u{feff}", "\0",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut document = Document::parse_for_editing("");
        for _ in 0..40 {
            let mut text = document.text().to_owned();
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
            document = document.reparse(text.as_str());
            assert_eq!(document.items(), Document::parse(text.as_str()).items(), "{text:?}");
            assert!(
                !syntax_errors(&text).contains(&"this text cannot be read".to_owned()),
                "{text:?}"
            );
        }
    }
}

#[test]
fn the_rows_of_a_long_grid_are_kept_through_edits() {
    let row = |rule| format!("| R{} | [1..{rule}) | not(\"é\", (a)) || 2 | // {rule}\n", rule % 7);
    let rows: String = (0..30).map(row).collect();
    let table = format!("table T(a: int)\n| rule | a | b || c = |\n|--|\n{rows}end\n");
    let pieces = ["", "|", " ", "(", "\"", "//", "\n", "\r", "1", "λ[", "| R1 | Y |\n"];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        let mut document = Document::parse_for_editing(table.as_str());
        for _ in 0..10 {
            let mut text = document.text().to_owned();
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
            document = document.reparse(text.as_str());
            assert_eq!(document.items(), Document::parse(text.as_str()).items(), "{text:?}");
        }
    }
}

#[test]
fn positions_count_characters_and_every_line_end() {
    let index = LineIndex::new("a\r\n😀b\rc\u{2028}d");
    assert_eq!(index.position(7), Position { line: 2, column: 2 });
    assert_eq!(index.position(13), Position { line: 3, column: 3 });
    assert_eq!(index.line_range(1), 0..1);
}
