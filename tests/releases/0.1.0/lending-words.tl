// A lender's vocabulary. `loans.tl` writes its tables in these words.

// Both ends count.
λ[A is between L and H
  result(A >= L and A <= H)
]

λ[P percent of AMOUNT
ρ priority 4
χ decimal,decimal,decimal
  result(AMOUNT * P / 100)
]

// Who applies: `borrower anna` has the parts anna.AGE, anna.INCOME and anna.DEBTS.
ξ[borrower B
χ formalvariable
  var B.AGE: int in 18..120
  var B.INCOME, B.DEBTS: decimal in >= 0
]

// All that they owe may be at most four years' income.
λ[B can afford AMOUNT
χ expression,borrower,decimal
  result(B.DEBTS + AMOUNT <= 4 * B.INCOME)
]

λ[B retires within YEARS years
χ expression,borrower,integer
  result(B.AGE + YEARS > 67)
]

// The only reasons that a letter may give.
μ[reason
  OR["income", "term"]
]

λ[decline V because of R
χ ,variable,reason
  let V = "declined: " + R
]

// A hundredth of a percentage point is a basis point.
λ[add N basis points to RATE
χ ,integer,variable
  let RATE = RATE + N / 100.0
]

// A control structure.
λ[each year of YEARS
    BODY
  next year
χ ,integer,statementstring
  integer YEAR
  do YEAR = 1 to YEARS
    BODY
  doend
]
