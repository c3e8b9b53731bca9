use super::*;

fn printed(text: &str, names: &[&str]) -> String {
    let printed = parse_program(text, &names.iter().collect()).unwrap().to_string();
    assert_eq!(parse_program(&printed, &Scope::default()).unwrap().to_string(), printed);
    printed
}

#[test]
fn the_scope_decides_where_a_name_ends() {
    let text = "Profit and  Loss - pre-tax";
    assert_eq!(printed(text, &[]), "Profit and Loss - pre - tax");
    assert_eq!(printed(text, &["Profit and Loss", "pre-tax"]), "`Profit and Loss` - `pre-tax`");
    assert_eq!(printed("a.Monthly\n Income*2", &[]), "a.Monthly Income * 2");
    assert_eq!(printed("{a+b: 1, c: a+b}", &[]), "{`a+b`: 1, c: `a+b`}");
    assert_eq!(printed("(date) and time(x)", &[]), "date and (time(x))");
}

#[test]
fn printing_drops_only_what_has_no_meaning() {
    for (text, expected) in [
        ("(1+2)*(3) /* why */ - (4-5)", "(1 + 2) * 3 - (4 - 5)"),
        ("x in ]1..2[ or x in (<0,5)", "x in (1..2) or x in (< 0, 5)"),
        ("[1..a[.end + b[.5]", "[1..a).end + b[.5]"),
        ("x in ([1, 2])", "x in [1, 2]"),
        ("for i in 1..n,j in a[b>1] return f(x:i)", "for i in 1..n, j in a[b > 1] return f(x: i)"),
        ("x instance of list<date and time>", "x instance of list<date and time>"),
        (r#""\d\u00e9\n""#, r#""\\dé\n""#),
        ("$type t=number$where(>0);$conform(1,t)", "$type t = number $where(> 0); $conform(1, t)"),
    ] {
        assert_eq!(printed(text, &[]), expected);
    }
}

#[test]
fn unary_tests() {
    for (text, expected) in [
        (" ", "-"),
        ("-1,-2", "-1, -2"),
        ("not(<1,\"a\")", "not(< 1, \"a\")"),
        ("not(a) and b", "not(a) and b"),
        (">1 and <5", "? > 1 and ? < 5"),
    ] {
        assert_eq!(parse_unary_tests(text, &Scope::default()).unwrap().to_string(), expected);
    }
}

#[test]
fn errors_have_a_place_and_a_cause() {
    for (text, place, message) in [
        ("a == 1", 2, "FEEL compares with `=`, not `==`"),
        ("if a then 1 ", 11, "expected `else`, but the text ends here"),
        ("1 + \"a", 4, "this string has no closing `\"`"),
        (">= 1 < 5", 0, "two comparisons need `and` or a comma between them"),
        ("1..5", 1, "a range needs its brackets, as in `[1..5]`"),
        ("$let a = 1; a", 0, "expected a value, but found `$`"),
    ] {
        let error = parse_expression(text, &Scope::default()).unwrap_err();
        assert_eq!((error.span.start, error.message.as_str()), (place, message));
    }
}

#[test]
fn deep_nesting_is_refused() {
    for unit in ["(", "-", "[", "1+", "a.", "{a:", "if a then 1 else ", "$matches(1, not("] {
        let error = parse_program(&unit.repeat(100_000), &Scope::default()).unwrap_err();
        assert!(error.too_deep, "{unit}");
    }
}

#[test]
fn free_names_leave_out_what_is_bound() {
    let text = "{f: function(n) f(n) + a, b: b, c: for i in d return e[item > g + i]}";
    let expr = parse_expression(text, &Scope::default()).unwrap();
    let texts = |names: Vec<Name>| names.into_iter().map(|name| name.text).collect::<Vec<_>>();
    assert_eq!(texts(expr.free_names()), ["a", "b", "d", "e", "g"]);
    assert_eq!(texts(expr.required_names()), ["a", "b", "d", "e"]);
}
