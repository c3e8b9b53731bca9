//! Any text as FEEL: parsed, printed, compiled and evaluated.

#![no_main]

use tl_feel::{
    Budget, DateTime, Machine, Program, Value,
    syntax::{Scope, parse_program, parse_unary_tests},
};

const NAMES: [&str; 3] = ["a", "b c", "d-e"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let scope = Scope::from_iter(NAMES);
    if let Err(error) = parse_unary_tests(text, &scope) {
        assert!(text.get(error.span.range()).is_some(), "{error} lies outside the text");
    }
    let tree = match parse_program(text, &scope) {
        Ok(tree) => tree,
        Err(error) => return assert!(text.get(error.span.range()).is_some()),
    };
    for name in tree.free_names() {
        assert!(text.get(name.span.range()).is_some(), "`{name}` lies outside the text");
    }
    let printed = tree.to_string();
    match parse_program(&printed, &Scope::default()) {
        Ok(again) => assert_eq!(again.to_string(), printed),
        Err(error) => assert!(error.too_deep, "{printed}: {error}"),
    }
    let budget = Budget { steps: 200_000, bytes: 4 << 20, depth: 200, cancel: None };
    let arguments = ["2.5", r#"[{"a":1},{"a":"x"}]"#, r#""text""#].map(Value::from_json);
    let mut machine = Machine::new(budget, DateTime::parse("2026-01-31T09:00:00Z"));
    let program = Program::compile(&tree, &NAMES);
    if let Ok(value) = machine.evaluate(&program, arguments.into_iter().flatten()) {
        assert!(Value::from_json(&value.to_json()).is_some(), "{value} is not JSON");
    }
});
