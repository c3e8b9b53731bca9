use super::check;

#[test]
fn numbers_have_34_digits_and_round_half_to_even() {
    check(
        "0.1 + 0.2 => 0.3
        2 / 3 => 0.6666666666666666666666666666666667
        10 / 4 => 2.5
        1.50 * 2 => 3.00
        1 / 0 => null
        1000000000000000000000000000000000.5 + 0 => 1000000000000000000000000000000000
        1000000000000000000000000000000001.5 + 0 => 1000000000000000000000000000000002
        9728104727033814821728355913982584 - 4.5220817001068580221 => 9728104727033814821728355913982579
        (1 / 3) * -(2 / 3) => -0.2222222222222222222222222222222222
        1e34 - 1e-90 => 10000000000000000000000000000000000
        2 ** 0.5 => 1.414213562373095048801688724209698
        2 ** -3 => 0.125
        -2 ** 2 => 4
        (-8) ** 0.5 => null
        1e40 > 1e-40 => true
        1e-7000 => 0",
    );
}

#[test]
fn logic_has_three_values() {
    check(
        r#"not(null < 18) => null
        null and false => false
        null or false => null
        1 or true => true
        if null then 1 else 2 => 2
        null = null => true
        1 = "1" => null
        [1] = 1 => true
        null in [1..5] => null
        some x in [null, false] satisfies x => null
        every x in [null, false] satisfies x => false
        every x in [] satisfies x => true"#,
    );
}

#[test]
fn filters_see_the_item_and_its_fields_before_outer_names() {
    check(
        "{a: 5, r: [{a: 1}, {a: 9}, {b: 0}][a > 4]}.r => [{a: 9}, {b: 0}]
        {i: 2, r: [{i: 1}, {i: 7}][i]}.r => {i: 7}
        [{k: 1, l: [{k: 2}]}][count(l[k = 2]) = k].k => [1]
        [{k: 1, l: [3, 1]}][some k in l satisfies k = 3].k => [1]
        [{date: 1}, {}][date = null] => [{}]
        [1, 2, 3][-1] => 3
        [1][2] => null
        null[true] => null",
    );
}

#[test]
fn loops() {
    check(
        r#"for a in 1..2, b in a..1 return a * 10 + b => [11, 22, 21]
        for i in 1..6 return if i < 3 then 1 else partial[-1] + partial[-2] => [1, 1, 2, 3, 5, 8]
        for i in 1..2 return partial => [[], [[]]]
        for i in (1..4) return i => [2, 3]
        for d in @"2024-02-28"..@"2024-03-01" return d.day => [28, 29, 1]
        for i in null return i => null
        some i in 1..10**12 satisfies i = 3 => true"#,
    );
}

#[test]
fn functions_capture_recurse_and_take_names() {
    check(
        r#"{f: function(n) if n = 0 then 1 else n * f(n - 1), r: f(20)}.r => 2432902008176640000
        {f: function(n) if n = 0 then 0 else sum(for i in [n] return (function() f(i - 1))()) + 1, r: f(3)}.r => 3
        for f in (for i in 1..3 return function(x) x * i) return f(10) => [10, 20, 30]
        {k: 0, e: function(n) n = k or o(n - 1), o: function(n) n != k and e(n - 1), r: [e(7), o(7)]}.r => [false, true]
        (function(k) {f: function() g() + k, g: function() k}.f())(2) => 4
        (function(a, b) a - b)(b: 1, a: 5) => 4
        (function(a) a)(1, 2) => null
        (function(a: number) 1)("x") => null
        (function(max) max(max, 3))(2) => 3
        (function(f) f(-2))(abs) => 2
        {f: function(n) if n = 0 then 0 else 1 + f(n - 1), r: f(3000)}.r => 3000"#,
    );
}

#[test]
fn times_follow_their_zones() {
    check(
        r#"@"2026-03-29T01:30:00@Europe/Paris" + @"PT1H" => @"2026-03-29T03:30:00@Europe/Paris"
        @"2026-07-01T12:00:00@America/New_York" = @"2026-07-01T16:00:00Z" => true
        @"12026-07-01T12:00:00@America/New_York".time offset => @"-PT4H"
        @"2024-01-31" + @"P1M" => @"2024-02-29"
        @"2024-03-01" - @"2023-03-01" => @"P366D"
        @"2024-03-01T00:00:00" - @"2024-03-01T00:00:00Z" => null
        @"2024-03-01T00:00:00" < @"2024-03-01T00:30:00+09:00" => true
        time("09:30") => @"09:30:00"
        @"23:30:00" + @"PT45M" => @"00:15:00"
        @"PT90M" * 1.5 => @"PT2H15M"
        @"P1Y" / @"P3M" => 4
        @"-0001-12-31".weekday => 5
        @"2023-02-29" => null
        now() => @"2026-03-01T08:30:00+01:00"
        today() => @"2026-03-01""#,
    );
}
