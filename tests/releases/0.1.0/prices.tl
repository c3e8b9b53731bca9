// What a print shop charges. Three tables, and a fourth that calls them.

type Paper = text in {"plain", "glossy", "card"}
type Copies = int in 1..100000

// The price of one sheet falls with the size of the order.
table SheetPrice(paper: Paper, copies: Copies) -> (price: decimal)
| rule       | paper            | copies   || price = |
|------------|------------------|----------||---------|
| PlainFew   | "plain"          | < 100    || 0.10    |
| PlainSome  | "plain"          | 100..999 || 0.07    |
| PlainMany  | "plain"          | >= 1000  || 0.04    |
| CoatedFew  | "glossy", "card" | < 500    || 0.35    |
| GlossyMany | "glossy"         | >= 500   || 0.22    |
| CardMany   | "card"           | >= 500   || 0.28    |
end

// Every surcharge that applies is added.
table Extras(copies: Copies, stapled: bool, days: int in 0..30) -> (extra: decimal) hit all
|                 | Staples       | SameDay | NextDay |
|-----------------|---------------|---------|---------|
| stapled         | Y             |         |         |
| days            |               | 0       | 1       |
|-----------------|---------------|---------|---------|
| extra = extra + | copies * 0.02 | 25      | 10      |
end

// The first discount that applies is the one given.
table Discount(charity: bool, subtotal: decimal in >= 0) -> (rate: decimal) hit first
|          | Charity | Large  | None |
|----------|---------|--------|------|
| charity  | Y       |        |      |
| subtotal |         | >= 200 |      |
|----------|---------|--------|------|
| rate =   | 0.20    | 0.05   | 0    |
end

table Quote(paper: Paper, copies: Copies, stapled: bool, days: int in 0..30, charity: bool) -> (total: decimal)
  var subtotal: decimal = copies * SheetPrice(paper, copies) + Extras(copies, stapled, days)
  total = round(subtotal * (1 - Discount(charity, subtotal)), 2)
end

eval Quote("glossy", 800, true, 1, false)

test Quote("plain", 10, false, 5, false) = 1
test Quote("plain", 100, false, 0, true) = 25.60
test Quote("card", 1000, false, 3, false) = 266
test (SheetPrice("plain", 1000), SheetPrice("card", 499), SheetPrice("glossy", 500)) = (0.04, 0.35, 0.22)
test Extras(50, true, 1) = 11
