// Its names are those that later versions gave to built-ins.
var year: int = 2026

table sum(time: int, any: int) -> (month: int)
  month = time + any + year
end

table Fare(age: int in 0..120, zone: text) -> (cents: int, free: bool)
| rule   | 2: age | zone        || cents = | free = |
|--------|--------|-------------||---------|--------|
| Child  | < 12   |             || 0       | true   |
| City   | >= 12  | "city"      || 250     | false  |
| Region | >= 12  | not("city") || 480     | false  |
end

eval sum(1, 2)
