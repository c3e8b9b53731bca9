test {3, 1} ∪ {1} = {3, 1, 1} and {3, 1, 3} ∩ {3} = {3, 3} and {3, 1, 3} - {3} = {1}
test {} subset {1} and {1, 2} ⊄ {2} and tail {} = {} and tail "ab" = "b"
test {(1, "a")}[1](2)[1] = #a

define(Edits);
  Edits, X: {int}
  X = {2}
  X[0]↓ = 1; ↓X[∞] = 4; after X[2] = 3; before X[card X + 1] = 5
  X[1] = ε; X[card X] = epsilon
  Edits = X
end
test Edits() = {2, 3, 4}

// The two ends equal only themselves.
define(Ends: X);
  Ends: (bool, bool, bool), X: {int};
  Ends = (X[card X + 1] = X[inf], X[0] = X[inf], X[1] != X[inf])
end
test Ends({7}) = (true, false, true) and Ends({}) = (true, false, false)

// The loop's variable is the element. It skips nothing and repeats nothing as the set changes.
define(Rework: X);
  Rework, X: {int}, E: int;
  (E in X) [E < 0 => E = epsilon, E = 0 => before E = 9, E = 5 => after E = 6, => E = E * 10]
  Rework = X
end
test Rework({-1, -2, 0, 5, 1, -3}) = {9, 0, 5, 60, 10}

define(DropFirst: X);
  DropFirst, X: {int}, E: int;
  (E ∈ X)
    [↓DropFirst[∞] = E; [E = 2 ⇒ X[1] = ε]]
end
test DropFirst({1, 2, 3}) = {1, 2, 3}

define(Nested: X);
  Nested, X: {{int}}, S: {int}, E: int;
  (S ∈ X)(E ∈ S)[E mod 2 = 0 ⇒ E = ε]
  Nested = X
end
test Nested({{1, 2, 2}, {}, {4, 3}}) = {{1}, {}, {3}}

// Bounds are read once, and a loop without an end is left by a jump.
define(Counted: N);
  Counted, N, I: int
  (I = 1, N) [N = 0; Counted = Counted + I]
  (I = 100, inf) [I mod 7 = 0 => goto(found)]
  found: Counted = Counted + I
end.
test Counted(3) = 111

// An assigned parameter is copied back to a variable, and to nothing else.
define(Swap: A, B); A, B, T: int; T = A; A = B; B = T; end
define(Swapped);
  Swapped: (int, int, {int}), P, Q: int, X: {int}
  P = 1; Q = 2; X = {7, 8}
  Swap(P, Q); Swap(P + 0, 5); Swap(X[1], X[2])
  Swapped = (P, Q, X)
end
test Swapped() = (2, 1, {8, 7})

// Assignment copies.
define(Copies);
  Copies: ({int}, {int}), X, Y: {int}
  X = {1}; Y = X; Y[1] = 2; Copies = (X, Y)
end
test Copies() = ({1}, {2})

// In its body, a function's name with brackets is a call, even if it gives a tuple.
define(Fibonacci: K);
  Fibonacci, P: (int, int), K: int;
  comment the pair of the K-th and the next
  [K = 0 ⇒ Fibonacci = (0, 1),
     ⇒ [P = Fibonacci(K - 1)
        Fibonacci = (P(2), P(1) +
          P(2))]]
end
test Fibonacci(10)(1) = 55

// A grid in a procedure, and a procedure in a cell.
define(Sign: K);
  Sign, K: int
  |        | Minus | Zero | Plus |
  |--------|-------|------|------|
  | K      | < 0   | 0    | > 0  |
  |--------|-------|------|------|
  | Sign = | -1    | 0    | 1    |
end
table Agree(a: int, b: int) -> (agree: bool)
|         | Same    | else  |
|---------|---------|-------|
| Sign(a) | Sign(b) |       |
|---------|---------|-------|
| agree = | true    | false |
end
test Agree(-1, -5) and not Agree(0, 5)
