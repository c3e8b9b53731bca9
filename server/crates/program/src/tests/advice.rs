//! What a newcomer guesses, and the advice that leads to TL's own spelling.

use crate::Program;

/// Each program has an error, and the help of its first holds the text beside it.
#[track_caller]
fn check(guesses: &[(&str, &str)], program: impl Fn(&str) -> String) {
    for (guess, advice) in guesses {
        let program = Program::of_text(&program(guess));
        let help = program.findings().next().and_then(|finding| finding.help.clone());
        assert!(help.as_ref().is_some_and(|help| help.contains(advice)), "{guess}: {help:?}");
    }
}

#[test]
fn an_expression_of_another_language_is_translated() {
    let guesses = [
        ("len(s)", "`card x`"),
        ("s.length", "`card x`"),
        ("d.year", "`year(date)`"),
        ("today()", "no clock"),
        ("[1, 2]", "`{1, 2}`"),
        ("n in [1, 2]", "`[1..2]`"),
        ("[x for x in s]", "`{x for x in s}`"),
        ("sum(x for x in s)", "in braces"),
        ("{x for x in s where x > 0}", "write `if`"),
        ("all x in s satisfies x > 0", "`every x in S satisfies"),
        ("some x in s: x > 0", "`some x in S satisfies"),
        ("n > 1 ? 1 : 2", "`if condition then"),
        ("n % 2", "`mod`"),
        ("7 % -2", "`mod`"),
        ("7:30", "`time(\"07:30\")`"),
        ("t not contains \"a\"", "`not` before"),
        ("t startswith \"a\"", "`t starts with"),
        ("s contains 1", "`x in S`"),
        ("t matches \"\\d\"", "double it"),
        ("{a: 1}", "round brackets"),
        ("None", "`null`"),
        ("n + 1 ?? 0", "add brackets"),
        ("1 # one", "`//`"),
    ];
    check(&guesses, |guess| {
        format!("table T(n: int, s: {{int}}, t: text, d: date)\nvar v: any = {guess}\nend")
    });
}

#[test]
fn a_statement_of_another_language_is_translated() {
    let guesses = [
        ("for c in claims", "`(c in claims) statement`"),
        ("for i in 1..n", "`(i = 1, n) statement`"),
        ("(i in 1..n) n = n + i", "`(i = 1, n)`"),
        ("[n > 1 => n = 1, else => n = 2]", "remove `else`"),
        ("while n > 0", "`do while"),
        ("n += 1", "`n = n + …`"),
        ("n := 1", "`=` alone"),
        ("# it's a comment", "`//`"),
        ("#comment on it", "`//`"),
        ("/* a comment */", "`//`"),
        ("| rule | n || refer = |\n|-|-||-|\n| A | > 1 || Y |", "write `true`"),
        ("| rule | n || refer = |\n|-|-||-|\n| A | [1, 2] || true |", "`{1, 2}`"),
    ];
    check(&guesses, |guess| {
        format!("table T(n: int, i: int, claims: {{int}}) -> (refer: bool)\n{guess}\nend")
    });
}

#[test]
fn a_definition_of_another_language_is_translated() {
    let guesses = [
        ("# a comment", "`//`"),
        ("LIMIT = 5", "`const`"),
        ("type R = {a: int}", "`(a: int, b: text)`"),
        ("var s: int[]", "`{int}`"),
        ("type R = (a: int)\neval R(a = 1)", "`a: …`"),
        ("λ[twice x\nχ expression,expression\nresult(x * 2)\n]", "write `X`"),
        ("λ[twice x\nresult(x * 2)\n]", "starts with a capital"),
        ("eval twice 2\nλ[twice x\nresult(x * 2)\n]", "write `X`"),
        ("λ[twice X result(X * 2)]", "write the body below it"),
        ("eval pi + 1\nλ[pi result(3.14)]", "write the body below it"),
        ("λ[twice X\nX * 2\n]", "`result(X * 2)`"),
        ("λ[same X\nX\n]\neval same 1", "`result(…)`"),
    ];
    check(&guesses, str::to_owned);
}

#[test]
fn a_name_with_spaces_is_shown_with_its_backticks() {
    let guesses =
        [("Daily Price(1)", "`Daily Price` ``"), ("`Daily Price`()", "``Daily Price`(age)`")];
    check(&guesses, |call| format!("table `Daily Price`(age: int) -> (y: int)\nend\neval {call}"));
}
