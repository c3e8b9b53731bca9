use std::sync::atomic::AtomicBool;

use super::{run, run_within};
use crate::{Budget, Failure};

#[test]
fn runaway_work_ends_in_a_failure() {
    let budget = Budget { steps: 1_000_000, bytes: 8 << 20, ..Budget::default() };
    let doubling = |next: &str, start: &str| {
        format!("{{f: function(x, n) if n = 0 then x else f({next}, n - 1), r: f({start}, 999)}}.r")
    };
    let long_list = "$let l = for i in 1..20000 return i;";
    for (text, failure) in [
        ("{f: function(n) f(n + 1), r: f(0)}.r".into(), Failure::CallDepth),
        ("$type t = t $where(1); $conform(1, t)".into(), Failure::CallDepth),
        ("for i in 1..10**12 return i".into(), Failure::Memory),
        ("some i in 1..10**12 satisfies false".into(), Failure::Steps),
        (format!("{long_list} some a in l satisfies l = append(l, a)"), Failure::Memory),
        (format!("{long_list} some a in l satisfies l != l"), Failure::Steps),
        ("10 ** 10 ** 10 ** 10 ** 10".into(), Failure::HugeNumber),
        ("1e999999999999999999999".into(), Failure::HugeNumber),
        ("exp(1e9)".into(), Failure::HugeNumber),
        (doubling("x * x", "2"), Failure::HugeNumber),
        (doubling("x + x", "\"a\""), Failure::Memory),
        (doubling("[x, x]", "1"), Failure::Memory),
        (doubling("[x]", "1"), Failure::Nesting),
        (doubling("function() x", "1"), Failure::Nesting),
        (doubling("[function() x, x]", "1"), Failure::Memory),
        (r#"for i in 1..9 return matches("a", "\p{L}{9}" + string(i))"#.into(), Failure::Steps),
        (r#"some i in 1..2000 satisfies matches(string(i), "(?=a)")"#.into(), Failure::Steps),
        (r#"matches("a", "((a{999}){999}){999}")"#.into(), Failure::Pattern),
    ] {
        assert_eq!(run_within(&text, budget), Err(failure), "{text}");
    }
}

#[test]
fn a_run_can_be_cancelled() {
    let budget = Budget { cancel: Some(&AtomicBool::new(true)), ..Budget::default() };
    assert_eq!(run_within("for i in 1..9 return i", budget), Err(Failure::Cancelled));
}

#[test]
fn a_long_chain_needs_no_large_stack() {
    let text = format!("(function(a) {})(1)", ["a"; 4000].join(" + "));
    assert_eq!(run(&text), Ok(4000.into()));
}
