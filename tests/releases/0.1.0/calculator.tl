// A small parser: whole numbers, + - * and brackets, by recursive descent.
// Each procedure takes what it has read off the front of `rest`, which is copied back.

define(Peek: rest)
  Peek: char, rest: text
  [rest = "" => Peek = #$, => Peek = rest[1]]
end

define(Sum: rest)
  Sum: int, rest: text
  Sum = Product(rest)
  |                  | Plus          | Minus          | else |
  |------------------|---------------|----------------|------|
  | next: Peek(rest) | #+            | #-             |      |
  |------------------|---------------|----------------|------|
  | rest = tail rest | X             | X              |      |
  | Sum = Sum +      | Product(rest) | -Product(rest) |      |
  | goto next        | X             | X              |      |
end

define(Product: rest)
  Product: int, rest: text
  Product = Factor(rest)
  do while Peek(rest) = #*
    rest = tail rest
    Product = Product * Factor(rest)
  doend
end

define(Factor: rest)
  Factor, digit: int, rest: text
  if Peek(rest) = #( then [
    rest = tail rest
    Factor = Sum(rest)
    rest = tail rest
    return
  ]
  do while Peek(rest) in #0..#9
    (digit = 0, 9) ["0123456789"[digit + 1] = rest[1] => Factor = 10 * Factor + digit]
    rest = tail rest
  doend
end

define(Calculate: formula)
  Calculate: int, formula: text
  Calculate = Sum(formula - " ")
end

eval Calculate("2 * (30 + 4) - 5")

test Calculate("2 * (30 + 4) - 5") = 63
test Calculate("1 - 2 - 3") = -4
