use super::File;

#[test]
fn a_lone_table_takes_the_name_of_the_file() {
    let text = "# Fees\n\nWords | with a bar.\n\n**total** | fee\n:-- | --:\n`<= 10` | 4\n&ge; 10 | 0\n\n```\n| a | b |\n|---|---|\n| 1 | 2 |\n```\n";
    File::new("t.md", text).finds(&["ambiguous-rules 7"]).gives(&[("t(1)", "4")]);
}

#[test]
fn several_tables_take_their_headings() {
    let plain = "|      | A   | B   |\n|------|-----|-----|\n| vip  | Y   | N   |\n|------|-----|-----|\n| tier | \"a\\|b\" | c |\n| cut | 1 | 0 |\n";
    let turned =
        "| rule | n || out = |\n|---|---||---|\n| Low | < 1 || 1 |\n| High | >= 1 || n + 1 |\n";
    File::new("t.md", format!("## Tier\n{plain}\n## Next step\n{turned}"))
        .finds(&[])
        .gives(&[("Tier(true)", r#"["a|b",1]"#), ("`Next step`(2)", "3")]);
}

#[test]
fn a_file_without_a_table_says_so() {
    File::new("t.md", "Only words.\n").finds(&["import-error 1"]).says("no decision table");
}

#[test]
fn only_a_real_fence_hides_a_table() {
    let table = |fee: u8| format!("| n | fee |\n|---|---|\n| - | {fee} |\n");
    for above in [
        "```tl check``` finds gaps.".to_owned(),
        format!("````md\n```\n{}```\n````", table(1)),
        format!("~~~\nwrite ~~~ here\n{}~~~", table(1)),
        format!("<!-- a | b -->\n<!--\n{}-->", table(1)),
    ] {
        File::new("t.md", format!("{above}\n\n{}", table(2))).gives(&[("t(\"\")", "2")]);
    }
}

#[test]
fn the_heading_or_the_line_above_may_state_the_hit_policy() {
    let table = "| age | fee |\n|---|---|\n| < 18 | 0 |\n| - | 5 |\n";
    for above in ["# Fees (hit policy: first)\n\nWords.\n", "# Fees\n\n**Hit policy:** first\n\n"] {
        File::new("t.md", format!("{above}{table}")).finds(&[]).gives(&[("t(10)", "0")]);
    }
    File::new("t.md", format!("# Hit policy: first\n# Fees\n{table}"))
        .gives(&[("t(10)", "ambiguous-rules")]);
}

#[test]
fn a_quoted_table_is_read_and_an_indented_one_is_code() {
    let text = "    | n | fee |\n    |---|---|\n    | - | 1 |\n\n> | n | fee |\n> |---|---|\n> | > 0 | 2*n*3 |\n";
    File::new("t.md", text).gives(&[("t(1)", "6")]);
}

#[test]
fn struck_text_is_never_read_in_silence() {
    let file =
        File::new("t.md", "| n | fee |\n|---|---|\n| < 1 | ~~4~~ 5 |\n| ~~>= 1~~ | ~~6~~ |\n");
    file.finds(&["misleading-format 3", "not-imported 4"]).gives(&[("t(0)", "5"), ("t(1)", "6")]);
}

#[test]
fn a_comment_above_a_table_or_a_note_in_it_silences_a_finding() {
    let table = |note: &str| {
        format!("| n | fee | note |\n|---|---|---|\n| <= 1 | 1 | {note} |\n| >= 1 | 2 | |\n")
    };
    let allow = "tl: allow(ambiguous-rules)";
    File::new("t.md", format!("<!-- {allow} -->\n{}\n{}", table(""), table("")))
        .finds(&["ambiguous-rules 9"]);
    File::new("t.md", table(&format!("on purpose; {allow}"))).finds(&[]);
}
