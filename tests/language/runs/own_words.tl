// No word of the language's later forms is reserved: each of these keeps the user's meaning.
var const, property, some, every, contains, matches, for, fails: int = 2

define(year: D); year, D: n; year = D + 1; end
define(require: N); require, N: n; require = N; const = const + N; end

λ[A %
  result(A / 100)
]

λ[A ?? B
  result(A + B)
]

λ[S ends with P
χ bool,text,text
  result(card S = card P)
]

ξ[time T
χ formalvariable
  integer T.HOURS
]

μ[amount
  OR[any, datetime]
]

table Words(sum: int, code: text) -> (expect: int)
  require(5)
  var at: time
  at.HOURS = 1
| rule | sum          | code           || expect =           |
|------|--------------|----------------||--------------------|
| A    | contains - 1 | ends with "ab" || const + at.HOURS   |
| else |              |                || some * every * for |
end

test Words(1, "xy") = 8 and Words(1, "xab") = 8 and Words(0, "ab") = 8
test (year(5), (250%), (1 ?? 2)) = (6, 2, 3)
test MEMBER(any, amount) and MEMBER(datetime, amount)
test matches = fails
