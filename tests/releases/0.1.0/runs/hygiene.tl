// A phrase's variable captures nothing of the caller's.
λ[exchange A and B
χ ,variable,variable
  integer SPARE
  let SPARE = A; let A = B; let B = SPARE
]
define(Variables);
  Variables: (int, int), SPARE, OTHER: int
  SPARE = 1; OTHER = 2
  exchange SPARE and OTHER
  Variables = (SPARE, OTHER)
end
test Variables() = (2, 1)

// Nor does a caller's variable capture a global that the phrase reads.
var rate: int = 3
λ[N at the going rate
  result(N * rate)
]
table Globals(rate: int) -> (cost: int)
  cost = rate at the going rate
end
test Globals(10) = 30

// Each expansion has labels of its own, and a jump in an argument goes to the caller's.
λ[twice do S
χ ,statement
  bit SECOND
  AGAIN: S
  if SECOND then goto OUT
  let SECOND = 1
  goto AGAIN
  OUT:
]
define(Labels);
  Labels: int
  twice do twice do Labels = Labels + 1
  twice do goto OUT
  Labels = 0
  OUT: Labels = Labels + 10
end
test Labels() = 14

// A label may be an argument.
λ[leave for L when B
χ ,label,expression
  JUMPTRUE(B, L)
]
define(Passed);
  Passed: int
  leave for L when true
  Passed = 5
  L: Passed = Passed + 1
end
test Passed() = 1

// ascend and result belong to the phrase in whose text they stand.
λ[root of N
χ integer,integer
  integer K
  do K = 0 to N
    twice do if K * K >= N then [result(K); ascend]
  doend
  result(-1)
]
test (root of 49) = 7

// Nested definitions see what is around them, in any order, and an inner one hides an outer.
λ[tally
χ integer
  bump; bump
  aside
  result(COUNT)
  integer COUNT
  λ[bump
    let COUNT = COUNT + 1
  ]
  λ[aside
    λ[bump
      let COUNT = COUNT + 100
    ]
    bump
  ]
]
test tally = 102 and tally() = 102

// A part's name is never substituted.
ξ[pair P
χ formalvariable
  integer P.X, P.Y
]
λ[left of Q plus X
χ integer,pair,integer
  result(Q.X + X)
]
λ[parts
  pair Q
  let Q = (1, 2)
  result(left of Q plus 10)
]
test parts = 11
