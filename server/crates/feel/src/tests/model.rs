use super::{check, check_after, run};
use crate::Failure;

#[test]
fn values_convert_to_their_declared_types() {
    check_after(
        "$type tAge = number $where([0..150]);
        $type tPerson = context<age: tAge, born: date, children: list<tPerson>>;
        $type tLoop = tLoop; ",
        r#"$conform([30], tAge) => 30
        $conform(200, tAge) => null
        200 instance of tAge => true
        $conform(1, list<tAge>) => [1]
        $conform(@"2020-01-01", date and time) => @"2020-01-01T00:00:00Z"
        $conform({age: 1}, tPerson) => null
        $conform("2020-01-01", date) => null
        $input({children: [{born: "2020-01-01"}]}, tPerson).children => [{born: @"2020-01-01", age: null, children: null}]
        $input({children: [{age: -1}]}, tPerson) => null
        $conform(1, tLoop) => 1
        1 instance of tUnknown => false"#,
    );
}

#[test]
fn an_input_entry_matches_only_if_it_is_true() {
    check(
        r#"$matches(null, -) => true
        $matches(null, < 5) => false
        $matches(null, not(< 5)) => false
        $matches(null, not("a")) => true
        $matches(3, [1, 3]) => true
        $matches(3, odd(?)) => true
        $matches(3, > 1 and < 3) => false
        $matches(3, 2 in [1..?]) => true
        $matches(3, 1 < 2) => false"#,
    );
}

#[test]
fn hit_policies() {
    let table = |policy: &str, x: u8| {
        let rules = format!("[[{x} > 1, 10], [{x} > 2, 30], [{x} > 3, 10]]");
        run(&format!("$table(\"{policy}\", {rules}, null, [30, 10])")).unwrap().to_string()
    };
    for (policy, expected) in [
        ("UNIQUE", ["null", "10", "null"]),
        ("ANY", ["null", "10", "null"]),
        ("FIRST", ["null", "10", "10"]),
        ("PRIORITY", ["null", "10", "30"]),
        ("RULE ORDER", ["[]", "[10]", "[10, 30, 10]"]),
        ("OUTPUT ORDER", ["[]", "[10]", "[30, 10, 10]"]),
        ("SUM", ["null", "10", "50"]),
        ("MAX", ["null", "10", "30"]),
        ("COUNT", ["0", "1", "2"]),
    ] {
        assert_eq!([0, 2, 4].map(|x| table(policy, x)), expected, "{policy}");
    }
}

#[test]
fn what_cannot_run_fails_only_if_it_is_reached() {
    check(r#"if true then 1 else $unsupported("Java") => 1"#);
    assert_eq!(run(r#"[$unsupported("Java")]"#), Err(Failure::Unsupported("Java".into())));
}
