// Constants, in any order, in domains and in cells.
const NEXT = TOP + 1
const TOP: int in 0..1_000_000 = 12_570
const START: date = "2026-04-06"
const TIERS = {"gold", "silver"} union {"none"}
const NOTHING = null
type Tier = text in TIERS

table Band(income: int in 0..TOP * 2, tier: Tier) -> (band: int)
| rule | income  || band = |
|------|---------||--------|
| Low  | 0..TOP  || 1      |
| High | >= NEXT || 2      |
end

test (Band(12_570, "gold"), Band(NEXT, "none")) = (1, 2)
test Band(25_141, "gold") fails with out-of-domain
test Band(1, "tin") fails with out-of-domain
test Band(tier: "gold", income: 20_000) = 2 and Band(20_000, tier: "gold") = 2
test weekday(START) = 1 and NOTHING = null

// Numbers.
test 20% = 0.2 and 12.5% * 80 = 10 and -5% = -0.05 and 1 / 100% = 1 and 1_000.000_1 > 1000
test (round_even(2.345, 2), round_even(2.5), round_even(250, -2), round_even(-350, -2)) = (2.34, 2, 200, -400)
test (floor(-2.341, 2), ceil(-2.349, 2), floor(1999.5, -3), ceil(1000.5, places: -3)) = (-2.35, -2.34, 1000, 2000)

table Tip(given: int?, usual: decimal?) -> (tip: decimal)
  tip = given ?? usual ?? 1 / 0
end

test (Tip(2, null), Tip(null, 1.5)) = (2, 1.5)
test Tip(null, null) fails with division-by-zero

// Records.
type Line = (item: text, price: decimal in >= 0, note: text?)
type Order = (lines: {Line}, gift: (to: text, on: date)?)
const TEA = Line("tea", 2.50)

table Cheapen(order: Order, by: decimal) -> (changed: Order)
  changed = order
  changed.lines[1].price = changed.lines[1].price - by
end

table Pick(first: bool) -> (line: Line)
  line = if first then (price: 1, item: "a") else (price: 2, item: "b")
end

test TEA = (price: 2.5, item: "tea") and TEA.note = null and TEA = ("tea", 2.5, null)
test Cheapen((lines: {(item: "a", price: 3), TEA}), 1).lines = {(item: "a", price: 2), TEA}
test Cheapen((lines: {TEA}), 3) fails with out-of-domain
test Cheapen((lines: {TEA}, gift: (on: "2026-12-24", to: "Al")), 0).gift.to = "Al"
test Cheapen((lines: {TEA}), 0).gift.to fails with bad-input
test Pick(false).item = "b" and (only: 1).only = 1

// Sets.
test (sum({1, 2, 2}), sum({0.5, 1}), sum({true, true}), sum({x for x in {1} if false})) = (5, 1.5, 2, 0)
test (min({3, 1}), max("abc"), sort({"b", "a"}), sort("cab")) = (1, #c, {"a", "b"}, "abc")
test max({x for x in {1} if x > 1}) fails with index-out-of-range
test {i * i for i in 1..3} = {1, 4, 9} and {i for i in (1..4)} = {2, 3}
test {{x * y for y in 1..x} for x in {1, 2}} = {{1}, {2, 4}}
test {c for c in "a1b" if c >= #a} = "ab"
test some x in {1, 0} satisfies 1 / x = 1
test not every x in {2, 0} satisfies 1 / x = 1
test (every x in {} satisfies false) and not (some x in {} satisfies true)

table Scale(xs: {int}) -> (scaled: {int})
  scaled = xs
  scaled = {x * card scaled for x in xs}
end

test Scale({1, 2}) = {2, 4}

// The variable of an iteration is not seen by the phrases that it uses, nor by their arguments.
λ[total of S times F
χ expression,expression,expression
  result(sum({x * F for x in S}))
]

test {(total of {1, 2} times x) for x in {10, 100}} = {30, 300}

// Texts.
table Kind(code: text?) -> (kind: int) hit first
| rule  | code                           || kind = |
|-------|--------------------------------||--------|
| Edge  | starts with "A", ends with "Z" || 1      |
| Digit | matches "\\d"                  || 2      |
| Plain | not(contains "-", null)        || 3      |
| else  |                                || 4      |
end

test {Kind(code) for code in {"AB", "xZ", "x1", "x", "x-", null}} = {1, 1, 2, 3, 4, 4}
test "ab" starts with "" and not "ab" contains "c" and "a" + "b" ends with "b"
test "a" matches ("(" + text(Tip(1, null))) fails with bad-input
test (upper("straße"), lower("ÉTÉ"), trim("\t a b ")) = ("STRASSE", "été", "a b")
test (substring("abc", 2), substring("abc", 0, 2), substring("abc", 4, 1), substring("日本語", 2, 1)) = ("bc", "a", "", "本")
test text(4.50) + text(true) + text(#c) + text(START) = "4.50truec2026-04-06" and decimal("-4.5") = -4.5

// The calendar.
test add_months(date(2023, 12, 31), 2) = date("2024-02-29") and add_months(START, -4) = date(2025, 12, 6)
test years_between(date(2008, 2, 29), date(2026, 2, 28)) = 17 and years_between(START, date(2024, 4, 7)) = -1
test months_between(date(2026, 1, 31), date(2026, 2, 28)) = 0
test time("23:30") + 3600 = time(0, 30) and time("00:10") - time("00:11") = -60
test datetime(START, time("23:59:59")) + 1 = datetime("2026-04-07T00:00")
test {(day(t), hour(t), minute(t), second(t)) for t in {datetime("1969-12-31T23:58:57")}} = {(31, 23, 58, 57)}
test date(2026, 2, 29 + Kind("AB")) fails with bad-input
test datetime("9999-12-31T23:59:59") + Kind("AB") fails with overflow

// Requirements hold at every entry.
define(SPAN: A, B)
  SPAN, A, B: int
  require A <= B
  require (B - A) = abs(B - A)
  late: SPAN = B - A
end

test SPAN(1, 3) = 2
test SPAN@late(3, 1) fails with out-of-domain

// `try` gives `null` where a table has no answer, however deep that lies.
table Half(n: int) -> (half: int)
| rule | n mod 2 || half = |
|------|---------||--------|
| Even | 0       || n / 2  |
end

table Quarter(n: int) -> (quarter: int)
  quarter = Half(Half(n))
end

test {try(Quarter(n)) for n in {4, 4, 6, 8}} = {1, 1, null, 2}
test try(Half(1 / 0)) fails with division-by-zero

property Halves(n: int in 0..9):
  Half(2 * n) = n

test Halves(4)
