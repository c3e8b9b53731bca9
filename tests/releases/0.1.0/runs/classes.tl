μ[small
  REPRO[I, 0, 9, I]
]
μ[multiple(N)
χ integer
  REPRO[I, 1, 3, CAT[N, *, I]]
]
μ[names
  OR[ID, CAT[names, +, ID]]
]
μ[sum(N)
χ integer
  CAT[REPEAT[I, 1, N, CAT[I, +]], 0]
]
μ[large
  AND[constant, NOT[small]]
]
μ[cell
  APPENDMOD[ID, small]
]

test MEMBER(7, small) and not MEMBER(10, small) and not MEMBER(3 + 4, small)
test MEMBER(10, large) and not MEMBER(7, large) and not MEMBER(x, large)
test MEMBER(5 * 2, multiple(5)) and not MEMBER(5 * 4, multiple(5))
test MEMBER(a + b + c, names) and not MEMBER(a + 1, names)
test MEMBER(1 + 2 + 0, sum(2)) and not MEMBER(1 + 0, sum(2))
test MEMBER(a(3), cell) and not MEMBER(a(30), cell)
test MEMBER("a", text) and MEMBER(1, DECIMAL) and not MEMBER(1.5, integer)
test MEMBER((1 + 2), factor) and not MEMBER(1 + 2, factor)
test MEMBER(MOVE, KOPERATIONKEY) and MEMBER(CAT, KSETFUNCTION) and MEMBER(ID, KSETSYMBOL)

// MEMBER is known at expansion, so the other branch need not fit the argument.
λ[weight of X
χ integer,expression
  if MEMBER(X, text) then result(card X) else result(X + 1)
]
test (weight of "abc") = 3 and (weight of 5) = 6

λ[checked V
χ integer,audited
  result(V)
]
λ[attributes
  integer A, B
  SETATR(A, audited)
  let A = 4
  result(MEMBER(A, audited), MEMBER(B, audited), checked A)
]
test attributes = (true, false, 4)

// The symbols of an argument need not make an expression.
μ[load
  CAT[constant, OR[kg, t]]
]
λ[a load of L is heavy
χ expression,load
  result(MEMBER(L, CAT[constant, t]))
]
test a load of 3 t is heavy and not a load of 3 kg is heavy
test MEMBER(a a a, REPEAT[I, 1, 3, a]) and not MEMBER(a a, REPEAT[I, 1, 3, a])
