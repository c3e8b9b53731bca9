const A = B // undefined-name: depends on itself
const B = A // undefined-name: depends on itself
const DIGIT: int in 0..9 = 12 // type-mismatch: outside the domain
const NONE = 1 / 0 // type-mismatch: divided by zero
const LATER = count + 1 // type-mismatch: not a constant
const HUGE = repeated(0, 1_000_000_000) // limit-exceeded: only in a run
const TEN = 10
var count: int

type Line = (item: text, price: decimal, note: text?)
type Twice = (a: int, a: int) // duplicate-name: the field `a`
type Other = (name: text, cost: decimal, remark: text?)

table Price(line: Line, other: Other, at: time) -> (price: decimal)
  price = line.prise // undefined-name: has no field `prise`
  line = (item: "tea") // type-mismatch: no value for `price`
  line = (item: "tea", price: 1, notes: "") // undefined-name: has no field `notes`
  line = (item: "tea", price: "1") // type-mismatch: is a `text`
  line = (item: "tea", 1) // syntax-error: has no name
  line = other // type-mismatch: is needed here
  TEN = 11 // type-mismatch: cannot be assigned
  price = sum({line}) // type-mismatch: a set of numbers
  price = at + at // type-mismatch: `+` does not work
  price = line.note ?? 0 // type-mismatch: a `text` is needed
  require price > 0 // syntax-error: only at the top
end

table Fee(age: int) -> (fee: int)
| rule | age   || fee = |
|------|-------||-------|
| Kid  | < 18  || 0     |
| Rest | >= 18 || ?     | // unfinished-cell: not filled in
end

eval Fee(agee: 1) // undefined-name: has no parameter `agee`
eval Fee(1, age: 2) // duplicate-name: given twice
eval date(2026, 2, 30) // type-mismatch: there is no day 2026-02-30
eval year("2026-02-30") // type-mismatch: is not a date
eval time("24:00") // type-mismatch: is not a time
eval decimal("1,5") // type-mismatch: is not a number
eval "a" matches "(a" // type-mismatch: unclosed group
eval 1 starts with "1" // type-mismatch: tests a text
eval {x for x in {1}} = {x} // undefined-name: `x` is not defined
eval try(1 / 0) // type-mismatch: one call of a table
test Fee(1) fails with no-rules // syntax-error: names no error
test Fees with "fees.csv" // undefined-name: `Fees` is not defined
