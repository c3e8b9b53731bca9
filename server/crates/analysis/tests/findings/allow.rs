use crate::{check, findings};

const GRID: &str = "| rule | x |\n|---|\n| R1 | > 0 |\n| R2 | > 5 |\n";

#[test]
fn above_a_table_it_covers_that_table_alone() {
    let text = format!(
        "// tl: allow(missing-rule,  unclear-precedence)\n// More words.\ntable A(x: int)\nx = 2 ^ 3 ^ 2\n{GRID}end\n\ntable B(x: int)\n{GRID}end\n"
    );
    check(&text, &["ambiguous-rules R1 R2", "ambiguous-rules R1 R2", "missing-rule"]);
    check(
        &text.replace('\n', "\r\n"),
        &["ambiguous-rules R1 R2", "ambiguous-rules R1 R2", "missing-rule"],
    );
}

#[test]
fn above_a_grid_it_covers_that_grid_alone() {
    let allow = "  // tl: allow(ambiguous-rules, missing-rule, unused-label)\n";
    for label in ["", "first:\n"] {
        let text = format!(
            "table A(x: int, y: int)\n{allow}{label}{GRID}\n{}end\n",
            GRID.replace('x', "y")
        );
        check(&text, &["ambiguous-rules R1 R2", "missing-rule"]);
    }
}

#[test]
fn beside_a_rule_it_covers_that_rule() {
    let text = format!(
        "table A(x: int)\n{GRID}| R3 | 1 | // tl: allow(ambiguous-rules)\n| else | |\nend\n"
    );
    check(&text, &["ambiguous-rules R1 R2"]);
}

#[test]
fn errors_and_unknown_codes_cannot_be_allowed() {
    let text = "// tl: allow(undefined-name, dead-rules)\neval nothing\n";
    check(text, &["hint undefined-name", "hint undefined-name", "undefined-name"]);
    assert_eq!(findings(text)[1].help.as_deref(), Some("did you mean `dead-rule`?"));
}
