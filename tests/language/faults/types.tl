var limit: int = 2.5 // type-mismatch: is a `decimal`, but an `int` is needed
type Capped = int in 0..limit // type-mismatch: not a constant
type Fraction = int in 0..2.5 // type-mismatch: this domain holds a `decimal`

table Take(n: int, s: {int}, t: (int, text)) -> (y: int)
  y = null // type-mismatch: is nothing
  y = n + "1" // type-mismatch: `+` does not work on an `int` and a `text`
  y = s(1) // type-mismatch: has no components
  y = t[1] // type-mismatch: a set is needed
  y = t(3) // type-mismatch: no component 3
  y = t(n) // type-mismatch: must be a constant
  y = card n // type-mismatch: a set is needed
  [t < t => y = 1] // type-mismatch: `<` does not work
  ["a" => y = 1] // type-mismatch: a condition is needed
  after y = 1 // type-mismatch: not an element of a set
  (n in t) y = 1 // type-mismatch: a `{int}` is needed
  read(n + 1) // type-mismatch: cannot be assigned
end

eval Take(1) // type-mismatch: takes 3 arguments, but is given 1
eval Take(1, {"a"}, (1, "")) // type-mismatch: for `s` of `Take`
eval {1, "a"} // type-mismatch: an `int` is needed
eval date("2026-02-30") // type-mismatch: is not a date
eval min() // type-mismatch: does not take 0 arguments

table Converted(whole: {int}, maybe: {int}?, rows: {{int}}?) -> (sum: decimal)
  var d: decimal; var e: int; var row: {int}
  (d in whole) sum = sum + d
  (d in {1, 2}) d = 0
  (d in whole) d = 0 // type-mismatch: a converted copy
  (e in maybe) e = epsilon // type-mismatch: a converted copy
  (row in rows) (e in row) after e = 1 // type-mismatch: a converted copy
  (e in maybe) Show(e)
  (e in maybe) Bump(e) // type-mismatch: a converted copy
end
define(Show: V); V: n; write(V); end
define(Bump: V); V: n; V = V + 1; end
