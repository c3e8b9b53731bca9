ξ[money M
χ formalvariable
  decimal M.AMOUNT
  text cat[M, ".CURRENCY"]
]
ξ[queue T Q(SIZE)
χ setexpression,formalvariable,integer
  integer Q.USED
  array T Q.ITEM(SIZE)
]
λ[push E on Q
χ ,expression,queue
  let Q.USED = Q.USED + 1
  let Q.ITEM(Q.USED) = E
]

// Parts, nesting, and whole assignment, which copies.
λ[queues
  queue money FIRST(3), SECOND(3)
  push (1.5, "EUR") on FIRST
  push (2, "JPY") on FIRST
  let SECOND = FIRST
  let FIRST.ITEM(1).AMOUNT = 9
  result(SECOND.USED, SECOND.ITEM(1).AMOUNT, FIRST.ITEM(2).CURRENCY)
]
test queues = (2, 1.5, "JPY")

// Bounds that are not constant are read at first use, and one value fills an array.
λ[lattice N
χ integer,integer
  integer R, I, SUM
  array integer GRID(-R:R, 2)
  let R = N
  let GRID = 1
  let R = 0
  let GRID(-N, 2) = 10
  do I = -N to N
    let SUM = SUM + GRID(I, 1) + GRID(I, 2)
  doend
  result(SUM)
]
test (lattice 2) = 19

// A form without parameters is a type too.
table Doubled(price: money) -> (twice: money)
  twice.AMOUNT = 2 * price.AMOUNT
  twice.CURRENCY = price.CURRENCY
end
test Doubled((2.5, "EUR")).AMOUNT = 5

// An array's elements start inside their domain.
type Die = int in 1..6
λ[dice
  array Die THROW(2)
  let THROW(2) = 6
  result(THROW(1) + THROW(2))
]
test dice = 7

// The canonical form, where modifiers name the parts.
ξ[ROW(U, L)[A] ⌈SETEXPRESSION, INTEGEREXPRESSION⌉
  U[REPRO[I, 1, L, APPENDMOD[A, I]]];
]
ξ[SPAN[S] ⌈⌉
  INTEGER[APPENDMOD[S, OR[LOW, HIGH]]];
]
λ[SPANS ⌈INTEGER⌉
  ROW(SPAN, 3)[OR[A, B]]; INTEGER[K];
  MOVE(2, K); MOVE(7, A(K, HIGH)); MOVE(A, B);
  RESULT(-(B(2, HIGH), B(2, LOW)));
]
test SPANS = 7

// A form with one part is a tuple of one component.
ξ[box B
  integer B.CONTENT
]
λ[boxes
  array box SHELF(2)
  let SHELF(1) = (4,)
  let SHELF(2).CONTENT = 5
  result(SHELF(1).CONTENT + SHELF(2).CONTENT)
]
test boxes = 9
