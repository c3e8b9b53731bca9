use super::{check, check_after, run};
use crate::syntax::quote_name;
use crate::{Failure, builtin_names};

#[test]
fn strings_and_patterns() {
    check(
        r#"substring("añb🐎c", -3, 2) => "b🐎"
        substring after("a-b-c", "-") => "b-c"
        string join(["a", null, "b"], ", ") => "a, b"
        upper case(["x"]) => "X"
        string([1, "a", {b c: null}]) => "[1, \"a\", {b c: null}]"
        number("1.234,5", ".", ",") => 1234.5
        replace("2026-01", "(\d+)-(\d+)", "$2/$1\$") => "01/2026$"
        matches("e", "[a-z-[aeiou]]") => false
        matches("abab", "^(ab)\1$") => true
        matches("a.c", "A.C", "qi") => true
        matches("a", "(") => null
        split("a, b,c", ",\s*") => ["a", "b", "c"]"#,
    );
}

#[test]
fn lists_and_contexts() {
    check(
        r#"distinct values([1, 1.0, {a: 1, b: 2}, {b: 2, a: 1}, null, null]) => [1, {a: 1, b: 2}, null]
        sort([[2, "a"], [1, "b"], [2, "c"]], function(x, y) x[1] > y[1]) => [[2, "a"], [2, "c"], [1, "b"]]
        count(sort(for i in 1..50 return i, function(x, y) odd(x + y))) => 50
        sublist([1, 2, 3], -2, 1) => [2]
        insert before([1, 3], 2, 2) => [1, 2, 3]
        flatten([[1, [2]], 3]) => [1, 2, 3]
        index of([1, 2, 1], 1) => [1, 3]
        sum([]) => null
        max(1, "a") => null
        median(4, 1, 3, 2) => 2.5
        mode(3, 1, 3, 1, 2) => [1, 3]
        context put({a: {b: 1}}, ["a", "c"], 2) => {a: {b: 1, c: 2}}
        context merge([{a: 1, b: 1}, {a: 2}]) => {a: 2, b: 1}"#,
    );
}

#[test]
fn numbers_dates_and_ranges() {
    check(
        r#"decimal(2.665, 2) => 2.66
        round half up(-2.665, 2) => -2.67
        floor(1250, -2) => 1200
        modulo(-7, 3) => 2
        modulo(1e60, 7) => 1
        sqrt(99999999999999999999999999999999.99) => 9999999999999999.999999999999999999
        week of year(@"2027-01-01") => 53
        years and months duration(@"2000-02-29", @"2018-02-28") => @"P17Y11M"
        before([1..5), 5) => true
        before(range: [1..5], point: 9) => true
        overlaps(< 3, [2..4]) => true
        meets([1..5), [5..9]) => false
        range("(1..3]") => (1..3]"#,
    );
}

#[test]
fn camundas_functions_are_in_every_dialect() {
    check(
        r#"is defined({a: 1}.b) => false
        get or else(null, 2) => 2
        get value({a: {b: 3}}, ["a", "b"]) => 3
        and([true, false]) => false
        extract("a1 b22", "\d+") => ["1", "22"]
        partition([1, 2, 3], 2) => [[1, 2], [3]]
        duplicate values([1, 2, 1]) => [1]
        from json(to json({a: [1.5, "é\n"]})) => {a: [1.5, "é\n"]}
        from base64(to base64("ü")) => "ü"
        last day of month(@"2024-02-03") => @"2024-02-29"
        date and time(@"2026-01-01T00:00:00Z", "Asia/Tokyo") => @"2026-01-01T09:00:00@Asia/Tokyo"
        abs(number: -1) => null"#,
    );
    assert_eq!(run(r#"assert(1, false, "why")"#), Err(Failure::Assertion("why".into())));
    assert!(matches!(run("uuid()"), Err(Failure::Unsupported(_))));
}

#[test]
fn camundas_dialect() {
    check_after(
        "$camunda; ",
        r#"abs(number: -1) => 1
        string(1.50) => "1.5"
        string join(["a"], ",", "[", "]") => "[a]"
        $matches("x", 1 < 2) => true
        $matches(false, 1 < 2) => false
        @"2024-03-01T00:00:00" < @"2024-03-02T00:00:00Z" => null
        sublist([1, 2], 2, 5) => [2]
        insert before([], 1, 5) => [5]
        concatenate([1], null) => [1, null]
        for i in 1 return i => null"#,
    );
}

#[test]
fn no_arguments_make_a_function_panic() {
    let values = r#"[null, true, 0, -2.5, 1e6000, -1e30, "", "a(", @"999999999-12-31", @"10:00:00Z",
        @"-999999999-01-01T00:00:00@Asia/Tokyo", @"P99999999999999D", @"-P768614336404564650Y",
        [], [[]], [1, null], {}, [1..2], (< "a"), function(a, b) true]"#;
    for name in builtin_names().map(quote_name) {
        for arguments in ["a", "a, b", "a, b, a", "b, a, a, b", r#""a", a, b"#, "[1], a, b"] {
            let text = format!("$let v = {values}; for a in v, b in v return {name}({arguments})");
            assert_ne!(run(&text).err(), Some(Failure::Steps), "{text}");
        }
    }
}
