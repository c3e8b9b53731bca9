// Who may borrow from a library of tools. Dates, a value that may be missing, and two outputs.

type Risk = text in {"hand tool", "power tool"}

table MayBorrow(
  age: int in 0..120,
  risk: Risk,
  trained_on: date?,
  today: date
) -> (allowed: bool, reason: text)
|            | Child       | Simple      | Teen          | Untrained        | Lapsed           | Trained        |
|------------|-------------|-------------|---------------|------------------|------------------|----------------|
| age        | < 14        | >= 14       | 14..17        | >= 18            | >= 18            | >= 18          |
| risk       |             | "hand tool" | "power tool"  | "power tool"     | "power tool"     | "power tool"   |
| trained_on |             |             |               | null             | < today - 730    | >= today - 730 |
|------------|-------------|-------------|---------------|------------------|------------------|----------------|
| allowed =  | false       | true        | false         | false            | false            | true           |
| reason =   | "too young" | "welcome"   | "adults only" | "needs a course" | "course expired" | "welcome"      |
end

eval MayBorrow(34, "power tool", date("2023-05-02"), date("2026-03-01"))

test not MayBorrow(9, "hand tool", null, date("2026-03-01")).allowed
test MayBorrow(15, "hand tool", null, date("2026-03-01")).allowed
test MayBorrow(15, "power tool", null, date("2026-03-01")).reason = "adults only"
test MayBorrow(40, "power tool", null, date("2026-03-01")).reason = "needs a course"
test MayBorrow(40, "power tool", date("2024-02-29"), date("2026-03-01")).reason = "course expired"
test MayBorrow(40, "power tool", date("2024-03-01"), date("2026-03-01")).allowed
