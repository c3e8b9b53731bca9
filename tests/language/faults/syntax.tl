eval 1 + // syntax-error: a value must follow `+`
type Broken // syntax-error: a name and `=`
eval (1, 2] // syntax-error: `(` is closed by `]`
eval 1 2 // syntax-error: an operator is expected
eval “gold” // syntax-error: curly quote
eval true && false // syntax-error: `&` is no operator
eval "\q" // syntax-error: starts no escape
eval 1..5 // syntax-error: is a test, not a value
eval 1.00000000000000000000000000000000001 // syntax-error: too many digits
tabel T() // syntax-error: starts no item
use other // syntax-error: one path
use "missing.tl" // bad-use: cannot be used
eval 2 ^ 3 ^ 2 // unclear-precedence: `(2 ^ 3) ^ 2`
eval -2 ^ 2 // unclear-precedence: `(-2) ^ 2`
eval true ⊃ false ⊃ true // unclear-precedence: group to the left

table Untyped(a) // syntax-error: `a` has no type
end

table Policy() hit frist // syntax-error: no hit policy
end

table Statements(a: int) -> (y: int)
  a // syntax-error: does nothing
  return a // syntax-error: takes no value
  goto // syntax-error: needs one label
  (a = 1) y = 2 // syntax-error: two bounds
  [=> y = 1, a > 0 => y = 2] // syntax-error: must be the last
  ascend // syntax-error: ends a phrase
  result(1) // syntax-error: only a phrase
  y = 1
end

// A missing `end` does not cost the next table, even right below a grid.
table Open(a: bool) // syntax-error: never closed
|   | R1 | R2 |
|---|----|----|
| a | Y  | N  |
table Next() -> (y: int)
  y = "one" // type-mismatch: is a `text`
end

eval "gold” // syntax-error: `”` is a curly quote
use "rental.tf" // bad-use: only FORTRAN can run
