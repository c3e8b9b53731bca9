// Priorities, in both spellings.
test 2 + 3 * 4 = 14
test 10 - 4 - 3 = 3
test (2 ^ 3) ^ 2 = 64
test -(2 ^ 2) = -4
test not 1 = 2
test (true or false and false) = true
test (false implies false iff true)
test ¬(1 ≥ 2) ∧ 2 × 3 ≠ 5 ∨ false
test 1 <> 2 and 1 == 1

// Numbers.
test 7 / 2 = 3 and -7 / 2 = -3
test 7 / 2.0 = 3.5 and decimal(7) / 2 = 3.5
test -7 mod 3 = 2
test 0.1 + 0.2 = 0.3
test true + true = 2
test -9223372036854775808 < 0
test (abs(-2), min(3, 1, 2), max(1, 2.5)) = (2, 1, 2.5)
test (floor(-1.5), ceil(1.2), round(2.345, 2), round(2.5)) = (-2, 2, 2.35, 3)

// The right side is skipped when the left decides.
test not (false and 1 / 0 = 1)
test true or {1}[5] + 1 = 1

// Texts and dates.
test "ab" + "c" = #abc and "ab" + #c = "abc"
test "a\"b\u0041"[4] = #A and card "日本語" = 3
test "apple" < "banana"
test date("2026-03-01") - date("2026-02-01") = 28
test 1 + date("2026-12-31") = date("2027-01-01")

// Tests as expressions.
test 3 in 1..5 and 5 not in [1..5) and 11 in {1, > 10} and 2 in (1, 2)
test 1.5 in {1, 1.5} and #b in "abc"

// null equals only itself, and fails every order.
table Known(x: int?) -> (known: bool, small: bool)
  known = x != null
  small = x < 5 or x in 0..9
end
test Known(null) = (false, false) and Known(3) = (true, true)
test Known(7).known

// The conditional and the block expression.
test (if 1 < 2 then 1 else 0.5) = 1
test (if false then 1 / 0 else 2) + 1 = 3
test (var x: int = 2; x = x * x; x + 1) = 5

// Words that are not reserved.
define(Words);
  Words, n, c, card, result, type, test, to, tail, union, date: int;
  n = 1; c = 2; card = 3; result = 4; type = 5; test = 6; to = 7; tail = 8; union = 9; date = 0
  Words = card - n + c + result + type + test + to + tail + union + card {1} + date
  [date("2026-01-01") > date("2025-01-01") => Words = Words + 100]
end
test Words() = 144

table `Odd name`(`an input`: int) -> (`end`: int)
  `end` = `an input` + 1
end
test `Odd name`(1) = 2

// Globals start in the order that they need, not that of the text.
var doubled: int = base * 2
var base, copy: int = 21
test doubled = 42 and copy = 21

formula Ponens: (P ⊃ Q) ∧ P ⊃ Q.
formula Mean: (A + B) / 2
test Ponens(true, false) and Mean(1, 2) = 1.5

// The days are worked out before the date that they are added to.
var calls: text
table Days() -> (days: int)
  calls = calls + "days "; days = 2
end
table Day() -> (day: date)
  calls = calls + "day"
end
test (Days() + Day(), calls) = (date("1970-01-03"), "days day")

// A comparison in brackets is no named argument.
table Same(count: int) -> (same: int)
  same = count
end
table IsOne(count: int) -> (one: int)
  one = Same((count = 1))
end
test IsOne(1) = 1
