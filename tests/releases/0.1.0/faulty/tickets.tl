// Two faults that are easy to read past. `tl check` finds both, each with an input that proves it.

table Ticket(age: int in 0..120, member: bool) -> (price: decimal)
|         | Child | Adult  | Member | Senior |
|---------|-------|--------|--------|--------|
| age     | < 16  | 18..65 | 18..64 | >= 65  |
| member  |       | N      | Y      |        |
|---------|-------|--------|--------|--------|
| price = | 4.00  | 12.50  | 9.00   | 7.00   |
end

eval Ticket(40, true)
