λ[move V by N steps
χ ,variable,integer
  let V = V + N
]
λ[left A
  result(A)
]
λ[A right
  result(A)
]
λ[same A
  result(1)
]
λ[same B
  result(2)
]
μ[circle
  circle
]
λ[draw C
χ ,circle
  write(C)
]

table Uses(x: int, s: text, left: int, right: int) -> (y: int)
  move x by 2 // syntax-error: the nearest, `move V by N steps`, stops fitting at the end
  move x with 2 steps // syntax-error: stops fitting at `with`
  mvoe x by 2 steps // undefined-name: no phrase fits
  move 1 by 2 steps // wrong-class: `1` is not in the class `variable`
  move x by 2.5 steps // wrong-class: `2.5` is not in the class `integer`
  move s by 2 steps // type-mismatch: `+` does not work on a `text` and an `int`
  y = move x by 2 steps // syntax-error: gives no value
  y = left right // ambiguous-phrase: `left A`
  y = same 1 // ambiguous-phrase: `same A` or as `same B`
  draw 1 // limit-exceeded: refers to itself without end
  let y = "a" // type-mismatch: `"a"` is a `text`
  do x = 1 to 3 // syntax-error: stops fitting at the end
end

// A definition is checked though nothing uses it.
λ[idle X
  write(X, missing) // undefined-name: `missing`
]
λ[lost X // type-mismatch: never gives a value
χ integer,expression
  write(X)
]
λ[short X Y
χ ,variable // syntax-error: the head has 2 parameters
  write(X, Y)
]
λ[typo X
χ ,expresion // undefined-name: the class `expresion`
  write(X)
]
λ[Raise V by P // syntax-error: at most one parameter
]
λ[forever S
χ ,statement
  S
  forever S // wrong-class: uses itself
]
ξ[tree T
χ formalvariable
  tree T.LEFT // limit-exceeded: without end
]

λ[arrays
  array integer A(3), B(4)
  let A = B // type-mismatch: an array of 3 elements cannot be assigned 4
  A(1) = epsilon // type-mismatch: not an element of a set
  write(A.X) // undefined-name: has no field `X`
]

λ[blow X
  result(X + X + X + X)
]
eval blow blow blow blow blow blow blow blow blow blow blow blow 1 // limit-exceeded: expands to more than
