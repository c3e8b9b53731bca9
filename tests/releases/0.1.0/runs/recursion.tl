λ[N choose K
ρ priority 5.5
χ integer,integer,integer
  if K = 0 or K = N then result(1) else result((N - 1) choose (K - 1) + (N - 1) choose K)
]
test 6 choose 3 = 20

// Without a type for its class, the results tell the type, whichever comes first.
λ[harmonic N
ρ priority 5.5
  if N > 0 then [result(harmonic (N - 1) + 1.0 / N); ascend]
  result(0)
]
test harmonic 2 = 1.5

λ[N is even
χ expression,integer
  result(N = 0 or N - 1 is odd)
]
λ[N is odd
χ expression,integer
  result(N != 0 and N - 1 is even)
]
test 10 is even and 7 is odd and not (3 is even)

// Variables go by reference, and expressions by value.
λ[count down from N into LIST
χ ,expression,variable
  if N = 0 then ascend
  before LIST[inf] = N
  count down from N - 1 into LIST
]
define(Down); Down: {int}; count down from 3 into Down; end
test Down() = {3, 2, 1}

// A nested phrase that recurs still shares the variables around it.
λ[moves for DISCS
χ integer,integer
  integer MOVES
  shift DISCS
  result(MOVES)
  λ[shift N
  χ ,integer
    if N = 0 then ascend
    shift N - 1
    let MOVES = MOVES + 1
    shift N - 1
  ]
]
test (moves for 5) = 31

// By reference: the variable may also be reached by its own name, or be passed twice.
var shared: int
λ[fill V and W to depth N
χ ,variable,variable,expression
  if N > 0 then [V = V + 1; W = W + 10; shared = shared + 100; fill V and W to depth N - 1]
]
define(Aliases)
  Aliases: (int, int), own: int
  fill own and own to depth 3
  fill shared and own to depth 3
  Aliases = (own, shared)
end
test Aliases() = (63, 603)
