var a: {int} = {1, 2}
table T(x: int in 0..9, t: text) -> (y: decimal) hit first
| rule | x | t || y = |
| A | < 3 | "a", "b" || x * 2.5 |
| B | - | not "c" || -(x + 1) mod 2 |
end
test T(1, "a") = 2.5
