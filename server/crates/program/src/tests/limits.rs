//! Programs that are too deep or too costly.

use std::{ops::Range, thread};

use super::codes;
use crate::{Code, Finding, Limits, Program, Source};

fn codes_of(text: String) -> Vec<Code> {
    let builder = thread::Builder::new().stack_size(Limits::STACK_BYTES);
    let mut codes = builder.spawn(move || codes(&Program::of_text(&text))).unwrap().join().unwrap();
    codes.dedup();
    codes
}

#[test]
fn whatever_nests_too_deeply_is_refused() {
    let in_routine = |body: String| format!("table T(a: bool, x: int)\n{body}\nend");
    let types: String = (0..300).map(|n| format!("type T{} = {{T{n}}}\n", n + 1)).collect();
    let doubled: String = (0..60).map(|n| format!("type T{} = (T{n}, T{n})\n", n + 1)).collect();
    for text in [
        format!("eval {}1{}", "(".repeat(300), ")".repeat(300)),
        format!("eval 1{}", " + 1".repeat(5_000)),
        format!("eval {}true", "not ".repeat(5_000)),
        in_routine(format!("{}stop", "if a then ".repeat(5_000))),
        in_routine(format!("{}stop", "(x = 1, 2) ".repeat(5_000))),
        in_routine(format!("[{}=> stop]", "a => stop, ".repeat(5_000))),
        format!("type T0 = int\n{types}"),
        format!("type T0 = int\n{doubled}"),
    ] {
        assert_eq!(codes_of(text.clone()), [Code::LimitExceeded], "{}", &text[..60]);
    }
}

#[test]
fn the_nesting_limit_is_reached_and_not_passed() {
    let in_routine = |body: String| format!("table T(a: bool, x: int, s: {{int}})\n{body}\nend");
    let limit = Limits::default().nesting;
    for (open, close) in [
        ("if a then ", ""),
        ("if a then [", "]"),
        ("if a then stop else (x = 1, 2) ", ""),
        ("(x in s) ", ""),
        ("[a => ", "]"),
        ("do while a\n", "\ndoend"),
    ] {
        let count = if open.contains("else") { limit / 2 } else { limit };
        let nest = |count| in_routine(format!("{}stop{}", open.repeat(count), close.repeat(count)));
        assert_eq!(codes_of(nest(count)), [], "{open}");
        assert_eq!(codes_of(nest(count + 1)), [Code::LimitExceeded], "{open}");
    }
    let brackets = |count| format!("eval {}1{}", "(".repeat(count), ")".repeat(count));
    assert_eq!(codes_of(brackets(limit)), []);
    assert_eq!(codes_of(brackets(limit + 1)), [Code::LimitExceeded]);
}

#[test]
fn neither_a_chain_of_elses_nor_the_text_of_a_phrase_adds_to_the_nesting() {
    let chain = "if a then stop\nelse ".repeat(400);
    assert_eq!(codes_of(format!("table T(a: bool)\n{chain}stop\nend")), []);
    let deep = "if true then ".repeat(200);
    let phrase = format!("λ[deeply S\nχ ,statement\n{deep}S\n]");
    assert_eq!(codes_of(format!("{phrase}\ntable T()\n{deep}deeply stop\nend")), []);
}

#[test]
fn a_class_that_grows_without_end_is_refused() {
    let text = "μ[up(N)\nχ integer\nup(N + 1)\n]\nλ[take X\nχ ,up(1)\nstop\n]\nλ[main\ntake 1\n]";
    assert_eq!(codes_of(text.into()), [Code::LimitExceeded]);
}

/// Backtracking would try about 2^60 readings of this.
#[test]
fn a_long_statement_among_many_similar_phrases_is_read() {
    let phrases: String =
        (0..30).map(|n| format!("λ[A is between L and H level{n}\nresult(A > L)\n]\n")).collect();
    let plain = "λ[A is between L and H\nresult(A > L)\n]\n";
    let statement = vec!["1 is between 2 and 3"; 60].join(" and ");
    assert_eq!(codes_of(format!("{phrases}{plain}eval {statement}")), []);
    assert_eq!(codes_of(format!("{phrases}{plain}eval {statement} and")), [Code::SyntaxError]);
}

#[test]
fn phrases_nested_in_checked_arguments_cost_no_more_than_their_expansion() {
    let text =
        format!("λ[next N\nχ integer,integer\nresult(N + 1)\n]\neval {}1", "next ".repeat(100));
    assert_eq!(codes_of(text), []);
}

fn within_memory(text: &str, previous: Option<&Program>) -> Program {
    let limits = Limits { program_bytes: 100_000, ..Limits::default() };
    Program::build(Source::new("main.tl", text), &Vec::new(), &limits, previous)
}

#[test]
fn errors_past_the_memory_of_a_program_are_refused() {
    for cell in ["q", "+"] {
        let rows = format!("| a | {cell} |\n").repeat(500);
        let table = |n| format!("table T{n}(a: int)\n| | R |\n|---|\n{rows}end\n");
        let codes = codes(&within_memory(&String::from_iter((0..5).map(table)), None));
        assert!(codes.len() < 100, "{cell}: {}", codes.len());
        assert_eq!(codes.iter().filter(|&&code| code == Code::LimitExceeded).count(), 5, "{cell}");
    }
}

#[test]
fn which_items_outgrow_a_program_does_not_depend_on_edits() {
    let text = |names: Range<u32>| {
        let table = |n| format!("table T{n}()\n{}stop\nend\n", "twice ".repeat(3));
        format!("λ[twice S\nχ ,statement\n S\n S\n]\n{}", String::from_iter(names.map(table)))
    };
    let refused = |program: &Program| {
        let item = |finding: &Finding| program.unit(finding.place.location.item).syntax.clone();
        Vec::from_iter(program.findings().map(|finding| item(finding).text.to_string()))
    };
    let mut kept = None;
    for (names, fits) in [(48..50, true), (0..50, false), (25..50, false), (48..50, true)] {
        let program = within_memory(&text(names.clone()), kept.as_ref());
        assert_eq!(refused(&program), refused(&within_memory(&text(names), None)));
        assert_eq!(refused(&program).is_empty(), fits);
        kept = Some(program);
    }
}

#[test]
fn phrases_that_double_are_refused_before_they_take_memory() {
    let phrases = |count: usize| {
        let link = |n| format!("λ[w{n} A\n  result((w{0} A) + (w{0} A))\n]\n", n - 1);
        format!("λ[w0 A\n  result(A)\n]\n{}", String::from_iter((1..=count).map(link)))
    };
    let limits = Limits { program_bytes: 20 << 20, ..Limits::default() };
    let program = Program::build(Source::new("main.tl", phrases(40)), &Vec::new(), &limits, None);
    let mut messages = Vec::from_iter(program.findings().map(|it| &*it.message));
    messages.dedup();
    assert_eq!(messages, ["this expands to more than 1000000 nodes"]);
    assert_eq!(codes_of(phrases(11) + "eval w11 1"), []);
}

#[test]
fn only_a_grid_far_beyond_the_limit_is_refused_unread() {
    let grid =
        |rules: usize| format!("table T\n| rule | a || b = |\n{}end", "| R |\n".repeat(rules));
    assert_eq!(Limits::default().admit(&grid(100_001)), Ok(()));
    let refusal = Limits::default().admit(&grid(200_001)).unwrap_err();
    assert_eq!(refusal.to_string(), "the grid at line 2 has more than 100000 rules");
}

#[test]
fn a_thousand_phrases_may_share_their_first_word() {
    let phrases: String =
        (0..1_000).map(|n| format!("λ[A is w{n}\nresult(A > {n})\n]\n")).collect();
    let uses: String = (0..200).map(|n| format!("write(1 is w{n})\n")).collect();
    assert_eq!(codes_of(format!("{phrases}table T()\n{uses}end")), []);
}
