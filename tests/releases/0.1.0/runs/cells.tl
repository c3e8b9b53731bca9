table Kinds(x: int, limit: int, odd: {int}) -> (kind: text) hit first
| rule    | x           || kind =    |
|---------|-------------||-----------|
| Equal   | 5           || "equal"   |
| Sum     | limit + 1   || "sum"     |
| Open    | ]10..12[    || "open"    |
| Half    | (20..22]    || "half"    |
| List    | 30, 32, >99 || "list"    |
| Member  | in odd      || "member"  |
| Fortran | LT -5       || "fortran" |
| Neither | not(0, 1)   || "neither" |
| else    |             || "else"    |
end
test (Kinds(5, 0, {}), Kinds(8, 7, {}), Kinds(11, 0, {})) = ("equal", "sum", "open")
test (Kinds(22, 0, {}), Kinds(100, 0, {}), Kinds(7, 0, {7})) = ("half", "list", "member")
test (Kinds(-6, 0, {}), Kinds(20, 0, {}), Kinds(0, 5, {})) = ("fortran", "neither", "else")

// A cell completes its stub, and counts as bracketed.
table Completed(age: int, a: int, b: int) -> (x: int)
  x = 2
  |         | Young | Old |
  |---------|-------|-----|
  | age <   | 70    |     |
  | age >=  |       | 70  |
  |---------|-------|-----|
  | x = x * | a + b | -1  |
  | x       | = x+1 |     |
end
test Completed(1, 2, 3) = 11 and Completed(70, 2, 3) = -2

// Under a number, N is a variable if there is one. Under a condition it is a mark.
table Marks(flag: bool, count: int, N: int) -> (rule: int) hit first
|        | R1  | R2 | R3    |
|--------|-----|----|-------|
| flag   | yes | N  | False |
| count  | y   | N  |       |
|--------|-----|----|-------|
| rule = | 1   | 2  | 3     |
| write  |     |    |       |
end
test (Marks(true, 9, 0), Marks(false, 4, 4), Marks(false, 0, 4)) = (1, 2, 3)

// Under a set, braces are a value if they can be.
table Sets(xs: {int}, pair: (int, int)) -> (rule: int) hit first
|        | Empty | Either     | Inside        | else |
|--------|-------|------------|---------------|------|
| xs     | {}    | {{1}, {2}} | subset {7, 8} |      |
| pair   |       | not(0, 0)  |               |      |
|--------|-------|------------|---------------|------|
| rule = | 1     | 2          | 3             | 4    |
end
test (Sets({}, (0, 0)), Sets({2}, (0, 1)), Sets({8}, (0, 0)), Sets({2}, (0, 0))) = (1, 2, 3, 4)

// A bar in a text is text, and a comment may stand between rows or end one.
table Bars(s: text?) -> (y: text)
|     | Bar   | None | Other           |
|-----|-------|------|-----------------|
// not("a|b") alone would take null too.
| s   | "a|b" | null | not("a|b", null) | // the subject
|-----|-------|------|-----------------|
| y = | "|"   | "//" | s
end
test (Bars("a|b"), Bars(null), Bars("c")) = ("|", "//", "c")

// Leading declarations run at every entry; an action's label runs its one rule from there down.
table Entries(n: int) -> (total: int)
  var step: int = 10
  |                           | More | Done |
  |---------------------------|------|------|
  | top: n > 0                | Y    | N    |
  |---------------------------|------|------|
  | n = n - 1                 | X    |      |
  | add: total = total + step | X    |      |
  | GO TO top                 | X    |      |
end
test Entries(2) = 20 and Entries@top(1) = 10 and Entries@add(1) = 20

// Cells that are written alike but use a phrase each have their own expansion.
λ[N %
χ decimal,decimal
  if N > 100 then result(1) else result(N / 100)
]
table Shares(a: decimal, k: int) -> (r: int) hit first
| rule | a     | k || r = |
|------|-------|---||-----|
| A    | < 5 % | 1 || 1   |
| B    | < 5 % | 2 || 2   |
| else |       |   || 3   |
end
test Shares(0.04, 1) = 1 and Shares(0.04, 2) = 2 and Shares(0.05, 2) = 3

// In backticks, `else` is a name like any other.
table Quoted(a: int) -> (y: int) hit first
|     | `else` | Other |
|-----|--------|-------|
| a   | 1      | -     |
|-----|--------|-------|
| y = | 2      | 0     |
end
test (Quoted(1), Quoted(2)) = (2, 0)
