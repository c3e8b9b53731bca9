λ[A is within D of B
χ expression,expression,expression,expression
  result(abs(A - B) <= D)
]
λ[N squared
ρ priority 5.5
  result(N * N)
]
λ[half of X
ρ priority 5.5
χ decimal,decimal
  result(X / 2)
]
λ[A ± B
ρ priority 3
  result(A - B, A + B)
]

// An argument counts as bracketed, and takes its class's type.
test (1 + 2) squared = 9 and 1 + 2 squared = 5 and half of 5 + 1 = 3.5
test 9 is within 1 + 1 of 10 and 2 is within 0 of 2
test 5 ± 2 * 2 = (1, 9)

// The longest phrase wins, and a word may also be a variable.
λ[price of X
  result(X * 2)
]
λ[price of X with tax
  result(X * 3)
]
define(Prices);
  Prices: (int, int, int), price, of, tax: int
  price = 1; of = 2; tax = 3
  Prices = (price of of, price of tax with tax, price + of)
end
test Prices() = (4, 9, 3)

// Classes choose between phrases with the same words.
λ[size of X
ρ priority 5.5
χ integer,text
  result(card X)
]
λ[size of X
ρ priority 5.5
χ integer,integer
  result(abs(X))
]
test size of "abc" + size of -4 = 7

// Results widen each other.
λ[share of N
  if N = 0 then [result(0); ascend]
  result(1.0 / N)
]
test (share of 0) = 0 and (share of 4) = 0.25

// An argument is evaluated anew at each use.
λ[product of E as I runs to N
χ integer,expression,variable,expression
  var P: int = 1
  (I = 1, N) P = P * E
  result(P)
]
define(Odds); Odds, K: int; Odds = product of 2 * K - 1 as K runs to 4; end
test Odds() = 105

// Control structures, and an else that belongs to the nearest if.
λ[S unless B
ρ priority -1
χ ,statement,expression
  if not B then S
]
λ[repeat
    BODY
  until B
χ ,statementstring,expression
  AGAIN: BODY
  if not B then goto AGAIN
]
define(Control: A, B);
  Control, I: int, A, B: bool
  if A then if B then Control = 1 else Control = 2
  Control = Control + 10 unless B
  repeat
    repeat I = I + 1 until I mod 2 = 0 // one line
    Control = Control + 100
  until I >= 4
  do while I > 0; I = I - 3; doend
  if I < 0 then
    Control = -Control
  else
    Control = 0
end
test (Control(true, true), Control(true, false), Control(false, true)) = (-201, -212, -200)

// A counter with a domain never leaves it.
define(Dice); Dice: int, D: int in 1..6
  do D = 1 to 6
    let Dice = Dice + D
  doend
end
test Dice() = 21

// Phrases as stubs and cells.
λ[add N to V
χ ,expression,variable
  let V = V + N
]
λ[double V by F
χ ,variable,expression
  let V = 2 * V * F
]
table Near(x: int) -> (y: int) hit first
|                    | Ten                | Twenty | Rest |
|--------------------|--------------------|--------|------|
| x                  | is within 1 of 10  |        |      |
| x is within 2 of   |                    | 10 * 2 |      |
| x squared          | > 0                |        |      |
|--------------------|--------------------|--------|------|
| add 1 to y         | X                  | X      | X    |
| add                | 5 to y             |        |      |
| double y by        | 1 + 1              | 3      |      |
| let y = y *        |                    | 1 + 1  |      |
end
test (Near(11), Near(18), Near(0)) = (24, 12, 1)

// The canonical form.
λ[POWER(B, E) ⌈INTEGER, INTEGER, INTEGER⌉
  INTEGER[OR[I, P]];
  MOVE(1, P); MOVE(E, I);
  TOP: JUMPTRUE(I, BODY);
  RESULT(P); JUMP(OUT);
  BODY: MOVE(*(P, B), P); MOVE(-(I, 1), I); JUMP(TOP);
  OUT:
]
test POWER(3, 4) = 81

// Phrases in a domain, in a global's value, and in a turned grid.
λ[voting age
  result(18)
]
λ[larger of A or B
  if A > B then result(A) else result(B)
]
type Young = int in 0..voting age
var largest: int = larger of 1 or 2
table Turned(age: int in 0..voting age, other: Young) -> (y: int) hit first
| rule | age is within 1 of || y = price of |
|------|--------------------||--------------|
| Near | other              || age + 1      |
| Far  |                    || largest      |
end
test (Turned(2, 3), Turned(2, 9)) = (6, 4)

// A class that fits exactly is chosen before one that the argument widens to.
λ[kind of X
χ text,integer
  result("whole")
]
λ[kind of X
χ text,decimal
  result("fraction")
]
test (kind of 1, kind of 1.5) = ("whole", "fraction")

// Under a word that only starts a statement, `x` is a name and no mark.
λ[keep N
  let largest = N
]
table Kept(x: int) -> (y: int)
  |      | R |
  |------|---|
  |------|---|
  | keep | x |
  y = largest
end
test Kept(7) = 7
