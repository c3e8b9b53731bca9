// What the tests of both bindings call.

type Line = (item: text, count: int, note: text?)

table Ticket(age: int in 0..120, member: bool) -> (price: decimal, band: text)
|         | Child   | Adult   | Member   | Senior   |
|---------|---------|---------|----------|----------|
| age     | < 16    | 18..65  | 18..64   | >= 65    |
| member  |         | N       | Y        |          |
|---------|---------|---------|----------|----------|
| price = | 4.00    | 12.50   | 9.00     | 7.00     |
| band =  | "child" | "adult" | "member" | "senior" |
end

table Share(amount: decimal, parts: int) -> (share: decimal)
  share = amount / parts
end

table Years(years: int?) -> (next: int)
  next = (years ?? 0) + 1
end

table Calendar(on: date, at: time, stamp: datetime) -> (after: date, then: time, later: datetime)
  after = on + 1
  then = at + 60
  later = stamp + 60
end

table Lines(lines: {Line}) -> (items: int, same: {Line}, pair: (int, text))
  items = sum({line.count for line in lines})
  same = lines
  pair = (items, "in all")
end

table Same(x: any) -> (y: any)
  y = x
end

table Depth(n: int) -> (depth: int)
|         | Done | More             |
|---------|------|------------------|
| n       | 0    | not(0)           |
|---------|------|------------------|
| depth = | 0    | Depth(n - 1) + 1 |
end

table Count(n: int) -> (total: int)
  var i: int
  total = 0
  (i = 1, n) total = total + 1
end

table Today() -> (today: date)
  today = feel("today()")
end
